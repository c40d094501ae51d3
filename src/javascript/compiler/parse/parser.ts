/**
 * The state of parsing one text, which the functions for each part of the grammar share.
 *
 * The parser descends recursively, but reads flat chains in loops and counts all nesting, so that neither it nor a
 * later stage outgrows the host's stack. It raises the early errors that need no scopes; the analysis raises the rest.
 * It therefore has little state, and can cheaply go back where TypeScript's grammar needs that.
 */

import type { Source } from "../../../bytecode/code.ts";
import { type Budget, SourceError, TOO_DEEP } from "../../../bytecode/source.ts";
import { Tokenizer, type TokenListener } from "./tokenizer.ts";
import { isWord, Reserved, Token } from "./tokens.ts";
import type { AnyNode, FunctionNode, Identifier } from "./tree.ts";

/** Each form costs in proportion to the host stack that the parser and the later stages need for it: a call 3. */
export const MAX_NESTING = 1204;
export const NOWHERE = -1;
const DECLARATION_FILE = /\.d\.(\w+\.)?[cm]?ts$/;
const LONGEST_QUOTED_TOKEN = 60;

/** What the code at hand may contain. */
export const enum Context {
  None = 0,
  Strict = 1 << 0,
  /** `await` and `yield` are operators. */
  Await = 1 << 1,
  Yield = 1 << 2,
  /** In a static block, `await` is neither an operator nor a name. */
  StaticBlock = 1 << 3,
  Return = 1 << 4,
  NewTarget = 1 << 5,
  SuperProperty = 1 << 6,
  SuperCall = 1 << 7,
  Break = 1 << 8,
  Continue = 1 << 9,
  /** Inside TypeScript's `declare`. */
  Ambient = 1 << 10,
}

export interface Grammar {
  readonly module?: boolean;
  /** What the top level permits. With `Return`, it may also have `using` declarations. */
  readonly context?: Context;
  /** A script may have import declarations. */
  readonly imports?: boolean;
  readonly onToken?: TokenListener;
}

export interface Label {
  readonly name: string;
  readonly outer: Label | undefined;
  /** The start of the statement that it names, behind any further labels. */
  target: number;
  isLoop: boolean;
}

/** A list that has grown has room for 16 more items. Trees last, and moving that room is much of the collector's work. */
export const trimmed = <T>(list: T[]): T[] => list.slice();

/** The text of a script has an `import` or `export`. */
export class ModuleSyntaxError extends SourceError {}

export class Parser extends Tokenizer {
  readonly isTypeScript: boolean;
  readonly isModule: boolean;
  context: Context;
  labels: Label | undefined = undefined;
  nesting = 0;
  deepestNesting = 0;

  // A literal or a list in parentheses may turn out to be a pattern or parameters. These say what would then be wrong.
  /** The latest `await` or `yield` expression in this function, and the latest `await` that was a name. */
  suspensionAt = NOWHERE;
  awaitNameAt = NOWHERE;
  /** Nodes that stood in parentheses, and spreads with a comma behind them. */
  readonly unfitForPatterns = new Set<AnyNode>();
  /** The first thing in the open literal that only a pattern may have, such as `{ a = 1 }`. */
  patternOnlyAt = NOWHERE;
  /** The `?` at which an expression has stopped, for the loop that reads a chain of conditionals. */
  chainedAt = NOWHERE;

  // What TypeScript's guesses have found, by offset, so that no text is guessed at twice.
  /** The end of the type arguments that start at a `<`, or NOWHERE if none do. */
  typeArgumentEnds: Map<number, number> | undefined = undefined;
  /** The bodies of arrow functions whose parameters turned out to be something else. */
  spareBodies: Map<number, { body: FunctionNode["body"]; end: number; context: Context }> | undefined = undefined;
  /** The names behind `type` in imports that also have values. */
  readonly importedTypes = new Set<string>();
  /** The latest `<` that started an expression, for the error if it was JSX. */
  angleAt = NOWHERE;

  constructor(
    source: Source,
    readonly grammar: Grammar,
    budget: Budget,
  ) {
    super(source, budget, grammar.module !== true && source.typescript !== true, grammar.onToken);
    this.isTypeScript = source.typescript === true;
    this.isModule = grammar.module === true;
    this.context = (grammar.context ?? Context.None) | (this.isModule ? Context.Strict | Context.Await : Context.None);
    if (this.isTypeScript && DECLARATION_FILE.test(source.filename)) this.context |= Context.Ambient;
  }

  has(context: Context): boolean {
    return (this.context & context) !== 0;
  }

  /** For a test after which TypeScript must not take the token to be known. */
  is(token: Token): boolean {
    return this.token === token;
  }

  eat(token: Token): boolean {
    if (this.token !== token) return false;
    this.next();
    return true;
  }

