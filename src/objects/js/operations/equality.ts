import { LargeBigInt } from "../../../heap/bigints.ts";
import type { Slot } from "../../../heap/cell.ts";
import type { Meter } from "../../../heap/meter.ts";
import { equalLongStrings, LongString } from "../../../heap/strings.ts";

/** Long strings and large BigInts are equal by content. */
function equalCells(meter: Meter, left: Slot, right: Slot): boolean {
  if (left instanceof LongString && right instanceof LongString)
    return left === right || equalLongStrings(meter, left, right);
  if (!(left instanceof LargeBigInt && right instanceof LargeBigInt)) return left === right;
  // One cell costs what two do, since a literal is two cells after a snapshot.
  meter.charge(left.bits / 1024);
  return left.value === right.value;
}

export const strictEqual = (meter: Meter, left: Slot, right: Slot): boolean =>
  typeof left === "object" && typeof right === "object" ? equalCells(meter, left, right) : left === right;

export const sameValue = (meter: Meter, left: Slot, right: Slot): boolean =>
  typeof left === "number" ? Object.is(left, right) : strictEqual(meter, left, right);

export const sameValueZero = (meter: Meter, left: Slot, right: Slot): boolean =>
  strictEqual(meter, left, right) || (Number.isNaN(left) && Number.isNaN(right));
