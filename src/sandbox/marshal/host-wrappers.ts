/** What the host holds in the place of a guest's function, class, instance, iterator or other value that has no copy. */

import type { Value } from "../../heap/cell.ts";
import { symbols } from "../../heap/symbols.ts";
import { isCallable, isConstructor } from "../../objects/js/kinds/executable.ts";
import { defineOperations } from "../../objects/js/library/library.ts";
import { Via } from "../../objects/js/model/behaviour.ts";
import { type Key, keyOfText } from "../../objects/js/model/keys.ts";
import { JsObject } from "../../objects/js/model/object.ts";
import { deleteProperty, get, getOwnProperty, hasProperty, ownKeys } from "../../objects/js/operations/access.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import type { Engine } from "../engine.ts";
import { disposedError, engineOf } from "../state/context.ts";
import type { Language } from "../types/options.ts";
import { type Handle, handleOfWrapper, Token } from "./handle.ts";

const ignore = (): void => {};

export function makeHostWrapper(engine: Engine, handle: Handle): object {
  const wrapper = makeActiveWrapper(engine, handle);
  handle.mayRunGuestCode = wrapper !== undefined;
  return wrapper ?? Object.freeze(new Token());
}

function makeActiveWrapper(engine: Engine, handle: Handle): object | undefined {
  const { original } = handle;
  if (handle.kind === "function") return makeFunction(engine.border.gate, handle.name, isConstructor(handle.original));
  if (handle.isConstructed) return makeInstance(engine, handle);
  if (inherits(engine.realm, original, "Iterator.prototype")) return Object.freeze(new IteratorToken(engine, handle));
  if (!inherits(engine.realm, original, "AsyncIteratorPrototype")) return undefined;
  handle.inherited ??= new Set();
  return Object.freeze(new AsyncIteratorToken(engine, handle));
}

function inherits({ intrinsics, meter }: Realm, value: Value, name: string): boolean {
  const prototype = intrinsics.get(name);
  if (prototype === undefined || !(value instanceof JsObject)) return false;
  for (let each = value.shape.prototype; each !== null; each = each.shape.prototype) {
    meter.chargeTimeOnly(1);
    if (each === prototype) return true;
  }
  return false;
}

/**
 * Calls a function of border.guest.ts. The host is about to go on with the same object, so the call ends with its value,
 * and leaves the rest to the background. A sandbox for one run has none, and there the call has to wait.
 */
function callForHost(engine: Engine, handle: Handle, name: string, args: unknown[]): unknown {
  const { realm, border, scheduler } = engine;
  const until = engine.settings.isForOneRun ? "idle" : "value";
  border.noteCalled(handle);
  return scheduler.callGuest({ value: realm.intrinsic(name), language: "javascript" }, args, handle.lender, until);
}

/** For where the language has no way to hand over a promise. */
function requireAtOnce(outcome: unknown, what: string): unknown {
  if (!(outcome instanceof Promise)) return outcome;
  outcome.catch(ignore);
  throw new Error(`${what} cannot wait for a blocking call of the host`);
}

/** All that a function's wrapper holds of its sandbox, so that one that the host keeps past `dispose` keeps nothing alive. */
export interface Gate {
  engine: Engine | undefined;
}

function engineAt({ engine }: Gate): Engine {
  if (engine === undefined) throw disposedError();
  return engine;
}

function callWrapped(gate: Gate, wrapper: object, self: unknown, args: unknown[]): unknown {
  const { border, scheduler } = engineAt(gate);
  const handle = border.handleOfHostWrapper(wrapper);
  border.noteCalled(handle);
  const callee = { value: handle.original, language: handle.origin as Language, receiver: border.receiverOf(self) };
  return scheduler.callGuest(callee, args, handle.lender);
}

function makeFunction(gate: Gate, name: string, canConstruct: boolean): object {
  if (!canConstruct) {
    const method = {
      [name](this: unknown, ...args: unknown[]): unknown {
        return callWrapped(gate, method, this, args);
      },
    }[name];
    return method;
  }
  const wrapper = {
    [name]: function (this: unknown, ...args: unknown[]): unknown {
      if (new.target === undefined) return callWrapped(gate, wrapper, this, args);
      const engine = engineAt(gate);
      const made = requireAtOnce(
        callForHost(engine, engine.border.handleOfHostWrapper(wrapper), "constructForHost", [wrapper, ...args]),
        `new ${name}`,
      ) as object;
      if (engine.border.liveHandleOf(made)?.isConstructed) Object.setPrototypeOf(made, new.target.prototype);
      return made;
    },
  }[name];
  return wrapper;
}

