/** What surrounds a stored program or snapshot: a magic number, a version, the size, and at the end a checksum. */

import { joined } from "./byte-writer.ts";
import { damaged, FormatError } from "./format-error.ts";

export type StoredKind = "program" | "snapshot";

/** What this release writes. It reads all earlier versions too: see src/formats. */
export const FORMAT_VERSION = 2;

export interface Unsealed {
  readonly version: number;
  /** A view of the bytes. */
  readonly body: Uint8Array;
}

/** The first byte is not text, so neither is taken for a source file. */
const magicNumbers: Readonly<Record<StoredKind, string>> = { program: "\x89CBC", snapshot: "\x89CSN" };
const VERSION_AT = 4;
const SIZE_AT = 6;
const HEADER_SIZE = 10;
const CHECKSUM_SIZE = 4;

/** The body may come in parts. */
export function seal(
  kind: StoredKind,
  body: Uint8Array | readonly Uint8Array[],
  version = FORMAT_VERSION,
): Uint8Array<ArrayBuffer> {
  const bytes = joined([body].flat(), HEADER_SIZE, CHECKSUM_SIZE);
  const view = new DataView(bytes.buffer);
  for (let i = 0; i < VERSION_AT; i++) bytes[i] = magicNumbers[kind].charCodeAt(i);
  view.setUint16(VERSION_AT, version, true);
  view.setUint32(SIZE_AT, bytes.length, true);
  const end = bytes.length - CHECKSUM_SIZE;
  view.setUint32(end, crc32(view, end), true);
  return bytes;
}

/** Checks the envelope. */
export function unseal(kind: StoredKind, bytes: Uint8Array): Unsealed {
  const magic = String.fromCharCode(...bytes.subarray(0, VERSION_AT));
  if (!magicNumbers[kind].startsWith(magic)) {
    const other = kind === "program" ? "snapshot" : "program";
    const found = magic === magicNumbers[other] ? `a Cordon ${other}, not a ${kind}` : `not a Cordon ${kind}`;
    throw new FormatError(`The bytes are foreign: they are ${found}`);
  }
  if (bytes.length < HEADER_SIZE + CHECKSUM_SIZE) {
    throw new FormatError(`The ${kind} is truncated: it has only ${bytes.length} bytes`);
  }
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const version = view.getUint16(VERSION_AT, true);
  if (version > FORMAT_VERSION) {
    throw new FormatError(
      `The ${kind} is newer than this release: its format is version ${version}, and this release reads up to ${FORMAT_VERSION}`,
    );
  }
  if (version === 0) throw damaged("there is no format version 0");
  const size = view.getUint32(SIZE_AT, true);
  if (bytes.length < size) throw new FormatError(`The ${kind} is truncated: it has ${bytes.length} of ${size} bytes`);
  if (bytes.length > size) throw damaged(`the ${kind} should have ${size} bytes, but has ${bytes.length}`);
  const end = size - CHECKSUM_SIZE;
  if (view.getUint32(end, true) !== crc32(view, end)) throw damaged(`the ${kind} does not match its checksum`);
  return { version, body: bytes.subarray(HEADER_SIZE, end) };
}

let crcTables: Int32Array | undefined;

/** Table `n`, which starts at `256 * n`, has the remainder of each byte followed by `n` zero bytes. */
function makeCrcTables(): Int32Array {
  const tables = new Int32Array(8 * 256);
  for (let i = 0; i < tables.length; i++) {
    let entry = i < 256 ? i : tables[i - 256];
    for (let bit = 0; bit < 8; bit++) entry = entry & 1 ? 0xedb88320 ^ (entry >>> 1) : entry >>> 1;
    tables[i] = entry;
  }
  return tables;
}

/** The CRC-32 of zip and PNG, over the bytes before `end`, eight at a time. */
function crc32(view: DataView, end: number): number {
  crcTables ??= makeCrcTables();
  const tables = crcTables;
  let crc = -1;
  let at = 0;
  for (; at + 8 <= end; at += 8) {
    const first = crc ^ view.getInt32(at, true);
    const second = view.getInt32(at + 4, true);
    crc =
      tables[1792 + (first & 0xff)] ^
      tables[1536 + ((first >>> 8) & 0xff)] ^
      tables[1280 + ((first >>> 16) & 0xff)] ^
      tables[1024 + (first >>> 24)] ^
      tables[768 + (second & 0xff)] ^
      tables[512 + ((second >>> 8) & 0xff)] ^
      tables[256 + ((second >>> 16) & 0xff)] ^
      tables[second >>> 24];
  }
  for (; at < end; at++) crc = tables[(crc ^ view.getUint8(at)) & 0xff] ^ (crc >>> 8);
  return ~crc >>> 0;
}
