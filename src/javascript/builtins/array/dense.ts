/**
 * Array methods on dense arrays and queues, by the host's own. Each hands over to its general form in methods.guest.ts if the
 * array is not simple, or if reading an argument could run guest code.
 */

import { isBigInt } from "../../../heap/bigints.ts";
import type { Value } from "../../../heap/cell.ts";
import { LongString } from "../../../heap/strings.ts";
import { symbols } from "../../../heap/symbols.ts";
import {
  arrayLength,
  frozenElements,
  isArrayObject,
  isDenseArray,
  makeArray,
} from "../../../objects/js/kinds/array.ts";
import { invokeGuest } from "../../../objects/js/kinds/ordinary.ts";
import { becomeQueue, queueOf, SHORTEST_QUEUE, shiftQueue, spliceFront } from "../../../objects/js/kinds/queue.ts";
import { ELEMENT_BYTES, isObject, type JsObject } from "../../../objects/js/model/object.ts";
import { densify, MAX_ELEMENTS } from "../../../objects/js/model/storage.ts";
import { toRelativeIndex } from "../../../objects/js/operations/conversions.ts";
import { quickGet } from "../../../objects/js/operations/records.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { elementsOfArguments } from "../../operations/arguments.ts";
import { hasUsualSpecies, inheritsNoElements, isSimple, isUsual } from "./plainness.ts";

/** How many elements the host moves in a step, and how many it compares or writes one by one. */
const MOVES_PER_STEP = 32;
const VISITS_PER_STEP = 8;
/** The host moves the start of a short array instead of its elements. */
const SHIFTS_PER_STEP = 512;
/** A splice up to this index is at the front, and may turn a long array into a queue. */
const FRONT = 64;
/** More are not passed on the host's stack. */
const MAX_SPREAD = 1024;

const isPosition = (value: Value): value is number | undefined => value === undefined || typeof value === "number";

/** Whether the host's `===` finds all that equals it. */
const hasIdentity = (value: Value): boolean => !(value instanceof LongString || isBigInt(value));

/** The host array that ends with the elements of a simple array or a queue. */
function tailOf(realm: Realm, array: Value): Value[] | undefined {
  const elements = isDenseArray(array) ? array.elements : queueOf(array)?.items;
  return elements !== undefined && inheritsNoElements(realm, array as JsObject) ? elements : undefined;
}

/** The same for a method that only reads. */
const readableTailOf = (realm: Realm, array: Value): Value[] | undefined =>
  tailOf(realm, array) ?? frozenElements(realm, array);

/** Where the elements start in the host array that `tailOf` gives. */
const headOf = (array: Value): number => queueOf(array)?.head ?? 0;

