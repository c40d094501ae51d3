// apfl beside its host: globals, the top scope across inputs, modules, and what errors say.

import { compile, LimitError, run, Sandbox } from "cordon";
import { describe, expect, test } from "vitest";
import { apfl, outcomeOf } from "./support.mjs";

describe("globals of the host", () => {
  test("hide built-ins, also in a compiled program and in loaded code", () => {
    const program = compile('[(len "abc") ((load "len 1"))]', apfl);
    expect(new Sandbox({ globals: { len: () => "host" } }).runSync(program)).toEqual(["host", "host"]);
    expect(() => new Sandbox().runSync(program)).toThrow(expect.objectContaining({ kind: "type-error" }));
  });

  test("cannot replace a variable with what apfl refuses", () => {
    const box = new Sandbox();
    box.runSync("when := 1; show := { [when] }", apfl);
    expect(() => box.set("when", new Date())).toThrow(TypeError);
    expect(box.callSync("show")).toEqual([1]);
  });

  test("are variables of the top scope", () => {
    const box = new Sandbox({ globals: { count: 1, config: { depth: 1 } } });
    box.runSync("bump := { count = ++ count; config.depth = 2 }; (bump)", apfl);
    expect(box.runSync('[count config.depth ((load "config.depth"))]', apfl)).toEqual([2, 2, 1]);
  });
});

test("a function of an earlier input takes no part in a later input's stores", () => {
  const box = new Sandbox();
  box.runSync("kept := []; keep := { kept = [~kept row] }", apfl);
  expect(box.runSync("row := [0]; for 3 { i -> row@0 = i; (keep) }; kept", apfl)).toEqual([[0], [1], [2]]);
});

describe("modules of the host", () => {
  const modules = {
    "lib/main.apfl": '[(import "./part") (import \'bare) (import "../data.json")]',
    "lib/part.apfl": "'part",
    bare: "'bare",
    "data.json": '{"b": 1, "1": 2}',
    "double.js": "export const double = (n) => n * 2;",
    "spin.apfl": "while (is-slow) {}; 'loaded",
  };
  const source = `main := import "lib/main"; [main@0 main@1 (keys main@2) ((import "double.js").double 2)]`;
  const expected = ["part", "bare", ["b", "1"], 4];

  test("are found in a record", async () => expect(await run(source, { ...apfl, modules })).toEqual(expected));

  test("are waited for", async () => {
    expect(await run(source, { ...apfl, modules: async (name) => modules[name] })).toEqual(expected);
  });

  test("come before added searchers, which get what the host does not have", async () => {
    const searching = 'add-searcher { _ -> { name -> & "added " name } }; [(import \'bare) (import "other.js")]';
    expect(await run(searching, { ...apfl, modules })).toEqual(["bare", "added other.js"]);
  });

  test("raise 'import-error if the host's loader fails", async () => {
    const failing = () => {
      throw new Error("no network");
    };
    const handled = await run("try { import 'x } { 'import-error:message -> message }", { ...apfl, modules: failing });
    expect(handled).toContain("no network");
  });

  test("can be imported again after a limit has stopped them", () => {
    let isSlow = true;
    const box = new Sandbox({ modules, globals: { "is-slow": () => isSlow }, limits: { steps: 20_000 } });
    expect(() => box.runSync("import 'spin", apfl)).toThrow(LimitError);
    isSlow = false;
    expect(box.runSync("import 'spin", apfl)).toBe("loaded");
  });

  test("run once for both languages", async () => {
    const output = [];
    const box = new Sandbox({ modules: { "m.apfl": "print 'ran; [1]" }, console: (_, text) => output.push(text) });
    expect(await box.run('(await import("m.apfl")).default')).toEqual([1]);
    expect(await box.run("import 'm", apfl)).toEqual([1]);
    expect(output).toEqual(["ran"]);
  });

  test("do not include io", () => expect(outcomeOf("import 'io").error.kind).toBe("import-error"));
});

describe("an error names the cause and the place", () => {
  test.for([
    ["+ 1 (* 2 'x)", "type-error", 6, '`*` needs a number, but got a string: "x"'],
    ["print totl", "name-error", 7, "`totl` has not been set"],
    ["print ['a -> 1].b", "key-error", 7, 'there is no key "b" in ["a" -> 1]'],
    ["print [1 2]@2", "key-error", 7, "a list of length 2 has no index 2"],
    ["print (5 1)", "type-error", 8, "only a function can be called, but this is a number: 5"],
    ["print (len 1 2)", "type-error", 8, "`len` takes 1 argument, but got more"],
    ["print (map 1)", "type-error", 8, "wrong number of arguments for `map`, which takes: f collection"],
    ["print (< 1 nil)", "type-error", 8, "cannot order a number and nil"],
    ["x = [a] = 5", "match-error", 5, "5 does not match the pattern"],
    ["f := { [a] -> ; 0 b -> }; f 1", "match-error", 27, "no clause of `f` accepts (1); clauses: [a] | 0 b"],
    ["f := { a -> }; f 1 2 3", "match-error", 16, "no clause of `f` accepts more than 1 argument; clauses: a"],
    [
      "f := { 0 -> }; g := { f 1 }; (g)",
      "match-error",
      6,
      "no clause of `f` accepts (1), in the tail call at <script>:1:23; clauses: 0",
    ],
    ["print (match 1 { 0 -> })", "match-error", 16, "no clause of the function accepts (1); clauses: 0"],
    ["print (concat [] 1)", "type-error", 8, "`concat` needs a list, but got a number: 1"],
    ["print (assert nil [1])", "value-error", 8, "[1]"],
  ])("in %s", ([source, kind, column, message]) => {
    const { error } = outcomeOf(source);
    expect({ ...error, frames: error.frames[0].column }).toEqual({ kind, message, frames: column });
  });

  test("with a trace that has the callers, and no built-in", () => {
    const { error } = outcomeOf("inner := { x -> ++ x }\nouter := { len (sort-by inner ['a]) }\n(outer)");
    expect(error.frames.map(({ name, line }) => [name, line]).slice(0, 2)).toEqual([
      ["inner", 1],
      ["outer", 2],
    ]);
    expect(error.frames).toHaveLength(3);
  });

  test("that a handler without a matching clause leaves as it was", () => {
    const { error } = outcomeOf("handler := { 0 -> }\ntry {\n[]@0\n} handler { 'cleanup }");
    expect(error).toMatchObject({ kind: "key-error", frames: [{ line: 3 }] });
  });
});
