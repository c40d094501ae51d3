/** The declarations and modifiers that TypeScript adds. */

import { parseClassDeclaration } from "./classes.ts";
import { parseAssignment } from "./expressions.ts";
import { contextInside, enterFunction } from "./functions.ts";
import { NO_PREFIX, parseKey, startsKey } from "./operands.ts";
import { Context, type Parser } from "./parser.ts";
import { Position, parseStatement } from "./statements.ts";
import { keyText } from "./syntax.ts";
import { isWord, Token } from "./tokens.ts";
import type { EnumMember, Identifier, NamespaceDeclaration, Statement, TypeDeclaration } from "./tree.ts";
import { skipObjectType, skipType, skipTypeList, skipTypeParameters } from "./types.ts";

export const LEGACY_DECORATORS = "TypeScript's legacy decorators (experimentalDecorators) are not supported";

/** It becomes a call of a function. */
const NAMESPACE_COST = 6;
const PARAMETER_MODIFIERS = /^(public|private|protected|readonly|override)$/;
const MEMBER_MODIFIERS = /^(public|private|protected|readonly|override|declare|abstract)$/;
const DECLARATION_WORDS = /^(let|using|async|abstract|interface|type|namespace|module|global)$/;

function isModifier(p: Parser, modifiers: RegExp, mayFollow: Token): boolean {
  if (p.token !== Token.Name || p.isEscaped || !modifiers.test(p.value as string)) return false;
  const next = p.peekOnLine();
  return next === mayFollow || startsKey(next);
}

export const isMemberModifier = (p: Parser): boolean => isModifier(p, MEMBER_MODIFIERS, Token.Star);

export const isParameterModifier = (p: Parser): boolean => isModifier(p, PARAMETER_MODIFIERS, Token.LeftBrace);

/** What is left of a declaration that ends here and makes no code. */
export const erased = (p: Parser, start: number, names: readonly string[] = [], isValue = false): TypeDeclaration => ({
  type: "TypeDeclaration",
  start,
  end: p.lastEnd,
  names,
  isValue,
});

/** Gives undefined, and reads nothing, if the word is only a name here. */
export function parseTypeScriptDeclaration(p: Parser): Statement | undefined {
  if (p.isEscaped) return undefined;
  switch (p.value) {
    case "const":
    case "enum":
      return parseEnum(p);
    case "type":
      return p.peekOnLine() === Token.Name ? parseTypeAlias(p) : undefined;
    case "interface":
      return p.peekOnLine() === Token.Name ? parseInterface(p) : undefined;
    case "abstract":
      return p.peekOnLine() === Token.Class ? parseClassDeclaration(p, true) : undefined;
    case "namespace":
    case "module": {
      const next = p.peekOnLine();
      if (next === Token.String && p.has(Context.Ambient)) return parseAugmentation(p);
      if (next !== Token.Name) return undefined;
      const { start } = p;
      p.next();
      return parseNamespace(p, start);
    }
    case "global":
      return p.has(Context.Ambient) && p.peek() === Token.LeftBrace ? parseAugmentation(p) : undefined;
    case "declare":
      return startsDeclarationNext(p) ? parseAmbient(p) : undefined;
    default:
      return undefined;
  }
}

function startsDeclarationNext(p: Parser): boolean {
  const next = p.peekOnLine();
  return next === Token.Name ? DECLARATION_WORDS.test(p.nextValue as string) : next > Token.Name;
}

function parseAmbient(p: Parser): Statement {
  const { start, context } = p;
  p.next();
  p.context |= Context.Ambient;
  const declaration = parseStatement(p, Position.Namespace);
  p.context = context;
  if (!declaration.type.endsWith("Declaration")) p.fail("Only a declaration can follow 'declare'", declaration.start);
  return { type: "AmbientDeclaration", start, end: p.lastEnd, declaration };
}

function parseTypeAlias(p: Parser): Statement {
  const { start } = p;
  p.next();
  const { name } = p.word();
  skipTypeParameters(p);
  p.expect(Token.Assign);
  skipType(p);
  p.endStatement();
  return erased(p, start, [name]);
}

function parseInterface(p: Parser): Statement {
  const { start } = p;
  p.next();
  const { name } = p.word();
  skipTypeParameters(p);
  if (p.eat(Token.Extends)) skipTypeList(p);
  skipObjectType(p);
  return erased(p, start, [name]);
}

/** The body of an enum or a namespace runs as a function of its own, which cannot return. */
function enterBody(p: Parser): (p: Parser) => void {
  return enterFunction(p, contextInside(p, NO_PREFIX) & ~Context.NewTarget);
}

function parseEnum(p: Parser): Statement {
  const { start } = p;
  const isConst = p.eat(Token.Const);
  p.next();
  const id = p.bindingIdentifier();
  const members: EnumMember[] = [];
  const leave = enterBody(p);
  p.descend(NAMESPACE_COST);
  p.expect(Token.LeftBrace);
  while (p.hasItem(Token.RightBrace, members.length === 0)) members.push(parseEnumMember(p));
  p.nesting -= NAMESPACE_COST;
  leave(p);
  return { type: "EnumDeclaration", start, end: p.lastEnd, id, isConst, members };
}

function parseEnumMember(p: Parser): EnumMember {
  const { start } = p;
  const isPlain = isWord(p.token);
  const key = parseKey(p);
  const isFixedTemplate = key.type === "TemplateLiteral" && key.expressions.length === 0;
  if (!isPlain && !isFixedTemplate && !(key.type === "Literal" && typeof key.value === "string")) {
    p.fail("The name of an enum's member must be a word or a string", start);
  }
  const name = isFixedTemplate ? (key.quasis[0].value.cooked as string) : keyText(key);
  const init = p.eat(Token.Assign) ? parseAssignment(p) : null;
  return { type: "EnumMember", start, end: p.lastEnd, name, init };
}

/** From its name on. `namespace A.B {}` is `namespace A { export namespace B {} }`. */
function parseNamespace(p: Parser, start: number, id: Identifier = p.bindingIdentifier()): NamespaceDeclaration {
  p.descend(NAMESPACE_COST);
  const body = p.eat(Token.Dot) ? [exported(parseNamespace(p, p.start, p.word()))] : parseNamespaceBody(p);
  p.nesting -= NAMESPACE_COST;
  return { type: "NamespaceDeclaration", start, end: p.lastEnd, id, body };
}

export const exported = (declaration: Statement, start = declaration.start): Statement => ({
  type: "ExportNamedDeclaration",
  start,
  end: declaration.end,
  declaration,
  specifiers: [],
  source: null,
  attributes: [],
  phase: undefined,
});

function parseNamespaceBody(p: Parser): Statement[] {
  const body: Statement[] = [];
  const leave = enterBody(p);
  p.expect(Token.LeftBrace);
  while (!p.eat(Token.RightBrace)) body.push(parseStatement(p, Position.Namespace));
  leave(p);
  return body;
}

/** `module "name"` or `global`, which only describe other code. */
function parseAugmentation(p: Parser): Statement {
  const { start } = p;
  p.next();
  p.eat(Token.String);
  if (p.token === Token.LeftBrace) parseNamespaceBody(p);
  else p.endStatement();
  return erased(p, start);
}
