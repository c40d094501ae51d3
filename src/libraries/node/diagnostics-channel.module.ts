/** https://nodejs.org/api/diagnostics_channel.html. Packages make channels as they load, and publish if someone listens. */

import { checkFunction, withMissing } from "./errors.module.ts";
import type { Callback } from "./types.ts";

type Name = string | symbol;

class Channel {
  #subscribers: Callback[] = [];

  constructor(readonly name: Name) {}

  get hasSubscribers(): boolean {
    return this.#subscribers.length > 0;
  }

  subscribe(subscriber: Callback): void {
    checkFunction("subscription", subscriber);
    this.#subscribers = [...this.#subscribers, subscriber];
  }

  unsubscribe(subscriber: Callback): boolean {
    const index = this.#subscribers.indexOf(subscriber);
    if (index >= 0) this.#subscribers = this.#subscribers.toSpliced(index, 1);
    return index >= 0;
  }

  publish(message: unknown): void {
    for (const subscriber of this.#subscribers) subscriber(message, this.name);
  }
}
withMissing("Channel", Channel.prototype, "bindStore unbindStore runStores");

const channels = new Map<Name, Channel>();

function channel(name: Name): Channel {
  if (!channels.has(name)) channels.set(name, new Channel(name));
  return channels.get(name) as Channel;
}

const STAGES = ["start", "end", "asyncStart", "asyncEnd", "error"];

/** Tracing is not there, but a call that nobody traces is just a call. */
function tracingChannel(name: string): object {
  const call = (work: Callback, _context: unknown, receiver: unknown, ...args: unknown[]) =>
    Reflect.apply(work, receiver, args);
  const tracing = {
    ...Object.fromEntries(STAGES.map((stage) => [stage, channel(`tracing:${name}:${stage}`)])),
    hasSubscribers: false,
    traceSync: call,
    tracePromise: call,
    traceCallback: (work: Callback, _position: number, ...rest: [unknown, unknown]) => call(work, ...rest),
  };
  return withMissing("TracingChannel", tracing, "subscribe unsubscribe");
}

export default {
  Channel,
  channel,
  tracingChannel,
  hasSubscribers: (name: Name): boolean => channel(name).hasSubscribers,
  subscribe: (name: Name, subscriber: Callback): void => channel(name).subscribe(subscriber),
  unsubscribe: (name: Name, subscriber: Callback): boolean => channel(name).unsubscribe(subscriber),
};
