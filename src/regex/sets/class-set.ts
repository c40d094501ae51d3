/** The value of a character class. With the `v` flag it can hold strings beside single characters. */

import { PatternError } from "../syntax/syntax.ts";
import { intersect, type Ranges, subtract, unite } from "./ranges.ts";

/** Operands of one class that are, or are combined with, properties of strings. */
export const MAX_STRING_PROPERTY_OPERANDS = 64;

/** Strings that cannot be listed. They are all emoji sequences. */
export interface Unlisted {
  readonly has: (text: string) => boolean;
  readonly operands: number;
}

export interface ClassSet {
  readonly points: Ranges;
  /** Each is empty or longer than one code point, and folded if case is ignored. */
  readonly strings: ReadonlySet<string>;
  /** More such strings. */
  readonly unlisted: Unlisted | undefined;
}

const NO_STRINGS: ReadonlySet<string> = new Set();

export const ofPoints = (points: Ranges): ClassSet => ({ points, strings: NO_STRINGS, unlisted: undefined });

export const hasString = (set: ClassSet, text: string): boolean =>
  set.strings.has(text) || (set.unlisted?.has(text) ?? false);

function unlistedOf(sets: readonly ClassSet[], has: (text: string) => boolean): Unlisted | undefined {
  if (sets.every((set) => set.unlisted === undefined)) return undefined;
  const operands = sets.reduce((sum, set) => sum + (set.unlisted?.operands ?? 1), 0);
  if (operands > MAX_STRING_PROPERTY_OPERANDS) throw new PatternError("Too many operations on properties of strings");
  return { has, operands };
}

export function uniteSets(sets: readonly ClassSet[]): ClassSet {
  if (sets.length === 1) return sets[0];
  const open = sets.filter((set) => set.unlisted !== undefined);
  return {
    points: unite(sets.map((set) => set.points)),
    strings: new Set(sets.flatMap((set) => [...set.strings])),
    unlisted: unlistedOf(open, (text) => open.some((set) => hasString(set, text))),
  };
}

export function intersectSets(left: ClassSet, right: ClassSet): ClassSet {
  const inBoth = (text: string): boolean => hasString(left, text) && hasString(right, text);
  return {
    points: intersect(left.points, right.points),
    strings: new Set([...left.strings, ...right.strings].filter(inBoth)),
    unlisted: left.unlisted && right.unlisted && unlistedOf([left, right], inBoth),
  };
}

export function subtractSets(left: ClassSet, right: ClassSet): ClassSet {
  const onlyInLeft = (text: string): boolean => hasString(left, text) && !hasString(right, text);
  return {
    points: subtract(left.points, right.points),
    strings: new Set([...left.strings].filter(onlyInLeft)),
    unlisted: left.unlisted && unlistedOf([left, right], onlyInLeft),
  };
}
