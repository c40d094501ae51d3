import { lengthOf } from "../../heap/host-strings.ts";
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
    const length = lengthOf(piece);
    this.length += length;
    checkTextLength(this.meter, this.length);
    this.meter.charge(1);
    this.meter.reserve(length);
    if (this.pieces.push(piece) < BATCH) return;
    this.batches.push(this.pieces.join(""));
    this.pieces = [];
  }

  finish(): GuestString {
    this.meter.reserveText(0);
    const { batches, pieces } = this;
    return wrapText((batches.length === 0 ? pieces : batches.concat(pieces)).join(""));
  }
}
