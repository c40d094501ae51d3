/** Statements and declarations. */

import { NO_DECORATORS, parseClassDeclaration, parseDecorators } from "./classes.ts";
import { parseAssignment, parseExpression, Where } from "./expressions.ts";
import { parseFunctionDeclaration, startsAsyncFunction } from "./functions.ts";
import { lower } from "./lower.ts";
import { parseExport, parseImportDeclaration } from "./modules.ts";
import { refuseOctal, refusePatternOnly } from "./operands.ts";
import { Context, type Label, NOWHERE, type Parser, trimmed } from "./parser.ts";
import { parseBinding, toPattern, toSimpleTarget } from "./patterns.ts";
import { boundNames } from "./syntax.ts";
import { Token } from "./tokens.ts";
import type {
  BlockStatement,
  CatchClause,
  Expression,
  ForInStatement,
  Identifier,
  IfStatement,
  Statement,
  SwitchCase,
  VariableDeclaration,
  VariableDeclarator,
} from "./tree.ts";
import { skipAnnotation } from "./types.ts";
import { parseTypeScriptDeclaration } from "./typescript.ts";

/** Where a statement stands, which decides what it may declare. */
export const enum Position {
  /** The body of a loop or a `with`. */
  Body,
  /** A branch of an `if`. Sloppy code may have a plain function there, and behind a label in a list. */
  Branch,
  Labeled,
  /** These are in a list of statements. */
  Case,
  Block,
  Namespace,
  Top,
}

const STATEMENT_COST = 3;
/** What a loop with its own scope, or a `try`, costs beyond that. */
const GUARD_COST = 2;

const finishList = (p: Parser, body: Statement[]): Statement[] => trimmed(p.isTypeScript ? lower(p, body) : body);

/** The statements of a function, with their directives. Stops at the closing brace. */
export function parseBody(p: Parser): Statement[] {
  const body = parseDirectives(p);
  while (p.token !== Token.RightBrace) body.push(parseStatement(p, Position.Block));
  return finishList(p, body);
}

/** Reads the statements that start with a string, as far as they are directives, and one more. */
export function parseDirectives(p: Parser): Statement[] {
  const body: Statement[] = [];
  const { start } = p;
  while (p.token === Token.String) {
    const { octalAt, end } = p;
    const node = parseStatement(p, Position.Block);
    body.push(node);
    if (node.type !== "ExpressionStatement" || node.expression.end !== end) break;
    node.directive = p.slice(node.start + 1, end - 1);
    if (node.directive !== "use strict") continue;
    p.context |= Context.Strict;
    if (octalAt >= start) refuseOctal(p, octalAt);
  }
  return body;
}

/** The statements between braces. */
export function parseStatements(p: Parser): Statement[] {
  const body: Statement[] = [];
  p.expect(Token.LeftBrace);
  while (p.token !== Token.RightBrace) body.push(parseStatement(p, Position.Block));
  p.next();
  return finishList(p, body);
}

function parseBlock(p: Parser): BlockStatement {
  const { start } = p;
  const body = parseStatements(p);
  return { type: "BlockStatement", start, end: p.lastEnd, body, scope: undefined };
}

export function parseStatement(p: Parser, position: Position): Statement {
  const { token } = p;
  const cost = token === Token.For || token === Token.Try ? STATEMENT_COST + GUARD_COST : STATEMENT_COST;
  p.descend(cost);
  const node = parseByToken(p, position);
  p.nesting -= cost;
  return node;
}

