/**
 * apfl measures and indexes strings in code points, and the host in UTF-16 units. Most text has no surrogate pairs, and
 * then the two agree. The count of a long string, and the landmarks in one that has pairs, are caches: computing them
 * costs no steps.
 */

import { Bytes, type Value } from "../../heap/cell.ts";
import { characterOf, lengthOf, unitOf } from "../../heap/host-strings.ts";
import { landmarksOf } from "../../heap/long-string.ts";
import type { Meter } from "../../heap/meter.ts";
import { concat, type GuestString, LongString, lengthOfString, MAX_STRING, substringOf } from "../../heap/strings.ts";
import { apflError } from "./errors.ts";

export const FIRST_SURROGATE = 0xd800;
const SURROGATE = /[\ud800-\udfff]/;
/** A string's landmarks are the offsets of every STRIDE-th code point, as far as needed. Appending keeps them true. */
const STRIDE = 32;
/** Up to this length a loop is quicker than a regular expression. */
const TINY = 10;

/** The latest short strings without pairs: a loop asks about the same one or two again and again. */
let lastPlain = "";
let earlierPlain = "";

const isLead = (unit: number): boolean => (unit & 0xfc00) === 0xd800;
const isTrail = (unit: number): boolean => (unit & 0xfc00) === 0xdc00;

export function countPoints(text: string): number {
  const length = lengthOf(text);
  if (length > TINY && !SURROGATE.test(text)) return length;
  let count = length;
  for (let i = 1; i < length; i++) if (isTrail(unitOf(text, i)) && isLead(unitOf(text, i - 1))) count--;
  return count;
}

/** `len` */
export function pointCount(meter: Meter, value: GuestString): number {
  if (typeof value === "string") {
    const length = lengthOf(value);
    if (length <= TINY) return countPoints(value);
    if (value === lastPlain || value === earlierPlain) return length;
    const count = countPoints(value);
    if (count === length) {
      earlierPlain = lastPlain;
      lastPlain = value;
    }
    return count;
  }
  if (value.codePoints < 0) {
    meter.chargeTimeOnly(value.length / 16);
    value.codePoints = countPoints(value.peek());
  }
  return value.codePoints;
}

const unitAt = (meter: Meter, value: GuestString, offset: number): number =>
  typeof value === "string" ? unitOf(value, offset) : value.codeAt(meter, offset);

const isPairAt = (meter: Meter, value: GuestString, offset: number): boolean =>
  isLead(unitAt(meter, value, offset)) && offset + 1 < value.length && isTrail(unitAt(meter, value, offset + 1));

const peekAt = (value: GuestString, offset: number): number =>
  typeof value === "string" ? unitOf(value, offset) : value.peekAt(offset);

/** It charges nothing, so that steps do not depend on which landmarks are known. It must not reach the last point. */
function advance(value: GuestString, start: number, points: number): number {
  let offset = start;
  for (let left = points; left > 0; left--) {
    offset += isLead(peekAt(value, offset)) && isTrail(peekAt(value, offset + 1)) ? 2 : 1;
  }
  return offset;
}

/** The offset of the code point with this index, which is at most their count. */
export function offsetOf(meter: Meter, value: GuestString, index: number): number {
  const count = pointCount(meter, value);
  if (count === lengthOfString(value)) return index;
  if (count - index <= STRIDE) {
    let offset = value.length;
    for (let left = count - index; left > 0; left--) offset -= offset > 1 && isPairAt(meter, value, offset - 2) ? 2 : 1;
    return offset;
  }
  meter.charge(STRIDE / 4);
  if (typeof value === "string") return advance(value, 0, index);
  value.prepareRead(meter, 0);
  const landmarks = landmarksOf.get(value) ?? [0];
  landmarksOf.set(value, landmarks);
  while (landmarks.length * STRIDE <= index) {
    meter.chargeTimeOnly(STRIDE / 4);
    meter.allocate(Bytes.Word);
    landmarks.push(advance(value, landmarks[landmarks.length - 1], STRIDE));
  }
  return advance(value, landmarks[Math.floor(index / STRIDE)], index % STRIDE);
}

/** The character with this index, which is in range. */
export function characterAt(meter: Meter, value: GuestString, index: number): string {
  const offset = offsetOf(meter, value, index);
  const unit = unitAt(meter, value, offset);
  if (!isLead(unit) || !isPairAt(meter, value, offset)) return String.fromCharCode(unit);
  return String.fromCharCode(unit, unitAt(meter, value, offset + 1));
}

/** The character at an index from the start, if finding it takes no steps. Else undefined. */
export function plainCharacter(meter: Meter, value: Value, index: Value): string | undefined {
  let text: string;
  if (typeof value === "string") {
    if (pointCount(meter, value) !== lengthOf(value)) return undefined;
    text = value;
  } else if (value instanceof LongString && value.codePoints === value.length) text = value.flat;
  else return undefined;
  const isInside = typeof index === "number" && (index | 0) === index && index >= 0 && index < lengthOf(text);
  return isInside ? characterOf(text, index) : undefined;
}

/** The range is in order and in bounds. */
export function substring(meter: Meter, value: GuestString, from: number, to: number): GuestString {
  const part = substringOf(meter, value, offsetOf(meter, value, from), offsetOf(meter, value, to));
  if (typeof part !== "string") part.codePoints = to - from;
  return part;
}

/** Pays for a string of this length before it is made. Follow it with `wrapText`. */
export function reserveString(meter: Meter, length: number): void {
  checkTextLength(meter, length);
  meter.reserveText(length);
}

export function checkTextLength(meter: Meter, length: number): void {
  if (length <= MAX_STRING) return;
  if (meter.memoryLimit !== Infinity) meter.reserveText(length);
  throw apflError(meter, "value-error", `a string cannot be longer than ${MAX_STRING} UTF-16 units`);
}

/** `& left right`. The result knows its count, so that `len` never has to flatten it. */
export function joinTwo(meter: Meter, left: GuestString, right: GuestString): GuestString {
  if (left === "") return right;
  if (right === "") return left;
  checkTextLength(meter, lengthOfString(left) + lengthOfString(right));
  const joined = concat(meter, left, right);
  if (typeof joined === "string") return joined;
  const count = pointCount(meter, left) + pointCount(meter, right);
  joined.codePoints = joinsPair(meter, left, right) ? count - 1 : count;
  if (count < joined.length && left instanceof LongString) {
    // The landmarks move on, and are not shared: two strings that grow from one differ in their ends.
    const landmarks = landmarksOf.get(left);
    if (landmarks !== undefined && landmarksOf.delete(left)) landmarksOf.set(joined, landmarks);
  }
  return joined;
}

/** Looks at a short side first, because reading from a rope balances it. */
function joinsPair(meter: Meter, left: GuestString, right: GuestString): boolean {
  if (typeof right === "string" && !isTrail(unitOf(right, 0))) return false;
  return isLead(unitAt(meter, left, lengthOfString(left) - 1)) && isTrail(unitAt(meter, right, 0));
}
