// The compression streams against the host's zlib.

import * as zlib from "node:zlib";
import { Sandbox } from "cordon";
import { describe, expect, test } from "vitest";
import { failureOf } from "../support/outcomes.mjs";

const box = new Sandbox({ limits: { time: 60_000 } });
box.runSync(`function convert(maker, format, bytes, size) {
  const chunks = Array.from({ length: Math.ceil(bytes.length / size) }, (_, i) => bytes.subarray(i * size, (i + 1) * size));
  return new Response(ReadableStream.from(chunks).pipeThrough(new globalThis[maker](format))).bytes();
}`);

const text = Buffer.from(Array.from({ length: 4000 }, (_, i) => `the ${(i * i) % 997} times of ${i}`).join(" "));

describe.each([
  ["gzip", zlib.gzipSync, zlib.gunzipSync],
  ["deflate", zlib.deflateSync, zlib.inflateSync],
  ["deflate-raw", zlib.deflateRawSync, zlib.inflateRawSync],
  ["brotli", zlib.brotliCompressSync, zlib.brotliDecompressSync],
])("%s", (format, compress, decompress) => {
  const convert = (maker, bytes) => box.call("convert", maker, format, new Uint8Array(bytes), 1000);

  test.each([0, 1, text.length])("of %i bytes goes both ways", async (length) => {
    const bytes = text.subarray(0, length);
    const compressed = await convert("CompressionStream", bytes);
    expect(decompress(compressed).equals(bytes)).toBe(true);
    expect(compressed.length).toBeLessThan(32 + length / 2);
    expect(bytes.equals(await convert("DecompressionStream", compress(bytes)))).toBe(true);
  });

  test("that ends too early or too late is a TypeError", async () => {
    const whole = compress(text.subarray(0, 3000));
    for (const bytes of [
      whole.subarray(0, -1),
      whole.subarray(0, 300),
      Buffer.concat([whole, Buffer.of(0)]),
      Buffer.alloc(0),
    ]) {
      expect((await failureOf(() => convert("DecompressionStream", bytes))).kind).toBe("TypeError");
    }
  });
});
