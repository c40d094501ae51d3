import type { Value } from "../../heap/cell.ts";
import { lengthOf, unitOf } from "../../heap/host-strings.ts";
import type { Meter } from "../../heap/meter.ts";
import { isString, textOf } from "../../heap/strings.ts";
import { apflError } from "./errors.ts";
import { itemAt, List } from "./list.ts";
import { PairCell } from "./pair.ts";
import { FIRST_SURROGATE } from "./text.ts";
import { describeType } from "./types.ts";

/** Two lists or pairs that are equal before `index`. */
interface Progress {
  readonly left: List | PairCell;
  readonly right: List | PairCell;
  index: number;
}

/** Negative if `left` comes first, positive if `right` does, 0 if neither, and NaN if a NaN decides. */
export function compare(meter: Meter, left: Value, right: Value): number {
  if (typeof left === "number" && typeof right === "number") return left === right ? 0 : left - right;
  if (isString(left) && isString(right)) return compareText(meter, textOf(meter, left), textOf(meter, right));
  return compareParts(meter, left, right);
}

const isNested = (left: Value, right: Value): boolean =>
  left instanceof List ? right instanceof List : left instanceof PairCell && right instanceof PairCell;
const partCount = (value: List | PairCell): number => (value instanceof List ? value.length : 2);
const partAt = (value: List | PairCell, index: number): Value =>
  value instanceof List ? itemAt(value, index) : index === 0 ? value.left : value.right;

function compareParts(meter: Meter, first: Value, second: Value): number {
  if (!isNested(first, second)) {
    throw apflError(meter, "type-error", `cannot order ${describeType(first)} and ${describeType(second)}`);
  }
  const open = [{ left: first, right: second, index: 0 } as Progress];
  while (open.length > 0) {
    meter.charge(1);
    const top = open[open.length - 1];
    const index = top.index++;
    let order = partCount(top.left) - partCount(top.right);
    if (index === partCount(top.left) || index === partCount(top.right)) open.pop();
    else {
      const left = partAt(top.left, index);
      const right = partAt(top.right, index);
      if (isNested(left, right)) {
        open.push({ left, right, index: 0 } as Progress);
        continue;
      }
      order = compare(meter, left, right);
    }
    if (order !== 0) return order;
  }
  return 0;
}

/** By code point, which puts the surrogates after the rest of the basic plane. */
function compareText(meter: Meter, left: string, right: string): number {
  const length = Math.min(lengthOf(left), lengthOf(right));
  let at = 0;
  while (at < length && unitOf(left, at) === unitOf(right, at)) {
    if (++at % 16 === 0) meter.charge(1);
  }
  if (at === length) return lengthOf(left) - lengthOf(right);
  const a = unitOf(left, at);
  const b = unitOf(right, at);
  if (a < FIRST_SURROGATE && b < FIRST_SURROGATE) return a - b;
  const inPair = at === 0 ? 0 : (left.codePointAt(at - 1) as number) - (right.codePointAt(at - 1) as number);
  return inPair || (left.codePointAt(at) as number) - (right.codePointAt(at) as number);
}
