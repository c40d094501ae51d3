/** https://nodejs.org/api/zlib.html */

import { load } from "../../services.ts";
import { Buffer, isAnyArrayBuffer, MAX_LENGTH, toBytes } from "../buffer.module.ts";
import { checkInteger, codedError, unsupported, withLazy, withMissing } from "../errors.module.ts";
import { withCallback } from "../later.module.ts";
import type { Any, Options } from "../types.ts";
import { CODES, Codec, FLUSHES, KINDS } from "./codec.module.ts";

const inputOf = (data: unknown): Uint8Array =>
  isAnyArrayBuffer(data) ? new Uint8Array(data) : toBytes("buffer", data);

function joinedUpTo(source: Iterable<Uint8Array>, { maxOutputLength = MAX_LENGTH }: Options): Buffer {
  const pieces: Uint8Array[] = [];
  let length = 0;
  for (const piece of source) {
    length += piece.length;
    if (length > maxOutputLength) {
      throw codedError(
        RangeError,
        "ERR_BUFFER_TOO_LARGE",
        `Cannot create a Buffer larger than ${maxOutputLength} bytes`,
      );
    }
    pieces.push(piece);
  }
  return Buffer.concat(pieces);
}

function convertWhole(kind: string, data: unknown, options: Options): Any {
  const input = inputOf(data);
  const codec = new Codec(kind, options);
  const buffer = joinedUpTo(codec.convert(input, options.finishFlush ?? FLUSHES.Z_FINISH), options);
  return options.info ? { buffer, engine: { bytesWritten: codec.consumed } } : buffer;
}

const makeCrcTable = () =>
  Int32Array.from({ length: 256 }, (_, byte) => {
    let crc = byte;
    for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >>> 1) ^ 0xedb88320 : crc >>> 1;
    return crc;
  });

let crcTable: Int32Array | undefined;

function crc32(bytes: Uint8Array, start: number): number {
  crcTable ??= makeCrcTable();
  let crc = ~start;
  for (let at = 0; at < bytes.length; at++) crc = crcTable[(crc ^ bytes[at]) & 255] ^ (crc >>> 8);
  return ~crc >>> 0;
}

const constants = Object.freeze({
  ...FLUSHES,
  ...CODES,
  Z_NO_COMPRESSION: 0,
  Z_BEST_SPEED: 1,
  Z_BEST_COMPRESSION: 9,
  Z_DEFAULT_COMPRESSION: -1,
  Z_DEFAULT_STRATEGY: 0,
  Z_FILTERED: 1,
  Z_HUFFMAN_ONLY: 2,
  Z_RLE: 3,
  Z_FIXED: 4,
  Z_MIN_WINDOWBITS: 8,
  Z_MAX_WINDOWBITS: 15,
  Z_DEFAULT_WINDOWBITS: 15,
  Z_MIN_CHUNK: 64,
  Z_MAX_CHUNK: Infinity,
  Z_DEFAULT_CHUNK: 16384,
  Z_MIN_MEMLEVEL: 1,
  Z_MAX_MEMLEVEL: 9,
  Z_DEFAULT_MEMLEVEL: 8,
  Z_MIN_LEVEL: -1,
  Z_MAX_LEVEL: 9,
  Z_DEFAULT_LEVEL: -1,
});

const zlib: Options = {
  ...constants,
  constants,
  codes: Object.freeze({
    ...CODES,
    ...Object.fromEntries(Object.entries(CODES).map(([name, number]) => [number, name])),
  }),
  crc32(data: unknown, start = 0): number {
    checkInteger("value", start, 0, 2 ** 32 - 1);
    return crc32(toBytes("data", data), start);
  },
};

for (const kind of Object.keys(KINDS)) {
  const name = kind[0].toLowerCase() + kind.slice(1);
  const streamClass = () => load<Any>("node/zlib/streams")[kind];
  zlib[`${name}Sync`] = (data: unknown, options?: Options) => convertWhole(kind, data, options ?? {});
  zlib[name] = withCallback(zlib[`${name}Sync`]);
  zlib[`create${kind}`] = (options?: Options) => new (streamClass())(options);
  withLazy(zlib, { [kind]: streamClass });
}

/** The web's library has Brotli, with one setting and only for whole inputs. */
const brotli = (id: string, maker: string) => (data: unknown, options?: Options) => {
  if (options?.params !== undefined) throw unsupported("The option params of Brotli");
  return joinedUpTo(load<Any>(id)[maker]().push(inputOf(data), true), options ?? {});
};

zlib.brotliCompressSync = brotli("brotli/encoder", "createCompressor");
zlib.brotliDecompressSync = brotli("brotli/decoder", "createDecompressor");
zlib.brotliCompress = withCallback(zlib.brotliCompressSync);
zlib.brotliDecompress = withCallback(zlib.brotliDecompressSync);

export default withMissing(
  "zlib",
  zlib,
  "BrotliCompress BrotliDecompress createBrotliCompress createBrotliDecompress ZstdCompress? ZstdDecompress? " +
    "createZstdCompress? createZstdDecompress? zstdCompress? zstdCompressSync? zstdDecompress? zstdDecompressSync?",
);
