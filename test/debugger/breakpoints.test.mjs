import { compile, external, LimitError, Program, Sandbox } from "cordon";
import { node } from "cordon/node";
import { describe, expect, test } from "vitest";
import { lineOf, lines, started, stopped, stops, where } from "./support.mjs";

const RULE = lines(
  "function double(n: number): number {",
  "  // A comment, and then code.",
  "  const twice = n * 2;",
  "  return twice;",
  "}",
  "let total = 0;",
  "for (let i = 1; i <= 4; i++) total += double(i);",
  "total",
);

describe.each(["interpreter", "compiled"])("on tier %s", (tier) => {
  test("a breakpoint with a condition stops where it holds, and an assignment there counts", () => {
    const box = new Sandbox({ debug: true, tier });
    expect(box.setBreakpoints("rule.ts", [{ line: 3, condition: "n > 2" }])).toEqual([undefined]);
    box.start(RULE, { filename: "rule.ts" });
    expect(box.advance()).toEqual({ status: "stopped", reason: "breakpoint" });
    expect(box.frames()).toEqual([
      { name: "double", filename: "rule.ts", line: 3, column: 3 },
      { name: "", filename: "rule.ts", line: 7, column: 39 },
    ]);
    expect(box.variables(0)).toEqual({ n: 3 });
    expect(box.variables(1)).toEqual({ i: 3, total: 6 });
    expect(box.evaluate("(n as number) * 2", 0)).toBe(6);
    box.evaluate("n = 100");
    box.setBreakpoints("rule.ts", []);
    expect(box.advance()).toEqual({ status: "done", value: 214 });
  });

  test("stops, steps and conditions cost the run no steps", () => {
    const plain = started(RULE, { filename: "rule.ts", tier });
    plain.advance();
    const box = started(RULE, { filename: "rule.ts", tier, limits: { steps: plain.steps } });
    box.setBreakpoints("rule.ts", [{ line: 4, condition: "[...'abcdefgh'].length > twice" }]);
    expect(stops(box, "into", () => box.evaluate("JSON.stringify([1, 2, 3])")).length).toBeGreaterThan(15);
    expect(box.steps).toBe(plain.steps);
  });

  test.each([
    ["a getter", "({ get x() {\ndebugger; return 1; } }).x"],
    ["valueOf", "+{ valueOf() {\ndebugger; return 1; } }"],
    ["a trap", "Object.keys(new Proxy({}, { ownKeys() {\ndebugger; return []; } })).length + 1"],
    ["toJSON", "JSON.stringify({ toJSON() {\ndebugger; return 7; } }).length"],
    ["a callback", "[2, 1].reduce((a, b) => {\ndebugger; return a - b; })"],
    ["a replacer", "'a'.replace(/a/, () => {\ndebugger; return 'b'; }).length"],
    ["nested conversions", "Math.abs({ valueOf: () => Math.abs({ valueOf() {\ndebugger; return -1; } }) })"],
  ])("a run stops inside %s, sees its caller, and can be stored there", (_, source) => {
    const box = stopped(source, { tier });
    expect(lineOf(box)).toBe(2);
    expect(box.frames().at(-1)).toMatchObject({ name: "" });
    expect(box.frames().length).toBeGreaterThan(1);
    for (const each of [Sandbox.restore(box.snapshot()), box.fork(), box]) {
      expect(each.advance()).toEqual({ status: "done", value: 1 });
    }
  });

  test("a breakpoint can be set in a loop that is hot", () => {
    const box = started("function f(i) {\nreturn i; }\nlet sum = 0; for (let i = 0; i < 9000; i++) sum += f(i); sum", {
      tier,
    });
    box.advance({ steps: 20_000 });
    box.setBreakpoints("main.js", [{ line: 2, condition: "i === 8999" }]);
    expect(stops(box, undefined, () => [box.variables(), box.variables(1).i])).toEqual([[{ i: 8999 }, 8999]]);
  });
});

test("a breakpoint moves to the next statement, and says where", () => {
  const box = started(RULE, { filename: "rule.ts" });
  const places = box.setBreakpoints("rule.ts", [{ line: 1 }, { line: 5 }, { line: 7, column: 27 }, { line: 9 }]);
  expect(places).toEqual([{ line: 3, column: 3 }, { line: 6, column: 1 }, { line: 7, column: 30 }, undefined]);
  expect(stops(box, undefined, lineOf)).toEqual([6, 7, 3, 7, 3, 7, 3, 7, 3]);
});

