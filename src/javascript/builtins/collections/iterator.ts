import { UNSET } from "../../../bytecode/code.ts";
import { Bytes, type Slot, type Tracer, type Value } from "../../../heap/cell.ts";
import { field, registerCell } from "../../../heap/fields.ts";
import { makeArray } from "../../../objects/js/kinds/array.ts";
import {
  type BuiltinIterator,
  defineIteratorPrototype,
  type NextName,
  Yields,
} from "../../../objects/js/kinds/builtin-iterator.ts";
import { defineTemplate, instantiate } from "../../../objects/js/model/create.ts";
import type { JsObject } from "../../../objects/js/model/object.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { Table } from "./table.ts";

/** The payload of a Map's or Set's iterator. Stepping it never throws. */
export class TableIterator implements BuiltinIterator {
  mark = 0;
  cursor = 0;
  /** Of the entry that the last step gave, until the table changes. */
  position = 0;

  constructor(
    /** Undefined once it is done. */
    public table: Table | undefined,
    public isMap: boolean,
    public yields: Yields,
  ) {}

  get nextName(): NextName {
    return this.isMap ? "MapIteratorPrototype.next" : "SetIteratorPrototype.next";
  }

  step(realm: Realm): Slot {
    const { table, yields } = this;
    const position = table === undefined ? -1 : table.seek(realm.meter, this.cursor);
    if (table === undefined || position < 0) {
      this.table = undefined;
      return UNSET;
    }
    this.cursor = table.serialAt(position) + 1;
    this.position = position;
    const key = table.keys[position] as Value;
    if (yields === Yields.Keys) return key;
    const value = this.isMap ? table.values[position] : key;
    return yields === Yields.Values ? value : makeArray(realm, [key, value]);
  }

  bytes(): number {
    return Bytes.Cell + 5 * Bytes.Word;
  }

  traceChildren(tracer: Tracer): void {
    tracer.value(this.table);
  }
}
registerCell(
  "TableIterator",
  TableIterator,
  () => new TableIterator(undefined, false, Yields.Keys),
  () => ({
    table: field.optional(field.cell(Table)),
    isMap: field.boolean,
    yields: field.number,
    cursor: field.number,
    position: field.number,
  }),
);

const mapIterator = defineTemplate("MapIteratorPrototype");
const setIterator = defineTemplate("SetIteratorPrototype");

export const makeTableIterator = (realm: Realm, table: Table, yields: Yields): JsObject =>
  instantiate(realm, table.isMap ? mapIterator : setIterator, new TableIterator(table, table.isMap, yields));

defineIteratorPrototype("Map");
defineIteratorPrototype("Set");
