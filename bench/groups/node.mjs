// What `cordon/node` costs: at the first use of a module in a sandbox, and at work.

import { createRequire } from "node:module";
import { run } from "cordon";
import { node } from "cordon/node";
import { bodyMeasurer } from "../support.mjs";

const AsyncFunction = (async () => {}).constructor;

const measurer = bodyMeasurer({
  cordon: (body) => run(body, { libraries: [node()], limits: { time: Infinity } }),
  v8: (body) => new AsyncFunction("require", body)(createRequire(import.meta.url)),
});

const FIRST_USES = {
  unused: ["return 1", 1],
  basics: [`return require("path").join(process.cwd(), Buffer.from("a").toString("hex"))`, "/61"],
  fs: [`const fs = require("fs"); fs.writeFileSync("/tmp/a", "b"); return fs.readFileSync("/tmp/a", "utf8")`, "b"],
  stream: [`return (await require("stream").Readable.from([1]).toArray())[0]`, 1],
  hash: [`return require("crypto").createHash("md5").update("").digest("hex").slice(0, 4)`, "d41d"],
};

export const nodeFirstUses = {
  name: "node-first-uses",
  title: "A new sandbox with node() that uses some of it once, in a warm process, in milliseconds",
  programs: Object.keys(FIRST_USES),
  variants: ["cordon"],
  ratios: [],
  repeats: 3,
  measure: measurer(FIRST_USES, 300),
  targets: [{ label: "Buffer, process and path", of: "cordon", programs: ["basics"], atMost: 2 }],
};

const WORK = {
  buffers: [
    `let n = 0; for (let i = 0; i < 5e4; i++) n += Buffer.from(Buffer.from("tea" + (i % 10)).toString("base64"), "base64").length; return n`,
    2e5,
  ],
  events: [
    `let n = 0; const bus = new (require("events"))().on("a", (k) => { n += k }); for (let i = 0; i < 1e6; i++) bus.emit("a", 1); return n`,
    1e6,
  ],
  lines: [
    `const input = require("stream").Readable.from(Array(100).fill("a line\\n".repeat(500)));
    let n = 0; for await (const _ of require("readline").createInterface({ input })) n++; return n`,
    5e4,
  ],
};

export const nodeWork = {
  name: "node",
  title: "Node's modules at work, beside Node's own, in milliseconds",
  programs: Object.keys(WORK),
  variants: ["cordon", "v8"],
  ratios: [{ label: "vs v8", of: "v8", to: "cordon" }],
  measure: measurer(WORK, 2),
  targets: [],
};
