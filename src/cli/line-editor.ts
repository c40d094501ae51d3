/** Reads the REPL's lines at a terminal, with history, completion and colours. */

import { createInterface, type Interface } from "node:readline";
import type { Repl } from "../repl/repl.ts";
import { highlight } from "../tooling/index.ts";
import { addToHistory, HISTORY_LINES, readHistory } from "./history.ts";
import { Keyboard } from "./keyboard.ts";
import { borrowInputWith } from "./streams.ts";

export interface Entry {
  readonly line: string;
  /** Ctrl-C aborts it, until the next line is read. */
  readonly interruption: AbortController;
}

type Completed = (error: null, result: [matches: string[], prefix: string]) => void;

const INDENTATION = "  ";
const LONGEST_COLOURED_LINE = 1000;
const SAVE_CURSOR = "\x1b7";
const RESTORE_CURSOR = "\x1b8";
const HOW_TO_LEAVE = "To leave, press Ctrl-C again or Ctrl-D, or type .exit";

export class LineEditor {
  private readonly keyboard = new Keyboard();
  private readonly readline: Interface;
  /** Set while a line is being read. */
  private answer: ((entry: Entry | undefined) => void) | undefined = undefined;
  private interruption: AbortController | undefined = undefined;
  private isClosed = false;
  private wasInterrupted = false;

  constructor(
    private readonly repl: Repl,
    private readonly colors: boolean,
  ) {
    const { keyboard } = this;
    this.readline = createInterface({
      input: keyboard as unknown as NodeJS.ReadableStream,
      output: process.stdout,
      terminal: true,
      history: readHistory(),
      historySize: HISTORY_LINES,
      completer: (line: string, done: Completed) => void this.complete(line, done),
    });
    this.readline.on("line", (line) => this.accept(line));
    this.readline.on("SIGINT", () => this.dropInput());
    this.readline.on("SIGCONT", () => this.prompt());
    this.readline.on("close", () => {
      this.isClosed = true;
      this.answer?.(undefined);
    });
    keyboard.on("data", () => this.colourLine());
    keyboard.on("interrupt", () => this.interruption?.abort());
    borrowInputWith((read) => keyboard.lend(read));
  }

  /** Undefined once the user has left. */
  read(): Promise<Entry | undefined> {
    if (this.isClosed) return Promise.resolve(undefined);
    this.prompt();
    return new Promise((resolve) => {
      this.answer = resolve;
    });
  }

  /** Looks for Ctrl-C at once. */
  poll(): void {
    this.keyboard.poll();
  }

  close(): void {
    this.readline.close();
    this.keyboard.close();
  }

  private prompt(): void {
    this.readline.setPrompt(this.repl.prompt);
    this.readline.prompt(true);
  }

  private accept(line: string): void {
    this.readline.pause();
    addToHistory(line);
    this.wasInterrupted = false;
    this.interruption = new AbortController();
    this.answer?.({ line, interruption: this.interruption });
    this.answer = undefined;
  }

  private async complete(line: string, done: Completed): Promise<void> {
    const isIndenting = line.trim() === "";
    const { matches, prefix } = isIndenting ? { matches: [INDENTATION], prefix: "" } : await this.repl.complete(line);
    done(null, [matches, prefix]);
    this.colourLine();
  }

  /** With nothing to drop, the second time leaves. */
  private dropInput(): void {
    const { readline, repl } = this;
    const isIdle = readline.line === "" && !repl.isContinuing;
    if (isIdle && this.wasInterrupted) {
      readline.close();
      return;
    }
    this.wasInterrupted = isIdle;
    repl.discard();
    readline.write(null, { ctrl: true, name: "e" });
    readline.write(null, { ctrl: true, name: "u" });
    if (isIdle) process.stdout.write(`\n${HOW_TO_LEAVE}\n`);
    this.prompt();
  }

  /** Readline has drawn the line plainly. This writes the same characters over it. */
  private colourLine(): void {
    const { readline } = this;
    const { line } = readline;
    if (!this.colors || line === "" || line.length > LONGEST_COLOURED_LINE) return;
    const { rows } = readline.getCursorPos();
    const toStart = `${rows > 0 ? `\x1b[${rows}A` : ""}\r`;
    const coloured = readline.getPrompt() + highlight(line, this.repl.language);
    process.stdout.write(SAVE_CURSOR + toStart + coloured + RESTORE_CURSOR);
  }
}
