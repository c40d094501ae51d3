import { type Any, append, call, inGuest, isObject, isUnset } from "../../../objects/js/library/guest.ts";
import { abstractOperations } from "../../../objects/js/operations/abstract-operations.ts";
import { tableOperations } from "./operations.ts";

const { typeError, describe, requireCallable } = inGuest(abstractOperations);
const { thisTable, newCollection, tableIn, tableHas, tableGet, tableSet, walkTable, nextTableKey, currentTableValue } =
  inGuest(tableOperations);

// https://tc39.es/ecma262/#sec-add-entries-from-iterable
export function addEntries(map: Any, entries: Any): Any {
  const adder = map.set;
  requireCallable(adder);
  for (const entry of entries) {
    if (!isObject(entry)) throw typeError("notAnEntry", describe(entry));
    call(adder, map, entry[0], entry[1]);
  }
  return map;
}

// https://tc39.es/ecma262/#sec-map.groupby
export function mapGroupBy(items: Any, callback: Any): Any {
  requireCallable(callback);
  const groups = newCollection(true);
  const table = tableIn(groups);
  let index = 0;
  for (const item of items) {
    const key = call(callback, undefined, item, index++);
    const group = tableGet(table, key);
    if (group === undefined) tableSet(table, key, [item]);
    else append(group, item);
  }
  return groups;
}

// https://tc39.es/ecma262/#sec-map.prototype.foreach
export function mapForEach(this: Any, callback: Any, self: Any): void {
  const walk = walkTable(thisTable(this, true, "forEach"));
  requireCallable(callback);
  for (let key = nextTableKey(walk); !isUnset(key); key = nextTableKey(walk)) {
    call(callback, self, currentTableValue(walk), key, this);
  }
}

// https://tc39.es/ecma262/#sec-map.prototype.getorinsertcomputed
export function mapGetOrInsertComputed(this: Any, key: Any, callback: Any): Any {
  const table = thisTable(this, true, "getOrInsertComputed");
  requireCallable(callback);
  if (tableHas(table, key)) return tableGet(table, key);
  const value = call(callback, undefined, key === 0 ? 0 : key);
  tableSet(table, key, value);
  return value;
}
