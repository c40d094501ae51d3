// What the web's globals cost: at their first use in a sandbox, and at work.

import { run } from "cordon";
import { bodyMeasurer } from "../support.mjs";

const AsyncFunction = (async () => {}).constructor;

const measurer = bodyMeasurer({
  cordon: (body) => run(body, { limits: { time: Infinity } }),
  v8: (body) => new AsyncFunction(body)(),
});

const digestOf = (length) => `return (await crypto.subtle.digest("SHA-256", new Uint8Array(${length}))).byteLength`;

const gzipAndBack = (text) => `const packed = new Blob([${text}]).stream().pipeThrough(new CompressionStream("gzip"));
  return (await new Response(packed.pipeThrough(new DecompressionStream("gzip"))).text()).length`;

const FIRST_USES = {
  unused: [`return "a/b".split("/")[1]`, "b"],
  url: [`return new URL("../b?c=d", "https://example.com/a/").pathname`, "/b"],
  abort: ["return new AbortController().signal.aborted", false],
  uuid: ["return crypto.randomUUID().length", 36],
  response: [`return new Response("[1]").json()`, 1],
  stream: ["return (await new ReadableStream({ start: (out) => out.enqueue(1) }).getReader().read()).value", 1],
  digest: [digestOf(10), 32],
  gzip: [gzipAndBack(`"tea"`), 3, 100],
};

export const firstUses = {
  name: "first-uses",
  title: "A new sandbox that uses one of the web's globals once, in a warm process, in milliseconds",
  programs: Object.keys(FIRST_USES),
  variants: ["cordon"],
  ratios: [],
  repeats: 3,
  measure: measurer(FIRST_USES, 1000),
  targets: [{ label: "The first URL", of: "cordon", programs: ["url"], atMost: 1 }],
};

const WORK = {
  urls: [
    `let n = 0; for (let i = 0; i < 2e4; i++) n += new URL("/p/" + i + "?q=1", "https://example.com").search.length; return n`,
    8e4,
  ],
  chunks: [
    `let n = 0;
    for await (const one of ReadableStream.from(Array(2e4).fill(1)).pipeThrough(new TransformStream())) n += one;
    return n`,
    2e4,
  ],
  sha256: [digestOf(2 ** 23), 32],
  pbkdf2: [
    `const key = await crypto.subtle.importKey("raw", new Uint8Array(8), "PBKDF2", false, ["deriveBits"]);
    const algorithm = { name: "PBKDF2", hash: "SHA-256", salt: new Uint8Array(8), iterations: 1e5 };
    return (await crypto.subtle.deriveBits(algorithm, key, 256)).byteLength`,
    32,
  ],
  gzip: [gzipAndBack("Array.from({ length: 1e5 }, (_, i) => 1e6 + 7 * i).join()"), 799_999],
};

export const web = {
  name: "web",
  title: "The web's globals at work, beside Node's own, in milliseconds",
  programs: Object.keys(WORK),
  variants: ["cordon", "v8"],
  ratios: [{ label: "vs v8", of: "v8", to: "cordon" }],
  measure: measurer(WORK, 2),
  targets: [],
};
