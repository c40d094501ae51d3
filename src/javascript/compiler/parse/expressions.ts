/** Expressions with operators, from the comma down to member accesses and calls. */

import { parseArrowOrAsync, parseArrowOrParentheses, parseGenericArrow, parseSimpleArrow } from "./arrows.ts";
import { readTemplateElement } from "./literal-tokens.ts";
import { parseArrayOrObject, parsePrimary, parsePrivateName } from "./operands.ts";
import { Context, NOWHERE, type Parser, trimmed } from "./parser.ts";
import { toPattern, toSimpleTarget } from "./patterns.ts";
import { Precedence, precedences, Reserved, Token } from "./tokens.ts";
import type { Argument, ChainExpression, ConditionalExpression, Expression, Pattern, TemplateLiteral } from "./tree.ts";
import { skipAssertedType, skipType, skipTypeArguments, skipTypeArgumentsOfExpression } from "./types.ts";

/** Where an expression stands. */
export const enum Where {
  Anywhere = 0,
  /** In the head of a `for`, where `in` ends it. */
  BeforeIn = 1 << 0,
  /** In the middle of a conditional, whose colon may look like the start of a return type. */
  BeforeColon = 1 << 1,
  /** It may turn out to be part of a pattern. */
  MaybePattern = 1 << 2,
  /** It may turn out to be a parameter in TypeScript, and so be followed by `?` or a type. */
  MaybeParameter = 1 << 3,
  /** At the end of a conditional. A further one is left to the caller's loop. */
  Chained = 1 << 4,
  /** What an expression passes on to the one that ends it. */
  Inherited = BeforeIn | BeforeColon,
}

const EXPRESSION_COST = 3;
/** The right side of an assignment, a conditional or an arrow takes less stack than the inside of brackets. */
const TAIL_DISCOUNT = 1;

export function parseExpression(p: Parser, where = Where.Anywhere): Expression {
  const { start } = p;
  const first = parseAssignment(p, where);
  if (p.token !== Token.Comma) return first;
  const expressions = [first];
  while (p.eat(Token.Comma)) expressions.push(parseAssignment(p, where & Where.Inherited));
  return { type: "SequenceExpression", start, end: p.lastEnd, expressions };
}

/** https://tc39.es/ecma262/#prod-AssignmentExpression */
export function parseAssignment(p: Parser, where = Where.Anywhere): Expression {
  const { start, token } = p;
  p.descend(EXPRESSION_COST);
  // First come the forms that only the start of an expression can have: arrow functions, patterns and `yield`.
  let head: Expression | undefined;
  if (token === Token.Name) {
    if (p.reserved === Reserved.Yield && p.has(Context.Yield)) head = parseYield(p, where);
    else if (p.value === "async" && !p.isEscaped) head = parseArrowOrAsync(p, where);
    else if (p.reserved !== Reserved.Await || !p.has(Context.Await)) {
      head = p.identifier();
      if (p.token === Token.Arrow) head = parseSimpleArrow(p, start, head, false, where);
    }
  } else if (token === Token.LeftParen) head = parseArrowOrParentheses(p, start, where);
  else if (token === Token.LeftBracket || token === Token.LeftBrace) head = parseArrayOrObject(p, where, true);
  else if (token === Token.Less && p.isTypeScript) head = parseGenericArrow(p, where);

  let node: Expression;
  if (head === undefined) node = parseRest(p, parseUnary(p), start, where);
  else if (head.end === p.lastEnd && endsExpression(head)) node = head;
  else node = parseRest(p, parsePostfix(p, head, start), start, where);
  p.nesting -= EXPRESSION_COST;
  return node;
}

const endsExpression = ({ type }: Expression): boolean =>
  type === "ArrowFunctionExpression" || type === "YieldExpression";

/** The expression that ends another one. */
export function parseTail(p: Parser, where: Where): Expression {
  p.nesting -= TAIL_DISCOUNT;
  const tail = parseAssignment(p, where);
  p.nesting += TAIL_DISCOUNT;
  return tail;
}

