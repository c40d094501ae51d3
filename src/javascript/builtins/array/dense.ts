/**
 * Array methods on dense arrays, by the host's own. Each hands over to its general form in methods.guest.ts if the
 * array is not simple, or if reading an argument could run guest code.
 */

import { isBigInt } from "../../../heap/bigints.ts";
import type { Value } from "../../../heap/cell.ts";
import { LongString } from "../../../heap/strings.ts";
import { arrayLength, isArrayObject, isDenseArray, makeArray } from "../../../objects/js/kinds/array.ts";
import { invokeGuest } from "../../../objects/js/kinds/ordinary.ts";
import { becomeQueue, queueOf, SHORTEST_QUEUE, shiftQueue } from "../../../objects/js/kinds/queue.ts";
import { ELEMENT_BYTES, isObject, type JsObject } from "../../../objects/js/model/object.ts";
import { densify, MAX_ELEMENTS } from "../../../objects/js/model/storage.ts";
import { toRelativeIndex } from "../../../objects/js/operations/conversions.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { inheritsNoElements, isSimple, isUsual } from "./plainness.ts";

/** How many elements the host moves in a step, and how many it compares or writes one by one. */
const MOVES_PER_STEP = 32;
const VISITS_PER_STEP = 8;
/** The host moves the start of a short array instead of its elements. */
const SHIFTS_PER_STEP = 512;
/** More are not passed on the host's stack. */
const MAX_SPREAD = 1024;

const isPosition = (value: Value): value is number | undefined => value === undefined || typeof value === "number";

/** Whether the host's `===` finds all that equals it. */
const hasIdentity = (value: Value): boolean => !(value instanceof LongString || isBigInt(value));

const canGrow = (array: JsObject, count: number): boolean => array.elements.length + count <= MAX_ELEMENTS;

/** The host array that ends with the elements of a simple array or a queue. */
function tailOf(realm: Realm, array: Value): Value[] | undefined {
  const elements = isDenseArray(array) ? array.elements : queueOf(array)?.items;
  return elements !== undefined && inheritsNoElements(realm, array as JsObject) ? elements : undefined;
}

export function at(realm: Realm, array: Value, index: Value): Value {
  const element = isDenseArray(array) && typeof index === "number" ? array.elements.at(index) : undefined;
  return element ?? invokeGuest(realm, "arrayAt", array, [index]);
}

/** The jit does the same inline, so this charges no steps. */
export function push(realm: Realm, array: Value, items: Value[]): Value {
  const tail = tailOf(realm, array);
  if (tail === undefined || tail.length + items.length > MAX_ELEMENTS)
    return invokeGuest(realm, "arrayPush", array, items);
  realm.meter.allocate(items.length * ELEMENT_BYTES);
  for (let i = 0; i < items.length; i++) tail.push(items[i]);
  return arrayLength(array as JsObject);
}

/** Likewise. */
export function pop(realm: Realm, array: Value): Value {
  const tail = tailOf(realm, array);
  if (tail === undefined) return invokeGuest(realm, "arrayPop", array, []);
  return arrayLength(array as JsObject) === 0 ? undefined : tail.pop();
}

export function shift(realm: Realm, value: Value): Value {
  if (tailOf(realm, value) === undefined) return invokeGuest(realm, "arrayShift", value, []);
  const { meter } = realm;
  const array = value as JsObject;
  const length = arrayLength(array);
  if (length >= SHORTEST_QUEUE || array.payload !== undefined) {
    return length === 0 ? undefined : shiftQueue(meter, array, queueOf(array) ?? becomeQueue(meter, array));
  }
  meter.charge(length / SHIFTS_PER_STEP);
  return array.elements.shift();
}

export function unshift(realm: Realm, array: Value, items: Value[]): Value {
  const queue = queueOf(array);
  if (queue !== undefined && queue.head >= items.length && inheritsNoElements(realm, array as JsObject)) {
    for (let i = items.length - 1; i >= 0; i--) queue.items[--queue.head] = items[i];
    return queue.length;
  }
  if (!isSimple(realm, array) || !canGrow(array, items.length)) return invokeGuest(realm, "arrayUnshift", array, items);
  replace(realm, array, 0, 0, items);
  return array.elements.length;
}

/** Gives the elements that `items` took the place of. */
function replace(realm: Realm, array: JsObject, start: number, count: number, items: Value[]): Value[] {
  const { elements } = array;
  realm.meter.reserve((count + items.length) * ELEMENT_BYTES);
  if (count !== items.length) realm.meter.charge((elements.length - start - count) / MOVES_PER_STEP);
  if (items.length === 0) return elements.splice(start, count);
  if (items.length <= MAX_SPREAD) return elements.splice(start, count, ...items);
  realm.meter.charge(elements.length / VISITS_PER_STEP);
  array.elements = elements.slice(0, start).concat(items, elements.slice(start + count));
  return elements.slice(start, start + count);
}

