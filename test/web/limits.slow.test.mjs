// The libraries are guest code, so the limits hold inside them.

import { brotliCompressSync, constants, gzipSync } from "node:zlib";
import { run } from "cordon";
import { expect, test } from "vitest";
import { failureOf, MiB } from "../support/outcomes.mjs";

const zeros = Buffer.alloc(64 * MiB);
const globals = {
  gzip: new Uint8Array(gzipSync(zeros, { level: 1 })),
  brotli: new Uint8Array(brotliCompressSync(zeros, { params: { [constants.BROTLI_PARAM_QUALITY]: 2 } })),
};

const opened = (format) => `new Blob([${format}]).stream().pipeThrough(new DecompressionStream("${format}"))`;

const PBKDF2 = `await crypto.subtle.deriveBits({ name: "PBKDF2", hash: "SHA-256", salt: new Uint8Array(8), iterations: 2e9 },
  await crypto.subtle.importKey("raw", new Uint8Array(8), "PBKDF2", false, ["deriveBits"]), 256)`;

const RSA = `await crypto.subtle.generateKey(
  { name: "RSA-PSS", modulusLength: 16384, publicExponent: Uint8Array.of(1, 0, 1), hash: "SHA-256" }, true, ["sign"])`;

test.each([
  ["PBKDF2 with two billion rounds", PBKDF2, { steps: 2e6 }],
  ["the same", PBKDF2, { time: 200 }],
  ["a huge RSA key", RSA, { time: 200 }],
  ["a gzip bomb", `await new Response(${opened("gzip")}).bytes()`, { memory: 4 * MiB }],
  ["a Brotli bomb", `await new Response(${opened("brotli")}).bytes()`, { memory: 8 * MiB }],
  ["a Blob that doubles", `let b = new Blob(["x"]); for (;;) b = new Blob([b, b])`, { memory: 2 * MiB }],
  ["a stream that nobody reads", `new ReadableStream({ start(c) { for (;;) c.enqueue({}) } })`, { memory: 2 * MiB }],
  [
    "a URLPattern that backtracks",
    `new URLPattern({ hash: "((?:a|a)*(?:\\\\1a)*b)" }).test({ hash: "a".repeat(1e5) })`,
    { steps: 2e6 },
  ],
  [
    "ports that answer each other",
    `const { port1: a, port2: b } = new MessageChannel();
    a.onmessage = b.onmessage = ({ target }) => target.postMessage(0); a.postMessage(0)`,
    { steps: 1e5 },
  ],
])("%s ends at its limit", async (_, source, limits) => {
  const error = await failureOf(() => run(source, { globals, limits: { time: 60_000, ...limits } }));
  expect(error.limit).toBe(Object.keys(limits)[0]);
});

test("gzip data that is far larger than the memory limit can be read a piece at a time", async () => {
  const source = `let total = 0;
    for await (const { length } of ${opened("gzip")}) if ((total += length) >= 16 * 2 ** 20) break;
    total >>> 20`;
  expect(await run(source, { globals, limits: { memory: 4 * MiB, time: 60_000 } })).toBe(16);
});

test("signals that follow a lasting one do not pile up", async () => {
  const source =
    "const { signal } = new AbortController(); for (let i = 0; i < 4000; i++) { AbortSignal.any([signal]); if (i % 100 === 0) await new Promise(setTimeout) } 1";
  expect(await run(source, { limits: { memory: MiB, time: 60_000 } })).toBe(1);
});

test("a timeout signal keeps a run open only while something listens to it", async () => {
  const limits = { wall: 30_000 };
  expect(await run("AbortSignal.any([AbortSignal.timeout(1e6)]).aborted", { limits })).toBe(false);
  const source = `const signal = AbortSignal.any([AbortSignal.timeout(5)]);
    await new Promise((resolve) => signal.onabort = resolve); signal.reason.name`;
  expect(await run(source, { limits })).toBe("TimeoutError");
});
