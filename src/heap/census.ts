/**
 * Finds the live bytes by a tri-colour mark: a cell is white until it carries this census's number, grey while it is
 * on the work list, and black after. Nothing is freed here; the host's collector does that.
 *
 * Short strings have no identity, so they are counted once for each content. Using one as a property key is what makes
 * that true: the host then interns it, which merges equal copies, flattens a rope and detaches a slice.
 *
 * The count is only right if the host holds no more than the cells show. So a census also makes the host let go: of
 * the spare room of arrays that have shrunk, and of dead strings of which small slices are alive.
 */

import type { Code, Source } from "../bytecode/code.ts";
import { sourceMapBytes } from "../bytecode/source-map.ts";
import { SMALL_BIGINT_BYTES } from "./bigints.ts";
import { Bytes, type Cell, type Marks, type Slot, type Tracer, type WeakHolder } from "./cell.ts";
import { sliceOf } from "./host-strings.ts";
import { isWindowOnRope } from "./long-string.ts";
import { isWide, LongString } from "./strings.ts";

/** Shorter strings are never ropes or slices. Each holder pays a share, which spares the look-up. */
const SHORTEST_INTERNED = 13;
const TINY_STRING_BYTES = 16;
/** The host's tables slow down beyond some millions of keys. */
const MAX_INTERNED = 2 ** 21;
/** Between a number in an array of doubles, which costs nothing more, and one in a box of 16 bytes. */
const FRACTION_BYTES = 4;

const CODE_BYTES = 600;
const CONSTANT_BYTES = 40;

let lastCensus = 0;

function codeBytes({ instructions, positions, constants }: Code): number {
  let bytes = CODE_BYTES + instructions.byteLength + positions.length * Bytes.Word;
  for (const constant of constants)
    bytes += typeof constant === "string" ? CONSTANT_BYTES + constant.length : Bytes.Word;
  return bytes;
}

export class HeapMarker implements Tracer, Marks {
  /** What `mark` holds on the cells that this census has reached. */
  readonly id = ++lastCensus;
  total = 0;
  /** It has met a slice of a long string. */
  hasSlices = false;

  private readonly grey: Cell[] = [];
  private readonly holders: WeakHolder[] = [];
  private readonly waiting = new Map<Cell, Slot[]>();
  private readonly counted = new Set<Code | Source>();
  /** Of flat strings, by their base. */
  private readonly slices = new Map<LongString, LongString[]>();
  private interned: Record<string, true> = Object.create(null);
  private internedCount = 0;

  /** Past `limit` the answer is known, so no more strings are copied. */
  constructor(private readonly limit: number) {}

  /** Marks all that the roots visited so far can reach. `onProgress` may throw to give up. */
  finish(onProgress: () => void): number {
    const { grey, waiting } = this;
    let count = 0;
    for (let cell = grey.pop(); cell !== undefined; cell = grey.pop()) {
      if (cell instanceof LongString) this.longString(cell);
      this.total += cell.bytes();
      cell.traceChildren(this);
      if (waiting.size > 0) this.values(waiting.get(cell) ?? []);
      if ((++count & 0x3fff) === 0) onProgress();
    }
    for (const [base, slices] of this.slices) {
      this.settleSlices(base, slices);
      if ((++count & 0xff) === 0) onProgress();
    }
    this.slices.clear();
    return this.total;
  }

  /** Clears weak references. Only right if the census saw every root. */
  sweep(): void {
    for (const holder of this.holders) holder.sweep(this);
  }

  value(value: Slot): void {
    if (typeof value === "object") {
      if (value !== null && value.mark !== this.id) {
        value.mark = this.id;
        this.grey.push(value);
      }
    } else if (typeof value === "string") this.string(value);
    else if (typeof value === "number") {
      if ((value | 0) !== value) this.total += FRACTION_BYTES;
    } else if (typeof value === "bigint") this.total += SMALL_BIGINT_BYTES;
  }

  values(values: Slot[]): void {
    // An indexed load that met arrays of several kinds would make V8 box the doubles of them all; `at` does not.
    for (let i = 0; i < values.length; i++) this.value(values.at(i));
    // `pop` and `splice` leave the host's array its room. Setting the length trims it, if over half is unused.
    values.length += 0;
  }

  code(root: Code): void {
    const { source } = root;
    const { counted } = this;
    if (source.builtin || counted.has(root)) return;
    if (!counted.has(source)) {
      this.total += source.text.length + (source.codeBytes ?? 0) + (source.map ? sourceMapBytes(source.map) : 0);
    }
    counted.add(source);
    if (source.codeBytes !== undefined) return;
    const work = [root];
    for (let code = work.pop(); code !== undefined; code = work.pop()) {
      counted.add(code);
      this.total += codeBytes(code);
      for (const nested of code.functions) if (!counted.has(nested)) work.push(nested);
    }
  }

  weak(holder: WeakHolder): void {
    this.holders.push(holder);
    holder.markWeakly(this);
  }

  isLive(value: Slot): boolean {
    return typeof value !== "object" || value === null || value.mark === this.id;
  }

  whenLive(key: Cell, value: Slot): void {
    if (key.mark === this.id) this.value(value);
    else if (this.waiting.get(key)?.push(value) === undefined) this.waiting.set(key, [value]);
  }

  private string(text: string): void {
    const { length } = text;
    if (length < SHORTEST_INTERNED) {
      if (length > 1) this.total += TINY_STRING_BYTES;
    } else if (this.interned[text] === undefined) {
      if (++this.internedCount % MAX_INTERNED === 0) this.interned = Object.create(null);
      this.interned[text] = true;
      this.total += Bytes.Text + Bytes.Word + (isWide(text) ? 2 * length : length);
    }
  }

  private longString(string: LongString): void {
    const { base } = string;
    this.hasSlices ||= base !== undefined;
    if (base === undefined) this.measure(string);
    else if (isWindowOnRope(string)) this.value(base);
    else if (this.slices.get(base)?.push(string) === undefined) this.slices.set(base, [string]);
  }

  /** Detaches a flat string from whatever the host made it of, and finds its width. */
  private measure(string: LongString): void {
    if (string.width !== 0 || string.flat === "" || this.total + string.length > this.limit) return;
    string.detach();
    string.width = isWide(string.flat) ? 2 : 1;
  }

  /** A base that only slices hold is kept if they cover most of it. Otherwise each gets a copy of its part. */
  private settleSlices(base: LongString, slices: LongString[]): void {
    const covered = slices.reduce((sum, { length }) => sum + length, 0);
    if (base.mark !== this.id && 3 * covered >= 2 * base.length) {
      base.mark = this.id;
      this.measure(base);
      this.total += base.bytes();
    }
    for (const slice of slices) {
      if (base.mark === this.id) {
        // The base may have a new copy of its text.
        if (slice.flat !== "") slice.flat = sliceOf(base.flat, slice.offset, slice.offset + slice.length);
        continue;
      }
      this.total -= slice.bytes();
      slice.detach();
      this.measure(slice);
      this.total += slice.bytes();
    }
  }
}
