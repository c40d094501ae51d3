import { compile, Program, run, runSync, Sandbox } from "cordon";
import { describe, expect, test } from "vitest";
import { errorOfRun } from "../support/outcomes.mjs";
import { printedByCordon, printedByTsc } from "./oracle.mjs";

const language = "typescript";

const failureOf = (source, options = { language }) => errorOfRun(source, options);

describe("means what it means to tsc:", () => {
  const NAMES = "const a = 1, b = 2, c = 3, f = (...x) => x, T = 5;";
  const texts = [
    "log(f<T>(c), a < b > c, a < b >> c, a < b >= c, a < (b) > -c, f<T>`x`, f?.<T>(a), a<b>+c)",
    "log(f<<U>(x: U) => U>(a), f<Array<Array<T>>>(b), new Map<string, T>, (f<T>).length, f<T>\n(a))",
    "log(a ? (b) : c => 0, (a ? (b): T => b : f)(7), (0 ? (b) : c => c)(8), (a ? (b: T): T => b : f)(9))",
    "log(a ? b ? (b + c) : x => 0 : c, a ? f(b) : x => 0); { const async = f; log(a ? async(b) : x => 0, async<T>(c)) }",
    "log(a + b as T * c, <T>a + b, -<T>a, <const>[a], a! + b!!, (<T>f)(a), a satisfies T as T)",
    "let x: any = { y: 1 }; (x as any).y++; x!.y += 1; (<any>x.y) *= 2; [x.z!, (x.w as T)] = [1, 2]; log(x, x.q?.r!.s)",
    "const type = 1, declare = 2, abstract = 3, namespace = 4, as = 5; type\nas; declare\nlog(abstract, namespace as T)",
    "log(((x?, { y }: any = {}, ...z: T[]) => [x, y, z])(1), (function (this: T, x?: T) {}).length)",
    "class A { private; readonly = 1; static static; declare d; get?: T; x!: T; [k: string]: any; m?(): T } log(new A(), Object.keys(A))",
    "function is(x): x is T { return true } function check(x): asserts x is T {} function h(asserts): asserts {} log(is(1))",
    "enum E { A, B = A + 5, C, 'd e' = `x`, F = B | C, G = 'ab'.length, H = -1, I } log(E)",
    "function g() { enum E { A = 1 } { enum E { B } log(E) } namespace_: for (;;) break namespace_; return E } log(g())",
    "namespace A.B { export const x = 1 } namespace A { export namespace B { export const y = x + 1 } export const z = B.y } log(A)",
    "namespace N { export const f = function () { return this === N }; export const g = f(); export declare const h: T; log(typeof h) } log(N)",
    "namespace T1 { export type X = 1 } namespace V { export const v = 1; export import w = V.v } import t = T1.X; import u = V.w; log(u, typeof T1)",
    "class A { constructor(public x = 1, private y?: T) { log(this.x) } } class B extends A { z = 3; constructor(readonly w: T) { log(0); super() } } log(new B(2))",
    "let t: typeof import('x', { with: { a: 'b' } }).y<T>, u: new <U>(x) => U, v: abstract new () => T, w: unique symbol; log(t)",
  ];
  for (const text of texts) test(text, () => expect(printedByCordon(NAMES + text)).toBe(printedByTsc(NAMES + text)));
});

test("a const enum can be used before it, and when it is only declared", () => {
  expect(
    runSync("const x = E.B; const enum E { A = 1, B = A << 2 } declare const enum F { C = 9 } x + F.C", { language }),
  ).toBe(13);
});

test("fields can use parameter properties", () => {
  expect(
    runSync("class A { twice = this.n * 2; constructor(private n: number) {} } new A(4).twice", { language }),
  ).toBe(8);
});

test("the language comes from the option or the filename, and JavaScript keeps its meaning", () => {
  const source = "const f = () => 'called', T = 1, x = 2; f<T>(x)";
  for (const filename of ["a.ts", "a.mts", "a.cts"]) expect(compile(source, { filename }).language).toBe(language);
  expect(runSync(source, { filename: "a.ts" })).toBe("called");
  expect(runSync(source, { filename: "a.ts", language: "javascript" })).toBe(false);
  expect(runSync(`eval(${JSON.stringify(source)})`, { language })).toBe(false);
});

