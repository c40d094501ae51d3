/** What a host wraps values in, to say how they cross the border. */

import { checkExternalOptions, wrongValue } from "./validation.ts";

/** apfl's `left :: right`. JavaScript sees a frozen `{ left, right }`, which converts back. */
export class Pair<Left = unknown, Right = unknown> {
  constructor(
    readonly left: Left,
    readonly right: Right,
  ) {}
}

/** What `opaque` gives. */
export class Opaque<T = unknown> {
  constructor(readonly value: T) {}
}

/** What `external` gives. */
export class External {
  constructor(readonly blocking: boolean) {}
}

type AnyFunction = (...args: never[]) => unknown;

const blockingTwins = new WeakMap<AnyFunction, AnyFunction>();
const blockingFunctions = new WeakSet<object>();

/** @internal */
export const isBlocking = (value: object): boolean => blockingFunctions.has(value);

/** Makes a script wait for an async function and gives it the result, so that it needs no `await`. */
export function blocking<F extends AnyFunction>(asyncFunction: F): F {
  if (typeof asyncFunction !== "function") throw wrongValue("The argument of blocking", "a function", asyncFunction);
  let twin = blockingTwins.get(asyncFunction);
  if (twin === undefined) {
    twin = function (this: unknown, ...args: never[]) {
      return Reflect.apply(asyncFunction, this, args);
    };
    const { name, length } = asyncFunction;
    Object.defineProperties(twin, { name: { value: name }, length: { value: length } });
    blockingTwins.set(asyncFunction, twin);
    blockingFunctions.add(twin);
  }
  return twin as F;
}

/** Passes a value as a token with nothing to read. When a script passes it back, the host gets `value` itself. */
export const opaque = <T>(value: T): Opaque<T> => new Opaque(value);

/**
 * Makes a guest function whose calls the host answers by hand, with `resolve` or `reject`, in a run that `start` set up.
 * It gives a promise, or with `blocking` waits for the answer. In apfl it always waits.
 */
export const external = (options?: { blocking?: boolean }): External =>
  new External(checkExternalOptions(options).blocking ?? false);
