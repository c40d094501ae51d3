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
const IDEOGRAPH_PLANES = [2, 3];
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

/** Ideographs differ in no property that a pattern can name, and nor do the unassigned code points among them. */
function ideographStretches(start: number, end: number): Stretch[] {
  const runs = hostPattern(String.raw`(\p{UIdeo}+|\p{Cn}+)|[^\p{UIdeo}\p{Cn}]+`, "gu", "Unified_Ideograph");
  return Array.from(stretch(start, end).text.matchAll(runs), ({ 0: text, 1: uniform, index }) => ({
    text: uniform === undefined ? text : text.slice(0, 2),
    start: start + index / 2,
    end: start + (index + text.length) / 2,
  }));
}

function allStretches(): Stretch[] {
  const all = [stretch(0, 0xdc00), stretch(0xdc00, PLANE), stretch(PLANE, 2 * PLANE)];
  for (let plane = 2; plane <= 16; plane++) {
    const start = plane * PLANE;
    // Each plane ends in two noncharacters. The higher ones are otherwise unassigned or private, but for the tags.
    const end = start + PLANE - 2;
    if (IDEOGRAPH_PLANES.includes(plane)) all.push(...ideographStretches(start, end));
    else all.push(stretch(start, end, plane === TAG_PLANE ? TAG_PLANE_VARIED : 1));
    all.push(stretch(end, end + 2));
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

function scan(members: RegExp): Ranges {
  const ranges: number[] = [];
  stretches ??= allStretches();
  for (const { text, start, end } of stretches) {
    const width = start < PLANE ? 1 : 2;
    for (let run = members.exec(text); run !== null; run = members.exec(text)) {
      const first = start + run.index / width;
      if (ranges.at(-1) === first) ranges.pop();
      else ranges.push(first);
      ranges.push(members.lastIndex === text.length ? end : start + members.lastIndex / width);
    }
  }
  return ranges;
}

/** The code points that have a property, such as `Script=Greek`. Of a property of strings, its single ones. */
export function propertyRanges(property: string, hasStrings = false): Ranges {
  let ranges = known.get(property);
  if (ranges === undefined) {
    const member = hasStrings ? `[\\p{${property}}&&\\p{Any}]` : `\\p{${property}}`;
    ranges = scan(hostPattern(`${member}+`, hasStrings ? "gv" : "gu", property));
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
