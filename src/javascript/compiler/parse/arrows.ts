/**
 * Arrow functions. What may be their parameters is read once, as expressions, and becomes patterns when an arrow follows.
 *
 * TypeScript adds one doubt: in `a ? (b) : c => d`, the colon starts a return type only if another colon follows the
 * body. When none does, the parser goes back, and keeps the body for the arrow function `c => d` that it then finds.
 */

import { parseArgument, parseAssignment, parseTail, Where } from "./expressions.ts";
import {
  checkParameters,
  enterFunction,
  parseFunctionBody,
  parseFunctionExpression,
  SUSPENDS_IN_PARAMETERS,
} from "./functions.ts";
import { inParentheses, refusePatternOnly } from "./operands.ts";
import { AWAIT_AS_NAME, Context, NOWHERE, type Parser } from "./parser.ts";
import { toElement, toPattern } from "./patterns.ts";
import { Token } from "./tokens.ts";
import type { Argument, ArrowFunctionExpression, Expression, FunctionNode, Identifier, Pattern } from "./tree.ts";
import { skipAnnotation, skipReturnType, skipTypeParameters } from "./types.ts";

const INHERITED_BY_ARROWS =
  Context.Strict | Context.Ambient | Context.NewTarget | Context.SuperProperty | Context.SuperCall;

/** What stands in parentheses that may be parameters. The offsets are those of what forbids the other readings. */
interface List {
  readonly items: Argument[];
  readonly start: number;
  /** Where the last item ends, and the closing parenthesis. */
  readonly itemsEnd: number;
  readonly close: number;
  readonly hasTrailingComma: boolean;
  readonly patternOnlyAt: number;
  readonly typeAt: number;
}

function parseList(p: Parser): List {
  const outerPatternOnlyAt = p.patternOnlyAt;
  const where = p.isTypeScript ? Where.MaybePattern | Where.MaybeParameter : Where.MaybePattern;
  const items: Argument[] = [];
  let typeAt = NOWHERE;
  p.patternOnlyAt = NOWHERE;
  p.next();
  const { start } = p;
  let itemsEnd = start;
  while (p.token !== Token.RightParen) {
    let item = parseArgument(p, where);
    if (p.isTypeScript && (p.token === Token.Colon || p.token === Token.Question)) {
      if (typeAt === NOWHERE) typeAt = p.start;
      item = parseTypedParameter(p, item);
    }
    items.push(item);
    itemsEnd = p.lastEnd;
    if (!p.is(Token.RightParen)) p.expect(Token.Comma);
  }
  const { patternOnlyAt, start: close } = p;
  const hasTrailingComma = items.length > 0 && p.lastEnd > itemsEnd;
  p.patternOnlyAt = outerPatternOnlyAt;
  p.next();
  return { items, start, itemsEnd, close, hasTrailingComma, patternOnlyAt, typeAt };
}

/** Reads the `?`, the type and the default behind a parameter. */
function parseTypedParameter(p: Parser, item: Argument): Argument {
  p.eat(Token.Question);
  skipAnnotation(p);
  if (item.type === "SpreadElement" && p.token === Token.Comma) p.unfitForPatterns.add(item);
  if (!p.eat(Token.Assign)) return item;
  const left = toPattern(p, item, true);
  const right = parseAssignment(p);
  return { type: "AssignmentExpression", start: item.start, end: p.lastEnd, operator: "=", left, right };
}

/** Refuses what only parameters may have. */
function checkExpressions(p: Parser, { typeAt, patternOnlyAt }: List): void {
  if (typeAt !== NOWHERE) p.unexpected();
  if (patternOnlyAt !== NOWHERE) refusePatternOnly(p, patternOnlyAt);
}

export function parseArrowOrParentheses(p: Parser, start: number, where: Where): Expression {
  const list = parseList(p);
  const arrow = parseArrowAfter(p, start, list, false, where);
  if (arrow !== undefined) return arrow;
  const { items } = list;
  checkExpressions(p, list);
  if (items.length === 0 || list.hasTrailingComma) p.fail("Unexpected token ')'", list.close, p.token === Token.End);
  for (const item of items) {
    if (item.type === "SpreadElement") p.fail("Unexpected token '...'", item.start, p.token === Token.End);
  }
  const expressions = items as Expression[];
  if (expressions.length === 1) return inParentheses(p, expressions[0]);
  return { type: "SequenceExpression", start: list.start, end: list.itemsEnd, expressions };
}

