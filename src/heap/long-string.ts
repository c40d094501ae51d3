/**
 * Strings that are too long to be the host's. Each is one of three things:
 *
 * - *Flat:* it has its text.
 * - A *rope:* the concatenation of two other strings. Joining is lazy, so a rope that is only built and then flattened
 *   is never balanced. Reading from one first makes AVL trees of its two halves. The root itself is left alone, which
 *   keeps the short pieces at its ends within reach of the next concatenation.
 * - A *slice:* a window on a flat string, or on at least half of a rope.
 *
 * Every read from a rope earns it credit, and it is flattened once that pays for the copy. So no order of appending,
 * cutting and reading costs more than a logarithm per operation, and a rope that is read often becomes flat.
 *
 * The pieces are cells and short host strings, so the census counts a shared one once and a snapshot stores it once.
 * Steps depend on the structure of ropes, so only a script's own operations may change that. A census may give a flat
 * string a copy of its text, which changes no charge.
 */

import { Bytes, type Cell, type Tracer } from "./cell.ts";
import { field, registerCell } from "./fields.ts";
import { copyOf, lengthOf, sliceOf, unitOf } from "./host-strings.ts";
import type { Meter } from "./meter.ts";

export const SHORT_STRING = 256;
/** Below what any host allows. */
export const MAX_STRING = 2 ** 28 - 16;

export type GuestString = string | LongString;

export const LONG_STRING_BYTES = Bytes.Cell + 11 * Bytes.Word;
/** What the host spends on a concatenation or a slice of its own strings. */
export const ROPE_NODE_BYTES = 32;

/** The `height` of a rope that has not been balanced. */
const UNBALANCED = -1;
/** No AVL tree of a string's pieces comes near it. */
const MAX_HEIGHT = 64;
/** The characters that may be copied for each read that went without a copy. */
const CREDIT_PER_READ = 512;
/** So many appended pieces are merged into one, as a cell for each would add half to the string's size. */
const PIECES_PER_CHUNK = 16;
const PIECES_PER_BATCH = 4096;

/** For apfl: the offsets of some code points in a string with surrogate pairs. It is a cache. */
export const landmarksOf = new WeakMap<LongString, number[]>();

export class LongString implements Cell {
  mark = 0;
  /** Of a slice: where it starts in `left`. (Compiled apfl takes whatever has a `start` for a list.) */
  offset = 0;
  /** Of a rope: the characters that its reads have paid for. */
  credit = 0;
  /** 0 until `hashOf` computes it. */
  hash = 0;
  /** For apfl. -1 until it is counted. */
  codePoints = -1;
  /** Bytes for each character, or 0 until a census has looked. */
  width = 0;
  /** It is a constant of bytecode. */
  isLiteral = false;
  /** The host's string is known to keep no larger one alive. */
  ownsText = false;

  constructor(
    public length: number,
    /** The whole text, or "". Compiled code reads characters from it without a charge. */
    public flat: string,
    /** The first half of a rope, or the base of a slice. */
    public left: GuestString,
    /** The second half of a rope. Otherwise "". */
    public right: GuestString,
    /** Of a rope: as a tree, or UNBALANCED. Otherwise 0. */
    public height = 0,
  ) {}

  get equalsByContent(): true {
    return true;
  }

  /** What a slice is a window on. It is never a slice itself. */
  get base(): LongString | undefined {
    return this.right === "" && typeof this.left !== "string" ? this.left : undefined;
  }

  /** The host's form, which may keep a larger string alive. Flattening is charged once, when it happens. */
  text(meter: Meter): string {
    if (lengthOf(this.flat) > 0) return this.flat;
    const { base } = this;
    if (base === undefined) this.flatten(meter);
    else this.flat = sliceOf(base.text(meter), this.offset, this.offset + this.length);
    return this.flat;
  }

  /** The index must be in range. */
  codeAt(meter: Meter, index: number): number {
    if (lengthOf(this.flat) > 0) return unitOf(this.flat, index);
    if (!this.isInLastPiece(index)) this.prepareRead(meter, 0);
    return this.peekAt(index);
  }

  /** The range must be in order and in bounds. */
  substring(meter: Meter, start: number, end: number): GuestString {
    const length = end - start;
    if (length === this.length) return this;
    if (length === 0) return "";
    if (this.flat === "" && !this.isInLastPiece(start)) {
      this.prepareRead(meter, 2 * length < (this.base ?? this).length ? length : 0);
    }
    const { base = this, offset } = this;
    const isWindow = length > SHORT_STRING && 2 * length >= base.length;
    return isWindow ? makeWindow(meter, base, offset + start, length) : cut(meter, base, offset + start, offset + end);
  }

