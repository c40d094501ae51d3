/** An object's own properties, below the standard's checks and without regard to its behaviour. */

import { UNSET } from "../../../bytecode/code.ts";
import { Bytes, type Slot, type Value } from "../../../heap/cell.ts";
import { lengthOf } from "../../../heap/host-strings.ts";
import type { Meter } from "../../../heap/meter.ts";
import { isPrivateSymbol } from "../../../heap/symbols.ts";
import type { Realm } from "../realm/realm.ts";
import { type Behaviour, Indexing } from "./behaviour.ts";
import { loadElement, makeHoles, storeElement } from "./elements.ts";
import type { Key } from "./keys.ts";
import { addSlot, emptyShape, removeSlot, renewShape, reshape, toDictionary, toSparse } from "./layout.ts";
import { ELEMENT_BYTES, type JsObject, NO_ELEMENTS, readSlot, writeSlot } from "./object.ts";
import { Attribute, PROPERTY_BYTES, type Property, STALE } from "./property.ts";
import type { Dictionary, Shape } from "./shape.ts";
import { retireHidden, retireInherited } from "./watching.ts";

/** The longest run of holes that a store may add to dense elements. */
const LONGEST_GAP = 1024;
/** With more holes, a dictionary is smaller. */
export const MAX_ROOM_PER_ELEMENT = 8;
/** The host refuses arrays that are not much longer. */
export const MAX_ELEMENTS = 2 ** 26;
/** Beyond this the host's `new Array(length)` is a slow hash table. */
export const MAX_HOLES = 2 ** 25;

/** What `attributesOf` gives for a missing property. */
export const ABSENT = -1;

export function findProperty(dictionary: Dictionary, key: Key): Property | undefined {
  return dictionary.properties.get(key) ?? dictionary.builtin?.make(dictionary, key);
}

/** The value or Accessor, or UNSET. */
export function ownContent(object: JsObject, key: Key): Slot {
  const { shape } = object;
  if (typeof key === "number" && object.elements !== NO_ELEMENTS) {
    return key in object.elements ? loadElement(object.elements, key) : UNSET;
  }
  if (shape.dictionary !== undefined) {
    const property = findProperty(shape.dictionary, key);
    return property === undefined ? UNSET : property.value;
  }
  const slot = shape.slotOf(key);
  return slot < 0 ? UNSET : readSlot(object, slot);
}

export function attributesOf(object: JsObject, key: Key): Attribute | typeof ABSENT {
  const { shape } = object;
  if (typeof key === "number" && object.elements !== NO_ELEMENTS) {
    return key in object.elements ? Attribute.Plain : ABSENT;
  }
  if (shape.dictionary !== undefined) return findProperty(shape.dictionary, key)?.attributes ?? ABSENT;
  const slot = shape.slotOf(key);
  return slot < 0 ? ABSENT : shape.table.attributes[slot];
}

/** Changes the value of a data property that exists. */
export function writeOwn(object: JsObject, key: Key, value: Value): void {
  const { shape } = object;
  if (typeof key === "number" && object.elements !== NO_ELEMENTS) storeElement(object.elements, key, value);
  else if (shape.dictionary === undefined) writeSlot(object, shape.slotOf(key), value);
  else (findProperty(shape.dictionary, key) as Property).value = value;
}

/** Adds a property that does not exist. It leaves a sparse array's length alone. */
export function addOwn(realm: Realm, object: JsObject, key: Key, content: Value, attributes: Attribute): void {
  if (typeof key === "number") addIndexed(realm, object, key, content, attributes);
  else addNamed(realm.meter, object, key, content, attributes);
}

export function addNamed(
  meter: Meter,
  object: JsObject,
  key: Key,
  content: Value,
  attributes: Attribute,
  isComputed = false,
): void {
  const { shape } = object;
  const next = shape.dictionary === undefined ? shape.with(meter, key, attributes, isComputed) : undefined;
  if (next !== undefined) {
    addSlot(meter, object, next, content);
    return;
  }
  const dictionary = toDictionary(meter, object);
  if (dictionary.heirs !== undefined || dictionary.builtin !== undefined) retireHidden(object, key);
  if (dictionary.builtin !== undefined) dictionary.builtin.addedCount++;
  dictionary.put(key, content, attributes);
  meter.allocate(PROPERTY_BYTES + (typeof key === "string" ? lengthOf(key) : 0));
}

