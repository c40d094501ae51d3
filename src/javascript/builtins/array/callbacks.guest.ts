/** The methods of arrays that call back: https://tc39.es/ecma262/#sec-properties-of-the-array-prototype-object */

import { type Any, argumentCount, call, defineData, inGuest } from "../../../objects/js/library/guest.ts";
import { abstractOperations } from "../../../objects/js/operations/abstract-operations.ts";
import { arraySpeciesCreate } from "./create.guest.ts";
import { arrayOperations } from "./operations.ts";

const { typeError, isArray, lengthOfArrayLike, makeArrayOfLength, toIntegerOrInfinity, requireCallable } =
  inGuest(abstractOperations);
const { thisArrayLike, isUsualArray } = inGuest(arrayOperations);

export function arrayForEach(this: Any, callback: Any, self: Any): void {
  const array = thisArrayLike(this, "forEach");
  const length = lengthOfArrayLike(array);
  requireCallable(callback);
  for (let index = 0; index < length; index++) {
    if (index in array) call(callback, self, array[index], index, array);
  }
}

export function arrayMap(this: Any, callback: Any, self: Any): Any {
  const array = thisArrayLike(this, "map");
  const length = lengthOfArrayLike(array);
  requireCallable(callback);
  const result = isUsualArray(array) ? makeArrayOfLength(length) : arraySpeciesCreate(array, length);
  for (let index = 0; index < length; index++) {
    if (index in array) defineData(result, index, call(callback, self, array[index], index, array));
  }
  return result;
}

export function arrayFilter(this: Any, callback: Any, self: Any): Any {
  const array = thisArrayLike(this, "filter");
  const length = lengthOfArrayLike(array);
  requireCallable(callback);
  const result = isUsualArray(array) ? [] : arraySpeciesCreate(array, 0);
  for (let index = 0, count = 0; index < length; index++) {
    if (!(index in array)) continue;
    const value = array[index];
    if (call(callback, self, value, index, array)) defineData(result, count++, value);
  }
  return result;
}

export function arrayEvery(this: Any, callback: Any, self: Any): boolean {
  const array = thisArrayLike(this, "every");
  const length = lengthOfArrayLike(array);
  requireCallable(callback);
  for (let index = 0; index < length; index++) {
    if (index in array && !call(callback, self, array[index], index, array)) return false;
  }
  return true;
}

export function arraySome(this: Any, callback: Any, self: Any): boolean {
  const array = thisArrayLike(this, "some");
  const length = lengthOfArrayLike(array);
  requireCallable(callback);
  for (let index = 0; index < length; index++) {
    if (index in array && call(callback, self, array[index], index, array)) return true;
  }
  return false;
}

export function arrayFind(this: Any, callback: Any, self: Any): Any {
  const array = thisArrayLike(this, "find");
  const length = lengthOfArrayLike(array);
  requireCallable(callback);
  for (let index = 0; index < length; index++) {
    const value = array[index];
    if (call(callback, self, value, index, array)) return value;
  }
  return undefined;
}

export function arrayFindIndex(this: Any, callback: Any, self: Any): number {
  const array = thisArrayLike(this, "findIndex");
  const length = lengthOfArrayLike(array);
  requireCallable(callback);
  for (let index = 0; index < length; index++) {
    if (call(callback, self, array[index], index, array)) return index;
  }
  return -1;
}

export function arrayFindLast(this: Any, callback: Any, self: Any): Any {
  const array = thisArrayLike(this, "findLast");
  const length = lengthOfArrayLike(array);
  requireCallable(callback);
  for (let index = length - 1; index >= 0; index--) {
    const value = array[index];
    if (call(callback, self, value, index, array)) return value;
  }
  return undefined;
}

export function arrayFindLastIndex(this: Any, callback: Any, self: Any): number {
  const array = thisArrayLike(this, "findLastIndex");
  const length = lengthOfArrayLike(array);
  requireCallable(callback);
  for (let index = length - 1; index >= 0; index--) {
    if (call(callback, self, array[index], index, array)) return index;
  }
  return -1;
}

export function arrayReduce(this: Any, callback: Any, initial: Any): Any {
  const array = thisArrayLike(this, "reduce");
  const length = lengthOfArrayLike(array);
  requireCallable(callback);
  let index = 0;
  let result = initial;
  if (argumentCount() < 2) {
    while (index < length && !(index in array)) index++;
    if (index === length) throw typeError("reduceOfEmptyArray");
    result = array[index++];
  }
  for (; index < length; index++) {
    if (index in array) result = call(callback, undefined, result, array[index], index, array);
  }
  return result;
}

export function arrayReduceRight(this: Any, callback: Any, initial: Any): Any {
  const array = thisArrayLike(this, "reduceRight");
  const length = lengthOfArrayLike(array);
  requireCallable(callback);
  let index = length - 1;
  let result = initial;
  if (argumentCount() < 2) {
    while (index >= 0 && !(index in array)) index--;
    if (index < 0) throw typeError("reduceOfEmptyArray");
    result = array[index--];
  }
  for (; index >= 0; index--) {
    if (index in array) result = call(callback, undefined, result, array[index], index, array);
  }
  return result;
}

export function arrayFlatMap(this: Any, callback: Any, self: Any): Any {
  const array = thisArrayLike(this, "flatMap");
  const length = lengthOfArrayLike(array);
  requireCallable(callback);
  const result = arraySpeciesCreate(array, 0);
  for (let index = 0, count = 0; index < length; index++) {
    if (!(index in array)) continue;
    const value = call(callback, self, array[index], index, array);
    if (isArray(value)) count = flattenInto(result, count, value, lengthOfArrayLike(value), 0);
    else defineData(result, count++, value);
  }
  return result;
}

export function arrayFlat(this: Any, depth: Any): Any {
  const array = thisArrayLike(this, "flat");
  const length = lengthOfArrayLike(array);
  const levels = depth === undefined ? 1 : toIntegerOrInfinity(depth);
  const result = arraySpeciesCreate(array, 0);
  flattenInto(result, 0, array, length, levels);
  return result;
}

/** https://tc39.es/ecma262/#sec-flattenintoarray. Gives the index after the last one that it filled. */
export function flattenInto(target: Any, start: number, source: Any, length: number, depth: number): number {
  let count = start;
  for (let index = 0; index < length; index++) {
    if (!(index in source)) continue;
    const value = source[index];
    if (depth > 0 && isArray(value)) count = flattenInto(target, count, value, lengthOfArrayLike(value), depth - 1);
    else defineData(target, count++, value);
  }
  return count;
}
