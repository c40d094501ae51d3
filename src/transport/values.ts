/**
 * Takes the values that are copied at a sandbox's border to another thread or process. `cordon/pool` and `cordon/durable`
 * share it.
 *
 * A value becomes a flat list of nodes that structured cloning can carry. Cloning the value itself would lose `Pair`s and
 * the classes of errors, and would overflow the stack on a deep one. `cordon/durable` stores these lists, so a tag keeps
 * its meaning for good.
 */

// biome-ignore-all lint/suspicious/noExplicitAny: the tag of a node says what its fields are

import { types } from "node:util";
import { LimitError, Pair, ScriptError } from "../index.ts";

/** A tag and its fields. A field that stands for a value is a primitive, or `[index]` of that value's node. */
export type ValueNode = [tag: string, ...fields: any[]];

/** The first node is an array that holds the value. */
export type Packet = ValueNode[];

/** Gets the first look at each object and function, with the one that holds it. It may throw an `Unsendable`. */
export type Packer = (value: any, holder: object) => ValueNode | undefined;
export type Unpacker = (node: ValueNode) => unknown;

/** Its message goes after the path of the value. */
export class Unsendable extends Error {}

const ERRORS = [EvalError, RangeError, ReferenceError, SyntaxError, TypeError, URIError];

export function isRecord(value: object): boolean {
  const prototype = Object.getPrototypeOf(value);
  if (prototype === null || prototype === Object.prototype) return true;
  const parent = Object.getPrototypeOf(prototype);
  if (parent === null && prototype.constructor?.name === "Object") return true;
  return (parent === null || parent === Object.prototype) && Reflect.ownKeys(prototype).length === 0;
}

const isError = (value: unknown): value is Error => value instanceof Error || types.isNativeError(value);

function hasHoles(array: unknown[]): boolean {
  for (let i = 0; i < array.length; i++) if (!(i in array)) return true;
  return false;
}

const describe = (value: any): string =>
  typeof value === "object" ? `an instance of ${value.constructor?.name || "a class"}` : `a ${typeof value}`;

/** `label` starts the path in the `TypeError` for what cannot go, and `refusal` ends its sentence. */
export function pack(root: unknown, label: string, refusal: string, packer?: Packer): Packet {
  const places: { value: any; parent: number; key: unknown }[] = [{ value: [root], parent: -1, key: 0 }];
  const indexes = new Map<unknown, number>();
  const nodes: Packet = [];

  const field = (value: unknown, key: unknown): unknown => {
    if (Object(value) !== value && typeof value !== "symbol") return value;
    // The packer sees a function with each of its holders.
    const isNew = typeof value === "function" || !indexes.has(value);
    if (isNew) indexes.set(value, places.push({ value, parent: nodes.length, key }) - 1);
    return [indexes.get(value)];
  };
  const nested = (value: unknown): Packet => pack(value, label, refusal, packer);

  for (const place of places) {
    const { value, parent } = place;
    try {
      const node = (parent < 0 ? undefined : packer?.(value, places[parent].value)) ?? nodeOf(value, field, nested);
      if (node === undefined) throw new Unsendable(`is ${describe(value)}, which ${refusal}`);
      nodes.push(node);
    } catch (error) {
      if (!(error instanceof Unsendable)) throw error;
      let path = "";
      for (let at = place; at.parent > 0; at = places[at.parent]) {
        path = (typeof at.key === "string" ? `.${at.key}` : `[${at.key}]`) + path;
      }
      throw new TypeError(`${(label + path).replace(/^\./, "")} ${error.message}`);
    }
  }
  return nodes;
}

function nodeOf(
  value: any,
  field: (value: unknown, key: unknown) => unknown,
  nested: (value: unknown) => Packet,
): ValueNode | undefined {
  if (typeof value !== "object") return undefined;
  const members = (keys: string[]): unknown[] => keys.flatMap((key) => [key, field(value[key], key)]);

  if (Array.isArray(value)) {
    // Going through the holes could take minutes, for an array that cost a script nothing.
    return hasHoles(value)
      ? ["sparse", members(Object.keys(value)), value.length]
      : ["array", Array.from(value, field)];
  }
  if (isRecord(value)) return ["object", members(Object.keys(value)), Object.getPrototypeOf(value) === null];
  if (value instanceof Pair) return ["pair", members(["left", "right"])];
  if (types.isMap(value)) return ["map", [...value].flatMap(([key, item], i) => [field(key, i), field(item, i)])];
  if (types.isSet(value)) return ["set", [...value].map(field)];
  if (types.isDate(value)) return ["date", value.getTime()];
  if (types.isRegExp(value)) return ["regexp", value.source, value.flags];
  if (types.isArrayBuffer(value)) return ["bytes", "ArrayBuffer", new Uint8Array(value).slice()];
  if (ArrayBuffer.isView(value)) {
    const kind = Buffer.isBuffer(value) ? "Buffer" : Reflect.get(value, Symbol.toStringTag);
    return ["bytes", kind, new Uint8Array(value.buffer, value.byteOffset, value.byteLength).slice()];
  }
  if (value instanceof LimitError) return ["limit", value.limit, value.message, value.frames, value.excerpt];
  if (value instanceof ScriptError) {
    const thrown = nested([value.value, "cause" in value ? { cause: value.cause } : undefined]);
    return ["script", thrown, value.kind, value.message, value.frames, value.excerpt];
  }
  if (isError(value)) {
    const shown = Object.keys(value);
    const hidden = ["cause", "errors"].filter((key) => Object.hasOwn(value, key) && !shown.includes(key));
    return ["error", members(shown), `${value.name}`, `${value.message}`, members(hidden)];
  }
  if (value instanceof URL) return ["url", value.href];
  if (value instanceof URLSearchParams) return ["query", `${value}`];
  if (value[Symbol.toStringTag] === "Headers") return ["headers", [...value]];
  return undefined;
}

