import {
  Bytes,
  type Cell,
  type Marks,
  registerCell,
  type Value,
  type Visitor,
  type WeakHolder,
} from "../../../heap/cell.ts";
import { collectionMessages } from "../../../objects/js/messages/collections.ts";
import type { Realm } from "../../../objects/js/realm.ts";
import { MOST_ENTRIES } from "../collections/table.ts";
import { markIfImmortal } from "./targets.ts";

/** The content of a WeakMap or WeakSet. The host holds its keys strongly, until a census finds them dead. */
export abstract class WeakTable implements Cell, WeakHolder {
  mark = 0;
  readonly entries = new Map<Value, Value>();

  set(realm: Realm, key: Cell, value: Value): void {
    const { size } = this.entries;
    if (size >= MOST_ENTRIES) throw realm.rangeError(collectionMessages.collectionFull(MOST_ENTRIES));
    if (this.entries.set(key, value).size > size) realm.meter.allocate(Bytes.MapEntry);
  }

  bytes(): number {
    return Bytes.Cell + Bytes.Map + this.entries.size * Bytes.MapEntry;
  }

  fields(visit: Visitor): void {
    if (visit.purpose === "census") {
      visit.weak(this);
      return;
    }
    const keys = visit.values([...this.entries.keys()]);
    const values = visit.values([...this.entries.values()]);
    for (let i = 0; i < keys.length; i++) this.entries.set(keys[i], values[i]);
  }

  markWeakly(marks: Marks): void {
    for (const [key, value] of this.entries as Map<Cell, Value>) {
      markIfImmortal(marks, key);
      if (value !== undefined) marks.whenLive(key, value);
    }
  }

  sweep(marks: Marks): void {
    for (const key of this.entries.keys()) if (!marks.isLive(key)) this.entries.delete(key);
  }
}

export class WeakMapData extends WeakTable {}
registerCell("WeakMap", WeakMapData, () => new WeakMapData());

export class WeakSetData extends WeakTable {}
registerCell("WeakSet", WeakSetData, () => new WeakSetData());
