/**
 * Short cuts for access by a computed key, where the objects' own storage decides it and no accessor is met. None
 * throws, runs guest code or charges steps, just as the general path would not. Each says when that path must take over.
 */

import { UNSET } from "../../../bytecode/code.ts";
import type { Slot, Value } from "../../../heap/cell.ts";
import { Indexing } from "../model/behaviour.ts";
import { isIndex, type Key } from "../model/keys.ts";
import { addSlot } from "../model/layout.ts";
import { type JsObject, NO_ELEMENTS, readSlot, writeSlot } from "../model/object.ts";
import { Attribute, Property } from "../model/property.ts";
import type { Dictionary, Shape } from "../model/shape.ts";
import { addNamed, findProperty, putElement } from "../model/storage.ts";
import type { Realm } from "../realm/realm.ts";

/** A longer prototype chain is left to the general path, which looks at the clock. */
const LONGEST_CHAIN = 16;
/** Stand for a key that is nowhere on a chain, and for one about which only the general path knows. */
const MISSING = new Property(undefined, Attribute.None);
const UNKNOWN = new Property(UNSET, Attribute.Accessor);

/** Whether the key would be in the object's slots or dictionary. */
function isStored({ shape, elements }: JsObject, key: Key): boolean {
  if (typeof key === "number" && elements !== NO_ELEMENTS) return false;
  const { intercepts } = shape.behaviour;
  return intercepts === undefined || !intercepts(key);
}

function inherited(shape: Shape, key: Key): Property {
  for (let holder = shape.prototype, hops = 0; holder !== null; holder = holder.shape.prototype) {
    if (++hops > LONGEST_CHAIN || !isStored(holder, key)) return UNKNOWN;
    const property = findProperty(holder.shape.dictionary as Dictionary, key);
    if (property !== undefined) return property;
  }
  return MISSING;
}

/** Whether no prototype has a say in a store of this key. */
function inheritsNoRefusal({ objectPrototype }: Realm, shape: Shape, key: Key): boolean {
  for (let holder = shape.prototype, hops = 0; holder !== null; holder = holder.shape.prototype) {
    const dictionary = holder.shape.dictionary as Dictionary;
    if (holder === objectPrototype && !dictionary.mayRefuse) return key !== "__proto__";
    if (++hops > LONGEST_CHAIN || !isStored(holder, key)) return false;
    const property = dictionary.mayRefuse || dictionary.builtin ? findProperty(dictionary, key) : undefined;
    if (property !== undefined) return (property.attributes & Attribute.Writable) !== 0;
  }
  return true;
}

/** UNSET for the general path. */
export function quickGet(object: JsObject, key: Key): Slot {
  if (!isStored(object, key)) return UNSET;
  const { shape } = object;
  let property: Property | undefined;
  if (shape.dictionary === undefined) {
    const slot = shape.slotOf(key);
    if (slot >= 0) return shape.table.attributes[slot] & Attribute.Accessor ? UNSET : readSlot(object, slot);
  } else property = findProperty(shape.dictionary, key);
  property ??= inherited(shape, key);
  return property.attributes & Attribute.Accessor ? UNSET : property.value;
}

/** Undefined for the general path. */
export function quickHas(object: JsObject, key: Key): boolean | undefined {
  if (!isStored(object, key)) return undefined;
  const { shape } = object;
  if (shape.dictionary === undefined ? shape.slotOf(key) >= 0 : findProperty(shape.dictionary, key) !== undefined)
    return true;
  const property = inherited(shape, key);
  return property === UNKNOWN ? undefined : property !== MISSING;
}

/** False for the general path. */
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
    const property = findProperty(shape.dictionary, key);
    if (property !== undefined) {
      if ((property.attributes & Attribute.Writable) === 0) return false;
      property.value = value;
      return true;
    }
  }
  if (typeof key === "number" || !shape.extensible || !inheritsNoRefusal(realm, shape, key)) return false;
  // An instance or a function that gets its members from a list is no hash table.
  addNamed(realm.meter, object, key, value, Attribute.Plain, shape.prototype === realm.objectPrototype);
  return true;
}
