import { Bytes, type Cell, type Tracer, type Value } from "../../heap/cell.ts";
import { field, registerCell } from "../../heap/fields.ts";
import type { Meter } from "../../heap/meter.ts";
import { LongString } from "../../heap/strings.ts";
import { ABSENT, Dict } from "./dict.ts";
import { equalAs } from "./equality.ts";
import { apflError } from "./errors.ts";
import { hashSmall, hashValue } from "./hash.ts";
import { List } from "./list.ts";
import { PairCell } from "./pair.ts";

/** Below what a host Map can hold. */
export const MAX_KEYS = 16_000_000;
/** Comparing dicts looks up their keys, which may be dicts again. */
export const MAX_KEY_DEPTH = 200;
const TABLE_BYTES = Bytes.Cell + 7 * Bytes.Word + Bytes.Array + 2 * Bytes.Map;
const KEY_BYTES = Bytes.Word + Bytes.MapEntry;
const NO_SLOTS = new Int32Array(2);
const FIRST_SLOTS = 16;

/** How a comparison or hash pays for its work. */
export interface Work {
  /** False where the amount depends on hashes, which differ between processes and so must not decide steps. */
  readonly isCharged: boolean;
  /** The number of look-ups of keys that this is inside. */
  readonly depth: number;
}

export const CHARGED: Work = { isCharged: true, depth: 0 };

export function pay(meter: Meter, work: Work, steps: number): void {
  if (work.isCharged) meter.charge(steps);
  else meter.chargeTimeOnly(steps);
}

/** Whether equality looks inside the value. */
export const isStructured = (value: Value): boolean =>
  value instanceof List || value instanceof PairCell || value instanceof Dict || value instanceof LongString;

/**
 * Numbers keys in the order in which they come. Integers, words and structured keys are found through a hash table with
 * linear probing, because a host Map takes several times as long over a string that it has not seen before.
 */
export class KeyTable implements Cell {
  mark = 0;
  keys: Value[] = [];
  /** The entries that may be copied to new tables, earned by adding keys. */
  credit = 0;
  /** At this size, a dict that grows should move to a new table. */
  limit = MAX_KEYS;

  /** Pairs of a hash and one more than the number of its key, or of zeros. At most half are in use. */
  private slots = NO_SLOTS;
  private used = 0;
  /** A host Map's equality is apfl's for all other keys. */
  private others: Map<Value, number> | undefined = undefined;
  /** A snapshot keeps no hashes: the structured keys before this number have yet to be hashed again. */
  private unhashed = 0;

  /** The number of a key, or ABSENT. */
  find(meter: Meter, key: Value, work: Work | undefined): number {
    if (typeof key !== "object" || !isStructured(key)) return this.findSimple(key, hashSmall(key));
    const outer = work ?? CHARGED;
    return this.findStructured(meter, key, hashValue(meter, key, outer), outer.depth + 1);
  }

  /** The number of a key, which is added if it is new. */
  intern(meter: Meter, key: Value): number {
    const hasParts = typeof key === "object" && isStructured(key);
    const hash = hasParts ? hashValue(meter, key, CHARGED) : hashSmall(key);
    const known = hasParts ? this.findStructured(meter, key, hash as number, 1) : this.findSimple(key, hash);
    meter.charge(2);
    this.credit += 2;
    if (known !== ABSENT) return known;
    const number = this.keys.length;
    if (number === MAX_KEYS) throw apflError(meter, "value-error", `a dict cannot have more than ${MAX_KEYS} keys`);
    meter.allocate(KEY_BYTES);
    this.keys.push(key);
    this.add(hash, number);
    return number;
  }

  spend(entries: number): boolean {
    if (this.credit < entries) return false;
    this.credit -= entries;
    return true;
  }

  private findSimple(key: Value, hash: number | undefined): number {
    if (hash === undefined) return this.others?.get(key) ?? ABSENT;
    const { slots, keys } = this;
    for (let at = wrap(slots, hash << 1); slots[at + 1] !== 0; at = wrap(slots, at + 2)) {
      if (slots[at] === hash && keys[slots[at + 1] - 1] === key) return slots[at + 1] - 1;
    }
    return ABSENT;
  }

  private findStructured(meter: Meter, key: Value, hash: number, depth: number): number {
    if (depth > MAX_KEY_DEPTH) {
      throw apflError(meter, "depth-error", `dicts are used as keys of keys more than ${MAX_KEY_DEPTH} deep`);
    }
    const work = { isCharged: false, depth };
    for (; this.unhashed > 0; this.unhashed--) {
      const old = this.keys[this.unhashed - 1];
      if (isStructured(old)) this.add(hashValue(meter, old, work), this.unhashed - 1);
    }
    const { slots, keys } = this;
    for (let at = wrap(slots, hash << 1); slots[at + 1] !== 0; at = wrap(slots, at + 2)) {
      if (slots[at] === hash && equalAs(meter, key, keys[slots[at + 1] - 1], work)) return slots[at + 1] - 1;
    }
    return ABSENT;
  }

  private add(hash: number | undefined, number: number): void {
    if (hash === undefined) {
      this.others ??= new Map();
      this.others.set(this.keys[number], number);
      return;
    }
    const old = this.slots;
    if (4 * ++this.used > old.length) {
      this.slots = new Int32Array(Math.max(2 * old.length, FIRST_SLOTS));
      for (let at = 0; at < old.length; at += 2) if (old[at + 1] !== 0) place(this.slots, old[at], old[at + 1]);
    }
    place(this.slots, hash, number + 1);
  }

  bytes(): number {
    return TABLE_BYTES + this.keys.length * KEY_BYTES;
  }

  traceChildren(tracer: Tracer): void {
    tracer.values(this.keys);
  }

  restored(): void {
    this.unhashed = this.keys.length;
    this.keys.forEach((key, number) => {
      if (!isStructured(key)) this.add(hashSmall(key), number);
    });
  }
}

const wrap = (slots: Int32Array, at: number): number => at & (slots.length - 1);

function place(slots: Int32Array, hash: number, entry: number): void {
  let at = wrap(slots, hash << 1);
  while (slots[at + 1] !== 0) at = wrap(slots, at + 2);
  slots[at] = hash;
  slots[at + 1] = entry;
}

registerCell(
  "DictKeys",
  KeyTable,
  () => new KeyTable(),
  () => ({
    keys: field.values,
    credit: field.number,
    limit: field.number,
  }),
);

export function makeKeyTable(meter: Meter): KeyTable {
  meter.allocate(TABLE_BYTES);
  return new KeyTable();
}
