/** What the page and its workers say to each other. */

import type { Frame, Language } from "../src/index.ts";

export interface Program {
  readonly language: Language;
  readonly text: string;
}

export const FILENAMES: Record<Language, string> = { javascript: "main.js", typescript: "main.ts", apfl: "main.apfl" };

export interface Limits {
  readonly steps: number;
  readonly time: number;
  readonly memory: number;
  readonly depth: number;
}

/** One item of the console. Only an input and a value hold colour codes. */
export interface Entry {
  readonly kind: "log" | "warning" | "error" | "input" | "value" | "note";
  readonly text: string;
  /** Of a failure: the source line with a caret, and the innermost frames. */
  readonly excerpt?: string;
  readonly frames?: readonly Frame[];
}

export interface Batch {
  /** How many entries before these were left out. */
  readonly dropped: number;
  readonly entries: readonly Entry[];
}

export interface Usage {
  readonly steps: number;
  readonly time: number;
  readonly memory: number;
  readonly memoryText: string;
}

/** How a run, or an input of the REPL, came to rest. */
export interface Outcome {
  readonly status: "done" | "paused" | "stopped" | "failed";
  /** Whether there is a run to resume. */
  readonly isPaused: boolean;
  readonly failure?: Entry;
}

/** What a worker reports unasked. */
export interface Notices {
  output(batch: Batch): void;
  usage(usage: Usage): void;
  /** A snapshot has been accepted. It holds its program if it came from the playground, and any of its code is alive. */
  restored(program: Program | undefined): void;
  prompt(prompt: string, language: Language): void;
}

export interface Call {
  readonly id: number;
  readonly method: string;
  readonly args: unknown[];
}

export type WorkerMessage =
  | { readonly notice: keyof Notices; readonly args: unknown[] }
  | { readonly id: number; readonly result: unknown }
  | { readonly id: number; readonly error: string };
