/**
 * https://nodejs.org/api/events.html#class-eventemitter
 *
 * Packages inherit from it by calling it, by copying its methods, or without running it at all, and they read `_events`.
 * So it is a plain function with enumerable methods, and `_events` holds for each name a listener or a list of several.
 */

import { load } from "../services.ts";
import { enqueueTick, inspect } from "./engine.services.ts";
import { checkFunction, checkNumber, codedError, outOfRange } from "./errors.module.ts";
import type { Any, Callback } from "./types.ts";

type Name = string | symbol;
type Listener = Callback & { listener?: Callback };
type Listeners = Listener[] & { warned?: boolean };

const CAPTURES = Symbol("kCapture");
const errorMonitor = Symbol("events.errorMonitor");
const captureRejectionSymbol = Symbol.for("nodejs.rejection");

function listenersOf(emitter: Emitter, name: Name): Listeners {
  const entry = emitter._events?.[name];
  return entry === undefined ? [] : typeof entry === "function" ? [entry] : entry;
}

function warnOfLeak(emitter: Emitter, name: Name, count: number): void {
  const message =
    `Possible EventEmitter memory leak detected. ${count} ${String(name)} listeners added to ` +
    `${inspect(emitter, { depth: -1 })}. MaxListeners is ${emitter.getMaxListeners()}. ` +
    "Use emitter.setMaxListeners() to increase limit";
  const warning = Object.assign(new Error(message), {
    name: "MaxListenersExceededWarning",
    emitter,
    type: name,
    count,
  });
  load<Any>("node/process").emitWarning(warning);
}

function add<T extends Emitter>(emitter: T, name: Name, listener: Listener, isFirst: boolean): T {
  checkFunction("listener", listener);
  if (emitter._events?.newListener !== undefined) emitter.emit("newListener", name, listener.listener ?? listener);
  if (emitter._events === undefined) forgetAll(emitter);
  const events = emitter._events;
  if (events[name] === undefined) {
    events[name] = listener;
    emitter._eventsCount++;
    return emitter;
  }
  const list = listenersOf(emitter, name);
  events[name] = list;
  if (isFirst) list.unshift(listener);
  else list.push(listener);
  const most = emitter._maxListeners ?? EventEmitter.defaultMaxListeners;
  if (most > 0 && list.length > most && !list.warned) {
    list.warned = true;
    warnOfLeak(emitter, name, list.length);
  }
  return emitter;
}

function forgetAll(emitter: Emitter): void {
  emitter._events = Object.create(null);
  emitter._eventsCount = 0;
}

function onlyOnce(emitter: Emitter, name: Name, listener: Callback): Listener {
  checkFunction("listener", listener);
  let hasFired = false;
  const onceWrapper = (...args: unknown[]): unknown => {
    if (hasFired) return undefined;
    hasFired = true;
    emitter.removeListener(name, onceWrapper);
    return Reflect.apply(listener, emitter, args);
  };
  onceWrapper.listener = listener;
  return onceWrapper;
}

function reportRejection(emitter: Any, error: unknown, name: Name, args: unknown[]): void {
  if (typeof emitter[captureRejectionSymbol] === "function") {
    emitter[captureRejectionSymbol](error, name, ...args);
    return;
  }
  emitter[CAPTURES] = false;
  try {
    emitter.emit("error", error);
  } finally {
    emitter[CAPTURES] = true;
  }
}

function callListener(emitter: Emitter, listener: Listener, name: Name, args: unknown[]): void {
  const result = Reflect.apply(listener, emitter, args);
  if (result === undefined || !emitter[CAPTURES] || typeof result?.then !== "function") return;
  result.then(undefined, (error: unknown) => enqueueTick(reportRejection, [emitter, error, name, args]));
}

function unhandled(error: unknown): Error {
  if (error instanceof Error) return error;
  const wrapper = codedError(Error, "ERR_UNHANDLED_ERROR", `Unhandled error. (${inspect(error)})`);
  return Object.assign(wrapper, { context: error });
}

