/** https://nodejs.org/api/string_decoder.html */

import { Buffer, toBytes } from "./buffer.module.ts";
import { bytesOf, type Encoding, encodingNamed } from "./encodings.module.ts";

interface Decoder {
  encoding: string;
  [HELD]: Uint8Array;
}

/** The bytes of a character that is not whole yet. */
const HELD = Symbol("held");
const NOTHING = new Uint8Array(0);

function unfinishedUtf8(bytes: Uint8Array): number {
  for (let count = 1; count <= 3 && count <= bytes.length; count++) {
    const byte = bytes[bytes.length - count];
    if ((byte & 0xc0) === 0x80) continue;
    const needed = byte >= 0xf8 ? 0 : byte >= 0xf0 ? 4 : byte >= 0xe0 ? 3 : byte >= 0xc0 ? 2 : 0;
    return needed > count ? count : 0;
  }
  return 0;
}

/** How many bytes at the end must wait for more. */
function unfinished({ name }: Encoding, bytes: Uint8Array): number {
  if (name === "utf8") return unfinishedUtf8(bytes);
  if (name.startsWith("base64")) return bytes.length % 3;
  if (name !== "utf16le") return 0;
  const odd = bytes.length % 2;
  return (bytes[bytes.length - odd - 1] & 0xfc) === 0xd8 ? odd + 2 : odd;
}

/** It is no class, since packages inherit from it by calling it. */
export function StringDecoder(this: Decoder, encoding?: string): void {
  this.encoding = encodingNamed(encoding || undefined).name;
  Object.defineProperty(this, HELD, { value: NOTHING, writable: true });
}

StringDecoder.prototype.write = function (this: Decoder, chunk: unknown): string {
  if (typeof chunk === "string") return chunk;
  const encoding = encodingNamed(this.encoding);
  const fresh = toBytes("buf", chunk);
  const bytes = this[HELD].length === 0 ? fresh : bytesOf(Buffer.concat([this[HELD], fresh]));
  const end = bytes.length - unfinished(encoding, bytes);
  this[HELD] = end === bytes.length ? NOTHING : bytes.slice(end);
  return encoding.decode(bytes.subarray(0, end));
};

StringDecoder.prototype.end = function (this: Decoder & { write(chunk: unknown): string }, chunk?: unknown): string {
  const text = (chunk === undefined ? "" : this.write(chunk)) + encodingNamed(this.encoding).decode(this[HELD]);
  this[HELD] = NOTHING;
  return text;
};
