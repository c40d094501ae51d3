import { LimitError, Sandbox } from "cordon";
import { expect, test } from "vitest";
import { failureOf, MiB } from "../support/outcomes.mjs";
import { printed } from "./support.mjs";

const unhurried = { limits: { time: Infinity } };

test.for([
  ["[inner]", "[Array]"],
  ["{ inner }", "[Object]"],
  ["new Map([[inner, 1]])", "[Map]"],
  ["new Set([inner])", "[Set]"],
  ["Promise.resolve([inner])", "[Array]"],
  ["Object.assign(() => {}, { inner })", "[Function]"],
])("%s, nested 100,000 deep, is opened 100 levels", ([wrapped, label]) => {
  const source = `let inner; for (let i = 0; i < 1e5; i++) inner = ${wrapped}; console.dir(inner, { depth: null })`;
  const text = printed(source, unhurried);
  expect(text).toContain(label);
  expect(Math.max(...text.split("\n").map((line) => line.search(/\S/)))).toBeOneOf([200, 202]);
});

test("long chains of proxies, prototypes and causes are printed", () => {
  const chain = (first, next) => `let a = ${first}; for (let i = 0; i < 1e5; i++) a = ${next}; console.log(a)`;
  expect(printed(chain("[1]", "new Proxy(a, {})"), unhurried)).toBe("[ 1 ]\n");
  expect(printed(chain("{}", "Object.create(a)"), unhurried)).toBe("{}\n");
  expect(printed(chain("0", "new Error('e', { cause: a })"), unhurried)).toContain("[cause]: [Error]");
});

test.for([
  ["new Array(2 ** 32 - 1)", "[ <4294967295 empty items> ]"],
  ["new Array(1e6).fill(0)", "... 999900 more items"],
  ["new Uint8Array(5e7)", "... 49999900 more items"],
  ["new ArrayBuffer(5e7)", "... 49999900 more bytes"],
  ["new Set(range(1e5))", "... 99900 more items"],
  ['["x".repeat(2e7)]', "... 19990000 more characters"],
  ['Object("x".repeat(2e7))', "... 19990000 more characters"],
  ['Symbol("x".repeat(2e7))', "Symbol(xxx"],
  ["(function () { arguments.length = 2 ** 53; return arguments })()", "[Arguments] {}"],
])("%s is shortened", ([expression, part]) => {
  const text = printed(`console.log(${expression})`, unhurried);
  expect(text).toContain(part);
  expect(text.length).toBeLessThan(11_000);
});

const doubled = "let a = 0; for (let i = 0; i < 90; i++) a = [a, a];";

test.for([
  `${doubled} console.dir(a, { depth: null })`,
  `${doubled} console.log("%j", a)`,
  'const a = Array(100).fill(Array(100).fill(Array(100).fill("x".repeat(9000)))); console.log(a)',
  'const text = "x".repeat(1e6); console.log(...Array(1e4).fill(text))',
  'console.log("%s".repeat(1e4), ...Array(1e4).fill("x".repeat(1e6)))',
  'console.log(Array(100).fill(Array(100).fill(new Error("x".repeat(1e6)))))',
  "console.log(Array(100).fill(Array(100).fill(1n << 1_000_000n)))",
  'console.table(Array(1e4).fill(Array(1e4).fill("x")))',
  'console.table(Array.from({ length: 2e4 }, (_, i) => ({ ["c" + i]: 1 })))',
  "console.table(new Uint8Array(8e6))",
  "console.table([{}], new Array(2 ** 32 - 1))",
  "for (let i = 0; ; i++) console.count(i)",
  "for (;;) console.group('deeper')",
  "for (;;) console.log()",
])("a limit or an error ends %s", async (source) => {
  let characters = 0;
  const limits = { steps: 5e6, memory: 16 * MiB, time: Infinity };
  const box = new Sandbox({ limits, console: (_level, text) => (characters += text.length) });
  const error = await failureOf(() => box.runSync(source));
  expect(error instanceof LimitError || error.kind === "RangeError", error.message).toBe(true);
  expect(characters).toBeLessThan(4 * limits.steps);
  expect(box.runSync("1 + 1")).toBe(2);
});

test("printing costs the same steps whether or not the host listens", () => {
  const steps = [undefined, () => {}].map((console) => {
    const box = new Sandbox({ console });
    box.runSync("console.log({ list: [1, 2, 3] }, 'x'.repeat(4000))");
    return box.usage.steps;
  });
  expect(steps[0]).toBe(steps[1]);
  expect(steps[0]).toBeGreaterThan(1000);
});
