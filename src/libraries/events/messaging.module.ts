/** https://html.spec.whatwg.org/multipage/web-messaging.html#channel-messaging, within one sandbox. */

import { defineInterface } from "../services.ts";
import { type Any, illegalConstructor, isObject, needArguments, TRANSFER, toSequence, toUsvString } from "../webidl.ts";
import { Event, EventTarget, listenersOf } from "./events.module.ts";

export class MessageEvent extends Event {
  readonly #data: unknown;
  readonly #lastEventId: string;
  readonly #origin: string;
  readonly #ports: readonly unknown[];
  readonly #source: unknown;

  constructor(type: Any, options: Any = undefined) {
    needArguments("MessageEvent", 1, arguments.length);
    super(type, options);
    const { data = null, lastEventId = "", origin = "", ports = [], source = null } = options ?? {};
    this.#data = data;
    this.#lastEventId = `${lastEventId}`;
    this.#origin = toUsvString(origin);
    this.#ports = Object.freeze(toSequence(ports, (port) => port, "The ports"));
    this.#source = source;
  }

  get data(): unknown {
    return this.#data;
  }

  get origin(): string {
    return this.#origin;
  }

  get lastEventId(): string {
    return this.#lastEventId;
  }

  get source(): unknown {
    return this.#source;
  }

  get ports(): readonly unknown[] {
    return this.#ports;
  }
}
defineInterface(MessageEvent);

/** One end of a channel. A transfer hands it to another port. */
class Endpoint {
  port: MessagePort | undefined;
  peer: Endpoint | undefined;
  isStarted = false;
  readonly #inbox: Event[] = [];
  #next = 0;
  #isScheduled = false;

  receive(event: Event): void {
    this.#inbox.push(event);
    this.schedule();
  }

  /** Each message is a task of its own. */
  schedule(): void {
    if (this.#isScheduled || !this.isStarted || this.#inbox.length === 0) return;
    this.#isScheduled = true;
    setTimeout(() => {
      this.#isScheduled = false;
      if (!this.isStarted || this.port === undefined) return;
      const event = this.#inbox[this.#next++];
      if (2 * this.#next >= this.#inbox.length) {
        this.#inbox.splice(0, this.#next);
        this.#next = 0;
      }
      this.schedule();
      listenersOf(this.port).dispatch(event, true);
    });
  }
}

export class MessagePort extends EventTarget {
  /** Undefined once it is closed or transferred. */
  #end: Endpoint | undefined;

  constructor(end: unknown = undefined) {
    if (!(end instanceof Endpoint)) throw illegalConstructor();
    super();
    this.#adopt(end);
    // As in Node, any listener starts it.
    listenersOf(this).onChange = () => {
      if (listenersOf(this).has("message")) this.start();
    };
  }

  #adopt(end: Endpoint): void {
    this.#end = end;
    end.port = this;
    end.isStarted = false;
  }

  postMessage(message: unknown, options: Any = undefined): void {
    const peer = this.#end?.peer;
    needArguments("MessagePort.postMessage", 1, arguments.length);
    const list = isObject(options) && Symbol.iterator in options ? options : (options?.transfer ?? []);
    const transfer = toSequence(list, (item) => item, "The transfer list");
    if (transfer.includes(this)) throw new DOMException("A port cannot be sent through itself", "DataCloneError");
    const sent = transfer.filter((item) => item instanceof MessagePort);
    const [data, ports] = structuredClone([message, sent], { transfer });
    peer?.receive(new MessageEvent("message", { data, ports }));
  }

  start(): void {
    if (this.#end === undefined) return;
    this.#end.isStarted = true;
    this.#end.schedule();
  }

  close(): void {
    const end = this.#end;
    if (end === undefined) return;
    this.#end = end.port = undefined;
    if (end.peer === undefined) return;
    end.peer.peer = undefined;
    end.peer.receive(new Event("close"));
  }

  /** Node's. An idle port never keeps a run going, so there is nothing for them to change. */
  ref(): void {}
  unref(): void {}

  get onmessage(): unknown {
    return listenersOf(this).handler("message");
  }

  set onmessage(value: unknown) {
    listenersOf(this).setHandler("message", value);
  }

  get onmessageerror(): unknown {
    return listenersOf(this).handler("messageerror");
  }

  set onmessageerror(value: unknown) {
    listenersOf(this).setHandler("messageerror", value);
  }

  [TRANSFER](): [MessagePort, () => void] | undefined {
    const end = this.#end;
    if (end === undefined) return undefined;
    const heir = new MessagePort(new Endpoint());
    const commit = (): void => {
      this.#end = undefined;
      heir.#adopt(end);
    };
    return [heir, commit];
  }
}
defineInterface(MessagePort);

export class MessageChannel {
  readonly #ports: MessagePort[];

  constructor() {
    const [one, other] = [new Endpoint(), new Endpoint()];
    one.peer = other;
    other.peer = one;
    this.#ports = [new MessagePort(one), new MessagePort(other)];
  }

  get port1(): MessagePort {
    return this.#ports[0];
  }

  get port2(): MessagePort {
    return this.#ports[1];
  }
}
defineInterface(MessageChannel);
