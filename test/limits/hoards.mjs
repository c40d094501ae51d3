// Scripts that keep ever more, and scripts that make much but keep little.

import { LimitError, Sandbox } from "cordon";
import { isThorough } from "../support/outcomes.mjs";

/** The memory limit. The scripts and the host's heap are in proportion to it. */
export const MEBIBYTES = isThorough ? 32 : 4;

const PRELUDE = "const all = [], text = (i, n) => String(i).padEnd(n, 'x');";

/** Each is the body of an endless loop over `i`. */
const javascript = {
  numbers: "all.push(i + 0.5)",
  objects: "all.push({ i })",
  "a chain": "all[0] = { next: all[0] }",
  "short strings": "all.push(text(i, 100))",
  "long strings": "all.push(text(i, 1e4))",
  "wide strings": "all.push('€' + text(i, 1e4))",
  "one growing string": "all[0] += text(i, 100)",
  "a doubling string": "all[0] ??= 'x'; all[0] += all[0]; all.push(all[0].toUpperCase())",
  "short ropes": "let s = '' + i; while (s.length < 250) s += 'abcdefghijklm'; all.push(s)",
  "slices of large strings": "all.push(text(i, 1e5).slice(0, 5000))",
  "matches in large strings": "all.push(/\\d+x{20}/.exec(text(i, 1e5)))",
  holes: "all.push(new Array(1e5))",
  "sparse elements": "all[i * 100] = i",
  "arrays cut short": "const a = new Array(2e4).fill(0); a.length = 2000; all.push(a)",
  keys: "all['key' + i] = i",
  "long keys": "all[text(i, 1e4)] = i",
  shapes: "all.push({ ['a' + (i % 200)]: 1, ['b' + i]: 2 })",
  prototypes: "all.push(Object.create(Object.create({ i })))",
  accessors: "Object.defineProperty(globalThis, 'g' + i, { get() {} })",
  symbols: "all.push(Symbol.for(text(i, 100)))",
  closures: "all.push(() => i)",
  classes: "all.push(class { #a; m() {} })",
  "bound functions": "all[0] = (all[0] ?? text).bind(null, i)",
  proxies: "all[0] = new Proxy(all[0] ?? {}, {})",
  "a Map": "(all[0] ??= new Map()).set(i, i)",
  Sets: "all.push(new Set([i]))",
  "a WeakMap": "(all[0] ??= new WeakMap()).set(all[all.push({}) - 1], text(i, 100))",
  WeakRefs: "new WeakRef([text(i, 100)])",
  "a FinalizationRegistry": "(all[0] ??= new FinalizationRegistry(text)).register(all, text(i, 100))",
  "large buffers": "all.push(new ArrayBuffer(1e6))",
  "small typed arrays": "all.push(new Uint8Array(8))",
  "resizable buffers": "const b = new ArrayBuffer(0, { maxByteLength: 1e6 }); b.resize(1e6); all.push(b)",
  BigInts: "all.push((1n << 80000n) + BigInt(i))",
  "small BigInts": "all.push(BigInt(i) << 64n)",
  errors: "all.push(new Error('e'))",
  dates: "all.push(new Date(i))",
  patterns: "const r = new RegExp('x' + i); r.test(''); all.push(r)",
  formatters: "all.push(new Intl.DateTimeFormat('en'))",
  "a promise chain": "all[0] ??= new Promise(() => {}); all[1] = (all[1] ?? all[0]).then(text)",
  jobs: "queueMicrotask(text)",
  "unhandled rejections": "Promise.reject(i)",
  timers: "setTimeout(text, 1e9, i)",
  generators: "const g = (function* () { yield i })(); g.next(); all.push(g)",
  "waiting async functions": "(async () => { await (all[0] ??= new Promise(() => {})) })()",
  "requests to an async generator": "(all[0] ??= (async function* () { await 0 })()).next(i)",
  "code made by eval": `all.push(eval("() => '" + text(i, 2000) + "'"))`,
  "code made by Function": "all.push(Function('//' + text(i, 1e4)))",
  "console labels": "console.count(text(i, 200))",
  "results of host functions": "all.push(fetchRow(i))",
  "calls that the host never answers": "never(i)",
  "callbacks that the host keeps": "const held = text(i, 1e4); keep(() => held)",
};

