/** Functions and methods: their parameters, their bodies, and the checks that a `"use strict"` brings afterwards. */

import { type MethodPrefix, NO_PREFIX } from "./operands.ts";
import { Context, NOWHERE, type Parser, trimmed } from "./parser.ts";
import { parseBinding, parseDefault, parseRestBinding } from "./patterns.ts";
import { parseBody } from "./statements.ts";
import { boundNames, hasUseStrict } from "./syntax.ts";
import { knownWords, Reserved, Token } from "./tokens.ts";
import type {
  BlockStatement,
  FunctionDeclaration,
  FunctionExpression,
  FunctionNode,
  Identifier,
  Pattern,
  Statement,
} from "./tree.ts";
import { skipAnnotation, skipReturnType, skipTypeParameters } from "./types.ts";
import { erased, isParameterModifier, LEGACY_DECORATORS } from "./typescript.ts";

export const SUSPENDS_IN_PARAMETERS = "Parameters cannot contain 'await' or 'yield' expressions";

/** Starts code that has its own labels, `await` and `yield`. Gives the function that ends it. */
export function enterFunction(p: Parser, context: Context): (p: Parser) => void {
  const { context: outer, labels, suspensionAt, awaitNameAt } = p;
  p.context = context;
  p.labels = undefined;
  p.suspensionAt = NOWHERE;
  return (parser) => {
    parser.context = outer;
    parser.labels = labels;
    parser.suspensionAt = suspensionAt;
    parser.awaitNameAt = awaitNameAt;
  };
}

/** The context inside a function that is no arrow. */
export const contextInside = (p: Parser, { async, generator }: MethodPrefix): Context =>
  (p.context & (Context.Strict | Context.Ambient)) |
  Context.NewTarget |
  (async ? Context.Await : Context.None) |
  (generator ? Context.Yield : Context.None);

export const startsAsyncFunction = (p: Parser): boolean => p.isName("async") && p.peekOnLine() === Token.Function;

function parseKeywords(p: Parser): MethodPrefix {
  const async = p.eatName("async");
  p.next();
  const generator = p.eat(Token.Star);
  return async || generator ? { kind: "init", async, generator } : NO_PREFIX;
}

export function parseFunctionExpression(p: Parser): FunctionExpression {
  const { start } = p;
  const prefix = parseKeywords(p);
  const leave = enterFunction(p, contextInside(p, prefix) | Context.Return);
  const id = p.token === Token.Name ? p.bindingIdentifier() : null;
  const node = parseFunction(p, "FunctionExpression", start, id, prefix, undefined) ?? p.unexpected();
  leave(p);
  return node;
}

/** In TypeScript it may be an overload, which leaves nothing. */
export function parseFunctionDeclaration(p: Parser, needsName: boolean): Statement {
  const { start } = p;
  const prefix = parseKeywords(p);
  const id = needsName || p.token === Token.Name ? p.bindingIdentifier() : null;
  const leave = enterFunction(p, contextInside(p, prefix) | Context.Return);
  const node = parseFunction(p, "FunctionDeclaration", start, id, prefix, undefined) as FunctionDeclaration | undefined;
  leave(p);
  if (node !== undefined) return node;
  p.endStatement();
  return erased(p, start, id === null ? [] : [id.name], true);
}

/** Gives undefined for a signature without a body. A constructor's parameter properties are added to `properties`. */
export function parseMethod(
  p: Parser,
  prefix: MethodPrefix,
  permits: Context,
  properties?: Identifier[],
): FunctionExpression | undefined {
  const leave = enterFunction(p, contextInside(p, prefix) | Context.Return | Context.SuperProperty | permits);
  const node = parseFunction(p, "FunctionExpression", p.start, null, prefix, properties);
  leave(p);
  if (node === undefined || prefix.kind === "init") return node;
  const { params, start } = node;
  if (prefix.kind === "get" && params.length > 0) p.fail("getter should have no params", start);
  if (prefix.kind === "set" && params.length !== 1) p.fail("setter should have exactly one param", start);
  if (params[0]?.type === "RestElement") p.fail("Setter cannot use rest params", params[0].start);
  return node;
}

function parseFunction<Type extends string>(
  p: Parser,
  type: Type,
  start: number,
  id: Identifier | null,
  { async, generator }: MethodPrefix,
  properties: Identifier[] | undefined,
): FunctionNode<Type> | undefined {
  const params: Pattern[] = [];
  if (p.isTypeScript) skipTypeParameters(p);
  p.expect(Token.LeftParen);
  const hasThis = p.isTypeScript && p.eat(Token.This);
  if (hasThis) skipAnnotation(p);
  while (p.hasItem(Token.RightParen, params.length === 0 && !hasThis)) params.push(parseParameter(p, properties));
  if (p.suspensionAt !== NOWHERE) p.fail(SUSPENDS_IN_PARAMETERS, p.suspensionAt);
  if (p.isTypeScript) {
    skipReturnType(p);
    if (p.token !== Token.LeftBrace) return undefined;
  }
  const body = parseFunctionBody(p);
  checkParameters(p, id, params, body);
  return {
    type,
    start,
    end: p.lastEnd,
    id,
    expression: false,
    generator,
    async,
    params: trimmed(params),
    body,
    functionScope: undefined,
  };
}

function parseParameter(p: Parser, properties: Identifier[] | undefined): Pattern {
  if (p.token === Token.At) p.fail(`A parameter cannot have a decorator. ${LEGACY_DECORATORS}`);
  if (!p.isTypeScript) return p.token === Token.Ellipsis ? parseRestBinding(p) : parseDefault(p, parseBinding(p));
  const { start } = p;
  while (isParameterModifier(p)) p.next();
  const isProperty = p.start > start;
  const target = p.token === Token.Ellipsis ? parseRestBinding(p) : parseBinding(p);
  if (isProperty) {
    if (properties === undefined) p.fail("Only a constructor can have parameter properties", start);
    if (target.type !== "Identifier") p.fail("A parameter property must be a plain name", target.start);
    properties.push(target);
  }
  p.eat(Token.Question);
  skipAnnotation(p);
  if (target.type !== "RestElement") return parseDefault(p, target);
  if (p.has(Context.Ambient)) p.eat(Token.Comma);
  if (!p.is(Token.RightParen)) p.unexpected();
  return target;
}

export function parseFunctionBody(p: Parser): BlockStatement {
  const { start } = p;
  p.expect(Token.LeftBrace);
  const body = parseBody(p);
  p.next();
  return { type: "BlockStatement", start, end: p.lastEnd, body, scope: undefined };
}

/** A body that is strict by its own directive makes the name and the parameters before it strict too. */
export function checkParameters(p: Parser, id: Identifier | null, params: Pattern[], { body }: BlockStatement): void {
  if (!hasUseStrict(body)) return;
  const complex = params.find(({ type }) => type !== "Identifier");
  if (complex !== undefined) {
    p.fail("Illegal 'use strict' directive in function with non-simple parameter list", complex.start);
  }
  p.context = (p.context & ~Context.Yield) | Context.Strict;
  for (const { name, start } of [...(id === null ? [] : [id]), ...params.flatMap(boundNames)]) {
    const reserved = knownWords.get(name)?.reserved ?? Reserved.Never;
    p.checkTarget(name, start);
    if (reserved !== Reserved.Await) p.checkName(name, reserved, start);
  }
}
