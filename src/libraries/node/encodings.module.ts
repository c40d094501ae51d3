/** Text to bytes and back, in Node's encodings: https://nodejs.org/api/buffer.html#buffers-and-character-encodings */

import { codedError } from "./errors.module.ts";
import type { Any } from "./types.ts";

export interface Encoding {
  readonly name: string;
  encode(text: string): Uint8Array;
  decode(bytes: Uint8Array): string;
}

/** Short enough to be a list of arguments. */
const PIECE = 8192;

const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
const { toHex, toBase64 } = Uint8Array.prototype as Any;
const { fromHex, fromBase64 } = Uint8Array as Any;

/** The same memory, as a plain array of bytes. */
export const bytesOf = (view: ArrayBufferView, start = 0, end = view.byteLength): Uint8Array =>
  new Uint8Array(view.buffer, view.byteOffset + start, end - start);

export const encodeUtf8Into = (text: string, target: Uint8Array): number => encoder.encodeInto(text, target).written;

function unitsOf<T extends Uint8Array | Uint16Array>(text: string, units: T): T {
  for (let index = 0; index < text.length; index++) units[index] = text.charCodeAt(index);
  return units;
}

function textOfUnits(units: Uint8Array | Uint16Array): string {
  let text = "";
  for (let start = 0; start < units.length; start += PIECE) {
    text += Reflect.apply(String.fromCharCode, undefined, units.subarray(start, start + PIECE));
  }
  return text;
}

const encodeLatin1 = (text: string): Uint8Array => unitsOf(text, new Uint8Array(text.length));

/** Takes both alphabets, skips other characters, and stops at the padding. */
function encodeBase64(text: string): Uint8Array {
  const end = text.indexOf("=");
  const digits = (end < 0 ? text : text.slice(0, end)).replaceAll("-", "+").replaceAll("_", "/");
  try {
    return fromBase64(digits);
  } catch {
    const clean = digits.replace(/[^A-Za-z0-9+/]+/g, "");
    return fromBase64(clean.length % 4 === 1 ? clean.slice(0, -1) : clean);
  }
}

/** Stops at the first pair that is not hexadecimal. */
function encodeHex(text: string): Uint8Array {
  const end = text.search(/[^0-9a-fA-F]/);
  return fromHex(text.slice(0, (end < 0 ? text.length : end) & ~1));
}

export const utf8: Encoding = {
  name: "utf8",
  encode: (text) => encoder.encode(text),
  decode: (bytes) => decoder.decode(bytes),
};

const utf16le: Encoding = {
  name: "utf16le",
  encode: (text) => bytesOf(unitsOf(text, new Uint16Array(text.length))),
  decode: (bytes) => textOfUnits(new Uint16Array(bytes.slice(0, bytes.length & ~1).buffer)),
};

const latin1: Encoding = { name: "latin1", encode: encodeLatin1, decode: textOfUnits };

const ENCODINGS: Record<string, Encoding | undefined> = {
  __proto__: null as Any,
  utf8,
  "utf-8": utf8,
  utf16le,
  "utf-16le": utf16le,
  ucs2: utf16le,
  "ucs-2": utf16le,
  latin1,
  binary: latin1,
  ascii: { name: "ascii", encode: encodeLatin1, decode: (bytes) => textOfUnits(bytes.map((byte) => byte & 127)) },
  hex: { name: "hex", encode: encodeHex, decode: (bytes) => toHex.call(bytes) },
  base64: { name: "base64", encode: encodeBase64, decode: (bytes) => toBase64.call(bytes) },
  base64url: {
    name: "base64url",
    encode: encodeBase64,
    decode: (bytes) => toBase64.call(bytes, { alphabet: "base64url", omitPadding: true }),
  },
};

export const findEncoding = (name: unknown): Encoding | undefined =>
  typeof name === "string" ? (ENCODINGS[name] ?? ENCODINGS[name.toLowerCase()]) : undefined;

/** UTF-8 if no name is given. */
export function encodingNamed(name: unknown): Encoding {
  const encoding = name === undefined ? utf8 : findEncoding(name);
  if (encoding === undefined) throw codedError(TypeError, "ERR_UNKNOWN_ENCODING", `Unknown encoding: ${name}`);
  return encoding;
}
