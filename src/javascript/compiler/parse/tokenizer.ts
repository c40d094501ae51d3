/**
 * Reads one token at a time, and pays for it. It keeps no context: the parser says where a pattern or the text of a
 * template starts, so the end of one token is all that is needed to read on from there, or to go back to it.
 * Each name is made once, so that the tables of the later stages compare it by identity and hash it only once.
 */

import type { Source } from "../../../bytecode/code.ts";
import { type Budget, SourceError } from "../../../bytecode/source.ts";
import { indexIn, lengthOf, sliceOf, unitOf } from "../../../heap/host-strings.ts";
import { MAX_NAME_LENGTH, readNumber, readString, readUnusualName } from "./literal-tokens.ts";
import { Char, inName, isDigit, isLineEnd, knownWords, Reserved, simpleTokens, Token, type Word } from "./tokens.ts";

const CHARACTERS_PER_STEP = 8;
/** These pay for the later stages too. */
const STEPS_PER_TOKEN = 10;
const BYTES_PER_TOKEN = 96;
const LONGEST_FREE_READING = 80;
const TOKENS_PER_CHARGE = 256;
const BYTES_PER_PIECE = 64;
const MAX_RECENT_WORDS = 65_536;
const SHORTEST_ENCODED = 2048;
/** Zeros behind the text, so that looking ahead needs no test for its end. */
const PADDING = 4;

export type TokenKind = "name" | "keyword" | "private" | "punctuator" | "number" | "string" | "regexp" | "template";
export type TokenListener = (kind: TokenKind, start: number, end: number) => void;

const UNUSUAL_SPACE = /[\v\f\u00a0\u1680\u2000-\u200a\u202f\u205f\u3000\ufeff]/;

/** An array is read several times as fast as a string, most of all before the host has optimised the reader. */
function unitsOf(text: string): Uint16Array {
  const length = lengthOf(text);
  const units = new Uint16Array(length + PADDING);
  const bytes = length < SHORTEST_ENCODED ? undefined : new Uint8Array(length);
  // Only ASCII fits in as many bytes. The host's encoder is quick from the start, and a loop is not.
  if (bytes !== undefined && new TextEncoder().encodeInto(text, bytes).read === length) units.set(bytes);
  else for (let at = 0; at < length; at++) units[at] = unitOf(text, at);
  return units;
}

export class Tokenizer {
  token = Token.End;
  start = 0;
  end = 0;
  /** The text of a word or an operator, or the value of a literal. */
  value: string | number | bigint = "";
  /** For a word. */
  reserved = Reserved.Never;
  /** The word has an escape. Such a word is never a keyword. */
  isEscaped = false;
  /** A line ends between the last token and this one. */
  startsLine = false;
  lastEnd = 0;
  /** The offset of the latest octal number or escape, which strict code refuses. */
  octalAt = -1;
  /** What `peek` found out about the next token. */
  nextValue: Tokenizer["value"] = "";
  nextStartsLine = false;
  tokenCount = 0;

  readonly text: string;
  readonly length: number;
  readonly units: Uint16Array;
  private readonly words = new Map<string, Word>();
  /** The latest word with each hash, and where it stood. Finding one here saves cutting its text out of the source. */
  private readonly recentWords: (Word | undefined)[];
  private readonly recentStarts: number[];
  private paidTokens = 0;

  constructor(
    readonly source: Source,
    readonly budget: Budget,
    private readonly hasHtmlComments: boolean,
    readonly onToken: TokenListener | undefined,
  ) {
    this.text = source.text;
    this.length = lengthOf(this.text);
    budget.charge(this.length / CHARACTERS_PER_STEP);
    // The copy is brief, so it counts no more than the text will once its code is alive.
    budget.reserve(this.length);
    this.units = unitsOf(this.text);
    const rows = Math.min(1 << (32 - Math.clz32(this.length >> 5)), MAX_RECENT_WORDS);
    this.recentWords = new Array(rows).fill(undefined);
    this.recentStarts = new Array(rows).fill(0);
  }

  fail(message: string, offset = this.start, incomplete = offset >= this.length): never {
    throw new SourceError(message, this.source, offset, incomplete);
  }