function parseByToken(p: Parser, position: Position): Statement {
  const { start } = p;
  switch (p.token) {
    case Token.Name:
      return parseByName(p, position);
    case Token.LeftBrace:
      return parseBlock(p);
    case Token.If:
      return parseIf(p);
    case Token.Return:
      return parseReturn(p);
    case Token.Var:
      return parseVariableStatement(p, "var");
    case Token.Const:
    case Token.Enum:
      if (p.isTypeScript && (p.token === Token.Enum || p.peek() === Token.Enum)) return parseByName(p, position);
      return p.token === Token.Enum || position < Position.Case ? p.unexpected() : parseVariableStatement(p, "const");
    case Token.Function:
      if (position >= Position.Case) return parseFunctionDeclaration(p, true);
      if (position === Position.Body || p.isStrict || p.peek() === Token.Star) p.unexpected();
      return position === Position.Branch
        ? inOwnBlock(parseFunctionDeclaration(p, true))
        : parseFunctionDeclaration(p, true);
    case Token.For:
      return parseFor(p);
    case Token.While: {
      const test = parseHead(p);
      const body = parseLoopBody(p, start);
      return { type: "WhileStatement", start, end: p.lastEnd, test, body };
    }
    case Token.Do: {
      p.next();
      const body = parseLoopBody(p, start);
      if (!p.is(Token.While)) p.unexpected();
      const test = parseHead(p);
      p.eat(Token.Semicolon);
      return { type: "DoWhileStatement", start, end: p.lastEnd, body, test };
    }
    case Token.Break:
    case Token.Continue:
      return parseJump(p);
    case Token.Switch:
      return parseSwitch(p);
    case Token.Throw: {
      p.next();
      if (p.startsLine) p.fail("Illegal newline after throw", p.lastEnd);
      const argument = parseExpression(p);
      p.endStatement();
      return { type: "ThrowStatement", start, end: p.lastEnd, argument };
    }
    case Token.Try:
      return parseTry(p);
    case Token.Class:
    case Token.At: {
      if (position < Position.Case) p.unexpected();
      const decorators = parseDecorators(p);
      if (p.is(Token.Export)) return parseExport(p, position, start, decorators);
      return parseClassDeclaration(p, true, decorators, start);
    }
    case Token.Semicolon:
      p.next();
      return { type: "EmptyStatement", start, end: p.lastEnd };
    case Token.Debugger:
      p.next();
      p.endStatement();
      return { type: "DebuggerStatement", start, end: p.lastEnd };
    case Token.With: {
      if (p.isStrict) p.fail("'with' in strict mode");
      const object = parseHead(p);
      const body = parseStatement(p, Position.Body);
      return { type: "WithStatement", start, end: p.lastEnd, object, body };
    }
    case Token.Import: {
      const next = p.peek();
      if (next !== Token.LeftParen && next !== Token.Dot) return parseImportDeclaration(p, position);
      return parseExpressionStatement(p, position);
    }
    case Token.Export:
      return parseExport(p, position, start, NO_DECORATORS);
    default:
      return parseExpressionStatement(p, position);
  }
}

/** https://tc39.es/ecma262/#sec-functiondeclarations-in-ifstatement-statement-clauses */
const inOwnBlock = (node: Statement, body = [node]): Statement => ({
  type: "BlockStatement",
  start: node.start,
  end: node.end,
  body,
  scope: undefined,
});

/** A statement that starts with a word which may or may not be a keyword. */
function parseByName(p: Parser, position: Position): Statement {
  const isInList = position >= Position.Case;
  const kind = lexicalKind(p, isInList);
  if (kind !== undefined) {
    if (!isInList) p.fail("A lexical declaration cannot be the body of another statement");
    if (kind !== "let") checkUsing(p, position);
    return parseVariableStatement(p, kind);
  }
  if (startsAsyncFunction(p)) return isInList ? parseFunctionDeclaration(p, true) : p.unexpected();
  const declaration = p.isTypeScript ? parseTypeScriptDeclaration(p) : undefined;
  if (declaration === undefined) return parseExpressionStatement(p, position);
  return isInList ? declaration : inOwnBlock(declaration, lower(p, [declaration]));
}

