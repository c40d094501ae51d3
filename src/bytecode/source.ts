import { copyOfSource, type Source, type SourceLanguage } from "./code.ts";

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

/** Compiling that can be done in parts. Between two of them, nothing of it is on the host's stack. */
export type Compilation<T> = Generator<void, T, void>;

export function complete<T>(compilation: Compilation<T>): T {
  for (;;) {
    const step = compilation.next();
    if (step.done) return step.value;
  }
}

export const makeSource = (text: string, filename: string, language: SourceLanguage): Source =>
  copyOfSource({
    filename,
    text,
    language: language === "apfl" ? language : "javascript",
    typescript: language === "typescript",
    builtin: false,
  });

export const writtenIn = ({ language, typescript }: Source): SourceLanguage => (typescript ? "typescript" : language);

export const isTypeScriptFile = (filename: string): boolean => /\.[cm]?ts$/i.test(filename);

export const TOO_DEEP = "The code is nested too deeply";

/** The limits on nesting leave room on Node's stack. A worker's is smaller, and a caller may have used most of it. */
export function onAnyStack<T>(source: Source, compile: () => T): T {
  try {
    return compile();
  } catch (error) {
    throw error instanceof RangeError ? new SourceError(TOO_DEEP, source, 0) : error;
  }
}

/** What a front end needs of a meter. Its methods throw when a limit is reached. */
export interface Budget {
  charge(steps: number): void;
  reserve(bytes: number): void;
  /** For work that has been paid for in advance: it only brings the next look at the clock nearer. */
  chargeTimeOnly(amount: number): void;
}

export const unlimited: Budget = { charge() {}, reserve() {}, chargeTimeOnly() {} };

/** Characters between two marks. A table of all lines could be several times the size of the text. */
const MARK_SPACING = 128;

/** For every MARK_SPACING-th offset, as far as has been needed: its line, and where that starts. */
const marksOf = new WeakMap<Source, number[]>();

/** Whether a line ends with this character. */
function endsLine({ text, language }: Source, offset: number): boolean {
  const unit = text.charCodeAt(offset);
  if (unit === 10) return true;
  if (language === "apfl") return false;
  return unit === 13 ? text.charCodeAt(offset + 1) !== 10 : unit === 0x2028 || unit === 0x2029;
}

export function placeOf(source: Source, offset: number): Place {
  const marks = marksOf.get(source) ?? [1, 0];
  marksOf.set(source, marks);
  const end = Math.min(offset, source.text.length);
  const mark = Math.min(Math.max(Math.floor(end / MARK_SPACING), 0), marks.length / 2 - 1);
  let line = marks[2 * mark];
  let lineStart = marks[2 * mark + 1];
  for (let at = mark * MARK_SPACING; at < end; ) {
    if (endsLine(source, at++)) {
      line++;
      lineStart = at;
    }
    if (2 * at === marks.length * MARK_SPACING) marks.push(line, lineStart);
  }
  return { line, column: offset - lineStart + 1 };
}

/** Undefined if the text has no such place. */
export function offsetOfPlace(source: Source, { line, column }: Place): number | undefined {
  let offset = 0;
  for (let at = 1; at < line && offset <= source.text.length; offset++) if (endsLine(source, offset)) at++;
  return offset + column - 1 <= source.text.length ? offset + column - 1 : undefined;
}

const EXCERPT_REACH = 80;
/** East Asian scripts, full-width forms and emoji, as terminals show them. */
const TWO_COLUMNS = /[\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff01-\uff60\u{1f300}-\u{1faff}\u{20000}-\u{3fffd}]/gu;

/** The line around an offset, cut short if it is long, with a caret under it. */
export function excerptOf(source: Source, offset: number): string {
  const { text } = source;
  const lineStart = offset - placeOf(source, offset).column + 1;
  const from = Math.max(lineStart, offset - EXCERPT_REACH);
  let to = offset;
  let isWhole = to >= text.length;
  while (!isWhole && to < offset + EXCERPT_REACH) isWhole = endsLine(source, to++) || to === text.length;
  const before = (from > lineStart ? "…" : "") + text.slice(from, offset);
  const after = text.slice(offset, to).trimEnd() + (isWhole ? "" : "…");
  return `${before}${after}\n${before.replace(/\p{M}/gu, "").replace(TWO_COLUMNS, "  ").replace(/[^\t]/gu, " ")}^`;
}