test("it shares JavaScript's top-level names", () => {
  const box = new Sandbox();
  box.runSync("const rate = 2");
  box.runSync("enum Size { Large = rate * 2 }", { language });
  expect(box.runSync("Size.Large")).toBe(4);
});

describe("errors", () => {
  const refused = {
    "const x = <div>hello</div>;": "JSX is not supported",
    'f(<Item name="x" />)': "JSX is not supported",
    "const x = <><b>{y}</b></>": "JSX is not supported",
    "const x = <p>(hello)</p>": "JSX is not supported",
    "class A { m(@inject x) {} }": "legacy decorators",
    "class A { @column declare x }": "legacy decorators",
    "function never() { let x: number; let x: string }": "Identifier 'x' has already been declared",
    "function f(private x) {}": "Only a constructor can have parameter properties",
    "enum E { A = 'a', B }": "needs a value",
    "namespace N { return }": "'return' outside of function",
    "let x: Array<number = 1": "Unexpected token '='",
  };
  for (const [text, message] of Object.entries(refused)) {
    test(text, () =>
      expect(failureOf(text)).toMatchObject({ kind: "SyntaxError", message: expect.stringContaining(message) }),
    );
  }

  test("a legacy decorator that fails is named as one", () => {
    const text = "function bind(target, key, descriptor) { return descriptor.value } class A { @bind m() {} }";
    expect(failureOf(text).message).toContain("legacy decorators");
  });

  test("JavaScript gets a hint only if it would be TypeScript", () => {
    expect(failureOf("const n: number = 1", {}).message).toMatch(/^Missing initializer.* looks like TypeScript/);
    expect(failureOf("export interface A {}", {}).message).toContain("looks like TypeScript");
    expect(failureOf("const n: = 1", {}).message).toBe("Missing initializer in const declaration");
    expect(failureOf("const x: Item = <a>b</a>", { filename: "a.tsx" }).message).toBe("JSX is not supported");
    expect(failureOf("const x = <a>b</a>", {}).message).toBe("JSX is not supported");
  });
});

describe("positions are those of the text as written", () => {
  const source = `namespace Shop {
  export const price = <T extends { cost?: { net: number } },>(item: T): number => (item as T).cost!.net;
  export enum Rate { Full = price<{}>({}) }
}`;
  const places = (error) => error.frames.slice(0, 2).map(({ line, column }) => [line, column]);
  const expected = [
    [2, source.split("\n")[1].lastIndexOf("net") + 1],
    [3, source.split("\n")[2].indexOf("price") + 1],
  ];

  test("in a run", () => expect(places(failureOf(source))).toEqual(expected));

  test("in a stored program", () => {
    const program = Program.fromBytes(compile(source, { language }).toBytes());
    expect(program.language).toBe(language);
    expect(places(failureOf(program, {}))).toEqual(expected);
  });

  test("after a snapshot", () => {
    const box = new Sandbox();
    box.runSync(source.replace("price<{}>({})", "1"), { language });
    expect(() => Sandbox.restore(box.snapshot()).runSync("Shop.price({})")).toThrow(
      expect.objectContaining({
        frames: expect.arrayContaining([expect.objectContaining({ line: 2, column: expected[0][1] })]),
      }),
    );
  });
});

describe("guessing takes linear time:", () => {
  const forms = {
    comparisons: (n) => `${"a<".repeat(n)}a`,
    "lists of comparisons": (n) => `[${"a < b, ".repeat(20 * n)}f<T>(a)]`,
    "type arguments that are none": (n) => `${"a<".repeat(n)}a${" >a".repeat(n)}`,
    "calls with type arguments": (n) => `${"f<T>(".repeat(n)}a${")".repeat(n)}`,
    parentheses: (n) => `${"(a = ".repeat(n)}a${")".repeat(n)}`,
    "defaults of parameters": (n) => `${"(a: T = ".repeat(n)}a${") => a".repeat(n)}`,
    "colons in conditionals": (n) => `${"a ? (b) : c => ".repeat(n)}a`,
    "types in parentheses": (n) => `let x: ${"(".repeat(n)}T${")".repeat(n)}`,
  };
  function stepsOf(text) {
    const box = new Sandbox();
    box.runSync(`() => { ${text} }; 0`, { language });
    return box.usage.steps;
  }
  for (const [name, form] of Object.entries(forms)) {
    test(name, () => expect(stepsOf(form(160))).toBeLessThan(5 * stepsOf(form(40))));
  }

  test("and a deep type is a clear error", () => {
    expect(failureOf(`let x: ${"A<".repeat(1e5)}`).message).toBe("The code is nested too deeply");
    expect(failureOf("namespace A {".repeat(1e5)).message).toBe("The code is nested too deeply");
  });
});

