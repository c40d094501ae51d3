/**
 * A small dict with simple keys is a *record*: two parallel arrays, searched from the start and copied for a change.
 * The array of keys never changes, so the records that one literal makes all share it.
 *
 * Any other dict has `Entries`. Its values are a list, which brings the costs of a list with it. Its keys are numbered
 * by a table that only grows, and that all dicts derived from one share. As long as a dict has the keys 0 to n of its
 * table, a key's number is its position. The exceptions, which arise when two dicts grow from one or a key is removed,
 * are in a persistent trie.
 */

import { Bytes, blank, type Cell, type Tracer, type Value } from "../../heap/cell.ts";
import { field, registerCell } from "../../heap/fields.ts";
import type { Meter } from "../../heap/meter.ts";
import { isStructured, KeyTable, type Work } from "./key-table.ts";
import { arrayBytes, itemAt, itemsOf, List, useRope } from "./list.ts";
import { PositionTrie, positionIn } from "./position-trie.ts";

export const MAX_RECORD = 16;
export const DICT_BYTES = Bytes.Cell + 4 * Bytes.Word;
export const ENTRIES_BYTES = Bytes.Cell + 7 * Bytes.Word;
export const ABSENT = -1;
export const NOTHING: Value[] = [];
/** A record's share of a key that may be held by many. */
const RECORD_KEY_BYTES = 10;
const LONGEST_SHARED_KEY = 12;

export const recordBytes = (size: number): number => DICT_BYTES + arrayBytes(size) + size * RECORD_KEY_BYTES;

export class Dict implements Cell {
  mark = 0;
  /** 0 unless one variable owns this dict: see ownership.ts. */
  owned = 0;

  /** `keys` and `items` are empty unless this is a record. */
  constructor(
    public keys: Value[],
    public items: Value[],
    public entries: Entries | undefined,
  ) {}

  bytes(): number {
    return recordBytes(this.keys.length);
  }

  traceChildren(tracer: Tracer): void {
    for (const key of this.keys) if (typeof key !== "string" || key.length > LONGEST_SHARED_KEY) tracer.value(key);
    tracer.values(this.items);
    tracer.value(this.entries);
  }
}
registerCell(
  "Dict",
  Dict,
  () => new Dict(NOTHING, NOTHING, undefined),
  () => ({
    keys: field.values,
    items: field.values,
    entries: field.optional(field.cell(Entries)),
    owned: field.number,
  }),
);

let lastId = 0;

/** It belongs to one dict. */
export class Entries implements Cell {
  mark = 0;
  /** Tells its own nodes of `moved` from those that it shares. */
  readonly id = ++lastId;

  constructor(
    public table: KeyTable,
    /** By position. The position of a removed key holds nil. */
    public values: List,
    public size: number,
    /** So many positions at the start were given to the key of the same number. */
    public aligned: number,
    /** The numbers of the keys that the later positions were given to. */
    public later: List | undefined,
    /** The positions of those keys, and ABSENT for the removed ones. */
    public moved: PositionTrie | undefined,
  ) {}

  /** The position of the key with this number. */
  positionOf(number: number): number {
    if (number === ABSENT) return ABSENT;
    const { moved } = this;
    return (moved === undefined ? undefined : positionIn(moved, number)) ?? (number < this.aligned ? number : ABSENT);
  }

  /** The number of the key at a position, or ABSENT if that has been removed. */
  numberAt(position: number): number {
    const { aligned } = this;
    const number = position < aligned ? position : (itemAt(this.later as List, position - aligned) as number);
    return this.size === this.values.length || this.positionOf(number) === position ? number : ABSENT;
  }

  bytes(): number {
    return ENTRIES_BYTES;
  }

  traceChildren(tracer: Tracer): void {
    tracer.value(this.table);
    tracer.value(this.values);
    tracer.value(this.later);
    tracer.value(this.moved);
  }
}
registerCell(
  "DictEntries",
  Entries,
  () => new Entries(blank, blank, 0, 0, undefined, undefined),
  () => ({
    table: field.cell(KeyTable),
    values: field.cell(List),
    size: field.number,
    aligned: field.number,
    later: field.optional(field.cell(List)),
    moved: field.optional(field.cell(PositionTrie)),
  }),
);

/** Where a place in the code last found its key in a record. */
export interface FieldCache {
  index: number;
  /** The keys of that record if they are all short strings. */
  keys: readonly Value[] | undefined;
  /** The same for a larger dict, or ABSENT. */
  position: number;
  /** It has met records that have the key elsewhere or not at all, or values that are no records. */
  isMixed: boolean;
}

export const sizeOf = (dict: Dict): number => (dict.entries === undefined ? dict.keys.length : dict.entries.size);

/** Such a key equals another only if it is `===`. */
export const isRecordKey = (key: Value): boolean => (typeof key === "object" ? !isStructured(key) : !Number.isNaN(key));

export function recordIndex(keys: readonly Value[], key: Value): number {
  for (let i = 0; i < keys.length; i++) if (keys[i] === key) return i;
  return ABSENT;
}

/** The value under a key, or undefined. */
export function lookUp(meter: Meter, dict: Dict, key: Value): Value {
  const { entries } = dict;
  if (entries !== undefined && entries.values.start < 0) useRope(meter, entries.values);
  return peek(meter, dict, key, undefined);
}

/** Like `lookUp`, but it changes nothing. `work` is given inside a comparison. */
export function peek(meter: Meter, dict: Dict, key: Value, work: Work | undefined): Value {
  const { entries } = dict;
  if (entries === undefined) {
    const index = recordIndex(dict.keys, key);
    return index === ABSENT ? undefined : dict.items[index];
  }
  const position = entries.positionOf(entries.table.find(meter, key, work));
  return position === ABSENT ? undefined : itemAt(entries.values, position);
}

/** Calls `visit` for each entry in order. The caller pays. */
export function forEachEntry(dict: Dict, visit: (key: Value, value: Value) => void): void {
  const { entries, keys, items } = dict;
  if (entries === undefined) for (let i = 0; i < keys.length; i++) visit(keys[i], items[i]);
  else {
    const { table, values } = entries;
    for (let position = 0; position < values.length; position++) {
      const number = entries.numberAt(position);
      if (number !== ABSENT) visit(table.keys[number], itemAt(values, position));
    }
  }
}

/** The keys in order, to read at once. Charges a pass over them. */
export function keysOf(meter: Meter, dict: Dict): readonly Value[] {
  const { entries } = dict;
  meter.charge(sizeOf(dict) / 4);
  if (entries === undefined) return dict.keys;
  return entries.moved === undefined ? entries.table.keys.slice(0, entries.size) : gather(meter, dict, true);
}

/** The values in order, to read at once. Charges a pass over them. */
export function valuesOf(meter: Meter, dict: Dict): readonly Value[] {
  const { entries } = dict;
  if (entries === undefined) return dict.items;
  return entries.size === entries.values.length ? itemsOf(meter, entries.values) : gather(meter, dict, false);
}

function gather(meter: Meter, dict: Dict, wantsKeys: boolean): Value[] {
  meter.charge(sizeOf(dict));
  const gathered: Value[] = [];
  forEachEntry(dict, (key, value) => gathered.push(wantsKeys ? key : value));
  return gathered;
}
