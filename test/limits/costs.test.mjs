// Strings, arrays and tables under the orders of use that can turn a simple representation quadratic.

import { runSync, Sandbox } from "cordon";
import { describe, expect, test } from "vitest";
import { MiB } from "../support/outcomes.mjs";

const limits = { time: Infinity };

function stepsOf(source, options) {
  const box = new Sandbox({ limits });
  box.runSync(source, options);
  return box.steps;
}

const LOOP = "for (let i = 0; i < N; i++)";
const WORDS = `let s = "word ".repeat(N);`;
const QUEUE = "const a = Array.from({ length: N }, (_, i) => i); for (let i = 0; i < N / 4; i++)";

describe("ten times the size takes at most 16 times the steps", () => {
  test.each([
    `let s = ""; ${LOOP} { s += "xyz"; s[0] }`,
    `let s = ""; ${LOOP} { s += "xyz"; s.charCodeAt(i) }`,
    `let s = ""; ${LOOP} { s += "x".repeat(300); s[i * 150] }`,
    `let s = ""; ${LOOP} { s = "xyz" + s; s[0]; s.at(-1) }`,
    `let s = ""; ${LOOP} { s = "(" + s + ")"; s.startsWith("((") }`,
    `let s = ""; ${LOOP} { s += "abcde"; s = s.slice(0, -1); s = s.slice(0, -1) }`,
    `let s = ""; ${LOOP} s += "xyz"; while (s) s = s.slice(0, -1)`,
    `let s = ""; ${LOOP} s = (s + " word ").trimEnd()`,
    `${WORDS} ${LOOP} s = s.slice(1) + "x"`,
    `${WORDS} ${LOOP} s = s.slice(0, i) + "x" + s.slice(i + 1)`,
    `${WORDS} while (s) s = s.replace(/^\\w+ /, "")`,
    `${WORDS} while (s) s = s.replace(/^\\w+ /, () => "")`,
    `${WORDS} while (s) s = s.replace("word ", "")`,
    `${WORDS} while (s) s = s.substring(s.indexOf(" ")).trimStart()`,
    `${WORDS} while (s) s = s.substr(s.split(" ", 1)[0].length + 1)`,
    `${WORDS} ${LOOP} s.slice(5 * i).match(/^\\w+/)`,
    `${WORDS} s += "."; ${LOOP} /^w/.test(s.slice(5 * i))`,
    `${WORDS} s += "."; ${LOOP} { const rest = s.slice(5); /^w/.test(s); s = rest }`,
    `let s = "1.5+".repeat(N); while (s) { parseFloat(s) + parseInt(s); s > s.slice(1); s = s.slice(4) }`,
    `${QUEUE} { a.push(a.shift()); a.slice(0, 2); a.indexOf(a[1]); a.includes(a[2]) }`,
    `${QUEUE} { a.push(a.shift()); a[1] = i; a[a.length] = i; a.length--; delete a[5]; a.fill(0, 0, 2) }`,
    `${QUEUE} { a.shift(); a.splice(1, 1); a.splice(-1, 0, i); for (const x of a) break; a.find(() => true) }`,
    `${QUEUE} a.unshift(i)`,
    `${QUEUE} { a.unshift(a.pop()); a[0] }`,
    `${QUEUE} a.splice(0, 2)`,
    `${QUEUE} a.splice(1, 0, i)`,
    `const m = new Map(); ${LOOP} m.set(i, i); while (m.size) for (const [key] of m) { m.delete(key); break }`,
    `const m = new Set(); ${LOOP} m.add(i); ${LOOP} { const [key] = m; m.delete(key); m.add(key) }`,
  ])("%s", (source) => {
    const [small, large] = [12_000, 120_000].map((size) => stepsOf(`const N = ${size}; ${source}; 0`));
    expect(large).toBeLessThan(16 * small);
  });

  test.each([
    `s := ""; for N { i -> s = & s "xyz"; s@0 }`,
    `s := "😀"; for N { i -> s = & s "x😀"; s@i }`,
    `s := ""; for N { i -> s = & s "xyz" }; for N { i -> s = slice s 1 }`,
  ])("apfl: %s", (source) => {
    const [small, large] = [4000, 40_000].map((size) => stepsOf(`N := ${size}; ${source}; 0`, { language: "apfl" }));
    expect(large).toBeLessThan(16 * small);
  });
});

/** The source of a seeded program. Its `operations` change the slots, and `note` what they read. */
const randomProgram = (seed, start, rounds, operations, finish) => `
  let seed = ${seed}, hash = 0;
  const below = (count) => (seed = (seed * 48271) % 2147483647) % count;
  const note = (value) => { for (const unit of String(value)) hash = (hash * 31 + unit.charCodeAt()) | 0 };
  const text = () => below(1e9).toString(36).concat(" ").repeat(300).slice(0, 1 + below([2, 40, 200, 2000][below(4)]));
  const slots = Array.from({ length: 4 }, () => ${start});
  const operations = [${operations.map((body) => `(x, y, at) => { ${body}; return x }`)}];
  for (let i = 0; i < ${rounds}; i++) {
    const from = below(4), to = typeof slots[0] === "string" && below(8) === 0 ? below(4) : from;
    slots[to] = operations[below(operations.length)](slots[from], slots[below(4)], below(slots[from].length + 1));
  }
  for (const x of slots) note(${finish});
  hash`;

