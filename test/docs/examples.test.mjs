// Runs the examples in the README and the manual.
//
//   js, ts    If it imports from the package, it runs as a module. `expression; // => value` is checked.
//   apfl      It must run. If it has `# => text` comments, they are its printed lines.
//   console   Each `$ command` must print the lines under it.
//
// A block in any other language, or with `fragment` after its language, is not run.

import assert from "node:assert/strict";
import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import * as cordon from "cordon";
import { transform } from "esbuild";
import { expect, test } from "vitest";
import { commandPath, runProcess } from "../support/command.mjs";
import { temporaryFolder } from "../support/temporary-folder.mjs";

const root = fileURLToPath(new URL("../../", import.meta.url));
const pagesIn = (folder) =>
  readdirSync(root + folder)
    .map((name) => folder + name)
    .filter((name) => name.endsWith(".md"));
const AsyncFunction = (async () => {}).constructor;

const examples = [...pagesIn(""), ...pagesIn("docs/")].flatMap((page) => {
  const text = readFileSync(root + page, "utf8");
  return [...text.matchAll(/^```(.*)\n([\s\S]*?)^```$/gm)].map(({ 1: language, 2: code, index }) => ({
    place: `${page}:${text.slice(0, index).split("\n").length}`,
    language,
    code,
  }));
});

async function runModule(code) {
  const checked = code
    .replace(/^import (\{[^}]*\}) from (".*");$/gm, "const $1 = await load($2);")
    .replace(/^( *)(.+); +\/\/ => (.+)$/gm, "$1same($2, $3);");
  const { code: body } = await transform(checked, { loader: "ts" });
  const load = (name) => (name === "cordon" ? cordon : import(name));
  await new AsyncFunction("load", "same", "console", body)(load, assert.deepEqual, { log() {}, error() {} });
}

async function runApfl(code) {
  const lines = [];
  await cordon.run(code, { language: "apfl", console: (_level, text) => lines.push(...text.split("\n")) });
  const expected = [...code.matchAll(/# => (.*)$/gm)].map((match) => match[1]);
  if (expected.length > 0) expect(lines).toEqual(expected);
}

async function runSession(code) {
  const cwd = temporaryFolder();
  cpSync(join(root, "examples"), join(cwd, "examples"), { recursive: true });
  const commands = ["cordon", "apfl", "apflc"].map(
    (name) => `${name}() { "${process.execPath}" "${commandPath(name)}" "$@"; }`,
  );
  for (const [, command, output] of code.matchAll(/^\$ (.*)\n((?:(?!\$ ).*\n)*)/gm)) {
    const { stdout } = await runProcess("sh", ["-c", ["exec 2>&1", ...commands, command].join("\n")], { cwd });
    expect(stdout, command).toBe(output);
  }
}

function runnerOf({ language, code }) {
  if (language === "js" || language === "ts") return /from "cordon/.test(code) ? runModule : undefined;
  return { apfl: runApfl, console: process.platform === "win32" ? undefined : runSession }[language];
}

for (const example of examples.filter(runnerOf)) test(example.place, () => runnerOf(example)(example.code));

test("a wrong result in an example is noticed", async () => {
  await expect(runModule('import { runSync } from "cordon";\nrunSync("1 + 1"); // => 3')).rejects.toThrow("2 !== 3");
  await expect(runApfl("print 1 # => 2")).rejects.toThrow("expected");
});
