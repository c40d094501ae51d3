/** https://dom.spec.whatwg.org/#events. There is no tree of targets, so an event has one phase. */

import { defineInterface, load } from "../services.ts";
import {
  type Any,
  INSPECT,
  type Inspecting,
  isObject,
  membersOf,
  needArguments,
  show,
  toDictionary,
  wrongType,
} from "../webidl.ts";

/** Fails the run as an uncaught exception does, once the current job is over. */
export function reportError(error: unknown): void {
  needArguments("reportError", 1, arguments.length);
  queueMicrotask(() => {
    throw error;
  });
}

interface EventState {
  type: string;
  bubbles: boolean;
  cancelable: boolean;
  readonly composed: boolean;
  readonly timeStamp: number;
  target: object | null;
  isDispatching: boolean;
  isTrusted: boolean;
  isCanceled: boolean;
  isStopped: boolean;
  isStoppedAtOnce: boolean;
  isPassive: boolean;
}

let stateOf: (event: unknown) => EventState | undefined;

const AT_TARGET = 2;

export class Event {
  readonly #state: EventState;

  constructor(type: Any, options: Any = undefined) {
    needArguments("Event", 1, arguments.length);
    const text = `${type}`;
    const init = toDictionary(options, "The options");
    this.#state = {
      type: text,
      bubbles: !!init.bubbles,
      cancelable: !!init.cancelable,
      composed: !!init.composed,
      timeStamp: performance.now(),
      target: null,
      isDispatching: false,
      isTrusted: false,
      isCanceled: false,
      isStopped: false,
      isStoppedAtOnce: false,
      isPassive: false,
    };
  }

  static {
    stateOf = (event) => (isObject(event) && #state in event ? event.#state : undefined);
  }

  get type(): string {
    return this.#state.type;
  }

  get target(): object | null {
    return this.#state.target;
  }

  get srcElement(): object | null {
    return this.#state.target;
  }

  get currentTarget(): object | null {
    return this.#state.isDispatching ? this.#state.target : null;
  }

  composedPath(): (object | null)[] {
    return this.#state.isDispatching ? [this.#state.target] : [];
  }

  get eventPhase(): number {
    return this.#state.isDispatching ? AT_TARGET : 0;
  }

  stopPropagation(): void {
    this.#state.isStopped = true;
  }

  get cancelBubble(): boolean {
    return this.#state.isStopped;
  }

  set cancelBubble(value: Any) {
    this.#state.isStopped ||= !!value;
  }

  stopImmediatePropagation(): void {
    this.#state.isStopped = this.#state.isStoppedAtOnce = true;
  }

  get bubbles(): boolean {
    return this.#state.bubbles;
  }

  get cancelable(): boolean {
    return this.#state.cancelable;
  }

  get returnValue(): boolean {
    return !this.#state.isCanceled;
  }

  set returnValue(value: Any) {
    if (!value) cancel(this.#state);
  }

  preventDefault(): void {
    cancel(this.#state);
  }

  get defaultPrevented(): boolean {
    return this.#state.isCanceled;
  }

  get composed(): boolean {
    return this.#state.composed;
  }

  get isTrusted(): boolean {
    return this.#state.isTrusted;
  }

  get timeStamp(): number {
    return this.#state.timeStamp;
  }

  initEvent(type: Any, bubbles: Any = false, cancelable: Any = false): void {
    needArguments("Event.initEvent", 1, arguments.length);
    const fresh = { type: `${type}`, bubbles: !!bubbles, cancelable: !!cancelable, target: null, isTrusted: false };
    if (this.#state.isDispatching) return;
    Object.assign(this.#state, fresh, { isCanceled: false, isStopped: false, isStoppedAtOnce: false });
  }

  [INSPECT](...how: Inspecting): string {
    return show(this, membersOf(this, "type defaultPrevented cancelable timeStamp"), how);
  }
}
defineInterface(Event);

["NONE", "CAPTURING_PHASE", "AT_TARGET", "BUBBLING_PHASE"].forEach((name, value) => {
  for (const holder of [Event, Event.prototype]) Object.defineProperty(holder, name, { value, enumerable: true });
});

function cancel(state: EventState): void {
  state.isCanceled ||= state.cancelable && !state.isPassive;
}

interface Listener {
  readonly callback: Any;
  readonly capture: boolean;
  readonly once: boolean;
  readonly passive: boolean;
  isRemoved: boolean;
  /** Takes it off the signal that it was added with. */
  release?: () => void;
}

/** What a target has apart from its methods. */
export class Listeners {
  /** A list is replaced, never changed, so a dispatch sees only those that were there when it began. */
  readonly #byType = new Map<string, readonly Listener[]>();
  /** The values of `onabort` and its kin, each with the listener that calls it. */
  #handlers: Map<string, { value: Any; listener: Listener }> | undefined;
  onChange: (() => void) | undefined;

  constructor(public target: object) {}

  has(type: string): boolean {
    return this.#byType.has(type);
  }

  find(type: string, callback: unknown, capture: boolean): Listener | undefined {
    return this.#byType.get(type)?.find((each) => each.callback === callback && each.capture === capture);
  }

  add(type: string, callback: unknown, capture = false, once = false, passive = false): Listener {
    const listener = { callback, capture, once, passive, isRemoved: false };
    this.#byType.set(type, [...(this.#byType.get(type) ?? []), listener]);
    this.onChange?.();
    return listener;
  }

  remove(type: string, listener: Listener): void {
    listener.isRemoved = true;
    listener.release?.();
    const others = this.#byType.get(type)?.filter((each) => each !== listener) ?? [];
    if (others.length > 0) this.#byType.set(type, others);
    else this.#byType.delete(type);
    this.onChange?.();
  }

  handler(type: string): unknown {
    return this.#handlers?.get(type)?.value ?? null;
  }

  // https://html.spec.whatwg.org/multipage/webappapis.html#event-handler-attributes
  setHandler(type: string, value: unknown): void {
    this.#handlers ??= new Map();
    const handler = this.#handlers.get(type);
    if (!isObject(value)) {
      this.#handlers.delete(type);
      if (handler !== undefined) this.remove(type, handler.listener);
    } else if (handler !== undefined) handler.value = value;
    else {
      const call = (event: Event): void => {
        const current = this.handler(type);
        if (typeof current === "function" && Reflect.apply(current, this.target, [event]) === false) {
          event.preventDefault();
        }
      };
      this.#handlers.set(type, { value, listener: this.add(type, call) });
    }
  }

  /** False if the event has been canceled. */
  dispatch(event: Event, isTrusted: boolean): boolean {
    const state = stateOf(event);
    if (state === undefined) throw wrongType("The event", "an Event");
    if (state.isDispatching) throw new DOMException("The event is already being dispatched", "InvalidStateError");
    state.isTrusted = isTrusted;
    state.isDispatching = true;
    state.target = this.target;
    this.#invoke(event, state, true);
    this.#invoke(event, state, false);
    state.isDispatching = state.isStopped = state.isStoppedAtOnce = false;
    return !state.isCanceled;
  }

  #invoke(event: Event, state: EventState, capture: boolean): void {
    if (state.isStopped) return;
    for (const listener of this.#byType.get(state.type) ?? []) {
      const { callback } = listener;
      if (listener.isRemoved || listener.capture !== capture) continue;
      if (listener.once) this.remove(state.type, listener);
      state.isPassive = listener.passive;
      try {
        if (typeof callback === "function") Reflect.apply(callback, this.target, [event]);
        else callback.handleEvent(event);
      } catch (error) {
        reportError(error);
      }
      state.isPassive = false;
      if (state.isStoppedAtOnce) return;
    }
  }
}

export let listenersOf: (target: EventTarget) => Listeners;

function checkCallback(callback: unknown): void {
  if (callback !== undefined && callback !== null && !isObject(callback)) {
    throw wrongType("The listener", "a function or an object");
  }
}

export class EventTarget {
  readonly #listeners: Listeners = new Listeners(this);

  static {
    listenersOf = (target) => target.#listeners;
  }

  addEventListener(type: Any, callback: Any, options: Any = undefined): void {
    const listeners = this.#listeners;
    needArguments("EventTarget.addEventListener", 2, arguments.length);
    const text = `${type}`;
    checkCallback(callback);
    const { capture, once, passive, signal } = isObject(options) ? options : ({ capture: options } as Any);
    const signals = signal === undefined ? undefined : load<typeof import("./abort.module.ts")>("events/abort");
    if (signals?.isSignal(signal) === false) throw wrongType("The option signal", "an AbortSignal");
    if (!callback || signal?.aborted || listeners.find(text, callback, !!capture)) return;
    const listener = listeners.add(text, callback, !!capture, !!once, !!passive);
    listener.release = signals?.whenAborted(signal, () => listeners.remove(text, listener));
  }

  removeEventListener(type: Any, callback: Any, options: Any = undefined): void {
    const listeners = this.#listeners;
    needArguments("EventTarget.removeEventListener", 2, arguments.length);
    const text = `${type}`;
    checkCallback(callback);
    const listener = listeners.find(text, callback, !!(isObject(options) ? options.capture : options));
    if (listener !== undefined) listeners.remove(text, listener);
  }

  dispatchEvent(event: Event): boolean {
    return this.#listeners.dispatch(event, false);
  }

  [INSPECT](...how: Inspecting): string {
    return show(this, { ...this }, how);
  }
}
defineInterface(EventTarget);

export class CustomEvent extends Event {
  readonly #detail: unknown;

  constructor(type: Any, options: Any = undefined) {
    needArguments("CustomEvent", 1, arguments.length);
    super(type, options);
    this.#detail = options?.detail ?? null;
  }

  get detail(): unknown {
    return this.#detail;
  }
}
defineInterface(CustomEvent);
