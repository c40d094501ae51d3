/** https://compression.spec.whatwg.org/ */

import { defineInterface, load } from "../services.ts";
import { type Any, INSPECT, type Inspecting, membersOf, show, toBytes, toEnum } from "../webidl.ts";
import type { Codec } from "./codec.module.ts";

interface Pair {
  readonly readable: ReadableStream<Uint8Array>;
  readonly writable: WritableStream;
}

function codecFor(given: Any, direction: "Compressor" | "Decompressor"): Codec {
  const format = toEnum(given, ["brotli", "deflate", "deflate-raw", "gzip"], "The format");
  const id =
    format !== "brotli" ? "compression/codec" : direction === "Compressor" ? "brotli/encoder" : "brotli/decoder";
  return load<Record<string, (format: string) => Codec>>(id)[`create${direction}`](format);
}

/** So much output of one chunk is made ahead of the reader. */
const QUEUED_BYTES = 2 ** 20;

/**
 * A TransformStream would have to take all the output of a chunk at once, and a small chunk can expand a thousandfold.
 * Here a write waits while the reader is behind.
 */
function pairFor(codec: Codec): Pair {
  let output: ReadableStreamDefaultController<Uint8Array>;
  let input: WritableStreamDefaultController;
  let room = Promise.withResolvers<void>();
  const stop = (reason: unknown): void => {
    output.error(reason);
    room.reject(reason);
    room.promise.catch(() => {});
  };
  async function push(chunk: unknown, isLast: boolean): Promise<void> {
    try {
      // A copy, as the writer may change its bytes while this waits.
      for (const piece of codec.push(toBytes(chunk, "A chunk").slice(), isLast)) {
        output.enqueue(piece);
        if ((output.desiredSize as number) > 0) continue;
        room = Promise.withResolvers();
        await room.promise;
      }
      if (isLast) output.close();
    } catch (error) {
      stop(error);
      throw error;
    }
  }
  const writable = new WritableStream({
    start(controller) {
      input = controller;
      // An abort waits for the write in progress.
      const { signal } = controller as Any;
      signal.addEventListener("abort", () => stop(signal.reason));
    },
    write: (chunk) => push(chunk, false),
    close: () => push(new Uint8Array(0), true),
  });
  const readable = new ReadableStream<Uint8Array>(
    {
      start(controller) {
        output = controller;
      },
      pull: () => room.resolve(),
      cancel(reason) {
        input.error(reason);
        stop(reason);
      },
    },
    new ByteLengthQueuingStrategy({ highWaterMark: QUEUED_BYTES }),
  );
  return { readable, writable };
}

function defineCodecStream(name: string, direction: "Compressor" | "Decompressor") {
  const { [name]: maker } = {
    [name]: class {
      readonly #pair: Pair;

      constructor(format: Any) {
        this.#pair = pairFor(codecFor(format, direction));
      }

      get readable(): Pair["readable"] {
        return this.#pair.readable;
      }

      get writable(): Pair["writable"] {
        return this.#pair.writable;
      }

      [INSPECT](...how: Inspecting): string {
        return show(this, membersOf(this, "readable writable"), how);
      }
    },
  };
  return defineInterface(maker) as new (
    format: string,
  ) => Pair;
}

export const CompressionStream = defineCodecStream("CompressionStream", "Compressor");
export const DecompressionStream = defineCodecStream("DecompressionStream", "Decompressor");
