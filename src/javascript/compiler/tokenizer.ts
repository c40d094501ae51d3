/**
 * Acorn's tokenizer, metered, and with short cuts for the tokens that make up most of any program. Each name is made
 * once, so that the tables of the later stages compare it by identity and hash it only once.
 */

import { type Options, type TokenType, tokTypes } from "acorn";
import type { Budget } from "../../bytecode/source.ts";
import { validatePattern } from "../../regex/syntax.ts";
import { BaseParser } from "./acorn-internals.ts";

export const MAX_NUMBER_DIGITS = 250_000;
/** A host Map hashes longer strings by their length alone. */
export const MAX_NAME_LENGTH = 16_000;

/** These pay for the later stages too. */
const STEPS_PER_TOKEN = 12;
const BYTES_PER_TOKEN = 96;
const TOKENS_PER_CHARGE = 256;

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

const PUNCTUATION: (TokenType | undefined)[] = new Array(128).fill(undefined);
for (const type of [
  tokTypes.parenL,
  tokTypes.parenR,
  tokTypes.braceL,
  tokTypes.braceR,
  tokTypes.bracketL,
  tokTypes.bracketR,
  tokTypes.semi,
  tokTypes.comma,
  tokTypes.colon,
]) {
  PUNCTUATION[type.label.charCodeAt(0)] = type;
}

const startsName = (code: number): boolean => ((code | 32) >= 97 && (code | 32) <= 122) || code === 95 || code === 36;
const isLineEnd = (code: number): boolean => code === 10 || code === 13 || code === 0x2028 || code === 0x2029;

export class Tokenizer extends BaseParser {
  /** Whether the current token is a name that needs none of the checks for reserved words. */
  protected isPlainName = false;
  private readonly words = new Map<string, Word>();
  private unpaidTokens = 0;

  constructor(
    options: Options & { strict?: boolean },
    text: string,
    protected readonly budget: Budget,
    private readonly onToken: TokenListener | undefined,
  ) {
    super(options, text);
  }

  override nextToken(): void {
    const { input, context } = this;
    this.isPlainName = false;
    if (context.length === 0 || context[context.length - 1].preserveSpace) {
      super.nextToken();
      return;
    }
    let at = this.pos;
    let code = 0;
    for (; at < input.length; at++) {
      code = input.charCodeAt(at);
      if (code !== 32 && code !== 10 && code !== 9) break;
    }
    this.start = this.pos = at;
    if (startsName(code)) this.readName();
    else if (code < 128 && PUNCTUATION[code] !== undefined) {
      this.pos = at + 1;
      this.finishToken(PUNCTUATION[code] as TokenType);
    } else super.nextToken();
  }

  private readName(): void {
    const { input, start } = this;
    let end = start + 1;
    let code = 0;
    for (; end < input.length; end++) {
      code = input.charCodeAt(end);
      if (!startsName(code) && !(code >= 48 && code <= 57)) break;
    }
    if (code === 92 || code > 127 || end - start > MAX_NAME_LENGTH) {
      super.nextToken();
      return;
    }
    const text = input.slice(start, end);
    const word = this.words.get(text) ?? this.addWord(text);
    this.pos = end;
    this.containsEsc = false;
    this.isPlainName = word.isPlain;
    this.finishToken(word.type, word.text);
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
    const previous = this.type;
    this.end = this.pos;
    this.type = type;
    this.value = value;
    this.updateContext(previous);
    this.onToken?.(type, this.start, this.end);
  }

  protected payForTokens(): void {
    this.budget.charge(this.unpaidTokens * STEPS_PER_TOKEN);
    this.budget.reserve(this.unpaidTokens * BYTES_PER_TOKEN);
    this.unpaidTokens = 0;
  }

  override canInsertSemicolon(): boolean {
    if (this.type === tokTypes.eof || this.type === tokTypes.braceR) return true;
    for (let at = this.lastTokEnd; at < this.start; at++) if (isLineEnd(this.input.charCodeAt(at))) return true;
    return false;
  }

  override readInt(radix: number, length?: number, maybeLegacyOctal?: boolean): number | null {
    const start = this.pos;
    const value = super.readInt(radix, length, maybeLegacyOctal);
    if (this.pos - start > MAX_NUMBER_DIGITS) this.raise(start, `A number has more than ${MAX_NUMBER_DIGITS} digits`);
    return value;
  }

  /** Acorn's own checks the pattern by unbounded recursion, and then hands it to the host. */
  override readRegexp(): void {
    const { input } = this;
    const start = this.pos;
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
