/** The methods of Iterator.prototype that use the iterator up. */

import {
  type Any,
  append,
  argumentCount,
  call,
  inGuest,
  isUnset,
  toText,
  unset,
} from "../../../objects/js/library/guest.ts";
import { getMethod } from "../../../objects/js/operations/abstract-operations.guest.ts";
import { abstractOperations } from "../../../objects/js/operations/abstract-operations.ts";
import { leaveIteration } from "../../operations/iteration.guest.ts";
import { callOrClose, closedWith, nextForCallback, pullValue, requireIterator } from "./helper.guest.ts";

const { typeError, rangeError, describe, sameValueZero } = inGuest(abstractOperations);

/** The first value for which the predicate's truth is `wanted`, or UNSET. */
export function searchIterator(iterator: Any, method: string, predicate: Any, wanted: boolean | undefined): Any {
  const next = nextForCallback(iterator, method, predicate);
  for (let index = 0; ; index++) {
    const value = pullValue(iterator, next);
    if (isUnset(value)) return unset();
    if (!!callOrClose(iterator, predicate, value, index) === wanted) {
      leaveIteration(iterator);
      return value;
    }
  }
}

// https://tc39.es/ecma262/#sec-iterator.prototype.every
export function iteratorEvery(this: Any, predicate: Any): boolean {
  return isUnset(searchIterator(this, "every", predicate, false));
}

// https://tc39.es/ecma262/#sec-iterator.prototype.some
export function iteratorSome(this: Any, predicate: Any): boolean {
  return !isUnset(searchIterator(this, "some", predicate, true));
}

// https://tc39.es/ecma262/#sec-iterator.prototype.find
export function iteratorFind(this: Any, predicate: Any): Any {
  const value = searchIterator(this, "find", predicate, true);
  return isUnset(value) ? undefined : value;
}

// https://tc39.es/ecma262/#sec-iterator.prototype.foreach
export function iteratorForEach(this: Any, procedure: Any): void {
  searchIterator(this, "forEach", procedure, undefined);
}

// https://tc39.es/ecma262/#sec-iterator.prototype.includes
export function iteratorIncludes(this: Any, wanted: Any, skipped: Any = 0): boolean {
  requireIterator(this, "includes");
  const isInfinite = skipped === Infinity || skipped === -Infinity;
  if (typeof skipped !== "number" || (skipped % 1 !== 0 && !isInfinite)) {
    throw closedWith(this, typeError("iteratorWholeNumber", "includes", describe(skipped)));
  }
  if (skipped < 0 || (skipped >= 2 ** 53 && !isInfinite)) {
    throw closedWith(this, rangeError("iteratorCount", "includes", skipped));
  }
  const next = this.next;
  for (let index = 0; ; index++) {
    const value = pullValue(this, next);
    if (isUnset(value)) return false;
    if (index >= skipped && sameValueZero(value, wanted)) {
      leaveIteration(this);
      return true;
    }
  }
}

export function toTextOrClose(iterator: Any, value: Any): string {
  try {
    return toText(value);
  } catch (error) {
    throw closedWith(iterator, error);
  }
}

// https://tc39.es/proposal-iterator-join/
export function iteratorJoin(this: Any, separator: Any): string {
  requireIterator(this, "join");
  const between = separator === undefined ? "," : toTextOrClose(this, separator);
  const next = this.next;
  let text = "";
  for (let isFirst = true; ; isFirst = false) {
    const value = pullValue(this, next);
    if (isUnset(value)) return text;
    if (!isFirst) text += between;
    if (value !== undefined && value !== null) text += toTextOrClose(this, value);
  }
}

// https://tc39.es/ecma262/#sec-iterator.prototype.reduce
export function iteratorReduce(this: Any, reducer: Any, initial: Any): Any {
  const next = nextForCallback(this, "reduce", reducer);
  const hasInitial = argumentCount() > 1;
  let total = hasInitial ? initial : pullValue(this, next);
  if (isUnset(total)) throw typeError("iteratorEmptyReduce");
  for (let index = hasInitial ? 0 : 1; ; index++) {
    const value = pullValue(this, next);
    if (isUnset(value)) return total;
    try {
      total = reducer(total, value, index);
    } catch (error) {
      throw closedWith(this, error);
    }
  }
}

// https://tc39.es/ecma262/#sec-iterator.prototype.toarray
export function iteratorToArray(this: Any): Any[] {
  requireIterator(this, "toArray");
  const next = this.next;
  const values: Any[] = [];
  for (let value = pullValue(this, next); !isUnset(value); value = pullValue(this, next)) append(values, value);
  return values;
}

// https://tc39.es/ecma262/#sec-%iteratorprototype%-%symbol.dispose%
export function iteratorDispose(this: Any): void {
  const method = getMethod(this, "return");
  if (method !== undefined) call(method, this);
}
