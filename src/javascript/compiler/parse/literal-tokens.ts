/** The tokens that have a grammar of their own: numbers, strings, templates, patterns, and names beyond ASCII. */

import { validatePattern } from "../../../regex/syntax/syntax.ts";
import type { Tokenizer } from "./tokenizer.ts";
import { Char, inName, isDigit, isLineEnd, simpleTokens, Token } from "./tokens.ts";
import type { Literal, TemplateElement } from "./tree.ts";

const MAX_NUMBER_DIGITS = 250_000;
/** A host Map hashes longer strings by their length alone. */
export const MAX_NAME_LENGTH = 16_000;
/** So many digits always make a small integer. */
const MAX_SHORT_DIGITS = 9;
/** The host takes long over the digits of a large BigInt. */
const STEPS_PER_DIGIT = 4;
const STEPS_PER_PATTERN_CHARACTER = 12;
const MAX_CODE_POINT = 0x10ffff;

/** The host takes long over a pattern with a Unicode property, even to load it, so each is made at its first use. */
const propertyPatterns = new Map<string, RegExp>();

function hasProperty(character: string, property: string): boolean {
  const pattern = propertyPatterns.get(property) ?? new RegExp(`\\p{${property}}`, "u");
  propertyPatterns.set(property, pattern);
  return pattern.test(character);
}

function isInName(point: number, isFirst: boolean): boolean {
  if (point <= Char.LastAscii) return isFirst ? simpleTokens[point] === Token.Name : inName[point] === 1;
  const character = String.fromCodePoint(point);
  const isJoiner = point === 0x200c || point === 0x200d;
  if (hasProperty(character, isFirst ? "ID_Start" : "ID_Continue") || (isJoiner && !isFirst)) return true;
  // The host's Unicode may be older than the tables that check the names of a pattern's groups.
  return hasProperty(character, "Cn") && validatePattern(`(?<${isFirst ? "" : "_"}${character}>)`, "u") === undefined;
}

const pointAt = (t: Tokenizer, at: number): number => t.text.codePointAt(at) ?? 0;

/** Gives the name, and sets `end` and `isEscaped`. */
export function readUnusualName(t: Tokenizer, start: number): string {
  let name = "";
  let at = start;
  t.isEscaped = false;
  while (at < t.length) {
    let point = pointAt(t, at);
    if (point === Char.Backslash) {
      if (t.text[at + 1] !== "u") t.fail("Expecting Unicode escape sequence \\uXXXX", at + 1);
      point = readCodePoint(t, at + 2);
      if (point < 0 || !isInName(point, at === start)) t.fail("Invalid Unicode escape", at);
      t.isEscaped = true;
      at = t.end;
    } else if (isInName(point, at === start)) at += point > 0xffff ? 2 : 1;
    else break;
    t.budget.charge(1);
    name += String.fromCodePoint(point);
    if (name.length > MAX_NAME_LENGTH) t.fail(`A name has more than ${MAX_NAME_LENGTH} characters`);
  }
  if (at === start) t.fail(`Unexpected character '${String.fromCodePoint(pointAt(t, t.start))}'`);
  t.end = at;
  return name;
}

function digitValue(code: number): number {
  if (isDigit(code)) return code - Char.Zero;
  const letter = (code | 32) - 97;
  return letter >= 0 && letter < 6 ? 10 + letter : 16;
}

/** The value of so many hexadecimal digits, or -1. Sets `end`. */
function readHex(t: Tokenizer, start: number, count: number): number {
  let value = 0;
  for (let at = start; at < start + count; at++) {
    const digit = digitValue(t.units[at]);
    if (digit === 16) return -1;
    value = value * 16 + digit;
  }
  t.end = start + count;
  return value;
}

/** What follows `\u`, or -1. Sets `end`. */
function readCodePoint(t: Tokenizer, start: number): number {
  if (t.units[start] !== Char.LeftBrace) return readHex(t, start, 4);
  let close = start + 1;
  while (digitValue(t.units[close]) < 16) close++;
  if (close === start + 1 || t.units[close] !== Char.RightBrace) return -1;
  const point = readHex(t, start + 1, close - start - 1);
  t.end = close + 1;
  return point > MAX_CODE_POINT ? -1 : point;
}

