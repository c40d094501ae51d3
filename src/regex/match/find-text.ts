/**
 * Metered searches for plain text. The host's own can take the product of both lengths and cannot be interrupted, so
 * it is given only a short head of the part, and a window of the text at a time.
 */

import { indexIn, lengthOf, sliceOf, unitOf } from "../../heap/host-strings.ts";
import type { Meter } from "../../heap/meter.ts";

const LONGEST_HEAD = 16;
const WINDOW = 2 ** 17;

function findShort(meter: Meter, text: string, part: string, from: number): number {
  let start = from;
  for (; lengthOf(text) - start > WINDOW + LONGEST_HEAD; start += WINDOW) {
    const found = text.slice(start, start + WINDOW + LONGEST_HEAD).indexOf(part);
    meter.chargeText(found < 0 ? WINDOW : found);
    if (found >= 0) return start + found;
  }
  const found = indexIn(text, part, start);
  meter.chargeText((found < 0 ? lengthOf(text) : found) - start);
  return found;
}

/** The part must fit there. */
export function hasTextAt(meter: Meter, text: string, part: string, at: number): boolean {
  const length = lengthOf(part);
  if (length > LONGEST_HEAD) {
    meter.chargeText(length);
    return sliceOf(text, at, at + length) === part;
  }
  for (let i = 0; i < length; i++) if (unitOf(text, at + i) !== unitOf(part, i)) return false;
  return true;
}

/** Like the host's `text.indexOf(part, from)`, for a `from` within the text. */
export function findText(meter: Meter, text: string, part: string, from: number): number {
  if (lengthOf(part) <= LONGEST_HEAD) return findShort(meter, text, part, from);
  const head = part.slice(0, LONGEST_HEAD);
  for (let at = from; ; at++) {
    at = findShort(meter, text, head, at);
    if (at < 0 || at + lengthOf(part) > lengthOf(text)) return -1;
    meter.charge(2);
    if (hasTextAt(meter, text, part, at)) return at;
  }
}

/** Like the host's `text.lastIndexOf(part, from)`, for a `from` within the text. */
export function findLastText(meter: Meter, text: string, part: string, from: number): number {
  const head = part.slice(0, LONGEST_HEAD);
  for (let last = Math.min(from, lengthOf(text) - lengthOf(part)); last >= 0; ) {
    const start = Math.max(last - WINDOW, 0);
    const found = (start === 0 ? text : text.slice(start, last + head.length)).lastIndexOf(head, last - start);
    meter.chargeText((last - start - found) * (1 + (head.length >> 1)));
    if (found >= 0 && (head === part || hasTextAt(meter, text, part, start + found))) return start + found;
    meter.charge(2);
    last = start + Math.max(found, 0) - 1;
  }
  return -1;
}
