import type { Meter } from "../../heap/meter.ts";
import { type GuestString, wrapText } from "../../heap/strings.ts";
import { checkTextLength } from "./text.ts";

/** So many pieces are joined at a time, because the host spends more on a piece than the meter counts. */
const BATCH = 1024;

/** Collects a text of unknown length under the meter. */
export class TextBuilder {
  length = 0;
  private readonly batches: string[] = [];
  private pieces: string[] = [];

  constructor(private readonly meter: Meter) {}

  add(piece: string): void {
    this.length += piece.length;
    checkTextLength(this.meter, this.length);
    this.meter.charge(1);
    this.meter.reserve(piece.length);
    if (this.pieces.push(piece) < BATCH) return;
    this.batches.push(this.pieces.join(""));
    this.pieces = [];
  }

  finish(): GuestString {
    this.meter.reserveText(0);
    return wrapText([...this.batches, ...this.pieces].join(""));
  }
}