export function at(realm: Realm, array: Value, index: Value): Value {
  const isFast = isDenseArray(array) && typeof index === "number" && inheritsNoElements(realm, array);
  return isFast ? array.elements.at(index) : invokeGuest(realm, "arrayAt", array, [index]);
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

export function unshift(realm: Realm, value: Value, items: Value[]): Value {
  const tail = tailOf(realm, value);
  if (tail === undefined || tail.length + items.length > MAX_ELEMENTS)
    return invokeGuest(realm, "arrayUnshift", value, items);
  const array = value as JsObject;
  replace(realm, array, tail, 0, 0, items);
  return arrayLength(array);
}

/** Gives the elements that `items` took the place of. */
function replace(realm: Realm, array: JsObject, tail: Value[], start: number, count: number, items: Value[]): Value[] {
  const { meter } = realm;
  const queue = queueOf(array);
  const length = arrayLength(array);
  const moved = count === items.length ? 0 : length - start - count;
  meter.reserve((count + items.length) * ELEMENT_BYTES);
  const isAtFront = start <= FRONT && moved >= (queue === undefined ? SHORTEST_QUEUE : FRONT);
  if (isAtFront && 1.5 * length + items.length <= MAX_ELEMENTS) {
    meter.charge(start);
    return spliceFront(meter, array, start, count, items);
  }
  meter.charge(moved / MOVES_PER_STEP);
  const from = tail.length - length + start;
  if (items.length === 0) return tail.splice(from, count);
  if (items.length <= MAX_SPREAD) return tail.splice(from, count, ...items);
  meter.charge(tail.length / VISITS_PER_STEP);
  const spliced = tail.slice(0, from).concat(items, tail.slice(from + count));
  if (queue === undefined) array.elements = spliced;
  else queue.items = spliced;
  return tail.slice(from, from + count);
}

export function splice(realm: Realm, value: Value, args: Value[]): Value {
  const tail = tailOf(realm, value);
  const isFast = tail !== undefined && hasUsualSpecies(realm, value as JsObject);
  if (!isFast || tail.length + args.length > MAX_ELEMENTS || !isPosition(args[0]) || !isPosition(args[1]))
    return invokeGuest(realm, "arraySplice", value, args);
  const array = value as JsObject;
  const length = arrayLength(array);
  const start = toRelativeIndex(realm, args[0], length, 0);
  const wanted = args.length === 1 ? length : Math.max(Math.trunc(args[1] ?? 0) || 0, 0);
  return makeArray(realm, replace(realm, array, tail, start, Math.min(wanted, length - start), args.slice(2)));
}

export function slice(realm: Realm, array: Value, from: Value, to: Value): Value {
  const own = readableTailOf(realm, array);
  const tail = own !== undefined && hasUsualSpecies(realm, array as JsObject) ? own : elementsOfArguments(realm, array);
  if (tail === undefined || !isPosition(from) || !isPosition(to))
    return invokeGuest(realm, "arraySlice", array, [from, to]);
  const head = headOf(array);
  const length = tail.length - head;
  const start = toRelativeIndex(realm, from, length, 0);
  const end = toRelativeIndex(realm, to, length, length);
  if (end > start) realm.meter.reserve((end - start) * ELEMENT_BYTES);
  return adoptElements(realm, tail.slice(head + start, head + end));
}

/** An array of elements that have been reserved. */
function adoptElements(realm: Realm, elements: Value[]): JsObject {
  const array = makeArray(realm, []);
  array.elements = elements;
  return array;
}

/** Whether `concat` takes it as one element, and runs no code to find that out. */
const isSingle = (item: Value): boolean =>
  !isObject(item) || (!isArrayObject(item) && quickGet(item, symbols.isConcatSpreadable) === undefined);

/** The length of the concatenation, or Infinity if some item needs the general method. */
function lengthOfAll(realm: Realm, array: JsObject, items: Value[]): number {
  let length = array.elements.length;
  for (const item of items) {
    if (isUsual(realm, item)) length += item.elements.length;
    else if (isSingle(item)) length++;
    else return Infinity;
  }
  return length;
}

export function concat(realm: Realm, array: Value, items: Value[]): Value {
  const isFast = isSimple(realm, array) && isUsual(realm, array) && items.length <= MAX_SPREAD;
  const length = isFast ? lengthOfAll(realm, array, items) : Infinity;
  if (!isFast || length > MAX_ELEMENTS) return invokeGuest(realm, "arrayConcat", array, items);
  realm.meter.reserve(length * ELEMENT_BYTES);
  const parts = items.map((item) => (isDenseArray(item) ? item.elements : item));
  return adoptElements(realm, array.elements.concat(...parts));
}

export function indexOf(realm: Realm, array: Value, wanted: Value, from: Value): Value {
  const tail = readableTailOf(realm, array);
  if (tail === undefined || !isPosition(from) || !hasIdentity(wanted))
    return invokeGuest(realm, "arrayIndexOf", array, [wanted, from]);
  const head = headOf(array);
  const start = head + toRelativeIndex(realm, from, tail.length - head, 0);
  const index = tail.indexOf(wanted, start);
  realm.meter.charge(((index < 0 ? tail.length : index) - start) / VISITS_PER_STEP);
  return index < 0 ? -1 : index - head;
}

export function includes(realm: Realm, array: Value, wanted: Value, from: Value): Value {
  const tail = readableTailOf(realm, array);
  if (tail === undefined || !isPosition(from) || !hasIdentity(wanted))
    return invokeGuest(realm, "arrayIncludes", array, [wanted, from]);
  if (wanted !== undefined && !Number.isNaN(wanted)) return indexOf(realm, array, wanted, from) !== -1;
  const head = headOf(array);
  const start = head + toRelativeIndex(realm, from, tail.length - head, 0);
  realm.meter.charge((tail.length - start) / VISITS_PER_STEP);
  return tail.includes(wanted, start);
}

export function fill(realm: Realm, array: Value, value: Value, from: Value, to: Value): Value {
  // A very long array starts out sparse.
  if (from === undefined && to === undefined && isArrayObject(array)) densify(realm.meter, array);
  const tail = tailOf(realm, array);
  if (tail === undefined || !isPosition(from) || !isPosition(to))
    return invokeGuest(realm, "arrayFill", array, [value, from, to]);
  const head = headOf(array);
  const length = tail.length - head;
  const start = toRelativeIndex(realm, from, length, 0);
  const end = toRelativeIndex(realm, to, length, length);
  if (end > start) realm.meter.charge((end - start) / VISITS_PER_STEP);
  tail.fill(value, head + start, head + end);
  return array;
}

export function reverse(realm: Realm, array: Value): Value {
  if (!isSimple(realm, array)) return invokeGuest(realm, "arrayReverse", array, []);
  realm.meter.charge(array.elements.length / VISITS_PER_STEP);
  array.elements.reverse();
  return array;
}