/** The kind of the declaration that starts here, if it starts with a word that could also be a name. */
function lexicalKind(p: Parser, isInList: boolean): "let" | "using" | "await using" | undefined {
  const { value } = p;
  if (p.token !== Token.Name || p.isEscaped) return undefined;
  if (value === "let") {
    const next = p.peek();
    const declares = next === Token.LeftBracket || (isInList && (next === Token.Name || next === Token.LeftBrace));
    // A keyword there is a mistake in a declaration, unless it is an operator or starts the next statement.
    return declares || (isInList && next > Token.Name && !p.nextStartsLine) ? value : undefined;
  }
  if (value === "using") return p.peekOnLine() === Token.Name && !isAssertion(p) ? value : undefined;
  if (value !== "await" || !p.has(Context.Await) || p.peekOnLine() !== Token.Name || p.nextValue !== "using") {
    return undefined;
  }
  const { lastEnd } = p;
  p.next();
  const declares = lexicalKind(p, isInList) === "using";
  p.resumeAt(lastEnd);
  return declares ? "await using" : undefined;
}

const isAssertion = (p: Parser): boolean => p.isTypeScript && (p.nextValue === "as" || p.nextValue === "satisfies");

function checkUsing(p: Parser, position: Position): void {
  if (position === Position.Case) p.fail("Using declaration cannot appear directly in a case clause");
  if (position === Position.Top && !p.isModule && !p.has(Context.Return)) {
    p.fail("Using declaration cannot appear in the top level when source type is `script`");
  }
}

function parseExpressionStatement(p: Parser, position: Position): Statement {
  const { start, token } = p;
  const expression = parseExpression(p);
  if (p.token === Token.Colon && token === Token.Name && expression.type === "Identifier") {
    return parseLabeled(p, expression, position);
  }
  p.endStatement();
  return { type: "ExpressionStatement", start, end: p.lastEnd, expression, directive: undefined };
}

function findLabel(p: Parser, name: string): Label | undefined {
  let label = p.labels;
  while (label !== undefined && label.name !== name) label = label.outer;
  return label;
}

function parseLabeled(p: Parser, label: Identifier, position: Position): Statement {
  const { name, start } = label;
  const outer = p.labels;
  if (findLabel(p, name) !== undefined) p.fail(`Label '${name}' is already declared`, start);
  p.next();
  for (let same = outer; same?.target === start; same = same.outer) same.target = p.start;
  p.labels = { name, outer, target: p.start, isLoop: false };
  const body = parseStatement(p, position >= Position.Labeled ? Position.Labeled : Position.Body);
  p.labels = outer;
  return { type: "LabeledStatement", start, end: p.lastEnd, body, label };
}

function parseLoopBody(p: Parser, loopStart: number): Statement {
  const { context } = p;
  for (let label = p.labels; label?.target === loopStart; label = label.outer) label.isLoop = true;
  p.context |= Context.Break | Context.Continue;
  const body = parseStatement(p, Position.Body);
  p.context = context;
  return body;
}

function parseJump(p: Parser): Statement {
  const { start, value } = p;
  const isBreak = p.token === Token.Break;
  p.next();
  const label = p.canEndStatement() ? null : p.identifier();
  const target = label === null ? undefined : findLabel(p, label.name);
  const isValid =
    label === null ? p.has(isBreak ? Context.Break : Context.Continue) : isBreak ? target : target?.isLoop;
  if (!isValid) p.fail(`Unsyntactic ${value}`, start);
  p.endStatement();
  return { type: isBreak ? "BreakStatement" : "ContinueStatement", start, end: p.lastEnd, label };
}

function parseReturn(p: Parser): Statement {
  const { start } = p;
  if (!p.has(Context.Return)) p.fail("'return' outside of function");
  p.next();
  const argument = p.canEndStatement() ? null : parseExpression(p);
  p.endStatement();
  return { type: "ReturnStatement", start, end: p.lastEnd, argument };
}

/** A keyword, and the expression in parentheses behind it. */
function parseHead(p: Parser): Expression {
  p.next();
  p.expect(Token.LeftParen);
  const expression = parseExpression(p);
  p.expect(Token.RightParen);
  return expression;
}

