/**
 * A guest string is a host string up to SHORT_STRING characters, and a LongString beyond. Length alone decides the
 * form, so two equal strings are either `===` or both cells. A cell has identity, which lets the census count it once
 * however many places hold it.
 */

import { Bytes, type Cell, registerCell, type Visitor } from "./cell.ts";
import { lengthOf, sliceOf, unitOf } from "./host-strings.ts";
import type { Meter } from "./meter.ts";

export const SHORT_STRING = 256;
/** Below what any host allows. */
export const MAX_STRING = 2 ** 28 - 16;

export type GuestString = string | LongString;

const LONG_STRING_BYTES = Bytes.Cell + 8 * Bytes.Word;
export const ROPE_NODE_BYTES = 32;
const LONGEST_TAIL = 1024;
/** So much of the end stays in the tail when the rest of it moves to the head. */
const KEPT_TAIL = 64;
const WIDE = /[^\0-\xff]/;

export const isWide = (text: string): boolean => WIDE.test(text);

/**
 * The text is `head + tail`, each a host rope. Appending grows the short tail, and reading near the end flattens only
 * that, so a loop that does both stays linear. Flattening is charged once, when it happens.
 */
export class LongString implements Cell {
  mark = 0;
  length: number;
  /** 0 until `hashOf` computes it. */
  hash = 0;
  /** For apfl. -1 until it is counted. */
  codePoints = -1;
  /** Bytes for each character, or 0 until a census has looked. */
  width = 0;
  /** It is a constant of bytecode. */
  isLiteral = false;
  /** The characters beside its own that it keeps alive, because it is a host slice. */
  slack = 0;

  constructor(
    public head: string,
    public tail: string,
    public headIsFlat: boolean,
  ) {
    this.length = lengthOf(head) + lengthOf(tail);
  }

  get equalsByContent(): true {
    return true;
  }

  /** As much of the start as can be read without a charge. */
  get flatStart(): string {
    return this.headIsFlat ? this.head : "";
  }

  text(meter: Meter): string {
    if (!this.headIsFlat || this.tail !== "") {
      meter.reserveText(this.length);
      this.head += this.tail;
      this.tail = "";
      this.headIsFlat = true;
    }
    return this.head;
  }

  /** The index must be in range. */
  codeAt(meter: Meter, index: number): number {
    const length = lengthOf(this.head);
    return index >= length ? unitOf(this.tail, index - length) : unitOf(this.flatHead(meter), index);
  }

  /** A host slice, for `makeSlice`. The range must be in order and in bounds. */
  slice(meter: Meter, start: number, end: number): string {
    const length = lengthOf(this.head);
    if (start >= length) return sliceOf(this.tail, start - length, end - length);
    return sliceOf(end <= length ? this.flatHead(meter) : this.text(meter), start, end);
  }

  /** Most of a flat text is not copied, so a lexer that drops each token from the front of its input stays linear. */
  substring(meter: Meter, start: number, end: number): GuestString {
    const slice = this.slice(meter, start, end);
    const length = end - start;
    const slack = this.slack + this.length - length;
    if (length <= SHORT_STRING || 2 * slack > length || this.tail !== "") return makeSlice(meter, slice);
    meter.allocate(LONG_STRING_BYTES + ROPE_NODE_BYTES);
    const part = new LongString(slice, "", true);
    part.slack = slack;
    return part;
  }

  private flatHead(meter: Meter): string {
    if (!this.headIsFlat) {
      meter.reserveText(this.head.length);
      this.headIsFlat = true;
    }
    return this.head;
  }

  bytes(): number {
    return LONG_STRING_BYTES + this.length * (this.width || 1);
  }

  fields(visit: Visitor): void {
    this.head = visit.text(this.head);
    this.tail = visit.text(this.tail);
    this.headIsFlat = visit.boolean(this.headIsFlat);
    this.isLiteral = visit.boolean(this.isLiteral);
    this.slack = visit.number(this.slack);
    this.length = this.head.length + this.tail.length;
  }
}
registerCell("LongString", LongString, () => new LongString("", "", true));

export const isString = (value: unknown): value is GuestString =>
  typeof value === "string" || value instanceof LongString;

export const lengthOfString = (value: GuestString): number =>
  typeof value === "string" ? lengthOf(value) : value.length;

/** The range must be in order and in bounds. */
export const substringOf = (meter: Meter, value: GuestString, start: number, end: number): GuestString =>
  typeof value === "string" ? makeString(meter, sliceOf(value, start, end)) : value.substring(meter, start, end);

/** The host text of a guest string. */
export const textOf = (meter: Meter, value: GuestString): string =>
  typeof value === "string" ? value : value.text(meter);

/** The guest form of a text that has been paid for, or is a constant. */
export const wrapText = (text: string): GuestString =>
  lengthOf(text) <= SHORT_STRING ? text : new LongString(text, "", true);

export function wrapLiteral(text: string): GuestString {
  const string = wrapText(text);
  if (typeof string !== "string") string.isLiteral = true;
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
  return new LongString(text, "", true);
}

/** Like `makeString`, for a text cut out of another: a host slice would keep its whole parent alive. */
export function makeSlice(meter: Meter, slice: string): GuestString {
  // A census detaches the short ones.
  return makeString(meter, lengthOf(slice) <= SHORT_STRING ? slice : [slice[0], slice.slice(1)].join(""));
}

/** The caller has checked that the result is at most MAX_STRING long. Never throws. */
export function concat(meter: Meter, left: GuestString, right: GuestString): GuestString {
  if (typeof left === "string") {
    if (typeof right !== "string") {
      if (left === "") return right;
      meter.allocate(LONG_STRING_BYTES + ROPE_NODE_BYTES);
      return new LongString(left + right.head, right.tail, false);
    }
    const length = lengthOf(left) + lengthOf(right);
    meter.allocate(ROPE_NODE_BYTES + length);
    return length <= SHORT_STRING ? left + right : new LongString(left, right, false);
  }
  if (right === "") return left;
  meter.allocate(LONG_STRING_BYTES + ROPE_NODE_BYTES);
  const { head, tail } = left;
  if (typeof right !== "string") return new LongString(head + tail + right.head, right.tail, false);
  if (lengthOf(tail) < LONGEST_TAIL) return new LongString(head, tail + right, left.headIsFlat);
  meter.allocate(2 * LONGEST_TAIL);
  return new LongString(head + tail.slice(0, -KEPT_TAIL), tail.slice(-KEPT_TAIL) + right, false);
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