describe("modules", () => {
  const modules = {
    "shapes.ts":
      "export interface Shape {} export type Id = string; export const count = 2; export default interface D {}",
    "index.ts": `import { Id } from "./shapes"; export { Shape, count } from "./shapes"; export { Id };
      interface Local {} declare const absent: number; export { Local, absent }; export type * from "./missing";`,
    "loud.ts": `throw new Error("loaded"); export class Loud {}`,
  };
  const exported = (source) => run(source, { filename: "main.ts", modules });

  test("an import that is only a type is dropped, and with it the request", async () => {
    const source = `import { Shape, count } from "./shapes.js"; import { Loud } from "./loud"; import type X from "./missing";
      const shape: Shape | Loud = count; export default shape; { const Loud = 1; Loud }`;
    expect((await exported(source)).default).toBe(2);
    await expect(exported(`import "./loud"`)).rejects.toThrow("loaded");
    await expect(exported(`import { Shape } from "./shapes"; Shape`)).rejects.toThrow("export named 'Shape'");
  });

  test("so is a re-export of a name that turns out to be a type", async () => {
    expect((await exported(`import * as all from "./index"; export default Object.keys(all)`)).default).toEqual([
      "count",
    ]);
  });

  test("so is a default export of one, while that of a value is a copy as in JavaScript", async () => {
    const passOn = (name, from) => `import { ${name} } from "${from}"; export default ${name}; export const other = 1`;
    const files = {
      ...modules,
      "type.ts": passOn("Shape", "./index"),
      "again.ts": `import Shape from "./type"; export default Shape`,
      "counter.ts": "export let n = 1; export const bump = () => n++",
      "value.ts": passOn("n", "./counter"),
      "old.cjs": "exports.n = 3",
      "late.ts": passOn("n", "./old.cjs"),
      "late-type.ts": passOn("Shape", "./old.cjs"),
    };
    const main = (source) => run(source, { filename: "main.ts", modules: files });
    const source = `import * as type from "./type"; import * as again from "./again"; import value from "./value";
      import { bump } from "./counter"; import late from "./late"; import "./late-type";
      bump(); export default [Object.keys(type), Object.keys(again), value, late]`;
    expect((await main(source)).default).toEqual([["other"], [], 1, 3]);
    await expect(main(`import Shape from "./type"; Shape`)).rejects.toThrow("export named 'default'");
    await expect(main(`${passOn("Shape", "./shapes")}; Shape`)).rejects.toThrow("export named 'Shape'");
  });

  test("types alone do not make a source a module", async () => {
    expect(await exported(`import type { A } from "./missing"; export interface B {} return 3`)).toBe(3);
  });

  test("enums and namespaces can be exported, and merge", async () => {
    const source =
      "export enum E { A } export enum E { B = 2 } export function f() {} export namespace f { export const n = 1 } export const n = f.n";
    expect(await exported(source)).toMatchObject({ E: { A: 0, B: 2 }, n: 1 });
  });

  test("CommonJS has `import = require` and `export =`", async () => {
    const files = {
      "twice.cts": `import unused = require("./missing"); import two = require("./two.cjs");
        export = twice; function twice(n: number) { return n * two }`,
      "two.cjs": "module.exports = 2",
    };
    const source = `import twice from "./twice.cts"; export default twice(4)`;
    expect((await run(source, { filename: "main.ts", modules: files })).default).toBe(8);
  });
});