/** The operators behind a first operand. */
function parseRest(p: Parser, operand: Expression, start: number, where: Where): Expression {
  // Most operands end here: the tokens up to the colon only close or separate.
  if (p.token <= Token.Colon) return operand;
  const left = parseBinary(p, operand, start, Precedence.None, where);
  const { token } = p;
  if (token === Token.Question) return parseConditional(p, left, start, where);
  if (token < Token.Assign || token > Token.LogicalAssign) return left;
  const operator = p.value as string;
  const isPattern = token === Token.Assign && (left.type === "ArrayExpression" || left.type === "ObjectExpression");
  const target: Pattern = isPattern
    ? toPattern(p, left, false)
    : toSimpleTarget(p, left, token !== Token.LogicalAssign);
  p.next();
  const right = parseTail(p, where & Where.Inherited);
  return { type: "AssignmentExpression", start, end: p.lastEnd, operator, left: target, right };
}

function parseConditional(p: Parser, firstTest: Expression, firstStart: number, where: Where): Expression {
  if (where & Where.MaybeParameter && marksOptionalParameter(p)) return firstTest;
  if (where & Where.Chained) {
    p.chainedAt = p.start;
    return firstTest;
  }
  const chain: ConditionalExpression[] = [];
  let test = firstTest;
  let start = firstStart;
  do {
    p.next();
    const consequent = parseTail(p, Where.BeforeColon);
    p.expect(Token.Colon);
    const alternateStart = p.start;
    p.chainedAt = NOWHERE;
    const alternate = parseTail(p, (where & Where.Inherited) | Where.Chained);
    const node: ConditionalExpression = { type: "ConditionalExpression", start, end: 0, test, consequent, alternate };
    if (chain.length > 0) chain[chain.length - 1].alternate = node;
    chain.push(node);
    test = alternate;
    start = alternateStart;
  } while (p.chainedAt === p.start);
  for (let i = 0; i < chain.length; i++) chain[i].end = p.lastEnd;
  return chain[0];
}

function marksOptionalParameter(p: Parser): boolean {
  const next = p.peek();
  return next === Token.Colon || next === Token.Comma || next === Token.RightParen || next === Token.Assign;
}

function parseYield(p: Parser, where: Where): Expression {
  const { start } = p;
  p.expectName("yield");
  const delegate = !p.startsLine && p.eat(Token.Star);
  const argument = delegate || (!p.startsLine && startsExpression(p)) ? parseTail(p, where & Where.Inherited) : null;
  p.suspensionAt = start;
  return { type: "YieldExpression", start, end: p.lastEnd, delegate, argument };
}

export function startsExpression({ token, value }: Parser): boolean {
  switch (token) {
    case Token.End:
    case Token.RightBrace:
    case Token.RightParen:
    case Token.RightBracket:
    case Token.Comma:
    case Token.Semicolon:
    case Token.Colon:
    case Token.Dot:
    case Token.Question:
    case Token.QuestionDot:
    case Token.Arrow:
    case Token.Assign:
    case Token.LogicalAssign:
    case Token.Extends:
      return false;
    case Token.CompoundAssign:
      return value === "/=";
    case Token.Plus:
    case Token.Minus:
    case Token.Slash:
    case Token.Less:
      return true;
    default:
      return precedences[token] === Precedence.None;
  }
}

