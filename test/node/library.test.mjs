import { builtinModules } from "node:module";
import { setTimeout as sleep } from "node:timers/promises";
import { blocking, run, runSync, Sandbox } from "cordon";
import { filesOf, node } from "cordon/node";
import { describe, expect, test } from "vitest";

const withNode = (source, options, rest) => run(source, { libraries: [node(options)], ...rest });
const failureOf = (promise) => promise.then(expect.unreachable, (error) => error);
const textOf = (files) =>
  Object.fromEntries(Object.entries(files).map(([path, bytes]) => [path, Buffer.from(bytes).toString()]));

async function linesOf(source, rest) {
  const lines = [];
  const console = (level, text) => lines.push(`${level}: ${text}`);
  await withNode(source, {}, { console, ...rest }).catch((error) => lines.push(error.kind ?? error.limit));
  return lines;
}

describe("the options", () => {
  test("reach the script, and nothing of the host's process does", async () => {
    const options = {
      env: { MODE: "test", UNSET: undefined },
      argv: ["-v"],
      stdin: "a\nb",
      files: { "data/a.csv": Buffer.from("x,y") },
    };
    const source = `const lines = [];
      for await (const line of require("readline").createInterface({ input: process.stdin })) lines.push(line);
      const fs = require("fs");
      return [{ ...process.env }, process.argv, lines, fs.readdirSync("/"), fs.readFileSync("/data/a.csv", "utf8"), process.cwd()]`;
    expect(await withNode(source, options, { filename: "main.js" })).toEqual([
      { MODE: "test" },
      ["/usr/bin/node", "/main.js", "-v"],
      ["a", "b"],
      ["data", "tmp"],
      "x,y",
      "/",
    ]);
  });

  test("are copied for each sandbox", () => {
    const bytes = Uint8Array.of(1);
    const libraries = [node({ env: { A: "1" }, files: { a: bytes } })];
    const source = `const fs = require("fs"), seen = [process.env.A, fs.readFileSync("a")[0]];
      process.env.A = "2"; fs.writeFileSync("a", "b", { flag: "r+" }); seen`;
    expect([runSync(source, { libraries }), runSync(source, { libraries }), bytes[0]]).toEqual([["1", 1], ["1", 1], 1]);
  });

  test.for([
    [{ file: {} }, "no option file"],
    [{ env: { PORT: 80 } }, "env.PORT of node() must be a string, not number"],
    [{ argv: "-v" }, "an array of strings"],
    [{ files: new Map() }, "a plain object"],
    [{ files: { a: 1 } }, 'files["a"] of node() must be a string or a Uint8Array'],
    [{ files: { "../a": "" } }, 'without ".."'],
    [{ files: { a: "", "/a": "" } }, "a second time"],
    [{ files: { a: "", "a/b": "" } }, "both a file and a directory"],
  ])("%j is refused", ([options, words]) => expect(() => node(options)).toThrow(words));
});

test("filesOf gives a copy of the files, also of a paused run, a fork and a snapshot", () => {
  const libraries = [node({ files: { "/in/a": "1" } })];
  const box = new Sandbox({ libraries });
  expect(textOf(filesOf(box))).toEqual({ "/in/a": "1" });
  box.start(`const fs = require("fs"); fs.appendFileSync("/in/a", "2"); fs.writeFileSync("/tmp/b", "é"); for (;;);`);
  expect(box.advance({ steps: 1e6 }).status).toBe("paused");
  filesOf(box)["/in/a"].fill(0);
  for (const each of [box, box.fork(), Sandbox.restore(box.snapshot(), { libraries: [node()] })]) {
    expect(textOf(filesOf(each))).toEqual({ "/in/a": "12", "/tmp/b": "é" });
  }
  expect(filesOf(box)["/in/a"].buffer.byteLength).toBe(2);
  expect(() => filesOf(new Sandbox())).toThrow("node()");
});