/** Whether a table by numbers is mostly holes. It is examined whenever it would grow past a power of two. */
function isThinningOut({ shape, elements }: JsObject, index: number): boolean {
  const { length } = elements;
  if (shape.indexing === Indexing.Array || length < LONGEST_GAP) return false;
  return (
    Math.clz32(index) !== Math.clz32(length - 1) && elements.filter(() => true).length * MAX_ROOM_PER_ELEMENT < length
  );
}

/** Stores plain data among the elements of an object that is not sparse. False if the index is too far off. */
export function putElement(meter: Meter, object: JsObject, index: number, value: Value): boolean {
  const { length } = object.elements;
  if (index - length > LONGEST_GAP || index >= MAX_ELEMENTS) return false;
  if (index >= length && isThinningOut(object, index)) return false;
  if (object.elements === NO_ELEMENTS) {
    meter.allocate(Bytes.Array);
    object.elements = makeHoles(0);
  }
  if (index >= length) meter.allocate((index + 1 - length) * ELEMENT_BYTES);
  // Growing by `length` first keeps the host from turning to a hash table.
  if (index > length) object.elements.length = index;
  storeElement(object.elements, index, value);
  return true;
}

function addIndexed(realm: Realm, object: JsObject, index: number, content: Value, attributes: Attribute): void {
  const { meter } = realm;
  if (object.shape.dictionary?.heirs !== undefined) realm.runtime.indexedPrototypes = true;
  const staysDense = attributes === Attribute.Plain && object.shape.dictionary?.sparse !== true;
  if (staysDense && putElement(meter, object, index, content)) return;
  const dictionary = toSparse(meter, object);
  addNamed(meter, object, index, content, attributes);
  dictionary.indexCount++;
}

/** Makes a sparse array dense again, if it holds only plain data. */
export function densify(meter: Meter, array: JsObject): void {
  const { dictionary, prototype, extensible } = array.shape;
  if (dictionary === undefined || dictionary.builtin !== undefined || !extensible || array.s1 !== true) return;
  const { indexCount, properties } = dictionary;
  const length = array.s0 as number;
  if (length > MAX_HOLES) return;
  meter.charge(indexCount);
  for (const [key, { attributes }] of properties.entries())
    if (typeof key === "number" && attributes !== Attribute.Plain) return;
  meter.reserve(length * ELEMENT_BYTES);
  array.elements = makeHoles(length);
  for (const [key, { value }] of [...properties.entries()]) {
    if (typeof key !== "number") continue;
    storeElement(array.elements, key, value as Value);
    properties.delete(key);
  }
  dictionary.sparse = false;
  dictionary.indexCount = 0;
  array.s0 = array.s1 = undefined;
  renewShape(array, prototype, true);
}

/** Changes a property that exists, attributes and all. */
export function redefineOwn(meter: Meter, object: JsObject, key: Key, content: Value, attributes: Attribute): void {
  if (attributes === attributesOf(object, key) && (attributes & Attribute.Accessor) === 0) {
    writeOwn(object, key, content);
    return;
  }
  const { shape } = object;
  if (typeof key !== "number" && shape.dictionary === undefined) {
    if (reshape(meter, object, shape.prototype, (other, old) => (other === key ? attributes : old))) {
      writeOwn(object, key, content);
      return;
    }
  }
  const dictionary = typeof key === "number" ? toSparse(meter, object) : toDictionary(meter, object);
  (dictionary.properties.get(key) as Property).value = STALE;
  dictionary.put(key, content, attributes);
}

