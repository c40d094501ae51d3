/** The errors that a run ends with. */

import { errorReport, type FormatOptions, frameText } from "./error-report.ts";

/** A place in a script. Lines and columns count from 1. */
export interface Frame {
  /** The function's name. Empty at top level, and for a function that has none. */
  readonly name: string;
  readonly filename: string;
  readonly line: number;
  readonly column: number;
}

export type Limit = "steps" | "time" | "wall" | "memory" | "calls" | "output";

const MAX_FRAMES_IN_STACK = 10;
const LONGEST_HEADING = 2000;

/** Puts the script's frames in the place of the engine's own, for whoever only logs the error. */
function addGuestFrames(error: Error, heading: string, frames: readonly Frame[]): void {
  const guestLines = frames.slice(0, MAX_FRAMES_IN_STACK).map((frame) => `    at ${frameText(frame)}`);
  const stack = error.stack ?? "";
  const messageAt = stack.indexOf(`: ${error.message}\n`);
  const hostLines = messageAt < 0 ? [] : stack.slice(messageAt + 3 + error.message.length).split("\n");
  const [, engineFile] = /([^/\\( ]+:)\d+:\d+\)?$/.exec(hostLines[0] ?? "") ?? [];
  const callerLines = hostLines.filter((line) => !line.includes(engineFile));
  error.stack = [`${error.name}: ${heading.slice(0, LONGEST_HEADING)}`, ...guestLines, ...callerLines].join("\n");
}

/** A syntax error, a missing module, or something that a script threw or rejected with and did not catch. */
export class ScriptError extends Error {
  /** `"SyntaxError"`, `"TypeError"`, `"match-error"` and so on, or `"Thrown"` for a value that is no error. */
  readonly kind: string;
  /** A copy of what was thrown. */
  // biome-ignore lint/suspicious/noExplicitAny: a script can throw anything
  readonly value: any;
  /** Innermost first. A syntax error has one, at the offending token. */
  readonly frames: readonly Frame[];
  /** The source line of the first frame, and a caret under the place. */
  readonly excerpt: string;

  /** What the host threw, if the script did not catch that or threw it again. */
  declare readonly cause?: unknown;

  constructor(
    kind: string,
    message: string,
    value?: unknown,
    frames: readonly Frame[] = [],
    excerpt = "",
    options?: { cause: unknown },
  ) {
    super(message, options);
    this.kind = kind;
    this.value = value;
    this.frames = frames;
    this.excerpt = excerpt;
    addGuestFrames(this, `${kind}: ${message}`, frames);
  }

  /** The kind, message, excerpt and frames, as the command line prints them. */
  format(options?: FormatOptions): string {
    return errorReport(this, options);
  }
}

/** A limit was reached. No script can catch it, and the sandbox stays usable. */
export class LimitError extends Error {
  readonly limit: Limit;
  /** Where the script was, innermost first. */
  readonly frames: readonly Frame[];
  /** The source line of the first frame, and a caret under the place. */
  readonly excerpt: string;

  constructor(limit: Limit, message: string, frames: readonly Frame[] = [], excerpt = "") {
    super(message);
    this.limit = limit;
    this.frames = frames;
    this.excerpt = excerpt;
    addGuestFrames(this, message, frames);
  }

  /** The message, excerpt and frames, as the command line prints them. */
  format(options?: FormatOptions): string {
    return errorReport(this, options);
  }
}

// The bundler would rename a class that names itself in its body.
ScriptError.prototype.name = "ScriptError";
LimitError.prototype.name = "LimitError";
