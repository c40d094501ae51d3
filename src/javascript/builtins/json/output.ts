/**
 * Where a JsonWriter puts its text together, as UTF-8. That is twice as fast as joining many small strings.
 *
 * The buffer holds something only during one batch of members, in which no guest code runs, so one serves the whole
 * process. Each function takes the place at which to write, and gives the place after what it wrote.
 */

import { lengthOf, sliceOf, unitOf } from "../../../heap/host-strings.ts";
import { SHORT_STRING } from "../../../heap/strings.ts";
import { isLead, isTrail, pointOfPair } from "../../../regex/match/reading.ts";

/** A batch ends with the member that reaches so many bytes. */
export const BATCH_BYTES = 4096;
const LONGEST_ESCAPE = "\\u0000".length;
const QUOTE = 0x22;
const BACKSLASH = 0x5c;

/** The last member may add a line, a key and a value, all short, and some punctuation. */
const buffer = new Uint8Array(BATCH_BYTES + (2 + 2 * LONGEST_ESCAPE) * SHORT_STRING);
let decoder: InstanceType<typeof TextDecoder> | undefined;

/** A call of the decoder takes as long as making so many characters by hand. A replacer ends a batch at each member. */
const SHORTEST_DECODED = 48;

function isAsciiUpTo(end: number): boolean {
  let all = 0;
  for (let i = 0; i < end; i++) all |= buffer[i];
  return all < 0x80;
}

export function textUpTo(end: number): string {
  if (end < SHORTEST_DECODED && isAsciiUpTo(end)) {
    const b = buffer;
    let text = "";
    for (let i = 0; i < end; i += 8) {
      const piece = String.fromCharCode(b[i], b[i + 1], b[i + 2], b[i + 3], b[i + 4], b[i + 5], b[i + 6], b[i + 7]);
      text += end - i < 8 ? sliceOf(piece, 0, end - i) : piece;
    }
    return text;
  }
  decoder ??= new TextDecoder("utf-8", { ignoreBOM: true });
  return decoder.decode(buffer.subarray(0, end));
}

export function putByte(at: number, byte: number): number {
  buffer[at] = byte;
  return at + 1;
}

/** For a short text. Gives -1 if it is not all ASCII. */
export function putAscii(at: number, text: string): number {
  const length = lengthOf(text);
  let all = 0;
  for (let i = 0; i < length; i++) all |= buffer[at + i] = unitOf(text, i);
  return all < 0x80 ? at + length : -1;
}

/** https://tc39.es/ecma262/#sec-quotejsonstring, for a short text. */
export function putQuoted(start: number, text: string): number {
  const length = lengthOf(text);
  let at = start;
  buffer[at++] = QUOTE;
  for (let i = 0; i < length; i++) {
    const unit = unitOf(text, i);
    if (unit >= 0x20 && unit < 0x80 && unit !== QUOTE && unit !== BACKSLASH) buffer[at++] = unit;
    else if (isLead(unit) && i + 1 < length && isTrail(unitOf(text, i + 1)))
      at = putPoint(at, pointOfPair(unit, unitOf(text, ++i)));
    else at = unit < 0x80 || isLead(unit) || isTrail(unit) ? putEscape(at, unit) : putPoint(at, unit);
  }
  buffer[at] = QUOTE;
  return at + 1;
}

function putEscape(at: number, unit: number): number {
  const short = '"\\\b\f\n\r\t'.indexOf(String.fromCharCode(unit));
  return putAscii(putByte(at, BACKSLASH), short < 0 ? `u${unit.toString(16).padStart(4, "0")}` : '"\\bfnrt'[short]);
}

/** For a code point beyond ASCII. */
function putPoint(at: number, point: number): number {
  const following = point < 0x800 ? 1 : point < 0x10000 ? 2 : 3;
  buffer[at] = (0xff80 >> following) | (point >> (6 * following));
  for (let i = 1; i <= following; i++) buffer[at + i] = 0x80 | ((point >> (6 * (following - i))) & 0x3f);
  return at + 1 + following;
}
