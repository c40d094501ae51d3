import {
  Parser as AcornParser,
  TokenType as AcornTokenType,
  type Expression,
  type Node,
  type Options,
  type Program,
} from "acorn";

export interface TokenType extends AcornTokenType {
  /** The precedence of a binary operator. */
  readonly binop: number | null;
  readonly prefix: boolean;
  readonly isAssign: boolean;
}

export const TokenType = AcornTokenType as unknown as new (
  label: string,
  traits: Partial<TokenType> & { startsExpr?: boolean },
) => TokenType;

/** What acorn asks of the lists of names in its scopes. */
export interface Names {
  /** The first name. */
  readonly 0: string;
  push(name: string): void;
  indexOf(name: string): number;
}

export interface ParserScope {
  flags: number;
  readonly var: Names;
  readonly lexical: Names;
  readonly functions: Names;
}

export const BIND_VAR = 1;

export const enum ScopeFlag {
  Super = 64,
  DirectSuper = 128,
}

/** The part of acorn's plug-in interface that we use. Its own types leave it out. */
declare class ParserInternals {
  constructor(options: Options & { strict?: boolean }, input: string);
  readonly input: string;
  readonly strict: boolean;
  readonly inModule: boolean;
  containsEsc: boolean;
  type: TokenType;
  value: unknown;
  start: number;
  end: number;
  lastTokStart: number;
  lastTokEnd: number;
  readonly potentialArrowAt: number;
  readonly scopeStack: ParserScope[];
  readonly privateNameStack: { declared: object; used: Node[] }[];
  pos: number;
  get allowNewDotTarget(): boolean;
  get allowUsing(): boolean;
  parse(): Program;
  raise(offset: number, message: string): never;
  raiseRecoverable(offset: number, message: string): never;
  unexpected(offset?: number | null): never;
  catchStackOverflow<T>(parse: () => T): T;
  enterScope(flags: number): void;
  currentVarScope(): ParserScope;
  declareName(name: string, bindingType: number, offset: number): void;
  next(ignoresEscapes?: boolean): void;
  nextToken(): void;
  skipSpace(): void;
  fullCharCodeAtPos(): number;
  readToken(code: number): void;
  tryReadTemplateToken(): void;
  canInsertSemicolon(): boolean;
  expect(type: AcornTokenType): void;
  checkExpressionErrors(errors: unknown): boolean;
  parseIdent(liberal: boolean): Node;
  parseMaybeConditional(forInit: unknown, errors: unknown): Node;
  parseExprOps(forInit: unknown, errors: unknown): Node;
  eat(type: AcornTokenType): boolean;
  finishToken(type: AcornTokenType, value?: unknown): void;
  readRegexp(): void;
  readInt(radix: number, length?: number, maybeLegacyOctal?: boolean): number | null;
  readWord1(): string;
  strictDirective(start: number): boolean;
  skipLineComment(markLength: number): void;
  readEscapedChar(inTemplate: boolean): string;
  startNode(): Node;
  startNodeAt(offset: number): Node;
  finishNode<T extends Node>(node: T, type: string): T;
  buildBinary(start: number, place: unknown, left: Node, right: Node, operator: unknown, logical: boolean): Node;
  parseStatement(context: string | null, topLevel?: boolean, exports?: unknown): Node;
  parseIfStatement(node: Node): Node;
  parseParenExpression(): Expression;
  parseExpression(forInit?: unknown, errors?: unknown): Node;
  parseMaybeAssign(forInit?: unknown, errors?: unknown): Node;
  parseArrowExpression(node: Node, parameters: Node[], isAsync: boolean, forInit: unknown): Node;
  parseSubscripts(base: Node, start: number, place: unknown, noCalls: boolean, forInit: unknown): Node;
  parseSpread(): Node;
  parsePrivateIdent(): Node;
  parseTemplate(options?: { isTagged: boolean }): Node;
  parseMaybeUnary(errors: unknown, sawUnary: boolean, incDec: boolean, forInit: unknown): Node;
  parseExprOp(left: Node, start: number, place: unknown, lowest: number, forInit: unknown): Node;
  parseExprAtom(errors?: unknown, forInit?: unknown, forNew?: unknown): Node;
  parseBindingAtom(): Node;
  toAssignable(node: Node | null, isBinding: boolean, errors: unknown): Node | null;
  checkLValInnerPattern(node: Node, bindingType?: number, clashes?: unknown): void;
  checkLValSimple(node: Node, bindingType?: number, clashes?: unknown): void;
}

export const BaseParser = AcornParser as unknown as typeof ParserInternals;
