/** How both tiers of the matcher look at the text. A function that moves gives the new position, or -1 to fail. */

import { lengthOf, unitOf } from "../../heap/host-strings.ts";
import { Assertion, type CharacterSet, OTHERS, TEXT_END } from "../compile/program.ts";
import { fold, KELVIN_SIGN, LONG_S } from "../sets/case-folding.ts";
import { edgesUpTo } from "../sets/ranges.ts";

export const isLead = (unit: number): boolean => (unit & 0xfc00) === 0xd800;
export const isTrail = (unit: number): boolean => (unit & 0xfc00) === 0xdc00;

export const pointOfPair = (lead: number, trail: number): number => 0x10000 + ((lead & 0x3ff) << 10) + (trail & 0x3ff);

export const splitsPair = (text: string, at: number): boolean =>
  at > 0 && at < lengthOf(text) && isTrail(unitOf(text, at)) && isLead(unitOf(text, at - 1));

/** https://tc39.es/ecma262/#sec-advancestringindex */
export const nextIndex = (text: string, at: number, unicode: boolean): number =>
  unicode && splitsPair(text, at + 1) ? at + 2 : at + 1;

/** No instruction reads more characters at a time, so that a search is never far from a place where it can stop. */
export const STRIDE = 32_768;

export const entryAt = (text: string, at: number): number =>
  at < lengthOf(text) ? Math.min(unitOf(text, at), OTHERS) : TEXT_END;

/** Takes a character beyond Latin-1. */
export function takeOther(set: CharacterSet, text: string, at: number): number {
  if (set.table[OTHERS] === 0) return -1;
  let point = unitOf(text, at);
  if (set.unicode && isLead(point) && splitsPair(text, at + 1)) point = pointOfPair(point, unitOf(text, at + 1));
  if (point < set.latestStart || point >= set.latestEnd) {
    const edges = edgesUpTo(set.ranges, point);
    if ((edges & 1) === 0) return -1;
    set.latestStart = set.ranges[edges - 1];
    set.latestEnd = set.ranges[edges];
  }
  return point > 0xffff ? at + 2 : at + 1;
}

export function take(set: CharacterSet, text: string, at: number): number {
  if (at >= lengthOf(text)) return -1;
  const unit = unitOf(text, at);
  if (unit >= OTHERS) return takeOther(set, text, at);
  return set.table[unit] === 0 ? -1 : at + 1;
}

export function takeBefore(set: CharacterSet, text: string, at: number): number {
  if (at === 0) return -1;
  const start = set.unicode && splitsPair(text, at - 1) ? at - 2 : at - 1;
  return take(set, text, start) < 0 ? -1 : start;
}

/** Where the characters of the set end, or `end`, or one beyond if that splits a pair. */
export function takeRun(set: CharacterSet, text: string, from: number, end: number): number {
  const { table } = set;
  let at = from;
  for (; at < end; at++) {
    const unit = unitOf(text, at);
    if (unit < OTHERS) {
      if (table[unit] === 0) break;
    } else {
      const next = takeOther(set, text, at);
      if (next < 0) break;
      at = next - 1;
    }
  }
  return at;
}

/**
 * The last position before `from` at which the table fits, or less than `floor`. After a stride any position will do:
 * the table only spares trying what would fail.
 */
export function giveBack(table: Uint8Array, text: string, from: number, floor: number, unicode: boolean): number {
  const far = from - STRIDE;
  let at = from - 1;
  for (; at >= floor; at--) {
    if ((table[entryAt(text, at)] !== 0 || at <= far) && !(unicode && splitsPair(text, at))) break;
  }
  return at;
}

/** The first position before `end` at which the table fits, or else `end`. */
export function skipTo(table: Uint8Array, text: string, from: number, end: number): number {
  let at = from;
  while (at < end && table[Math.min(unitOf(text, at), OTHERS)] === 0) at++;
  return at;
}

/** Takes the text from `start` to `end` again, but compares only one stride of it, after the first `done` characters. */
export function takeAgain(
  text: string,
  at: number,
  start: number,
  end: number,
  done: number,
  ignoreCase: boolean,
  backward: boolean,
  unicode: boolean,
): number {
  const length = end - start;
  const from = backward ? at - length : at;
  if (from < 0 || from + length > lengthOf(text)) return -1;
  for (let i = done, last = Math.min(length, done + STRIDE); i < last; i++) {
    if (unitOf(text, start + i) === unitOf(text, from + i)) continue;
    if (!ignoreCase || foldAt(text, start + i, unicode) !== foldAt(text, from + i, unicode)) return -1;
  }
  const next = backward ? from : from + length;
  return unicode && splitsPair(text, next) ? -1 : next;
}

function foldAt(text: string, at: number, unicode: boolean): number {
  if (!unicode) return fold(unitOf(text, at), false);
  return fold(text.codePointAt(splitsPair(text, at) ? at - 1 : at) as number, true);
}

const isLineEnd = (unit: number): boolean => unit === 0x0a || unit === 0x0d || (unit | 1) === 0x2029;

function isWordUnit(unit: number, folded: boolean): boolean {
  if (unit >= 0x80) return folded && (unit === LONG_S || unit === KELVIN_SIGN);
  return ((unit | 0x20) - 0x61) >>> 0 < 26 || (unit - 0x30) >>> 0 < 10 || unit === 0x5f;
}

export const atLineStart = (text: string, at: number): boolean => at === 0 || isLineEnd(unitOf(text, at - 1));

export const atLineEnd = (text: string, at: number): boolean => at === lengthOf(text) || isLineEnd(unitOf(text, at));

export const atBoundary = (text: string, at: number, folded: boolean): boolean =>
  (at > 0 && isWordUnit(unitOf(text, at - 1), folded)) !==
  (at < lengthOf(text) && isWordUnit(unitOf(text, at), folded));

export function holds(assertion: Assertion, text: string, at: number): boolean {
  switch (assertion) {
    case Assertion.Start:
      return at === 0;
    case Assertion.End:
      return at === lengthOf(text);
    case Assertion.LineStart:
      return atLineStart(text, at);
    case Assertion.LineEnd:
      return atLineEnd(text, at);
    default:
      return atBoundary(text, at, assertion >= Assertion.FoldedBoundary) === ((assertion & 1) === 0);
  }
}
