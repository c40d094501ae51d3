/** https://nodejs.org/api/timers.html#timers-promises-api */

import { abortError, checkNumber, checkObject, checkSignal } from "./errors.module.ts";
import timers from "./timers.module.ts";
import type { Options } from "./types.ts";

type Timer = { close(): unknown; unref(): unknown };

function waitFor<T>(start: (done: () => void) => Timer, value: T, options: Options): Promise<T> {
  return new Promise((resolve, reject) => {
    checkObject("options", options);
    const { signal, ref = true } = options;
    checkSignal(signal);
    const abort = (): void => {
      timer.close();
      reject(abortError(signal as AbortSignal));
    };
    const timer = start(() => {
      signal?.removeEventListener("abort", abort);
      resolve(value);
    });
    if (!ref) timer.unref();
    signal?.addEventListener("abort", abort, { once: true });
  });
}

const { setTimeout: startTimeout, setImmediate: startImmediate, setInterval: startInterval } = timers;

export function setTimeout<T>(delay?: number, value?: T, options: Options = {}): Promise<T | undefined> {
  const start = (done: () => void): Timer => {
    if (delay !== undefined) checkNumber("delay", delay);
    return startTimeout(done, delay);
  };
  return waitFor(start, value, options);
}

export function setImmediate<T>(value?: T, options: Options = {}): Promise<T | undefined> {
  return waitFor(startImmediate, value, options);
}

export async function* setInterval<T>(delay?: number, value?: T, options: Options = {}): AsyncGenerator<T | undefined> {
  checkObject("options", options);
  const { signal, ref = true } = options;
  checkSignal(signal);
  let owed = 0;
  let wake = (): void => {};
  const timer = startInterval(() => {
    owed++;
    wake();
  }, delay);
  const abort = (): void => {
    timer.close();
    wake();
  };
  if (!ref) timer.unref();
  signal?.addEventListener("abort", abort, { once: true });
  try {
    while (!signal?.aborted) {
      if (owed === 0) {
        await new Promise<void>((resolve) => {
          wake = resolve;
        });
      }
      for (; owed > 0; owed--) yield value;
    }
    throw abortError(signal);
  } finally {
    timer.close();
    signal?.removeEventListener("abort", abort);
  }
}

export const scheduler = {
  wait: (delay: number, options?: Options) => setTimeout(delay, undefined, options),
  yield: () => setImmediate(),
};