const programs = {
  strings: randomProgram(
    1,
    `""`,
    4000,
    [
      "x += text()",
      "x = text() + x",
      `x = "(" + x + ")"`,
      "if (below(4) === 0) x = (x + y).slice(0, 40000)",
      "if (below(9) === 0) for (let j = 0; j < 40; j++) x += text().slice(0, 150)",
      "x = x.slice(below(50), x.length - below(50))",
      "x = x.slice(0, at) + text() + x.slice(at + below(30))",
      "x = x.trim()",
      `if (below(30) === 0) x = x.replace(/\\w+ /, "")`,
      "note([x[at], x < y, x >= x.slice(0, 256), parseFloat(x.slice(at)), parseInt('0'.repeat(at % 300) + x, 16)])",
      `note(x.slice(at, at + below(700)).lastIndexOf("a"))`,
    ],
    `x.length + x.replace(/(.).{0,30}/g, "$1")`,
  ),
  queues: randomProgram(
    2,
    "Array.from({ length: 9000 }, (_, i) => i)",
    4000,
    [
      "note(x.shift())",
      "note(x.pop())",
      "note(x.push(at))",
      "note(x.unshift(at, 0.5))",
      "note(x.splice(below(80), below(4), ...Array(below(4)).fill(at)))",
      "note(x.splice(at, below(3), at))",
      "if (below(50) === 0) x.splice(below(80), 1500, ...Array(1500).fill(at))",
      "x[at] = 'set'",
      "x[x.length + below(2)] = at",
      "x.length -= below(3)",
      "note(delete x[below(70)])",
      "x.fill(null, at, at + 3)",
      "note([x.indexOf(at), x.indexOf(0, -at), x.includes(undefined, at), x.includes(0), x.at(-at), 3 in x])",
      "note(Object.keys(x.slice(below(60), 70)).length)",
    ],
    "Object.keys(x).length + x.join()",
  ),
};

describe.each(Object.entries(programs))("random operations on %s", (_, source) => {
  const value = new Function("source", "return eval(source)")(source);

  test("give the host's result in the same steps on every tier, and through snapshots and censuses", () => {
    const outcomes = ["interpreter", "compiled"].map((tier) => {
      const box = new Sandbox({ tier, limits });
      return { value: box.runSync(source), steps: box.steps };
    });
    const { steps } = outcomes[0];
    let box = new Sandbox({ limits });
    box.start(source);
    let state = box.advance({ steps: 1 });
    for (let slice = 0; state.status !== "done"; slice++) {
      if (slice % 2 === 0) expect(box.usage.memory).toBeGreaterThan(0);
      box = Sandbox.restore(box.snapshot());
      state = box.advance({ steps: Math.ceil(steps / 12) });
    }
    outcomes.push({ value: state.value, steps: box.steps });
    expect(outcomes).toEqual(Array(3).fill({ value, steps }));
  });
});

test("the versions of a growing string share their text, in the count and in a snapshot", () => {
  const box = new Sandbox({ limits: { ...limits, memory: 16 * MiB } });
  box.runSync(`let s = ""; const k = []; for (let i = 0; i < 3e4; i++) { s += "x"; k.push(s) }`);
  expect(box.usage.memory).toBeLessThan(8 * MiB);
  const bytes = box.snapshot();
  expect(bytes.length).toBeLessThan(2 * MiB);
  expect(Sandbox.restore(bytes).runSync(`k.every((s, i) => s.length === i + 1) && k[999] === "x".repeat(1e3)`)).toBe(
    true,
  );
});

test("a snapshot holds a string once for all its slices, and not at all for small ones", () => {
  const sizeAfter = (source) => {
    const box = new Sandbox({ limits });
    box.runSync(`var kept = []; { const s = "ab".repeat(5e5); ${source} } 0`);
    return box.snapshot().length;
  };
  expect(sizeAfter("for (let i = 0; i < 1000; i++) kept.push(s.slice(i))")).toBeLessThan(1.1e6);
  expect(sizeAfter("kept.push(s.slice(5, 1000))")).toBeLessThan(20_000);
});

test("places are right on both sides of the line table's marks", () => {
  const lines = Array.from({ length: 300 }, (_, i) => `${" ".repeat(i % 131)}places.push(new Error().stack);`);
  const text = lines.map((line, i) => line + ["\n", "\r\n", "\r", "\u2028"][i % 4]).join("");
  const places = runSync(`const places = [];\n${text} places.reverse().map((stack) => stack.match(/\\d+:\\d+/)[0])`);
  expect(places.reverse()).toEqual(lines.map((_, i) => `${i + 2}:${(i % 131) + 13}`));
});
