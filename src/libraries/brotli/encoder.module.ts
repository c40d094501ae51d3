import { BrotliEncoder } from "brotli-lib/encode-no-dict";
import type { Codec } from "../compression/codec.module.ts";

/** Higher ones take many times the steps for a few percent. */
const QUALITY = 5;

export function createCompressor(): Codec {
  const encoder = new BrotliEncoder({ quality: QUALITY });
  return {
    push: (bytes, isLast) =>
      [encoder.update(bytes), ...(isLast ? [encoder.finish()] : [])].filter(({ length }) => length > 0),
  };
}
