/** https://tc39.es/ecma262/#sec-properties-of-the-set-prototype-object */

import { type Any, call, inGuest, isObject, isUnset, symbol, toNumber } from "../../../objects/js/library/guest.ts";
import { abstractOperations } from "../../../objects/js/operations/abstract-operations.ts";
import { tableOperations } from "./operations.ts";

const { typeError, rangeError, describe, toIntegerOrInfinity, requireCallable } = inGuest(abstractOperations);
const { thisTable, newCollection, tableIn, tableSize, tableHas, tableSet, tableDelete, walkTable, nextTableKey } =
  inGuest(tableOperations);

declare function stepIterator(iterator: Any, next: Any): Any;

interface SetRecord {
  readonly set: Any;
  readonly size: number;
  readonly has: Any;
  readonly keys: Any;
}

export function addValues(set: Any, values: Any): Any {
  const adder = set.add;
  requireCallable(adder);
  for (const value of values) call(adder, set, value);
  return set;
}

export function setForEach(this: Any, callback: Any, self: Any): void {
  const walk = walkTable(thisTable(this, false, "forEach"));
  requireCallable(callback);
  for (let key = nextTableKey(walk); !isUnset(key); key = nextTableKey(walk)) call(callback, self, key, key, this);
}

// https://tc39.es/ecma262/#sec-getsetrecord
export function getSetRecord(set: Any): SetRecord {
  if (!isObject(set)) throw typeError("notAnObject", describe(set));
  const claimed = set.size;
  const number = toNumber(claimed);
  if (!(number >= 0 || number < 0)) throw typeError("setLikeSize", describe(claimed));
  const size = toIntegerOrInfinity(number);
  if (size < 0) throw rangeError("setLikeSize", size);
  const { has } = set;
  requireCallable(has);
  const { keys } = set;
  requireCallable(keys);
  return { set, size, has, keys };
}

export function keysOfSetRecord(other: SetRecord): Any {
  const iterator = call(other.keys, other.set);
  if (!isObject(iterator)) throw typeError("notAnObject", describe(iterator));
  return iterator;
}

export function copySet(table: Any): Any {
  const copy = newCollection(false);
  const walk = walkTable(table);
  for (let key = nextTableKey(walk); !isUnset(key); key = nextTableKey(walk)) tableSet(tableIn(copy), key, undefined);
  return copy;
}

export function setUnion(this: Any, value: Any): Any {
  const table = thisTable(this, false, "union");
  const keys = keysOfSetRecord(getSetRecord(value));
  const { next } = keys;
  const result = copySet(table);
  for (let key = stepIterator(keys, next); !isUnset(key); key = stepIterator(keys, next)) {
    tableSet(tableIn(result), key, undefined);
  }
  return result;
}

export function setSymmetricDifference(this: Any, value: Any): Any {
  const table = thisTable(this, false, "symmetricDifference");
  const keys = keysOfSetRecord(getSetRecord(value));
  const { next } = keys;
  const result = copySet(table);
  for (let key = stepIterator(keys, next); !isUnset(key); key = stepIterator(keys, next)) {
    if (tableHas(table, key)) tableDelete(tableIn(result), key);
    else tableSet(tableIn(result), key, undefined);
  }
  return result;
}

/** Calls `visit` with the keys of `table`, until it gives true. Gives whether it did. */
export function someOwnKey(table: Any, visit: (key: Any) => Any): boolean {
  const walk = walkTable(table);
  for (let key = nextTableKey(walk); !isUnset(key); key = nextTableKey(walk)) if (visit(key)) return true;
  return false;
}

/** The same for the keys of the other set, whose iterator is then closed. */
export function someOtherKey(other: SetRecord, visit: (key: Any) => Any): boolean {
  for (const key of { [symbol("iterator")]: () => keysOfSetRecord(other) } as Any) if (visit(key)) return true;
  return false;
}

export function setIntersection(this: Any, value: Any): Any {
  const table = thisTable(this, false, "intersection");
  const other = getSetRecord(value);
  const result = newCollection(false);
  const keep = (key: Any): void => tableSet(tableIn(result), key, undefined);
  if (tableSize(table) <= other.size) someOwnKey(table, (key) => call(other.has, other.set, key) && keep(key));
  else someOtherKey(other, (key) => tableHas(table, key) && keep(key));
  return result;
}

export function setDifference(this: Any, value: Any): Any {
  const table = thisTable(this, false, "difference");
  const other = getSetRecord(value);
  const result = copySet(table);
  const drop = (key: Any): void => void tableDelete(tableIn(result), key);
  if (tableSize(table) > other.size) someOtherKey(other, drop);
  else someOwnKey(tableIn(result), (key) => call(other.has, other.set, key) && drop(key));
  return result;
}

export function setIsSubsetOf(this: Any, value: Any): boolean {
  const table = thisTable(this, false, "isSubsetOf");
  const other = getSetRecord(value);
  return tableSize(table) <= other.size && !someOwnKey(table, (key) => !call(other.has, other.set, key));
}

export function setIsSupersetOf(this: Any, value: Any): boolean {
  const table = thisTable(this, false, "isSupersetOf");
  const other = getSetRecord(value);
  return tableSize(table) >= other.size && !someOtherKey(other, (key) => !tableHas(table, key));
}

export function setIsDisjointFrom(this: Any, value: Any): boolean {
  const table = thisTable(this, false, "isDisjointFrom");
  const other = getSetRecord(value);
  if (tableSize(table) <= other.size) return !someOwnKey(table, (key) => call(other.has, other.set, key));
  return !someOtherKey(other, (key) => tableHas(table, key));
}
