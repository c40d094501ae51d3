/** The methods of Iterator.prototype that give another iterator. */

import { type Any, append, inGuest, isUnset, toNumber, unset } from "../../../objects/js/library/guest.ts";
import { abstractOperations } from "../../../objects/js/operations/abstract-operations.ts";
import { leaveIteration } from "../../operations/iteration.guest.ts";
import {
  callOrClose,
  closedWith,
  newIteratorHelper,
  nextForCallback,
  openFlattenable,
  pullValue,
  requireIterator,
  skipValue,
} from "./helper.guest.ts";

const { typeError, rangeError, describe, toIntegerOrInfinity } = inGuest(abstractOperations);

export function helperOver(iterator: Any, step: () => Any): Any {
  return newIteratorHelper(step, () => leaveIteration(iterator));
}

// https://tc39.es/ecma262/#sec-iterator.prototype.map
export function iteratorMap(this: Any, mapper: Any): Any {
  const next = nextForCallback(this, "map", mapper);
  let index = 0;
  return helperOver(this, () => {
    const value = pullValue(this, next);
    return isUnset(value) ? value : callOrClose(this, mapper, value, index++);
  });
}

// https://tc39.es/ecma262/#sec-iterator.prototype.filter
export function iteratorFilter(this: Any, predicate: Any): Any {
  const next = nextForCallback(this, "filter", predicate);
  let index = 0;
  return helperOver(this, () => {
    for (;;) {
      const value = pullValue(this, next);
      if (isUnset(value) || callOrClose(this, predicate, value, index++)) return value;
    }
  });
}

/** The argument of `take` and `drop`. */
export function iteratorLimit(iterator: Any, method: string, limit: Any): number {
  requireIterator(iterator, method);
  try {
    const number = toNumber(limit);
    if (!(number > -1) || (number >= 2 ** 53 && number < Infinity)) throw rangeError("iteratorCount", method, number);
    return toIntegerOrInfinity(number);
  } catch (error) {
    throw closedWith(iterator, error);
  }
}

// https://tc39.es/ecma262/#sec-iterator.prototype.take
export function iteratorTake(this: Any, limit: Any): Any {
  let remaining = iteratorLimit(this, "take", limit);
  const next = this.next;
  return helperOver(this, () => {
    if (remaining-- > 0) return pullValue(this, next);
    leaveIteration(this);
    return unset();
  });
}

// https://tc39.es/ecma262/#sec-iterator.prototype.drop
export function iteratorDrop(this: Any, limit: Any): Any {
  let remaining = iteratorLimit(this, "drop", limit);
  const next = this.next;
  return helperOver(this, () => {
    for (; remaining > 0; remaining--) if (!skipValue(this, next)) return unset();
    return pullValue(this, next);
  });
}

// https://tc39.es/ecma262/#sec-iterator.prototype.flatmap
export function iteratorFlatMap(this: Any, mapper: Any): Any {
  const next = nextForCallback(this, "flatMap", mapper);
  let index = 0;
  let inner: Any;
  let innerNext: Any;
  const step = () => {
    for (;;) {
      const outerValue = inner === undefined ? pullValue(this, next) : undefined;
      if (isUnset(outerValue)) return outerValue;
      try {
        if (inner === undefined) {
          inner = openFlattenable(mapper(outerValue, index++), false);
          innerNext = inner.next;
        }
        const value = pullValue(inner, innerNext);
        if (!isUnset(value)) return value;
        inner = undefined;
      } catch (error) {
        throw closedWith(this, error);
      }
    }
  };
  return newIteratorHelper(step, () => {
    try {
      if (inner !== undefined) leaveIteration(inner);
    } catch (error) {
      throw closedWith(this, error);
    }
    leaveIteration(this);
  });
}

export function requireGroupSize(iterator: Any, method: string, size: Any): void {
  requireIterator(iterator, method);
  if (typeof size !== "number" || size % 1 !== 0) {
    throw closedWith(iterator, typeError("iteratorWholeNumber", method, describe(size)));
  }
  if (size < 1 || size >= 2 ** 32) throw closedWith(iterator, rangeError("iteratorSize", method, size));
}

/** Gives arrays of `size` values. If they overlap, each starts one value after the last, and only a first can be partial. */
export function groupingHelper(iterator: Any, size: number, allowsPartial: boolean, overlaps: boolean): Any {
  const next = iterator.next;
  let kept: Any[] = [];
  let isExhausted = false;
  const step = () => {
    const group = kept;
    while (!isExhausted && group.length < size) {
      const value = pullValue(iterator, next);
      if (isUnset(value)) isExhausted = true;
      else append(group, value);
    }
    kept = [];
    if (isExhausted) return allowsPartial && group.length > 0 ? group : unset();
    if (overlaps) {
      allowsPartial = false;
      for (let i = 1; i < size; i++) append(kept, group[i]);
    }
    return group;
  };
  return newIteratorHelper(step, () => {
    if (!isExhausted) leaveIteration(iterator);
  });
}

// https://tc39.es/ecma262/#sec-iterator.prototype.chunks
export function iteratorChunks(this: Any, size: Any): Any {
  requireGroupSize(this, "chunks", size);
  return groupingHelper(this, size, true, false);
}

// https://tc39.es/ecma262/#sec-iterator.prototype.windows
export function iteratorWindows(this: Any, size: Any, undersized: Any = "only-full"): Any {
  requireGroupSize(this, "windows", size);
  if (undersized !== "only-full" && undersized !== "allow-partial") {
    const error = typeError("iteratorOption", "undersized", '"only-full" or "allow-partial"', describe(undersized));
    throw closedWith(this, error);
  }
  return groupingHelper(this, size, undersized === "allow-partial", true);
}
