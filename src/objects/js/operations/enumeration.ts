/** Walks an object's own enumerable properties. Those of a record are read off its shape, for the same steps. */

import { UNSET } from "../../../bytecode/code.ts";
import { Bytes, type Slot, type Value } from "../../../heap/cell.ts";
import { isPrivateSymbol } from "../../../heap/symbols.ts";
import { ordinary } from "../kinds/ordinary.ts";
import { Indexing } from "../model/behaviour.ts";
import { loadElement } from "../model/elements.ts";
import { type Key, keyToValue } from "../model/keys.ts";
import { INLINE_SLOTS, type JsObject, NO_ELEMENTS, readSlot } from "../model/object.ts";
import { Attribute } from "../model/property.ts";
import type { Dictionary } from "../model/shape.ts";
import { ABSENT, attributesOf, chargeKeys } from "../model/storage.ts";
import { RECALLED, Step } from "../realm/journal.ts";
import type { Realm } from "../realm/realm.ts";
import { defineData, get, getOwnProperty, ownKeys } from "./access.ts";

/** The steps for a list of keys are paid at once, so each key must still bring the next look at the clock nearer. */
const TIME_PER_KEY = 4;

const isRecord = ({ shape, elements }: JsObject): boolean =>
  shape.dictionary === undefined && shape.behaviour === ordinary && elements === NO_ELEMENTS;

/** Its slots are all that it has, and reading them in order is enumerating it. */
export const isPlainRecord = (object: JsObject): boolean => object.shape.isPlain && isRecord(object);

/** The properties of an ordinary dictionary without indices. They are in the standard's order, but for symbols. */
function namedProperties({ shape, elements }: JsObject): Dictionary["properties"] | undefined {
  const { dictionary, behaviour } = shape;
  if (dictionary === undefined || behaviour !== ordinary || elements !== NO_ELEMENTS) return undefined;
  return dictionary.builtin === undefined && dictionary.indexCount === 0 ? dictionary.properties : undefined;
}

export function isEnumerable(realm: Realm, object: JsObject, key: Key): boolean {
  realm.meter.chargeTimeOnly(TIME_PER_KEY);
  if (object.shape.behaviour.intercepts?.(key)) return getOwnProperty(realm, object, key)?.enumerable === true;
  const attributes = attributesOf(object, key);
  return realm.runtime.journal.note(attributes !== ABSENT && (attributes & Attribute.Enumerable) !== 0);
}

/** The keys of the enumerable own properties, without symbols, in a new list. */
export function enumerableNames(realm: Realm, object: JsObject): Key[] {
  if (isRecord(object)) {
    const { count, table, isPlain } = object.shape;
    chargeKeys(realm.meter, count);
    const keys = table.keys.slice(0, count);
    if (isPlain) return keys;
    return keys.filter((key, slot) => typeof key === "string" && table.attributes[slot] & Attribute.Enumerable);
  }
  const properties = namedProperties(object);
  if (properties === undefined) {
    const isDense = object.shape.indexing <= Indexing.Array;
    return ownKeys(realm, object).filter(
      (key) => typeof key !== "object" && ((isDense && typeof key === "number") || isEnumerable(realm, object, key)),
    );
  }
  chargeKeys(realm.meter, properties.size);
  const names: Key[] = [];
  for (const [key, { attributes }] of properties.entries()) {
    if (typeof key === "string" && attributes & Attribute.Enumerable) names.push(key);
  }
  return names;
}

/** What `Object.keys` lists. */
export function enumerableKeys(realm: Realm, object: JsObject): Value[] {
  const names: Value[] = enumerableNames(realm, object);
  // Those of a shape are short strings already.
  if (!isRecord(object)) for (let i = 0; i < names.length; i++) names[i] = keyToValue(realm.meter, names[i] as Key);
  return names;
}

export const enum Walk {
  Names,
  NamesAndSymbols,
}

/** It is a record, and reading its properties runs no guest code. */
function isDataRecord(object: JsObject): boolean {
  if (!isRecord(object)) return false;
  const { isPlain, count, table } = object.shape;
  if (!isPlain) for (let slot = 0; slot < count; slot++) if (table.attributes[slot] & Attribute.Accessor) return false;
  return true;
}

