/** The expressions that need no operator: literals, names, `new`, `super` and `import`. */

import { parseClassExpression } from "./classes.ts";
import {
  parseArgument,
  parseArguments,
  parseAssignment,
  parseChain,
  parseExpression,
  parseTemplate,
  Where,
} from "./expressions.ts";
import { parseFunctionExpression, parseMethod, startsAsyncFunction } from "./functions.ts";
import { readPattern } from "./literal-tokens.ts";
import { Context, ModuleSyntaxError, NOWHERE, type Parser, trimmed } from "./parser.ts";
import { setsPrototype } from "./syntax.ts";
import { isWord, Reserved, Token } from "./tokens.ts";
import type {
  ArrayExpression,
  Expression,
  Identifier,
  Literal,
  ObjectExpression,
  Phase,
  PrivateIdentifier,
  Property,
} from "./tree.ts";
import { skipTypeArguments } from "./types.ts";

export function parsePrimary(p: Parser): Expression {
  const { start, end } = p;
  switch (p.token) {
    case Token.Name:
      return startsAsyncFunction(p) ? parseFunctionExpression(p) : p.identifier();
    case Token.String:
    case Token.Number:
      return parseLiteral(p);
    case Token.This:
      p.next();
      return { type: "ThisExpression", start, end, reference: undefined };
    case Token.Function:
      return parseFunctionExpression(p);
    case Token.True:
    case Token.False:
    case Token.Null: {
      const value = p.token === Token.Null ? null : p.token === Token.True;
      p.next();
      return { type: "Literal", start, end, value, regex: undefined };
    }
    case Token.LeftParen: {
      p.next();
      const inner = parseExpression(p);
      p.expect(Token.RightParen);
      return inParentheses(p, inner);
    }
    case Token.LeftBracket:
    case Token.LeftBrace:
      return parseArrayOrObject(p, Where.Anywhere, false);
    case Token.New:
      return parseNew(p);
    case Token.Backquote:
      return parseTemplate(p, false);
    case Token.Class:
    case Token.At:
      return parseClassExpression(p);
    case Token.Super:
      return parseSuper(p);
    case Token.Import:
      return parseImport(p);
    default:
      return p.token === Token.Slash || (p.token === Token.CompoundAssign && p.value === "/=")
        ? readPattern(p)
        : p.unexpected();
  }
}

/** Parentheses leave no node, but what stood in them cannot become part of every pattern. */
export function inParentheses(p: Parser, node: Expression): Expression {
  const { type } = node;
  const mayBePattern =
    type === "Identifier" ||
    type === "AssignmentExpression" ||
    type === "ObjectExpression" ||
    type === "ArrayExpression";
  if (mayBePattern && (p.token <= Token.Assign || isWord(p.token))) p.unfitForPatterns.add(node);
  return node;
}

/** A string or number. */
export function parseLiteral(p: Parser): Literal {
  const { start, end, value } = p;
  if (p.octalAt >= start && p.isStrict) refuseOctal(p);
  p.next();
  return { type: "Literal", start, end, value, regex: undefined };
}

export const refuseOctal = (p: Parser, offset = p.octalAt): never =>
  p.fail(`Octal ${p.text[offset] === "\\" ? "escapes" : "literals"} are not allowed in strict mode`, offset);

export function parsePrivateName(p: Parser): PrivateIdentifier {
  const { start, end } = p;
  const name = p.value as string;
  p.next();
  return { type: "PrivateIdentifier", start, end, name, reference: undefined };
}

