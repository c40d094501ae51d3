// Runs the cases in conformance/, whose README says what their comments mean, through the `apfl` command.

import { execFile } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { describe, test } from "vitest";

const folder = fileURLToPath(new URL("conformance/", import.meta.url));
const command = fileURLToPath(new URL("../../dist/apfl.js", import.meta.url));
const names = readdirSync(folder).filter((name) => name.endsWith(".apfl"));
/** These allocate too often to have a census each time. */
const LONG_RUNNING = ["depth.apfl", "tail-calls.apfl", "value-semantics.apfl"];

function runCase(name, flags) {
  const source = readFileSync(folder + name, "utf8");
  const comments = (label) => [...source.matchAll(new RegExp(`# ${label}: ?(.*)$`, "gm"))].map((match) => match[1]);
  const env = { ...process.env, ...Object.fromEntries(comments("env").map((setting) => setting.split("="))) };
  const args = [command, ...flags, name, ...comments("then")];
  return new Promise((resolve) => {
    execFile(process.execPath, args, { cwd: folder, env }, (error, stdout, stderr) => {
      resolve({ status: error?.code ?? 0, stdout, stderr, lines: comments("expect"), errors: comments("error") });
    });
  });
}

for (const flags of ["--tier=interpreter", "--tier=compiled", "--tier=auto", "-g"]) {
  describe.concurrent(flags, () => {
    test.for(names.filter((name) => flags !== "-g" || !LONG_RUNNING.includes(name)))("%s", async (name, { expect }) => {
      const { status, stdout, stderr, lines, errors } = await runCase(name, [flags]);
      if (errors.length === 0) expect(stderr).toBe("");
      for (const error of errors) expect(stderr).toContain(error);
      expect(stdout.split("\n")).toEqual([...lines, ""]);
      expect(status).toBe(errors.length === 0 ? 0 : 1);
    });
  });
}
