/**
 * Metered searches for plain text. The host's own can take the product of both lengths and cannot be interrupted, so
 * it is given only a short head of the part, and a window of the text at a time.
 */

import { indexIn, lengthOf, sliceOf, unitOf } from "../../heap/host-strings.ts";
import type { Meter } from "../../heap/meter.ts";

const LONGEST_HEAD = 16;
export const WINDOW = 2 ** 17;

/** Where a part that is no longer than a head starts, within a window of `from` or a little after; or -1. Not charged. */
export function findInWindow(text: string, part: string, from: number): number {
  if (lengthOf(text) - from <= WINDOW + LONGEST_HEAD) return indexIn(text, part, from);
  const found = text.slice(from, from + WINDOW + LONGEST_HEAD).indexOf(part);
  return found < 0 ? found : from + found;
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

/** A piece of `findText`. Gives where the part starts, or the complement of where to go on, which may be past the end. */
export function findSoon(meter: Meter, text: string, part: string, from: number): number {
  const isShort = lengthOf(part) <= LONGEST_HEAD;
  const found = findInWindow(text, isShort ? part : part.slice(0, LONGEST_HEAD), from);
  meter.chargeText(found < 0 ? Math.min(lengthOf(text) - from, WINDOW) : found - from);
  if (found < 0) return ~(from + WINDOW);
  if (isShort) return found;
  if (found + lengthOf(part) > lengthOf(text)) return ~(lengthOf(text) + 1);
  meter.charge(2);
  return hasTextAt(meter, text, part, found) ? found : ~(found + 1);
}

/** Like the host's `text.indexOf(part, from)`, for a `from` within the text. */
export function findText(meter: Meter, text: string, part: string, from: number): number {
  let found = findSoon(meter, text, part, from);
  while (found < 0 && ~found <= lengthOf(text)) found = findSoon(meter, text, part, ~found);
  return Math.max(found, -1);
}

/**
 * A piece of the search for the last place up to `from` where the part starts. Gives that, or the complement of one more
 * than where to go on, which is -1 if there is none.
 */
export function findLastSoon(meter: Meter, text: string, part: string, from: number): number {
  const head = part.slice(0, LONGEST_HEAD);
  const last = Math.min(from, lengthOf(text) - lengthOf(part));
  if (last < 0) return -1;
  const start = Math.max(last - WINDOW, 0);
  const found = (start === 0 ? text : text.slice(start, last + head.length)).lastIndexOf(head, last - start);
  meter.chargeText((last - start - found) * (1 + (head.length >> 1)));
  if (found >= 0 && (head === part || hasTextAt(meter, text, part, start + found))) return start + found;
  meter.charge(2);
  return ~(start + Math.max(found, 0));
}
