import { external, Sandbox } from "cordon";
import { describe, expect, test } from "vitest";
import { lineOf, lines, started, stopped, stops, where } from "./support.mjs";

const CALLS = lines(
  "function inner(n) {",
  "  debugger;",
  "  return n;",
  "}",
  "function outer(n) {",
  "  return inner(n) + 1;",
  "}",
  "outer(1);",
  "0",
);

describe.each(["interpreter", "compiled"])("on tier %s", (tier) => {
  const walk = (source, step, options) => stops(started(source, { tier, ...options }), step, lineOf);
  const fromStop = (source, step, options) => stops(stopped(source, { tier, ...options }), step, lineOf);

  test("into, over and out", () => {
    expect(walk(CALLS, "into")).toEqual([8, 6, 2, 3, 9]);
    expect(walk(CALLS.replace("debugger", "n"), "over")).toEqual([8, 9]);
    expect(fromStop(CALLS, "over")).toEqual([3, 9]);
    expect(stops(stopped(CALLS, { tier }), "out")).toEqual(["outer:6 < :8", ":9"]);
  });

  test("a step over ends early at a stop inside the call", () => {
    const box = started(CALLS, { tier });
    expect(stops(box, "over", (_, { reason }) => reason)).toEqual(["step", "debugger", "step", "step"]);
  });

  test("a step over a recursive call stays in its own frame", () => {
    const source = "function f(n) {\n  if (n === 3) debugger;\n  if (n > 0) f(n - 1);\n  n;\n}\nf(3);";
    const box = stopped(source, { tier });
    expect(stops(box, "over", () => [lineOf(box), box.variables().n])).toEqual([
      [3, 3],
      [3, 3],
      [4, 3],
    ]);
  });

  test("each kind of statement", () => {
    const source = lines(
      '"use strict";',
      "var a; let i = 0;",
      "while (i < 1)",
      "  i++;",
      "do { continue;",
      "} while (false);",
      "for (const x of [1, 2])",
      "  if (x > 1) break;",
      "  else if (x) a = x;",
      "try { throw 1;",
      "} catch { a;",
      "} finally { a; }",
      "class A { field = 1; }",
      "switch (new A().field) {",
      "  case 1: a;",
      "}",
    );
    expect(walk(source, "into")).toEqual([2, 3, 4, 3, 5, 6, 7, 8, 9, 9, 7, 8, 8, 10, 11, 12, 13, 14, 13, 15]);
  });

  test("callbacks of built-ins and libraries are entered, and those themselves are not", () => {
    const source = "[1, 2].forEach((x) => {\n  x;\n});\nnew URL('http://a.example/');\n0";
    expect(walk(source, "into")).toEqual([1, 2, 2, 4, 5]);
    expect(walk(source, "over")).toEqual([1, 4, 5]);
    const once = source.replace("x;", "if (x === 1) debugger;");
    expect(fromStop(once, "over")).toEqual([2, 4, 5]);
    expect(fromStop(once, "out")).toEqual([4]);
  });

  test("a step over an await goes on in the same call, whatever runs meanwhile", () => {
    const source = lines(
      "async function f(n) {",
      "  if (n === 2) debugger;",
      "  await null;",
      "  await null;",
      "  return n;",
      "}",
      "f(1); f(3);",
      "const result = await f(2);",
      "result",
    );
    for (const step of ["over", "into"]) {
      const box = stopped(source, { tier });
      expect([1, 2, 3].map(() => box.advance({ step }) && [where(box), box.variables().n])).toEqual([
        ["f:3 < :8", 2],
        ["f:4 < :8", 2],
        ["f:5 < :8", 2],
      ]);
      expect(box.debugger.frames().map(({ awaits }) => awaits)).toEqual([false, true]);
      box.advance({ step: "out" });
      expect([where(box), box.variables().result]).toEqual([":9", 2]);
    }
  });

  test("a step outlasts a pause, a wait and a snapshot", () => {
    const globals = { ask: external() };
    const source =
      "debugger;\nconst a = await slow();\na;\nasync function slow() { for (let i = 0; i < 99; i++); return ask(); }";
    let box = stopped(source, { tier, globals });
    box.advance({ step: "over" });
    expect(box.advance({ step: "over", steps: 20 })).toEqual({ status: "paused" });
    box = Sandbox.restore(box.snapshot(), { globals, tier });
    const { calls } = box.advance();
    box = box.fork();
    box.resolve(calls[0].id, 5);
    expect(box.advance()).toEqual({ status: "stopped", reason: "step" });
    expect([lineOf(box), box.variables()]).toEqual([3, { a: 5 }]);
  });

  test("generators", () => {
    const source = "function* g() {\n  debugger;\n  yield 1;\n  yield 2;\n}\nfor (const x of g())\n  x;\n0";
    expect(fromStop(source, "into")).toEqual([3, 7, 6, 4, 7, 6, 8]);
    expect(fromStop(source, "over")).toEqual([3, 4, 8]);
    expect(fromStop(source, "out")).toEqual([7]);
  });

  test("async generators", () => {
    const source = lines(
      "async function* g() {",
      "  debugger;",
      "  await Promise.resolve().then(() => 0);",
      "  yield 1;",
      "  yield 2;",
      "}",
      "for await (const x of g())",
      "  x;",
      "0",
    );
    expect(fromStop(source, "into")).toEqual([3, 4, 8, 7, 5, 8, 7, 9]);
    expect(fromStop(source, "over")).toEqual([3, 4, 5, 9]);
    expect(fromStop(source, "out")).toEqual([8]);
  });

  test("after the end of a script or a callback, a step goes to the next one", () => {
    expect(walk("Promise.resolve().then(() =>\n1).then(() =>\n2);\n0", "over")).toEqual([1, 4, 2, 3]);
  });

  test("after the end of a module, a step goes to the next one", () => {
    const modules = { "a.js": "debugger;\nexport const a = 1;" };
    const source = "import './a.js';\n\n\nexport const b = 2;";
    expect(fromStop(source, "over", { modules })).toEqual([2, 4]);
    expect(fromStop(source, "out", { modules })).toEqual([4]);
  });

  test("apfl", () => {
    const source = lines(
      "count := { 0 -> 0",
      "  n -> count (-- n) }",
      "each [1] { x ->",
      "  y := count x",
      "  y }",
      "nil",
    );
    const options = { filename: "main.apfl" };
    expect(walk(source, "into", options)).toEqual([1, 3, 4, 2, 1, 5, 6]);
    expect(walk(source, "over", options)).toEqual([1, 3, 4, 5, 6]);
    const box = started(source, { tier, ...options });
    box.setBreakpoints("main.apfl", [{ line: 2 }]);
    box.advance();
    box.advance({ step: "out" });
    expect([lineOf(box), box.variables()]).toEqual([5, { x: 1, y: 0, count: expect.any(Function) }]);
  });

  test("apfl's tail calls still take no depth", () => {
    const box = started("count := { 0 -> 0; n -> count (-- n) }\ncount 1000", {
      tier,
      filename: "a.apfl",
      limits: { depth: 50 },
    });
    expect(box.advance()).toEqual({ status: "done", value: 0 });
  });
});

