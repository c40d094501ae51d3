import type { Source } from "./code.ts";

/** Counted from 1. */
export interface Place {
  readonly line: number;
  readonly column: number;
}

/** What a front end throws for text that it cannot compile. */
export class SourceError {
  constructor(
    readonly message: string,
    readonly source: Source,
    readonly offset: number,
    /** The text ended too early: more input could complete it. */
    readonly incomplete: boolean = false,
  ) {}
}

export const TOO_DEEP = "The code is nested too deeply";

/** The limits on nesting leave room on Node's stack. A worker's is smaller, and a caller may have used most of it. */
export function onAnyStack<T>(source: Source, compile: () => T): T {
  try {
    return compile();
  } catch (error) {
    throw error instanceof RangeError ? new SourceError(TOO_DEEP, source, 0) : error;
  }
}

/** What a front end needs of a meter. Both methods throw when a limit is reached. */
export interface Budget {
  charge(steps: number): void;
  reserve(bytes: number): void;
}

export const unlimited: Budget = { charge() {}, reserve() {} };

const lineStartsOf = new WeakMap<Source, number[]>();

function lineStarts(source: Source): number[] {
  let starts = lineStartsOf.get(source);
  if (starts === undefined) {
    starts = [0];
    const lineEnd = source.language === "apfl" ? /\n/g : /\r\n?|[\n\u2028\u2029]/g;
    while (lineEnd.test(source.text)) starts.push(lineEnd.lastIndex);
    lineStartsOf.set(source, starts);
  }
  return starts;
}

export function placeOf(source: Source, offset: number): Place {
  const starts = lineStarts(source);
  let low = 1;
  let high = starts.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (starts[middle] <= offset) low = middle + 1;
    else high = middle;
  }
  return { line: low, column: offset - starts[low - 1] + 1 };
}

const EXCERPT_REACH = 80;
/** East Asian scripts, full-width forms and emoji, as terminals show them. */
const TWO_COLUMNS = /[\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff01-\uff60\u{1f300}-\u{1faff}\u{20000}-\u{3fffd}]/gu;

/** The line around an offset, cut short if it is long, with a caret under it. */
export function excerptOf(source: Source, offset: number): string {
  const starts = lineStarts(source);
  const { line } = placeOf(source, offset);
  const lineEnd = starts[line] ?? source.text.length;
  const from = Math.max(starts[line - 1], offset - EXCERPT_REACH);
  const to = Math.min(lineEnd, offset + EXCERPT_REACH);
  const before = (from > starts[line - 1] ? "…" : "") + source.text.slice(from, offset);
  const after = source.text.slice(offset, to).trimEnd() + (to < lineEnd ? "…" : "");
  return `${before}${after}\n${before.replace(/\p{M}/gu, "").replace(TWO_COLUMNS, "  ").replace(/[^\t]/gu, " ")}^`;
}
