// V8 trusts its code cache, so neither the commands nor the library may hand it one that is stale or damaged.

import { chmodSync, cpSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import { describe, expect, test } from "vitest";
import { commandPath, prints, runProcess } from "../support/command.mjs";
import { temporaryFolder } from "../support/temporary-folder.mjs";

const dist = dirname(commandPath("cordon"));
const MAIN = `import { runSync } from "cordon"; console.log(String(runSync("6 * 7")));`;

/** A project with a copy of the package. */
function installation() {
  const project = temporaryFolder();
  const folder = join(project, "node_modules/cordon/dist");
  cpSync(dist, folder, { recursive: true, filter: (path) => path === dist || path.endsWith(".js") });
  cpSync(join(dist, "../package.json"), join(folder, "../package.json"));
  const main = join(project, "main.mjs");
  writeFileSync(main, MAIN);
  const caches = () => readdirSync(folder).filter((name) => name.includes(".cache"));
  const path = (name) => join(folder, name === "cache" ? caches()[0] : name);
  const node = async (args, before = "umask 022") => {
    const script = `${before}; exec "$0" "$@"`;
    expect(await runProcess("sh", ["-c", script, process.execPath, ...args])).toEqual(prints("42\n"));
  };
  const change = (name, edit) => writeFileSync(path(name), edit(readFileSync(path(name))));
  return { main, caches, path, node, change };
}

const replacing = (from, to) => (bytes) => Buffer.from(bytes.toString("latin1").replace(from, to), "latin1");

/** As if that round had been long ago. */
const inRound = (round) => replacing(/^\d+;\d+;/, `${round};0;`);

test("a sound cache is kept, and any other is replaced", async () => {
  const { node, main, change, path } = installation();
  const run = () => node([main]).then(() => statSync(path("cache")));
  await run();
  change("cache", inRound(20));
  let { ino, ctimeMs } = statSync(path("cache"));
  expect(await run()).toMatchObject({ ino, ctimeMs });
  const harms = {
    "a zeroed block": ["cache", (bytes) => bytes.fill(0, 8192, 12_288)],
    "a lost end": ["cache", (bytes) => bytes.subarray(0, -100)],
    "another Node": ["cache", replacing(process.version, "v20.0.0")],
    "another V8": ["cache", replacing(process.versions.v8, "11.3.244.8-node.1")],
    "another architecture": ["cache", replacing(process.arch, "mips")],
    "another engine of the same length": ["engine.js", replacing("Cannot find module", "Cannot FIND module")],
  };
  for (const [harm, [name, edit]] of Object.entries(harms)) {
    change("cache", inRound(20));
    change(name, edit);
    ({ ino } = statSync(path("cache")));
    expect((await run()).ino, harm).not.toBe(ino);
  }
});

test("the drafts of processes that were killed do not pile up", async () => {
  const { node, main, caches, path } = installation();
  for (let pid = 1; pid <= 20; pid++) writeFileSync(path(`library.1.cache.${pid}-0`), "");
  await node([main]);
  expect(caches()).toHaveLength(8);
  expect(caches().filter((name) => name.endsWith(".cache"))).toHaveLength(1);
});

test("processes that do real work add to the cache, until the last round", async () => {
  const { node, main, change, path } = installation();
  await node([main]);
  const { size } = statSync(path("cache"));
  const work = `while (process.cpuUsage().user < 400_000) runSync("JSON.stringify(/a+/.exec(new Date(0)))");`;
  writeFileSync(main, MAIN + work);
  change("cache", inRound(19));
  await node([main]);
  const grown = statSync(path("cache"));
  expect(grown.size).toBeGreaterThan(size + 20_000);
  change("cache", replacing(/^20;\d+;/, "20;0;"));
  await node([main]);
  expect(statSync(path("cache")).ino).toBe(grown.ino);
});

test("a cache has the start in it, even if V8 had dropped that by the end of the process", async () => {
  const sizeAfter = async (text) => {
    const { node, main, path } = installation();
    writeFileSync(main, MAIN + text);
    await node(["--expose-gc", "--stress-flush-code", main]);
    return statSync(path("cache")).size;
  };
  expect(await sizeAfter("gc(); gc();")).toBeGreaterThan(0.97 * (await sizeAfter("")));
});

test("other flags of V8 get a file of their own, and only the newest eight stay", async () => {
  const { node, main, caches, path } = installation();
  for (let i = 0; i < 7; i++) writeFileSync(path(`library.${i}.cache`), "");
  await node([main]);
  await node(["--expose-gc", main]);
  const sizes = caches().map((name) => statSync(path(name)).size);
  expect([sizes.length, sizes.filter((size) => size > 0).length]).toEqual([8, 2]);
});

test.skipIf(process.platform === "win32")("a command's cache has no wider permissions than the bundles", async () => {
  const { node, path } = installation();
  chmodSync(path("engine.js"), 0o644);
  chmodSync(path("commands.js"), 0o660);
  await node([path("cordon.js"), "-l", "-c", "6 * 7"], "umask 000");
  expect(statSync(path("cache")).mode & 0o777).toBe(0o640);
});

describe("the library", () => {
  test("works without a cache where it may not write one", async () => {
    const { node, main, caches } = installation();
    await node([main], "export NODE_DISABLE_COMPILE_CACHE=1");
    const flag = process.allowedNodeEnvironmentFlags.has("--permission") ? "--permission" : "--experimental-permission";
    await node([flag, "--allow-fs-read=*", "--no-warnings", "--disallow-code-generation-from-strings", main]);
    expect(caches()).toEqual([]);
  });

  test("starts from the cache under `require` too", async () => {
    const { node, main, caches } = installation();
    writeFileSync(`${main}.cjs`, `console.log(String(require("cordon").runSync("6 * 7")))`);
    await node(["--no-warnings", `${main}.cjs`]);
    expect(caches()).toHaveLength(1);
  });

  test("is one engine, in whichever order it is imported and required", async () => {
    const { node, main, path } = installation();
    const ways = [`await import("cordon")`, `require("cordon")`, `await import(${JSON.stringify(path("index.js"))})`];
    for (const order of [ways, ways.toReversed()]) {
      const text = `const require = process.getBuiltinModule("node:module").createRequire(import.meta.url);
        const classes = [${order}].map(({ Sandbox }) => Sandbox);
        const isOne = new Set(classes).size === 1 && (await import("cordon/stack")).Context === require("cordon/stack").Context;
        console.log(isOne ? "42" : "several");`;
      writeFileSync(main, text);
      await node(["--no-warnings", main]);
    }
  });

  test("gives values of the context that a test runner has loaded it in", async () => {
    const { node, main, path } = installation();
    const text = `import { readFileSync } from "node:fs";
      import { createContext, runInContext, SourceTextModule } from "node:vm";
      const context = createContext({ process, URL, Buffer, TextEncoder, TextDecoder, performance, crypto });
      const initializeImportMeta = (meta) => Object.assign(meta, { url: "${pathToFileURL(path("index.node.js"))}" });
      const load = (file) => new SourceTextModule(readFileSync(file, "utf8"), { context, initializeImportMeta });
      const entry = load(${JSON.stringify(path("index.node.js"))});
      await entry.link(() => load(${JSON.stringify(path("instance.js"))}));
      await entry.evaluate();
      console.log(entry.namespace.runSync("[]") instanceof runInContext("Array", context) ? "42" : "foreign");`;
    writeFileSync(main, text);
    await node(["--experimental-vm-modules", "--no-warnings", main]);
  });

  test.each([
    { platform: "node", format: "esm" },
    { platform: "node", format: "cjs", conditions: ["custom"] },
    { platform: "browser", format: "iife" },
  ])("needs no file of the package once it is bundled with %j", async (options) => {
    const { node, main, caches } = installation();
    const outfile = join(temporaryFolder(), options.format === "esm" ? "bundle.mjs" : "bundle.cjs");
    await build({ entryPoints: [main], bundle: true, outfile, logLevel: "error", ...options });
    await node([outfile]);
    expect([...caches(), ...readdirSync(dirname(outfile)).slice(1)]).toEqual([]);
  });
});

test("the package holds the engine once", () => {
  const bundles = readdirSync(dist).filter((name) => name.endsWith(".js"));
  const holdsEngine = (name) => readFileSync(join(dist, name), "latin1").includes("does not provide an export named");
  expect(bundles.filter(holdsEngine)).toEqual(["engine.js"]);
});