function parseIf(p: Parser): Statement {
  const chain: IfStatement[] = [];
  for (let goesOn = true; goesOn; ) {
    const { start } = p;
    const test = parseHead(p);
    const consequent = parseStatement(p, Position.Branch);
    const node: IfStatement = { type: "IfStatement", start, end: p.lastEnd, test, consequent, alternate: null };
    const hasElse = p.eat(Token.Else);
    if (!hasElse && chain.length === 0) return node;
    if (chain.length > 0) chain[chain.length - 1].alternate = node;
    chain.push(node);
    goesOn = hasElse && p.token === Token.If;
    if (hasElse && !goesOn) node.alternate = parseStatement(p, Position.Branch);
  }
  for (let i = 0; i < chain.length; i++) chain[i].end = p.lastEnd;
  return chain[0];
}

function parseSwitch(p: Parser): Statement {
  const { start, context } = p;
  const discriminant = parseHead(p);
  const cases: SwitchCase[] = [];
  let hasDefault = false;
  p.context |= Context.Break;
  p.expect(Token.LeftBrace);
  while (!p.eat(Token.RightBrace)) {
    const caseStart = p.start;
    const test = p.eat(Token.Case) ? parseExpression(p, Where.BeforeColon) : null;
    if (test === null) {
      p.expect(Token.Default);
      if (hasDefault) p.fail("Multiple default clauses", caseStart);
      hasDefault = true;
    }
    p.expect(Token.Colon);
    const body: Statement[] = [];
    while (p.token !== Token.Case && p.token !== Token.Default && p.token !== Token.RightBrace) {
      body.push(parseStatement(p, Position.Case));
    }
    const consequent = finishList(p, body);
    cases.push({ type: "SwitchCase", start: caseStart, end: p.lastEnd, consequent, test });
  }
  p.context = context;
  return { type: "SwitchStatement", start, end: p.lastEnd, discriminant, cases, scope: undefined };
}

function parseTry(p: Parser): Statement {
  const { start } = p;
  p.next();
  const block = parseBlock(p);
  const handler = p.token === Token.Catch ? parseCatch(p) : null;
  const finalizer = p.eat(Token.Finally) ? parseBlock(p) : null;
  if (handler === null && finalizer === null) p.fail("Missing catch or finally clause", start, p.token === Token.End);
  return { type: "TryStatement", start, end: p.lastEnd, block, handler, finalizer };
}

function parseCatch(p: Parser): CatchClause {
  const { start } = p;
  p.next();
  const param = p.eat(Token.LeftParen) ? parseBinding(p) : null;
  if (param !== null) {
    skipAnnotation(p);
    p.expect(Token.RightParen);
  }
  const body = parseBlock(p);
  return { type: "CatchClause", start, end: p.lastEnd, param, body, scope: undefined };
}

function parseVariableStatement(p: Parser, kind: VariableDeclaration["kind"]): Statement {
  const node = parseVariables(p, kind, Where.Anywhere);
  p.endStatement();
  node.end = p.lastEnd;
  return node;
}

function parseVariables(p: Parser, kind: VariableDeclaration["kind"], where: Where): VariableDeclaration {
  const { start } = p;
  p.next();
  if (kind === "await using") p.next();
  const declarations = [parseDeclarator(p, kind, where)];
  while (p.eat(Token.Comma)) declarations.push(parseDeclarator(p, kind, where));
  return { type: "VariableDeclaration", start, end: p.lastEnd, declarations, kind };
}

function parseDeclarator(p: Parser, kind: VariableDeclaration["kind"], where: Where): VariableDeclarator {
  const { start } = p;
  const isPlain = kind === "var" || kind === "let";
  const id = isPlain || kind === "const" ? parseBinding(p) : p.bindingIdentifier();
  if (kind !== "var") {
    for (const name of boundNames(id)) {
      if (name.name === "let") p.fail("let is disallowed as a lexically bound name", name.start);
    }
  }
  if (p.isTypeScript) {
    if (!p.startsLine) p.eat(Token.Not);
    skipAnnotation(p);
  }
  const init = p.eat(Token.Assign) ? parseAssignment(p, where) : null;
  const needsValue = !isPlain || id.type !== "Identifier";
  if (init === null && needsValue && !p.has(Context.Ambient) && !(where & Where.BeforeIn && startsSubject(p))) {
    const what = id.type === "Identifier" ? kind : "destructuring";
    p.fail(`Missing initializer in ${what} declaration`, p.lastEnd);
  }
  return { type: "VariableDeclarator", start, end: p.lastEnd, id, init };
}