  next(): void {
    const { units } = this;
    let at = this.end;
    this.lastEnd = at;
    this.startsLine = false;
    if ((++this.tokenCount & (TOKENS_PER_CHARGE - 1)) === 0) this.payForTokens();
    for (;;) {
      let code = units[at];
      while (code === Char.Space) code = units[++at];
      this.start = at;
      const token: Token = code <= Char.LastAscii ? simpleTokens[code] : Token.End;
      if (token === Token.Name) this.readName(at, code);
      else if (token > Token.Number) {
        this.token = token;
        this.end = at + 1;
      } else if (token === Token.Number) readNumber(this, at);
      else if (code === Char.LineFeed) {
        this.startsLine = true;
        at++;
        continue;
      } else {
        const afterGap = this.skipGap(at, code);
        if (afterGap > at) {
          at = afterGap;
          continue;
        }
        this.readOther(at, code);
      }
      break;
    }
    this.onToken?.(this.kind(), this.start, this.end);
  }

  /** Reads on from an offset that lies between two tokens, such as an earlier `lastEnd`. */
  resumeAt(offset: number): void {
    this.end = offset;
    this.next();
    // One long token or comment may be read many times.
    if (this.end - offset > LONGEST_FREE_READING) this.budget.charge((this.end - offset) / CHARACTERS_PER_STEP);
  }

  /** The token after the current one. */
  peek(): Token {
    const { token, start, end, value, reserved, isEscaped, startsLine, lastEnd, octalAt } = this;
    this.next();
    const found = this.token;
    this.nextValue = this.value;
    this.nextStartsLine = this.startsLine;
    this.token = token;
    this.start = start;
    this.end = end;
    this.value = value;
    this.reserved = reserved;
    this.isEscaped = isEscaped;
    this.startsLine = startsLine;
    this.lastEnd = lastEnd;
    this.octalAt = octalAt;
    return found;
  }

  slice(start: number, end: number): string {
    return sliceOf(this.text, start, end);
  }

  /** Ends the token that starts at `start`. */
  finish(token: Token, end: number, value: Tokenizer["value"]): void {
    this.token = token;
    this.end = end;
    this.value = value;
  }

  payForTokens(): void {
    const count = this.tokenCount - this.paidTokens;
    this.paidTokens = this.tokenCount;
    this.budget.charge(count * STEPS_PER_TOKEN);
    this.budget.reserve(count * BYTES_PER_TOKEN);
  }

  /** Pays for one of the pieces that a text with escapes is joined from. */
  payForPiece(): void {
    this.budget.reserve(BYTES_PER_PIECE);
  }

  private kind(): TokenKind {
    const { token } = this;
    if (token >= Token.In) return token === Token.Name ? "name" : "keyword";
    if (token === Token.Number) return "number";
    return token === Token.String ? "string" : token === Token.PrivateName ? "private" : "punctuator";
  }

  /** The end of the space or comment at an offset, or that offset if there is none. */
  private skipGap(at: number, code: number): number {
    const second = this.units[at + 1];
    switch (code) {
      case Char.Slash:
        return second === Char.Slash ? this.lineEnd(at) : second === Char.Star ? this.skipBlockComment(at) : at;
      case Char.Tab:
        return at + 1;
      case Char.Hash:
        return at === 0 && second === Char.Bang ? this.lineEnd(at) : at;
      // https://tc39.es/ecma262/#sec-html-like-comments
      case Char.Less:
        return second === Char.Bang && this.isHtmlComment(at, "<!--") ? this.lineEnd(at) : at;
      case Char.Minus:
        return (this.startsLine || this.lastEnd === 0) && this.isHtmlComment(at, "-->") ? this.lineEnd(at) : at;
    }
    if (code > Char.Space && code <= Char.LastAscii) return at;
    if (isLineEnd(code)) this.startsLine = true;
    else if (code === 0 || !UNUSUAL_SPACE.test(String.fromCharCode(code))) return at;
    return at + 1;
  }

  private isHtmlComment(at: number, opening: string): boolean {
    return this.hasHtmlComments && this.text.startsWith(opening, at);
  }

  private lineEnd(start: number): number {
    const { units, length } = this;
    let at = start;
    while (at < length && !isLineEnd(units[at])) at++;
    return at;
  }

  private skipBlockComment(start: number): number {
    const close = indexIn(this.text, "*/", start + 2);
    if (close < 0) this.fail("Unterminated comment", start, true);
    for (let at = start + 2; at < close && !this.startsLine; at++) this.startsLine = isLineEnd(this.units[at]);
    return close + 2;
  }

  private readName(start: number, first: number): void {
    const { units, recentWords } = this;
    let end = start + 1;
    let hash = first;
    let code = units[end];
    for (; code <= Char.LastAscii && inName[code] === 1; code = units[++end]) hash = (hash * 31 + code) & 0xffffff;
    if (code === Char.Backslash || code > Char.LastAscii || end - start > MAX_NAME_LENGTH) {
      this.readUnusualName(start);
      return;
    }
    const row = hash & (recentWords.length - 1);
    let word = recentWords[row];
    let at = start;
    if (word !== undefined) {
      let earlier = this.recentStarts[row];
      for (; at < end && units[at] === units[earlier]; at++) earlier++;
      if (units[earlier] <= Char.LastAscii && inName[units[earlier]] === 1) at = start;
    }
    if (word === undefined || at < end) {
      word = recentWords[row] = this.wordOf(sliceOf(this.text, start, end));
      this.recentStarts[row] = start;
    }
    this.token = word.token;
    this.end = end;
    this.value = word.text;
    this.reserved = word.reserved;
    this.isEscaped = false;
  }

