/** Sorts host objects into the rows of the border's table. */

import { copyOf } from "../../heap/host-strings.ts";
import { Exposed, ExposedClass, External, Opaque, Pair } from "../types/markers.ts";
import { isPlainObject } from "../types/validation.ts";
import { Handle } from "./handle.ts";

export const enum HostKind {
  Record,
  Array,
  Map,
  Set,
  Pair,
  Error,
  Date,
  RegExp,
  ArrayBuffer,
  TypedArray,
  DataView,
  /** Crosses by identity, or not at all. */
  Other,
}

/** The host's own check of an internal slot, which also knows the objects of other realms and sees through no fake. */
function passes(check: () => unknown): boolean {
  try {
    check();
    return true;
  } catch {
    return false;
  }
}

export const isMarker = (value: object): boolean =>
  [Handle, Opaque, External, Exposed, ExposedClass].some((marker) => value instanceof marker);

export function hostKindOf(value: object): HostKind {
  if (Array.isArray(value)) return HostKind.Array;
  if (isPlainObject(value)) return HostKind.Record;
  if (value instanceof Pair) return HostKind.Pair;
  if (isMarker(value)) return HostKind.Other;
  if (ArrayBuffer.isView(value)) return typedArrayName(value) === undefined ? HostKind.DataView : HostKind.TypedArray;
  if (value instanceof Error) return HostKind.Error;
  switch (Object.prototype.toString.call(value)) {
    case "[object Map]":
      return passes(() => Map.prototype.has.call(value, 0)) ? HostKind.Map : HostKind.Other;
    case "[object Set]":
      return passes(() => Set.prototype.has.call(value, 0)) ? HostKind.Set : HostKind.Other;
    case "[object Date]":
      return passes(() => Date.prototype.getTime.call(value)) ? HostKind.Date : HostKind.Other;
    case "[object RegExp]":
      return HostKind.RegExp;
    case "[object ArrayBuffer]":
      return passes(() => ArrayBuffer.prototype.slice.call(value, 0, 0)) ? HostKind.ArrayBuffer : HostKind.Other;
    case "[object Error]":
      return HostKind.Error;
    default:
      return HostKind.Other;
  }
}

export const isObjectLike = (value: unknown): value is object =>
  typeof value === "function" || (typeof value === "object" && value !== null);

export const isAsyncIterable = (value: object): value is AsyncIterable<unknown> =>
  typeof (value as Partial<AsyncIterable<unknown>>)[Symbol.asyncIterator] === "function";

/** Whether it is the host's own global of that name. */
export const isHostGlobal = (value: unknown, name: unknown): boolean =>
  isObjectLike(value) && typeof name === "string" && name in globalThis && Reflect.get(globalThis, name) === value;

/** The host never makes a shorter string a slice or a rope. */
export const SHORTEST_SLICE = 13;

/** A string for the other side to keep. A slice would keep the whole of its parent alive, uncounted. */
export const ownText = (text: string): string => (text.length < SHORTEST_SLICE ? text : copyOf(text));

/** "Uint8Array" for a Buffer too. Undefined for a DataView. */
export const typedArrayName = (view: ArrayBufferView): string | undefined =>
  Reflect.get(Uint8Array.prototype, Symbol.toStringTag, view);

/** A promise, or a class's stand-in for one, such as a database's lazy query. A plain object is data. */
export const isHostPromise = (value: unknown): value is PromiseLike<unknown> =>
  value instanceof Promise ||
  (typeof value === "object" &&
    value !== null &&
    typeof (value as Partial<PromiseLike<unknown>>).then === "function" &&
    !isPlainObject(value));