test("a host's Buffer arrives as one, without the rest of its pool, and a script's leaves as bytes", async () => {
  const globals = { given: { data: Buffer.from("tea") }, plain: Uint8Array.of(1) };
  const source = `const { data } = given; [Buffer.isBuffer(data), data.buffer.byteLength, Buffer.isBuffer(plain), data.slice(1)]`;
  expect(await withNode(source, {}, { globals })).toStrictEqual([true, 3, false, Uint8Array.of(101, 97)]);
});

describe("the process", () => {
  test("writes a line at a time, and the rest when the run ends in any way", async () => {
    const source = `process.stdout.write("a"); process.stderr.write("x"); process.stdout.write("b\\nc\\nd"); console.info("e");
      require("fs").writeSync(1, "f");`;
    const lines = ["log: ab", "log: c", "info: de", "log: f", "error: x"];
    expect(await linesOf(source)).toEqual(lines);
    expect(await linesOf(`${source} throw new RangeError()`)).toEqual([...lines, "RangeError"]);
    expect(await linesOf(`${source} process.exit(1)`)).toEqual([...lines, "Exit"]);
  });

  test("exit ends the run past every handler", async () => {
    const source = `process.on("exit", (code) => console.log(code)); setTimeout(() => console.log("timer"), 1);
      try { process.exit(CODE) } catch { console.log("catch") } finally { console.log("finally") }`;
    expect(await linesOf(source.replace("CODE", "0"))).toEqual(["log: 0"]);
    expect(await withNode("process.exit(); 5")).toBeUndefined();
    expect(await failureOf(withNode(source.replace("CODE", "3"), {}, { console() {} }))).toMatchObject({
      kind: "Exit",
      value: 3,
    });
  });

  test("exitCode fails its own run only, after all its work", async () => {
    const box = new Sandbox({ libraries: [node()] });
    const late = box.run("process.exitCode = 2; setTimeout(() => { globalThis.done = true }, 1)");
    expect(await failureOf(late)).toMatchObject({ kind: "Exit", value: 2 });
    expect(await box.run("done")).toBe(true);
    await failureOf(box.run("process.exitCode = 2; throw 1"));
    expect(await box.run("[process.exitCode]")).toEqual([undefined]);
  });

  test("a run that is cut short leaves no tick, immediate or context to the next", async () => {
    const box = new Sandbox({ libraries: [node()], limits: { steps: 1e6 } });
    const first = `globalThis.seen = []; globalThis.store = new (require("async_hooks").AsyncLocalStorage)();
      process.nextTick(() => seen.push("old")); setImmediate(() => seen.push("old")); store.run(1, () => { for (;;); })`;
    expect((await failureOf(box.run(first))).limit).toBe("steps");
    await box.run(
      `seen.push(store.getStore()); process.nextTick(() => seen.push("tick")); void setImmediate(() => seen.push("now"))`,
    );
    expect(box.get("seen")).toEqual([undefined, "tick", "now"]);
  });

  test("an async context stays with its own stack while another run has a turn, or a call blocks", async () => {
    const box = new Sandbox({ libraries: [node()], globals: { pause: blocking(() => sleep(1)) } });
    const work = await box.run(`const store = new (require("async_hooks").AsyncLocalStorage)();
      (id, blocks) => Promise.resolve().then(() => store.run(id, () => {
        if (blocks) pause(); else for (const end = Date.now() + 30; Date.now() < end; );
        return store.getStore();
      }))`);
    expect(await Promise.all([work(1, true), work(2, false), work(3, false), work(4, true)])).toEqual([1, 2, 3, 4]);
  });

  test("an async context lasts through a host's promise", async () => {
    const source = `const store = new (require("async_hooks").AsyncLocalStorage)();
      return Promise.all([1, 2].map((id) => store.run(id, async () => { await wait(); return store.getStore() })))`;
    expect(await withNode(source, {}, { globals: { wait: async () => {} } })).toEqual([1, 2]);
  });
});