export function splice(realm: Realm, array: Value, args: Value[]): Value {
  const isFast = isSimple(realm, array) && isUsual(realm, array) && canGrow(array, args.length);
  if (!isFast || !isPosition(args[0]) || !isPosition(args[1])) return invokeGuest(realm, "arraySplice", array, args);
  const { length } = array.elements;
  const start = toRelativeIndex(realm, args[0], length, 0);
  const wanted = args.length === 1 ? length : Math.max(Math.trunc(args[1] ?? 0) || 0, 0);
  return makeArray(realm, replace(realm, array, start, Math.min(wanted, length - start), args.slice(2)));
}

export function slice(realm: Realm, array: Value, from: Value, to: Value): Value {
  if (!(isSimple(realm, array) && isUsual(realm, array) && isPosition(from) && isPosition(to))) {
    return invokeGuest(realm, "arraySlice", array, [from, to]);
  }
  const { elements } = array;
  const start = toRelativeIndex(realm, from, elements.length, 0);
  const end = toRelativeIndex(realm, to, elements.length, elements.length);
  if (end > start) realm.meter.reserve((end - start) * ELEMENT_BYTES);
  return adoptElements(realm, elements.slice(start, end));
}

/** An array of elements that have been reserved. */
function adoptElements(realm: Realm, elements: Value[]): JsObject {
  const array = makeArray(realm, []);
  array.elements = elements;
  return array;
}

/** The length of the concatenation, or Infinity if some item needs the general method. */
function lengthOfAll(realm: Realm, array: JsObject, items: Value[]): number {
  let length = array.elements.length;
  for (const item of items) {
    if (!isObject(item)) length++;
    else if (isUsual(realm, item)) length += item.elements.length;
    else return Infinity;
  }
  return length;
}

export function concat(realm: Realm, array: Value, items: Value[]): Value {
  const isFast = isSimple(realm, array) && isUsual(realm, array) && items.length <= MAX_SPREAD;
  const length = isFast ? lengthOfAll(realm, array, items) : Infinity;
  if (!isFast || length > MAX_ELEMENTS) return invokeGuest(realm, "arrayConcat", array, items);
  realm.meter.reserve(length * ELEMENT_BYTES);
  const parts = items.map((item) => (isObject(item) ? item.elements : item));
  return adoptElements(realm, array.elements.concat(...parts));
}

export function indexOf(realm: Realm, array: Value, wanted: Value, from: Value): Value {
  if (!(isSimple(realm, array) && isPosition(from) && hasIdentity(wanted))) {
    return invokeGuest(realm, "arrayIndexOf", array, [wanted, from]);
  }
  const { elements } = array;
  const start = toRelativeIndex(realm, from, elements.length, 0);
  const index = elements.indexOf(wanted, start);
  realm.meter.charge(((index < 0 ? elements.length : index) - start) / VISITS_PER_STEP);
  return index;
}

export function includes(realm: Realm, array: Value, wanted: Value, from: Value): Value {
  if (!(isSimple(realm, array) && isPosition(from) && hasIdentity(wanted))) {
    return invokeGuest(realm, "arrayIncludes", array, [wanted, from]);
  }
  if (wanted !== undefined && !Number.isNaN(wanted)) return indexOf(realm, array, wanted, from) !== -1;
  realm.meter.charge(array.elements.length / VISITS_PER_STEP);
  return array.elements.includes(wanted, from);
}

export function fill(realm: Realm, array: Value, value: Value, from: Value, to: Value): Value {
  // A very long array starts out sparse.
  if (from === undefined && to === undefined && isArrayObject(array)) densify(realm.meter, array);
  if (!(isSimple(realm, array) && isPosition(from) && isPosition(to))) {
    return invokeGuest(realm, "arrayFill", array, [value, from, to]);
  }
  const { elements } = array;
  const start = toRelativeIndex(realm, from, elements.length, 0);
  const end = toRelativeIndex(realm, to, elements.length, elements.length);
  if (end > start) realm.meter.charge((end - start) / VISITS_PER_STEP);
  elements.fill(value, start, end);
  return array;
}

export function reverse(realm: Realm, array: Value): Value {
  if (!isSimple(realm, array)) return invokeGuest(realm, "arrayReverse", array, []);
  realm.meter.charge(array.elements.length / VISITS_PER_STEP);
  array.elements.reverse();
  return array;
}