test("a condition that throws, is malformed or never ends is false", () => {
  const box = started("let a = 1;\na++;\na++;\na++;\na", { limits: { steps: 10_000 } });
  const conditions = ["missing.x", "a +", "for (;;);", "a === 4"];
  box.setBreakpoints(
    "main.js",
    conditions.map((condition, i) => ({ line: i + 2, condition })),
  );
  expect(stops(box, undefined, lineOf)).toEqual([5]);
});

test("a condition that is false does not keep the time limit away", () => {
  const box = started("for (;;)\nMath.abs(1);", { limits: { time: 5 } });
  box.setBreakpoints("main.js", [{ line: 2, condition: "false" }]);
  expect(() => box.advance()).toThrow(LimitError);
});

test("without debug, or with nobody to take it, a stop is passed by", async () => {
  const source = "debugger; 1";
  expect(started(source, { debug: false }).advance()).toEqual({ status: "done", value: 1 });
  const box = new Sandbox({ debug: true });
  box.setBreakpoints("<script>", [{ line: 1 }]);
  box.stopOnErrors("all");
  expect([box.runSync(source), await box.run(source), box.runSync("try { throw 1; } catch (e) { e; }")]).toEqual([
    1, 1, 1,
  ]);
  expect(started(source).advance()).toEqual({ status: "stopped", reason: "debugger" });
});

test("a stop in code that a host function has called comes at the first statement after it", () => {
  const box = stopped("call(() => {\ndebugger; });\n1", { globals: { call: (callback) => callback() } });
  expect(where(box)).toBe(":3");
});

describe("sources", () => {
  const library = "export function f(n) {\n  return n + 1;\n}";

  test.each([
    ["text", library],
    ["a Program", compile(library, { filename: "lib.js" })],
    ["a stored Program", Program.fromBytes(compile(library, { filename: "lib.js" }).toBytes())],
  ])("a module that is %s", (_, module) => {
    const modules = { "lib.js": module };
    const source = "import { f } from './lib.js'; export default f(1);";
    // Code that other sandboxes have compiled must not be taken, in either direction.
    for (const debug of [false, false, true, true, false]) {
      const box = started(source, { modules, debug });
      if (debug) box.setBreakpoints("./lib.js", [{ line: 2 }]);
      expect(stops(box, undefined, () => box.variables().n)).toEqual(debug ? [1] : []);
    }
  });

  test("a Program as the run's source", () => {
    const box = started(Program.fromBytes(compile(RULE, { filename: "rule.ts" }).toBytes()));
    box.setBreakpoints("rule.ts", [{ line: 4 }]);
    expect(stops(box, undefined, () => box.variables().twice)).toEqual([2, 4, 6, 8]);
  });

  test("CommonJS", () => {
    const box = started("require('./a.cjs')", {
      libraries: [node()],
      modules: { "a.cjs": "const a = 1;\nmodule.exports = a;" },
    });
    box.setBreakpoints("a.cjs", [{ line: 2 }]);
    expect(stops(box, undefined, () => box.evaluate("a + typeof require"))).toEqual(["1function"]);
  });

  test("the function around a CommonJS module is no statement", () => {
    for (const [text, line] of [
      ["exports.a = 1;", 1],
      ["// A comment.\nexports.a = 1;", 2],
    ]) {
      const box = started("require('./a.cjs')", { libraries: [node()], modules: { "a.cjs": text } });
      box.setBreakpoints("a.cjs", [{ line: 1 }]);
      expect(stops(box, undefined, () => [lineOf(box), box.variables().exports])).toEqual([[line, {}]]);
    }
  });

  test("what TypeScript's declarations become has no stops of its own", () => {
    const source = lines(
      "namespace N {",
      "  const a = 1;",
      "  enum E { A }",
      "  const enum C { B }",
      "  export function f() {",
      "  }",
      "}",
      "0",
    );
    const box = started(source, { filename: "main.ts" });
    box.setBreakpoints("main.ts", [{ line: 2 }, { line: 3 }, { line: 6 }]);
    expect(stops(box, undefined, lineOf)).toEqual([2, 3, 8]);
  });

  test("eval and Function", () => {
    const box = started("function f(a) { eval('let b = 2;\\na + b'); }\nf(1); Function('c', 'debugger')(3);");
    box.setBreakpoints("main.js<eval>", [{ line: 2 }]);
    expect(stops(box, undefined, () => box.variables())).toEqual([{ a: 1, b: 2 }, { c: 3 }]);
  });

  test("with a source map, breakpoints and frames are in the original", () => {
    // The statements of one generated line come from the lines 3 and 7.
    const sourceMap = { version: 3, sources: ["original.src"], names: [], mappings: "AAEA,WAIA" };
    const box = started("let a = 1; a++;", { sourceMap });
    expect(box.setBreakpoints("original.src", [{ line: 4 }])).toEqual([{ line: 7, column: 1 }]);
    expect(stops(box, undefined, () => box.frames())).toEqual([
      [{ name: "", filename: "original.src", line: 7, column: 1 }],
    ]);
  });

  test("apfl, with its modules", () => {
    const modules = { "lib.apfl": "base := 10\n{ n ->\n  + base n\n}" };
    const box = started('add := import "lib"\nmap add [1 2 3]', { filename: "main.apfl", modules });
    box.setBreakpoints("lib.apfl", [{ line: 3, condition: "if (== n 2) { 0 }" }]);
    expect(box.advance()).toEqual({ status: "stopped", reason: "breakpoint" });
    expect(box.variables()).toEqual({ n: 2, base: 10 });
    expect(box.evaluate("base = * base n")).toBe(20);
    expect(box.advance()).toEqual({ status: "done", value: [11, 22, 23] });
  });
});

