/**
 * The content of a Map or Set. Entries lie in arrays in the order of their making, and a host Map finds a key's
 * position. Deleting leaves a gap, and the gaps are closed when they outnumber the entries.
 *
 * Each entry has a serial number that never changes, and an iterator is only the next such number that it wants: its
 * cursor. So iterators are plain data, survive any change, and cost the table nothing.
 */

import { UNSET } from "../../../bytecode/code.ts";
import { Bytes, type Cell, type Slot, type Tracer, type Value } from "../../../heap/cell.ts";
import { field, registerCell } from "../../../heap/fields.ts";
import type { Meter } from "../../../heap/meter.ts";
import { SteadyMap } from "../../../heap/steady-map.ts";
import { collectionMessages } from "../../../objects/js/errors/messages/collections.ts";
import { makeObject } from "../../../objects/js/model/create.ts";
import { ELEMENT_BYTES, isObject, type JsObject } from "../../../objects/js/model/object.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { ContentIndex, isContentKey } from "./content-keys.ts";

/** The host's Map may refuse to grow beyond this. */
export const MAX_ENTRIES = 2 ** 23;
const FEWEST_GAPS = 32;
/** So many keys are compared one by one, which spares most tables the making of a Map. */
const MAX_COMPARED = 8;
const TABLE_BYTES = Bytes.Cell + 10 * Bytes.Word + Bytes.Map + 2 * Bytes.Array;
const ENTRY_BYTES = Bytes.MapEntry + 2 * ELEMENT_BYTES;

const NO_SERIALS: number[] = [];

export class Table implements Cell {
  mark = 0;
  size = 0;
  /** UNSET in the gaps. */
  keys: Slot[] = [];
  /** Empty for a Set. */
  values: Value[] = [];
  private positions: SteadyMap<Slot, number> | undefined = undefined;
  private contentIndex: ContentIndex | undefined = undefined;
  /** There are only gaps before this position. */
  private first = 0;
  /** Of the entries that were there when gaps were last closed. Later ones count up from `nextRun`. */
  private serials = NO_SERIALS;
  private nextRun = 0;
  /** The position that a cursor last led to. */
  private hint = 0;

  constructor(public isMap: boolean) {}

  /** The key's position, or -1. */
  find(meter: Meter, key: Value): number {
    if (isContentKey(key)) return this.byContent().find(meter, key);
    return this.positions === undefined ? this.keys.indexOf(key) : (this.positions.get(key) ?? -1);
  }

  get(meter: Meter, key: Value): Value {
    const position = this.find(meter, key);
    return position < 0 ? undefined : this.values[position];
  }

  set(realm: Realm, key: Value, value?: Value): void {
    const position = this.find(realm.meter, key);
    if (position < 0) this.add(realm, key, value);
    else if (this.isMap) this.values[position] = value;
  }

  /** The key must be new. */
  add(realm: Realm, key: Value, value: Value): void {
    if (this.size >= MAX_ENTRIES) throw realm.rangeError(collectionMessages.collectionFull(MAX_ENTRIES));
    realm.meter.allocate(ENTRY_BYTES);
    this.enter(key, this.keys.push(key === 0 ? 0 : key) - 1);
    if (this.isMap) this.values.push(value);
    this.size++;
  }

  delete(meter: Meter, key: Value): boolean {
    const position = this.find(meter, key);
    if (position < 0) return false;
    const { keys } = this;
    keys[position] = UNSET;
    if (this.isMap) this.values[position] = undefined;
    this.size--;
    while (this.first < keys.length && keys[this.first] === UNSET) this.first++;
    const gaps = keys.length - this.size;
    if (gaps > this.size && gaps >= FEWEST_GAPS) this.closeGaps(meter);
    else if (isContentKey(key)) this.byContent().remove(key, position);
    else this.positions?.delete(key);
    return true;
  }

