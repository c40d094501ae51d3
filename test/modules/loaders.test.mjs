import { compile, Program, run, runSync, Sandbox } from "cordon";
import { describe, expect, test } from "vitest";

const failure = (promise) => promise.then(expect.unreachable, (error) => error);

/** The same loader, with answers that come at once or later. */
const timings = {
  sync: (loader) => loader,
  async:
    (loader) =>
    async (...args) =>
      loader(...args),
};

describe.each(Object.entries(timings))("a %s loader that gives real names", (_, timed) => {
  const files = {
    "/a/index.js": `import v from "dep"; import "./side"; export default v`,
    "/a/side.js": "globalThis.loads = (globalThis.loads ?? 0) + 1",
    "/b/index.js": `import v from "dep"; import "/a/side"; export default v`,
    "/a/dep.js": "export default 1",
    "/b/dep.js": "export default 2",
  };
  const loader = (specifier, referrer) => {
    const name = specifier === "dep" ? `${referrer.slice(0, 2)}/dep` : specifier.replace(/^(?!\/)/, "/");
    const filename = [name, `${name}.js`, `${name}/index.js`].find((each) => each in files);
    return filename && { source: files[filename], filename };
  };

  test("one specifier can mean another module for each referrer, and a module is loaded once", async () => {
    const source = `import a from "a"; import b from "b"; export default [a, b, loads]`;
    expect((await run(source, { modules: timed(loader) })).default).toEqual([1, 2, 1]);
  });

  test("imports that run at the same time each get their own", async () => {
    const modules = timed((specifier, referrer) =>
      specifier === "dep" ? loader(specifier, referrer) : `export const load = () => import("dep")`,
    );
    const source = `import * as a from "/a/x"; import * as b from "/b/x";
      export default (await Promise.all([a.load(), b.load(), a.load()])).map((each) => each.default)`;
    expect((await run(source, { modules })).default).toEqual([1, 2, 1]);
  });

  test("two names of one module give one namespace, named by the real name", async () => {
    const modules = timed(() => ({ source: "export const url = import.meta.url", filename: "real.js" }));
    const source = `const [a, b] = [await import("x"), await import("y")]; return [a === b, a.url]`;
    expect(await run(source, { modules })).toEqual([true, "real.js"]);
  });

  test("format overrides the extension", async () => {
    const answers = {
      data: { source: "[1]", filename: "data.txt", format: "json" },
      "old.js": { source: "exports.a = 2", format: "commonjs" },
      "new.cjs": { source: "globalThis.isStrict = this === undefined", format: "module" },
    };
    const source = `import d from "data"; import { a } from "old.js"; import "new.cjs"; export default [d, a, isStrict]`;
    expect((await run(source, { modules: timed((name) => answers[name]) })).default).toEqual([[1], 2, true]);
  });

  test("the loader is told who asks, and how", async () => {
    const asked = [];
    const modules = timed((specifier, referrer, { kind }) => {
      asked.push([specifier, referrer, kind]);
      return { "lib/a.cjs": `require("./b.mjs")`, "lib/b.mjs": `import "c"`, c: "" }[specifier];
    });
    await run(`import "./lib/a.cjs"`, { filename: "main.js", modules });
    expect(asked).toEqual([
      ["lib/a.cjs", "main.js", "import"],
      ["lib/b.mjs", "lib/a.cjs", "require"],
      ["c", "lib/b.mjs", "import"],
    ]);
  });

  test("a module that failed to compile is asked for again by its specifier", async () => {
    let source = "export default (";
    const box = new Sandbox({ modules: timed((name) => (name === "x" ? { source, filename: "real.js" } : undefined)) });
    expect(await failure(box.run(`await import("x")`))).toMatchObject({ frames: [{ filename: "real.js" }] });
    source = "export default 3";
    expect(await box.run(`(await import("x")).default`)).toBe(3);
  });

  test.each([
    [{ source: 5 }, /source of the module x must be a string/],
    [{ source: "", filename: "" }, /filename of the module x/],
    [{ source: "", format: "amd" }, /format of the module x .*"commonjs"/],
  ])("a wrong answer %j is refused by name", async (answer, message) => {
    await expect(run(`import "x"`, { modules: timed(() => answer) })).rejects.toThrow(message);
  });
});

