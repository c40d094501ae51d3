/**
 * Short cuts for ordinary objects that inherit from `Object.prototype` or from nothing: records and hash tables. None
 * throws, runs guest code or charges steps, just as the general path would not. Each says when that path must take over.
 */

import { UNSET } from "../../../bytecode/code.ts";
import type { Slot, Value } from "../../../heap/cell.ts";
import { ordinary } from "../kinds/ordinary.ts";
import { Indexing } from "../model/behaviour.ts";
import { isIndex, type Key } from "../model/keys.ts";
import { addSlot } from "../model/layout.ts";
import { type JsObject, NO_ELEMENTS, readSlot, writeSlot } from "../model/object.ts";
import { Attribute } from "../model/property.ts";
import type { Dictionary, Shape } from "../model/shape.ts";
import { addNamed, findProperty, putElement } from "../model/storage.ts";
import type { Realm } from "../realm/realm.ts";

/** Whether the key would be in the object's slots or dictionary. */
function isStored({ shape, elements }: JsObject, key: Key): boolean {
  if (shape.dictionary?.builtin !== undefined) return false;
  if (typeof key === "number") return elements === NO_ELEMENTS && shape.behaviour.intercepts?.(key) !== true;
  return shape.behaviour === ordinary;
}

function inheritsNothing({ objectPrototype }: Realm, { prototype }: Shape, key: Key): boolean {
  if (prototype === null) return true;
  if (prototype !== objectPrototype || prototype.elements !== NO_ELEMENTS) return false;
  return findProperty(prototype.shape.dictionary as Dictionary, key) === undefined;
}

function inheritsNoRefusal({ objectPrototype }: Realm, { prototype }: Shape, key: Key): boolean {
  if (prototype === null) return true;
  return prototype === objectPrototype && !(prototype.shape.dictionary as Dictionary).mayRefuse && key !== "__proto__";
}

/** UNSET for the general path. */
export function quickGet(realm: Realm, object: JsObject, key: Key): Slot {
  if (!isStored(object, key)) return UNSET;
  const { shape } = object;
  if (shape.dictionary === undefined) {
    const slot = shape.slotOf(key);
    if (slot >= 0) return shape.table.attributes[slot] & Attribute.Accessor ? UNSET : readSlot(object, slot);
  } else {
    const property = shape.dictionary.properties.get(key);
    if (property !== undefined) return property.attributes & Attribute.Accessor ? UNSET : property.value;
  }
  return inheritsNothing(realm, shape, key) ? undefined : UNSET;
}

/** Undefined for the general path. */
export function quickHas(realm: Realm, object: JsObject, key: Key): boolean | undefined {
  if (!isStored(object, key)) return undefined;
  const { shape } = object;
  if (shape.dictionary === undefined ? shape.slotOf(key) >= 0 : shape.dictionary.properties.get(key) !== undefined)
    return true;
  return inheritsNothing(realm, shape, key) ? false : undefined;
}

/** For an object with any prototype. False for the general path. */
export function quickSetElement(realm: Realm, object: JsObject, index: number, value: Value): boolean {
  const { indexing, dictionary } = object.shape;
  if (indexing > Indexing.Array || realm.runtime.indexedPrototypes || dictionary?.heirs !== undefined) return false;
  return isIndex(index) && putElement(realm.meter, object, index, value);
}

/** False for the general path. */
export function quickSet(realm: Realm, object: JsObject, key: Key, value: Value): boolean {
  if (!isStored(object, key)) return false;
  const { shape } = object;
  if (shape.dictionary === undefined) {
    const expected = shape.expected(key, Attribute.Plain);
    if (expected !== undefined && inheritsNoRefusal(realm, shape, key)) {
      addSlot(realm.meter, object, expected, value);
      return true;
    }
    const slot = shape.slotOf(key);
    if (slot >= 0) {
      if ((shape.table.attributes[slot] & Attribute.Writable) === 0) return false;
      writeSlot(object, slot, value);
      return true;
    }
  } else {
    const property = shape.dictionary.properties.get(key);
    if (property !== undefined) {
      if ((property.attributes & Attribute.Writable) === 0) return false;
      property.value = value;
      return true;
    }
  }
  if (typeof key === "number" || !shape.extensible || !inheritsNoRefusal(realm, shape, key)) return false;
  addNamed(realm.meter, object, key, value, Attribute.Plain, true);
  return true;
}
