/** https://nodejs.org/api/zlib.html#class-zlibzlibbase */

import { Buffer } from "../buffer.module.ts";
import { withMissing } from "../errors.module.ts";
import stream from "../stream/stream.module.ts";
import type { Any, Callback, Options } from "../types.ts";
import { Codec, FLUSHES, KINDS } from "./codec.module.ts";

/** An empty chunk that asks for a flush keeps its place among the writes. */
const flushes = new WeakMap<object, number>();

class Zlib extends stream.Transform {
  #codec: Codec;
  #flush: number;
  #lastFlush: number;
  /** Goes on with a chunk whose output the reader had no room for. */
  #resume: (() => void) | undefined;

  constructor(kind: string, options: Options) {
    super({ ...options, flush: undefined, objectMode: false, encoding: undefined });
    this.#codec = new Codec(kind, options);
    this.#flush = options.flush ?? FLUSHES.Z_NO_FLUSH;
    this.#lastFlush = options.finishFlush ?? FLUSHES.Z_FINISH;
  }

  get bytesWritten(): number {
    return this.#codec.consumed;
  }

  #pump(pieces: Iterator<Buffer>, done: Callback): void {
    while (!this.destroyed) {
      let piece: IteratorResult<Buffer>;
      try {
        piece = pieces.next();
      } catch (error) {
        return void done(error);
      }
      if (piece.done) return void done();
      if (!this.push(piece.value) && this.readableLength >= this.readableHighWaterMark) {
        this.#resume = () => this.#pump(pieces, done);
        return;
      }
    }
  }

  _read(size: number): void {
    const resume = this.#resume;
    this.#resume = undefined;
    if (resume === undefined) super._read(size);
    else resume();
  }

  _transform(chunk: Buffer, _encoding: string, done: Callback): void {
    this.#pump(this.#codec.convert(chunk, flushes.get(chunk) ?? this.#flush), done);
  }

  _flush(done: Callback): void {
    this.#pump(this.#codec.convert(Buffer.alloc(0), this.#lastFlush), done);
  }

  flush(kind?: number | Callback, done?: Callback): void {
    if (typeof kind === "function") return void this.flush(undefined, kind);
    if (this.writableEnded) return void (done && stream.finished(this, { readable: false }, () => done()));
    const request = Buffer.alloc(0);
    flushes.set(request, kind ?? FLUSHES.Z_FULL_FLUSH);
    this.write(request, done);
  }

  reset(): void {
    this.#codec.reset();
  }

  close(done?: Callback): void {
    if (done) stream.finished(this, done);
    this.destroy();
  }
}

withMissing("A zlib stream's method", Zlib.prototype, "params");

function classFor(kind: string): Any {
  const Kind = class extends Zlib {
    constructor(options?: Options) {
      super(kind, options ?? {});
    }
  };
  return Object.defineProperty(Kind, "name", { value: kind });
}

export default Object.fromEntries(Object.keys(KINDS).map((kind) => [kind, classFor(kind)]));