export function readNumber(t: Tokenizer, start: number): void {
  const { units } = t;
  let end = start;
  let value = 0;
  let code = units[end];
  for (; isDigit(code) && end - start < MAX_SHORT_DIGITS; code = units[++end]) value = value * 10 + code - Char.Zero;
  const isPlain = code <= Char.LastAscii && inName[code] === 0 && code !== Char.Dot && code !== Char.Backslash;
  if (isPlain && (units[start] !== Char.Zero || end === start + 1)) t.finish(Token.Number, end, value);
  else readAnyNumber(t, start);
}

const RADIXES: Readonly<Record<string, number>> = { x: 16, X: 16, o: 8, O: 8, b: 2, B: 2 };

// https://tc39.es/ecma262/#sec-literals-numeric-literals
function readAnyNumber(t: Tokenizer, start: number): void {
  const { units, text } = t;
  const hasZero = units[start] === Char.Zero;
  const radix = (hasZero && RADIXES[text[start + 1]]) || 10;
  const isLegacy = hasZero && isDigit(units[start + 1]);
  const digitsStart = radix === 10 ? start : start + 2;
  let end = skipDigits(t, digitsStart, radix);
  if (radix !== 10 && end === digitsStart) t.fail(`Expected number in radix ${radix}`, end);
  if (hasZero && radix === 10 && t.slice(start, end).includes("_")) {
    t.fail("Numeric separator is not allowed in a number that starts with 0");
  }
  if (isLegacy) t.octalAt = start;
  const isOctal = isLegacy && !/[89]/.test(t.slice(start, end));
  const isBig = text[end] === "n" && !isLegacy;
  if (radix === 10 && !isOctal && !isBig) {
    if (units[end] === Char.Dot) end = skipDigits(t, end + 1, 10);
    if (text[end] === "e" || text[end] === "E") {
      const exponent = units[end + 1] === Char.Plus || units[end + 1] === Char.Minus ? end + 2 : end + 1;
      end = skipDigits(t, exponent, 10);
      if (end === exponent) t.fail("Invalid number");
    }
  }
  const digits = t.slice(start, end).replaceAll("_", "");
  if (isBig) end++;
  const after = pointAt(t, end);
  if (isDigit(after)) t.fail("Invalid number");
  if (after === Char.Backslash || isInName(after, true)) t.fail("Identifier directly after number", end);
  t.finish(Token.Number, end, isBig ? BigInt(digits) : Number(isOctal ? `0o${digits}` : digits));
}

function skipDigits(t: Tokenizer, start: number, radix: number): number {
  const { units } = t;
  let at = start;
  for (; digitValue(units[at]) < radix || units[at] === Char.Underscore; at++) {
    if (units[at] === Char.Underscore && (at === start || digitValue(units[at + 1]) >= radix)) {
      t.fail("Numeric separator must stand between two digits", at);
    }
  }
  if (at - start > MAX_NUMBER_DIGITS) t.fail(`A number has more than ${MAX_NUMBER_DIGITS} digits`, start);
  t.budget.charge((at - start) * STEPS_PER_DIGIT);
  return at;
}

export function readString(t: Tokenizer, start: number, quote: number): void {
  const { units, length } = t;
  let value = "";
  let pieceStart = start + 1;
  let at = pieceStart;
  for (let code = units[at]; code !== quote; code = units[at]) {
    if (at >= length || code === Char.LineFeed || code === Char.Return) t.fail("Unterminated string constant");
    if (code !== Char.Backslash) at++;
    else {
      value += t.slice(pieceStart, at) + (readEscape(t, at, false) ?? t.fail("Bad character escape sequence", at));
      at = pieceStart = t.end;
    }
  }
  t.finish(Token.String, at + 1, value + t.slice(pieceStart, at));
}

const ESCAPES: Readonly<Record<string, string>> = { n: "\n", t: "\t", r: "\r", b: "\b", f: "\f", v: "\v" };