  /** The same as a host string, to read at once. */
  slice(meter: Meter, start: number, end: number): string {
    if (this.flat !== "") return sliceOf(this.flat, start, end);
    const part = this.substring(meter, start, end);
    return typeof part === "string" ? part : part.text(meter);
  }

  /** Pays for one read, which cuts out so many characters. After it, `peekAt` takes logarithmic time. */
  prepareRead(meter: Meter, characters: number): void {
    const { base: rope = this } = this;
    if (rope.flat === "") {
      rope.credit += CREDIT_PER_READ + characters;
      if (rope.credit < rope.length) {
        const height = Math.max(balance(meter, rope.left), balance(meter, rope.right));
        meter.charge(1 + height / 2);
        if (height < MAX_HEIGHT) return;
      }
    }
    this.text(meter);
  }

  /** Reads without a charge, and changes nothing. */
  peekAt(index: number): number {
    let piece: GuestString = this;
    let at = index;
    while (typeof piece !== "string") {
      if (piece.flat !== "") return unitOf(piece.flat, at);
      const { left, right }: LongString = piece;
      if (right === "" || at < lengthOfString(left)) {
        at += piece.offset;
        piece = left;
      } else {
        at -= lengthOfString(left);
        piece = right;
      }
    }
    return unitOf(piece, at);
  }

  /** The text, for work that must not show in the steps. It changes nothing, so a rope is copied each time. */
  peek(): string {
    if (this.flat !== "") return this.flat;
    return this.base?.peek().slice(this.offset, this.offset + this.length) ?? joinPieces(this, undefined);
  }

  /** Gives a flat string, or a slice of one, a text that keeps no other alive. */
  detach(): void {
    if (!this.ownsText) this.becomeFlat(copyOf(this.peek()));
  }

  /** Reading what has just been appended is free. */
  private isInLastPiece(index: number): boolean {
    return typeof this.right === "string" && index >= this.length - lengthOf(this.right);
  }

  private flatten(meter: Meter): void {
    meter.reserveText(this.length);
    this.becomeFlat(joinPieces(this, meter));
  }

  private becomeFlat(text: string): void {
    this.flat = text;
    this.left = this.right = "";
    this.offset = this.height = this.credit = 0;
    this.ownsText = true;
  }

  bytes(): number {
    const hasPairs = this.codePoints > 0 && this.codePoints < this.length;
    const own = LONG_STRING_BYTES + (hasPairs ? (landmarksOf.get(this)?.length ?? 0) * Bytes.Word : 0);
    if (this.left === "") return own + Bytes.Text + this.length * (this.width || 1);
    return this.flat === "" ? own : own + ROPE_NODE_BYTES;
  }

  traceChildren(tracer: Tracer): void {
    // The census decides about the base of a slice once it has seen all the slices.
    if (this.right === "") return;
    tracer.value(this.left);
    tracer.value(this.right);
  }

  copiedFrom({ ownsText, width, hash }: LongString): void {
    this.ownsText = ownsText;
    this.width = width;
    this.hash = hash;
  }

  restored(): void {
    if (!isSound(this)) throw new Error("a string's pieces do not fit together");
    this.ownsText &&= this.left === "";
  }
}
registerCell(
  "LongString",
  LongString,
  // A decoded text is no slice, so the census after a restore need not copy it.
  () => wrapOwnText(""),
  () => ({
    // The text of a slice is only a cache.
    flat: field.converted(field.text, ({ left, flat }) => (left === "" ? flat : "")),
    left: field.value,
    right: field.value,
    length: field.number,
    offset: field.number,
    height: field.number,
    credit: field.number,
    isLiteral: field.boolean,
  }),
);

export const isString = (value: unknown): value is GuestString =>
  typeof value === "string" || value instanceof LongString;

