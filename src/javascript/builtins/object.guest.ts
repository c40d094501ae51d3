import { type Any, append, call, defineData, inGuest, isObject, toKey } from "../../objects/js/library/guest.ts";
import { abstractOperations } from "../../objects/js/operations/abstract-operations.ts";

const { typeError, describe, objectCreate, requireCallable } = inGuest(abstractOperations);

// https://tc39.es/ecma262/#sec-object.fromentries
export function objectFromEntries(entries: Any): Any {
  const object = {};
  for (const entry of entries) {
    if (!isObject(entry)) throw typeError("notAnEntry", describe(entry));
    const key = entry[0];
    const value = entry[1];
    defineData(object, toKey(key), value);
  }
  return object;
}

// https://tc39.es/ecma262/#sec-object.groupby
export function objectGroupBy(items: Any, callback: Any): Any {
  requireCallable(callback);
  const groups = objectCreate(null);
  let index = 0;
  for (const item of items) {
    const key = toKey(call(callback, undefined, item, index++));
    const group = groups[key];
    if (group === undefined) groups[key] = [item];
    else append(group, item);
  }
  return groups;
}