/** What the escape at a backslash means, or undefined if it is malformed. Sets `end`. */
function readEscape(t: Tokenizer, backslash: number, inTemplate: boolean): string | undefined {
  const { units } = t;
  const at = backslash + 1;
  const code = units[at];
  const character = t.slice(at, at + 1);
  t.payForPiece();
  t.end = at + 1;
  if (character === "x" || character === "u") {
    const point = character === "x" ? readHex(t, at + 1, 2) : readCodePoint(t, at + 1);
    return point < 0 ? undefined : String.fromCodePoint(point);
  }
  if (isLineEnd(code)) {
    if (code === Char.Return && units[at + 1] === Char.LineFeed) t.end++;
    return "";
  }
  if (!isDigit(code)) return ESCAPES[character] ?? character;
  if (code === Char.Zero && !isDigit(units[at + 1])) return "\0";
  if (inTemplate) return undefined;
  t.octalAt = backslash;
  if (code > Char.Seven) return character;
  let value = code - Char.Zero;
  for (; t.end < at + 3 && value < 32 && digitValue(units[t.end]) < 8; t.end++) {
    value = value * 8 + digitValue(units[t.end]);
  }
  return String.fromCharCode(value);
}

/** Reads the text behind the current token, a backquote or a brace, and goes on to the token after its end. */
export function readTemplateElement(t: Tokenizer, isTagged: boolean): TemplateElement {
  const { units, length } = t;
  const start = t.end;
  let cooked = "";
  let isMalformed = false;
  let pieceStart = start;
  let at = start;
  for (let code = units[at]; code !== Char.Backquote; code = units[at]) {
    if (code === Char.Dollar && units[at + 1] === Char.LeftBrace) break;
    if (at >= length) t.fail("Unterminated template", start, true);
    if (code === Char.Backslash) {
      const meaning = readEscape(t, at, true);
      if (meaning === undefined && !isTagged) t.fail("Bad escape sequence in untagged template literal", at);
      isMalformed ||= meaning === undefined;
      cooked += t.slice(pieceStart, at) + meaning;
      at = pieceStart = t.end;
    } else if (code === Char.Return) {
      t.payForPiece();
      cooked += `${t.slice(pieceStart, at)}\n`;
      at = pieceStart = units[at + 1] === Char.LineFeed ? at + 2 : at + 1;
    } else at++;
  }
  const text = t.slice(start, at);
  const raw = pieceStart === start ? text : text.replace(/\r\n?/g, "\n");
  const tail = units[at] === Char.Backquote;
  const after = tail ? at + 1 : at + 2;
  t.onToken?.("template", start, at);
  t.onToken?.("punctuator", at, after);
  t.resumeAt(after);
  const value = { raw, cooked: isMalformed ? null : cooked + t.slice(pieceStart, at) };
  return { type: "TemplateElement", start, end: at, value, tail };
}

/** Reads the current token, a slash, again as the start of a pattern, and goes on to the token after its end. */
export function readPattern(t: Tokenizer): Literal {
  const { units, start } = t;
  let close = start + 1;
  for (let inClass = false; inClass || units[close] !== Char.Slash; close++) {
    const code = units[close];
    if (code === Char.Backslash) close++;
    else if (code === Char.LeftBracket || code === Char.RightBracket) inClass = code === Char.LeftBracket;
    if (close >= t.length || isLineEnd(units[close])) t.fail("Unterminated regular expression");
  }
  let end = close + 1;
  while (units[end] === Char.Backslash || isInName(pointAt(t, end), false)) end++;
  const regex = { pattern: t.slice(start + 1, close), flags: t.slice(close + 1, end) };
  t.budget.charge((end - start) * STEPS_PER_PATTERN_CHARACTER);
  const problem = validatePattern(regex.pattern, regex.flags);
  if (problem !== undefined) t.fail(problem);
  t.onToken?.("regexp", start, end);
  t.resumeAt(end);
  return { type: "Literal", start, end, value: null, regex };
}
