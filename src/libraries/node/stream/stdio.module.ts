/** `process.stdin`, `stdout` and `stderr`. As on a pipe, they are no terminals. */

import { load } from "../../services.ts";
import { toBytes } from "../buffer.module.ts";
import { encodingNamed, utf8 } from "../encodings.module.ts";
import { enqueueTick, writeOutput } from "../engine.services.ts";
import { invalidType } from "../errors.module.ts";
import { StringDecoder } from "../string-decoder.module.ts";
import type { Any, Callback } from "../types.ts";
import stream from "./stream.module.ts";

export function makeOutput(level: "log" | "error"): unknown {
  const decoder = new (StringDecoder as Any)();

  function put(chunk: unknown, encoding?: unknown): void {
    if (typeof chunk === "string" && encodingNamed(encoding ?? undefined) === utf8)
      writeOutput(level, decoder.end() + chunk);
    else if (typeof chunk === "string" || chunk instanceof Uint8Array)
      writeOutput(level, decoder.write(toBytes("chunk", chunk, encoding)));
    else throw invalidType("chunk", "of type string or an instance of Buffer, TypedArray, or DataView", chunk);
  }

  class StandardOutput extends stream.Writable {
    fd = level === "log" ? 1 : 2;

    /** It goes round the stream's buffer, which a run that ends in mid-write would leave stuck for the next. */
    write(chunk: unknown, encoding?: unknown, callback?: Callback): boolean {
      if (typeof encoding === "function") return this.write(chunk, undefined, encoding as Callback);
      put(chunk, encoding);
      if (typeof callback === "function") enqueueTick(callback, [null]);
      return true;
    }

    /** Only `end` with a last chunk comes here. */
    _write(chunk: unknown, _encoding: string, done: Callback): void {
      put(chunk);
      done();
    }

    _destroy(error: unknown, done: Callback): void {
      done(error);
      // Node's cannot be closed either.
      this._undestroy();
    }
  }
  return new (StandardOutput as Any)();
}

export function makeInput(): unknown {
  const { ReadStream } = load<typeof import("../fs/streams.module.ts").default>("node/fs/streams");
  return new ReadStream(undefined, { fd: 0, autoClose: false });
}
