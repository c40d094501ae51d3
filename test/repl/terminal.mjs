// Runs a command in a pseudo-terminal, by util-linux's `script`.

import { spawn, spawnSync } from "node:child_process";
import { join } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { onTestFinished, vi } from "vitest";
import { commandPath } from "../support/command.mjs";
import { temporaryFolder } from "../support/temporary-folder.mjs";

export const hasTerminal = spawnSync("script", ["--version"], { encoding: "utf8" }).stdout?.includes("util-linux");

export const Key = { ctrlC: "\x03", ctrlD: "\x04", up: "\x1b[A", left: "\x1b[D" };

const PATIENCE = { timeout: 50_000, interval: 10 };
const DRAWN_OVER = new RegExp(`${"\x1b"}7.*?${"\x1b"}8`, "gs");
const CLEARED = "\x1b[1G\x1b[0J";

/** What is left on the screen of each line, without colours. */
function screenOf(output) {
  const lines = output.replace(DRAWN_OVER, "").split(/\r*\n/);
  return lines.map((line) => stripVTControlCharacters(line.split(CLEARED).at(-1))).join("\n");
}

export async function openTerminal({ command = "cordon", args = "", env, folder = temporaryFolder() } = {}) {
  const shellLine = `stty cols 120 rows 40; exec "$NODE" "$COMMAND" ${args}`;
  const child = spawn("script", ["--quiet", "--flush", "--return", "--command", shellLine, "/dev/null"], {
    cwd: folder,
    env: {
      PATH: process.env.PATH,
      TERM: "xterm",
      NODE: process.execPath,
      COMMAND: commandPath(command),
      CORDON_HISTORY: join(folder, "history"),
      ...env,
    },
  });
  onTestFinished(() => void child.kill("SIGKILL"));
  const terminal = {
    folder,
    output: "",
    status: new Promise((resolve) => child.on("close", resolve)),
    screen: () => screenOf(terminal.output),
    /** Types the keys, and waits until the screen has changed and ends with the text. */
    async type(keys, ending) {
      const { length } = terminal.output;
      child.stdin.write(keys);
      if (ending === undefined) return;
      await vi.waitFor(() => {
        if (terminal.output.length > length && terminal.screen().endsWith(ending)) return;
        throw new Error(`The screen does not end with ${JSON.stringify(ending)}:\n${terminal.screen()}`);
      }, PATIENCE);
    },
  };
  child.stdout.setEncoding("utf8").on("data", (text) => {
    terminal.output += text;
  });
  await terminal.type("", "> ");
  return terminal;
}
