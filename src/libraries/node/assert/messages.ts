/** The messages of failed comparisons, in Node 20's words and layout. */

import { inspect } from "../engine.services.ts";
import type { Any } from "../types.ts";

const HEADINGS: Record<string, string> = {
  strictEqual: "Expected values to be strictly equal:",
  deepStrictEqual: "Expected values to be strictly deep-equal:",
  partialDeepStrictEqual: "Expected values to be partially and strictly deep-equal:",
  deepEqual: "Expected values to be loosely deep-equal:",
  notStrictEqual: 'Expected "actual" to be strictly unequal to:',
  notDeepStrictEqual: 'Expected "actual" not to be strictly deep-equal to:',
  notDeepEqual: 'Expected "actual" not to be loosely deep-equal to:',
};

const MAX_LINES = 50;
/** Of the lines that are the same, so many are shown on each side of a difference. */
const CONTEXT = 2;

const IN_FULL = {
  compact: false,
  customInspect: false,
  depth: 1000,
  maxArrayLength: Infinity,
  sorted: true,
  getters: true,
};

const isReference = (value: unknown): boolean => Object(value) === value;
const cut = (text: string, most: number): string => (text.length > most ? `${text.slice(0, most - 3)}...` : text);
const fewLines = (lines: string[]): string =>
  (lines.length > MAX_LINES ? [...lines.slice(0, 46), "..."] : lines).join("\n");

/** An error without its stack, which would always differ. */
function withoutStack(error: Any): object {
  const copy = Object.defineProperty(new Error(error.message), "stack", { value: "" });
  return Object.assign(Object.setPrototypeOf(copy, Object.getPrototypeOf(error)), error);
}

/** Compares line by line, and gives the lines to show. */
function differingLines(
  actual: string[],
  expected: string[],
): { lines: string[]; isShortened: boolean; isCut: boolean } {
  const longer = actual.length < expected.length ? expected : actual;
  const lines: string[] = [];
  let removed: string[] = [];
  let same = 0;
  let isShortened = false;
  for (let at = 0; at < longer.length; at++) {
    const [ours, theirs] = [actual[at], expected[at]];
    if (ours === theirs || ours === `${theirs},` || `${ours},` === theirs) {
      lines.push(...removed.splice(0));
      if (++same <= CONTEXT) lines.push(`  ${ours.length < theirs.length ? theirs : ours}`);
    } else {
      const unshown = same - CONTEXT;
      const isGap = unshown > CONTEXT + 1;
      if (isGap) lines.push("...");
      isShortened ||= isGap;
      const before = ours === undefined ? expected : actual;
      for (let back = isGap ? CONTEXT : unshown; back > 0; back--) lines.push(`  ${before[at - back]}`);
      same = 0;
      if (ours !== undefined) lines.push(`+ ${ours}`);
      if (theirs !== undefined) removed.push(`- ${theirs}`);
    }
    const count = lines.filter((line) => line !== "...").length + removed.length;
    if (count > MAX_LINES && at < longer.length - 2) {
      removed = ["...", ...removed, "..."];
      return { lines: lines.concat(removed), isShortened: true, isCut: true };
    }
  }
  return { lines: lines.concat(removed), isShortened, isCut: false };
}

function difference(actual: unknown, expected: unknown, operator: string, title?: string): string {
  const [ours, theirs] = [inspect(actual, IN_FULL).split("\n"), inspect(expected, IN_FULL).split("\n")];
  if (ours.join("\n") === theirs.join("\n"))
    return `Values have same structure but are not reference-equal:\n\n${fewLines(ours)}\n`;
  const areReferences =
    operator === "strictEqual" && isReference(actual) && isReference(expected) && typeof actual === typeof expected;
  const heading =
    title || (areReferences ? 'Expected "actual" to be reference-equal to "expected":' : HEADINGS[operator]);
  let pointer = "";
  if (ours.length === 1 && theirs.length === 1) {
    const length = ours[0].length + theirs[0].length;
    const arePlain = !isReference(actual) && !isReference(expected) && (actual !== 0 || expected !== 0);
    if (length <= 12 && arePlain) return `${heading}\n\n${ours[0]} !== ${theirs[0]}\n`;
    let column = 0;
    while (ours[0][column] === theirs[0][column]) column++;
    if (length > 12 && length < 80 && column > 2 && !areReferences) pointer = `\n  ${" ".repeat(column)}^`;
  }
  const ending: string[] = [];
  while (ours.length > 0 && ours.at(-1) === theirs.at(-1)) {
    ending.push(`  ${ours.pop()}`);
    theirs.pop();
  }
  ending.reverse();
  const isEndingLong = ending.length >= 5;
  if (isEndingLong) ending.splice(1, ending.length - 4, "...");
  const { lines, isShortened, isCut } = differingLines(ours, theirs);
  const note = isShortened || isEndingLong ? " ... Lines skipped" : "";
  return `${heading}\n+ actual - expected${note}\n\n${(isCut ? lines : lines.concat(ending)).join("\n")}${pointer}`;
}

/** `title` is the script's own message. The strict comparisons add the difference to it. */
export function comparisonMessage(
  givenActual: unknown,
  givenExpected: unknown,
  operator: string,
  title?: string,
): string {
  const areErrors = givenActual instanceof Error && givenExpected instanceof Error;
  const [actual, expected] = areErrors ? [givenActual, givenExpected].map(withoutStack) : [givenActual, givenExpected];
  if (/^(?:strict|deepStrict|partialDeepStrict)Equal$/.test(operator))
    return difference(actual, expected, operator, title);
  if (title !== undefined) return title;
  const [ours, theirs] = [inspect(actual, IN_FULL), inspect(expected, IN_FULL)];
  if (operator === "notStrictEqual" || operator === "notDeepStrictEqual") {
    const isByReference = operator === "notStrictEqual" && isReference(actual);
    const heading = isByReference ? 'Expected "actual" not to be reference-equal to "expected":' : HEADINGS[operator];
    if (ours.includes("\n")) return `${heading}\n\n${fewLines(ours.split("\n"))}\n`;
    return heading + (ours.length > 5 ? "\n\n" : " ") + ours;
  }
  if (operator === "notDeepEqual" && ours === theirs) return cut(`${HEADINGS[operator]}\n\n${ours}`, 1024);
  const [left, right] = [cut(ours, 512), cut(theirs, 512)];
  if (operator === "deepEqual") return `${HEADINGS[operator]}\n\n${left}\n\nshould loosely deep-equal\n\n${right}`;
  if (operator !== "notDeepEqual") return `${left} ${operator} ${right}`;
  return `Expected values not to be loosely deep-equal:\n\n${left}\n\nshould not loosely deep-equal\n\n${right}`;
}

/** The call that `text` starts with, up to its closing parenthesis. */
export function callAtStartOf(text: string): string | undefined {
  const tokens = /"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|`(?:\\.|[^`\\])*`|\\.|[()]/gs;
  let depth = 0;
  for (const { 0: token, index } of text.matchAll(tokens)) {
    if (token === "(") depth++;
    else if (token === ")" && --depth === 0) return text.slice(0, index + 1);
  }
  return undefined;
}