export const hostWrapperOperations = defineOperations({
  keepAsInstance(realm, made: JsObject) {
    if (!isCallable(made) && handleOfWrapper(made) === undefined) engineOf(realm).border.keepAsInstance(made);
    return made;
  },
});

const sharedSymbols = new Map<string | symbol, Key>([
  [Symbol.iterator, symbols.iterator],
  [Symbol.asyncIterator, symbols.asyncIterator],
  [Symbol.toPrimitive, symbols.toPrimitive],
]);

/** Each operation on the proxy is one on the guest's object, under the limits. What it reads and writes is copied. */
function makeInstance(engine: Engine, handle: Handle): object {
  const { realm, border, scheduler } = engine;
  const reach = <T>(work: (object: JsObject) => T): T => {
    border.noteCalled(handle);
    return scheduler.withOwnBudget("javascript", () => work(handle.original as JsObject));
  };
  const reachKey = <T>(name: string | symbol, otherwise: T, work: (object: JsObject, key: Key) => T): T => {
    const key = typeof name === "string" ? keyOfText(name) : sharedSymbols.get(name);
    return key === undefined ? otherwise : reach((object) => work(object, key));
  };
  const read = (name: string | symbol): unknown =>
    reachKey(name, undefined, (object, key) => border.resultToHost(get(realm, object, key), "javascript"));
  const write = (name: string | symbol, value: unknown): boolean =>
    reachKey(name, false, (object, key) => {
      const copy = border.toGuest(value, "javascript", String(name));
      return object.shape.behaviour.set(realm, object, key, copy, object, Via.Native);
    });
  return new Proxy(
    {},
    {
      get: (target, name, receiver) => {
        const value = read(name);
        // A class of the host may extend the guest's.
        return value === undefined ? Reflect.get(target, name, receiver) : value;
      },
      set: (_, name, value) => write(name, value),
      has: (_, name) => reachKey(name, false, (object, key) => hasProperty(realm, object, key)),
      deleteProperty: (_, name) => reachKey(name, true, (object, key) => deleteProperty(realm, object, key)),
      ownKeys: () =>
        reach((object) => ownKeys(realm, object).flatMap((key) => (typeof key === "object" ? [] : `${key}`))),
      getOwnPropertyDescriptor(_, name) {
        const own = reachKey(name, undefined, (object, key) => getOwnProperty(realm, object, key));
        return (
          own && {
            get: () => read(name),
            set: (value) => write(name, value),
            enumerable: own.enumerable,
            configurable: true,
          }
        );
      },
      defineProperty: (_, name, descriptor) => "value" in descriptor && write(name, descriptor.value),
      preventExtensions: () => false,
    },
  );
}

type Step = "next" | "return" | "throw";

abstract class SteppingToken<Result> extends Token {
  readonly #step: (name: Step, value: unknown) => Result;

  constructor(step: (name: Step, value: unknown) => Result) {
    super();
    this.#step = step;
  }

  next(value?: unknown): Result {
    return this.#step("next", value);
  }

  return(value?: unknown): Result {
    return this.#step("return", value);
  }

  throw(error?: unknown): Result {
    return this.#step("throw", error);
  }
}

class IteratorToken extends SteppingToken<unknown> {
  constructor(engine: Engine, handle: Handle) {
    super((name, value) =>
      requireAtOnce(callForHost(engine, handle, "stepForHost", [this, name, value]), "A generator"),
    );
  }

  [Symbol.iterator](): this {
    return this;
  }
}

class AsyncIteratorToken extends SteppingToken<Promise<unknown>> {
  constructor(engine: Engine, handle: Handle) {
    super(async (name, value) => {
      let isFinished = true;
      try {
        const result = await callForHost(engine, handle, "stepForHost", [this, name, value]);
        isFinished = (result as IteratorResult<unknown> | undefined)?.done === true;
        return result;
      } finally {
        if (isFinished) engine.border.finishHeir(handle);
      }
    });
  }

  [Symbol.asyncIterator](): this {
    return this;
  }
}
