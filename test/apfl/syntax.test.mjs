import { compile, ScriptError } from "cordon";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parse } from "../../src/apfl/syntax/parser.ts";
import { printTokens, printTree } from "../../src/apfl/syntax/printing.ts";
import { unlimited } from "../../src/bytecode/source.ts";
import { prints, runNode } from "../support/command.mjs";
import { program } from "./programs.mjs";
import { apfl, outcomeOf } from "./support.mjs";

const runs = (numRuns) => ({ seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? numRuns) });
const sourceOf = (text) => ({ filename: "test.apfl", text, language: "apfl", builtin: false });

function compilesOrIsRefused(source) {
  try {
    compile(source, apfl);
  } catch (error) {
    if (!(error instanceof ScriptError)) throw error;
    expect(error.kind).toBe("syntax-error");
    expect(error.frames).toHaveLength(1);
  }
}

describe("the compiler gives code or a syntax error", () => {
  const piece = fc.constantFrom(
    ..."( ) [ ] { } ~ . @ ? , : :: := = -> ; \" \\{ \\ ' # _ x y if for try + 1 -2.5 0x nil é \ud83d \x01".split(" "),
    ...[" ", " ", " ", "\n", "\r\n"],
  );

  test("for random tokens", () => {
    const property = fc.property(fc.array(piece, { maxLength: 14 }), (pieces) => compilesOrIsRefused(pieces.join("")));
    fc.assert(property, runs(3000));
  });

  test("for damaged programs", () => {
    const property = fc.property(program, fc.nat(), fc.nat(3), piece, (source, place, removed, inserted) => {
      const at = place % source.length;
      compilesOrIsRefused(source.slice(0, at) + inserted + source.slice(at + removed));
    });
    fc.assert(property, runs(200));
  });
});

describe("nesting", () => {
  const nested = (opener, closer, depth) => `${opener.repeat(depth)}1${closer.repeat(depth)}`;
  /** With the levels that each takes. */
  const forms = [
    ["[", "]", 1],
    ["(+ 1 ", ")", 1],
    ["{ x -> ", " }", 2],
    ["(if true { ", " })", 3],
    ["x = each [] { x -> ", " }", 2],
    ["try { ", " } { _ -> } {}", 2],
    ['"\\{', '}"', 1],
    ["[->]@(get [] 0 ", ")", 1],
  ];

  test.for(forms)("%s 100,000 deep is a syntax error", ([opener, closer]) => {
    const { error } = outcomeOf(nested(opener, closer, 100_000), { limits: { memory: Infinity } });
    expect(error).toMatchObject({ kind: "syntax-error", message: expect.stringContaining("nested") });
  });

  const compileOnStackOf = (kilobytes) => {
    const sources = forms.map(([opener, closer, levels]) => nested(opener, closer, Math.floor(254 / levels)));
    const script = `import { compile } from "cordon";
      const failures = new Set();
      for (const source of ${JSON.stringify(sources)})
        try { compile(source, { language: "apfl" }) } catch (error) { failures.add(error.kind + ": " + error.message) }
      for (const failure of failures) console.log(failure);`;
    return runNode([`--stack-size=${kilobytes}`, "--input-type=module"], { input: script });
  };

  test("up to the limit, compiling takes two thirds of Node's stack at most", async () => {
    expect(await compileOnStackOf(650)).toEqual(prints(""));
  });

  test("what a smaller stack cannot hold is a syntax error", async () => {
    expect(await compileOnStackOf(150)).toEqual(prints("syntax-error: The code is nested too deeply\n"));
  });

  test("patterns 100,000 deep are a syntax error", () => {
    expect(outcomeOf(`${"_ :: ".repeat(100_000)}_ = 1`).error.message).toContain("nested");
    expect(outcomeOf(`${"t:".repeat(100_000)}_ = 1`).error.message).toContain("nested");
  });

  test("chains and literals do not nest, and may be long", () => {
    const size = 70_000;
    const limits = { memory: Infinity };
    expect(outcomeOf(`len [${"1 ".repeat(size)}]`, { limits }).value).toBe(size);
    expect(outcomeOf(`len (repr ${"1 :: ".repeat(size)}1)`, { limits }).value).toBe(5 * size + 1);
    expect(outcomeOf(`${"a = ".repeat(size)}7`, { limits }).value).toBe(7);
    expect(outcomeOf(`"s"${"@0".repeat(size)}`, { limits }).value).toBe("s");
    expect(outcomeOf(`+ ${"1 ".repeat(size)}`, { limits }).value).toBe(size);
  });
});

describe("a syntax error", () => {
  test.for([
    ["print 1x", 7, "`1x` starts like a number"],
    ["print [1 2)", 11, "expected `]`, but found `)`"],
    ["print (f 1", 7, "this `(` is never closed"],
    ['print "a\\q"', 9, "unknown escape"],
    ["x :=", 5, "expected a value, but found the end of the input"],
    ["[a a] = x", 4, "`a` is bound twice"],
    ["d.k := 1", 1, "a path can be set only with `=`"],
    ["print 1, 2", 8, "a comma can only follow"],
    ["{ a -> b -> a }", 10, "a second `->`"],
  ])("in %s is at column %i", ([source, column, message]) => {
    expect(outcomeOf(source).error).toMatchObject({ message: expect.stringContaining(message), frames: [{ column }] });
  });

  test.for([
    ["f := {", true],
    ["[1 (2", true],
    ['"text', true],
    [`'"raw`, true],
    [`'"raw""`, true],
    ['"\\{ 1', true],
    ["print \\", true],
    ["[1 )", false],
    ["x :=", false],
  ])("in %s says whether more input could help", ([text, incomplete]) => {
    expect(() => parse(sourceOf(text), unlimited)).toThrow(expect.objectContaining({ incomplete }));
  });
});

test("tokens are printed with their places", () => {
  expect(printTokens(sourceOf("a=-1\n'b"), unlimited).split("\n")).toEqual([
    "1:1     name        a",
    "1:2     =",
    "1:3     number      -1",
    "1:5     separator",
    '2:1     string      "b"',
    "2:3     end",
  ]);
});

test("a tree is printed as an outline", () => {
  expect(printTree(sourceOf("[~x] := f 1"), unlimited).split("\n")).toEqual([
    "body",
    "  assignment",
    "    :=",
    "      list-pattern",
    "        rest",
    "          name x",
    "    call",
    "      name f",
    "      constant 1",
  ]);
});
