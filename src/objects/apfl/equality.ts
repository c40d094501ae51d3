import type { Value } from "../../heap/cell.ts";
import type { Meter } from "../../heap/meter.ts";
import { LongString } from "../../heap/strings.ts";
import { Dict, forEachEntry, peek, sizeOf } from "./dict.ts";
import { CHARGED, isStructured, pay, type Work } from "./key-table.ts";
import { itemAt, List } from "./list.ts";
import { PairCell } from "./pair.ts";

/** The one equality: structural, with `0` equal to `-0` and NaN equal to itself. */
export function equal(meter: Meter, left: Value, right: Value): boolean {
  if (left === right) return true;
  if (typeof left === "object")
    return typeof right === "object" && isStructured(left) && equalAs(meter, left, right, CHARGED);
  return Number.isNaN(left) && Number.isNaN(right);
}

/** The first value has parts. */
export function equalAs(meter: Meter, first: Value, second: Value, work: Work): boolean {
  /** Cells that have yet to be compared, two by two. */
  const pending: Value[] = [];
  if (first === second) return true;
  for (let left = first, right = second; left !== undefined; right = pending.pop(), left = pending.pop()) {
    if (left instanceof List) {
      if (!(right instanceof List) || left.length !== right.length) return false;
      for (let i = 0; i < left.length; i++) {
        if (i % 2 === 0) pay(meter, work, 1);
        if (!mayBeEqual(itemAt(left, i), itemAt(right, i), pending)) return false;
      }
    } else if (left instanceof PairCell) {
      if (!(right instanceof PairCell)) return false;
      pay(meter, work, 1);
      if (!mayBeEqual(left.right, right.right, pending) || !mayBeEqual(left.left, right.left, pending)) return false;
    } else if (left instanceof Dict) {
      if (!(right instanceof Dict) || !dictsMayBeEqual(meter, left, right, work, pending)) return false;
    } else if (left instanceof LongString) {
      if (!(right instanceof LongString) || left.length !== right.length) return false;
      // One literal is two cells after a snapshot, and that must not show in the steps.
      if (left.isLiteral && right.isLiteral) meter.chargeTimeOnly(left.length / 64);
      else pay(meter, work, left.length / 64);
      if (left.text(meter) !== right.text(meter)) return false;
    } else return false;
  }
  return true;
}

/** Decides at once if it can, and else leaves the two in `pending`. */
function mayBeEqual(left: Value, right: Value, pending: Value[]): boolean {
  if (left === right) return true;
  if (typeof left !== "object" || typeof right !== "object") return Number.isNaN(left) && Number.isNaN(right);
  pending.push(left, right);
  return true;
}

function dictsMayBeEqual(meter: Meter, left: Dict, right: Dict, work: Work, pending: Value[]): boolean {
  let isPossible = sizeOf(left) === sizeOf(right);
  if (!isPossible) return false;
  pay(meter, work, 1 + 2 * sizeOf(left));
  forEachEntry(left, (key, value) => {
    isPossible &&= mayBeEqual(value, peek(meter, right, key, work), pending);
  });
  return isPossible;
}