const apfl = {
  "an apfl list": "all = [~all i]",
  "apfl lists": "all = [[i i] ~all]",
  "an apfl dict": "table@i = i",
  "apfl records": "all = ['next -> all, 'i -> i]",
  "versions of an apfl dict": "table@i = i; all = table :: all",
  "apfl strings": 'all = (& i (join "" (repeat "abcdefghij" 20))) :: all',
  "apfl closures": "previous := all; all = { previous }",
  "apfl code": 'all = (load "[\\{i}]") :: all',
};

const asJavaScript = (body, end = "") => ({ source: `${PRELUDE} for (let i = 0; ${end}; i++) { ${body} }` });
const asApfl = (body, end = "inf") => ({
  source: `all := []; table := [->]; for ${end} { i -> ${body} }`,
  language: "apfl",
});
const mapValues = (table, change) =>
  Object.fromEntries(Object.entries(table).map(([name, body]) => [name, change(body)]));

export const hoards = {
  ...mapValues(javascript, asJavaScript),
  ...mapValues(apfl, asApfl),
  frames: { source: "(function dive(a, b, c) { return dive(a, b, c) + 1 })()" },
  "a copy with far indices": { source: `map { i -> ["1000" -> i] } (range ${1000 * MEBIBYTES})`, language: "apfl" },
  "a copy to the host": { source: "Array.from({ length: 200 }, () => ({ get big() { return new Uint8Array(1e6) } }))" },
};

const ROUNDS = 40 * MEBIBYTES;

/** Each round makes about a megabyte, which the host must not hold on to either. */
export const wasters = {
  arrays: asJavaScript("all[i % 2] = new Array(1e5).fill(i)", `i < ${ROUNDS}`),
  buffers: asJavaScript("all[i % 2] = new ArrayBuffer(1e6)", `i < ${ROUNDS}`),
  "short slices of large strings": asJavaScript("all.push(text(i, 1e6).slice(0, 20))", `i < ${ROUNDS}`),
  "long slices of large strings": asJavaScript("all.push(text(i, 1e6).slice(0, 300))", `i < ${ROUNDS}`),
  "emptied arrays": asJavaScript("const a = new Array(1e5).fill(0); a.length = 1; all.push(a)", `i < ${ROUNDS}`),
  "values of dead WeakMap keys": asJavaScript(
    "(all[0] ??= new WeakMap()).set({}, new ArrayBuffer(1e6))",
    `i < ${ROUNDS}`,
  ),
  "code made by eval": asJavaScript("eval('//' + text(i, 5e5))", `i < ${ROUNDS}`),
  "promises that the host was shown": asJavaScript(
    "all[0] ??= new Array(1e5).fill(0); all.push(Promise.resolve(all[0])); ignore(all.at(-1)); await null",
    `i < ${ROUNDS}`,
  ),
  "slices of apfl lists": asApfl("all = [(slice (repeat i 1e5) 0 2) ~all]", ROUNDS),
};

export async function outcomeOf({ source, language }) {
  const kept = [];
  const globals = {
    fetchRow: (id) => ({ id, name: "row" }),
    ignore() {},
    never: () => new Promise(() => {}),
    keep: (callback) => void kept.push(callback),
  };
  const box = new Sandbox({
    globals,
    limits: { memory: MEBIBYTES * 2 ** 20, time: Infinity, wall: Infinity, depth: Infinity },
  });
  try {
    await box.run(source, { language });
    return "finished";
  } catch (error) {
    return error instanceof LimitError ? `${error.limit} limit` : String(error.stack);
  }
}
