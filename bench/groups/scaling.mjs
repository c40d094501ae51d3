// Ten times the work should take about ten times the time and memory.

import { limits } from "../engines/limits.mjs";
import { check, MEGABYTE, settledMemory, timeOf } from "../support.mjs";

const FACTORS = { small: 1, large: 10 };
/** Leaves room for the host's caches and collector, which favour small heaps. */
const MAX_GROWTH = 20;

async function newSandbox(memory = limits.memory) {
  const { Sandbox } = await import("cordon");
  return new Sandbox({ limits: { ...limits, memory } });
}

/** Work that runs a script whose value is its size, and gives the sandbox with all that the script keeps. */
const script = (sourceOf, language) => async (size) => {
  const box = await newSandbox();
  check(box.runSync(sourceOf(size), { language }), size);
  return box;
};

const lines = (count, lineOf) => Array.from({ length: count }, (_, i) => lineOf(i)).join("\n");

/** Each with its small size. */
const WORK = {
  source: [
    3000,
    script(
      (n) => `let n = 0;\n${lines(n, (i) => `function f${i}(a) { return a < ${i} ? [a] : a + 1; } n = f${i}(n);`)}`,
    ),
  ],
  "apfl-source": [3000, script((n) => `n := 0\n${lines(n, (i) => `f${i} := { a -> + a 1 }; n = f${i} n`)}\nn`, "apfl")],
  array: [300_000, script((n) => `const a = []; for (let i = 0; i < ${n}; i++) a.push(i); a.map((x) => x + 1).at(-1)`)],
  queue: [
    50_000,
    script((n) => `const q = Array(${n}).fill(1), out = []; while (q.length) out.push(q.shift()); out.length`),
  ],
  map: [50_000, script((n) => `const m = new Map(); for (let i = 0; i < ${n}; i++) m.set("key" + i, i); m.size`)],
  object: [
    30_000,
    script((n) => `const o = {}; for (let i = 0; i < ${n}; i++) o["key" + i] = i; Object.keys(o).length`),
  ],
  string: [
    300_000,
    script(
      (n) => `let s = "a"; while (s.length < ${n}) s += s[s.length - 1] === "a" ? "b" : "a"; s.slice(1).length + 1`,
    ),
  ],
  "apfl-list": [100_000, script((n) => `l := []\nfor ${n} { i -> l = [~l i] }\nlen l`, "apfl")],
  "apfl-dict": [30_000, script((n) => `d := [->]\nfor ${n} { i -> d@i = i }\nlen d`, "apfl")],
  promises: [
    20_000,
    script((n) => `const all = Array.from({ length: ${n} }, async (_, i) => await i); (await Promise.all(all)).length`),
  ],
  "full-heap": [
    30_000,
    async (size) => {
      const fill = `var kept = []; for (let i = 0; i < ${size}; i++) kept.push({ i }); kept.length`;
      const probe = await newSandbox();
      probe.runSync(fill);
      const box = await newSandbox(Math.ceil(probe.usage.memory * 1.1));
      box.runSync(fill);
      check(box.runSync(`for (let i = 0; i < ${10 * size}; i++) kept[i % ${size}] = { i }; kept.length`), size);
      return box;
    },
  ],
  sandboxes: [
    300,
    (size) => Promise.all(Array.from({ length: size }, () => script((n) => `[${n}].map((x) => x).pop()`)(size))),
  ],
};

/** What the work has built, its warm-up too, or it might be freed before the heap is measured. */
const kept = [];

export const scaling = {
  name: "scaling",
  title: "Some work and ten times as much, in milliseconds and in megabytes kept",
  programs: Object.keys(WORK),
  variants: Object.keys(FACTORS),
  columns: ["small ms", "large ms", "small MB", "large MB"],
  ratios: [
    { label: "time", of: "large ms", to: "small ms" },
    { label: "memory", of: "large MB", to: "small MB" },
  ],
  async measure(program, variant) {
    const [size, work] = WORK[program];
    kept.push(await work(size));
    const before = settledMemory().heapUsed;
    const ms = await timeOf(async () => kept.push(await work(size * FACTORS[variant])));
    const grown = settledMemory().heapUsed - before;
    return { ms, MB: grown / MEGABYTE };
  },
  targets: [
    { label: "The fastest growth of time", of: "time", statistic: "most", atMost: MAX_GROWTH },
    { label: "The fastest growth of memory", of: "memory", statistic: "most", atMost: MAX_GROWTH },
  ],
};

const SMALL_SNAPSHOT = 5 * MEGABYTE;
const SAMPLE_COUNT = 1000;

/** An expression in `i` for one item of each kind of data. */
const ITEMS = {
  records: `({ id: i, name: "customer " + i, tags: [i % 7, i / 3], next: kept[i - 1] })`,
  closures: "(() => i)",
  text: `("line " + i + " ").repeat(200).toUpperCase()`,
  bytes: "new Float64Array(500).fill(i)",
};

async function filled(item, count) {
  const box = await newSandbox();
  box.runSync(`const kept = []; for (let i = 0; i < ${count}; i++) kept.push(${item}); undefined`);
  return box;
}

export const snapshots = {
  name: "snapshots",
  title: "Storing and restoring 5 MB and 50 MB of guest data, in milliseconds",
  programs: Object.keys(ITEMS),
  variants: Object.keys(FACTORS),
  columns: ["small store", "large store", "small restore", "large restore"],
  ratios: [
    { label: "store", of: "large store", to: "small store" },
    { label: "restore", of: "large restore", to: "small restore" },
  ],
  async measure(program, variant) {
    const { Sandbox } = await import("cordon");
    const sample = await filled(ITEMS[program], SAMPLE_COUNT);
    const bytesPerItem = (sample.usage.memory - (await filled(ITEMS[program], 0)).usage.memory) / SAMPLE_COUNT;
    Sandbox.restore(sample.snapshot());
    const count = Math.round((SMALL_SNAPSHOT * FACTORS[variant]) / bytesPerItem);
    const box = await filled(ITEMS[program], count);
    let bytes;
    let restored;
    const store = await timeOf(() => {
      bytes = box.snapshot();
    });
    const restore = await timeOf(() => {
      restored = Sandbox.restore(bytes);
    });
    const summary = `kept.length + " " + JSON.stringify(typeof kept[1] === "function" ? kept[1]() : kept[1])`;
    check(restored.runSync(summary), box.runSync(summary));
    return { store, restore };
  },
  targets: [
    { label: "The fastest growth of storing", of: "store", statistic: "most", atMost: MAX_GROWTH },
    { label: "The fastest growth of restoring", of: "restore", statistic: "most", atMost: MAX_GROWTH },
  ],
};
