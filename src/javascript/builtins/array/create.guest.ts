/** The ways to make an array. */

import {
  type Any,
  call,
  construct,
  defineData,
  inGuest,
  intrinsic,
  isObject,
  symbol,
} from "../../../objects/js/library/guest.ts";
import { getMethod } from "../../../objects/js/operations/abstract-operations.guest.ts";
import { abstractOperations } from "../../../objects/js/operations/abstract-operations.ts";
import { arrayOperations } from "./operations.ts";

const { typeError, describe, isArray, isConstructor, lengthOfArrayLike, makeArrayOfLength, toObject, requireCallable } =
  inGuest(abstractOperations);
const { isUsualArray, isForeignArrayConstructor, makeIterable } = inGuest(arrayOperations);

declare function appendPlainArray(list: Any[], source: Any): boolean;

// https://tc39.es/ecma262/#sec-arrayspeciescreate
export function arraySpeciesCreate(original: Any, length: number): Any {
  if (isUsualArray(original) || !isArray(original)) return makeArrayOfLength(length);
  let maker = original.constructor;
  if (isForeignArrayConstructor(maker)) maker = undefined;
  if (isObject(maker)) maker = maker[symbol("species")] ?? undefined;
  if (maker === undefined) return makeArrayOfLength(length);
  if (!isConstructor(maker)) throw typeError("notConstructor", describe(maker));
  return construct(maker, maker, length);
}

export function arrayLikeOfLength(maker: Any, length: number): Any {
  return maker !== intrinsic("Array") && isConstructor(maker)
    ? construct(maker, maker, length)
    : makeArrayOfLength(length);
}

// https://tc39.es/ecma262/#sec-array.of
export function arrayOf(this: Any, ...items: Any[]): Any {
  const array = arrayLikeOfLength(this, items.length);
  for (let index = 0; index < items.length; index++) defineData(array, index, items[index]);
  array.length = items.length;
  return array;
}

// https://tc39.es/ecma262/#sec-array.from
export function arrayFrom(this: Any, items: Any, mapper: Any, self: Any): Any {
  if (mapper !== undefined) requireCallable(mapper);
  if (items === undefined || items === null) throw typeError("notIterable", describe(items));
  if (mapper === undefined && this === intrinsic("Array")) {
    const list: Any[] = [];
    if (appendPlainArray(list, items)) return list;
  }
  const method = getMethod(items, symbol("iterator"));
  if (method === undefined) return arrayFromArrayLike(this, toObject(items), mapper, self);
  const array = this !== intrinsic("Array") && isConstructor(this) ? construct(this, this) : [];
  let index = 0;
  for (const item of iterableOfMethod(items, method)) {
    defineData(array, index, mapper === undefined ? item : call(mapper, self, item, index));
    index++;
  }
  array.length = index;
  return array;
}

/** Lets a loop use an iterator method that has already been read, without reading it again. */
export function iterableOfMethod(items: Any, method: Any): Any {
  return makeIterable(() => call(method, items));
}

export function arrayFromArrayLike(maker: Any, items: Any, mapper: Any, self: Any): Any {
  const length = lengthOfArrayLike(items);
  const array = arrayLikeOfLength(maker, length);
  for (let index = 0; index < length; index++) {
    defineData(array, index, mapper === undefined ? items[index] : call(mapper, self, items[index], index));
  }
  array.length = length;
  return array;
}
