/** Classes and their decorators. */

import { parseArguments, parseAssignment, parseChain } from "./expressions.ts";
import { contextInside, enterFunction, parseMethod } from "./functions.ts";
import {
  NO_PREFIX,
  parseKey,
  parseMethodPrefix,
  parsePrimary,
  parsePrivateName,
  startsKey,
  startsParameters,
} from "./operands.ts";
import { Context, type Parser } from "./parser.ts";
import { parseStatements } from "./statements.ts";
import { keyText } from "./syntax.ts";
import { Token } from "./tokens.ts";
import type {
  Class,
  ClassDeclaration,
  ClassExpression,
  ClassMember,
  Expression,
  Identifier,
  MethodDefinition,
  PropertyDefinition,
  StaticBlock,
} from "./tree.ts";
import {
  skipAnnotation,
  skipIndexSignature,
  skipTypeArguments,
  skipTypeArgumentsOfExpression,
  skipTypeList,
  skipTypeParameters,
} from "./types.ts";
import { isMemberModifier, LEGACY_DECORATORS } from "./typescript.ts";

const CLASS_COST = 2;
export const NO_DECORATORS: readonly Expression[] = [];

/** https://github.com/tc39/proposal-decorators#syntax */
export function parseDecorators(p: Parser): readonly Expression[] {
  if (p.token !== Token.At) return NO_DECORATORS;
  const decorators: Expression[] = [];
  while (p.eat(Token.At)) decorators.push(p.is(Token.LeftParen) ? parsePrimary(p) : parseDecoratorPath(p));
  return decorators;
}

function parseDecoratorPath(p: Parser): Expression {
  const { start } = p;
  let node: Expression = p.identifier();
  for (;;) {
    if (p.isTypeScript && !p.startsLine && p.eat(Token.Not)) continue;
    if (!p.eat(Token.Dot)) break;
    const property = p.token === Token.PrivateName ? parsePrivateName(p) : p.word();
    node = {
      type: "MemberExpression",
      start,
      end: p.lastEnd,
      object: node,
      property,
      computed: false,
      optional: false,
    };
  }
  if (p.isTypeScript) skipTypeArgumentsOfExpression(p);
  if (p.token !== Token.LeftParen) return node;
  const args = parseArguments(p);
  return { type: "CallExpression", start, end: p.lastEnd, callee: node, arguments: args, optional: false };
}

export const parseClassExpression = (p: Parser): ClassExpression =>
  parseClass(p, "ClassExpression", false, NO_DECORATORS, p.start);

/** `before` are the decorators that have been read already. */
export const parseClassDeclaration = (
  p: Parser,
  needsName: boolean,
  before = NO_DECORATORS,
  start = p.start,
): ClassDeclaration => parseClass(p, "ClassDeclaration", needsName, before, start);

function parseClass<Type extends string>(
  p: Parser,
  type: Type,
  needsName: boolean,
  before: readonly Expression[],
  start: number,
): Class<Type> {
  const { context } = p;
  p.descend(CLASS_COST);
  const decorators = before.length > 0 ? before : parseDecorators(p);
  if (p.isTypeScript) p.eatName("abstract");
  p.context |= Context.Strict;
  p.expect(Token.Class);
  const hasName = needsName || (p.token === Token.Name && !(p.isTypeScript && p.isName("implements")));
  const id = hasName ? p.bindingIdentifier() : null;
  if (p.isTypeScript) skipTypeParameters(p);
  const superClass = p.eat(Token.Extends) ? parseHeritage(p) : null;
  if (p.isTypeScript && p.eatName("implements")) skipTypeList(p);
  const bodyStart = p.start;
  const members = parseMembers(p, superClass !== null);
  p.context = context;
  p.nesting -= CLASS_COST;
  p.next();
  const end = p.lastEnd;
  const body: Class["body"] = { type: "ClassBody", start: bodyStart, end, body: members };
  return { type, start, end, decorators, id, superClass, body, layout: undefined };
}

function parseHeritage(p: Parser): Expression {
  const { start } = p;
  p.descend(1);
  const heritage = parseChain(p, parsePrimary(p), start, true);
  p.nesting--;
  if (p.isTypeScript) skipTypeArguments(p);
  return heritage;
}

/** Stops at the closing brace. */
function parseMembers(p: Parser, isDerived: boolean): ClassMember[] {
  const members: ClassMember[] = [];
  const privateNames = new Map<string, string>();
  let hasConstructor = false;
  p.expect(Token.LeftBrace);
  while (p.token !== Token.RightBrace) {
    const member = p.eat(Token.Semicolon) ? undefined : parseMember(p, isDerived);
    if (member === undefined) continue;
    members.push(member);
    if (member.type === "StaticBlock") continue;
    if (member.type === "MethodDefinition" && member.kind === "constructor") {
      if (hasConstructor) p.fail("Duplicate constructor in the same class", member.start);
      hasConstructor = true;
    } else if (member.key.type === "PrivateIdentifier") declarePrivateName(p, privateNames, member);
  }
  return members;
}

