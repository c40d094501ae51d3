// A program may use for itself the names of later built-ins and modules, and the words that get a hint.

import { compile, Program, Sandbox } from "cordon";
import { describe, expect, test } from "vitest";
import { readCorpus } from "../formats/corpus.mjs";
import { apfl, outcomeOf } from "./support.mjs";

describe.for(["group-by", "unique", "flat-map", "take", "drop", "sort-with", "return", "else"])(
  "the name %s",
  (name) => {
    test("is a variable like any other", () => {
      const source = `inner := { ${name} = 1; bump := { ${name} = ++ ${name} }; (bump); ${name} }
      early := { ${name} }; first := (inner); ${name} = 'top; [first (early) (inner) ${name}]`;
      expect(outcomeOf(source).value).toEqual([2, "top", 2, 2]);
    });

    test("can be set by the host or an input, after a function that uses it", () => {
      const box = new Sandbox();
      box.runSync(Program.fromBytes(compile(`use := { [${name}] }; nil`, apfl).toBytes()));
      box.runSync(`loaded := load "${name}"; nil`, apfl);
      box.set(name, "host");
      expect(box.runSync("[(use) (loaded)]", apfl)).toEqual([["host"], "host"]);
      expect(box.runSync(`${name} := 'later; (use)`, apfl)).toEqual(["later"]);
    });
  },
);

describe("a module called time", () => {
  test("of the host or a searcher comes before the standard one", () => {
    expect(outcomeOf("import 'time", { modules: { "time.apfl": "'own" } }).value).toBe("own");
    expect(outcomeOf("add-searcher { 'time -> { 'own } }; import 'time").value).toBe("own");
    expect(outcomeOf("(import 'time).now; add-searcher { _ -> nil }; has-key (import 'time) 'now").value).toBe(true);
  });

  test("can import the standard one, and is found after that has been loaded", () => {
    const modules = { "time.apfl": "['epoch -> ((import 'time).format 0)]" };
    expect(outcomeOf(`import "./time"; import 'time`, { modules }).value).toEqual({ epoch: "1970-01-01T00:00:00Z" });
  });

  test("is asked of the host only once", () => {
    const asked = [];
    outcomeOf("for 3 { import 'time }", { modules: (name) => void asked.push(name) });
    expect(asked).toEqual(["time", "time.apfl"]);
  });
});

test("a sandbox of version 1 has neither the later built-ins nor `time`", () => {
  const box = Sandbox.restore(readCorpus(new URL("../formats/version-1/built-ins.br", import.meta.url)).untouched);
  const tags = box.runSync("map { f -> try f { tag :: _ -> tag } } [{ take } { import 'time }]", apfl);
  expect(tags).toEqual(["name-error", "import-error"]);
});

test.for([
  ["f := { n -> return n }; f 1", "name-error", "value of its last statement"],
  ["while true { break }", "name-error", "`find`"],
  ["for 3 { continue }", "name-error", "`filter`"],
  ["if true { 1 } else { 2 }", "name-error", "`if test { … } { … }`"],
  ["if false { 1 }\nelse { 2 }", "name-error", "on one line"],
  ["if false { 1 } elif true { 2 }", "name-error", "`cond"],
  ["n := 1; n += 1", "name-error", "`n = + n 1`"],
  ["let x = 1", "syntax-error", "`name := value`"],
  ['"\\d"', "syntax-error", "raw string"],
])("%j says what to write instead", ([source, kind, hint]) => {
  expect(outcomeOf(source).error).toMatchObject({ kind, message: expect.stringContaining(hint) });
});
