/** The callback forms of work that Node does on other threads. Here the work is done at once, and only its report waits. */

import { checkFunction } from "./errors.module.ts";
import timers from "./timers.module.ts";
import type { Any, Callback } from "./types.ts";

const { setImmediate } = timers;

/** Like real I/O, it comes after the immediates that are set in the same turn. */
export function later(callback: Callback, ...args: unknown[]): void {
  setImmediate(setImmediate, () => callback(...args));
}

/** An error in the arguments is thrown at once, as in Node. Any other goes to the callback. */
const isMisuse = (error: Any): boolean =>
  /^ERR_(?:INVALID|OUT_OF_RANGE|CRYPTO_INVALID|UNKNOWN_ENCODING)/.test(error?.code);

/** `resultsOf` gives the callback's arguments after the error. */
export function withCallback(
  work: Callback,
  resultsOf = (result: unknown, _args: Any[]): unknown[] => (result === undefined ? [] : [result]),
  callbackName = "callback",
): Callback {
  return (...args) => {
    while (args.length > 0 && args.at(-1) === undefined) args.pop();
    const callback = args.pop();
    checkFunction(callbackName, callback);
    try {
      later(callback, null, ...resultsOf(work(...args), args));
    } catch (error) {
      if (isMisuse(error)) throw error;
      later(callback, error);
    }
  };
}

export function withPromise(work: Callback): (...args: Any[]) => Promise<Any> {
  return async function (this: unknown, ...args) {
    try {
      return Reflect.apply(work, this, args);
    } finally {
      await new Promise((resolve) => later(resolve));
    }
  };
}