export function unpack<T = any>(packet: Packet, unpacker?: Unpacker): T {
  // Containers are made empty and filled afterwards, which allows for cycles.
  const values: any[] = packet.map((node) => emptyValueOf(node, unpacker));
  const read = (field: any): unknown => (Array.isArray(field) ? values[field[0]] : field);
  const fill = (object: object, fields: any[], enumerable: boolean): void => {
    for (let i = 0; i < fields.length; i += 2) define(object, fields[i], read(fields[i + 1]), enumerable);
  };
  packet.forEach((node, index) => {
    const [tag, fields] = node;
    const value = values[index];
    if (tag === "array") for (const field of fields) value.push(read(field));
    else if (tag === "set") for (const field of fields) value.add(read(field));
    else if (tag === "map") for (let i = 0; i < fields.length; i += 2) value.set(read(fields[i]), read(fields[i + 1]));
    else if (tag === "object" || tag === "sparse" || tag === "pair" || tag === "error") fill(value, fields, true);
    if (tag === "error") fill(value, node[4], false);
  });
  return values[0][0];
}

/** An assignment to `__proto__` would set the prototype. */
function define(object: any, key: string, value: unknown, enumerable: boolean): void {
  if (enumerable && !(key in object)) object[key] = value;
  else Object.defineProperty(object, key, { value, enumerable, writable: true, configurable: true });
}

function makeError(name: string, message: string): Error {
  const Class = ERRORS.find((each) => each.name === name) ?? Error;
  const error = name === "AggregateError" ? new AggregateError([], message) : new Class(message);
  if (error.name !== name) define(error, "name", name, false);
  return error;
}

function emptyValueOf(node: ValueNode, unpacker: Unpacker | undefined): unknown {
  const [tag, first, second, third] = node;
  switch (tag) {
    case "array":
      return [];
    case "sparse":
      return new Array(second);
    case "object":
      return second ? Object.create(null) : {};
    case "pair":
      return new Pair(undefined, undefined);
    case "map":
      return new Map();
    case "set":
      return new Set();
    case "date":
      return new Date(first);
    case "regexp":
      return new RegExp(first, second);
    case "bytes": {
      const { buffer } = second.byteLength === second.buffer.byteLength ? second : new Uint8Array(second);
      if (first === "ArrayBuffer") return buffer;
      return first === "Buffer" ? Buffer.from(buffer) : new (Reflect.get(globalThis, first))(buffer);
    }
    case "limit":
      return new LimitError(first, second, third, node[4]);
    case "script": {
      const [value, options] = unpack(first, unpacker);
      return new ScriptError(second, third, value, node[4], node[5], options);
    }
    case "error":
      return makeError(second, third);
    case "url":
      return new URL(first);
    case "query":
      return new URLSearchParams(first);
    case "headers":
      return new Headers(first);
    default:
      if (unpacker === undefined) throw new TypeError(`A value of the kind "${tag}" needs a later release of Cordon`);
      return unpacker(node);
  }
}

/** What a sandbox reads of a thrown value: its name, its message, and the fields that `errorFields` may pick. */
export function packThrown(thrown: any, errorFields: boolean | readonly string[] | undefined): Packet {
  const packData = (value: unknown): Packet => pack(value, "", "is no data");
  if (Object(thrown) !== thrown) return packData([typeof thrown === "symbol" ? String(thrown) : thrown]);
  const listed = errorFields === true ? Object.keys(thrown) : errorFields || [];
  const fields = ["name", "message", ...listed].filter((key) => {
    try {
      if (errorFields === true && Object(thrown[key]) === thrown[key]) return false;
      return thrown[key] !== undefined && packData(thrown[key]).length > 0;
    } catch {
      return false;
    }
  });
  return packData([Object.fromEntries(fields.map((key) => [key, thrown[key]])), isError(thrown)]);
}

export function unpackThrown(packet: Packet): unknown {
  const [thrown, wasError] = unpack(packet);
  if (!wasError) return thrown;
  const { name, message, ...fields } = thrown;
  const error = makeError(`${name}`, `${message}`);
  for (const key in fields) define(error, key, fields[key], true);
  return error;
}
