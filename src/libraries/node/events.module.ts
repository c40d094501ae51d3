/** https://nodejs.org/api/events.html: the class, with the module's functions as its static members. */

import { type Emitter, EventEmitter } from "./emitter.module.ts";
import { abortError, checkFunction, checkSignal, invalidType, unsupported, withMissing } from "./errors.module.ts";
import type { Any, Callback, Options } from "./types.ts";

const isEmitter = (source: Any): source is Emitter => typeof source?.on === "function";

/** Listeners on emitters and event targets that are removed together. */
class Subscriptions {
  #undo: (() => void)[] = [];

  add(source: Any, name: string | symbol, listener: Callback): void {
    if (isEmitter(source)) {
      source.on(name, listener);
      this.#undo.push(() => source.removeListener(name, listener));
    } else if (typeof source?.addEventListener === "function") {
      source.addEventListener(name, listener);
      this.#undo.push(() => source.removeEventListener(name, listener));
    } else throw invalidType("emitter", "an instance of EventEmitter", source);
  }

  /** Listens for what ends a wait for `name`. */
  addFailures(source: unknown, name: string | symbol, signal: AbortSignal | undefined, fail: Callback): void {
    if (name !== "error" && isEmitter(source)) this.add(source, "error", fail);
    if (signal !== undefined) this.add(signal, "abort", () => fail(abortError(signal)));
  }

  end(): void {
    for (const undo of this.#undo.splice(0)) undo();
  }
}

async function once(source: unknown, name: string | symbol, { signal }: Options = {}): Promise<unknown[]> {
  checkSignal(signal);
  const subscriptions = new Subscriptions();
  return new Promise((resolve, reject) => {
    subscriptions.add(source, name, (...args) => {
      subscriptions.end();
      resolve(args);
    });
    subscriptions.addFailures(source, name, signal, (error) => {
      subscriptions.end();
      reject(error);
    });
  });
}

function on(source: Any, name: string | symbol, options: Options = {}): AsyncIterableIterator<Any[]> {
  const { signal, close = [], highWaterMark = Infinity, lowWaterMark = 1 } = options;
  checkSignal(signal);
  const subscriptions = new Subscriptions();
  const unread: unknown[][] = [];
  const readers: PromiseWithResolvers<IteratorResult<Any[]>>[] = [];
  let failure: { error: unknown } | undefined;
  let isDone = false;
  let isPaused = false;

  const finish = async (): Promise<IteratorResult<Any[]>> => {
    subscriptions.end();
    isDone = true;
    for (const reader of readers.splice(0)) reader.resolve({ value: undefined, done: true });
    return { value: undefined, done: true };
  };
  const fail = (error: unknown): Promise<IteratorResult<Any[]>> => {
    if (readers.length === 0) failure = { error };
    else readers.shift()?.reject(error);
    return finish();
  };
  subscriptions.add(source, name, (...value) => {
    if (readers.length > 0) readers.shift()?.resolve({ value, done: false });
    else if (unread.push(value) > highWaterMark && !isPaused) {
      isPaused = true;
      source.pause();
    }
  });
  subscriptions.addFailures(source, name, signal, fail);
  for (const closing of close) subscriptions.add(source, closing, finish);

  return {
    next() {
      const value = unread.shift();
      if (isPaused && !isDone && unread.length < lowWaterMark) {
        isPaused = false;
        source.resume();
      }
      if (value !== undefined) return Promise.resolve({ value, done: false });
      const failed = failure;
      failure = undefined;
      if (failed !== undefined) return Promise.reject(failed.error);
      if (isDone) return finish();
      const reader = Promise.withResolvers<IteratorResult<Any[]>>();
      readers.push(reader);
      return reader.promise;
    },
    return: finish,
    throw: fail,
    [Symbol.asyncIterator]() {
      return this;
    },
  };
}

function addAbortListener(signal: AbortSignal, listener: Callback): Disposable {
  if (signal?.aborted === undefined) throw invalidType("signal", "an instance of AbortSignal", signal);
  checkFunction("listener", listener);
  if (signal.aborted) queueMicrotask(() => listener());
  else signal.addEventListener("abort", listener, { once: true });
  return { [Symbol.dispose]: () => signal.removeEventListener("abort", listener) };
}

/** An event target never warns of many listeners here, so its number is only kept. */
const mostOfTarget = new WeakMap<object, number>();

const members = {
  EventEmitter,
  once,
  on,
  addAbortListener,
  usingDomains: false,
  listenerCount: (emitter: Emitter, name: string): number => emitter.listenerCount(name),
  getEventListeners(source: unknown, name: string): Callback[] {
    if (isEmitter(source)) return source.listeners(name);
    throw unsupported("events.getEventListeners of anything but an EventEmitter");
  },
  getMaxListeners: (source: object): number =>
    isEmitter(source) ? source.getMaxListeners() : (mostOfTarget.get(source) ?? EventEmitter.defaultMaxListeners),
  setMaxListeners(count = EventEmitter.defaultMaxListeners, ...sources: object[]): void {
    if (sources.length === 0) EventEmitter.defaultMaxListeners = count;
    for (const source of sources) {
      if (isEmitter(source)) source.setMaxListeners(count);
      else mostOfTarget.set(source, count);
    }
  },
};

export default withMissing("events", Object.assign(EventEmitter, members), "EventEmitterAsyncResource");
