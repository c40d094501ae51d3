/** Walks an object's own enumerable properties. Those of a record are read off its shape, for the same steps. */

import type { Value } from "../../heap/cell.ts";
import { isPrivateSymbol } from "../../heap/symbols.ts";
import { defineData, get, getOwnProperty, ownKeys } from "./access.ts";
import { type Key, keyToValue } from "./keys.ts";
import { type JsObject, NO_ELEMENTS, readSlot } from "./object.ts";
import { ordinary } from "./ordinary.ts";
import { Attribute } from "./property.ts";
import type { Realm } from "./realm.ts";
import { ABSENT, attributesOf, chargeKeys } from "./storage.ts";

/** Stands for the clock's attention, where the steps were paid for a whole list at once. */
const TOIL_PER_KEY = 4;

const isRecord = ({ shape, elements }: JsObject): boolean =>
  shape.dictionary === undefined && shape.behaviour === ordinary && elements === NO_ELEMENTS;

export function isEnumerable(realm: Realm, object: JsObject, key: Key): boolean {
  realm.meter.toil(TOIL_PER_KEY);
  if (object.shape.behaviour.intercepts?.(key)) return getOwnProperty(realm, object, key)?.enumerable === true;
  const attributes = attributesOf(object, key);
  return attributes !== ABSENT && (attributes & Attribute.Enumerable) !== 0;
}

/** What `Object.keys` lists. */
export function enumerableKeys(realm: Realm, object: JsObject): Value[] {
  const names: Value[] = [];
  if (isRecord(object)) {
    const { count, table } = object.shape;
    chargeKeys(realm.meter, count);
    for (let slot = 0; slot < count; slot++) {
      const key = table.keys[slot];
      if (typeof key === "string" && table.attributes[slot] & Attribute.Enumerable) names.push(key);
    }
    return names;
  }
  for (const key of ownKeys(realm, object)) {
    if (typeof key !== "object" && isEnumerable(realm, object, key)) names.push(keyToValue(realm.meter, key));
  }
  return names;
}

export const enum Walk {
  Names,
  NamesAndSymbols,
}

/** Gives `visit` each key and value in the standard's order. It and the getters may change the object meanwhile. */
export function forEachEnumerable(
  realm: Realm,
  object: JsObject,
  walk: Walk,
  visit: (key: Key, value: Value) => void,
  excluded?: ReadonlySet<Key>,
): void {
  const { shape } = object;
  const { count, table } = shape;
  let remaining: Key[] | undefined;
  if (isRecord(object)) {
    chargeKeys(realm.meter, count);
    for (let slot = 0; slot < count; slot++) {
      const key = table.keys[slot];
      const attributes = table.attributes[slot];
      if (typeof key === "object") {
        if (walk === Walk.Names || isPrivateSymbol(key)) continue;
        remaining ??= [];
        remaining.push(key);
      } else if (excluded?.has(key)) continue;
      else if (object.shape !== shape || attributes & Attribute.Accessor) {
        if (isEnumerable(realm, object, key)) visit(key, get(realm, object, key));
      } else if (attributes & Attribute.Enumerable) visit(key, readSlot(object, slot));
    }
  } else remaining = ownKeys(realm, object);
  if (remaining === undefined) return;
  for (const key of remaining) {
    if ((walk === Walk.Names && typeof key === "object") || excluded?.has(key)) continue;
    if (isEnumerable(realm, object, key)) visit(key, get(realm, object, key));
  }
}

// https://tc39.es/ecma262/#sec-copydataproperties
export function copyProperties(realm: Realm, target: JsObject, source: JsObject, excluded?: readonly Key[]): void {
  const skipped = excluded === undefined ? undefined : new Set(excluded);
  forEachEnumerable(
    realm,
    source,
    Walk.NamesAndSymbols,
    (key, value) => defineData(realm, target, key, value),
    skipped,
  );
}
