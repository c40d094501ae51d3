import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { isModelNode, printed, printedByNode } from "./support.mjs";
import { FIXED, KINDS, PRELUDE } from "./values.mjs";

const expectAsNode = (source) => expect(printed(source), source).toBe(printedByNode(source));

describe.runIf(isModelNode)("as on Node", () => {
  test.for(Object.entries(KINDS))("%s", ([, expressions]) => {
    for (const expression of expressions) {
      expectAsNode(`const value = ${expression}; console.log(value); console.dir(value, { colors: true })`);
    }
  });
});

test("lines break where Node breaks them", () => {
  const texts = fc.string({ unit: fc.constantFrom(..."ab '\n語"), maxLength: 40, size: "max" }).map(JSON.stringify);
  const { value } = fc.letrec((tie) => {
    const several = (item) => fc.array(item, { maxLength: 9 });
    const entries = several(fc.tuple(fc.stringMatching(/^[a-z]{1,12}$/), tie("value")));
    return {
      value: fc.oneof(
        { maxDepth: 4, depthSize: "small" },
        fc.oneof(fc.nat(99).map(String), fc.double().map(String), texts, fc.constant("null")),
        fc.array(fc.nat(5000), { maxLength: 120, size: "max" }).map((items) => `[${items}]`),
        several(tie("value")).map((items) => `[${items}]`),
        several(tie("value")).map((items) => `new Set([${items}])`),
        entries.map((pairs) => `{${pairs.map(([key, item]) => `${key}: ${item}`)}}`),
        entries.map((pairs) => `new Map([${pairs.map(([key, item]) => `["${key}", ${item}]`)}])`),
      ),
    };
  });
  const property = fc.property(value, fc.nat(5), (text, depth) => {
    expectAsNode(`console.dir(${text}, { depth: ${depth} })`);
  });
  fc.assert(property, { seed: 4, numRuns: 200 });
});

describe.runIf(isModelNode)("options and custom methods, as on Node", () => {
  const value = `({ z: 1234567.12345, a: [1, 2n ** 40n, { b: { c: ["x".repeat(70), new Map([[2, 1], [1, 2]])] } }],
    get g() { return 1 }, get o() { return { p: 1 } }, list: Array.from({ length: 30 }, (_, i) => i * i),
    proxy: new Proxy({ t: 1 }, {}) })`;
  test.for([
    "compact: false",
    "compact: true, depth: null",
    "compact: 1",
    "breakLength: Infinity",
    "breakLength: 30, depth: 5",
    "sorted: true, depth: 9",
    "sorted: (a, b) => (a < b ? 1 : -1)",
    "maxArrayLength: 2, maxStringLength: 5, depth: 4",
    "maxArrayLength: 0",
    "getters: true, colors: true",
    "numericSeparator: true",
    "showProxy: true",
    "showHidden: true, depth: 1",
  ])("%s", (options) => expectAsNode(`console.dir(${value}, { ${options} })`));

  test("an object chooses its own text", () => {
    expectAsNode(`const custom = Symbol.for("nodejs.util.inspect.custom");
      class Box { constructor(v) { this.v = v } [custom](depth, options, inspect) {
        return depth < 0 ? options.stylize("[Box]", "special") : "Box<\\n" + inspect(this.v, options) + ">" } }
      const box = new Box({ a: [1] });
      console.log(box, { box }, [[[box]]], { [custom]: () => ({ other: 1 }) }, { n: { [custom]: () => 5 } });
      console.log("%s %o", box, [1]);
      console.dir(box);
      console.table([{ b: { [custom]: () => "b" } }]);`);
  });
});

test("custom methods that never end are an error of the script", () => {
  const custom = `Symbol.for("nodejs.util.inspect.custom")`;
  for (const result of ["make()", "inspect(nest(make()), { depth: null })"]) {
    const source = `const nest = (v) => { for (let i = 0; i < 90; i++) v = [v]; return v };
      const make = () => ({ [${custom}]: (depth, options, inspect) => ${result} });
      try { console.log(make()) } catch (error) { console.log(error.name) }`;
    expect(printed(source)).toBe("RangeError\n");
  }
});

test.for(FIXED)("%s", ([expression, text]) => {
  expect(printed(`console.log(${expression})`)).toBe(`${text}\n`);
});

test("an error shows the frames of the script", () => {
  const line = PRELUDE.split("\n").length + 1;
  expect(printed("\nconst fail = () => new Error('no'); console.log({ error: fail() })", { filename: "a.js" })).toBe(
    `{\n  error: Error: no\n      at fail (a.js:${line}:20)\n      at a.js:${line}:58\n}\n`,
  );
});

test("printing runs no getter and no trap", () => {
  const source = `
    const spy = () => console.log("ran");
    const traps = new Proxy({}, { get: spy });
    class Sly { get [Symbol.toStringTag]() { spy() } static get name() { spy() } }
    const error = Object.defineProperty(new Error(), "message", { get: spy });
    console.log(new Proxy({ a: 1 }, traps), Object.create(new Proxy({}, traps)), new Sly(), Sly, error);
    console.table([new Proxy({ get a() { spy() } }, traps)]);
  `;
  expect(printed(source)).toMatch(/^\{ a: 1 \}/);
  expect(printed(source)).not.toContain("ran");
});