describe("what is not there", () => {
  const names = builtinModules.filter((name) => !name.startsWith("_"));

  test("every module of Node's loads, and so does each of its members", async () => {
    const source = `names.filter((name) => {
      const module = require(name.startsWith("node:") ? name : "node:" + name);
      return Object.keys(module).map((key) => module[key]).length === 0 || require(name) !== module;
    })`;
    expect(await withNode(source, {}, { globals: { names } })).toEqual([]);
  });

  // Later releases have more.
  test.runIf(process.versions.node.startsWith("20."))(
    "every function of the listed modules can be imported",
    async () => {
      const listed =
        "assert async_hooks buffer crypto events fs fs/promises module os path perf_hooks process querystring readline stream stream/web timers url util zlib";
      const functions = [];
      for (const name of listed.split(" ")) {
        const module = await import(/* @vite-ignore */ `node:${name}`);
        const isWanted = (key) =>
          !["default", "send", "disconnect"].includes(key) && key[0] !== "_" && typeof module[key] === "function";
        functions.push(
          ...Object.keys(module)
            .filter(isWanted)
            .map((key) => [name, key]),
        );
      }
      const source = `functions.filter(([name, key]) => typeof require(name)[key] !== "function").join(" ")`;
      expect(await withNode(source, {}, { globals: { functions } })).toBe("");
    },
  );

  test.for([
    [`import { exec } from "node:child_process"; exec("ls")`, /child_process\.exec .* no network or processes/],
    [`import http from "http"; class Pool extends http.Agent {} new Pool()`, /http\.Agent .* no network or processes/],
    [
      `import { globalAgent } from "https"; const { maxSockets } = globalAgent; maxSockets + 1`,
      /https\.globalAgent\.maxSockets/,
    ],
    [`import { watch } from "node:fs"; watch(".")`, /fs\.watch is not available/],
  ])("%s throws", async ([source, words]) => {
    expect((await failureOf(withNode(source, {}, { filename: "main.mjs" }))).message).toMatch(words);
  });

  test.for(['require("fs")', "process.env", "Buffer.from([])", 'await import("node:path")', 'import fs from "fs"'])(
    "without node(), %s says how to get it",
    async (source) => expect((await failureOf(run(source))).message).toContain('[node()] from "cordon/node"'),
  );

  test("a host's module or global of the same name wins", async () => {
    const rest = { modules: { fs: "export const mine = 1" }, globals: { process: 2 }, filename: "main.mjs" };
    expect((await withNode(`import { mine } from "fs"; export default [mine, process]`, {}, rest)).default).toEqual([
      1, 2,
    ]);
  });
});

describe("limits hold", () => {
  const limits = { memory: 2 ** 23, time: 60_000 };
  test.for([
    ["steps", `require("crypto").pbkdf2Sync("a", "b", 2e9, 32, "sha256")`],
    ["memory", `require("crypto").scryptSync("a", "b", 32, { N: 2 ** 20, maxmem: 2 ** 31 })`],
    ["memory", `require("crypto").randomBytes(2e9)`],
    ["memory", `require("zlib").gunzipSync(bomb)`],
    ["memory", `for (let i = 0; ; i++) require("fs").writeFileSync("/tmp/" + i, Buffer.alloc(1e5))`],
    ["memory", `const fs = require("fs"); fs.writeFileSync("a", ""); fs.truncateSync("a", 1e9)`],
    ["memory", `Buffer.alloc(2e9, "ab")`],
    ["memory", `const text = "x".repeat(1e5); for (;;) process.stdout.write(text)`],
    ["memory", `require("util").inspect(new Uint8Array(4e6), { maxArrayLength: null })`],
    ["steps", `Buffer.alloc(1e6).indexOf(Buffer.alloc(1e5).fill(1, 99999))`],
    ["steps", `(function again() { process.nextTick(again) })()`],
  ])("%s: %s", { timeout: 120_000 }, async ([limit, source]) => {
    const { gzipSync } = await import("node:zlib");
    const bomb = source.includes("bomb")
      ? new Uint8Array(Buffer.concat(Array(500).fill(gzipSync(Buffer.alloc(2 ** 20)))))
      : 0;
    const steps = limit === "steps" ? 3e6 : Infinity;
    const error = await failureOf(withNode(source, {}, { limits: { ...limits, steps }, globals: { bomb } }));
    expect(error.limit).toBe(limit);
  });
});
