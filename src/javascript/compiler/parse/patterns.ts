/** Patterns: those of declarations are read as such, and the others are first read as expressions. */

import { parseAssignment } from "./expressions.ts";
import { parseKey, shorthandName } from "./operands.ts";
import type { Parser } from "./parser.ts";
import { Token } from "./tokens.ts";
import type {
  AnyNode,
  ArrayPattern,
  CallExpression,
  Expression,
  Identifier,
  MemberExpression,
  ObjectPattern,
  Pattern,
  Property,
  RestElement,
} from "./tree.ts";

const PATTERN_COST = 3;
const COMMA_AFTER_REST = "Comma is not permitted after the rest element";

/** A name or a pattern that declares names. */
export function parseBinding(p: Parser): Pattern {
  if (p.token !== Token.LeftBracket && p.token !== Token.LeftBrace) return p.bindingIdentifier();
  p.descend(PATTERN_COST);
  const pattern = p.token === Token.LeftBracket ? parseArrayBinding(p) : parseObjectBinding(p);
  p.nesting -= PATTERN_COST;
  return pattern;
}

export function parseDefault(p: Parser, left: Pattern): Pattern {
  if (!p.eat(Token.Assign)) return left;
  const right = parseAssignment(p);
  return { type: "AssignmentPattern", start: left.start, end: p.lastEnd, left, right };
}

export function parseRestBinding(p: Parser, parseTarget = parseBinding): RestElement {
  const { start } = p;
  p.next();
  const argument = parseTarget(p);
  if (p.token === Token.Comma) p.fail(COMMA_AFTER_REST);
  return { type: "RestElement", start, end: p.lastEnd, argument };
}

function parseArrayBinding(p: Parser): ArrayPattern {
  const { start } = p;
  const elements: ArrayPattern["elements"] = [];
  p.next();
  while (p.hasItem(Token.RightBracket, elements.length === 0)) {
    if (p.token === Token.Comma) elements.push(null);
    else elements.push(p.token === Token.Ellipsis ? parseRestBinding(p) : parseDefault(p, parseBinding(p)));
  }
  return { type: "ArrayPattern", start, end: p.lastEnd, elements };
}

function parseObjectBinding(p: Parser): ObjectPattern {
  const { start } = p;
  const properties: ObjectPattern["properties"] = [];
  p.next();
  while (p.hasItem(Token.RightBrace, properties.length === 0)) {
    properties.push(p.token === Token.Ellipsis ? parseRestBinding(p, () => p.bindingIdentifier()) : parseProperty(p));
  }
  return { type: "ObjectPattern", start, end: p.lastEnd, properties };
}

function parseProperty(p: Parser): Property<Pattern> {
  const { start, token, reserved } = p;
  const computed = token === Token.LeftBracket;
  const key = parseKey(p);
  const shorthand = !p.eat(Token.Colon);
  const target = shorthand ? toSimpleTarget(p, shorthandName(p, key, token, reserved), false) : parseBinding(p);
  const value = parseDefault(p, target);
  return { type: "Property", start, end: p.lastEnd, method: false, shorthand, computed, key, value, kind: "init" };
}

/** https://tc39.es/ecma262/#sec-runtime-errors-for-function-call-assignment-targets says where it `mayBeCall`. */
export function toSimpleTarget(
  p: Parser,
  node: AnyNode,
  mayBeCall: boolean,
): Identifier | MemberExpression | CallExpression {
  if (node.type === "Identifier") p.checkTarget(node.name, node.start);
  else if (node.type === "ChainExpression") p.fail("Optional chaining cannot appear in left-hand side", node.start);
  else if (
    node.type === "CallExpression"
      ? !mayBeCall || p.isStrict || node.callee.type === "Super"
      : node.type !== "MemberExpression"
  ) {
    p.fail("Assigning to rvalue", node.start);
  }
  return node as Identifier | MemberExpression | CallExpression;
}

/** The pattern that an expression turns out to be. The expression stays as it is. */
export function toPattern(p: Parser, node: AnyNode, declares: boolean): Pattern {
  const { start, end } = node;
  const isSimple = node.type === "Identifier" || node.type === "MemberExpression";
  if ((declares || !isSimple) && p.unfitForPatterns.has(node)) p.fail("Parenthesized pattern", start);
  switch (node.type) {
    case "ArrayExpression":
    case "ArrayPattern": {
      const elements = node.elements.map((element) => element && toElement(p, element, declares));
      return { type: "ArrayPattern", start, end, elements };
    }
    case "ObjectExpression":
    case "ObjectPattern": {
      const properties = node.properties.map((part) => toProperty(p, part, declares));
      return { type: "ObjectPattern", start, end, properties };
    }
    default:
      if (declares && node.type !== "Identifier") p.fail("Invalid parameter or declaration", start);
      return toSimpleTarget(p, node, false);
  }
}

/** Like `toPattern`, but it may also be a rest or have a default. */
export function toElement(p: Parser, node: AnyNode, declares: boolean): Pattern {
  const { start, end } = node;
  if (node.type === "SpreadElement" || node.type === "RestElement") {
    if (p.unfitForPatterns.has(node)) p.fail(COMMA_AFTER_REST, end);
    return { type: "RestElement", start, end, argument: toPattern(p, node.argument, declares) };
  }
  const hasDefault =
    node.type === "AssignmentPattern" || (node.type === "AssignmentExpression" && node.operator === "=");
  if (!hasDefault || p.unfitForPatterns.has(node)) return toPattern(p, node, declares);
  // The left side of an assignment is a pattern already, and is checked again only if it must now declare.
  const left = declares || node.left.type === "CallExpression" ? toPattern(p, node.left, declares) : node.left;
  return { type: "AssignmentPattern", start, end, left, right: node.right };
}

function toProperty(p: Parser, part: AnyNode, declares: boolean): Property<Pattern> | RestElement {
  if (part.type !== "Property") {
    const rest = toElement(p, part, declares) as RestElement;
    if (rest.argument.type.endsWith("Pattern"))
      p.fail("The rest of an object cannot be a pattern", rest.argument.start);
    return rest;
  }
  const { start, end, method, shorthand, computed, key, kind } = part as Property<Expression | Pattern>;
  if (method || kind !== "init") p.fail("Object pattern can't contain a method, getter or setter", key.start);
  const value = toElement(p, part.value, declares);
  return { type: "Property", start, end, method, shorthand, computed, key, value, kind };
}
