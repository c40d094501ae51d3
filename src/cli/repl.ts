/** The REPL on standard input and output. Without a terminal it shows no greeting and no prompts. */

import { createInterface, type Interface } from "node:readline";
import { highlight, Repl, type Reply } from "../repl/index.ts";
import type { Language } from "../sandbox/options.ts";
import type { Sandbox } from "../sandbox/sandbox.ts";
import { readSource, writeFile } from "./files.ts";
import { addToHistory, HISTORY_LINES, readHistory } from "./history.ts";

export interface TerminalOptions {
  readonly language: Language;
  readonly colors: boolean;
  /** The report of a failed run. It throws what should end the process. */
  describeError(error: unknown): string;
}

const GREETING = "Cordon. Type .help for help, and Ctrl-D to leave.";
const LONGEST_COLOURED_LINE = 1000;
const SAVE_CURSOR = "\x1b7";
const RESTORE_CURSOR = "\x1b8";

const files = { read: readSource, write: writeFile };

class Terminal {
  private readonly isInteractive = Boolean(process.stdin.isTTY && process.stdout.isTTY);
  private readonly repl: Repl;
  private readonly editor: Interface;
  /** Set while a line is being run. */
  private running: AbortController | undefined;
  private isClosed = false;
  private wasInterrupted = false;

  constructor(
    sandbox: Sandbox,
    private readonly options: TerminalOptions,
  ) {
    this.repl = new Repl(sandbox, { language: options.language, colors: options.colors, files });
    this.editor = createInterface({
      input: process.stdin,
      output: this.isInteractive ? process.stdout : undefined,
      terminal: this.isInteractive,
      history: this.isInteractive ? readHistory() : [],
      historySize: HISTORY_LINES,
      crlfDelay: Infinity,
      completer: (line: string, done: (error: null, result: [string[], string]) => void) => {
        if (this.running !== undefined || line.trim() === "") done(null, [[`${line}  `], line]);
        else this.repl.complete(line).then(({ matches, prefix }) => done(null, [matches, prefix]));
      },
    });
    this.editor.on("SIGINT", () => this.interrupt());
    this.editor.on("close", () => {
      this.isClosed = true;
    });
    if (this.isInteractive && options.colors) process.stdin.on("keypress", () => this.colourLine());
  }

  async run(): Promise<void> {
    if (this.isInteractive) process.stdout.write(`${GREETING}\n`);
    try {
      this.prompt();
      for await (const line of this.editor) {
        if (this.isInteractive) addToHistory(line);
        const reply = await this.submit(line);
        if (reply.kind === "exit") return;
        this.show(reply);
        this.prompt();
      }
      if (this.isInteractive) process.stdout.write("\n");
      else this.show(await this.repl.flush());
    } finally {
      this.editor.close();
    }
  }

  private async submit(line: string): Promise<Reply> {
    this.wasInterrupted = false;
    this.running = new AbortController();
    const reply = await this.repl.submit(line, this.running.signal);
    const { signal } = this.running;
    this.running = undefined;
    return reply.kind === "error" && signal.aborted ? { kind: "complaint", text: "Stopped." } : reply;
  }

  private show(reply: Reply): void {
    if (reply.kind === "value" || reply.kind === "note") process.stdout.write(`${reply.text}\n`);
    else if (reply.kind === "complaint") process.stderr.write(`${reply.text}\n`);
    else if (reply.kind === "error") process.stderr.write(`${this.options.describeError(reply.error).trimEnd()}\n`);
  }

  private prompt(): void {
    if (!this.isInteractive || this.isClosed) return;
    this.editor.setPrompt(this.repl.prompt);
    this.editor.prompt(true);
  }

  /** Stops the script, or else drops the input, or else leaves at the second time. */
  private interrupt(): void {
    const { editor, repl } = this;
    if (this.running !== undefined) {
      this.running.abort();
      return;
    }
    const isIdle = editor.line === "" && !repl.isContinuing;
    if (isIdle && this.wasInterrupted) {
      editor.close();
      return;
    }
    this.wasInterrupted = isIdle;
    repl.discard();
    editor.write(null, { ctrl: true, name: "e" });
    editor.write(null, { ctrl: true, name: "u" });
    process.stdout.write(isIdle ? "\nTo leave, press Ctrl-C again or Ctrl-D, or type .exit\n" : "\n");
    this.prompt();
  }

  /** Readline has drawn the line plainly. This writes the same characters over it. */
  private colourLine(): void {
    const { line } = this.editor;
    if (this.running !== undefined || line === "" || line.length > LONGEST_COLOURED_LINE) return;
    const { rows } = this.editor.getCursorPos();
    const toStart = `${rows > 0 ? `\x1b[${rows}A` : ""}\r`;
    const coloured = this.editor.getPrompt() + highlight(line, this.repl.language);
    process.stdout.write(SAVE_CURSOR + toStart + coloured + RESTORE_CURSOR);
  }
}

export const startRepl = (sandbox: Sandbox, options: TerminalOptions): Promise<void> =>
  new Terminal(sandbox, options).run();
