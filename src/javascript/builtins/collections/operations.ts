/** What Map, Set and their guest-language methods share. */

import type { Cell, Value } from "../../../heap/cell.ts";
import { describe } from "../../../objects/js/errors/describe.ts";
import { messages } from "../../../objects/js/errors/messages/core.ts";
import { Yields } from "../../../objects/js/kinds/builtin-iterator.ts";
import { invokeGuest } from "../../../objects/js/kinds/ordinary.ts";
import {
  accessor,
  type Body,
  constructs,
  defineOperations,
  leaf,
  type Members,
  method,
} from "../../../objects/js/library/library.ts";
import { makeObject } from "../../../objects/js/model/create.ts";
import type { JsObject } from "../../../objects/js/model/object.ts";
import { prototypeFromConstructor } from "../../../objects/js/operations/access.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { fillCollection } from "./bulk.ts";
import { makeTableIterator, TableIterator } from "./iterator.ts";
import { makeCollection, type Table, tableOf } from "./table.ts";

export function thisTable(realm: Realm, receiver: Value, isMap: boolean, name: string): Table {
  const table = tableOf(receiver);
  if (table?.isMap === isMap) return table;
  throw realm.typeError(messages.wrongReceiver(`${isMap ? "Map" : "Set"}.prototype.${name}`, describe(receiver)));
}

/** The constructor of a collection, weak or not. `filler` is the guest function that adds an iterable's values. */
export const constructsCollection = (name: string, makePayload: () => Cell, filler: string): Body => {
  const prototypeName = `${name}.prototype`;
  return constructs((realm, newTarget, iterable) => {
    const collection = makeObject(realm, prototypeFromConstructor(realm, newTarget, prototypeName), makePayload());
    if (iterable === undefined || iterable === null || fillCollection(realm, collection, iterable)) return collection;
    return invokeGuest(realm, filler, undefined, [collection, iterable]);
  });
};

export const sharedMembers = (isMap: boolean): Members => ({
  has: method(1, (realm, receiver, key) => thisTable(realm, receiver, isMap, "has").find(realm.meter, key) >= 0),
  delete: method(1, (realm, receiver, key) => thisTable(realm, receiver, isMap, "delete").delete(realm.meter, key)),
  clear: method(0, (realm, receiver) => void thisTable(realm, receiver, isMap, "clear").clear()),
  size: accessor((realm, receiver) => thisTable(realm, receiver, isMap, "size").size),
  entries: method(0, (realm, receiver) =>
    makeTableIterator(realm, thisTable(realm, receiver, isMap, "entries"), Yields.Entries),
  ),
  values: method(0, (realm, receiver) =>
    makeTableIterator(realm, thisTable(realm, receiver, isMap, "values"), Yields.Values),
  ),
});

export const tableOperations = defineOperations({
  thisTable,
  newCollection: (realm, isMap: boolean) => makeCollection(realm, isMap),
  tableIn: leaf((_realm, collection: JsObject) => collection.payload),
  tableSize: leaf((_realm, table: Table) => table.size),
  tableHas: (realm, table: Table, key: Value) => table.find(realm.meter, key) >= 0,
  tableGet: (realm, table: Table, key: Value) => table.get(realm.meter, key),
  tableSet: (realm, table: Table, key: Value, value: Value) => table.set(realm, key, value),
  tableDelete: (realm, table: Table, key: Value) => table.delete(realm.meter, key),
  walkTable: leaf((realm, table: Table) => {
    const walk = new TableIterator(table, table.isMap, Yields.Keys);
    realm.meter.allocate(walk.bytes());
    return walk;
  }),
  /** UNSET at the end. */
  nextTableKey: leaf((realm, walk: TableIterator) => walk.step(realm)),
  /** The value of a Map under the key that `nextTableKey` has just given. */
  currentTableValue: leaf((_realm, { table, position }: TableIterator) => table?.values[position]),
});
