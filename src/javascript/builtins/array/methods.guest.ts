/**
 * The methods of arrays that take no callback, for any array-like object:
 * https://tc39.es/ecma262/#sec-properties-of-the-array-prototype-object
 */

import {
  type Any,
  argumentCount,
  call,
  defineData,
  inGuest,
  intrinsic,
  isCallable,
  isObject,
  symbol,
  toText,
} from "../../../objects/js/library/guest.ts";
import { smaller } from "../../../objects/js/operations/abstract-operations.guest.ts";
import { abstractOperations } from "../../../objects/js/operations/abstract-operations.ts";
import { arraySpeciesCreate } from "./create.guest.ts";
import { joinOperations } from "./join.ts";
import { arrayOperations } from "./operations.ts";

const {
  rangeError,
  isArray,
  lengthOfArrayLike,
  makeArrayOfLength,
  sameValueZero,
  toIntegerOrInfinity,
  toRelativeIndex,
} = inGuest(abstractOperations);
const { thisArrayLike, requireSafeLength } = inGuest(arrayOperations);
const { enterJoin, leaveJoin } = inGuest(joinOperations);

/** Moves `count` elements and the holes among them. With a `step` of -1 it starts from the last. */
export function moveElements(array: Any, from: number, to: number, count: number, step: number): void {
  for (let offset = step > 0 ? 0 : count - 1; offset >= 0 && offset < count; offset += step) {
    if (from + offset in array) array[to + offset] = array[from + offset];
    else delete array[to + offset];
  }
}

/** Defines `count` elements of `target`, skipping holes. */
export function copyElements(source: Any, from: number, target: Any, to: number, count: number): void {
  for (let offset = 0; offset < count; offset++) {
    if (from + offset in source) defineData(target, to + offset, source[from + offset]);
  }
}

export function arrayAt(this: Any, position: Any): Any {
  const array = thisArrayLike(this, "at");
  const length = lengthOfArrayLike(array);
  const relative = toIntegerOrInfinity(position);
  const index = relative < 0 ? length + relative : relative;
  return index >= 0 && index < length ? array[index] : undefined;
}

export function arrayPush(this: Any, ...items: Any[]): number {
  const array = thisArrayLike(this, "push");
  let length = lengthOfArrayLike(array);
  requireSafeLength(length + items.length);
  for (let i = 0; i < items.length; i++) array[length++] = items[i];
  array.length = length;
  return length;
}

export function arrayPop(this: Any): Any {
  const array = thisArrayLike(this, "pop");
  let length = lengthOfArrayLike(array);
  let last: Any;
  if (length > 0) {
    last = array[--length];
    delete array[length];
  }
  array.length = length;
  return last;
}

export function arrayShift(this: Any): Any {
  const array = thisArrayLike(this, "shift");
  let length = lengthOfArrayLike(array);
  let first: Any;
  if (length > 0) {
    first = array[0];
    moveElements(array, 1, 0, --length, 1);
    delete array[length];
  }
  array.length = length;
  return first;
}

export function arrayUnshift(this: Any, ...items: Any[]): number {
  const array = thisArrayLike(this, "unshift");
  const length = lengthOfArrayLike(array);
  requireSafeLength(length + items.length);
  if (items.length > 0) moveElements(array, 0, items.length, length, -1);
  for (let i = 0; i < items.length; i++) array[i] = items[i];
  array.length = length + items.length;
  return length + items.length;
}

export function arraySlice(this: Any, from: Any, to: Any): Any {
  const array = thisArrayLike(this, "slice");
  const length = lengthOfArrayLike(array);
  const start = toRelativeIndex(from, length, 0);
  const end = toRelativeIndex(to, length, length);
  const count = end > start ? end - start : 0;
  const result = arraySpeciesCreate(array, count);
  copyElements(array, start, result, 0, count);
  result.length = count;
  return result;
}

/** How many of the `available` elements `splice` and `toSpliced` take out. */
export function splicedCount(args: Any[], available: number): number {
  if (args.length < 2) return args.length === 0 ? 0 : available;
  const count = toIntegerOrInfinity(args[1]);
  if (count < 0) return 0;
  return smaller(count, available);
}

export function arraySplice(this: Any, ...args: Any[]): Any {
  const array = thisArrayLike(this, "splice");
  const length = lengthOfArrayLike(array);
  const start = args.length === 0 ? 0 : toRelativeIndex(args[0], length, 0);
  const count = splicedCount(args, length - start);
  const added = args.length > 2 ? args.length - 2 : 0;
  const newLength = length - count + added;
  requireSafeLength(newLength);
  const removed = arraySpeciesCreate(array, count);
  copyElements(array, start, removed, 0, count);
  removed.length = count;
  if (added !== count)
    moveElements(array, start + count, start + added, length - start - count, added < count ? 1 : -1);
  for (let index = length - 1; index >= newLength; index--) delete array[index];
  for (let i = 0; i < added; i++) array[start + i] = args[i + 2];
  array.length = newLength;
  return removed;
}

export function arrayToSpliced(this: Any, ...args: Any[]): Any {
  const array = thisArrayLike(this, "toSpliced");
  const length = lengthOfArrayLike(array);
  const start = args.length === 0 ? 0 : toRelativeIndex(args[0], length, 0);
  const count = splicedCount(args, length - start);
  const newLength = length - count + (args.length > 2 ? args.length - 2 : 0);
  requireSafeLength(newLength);
  const result = makeArrayOfLength(newLength);
  let index = 0;
  for (; index < start; index++) defineData(result, index, array[index]);
  for (let i = 2; i < args.length; i++) defineData(result, index++, args[i]);
  for (let from = start + count; from < length; from++) defineData(result, index++, array[from]);
  return result;
}

