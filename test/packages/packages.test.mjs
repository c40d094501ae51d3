import { execFileSync } from "node:child_process";
import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { run, Sandbox } from "cordon";
import { packagesIn } from "cordon/packages";
import { afterAll, describe, expect, test } from "vitest";
import { temporaryFolder } from "../support/temporary-folder.mjs";

const libraries = [{ name: "commonjs", modules: {}, commonjs: true }];

/** An object is written as JSON, and `{ link }` is a symbolic link. */
function projectWith(files) {
  const top = temporaryFolder(afterAll);
  for (const [name, content] of Object.entries(files)) {
    const path = join(top, "project", name);
    mkdirSync(dirname(path), { recursive: true });
    if (typeof content.link === "string") symlinkSync(content.link, path);
    else writeFileSync(path, typeof content === "string" ? content : JSON.stringify(content));
  }
  return join(top, "project");
}

const says = (text) => `module.exports = "${text}"`;
const saysInModule = (text) => `export default "${text}"`;

describe("resolution is Node's", () => {
  const names = ["plain", "mapped", "@scope/name", "linked", "old", "self", "sugar"];
  const project = projectWith({
    "package.json": { dependencies: Object.fromEntries(names.map((name) => [name, "*"])) },
    "node_modules/plain/package.json": { main: "lib", dependencies: { dep: "1" } },
    "node_modules/plain/lib/index.js": `module.exports = "plain with " + require("dep") + require("../data")`,
    "node_modules/plain/data.json": "\ufeff[1]",
    "node_modules/plain/node_modules/dep/index.js": says("dep 1"),
    "node_modules/dep/package.json": {},
    "node_modules/dep/index.js": says("dep 2"),
    "node_modules/old/package.json": { main: "gone.js", dependencies: { dep: "2" } },
    "node_modules/old/index.js": `module.exports = "old with " + require("dep")`,
    "node_modules/mapped/package.json": {
      type: "module",
      exports: {
        ".": { types: "./none.d.ts", browser: "./none.js", import: "./a.js", require: "./cjs/b.js" },
        "./nested": { node: { require: "./cjs/b.js" }, default: "./a.js" },
        "./list": ["no path", { worker: "./none.js" }, "./a.js"],
        "./parts/*": "./parts/*.js",
        "./parts/*.js": "./parts/*.js",
        "./parts/private/*": null,
        "./*/long-ending": "./a.js",
        "./a.b/*": "./parts/*.js",
        "./out": "./../dep/index.js",
      },
    },
    "node_modules/mapped/a.js": saysInModule("a"),
    "node_modules/mapped/cjs/package.json": { type: "commonjs" },
    "node_modules/mapped/cjs/b.js": says("b"),
    "node_modules/mapped/parts/x.js": saysInModule("x"),
    "node_modules/mapped/parts/$&.js": saysInModule("dollar"),
    "node_modules/mapped/parts/long-ending.js": saysInModule("part"),
    "node_modules/mapped/parts/private/y.js": saysInModule("y"),
    "node_modules/sugar/package.json": { exports: "./main.js" },
    "node_modules/sugar/main.js": saysInModule("untyped ES module"),
    "node_modules/@scope/name/package.json": {
      imports: { "#own/*": "./own/*.js", "#dep": { node: "dep", default: "./none.js" } },
      dependencies: { dep: "2" },
    },
    "node_modules/@scope/name/index.js": `module.exports = require("#own/a") + require("#dep")`,
    "node_modules/@scope/name/own/a.js": says("own "),
    "node_modules/self/package.json": { name: "renamed", exports: { ".": "./a.js", "./b": "./b.js" } },
    "node_modules/self/a.js": `module.exports = require("renamed/b")`,
    "node_modules/self/b.js": says("itself"),
    "node_modules/linked": { link: ".pnpm/linked@1/node_modules/linked" },
    "node_modules/.pnpm/linked@1/node_modules/linked/package.json": { dependencies: { dep: "3" } },
    "node_modules/.pnpm/linked@1/node_modules/linked/index.js": `module.exports = "linked with " + require("dep")`,
    "node_modules/.pnpm/linked@1/node_modules/dep": { link: "../../dep@3/node_modules/dep" },
    "node_modules/.pnpm/dep@3/node_modules/dep/package.json": {},
    "node_modules/.pnpm/dep@3/node_modules/dep/index.js": says("dep 3"),
  });
  const subpaths =
    "nested list parts/x parts/x.js parts/$& parts/long-ending parts/private/y aXb/x a.js out parts/../a";
  const specifiers = [...names, "sugar/main.js", "missing", ...subpaths.split(" ").map((path) => `mapped/${path}`)];
  const source = `(async () => {
    for (const specifier of ${JSON.stringify(specifiers)})
      for (const load of [async () => require(specifier), () => import(specifier)])
        console.log(specifier, await load().then((value) => value.default ?? value, () => "refused"));
  })()`;

  test("for require and import", async () => {
    writeFileSync(join(project, "main.cjs"), source);
    const expected = execFileSync(process.execPath, ["--no-warnings", "main.cjs"], { cwd: project, encoding: "utf8" });
    const lines = [];
    await run(source, { libraries, modules: packagesIn(project), console: (_, line) => lines.push(line) });
    expect(lines).toEqual(expected.trimEnd().split("\n"));
    expect(lines).toContain("linked linked with dep 3");
  });

  test("a subpath that is not exported is named", async () => {
    await expect(run(`import "mapped/a.js"`, { modules: packagesIn(project) })).rejects.toThrow(
      "The package 'mapped' does not export './a.js'",
    );
  });

  test("a snapshot goes on with a new loader", async () => {
    const box = new Sandbox({ libraries, modules: packagesIn(project) });
    box.runSync(`var old = require("old")`);
    const later = Sandbox.restore(box.snapshot(), { libraries, modules: packagesIn(project) });
    expect(later.runSync(`[old, require("plain"), require("linked")]`)).toEqual([
      "old with dep 2",
      "plain with dep 11",
      "linked with dep 3",
    ]);
  });
});

