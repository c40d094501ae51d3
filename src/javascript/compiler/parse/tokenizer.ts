/**
 * Acorn's tokenizer, metered, and with short cuts for the tokens that make up most of any program. Each name is made
 * once, so that the tables of the later stages compare it by identity and hash it only once. It keeps no context: the
 * parser says where a pattern or the text of a template starts.
 */

import { type Options, type TokenType, tokTypes } from "acorn";
import type { Budget } from "../../../bytecode/source.ts";
import { lengthOf, sliceOf, unitOf } from "../../../heap/host-strings.ts";
import { validatePattern } from "../../../regex/syntax/syntax.ts";
import { BaseParser } from "./acorn-internals.ts";
import { type OperatorToken, operatorTokens } from "./operator-tokens.ts";

export const MAX_NUMBER_DIGITS = 250_000;
/** A host Map hashes longer strings by their length alone. */
export const MAX_NAME_LENGTH = 16_000;

/** These pay for the later stages too. */
const STEPS_PER_TOKEN = 12;
const BYTES_PER_TOKEN = 96;
const TOKENS_PER_CHARGE = 256;
const BYTES_PER_PIECE = 64;
/** The host takes long over the digits of a large BigInt. */
const STEPS_PER_DIGIT = 4;

export type TokenListener = (type: TokenType, start: number, end: number) => void;

interface Word {
  readonly text: string;
  readonly type: TokenType;
  /** It is an identifier wherever it stands. */
  readonly isPlain: boolean;
}

const SPECIAL_NAME =
  /^(?:arguments|async|await|enum|implements|interface|let|package|private|protected|public|static|using|yield)$/;

const KEYWORDS = new Map(Object.values(tokTypes).map((type) => [type.keyword, type]));

/** So many digits always make a small integer. */
const MAX_SHORT_DIGITS = 9;
const MAX_RECENT_WORDS = 2048;

const isDigit = (code: number): boolean => code >= 48 && code <= 57;
const startsName = (code: number): boolean => ((code | 32) >= 97 && (code | 32) <= 122) || code === 95 || code === 36;
const isLineEnd = (code: number): boolean => code === 10 || code === 13 || code === 0x2028 || code === 0x2029;

export class Tokenizer extends BaseParser {
  /** Whether the current token is a name that needs none of the checks for reserved words. */
  protected isPlainName = false;
  private readonly words = new Map<string, Word>();
  /** The latest word with each hash. Finding one here saves cutting its text out of the source. */
  private readonly recentWords: (Word | undefined)[];
  private readonly inputLength: number;
  private unpaidTokens = 0;

  constructor(
    options: Options & { strict?: boolean },
    text: string,
    protected readonly budget: Budget,
    private readonly onToken: TokenListener | undefined,
  ) {
    super(options, text);
    this.inputLength = text.length;
    const powerOfTwo = 1 << (32 - Math.clz32(text.length >> 4));
    this.recentWords = new Array(Math.min(powerOfTwo, MAX_RECENT_WORDS)).fill(undefined);
  }

  override next(ignoresEscapes?: boolean): void {
    const { keyword } = this.type;
    if (this.containsEsc && keyword && !ignoresEscapes) this.raise(this.start, `Escape sequence in keyword ${keyword}`);
    this.lastTokStart = this.start;
    this.lastTokEnd = this.end;
    this.nextToken();
  }

  override nextToken(): void {
    let at = this.pos;
    let code = this.codeAt(at);
    while (code === 32 || code === 10 || code === 9) code = this.codeAt(++at);
    if (code < 32 || code > 126 || (code === 47 && (this.codeAt(at + 1) === 47 || this.codeAt(at + 1) === 42))) {
      at = this.skipSpaceFrom(at);
      code = this.codeAt(at);
    }
    while ((code === 60 || code === 45) && this.startsHtmlComment(at)) {
      this.pos = at;
      this.skipLineComment(0);
      at = this.skipSpaceFrom(this.pos);
      code = this.codeAt(at);
    }
    this.start = this.pos = at;
    this.isPlainName = false;
    if (at >= this.inputLength) this.finishToken(tokTypes.eof);
    else if (!this.readCommonToken(code)) this.readToken(this.fullCharCodeAtPos());
  }

  private skipSpaceFrom(start: number): number {
    this.pos = start;
    this.skipSpace();
    return this.pos;
  }

  /** Acorn skips these by recursion. https://tc39.es/ecma262/#sec-html-like-comments */
  private startsHtmlComment(at: number): boolean {
    const { input, lastTokEnd } = this;
    if (this.inModule) return false;
    if (input.startsWith("<!--", at)) return true;
    return input.startsWith("-->", at) && (lastTokEnd === 0 || this.hasLineEnd(lastTokEnd, at));
  }

  /** It looks from the back, so that a run of comments is not read again for each of them. */
  private hasLineEnd(start: number, end: number): boolean {
    for (let at = end - 1; at >= start; at--) if (isLineEnd(this.codeAt(at))) return true;
    return false;
  }

  /** 0 at the end. */
  private codeAt(at: number): number {
    return at < this.inputLength ? unitOf(this.input, at) : 0;
  }

  /** False if the token is left to acorn. */
  private readCommonToken(code: number): boolean {
    if (startsName(code)) return this.readName(code);
    const operator = code < operatorTokens.length ? operatorTokens[code] : undefined;
    if (operator !== undefined) return this.readOperator(operator);
    return isDigit(code) && this.readShortInteger();
  }

