/** What the page and its workers say to each other. */

import type { Breakpoint, ErrorStops, Frame, Language, StopReason } from "../src/index.ts";

export interface Program {
  readonly language: Language;
  readonly text: string;
  /** Whether it has Node's globals and modules. */
  readonly node?: boolean;
}

export const isSameProgram = (a: Program | undefined, b: Program): boolean =>
  a?.language === b.language && a.text === b.text && !a.node === !b.node;

export const FILENAMES: Record<Language, string> = { javascript: "main.js", typescript: "main.ts", apfl: "main.apfl" };

export interface Limits {
  readonly steps: number;
  readonly time: number;
  readonly memory: number;
  readonly depth: number;
}

export const LARGEST_MEMORY = 2 ** 30;

/** Where a run is to stop. */
export interface Stops {
  /** In the program's own file. Undefined leaves them as they are. */
  readonly breakpoints: readonly Breakpoint[] | undefined;
  readonly onErrors: ErrorStops;
}

export type Step = "into" | "over" | "out";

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

/** Where a run stands that can be resumed. */
export interface Pause {
  readonly reason: StopReason;
  /** What was thrown, if that is the reason. */
  readonly thrown?: string;
  /** The innermost ones. */
  readonly frames: readonly Frame[];
}

/** How a run, or an input of the REPL, came to rest. `"stopped"` is what the button Stop does. */
export interface Outcome {
  readonly status: "done" | "paused" | "stopped" | "failed";
  readonly failure?: Entry;
  readonly pause?: Pause;
}

/** What a snapshot brings with it. */
export interface Opened {
  /** It has one if it came from the playground, and any of its code is alive. */
  readonly program: Program | undefined;
  /** The page's, raised to the snapshot's where those are higher. */
  readonly limits: Limits;
  /** Undefined unless it was being debugged. */
  readonly stops: Stops | undefined;
}

/** One line of the tree of variables. */
export interface VariableRow {
  /** The same from one stop to the next. */
  readonly path: string;
  readonly depth: number;
  readonly name: string;
  /** Undefined for a heading. */
  readonly text?: string;
  /** Undefined if there is nothing inside. */
  readonly isOpen?: boolean;
}

/** What a worker reports unasked. */
export interface Notices {
  output(batch: Batch): void;
  usage(usage: Usage): void;
  prompt(prompt: string, language: Language): void;
  /** There is a new run. It can stop and step only if it is debugged. */
  started(isDebugged: boolean): void;
  /** The run is about to leave a place that it can step back to. `count` such places are kept, with this one. */
  checkpoint(count: number): void;
  /** The run is back at the latest of those places. */
  rewound(): void;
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