describe("a record", () => {
  test.each([
    ["./a", "a.js"],
    ["./a", "a.ts"],
    ["./a", "./a/index.js"],
    ["./a", "a/index.ts"],
    ["./a.js", "a.ts"],
    ["./a.mjs", "a.mts"],
    ["a", "a.js"],
    [".", "index.js"],
  ])("gives %s from %s", async (specifier, key) => {
    const modules = { [key]: "export const name = import.meta.url" };
    const { name } = await run(`export * from "${specifier}"`, { filename: "main.js", modules });
    expect(name).toBe(key.replace("./", ""));
  });

  test("prefers the exact name, and resolves a module's imports against where it was found", async () => {
    const modules = {
      a: "export default 1",
      "a.js": "",
      "b/index.js": `export * from "./c"`,
      "b/c.js": "export let c = 2",
    };
    const source = `import a from "./a"; import { c } from "./b"; export default [a, c]`;
    expect((await run(source, { modules })).default).toEqual([1, 2]);
  });

  test("has none of an object's inherited names", async () => {
    await expect(run(`import "constructor"`, { modules: {} })).rejects.toThrow("Cannot find module 'constructor'");
  });
});

describe("compiled modules", () => {
  const text = Array.from({ length: 500 }, (_, i) => `function f${i}(a) { return a * ${i} }`).join("\n");
  const library = `${text}\nexport const fail = () => null.x, twice = f2`;
  const stepsWith = (source) => {
    const box = new Sandbox({ modules: () => source });
    expect(box.runSync(`import { twice } from "lib.js"; export default twice(4)`).default).toBe(8);
    return box.steps;
  };

  test("a Program costs no compiling, under its own name or another", () => {
    const named = compile(library, { filename: "lib.js" });
    const programs = [named, named, compile(library), Program.fromBytes(named.toBytes())];
    const steps = programs.map(stepsWith);
    expect(new Set(steps).size).toBe(1);
    expect(steps[0]).toBeLessThan(stepsWith(library) / 5);
  });

  test("frames name the module, whatever the Program was called", () => {
    const modules = { "lib.js": compile(library, { filename: "other.js" }) };
    expect(() => runSync(`import { fail } from "lib.js"; fail()`, { modules })).toThrow(
      expect.objectContaining({
        frames: [expect.objectContaining({ filename: "lib.js", line: 501 }), expect.anything()],
      }),
    );
  });

  test("an answer that is given again costs the same steps, and is not trusted once it has changed", () => {
    const answer = { source: library };
    expect(stepsWith(answer)).toBe(stepsWith(answer));
    answer.source = "export const twice = () => 0";
    expect(runSync(`import { twice } from "lib.js"; export default twice(4)`, { modules: () => answer }).default).toBe(
      0,
    );
  });
});

describe("steps grow with the size of the graph", () => {
  const times = (count, line) => Array.from({ length: count }, (_, i) => line(i)).join("\n");
  const barrel = (count) => times(count, (i) => `export * from "m${i}"`);
  const leaf = (name) => `export const ${name} = 1`;
  const graphs = {
    "a barrel's namespace": (count) => [barrel(count), leaf],
    "every name of a barrel": (count) => [
      times(count, (i) => `import { m${i} } from "barrel"`),
      (name) => (name === "barrel" ? barrel(count) : leaf(name)),
    ],
    "a barrel of modules that share a name": (count) => [barrel(count), (name) => `${leaf(name)}, shared = 2`],
    "a chain of real names": (count) => [
      `import "0"`,
      (name) => ({ source: name < count ? `import "${+name + 1}"; import "end"` : "", filename: `${name}.js` }),
    ],
    "named imports from CommonJS": (count) => [
      times(count, (i) => `import { m${i} } from "m${i}"`),
      (name) => ({ source: `exports.${name} = 1`, format: "commonjs" }),
    ],
  };
  test.each(Object.entries(graphs))("%s", (_, graph) => {
    const [few, many] = [100, 1000].map((count) => {
      const [source, modules] = graph(count);
      const box = new Sandbox({ modules, limits: { time: Infinity } });
      box.runSync(source);
      return box.steps;
    });
    expect(many / few).toBeLessThan(13);
  });
});

test("import attributes give a module's text", async () => {
  const source = `import text from "a.js" with { type: "text" }; import n from "a.js"; export default [text, n]`;
  expect((await run(source, { modules: { "a.js": "export default 1" } })).default).toEqual(["export default 1", 1]);
});
