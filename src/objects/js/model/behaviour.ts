import type { Value } from "../../../heap/cell.ts";
import type { Realm } from "../realm/realm.ts";
import type { Key } from "./keys.ts";
import type { JsObject } from "./object.ts";
import type { Descriptor } from "./property.ts";

/**
 * Who asks for an internal method. For bytecode, guest code that ends the method runs by `runtime.invoke`, so that it
 * can be paused; its result is then the instruction's, and for strict code it must itself throw instead of giving false.
 */
export const enum Via {
  Native,
  SloppyCode,
  StrictCode,
  /** Like sloppy code, but the outcome of a store is wanted: a setter gives true, whatever it returns. */
  Reflect,
}

/** What caches and fast paths may assume about an object's indexed properties. */
export const enum Indexing {
  /** They are in `elements` or, if the shape is sparse, in the dictionary. */
  Ordinary,
  /** The same, and `length` is that of `elements` unless the shape is sparse. */
  Array,
  /**
   * `elements` is a host typed array of numbers that holds all of them: a number key reads it, and writes a number to
   * it, directly. Keep it current when the buffer is detached or resized. It is neither counted nor stored.
   */
  Typed,
  /** Only the behaviour knows. */
  Exotic,
}

/** https://tc39.es/ecma262/#sec-object-internal-methods-and-internal-slots. Private symbols never get here. */
export interface Behaviour {
  /** Stored in snapshots. */
  readonly name: string;
  /** The payload is an Executable, and `s0` holds the function's state. */
  readonly callable: boolean;
  readonly indexing: Indexing;
  /** Set if, for some keys, the object's own storage is not the whole truth. Caches leave those keys alone. */
  readonly intercepts: ((key: Key) => boolean) | undefined;
  getPrototypeOf(realm: Realm, object: JsObject): JsObject | null;
  setPrototypeOf(realm: Realm, object: JsObject, prototype: JsObject | null): boolean;
  isExtensible(realm: Realm, object: JsObject): boolean;
  preventExtensions(realm: Realm, object: JsObject): boolean;
  getOwnProperty(realm: Realm, object: JsObject, key: Key): Descriptor | undefined;
  defineOwnProperty(realm: Realm, object: JsObject, key: Key, descriptor: Descriptor): boolean;
  hasProperty(realm: Realm, object: JsObject, key: Key, via: Via): boolean;
  get(realm: Realm, object: JsObject, key: Key, receiver: Value, via: Via): Value;
  set(realm: Realm, object: JsObject, key: Key, value: Value, receiver: Value, via: Via): boolean;
  delete(realm: Realm, object: JsObject, key: Key, via: Via): boolean;
  ownKeys(realm: Realm, object: JsObject): Key[];
  /** Rebuilds `elements` of a Typed object that came from a snapshot. */
  readonly restored: ((object: JsObject) => void) | undefined;
}

export const behaviours = new Map<string, Behaviour>();
