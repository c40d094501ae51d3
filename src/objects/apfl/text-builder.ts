import { Bytes, blank, type Cell } from "../../heap/cell.ts";
import { field, registerCell } from "../../heap/fields.ts";
import { lengthOf } from "../../heap/host-strings.ts";
import type { Meter } from "../../heap/meter.ts";
import { type GuestString, wrapText } from "../../heap/strings.ts";
import { checkTextLength } from "./text.ts";

/** So many pieces are joined at a time, because the host spends more on a piece than the meter counts. */
const BATCH = 1024;

/** Collects a text of unknown length under the meter. */
export class TextBuilder implements Cell {
  mark = 0;
  length = 0;
  private batches: string[] = [];
  private pieces: string[] = [];

  /** No snapshot holds the meter, so a task sets it when it goes on. */
  constructor(public meter: Meter) {}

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

  bytes(): number {
    return Bytes.Cell + 2 * Bytes.Array + (this.batches.length + this.pieces.length) * Bytes.Word + this.length;
  }

  traceChildren(): void {}
}
registerCell(
  "ApflTextBuilder",
  TextBuilder,
  () => new TextBuilder(blank),
  () => ({ length: field.number, batches: field.list(field.text), pieces: field.list(field.text) }),
);