/** Goes on from `first` through the operators that bind more tightly than `floor`. */
function parseBinary(p: Parser, first: Expression, start: number, floor: Precedence, where: Where): Expression {
  let left = first;
  let last = Token.End;
  for (;;) {
    const { token } = p;
    if (token === Token.Name && floor < Precedence.Relation && eatAssertion(p)) continue;
    const precedence: Precedence = precedences[token];
    if (precedence <= floor) return left;
    if (token === Token.In && where & Where.BeforeIn) return isPrivateName(left) ? p.unexpected() : left;
    const isLogical = token <= Token.And;
    if (
      isLogical &&
      last >= Token.Coalesce &&
      last <= Token.And &&
      (token === Token.Coalesce) !== (last === Token.Coalesce)
    ) {
      p.fail("Logical expressions and coalesce expressions cannot be mixed. Wrap either by parentheses");
    }
    if (
      token === Token.Power &&
      left.start === start &&
      (left.type === "UnaryExpression" || left.type === "AwaitExpression")
    ) {
      p.fail("A unary operator before '**' needs parentheses");
    }
    const operator = p.value as string;
    p.next();
    const rightStart = p.start;
    let right = parseUnary(p);
    const rightFloor =
      token === Token.Power ? Precedence.Product : token === Token.Coalesce ? Precedence.And : precedence;
    if (precedences[p.token] > rightFloor || p.token === Token.Name) {
      p.descend(1);
      right = parseBinary(p, right, rightStart, rightFloor, where);
      p.nesting--;
    }
    if (isPrivateName(right)) p.fail(MISPLACED_PRIVATE_NAME, rightStart);
    const type = isLogical ? "LogicalExpression" : "BinaryExpression";
    left = { type, start, end: p.lastEnd, left, operator, right };
    last = token;
  }
}

const MISPLACED_PRIVATE_NAME = "A private name can only stand behind a dot or before 'in'";

const isPrivateName = (node: { type: string }): boolean => node.type === "PrivateIdentifier";

/** TypeScript's `as` or `satisfies`, with its type. */
function eatAssertion(p: Parser): boolean {
  if (!p.isTypeScript || p.startsLine || !(p.eatName("as") || p.eatName("satisfies"))) return false;
  skipType(p);
  return true;
}

function parseUnary(p: Parser): Expression {
  const { start, token } = p;
  switch (token) {
    case Token.Name:
      if (p.reserved !== Reserved.Await || !p.has(Context.Await)) break;
      p.expectName("await");
      return awaitExpression(p, start, parseOperand(p));
    case Token.Not:
    case Token.Minus:
    case Token.Plus:
    case Token.Tilde:
    case Token.Typeof:
    case Token.Void:
    case Token.Delete: {
      const operator = p.value as string;
      p.next();
      const argument = parseOperand(p);
      if (token === Token.Delete) checkDeletion(p, argument, start);
      return { type: "UnaryExpression", start, end: p.lastEnd, operator, prefix: true, argument };
    }
    case Token.Update: {
      const operator = p.value as string;
      p.next();
      const argument = toSimpleTarget(p, parseOperand(p), true);
      return { type: "UpdateExpression", start, end: p.lastEnd, operator, prefix: true, argument };
    }
    case Token.Less:
      p.angleAt = start;
      if (!p.isTypeScript) break;
      skipAssertedType(p);
      return parseOperand(p);
    case Token.PrivateName: {
      const name = parsePrivateName(p);
      if (!p.is(Token.In)) p.fail(MISPLACED_PRIVATE_NAME, start);
      // It becomes the left side of that `in`. Whoever gets it as another operand refuses it.
      return name as unknown as Expression;
    }
  }
  return parsePostfix(p, parsePrimary(p), start);
}

/** The operand of a prefix operator. */
function parseOperand(p: Parser): Expression {
  p.descend(2);
  if (p.token === Token.PrivateName) p.fail(MISPLACED_PRIVATE_NAME);
  const operand = parseUnary(p);
  p.nesting -= 2;
  return operand;
}

function awaitExpression(p: Parser, start: number, argument: Expression): Expression {
  p.suspensionAt = start;
  return { type: "AwaitExpression", start, end: p.lastEnd, argument };
}

function checkDeletion(p: Parser, argument: Expression, offset: number): void {
  const target = argument.type === "ChainExpression" ? argument.expression : argument;
  if (target.type === "Identifier" && p.isStrict) p.fail("Deleting local variable in strict mode", offset);
  if (target.type === "MemberExpression" && isPrivateName(target.property)) {
    p.fail("Private fields can not be deleted", offset);
  }
}

