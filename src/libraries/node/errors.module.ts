/** Node's errors, which carry a `code`: https://nodejs.org/api/errors.html. Also the checks of arguments that throw them. */

import { inspect } from "./engine.services.ts";
import type { Callback, Options } from "./types.ts";

export type CodedError = Error & { code: string };

function textWithCode(this: CodedError): string {
  return `${this.name} [${this.code}]: ${this.message}`;
}

/** Puts the code into the error's text and stack. */
export function showCode<T extends Error>(error: T, code: string): T {
  const hidden = (value: unknown) => ({ value, writable: true, configurable: true });
  const stack = error.stack?.replace(error.name, `${error.name} [${code}]`);
  return Object.defineProperties(error, { stack: hidden(stack), toString: hidden(textWithCode) });
}

export function codedError(Kind: new (message: string) => Error, code: string, message: string): CodedError {
  return Object.assign(showCode(new Kind(message), code), { code });
}

export function received(value: unknown): string {
  if (value === null || value === undefined) return `${value}`;
  if (typeof value === "function") return `function ${value.name}`;
  if (typeof value === "object") {
    return value.constructor?.name ? `an instance of ${value.constructor.name}` : inspect(value, { depth: -1 });
  }
  const shown = typeof value === "string" && value.length > 28 ? `${value.slice(0, 25)}...` : value;
  return `type ${typeof value} (${inspect(shown)})`;
}

const roleOf = (name: string): string => (name.includes(".") ? "property" : "argument");

/** `expected` goes on from "must be". */
export function invalidType(name: string, expected: string, value: unknown): CodedError {
  const subject = name.endsWith(" argument") ? name : `"${name}" ${roleOf(name)}`;
  return codedError(
    TypeError,
    "ERR_INVALID_ARG_TYPE",
    `The ${subject} must be ${expected}. Received ${received(value)}`,
  );
}

export function invalidValue(name: string, value: unknown, reason = "is invalid"): CodedError {
  const text = inspect(value);
  const shown = text.length > 128 ? `${text.slice(0, 128)}...` : text;
  return codedError(TypeError, "ERR_INVALID_ARG_VALUE", `The ${roleOf(name)} '${name}' ${reason}. Received ${shown}`);
}

export function outOfRange(name: string, range: string, value: unknown): CodedError {
  const isLong = (Number.isInteger(value) || typeof value === "bigint") && Math.abs(Number(value)) > 2 ** 32;
  const shown = inspect(value, { numericSeparator: isLong });
  const message = `The value of "${name}" is out of range. It must be ${range}. Received ${shown}`;
  return codedError(RangeError, "ERR_OUT_OF_RANGE", message);
}

class AbortError extends Error {
  code = "ABORT_ERR";
  override name = "AbortError";
}

export const abortError = (signal: AbortSignal): Error =>
  new AbortError("The operation was aborted", { cause: signal.reason });

export function checkString(name: string, value: unknown): asserts value is string {
  if (typeof value !== "string") throw invalidType(name, "of type string", value);
}

export function checkNumber(name: string, value: unknown): asserts value is number {
  if (typeof value !== "number") throw invalidType(name, "of type number", value);
}

export function checkFunction(name: string, value: unknown): asserts value is Callback {
  if (typeof value !== "function") throw invalidType(name, "of type function", value);
}

export function checkObject(name: string, value: unknown): asserts value is Options {
  if (typeof value !== "object" || value === null || Array.isArray(value)) {
    throw invalidType(name, "of type object", value);
  }
}

export function checkInteger(
  name: string,
  value: unknown,
  least = Number.MIN_SAFE_INTEGER,
  most = Number.MAX_SAFE_INTEGER,
): asserts value is number {
  checkNumber(name, value);
  if (!Number.isInteger(value)) throw outOfRange(name, "an integer", value);
  if (value < least || value > most) throw outOfRange(name, `>= ${least} && <= ${most}`, value);
}

/** Throws also if the signal, which may be left out, has been aborted. */
export function checkSignal(signal: unknown): asserts signal is AbortSignal | undefined {
  if (signal === undefined) return;
  if (typeof signal !== "object" || signal === null || !("aborted" in signal)) {
    throw invalidType("options.signal", "an instance of AbortSignal", signal);
  }
  if (signal.aborted) throw abortError(signal as AbortSignal);
}

export const unsupported = (what: string, reason = "is not available in this sandbox"): CodedError =>
  codedError(Error, "ERR_NOT_SUPPORTED", `${what} ${reason}`);

function refusing(what: string, reason?: string): () => never {
  // It is no arrow, so that a class can extend it.
  return function refuse(): never {
    throw unsupported(what, reason);
  };
}

/** Packages pick constants out of such objects as they load, so it is only the use of a member that throws. */
function missingObject(what: string, reason?: string): object {
  const refuse = refusing(what, reason);
  const get = (_: unknown, key: string | symbol): unknown =>
    typeof key === "symbol" || key === "toJSON" ? refuse : missingObject(`${what}.${key}`, reason);
  return new Proxy(refuse, { get, set: refuse, has: refuse, ownKeys: refuse });
}

/**
 * Adds the members of Node's that are not there, so that importing one works and using it throws. `names` has spaces
 * between. A name that ends in "." is an object in Node, and the others are functions. One that ends in "?" came
 * after Node 20, so packages look whether it is there: it is undefined.
 */
export function withMissing<T extends object>(owner: string, target: T, names: string, reason?: string): T {
  for (const entry of names.split(" ")) {
    const make = entry.endsWith(".") ? missingObject : entry.endsWith("?") ? undefined : refusing;
    const name = make === refusing ? entry : entry.slice(0, -1);
    (target as Options)[name] = make?.(`${owner}.${name}`, reason);
  }
  return target;
}

/** Adds members that are made when they are first read, since they load another module. */
export function withLazy<T extends object, Makers extends Record<string, () => unknown>>(
  target: T,
  makers: Makers,
): T & { [Name in keyof Makers]: ReturnType<Makers[Name]> } {
  for (const name in makers) {
    const set = (value: unknown): unknown => {
      Reflect.defineProperty(target, name, { value, writable: true });
      return value;
    };
    Object.defineProperty(target, name, { get: () => set(makers[name]()), set, enumerable: true, configurable: true });
  }
  return target as ReturnType<typeof withLazy<T, Makers>>;
}
