/** https://nodejs.org/api/async_context.html. The engine's async context is a map of stores, which is never changed. */

import { asyncContext, setAsyncContext } from "./engine.services.ts";
import { checkFunction, checkString, withMissing } from "./errors.module.ts";
import type { Callback, Options } from "./types.ts";

type Stores = ReadonlyMap<object, unknown> | undefined;

function runIn(context: unknown, callback: Callback, receiver: unknown, args: unknown[]): unknown {
  const outer = asyncContext();
  setAsyncContext(context);
  try {
    return Reflect.apply(callback, receiver, args);
  } finally {
    setAsyncContext(outer);
  }
}

let lastId = 1;

class AsyncResource {
  #context = asyncContext();
  #id = ++lastId;

  constructor(type: string) {
    checkString("type", type);
  }

  static bind(callback: Callback, type?: string, receiver?: unknown): Callback {
    return new AsyncResource(type ?? "bound-anonymous-fn").bind(callback, receiver);
  }

  runInAsyncScope(callback: Callback, receiver?: unknown, ...args: unknown[]): unknown {
    return runIn(this.#context, callback, receiver, args);
  }

  bind(callback: Callback, receiver?: unknown): Callback {
    checkFunction("fn", callback);
    const context = this.#context;
    function bound(this: unknown, ...args: unknown[]): unknown {
      return runIn(context, callback, receiver ?? this, args);
    }
    return Object.defineProperty(bound, "length", { value: callback.length });
  }

  asyncId(): number {
    return this.#id;
  }

  /** There are no hooks to tell, since `createHook` throws. */
  emitDestroy(): this {
    return this;
  }
}

class AsyncLocalStorage {
  /** Replaced by `disable`, so that no context has a store under it. */
  #key = {};
  #fallback: unknown;
  #name: string;

  constructor({ defaultValue, name = "" }: Options = {}) {
    this.#fallback = defaultValue;
    this.#name = `${name}`;
  }

  static bind(callback: Callback): Callback {
    return AsyncResource.bind(callback);
  }

  static snapshot(): Callback {
    return AsyncResource.bind((callback, ...args) => callback(...args));
  }

  get name(): string {
    return this.#name;
  }

  #with(store: unknown): Stores {
    return new Map(asyncContext() as Stores).set(this.#key, store);
  }

  getStore(): unknown {
    const stores = asyncContext() as Stores;
    return stores?.has(this.#key) ? stores.get(this.#key) : this.#fallback;
  }

  run(store: unknown, callback: Callback, ...args: unknown[]): unknown {
    return runIn(this.#with(store), callback, null, args);
  }

  exit(callback: Callback, ...args: unknown[]): unknown {
    return runIn(this.#with(undefined), callback, null, args);
  }

  enterWith(store: unknown): void {
    setAsyncContext(this.#with(store));
  }

  disable(): void {
    this.#key = {};
  }
}

withMissing("AsyncResource", AsyncResource.prototype, "triggerAsyncId");

export default withMissing(
  "async_hooks",
  { AsyncLocalStorage, AsyncResource },
  "createHook executionAsyncId triggerAsyncId executionAsyncResource asyncWrapProviders.",
);
