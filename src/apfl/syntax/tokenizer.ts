import type { Source } from "../../bytecode/code.ts";
import { type Budget, SourceError } from "../../bytecode/source.ts";
import { interned } from "../../heap/host-strings.ts";
import { readNumber } from "./number.ts";
import type { Literal } from "./tree.ts";

type Punctuation = "(" | ")" | "[" | "]" | "{" | "}" | "~" | "." | "@" | "?" | "," | ":" | "::" | ":=" | "=" | "->";

/** A string with `\{ }` in it is a `text-start`, a `text-middle` between each two insertions, and a `text-end`. */
export type TokenKind =
  Punctuation | "name" | "constant" | "text-start" | "text-middle" | "text-end" | "separator" | "end";

export interface Token {
  readonly kind: TokenKind;
  readonly start: number;
  readonly end: number;
  /** A name, a constant, or a piece of text. */
  readonly value: Literal;
  /** The index of the token that closes this bracket or text, or else this token's own. */
  last: number;
}

/** A token, with its share of the tree and of the compiler's tables. */
const TOKEN_BYTES = 256;
const TOKEN_STEPS = 12;
const CHARACTERS_PER_STEP = 4;
/** A short string is likely to be a key or a tag, and so to be compared often. */
const LONGEST_INTERNED = 64;

const CLOSERS: Partial<Record<TokenKind, string>> = { "(": ")", "[": "]", "{": "}", "text-start": "}" };
const ESCAPES: Record<string, string> = { n: "\n", r: "\r", t: "\t", 0: "\0", "\\": "\\", '"': '"' };
const CONSTANTS = new Map<string, Literal>([
  ["nil", null],
  ["true", true],
  ["false", false],
]);
const SPACE = /[\s\x85]/;
const CONTROL = /\p{Cc}/u;
const DELIMITERS = "()[]{}~.@;,?#:\"'\\";
const CODE_POINT = /x([\da-fA-F]{2})|u\{([\da-fA-F]+)\}/y;

const isDigit = (character: string | undefined): boolean =>
  character !== undefined && character >= "0" && character <= "9";

/** The host takes long to build the class of all letters, so ASCII does without it. */
const endsInWord = (text: string): boolean => /\w$/.test(text) || (/[^ -~]$/.test(text) && /\p{L}$/u.test(text));

function isNameCharacter(character: string): boolean {
  if (character > " " && character <= "~") return !DELIMITERS.includes(character);
  return !SPACE.test(character) && !CONTROL.test(character);
}

/** The last token is an `end`. Brackets are known to match, and a separator appears only where it ends a statement. */
export function tokenize(source: Source, budget: Budget): Token[] {
  budget.charge(source.text.length / CHARACTERS_PER_STEP);
  return new Tokenizer(source, budget).run();
}

class Tokenizer {
  private readonly text: string;
  private readonly tokens: Token[] = [];
  /** The brackets and texts that have yet to be closed. */
  private readonly open: Token[] = [];
  private at = 0;

  constructor(
    private readonly source: Source,
    private readonly budget: Budget,
  ) {
    this.text = source.text;
  }

  run(): Token[] {
    while (this.at < this.text.length) this.next();
    const unclosed = this.open.at(-1);
    if (unclosed !== undefined) {
      const what = unclosed.kind === "text-start" ? "the `\\{` in this string" : `this \`${unclosed.kind}\``;
      throw this.error(`${what} is never closed: expected \`${CLOSERS[unclosed.kind]}\``, unclosed.start, true);
    }
    this.add("end", this.at);
    return this.tokens;
  }

  private next(): void {
    const { text } = this;
    const start = this.at++;
    const character = text[start];
    if (character === " ") return;
    if (character === "\n" || character === ";") {
      const inside = this.open.at(-1)?.kind;
      if (inside !== "(" && inside !== "[") this.add("separator", start);
    } else if (character === "#") {
      const lineEnd = text.indexOf("\n", start);
      this.at = lineEnd < 0 ? text.length : lineEnd;
    } else if (character === "\\") this.continueLine(start);
    else if (character === '"') this.string(start, undefined);
    else if (character === "'" && text[this.at] === '"') this.rawString(start);
    else if (character === "'") this.word(start);
    else if ("([{".includes(character)) this.open.push(this.add(character as Punctuation, start));
    else if (")]}".includes(character)) this.close(character, start);
    else if ("~.@?,".includes(character)) this.add(character as Punctuation, start);
    else if (character === ":" || text.startsWith("->", start)) {
      if (character === "-" || text[this.at] === ":" || text[this.at] === "=") this.at++;
      this.add(text.slice(start, this.at) as Punctuation, start);
    } else if (isNameCharacter(character)) this.nameOrNumber(start);
    else if (!SPACE.test(character)) {
      const code = character.charCodeAt(0).toString(16).padStart(2, "0");
      throw this.error(`the control character \\x${code} can appear only in a string or comment`, start);
    }
  }

  private continueLine(start: number): void {
    if (this.text.startsWith("\r\n", this.at)) this.at++;
    if (this.text[this.at++] === "\n") return;
    throw this.error("outside a string, `\\` must come just before a line end", start, this.at > this.text.length);
  }