function parseNew(p: Parser): Expression {
  const { start } = p;
  const meta = p.word();
  if (p.eat(Token.Dot)) {
    if (!p.isName("target")) p.fail("The only valid meta property for new is 'new.target'");
    if (!p.has(Context.NewTarget)) p.fail("'new.target' can only be used in functions and class static block", start);
    return metaProperty(meta, p.word());
  }
  p.descend(2);
  const calleeStart = p.start;
  const base = parsePrimary(p);
  const isCall = base.type === "ImportExpression" || (base.type === "Super" && p.token === Token.LeftParen);
  if (isCall && base.start === calleeStart) p.fail("Cannot use new with import() or super()", calleeStart);
  const callee = parseChain(p, base, calleeStart, false);
  p.nesting -= 2;
  const args = p.token === Token.LeftParen ? parseArguments(p) : [];
  return { type: "NewExpression", start, end: p.lastEnd, callee, arguments: args };
}

const metaProperty = (meta: Identifier, property: Identifier): Expression => ({
  type: "MetaProperty",
  start: meta.start,
  end: property.end,
  meta,
  property,
});

function parseSuper(p: Parser): Expression {
  const { start, end } = p;
  if (!p.has(Context.SuperProperty)) p.fail("'super' keyword outside a method");
  p.next();
  if (p.isTypeScript && p.token === Token.Less) skipTypeArguments(p);
  if (p.token === Token.LeftParen) {
    if (!p.has(Context.SuperCall)) p.fail("super() call outside constructor of a subclass", start);
  } else if (p.token !== Token.Dot && p.token !== Token.LeftBracket) p.unexpected();
  return { type: "Super", start, end, superReferences: undefined };
}

function parseImport(p: Parser): Expression {
  const meta = p.word();
  const { start } = meta;
  let phase: Phase;
  if (p.eat(Token.Dot)) {
    if (p.isName("meta")) {
      if (!p.isModule) throw new ModuleSyntaxError("Cannot use 'import.meta' outside a module", p.source, start);
      return metaProperty(meta, p.word());
    }
    if (!p.isName("defer") && !p.isName("source")) p.unexpected();
    phase = p.word().name as Phase;
  }
  p.expect(Token.LeftParen);
  const source = parseAssignment(p);
  const hasOptions = p.hasItem(Token.RightParen, false);
  const options = hasOptions ? parseAssignment(p) : null;
  if (hasOptions && p.hasItem(Token.RightParen, false)) p.unexpected();
  return { type: "ImportExpression", start, end: p.lastEnd, source, options, phase };
}

/** If the literal `isFirst` in its expression, an `=` behind it makes it a pattern. */
export function parseArrayOrObject(p: Parser, where: Where, isFirst: boolean): Expression {
  const outer = p.patternOnlyAt;
  p.patternOnlyAt = NOWHERE;
  p.descend(1);
  const literal = p.token === Token.LeftBracket ? parseArray(p) : parseObject(p);
  p.nesting--;
  const own = p.patternOnlyAt;
  p.patternOnlyAt = outer;
  if (own === NOWHERE || (isFirst && p.token === Token.Assign)) return literal;
  if (!(where & Where.MaybePattern && endsElement(p, where))) refusePatternOnly(p, own);
  if (outer === NOWHERE) p.patternOnlyAt = own;
  return literal;
}

function endsElement(p: Parser, where: Where): boolean {
  const { token } = p;
  if (token === Token.Colon || token === Token.Question) return (where & Where.MaybeParameter) !== 0;
  if (token === Token.In || p.isName("of")) return (where & Where.BeforeIn) !== 0;
  return (
    token === Token.Comma || token === Token.RightParen || token === Token.RightBracket || token === Token.RightBrace
  );
}

export function refusePatternOnly(p: Parser, offset: number): never {
  if (p.text[offset] !== "=") p.fail("Redefinition of __proto__ property", offset);
  p.fail("Shorthand property assignments are valid only in destructuring patterns", offset);
}

function parseArray(p: Parser): ArrayExpression {
  const { start } = p;
  const elements: ArrayExpression["elements"] = [];
  p.next();
  while (p.hasItem(Token.RightBracket, elements.length === 0)) {
    elements.push(p.token === Token.Comma ? null : parseArgument(p, Where.MaybePattern));
  }
  return { type: "ArrayExpression", start, end: p.lastEnd, elements: trimmed(elements) };
}