  expect(token: Token): void {
    if (this.token !== token) this.unexpected();
    this.next();
  }

  /** Whether the token is a word that is a keyword only in some places. */
  isName(text: string): boolean {
    return this.token === Token.Name && this.value === text && !this.isEscaped;
  }

  eatName(text: string): boolean {
    if (!this.isName(text)) return false;
    this.next();
    return true;
  }

  expectName(text: string): void {
    if (!this.eatName(text)) this.unexpected();
  }

  /** The next token if it stands on the same line, and else `End`. */
  peekOnLine(): Token {
    const token = this.peek();
    return this.nextStartsLine ? Token.End : token;
  }

  /** Goes on to the next item of a list whose last may have a comma. False, and behind `close`, if there is none. */
  hasItem(close: Token, isFirst: boolean): boolean {
    if (!isFirst && this.token !== close) this.expect(Token.Comma);
    return !this.eat(close);
  }

  canEndStatement(): boolean {
    const { token } = this;
    return token === Token.Semicolon || token === Token.RightBrace || token === Token.End || this.startsLine;
  }

  endStatement(): void {
    if (!this.eat(Token.Semicolon) && !this.canEndStatement()) this.unexpected();
  }

  descend(cost: number): void {
    this.nesting += cost;
    if (this.nesting <= this.deepestNesting) return;
    if (this.nesting > MAX_NESTING) this.fail(TOO_DEEP);
    this.deepestNesting = this.nesting;
  }

  unexpected(): never {
    const { token, start, lastEnd } = this;
    if (token === Token.End) this.fail("Unexpected end of input");
    const followsAwait = this.awaitNameAt !== NOWHERE && this.awaitNameAt === lastEnd - "await".length;
    if (followsAwait) this.fail("'await' is only valid in async functions and at the top level", this.awaitNameAt);
    if (token === Token.String) this.fail("Unexpected string");
    if (token === Token.Number) this.fail("Unexpected number");
    const text = this.slice(start, Math.min(this.end, start + LONGEST_QUOTED_TOKEN));
    this.fail(`Unexpected ${token === Token.Name ? "identifier" : "token"} '${text}'`);
  }

  /** Reads on if `read` gives true. If it gives false or finds a syntax error, goes back. It must read no expression. */
  attempt(read: (p: Parser) => boolean): boolean {
    const { lastEnd, nesting, deepestNesting } = this;
    try {
      if (read(this)) return true;
    } catch (error) {
      if (!(error instanceof SourceError)) throw error;
    }
    this.nesting = nesting;
    this.deepestNesting = deepestNesting;
    this.resumeAt(lastEnd);
    return false;
  }

  /** Any word, as after a dot. */
  word(): Identifier {
    if (!isWord(this.token)) this.unexpected();
    const { start, end } = this;
    const name = this.value as string;
    this.next();
    return { type: "Identifier", start, end, name, reference: undefined };
  }

  /** The name of a variable or label. */
  identifier(): Identifier {
    if (this.token !== Token.Name) this.unexpected();
    if (this.reserved !== Reserved.Never) this.checkName(this.value as string, this.reserved, this.start);
    return this.word();
  }

  /** A name that is being declared. */
  bindingIdentifier(): Identifier {
    if (this.reserved === Reserved.AsTarget && this.token === Token.Name)
      this.checkTarget(this.value as string, this.start);
    return this.identifier();
  }

  checkName(name: string, reserved: Reserved, offset: number): void {
    if (reserved === Reserved.Always) this.fail(`Unexpected keyword '${name}'`, offset);
    if (reserved === Reserved.Await) {
      if ((this.isModule || this.has(Context.Await | Context.StaticBlock)) && !this.has(Context.Ambient)) {
        const isOutside = !this.has(Context.Await | Context.StaticBlock);
        this.fail(isOutside ? "Cannot use keyword 'await' outside an async function" : AWAIT_AS_NAME, offset);
      }
      this.awaitNameAt = offset;
    } else if (reserved === Reserved.Yield && this.has(Context.Yield)) {
      this.fail("Cannot use 'yield' as identifier inside a generator", offset);
    } else if (reserved !== Reserved.Never && reserved !== Reserved.AsTarget && this.isStrict) {
      this.fail(`The keyword '${name}' is reserved`, offset);
    }
  }

  checkTarget(name: string, offset: number): void {
    if (this.isStrict && (name === "eval" || name === "arguments")) {
      this.fail(`Cannot declare or assign to '${name}' in strict mode`, offset);
    }
  }

  /** Ambient declarations describe other code, which need not be strict. */
  get isStrict(): boolean {
    return (this.context & (Context.Strict | Context.Ambient)) === Context.Strict;
  }
}

export const AWAIT_AS_NAME = "Cannot use 'await' as identifier inside an async function or a static block";
