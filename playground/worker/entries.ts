/** Makes entries for the console, none of them too large to lay out. */

import { type Frame, LimitError, ScriptError } from "../../src/index.ts";
import type { Entry } from "../protocol.ts";

const MAX_CHARACTERS = 20_000;
const MAX_LINES = 1000;
const MAX_FRAMES = 10;
const LONGEST_FRAME_NAME = 100;
const LONGEST_LINE = 300;
/** Shaping the marks on one letter takes a browser quadratic time. No language has more than 30. */
const PILE_OF_MARKS = /([\p{M}\p{Cf}]{30})[\p{M}\p{Cf}]+/gu;

const LEVELS: Record<string, Entry["kind"]> = { warn: "warning", error: "error", assert: "error" };

function clipped(text: string): string {
  const kept = text.length < MAX_LINES ? text : text.slice(0, MAX_CHARACTERS).split("\n", MAX_LINES).join("\n");
  const rest = text.length - kept.length;
  return kept.replace(PILE_OF_MARKS, "$1…") + (rest === 0 ? "" : `… ${rest.toLocaleString("en")} more characters`);
}

/** For a place that has room for one line. */
export function oneLine(text: string): string {
  const start = text.slice(0, MAX_CHARACTERS).replace(/\n\s*/g, " ");
  return clipped(start.slice(0, LONGEST_LINE)) + (start.length > LONGEST_LINE ? "…" : "");
}

export const shortFrame = ({ name, filename, line, column }: Frame): Frame => ({
  name: name.slice(0, LONGEST_FRAME_NAME),
  filename: filename.slice(0, LONGEST_FRAME_NAME),
  line,
  column,
});

export const entryOf = (kind: Entry["kind"], text: string): Entry => ({ kind, text: clipped(text) });

export const outputEntry = (level: string, text: string): Entry => entryOf(LEVELS[level] ?? "log", text);

export function failureEntry(error: unknown): Entry {
  if (!(error instanceof ScriptError || error instanceof LimitError)) {
    return entryOf("error", error instanceof Error ? error.message : String(error));
  }
  const kind = error instanceof ScriptError ? error.kind : error.name;
  const frames = error.frames.slice(0, MAX_FRAMES).map(shortFrame);
  const heading = error.message === "" ? kind : `${kind}: ${error.message}`;
  return { ...entryOf("error", heading), excerpt: error.excerpt, frames };
}