const skipTypeParametersOfArrow = (p: Parser): boolean => skipTypeParameters(p) && p.token === Token.LeftParen;

/** `<T>(x) => x`. Without the arrow it is a type assertion, which comes to the same as the parentheses alone. */
export function parseGenericArrow(p: Parser, where: Where): Expression | undefined {
  const { start } = p;
  p.angleAt = start;
  return p.attempt(skipTypeParametersOfArrow) ? parseArrowOrParentheses(p, start, where) : undefined;
}

/** What starts with `async`: a function, an arrow function, a call, or only the name. */
export function parseArrowOrAsync(p: Parser, where: Where): Expression {
  const { start } = p;
  if (p.peekOnLine() === Token.Function) return parseFunctionExpression(p);
  const name = p.identifier();
  if (p.token === Token.Arrow) return parseSimpleArrow(p, start, name, false, where);
  if (p.startsLine) return name;
  if (p.token === Token.Name && p.peek() === Token.Arrow) {
    if (p.value === "await") p.fail(AWAIT_AS_NAME);
    return parseSimpleArrow(p, start, p.identifier(), true, where);
  }
  const isGeneric = p.isTypeScript && p.token === Token.Less && p.attempt(skipTypeParametersOfArrow);
  if (!isGeneric && p.token !== Token.LeftParen) return name;
  const list = parseList(p);
  const arrow = parseArrowAfter(p, start, list, true, where);
  if (arrow !== undefined) return arrow;
  checkExpressions(p, list);
  return { type: "CallExpression", start, end: p.lastEnd, callee: name, arguments: list.items, optional: false };
}

export function parseSimpleArrow(p: Parser, start: number, name: Identifier, async: boolean, where: Where): Expression {
  p.checkTarget(name.name, name.start);
  return parseArrow(p, start, [name], async, where);
}

/** The arrow function that has the list as its parameters, if there is one. */
function parseArrowAfter(p: Parser, start: number, list: List, async: boolean, where: Where): Expression | undefined {
  if (p.token !== Token.Arrow && !(p.token === Token.Colon && p.isTypeScript)) return undefined;
  const { lastEnd } = p;
  let params: Pattern[] = [];
  const readHead = (): boolean => {
    if (p.suspensionAt >= list.start) p.fail(SUSPENDS_IN_PARAMETERS, p.suspensionAt);
    if (async && p.awaitNameAt >= list.start) p.fail(AWAIT_AS_NAME, p.awaitNameAt);
    params = list.items.map((item) => toElement(p, item, true));
    skipReturnType(p);
    return p.token === Token.Arrow;
  };
  if (p.token === Token.Arrow || list.typeAt !== NOWHERE || (list.items.length === 0 && !async)) {
    readHead();
    return parseArrow(p, start, params, async, where);
  }
  if (!p.attempt(readHead)) return undefined;
  const arrowEnd = p.end;
  const arrow = parseArrow(p, start, params, async, where);
  if (!(where & Where.BeforeColon) || p.is(Token.Colon)) return arrow;
  p.spareBodies ??= new Map();
  p.spareBodies.set(arrowEnd, { body: arrow.body, end: arrow.end, context: bodyContext(p, async) });
  p.resumeAt(lastEnd);
  return undefined;
}

const bodyContext = (p: Parser, async: boolean): Context =>
  (p.context & INHERITED_BY_ARROWS) | Context.Return | (async ? Context.Await : Context.None);

function parseArrow(
  p: Parser,
  start: number,
  params: Pattern[],
  async: boolean,
  where: Where,
): ArrowFunctionExpression {
  if (p.token !== Token.Arrow || p.startsLine) p.unexpected();
  const context = bodyContext(p, async);
  const spare = p.spareBodies?.get(p.end);
  const leave = enterFunction(p, context);
  let body: FunctionNode["body"];
  if (spare?.context === context) {
    body = spare.body;
    p.resumeAt(spare.end);
  } else {
    p.next();
    body = p.is(Token.LeftBrace) ? parseFunctionBody(p) : parseTail(p, where & Where.Inherited);
  }
  if (body.type === "BlockStatement") checkParameters(p, null, params, body);
  leave(p);
  const expression = body.type !== "BlockStatement";
  const type = "ArrowFunctionExpression";
  const end = p.lastEnd;
  return { type, start, end, id: null, expression, generator: false, async, params, body, functionScope: undefined };
}
