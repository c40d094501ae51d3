// The tiers agree on every result, so only the jit's own counts show that it is at work.

import { describe, expect, test } from "vitest";
import { internals } from "../support/internals.mjs";

const { Sandbox, engineBehind } = internals;

/** Runs sources in one sandbox, and gives for each its value and what the jit did meanwhile. */
function watch(options) {
  const box = new Sandbox(options);
  const counts = () => ({ ...engineBehind(box).machine.compiler.counts });
  return (source, runOptions) => {
    const before = counts();
    const value = box.runSync(source, runOptions);
    const during = Object.entries(counts()).map(([name, count]) => [name, count - before[name]]);
    return { value, ...Object.fromEntries(during) };
  };
}

const HOT = {
  "a loop at the top": ["let t = 0; for (let i = 0; i < 3e5; i++) t += i & 1; t", 150_000],
  "a recursive function": ["function fib(n) { return n < 2 ? n : fib(n - 1) + fib(n - 2) } fib(24)", 46_368],
  "a constructor": ["class P { constructor(x) { this.x = x } } [...Array(1e5).keys()].map((i) => new P(i))[7].x", 7],
  "a generator": ["function* g() { for (let i = 0; i < 1e5; i++) yield i } [...g()].length", 100_000],
  "a function with try and finally": [
    "function f(i) { try { return i } finally { i++ } } let n = 0; for (let i = 0; i < 1e5; i++) n = f(i); n",
    99_999,
  ],
  apfl: ["fib := { 0 -> 0; 1 -> 1; n -> + (fib (- n 1)) (fib (- n 2)) }; fib 24", 46_368, { language: "apfl" }],
};

const SUM = `
  function area(shape) { return shape.w * shape.h }
  function sum(shapes) { let total = 0; for (let i = 0; i < shapes.length; i++) total += area(shapes[i]); return total }
  function repeat(make) {
    const shapes = Array.from({ length: 100 }, make);
    let total = 0;
    for (let round = 0; round < 3000; round++) total = sum(shapes);
    return total;
  }`;

describe.each(["auto", "compiled"])("on tier %s", (tier) => {
  test.each(Object.entries(HOT))("%s is compiled once it is hot", (_, [source, value, options]) => {
    const outcome = watch({ tier })(source, options);
    expect(outcome).toMatchObject({ value, declined: 0 });
    expect(outcome.compiled).toBeGreaterThan(0);
  });

  test("a small callee is inlined", () => {
    const outcome = watch({ tier })(`${SUM} repeat(() => ({ w: 2, h: 3 }))`);
    expect(outcome.value).toBe(600);
    expect(outcome.inlinedWords).toBeGreaterThan(0);
  });

  test("code deoptimizes when it meets new kinds of value, is compiled again, and then stays", () => {
    const run = watch({ tier });
    run(`${SUM} repeat(() => ({ w: 2, h: 3 }))`);
    const other = `repeat(() => ({ depth: 1, h: "4", w: 2 }))`;
    const upset = run(other);
    expect(upset.value).toBe(800);
    expect(upset.deoptimized).toBeGreaterThan(0);
    expect(upset.compiled).toBeGreaterThan(0);
    run(other);
    // 300,000 calls. Compiling the hottest code again may still fail a few guards.
    expect(run(other).deoptimized).toBeLessThan(100);
  });
});

test("code that has stopped trusting shapes is still compiled again for one that has come to stay", () => {
  const run = watch();
  run(SUM);
  const compiled = ["a", "b", "c", "d"].map((key) => run(`repeat(() => ({ ${key}: 1, w: 2, h: 3 }))`).compiled);
  expect(compiled).not.toContain(0);
});

test("a sandbox that repeats another's work compiles sooner, until it has compiled much", () => {
  const [, , run] = [watch(), watch(), watch()].map((each) => {
    each(HOT["a recursive function"][0]);
    return each;
  });
  // 5,000 calls, from code that is too cold to be compiled itself.
  const source = `{
    const f = (o) => [o.a + o.b, o.a - o.b, o.a * o.b, o.a / o.b, o.a % o.b];
    const many = () => { ${"f({ a: 1, b: 2 });".repeat(250)} };
    ${"many();".repeat(20)}
  }`;
  expect(watch()(source).compiled).toBe(0);
  const compiled = Array.from({ length: 140 }, () => run(source).compiled);
  expect([compiled[0], compiled.at(-1)]).toEqual([1, 0]);
});

test("code that runs once is left to the interpreter", () => {
  expect(watch()("function f(x) { return x + 1 } f(1)")).toMatchObject({ value: 2, compiled: 0 });
});

test("the interpreter tier has no jit", () => {
  expect(engineBehind(new Sandbox({ tier: "interpreter" })).machine.compiler).toBeUndefined();
});