  private close(closer: string, start: number): void {
    const opener = this.open.pop();
    if (opener === undefined) throw this.error(`this \`${closer}\` closes nothing`, start);
    if (CLOSERS[opener.kind] !== closer) {
      throw this.error(`expected \`${CLOSERS[opener.kind]}\`, but found \`${closer}\``, start);
    }
    opener.last = this.tokens.length;
    if (opener.kind === "text-start") this.string(start, opener);
    else this.add(closer as Punctuation, start);
  }

  private startsNumber(start: number): boolean {
    return isDigit(this.text[this.text[start] === "-" ? start + 1 : start]);
  }

  /** Reads a run of name characters. */
  private read(start: number): string {
    const { text } = this;
    const isNumber = this.startsNumber(start);
    let at = start;
    for (; at < text.length; at++) {
      const character = text[at];
      if (character === "." && isNumber && isDigit(text[at + 1])) continue;
      if (!isNameCharacter(character) || (character === "-" && text[at + 1] === ">")) break;
      if (character === "=" && endsInWord(text.slice(Math.max(start, at - 2), at))) break;
    }
    this.at = at;
    return text.slice(start, at);
  }

  /** An `=` that ended a run is the assignment sign, whatever follows it. */
  private signAfterRun(): void {
    if (this.text[this.at] === "=") this.add("=", this.at++);
  }

  private nameOrNumber(start: number): void {
    const run = this.read(start);
    if (this.startsNumber(start)) {
      const value = readNumber(run);
      if (value === undefined) throw this.error(`${quote(run)} starts like a number, but is not one`, start);
      this.add("constant", start, value);
    } else if (run === "=") this.add("=", start);
    else {
      const constant = this.tokens.at(-1)?.kind === "." ? undefined : CONSTANTS.get(run);
      if (constant === undefined) this.add("name", start, run);
      else this.add("constant", start, constant);
    }
    this.signAfterRun();
  }

  private word(start: number): void {
    const run = this.read(start + 1);
    if (run === "" || run === "=" || this.startsNumber(start + 1)) {
      throw this.error("`'` must be followed directly by a name; other strings go between `\"`", start);
    }
    this.add("constant", start, run);
    this.signAfterRun();
  }

  /** Reads up to the closing quote or the next insertion. `opener` is the string's first piece, if this is not. */
  private string(start: number, opener: Token | undefined): void {
    const { text } = this;
    const pieces: string[] = [];
    for (let from = this.at; ; ) {
      const character = text[this.at++];
      if (this.at + (character === "\\" ? 1 : 0) > text.length) {
        throw this.error('this string is never closed: expected `"`', opener?.start ?? start, true);
      }
      if (character !== '"' && character !== "\\") continue;
      pieces.push(text.slice(from, this.at - 1));
      if (character === '"') {
        this.add(opener === undefined ? "constant" : "text-end", start, pieces.join(""));
        return;
      }
      if (text[this.at] === "{") {
        this.at++;
        const token = this.add(opener === undefined ? "text-start" : "text-middle", start, pieces.join(""));
        this.open.push(opener ?? token);
        return;
      }
      this.budget.reserve(16);
      pieces.push(this.escape());
      from = this.at;
    }
  }

  /** `'"…"`, in which two quotes stand for one and nothing else is special. */
  private rawString(start: number): void {
    const { text } = this;
    do {
      this.at = text.indexOf('"', this.at + 1) + 1;
      if (this.at === 0) throw this.error('this raw string is never closed: expected `"`', start, true);
    } while (text[this.at] === '"');
    this.add("constant", start, text.slice(start + 2, this.at - 1).replaceAll('""', '"'));
  }

  private escape(): string {
    const start = this.at - 1;
    const simple = ESCAPES[this.text[this.at]];
    if (simple !== undefined) {
      this.at++;
      return simple;
    }
    CODE_POINT.lastIndex = this.at;
    const match = CODE_POINT.exec(this.text);
    if (match === null) {
      const known = '\\n \\r \\t \\0 \\\\ \\" \\xHH \\u{H…} and \\{ }';
      throw this.error(
        `unknown escape: a string can have ${known}. A raw string, as in '"\\d+", keeps its backslashes`,
        start,
      );
    }
    const code = Number.parseInt(match[1] ?? match[2], 16);
    if (code > 0x10ffff) throw this.error("there is no code point above \\u{10ffff}", start);
    this.at = CODE_POINT.lastIndex;
    return String.fromCodePoint(code);
  }

  private add(kind: TokenKind, start: number, given: Literal = null): Token {
    this.budget.charge(TOKEN_STEPS);
    this.budget.reserve(TOKEN_BYTES);
    const isWord = typeof given === "string" && given.length <= LONGEST_INTERNED;
    const value = isWord && (kind === "constant" || this.tokens.at(-1)?.kind === ".") ? interned(given) : given;
    const token = { kind, start, end: this.at, value, last: this.tokens.length };
    this.tokens.push(token);
    return token;
  }

  private error(message: string, offset: number, incomplete = false): SourceError {
    return new SourceError(message, this.source, offset, incomplete);
  }
}

const LONGEST_QUOTE = 40;

/** Source text for a message. */
export const quote = (text: string): string =>
  `\`${text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text}\``;
