/** Base64 and hexadecimal text, metered. */

import type { Meter } from "../../../heap/meter.ts";
import type { GuestString } from "../../../heap/strings.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { TextBuilder } from "../string/text-builder.ts";

const COMMON_DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789";
const HEX_DIGITS = "0123456789abcdef";
const WHITESPACE = " \t\n\f\r";
/** A multiple of three, so that only the last piece of base64 needs padding. */
const PIECE = 3072;
const CHARACTERS_PER_CHARGE = 1024;
const CHARACTERS_PER_STEP = 2;

export type LastChunk = "loose" | "strict" | "stop-before-partial";

export interface Decoding {
  readonly read: number;
  readonly written: number;
  /** Where the text is wrong. What came before has been written. */
  readonly failedAt?: number;
}

const alphabetOf = (urlSafe: boolean): string => COMMON_DIGITS + (urlSafe ? "-_" : "+/");

function chargeAt(meter: Meter, position: number): void {
  if (position % CHARACTERS_PER_CHARGE === 0 && position > 0) meter.charge(CHARACTERS_PER_CHARGE / CHARACTERS_PER_STEP);
}

function encodeInPieces(realm: Realm, bytes: Uint8Array, encode: (piece: Uint8Array) => number[]): GuestString {
  const builder = new TextBuilder();
  for (let start = 0; start < bytes.length; start += PIECE) {
    const codes = encode(bytes.subarray(start, start + PIECE));
    realm.meter.charge(codes.length / CHARACTERS_PER_STEP);
    builder.add(realm, String.fromCharCode(...codes));
  }
  return builder.finish(realm);
}

export function encodeBase64(realm: Realm, bytes: Uint8Array, urlSafe: boolean, isPadded: boolean): GuestString {
  const alphabet = alphabetOf(urlSafe);
  return encodeInPieces(realm, bytes, (piece) => {
    const codes: number[] = [];
    for (let i = 0; i < piece.length; i += 3) {
      const count = Math.min(piece.length - i, 3);
      const bits = (piece[i] << 16) | (count > 1 ? piece[i + 1] << 8 : 0) | (count > 2 ? piece[i + 2] : 0);
      for (let digit = 0; digit <= count; digit++) codes.push(alphabet.charCodeAt((bits >> (18 - 6 * digit)) & 63));
    }
    while (isPadded && codes.length % 4 !== 0) codes.push("=".charCodeAt(0));
    return codes;
  });
}

export const encodeHex = (realm: Realm, bytes: Uint8Array): GuestString =>
  encodeInPieces(realm, bytes, (piece) => {
    const codes: number[] = [];
    for (const byte of piece) codes.push(HEX_DIGITS.charCodeAt(byte >> 4), HEX_DIGITS.charCodeAt(byte & 15));
    return codes;
  });

export function decodeHex(meter: Meter, text: string, target: Uint8Array): Decoding {
  if (text.length % 2 !== 0) return { read: 0, written: 0, failedAt: text.length };
  const count = Math.min(text.length / 2, target.length);
  for (let written = 0; written < count; written++) {
    const read = 2 * written;
    meter.charge(1);
    const byte = 16 * Number.parseInt(text[read], 16) + Number.parseInt(text[read + 1], 16);
    if (Number.isNaN(byte)) return { read, written, failedAt: read };
    target[written] = byte;
  }
  return { read: 2 * count, written: count };
}

/** https://tc39.es/ecma262/#sec-frombase64. It stops before a chunk for which the target has no room. */
export function decodeBase64(
  meter: Meter,
  text: string,
  target: Uint8Array,
  urlSafe: boolean,
  lastChunk: LastChunk,
): Decoding {
  const alphabet = alphabetOf(urlSafe);
  let read = 0;
  let written = 0;
  let bits = 0;
  let digits = 0;
  let padding = 0;
  const writeChunk = (end: number): void => {
    const aligned = bits << (6 * (4 - digits));
    for (let i = 0; i < digits - 1; i++) target[written++] = aligned >> (16 - 8 * i);
    read = end;
    bits = digits = 0;
  };
  meter.charge(Math.min(text.length, CHARACTERS_PER_CHARGE) / CHARACTERS_PER_STEP);
  for (let position = 0; position < text.length; position++) {
    if (written === target.length) return { read, written };
    chargeAt(meter, position);
    const character = text[position];
    const digit = alphabet.indexOf(character);
    if (digit >= 0 && padding === 0) {
      if (digits >= 2 && digits > target.length - written) return { read, written };
      bits = (bits << 6) | digit;
      if (++digits === 4) writeChunk(position + 1);
    } else if (character === "=" && digits >= 2 && digits + padding < 4) padding++;
    else if (!WHITESPACE.includes(character)) return { read, written, failedAt: position };
  }
  if (digits > 0 && digits + padding < 4) {
    if (lastChunk === "stop-before-partial") return { read, written };
    if (lastChunk === "strict" || digits === 1 || padding > 0) return { read, written, failedAt: text.length };
  }
  const spareBits = bits & (digits === 2 ? 15 : 3);
  if (lastChunk === "strict" && spareBits !== 0) return { read, written, failedAt: text.length };
  writeChunk(text.length);
  return { read, written };
}
