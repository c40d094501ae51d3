/**
 * Which characters are the same when case is ignored: https://tc39.es/ecma262/#sec-runtime-semantics-canonicalize-ch
 * ASCII has a rule of its own, so that most patterns never need the tables, which are worked out from the host.
 */

import { contains, intersect, type Ranges, single, unite } from "./ranges.ts";
import { casedCharacters } from "./unicode.ts";

/** Each character that has other cases, and all of them. */
type Cases = Map<number, number[]>;

export const LONG_S = 0x17f;
export const KELVIN_SIGN = 0x212a;
const CASE_BIT = 0x20;
const ASCII_END = 0x80;

let unitCases: Cases | undefined;
let pointCases: Cases | undefined;

function upperUnit(character: string): string {
  const upper = character.toUpperCase();
  const leavesForAscii = character.charCodeAt(0) >= ASCII_END && upper.charCodeAt(0) < ASCII_END;
  return upper.length !== 1 || character.length !== 1 || leavesForAscii ? character : upper;
}

/** The host offers no simple case folding. Full mappings find the candidates, and its matcher confirms them. */
function findCases(unicode: boolean): Cases {
  const samePair = /^(.)\1$/iu;
  const candidates = new Map<string, number[][]>();
  const cases: Cases = new Map();
  const characters = casedCharacters(unicode);
  for (let i = 0; i < characters.length; i++) {
    const character = characters[i];
    const point = character.codePointAt(0) as number;
    const key = unicode ? character.toLowerCase().toUpperCase() : upperUnit(character);
    const families = candidates.get(key);
    const family = unicode
      ? families?.find((others) => samePair.test(character + String.fromCodePoint(others[0])))
      : families?.[0];
    if (family !== undefined) {
      family.push(point);
      cases.set(family[0], family).set(point, family);
    } else if (families === undefined) candidates.set(key, [[point]]);
    else families.push([point]);
  }
  return cases;
}

function casesOf(unicode: boolean): Cases {
  if (unicode) pointCases ??= findCases(true);
  else unitCases ??= findCases(false);
  return (unicode ? pointCases : unitCases) as Cases;
}

/** The same code point for all cases of a character. */
export function fold(point: number, unicode: boolean): number {
  if (point >= ASCII_END) return casesOf(unicode).get(point)?.[0] ?? point;
  return point >= 0x61 && point <= 0x7a ? point - CASE_BIT : point;
}

/** Adds the other cases of every member. It may look at each of the some 3,000 characters that have cases. */
export function withAllCases(ranges: Ranges, unicode: boolean): Ranges {
  if (ranges.length === 0) return ranges;
  const parts = [ranges];
  if (ranges[ranges.length - 1] <= ASCII_END) {
    parts.push(intersect(ranges, [0x41, 0x5b]).map((point) => point + CASE_BIT));
    parts.push(intersect(ranges, [0x61, 0x7b]).map((point) => point - CASE_BIT));
    const letters = unite(parts);
    if (!unicode) return letters;
    const longS = contains(letters, 0x73) ? single(LONG_S) : [];
    return unite([letters, longS, contains(letters, 0x6b) ? single(KELVIN_SIGN) : []]);
  }
  const cases = casesOf(unicode);
  const isSingle = ranges.length === 2 && ranges[1] === ranges[0] + 1;
  for (const point of isSingle ? [ranges[0]] : cases.keys()) {
    if (!contains(ranges, point)) continue;
    for (const other of cases.get(point) ?? []) if (!contains(ranges, other)) parts.push(single(other));
  }
  return unite(parts);
}
