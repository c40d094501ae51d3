import {
  type Any,
  argumentCount,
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
import { leaveIteration } from "../../operations/iteration.guest.ts";
import { promiseOperations } from "../promise/promise.ts";
import { closedWith } from "./helper.guest.ts";

const { typeError, describe, isConstructor, toObject, lengthOfArrayLike, requireCallable } =
  inGuest(abstractOperations);
const { newPromise, toPromise, resolvePromise, rejectPromise, addReaction } = inGuest(promiseOperations);

/** https://tc39.es/ecma262/#sec-async-from-sync-iterator-objects. No script sees one, so a plain record serves. */
export function asyncFromSyncIterator(iterator: Any, syncNext: Any): Any {
  return { next: asyncFromSyncNext, return: asyncFromSyncReturn, throw: asyncFromSyncThrow, iterator, syncNext };
}

export function asyncFromSyncNext(this: Any, value: Any): Any {
  return askSyncIterator(this, "next", argumentCount() > 0, value);
}

export function asyncFromSyncReturn(this: Any, value: Any): Any {
  return askSyncIterator(this, "return", argumentCount() > 0, value);
}

export function asyncFromSyncThrow(this: Any, value: Any): Any {
  return askSyncIterator(this, "throw", argumentCount() > 0, value);
}

export function askSyncIterator({ iterator, syncNext }: Any, name: string, hasValue: boolean, value: Any): Any {
  const promise = newPromise();
  try {
    const method = name === "next" ? syncNext : getMethod(iterator, name);
    if (method !== undefined || name === "next") {
      const result = hasValue ? call(method, iterator, value) : call(method, iterator);
      continueSyncResult(promise, result, name === "return" ? undefined : iterator);
    } else if (name === "return") resolvePromise(promise, lastResult(value));
    else {
      leaveIteration(iterator);
      throw typeError("iteratorHasNoThrow");
    }
  } catch (error) {
    rejectPromise(promise, error);
  }
  return promise;
}

/** https://tc39.es/ecma262/#sec-asyncfromsynciteratorcontinuation. The iterator, if given, is closed on a rejection. */
export function continueSyncResult(promise: Any, result: Any, iterator: Any): void {
  if (!isObject(result)) throw typeError("iteratorStepResult", describe(result));
  const { done, value } = result;
  const close = iterator !== undefined && !done && isObject(value) ? closerOf(iterator) : undefined;
  try {
    addReaction(toPromise(value), done ? lastResult : furtherResult, close, promise);
  } catch (error) {
    throw close === undefined ? error : closedWith(iterator, error);
  }
}

export function closerOf(iterator: Any): Any {
  return (error: Any) => {
    throw closedWith(iterator, error);
  };
}

export function lastResult(value: Any): Any {
  return { value, done: true };
}

export function furtherResult(value: Any): Any {
  return { value, done: false };
}

// https://tc39.es/ecma262/#sec-%asynciteratorprototype%-%symbol.asyncdispose%
export async function asyncIteratorDispose(this: Any): Promise<void> {
  const method = getMethod(this, "return");
  if (method !== undefined) await call(method, this);
}

// https://tc39.es/ecma262/#sec-array.fromasync
export async function arrayFromAsync(this: Any, items: Any, mapper: Any, receiver: Any): Promise<Any> {
  if (mapper !== undefined) requireCallable(mapper);
  const maker = isConstructor(this) ? this : intrinsic("Array");
  const openAsync = getMethod(items, symbol("asyncIterator"));
  const open = openAsync ?? getMethod(items, symbol("iterator"));
  let array: Any;
  let index = 0;
  if (open === undefined) {
    const source = toObject(items);
    const length = lengthOfArrayLike(source);
    for (array = construct(maker, maker, length); index < length; index++) {
      const value = await source[index];
      defineData(array, index, mapper === undefined ? value : await call(mapper, receiver, value, index));
    }
  } else {
    array = construct(maker, maker);
    const opened = call(open, items);
    if (!isObject(opened)) throw typeError("notAnObject", describe(opened));
    const iterator = openAsync === undefined ? asyncFromSyncIterator(opened, opened.next) : opened;
    for await (const value of { [symbol("asyncIterator")]: () => iterator } as Any) {
      defineData(array, index, mapper === undefined ? value : await call(mapper, receiver, value, index));
      index++;
    }
  }
  array.length = index;
  return array;
}