function parseObject(p: Parser): ObjectExpression {
  const { start } = p;
  const properties: ObjectExpression["properties"] = [];
  let hasPrototype = false;
  p.next();
  while (p.hasItem(Token.RightBrace, properties.length === 0)) {
    const part = p.token === Token.Ellipsis ? parseArgument(p, Where.MaybePattern) : parseProperty(p);
    properties.push(part as Property);
    if (part.type !== "Property" || !setsPrototype(part)) continue;
    if (hasPrototype && p.patternOnlyAt === NOWHERE) p.patternOnlyAt = part.start;
    hasPrototype = true;
  }
  return { type: "ObjectExpression", start, end: p.lastEnd, properties: trimmed(properties), scope: undefined };
}

export const startsKey = (token: Token): boolean =>
  isWord(token) || token === Token.LeftBracket || (token >= Token.Number && token <= Token.PrivateName);

/** The key of a property or member, but for a private name. */
export function parseKey(p: Parser): Expression {
  if (p.token === Token.String || p.token === Token.Number) return parseLiteral(p);
  if (!p.eat(Token.LeftBracket)) return p.word();
  const key = parseAssignment(p);
  p.expect(Token.RightBracket);
  return key;
}

export interface MethodPrefix {
  readonly kind: Property["kind"];
  readonly async: boolean;
  readonly generator: boolean;
}

export const NO_PREFIX: MethodPrefix = { kind: "init", async: false, generator: false };

/** Reads the `async`, `*`, `get` or `set` before a key. */
export function parseMethodPrefix(p: Parser): MethodPrefix {
  const { value } = p;
  let async = false;
  if (p.token === Token.Name && !p.isEscaped) {
    if (value === "async") {
      const next = p.peekOnLine();
      async = next === Token.Star || startsKey(next);
      if (async) p.next();
    } else if ((value === "get" || value === "set") && startsKey(p.peek())) {
      p.next();
      return { kind: value, async, generator: false };
    }
  }
  const generator = p.eat(Token.Star);
  return async || generator ? { kind: "init", async, generator } : NO_PREFIX;
}

export const startsParameters = (p: Parser): boolean =>
  p.token === Token.LeftParen || (p.token === Token.Less && p.isTypeScript);

function parseProperty(p: Parser): Property {
  const { start } = p;
  const prefix = parseMethodPrefix(p);
  const { kind } = prefix;
  const { token, reserved } = p;
  const computed = token === Token.LeftBracket;
  const key = parseKey(p);
  let method = false;
  let shorthand = false;
  let value: Expression;
  if (prefix === NO_PREFIX && p.eat(Token.Colon)) value = parseAssignment(p, Where.MaybePattern);
  else if (prefix !== NO_PREFIX || startsParameters(p)) {
    method = kind === "init";
    value = parseMethod(p, prefix, Context.None) ?? p.unexpected();
  } else {
    shorthand = true;
    const name = shorthandName(p, key, token, reserved);
    value = name;
    if (p.token === Token.Assign) {
      if (p.patternOnlyAt === NOWHERE) p.patternOnlyAt = p.start;
      p.checkTarget(name.name, start);
      p.next();
      const right = parseAssignment(p);
      value = { type: "AssignmentExpression", start, end: p.lastEnd, operator: "=", left: name, right };
    }
  }
  return { type: "Property", start, end: p.lastEnd, method, shorthand, computed, key, value, kind };
}

/** The variable that a key without a value names. `token` and `reserved` are those of the key. */
export function shorthandName(p: Parser, key: Expression, token: Token, reserved: Reserved): Identifier {
  if (!isWord(token)) p.unexpected();
  const { start, end, name } = key as Identifier;
  if (reserved !== Reserved.Never) p.checkName(name, reserved, start);
  return { type: "Identifier", start, end, name, reference: undefined };
}
