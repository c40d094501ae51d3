// The costs that the language promises, by counting steps: four times the size may take little more than four times
// as many. Copying is charged, so a hidden copy in each round would show as sixteen times.

import { LimitError, Sandbox } from "cordon";
import { describe, expect, test } from "vitest";
import { apfl, outcomeOf } from "./support.mjs";

const SIZE = 2500;
const MAX_GROWTH = 5.5;

const TABLE = "d := [->]; for n { i -> d@i = i }";
const linear = {
  "taking a list apart from the front": "f := { [] -> 0; [x ~xs] -> f xs }; f (range n)",
  "taking a list apart from the back": "f := { [] -> 0; [~xs x] -> f xs }; f (range n)",
  "building at the front": "l := []; for n { i -> l = [i ~l] }",
  "building at the back": "l := []; for n { i -> l = [~l i] }",
  "building at both ends": "l := []; for n { i -> l = [i ~l i] }",
  "a queue": "l := range n; for n { i -> [_ ~l] = l; l = [~l i] }",
  "a stack that pops and then pushes": "l := range n; for n { i -> [_ ~l] = l; l = [(- i) ~l] }",
  "many lists grown from one": "l := range n; for n { i -> [i ~l]; [~l i] }",
  "many lists grown from prefixes of one": "l := range n; for n { i -> [~l _] = l; [i ~l] }",
  "reading by index while building": "l := [0]; for n { i -> [i ~l]; l = [l@(div i 2) ~l] }",
  "storing into a list": "l := range n; for n { i -> l@i = len l }",
  "storing into a list that is passed on": "l := range n; f := { x -> x }; for n { i -> l@i = 0; f l }",
  "keeping every version of a list": "l := range n; map { i -> l@i = 0; l } (range n)",
  "storing into copies of one list": "l := range n; for n { i -> m := l; m@i = 0 }",
  "storing into two versions by turns": "a := b := range n; for n { i -> a@i = b@0; b@i = a@0 }",
  "storing, pushing and popping by turns": "l := range n; for n { i -> l@i = 0; l = [~l i]; l@0 = i; [_ ~l] = l }",
  "storing into a dict": "d := [->]; for n { i -> if (not (has-key d i)) { d@i = i } }",
  "storing into a dict that is passed on": "put := { d k -> d@k = k; d }; reduce put [->] (range n)",
  "adding to copies of one dict": `${TABLE}; for n { i -> e := d; e@(- i) = i }`,
  "changing copies of one dict": `${TABLE}; for n { i -> e := d; e@i = 0 }`,
  "adding to two versions by turns": `${TABLE}; e := d; for n { i -> d@(- i) = i; e@(+ i 0.5) = i; [d e] }`,
  "adding and removing keys": `${TABLE}; for n { i -> d = without d i; d@(+ i n) = i; [d] }`,
  "missing keys that are handled": "d := [->]; for n { i -> d@i = try { d@i } { 'key-error:_ -> 0 } }",
  "taking apart what is stored into": "d := ['n -> 0]; for n { i -> ['n -> m] := d; d@i = m }",
  "keys with parts": "d := [->]; for n { i -> d@[(symbol) i] = i; d@(i :: i) = i }",
  "storing along a path": "d := [->]; for n { i -> d.a@(mod i 2)@i = i; [d] }",
  "grouping into a few groups and into many": "group-by is-odd (range n); group-by { i -> [(div i 3)] } (range n)",
  "finding the unique elements": "unique (range n); unique (map { i -> [i] } (range n))",
  "joining short and long parts": "flat-map { i -> [i i] } (range n); l := range 50; flat-map { l } (range n)",
  "dropping one element at a time": "l := range n; for n { take 1 l; l = drop 1 l }",
  "sorting with a comparator": "sort-with > (range n)",
  "appending to a string": 's := ""; for n { s = & s "some more text"; len s; s@-1 }',
  "appending to a string with surrogate pairs": 's := ""; for n { s = & s "😀 and more"; len s; s@-1 }',
  "indexing a string with surrogate pairs": 's := join "" (repeat "a😀" n); for (len s) { i -> s@i }',
};

describe("takes linear time", () => {
  test.for(Object.keys(linear))("%s", (name) => {
    const [few, many] = [SIZE, 4 * SIZE].map((n) =>
      outcomeOf(`n := ${n}; ${linear[name]}; nil`, { tier: "interpreter" }),
    );
    expect(many.error).toBeUndefined();
    expect(many.steps / few.steps).toBeLessThan(MAX_GROWTH);
  });
});

