import type { Batch, Entry } from "./protocol.ts";

/** Weights are what the browser's layout costs, with a Latin letter as 1. Other scripts need shaping and more fonts. */
const WEIGHT_OF_LINE = 100;
const WEIGHT_OF_SHAPING = 10;
const LATIN_AND_BOXES = /[ -\u024f\u2500-\u259f\n]+/g;
const MAX_WEIGHT = 250_000;

function weightOf({ text, frames = [] }: Entry): number {
  let lines = 1 + frames.length;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) lines++;
  return text.length + text.replace(LATIN_AND_BOXES, "").length * WEIGHT_OF_SHAPING + lines * WEIGHT_OF_LINE;
}

/** The newest entries, as many as a page can show without slowing down. */
export class Backlog {
  dropped = 0;
  private entries: Entry[] = [];
  /** The entries before this index have been dropped. */
  private first = 0;
  private weight = 0;

  get length(): number {
    return this.entries.length - this.first;
  }

  add(entry: Entry): void {
    this.entries.push(entry);
    this.weight += weightOf(entry);
    while (this.weight > MAX_WEIGHT && this.length > 1) {
      this.weight -= weightOf(this.entries[this.first++]);
      this.dropped++;
    }
    if (this.first > this.length) {
      this.entries = this.entries.slice(this.first);
      this.first = 0;
    }
  }

  /** What came before a gap is dropped too, so that the entries always follow each other. */
  addBatch({ dropped, entries }: Batch): void {
    if (dropped > 0) {
      const before = this.take();
      this.dropped = before.dropped + before.entries.length + dropped;
    }
    for (const entry of entries) this.add(entry);
  }

  /** The last so many entries. */
  newest(count: number): Entry[] {
    return this.entries.slice(this.entries.length - count);
  }

  /** Gives everything, and starts afresh. */
  take(): Batch {
    const batch = { dropped: this.dropped, entries: this.newest(this.length) };
    this.entries = [];
    this.dropped = this.first = this.weight = 0;
    return batch;
  }
}
