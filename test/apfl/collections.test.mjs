// Random histories of changes to lists and dicts, run as apfl and on a model that copies everything. Any holder that
// sees another's change, and any slip between the forms of a list or dict, shows as a difference.

import fc from "fast-check";
import { expect, test } from "vitest";
import { outcomeOf } from "./support.mjs";

const VARIABLES = ["a", "b", "c"];
const variable = fc.constantFrom(...VARIABLES);
const small = fc.nat(40);
/** Around the lengths at which a list or dict changes its form. */
const amount = fc.oneof(fc.nat(4), fc.nat(40), fc.integer({ min: 100, max: 400 }));

const count = (length, make = (i) => i) => Array.from({ length }, (_, i) => make(i));
const wrap = (index, { length }) => index % length;

/** Each gives its apfl text, and its effect on the model `m`. */
const listSteps = [
  (v, _w, n) => [`${v} = range ${n}`, (m) => (m[v] = count(n))],
  (v, w) => [`${v} = ${w}`, (m) => (m[v] = m[w])],
  (v, w, _n, x) => [`${v} = [${x} ~${w}]`, (m) => (m[v] = [x, ...m[w]])],
  (v, w, _n, x) => [`${v} = [~${w} ${x}]`, (m) => (m[v] = [...m[w], x])],
  (v, _w, n) => [`for ${n} { i -> ${v} = [i ~${v}] }`, (m) => (m[v] = [...count(n).reverse(), ...m[v]])],
  (v, _w, n) => [`for ${n} { i -> ${v} = [~${v} i] }`, (m) => (m[v] = [...m[v], ...count(n)])],
  (v, _w, n) => [`for (min ${n} (len ${v})) { [_ ~${v}] = ${v} }`, (m) => (m[v] = m[v].slice(n))],
  (v, _w, n) => [`for (min ${n} (len ${v})) { [~${v} _] = ${v} }`, (m) => (m[v] = m[v].slice(0, n ? -n : undefined))],
  (v, _w, n) => [`${v} = slice ${v} 0 ${n}`, (m) => (m[v] = m[v].slice(0, n))],
  (v, w, n, x) => [`${v} = slice ${w} ${x} ${x + n}`, (m) => (m[v] = m[w].slice(x, x + n))],
  (v, w) => [`${v} = slice [~${v} ~${w}] 0 2000`, (m) => (m[v] = [...m[v], ...m[w]].slice(0, 2000))],
  (v, _w, n, x) => [
    `if (!= ${v} []) { for ${n} { i -> ${v}@(mod (* i 37) (len ${v})) = ${x} } }`,
    (m) => {
      m[v] = [...m[v]];
      if (m[v].length > 0) for (const i of count(n)) m[v][wrap(i * 37, m[v])] = x;
    },
  ],
  (v, w, n) => [
    `if (!= ${v} []) { ${v}@0 = 0; ${w} = [${v}@(mod ${n} (len ${v})) ${v}@(clear-${v}) ~${v}] }`,
    (m) => {
      if (m[v].length === 0) return;
      const before = m[v].with(0, 0);
      m[v] = before.with(0, -1);
      m[w] = [before[wrap(n, before)], 0, ...m[v]];
    },
  ],
];

const key = (n) => [`${n}`, `"k${n}"`, `[${n}]`, `${n} :: nil`][n % 4];
const KEY = "key := { n -> [n (& 'k n) [n] n :: nil]@(mod n 4) }";
const withEntries = (dict, entries) => new Map([...dict, ...entries]);
const without = (dict, keys) => new Map([...dict].filter(([k]) => !keys.includes(k)));