/** Pieces are shorter than their whole, so a sound string has no cycle. */
function isSound({ length, flat, left, right, offset, height, credit, base }: LongString): boolean {
  if (!(length > SHORT_STRING && length <= MAX_STRING && credit >= 0 && isString(left) && isString(right)))
    return false;
  if (flat.length !== (left === "" ? length : 0)) return false;
  if (right === "") {
    const fits = base === undefined ? left === "" && offset === 0 : !base.base && offset + length <= base.length;
    return fits && offset >>> 0 === offset && height === 0;
  }
  const isPiece = (piece: GuestString): boolean =>
    (typeof piece === "string" ? piece !== "" && piece.length <= SHORT_STRING : !isWindowOnRope(piece)) &&
    (height === UNBALANCED || (heightOf(piece) >= 0 && heightOf(piece) < height));
  return (
    isPiece(left) && isPiece(right) && length === left.length + right.length && offset === 0 && height < 2 * MAX_HEIGHT
  );
}

const heightOf = (string: GuestString): number => (typeof string === "string" ? 0 : string.height);

export const isWindowOnRope = (string: LongString): boolean => string.flat === "" && string.base?.flat === "";

/** Joins the pieces of a rope, which may be very many if it shares some. */
function joinPieces(rope: LongString, meter: Meter | undefined): string {
  const batches: string[] = [];
  let pieces: string[] = [];
  const waiting: GuestString[] = [rope];
  for (let piece = waiting.pop(); piece !== undefined; piece = waiting.pop()) {
    for (; typeof piece !== "string" && piece.right !== ""; piece = piece.left) waiting.push(piece.right);
    if (pieces.push(typeof piece === "string" ? piece : piece.peek()) < PIECES_PER_BATCH) continue;
    meter?.charge(PIECES_PER_BATCH);
    batches.push(pieces.join(""));
    pieces = [];
  }
  meter?.charge(pieces.length);
  return (batches.length === 0 ? pieces : batches.concat(pieces)).join("");
}

function makeWindow(meter: Meter, base: LongString, start: number, length: number): LongString {
  meter.allocate(LONG_STRING_BYTES + ROPE_NODE_BYTES);
  const slice = new LongString(length, base.flat && sliceOf(base.flat, start, start + length), base, "");
  slice.offset = start;
  meter.hasSlices = true;
  return slice;
}

/** Part of a string whose halves are balanced. No piece of the result is a window on a rope. */
function cut(meter: Meter, string: GuestString, start: number, end: number): GuestString {
  const length = end - start;
  if (length === string.length) return string;
  if (typeof string !== "string" && string.right !== "") {
    const { left, right } = string;
    const middle = left.length;
    if (end <= middle) return cut(meter, left, start, end);
    if (start >= middle) return cut(meter, right, start - middle, end - middle);
    return concat(meter, cut(meter, left, start, middle), cut(meter, right, 0, end - middle));
  }
  if (typeof string !== "string" && length > SHORT_STRING) {
    return makeWindow(meter, string.base ?? string, string.offset + start, length);
  }
  // A census detaches the short ones.
  const text = sliceOf(typeof string === "string" ? string : string.peek(), start, end);
  meter.allocate(Bytes.Text + length);
  return text;
}

/** Neither half may be a window on a rope, or empty unless the other is short. */
function link(meter: Meter, left: GuestString, right: GuestString, height: number): GuestString {
  const length = lengthOfString(left) + lengthOfString(right);
  if (length <= SHORT_STRING) {
    meter.allocate(ROPE_NODE_BYTES + length);
    return (left as string) + (right as string);
  }
  meter.allocate(LONG_STRING_BYTES);
  return new LongString(length, "", left, right, height);
}

export const lengthOfString = (value: GuestString): number =>
  typeof value === "string" ? lengthOf(value) : value.length;

const lazyLink = (meter: Meter, left: GuestString, right: GuestString): GuestString =>
  link(meter, left, right, UNBALANCED);

const hasRoom = (piece: GuestString, more: string): boolean =>
  typeof piece === "string" && lengthOf(piece) > 0 && lengthOf(piece) + lengthOf(more) <= SHORT_STRING;

/** The caller has checked that the result is at most MAX_STRING long. Never throws. */
export function concat(meter: Meter, left: GuestString, right: GuestString): GuestString {
  if (typeof right !== "string") return concatAny(meter, left, right);
  // The usual cases are kept apart so that the host inlines them.
  if (typeof left === "string") return lazyLink(meter, left, right);
  const last = left.right;
  if (typeof last !== "string" || !hasRoom(last, right)) return concatAny(meter, left, right);
  meter.allocate(LONG_STRING_BYTES + ROPE_NODE_BYTES + lengthOf(last));
  return new LongString(left.length + lengthOf(right), "", left.left, last + right, UNBALANCED);
}

