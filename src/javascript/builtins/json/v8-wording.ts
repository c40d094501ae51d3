/** What V8 says of bad JSON. Scripts written for Node print these messages and match on them, so `node()` has them. */

import { sliceOf } from "../../../heap/host-strings.ts";

/** Of the text on each side of the fault. */
const CONTEXT = 10;

/** By what the parser wanted. Anything else is a value. */
const PROBLEMS: Record<string, string> = {
  "',' or ']'": "Expected ',' or ']' after array element in",
  "',' or '}'": "Expected ',' or '}' after property value in",
  "':'": "Expected ':' after property name in",
  "the end": "Unexpected non-whitespace character after",
  "an escape for it, or '\"'": "Bad control character in string literal in",
  "an escape": "Bad escaped character in",
  "a hexadecimal digit": "Bad Unicode escape in",
};

function problemOf(text: string, at: number, wanted: string): string | undefined {
  const before = sliceOf(text, 0, at).trimEnd().at(-1);
  if (wanted.startsWith("a property name")) {
    return before === "{" ? "Expected property name or '}' in" : "Expected double-quoted property name in";
  }
  if (wanted === "a digit") {
    if (before === ".") return "Unterminated fractional number in";
    const isSign = before === "-" && !/[eE]/.test(text.charAt(at - 2));
    return isSign ? "No number after minus sign in" : "Exponent part is missing a number in";
  }
  if (at < text.length || !wanted.startsWith("an escape")) return PROBLEMS[wanted];
  return wanted === "an escape" ? undefined : "Unterminated string in";
}

export function v8Message(text: string, start: number, wanted: string): string {
  const problem = problemOf(text, start, wanted);
  if (problem !== undefined) return `${problem} JSON at position ${start}`;
  // V8 reads on for as long as the text spells a literal.
  const word = ["true", "false", "null"].find((each) => each[0] === text[start]) ?? "";
  let at = start;
  while (at - start < word.length && text[at] === word[at - start]) at++;
  if (at >= text.length) return "Unexpected end of JSON input";
  if (["undefined", "NaN", "Infinity", "[object Object]"].includes(text)) return `"${text}" is not valid JSON`;
  const isLong = text.length > 2 * CONTEXT;
  const [cutsStart, cutsEnd] = [isLong && at >= CONTEXT, isLong && at < text.length - CONTEXT];
  const excerpt = sliceOf(text, cutsStart ? at - CONTEXT : 0, cutsEnd ? at + CONTEXT : text.length);
  return `Unexpected token '${text[at]}', ${cutsStart ? "..." : ""}"${excerpt}"${cutsEnd ? "..." : ""} is not valid JSON`;
}
