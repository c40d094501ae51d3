import { compile, Program, run, runSync, Sandbox } from "cordon";
import { transformSync } from "esbuild";
import { describe, expect, test } from "vitest";

function failureOf(work) {
  try {
    work();
  } catch (error) {
    return error;
  }
  expect.unreachable();
}

describe("sourceMap", () => {
  const original = `// Prices, in €.
interface Line { price: number }

export function total(lines: Line[]): number {
  if (lines.length === 0) throw new RangeError("no lines");
  return lines.length;
}
globalThis.sum = () => total([]);`;
  const build = (options) =>
    transformSync(original, {
      loader: "ts",
      format: "iife",
      minifyWhitespace: true,
      sourcefile: "../src/cart.ts",
      ...options,
    });
  const { code, map } = build({ sourcemap: true });
  const filename = "app/dist/cart.js";
  const expected = {
    frames: [
      { name: "total", filename: "app/src/cart.ts", line: 5, column: 33 },
      { name: "", filename: "app/src/cart.ts", line: 8, column: 24 },
    ],
    excerpt: `  if (lines.length === 0) throw new RangeError("no lines");\n${" ".repeat(32)}^`,
  };
  const loaded = (source, options) => {
    const box = new Sandbox();
    box.runSync(source, options);
    return box;
  };

  test.each([
    ["text", () => loaded(code, { filename, sourceMap: map })],
    ["an object", () => loaded(code, { filename, sourceMap: JSON.parse(map) })],
    ["inline", () => loaded(build({ sourcemap: "inline" }).code, { filename, sourceMap: true })],
    ["in a stored program", () => loaded(Program.fromBytes(compile(code, { filename, sourceMap: map }).toBytes()))],
    ["in a snapshot", () => Sandbox.restore(loaded(code, { filename, sourceMap: map }).snapshot())],
    ["in a fork", () => loaded(code, { filename, sourceMap: map }).fork()],
  ])("as %s, frames, excerpts and stacks name the original", (_, make) => {
    const box = make();
    expect(failureOf(() => box.callSync("sum"))).toMatchObject(expected);
    expect(box.runSync("try { sum() } catch (error) { error.stack }")).toContain("at total (app/src/cart.ts:5:33)");
  });

  test("an inline map is used only if asked for", () => {
    const box = loaded(build({ sourcemap: "inline" }).code, { filename });
    expect(failureOf(() => box.callSync("sum")).frames[0]).toMatchObject({ filename, line: 1 });
  });

  test("without the original's text there is no excerpt, and an unmapped place stays as it is", () => {
    const sourceMap = build({ sourcemap: true, sourcesContent: false }).map;
    const box = loaded(code, { filename, sourceMap });
    expect(failureOf(() => box.callSync("sum"))).toMatchObject({ ...expected, excerpt: "" });
    expect(failureOf(() => runSync(`${code}\n\nnull.x`, { filename, sourceMap })).frames[0]).toMatchObject({
      filename,
      line: 4,
    });
  });

  test("a syntax error names the original", () => {
    const sourceMap = { version: 3, sourceRoot: "/lib", sources: ["a.coffee"], mappings: ";AAIE" };
    expect(failureOf(() => compile("1;\n)", { sourceMap })).frames).toEqual([
      { name: "", filename: "/lib/a.coffee", line: 5, column: 3 },
    ]);
  });

  test.each([
    ["{", /not JSON/],
    [{ version: 3, sections: [] }, /index maps/],
    [{ version: 2, sources: [], mappings: "" }, /version/],
    [{ version: 3, sources: [], mappings: "A!" }, /mappings are not valid/],
    [{ version: 3, sources: ["a"], mappings: ";ACAA" }, /line 2 lead to no place/],
    [5, /option sourceMap/],
  ])("the map %j is refused", (sourceMap, message) => {
    for (const attempt of [compile, runSync]) {
      expect(failureOf(() => attempt("1", { sourceMap }))).toMatchObject({
        name: "TypeError",
        message: expect.stringMatching(message),
      });
    }
  });

  test("a script's own map is its error, and counts against its limits", () => {
    const inline = (json) => `1\n//# sourceMappingURL=data:application/json;base64,${btoa(json)}`;
    expect(failureOf(() => runSync(inline("[]"), { sourceMap: true }))).toMatchObject({
      kind: "SyntaxError",
      frames: [{ line: 2 }],
    });
    const huge = inline(JSON.stringify({ version: 3, sources: [], mappings: ";".repeat(1e6) }));
    expect(failureOf(() => runSync(huge, { sourceMap: true, limits: { memory: 2 ** 25 } })).limit).toBe("memory");
    expect(runSync(`"//# sourceMappingURL=x".length`, { sourceMap: true })).toBe(22);
  });
});

describe("eval: false", () => {
  const ways = [
    `eval("1")`,
    `(0, eval)("1")`,
    `Function("")`,
    `new (class extends Function {})("")`,
    ...["async function", "function*", "async function*"].map((head) => `(${head} () {}).constructor("")`),
    `new ShadowRealm().evaluate("1")`,
  ];
  const attempts = `[${ways.map((way) => `() => ${way}`)}].map((way) => { try { way(); return "ran" } catch (error) { return error.name } })`;
  const all = (outcome) => ways.map(() => outcome);

  test("no text becomes code, also in a snapshot or a fork", () => {
    const box = new Sandbox({ eval: false });
    for (const each of [box, box.fork(), Sandbox.restore(box.snapshot())]) {
      expect(each.runSync(attempts)).toEqual(all("EvalError"));
    }
    expect(runSync(attempts)).toEqual(all("ran"));
  });

  test("the host can change it for a fork or a restore", () => {
    expect(new Sandbox({ eval: false }).fork({ eval: true }).runSync(attempts)).toEqual(all("ran"));
    expect(Sandbox.restore(new Sandbox().snapshot(), { eval: false }).runSync(attempts)).toEqual(all("EvalError"));
  });

  test("modules, libraries and eval of what is no text still work", async () => {
    const source = `import a from "a.cjs"; export default [a, eval(2), new URL("http://a/b").pathname]`;
    expect((await run(source, { eval: false, modules: { "a.cjs": "module.exports = 1" } })).default).toEqual([
      1,
      2,
      "/b",
    ]);
  });

  test("apfl cannot load text either", () => {
    expect(() => runSync(`(load "1")`, { language: "apfl", eval: false })).toThrow("eval: false");
  });
});
