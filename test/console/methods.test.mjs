import { runSync } from "cordon";
import { describe, expect, test } from "vitest";
import { isModelNode, printed, printedByNode } from "./support.mjs";

const SCRIPTS = String.raw`
  console.log(); console.log(""); console.log("a", "b", 1, ["c"]); console.log(1, "%s", "a")
  console.log("%s|%s|%s|%s|%s|%s", "a", -0, 1n, Symbol("s"), null, undefined)
  console.log("%s|%s|%s", { a: { b: 1 } }, [1, [2]], new Map([[1, 2]]))
  console.log("%s|%s", { toString: () => "mine" }, new (class { toString() { return "ours" } })())
  console.log("%s|%s|%s", new Date(0), /a/, function f() { return 1 })
  console.log("%s", bare(new RangeError("no")))
  console.log("%d|%d|%d|%d|%d|%d|%d", 1.5, "0x10", "a", {}, 2n, Symbol(), "")
  console.log("%i|%i|%i|%i|%i", 1.9, "12px", "0x10", 2n, -0.5)
  console.log("%f|%f|%f|%f", "1.5e3x", 1n, {}, Symbol())
  console.log("%j|%j|%j", { a: [1] }, undefined, also({}, (a) => (a.a = a)))
  console.log("%O|%o", { a: { b: { c: { d: 1 } } } }, { a: { b: { c: { d: 1 } } } })
  console.log("%cred%c", "color: red", "", "rest")
  console.log("100%"); console.log("%%"); console.log("%% %", 1); console.log("%s %s %z", "one"); console.log("%z%s", 1)
  console.info("i"); console.warn("w"); console.error("e"); console.debug("d"); console.dirxml("x")
  console.assert(true, "no"); console.assert(0); console.assert(false, "%s!", "it", 2)
  console.count(); console.count(); console.count("a"); console.countReset(); console.count(); console.count(1)
  console.group("a", 1); console.log("b\nc"); console.groupCollapsed(); console.log(range(30)); console.groupEnd()
  console.groupEnd(); console.group(); console.groupEnd(); console.groupEnd(); console.log("flat")
  console.dir("text"); console.dir([[[[[1]]]]], { depth: null }); console.dir([[1]], { depth: 0 }); console.dir({ a: 1 }, { depth: -1 })
  console.table([{ a: 1, b: "x" }, { a: 2, c: [1, 2] }, 5])
  console.table({ one: { a: 1 }, two: { b: { c: 1, d: 2, e: 3 } }, three: { b: { c: { d: 1 } } } })
  console.table([[1, 2], [3, 4, 5]])
  console.table([{ a: 1, b: 2 }, { b: 3 }], ["b", "z"])
  console.table([{ a: 1 }, { 0: 2 }])
  console.table([{ list: range(10), long: "x".repeat(100) }])
  console.table(new Map([["a", { b: 1 }], [2, "語"]])); console.table(new Set([1, "a"]))
  console.table(new Uint8Array([1, 2])); console.table([]); console.table("text"); console.table(null)
  console.table([Symbol("s"), function f() {}, null])
  const { log } = console; log("unbound"); [1].forEach(console.log)
`
  .trim()
  .split(/\n\s*/);

describe.runIf(isModelNode)("as on Node", () => {
  test.for(SCRIPTS)("%s", (source) => {
    expect(printed(source)).toBe(printedByNode(source));
  });
});

function linesOf(source, options) {
  const lines = [];
  runSync(source, { ...options, console: (level, text) => lines.push([level, text]) });
  return lines;
}

test("the level is the method's name", () => {
  const names = ["log", "info", "warn", "error", "debug", "dir", "table", "count", "trace", "group", "assert"];
  const lines = linesOf(names.map((name) => `console.${name}(0);`).join(""));
  expect(lines.map(([level]) => level)).toEqual(names);
});

test("timers go by the sandbox's clock", () => {
  let time = 1000;
  const wait = (delay) => {
    time += delay;
  };
  const source = `
    console.time("a"); wait(5); console.timeLog("a", { b: 1 }); console.time("a");
    wait(1500); console.timeEnd("a"); console.timeEnd("a"); console.countReset("c");
  `;
  expect(linesOf(source, { now: () => time, globals: { wait } })).toEqual([
    ["timeLog", "a: 5ms { b: 1 }"],
    ["warn", "Label 'a' already exists for console.time()"],
    ["timeEnd", "a: 1.505s"],
    ["warn", "No such label 'a' for console.timeEnd()"],
    ["warn", "Count for 'c' does not exist"],
  ]);
});

test("a trace lists the frames of the script", () => {
  expect(linesOf("function f() {\nconsole.trace('at %d', 1) }\nf()", { filename: "a.js" })).toEqual([
    ["trace", "Trace: at 1\n    at f (a.js:2:9)\n    at a.js:3:1"],
  ]);
});

test("clear ends the groups", () => {
  expect(printed("console.group(); console.log(1); console.clear(); console.log(2)")).toBe("  1\n2\n");
});
