/**
 * Unicode properties come from the host: its own matcher runs over a text of all code points, once for each property.
 * That takes a few milliseconds. Only names that regexpp has checked get here, so the cache is bounded.
 */

import { PatternError } from "../syntax/syntax.ts";
import type { Ranges } from "./ranges.ts";

/** Code points in order, none of which pair up. If `end` is beyond the text, its last one stands for the rest. */
interface Stretch {
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

const PLANE = 0x10000;
const VARIED_PLANES = 4;
const TAG_PLANE = 14;
const TAG_PLANE_VARIED = 0x1001;
const PIECE = 4096;

let stretches: Stretch[] | undefined;
const known = new Map<string, Ranges>();

function textOfPoints(start: number, end: number): string {
  const units = new Uint16Array(start < PLANE ? end - start : 2 * (end - start));
  if (start < PLANE) for (let i = 0; i < units.length; i++) units[i] = start + i;
  else {
    for (let i = 0, point = start; point < end; point++) {
      units[i++] = 0xd7c0 + (point >> 10);
      units[i++] = 0xdc00 + (point & 0x3ff);
    }
  }
  return Reflect.apply(String.fromCharCode, undefined, units);
}

function stretch(start: number, end: number, varied = end - start): Stretch {
  const pieces = Array.from({ length: Math.ceil(varied / PIECE) }, (_, i) =>
    textOfPoints(start + i * PIECE, start + Math.min((i + 1) * PIECE, varied)),
  );
  return { text: pieces.join(""), start, end };
}

/** Each character that has other cases, and a few more. Only the first two planes have any. */
export function casedCharacters(isBeyondFirstPlane: boolean): string[] {
  const { text } = stretch(0, PLANE);
  const cased = hostPattern(String.raw`[\p{CWCM}\p{CWCF}]`, "gu", "Changes_When_Casemapped");
  return (isBeyondFirstPlane ? text + stretch(PLANE, 2 * PLANE).text : text).match(cased) as string[];
}

function allStretches(): Stretch[] {
  const all = [stretch(0, 0xdc00), stretch(0xdc00, PLANE), stretch(PLANE, VARIED_PLANES * PLANE)];
  // The higher planes are unassigned or private throughout, but for the tags and two noncharacters at each end.
  for (let plane = VARIED_PLANES; plane <= 16; plane++) {
    const end = (plane + 1) * PLANE;
    all.push(stretch(plane * PLANE, end - 2, plane === TAG_PLANE ? TAG_PLANE_VARIED : 1), stretch(end - 2, end));
  }
  return all;
}

function hostPattern(source: string, flags: string, property: string): RegExp {
  try {
    return new RegExp(source, flags);
  } catch {
    throw new PatternError(`The host's Unicode data has no property ${property}`);
  }
}

function scan(member: RegExp, other: RegExp): Ranges {
  const ranges: number[] = [];
  stretches ??= allStretches();
  for (const { text, start } of stretches) {
    const width = start < PLANE ? 1 : 2;
    for (let at = 0; ; ) {
      const next = ranges.length & 1 ? other : member;
      next.lastIndex = at;
      if (!next.test(text)) break;
      at = next.lastIndex - width;
      ranges.push(start + at / width);
    }
  }
  if (ranges.length & 1) ranges.push(17 * PLANE);
  return ranges;
}

/** The code points that have a property, such as `Script=Greek`. Of a property of strings, its single ones. */
export function propertyRanges(property: string, hasStrings = false): Ranges {
  let ranges = known.get(property);
  if (ranges === undefined) {
    const member = hasStrings ? `[\\p{${property}}&&\\p{Any}]` : `\\p{${property}}`;
    const other = hasStrings ? `[\\p{Any}--\\p{${property}}]` : `\\P{${property}}`;
    const flags = hasStrings ? "gv" : "gu";
    ranges = scan(hostPattern(member, flags, property), hostPattern(other, flags, property));
    known.set(property, ranges);
  }
  return ranges;
}

const stringTests = new Map<string, RegExp>();

/** The host cannot list the strings of a property, but it can tell whether a text is one. */
export function propertyTest(property: string, ignoreCase: boolean): (text: string) => boolean {
  const key = `${property}/${ignoreCase}`;
  const test = stringTests.get(key) ?? hostPattern(`^\\p{${property}}$`, ignoreCase ? "iv" : "v", property);
  stringTests.set(key, test);
  return (text) => test.test(text);
}