describe("snapshots and forks", () => {
  test("keep the stop, the breakpoints and the choice of errors, and each goes its own way", () => {
    const box = started(RULE, { filename: "rule.ts" });
    box.setBreakpoints("rule.ts", [{ line: 4, condition: "n % 2" }]);
    box.stopOnErrors("uncaught");
    box.advance();
    for (const copy of [box.fork(), Sandbox.restore(box.snapshot())]) {
      expect(copy.debugger.stop.reason).toBe("breakpoint");
      expect(copy.debugger.errorStops).toBe("uncaught");
      expect(copy.debugger.breakpoints("rule.ts")).toEqual([{ line: 4, condition: "n % 2" }]);
      copy.evaluate("total = 1000");
      expect(stops(copy, undefined, () => copy.variables())).toEqual([{ n: 3, twice: 6 }]);
    }
    expect(box.evaluate("total")).toBe(0);
  });

  test("debug: false lets a stopped run go on without stops", () => {
    const box = started("debugger;\ntry { throw 2; } catch (e) { debugger; e; }");
    box.stopOnErrors("all");
    for (const reason of ["debugger", "exception"]) {
      expect(box.advance().reason).toBe(reason);
      const copy = Sandbox.restore(box.snapshot(), { debug: false });
      expect(copy.debugger).toBeUndefined();
      expect(copy.fork().advance()).toEqual({ status: "done", value: 2 });
    }
  });

  test("code that was loaded without debug shows frames, has no variables, and refuses the rest by name", () => {
    const globals = { ask: external({ blocking: true }) };
    const box = started("function f(n) {\n  return ask(n) + n;\n}\nf(1)", { debug: false, globals });
    box.advance();
    for (const debug of [undefined, true]) {
      const copy = Sandbox.restore(box.snapshot(), { globals, debug });
      expect(where(copy)).toBe("f:2 < :4");
      expect(copy.variables(0)).toEqual({});
      expect(() => copy.evaluate("n")).toThrow("main.js: it was loaded without debug: true");
      expect(() => copy.setBreakpoints("main.js", [{ line: 2 }])).toThrow(/debug: true/);
    }
  });
});

test("wrong arguments are named", () => {
  const box = stopped("debugger");
  expect(() => box.setBreakpoints("a.js", [{ line: 0 }])).toThrow("breakpoints[0].line must be a whole number from 1");
  expect(() => box.setBreakpoints("a.js", [{}])).toThrow("breakpoints[0].line");
  expect(() => box.setBreakpoints("a.js", [3])).toThrow("breakpoints[0] must be an object");
  expect(() => box.setBreakpoints(3, [])).toThrow("The target must be a filename");
  expect(() => box.stopOnErrors(true)).toThrow('"none", "uncaught" or "all"');
  expect(() => box.advance({ step: "back" })).toThrow("The option step");
  expect(() => box.variables(1)).toThrow("There is no frame 1");
  expect(() => box.evaluate(1)).toThrow("The expression must be a string");
  expect(() => started("1", { debug: false }).advance({ step: "into" })).toThrow("option debug: true");
  expect(box.advance().status).toBe("done");
});