/** Removes a property that exists. */
export function removeOwn(meter: Meter, object: JsObject, key: Key): void {
  const { shape } = object;
  if (typeof key === "number" && object.elements !== NO_ELEMENTS) {
    delete object.elements[key];
  } else if (shape.dictionary !== undefined || !removeSlot(meter, object, shape.slotOf(key))) {
    const dictionary = toDictionary(meter, object);
    (dictionary.properties.get(key) as Property).value = STALE;
    dictionary.properties.delete(key);
    dictionary.removals++;
    dictionary.builtin?.noteRemoved(key);
    if (typeof key === "number") dictionary.indexCount--;
  }
}

/** The keys that are not in `elements`, private symbols included, in the order of their making. */
export function storedKeys({ shape }: JsObject): Key[] {
  const { dictionary } = shape;
  if (dictionary === undefined) return shape.table.keys.slice(shape.firstSlot, shape.count);
  return dictionary.builtin?.keys(dictionary) ?? Array.from(dictionary.properties.entries().keys());
}

/** The cost of listing keys. A path that reads them off a shape pays the same, as shapes must not decide steps. */
export function chargeKeys(meter: Meter, count: number): void {
  meter.reserve(count * Bytes.Word);
  meter.charge(count);
}

/** https://tc39.es/ecma262/#sec-ordinaryownpropertykeys. The elements of a Typed object are left out. */
export function orderedKeys(meter: Meter, object: JsObject): Key[] {
  const elements = object.shape.indexing === Indexing.Typed ? NO_ELEMENTS : object.elements;
  const stored = storedKeys(object);
  chargeKeys(meter, elements.length + stored.length);
  if (elements.length === 0 && stored.every((key) => typeof key === "string")) return stored;
  const keys: Key[] = [];
  // The host passes over holes far more quickly than a loop could test for them.
  elements.forEach((_, index) => {
    keys.push(index);
  });
  const indices = stored.filter((key) => typeof key === "number");
  meter.charge(indices.length * 4);
  const isSorted = indices.every((index, i) => i === 0 || indices[i - 1] < index);
  for (const index of isSorted ? indices : new Uint32Array(indices).sort()) keys.push(index);
  for (const key of stored) if (typeof key === "string") keys.push(key);
  for (const key of stored) if (typeof key === "object" && !isPrivateSymbol(key)) keys.push(key);
  return keys;
}

/** The shape of a new object that inherits from `prototype`. */
export function usePrototype(realm: Realm, prototype: JsObject | null, behaviour: Behaviour): Shape {
  const dictionary = prototype?.shape.dictionary;
  const shape =
    dictionary?.ordinaryHeir?.behaviour === behaviour ? dictionary.ordinaryHeir : dictionary?.heirs?.get(behaviour);
  if (shape !== undefined) return shape;
  if (prototype !== null && prototype.shape.dictionary?.builtin === undefined) {
    // Dense elements can grow without passing `addIndexed`, so any array counts.
    const { elements, shape } = prototype;
    const isIndexed = elements !== NO_ELEMENTS || shape.behaviour.indexing !== Indexing.Ordinary;
    if (isIndexed) realm.runtime.indexedPrototypes = true;
  }
  if (prototype?.shape.dictionary?.indexCount || prototype?.elements.length) realm.runtime.indexedPrototypes = true;
  return emptyShape(realm.meter, prototype, behaviour);
}

export function changePrototype(realm: Realm, object: JsObject, prototype: JsObject | null): void {
  const { meter } = realm;
  usePrototype(realm, prototype, object.shape.behaviour);
  if (object.shape.dictionary === undefined && reshape(meter, object, prototype, (_, kept) => kept)) return;
  const { heirs, builtin } = toDictionary(meter, object);
  const work = heirs === undefined && builtin === undefined ? 0 : retireInherited(object);
  renewShape(object, prototype, object.shape.extensible);
  meter.chargeTimeOnly(work);
}

export function closeObject(meter: Meter, object: JsObject): void {
  if (!object.shape.extensible) return;
  if (object.elements !== NO_ELEMENTS) toSparse(meter, object);
  if (object.shape.dictionary === undefined) object.shape = object.shape.closed();
  else renewShape(object, object.shape.prototype, false);
}