class Methods {
  declare _events: Record<Name, Listener | Listeners | undefined>;
  declare _eventsCount: number;
  declare _maxListeners: number | undefined;
  declare [CAPTURES]: boolean;

  setMaxListeners(count: number): this {
    checkNumber("setMaxListeners", count);
    if (!(count >= 0)) throw outOfRange("setMaxListeners", ">= 0", count);
    this._maxListeners = count;
    return this;
  }

  getMaxListeners(): number {
    return this._maxListeners ?? EventEmitter.defaultMaxListeners;
  }

  emit(name: Name, ...args: unknown[]): boolean {
    if (name === "error" && this._events?.[errorMonitor] !== undefined) this.emit(errorMonitor, ...args);
    const entry = this._events?.[name];
    if (entry === undefined && name === "error") throw unhandled(args[0]);
    if (entry === undefined) return false;
    if (typeof entry === "function") callListener(this, entry, name, args);
    else for (const listener of entry.slice()) callListener(this, listener, name, args);
    return true;
  }

  on(name: Name, listener: Callback): this {
    return add(this, name, listener, false);
  }

  prependListener(name: Name, listener: Callback): this {
    return add(this, name, listener, true);
  }

  once(name: Name, listener: Callback): this {
    this.on(name, onlyOnce(this, name, listener));
    return this;
  }

  prependOnceListener(name: Name, listener: Callback): this {
    this.prependListener(name, onlyOnce(this, name, listener));
    return this;
  }

  removeListener(name: Name, listener: Callback): this {
    checkFunction("listener", listener);
    const list = listenersOf(this, name);
    const index = list.findLastIndex((each) => each === listener || each.listener === listener);
    if (index < 0) return this;
    const [removed] = list.splice(index, 1);
    if (list.length === 1) this._events[name] = list[0];
    else if (list.length === 0) {
      delete this._events[name];
      this._eventsCount--;
    }
    if (this._events.removeListener !== undefined) this.emit("removeListener", name, removed.listener ?? listener);
    return this;
  }

  removeAllListeners(...names: [Name?]): this {
    if (names.length === 0) {
      for (const name of Reflect.ownKeys(this._events ?? {}))
        if (name !== "removeListener") this.removeAllListeners(name);
      this.removeAllListeners("removeListener");
    } else {
      const name = names[0] as Name;
      for (const listener of listenersOf(this, name).toReversed()) this.removeListener(name, listener);
    }
    return this;
  }

  listeners(name: Name): Callback[] {
    return listenersOf(this, name).map((each) => each.listener ?? each);
  }

  rawListeners(name: Name): Callback[] {
    return [...listenersOf(this, name)];
  }

  listenerCount(name: Name, listener?: Callback): number {
    const list = listenersOf(this, name);
    return listener ? list.filter((each) => each === listener || each.listener === listener).length : list.length;
  }

  eventNames(): Name[] {
    return Reflect.ownKeys(this._events ?? {});
  }
}

export type Emitter = Methods;

function init(this: Emitter, options?: { captureRejections?: boolean }): void {
  if (this._events === undefined || this._events === Object.getPrototypeOf(this)._events) forgetAll(this);
  this._maxListeners = this._maxListeners || undefined;
  this[CAPTURES] = Boolean(options?.captureRejections || EventEmitter.captureRejections);
}

const statics = { init, errorMonitor, captureRejectionSymbol, defaultMaxListeners: 10, captureRejections: false };

export const EventEmitter: (new (options?: object) => Emitter) & typeof statics = Object.assign(
  function EventEmitter(this: Emitter, options?: object): void {
    init.call(this, options);
  } as Any,
  statics,
);

const { prototype } = Object.defineProperty(EventEmitter, "name", { value: "EventEmitter" });
Object.assign(prototype, { _events: undefined, _eventsCount: 0, _maxListeners: undefined });
for (const name of Object.getOwnPropertyNames(Methods.prototype)) {
  if (name !== "constructor") prototype[name] = Methods.prototype[name as keyof Methods];
}
prototype.addListener = prototype.on;
prototype.off = prototype.removeListener;
