/**
 * A lazy helper is a pair of closures: one gives the next value or UNSET, and the other closes what it reads from.
 * Helpers and generators hand values to each other without result objects.
 */

import {
  type Any,
  call,
  inGuest,
  intrinsic,
  isCallable,
  isObject,
  isUnset,
  symbol,
  unset,
} from "../../../objects/js/library/guest.ts";
import { getMethod } from "../../../objects/js/operations/abstract-operations.guest.ts";
import { abstractOperations } from "../../../objects/js/operations/abstract-operations.ts";
import { abandonIteration, stepIterator } from "../../operations/iteration.guest.ts";
import { stepGenerator } from "../coroutines/coroutines.guest.ts";
import { helperOperations } from "./helper.ts";

const { typeError, describe } = inGuest(abstractOperations);
const { newHelperObject, newWrapperObject, helperRecord, wrapperRecord } = inGuest(helperOperations);

const enum Phase {
  Unstarted,
  Suspended,
  Running,
  Done,
}

export function newIteratorHelper(step: () => Any, close: () => void): Any {
  return newHelperObject({ phase: Phase.Unstarted, step, close });
}

export function stepHelper(helper: Any): Any {
  const record = helperRecord(helper, "next");
  if (record.phase === Phase.Running) throw typeError("iteratorHelperRunning");
  if (record.phase === Phase.Done) return unset();
  record.phase = Phase.Running;
  try {
    const value = record.step();
    record.phase = isUnset(value) ? Phase.Done : Phase.Suspended;
    return value;
  } catch (error) {
    record.phase = Phase.Done;
    throw error;
  }
}

export function helperNext(this: Any): Any {
  const value = stepHelper(this);
  return isUnset(value) ? { value: undefined, done: true } : { value, done: false };
}

export function helperReturn(this: Any): Any {
  const record = helperRecord(this, "return");
  if (record.phase === Phase.Running) throw typeError("iteratorHelperRunning");
  if (record.phase !== Phase.Done) {
    record.phase = record.phase === Phase.Unstarted ? Phase.Done : Phase.Running;
    try {
      record.close();
    } finally {
      record.phase = Phase.Done;
    }
  }
  return { value: undefined, done: true };
}

/** https://tc39.es/ecma262/#sec-iteratorstepvalue */
export function pullValue(iterator: Any, next: Any): Any {
  if (next === intrinsic("IteratorHelperPrototype.next")) return stepHelper(iterator);
  if (next === intrinsic("GeneratorPrototype.next")) return stepGenerator(iterator);
  return stepIterator(iterator, next);
}

/** https://tc39.es/ecma262/#sec-iteratorstep. False at the end. */
export function skipValue(iterator: Any, next: Any): boolean {
  const result = call(next, iterator);
  if (!isObject(result)) throw typeError("iteratorStepResult", describe(result));
  return !result.done;
}

/** Closes the iterator, and gives the error for the caller to throw. */
export function closedWith(iterator: Any, error: Any): Any {
  abandonIteration(iterator);
  return error;
}

export function requireIterator(iterator: Any, method: string): void {
  if (!isObject(iterator)) throw typeError("wrongReceiver", `Iterator.prototype.${method}`, describe(iterator));
}

/** Checks the receiver and the callback of a method, and gives the receiver's `next`. */
export function nextForCallback(iterator: Any, method: string, callback: Any): Any {
  requireIterator(iterator, method);
  if (!isCallable(callback)) throw closedWith(iterator, typeError("notCallable", describe(callback)));
  return iterator.next;
}

export function callOrClose(iterator: Any, callback: Any, value: Any, index: number): Any {
  try {
    return callback(value, index);
  } catch (error) {
    throw closedWith(iterator, error);
  }
}

/** https://tc39.es/ecma262/#sec-getiteratorflattenable, without reading `next`. */
export function openFlattenable(source: Any, allowsString: boolean): Any {
  if (!isObject(source) && !(allowsString && typeof source === "string")) {
    throw typeError("notAnObject", describe(source));
  }
  const method = getMethod(source, symbol("iterator"));
  const iterator = method === undefined ? source : call(method, source);
  if (!isObject(iterator)) throw typeError("notAnObject", describe(iterator));
  return iterator;
}

// https://tc39.es/ecma262/#sec-iterator.from
export function iteratorFrom(source: Any): Any {
  const iterator = openFlattenable(source, true);
  const next = iterator.next;
  const inherits = call(intrinsic("Function.prototype.@@hasInstance"), intrinsic("Iterator"), iterator);
  return inherits ? iterator : newWrapperObject({ iterator, next });
}

export function wrapperNext(this: Any): Any {
  const record = wrapperRecord(this, "next");
  return call(record.next, record.iterator);
}

export function wrapperReturn(this: Any): Any {
  const { iterator } = wrapperRecord(this, "return");
  const method = getMethod(iterator, "return");
  return method === undefined ? { value: undefined, done: true } : call(method, iterator);
}