function parsePostfix(p: Parser, primary: Expression, start: number): Expression {
  const operand = parseChain(p, primary, start, true);
  if (p.token !== Token.Update || p.startsLine) return operand;
  const argument = toSimpleTarget(p, operand, true);
  const operator = p.value as string;
  p.next();
  return { type: "UpdateExpression", start, end: p.lastEnd, operator, prefix: false, argument };
}

/** The member accesses, calls and templates behind an operand. The callee of a `new` has no calls. */
export function parseChain(p: Parser, base: Expression, start: number, hasCalls: boolean): Expression {
  let node = base;
  let isOptionalChain = false;
  for (;;) {
    const optional = p.token === Token.QuestionDot;
    if (optional) {
      if (!hasCalls) p.fail("Optional chaining cannot appear in the callee of new expressions");
      isOptionalChain = true;
      p.next();
      if (p.isTypeScript && p.is(Token.Less)) {
        skipTypeArguments(p);
        if (!p.is(Token.LeftParen)) p.unexpected();
      }
    }
    const { token } = p;
    if (token === Token.LeftParen && hasCalls) {
      const args = parseArguments(p);
      node = { type: "CallExpression", start, end: p.lastEnd, callee: node, arguments: args, optional };
    } else if (token === Token.LeftBracket) {
      p.next();
      const property = parseExpression(p);
      p.expect(Token.RightBracket);
      node = { type: "MemberExpression", start, end: p.lastEnd, object: node, property, computed: true, optional };
    } else if (token === Token.Backquote) {
      if (isOptionalChain) p.fail("Optional chaining cannot appear in the tag of tagged template expressions");
      const quasi = parseTemplate(p, true);
      node = { type: "TaggedTemplateExpression", start, end: p.lastEnd, tag: node, quasi };
    } else if (optional || token === Token.Dot) {
      if (!optional) p.next();
      if (p.token === Token.PrivateName && node.type === "Super") p.unexpected();
      const property = p.token === Token.PrivateName ? parsePrivateName(p) : p.word();
      node = { type: "MemberExpression", start, end: p.lastEnd, object: node, property, computed: false, optional };
    } else if (!p.isTypeScript || !skipTypeSuffix(p)) break;
  }
  if (!isOptionalChain) return node;
  return { type: "ChainExpression", start, end: p.lastEnd, expression: node as ChainExpression["expression"] };
}

/** TypeScript's `!`, or type arguments. */
function skipTypeSuffix(p: Parser): boolean {
  if (p.token === Token.Not) return !p.startsLine && p.eat(Token.Not);
  return skipTypeArgumentsOfExpression(p);
}

export function parseArguments(p: Parser): Argument[] {
  p.next();
  if (p.eat(Token.RightParen)) return [];
  const args = [parseArgument(p, Where.Anywhere)];
  while (p.hasItem(Token.RightParen, false)) args.push(parseArgument(p, Where.Anywhere));
  return args.length === 1 ? args : trimmed(args);
}

/** An expression, or a spread of one. */
export function parseArgument(p: Parser, where: Where): Argument {
  if (p.token !== Token.Ellipsis) return parseAssignment(p, where);
  const { start } = p;
  p.next();
  const argument = parseAssignment(p, where);
  const spread: Argument = { type: "SpreadElement", start, end: p.lastEnd, argument };
  if (where & Where.MaybePattern && p.is(Token.Comma)) p.unfitForPatterns.add(spread);
  return spread;
}

export function parseTemplate(p: Parser, isTagged: boolean): TemplateLiteral {
  const { start } = p;
  const quasis = [readTemplateElement(p, isTagged)];
  const expressions: Expression[] = [];
  while (!quasis[quasis.length - 1].tail) {
    expressions.push(parseExpression(p));
    if (p.token !== Token.RightBrace) p.unexpected();
    quasis.push(readTemplateElement(p, isTagged));
  }
  return { type: "TemplateLiteral", start, end: p.lastEnd, expressions, quasis };
}
