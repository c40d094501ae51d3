import { Bytes, type Cell, type Tracer, type Value } from "../../heap/cell.ts";
import { field, registerCell } from "../../heap/fields.ts";
import type { Meter } from "../../heap/meter.ts";
import { LongString } from "../../heap/strings.ts";
import { ABSENT, Dict } from "./dict.ts";
import { equalAs } from "./equality.ts";
import { apflError } from "./errors.ts";
import { hashValue } from "./hash.ts";
import { List } from "./list.ts";
import { PairCell } from "./pair.ts";

/** Below what a host Map can hold. */
export const MAX_KEYS = 16_000_000;
/** Comparing dicts looks up their keys, which may be dicts again. */
export const MAX_KEY_DEPTH = 200;
const TABLE_BYTES = Bytes.Cell + 8 * Bytes.Word + Bytes.Array + Bytes.Map;
const UNKNOWN = -2;
const KEY_BYTES = Bytes.Word + Bytes.MapEntry;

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

/** Numbers keys in the order in which they come. */
export class KeyTable implements Cell {
  mark = 0;
  keys: Value[] = [];
  /** The entries that may be copied to new tables, earned by adding keys. */
  credit = 0;
  /** At this size, a dict that grows should move to a new table. */
  limit = MAX_KEYS;

  /** A host Map's equality is apfl's for everything that is not structured. */
  private readonly simple = new Map<Value, number>();
  /** By hash, the last structured key that has it. */
  private structured: Map<number, number> | undefined = undefined;
  /** By number, the structured key before it with the same hash. */
  private earlier: Map<number, number> | undefined = undefined;
  /** A snapshot keeps no hashes: the structured keys before this number have yet to be hashed again. */
  private unhashed = 0;
  /** The last string that was looked up, and its number: a read of a key is often followed by a store. */
  private lastText = "";
  private lastNumber = UNKNOWN;

  /** The number of a key, or ABSENT. */
  find(meter: Meter, key: Value, work: Work | undefined): number {
    if (typeof key === "string") return this.findText(key);
    if (typeof key !== "object" || !isStructured(key)) return this.simple.get(key) ?? ABSENT;
    const outer = work ?? CHARGED;
    return this.findHashed(meter, key, hashValue(meter, key, outer), outer.depth + 1);
  }

  /** The number of a key, which is added if it is new. */
  intern(meter: Meter, key: Value): number {
    const hash = typeof key === "object" && isStructured(key) ? hashValue(meter, key, CHARGED) : undefined;
    const known = hash === undefined ? this.find(meter, key, undefined) : this.findHashed(meter, key, hash, 1);
    meter.charge(2);
    this.credit += 2;
    if (known !== ABSENT) return known;
    const number = this.keys.length;
    if (number === MAX_KEYS) throw apflError(meter, "value-error", `a dict cannot have more than ${MAX_KEYS} keys`);
    meter.allocate(KEY_BYTES);
    this.keys.push(key);
    this.lastNumber = UNKNOWN;
    if (hash === undefined) this.simple.set(key, number);
    else this.addHashed(hash, number);
    return number;
  }

  spend(entries: number): boolean {
    if (this.credit < entries) return false;
    this.credit -= entries;
    return true;
  }

  private findText(key: string): number {
    if (key !== this.lastText || this.lastNumber === UNKNOWN) {
      this.lastText = key;
      this.lastNumber = this.simple.get(key) ?? ABSENT;
    }
    return this.lastNumber;
  }

  private findHashed(meter: Meter, key: Value, hash: number, depth: number): number {
    if (depth > MAX_KEY_DEPTH) {
      throw apflError(meter, "depth-error", `dicts are used as keys of keys more than ${MAX_KEY_DEPTH} deep`);
    }
    const work = { isCharged: false, depth };
    for (; this.unhashed > 0; this.unhashed--) {
      const old = this.keys[this.unhashed - 1];
      if (isStructured(old)) this.addHashed(hashValue(meter, old, work), this.unhashed - 1);
    }
    for (let number = this.structured?.get(hash); number !== undefined; number = this.earlier?.get(number)) {
      if (equalAs(meter, this.keys[number], key, work)) return number;
    }
    return ABSENT;
  }

  private addHashed(hash: number, number: number): void {
    this.structured ??= new Map();
    const rival = this.structured.get(hash);
    this.structured.set(hash, number);
    if (rival === undefined) return;
    this.earlier ??= new Map();
    this.earlier.set(number, rival);
  }

  bytes(): number {
    return TABLE_BYTES + this.keys.length * KEY_BYTES;
  }

  traceChildren(tracer: Tracer): void {
    tracer.values(this.keys);
    // It may be a slice that keeps a long text alive.
    this.lastText = "";
    this.lastNumber = UNKNOWN;
  }

  restored(): void {
    this.unhashed = this.keys.length;
    this.keys.forEach((key, number) => {
      if (!isStructured(key)) this.simple.set(key, number);
    });
  }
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