test("recursion over a list of 200,000 takes a few steps for each element", () => {
  const source = "double := { [] -> []; [x ~xs] -> [(* 2 x) ~(double xs)] }; sum (double (range 200000))";
  const { value, steps } = outcomeOf(source, { limits: { depth: 300_000 } });
  expect(value).toBe(200_000 * 199_999);
  expect(steps).toBeLessThan(200_000 * 20);
});

describe("runs in constant memory", () => {
  const limits = { memory: 2 ** 20, depth: 50 };
  const loops = {
    "10,000,000 tail calls": "spin := { 0 -> 'done; n -> spin (-- n) }; spin 10000000",
    "a queue": "q := range 100; for 300000 { i -> [_ ~q] = q; q = [~q [i]] }; 'done",
    "a dict with changing keys": "d := [->]; for 100000 { i -> d@i = i; d = without d (- i 50) }; 'done",
    "copies of one dict":
      "d := from-entries (map { i -> i :: i } (range 50)); for 100000 { i -> e := d; e@i = i }; 'done",
  };
  test.for(Object.keys(loops))("%s", (name) => expect(outcomeOf(loops[name], { limits }).value).toBe("done"));
});

test("a small value does not keep alive a large one that was made from it, or that it was cut from", () => {
  const box = new Sandbox();
  box.runSync("base := from-entries (map { i -> i :: i } (range 20)); d := base; for 50000 { i -> d@i = i }", apfl);
  box.runSync("part := slice (range 200000) 0 3; d = nil", apfl);
  expect(box.usage.memory).toBeLessThan(100_000);
});

describe("hoarding ends at the memory limit", () => {
  const hoards = [
    "l := []; while true { l = [~l 1] }",
    "l := [1]; while true { l = [~l ~l] }",
    "l := nil; while true { l = 1 :: l }",
    "d := [->]; for inf { i -> d@i = i }",
    "d := [->]; for inf { i -> d@[i] = d }",
    's := "text"; while true { s = & s s }',
    "repeat 0 1e9",
    "range inf",
    "l := [1]; for 60 { l = [l l] }; repr l",
    "l := [1]; for 60 { l = [l l] }; (import 'json).stringify l",
    `(import 'string).repeat "text" 1e12`,
    `(import 'string).pad-end "" 1e12`,
    'l := []; while true { l = [(load "{ x -> x }") ~l] }',
  ];
  test.for(hoards)("%s", (source) => {
    const run = () => outcomeOf(source, { limits: { memory: 2 ** 21 } });
    expect(run).toThrow(expect.objectContaining({ limit: "memory" }));
  });
});

describe("a value of exponential size stops at the step limit", () => {
  const doubled = "grow := { reduce { l _ -> [l l] } [1] (range 60) }; a := (grow); b := (grow)";
  test.for(["== a b", "< a b", "[a -> 1]", "contains [a] b"])("%s", (source) => {
    expect(() => outcomeOf(`${doubled}; ${source}`, { limits: { steps: 100_000 } })).toThrow(LimitError);
  });
});

describe("data nested 100,000 deep", () => {
  const nest = (wrapper) => `nest := { reduce { v _ -> ${wrapper} } 0 (range 100000) }; a := (nest); b := (nest)`;
  test.for([
    ["[v]", 2],
    ["v :: 0", 7],
    ["0 :: v", 5],
    ["['k -> v]", 9],
  ])("in %s can be compared, used as a key and printed", ([wrapper, width]) => {
    const { value } = outcomeOf(`${nest(wrapper)}; [(== a b) [a -> 1]@b (div (+ (len (repr a)) 1) 100000)]`);
    expect(value).toEqual([true, 1, width]);
  });

  test("can be ordered, and written and read as JSON", () => {
    const source = `${nest("[v]")}; json := import 'json; [(<= a b) (== b (json.parse (json.stringify a)))]`;
    expect(outcomeOf(source).value).toEqual([true, true]);
  });

  test("as keys of keys is an error that says so", () => {
    const source = "nest := { reduce { v _ -> [v -> 0] } 0 (range 300) }; == (nest) (nest)";
    expect(outcomeOf(source).error).toMatchObject({ kind: "depth-error", message: expect.stringContaining("keys") });
  });
});
