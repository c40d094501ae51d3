/** The formats of zlib, a piece at a time. Checksums are verified. */

import * as zlib from "./pako.module.ts";

export type Format = "gzip" | "deflate" | "deflate-raw";

export interface Codec {
  /** Gives the output a piece at a time, so that no more of it is made than is wanted. Throws a TypeError for bad data. */
  push(bytes: Uint8Array, isLast: boolean): Iterable<Uint8Array>;
}

const WINDOW_BITS = { gzip: 31, deflate: 15, "deflate-raw": -15 };
const PIECE_BYTES = 16_384;

const [NO_FLUSH, FINISH] = [0, 4] as const;
const [OK, STREAM_END, BUFFER_ERROR] = [0, 1, -5];
/** zlib's defaults. */
const [LEVEL, METHOD, MEMORY_LEVEL, STRATEGY] = [-1, 8, 8, 0] as const;

/** Calls `step` until it has no more output, and gives its last status. */
function* pump(stream: zlib.ZStream, bytes: Uint8Array, step: () => number): Generator<Uint8Array, number> {
  Object.assign(stream, { input: bytes, next_in: 0, avail_in: bytes.length });
  for (;;) {
    stream.next_out = 0;
    stream.avail_out = PIECE_BYTES;
    const status = step();
    if (stream.next_out > 0) yield stream.output.slice(0, stream.next_out);
    if (status !== OK || stream.avail_out > 0) return status;
  }
}

const newStream = (): zlib.ZStream => Object.assign(new zlib.ZStream(), { output: new Uint8Array(PIECE_BYTES) });

export function createCompressor(format: Format): Codec {
  const stream = newStream();
  const bits = WINDOW_BITS[format];
  zlib.zlibDeflateInit2(stream, LEVEL, METHOD, bits, MEMORY_LEVEL, STRATEGY);
  return {
    push: (bytes, isLast) => pump(stream, bytes, () => zlib.zlibDeflate(stream, isLast ? FINISH : NO_FLUSH)),
  };
}

export function createDecompressor(format: Format): Codec {
  const stream = newStream();
  zlib.zlibInflateInit2(stream, WINDOW_BITS[format]);
  return {
    *push(bytes, isLast) {
      const status = yield* pump(stream, bytes, () => zlib.zlibInflate(stream, NO_FLUSH));
      if (status === STREAM_END) {
        if (stream.avail_in > 0) throw new TypeError(`There are bytes after the end of the ${format} data`);
      } else if (status !== OK && status !== BUFFER_ERROR) {
        throw new TypeError(`The ${format} data is damaged: ${stream.msg || "it needs a dictionary"}`);
      } else if (isLast) throw new TypeError(`The ${format} data ends too early`);
    },
  };
}
