/** When an array is plain enough for a fast path. No answer depends on a cache, so step counts may follow them. */

import type { Value } from "../../../heap/cell.ts";
import { symbols } from "../../../heap/symbols.ts";
import { frozenElements, isArrayObject, isDenseArray } from "../../../objects/js/kinds/array.ts";
import { leaveQueue } from "../../../objects/js/kinds/queue.ts";
import { Indexing } from "../../../objects/js/model/behaviour.ts";
import { isObject, type JsObject } from "../../../objects/js/model/object.ts";
import { ABSENT, attributesOf } from "../../../objects/js/model/storage.ts";
import { defineAssumption, holds } from "../../../objects/js/realm/pristine.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";

const LONGEST_EXAMINED_CHAIN = 8;

const usualSpecies = defineAssumption(
  ["Array.prototype", "constructor"],
  ["Array", "@@species"],
  ["Array.prototype", "@@isConcatSpreadable"],
);

export const originalStepping = defineAssumption(["Array.prototype", "@@iterator"], ["ArrayIteratorPrototype", "next"]);

export function inheritsArrayIterator({ arrayShape }: Realm, value: Value): value is JsObject {
  if (!isObject(value)) return false;
  if (value.shape === arrayShape) return true;
  return (
    isArrayObject(value) &&
    value.shape.prototype === arrayShape.prototype &&
    attributesOf(value, symbols.iterator) === ABSENT
  );
}

/** Reading its elements runs no code, and a missing one is undefined. */
export const isPlainArray = (realm: Realm, value: Value): value is JsObject =>
  inheritsArrayIterator(realm, value) && isDenseArray(value) && !realm.runtime.indexedPrototypes;

/** What a loop over an array would get, to read at once. Undefined if the loop might run code. */
export function iteratedElements(realm: Realm, value: Value): Value[] | undefined {
  if (!inheritsArrayIterator(realm, value) || !holds(realm, originalStepping)) return undefined;
  return isDenseArray(value) && !realm.runtime.indexedPrototypes ? value.elements : frozenElements(realm, value);
}

export function inheritsNoElements(realm: Realm, array: JsObject): boolean {
  if (!realm.runtime.indexedPrototypes) return true;
  let holder = array.shape.prototype;
  for (let hops = 0; holder !== null; holder = holder.shape.prototype) {
    const { behaviour, dictionary } = holder.shape;
    if (behaviour.indexing > Indexing.Array || holder.elements.length > 0 || dictionary?.indexCount) return false;
    if (++hops > LONGEST_EXAMINED_CHAIN) return false;
  }
  return true;
}

/** Its `elements` behave as the array does, holes included. A queue is made dense for it. */
export const isSimple = (realm: Realm, value: Value): value is JsObject =>
  (isDenseArray(value) || leaveQueue(realm.meter, value)) && inheritsNoElements(realm, value as JsObject);

/** It is dense, the arrays derived from it are ordinary ones, and `concat` spreads it. */
export const isUsual = (realm: Realm, value: Value): value is JsObject =>
  isDenseArray(value) && hasUsualSpecies(realm, value);

export function hasUsualSpecies(realm: Realm, value: JsObject): boolean {
  if (value.shape !== realm.arrayShape) {
    if (value.shape.prototype !== realm.arrayShape.prototype) return false;
    if (attributesOf(value, "constructor") !== ABSENT) return false;
    if (attributesOf(value, symbols.isConcatSpreadable) !== ABSENT) return false;
  }
  return holds(realm, usualSpecies);
}
