import { LargeBigInt } from "../../../heap/bigints.ts";
import type { Slot } from "../../../heap/cell.ts";
import type { Meter } from "../../../heap/meter.ts";
import { equalLongStrings, LongString } from "../../../heap/strings.ts";

/** For two values that are not `===`: long strings and large BigInts are equal by content. */
export function equalCells(meter: Meter, left: Slot, right: Slot): boolean {
  if (left instanceof LongString) return right instanceof LongString && equalLongStrings(meter, left, right);
  if (!(left instanceof LargeBigInt && right instanceof LargeBigInt)) return false;
  meter.charge(left.bits / 1024);
  return left.value === right.value;
}

export const strictEqual = (meter: Meter, left: Slot, right: Slot): boolean =>
  left === right || (typeof left === "object" && typeof right === "object" && equalCells(meter, left, right));

export const sameValue = (meter: Meter, left: Slot, right: Slot): boolean =>
  typeof left === "number" ? Object.is(left, right) : strictEqual(meter, left, right);

export const sameValueZero = (meter: Meter, left: Slot, right: Slot): boolean =>
  strictEqual(meter, left, right) || (Number.isNaN(left) && Number.isNaN(right));
