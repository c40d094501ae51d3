// V8 trusts its code cache, so the launcher must not hand it one that is stale or damaged.

import { chmodSync, cpSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { commandPath, prints, runProcess } from "../support/command.mjs";
import { temporaryFolder } from "../support/temporary-folder.mjs";

const dist = dirname(commandPath("cordon"));

function installation() {
  const folder = temporaryFolder();
  for (const name of ["cordon.js", "commands.js", "engine.js"]) cpSync(join(dist, name), join(folder, name));
  writeFileSync(join(folder, "package.json"), `{ "type": "module" }`);
  const path = (name) => join(folder, name);
  const run = async (umask = "022") => {
    const script = `umask ${umask}; exec "$0" "$1" -l -c "6 * 7"`;
    expect(await runProcess("sh", ["-c", script, process.execPath, path("cordon.js")])).toEqual(prints("42\n"));
    return statSync(path("commands.cache"));
  };
  const change = (name, edit) => writeFileSync(path(name), edit(readFileSync(path(name))));
  return { path, run, change };
}

const replacing = (from, to) => (bytes) => Buffer.from(bytes.toString("latin1").replace(from, to), "latin1");

test("a sound cache is kept, and any other is replaced", async () => {
  const { run, change, path } = installation();
  let { ino, ctimeMs } = await run();
  expect(await run()).toMatchObject({ ino, ctimeMs });
  const harms = {
    "a zeroed block": ["commands.cache", (bytes) => bytes.fill(0, 8192, 12_288)],
    "a lost end": ["commands.cache", (bytes) => bytes.subarray(0, -100)],
    "another Node": ["commands.cache", replacing(process.version, "v20.0.0")],
    "another V8": ["commands.cache", replacing(process.versions.v8, "11.3.244.8-node.1")],
    "another architecture": ["commands.cache", replacing(process.arch, "mips")],
    "another engine of the same length": ["engine.js", replacing("Cannot find module", "Cannot FIND module")],
  };
  for (const [harm, [name, edit]] of Object.entries(harms)) {
    change(name, edit);
    ({ ino } = statSync(path("commands.cache")));
    expect((await run()).ino, harm).not.toBe(ino);
  }
});

test.skipIf(process.platform === "win32")("the cache has no wider permissions than the bundles", async () => {
  const { run, path } = installation();
  chmodSync(path("engine.js"), 0o644);
  chmodSync(path("commands.js"), 0o660);
  expect((await run("000")).mode & 0o777).toBe(0o640);
});

test("the package holds the engine once", () => {
  const bundles = readdirSync(dist).filter((name) => name.endsWith(".js"));
  const holdsEngine = (name) => readFileSync(join(dist, name), "latin1").includes("does not provide an export named");
  expect(bundles.filter(holdsEngine)).toEqual(["engine.js"]);
});
