/**
 * What makes matching linear. Without back-references, whether a pattern can still match depends only on the place in
 * the program, the position in the text, and the counts and emptiness of the rounds under way. It does not depend on the
 * groups, or on where the attempt began. So once such a state has failed it need never be tried again, in this attempt or
 * any later one on the same text. Ways are still tried in the same order, so the match and its groups are the same.
 *
 * A match ends the search, but a lookaround is asked again at other positions. So inside one, the memo also learns
 * which states lead to its end, and for some of them what the way there writes to the groups (see revisit.ts).
 */

import { Bytes, type Cell } from "../../heap/cell.ts";
import { field, registerCell } from "../../heap/fields.ts";
import { Halt, type Meter } from "../../heap/meter.ts";
import type { CharacterSet, MemoPoint } from "../compile/program.ts";
import { take } from "./reading.ts";

export const enum Known {
  Nothing,
  Fails,
  Passes,
}

/** A word has two bits for each of 16 positions. */
const WORD_BITS = 4;
const IN_WORD = 15;
const EVERY_POSITION = 0x55555555;
/** Below what the host's Map can hold. */
const MAX_WORDS = 2 ** 24 - 1;

/** The point's row for the present state of its rounds. A round that began at `at` is empty so far. */
export function rowOf({ row, round }: MemoPoint, registers: Int32Array, at: number): number {
  let state = 0;
  let states = 1;
  // If a round is empty, so are those inside it, so their number says which.
  let empty = 0;
  for (let each = round; each !== undefined; each = each.outer) {
    if (each.start >= 0 && registers[each.start] === at) empty++;
    if (each.counter < 0) continue;
    state += states * Math.min(registers[each.counter], each.counts - 1);
    states *= each.counts;
  }
  return row + state + states * empty;
}

const knownIn = (word: number, at: number): Known => (word >>> (2 * (at & IN_WORD))) & 3;

/** It is sparse, so it takes memory only for the states that have been reached. */
export class Memo implements Cell {
  mark = 0;
  private words = new Map<number, number>();
  private wordsPerRow: number;

  constructor(textLength: number) {
    this.wordsPerRow = (textLength >> WORD_BITS) + 1;
  }

  get(row: number, at: number): Known {
    return knownIn(this.wordAt(row, at), at);
  }

  /** For the positions from `first` to `last`. */
  learn(meter: Meter, row: number, first: number, last: number, known: Known): void {
    for (let at = first; at <= last; at = (at | IN_WORD) + 1) {
      const key = row * this.wordsPerRow + (at >> WORD_BITS);
      const beyond = Math.max((at | IN_WORD) - last, 0);
      const bits = (EVERY_POSITION >>> (2 * beyond)) & (-1 << (2 * (at & IN_WORD)));
      this.words.set(key, this.claim(meter, key) | (bits << (known - 1)));
    }
  }

  writeAt(row: number, at: number): number | undefined {
    return this.words.get(row * this.wordsPerRow + at);
  }

  learnWrite(meter: Meter, row: number, at: number, value: number): void {
    const key = row * this.wordsPerRow + at;
    this.claim(meter, key);
    this.words.set(key, value);
  }

  /** Gives a word that is about to be set, and counts it if it is new. */
  private claim(meter: Meter, key: number): number {
    const word = this.words.get(key);
    if (word !== undefined) return word;
    if (this.words.size === MAX_WORDS) throw new Halt("memory");
    meter.allocate(Bytes.MapEntry);
    return 0;
  }

  /** Takes characters of the set up to `end`, as long as nothing is known of the position after them. */
  takeUnknown(row: number, set: CharacterSet, text: string, from: number, end: number): number {
    let at = from;
    for (let word = 0, wordStart = -1; at < end; ) {
      const next = take(set, text, at);
      if (next < 0) break;
      if ((next & ~IN_WORD) !== wordStart) {
        wordStart = next & ~IN_WORD;
        word = this.wordAt(row, next);
      }
      if (knownIn(word, next) !== Known.Nothing) break;
      at = next;
    }
    return at;
  }

  private wordAt(row: number, at: number): number {
    return this.words.get(row * this.wordsPerRow + (at >> WORD_BITS)) ?? 0;
  }

  bytes(): number {
    return Bytes.Cell + Bytes.Map + this.words.size * Bytes.MapEntry;
  }

  traceChildren(): void {}
}
registerCell(
  "RegExpMemo",
  Memo,
  () => new Memo(0),
  () => ({ words: field.map(field.number, field.number), wordsPerRow: field.number }),
);
