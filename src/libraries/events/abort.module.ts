/** https://dom.spec.whatwg.org/#aborting-ongoing-activities */

import { defineInterface } from "../services.ts";
import {
  type Any,
  INSPECT,
  type Inspecting,
  illegalConstructor,
  isObject,
  membersOf,
  show,
  toSequence,
  toUnsigned,
  wrongType,
} from "../webidl.ts";
import { Event, EventTarget, listenersOf } from "./events.module.ts";
import { setTimerRef } from "./timers.services.ts";

const KEY = {};

interface Tie {
  /** Unlike a listener, it keeps no timer going. */
  onAbort?: () => void;
  /** What has gone out for it. */
  packed?: object;
  /** While it holds this function of the host, no snapshot is taken in which it would never abort. */
  follow?: unknown;
}

export let isSignal: (value: unknown) => value is AbortSignal;
/** Runs the steps before any listener hears of the abort. It gives a function that takes them off again. */
export let whenAborted: (signal: AbortSignal, steps: () => void) => () => void;
/** What ties a signal to one of the host's. */
export let tieOf: (signal: AbortSignal) => Tie;
let signalAbort: (signal: AbortSignal, reason: unknown) => void;

const abortError = (): DOMException => new DOMException("This operation was aborted", "AbortError");

export class AbortSignal extends EventTarget {
  /** Undefined until it is aborted. */
  #reason: unknown;
  #steps: Set<() => void> | undefined;
  #tie: Tie | undefined;
  /** Those that it follows, if it is from `any`. None of them follows others. */
  #sources: Set<AbortSignal> | undefined;
  /** Its followers. They are weak, or a signal that lasts would keep all that were ever made from it. */
  #followers: WeakRef<AbortSignal>[] = [];
  #pruneAt = 16;
  /** Itself and those of its followers that must hear of an abort. Its timer keeps the run going only for them. */
  #observed: Set<AbortSignal> | undefined;
  #timer: number | undefined;

  constructor(key: unknown = undefined) {
    if (key !== KEY) throw illegalConstructor();
    super();
    listenersOf(this).onChange = () => this.#noteObservers();
  }

  static {
    isSignal = (value): value is AbortSignal => isObject(value) && #reason in value;
    signalAbort = (signal, reason) => signal.#abort(reason);
    tieOf = (signal) => {
      signal.#tie ??= {};
      return signal.#tie;
    };
    whenAborted = (signal, steps) => {
      signal.#steps ??= new Set();
      signal.#steps.add(steps);
      signal.#noteObservers();
      return () => {
        signal.#steps?.delete(steps);
        signal.#noteObservers();
      };
    };
  }

  static abort(reason: unknown = undefined): AbortSignal {
    const signal = new AbortSignal(KEY);
    signal.#reason = reason === undefined ? abortError() : reason;
    return signal;
  }

  static timeout(milliseconds: Any): AbortSignal {
    const delay = toUnsigned(milliseconds, Number.MAX_SAFE_INTEGER, "The timeout");
    const signal = new AbortSignal(KEY);
    const abort = () => signal.#abort(new DOMException("The operation was aborted due to timeout", "TimeoutError"));
    signal.#timer = Number(setTimeout(abort, delay));
    signal.#noteObservers();
    return signal;
  }

  static any(signals: Any): AbortSignal {
    const given = toSequence(signals, toSignal, "The signals");
    const signal = new AbortSignal(KEY);
    signal.#reason = (given.find((each) => each.#reason !== undefined) ?? signal).#reason;
    if (signal.#reason !== undefined) return signal;
    signal.#sources = new Set(given.flatMap((each) => [...(each.#sources ?? [each])]));
    for (const source of signal.#sources) source.#lead(signal);
    return signal;
  }

  #lead(follower: AbortSignal): void {
    if (this.#followers.push(new WeakRef(follower)) < this.#pruneAt) return;
    this.#followers = this.#followers.filter((reference) => reference.deref() !== undefined);
    this.#pruneAt = 2 * this.#followers.length + 16;
  }

  #noteObservers(): void {
    const isObserved = this.#reason === undefined && (listenersOf(this).has("abort") || !!this.#steps?.size);
    for (const source of this.#sources ?? [this]) {
      source.#observed ??= new Set();
      if (isObserved) source.#observed.add(this);
      else source.#observed.delete(this);
      if (source.#timer !== undefined) setTimerRef(source.#timer, source.#observed.size > 0);
    }
  }

  #abort(reason: unknown): void {
    if (this.#reason !== undefined) return;
    this.#reason = reason === undefined ? abortError() : reason;
    const aborted: AbortSignal[] = [this];
    for (const reference of this.#followers.splice(0)) {
      const follower = reference.deref();
      if (follower === undefined || follower.#reason !== undefined) continue;
      follower.#reason = this.#reason;
      aborted.push(follower);
    }
    for (const signal of aborted) {
      signal.#noteObservers();
      for (const steps of signal.#steps ?? []) steps();
      signal.#tie?.onAbort?.();
      signal.#steps = signal.#tie = undefined;
      listenersOf(signal).dispatch(new Event("abort"), true);
    }
  }

  get aborted(): boolean {
    return this.#reason !== undefined;
  }

  get reason(): unknown {
    return this.#reason;
  }

  throwIfAborted(): void {
    if (this.#reason !== undefined) throw this.#reason;
  }

  get onabort(): unknown {
    return listenersOf(this).handler("abort");
  }

  set onabort(value: unknown) {
    listenersOf(this).setHandler("abort", value);
  }

  override [INSPECT](...how: Inspecting): string {
    return show(this, membersOf(this, "aborted"), how);
  }
}
defineInterface(AbortSignal);

function toSignal(value: unknown): AbortSignal {
  if (!isSignal(value)) throw wrongType("Each of the signals", "an AbortSignal");
  return value;
}

export class AbortController {
  readonly #signal = new AbortSignal(KEY);

  get signal(): AbortSignal {
    return this.#signal;
  }

  abort(reason: unknown = undefined): void {
    signalAbort(this.#signal, reason);
  }

  [INSPECT](...how: Inspecting): string {
    return show(this, membersOf(this, "signal"), how);
  }
}
defineInterface(AbortController);
