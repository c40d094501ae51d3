/** What the web's interfaces have in common: https://webidl.spec.whatwg.org/#javascript-binding. It holds no state. */

// biome-ignore lint/suspicious/noExplicitAny: a script can pass anything
export type Any = any;

/** The keys of the methods that the console and `structuredClone` call. */
export const INSPECT: unique symbol = /* @__PURE__ */ Symbol.for("nodejs.util.inspect.custom");
export const CLONE: unique symbol = /* @__PURE__ */ Symbol.for("cordon.clone");
export const TRANSFER: unique symbol = /* @__PURE__ */ Symbol.for("cordon.transfer");

export interface InspectOptions {
  depth: number | null;
  breakLength: number;
}
export type Inspect = (value: unknown, options: InspectOptions) => string;
export type Inspecting = [depth: number | null, options: InspectOptions, inspect: Inspect];

/** Prints an object as Node does: the name of its class, and then the fields. */
export function show(object: object, fields: object, [depth, options, inspect]: Inspecting): string {
  const { name } = object.constructor;
  return depth !== null && depth < 0 ? `[${name}]` : `${name} ${inspect(fields, { ...options, depth })}`;
}

/** The named members of an object, for `show`. */
export const membersOf = (object: Any, names: string): object =>
  Object.fromEntries(names.split(" ").map((name) => [name, object[name]]));

/** A TypeError with the `code` that Node gives it. */
export const codedError = (code: string, message: string): TypeError => Object.assign(new TypeError(message), { code });

export const illegalConstructor = (): TypeError => codedError("ERR_ILLEGAL_CONSTRUCTOR", "Illegal constructor");

export function needArguments(method: string, wanted: number, given: number): void {
  if (given >= wanted) return;
  throw codedError("ERR_MISSING_ARGS", `${method} needs ${wanted} argument${wanted > 1 ? "s" : ""}, but got ${given}`);
}

export const wrongType = (what: string, wanted: string): TypeError =>
  codedError("ERR_INVALID_ARG_TYPE", `${what} must be ${wanted}`);

export const isObject = (value: unknown): value is Any =>
  typeof value === "object" ? value !== null : typeof value === "function";

export const toUsvString = (value: Any): string => String.prototype.toWellFormed.call(`${value}`);

export function toByteString(value: Any, what: string): string {
  const text = `${value}`;
  if (/[^\0-\xff]/.test(text)) throw new TypeError(`${what} has a character above 255`);
  return text;
}

export function toDictionary(value: unknown, what: string): Any {
  if (value === undefined || value === null) return { __proto__: null };
  if (!isObject(value)) throw wrongType(what, "an object");
  return value;
}

export function toEnum<T extends string>(value: Any, choices: readonly T[], what: string): T {
  const text = `${value}` as T;
  if (choices.includes(text)) return text;
  throw codedError("ERR_INVALID_ARG_VALUE", `${what} must be one of "${choices.join('", "')}", not "${text}"`);
}

/** An integer with [EnforceRange], from 0 to `most`. */
export function toUnsigned(value: Any, most: number, what: string): number {
  const integer = Math.trunc(+value);
  if (!(integer >= 0 && integer <= most)) throw new TypeError(`${what} must be a number from 0 to ${most}`);
  return integer + 0;
}

export function toSequence<T>(value: Any, convert: (item: Any) => T, what: string, iterate?: Any): T[] {
  const method = iterate ?? (isObject(value) ? value[Symbol.iterator] : undefined);
  if (typeof method !== "function") throw wrongType(what, "an iterable object");
  const items: T[] = [];
  for (const item of { [Symbol.iterator]: (): Any => Reflect.apply(method, value, []) })
    items[items.length] = convert(item);
  return items;
}

export type Pair<T = string> = [name: string, value: T];

/** A sequence of pairs, or a record. */
export function toPairs(value: Any, convert: (item: Any) => string, what: string): Pair[] {
  const iterate = value[Symbol.iterator];
  if (iterate !== undefined && iterate !== null) {
    const pairs = toSequence(value, (pair) => toSequence(pair, convert, `Each pair of ${what}`), what, iterate);
    if (pairs.every(({ length }) => length === 2)) return pairs as Pair[];
    throw codedError("ERR_INVALID_TUPLE", `Each pair of ${what} must be a name and a value`);
  }
  const record = new Map<string, string>();
  for (const key of Reflect.ownKeys(value)) {
    if (Reflect.getOwnPropertyDescriptor(value, key)?.enumerable) record.set(convert(key), convert(value[key]));
  }
  return [...record];
}

/** Puts a value in place of the first with that name and drops the others, or else appends it. */
export function setPair<T>(pairs: Pair<T>[], name: string, value: T): Pair<T>[] {
  const first = pairs.findIndex((pair) => pair[0] === name);
  pairs[first < 0 ? pairs.length : first] = [name, value];
  return first < 0 ? pairs : pairs.filter((pair, index) => index === first || pair[0] !== name);
}

/** A view of the bytes of an ArrayBuffer or of any view of one. Undefined for any other value. */
export function viewOf(value: Any): Uint8Array<ArrayBuffer> | undefined {
  const isView = ArrayBuffer.isView(value);
  const buffer = isView ? value.buffer : value;
  if (!(buffer instanceof ArrayBuffer)) return undefined;
  if (buffer.byteLength === 0) return new Uint8Array(0);
  return isView ? new Uint8Array(buffer, value.byteOffset, value.byteLength) : new Uint8Array(buffer);
}

export function toBytes(value: Any, what: string): Uint8Array<ArrayBuffer> {
  const bytes = viewOf(value);
  if (bytes === undefined) throw wrongType(what, "an ArrayBuffer or a view of one");
  return bytes;
}

export function concatBytes(chunks: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(chunks.reduce((sum, { length }) => sum + length, 0));
  let offset = 0;
  for (const chunk of chunks) {
    bytes.set(chunk, offset);
    offset += chunk.length;
  }
  return bytes;
}

export function defineHidden(object: object, key: PropertyKey, value: unknown): void {
  Object.defineProperty(object, key, { value, writable: true, configurable: true });
}