  clear(): void {
    this.nextRun = this.serialAt(this.keys.length);
    this.serials = NO_SERIALS;
    this.keys = [];
    this.values = [];
    this.restored();
  }

  /** The position of the first entry from the cursor on, or -1. It never throws, so passing gaps is paid for later. */
  seek(meter: Meter, cursor: number): number {
    const { keys } = this;
    const start = cursor >= this.nextRun ? cursor - this.nextRun + this.serials.length : this.search(cursor);
    let position = Math.max(start, this.first);
    for (; position < keys.length && keys[position] === UNSET; position++) if ((position & 7) === 0) meter.fuel--;
    return position < keys.length ? position : -1;
  }

  /** One more is the cursor after that entry. */
  serialAt(position: number): number {
    const { serials } = this;
    return position < serials.length ? serials[position] : this.nextRun + position - serials.length;
  }

  bytes(): number {
    const gaps = this.keys.length - this.size;
    return TABLE_BYTES + this.size * ENTRY_BYTES + (2 * gaps + this.serials.length) * Bytes.Word;
  }

  traceChildren(tracer: Tracer): void {
    // Deleted keys are not counted, so they must go.
    this.positions?.entries();
    tracer.values(this.keys);
    tracer.values(this.values);
  }

  /** Derives the rest from `keys`. */
  restored(): void {
    this.positions = undefined;
    this.contentIndex = undefined;
    this.size = 0;
    this.first = this.keys.length;
    this.keys.forEach((key, position) => {
      if (key === UNSET) return;
      if (this.size++ === 0) this.first = position;
      this.enter(key, position);
    });
  }

  private enter(key: Slot, position: number): void {
    // `indexOf` does not find NaN.
    if (this.positions === undefined && (position >= MAX_COMPARED || Number.isNaN(key))) this.startHashing(position);
    if (isContentKey(key)) this.byContent().add(key, position);
    else this.positions?.set(key, position);
  }

  private startHashing(end: number): void {
    const { keys } = this;
    this.positions = new SteadyMap(false);
    for (let position = 0; position < end; position++) {
      const key = keys[position];
      if (key !== UNSET && !isContentKey(key)) this.positions.set(key, position);
    }
  }

  private byContent(): ContentIndex {
    this.contentIndex ??= new ContentIndex();
    return this.contentIndex;
  }

  private search(cursor: number): number {
    const { serials, hint } = this;
    const isNext = hint + 1 < serials.length && serials[hint] < cursor && cursor <= serials[hint + 1];
    let low = isNext ? hint + 1 : 0;
    let high = isNext ? low : serials.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (serials[middle] < cursor) low = middle + 1;
      else high = middle;
    }
    this.hint = low;
    return low;
  }

  private closeGaps(meter: Meter): void {
    const { keys, values } = this;
    const serials: number[] = [];
    this.keys = [];
    this.values = [];
    this.positions = undefined;
    this.contentIndex = undefined;
    for (let position = this.first; position < keys.length; position++) {
      const key = keys[position];
      if (key === UNSET) continue;
      serials.push(this.serialAt(position));
      this.enter(key, this.keys.push(key) - 1);
      if (this.isMap) this.values.push(values[position]);
    }
    this.nextRun = this.serialAt(keys.length);
    this.serials = serials;
    this.first = 0;
    // Last, as a limit must find the table whole.
    meter.charge(keys.length);
  }
}
registerCell(
  "Table",
  Table,
  () => new Table(false),
  () => ({
    isMap: field.boolean,
    keys: field.values,
    values: field.values,
    serials: field.list(field.number),
    nextRun: field.number,
  }),
);

export const tableOf = (value: Slot): Table | undefined =>
  isObject(value) && value.payload instanceof Table ? value.payload : undefined;

/** An empty Map or Set. */
export const makeCollection = (
  realm: Realm,
  isMap: boolean,
  prototype = realm.intrinsic(isMap ? "Map.prototype" : "Set.prototype"),
): JsObject => makeObject(realm, prototype, new Table(isMap));
