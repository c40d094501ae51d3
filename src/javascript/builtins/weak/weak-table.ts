import { UNSET } from "../../../bytecode/code.ts";
import {
  Bytes,
  type Cell,
  type Marks,
  type Slot,
  type Tracer,
  type Value,
  type WeakHolder,
} from "../../../heap/cell.ts";
import { type Fields, field, registerCell } from "../../../heap/fields.ts";
import { SteadyMap } from "../../../heap/steady-map.ts";
import { collectionMessages } from "../../../objects/js/errors/messages/collections.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { MAX_ENTRIES } from "../collections/table.ts";
import { markIfImmortal } from "./targets.ts";

/** The content of a WeakMap or WeakSet. The host holds its keys strongly, until a census finds them dead. */
export abstract class WeakTable implements Cell, WeakHolder {
  mark = 0;
  /** UNSET stands for undefined. */
  private readonly items = new SteadyMap<Value, Slot>(false);

  has(key: Value): boolean {
    return this.items.get(key) !== undefined;
  }

  get(key: Value): Value {
    const item = this.items.get(key);
    return typeof item === "symbol" ? undefined : item;
  }

  set(realm: Realm, key: Cell, value: Value): void {
    const { size } = this.items;
    if (size >= MAX_ENTRIES) throw realm.rangeError(collectionMessages.collectionFull(MAX_ENTRIES));
    this.items.set(key, value === undefined ? UNSET : value);
    if (this.items.size > size) realm.meter.allocateWeakly(Bytes.MapEntry);
  }

  delete(key: Value): boolean {
    const wasThere = this.has(key);
    if (wasThere) this.items.delete(key);
    return wasThere;
  }

  bytes(): number {
    return Bytes.Cell + Bytes.Map + this.items.size * Bytes.MapEntry;
  }

  traceChildren(tracer: Tracer): void {
    tracer.weak(this);
  }

  static fields(): Fields<WeakTable> {
    return {
      entries: field.computed(
        field.map(field.value, field.value),
        ({ items }) => items.entries(),
        ({ items }, entries) => {
          for (const [key, value] of entries) items.set(key as Value, value === undefined ? UNSET : value);
        },
      ),
    };
  }

  markWeakly(marks: Marks): void {
    for (const [key, value] of this.items.entries() as ReadonlyMap<Cell, Slot>) {
      markIfImmortal(marks, key);
      if (value !== UNSET) marks.whenLive(key, value);
    }
  }

  sweep(marks: Marks): void {
    const dead = [...this.items.entries().keys()].filter((key) => !marks.isLive(key));
    for (const key of dead) this.items.delete(key);
    // The host may now free them.
    this.items.entries();
  }
}

export class WeakMapData extends WeakTable {}
registerCell("WeakMap", WeakMapData, () => new WeakMapData(), WeakTable.fields);

export class WeakSetData extends WeakTable {}
registerCell("WeakSet", WeakSetData, () => new WeakSetData(), WeakTable.fields);
