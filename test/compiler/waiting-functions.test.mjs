// A function gets its bytecode at its first call, and `eval` compiles in parts. Neither may show in any figure.

import { compile, Program, runSync, Sandbox } from "cordon";
import { expect, test } from "vitest";
import { internals } from "../support/internals.mjs";
import { libraryText } from "../support/libraries.mjs";

const compiled = (text) =>
  internals.compileScript({ text, filename: "", language: "javascript" }, "script", {
    charge() {},
    reserve() {},
    chargeTimeOnly() {},
  });

test("functions wait, unless generating them could fail or take long", () => {
  const waits = (text) => compiled(text).functions[0].pending !== undefined;
  expect(waits("function f() { return 1 }")).toBe(true);
  expect(waits(`function f() { ${"f();".repeat(10_000)} }`)).toBe(false);
  expect(waits(`function f() { ${"[".repeat(200)}${"]".repeat(200)} }`)).toBe(false);
  expect(waits("with (a) with (b) with (c) (function () { x })")).toBe(false);
});

test("a function that is never called has its errors at load", () => {
  const parameters = Array.from({ length: 70_000 }, (_, i) => `p${i}`).join();
  for (const body of ["let a, a", "this.#x", "break", `(function (${parameters}) {})`]) {
    expect(() => compile(`function never() { ${body} }`)).toThrow(expect.objectContaining({ kind: "SyntaxError" }));
  }
});

test("steps and memory do not depend on what has been called, here or in another sandbox", () => {
  const program = compile(`${libraryText("lodash")};0`);
  const figures = (source) => {
    const box = new Sandbox();
    box.runSync(source);
    const loaded = box.usage;
    const value = box.runSync("_.template('<%= n %>')({ n: _.sum([1, 2]) })");
    return { value, steps: [loaded.steps, box.usage.steps], memory: [loaded.memory, box.usage.memory] };
  };
  const first = figures(program);
  expect(first.value).toBe("3");
  expect(figures(program)).toEqual(first);
  expect(figures(Program.fromBytes(program.toBytes()))).toEqual(first);
});

test("a snapshot holds the functions that had not been called", () => {
  const box = new Sandbox();
  box.runSync("const make = (a) => { let b = 2; return () => () => a * b++ }; const made = make(21)");
  const copy = Sandbox.restore(box.snapshot());
  expect([copy.runSync("made()()"), box.runSync("made()()")]).toEqual([42, 42]);
  expect(copy.usage.memory).toBe(box.usage.memory);
});

test("a run can be paused and stored inside a long eval, at no cost in steps", () => {
  const source = `(function () { let n = 0; eval("n += [1, { a: 2 }].length;".repeat(3000)); return n })()`;
  const whole = new Sandbox();
  expect(whole.runSync(source)).toBe(6000);
  let box = new Sandbox();
  let longest = 0;
  box.start(source);
  for (let before = 0, state = { status: "paused" }; state.status === "paused"; before = box.usage.steps) {
    box = Sandbox.restore(box.snapshot());
    state = box.advance({ steps: 50_000 });
    longest = Math.max(longest, box.usage.steps - before);
  }
  expect(box.usage.steps).toBe(whole.usage.steps);
  expect(whole.usage.steps).toBeGreaterThan(500_000);
  expect(longest).toBeLessThan(200_000);
  expect(runSync(`try { eval("1;".repeat(1e4) + "(") } catch (error) { error.name }`)).toBe("SyntaxError");
});
