/** https://nodejs.org/api/console.html */

import { format, inspect } from "./engine.services.ts";
import { withMissing } from "./errors.module.ts";
import type { Any, Options } from "./types.ts";

/** A console that writes to streams of the script's. It has only the methods that keep no state. */
class Console {
  constructor(first: Any, second?: Any) {
    const given: Options = typeof first?.write === "function" ? { stdout: first, stderr: second } : first;
    const { stdout, stderr = stdout, inspectOptions } = given;
    const writingTo =
      (stream: Any) =>
      (...args: unknown[]): void =>
        void stream.write(`${format(args, inspectOptions)}\n`);
    const [log, error] = [writingTo(stdout), writingTo(stderr)];
    const dir = (value: unknown, options?: Options): void => log(inspect(value, { customInspect: false, ...options }));
    Object.assign(this, { log, info: log, debug: log, error, warn: error, dir });
  }
}

withMissing(
  "Console.prototype",
  Console.prototype,
  "assert clear count countReset group groupCollapsed groupEnd table time timeEnd timeLog trace",
);

export default Object.assign(console, { Console });