test("advanceAsync steps over a timer and a host promise", async () => {
  const source = "debugger;\nawait new Promise((done) => setTimeout(done, 1));\nawait later();\n0";
  const box = started(source, { globals: { later: async () => 1 } });
  expect(await box.advanceAsync()).toEqual({ status: "stopped", reason: "debugger" });
  for (const line of [2, 3, 4]) {
    expect(await box.advanceAsync({ step: "over" })).toEqual({ status: "stopped", reason: "step" });
    expect(lineOf(box)).toBe(line);
  }
});

test("a step does not outlast its run", () => {
  const box = stopped("debugger");
  expect(box.advance({ step: "into" }).status).toBe("done");
  box.start("1");
  expect(box.advance().status).toBe("done");
});

describe.each(["interpreter", "compiled"])("frames without debug, on tier %s", (tier) => {
  const globals = { ask: external(), wait: external({ blocking: true }) };
  const inner = (body) => `async function f() {\n  ${body};\n}\nasync function g() {\n  await f();\n}\nawait g();`;

  test.each([
    ["for (;;)", "paused"],
    ["await ask()", "waiting"],
    ["wait()", "waiting"],
    ["await new Promise((done) => setTimeout(done, 1e6))", "waiting"],
    ["await Promise.all([ask(), ask()])", "waiting"],
  ])("in %s", (body, status) => {
    for (const mode of ["auto", "module"]) {
      const box = started(inner(body), { tier, debug: false, globals, mode });
      expect(box.frames()).toEqual([]);
      expect(box.advance({ steps: 5000 }).status).toBe(status);
      expect(where(box)).toBe("f:2 < g:5 < :7");
      expect(where(Sandbox.restore(box.snapshot(), { globals }))).toBe("f:2 < g:5 < :7");
      box.cancel();
      expect(box.frames()).toEqual([]);
    }
  });

  test("in apfl", () => {
    const box = started("f := { n ->\n  + 1 (ask n) }\nf 1", { tier, debug: false, globals, filename: "a.apfl" });
    box.advance();
    expect(where(box)).toBe("f:2 < :3");
  });
});