describe("nothing leads out of the allowed packages", () => {
  const secret = says("secret");
  const project = projectWith({
    "package.json": { dependencies: { good: "*", home: "*", broken: "*" }, devDependencies: { other: "*" } },
    "secret.js": secret,
    "../outside/index.js": secret,
    "node_modules/other/package.json": {},
    "node_modules/other/index.js": secret,
    "node_modules/home": { link: "../../outside" },
    "node_modules/dep/package.json": {},
    "node_modules/dep/index.js": says("dep"),
    "node_modules/good/package.json": {
      dependencies: { dep: "*", "../..": "*" },
      imports: { "#up": "../../secret.js" },
    },
    "node_modules/good/index.js": "module.exports = { require, import: (name) => import(name), __filename, __dirname }",
    "node_modules/good/file.js": { link: "../../secret.js" },
    "node_modules/good/folder": { link: "../../../outside" },
    "node_modules/good/sibling": { link: "../other" },
    "node_modules/good/main/package.json": { main: "../../../secret.js" },
    "node_modules/good/node_modules/stowaway/index.js": secret,
    "node_modules/good/throws.js": `throw new Error("inside")`,
    "node_modules/good/bad/package.json": "{ secret",
    "node_modules/good/addon.node": "",
  });
  const modules = packagesIn(project);
  const escapes = [
    ...["other", "home", "stowaway", "#up", "./secret.js", "../../secret.js", "../other", "..", "/", "/secret.js"],
    ...["file.js", "folder", "folder/index.js", "sibling", "main", "node_modules/stowaway"].map(
      (path) => `good/${path}`,
    ),
    ...["../other", "../../secret.js", "..\\..\\secret.js", "%2e%2e/other", "index.js\0"].map((path) => `good/${path}`),
    ...["/node_modules/other", "/node_modules/good/../other", "/node_modules/good/../../secret.js", "@/../other"],
    ...[join(project, "secret.js"), `file://${join(project, "secret.js")}`, join(project, "node_modules/good")],
  ];

  test.each(escapes)("not by %j", async (name) => {
    const source = `const good = require("good");
      const attempts = [async () => require(name), () => import(name), async () => good.require(name), () => good.import(name)];
      return Promise.all(attempts.map((attempt) => attempt().then(() => "loaded", (error) => error.message)))`;
    for (const message of await run(source, { libraries, modules, globals: { name } })) {
      expect(message).toMatch(/^Cannot find module|does not define the import/);
    }
  });

  test("a dependency is for the package that needs it", async () => {
    expect(await run(`require("good").require("dep")`, { libraries, modules })).toBe("dep");
    for (const name of ["dep", "/node_modules/dep/index.js"]) {
      await expect(run(`import "${name}"`, { modules })).rejects.toThrow("Cannot find module");
    }
  });

  test("allow replaces the folder's dependencies", async () => {
    const modules = packagesIn(project, { allow: ["other"] });
    expect((await run(`export { default } from "other"`, { modules })).default).toBe("secret");
    await expect(run(`import "good"`, { modules })).rejects.toThrow("Cannot find module 'good'");
  });

  test("no name or message has the host's path, or the text of a file", async () => {
    const source = `const { __filename, __dirname } = require("good");
      const failures = ["throws.js", "bad", "addon.node"].map((file) => { try { require("good/" + file) } catch (error) { return error.stack } });
      return [__filename, __dirname, require.resolve("good"), ...failures]`;
    const seen = await run(source, { libraries, modules });
    expect(seen.slice(0, 3)).toEqual([
      "/node_modules/good/index.js",
      "/node_modules/good",
      "/node_modules/good/index.js",
    ]);
    expect(seen[4]).toContain("/node_modules/good/bad/package.json is not valid JSON");
    expect(seen[5]).toContain("native addon");
    expect(seen.join()).not.toMatch(/project|secret/);
  });

  test.each([
    [() => packagesIn(5), /path of a folder/],
    [() => packagesIn(join(project, "none")), /there is no folder/],
    [() => packagesIn(project, { allow: "good" }), /must be an array/],
    [() => packagesIn(project, { allow: ["good", "../x"] }), /allow\[1\] is not the name of a package/],
    [() => packagesIn(project, { allowed: [] }), /no option allowed/],
  ])("a wrong call says what is wrong (%#)", (call, message) => {
    expect(call).toThrow(message);
  });
});