const dictSteps = [
  (v) => [`${v} = [->]`, (m) => (m[v] = new Map())],
  (v, w) => [`${v} = ${w}`, (m) => (m[v] = m[w])],
  (v, _w, n, x) => [`${v}@(key ${n}) = ${x}`, (m) => (m[v] = withEntries(m[v], [[key(n), x]]))],
  (v, _w, n, x) => [
    `for ${n} { i -> ${v}@(key (* i ${x})) = i }`,
    (m) =>
      (m[v] = withEntries(
        m[v],
        count(n, (i) => [key(i * x), i]),
      )),
  ],
  (v, w, _n, x) => [`${v} = without ${w} (key ${x})`, (m) => (m[v] = without(m[w], [key(x)]))],
  (v, _w, n, x) => [
    `for ${n} { i -> ${v} = without ${v} (key (+ i ${x})) }`,
    (m) =>
      (m[v] = without(
        m[v],
        count(n, (i) => key(i + x)),
      )),
  ],
  (v, w) => [`${v} = merge ${v} ${w}`, (m) => (m[v] = withEntries(m[v], m[w]))],
  (v, w) => [`${v} = map ++ ${w}`, (m) => (m[v] = new Map([...m[w]].map(([k, x]) => [k, x + 1])))],
  (v, w) => [`${v} = filter is-even ${w}`, (m) => (m[v] = new Map([...m[w]].filter(([, x]) => x % 2 === 0)))],
  (v, w, _n, x) => [
    `${v}@(key 0) = get ${w} (key ${x}) (len ${w})`,
    (m) => (m[v] = withEntries(m[v], [[key(0), m[w].get(key(x)) ?? m[w].size]])),
  ],
];

/** Grids: a list of lists, so that a part can be owned with the whole, or taken out of it. */
const at = (grid, x) => wrap(x, grid);
const gridSteps = [
  (v, w) => [`${v} = ${w}`, (m) => (m[v] = m[w])],
  (v, _w, n) => [`${v} = repeat [0 0] ${n + 1}`, (m) => (m[v] = count(n + 1, () => [0, 0]))],
  (v, _w, n, x) => [
    `for ${n} { i -> ${v}@(mod (+ i ${x}) (len ${v}))@(mod i 2) = ${x} }`,
    (m) => {
      m[v] = m[v].map((row) => [...row]);
      for (const i of count(n)) m[v][at(m[v], i + x)][i % 2] = x;
    },
  ],
  (v, w, n, x) => [
    `${v}@(mod ${n} (len ${v})) = ${w}@(mod ${x} (len ${w}))`,
    (m) => (m[v] = m[v].with(at(m[v], n), m[w][at(m[w], x)])),
  ],
  (v, w) => [`${v} = [~${v} (get ${w} 0)]`, (m) => (m[v] = [...m[v], m[w][0]])],
  (v, w) => [`${v} = reverse ${w}`, (m) => (m[v] = m[w].toReversed())],
];

const showList = (list) => `[${list.map((item) => (Array.isArray(item) ? showList(item) : item)).join(" ")}]`;
const showDict = (dict) => `[${[...dict].map(([k, x]) => `${k} -> ${x}`).join(", ") || "->"}]`;

/** The variables are in the top scope, or in an environment, or in registers. */
const PLACES = [(text) => text, (text) => `({ ${text} })`, (text) => `({ ${text.replace(/clear-. :=.*/g, "")} })`];

function check(steps, initial, show, definitions) {
  const step = fc.tuple(fc.constantFrom(...steps), variable, variable, amount, small);
  const property = fc.property(fc.array(step, { maxLength: 30, size: "max" }), fc.nat(2), (history, place) => {
    const model = Object.fromEntries(VARIABLES.map((name) => [name, initial]));
    const lines = [`a := b := c := ${show(initial)}`, ...definitions];
    for (const [make, ...args] of history) {
      const [text, apply] = make(...args);
      lines.push(place === 2 ? text.replace(/\(clear-(.)\)/, "({ $1@0 = -1; 0 })") : text);
      apply(model);
    }
    const { output, error } = outcomeOf(PLACES[place]([...lines, "print a; print b; print c"].join("\n")));
    expect(error).toBeUndefined();
    expect(output).toEqual(VARIABLES.map((name) => show(model[name])));
  });
  fc.assert(property, { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 150) });
}

test("lists act like arrays that are copied for each change", () => {
  const clearing = VARIABLES.map((name) => `clear-${name} := { ${name}@0 = -1; 0 }`);
  check(listSteps, [], showList, clearing);
});

test("dicts act like maps that are copied for each change", () => check(dictSteps, new Map(), showDict, [KEY]));

test("a change inside a nested list reaches no other holder", () => check(gridSteps, [[0, 0]], showList, []));
