// Each program is also run by Node, from files, and must print the same.

import { execFileSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { LimitError, run, Sandbox } from "cordon";
import { describe, expect, test } from "vitest";
import { temporaryFolder } from "../support/temporary-folder.mjs";

const libraries = [{ name: "commonjs", modules: {}, commonjs: true }];

const PROGRAMS = {
  "exports, this and replacing module.exports": {
    "main.cjs": `console.log(require("./a"), require("./b.js")(), require("./a") === require("./a.js"))`,
    "a.js": "exports.one = 1; this.two = 2; module.exports.three = 3; return; exports.four = 4",
    "b.js": "exports.lost = 1; module.exports = () => [module.loaded, typeof exports.lost, arguments.length]",
  },
  "folders, JSON and a file beside a folder of its name": {
    "main.cjs": `console.log(require("./lib"), require("./lib/"), require("./data"), require("./data.json") === require("./data"))`,
    "lib.js": `module.exports = "file"`,
    "lib/index.js": `module.exports = ["folder", require("./deep/inner").up === exports]`,
    "lib/deep/inner.js": `exports.up = require("..")`,
    "data.json": `{ "n": [1] }`,
  },
  "a cycle sees what is there so far": {
    "main.cjs": `console.log(require("./a"))`,
    "a.js": `exports.early = 1; exports.seen = require("./b").seen; exports.late = 2`,
    "b.js": `exports.seen = Object.keys(require("./a"))`,
  },
  "a module that throws is run again, and so is one that leaves the cache": {
    "main.cjs": `
      try { require("./a") } catch (error) { console.log(error.message) }
      console.log(require("./a"), require("./a"));
      delete require.cache[require.resolve("./a")];
      console.log(require("./a"))`,
    "a.js": `globalThis.runs = (globalThis.runs ?? 0) + 1; if (runs === 1) throw new Error("first"); module.exports = runs`,
  },
  "the main module, and codes of errors": {
    "main.cjs": `
      console.log(require.main === module, require("./a"), module.exports === exports, __filename.endsWith("/main.cjs"));
      for (const attempt of [() => require("./none"), () => require.resolve("./none"), () => require(5), () => require("")])
        try { attempt() } catch (error) { console.log(error.name, error.code) }`,
    "a.js": `module.exports = [require.main === module, module.parent === require.main, typeof globalThis.module,
      require(__dirname + "/b.js"), Function("return typeof require")()]`,
    "b.js": "module.exports = __filename.slice(__dirname.length).replace('/', '')",
  },
  "named imports, in the order of the imports": {
    "main.mjs": `
      import "./first.mjs";
      import all, { a, b, hidden } from "./a.cjs";
      import * as space from "./a.cjs";
      all.a = 5;
      console.log(a, b, hidden, space.a, space.default === all)`,
    "first.mjs": `console.log("first")`,
    "a.cjs": `console.log("second"); exports.a = 1; exports.b = 2; Object.defineProperty(exports, "hidden", { value: 3 })`,
  },
  "re-exports of CommonJS": {
    "main.mjs": `import { a, b, c, own } from "./barrel.mjs"; import * as all from "./barrel.mjs";
      console.log(a, b, c, own, Object.keys(all).filter((key) => key !== "module.exports"))`,
    "barrel.mjs": `export * from "./a.cjs"; export * from "./b.cjs"; export { a as c } from "./a.cjs"; export const own = 0`,
    "a.cjs": "exports.a = 1; exports.own = 9",
    "b.cjs": "exports.b = 2",
  },
  "a function that a cycle calls early sees its imports from CommonJS": {
    "main.mjs": `import "./b.mjs"; import { n } from "./n.cjs"; export function early() { return n }`,
    "b.mjs": `import "./n.cjs"; import { early } from "./main.mjs"; console.log(early())`,
    "n.cjs": "exports.n = 7",
  },
  "require of an ES module": {
    "main.cjs": `
      const a = require("./a.mjs");
      a.bump();
      console.log(Object.keys(a), a.count, a === require("./a.mjs"), Object.keys(require("./b.mjs")), require("./c.mjs"));
      try { require("./waits.mjs") } catch (error) { console.log(error.code) }
      import("./waits.mjs").then((space) => console.log(space.done))`,
    "a.mjs": `import "./b.mjs"; export let count = 0; export const bump = () => count++; export default 1`,
    "b.mjs": "export const b = 1",
    "c.mjs": `const c = "chosen"; export { c as "module.exports" }`,
    "waits.mjs": "await 0; export const done = true",
  },
  "require of an ES module that is running": {
    "main.mjs": `import "./a.mjs"`,
    "a.mjs": `import "./b.cjs"`,
    "b.cjs": `try { require("./a.mjs") } catch (error) { console.log(error.code) }`,
  },
  "an ES module is not taken for CommonJS": {
    "main.mjs": `import "./a.mjs"`,
    "a.mjs": `console.log(typeof module, typeof exports, import.meta.url.startsWith("file:///"), import.meta.filename.endsWith("/a.mjs"))`,
  },
};

function printedByNode(files) {
  const folder = temporaryFolder();
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  const args = ["--no-warnings", Object.keys(files)[0]];
  return execFileSync(process.execPath, args, { cwd: folder, encoding: "utf8", env: {} });
}

function setUp(files) {
  const [filename] = Object.keys(files);
  const printed = { text: "" };
  const console = (_, line) => {
    printed.text += `${line}\n`;
  };
  return { filename, source: files[filename], printed, options: { console, libraries, modules: files } };
}

describe.each(Object.entries(PROGRAMS))("%s", (_, files) => {
  let expected;
  const fromNode = () => (expected ??= printedByNode(files));

  test.each(["interpreter", "compiled"])("on tier %s", async (tier) => {
    const { filename, source, printed, options } = setUp(files);
    await run(source, { ...options, filename, tier });
    expect(printed.text).toBe(fromNode());
  });

  test("with sources that arrive later", async () => {
    const { filename, source, printed, options } = setUp(files);
    const modules = async (name) => {
      const stem = name.replace(/^\//, "");
      const found = [stem, `${stem}.js`, `${stem}.json`, `${stem}index.js`].find((each) => each in files);
      return found && { source: files[found], filename: found };
    };
    await run(source, { ...options, filename, modules });
    expect(printed.text).toBe(fromNode());
  });

  test("stored and restored every few steps", () => {
    const { filename, source, printed, options } = setUp(files);
    let box = new Sandbox(options);
    box.start(source, { filename });
    while (box.advance({ steps: 20 }).status === "paused") box = Sandbox.restore(box.snapshot(), options);
    expect(printed.text).toBe(fromNode());
  });
});

test("any own property can be imported by name, and a missing one is an error at the import", async () => {
  const modules = { "a.cjs": `module.exports = Object.assign(() => {}, { ["computed"]: 1 })` };
  expect((await run(`export { computed } from "./a.cjs"`, { modules })).computed).toBe(1);
  await expect(run(`\nimport { none } from "./a.cjs"; throw 0`, { modules })).rejects.toMatchObject({
    kind: "SyntaxError",
    message: "The requested module './a.cjs' does not provide an export named 'none'",
    frames: [{ line: 2, column: 10 }],
  });
});

test("importing the default export runs no getter", async () => {
  const modules = { "a.cjs": `module.exports = { get costly() { throw new Error("read") }, cheap: 1 }` };
  expect((await run(`import a, { cheap } from "./a.cjs"; export default a.cheap + cheap`, { modules })).default).toBe(
    2,
  );
});

test("errors in a CommonJS module have the places of its text", async () => {
  const error = await run(`import "./a.cjs"`, { modules: { "a.cjs": "null.x" } }).catch((thrown) => thrown);
  expect(error.frames[0]).toEqual({ name: "", filename: "a.cjs", line: 1, column: 6 });
});

test("text cannot break out of the function around it", async () => {
  await expect(run(`import "./a.cjs"`, { modules: { "a.cjs": "}); (function () {" } })).rejects.toMatchObject({
    kind: "SyntaxError",
  });
});

test("a module that a limit cut short is never given half done", async () => {
  const box = new Sandbox({ libraries, modules: { "a.js": "exports.a = 1; for (;;);" } });
  await expect(box.run(`require("./a")`, { limits: { steps: 1e4 } })).rejects.toThrow(LimitError);
  await expect(box.run(`require("./a")`)).rejects.toThrow("Module 'a.js' was stopped before it had finished");
});

test("a script may use the five names for itself", async () => {
  expect(await run("const require = 1; var module = 2; exports = 3; require + module + exports", { libraries })).toBe(
    6,
  );
});

test("a library's module and a file of the same name stay apart, and the host's module of that name wins", async () => {
  const library = { ...libraries[0], modules: { u: `exports.from = "library"` }, imports: { util: "u", path: "u" } };
  const modules = { "util.js": `exports.from = "file"`, path: `exports.from = "host"` };
  const source = `[require("util"), require("./util"), require("path"), await import("util")].map(({ from }) => from)`;
  expect(await run(source, { libraries: [library], modules })).toEqual(["library", "file", "host", "library"]);
});
