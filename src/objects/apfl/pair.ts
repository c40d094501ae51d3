import { Bytes, type Cell, registerCell, type Value, type Visitor } from "../../heap/cell.ts";
import type { Meter } from "../../heap/meter.ts";

export const PAIR_BYTES = Bytes.Cell + 2 * Bytes.Word;

/** `left :: right` */
export class PairCell implements Cell {
  mark = 0;

  constructor(
    public left: Value,
    public right: Value,
  ) {}

  bytes(): number {
    return PAIR_BYTES;
  }

  fields(visit: Visitor): void {
    this.left = visit.value(this.left);
    this.right = visit.value(this.right);
  }
}
registerCell("Pair", PairCell, () => new PairCell(null, null));

export function makePair(meter: Meter, left: Value, right: Value): PairCell {
  meter.allocate(PAIR_BYTES);
  return new PairCell(left, right);
}
