/**
 * Moves values between arrays, Maps and Sets without the iteration protocol, where no script could tell. A run cannot
 * pause in that, so a long collection is left to the loop in guest code. Only the objects' state decides which way is
 * taken, so the steps may differ between the two.
 */

import { UNSET } from "../../../bytecode/code.ts";
import type { Value } from "../../../heap/cell.ts";
import { symbols } from "../../../heap/symbols.ts";
import { isDenseArray } from "../../../objects/js/kinds/array.ts";
import { Yields } from "../../../objects/js/kinds/builtin-iterator.ts";
import { loadElement } from "../../../objects/js/model/elements.ts";
import type { Key } from "../../../objects/js/model/keys.ts";
import { isObject, type JsObject } from "../../../objects/js/model/object.ts";
import { quickGet } from "../../../objects/js/operations/records.ts";
import { defineAssumption, holds } from "../../../objects/js/realm/pristine.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { iteratedElements } from "../array/plainness.ts";
import { isContentKey } from "./content-keys.ts";
import { TableIterator } from "./iterator.ts";
import { Table, tableOf } from "./table.ts";

export const MAX_AT_ONCE = 8192;
const STEPS_PER_ENTRY = 2;

const originalMapStepping = defineAssumption(["MapIteratorPrototype", "next"]);
const originalSetStepping = defineAssumption(["SetIteratorPrototype", "next"]);

const finds = (realm: Realm, object: JsObject, key: Key, intrinsic: string): boolean =>
  quickGet(object, key) === realm.intrinsic(intrinsic);

/** All that a loop over a Map, a Set or one of their iterators would get. Undefined if only the protocol can tell. */
export function drainCollection(realm: Realm, source: Value): Value[] | undefined {
  if (!isObject(source)) return undefined;
  const { payload } = source;
  let iterator: TableIterator;
  if (payload instanceof Table) {
    const { isMap } = payload;
    if (!finds(realm, source, symbols.iterator, isMap ? "Map.prototype.entries" : "Set.prototype.values"))
      return undefined;
    if (!holds(realm, isMap ? originalMapStepping : originalSetStepping)) return undefined;
    iterator = new TableIterator(payload, isMap, isMap ? Yields.Entries : Yields.Values);
  } else if (payload instanceof TableIterator) {
    if (!finds(realm, source, symbols.iterator, "Iterator.prototype.@@iterator")) return undefined;
    if (!finds(realm, source, "next", payload.nextName)) return undefined;
    iterator = payload;
  } else return undefined;
  if ((iterator.table?.size ?? 0) > MAX_AT_ONCE) return undefined;
  const values: Value[] = [];
  for (let value = iterator.step(realm); value !== UNSET; value = iterator.step(realm)) values.push(value);
  realm.meter.charge(values.length);
  return values;
}

/** Fills a new Map or Set from an array, a Map or a Set, as its own `set` or `add` would. False if it cannot. */
export function fillCollection(realm: Realm, collection: JsObject, source: Value): boolean {
  const table = collection.payload;
  if (!(table instanceof Table) || realm.runtime.indexedPrototypes) return false;
  const { isMap } = table;
  if (!finds(realm, collection, isMap ? "set" : "add", isMap ? "Map.prototype.set" : "Set.prototype.add")) return false;
  const elements = iteratedElements(realm, source) ?? (tableOf(source) && drainCollection(realm, source));
  if (elements === undefined || elements.length > MAX_AT_ONCE) return false;
  const keyOf = (element: Value): Value => (isMap ? loadElement((element as JsObject).elements, 0) : element);
  for (let i = 0; i < elements.length; i++) {
    const element = loadElement(elements, i);
    // Hashing long keys is work of any length.
    if ((isMap && !isDenseArray(element)) || isContentKey(keyOf(element))) return false;
  }
  realm.meter.charge(STEPS_PER_ENTRY * elements.length);
  for (let i = 0; i < elements.length; i++) {
    const element = loadElement(elements, i);
    table.set(realm, keyOf(element), isMap ? loadElement((element as JsObject).elements, 1) : undefined);
  }
  return true;
}
