// Random programs that grow, shrink, slice and keep containers and strings. Run with `node --expose-gc churn.mjs`, it
// prints for each family how much `usage.memory` and the host's heap have grown, as JSON.

import { Sandbox } from "cordon";
import { hostBytes } from "./host-bytes.mjs";

const SLOTS = 24;

/** Each operation changes `x`. `y` is another value of the family, `n` a size and `k` a fraction. */
const javascript = {
  arrays: {
    start: "[]",
    grow: [
      "for (let i = 0; i < n; i++) x.push(i)",
      "x = x.concat(y.slice(0, n))",
      "x.unshift(...Array(n >> 4).fill(0))",
    ],
    shrink: [
      "for (let left = x.length * k; x.length > left; ) x.pop()",
      "for (let left = x.length * k; x.length > left; ) x.shift()",
      "x.splice(x.length * k)",
      "x.splice(0, x.length * (1 - k))",
      "x.length = Math.floor(x.length * k)",
      "x = x.slice(0, x.length * k)",
    ],
    keep: ["x.slice(0, 3)", "[...x.splice(1)].length && x"],
  },
  objects: {
    start: "({})",
    grow: ["for (let i = 0; i < n / 16; i++) x['key' + id++] = i", "for (let i = 0; i < n / 4; i++) x[i] = i"],
    shrink: ["for (const key of Object.keys(x)) if (random() > k) delete x[key]"],
    keep: ["(Object.keys(x).slice(1).forEach((key) => delete x[key]), x)"],
  },
  collections: {
    start: "[new Map(), new Set(), new WeakMap(), []]",
    grow: [
      "for (let i = 0; i < n / 16; i++) x[0].set(id++, i)",
      "for (let i = 0; i < n / 16; i++) x[1].add('member' + id++)",
      "for (let i = 0; i < n / 64; i++) { const key = {}; x[3].push(key); x[2].set(key, i) }",
    ],
    shrink: [
      "for (const table of x.slice(0, 2)) for (const key of table.keys()) if (random() > k) table.delete(key)",
      "x[3].length = Math.floor(x[3].length * k)",
      "x[1].clear()",
    ],
    keep: ["([...x[0].keys()].slice(1).forEach((key) => x[0].delete(key)), x[0])", "(x[3].splice(1), x.slice(2))"],
  },
  buffers: {
    start: "new ArrayBuffer(0, { maxByteLength: 2 ** 24 })",
    grow: ["x.resize(x.byteLength + 16 * n)"],
    shrink: ["x.resize(x.byteLength * k)", "x = x.transfer(x.byteLength * k)"],
    keep: ["x.slice(0, 10)", "x.transfer(10)", "new Uint8Array(x).slice(0, 10)", "(x.resize(10), new Uint8Array(x))"],
  },
  strings: {
    start: "text(300)",
    grow: [
      "x += text(16 * n)",
      "x = text(16 * n) + x",
      "for (let i = 0; i < n / 64; i++) x += text(40)",
      "for (let i = 0; i < n / 64; i++) x = '(' + x + ')'",
      "x = (x + y).slice(0, 2e6)",
      "x = [x, text(16 * n)].join()",
    ],
    shrink: [
      "x = x.slice(0, x.length * k)",
      "x = x.slice(x.length * (1 - k))",
      "x = x.slice(0, 300) + x.slice(x.length * (1 - k))",
      "x = x.replace(/^.{20}/, '').trim()",
      "x.indexOf('?')",
      "x.at(x.length * k)",
    ],
    keep: [
      "x.slice(5, 25)",
      "x.slice(5, 400)",
      "text(300) + x.slice(-20)",
      "x.slice(5, 400).toLowerCase()",
      "x.slice(5, 400).repeat(1)",
      "x.slice(5, 400).padEnd(500)",
      "x.slice(5, 400).split('?')",
      "/.{0,300}/.exec(x)[0]",
      "Object(x.slice(5, 400))",
    ],
  },
  "holders of strings": {
    start: "text(300)",
    dropsAll: true,
    grow: ["x = text(100 * n)"],
    shrink: ["x = x.slice(1)"],
    keep: [20, 400, 17_000].flatMap((end) =>
      [
        "({ [PART]: 1 })",
        "new Set([PART])",
        "[Symbol(PART), Symbol.for(PART)]",
        "new Error(PART)",
        "new RegExp(PART)",
        "eval(('() => 0 //' + x).slice(0, 10 + PART.length))",
        "console.count(PART)",
        "JSON.rawJSON(('\"' + PART + '\"' + x).slice(0, PART.length + 2))",
        "PART[Symbol.iterator]()",
        "PART.matchAll(/a/g)",
      ].map((holder) => holder.replaceAll("PART", `x.slice(0, ${end})`)),
    ),
  },
  "versions of strings": {
    start: "text(300)",
    grow: ["for (let i = 0; i < n / 256; i++) kept.push((x += 'x'))", "x += text(n)"],
    shrink: ["for (let i = 0; i < n / 256; i++) kept.push((x = x.slice(1)))"],
    keep: ["x"],
  },
};

