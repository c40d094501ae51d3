// Runs the examples in the README and the manual. A block's language says how:
//
//   js, ts     It runs as a module, and `expression; // => value` is checked. `REDIS_URL` names a Redis of the test's.
//   ts PATH    It quotes that source file, which must still have these lines.
//   apfl       It must run. If it has `# => text` comments, they are its printed lines.
//   console    Each `$ command` must print the lines under it.
//   text repl  The REPL must answer the lines that have a prompt with the other lines.
//   json       `cordon mcp` must accept it as its configuration. The servers are not started.
//   sh         All that a line names must exist. One that starts `cordon`, `apfl`, `apflc` or `npm start` must also
//              succeed, unless it serves. The other lines install, build, test or measure, and are not run.
//   text       A diagram or a grammar, and no example.

import assert from "node:assert/strict";
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import * as cordon from "cordon";
import { transform } from "esbuild";
import { expect, onTestFinished, test } from "vitest";
import { hasRedis, startRedis } from "../durable/support.mjs";
import { commandPath, commandsIn, prints, runProcess } from "../support/command.mjs";
import { temporaryFolder } from "../support/temporary-folder.mjs";
import { checkCommand, manifest } from "./commands.mjs";
import { CODE_BLOCK, pages, root } from "./pages.mjs";

const AsyncFunction = (async () => {}).constructor;

const examples = [...pages].flatMap(([page, text]) => {
  return [...text.matchAll(CODE_BLOCK)].map(({ 1: language, 2: code, index }) => ({
    place: `${page}:${text.slice(0, index).split("\n").length}`,
    language,
    code,
  }));
});

async function runModule(code, { skip } = {}) {
  const env = {};
  if (code.includes("REDIS_URL")) {
    if (!hasRedis) skip("redis-server is not installed");
    const redis = await startRedis();
    onTestFinished(redis.stop);
    env.REDIS_URL = redis.url;
  }
  const checked = code
    .replace(/^import (\{[^}]*\}) from (".*");$/gm, "const $1 = await load($2);")
    .replace(/^( *)(.+); +\/\/ => (.+)$/gm, "$1same($2, $3);");
  expect(checked, "a result that would not be checked").not.toContain("// =>");
  const { code: body } = await transform(checked, { loader: "ts" });
  const load = (name) => (name === "cordon" ? cordon : import(name));
  const scope = { load, same: assert.deepEqual, console: { log() {}, error() {} }, process: { env } };
  await new AsyncFunction(...Object.keys(scope), body)(...Object.values(scope));
}

async function runApfl(code) {
  const lines = [];
  await cordon.run(code, { language: "apfl", console: (_level, text) => lines.push(...text.split("\n")) });
  const expected = [...code.matchAll(/# => (.*)$/gm)].map((match) => match[1]);
  if (expected.length > 0) expect(lines).toEqual(expected);
}

/** Runs command lines in one temporary folder that has the examples, with their errors among the output. */
function openShell({ skip }) {
  if (process.platform === "win32") skip("it needs a POSIX shell");
  const cwd = temporaryFolder();
  cpSync(join(root, "examples"), join(cwd, "examples"), { recursive: true });
  const commands = Object.keys(manifest.bin).map(
    (name) => `${name}() { "${process.execPath}" "${commandPath(name)}" "$@"; }`,
  );
  return (line) => runProcess("sh", ["-c", ["exec 2>&1", ...commands, line].join("\n")], { cwd });
}

async function runSession(code, context) {
  const shell = openShell(context);
  for (const [, command, output] of code.matchAll(/^\$ (.*)\n((?:(?!\$ ).*\n)*)/gm)) {
    expect((await shell(command)).stdout, command).toBe(output);
  }
}

async function runCommands(code, context) {
  const shell = openShell(context);
  for (const line of code.replace(/ +#.*/g, "").trim().split("\n")) {
    await checkCommand(line);
    // npm itself could build again, under the feet of the other tests.
    const command = line.replace(/^npm start( --)?/, "cordon");
    if (!(command.split(" ")[0] in manifest.bin) || / (--inspect|mcp)/.test(command)) continue;
    const { status, stdout } = await shell(command);
    expect(status, stdout).toBe(0);
  }
}

async function runRepl(code) {
  const prompt = /^(?:\w+>| +\.\.\.) /;
  const lines = code.split(/(?<=\n)/).slice(1);
  const input = lines.flatMap((line) => (prompt.test(line) ? line.replace(prompt, "") : [])).join("");
  const output = lines.filter((line) => !prompt.test(line)).join("");
  expect(await commandsIn().cordon(["--repl"], { input })).toEqual(prints(output));
}

async function loadMcpConfig(code) {
  const config = JSON.parse(code);
  for (const server of Object.values(config.mcpServers)) server.disabled = true;
  const { cordon: command } = commandsIn({ "servers.json": JSON.stringify(config) });
  expect(await command(["mcp", "--config", "servers.json"])).toEqual(prints(""));
}

const read = (path) => readFileSync(join(root, path), "utf8");

const RUNNERS = {
  js: runModule,
  ts: runModule,
  apfl: runApfl,
  console: runSession,
  "text repl": runRepl,
  json: loadMcpConfig,
  sh: runCommands,
};

for (const { place, language, code } of examples.filter((example) => example.language !== "text")) {
  test(place, async (context) => {
    if (language.startsWith("ts ")) return expect(read(language.slice(3))).toContain(code);
    expect(Object.keys(RUNNERS)).toContain(language);
    await RUNNERS[language](code, context);
  });
}

test("a wrong result in an example is noticed", async (context) => {
  await expect(runModule('import { runSync } from "cordon";\nrunSync("1 + 1"); // => 3')).rejects.toThrow("2 !== 3");
  await expect(runApfl("print 1 # => 2")).rejects.toThrow("expected");
  await expect(runCommands("npm start -- -e oops # fails", context)).rejects.toThrow("oops is not defined");
});
