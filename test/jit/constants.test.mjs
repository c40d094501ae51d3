// Compiled code takes variables that are set once as known. Each of these looks like one, and is not.

import { expect, test } from "vitest";
import { Sandbox } from "../../dist/index.js";

const PRELUDE = `
  const one = () => 1, two = () => 2;
  function hot(f) { let last; for (let i = 0; i < 60000; i++) last = f(); return last }`;

const CHANGING = {
  "a var in a loop": `for (const next of [one, two]) { var f = next; read ??= () => f(); seen.push(hot(read)) }`,
  "a var in a while's test": `const all = [two, one]; var f; read = () => f(); while ((f = all.pop())) seen.push(hot(read))`,
  "the var of a for-of": `read = () => f(); for (var f of [one, two]) seen.push(hot(read))`,
  "a var declared twice": `var f = one; read = () => f(); seen.push(hot(read)); var f = two; seen.push(hot(read))`,
  "a var over a function": `function f() { return 1 } read = () => f(); seen.push(hot(read)); var f = two; seen.push(hot(read))`,
  "a var that an inner function sets": `var f; const set = (g) => { f = g }; read = () => f(); for (const g of [one, two]) { set(g); seen.push(hot(read)) }`,
  "a var that eval sets": `var f = one; read = () => f(); seen.push(hot(read)); eval("f = two"); seen.push(hot(read))`,
  "a function in a loop's block": `read = () => f(); for (const n of [1, 2]) { { function f() { return n } } seen.push(hot(read)) }`,
  "a parameter behind arguments": `(function (f) { read = () => f(); seen.push(hot(read)); arguments[0] = two; seen.push(hot(read)) })(one)`,
  "a var that starts as a parameter": `(function (f, unused = () => f) { read = () => f(); seen.push(hot(read)); var f = two; seen.push(hot(read)) })(one)`,
  "a second instance of a module": `const make = (f) => () => f(); for (const g of [one, two]) seen.push(hot(make(g)))`,
  "a second run of a loop": `const run = (f) => { let last; (() => f); return (() => { for (let i = 0; i < 1e5; i++) last = f(); return last })() }; seen.push(run(one), run(two))`,
  "a constant of each round": `for (const g of [one, two]) { const f = g; seen.push(hot(() => f())) }`,
  "a class that is made twice": `for (const n of [1, 2]) { const c = new (class { #n = n; get() { return this.#n } })(); seen.push(hot(() => c.get())) }`,
  "a var that is set late": `var f; read = () => (f ?? one)(); seen.push(hot(read)); f = two; seen.push(hot(read))`,
  "a property of a known object": `const o = Object.create({ f: two }); o.f = one; o.x = 0; delete o.x; read = () => (one, o.f()); seen.push(hot(read)); delete o.f; seen.push(hot(read))`,
};

test.each(Object.entries(CHANGING))("%s", (_, body) => {
  const source = `(function () { ${PRELUDE}; const seen = []; let read; ${body}; return seen })()`;
  const outcomes = ["interpreter", "auto", "compiled"].map((tier) => {
    const box = new Sandbox({ tier });
    return [box.runSync(source, { mode: "script" }), box.usage.steps];
  });
  expect(outcomes).toEqual(new Array(3).fill([[1, 2], outcomes[0][1]]));
});
