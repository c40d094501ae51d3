import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { commandsIn, prints } from "../support/command.mjs";

const FILES = {
  "shapes.mjs": "export const sides = 4; export default 'square'",
  "sizes.json": '{ "small": 1 }',
  "my tools.js": "\ufeffconst triple = (n) => n * 3\r\ntriple(2)",
  "tools.apfl": "triple := { n -> * n 3 }; triple 5",
};

const session = (lines, args = [], commands = commandsIn(FILES)) =>
  commands.cordon(["--repl", "-s", ...args], { input: lines.join("\n") });

/** Each row is an input and what it shows. */
async function expectAnswers(rows, args) {
  const shown = rows.flatMap(([, ...answer]) => answer.map((line) => `${line}\n`));
  expect(
    await session(
      rows.map(([input]) => input),
      args,
    ),
  ).toEqual(prints(shown.join("")));
}

test("JavaScript values", () =>
  expectAnswers([
    ["'text'", "'text'"],
    ["{ a: 1, b: [2] }", "{ a: 1, b: [ 2 ] }"],
    ["_.b", "[ 2 ]"],
    ["{ a: 1 }.a // a comment", "1"],
    ["const ring = {}; ring.next = ring", "<ref *1> { next: [Circular *1] }"],
    ["ring.missing", "undefined"],
    ["console.log('once')", "once"],
    ["_ === ring", "true"],
    ["_ = 'mine'; 1", "1"],
    ["_", "'mine'"],
    ["{ let inner = 2; inner * 2 }", "4"],
    ["Promise.resolve(1)", "Promise { 1 }"],
    ["const late = await new Promise((resolve) => setTimeout(resolve, 5, 'late'))"],
    ["late", "'late'"],
    [".5 + 1", "1.5"],
    ["// only a comment"],
  ]));

test("JavaScript input goes on until it is complete", () =>
  expectAnswers([
    ["1 +\n\n2", "3"],
    ["`a\nb`", "'a\\nb'"],
    ["'a\\\nb'", "'ab'"],
    ["/* a\nb */ 1", "1"],
    ["{\na: 1,\nb: 2\n}", "{ a: 1, b: 2 }"],
    ["([3, 1]\n.sort()\n.length\n)", "2"],
    ["class A {\n#x = 1\nget x() { return this.#x }\n}\nnew A().x", "1"],
    [`[\n${"  0,\n".repeat(3000)}].length`, "3000"],
    ["if (true)\n5", "5"],
    ["[1,\n.break\n7", "7"],
    ["/[(]/.test('(')", "true"],
  ]));

test("names can be declared again, and imports last", () =>
  expectAnswers([
    ["const a = 1; const read = () => a; read()", "1"],
    ["const a = 2"],
    ["read()", "2"],
    ["class B {}"],
    ["class B { x = 1 }; new B()", "B { x: 1 }"],
    ["let a = 3; a", "3"],
    ["import shape, { sides as n } from './shapes.mjs'"],
    ["import * as all from './shapes.mjs'"],
    ["import sizes from './sizes.json' with { type: 'json' }"],
    ["[shape, n, all.sides, sizes.small]", "[ 'square', 4, 4, 1 ]"],
  ]));

test("the variables of a module can be read afterwards", () =>
  expectAnswers([
    [
      "import { sides } from './shapes.mjs'; let count = 1; export function add() { return ++count }",
      "[Module: null prototype] { add: [Function: add] }",
    ],
    ["[add(), count, sides]", "[ 2, 2, 4 ]"],
    [".language ts"],
    [
      "enum E { A = 7 } declare const gone: 1; interface I {} export default class C {}",
      "[Module: null prototype] { default: [class C] }",
    ],
    ["[E.A, C.name, typeof gone]", "[ 7, 'C', 'undefined' ]"],
  ]));

test("apfl", () =>
  expectAnswers(
    [
      ["double := { n ->\n* n 2\n}", "<function double>"],
      ["map double [1\n2]", "[2 4]"],
      ['"a\nb"', '"a\\nb"'],
      ["nil"],
      ['print "once"', "once"],
      [".language", "apfl"],
      [".language js"],
      ["typeof double", "'undefined'"],
      [".language apfl"],
      ["double 4", "8"],
    ],
    ["--language", "apfl"],
  ));