/** Only a getter and a setter with the same placement may share a name. The map has what each name still permits. */
function declarePrivateName(p: Parser, open: Map<string, string>, member: MethodDefinition | PropertyDefinition): void {
  const name = keyText(member.key);
  const kind = member.type === "MethodDefinition" ? member.kind : "field";
  const permitted = open.get(name);
  if (name === "#constructor") p.fail("Classes can't have an element named '#constructor'", member.key.start);
  if (permitted !== undefined && permitted !== `${member.static} ${kind}`) {
    p.fail(`Identifier '${name}' has already been declared`, member.key.start);
  }
  const partner = kind === "get" ? "set" : kind === "set" ? "get" : undefined;
  open.set(name, permitted === undefined ? `${member.static} ${partner}` : "");
}

/** Gives undefined for a member that only has a type. */
function parseMember(p: Parser, isDerived: boolean): ClassMember | undefined {
  const { start } = p;
  const decorators = parseDecorators(p);
  let isStatic = false;
  let isErased = false;
  for (; ; p.next()) {
    if (!isStatic && p.isName("static")) {
      const next = p.peek();
      if (next === Token.LeftBrace && p.start === start) return parseStaticBlock(p);
      if (next !== Token.Star && !startsKey(next)) break;
      isStatic = true;
    } else if (p.isTypeScript && isMemberModifier(p)) isErased ||= p.value === "declare" || p.value === "abstract";
    else break;
  }
  if (p.isTypeScript && skipIndexSignature(p)) return undefined;
  const member = parseNamedMember(p, start, decorators, isStatic, isDerived);
  if (member !== undefined && !isErased) return member;
  if (decorators.length > 0)
    p.fail(`A member that only has a type cannot have a decorator. ${LEGACY_DECORATORS}`, start);
  return undefined;
}

function parseNamedMember(
  p: Parser,
  start: number,
  decorators: readonly Expression[],
  isStatic: boolean,
  isDerived: boolean,
): MethodDefinition | PropertyDefinition | undefined {
  const textStart = p.start;
  const accessor = p.isName("accessor") && startsKey(p.peekOnLine()) && p.eatName("accessor");
  const prefix = accessor ? NO_PREFIX : parseMethodPrefix(p);
  const computed = p.token === Token.LeftBracket;
  const key = p.token === Token.PrivateName ? parsePrivateName(p) : parseKey(p);
  const name = computed ? "" : keyText(key);
  if (isStatic && name === "prototype" && !p.has(Context.Ambient))
    p.fail("Classes may not have a static property named prototype", key.start);
  if (p.isTypeScript && !p.eat(Token.Question) && !p.startsLine) p.eat(Token.Not);

  if (accessor || (prefix === NO_PREFIX && !startsParameters(p))) {
    if (name === "constructor") p.fail("Classes can't have a field named 'constructor'", key.start);
    skipAnnotation(p);
    const value = p.eat(Token.Assign) ? inInitializer(p, Context.None, parseAssignment) : null;
    p.endStatement();
    return {
      type: "PropertyDefinition",
      start,
      end: p.lastEnd,
      decorators,
      static: isStatic,
      accessor,
      computed,
      key,
      value,
    };
  }

  const isConstructor = name === "constructor" && !isStatic;
  if (isConstructor && prefix !== NO_PREFIX)
    p.fail("A constructor cannot be async, a generator, a getter or a setter", key.start);
  if (isConstructor && decorators.length > 0) p.fail("A constructor cannot have a decorator", start);
  const properties: Identifier[] | undefined = isConstructor ? [] : undefined;
  const value = parseMethod(p, prefix, isConstructor && isDerived ? Context.SuperCall : Context.None, properties);
  if (value === undefined) {
    p.endStatement();
    return undefined;
  }
  if (properties?.length) value.properties = properties;
  const kind = isConstructor ? "constructor" : prefix.kind === "init" ? "method" : prefix.kind;
  return {
    type: "MethodDefinition",
    start,
    end: p.lastEnd,
    decorators,
    static: isStatic,
    computed,
    key,
    kind,
    value,
    textStart,
  };
}

/** Reads the code of a field or a static block, which runs as a method does. */
function inInitializer<T>(p: Parser, context: Context, parse: (p: Parser) => T): T {
  const leave = enterFunction(p, contextInside(p, NO_PREFIX) | Context.SuperProperty | context);
  const parsed = parse(p);
  leave(p);
  return parsed;
}

function parseStaticBlock(p: Parser): StaticBlock {
  const { start } = p;
  p.next();
  const body = inInitializer(p, Context.StaticBlock, parseStatements);
  return { type: "StaticBlock", start, end: p.lastEnd, body };
}
