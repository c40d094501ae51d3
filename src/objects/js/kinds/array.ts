/** https://tc39.es/ecma262/#sec-array-exotic-objects */

import { Bytes, type Slot, type Value } from "../../../heap/cell.ts";
import { messages } from "../errors/messages/core.ts";
import { Indexing } from "../model/behaviour.ts";
import { makeHoles } from "../model/elements.ts";
import type { Key } from "../model/keys.ts";
import { toSparse } from "../model/layout.ts";
import { ELEMENT_BYTES, JsObject, OBJECT_BYTES } from "../model/object.ts";
import { Attribute, type Descriptor, type Property } from "../model/property.ts";
import {
  attributesOf,
  densify,
  MAX_HOLES,
  MAX_ROOM_PER_ELEMENT,
  orderedKeys,
  removeOwn,
  storedKeys,
} from "../model/storage.ts";
import { toNumber } from "../operations/conversions.ts";
import type { Realm } from "../realm/realm.ts";
import { defineBehaviour, isCompatible, ordinaryDefineOwnProperty, ordinaryGetOwnProperty } from "./ordinary.ts";
import { Queue } from "./queue.ts";

export const ARRAY_BYTES = OBJECT_BYTES + Bytes.Array;

/** True for an array itself, and not for a proxy of one. */
export const isArrayObject = (value: Slot): value is JsObject =>
  value instanceof JsObject && (value.shape.behaviour === arrayBehaviour || value.payload instanceof Queue);

/**
 * An extensible array whose `elements` are all of its indexed properties, with a writable length. It may have holes:
 * they read as undefined, and may be filled, unless `runtime.indexedPrototypes`.
 */
export const isDenseArray = (value: Slot): value is JsObject =>
  value instanceof JsObject && value.shape.indexing === Indexing.Array;

export function arrayLength(array: JsObject): number {
  if (array.shape.indexing === Indexing.Array) return array.elements.length;
  return array.payload instanceof Queue ? array.payload.length : (array.s0 as number);
}

/**
 * The elements of a frozen array without holes or accessors, to read at once. They are kept in a dictionary, so this is a
 * copy, which the next census drops.
 */
export function frozenElements({ meter }: Realm, value: Slot): Value[] | undefined {
  if (!(value instanceof JsObject) || value.s1 !== false || value.shape.behaviour !== arrayBehaviour) return undefined;
  const { dictionary, extensible } = value.shape;
  if (extensible || dictionary === undefined || dictionary.indexCount !== value.s0) return undefined;
  if (dictionary.frozen !== undefined) return dictionary.frozen;
  meter.chargeTimeOnly(dictionary.indexCount);
  const elements: Value[] = [];
  while (elements.length < dictionary.indexCount) {
    const { value: element, attributes } = dictionary.properties.get(elements.length) as Property;
    if (attributes !== Attribute.Enumerable) return undefined;
    elements.push(element as Value);
  }
  meter.allocate(Bytes.Array + elements.length * ELEMENT_BYTES);
  dictionary.frozen = elements;
  return elements;
}

/** An array that takes over `elements`. If a script chose their number, `meter.reserve` them before making them. */
export function makeArray(realm: Realm, elements: Value[]): JsObject {
  realm.meter.allocate(ARRAY_BYTES + elements.length * ELEMENT_BYTES);
  return new JsObject(realm.arrayShape, elements);
}

// https://tc39.es/ecma262/#sec-arraycreate
export function makeArrayOfLength(realm: Realm, length: number): JsObject {
  if (length >>> 0 !== length) throw realm.rangeError(messages.invalidArrayLength());
  const array = makeArray(realm, makeHoles(0));
  if (length > 0) resizeArray(realm, array, length);
  return array;
}

const lengthDescriptor = (array: JsObject): Descriptor => ({
  value: arrayLength(array),
  writable: array.shape.indexing === Indexing.Array || array.s1 === true,
  enumerable: false,
  configurable: false,
});

/** Popping so many is quicker than setting the length of a host array. */
const MAX_POPPED = 8;

