import type { Source } from "../../bytecode/code.ts";
import { SourceError } from "../../bytecode/source.ts";
import { quote, type Token, type TokenKind } from "./tokenizer.ts";

/** How deep brackets and patterns may nest. The parser and the compiler take up to 2 KB of the host's stack for a level. */
const MAX_NESTING = 256;

/** A place in the tokens. Looking ahead skips whole brackets, so that parsing stays linear. */
export class Cursor {
  private index = 0;
  private depth = 0;

  constructor(
    private readonly source: Source,
    private readonly tokens: readonly Token[],
  ) {}

  get token(): Token {
    return this.tokens[this.index];
  }

  next(): Token {
    return this.tokens[this.index++];
  }

  sees(kind: TokenKind): boolean {
    return this.token.kind === kind;
  }

  accept(kind: TokenKind): boolean {
    if (!this.sees(kind)) return false;
    this.index++;
    return true;
  }

  expect(kind: TokenKind, what = `\`${kind}\``): Token {
    if (!this.sees(kind)) throw this.unexpected(what);
    return this.next();
  }

  /** Commas mean nothing, and may follow any item of a `[ ]`. */
  skipCommas(): void {
    while (this.sees(",")) this.index++;
  }

  atStatementEnd(): boolean {
    return endsStatement(this.token.kind);
  }

  /** The first token of one of these kinds before the statement or the bracket around it ends. */
  findAhead(kind: TokenKind, other: TokenKind = kind): Token | undefined {
    for (let index = this.index; ; ) {
      const token = this.tokens[index];
      if (token.kind === kind || token.kind === other) return token;
      if (endsStatement(token.kind)) return undefined;
      index = token.last + 1;
    }
  }

  /** Whether a postfix expression and a `:` come next. */
  seesTag(): boolean {
    const { tokens } = this;
    for (let index = this.index; !endsStatement(tokens[index].kind); ) {
      const after = tokens[index].last + 1;
      const { kind } = tokens[after];
      if (kind !== "." && kind !== "@") return kind === ":";
      index = after + 1;
    }
    return false;
  }

  /** Goes one level in. Call `leave` afterwards. */
  enter(): void {
    if (++this.depth > MAX_NESTING) throw this.error(`this is nested more than ${MAX_NESTING} deep`, this.token.start);
  }

  leave<T>(node: T): T {
    this.depth--;
    return node;
  }

  unexpected(expected: string, hint = ""): SourceError {
    const { kind, start, end } = this.token;
    const text = this.source.text.slice(start, kind === "text-middle" || kind === "text-end" ? start + 1 : end);
    const found = kind === "end" ? "the end of the input" : text === "\n" ? "the end of the line" : quote(text);
    return this.error(`expected ${expected}, but found ${found}${hint}`, start);
  }

  error(message: string, offset: number): SourceError {
    return new SourceError(message, this.source, offset);
  }
}

const STATEMENT_ENDS = new Set<TokenKind>(["separator", "end", ")", "]", "}", "text-middle", "text-end"]);
const endsStatement = (kind: TokenKind): boolean => STATEMENT_ENDS.has(kind);
