import { lengthOf, unitOf } from "../../../heap/host-strings.ts";
import type { Meter } from "../../../heap/meter.ts";
import { type GuestString, makeString } from "../../../heap/strings.ts";
import type { GuestSymbol } from "../../../heap/symbols.ts";

/** An array index is always a number, and any other string a host string of any length. */
export type Key = string | number | GuestSymbol;

export const MAX_INDEX = 2 ** 32 - 2;

export const isIndex = (value: number): boolean => value >>> 0 === value && value <= MAX_INDEX;

export function keyOfText(text: string): Key {
  const first = lengthOf(text) === 0 ? 0 : unitOf(text, 0);
  if (first < 48 || first > 57 || text.length > 10) return text;
  const index = +text;
  return isIndex(index) && `${index}` === text ? index : text;
}

/** Also right for the indices of array-likes, which go up to 2**53. */
export const keyOfNumber = (value: number): Key => (isIndex(value) ? value + 0 : `${value}`);

/** The key as a script sees it. */
export function keyToValue(meter: Meter, key: Key): GuestString | GuestSymbol {
  return typeof key === "object" ? key : makeString(meter, typeof key === "string" ? key : `${key}`);
}