const apfl = {
  "apfl lists": {
    start: "[0]",
    grow: ["for (/ n 4) { i -> x = [~x i] }", "x = [~(range n) ~x]", "x = slice [~x ~y] 0 100000"],
    shrink: ["x = slice x 0 (part x k)", "x = slice x (part x (- 1 k)) (len x)"],
    keep: ["slice x 0 2", "slice x 0 (part x 0.01)"],
  },
  "apfl dicts": {
    start: "[->]",
    grow: ["for (/ n 32) { i -> id = + id 1; x@id = i }"],
    shrink: ["each (slice (keys x) (part x k) (len x)) { key -> x = without x key }"],
    keep: ["{ each (slice (keys x) 1 (len x)) { key -> x = without x key }; x } ~[]"],
  },
  "apfl strings": {
    start: '"start"',
    grow: [
      'id = + id 1; x = & x (string@"repeat" (& id "abcdefghij") n)',
      'id = + id 1; x = & (string@"repeat" (& id "ab😀") n) x',
      'for (/ n 64) { i -> x = & x "0123456789" i }',
    ],
    shrink: ["x = slice x 0 (part x k)", "x = slice x (part x (- 1 k)) (len x)"],
    keep: ["slice x 5 25", "slice x 5 400", 'string@"trim" (slice x 5 400)'],
  },
};

const languages = {
  javascript: {
    prelude: `let seed = 1, id = 0, x, y, n, k;
      const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
      const text = (length) => (id++ + "a").padEnd(length, id.toString(36));
      const slots = [], kept = [];`,
    fill: (slot, start) => `slots[${slot}] = ${start};`,
    step: (slot, other, n, k, body) =>
      `x = slots[${slot}]; y = slots[${other}]; n = ${n}; k = ${k}; ${body}; slots[${slot}] = x;`,
    keep: (value, start) => `kept.push(${value}); x = ${start}`,
    end: "x = y = undefined; void /./.test('a')",
  },
  apfl: {
    prelude: `math := import "math"; string := import "string"; id := 0; x := y := n := k := nil
      part := { all k -> math@"floor" (* (len all) k) }
      slots := [->]; kept := []`,
    fill: (slot, start) => `slots@${slot} = ${start}`,
    step: (slot, other, n, k, body) =>
      `x = slots@${slot}; y = slots@${other}; n = ${n}; k = ${k}; ${body}; slots@${slot} = x`,
    keep: (value, start) => `kept = [~kept (${value})]; x = ${start}`,
    end: "x = y = nil",
  },
};

function programOf({ start, grow, shrink, keep, dropsAll }, language, seed) {
  let state = seed;
  const below = (count) => {
    state = (state * 48271) % 2147483647;
    return state % count;
  };
  const pick = (choices) => choices[below(choices.length)];
  const lines = Array.from({ length: SLOTS }, (_, slot) => language.fill(slot, start));
  const step = (slot, body) =>
    lines.push(language.step(slot, below(SLOTS), 256 * (40 + below(160)), pick([0.01, 0.1, 0.5, 0.9]), body));
  // Every way of keeping is used on a value that has just grown, and then the value is dropped.
  for (let round = 0; round < (dropsAll ? 90 : 120); round++) {
    const slot = below(SLOTS);
    step(slot, pick(grow));
    if (round % 2 === 0) step(slot, pick(shrink));
    if (round < 90) step(slot, language.keep(keep[round % keep.length], start));
  }
  return [...lines, language.end].join("\n");
}

/** V8's optimiser may hold on to a sandbox for a while. If that ended in the next measurement, it would spoil it. */
const measured = [];

function measure(family, language, seed) {
  const box = new Sandbox({ limits: { time: Infinity, wall: Infinity, memory: 2 ** 30 }, console() {} });
  measured.push(box);
  box.runSync(languages[language].prelude, { language });
  const before = [box.usage.memory, hostBytes()];
  box.runSync(programOf(family, languages[language], seed), { language });
  const after = [box.usage.memory, hostBytes()];
  return { counted: after[0] - before[0], held: after[1] - before[1], stored: box.snapshot().length };
}

const seed = Number(process.argv[2]);
const results = {};
for (const [language, families] of Object.entries({ javascript, apfl })) {
  for (const [name, family] of Object.entries(families)) results[name] = measure(family, language, seed);
}
console.log(JSON.stringify(results));
