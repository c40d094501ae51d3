import { spawn } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { temporaryFolder } from "./temporary-folder.mjs";

export const commandPath = (name) => fileURLToPath(new URL(`../../dist/${name}.cjs`, import.meta.url));

/** Gives a process's status and output. `onOutput` gets the process whenever it has written. */
export function runProcess(program, args, { input = "", env, cwd, onOutput } = {}) {
  const child = spawn(program, args, { cwd, env: { ...process.env, ...env } });
  const outcome = { status: null, stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"]) {
    child[stream].setEncoding("utf8").on("data", (text) => {
      outcome[stream] += text;
      onOutput?.(child);
    });
  }
  child.stdin.on("error", () => {}).end(input);
  return new Promise((resolve, reject) => {
    child.on("error", reject).on("close", (code, signal) => resolve({ ...outcome, status: code ?? signal }));
  });
}

export const runNode = (args, options) => runProcess(process.execPath, args, options);

/** The three commands, run in a temporary folder that holds these files. */
export function commandsIn(files = {}) {
  const cwd = temporaryFolder();
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    writeFileSync(join(cwd, name), content);
  }
  const command = (name) => (args, options) => runNode([commandPath(name), ...args], { cwd, ...options });
  return { cordon: command("cordon"), apfl: command("apfl"), apflc: command("apflc"), path: (name) => join(cwd, name) };
}

/** The outcome of a command that succeeds with this output. */
export const prints = (stdout) => ({ status: 0, stdout, stderr: "" });
