/** Making dicts, and dicts from other dicts. dict.ts says how these keep their costs. */

import type { Value } from "../../heap/cell.ts";
import type { Meter } from "../../heap/meter.ts";
import {
  ABSENT,
  Dict,
  ENTRIES_BYTES,
  Entries,
  isRecordKey,
  keysOf,
  MAX_RECORD,
  NOTHING,
  recordBytes,
  recordIndex,
  valuesOf,
} from "./dict.ts";
import { makeKeyTable } from "./key-table.ts";
import { blankItems, emptyList, makeList } from "./list.ts";
import { append, storeItem, storeLast } from "./list-edits.ts";
import { share } from "./ownership.ts";
import { withPosition } from "./position-trie.ts";

/** A shared table may grow to this multiple of the smallest dict that it would keep the extra keys alive for. */
const TABLE_SLACK = 4;

/** Takes over `items`. The keys are distinct record keys, at most MAX_RECORD, and their array never changes. */
export function makeRecord(meter: Meter, keys: Value[], items: Value[]): Dict {
  meter.allocate(recordBytes(keys.length));
  return new Dict(keys, items, undefined);
}

export const emptyDict = (meter: Meter): Dict => makeRecord(meter, NOTHING, NOTHING);

/** The dict of `keys[i] -> values[i]`. A repeated key keeps its first place and its last value. */
export function makeDict(meter: Meter, keys: readonly Value[], values: readonly Value[]): Dict {
  meter.charge(keys.length);
  if (keys.length > MAX_RECORD || !keys.every(isRecordKey)) return withEntries(meter, makeEntries(meter, keys, values));
  const distinct: Value[] = [];
  const items: Value[] = [];
  for (let i = 0; i < keys.length; i++) {
    const index = recordIndex(distinct, keys[i]);
    items[index === ABSENT ? distinct.push(keys[i]) - 1 : index] = values[i];
  }
  // The copies have no spare capacity.
  return makeRecord(meter, distinct.slice(), items.slice());
}

/** A dict with the keys of another, and these values, whose array it takes over. */
export function withValues(meter: Meter, dict: Dict, values: Value[]): Dict {
  const { entries } = dict;
  if (entries === undefined) return makeRecord(meter, dict.keys, values);
  if (entries.moved !== undefined) return makeDict(meter, keysOf(meter, dict), values);
  const copy = copyEntries(meter, entries);
  copy.values = makeList(meter, values);
  return withEntries(meter, copy);
}

function withEntries(meter: Meter, entries: Entries): Dict {
  meter.allocate(recordBytes(0));
  return new Dict(NOTHING, NOTHING, entries);
}

function makeEntries(meter: Meter, keys: readonly Value[], values: readonly Value[]): Entries {
  const table = makeKeyTable(meter);
  const items: Value[] = [];
  for (let i = 0; i < keys.length; i++) items[table.intern(meter, keys[i])] = values[i];
  meter.allocate(ENTRIES_BYTES);
  return new Entries(table, makeList(meter, items), items.length, items.length, undefined, undefined);
}

function copyEntries(meter: Meter, { table, values, size, aligned, later, moved }: Entries): Entries {
  meter.allocate(ENTRIES_BYTES);
  table.limit = Math.min(table.limit, TABLE_SLACK * (size + MAX_RECORD));
  return new Entries(table, values, size, aligned, later, moved);
}

function owning(dict: Dict): Dict {
  dict.owned = 1;
  return dict;
}

/** `dict@key = value`: in place if the dict is owned. The result is owned. */
export function storeEntry(meter: Meter, dict: Dict, key: Value, value: Value): Dict {
  if (dict.owned < 0) share(dict);
  const { entries, keys } = dict;
  if (entries === undefined) {
    const index = recordIndex(keys, key);
    if (index === ABSENT) return storeNewKey(meter, dict, key, value);
    const target = dict.owned > 0 ? dict : owning(makeRecord(meter, keys, dict.items.slice()));
    target.items[index] = value;
    return target;
  }
  const position = entries.positionOf(entries.table.find(meter, key, undefined));
  // The keys of a dict that `without` or a sibling has left behind are numbered afresh, once the table has paid for it.
  if (position === ABSENT && isUntidy(entries) && entries.table.spend(entries.size)) renumber(meter, dict);
  const target = dict.owned > 0 ? dict : owning(withEntries(meter, copyEntries(meter, dict.entries as Entries)));
  const own = target.entries as Entries;
  if (position === ABSENT) addEntry(meter, own, key, value);
  else own.values = storeItem(meter, own.values, position, value);
  return target;
}

/** `keys` are those of the record and one more. The result is owned. */
export const growRecord = (meter: Meter, record: Dict, keys: Value[], value: Value): Dict =>
  owning(makeRecord(meter, keys, extended(record.items, value)));

function storeNewKey(meter: Meter, record: Dict, key: Value, value: Value): Dict {
  const keys = extended(record.keys, key);
  if (keys.length <= MAX_RECORD && isRecordKey(key)) return growRecord(meter, record, keys, value);
  const entries = makeEntries(meter, keys, extended(record.items, value));
  entries.values.owned = 1;
  return owning(withEntries(meter, entries));
}

function extended(values: readonly Value[], last: Value): Value[] {
  const { length } = values;
  const copy = blankItems(length + 1);
  for (let i = 0; i < length; i++) copy[i] = values[i];
  copy[length] = last;
  return copy;
}

const isUntidy = ({ table, aligned, size }: Entries): boolean => table.keys.length >= table.limit || 2 * aligned < size;

function renumber(meter: Meter, dict: Dict): void {
  const { owned } = (dict.entries as Entries).values;
  dict.entries = makeEntries(meter, keysOf(meter, dict), valuesOf(meter, dict));
  dict.entries.values.owned = owned;
}

function addEntry(meter: Meter, entries: Entries, key: Value, value: Value): void {
  const number = entries.table.intern(meter, key);
  const position = entries.values.length;
  // Whatever can reach a limit comes before the first change.
  const isAligned = number === position && position === entries.aligned;
  const later = isAligned ? undefined : append(meter, entries.later ?? emptyList(meter), number);
  entries.values = storeLast(meter, entries.values, value);
  entries.size++;
  if (isAligned) entries.aligned++;
  else {
    entries.later = later;
    entries.moved = withPosition(meter, entries.id, entries.moved, number, position);
  }
}

/** `without dict key`: in place if the dict is owned. Only then may the result be owned. */
export function removeEntry(meter: Meter, dict: Dict, key: Value): Dict {
  if (dict.owned < 0) share(dict);
  const { entries, keys, items, owned } = dict;
  if (entries === undefined) {
    const index = recordIndex(keys, key);
    if (index === ABSENT) return dict;
    const isKept = (_: Value, i: number): boolean => i !== index;
    const record = makeRecord(meter, keys.filter(isKept), items.filter(isKept));
    record.owned = owned;
    return record;
  }
  const number = entries.table.find(meter, key, undefined);
  const position = entries.positionOf(number);
  if (position === ABSENT) return dict;
  const target = owned > 0 ? dict : owning(withEntries(meter, copyEntries(meter, entries)));
  const own = target.entries as Entries;
  own.values = storeItem(meter, own.values, position, null);
  own.moved = withPosition(meter, own.id, own.moved, number, ABSENT);
  own.size--;
  if (2 * own.size < own.values.length) renumber(meter, target);
  return owned > 0 ? target : share(target);
}