/** Gives `visit` each key and value in the standard's order. It and the getters may change the object meanwhile. */
export function walkEnumerable(
  realm: Realm,
  object: JsObject,
  walk: Walk,
  visit: (key: Key, value: Value) => void,
  excluded?: ReadonlySet<Key>,
  keys = ownKeys(realm, object),
): void {
  const { journal } = realm.runtime;
  for (const key of keys) {
    if ((walk === Walk.Names && typeof key === "object") || excluded?.has(key)) continue;
    const at = journal.open(Step.Method);
    const value = at === RECALLED ? journal.recall<Slot>() : journal.close(at, valueIfEnumerable(realm, object, key));
    if (value !== UNSET) visit(key, value);
  }
}

function valueIfEnumerable(realm: Realm, object: JsObject, key: Key): Slot {
  const value = realm.runtime.journal.isReplaying ? undefined : plainValue(object, key);
  if (value === undefined) return isEnumerable(realm, object, key) ? get(realm, object, key) : UNSET;
  realm.meter.chargeTimeOnly(TIME_PER_KEY);
  return value;
}

/** Of an element, or of a hash table's plain property. Otherwise undefined. */
function plainValue(object: JsObject, key: Key): Slot {
  if (typeof key === "number" && object.shape.indexing <= Indexing.Array) return loadElement(object.elements, key);
  const property = namedProperties(object)?.get(key);
  return property?.attributes === Attribute.Plain ? property.value : undefined;
}

/** The same, but a record leaves nothing in the journal. So the native must run no other guest code, or forgo replays. */
export function forEachEnumerable(
  realm: Realm,
  object: JsObject,
  walk: Walk,
  visit: (key: Key, value: Value) => void,
  excluded?: ReadonlySet<Key>,
): void {
  if (!isDataRecord(object) || realm.runtime.journal.isReplaying) {
    walkEnumerable(realm, object, walk, visit, excluded);
    return;
  }
  const { shape } = object;
  const { count, table } = shape;
  let symbols: Key[] | undefined;
  chargeKeys(realm.meter, count);
  for (let slot = 0; slot < count; slot++) {
    const key = table.keys[slot];
    if (typeof key === "object") {
      if (walk === Walk.Names || isPrivateSymbol(key)) continue;
      symbols ??= [];
      symbols.push(key);
    } else if (excluded?.has(key)) continue;
    else if (object.shape !== shape) {
      if (isEnumerable(realm, object, key)) visit(key, get(realm, object, key));
    } else if (table.attributes[slot] & Attribute.Enumerable) visit(key, readSlot(object, slot));
  }
  if (symbols !== undefined) walkEnumerable(realm, object, walk, visit, excluded, symbols);
}

/** Comparing a key with so few is quicker than hashing it. */
const MAX_COMPARED = 8;

/** Gives an empty object the shape and the values of a plain record. False if either is not fit for that. */
export function cloneInto(realm: Realm, target: JsObject, source: JsObject): boolean {
  const { prototype, extensible } = source.shape;
  if (target.shape !== realm.objectShape || prototype !== realm.objectPrototype || !extensible) return false;
  target.shape = source.shape;
  target.s0 = source.s0;
  target.s1 = source.s1;
  target.s2 = source.s2;
  target.s3 = source.s3;
  if (source.shape.count <= INLINE_SLOTS) return true;
  target.rest = source.rest.slice();
  realm.meter.allocate(Bytes.Array + target.rest.length * Bytes.Word);
  return true;
}

/** https://tc39.es/ecma262/#sec-copydataproperties. The target is a literal in the making. */
export function copyProperties(realm: Realm, target: JsObject, source: JsObject, excluded?: readonly Key[]): void {
  const isPlain = isPlainRecord(source) && !realm.runtime.journal.isReplaying;
  if (!isPlain || (excluded !== undefined && excluded.length > MAX_COMPARED)) {
    const define = (key: Key, value: Value): void => defineData(realm, target, key, value);
    forEachEnumerable(realm, source, Walk.NamesAndSymbols, define, excluded && new Set(excluded));
    return;
  }
  const { count, table } = source.shape;
  chargeKeys(realm.meter, count);
  if (excluded === undefined && cloneInto(realm, target, source)) return;
  for (let slot = 0; slot < count; slot++) {
    const key = table.keys[slot];
    if (excluded === undefined || !excluded.includes(key)) defineData(realm, target, key, readSlot(source, slot));
  }
}
