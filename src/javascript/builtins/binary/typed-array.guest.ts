/** https://tc39.es/ecma262/#sec-properties-of-the-%typedarrayprototype%-object, as far as they call back. */

import {
  type Any,
  append,
  argumentCount,
  call,
  inGuest,
  isObject,
  isUnset,
  symbol,
  toText,
} from "../../../objects/js/library/guest.ts";
import { getMethod } from "../../../objects/js/operations/abstract-operations.guest.ts";
import { abstractOperations } from "../../../objects/js/operations/abstract-operations.ts";
import { stepIterator } from "../../operations/iteration.guest.ts";
import { requireComparator, sortList } from "../array/sort.guest.ts";
import { typedArrayOperations } from "./typed-array.ts";
import { typedSortOperations } from "./typed-array-prototype.ts";

const { typeError, describe, isConstructor, toObject, lengthOfArrayLike, requireCallable } =
  inGuest(abstractOperations);
const { typedLength, typedRequireWritable, typedSpeciesCreate, typedConstruct, typedFromList, typedCopy } =
  inGuest(typedArrayOperations);
const { typedSortByValue } = inGuest(typedSortOperations);

export function typedListOf(source: Any, iterate: Any): Any[] {
  const iterator = call(iterate, source);
  if (!isObject(iterator)) throw typeError("notAnObject", describe(iterator));
  const next = iterator.next;
  const list: Any[] = [];
  for (let value = stepIterator(iterator, next); !isUnset(value); value = stepIterator(iterator, next)) {
    append(list, value);
  }
  return list;
}

export function typedArrayOfIterable(name: string, source: Any, iterate: Any, prototype: Any): Any {
  return typedFromList(name, typedListOf(source, iterate), prototype);
}

export function typedFrom(this: Any, source: Any, mapper: Any, receiver: Any): Any {
  if (!isConstructor(this)) throw typeError("notConstructor", describe(this));
  if (mapper !== undefined) requireCallable(mapper);
  const iterate = getMethod(source, symbol("iterator"));
  const values = iterate === undefined ? toObject(source) : typedListOf(source, iterate);
  const length = lengthOfArrayLike(values);
  const result = typedConstruct(this, length, "from");
  for (let i = 0; i < length; i++) result[i] = mapper === undefined ? values[i] : call(mapper, receiver, values[i], i);
  return result;
}

export function typedOf(this: Any, ...values: Any[]): Any {
  if (!isConstructor(this)) throw typeError("notConstructor", describe(this));
  const result = typedConstruct(this, values.length, "of");
  for (let i = 0; i < values.length; i++) result[i] = values[i];
  return result;
}

/** The first checks of every method that takes a callback. */
export function typedLengthFor(array: Any, callback: Any, method: string): number {
  const length = typedLength(array, method);
  requireCallable(callback);
  return length;
}

export function typedForEach(this: Any, callback: Any, receiver: Any): void {
  const length = typedLengthFor(this, callback, "forEach");
  for (let i = 0; i < length; i++) call(callback, receiver, this[i], i, this);
}

export function typedEvery(this: Any, test: Any, receiver: Any): boolean {
  const length = typedLengthFor(this, test, "every");
  for (let i = 0; i < length; i++) if (!call(test, receiver, this[i], i, this)) return false;
  return true;
}

export function typedSearch(
  array: Any,
  test: Any,
  receiver: Any,
  method: string,
  step: number,
  givesValue: boolean,
): Any {
  const length = typedLengthFor(array, test, method);
  for (let i = step > 0 ? 0 : length - 1; i >= 0 && i < length; i += step) {
    const value = array[i];
    if (call(test, receiver, value, i, array)) return givesValue ? value : i;
  }
  return givesValue ? undefined : -1;
}

export function typedSome(this: Any, test: Any, receiver: Any): boolean {
  return typedSearch(this, test, receiver, "some", 1, false) >= 0;
}

export function typedFind(this: Any, test: Any, receiver: Any): Any {
  return typedSearch(this, test, receiver, "find", 1, true);
}

export function typedFindIndex(this: Any, test: Any, receiver: Any): number {
  return typedSearch(this, test, receiver, "findIndex", 1, false);
}

export function typedFindLast(this: Any, test: Any, receiver: Any): Any {
  return typedSearch(this, test, receiver, "findLast", -1, true);
}

export function typedFindLastIndex(this: Any, test: Any, receiver: Any): number {
  return typedSearch(this, test, receiver, "findLastIndex", -1, false);
}

export function typedMap(this: Any, mapper: Any, receiver: Any): Any {
  const length = typedLengthFor(this, mapper, "map");
  const result = typedSpeciesCreate(this, length, "map");
  for (let i = 0; i < length; i++) result[i] = call(mapper, receiver, this[i], i, this);
  return result;
}

export function typedFilter(this: Any, test: Any, receiver: Any): Any {
  const length = typedLengthFor(this, test, "filter");
  const kept: Any[] = [];
  for (let i = 0; i < length; i++) {
    const value = this[i];
    if (call(test, receiver, value, i, this)) append(kept, value);
  }
  const result = typedSpeciesCreate(this, kept.length, "filter");
  for (let i = 0; i < kept.length; i++) result[i] = kept[i];
  return result;
}

export function typedFold(array: Any, reducer: Any, method: string, step: number, hasStart: boolean, start: Any): Any {
  const length = typedLengthFor(array, reducer, method);
  let i = step > 0 ? 0 : length - 1;
  let total = start;
  if (!hasStart) {
    if (length === 0) throw typeError("reduceOfEmptyTypedArray");
    total = array[i];
    i += step;
  }
  for (; i >= 0 && i < length; i += step) total = reducer(total, array[i], i, array);
  return total;
}

export function typedReduce(this: Any, reducer: Any, start: Any): Any {
  return typedFold(this, reducer, "reduce", 1, argumentCount() > 1, start);
}

export function typedReduceRight(this: Any, reducer: Any, start: Any): Any {
  return typedFold(this, reducer, "reduceRight", -1, argumentCount() > 1, start);
}

export function typedStoreRest(
  array: Any,
  source: Any,
  offset: number,
  start: number,
  count: number,
  result: Any,
): Any {
  for (let i = start; i < count; i++) array[offset + i] = source[i];
  return result;
}

export function typedSort(this: Any, compare: Any): Any {
  requireComparator(compare);
  typedRequireWritable(this, "sort");
  return typedSortInPlace(this, compare);
}

export function typedToSorted(this: Any, compare: Any): Any {
  requireComparator(compare);
  return typedSortInPlace(typedCopy(this, "toSorted"), compare);
}

export function typedSortInPlace(array: Any, compare: Any): Any {
  const length = typedLength(array, "sort");
  if (compare === undefined) {
    typedSortByValue(array);
    return array;
  }
  const values: Any[] = [];
  for (let i = 0; i < length; i++) append(values, array[i]);
  const sorted = sortList(values, compare);
  for (let i = 0; i < length; i++) array[i] = sorted[i];
  return array;
}

export function typedToLocaleString(this: Any, locales: Any, options: Any): string {
  const length = typedLength(this, "toLocaleString");
  let text = "";
  for (let i = 0; i < length; i++) {
    const value = this[i];
    if (i > 0) text += ",";
    if (value !== undefined) text += toText(value.toLocaleString(locales, options));
  }
  return text;
}
