/** A stable merge sort. It works on a list that no script sees, so a comparator can do anything but disturb it. */

import { type Any, append, call, defineData, inGuest, isCallable, toText } from "../../../objects/js/library/guest.ts";
import { smaller } from "../../../objects/js/operations/abstract-operations.guest.ts";
import { abstractOperations } from "../../../objects/js/operations/abstract-operations.ts";
import { arrayOperations } from "./operations.ts";

const { typeError, describe, lengthOfArrayLike, makeArrayOfLength } = inGuest(abstractOperations);
const { thisArrayLike, copyList, holdsOnlyPrimitives, sortPrimitives } = inGuest(arrayOperations);

const enum Run {
  /** So many elements are sorted by insertion before merging starts. */
  Length = 16,
  /** The same for the host's sort, which takes some milliseconds for them. */
  HostLength = 2048,
  /** A longer list is not copied at once, since no pause comes in between. */
  CopiedLength = 65536,
}

// Comparators get the later element first, as in V8, so that one which is not consistent tends to give V8's order.
export function insertionSort(list: Any[], start: number, end: number, compare: Any): void {
  let next = start + 1;
  while (next < end && !(+call(compare, undefined, list[next], list[next - 1]) < 0)) next++;
  for (; next < end; next++) {
    const value = list[next];
    let low = start;
    let high = next;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (+call(compare, undefined, value, list[middle]) < 0) high = middle;
      else low = middle + 1;
    }
    for (let index = next; index > low; index--) list[index] = list[index - 1];
    list[low] = value;
  }
}

export function mergeRuns(
  source: Any[],
  target: Any[],
  start: number,
  middle: number,
  end: number,
  compare: Any,
): void {
  let left = start;
  let right = middle;
  let index = start;
  if (middle < end && +call(compare, undefined, source[middle], source[middle - 1]) < 0) {
    while (left < middle && right < end) {
      if (+call(compare, undefined, source[right], source[left]) < 0) target[index++] = source[right++];
      else target[index++] = source[left++];
    }
  }
  while (left < middle) target[index++] = source[left++];
  while (right < end) target[index++] = source[right++];
}

/** Gives the sorted list, which may be another than the one that it was given. */
export function sortList(list: Any[], compare: Any): Any[] {
  const { length } = list;
  for (let start = 0; start < length; start += Run.Length) {
    insertionSort(list, start, smaller(start + Run.Length, length), compare);
  }
  return mergeAllRuns(list, Run.Length, compare);
}

export function sortByTexts(list: Any[]): Any[] {
  for (let start = 0; start < list.length; start += Run.HostLength) {
    if (!holdsOnlyPrimitives(list, start, start + Run.HostLength)) return sortList(list, compareAsText);
  }
  for (let start = 0; start < list.length; start += Run.HostLength) sortPrimitives(list, start, start + Run.HostLength);
  return mergeAllRuns(list, Run.HostLength, compareAsText);
}

export function mergeAllRuns(list: Any[], runLength: number, compare: Any): Any[] {
  const { length } = list;
  if (length <= runLength) return list;
  let source = list;
  let target = length > Run.CopiedLength ? [] : copyList(list);
  while (target.length < length) append(target, list[0]);
  for (let width = runLength; width < length; width *= 2) {
    for (let start = 0; start < length; start += 2 * width) {
      const middle = smaller(start + width, length);
      mergeRuns(source, target, start, middle, smaller(middle + width, length), compare);
    }
    const merged = target;
    target = source;
    source = merged;
  }
  return source;
}

export function compareAsText(left: Any, right: Any): number {
  return toText(left) < toText(right) ? -1 : 0;
}

// https://tc39.es/ecma262/#sec-sortindexedproperties
export function sortedElements(array: Any, length: number, compare: Any, skipsHoles: boolean): Any[] {
  let list: Any[] = [];
  let undefinedCount = 0;
  for (let index = 0; index < length; index++) {
    if (skipsHoles && !(index in array)) continue;
    const value = array[index];
    if (value === undefined) undefinedCount++;
    else append(list, value);
  }
  list = compare === undefined ? sortByTexts(list) : sortList(list, compare);
  for (; undefinedCount > 0; undefinedCount--) append(list, undefined);
  return list;
}

export function requireComparator(compare: Any): void {
  if (compare !== undefined && !isCallable(compare)) throw typeError("invalidComparator", describe(compare));
}

// https://tc39.es/ecma262/#sec-array.prototype.sort
export function arraySort(this: Any, compare: Any): Any {
  requireComparator(compare);
  const array = thisArrayLike(this, "sort");
  const length = lengthOfArrayLike(array);
  const sorted = sortedElements(array, length, compare, true);
  let index = 0;
  for (; index < sorted.length; index++) array[index] = sorted[index];
  for (; index < length; index++) delete array[index];
  return array;
}

// https://tc39.es/ecma262/#sec-array.prototype.tosorted
export function arrayToSorted(this: Any, compare: Any): Any {
  requireComparator(compare);
  const array = thisArrayLike(this, "toSorted");
  const length = lengthOfArrayLike(array);
  const result = makeArrayOfLength(length);
  const sorted = sortedElements(array, length, compare, false);
  for (let index = 0; index < length; index++) defineData(result, index, sorted[index]);
  return result;
}
