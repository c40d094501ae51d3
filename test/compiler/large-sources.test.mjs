import { LimitError, runSync, ScriptError } from "cordon";
import { describe, expect, test } from "vitest";
import { errorOfRun } from "../support/outcomes.mjs";

const limits = { time: Infinity, memory: 2 ** 30 };
const around = (open, middle, close) => (count) => open.repeat(count) + middle + close.repeat(count);
const numbered = (count, part) => Array.from({ length: count }, (_, i) => part(i)).join("");

describe("nesting", () => {
  const forms = {
    parentheses: around("(", "1", ")"),
    arrays: around("[", "1", "]"),
    objects: around("({ a: ", "1", "})"),
    calls: around("String(", "1", ")"),
    templates: around("`${", "1", "}`"),
    functions: around("(function () {", "", "})()"),
    arrows: around("(a) => ", "1", ""),
    classes: around("class A { static { ", "", "} }"),
    heritage: (count) => `(${around("class extends ", "Object", " {}")(count)})`,
    blocks: around("{ let a; ", "", "}"),
    loops: around("for (const a of [1]) ", ";", ""),
    tries: around("try {", "", "} catch {} finally {}"),
    constructions: around("new ", "function F() { return F }", ""),
    labels: (count) => `${numbered(count, (i) => `l${i}: `)};`,
    prefixes: around("- ", "1", ""),
    assignments: around("a = ", "1", ""),
    powers: around("1 ** ", "1", ""),
    patterns: (count) => `let ${around("[", "a", "]")(count)} = "x"`,
  };
  for (const [name, form] of Object.entries(forms)) {
    test(`of ${name} works 100 deep, and is a clear error 100,000 deep`, () => {
      expect(errorOfRun(form(100))).toBeUndefined();
      const error = errorOfRun(form(100_000), { limits });
      expect(error).toBeInstanceOf(ScriptError);
      expect(error).toMatchObject({ kind: "SyntaxError", message: "The code is nested too deeply" });
    });
  }

  test("inside eval is an error that the script can catch", () => {
    expect(runSync(`try { eval("(".repeat(1e5)) } catch (error) { error.name }`)).toBe("SyntaxError");
  });
});

describe("a flat sequence runs whatever its length:", () => {
  const N = 20_000;
  const forms = {
    sums: `0${" + 1".repeat(N)}`,
    alternatives: `${"0 || ".repeat(N)}${N}`,
    conditionals: `const n = ${N}; ${numbered(N, (i) => `n === ${i} ? ${i} : `)}n`,
    "else if": `const n = ${N}; ${numbered(N, (i) => `if (n === ${i}) ${i}; else `)}n`,
    "method calls": `({ n: 0, up() { this.n++; return this } })${".up()".repeat(N)}.n`,
    variables: `{ let v0 = 0; ${numbered(N, (i) => `let v${i + 1} = v${i} + 1;`)} v${N} }`,
    elements: `[${"[],".repeat(N)}].length`,
    arguments: `((...all) => all.length)(${"[],".repeat(N)})`,
    properties: `Object.keys({ ${numbered(N, (i) => `k${i}: [],`)} }).length`,
    comments: `${"<!--\n-->\n".repeat(N)}${N}`,
    spaces: `${" ".repeat(2e7)}${N}`,
    "spaces after let": `let${" ".repeat(1e7)}a = ${N}; a`,
    "escapes in a first string": `"${"\\n".repeat(2e6)}".length / 100`,
    cases: `switch (${N - 1}) { ${numbered(N, (i) => `case ${i}: ${i + 1}; break;`)} }`,
  };
  for (const [name, source] of Object.entries(forms)) test(name, () => expect(runSync(source, { limits })).toBe(N));
});

describe("compiling is metered", () => {
  test("in steps", () => {
    const error = errorOfRun(`eval("if (0) 1;".repeat(1e5))`, { limits: { steps: 1e5 } });
    expect(error).toBeInstanceOf(LimitError);
    expect(error.limit).toBe("steps");
  });

  test("in memory", () => {
    const error = errorOfRun(`eval("[],".repeat(1e6) + 1)`, { limits: { memory: 16 * 2 ** 20 } });
    expect(error).toBeInstanceOf(LimitError);
    expect(error.limit).toBe("memory");
  });

  const costlierThanTheirTokens = {
    "names inside many `with`": `${"with (Math) ".repeat(200)} if (0) [${"a,".repeat(4000)}]`,
    "jumps out of many loops": `${numbered(90, (i) => `l${i}: {`)}${"for (a of []) ".repeat(90)}{
      ${numbered(90, (i) => `if (a) break l${i};`)}${"}".repeat(91)}`.repeat(9),
    escapes: `"${"a\\n".repeat(4e5)}"`,
    "lines of a template": `\`${"a\r".repeat(4e5)}\``,
  };
  for (const [name, source] of Object.entries(costlierThanTheirTokens)) {
    test(`for ${name}`, () => expect(errorOfRun(source, { limits: { memory: 8 * 2 ** 20 } })?.limit).toBe("memory"));
  }

  test("by refusing a giant number or name", () => {
    expect(errorOfRun(`${"9".repeat(1e6)}n`).message).toMatch(/more than \d+ digits/);
    expect(errorOfRun("x".repeat(1e6)).message).toMatch(/more than \d+ characters/);
  });
});

test.each(["", "é", "€", "😀", "\ud800"])("a long source is read rightly with %j at either end", (character) => {
  const padding = " ".repeat(5000);
  expect(runSync(`"${character}" +${padding}"."`)).toBe(`${character}.`);
  expect(runSync(`${padding}".${character}"`)).toBe(`.${character}`);
});
