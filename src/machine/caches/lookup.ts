/** Works out what a cache may hold for an access. watching.ts says what keeps the answers right. */

import type { Value } from "../../heap/cell.ts";
import { isString } from "../../heap/strings.ts";
import { prototypeOfPrimitive } from "../../objects/js/kinds/boxed.ts";
import { Indexing } from "../../objects/js/model/behaviour.ts";
import type { Key } from "../../objects/js/model/keys.ts";
import { JsObject } from "../../objects/js/model/object.ts";
import { Attribute, type Property } from "../../objects/js/model/property.ts";
import type { Dictionary, Shape } from "../../objects/js/model/shape.ts";
import { findProperty } from "../../objects/js/model/storage.ts";
import { absenceOf, LONGEST_CACHED_CHAIN } from "../../objects/js/model/watching.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import { ALWAYS, Cache, Found, NUMBERS, STRINGS } from "./cache.ts";

export function shapeOfBase(base: Value): Shape | undefined {
  if (base instanceof JsObject) return base.shape;
  return isString(base) ? STRINGS : typeof base === "number" ? NUMBERS : undefined;
}

/** The property or absence marker at which a look-up from this prototype ends. */
function inherited(first: JsObject | null, key: Key): Property | undefined {
  for (let holder = first, hops = 0; holder !== null && hops < LONGEST_CACHED_CHAIN; hops++) {
    const { behaviour, dictionary, prototype }: Shape = holder.shape;
    if (behaviour.intercepts?.(key)) return undefined;
    const property = findProperty(dictionary as Dictionary, key);
    if (property !== undefined) return property;
    if (prototype === null) return absenceOf(holder, key);
    holder = prototype;
  }
  return undefined;
}

function propertyCache(shape: Shape, key: Key, property: Property | undefined): Cache | undefined {
  if (property === undefined) return undefined;
  property.watched = true;
  return new Cache(
    property.attributes & Attribute.Accessor ? Found.Accessor : Found.Property,
    shape,
    key,
    -1,
    property,
  );
}

function slotCache(shape: Shape, key: Key, slot: number): Cache {
  return new Cache(shape.table.attributes[slot] & Attribute.Accessor ? Found.Accessor : Found.Slot, shape, key, slot);
}

/** The key must not be an index. */
export function lookUpRead(realm: Realm, base: Value, shape: Shape, key: Key): Cache | undefined {
  if (!(base instanceof JsObject)) {
    if (shape === STRINGS && key === "length") return new Cache(Found.Length, shape, key);
    return propertyCache(shape, key, inherited(prototypeOfPrimitive(realm, base), key));
  }
  if (key === "length" && shape.indexing === Indexing.Array) return new Cache(Found.Length, shape, key);
  if (shape.behaviour.intercepts?.(key)) return undefined;
  const { dictionary } = shape;
  if (dictionary === undefined) {
    const slot = shape.slotOf(key);
    return slot >= 0 ? slotCache(shape, key, slot) : propertyCache(shape, key, inherited(shape.prototype, key));
  }
  // Other dictionaries gain keys without telling anyone.
  const isWatched = dictionary.heirs !== undefined || dictionary.builtin !== undefined;
  return propertyCache(shape, key, isWatched ? inherited(base, key) : findProperty(dictionary, key));
}

const CAN_STORE = Attribute.Writable | Attribute.Accessor;

export function lookUpStore(realm: Realm, shape: Shape, key: Key): Cache | undefined {
  if (shape.behaviour.intercepts?.(key)) return undefined;
  if (shape.dictionary !== undefined) {
    const own = findProperty(shape.dictionary, key);
    return own !== undefined && own.attributes & CAN_STORE ? propertyCache(shape, key, own) : undefined;
  }
  const slot = shape.slotOf(key);
  if (slot >= 0) return shape.table.attributes[slot] & CAN_STORE ? slotCache(shape, key, slot) : undefined;
  const property = inherited(shape.prototype, key);
  if (property === undefined || (property.attributes & CAN_STORE) === 0) return undefined;
  if (property.attributes & Attribute.Accessor) return propertyCache(shape, key, property);
  property.watched = true;
  return addition(realm, shape, key, property);
}

/** For a definition, which does not look at prototypes. */
export function lookUpDefinition(realm: Realm, shape: Shape, key: Key): Cache | undefined {
  if (shape.dictionary !== undefined || shape.behaviour.intercepts?.(key)) return undefined;
  const slot = shape.slotOf(key);
  if (slot < 0) return addition(realm, shape, key, ALWAYS);
  return shape.table.attributes[slot] === Attribute.Plain ? slotCache(shape, key, slot) : undefined;
}

export function lookUpPrivate(shape: Shape, key: Key): Cache | undefined {
  if (shape.dictionary !== undefined) return propertyCache(shape, key, shape.dictionary.properties.get(key));
  const slot = shape.slotOf(key);
  return slot < 0 ? undefined : slotCache(shape, key, slot);
}

function addition(realm: Realm, shape: Shape, key: Key, property: Property): Cache | undefined {
  const after = shape.with(realm.meter, key, Attribute.Plain);
  if (after === undefined) return undefined;
  const cache = new Cache(Found.Addition, shape, key, shape.count, property);
  cache.after = after;
  return cache;
}