const startsSubject = (p: Parser): boolean => p.token === Token.In || p.isName("of");

function parseFor(p: Parser): Statement {
  const { start } = p;
  p.next();
  const isAwait = p.has(Context.Await) && p.eatName("await");
  p.expect(Token.LeftParen);
  const startsWithLet = p.isName("let");
  const startsWithAsync = p.isName("async");
  const outerPatternOnlyAt = p.patternOnlyAt;
  p.patternOnlyAt = NOWHERE;
  const init = p.token === Token.Semicolon ? null : parseForInit(p);
  const { patternOnlyAt } = p;
  p.patternOnlyAt = outerPatternOnlyAt;

  if (init !== null && startsSubject(p)) {
    const isOf = p.token !== Token.In;
    if (isAwait && !isOf) p.unexpected();
    if (init.type === "VariableDeclaration") checkLoopVariable(p, init, isOf);
    else if (isOf && (startsWithLet || (startsWithAsync && !isAwait && init.type === "Identifier"))) {
      p.fail(`The left-hand side of a for-of loop may not start with '${startsWithLet ? "let" : "async"}'`, init.start);
    }
    const left = toLoopTarget(p, init);
    p.next();
    const right = isOf ? parseAssignment(p) : parseExpression(p);
    p.expect(Token.RightParen);
    const body = parseLoopBody(p, start);
    const type = isOf ? "ForOfStatement" : "ForInStatement";
    return { type, start, end: p.lastEnd, await: isAwait, left, right, body, scope: undefined };
  }

  if (patternOnlyAt !== NOWHERE) refusePatternOnly(p, patternOnlyAt);
  if (isAwait) p.unexpected();
  p.expect(Token.Semicolon);
  const test = p.is(Token.Semicolon) ? null : parseExpression(p);
  p.expect(Token.Semicolon);
  const update = p.is(Token.RightParen) ? null : parseExpression(p);
  p.expect(Token.RightParen);
  const body = parseLoopBody(p, start);
  return { type: "ForStatement", start, end: p.lastEnd, init, test, update, body, scope: undefined };
}

function parseForInit(p: Parser): VariableDeclaration | Expression {
  let kind =
    p.token === Token.Var ? ("var" as const) : p.token === Token.Const ? ("const" as const) : lexicalKind(p, true);
  if (kind === "using" && p.nextValue === "of") {
    // `for (using of list)` assigns to a variable, and `for (using of = x; ; )` declares one.
    const { lastEnd } = p;
    p.next();
    const afterOf = p.peek();
    if (afterOf !== Token.Assign && afterOf !== Token.Colon) kind = undefined;
    p.resumeAt(lastEnd);
  }
  if (kind !== undefined) return parseVariables(p, kind, Where.BeforeIn);
  return parseExpression(p, Where.BeforeIn | Where.MaybePattern);
}

function toLoopTarget(p: Parser, init: VariableDeclaration | Expression): ForInStatement["left"] {
  if (init.type === "VariableDeclaration") return init;
  const isPattern = init.type === "ArrayExpression" || init.type === "ObjectExpression";
  return isPattern ? toPattern(p, init, false) : toSimpleTarget(p, init, true);
}

function checkLoopVariable(p: Parser, { kind, declarations, start }: VariableDeclaration, isOf: boolean): void {
  const [{ id, init }] = declarations;
  const loop = isOf ? "for-of" : "for-in";
  if (declarations.length > 1) p.fail(`A ${loop} loop can declare only one variable`, declarations[1].start);
  if (!isOf && kind.endsWith("using")) p.fail("Using declaration is not allowed in for-in loops", start);
  // https://tc39.es/ecma262/#sec-initializers-in-forin-statement-heads
  if (init !== null && (isOf || kind !== "var" || p.isStrict || id.type !== "Identifier")) {
    p.fail(`${loop} loop variable declaration may not have an initializer`, start);
  }
}