function concatAny(meter: Meter, left: GuestString, right: GuestString): GuestString {
  if (lengthOfString(left) === 0) return right;
  if (lengthOfString(right) === 0) return left;
  const first = asPiece(meter, left);
  const second = asPiece(meter, right);
  if (typeof first !== "string" && typeof second === "string") return append(meter, first, second);
  if (typeof first === "string" && typeof second !== "string" && hasRoom(second.left, first)) {
    return lazyLink(meter, lazyLink(meter, first, second.left), second.right);
  }
  return lazyLink(meter, first, second);
}

function asPiece(meter: Meter, string: GuestString): GuestString {
  if (typeof string === "string" || string.height !== 0 || !isWindowOnRope(string)) return string;
  return cut(meter, string.left, string.offset, string.offset + string.length);
}

function append(meter: Meter, string: LongString, text: string): GuestString {
  const { left, right } = string;
  if (hasRoom(right, text)) return lazyLink(meter, left, lazyLink(meter, right, text));
  if (typeof right === "string") {
    if (lengthOf(right) > 0) mergeTail(meter, string);
  } else if (typeof left === "string" && hasRoom(right.right, text)) {
    // It grows at both ends.
    return lazyLink(meter, left, append(meter, right, text));
  }
  return lazyLink(meter, string, text);
}

/** For a rope whose last piece is full. It changes in place, so strings that grow from the same one share the work. */
function mergeTail(meter: Meter, rope: LongString): void {
  let before: GuestString = rope;
  for (let count = 0; count < PIECES_PER_CHUNK; count++, before = before.left) {
    if (typeof before === "string" || before.height !== UNBALANCED || typeof before.right !== "string") return;
  }
  const pieces: string[] = [];
  for (let part = rope; part !== before; part = part.left as LongString) pieces.push(part.right as string);
  const text = pieces.reverse().join("");
  meter.allocate(LONG_STRING_BYTES + text.length);
  rope.left = before;
  rope.right = text.length <= SHORT_STRING ? text : wrapOwnText(text);
}

/** A long text that has been paid for, and that is no slice or rope of the host's. */
export function wrapOwnText(text: string): LongString {
  const string = new LongString(lengthOf(text), text, "", "");
  string.ownsText = true;
  return string;
}

/** Makes an AVL tree of a string, in place and from the bottom up, and gives its height. */
function balance(meter: Meter, string: GuestString): number {
  if (heightOf(string) !== UNBALANCED) return heightOf(string);
  const waiting = [string as LongString];
  while (waiting.length > 0) {
    const rope = waiting[waiting.length - 1];
    const { left, right } = rope;
    if (heightOf(left) === UNBALANCED) waiting.push(left as LongString);
    else if (heightOf(right) === UNBALANCED) waiting.push(right as LongString);
    else {
      meter.charge(2 + Math.abs(heightOf(left) - heightOf(right)));
      const tree = joinTrees(meter, left, right) as LongString;
      rope.left = tree.left;
      rope.right = tree.right;
      rope.height = tree.height;
      waiting.pop();
    }
  }
  return heightOf(string);
}

const branch = (meter: Meter, left: GuestString, right: GuestString): GuestString =>
  link(meter, left, right, Math.max(heightOf(left), heightOf(right)) + 1);

/** A subtree that has since been flattened is lower than its parent says. That only makes the result less even. */
function joinTrees(meter: Meter, left: GuestString, right: GuestString): GuestString {
  const lead = heightOf(left) - heightOf(right);
  if (Math.abs(lead) <= 1) return branch(meter, left, right);
  const { left: first, right: second } = (lead > 0 ? left : right) as LongString;
  return lead > 0
    ? rotated(meter, first, joinTrees(meter, second, right))
    : rotated(meter, joinTrees(meter, left, first), second);
}

function rotated(meter: Meter, left: GuestString, right: GuestString): GuestString {
  const lead = heightOf(left) - heightOf(right);
  if (Math.abs(lead) <= 1) return branch(meter, left, right);
  const { left: first, right: second } = (lead > 0 ? left : right) as LongString;
  if (lead > 0) {
    if (heightOf(first) >= heightOf(second)) return branch(meter, first, branch(meter, second, right));
    const inner = second as LongString;
    return branch(meter, branch(meter, first, inner.left), branch(meter, inner.right, right));
  }
  if (heightOf(second) >= heightOf(first)) return branch(meter, branch(meter, left, first), second);
  const inner = first as LongString;
  return branch(meter, branch(meter, left, inner.left), branch(meter, inner.right, second));
}
