/** An error as the terminal shows it: the place, the message, the line with a caret, and the trace. */

import type { Frame, LimitError, ScriptError } from "./errors.ts";

export interface FormatOptions {
  /** Adds a terminal's escape codes. False by default. */
  readonly colors?: boolean;
  /** Shows the source line. True by default. */
  readonly excerpts?: boolean;
}

/** @internal */
export function frameText({ name, filename, line, column }: Frame): string {
  const place = `${filename}:${line}:${column}`;
  return name === "" ? place : `${name} (${place})`;
}

const enum Paint {
  Bold = "1",
  Faint = "2",
  Red = "1;31",
}

const INNERMOST_SHOWN = 20;
const OUTERMOST_SHOWN = 5;
const MAX_CAUSES = 5;

/** @internal */
export function errorReport(
  error: ScriptError | LimitError,
  { colors = false, excerpts = true }: FormatOptions = {},
): string {
  const paint = (code: Paint, text: string): string => (colors ? `\x1b[${code}m${text}\x1b[0m` : text);
  const { frames, excerpt } = error;
  const [summary, ...details] = error.message.split("\n");
  const place = frames.length === 0 ? "" : `${paint(Paint.Bold, `${frameText({ ...frames[0], name: "" })}:`)} `;
  const lines = [`${place}${paint(Paint.Red, kindOf(error))}${summary && `: ${summary}`}`];
  if (excerpts && excerpt !== "") {
    const [line, caret] = excerpt.split("\n");
    lines.push(`    ${line}`, `    ${caret.slice(0, -1)}${paint(Paint.Red, "^")}`);
  }
  const notes = [...details, ...("kind" in error ? causesOf(error.value) : [])];
  const trace = frames.length === 1 && frames[0].name === "" ? [] : traceLines(frames);
  return [
    ...lines,
    ...notes.map((note) => `  ${note.trimStart()}`),
    ...trace.map((line) => paint(Paint.Faint, `  ${line}`)),
  ].join("\n");
}

function kindOf(error: ScriptError | LimitError): string {
  if (!("kind" in error)) return error.name;
  return error.kind === "Thrown" ? "Uncaught" : error.kind;
}

function causesOf(thrown: unknown): string[] {
  const causes: unknown[] =
    thrown instanceof AggregateError && Array.isArray(thrown.errors) ? thrown.errors.slice(0, MAX_CAUSES) : [];
  for (let error = thrown; error instanceof Error && causes.length < MAX_CAUSES; error = error.cause)
    causes.push(error.cause);
  return causes.flatMap((cause) => {
    if (cause instanceof Error) return `caused by ${cause.name}: ${cause.message}`;
    return typeof cause === "string" ? `caused by: ${cause}` : [];
  });
}

/** A recursion takes one line, and a long trace loses its middle. */
function traceLines(frames: readonly Frame[]): string[] {
  const runs: { text: string; count: number }[] = [];
  for (const text of frames.map(frameText)) {
    const last = runs.at(-1);
    if (last?.text === text) last.count++;
    else runs.push({ text, count: 1 });
  }
  const lines = runs.map(({ text, count }) => `at ${text}${count > 1 ? `, ${count} times` : ""}`);
  const hidden = runs.slice(INNERMOST_SHOWN, -OUTERMOST_SHOWN);
  if (hidden.length > 1) {
    lines.splice(INNERMOST_SHOWN, hidden.length, `… ${hidden.reduce((sum, { count }) => sum + count, 0)} more calls`);
  }
  return lines;
}
