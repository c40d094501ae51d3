import { Bytes, type Cell, type Tracer, type Value } from "../../heap/cell.ts";
import { field, registerCell } from "../../heap/fields.ts";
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

  traceChildren(tracer: Tracer): void {
    tracer.value(this.left);
    tracer.value(this.right);
  }
}
registerCell(
  "Pair",
  PairCell,
  () => new PairCell(null, null),
  () => ({
    left: field.value,
    right: field.value,
  }),
);

export function makePair(meter: Meter, left: Value, right: Value): PairCell {
  meter.allocate(PAIR_BYTES);
  return new PairCell(left, right);
}