  private readUnusualName(start: number): void {
    const word = this.wordOf(readUnusualName(this, start));
    this.token = this.isEscaped ? Token.Name : word.token;
    this.value = word.text;
    this.reserved = word.reserved;
  }

  private wordOf(text: string): Word {
    let word = this.words.get(text);
    if (word === undefined) {
      word = knownWords.get(text) ?? { text, token: Token.Name, reserved: Reserved.Never };
      this.words.set(text, word);
    }
    return word;
  }

  private readOther(at: number, code: number): void {
    const second = this.units[at + 1];
    if (code === Char.Dot) {
      if (isDigit(second)) readNumber(this, at);
      else if (second === Char.Dot && this.units[at + 2] === Char.Dot) this.finish(Token.Ellipsis, at + 3, "...");
      else this.finish(Token.Dot, at + 1, ".");
    } else if (code === Char.DoubleQuote || code === Char.Quote) readString(this, at, code);
    else if (code === Char.Hash) {
      this.readUnusualName(at + 1);
      this.token = Token.PrivateName;
    } else if (at >= this.length) this.finish(Token.End, at, "");
    else if (!this.readOperator(code, second, this.units[at + 2])) this.readUnusualName(at);
  }

  private operator(token: Token, text: string): true {
    this.finish(token, this.start + text.length, text);
    return true;
  }

  /** An operator, or the assignment that it makes with an `=` behind it. */
  private assignable(token: Token, text: string, withEquals: string): true {
    if (this.units[this.start + text.length] !== Char.Equals) return this.operator(token, text);
    return this.operator(token <= Token.And ? Token.LogicalAssign : Token.CompoundAssign, withEquals);
  }

  private readOperator(code: number, second: number, third: number): boolean {
    const isDoubled = second === code;
    switch (code) {
      case Char.Equals:
        if (isDoubled) return this.operator(Token.Equality, third === Char.Equals ? "===" : "==");
        return second === Char.Greater ? this.operator(Token.Arrow, "=>") : this.operator(Token.Assign, "=");
      case Char.Bang:
        if (second !== Char.Equals) return this.operator(Token.Not, "!");
        return this.operator(Token.Equality, third === Char.Equals ? "!==" : "!=");
      case Char.Ampersand:
        return isDoubled ? this.assignable(Token.And, "&&", "&&=") : this.assignable(Token.BitAnd, "&", "&=");
      case Char.Bar:
        return isDoubled ? this.assignable(Token.Or, "||", "||=") : this.assignable(Token.BitOr, "|", "|=");
      case Char.Question:
        if (isDoubled) return this.assignable(Token.Coalesce, "??", "??=");
        if (second === Char.Dot && !isDigit(third)) return this.operator(Token.QuestionDot, "?.");
        return this.operator(Token.Question, "?");
      case Char.Plus:
        return isDoubled ? this.operator(Token.Update, "++") : this.assignable(Token.Plus, "+", "+=");
      case Char.Minus:
        return isDoubled ? this.operator(Token.Update, "--") : this.assignable(Token.Minus, "-", "-=");
      case Char.Less:
        if (isDoubled) return this.assignable(Token.Shift, "<<", "<<=");
        return second === Char.Equals ? this.operator(Token.Relation, "<=") : this.operator(Token.Less, "<");
      case Char.Greater:
        if (isDoubled && third === code) return this.assignable(Token.Shift, ">>>", ">>>=");
        if (isDoubled) return this.assignable(Token.Shift, ">>", ">>=");
        return second === Char.Equals ? this.operator(Token.Relation, ">=") : this.operator(Token.Greater, ">");
      case Char.Star:
        return isDoubled ? this.assignable(Token.Power, "**", "**=") : this.assignable(Token.Star, "*", "*=");
      case Char.Slash:
        return this.assignable(Token.Slash, "/", "/=");
      case Char.Percent:
        return this.assignable(Token.Percent, "%", "%=");
      case Char.Caret:
        return this.assignable(Token.BitXor, "^", "^=");
      case Char.Tilde:
        return this.operator(Token.Tilde, "~");
      default:
        return false;
    }
  }
}