  private readOperator(first: OperatorToken): boolean {
    let operator = first;
    let end = this.start + 1;
    for (; operator.longer !== undefined; end++) {
      const code = this.codeAt(end);
      const longer = code < operator.longer.length ? operator.longer[code] : undefined;
      if (longer === undefined) break;
      operator = longer;
    }
    if (operator.type === undefined) return false;
    this.pos = end;
    this.finishToken(operator.type, operator.text);
    return true;
  }

  private readShortInteger(): boolean {
    const { start } = this;
    let end = start;
    let value = 0;
    let code = this.codeAt(end);
    for (; isDigit(code); code = this.codeAt(++end)) {
      if (end - start === MAX_SHORT_DIGITS || (value === 0 && end > start)) return false;
      value = value * 10 + code - 48;
    }
    if (code === 46 || code === 92 || code > 127 || startsName(code)) return false;
    this.pos = end;
    this.finishToken(tokTypes.num, value);
    return true;
  }

  private readName(first: number): boolean {
    const { start, recentWords } = this;
    let end = start + 1;
    let hash = first;
    let code = this.codeAt(end);
    for (; startsName(code) || isDigit(code); code = this.codeAt(++end)) hash = (hash * 31 + code) & 0xffffff;
    if (code === 92 || code > 127 || end - start > MAX_NAME_LENGTH) return false;
    const row = hash & (recentWords.length - 1);
    let word = recentWords[row];
    if (word === undefined || !this.isAt(word.text, start, end)) {
      const text = sliceOf(this.input, start, end);
      word = recentWords[row] = this.words.get(text) ?? this.addWord(text);
    }
    this.pos = end;
    this.containsEsc = false;
    this.isPlainName = word.isPlain;
    this.finishToken(word.type, word.text);
    return true;
  }

  private isAt(text: string, start: number, end: number): boolean {
    if (lengthOf(text) !== end - start) return false;
    for (let at = start; at < end; at++) if (unitOf(this.input, at) !== unitOf(text, at - start)) return false;
    return true;
  }

  private addWord(text: string): Word {
    const keyword = KEYWORDS.get(text);
    const word = { text, type: keyword ?? tokTypes.name, isPlain: keyword === undefined && !SPECIAL_NAME.test(text) };
    this.words.set(text, word);
    return word;
  }

  override readWord1(): string {
    const word = super.readWord1();
    if (word.length > MAX_NAME_LENGTH) this.raise(this.start, `A name has more than ${MAX_NAME_LENGTH} characters`);
    return word;
  }

  override finishToken(type: TokenType, value?: unknown): void {
    if (++this.unpaidTokens === TOKENS_PER_CHARGE) this.payForTokens();
    this.end = this.pos;
    this.type = type as typeof this.type;
    this.value = value;
    this.onToken?.(type, this.start, this.end);
  }

  protected payForTokens(): void {
    this.budget.charge(this.unpaidTokens * STEPS_PER_TOKEN);
    this.budget.reserve(this.unpaidTokens * BYTES_PER_TOKEN);
    this.unpaidTokens = 0;
  }

  /** Pays for work that can outgrow the tokens that cause it. */
  protected payForPieces(count: number): void {
    this.budget.charge(count);
    this.budget.reserve(count * BYTES_PER_PIECE);
  }

  /** Acorn makes a text by joining the pieces between its escapes, and in a template between its lines. */
  override readEscapedChar(inTemplate: boolean): string {
    this.payForPieces(1);
    return super.readEscapedChar(inTemplate);
  }

  override tryReadTemplateToken(): void {
    let lines = 0;
    for (let at = this.pos; at < this.inputLength; at++) {
      const code = this.codeAt(at);
      if (code === 96 || (code === 36 && this.codeAt(at + 1) === 123)) break;
      if (code === 92) at++;
      else if (isLineEnd(code)) lines++;
    }
    this.payForPieces(lines);
    super.tryReadTemplateToken();
  }

  override canInsertSemicolon(): boolean {
    return this.type === tokTypes.eof || this.type === tokTypes.braceR || this.hasLineEnd(this.lastTokEnd, this.start);
  }

  override readInt(radix: number, length?: number, maybeLegacyOctal?: boolean): number | null {
    const start = this.pos;
    const value = super.readInt(radix, length, maybeLegacyOctal);
    if (this.pos - start > MAX_NUMBER_DIGITS) this.raise(start, `A number has more than ${MAX_NUMBER_DIGITS} digits`);
    this.budget.charge((this.pos - start) * STEPS_PER_DIGIT);
    return value;
  }

  /** Reads the current token again. Acorn's own checks the pattern by unbounded recursion, and then hands it to the host. */
  override readRegexp(): void {
    const { input } = this;
    const start = this.start + 1;
    let end = start;
    for (let inClass = false, escaped = false; ; end++) {
      if (end === input.length || isLineEnd(input.charCodeAt(end)))
        this.raise(start - 1, "Unterminated regular expression");
      const character = input[end];
      if (escaped) escaped = false;
      else if (character === "\\") escaped = true;
      else if (character === "[" || character === "]") inClass = character === "[";
      else if (character === "/" && !inClass) break;
    }
    this.pos = end + 1;
    const pattern = input.slice(start, end);
    const flags = this.readWord1();
    if (this.containsEsc) this.raise(end + 1, "Invalid regular expression flags");
    this.budget.charge(pattern.length * STEPS_PER_TOKEN);
    const problem = validatePattern(pattern, flags);
    if (problem !== undefined) this.raise(start - 1, problem);
    this.finishToken(tokTypes.regexp, { pattern, flags, value: null });
  }
}