/** Cuts a dense array down to a length. False if the value is no such length. */
export function shortenArray({ elements }: JsObject, length: Value): boolean {
  if (typeof length !== "number" || length >>> 0 !== length || length > elements.length) return false;
  if (elements.length - length > MAX_POPPED) elements.length = length;
  else while (elements.length > length) elements.pop();
  return true;
}

/** Sets a writable length. False if an element that cannot be deleted kept it longer. */
export function resizeArray(realm: Realm, array: JsObject, length: number): boolean {
  const { meter } = realm;
  const before = arrayLength(array);
  if (array.shape.indexing === Indexing.Array) {
    if (shortenArray(array, length)) return true;
    const bytes = (length - before) * ELEMENT_BYTES;
    if (length <= MAX_HOLES && bytes <= meter.memoryLimit / 2) {
      meter.reserve(bytes);
      if (before === 0) array.elements = makeHoles(length);
      else array.elements.length = length;
      return true;
    }
    toSparse(meter, array);
  }
  array.s0 = length < before ? removeFrom(realm, array, length, before) : length;
  return array.s0 === length;
}

/** Removes a sparse array's elements from the end down to `length`, and gives the length reached. */
function removeFrom(realm: Realm, array: JsObject, length: number, before: number): number {
  const present = array.shape.dictionary?.indexCount ?? 0;
  realm.meter.charge(4 * Math.min(present, before - length));
  const doomed =
    before - length < present
      ? Array.from({ length: before - length }, (_, offset) => length + offset)
      : Uint32Array.from(storedKeys(array).filter((key) => typeof key === "number" && key >= length)).sort();
  for (let i = doomed.length - 1; i >= 0; i--) {
    const attributes = attributesOf(array, doomed[i]);
    if (attributes < 0) continue;
    if ((attributes & Attribute.Configurable) === 0) return doomed[i] + 1;
    removeOwn(realm.meter, array, doomed[i]);
  }
  return length;
}

// https://tc39.es/ecma262/#sec-arraysetlength
function defineLength(realm: Realm, array: JsObject, wanted: Descriptor): boolean {
  let length: number | undefined;
  if ("value" in wanted) {
    length = toNumber(realm, wanted.value) >>> 0;
    if (length !== toNumber(realm, wanted.value)) throw realm.rangeError(messages.invalidArrayLength());
  }
  const checked = length === undefined ? wanted : { ...wanted, value: length };
  if (!isCompatible(realm, true, checked, lengthDescriptor(array))) return false;
  const reached = length === undefined || resizeArray(realm, array, length);
  if (wanted.writable === false) {
    toSparse(realm.meter, array);
    array.s1 = false;
  }
  return reached;
}

function defineElement(realm: Realm, array: JsObject, index: number, wanted: Descriptor): boolean {
  const isPastEnd = index >= arrayLength(array);
  if (isPastEnd && !lengthDescriptor(array).writable) return false;
  if (!ordinaryDefineOwnProperty(realm, array, index, wanted)) return false;
  if (array.shape.indexing === Indexing.Array) return true;
  if (isPastEnd) array.s0 = index + 1;
  // It is tried whenever the number of elements has doubled.
  const count = array.shape.dictionary?.indexCount ?? 0;
  if ((count & (count - 1)) === 0 && count * MAX_ROOM_PER_ELEMENT >= arrayLength(array)) densify(realm.meter, array);
  return true;
}

/** Adds `length` after the indices, where the standard has it. */
export function keysWithLength(keys: Key[]): Key[] {
  const firstName = keys.findIndex((key) => typeof key !== "number");
  keys.splice(firstName < 0 ? keys.length : firstName, 0, "length");
  return keys;
}

export const arrayBehaviour = defineBehaviour("array", {
  indexing: Indexing.Array,
  intercepts: (key) => key === "length",
  getOwnProperty: (realm, array, key) =>
    key === "length" ? lengthDescriptor(array) : ordinaryGetOwnProperty(realm, array, key),
  defineOwnProperty(realm, array, key, wanted) {
    if (key === "length") return defineLength(realm, array, wanted);
    if (typeof key === "number") return defineElement(realm, array, key, wanted);
    return ordinaryDefineOwnProperty(realm, array, key, wanted);
  },
  ownKeys: (realm, array) => keysWithLength(orderedKeys(realm.meter, array)),
});