test("long values are shortened", async () => {
  const { stdout } = await session(["Array(5000).fill(0)", ".language apfl", "range 100000"]);
  expect(stdout).toContain("... 4900 more items");
  expect(stdout.length).toBeLessThan(3000);
});

test("no error ends it, or loses a variable", async () => {
  const failures = [
    ["const kept = missing", "repl:1:14: ReferenceError: missing is not defined"],
    ["let never = missing", "repl:1:13: ReferenceError: missing is not defined"],
    ["1 1", "repl:1:3: SyntaxError"],
    ["'open", "repl:1:1: SyntaxError"],
    ["throw { code: 1 }", "repl:1:1: Uncaught: { code: 1 }"],
    ["await Promise.reject(new RangeError('no'))", "RangeError: no"],
    ["setTimeout(() => { throw new Error('later') })", "Error: later"],
    ["await new Promise(() => {})", "will never settle"],
    ["(function f() { f() })()", "RangeError"],
    ["for (;;);", "LimitError"],
    ["(".repeat(100_000), "SyntaxError"],
    ["import './none.js'", "none.js"],
    [".nonsense", "There is no command .nonsense"],
    [".language cobol", 'There is no language "cobol"'],
    [".load", ".load needs the name of a file"],
    [".load none.js", "none.js"],
    [".save none/out.js", "none/out.js"],
  ];
  const lines = ["const kept = 1", ...failures.map(([input]) => input), "var never; kept", "[1,"];
  const { status, stdout, stderr } = await session(lines, ["--max-steps", "1e6", "--max-depth", "100"]);
  expect([status, stdout]).toEqual([0, "1\n"]);
  const reports = stderr.split("\n").filter((line) => /^\S/.test(line));
  const parts = [...failures.map(([, part]) => part), "SyntaxError"];
  expect(reports).toEqual(parts.map((part) => expect.stringContaining(part)));
});

test(".load runs a file in the language of its extension, and .exit leaves", () =>
  expectAnswers([
    [".load my tools.js", "6"],
    [".load my tools.js", "6"],
    [".load tools.apfl", "15"],
    ["triple(1)", "3"],
    [".exit"],
    ["'too late'"],
  ]));

test(".save writes a script that runs", async () => {
  const commands = commandsIn();
  await session(["const a = 2", "missing", "[a].forEach((n) => print(n))", ".save out.js"], [], commands);
  expect(readFileSync(commands.path("out.js"), "utf8")).toBe("const a = 2\n;[a].forEach((n) => print(n))\n");
  expect(await commands.cordon(["out.js"])).toEqual(prints("2\n"));
});

test(".help lists the commands", async () => {
  const { stdout } = await session([".help"]);
  expect(stdout.match(/^\.\w+/gm)).toEqual([".break", ".exit", ".help", ".language", ".load", ".save"]);
});

test("it starts after the files, and exit ends it", async () => {
  expect(await session(["triple(3)", "exit(4)", "0"], ["my tools.js"])).toEqual({ ...prints("9\n"), status: 4 });
});

test("-d shows the bytecode of each input, and --stats counts the steps of all", async () => {
  const loop = "for (let i = 0; i < 1000; i++);";
  const [once, twice] = await Promise.all([[loop], [loop, loop]].map((lines) => session(lines, ["-d", "--stats"])));
  const stepsOf = ({ stderr }) => Number(/steps: (\d+)/.exec(stderr)[1]);
  expect(once.stdout).toContain("Loop");
  expect(twice.stdout).toBe(once.stdout.repeat(2));
  expect(stepsOf(once)).toBeGreaterThan(1000);
  expect(stepsOf(twice)).toBe(2 * stepsOf(once));
});

test.skipIf(process.platform === "win32")("SIGINT stops a spinning script and keeps the variables", async () => {
  const outcome = await commandsIn().cordon(["--repl"], {
    input: "let kept = 5; print('spinning'); for (;;);\nkept\n",
    onOutput: (child) => child.killed || child.kill("SIGINT"),
  });
  expect(outcome).toEqual({ status: 0, stdout: "spinning\n5\n", stderr: "Stopped.\n" });
});
