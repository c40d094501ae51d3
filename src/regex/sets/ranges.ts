/** A set of code points: the sorted points at which membership changes, so `[48, 58]` is the digits. */
export type Ranges = readonly number[];

export const CODE_POINTS = 0x110000;

/** How many of the edges are at or below the point. */
export function edgesUpTo(ranges: Ranges, point: number): number {
  let low = 0;
  let high = ranges.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (ranges[middle] <= point) low = middle + 1;
    else high = middle;
  }
  return low;
}

export const contains = (ranges: Ranges, point: number): boolean => (edgesUpTo(ranges, point) & 1) === 1;

function combine(left: Ranges, right: Ranges, keeps: (inLeft: boolean, inRight: boolean) => boolean): Ranges {
  const result: number[] = [];
  let i = 0;
  let j = 0;
  while (i < left.length || j < right.length) {
    const point = j === right.length || (i < left.length && left[i] < right[j]) ? left[i] : right[j];
    if (i < left.length && left[i] === point) i++;
    if (j < right.length && right[j] === point) j++;
    if (keeps((i & 1) === 1, (j & 1) === 1) !== ((result.length & 1) === 1)) result.push(point);
  }
  return result;
}

export const intersect = (left: Ranges, right: Ranges): Ranges => combine(left, right, (a, b) => a && b);
export const subtract = (left: Ranges, right: Ranges): Ranges => combine(left, right, (a, b) => a && !b);
export const complement = (ranges: Ranges): Ranges => subtract([0, CODE_POINTS], ranges);

/** Merges by halves, so that many small sets do not take quadratic time. */
export function unite(sets: readonly Ranges[], from = 0, to = sets.length): Ranges {
  if (to - from <= 1) return from === to ? [] : sets[from];
  const middle = (from + to) >> 1;
  return combine(unite(sets, from, middle), unite(sets, middle, to), (a, b) => a || b);
}

export const single = (point: number): Ranges => [point, point + 1];

export const DIGITS: Ranges = [0x30, 0x3a];
export const WORD: Ranges = [0x30, 0x3a, 0x41, 0x5b, 0x5f, 0x60, 0x61, 0x7b];
export const LINE_ENDS: Ranges = [0x0a, 0x0b, 0x0d, 0x0e, 0x2028, 0x202a];
export const SPACES: Ranges = [
  0x09, 0x0e, 0x20, 0x21, 0xa0, 0xa1, 0x1680, 0x1681, 0x2000, 0x200b, 0x2028, 0x202a, 0x202f, 0x2030, 0x205f, 0x2060,
  0x3000, 0x3001, 0xfeff, 0xff00,
];
