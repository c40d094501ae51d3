/** https://tc39.es/ecma262/#sec-operations-on-iterator-objects */

import {
  type Any,
  append,
  call,
  inGuest,
  isCallable,
  isObject,
  isUnset,
  symbol,
  unset,
} from "../../objects/js/library/guest.ts";
import { getMethod } from "../../objects/js/operations/abstract-operations.guest.ts";
import { abstractOperations } from "../../objects/js/operations/abstract-operations.ts";
import { iterationOperations } from "./iteration.ts";
import { problemOperations } from "./problems.ts";

const { typeError, describe } = inGuest(abstractOperations);
const { problem } = inGuest(problemOperations);
const { iteratorToClose, appendPlainArray } = inGuest(iterationOperations);
declare function asyncFromSyncIterator(iterator: Any, next: Any): Any;

export function openIterator(iterable: Any, name?: string): Any {
  const method = iterable?.[symbol("iterator")];
  if (!isCallable(method)) throw typeError("notIterable", name ?? describe(iterable));
  const iterator = call(method, iterable);
  if (!isObject(iterator)) throw typeError("iteratorNotObject", "Symbol.iterator");
  return iterator;
}

export function openAsyncIterator(iterable: Any, name?: string): Any {
  const method = iterable?.[symbol("asyncIterator")];
  if (method === undefined || method === null) {
    const synchronous = openIterator(iterable, name);
    return asyncFromSyncIterator(synchronous, synchronous.next);
  }
  if (!isCallable(method)) throw typeError("notAsyncIterable", name ?? describe(iterable));
  const iterator = call(method, iterable);
  if (!isObject(iterator)) throw typeError("iteratorNotObject", "Symbol.asyncIterator");
  return iterator;
}

/** Gives UNSET at the end. */
export function stepIterator(iterator: Any, next: Any): Any {
  const result = call(next, iterator);
  if (!isObject(result)) throw problem("iteratorResult", result);
  return result.done ? unset() : result.value;
}

export function skipIterator(iterator: Any, next: Any): Any {
  const result = call(next, iterator);
  if (!isObject(result)) throw problem("iteratorResult", result);
  return result.done ? unset() : undefined;
}

/** `next` is UNSET for an index loop, whose array then stands in for the iterator. */
export function leaveIteration(source: Any, next?: Any, index?: number): void {
  const iterator = source !== undefined && isUnset(next) ? iteratorToClose(source, index) : source;
  if (iterator === undefined) return;
  const method = getMethod(iterator, "return");
  if (method === undefined) return;
  const result = call(method, iterator);
  if (!isObject(result)) throw problem("iteratorResult", result);
}

export function abandonIteration(source: Any, next?: Any, index?: number): void {
  try {
    leaveIteration(source, next, index);
  } catch {
    // The exception that ends the iteration wins.
  }
}

export function unpack(iterable: Any, wanted: string, name?: string): Any[] {
  const iterator = openIterator(iterable, name);
  const { next } = iterator;
  const values: Any[] = [];
  let done = false;
  for (let i = 0; i < wanted.length; i++) {
    let value: Any;
    if (!done) value = wanted[i] === "," ? skipIterator(iterator, next) : stepIterator(iterator, next);
    if (isUnset(value)) done = true;
    append(values, done ? undefined : value);
  }
  if (!done) leaveIteration(iterator);
  return values;
}

export function appendSpread(list: Any[], iterable: Any, name?: string): void {
  if (appendPlainArray(list, iterable)) return;
  if (iterable === undefined || iterable === null) throw typeError("notIterable", name ?? describe(iterable));
  for (const value of iterable) append(list, value);
}
