/** The REPL on standard input and output. */

import { createInterface } from "node:readline";
import type { Sandbox } from "../index.ts";
import { polling, Repl, type ReplOptions, type Reply } from "../repl/repl.ts";
import { readSource, writeFile } from "./files.ts";
import { LineEditor } from "./line-editor.ts";
import { endOnOutputFailure, stopBuffering, writeError, writeOutput } from "./streams.ts";

export interface TerminalOptions extends ReplOptions {
  readonly colors: boolean;
  /** The report of a failed run. It throws what should end the process. */
  describeError(error: unknown): string;
}

const GREETING = "Cordon. Type .help for help, and Ctrl-D to leave.";
const STOPPED: Reply = { kind: "complaint", text: "Stopped." };

const files = { read: readSource, write: writeFile };

function show(reply: Reply, options: TerminalOptions): void {
  if (reply.kind === "value" || reply.kind === "note") writeOutput(`${reply.text}\n`);
  else if (reply.kind === "complaint") writeError(`${reply.text}\n`);
  else if (reply.kind === "error") writeError(options.describeError(reply.error));
}

/** While `work` is under way, SIGINT aborts it and leaves the process alive. */
async function stoppable(work: () => Promise<Reply>, controller: AbortController): Promise<Reply> {
  const stop = (): void => controller.abort();
  process.on("SIGINT", stop);
  const reply = await work();
  process.off("SIGINT", stop);
  return reply.kind === "error" && controller.signal.aborted ? STOPPED : reply;
}

async function converse(repl: Repl, options: TerminalOptions): Promise<void> {
  const editor = new LineEditor(repl, options.colors);
  writeOutput(`${GREETING}\n`);
  try {
    for (let entry = await editor.read(); entry !== undefined; entry = await editor.read()) {
      const { line, interruption } = entry;
      const signal = polling(interruption.signal, () => editor.poll());
      const reply = await stoppable(() => repl.submit(line, signal), interruption);
      if (reply.kind === "exit") return;
      show(reply, options);
    }
    writeOutput("\n");
  } finally {
    editor.close();
  }
}

/** Without a terminal there is no greeting, no prompt and no history. */
async function filter(repl: Repl, options: TerminalOptions): Promise<void> {
  const lines = createInterface({ input: process.stdin, crlfDelay: Infinity });
  try {
    for await (const line of lines) {
      const interruption = new AbortController();
      const reply = await stoppable(() => repl.submit(line, interruption.signal), interruption);
      if (reply.kind === "exit") return;
      show(reply, options);
    }
    show(await repl.flush(), options);
  } finally {
    process.stdin.destroy();
  }
}

/** Gives the steps that its inputs took. */
export async function runRepl(sandbox: Sandbox, options: TerminalOptions): Promise<number> {
  const repl = new Repl(sandbox, { ...options, files });
  stopBuffering();
  process.stdout.on("error", endOnOutputFailure);
  await (process.stdin.isTTY && process.stdout.isTTY ? converse : filter)(repl, options);
  return repl.steps;
}
