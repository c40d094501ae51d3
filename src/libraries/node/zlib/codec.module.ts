/** One stream of zlib's, through the package pako, which gives the same bytes as Node. */

import { load } from "../../services.ts";
import { asBuffer, type Buffer, toBytes } from "../buffer.module.ts";
import { checkInteger, outOfRange } from "../errors.module.ts";
import type { Any, Options } from "../types.ts";

const pako = load<typeof import("pako")>("compression/pako");

export const FLUSHES = { Z_NO_FLUSH: 0, Z_PARTIAL_FLUSH: 1, Z_SYNC_FLUSH: 2, Z_FULL_FLUSH: 3, Z_FINISH: 4, Z_BLOCK: 5 };

export const CODES = {
  Z_OK: 0,
  Z_STREAM_END: 1,
  Z_NEED_DICT: 2,
  Z_ERRNO: -1,
  Z_STREAM_ERROR: -2,
  Z_DATA_ERROR: -3,
  Z_MEM_ERROR: -4,
  Z_BUF_ERROR: -5,
  Z_VERSION_ERROR: -6,
};

/** For each kind, whether it compresses, and how zlib is told of its wrapping through the size of the window. */
export const KINDS: Record<string, [compresses: boolean, window: (bits: number) => number]> = {
  Deflate: [true, (bits) => bits],
  Inflate: [false, (bits) => bits],
  Gzip: [true, (bits) => bits + 16],
  Gunzip: [false, (bits) => bits + 16],
  DeflateRaw: [true, (bits) => -Math.max(bits, 9)],
  InflateRaw: [false, (bits) => -bits],
  Unzip: [false, (bits) => bits + 32],
};

const DEFLATED = 8;
const GZIP_FIRST_BYTE = 0x1f;

function option(options: Options, name: string, least: number, most: number, fallback: number): number {
  const value = options[name] ?? fallback;
  if (value < least || value > most)
    throw outOfRange(`options.${name}`, `>= ${least}${most < Infinity ? ` and <= ${most}` : ""}`, value);
  checkInteger(`options.${name}`, value);
  return value;
}

export class Codec {
  /** The bytes of input that have been used. */
  consumed = 0;
  #stream = new pako.ZStream();
  #compresses: boolean;
  #chunkSize: number;
  #dictionary: Uint8Array | undefined;
  #isGzip: boolean | undefined;
  #hasEnded = false;

  constructor(kind: string, options: Options) {
    const [compresses, window] = KINDS[kind];
    const stream = this.#stream;
    const bits = window(
      option(options, "windowBits", !compresses && options.windowBits === 0 ? 0 : kind === "Gzip" ? 9 : 8, 15, 15),
    );
    const level = option(options, "level", -1, 9, -1);
    const memoryLevel = option(options, "memLevel", 1, 9, 8);
    const strategy = option(options, "strategy", 0, 4, 0) as Any;
    this.#compresses = compresses;
    this.#isGzip = kind === "Unzip" ? undefined : kind === "Gunzip";
    this.#chunkSize = option(options, "chunkSize", 64, Infinity, 16384);
    this.#dictionary = options.dictionary && toBytes("options.dictionary", options.dictionary);
    if (compresses) pako.zlibDeflateInit2(stream, level, DEFLATED, bits, memoryLevel, strategy, false);
    else pako.zlibInflateInit2(stream, bits);
    if (this.#dictionary === undefined) return;
    if (compresses) pako.zlibDeflateSetDictionary(stream, this.#dictionary);
    else if (kind === "InflateRaw") pako.zlibInflateSetDictionary(stream, this.#dictionary);
  }

  reset(): void {
    (this.#compresses ? pako.zlibDeflateReset : pako.zlibInflateReset)(this.#stream);
    this.#hasEnded = false;
  }

  #fail(status: number, words: string): never {
    const code = Object.keys(CODES).find((name) => (CODES as Options)[name] === status);
    throw Object.assign(new Error(this.#stream.msg || words), { errno: status, code });
  }

  #inflate(flush: Any): number {
    const status = pako.zlibInflate(this.#stream, flush);
    if (status !== CODES.Z_NEED_DICT) return status;
    if (this.#dictionary === undefined) this.#fail(status, "Missing dictionary");
    if (pako.zlibInflateSetDictionary(this.#stream, this.#dictionary) !== CODES.Z_OK)
      this.#fail(status, "Bad dictionary");
    return pako.zlibInflate(this.#stream, flush);
  }

  /** Gives the output a piece at a time, so that its reader can stop a bomb. */
  *convert(input: Uint8Array, flush: number): Generator<Buffer> {
    const stream = Object.assign(this.#stream, { input, next_in: 0, avail_in: input.length });
    if (input.length > 0) this.#isGzip ??= input[0] === GZIP_FIRST_BYTE;
    do {
      if (this.#hasEnded) {
        // Only in gzip may another member follow. Zeros there are padding.
        if (!this.#isGzip || !input[stream.next_in]) return;
        this.reset();
      }
      const { next_in: start } = stream;
      const output = new Uint8Array(this.#chunkSize);
      Object.assign(stream, { output, next_out: 0, avail_out: output.length });
      const status = this.#compresses ? pako.zlibDeflate(stream, flush as Any) : this.#inflate(flush);
      this.consumed += stream.next_in - start;
      this.#hasEnded = status === CODES.Z_STREAM_END;
      if (status < CODES.Z_OK && status !== CODES.Z_BUF_ERROR) this.#fail(status, "zlib error");
      if (!this.#hasEnded && flush === FLUSHES.Z_FINISH && stream.avail_out > 0)
        this.#fail(CODES.Z_BUF_ERROR, "unexpected end of file");
      if (stream.next_out > 0) yield asBuffer(stream.avail_out === 0 ? output : output.slice(0, stream.next_out));
    } while (stream.avail_out === 0 || this.#hasEnded);
  }
}
