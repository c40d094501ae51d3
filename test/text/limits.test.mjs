import { LimitError, Sandbox } from "cordon";
import { expect, test } from "vitest";

function outcomeOf(source, limits, tier = "auto") {
  const box = new Sandbox({ limits, tier });
  try {
    return { value: box.runSync(source), steps: box.usage.steps };
  } catch (error) {
    return { stop: error instanceof LimitError ? error.limit : error.kind, steps: box.usage.steps };
  }
}

test.each([
  String.raw`/^(\w+\s?)*\1$/.test("x".repeat(60) + "!")`,
  `"a".repeat(1e6).indexOf("a".repeat(1e5) + "b" + "a".repeat(1e5))`,
  `"a".repeat(1e6).lastIndexOf("a".repeat(1e5) + "b")`,
  `"a".repeat(1e6).split("a".repeat(1e5) + "b")`,
  `("a" + "\\u0301\\u0323".repeat(500)).repeat(1000).normalize()`,
  `String.raw({ raw: { length: 2 ** 53 - 1 } })`,
  `JSON.stringify(new Array(2 ** 32 - 1))`,
  `JSON.stringify({}, new Array(2 ** 32 - 1))`,
  `let v = [1]; for (let i = 0; i < 40; i++) v = [v, v]; JSON.stringify(v)`,
  `"a".replace(Object.assign(/a/g, { exec: () => ["a"] }), "")`,
])("%s runs out of steps", (source) => {
  expect(outcomeOf(source, { steps: 1e6 }).stop).toBe("steps");
});

test.each([
  `"ab".repeat(1e8)`,
  `"".padEnd(1e8)`,
  `"a".repeat(1e5).replaceAll("a", "$\`")`,
  `"a".repeat(1e5).replace(/a/g, "$'")`,
  `"a".repeat(2e6).split("")`,
  `"a".repeat(2e6).match(/a/g)`,
  `"a".repeat(2e6).replace(/a/g, () => "")`,
  `/(?:(a)|ab)*.[cd]/.test("a".repeat(2e6))`,
  `encodeURIComponent("€".repeat(1e6))`,
  `"\\ufdfa".repeat(1e6).normalize("NFKD")`,
  `JSON.parse("[".repeat(2e6))`,
  `JSON.parse("[" + "{},".repeat(1e6) + "0]")`,
  `JSON.stringify(Array(1000).fill("a".repeat(1e5)))`,
])("%s runs out of memory", (source) => {
  expect(outcomeOf(source, { memory: 4 * 2 ** 20 }).stop).toBe("memory");
});

test.each([
  [`"a".repeat(2 ** 28)`, "RangeError"],
  [`"\\u0301\\u0323".repeat(50000).normalize()`, "RangeError"],
  [`"\\u0301\\u0323".repeat(50000).localeCompare("a")`, "RangeError"],
  [`new RegExp("(".repeat(100000) + ")".repeat(100000))`, "SyntaxError"],
  [`JSON.parse("[".repeat(100000))`, "SyntaxError"],
])("%s is a %s", (source, kind) => {
  expect(outcomeOf(source, {}).stop).toBe(kind);
});

test("JSON nested 100,000 deep is read and written", () => {
  const source = `const text = '[{"a":'.repeat(50000) + 1 + "}]".repeat(50000); JSON.stringify(JSON.parse(text)) === text`;
  expect(outcomeOf(source, {}).value).toBe(true);
});

test("a cycle is found at any depth", () => {
  const source = `const all = [[]]; for (let i = 0; i < 99; i++) all[i].push(all[i + 1] = []);
    all[99].push(all[70]); JSON.stringify(all[0])`;
  expect(outcomeOf(source, {}).stop).toBe("TypeError");
});

test("a pattern costs the same steps compiled afresh, cached, generated and evicted", () => {
  const source = String.raw`const pair = /(\w+)=(\d+|x)/g; "key=12, ".repeat(20000).replace(pair, "$2").length`;
  const first = outcomeOf(source, {}, "interpreter");
  expect(first.value).toBe(80000);
  expect(outcomeOf(source, {})).toEqual(first);
  outcomeOf(`for (let i = 0; i < 1100; i++) new RegExp("evict" + i)`, {});
  expect(outcomeOf(source, {})).toEqual(first);
});

test.each([
  ["appending and reading the end", `let s = "a"; while (s.length < N) s += s[s.length - 1] + s.slice(-2)`],
  ["appending and testing the end", `let s = ""; while (s.length < N) s += s.endsWith("a") ? "b" : "a"`],
  [
    "dropping tokens from the front",
    `let s = "word ".repeat(N / 5); while (s) s = s.slice(/^\\w+ /.exec(s)[0].length)`,
  ],
  ["dropping the end", `let s = "a".repeat(N); while (s) s = s.substring(0, s.length - 4)`],
])("%s takes linear steps", (_, source) => {
  const [small, large] = [1e4, 1e5].map((size) => outcomeOf(`const N = ${size}; ${source}; 1`, {}));
  expect(large.value).toBe(1);
  expect(large.steps).toBeLessThan(12 * small.steps);
});
