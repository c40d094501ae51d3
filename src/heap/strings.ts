/**
 * A guest string is a host string up to SHORT_STRING characters, and a LongString beyond. Length alone decides the
 * form, so two equal strings are either `===` or both cells. A cell has identity, which lets the census count it once
 * however many places hold it.
 */

import { Bytes } from "./cell.ts";
import { copyOf, lengthOf, sliceOf, unitOf } from "./host-strings.ts";
import { type GuestString, LONG_STRING_BYTES, LongString, SHORT_STRING, wrapOwnText } from "./long-string.ts";
import type { Meter } from "./meter.ts";

export {
  concat,
  type GuestString,
  isString,
  LongString,
  lengthOfString,
  MAX_STRING,
  ROPE_NODE_BYTES,
  SHORT_STRING,
} from "./long-string.ts";

const WIDE = /[^\0-\xff]/;

export const isWide = (text: string): boolean => WIDE.test(text);

/** The range must be in order and in bounds. */
export const substringOf = (meter: Meter, value: GuestString, start: number, end: number): GuestString =>
  typeof value === "string" ? makeString(meter, sliceOf(value, start, end)) : value.substring(meter, start, end);

/** The host text of a guest string, to read. It may be a slice that keeps a much larger text alive. */
export const textOf = (meter: Meter, value: GuestString): string =>
  typeof value === "string" ? value : value.text(meter);

/** The first characters, to read at once. Often they decide a result, and the rest need not be paid for. */
export const startOf = (meter: Meter, value: GuestString): string =>
  typeof value === "string" ? value : value.slice(meter, 0, SHORT_STRING);

/** The host text of a guest string, to keep where no census looks. The caller charges for a pass over it. */
export function ownTextOf(meter: Meter, value: GuestString): string {
  if (typeof value === "string") return copyOf(value);
  value.text(meter);
  if (!value.ownsText) meter.allocate(value.length);
  value.detach();
  return value.flat;
}

/** The guest form of a text that has been paid for, or is a constant. */
export const wrapText = (text: string): GuestString =>
  lengthOf(text) <= SHORT_STRING ? text : new LongString(lengthOf(text), text, "", "");

export function wrapLiteral(text: string): GuestString {
  const string = wrapText(text);
  if (typeof string !== "string") string.isLiteral = string.ownsText = true;
  return string;
}

/** Counts a new host string and gives its guest form. If a script chose its size, `reserveText` and `wrapText` instead. */
export function makeString(meter: Meter, text: string): GuestString {
  const length = lengthOf(text);
  if (length <= SHORT_STRING) {
    meter.allocate(Bytes.Text + length);
    return text;
  }
  meter.reserve(LONG_STRING_BYTES + length);
  return new LongString(length, text, "", "");
}

/** Like `makeString`, for a text cut out of another: a host slice would keep its whole parent alive. */
export function makeSlice(meter: Meter, slice: string): GuestString {
  // A census detaches the short ones.
  if (lengthOf(slice) <= SHORT_STRING) return makeString(meter, slice);
  meter.reserve(LONG_STRING_BYTES + lengthOf(slice));
  return wrapOwnText(copyOf(slice));
}

export function equalLongStrings(meter: Meter, left: LongString, right: LongString): boolean {
  if (left.length !== right.length) return false;
  // One literal is two cells after a snapshot, and that must not show in the steps.
  if (left.isLiteral && right.isLiteral) meter.chargeTimeOnly(left.length / 64);
  else meter.chargeText(left.length / 4);
  return left.text(meter) === right.text(meter);
}

/** A hash of every character, for tables: a host Map hashes a very long key by its length alone. Never 0. */
export function hashOf(meter: Meter, value: LongString): number {
  // The hash is a cache that no snapshot keeps, so computing it costs no steps.
  const text = value.text(meter);
  if (value.hash === 0) {
    meter.chargeTimeOnly(text.length / 8);
    value.hash = hashText(text);
  }
  return value.hash;
}

export function hashText(text: string): number {
  let hash = 0x811c9dc5 | 0;
  for (let i = 0; i < lengthOf(text); i++) hash = Math.imul(hash ^ unitOf(text, i), 0x01000193);
  return hash >> 2 || 1;
}
