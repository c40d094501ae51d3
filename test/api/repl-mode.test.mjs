import { compile, Program, Sandbox } from "cordon";
import { expect, test } from "vitest";

const mode = "repl";
const modules = {
  "counter.js": "export let count = 0; export const up = () => ++count; export default 'counter'",
  "types.ts": "export interface Shape {} export const one: number = 1",
  "data.json": '{ "n": 4 }',
};

function session(options) {
  const box = new Sandbox({ modules, ...options });
  return { box, run: (source, more) => box.run(source, { mode, ...more }) };
}

for (const tier of ["interpreter", "compiled"]) {
  test(`a name can be declared again in any way, and earlier functions see that (${tier})`, async () => {
    const { run } = session({ tier });
    await run(
      "const x = 0; function read() { return typeof x === 'function' ? x.name : x } for (let i = 0; i < 99; i++) read()",
    );
    const declarations = {
      "const x = 1": 1,
      "let x = 2": 2,
      "var x = 3": 3,
      "class x {}": "x",
      "function x() {}": "x",
      "const [x] = [4]": 4,
    };
    for (const [declaration, value] of Object.entries(declarations))
      expect(await run(`${declaration}; read()`)).toBe(value);
    await expect(run("x = 5")).rejects.toThrow("constant");
  });
}

test("also after its first declaration failed", async () => {
  const { run } = session();
  await expect(run("const result = missing()")).rejects.toThrow("missing is not defined");
  expect(await run("const result = 2; result")).toBe(2);
});

test("but not twice in one source, nor in another mode, nor if it is read-only", async () => {
  const { run } = session();
  await run("let a = 1");
  await expect(run("let b; let b")).rejects.toThrow("already been declared");
  await expect(run("let a", { mode: "auto" })).rejects.toThrow("already been declared");
  await expect(run("let a, undefined")).rejects.toThrow("already been declared");
  expect(await run("a")).toBe(1);
});

test("a source with imports is a script, whose imports are hoisted, live, and last", async () => {
  const { box, run } = session();
  expect(await run(`up(); import name, { count, up } from "./counter.js"; return [name, count]`)).toEqual([
    "counter",
    1,
  ]);
  expect(
    await run(
      `import * as all from "./counter.js"; import data from "./data.json" with { type: "json" }; all.up() + data.n`,
    ),
  ).toBe(6);
  expect([box.get("count"), await run("'count' in globalThis")]).toEqual([2, false]);
  await expect(run("count = 0")).rejects.toThrow("constant");
  expect(() => box.set("count", 0)).toThrow("it is an import");
  for (const copy of [Sandbox.restore(box.snapshot(), { modules }), box.fork()])
    expect(copy.runSync("up(); count")).toBe(3);
  expect(await run("const count = 'mine'; up(); count")).toBe("mine");
});

test("an import that fails declares nothing, and loses nothing", async () => {
  const { run } = session();
  await run("const kept = 1");
  await expect(run(`import { absent } from "./counter.js"; const kept = 2`)).rejects.toThrow("export named 'absent'");
  await expect(run(`import { kept } from "./missing.js"`)).rejects.toThrow("missing.js");
  expect(await run("kept")).toBe(1);
});

test("TypeScript may import types, and keeps the values that it has not used yet", async () => {
  const { run } = session();
  const language = "typescript";
  await run(`import { Shape, one } from "./types.ts"; let shape: Shape; enum E { A }`, { language });
  expect(await run("enum E { B = one } E", { language })).toEqual({ 1: "B", B: 1 });
});

test("a source that exports is a module, and a stored program keeps the mode", async () => {
  const { box, run } = session();
  expect((await run(`import name from "./counter.js"; export default name`)).default).toBe("counter");
  const program = Program.fromBytes(compile("const n = 7; n", { mode }).toBytes());
  expect([box.runSync(program), box.runSync(program)]).toEqual([7, 7]);
});