// https://tc39.es/ecma262/#sec-isconcatspreadable
export function isConcatSpreadable(value: Any): boolean {
  if (!isObject(value)) return false;
  const spreadable = value[symbol("isConcatSpreadable")];
  return spreadable === undefined ? isArray(value) : !!spreadable;
}

export function arrayConcat(this: Any, ...items: Any[]): Any {
  const array = thisArrayLike(this, "concat");
  const result = arraySpeciesCreate(array, 0);
  let length = 0;
  for (let i = -1; i < items.length; i++) {
    const item = i < 0 ? array : items[i];
    const spreads = isConcatSpreadable(item);
    const count = spreads ? lengthOfArrayLike(item) : 1;
    requireSafeLength(length + count);
    if (spreads) copyElements(item, 0, result, length, count);
    else defineData(result, length, item);
    length += count;
  }
  result.length = length;
  return result;
}

export function arrayCopyWithin(this: Any, target: Any, from: Any, to: Any): Any {
  const array = thisArrayLike(this, "copyWithin");
  const length = lengthOfArrayLike(array);
  const destination = toRelativeIndex(target, length, 0);
  const start = toRelativeIndex(from, length, 0);
  const wanted = toRelativeIndex(to, length, length) - start;
  const count = smaller(wanted, length - destination);
  moveElements(array, start, destination, count, start < destination && destination < start + count ? -1 : 1);
  return array;
}

export function arrayFill(this: Any, value: Any, from: Any, to: Any): Any {
  const array = thisArrayLike(this, "fill");
  const length = lengthOfArrayLike(array);
  const start = toRelativeIndex(from, length, 0);
  const end = toRelativeIndex(to, length, length);
  for (let index = start; index < end; index++) array[index] = value;
  return array;
}

export function arrayIncludes(this: Any, wanted: Any, from: Any): boolean {
  const array = thisArrayLike(this, "includes");
  const length = lengthOfArrayLike(array);
  if (length === 0) return false;
  for (let index = toRelativeIndex(from, length, 0); index < length; index++) {
    if (sameValueZero(array[index], wanted)) return true;
  }
  return false;
}

export function arrayIndexOf(this: Any, wanted: Any, from: Any): number {
  const array = thisArrayLike(this, "indexOf");
  const length = lengthOfArrayLike(array);
  if (length === 0) return -1;
  for (let index = toRelativeIndex(from, length, 0); index < length; index++) {
    if (index in array && array[index] === wanted) return index;
  }
  return -1;
}

export function arrayLastIndexOf(this: Any, wanted: Any, from: Any): number {
  const array = thisArrayLike(this, "lastIndexOf");
  const length = lengthOfArrayLike(array);
  if (length === 0) return -1;
  let index = argumentCount() > 1 ? toIntegerOrInfinity(from) : -1;
  if (index < 0) index += length;
  else if (index >= length) index = length - 1;
  while (index >= 0 && !(index in array && array[index] === wanted)) index--;
  return index < 0 ? -1 : index;
}

export function arrayReverse(this: Any): Any {
  const array = thisArrayLike(this, "reverse");
  for (let lower = 0, upper = lengthOfArrayLike(array) - 1; lower < upper; lower++, upper--) {
    const hasLower = lower in array;
    const lowerValue = hasLower ? array[lower] : undefined;
    const hasUpper = upper in array;
    if (hasUpper) array[lower] = array[upper];
    else if (hasLower) delete array[lower];
    if (hasLower) array[upper] = lowerValue;
    else if (hasUpper) delete array[upper];
  }
  return array;
}

export function arrayToReversed(this: Any): Any {
  const array = thisArrayLike(this, "toReversed");
  const length = lengthOfArrayLike(array);
  const result = makeArrayOfLength(length);
  for (let index = 0; index < length; index++) defineData(result, index, array[length - 1 - index]);
  return result;
}

export function arrayWith(this: Any, position: Any, value: Any): Any {
  const array = thisArrayLike(this, "with");
  const length = lengthOfArrayLike(array);
  const relative = toIntegerOrInfinity(position);
  const changed = relative < 0 ? length + relative : relative;
  if (changed < 0 || changed >= length) throw rangeError("invalidIndex", "index", relative);
  const result = makeArrayOfLength(length);
  for (let index = 0; index < length; index++) defineData(result, index, index === changed ? value : array[index]);
  return result;
}

/** `convert`, if it is given, maps each element that is not null or undefined. */
export function joinElements(array: Any, length: number, separator: string, convert: Any): string {
  if (!enterJoin(array)) return "";
  try {
    let text = "";
    for (let index = 0; index < length; index++) {
      if (index > 0) text += separator;
      const element = array[index];
      if (element === undefined || element === null) continue;
      text += toText(convert === undefined ? element : call(convert, undefined, element));
    }
    return text;
  } finally {
    leaveJoin(array);
  }
}

export function arrayJoin(this: Any, separator: Any): string {
  const array = thisArrayLike(this, "join");
  return joinElements(array, lengthOfArrayLike(array), toText(separator), undefined);
}

export function arrayToLocaleText(this: Any, locales: Any, options: Any): string {
  const array = thisArrayLike(this, "toLocaleString");
  return joinElements(array, lengthOfArrayLike(array), ",", (item: Any) => item.toLocaleString(locales, options));
}

export function arrayToText(this: Any): Any {
  const array = thisArrayLike(this, "toString");
  const { join } = array;
  return call(isCallable(join) ? join : intrinsic("Object.prototype.toString"), array);
}
