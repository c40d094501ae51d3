import { brotliDecode } from "brotli-lib/decode";
import type { Codec } from "../compression/codec.module.ts";
import { concatBytes } from "../webidl.ts";

/**
 * The package decodes only a whole stream. So this tries again whenever the input has doubled, and at its end, which
 * keeps the work linear.
 */
export function createDecompressor(): Codec {
  let chunks: Uint8Array[] | undefined = [];
  let [length, tried] = [0, 0];
  return {
    push(bytes, isLast) {
      if (chunks === undefined) {
        if (bytes.length > 0) throw new TypeError("There are bytes after the end of the brotli data");
        return [];
      }
      chunks.push(bytes);
      length += bytes.length;
      if (!isLast && length <= 2 * tried) return [];
      tried = length;
      try {
        // A size of 0 turns off a shortcut on which the package accepts data that ends too early.
        const output = brotliDecode(concatBytes(chunks), 0);
        chunks = undefined;
        return output.length > 0 ? [output.slice()] : [];
      } catch (cause) {
        if (isLast) throw new TypeError("The brotli data is damaged, or ends too early", { cause });
        return [];
      }
    },
  };
}
