/** Import and export declarations. Those that only carry types leave nothing, and may also stand in a script. */

import { parseClassDeclaration } from "./classes.ts";
import { parseAssignment } from "./expressions.ts";
import { parseFunctionDeclaration, startsAsyncFunction } from "./functions.ts";
import { parseLiteral } from "./operands.ts";
import { Context, ModuleSyntaxError, type Parser } from "./parser.ts";
import { Position, parseStatement } from "./statements.ts";
import { isNamed, keyText } from "./syntax.ts";
import { knownWords, Reserved, Token } from "./tokens.ts";
import type {
  ExportDefaultDeclaration,
  ExportSpecifier,
  Expression,
  Identifier,
  ImportAttribute,
  ImportSpecifier,
  Literal,
  ModuleName,
  Phase,
  Statement,
  VariableDeclarator,
} from "./tree.ts";
import { erased, exported, parseTypeScriptDeclaration } from "./typescript.ts";

const LONE_SURROGATE = /[\ud800-\udfff]/u;

function checkPosition(p: Parser, position: Position, offset: number): void {
  if (position < Position.Namespace) p.fail("'import' and 'export' may only appear at the top level", offset);
}

/** For what only a module's top level may have. */
function requireModule(p: Parser, position: Position, offset: number, isPermitted = p.isModule): void {
  if (p.has(Context.Ambient)) return;
  if (position === Position.Namespace) p.fail("A namespace can only export declarations, and import aliases", offset);
  if (isPermitted) return;
  throw new ModuleSyntaxError("Cannot use an import or export declaration outside a module", p.source, offset);
}

/** Whether the word before the names is a modifier, and not the name of the default import. */
function eatModifier(p: Parser, word: string): boolean {
  if (!p.isName(word)) return false;
  const { lastEnd } = p;
  p.next();
  if (p.token === Token.Star || p.token === Token.LeftBrace) return true;
  if (p.token === Token.Name && !(p.isName("from") && p.peek() === Token.String)) return true;
  p.resumeAt(lastEnd);
  return false;
}

export function parseImportDeclaration(p: Parser, position: Position): Statement {
  const { start } = p;
  checkPosition(p, position, start);
  p.next();
  const isType = p.isTypeScript && eatModifier(p, "type");
  const phase: Phase = eatModifier(p, "defer") ? "defer" : eatModifier(p, "source") ? "source" : undefined;
  if (p.isTypeScript && p.token === Token.Name && p.peek() === Token.Assign) return parseAlias(p, start, isType);
  const typeNames: string[] = [];
  const hasNames = p.token !== Token.String;
  const specifiers = hasNames ? parseImportSpecifiers(p, typeNames) : [];
  if (hasNames) p.expectName("from");
  const source = parseSource(p);
  const attributes = parseAttributes(p);
  p.endStatement();
  const form = phase === "defer" ? "ImportNamespaceSpecifier" : "ImportDefaultSpecifier";
  if (phase !== undefined && (specifiers.length !== 1 || specifiers[0].type !== form)) {
    p.fail(`'import ${phase}' must be followed by ${phase === "defer" ? "'* as' and " : ""}one name`, start);
  }
  if (isType) typeNames.push(...specifiers.splice(0).map(({ local }) => local.name));
  if (p.isTypeScript && hasNames && specifiers.length === 0) return erased(p, start, typeNames);
  requireModule(p, position, start, p.isModule || p.grammar.imports === true);
  for (const name of typeNames) p.importedTypes.add(name);
  return { type: "ImportDeclaration", start, end: p.lastEnd, specifiers, source, attributes, phase };
}

function parseImportSpecifiers(p: Parser, typeNames: string[]): ImportSpecifier[] {
  const specifiers: ImportSpecifier[] = [];
  if (p.token === Token.Name) {
    const local = p.bindingIdentifier();
    specifiers.push({ type: "ImportDefaultSpecifier", start: local.start, end: local.end, local });
    if (!p.eat(Token.Comma)) return specifiers;
  }
  const { start } = p;
  if (p.eat(Token.Star)) {
    p.expectName("as");
    const local = p.bindingIdentifier();
    specifiers.push({ type: "ImportNamespaceSpecifier", start, end: local.end, local });
    return specifiers;
  }
  for (const { name, alias, isType } of parseNameList(p)) {
    const local = asVariable(p, alias);
    p.checkTarget(local.name, local.start);
    if (isType) typeNames.push(local.name);
    else specifiers.push({ type: "ImportSpecifier", start: name.start, end: local.end, imported: name, local });
  }
  return specifiers;
}

function asVariable(p: Parser, node: ModuleName): Identifier {
  if (node.type !== "Identifier") p.fail("A string cannot be the name of a variable", node.start);
  p.checkName(node.name, knownWords.get(node.name)?.reserved ?? Reserved.Never, node.start);
  return node;
}

/** `{ name as alias, … }` */
function parseNameList(p: Parser): { name: ModuleName; alias: ModuleName; isType: boolean }[] {
  const list = [];
  p.expect(Token.LeftBrace);
  while (p.hasItem(Token.RightBrace, list.length === 0)) {
    // `type` and `as` can be names too. The number of words tells which of them are not.
    const words = [parseModuleName(p)];
    while (words.length < 4 && p.token !== Token.Comma && p.token !== Token.RightBrace) words.push(parseModuleName(p));
    const isType = words.length % 2 === 0 && p.isTypeScript && isNamed(words[0], "type");
    const [name, keyword, alias = name] = isType ? words.slice(1) : words;
    const hasAlias = alias !== name && p.slice(keyword.start, keyword.end) === "as";
    if (words.length !== (hasAlias ? 3 : 1) + (isType ? 1 : 0))
      p.fail("Expected 'name' or 'name as alias'", name.start);
    list.push({ name, alias, isType });
  }
  return list;
}

function parseModuleName(p: Parser): ModuleName {
  if (p.token !== Token.String) return p.word();
  if (LONE_SURROGATE.test(p.value as string)) p.fail("An export name cannot include a lone surrogate.");
  return parseLiteral(p);
}

const parseSource = (p: Parser): Literal => (p.token === Token.String ? parseLiteral(p) : p.unexpected());

function parseAttributes(p: Parser): ImportAttribute[] {
  const attributes: ImportAttribute[] = [];
  if (!p.eat(Token.With) && !(p.isTypeScript && !p.startsLine && p.eatName("assert"))) return attributes;
  const keys = new Set<string>();
  p.expect(Token.LeftBrace);
  while (p.hasItem(Token.RightBrace, attributes.length === 0)) {
    const key = p.token === Token.String ? parseLiteral(p) : p.word();
    if (keys.has(keyText(key))) p.fail(`Duplicate attribute key '${keyText(key)}'`, key.start);
    keys.add(keyText(key));
    p.expect(Token.Colon);
    const value = parseSource(p);
    attributes.push({ type: "ImportAttribute", start: key.start, end: value.end, key, value });
  }
  return attributes;
}

/** `name = require("…")` or `name = Some.Path`, behind `import`. */
function parseAlias(p: Parser, start: number, isType: boolean): Statement {
  const id = p.bindingIdentifier();
  p.next();
  let init: Expression = p.identifier();
  const pathStart = init.start;
  if (init.name === "require" && p.eat(Token.LeftParen)) {
    const args = [parseSource(p)];
    p.expect(Token.RightParen);
    init = { type: "CallExpression", start: pathStart, end: p.lastEnd, callee: init, arguments: args, optional: false };
  }
  while (init.type !== "CallExpression" && p.eat(Token.Dot)) {
    const property = p.word();
    init = {
      type: "MemberExpression",
      start: pathStart,
      end: p.lastEnd,
      object: init,
      property,
      computed: false,
      optional: false,
    };
  }
  const declarator: VariableDeclarator = { type: "VariableDeclarator", start: id.start, end: p.lastEnd, id, init };
  p.endStatement();
  if (isType) return erased(p, start, [id.name]);
  return {
    type: "VariableDeclaration",
    start,
    end: p.lastEnd,
    declarations: [declarator],
    kind: "const",
    isAlias: true,
  };
}

/** `decorators` are those that stood before `export`, from `start` on. */
export function parseExport(
  p: Parser,
  position: Position,
  start: number,
  decorators: readonly Expression[],
): Statement {
  checkPosition(p, position, start);
  if (!p.isTypeScript) requireModule(p, position, start);
  p.next();
  const node = p.eat(Token.Default) ? parseDefaultExport(p, start, decorators) : parseOtherExport(p, start, decorators);
  const declaration = node.type === "ExportNamedDeclaration" ? node.declaration : null;
  if (declaration !== null && position === Position.Namespace) return node;
  if (declaration?.type === "TypeDeclaration" || declaration?.type === "AmbientDeclaration") return declaration;
  if (node.type !== "TypeDeclaration")
    requireModule(p, position, start, p.isModule || node.type === "ExportAssignment");
  return node;
}

const startsClass = (p: Parser): boolean =>
  p.token === Token.Class ||
  p.token === Token.At ||
  (p.isTypeScript && p.isName("abstract") && p.peekOnLine() === Token.Class);

function parseDefaultExport(p: Parser, start: number, decorators: readonly Expression[]): Statement {
  let declaration: Statement | Expression;
  if (decorators.length > 0 || startsClass(p)) declaration = parseClassDeclaration(p, false, decorators);
  else if (p.token === Token.Function || startsAsyncFunction(p)) declaration = parseFunctionDeclaration(p, false);
  else if (p.isTypeScript && p.isName("interface")) declaration = parseTypeScriptDeclaration(p) ?? p.unexpected();
  else {
    declaration = parseAssignment(p);
    p.endStatement();
  }
  if (declaration.type === "TypeDeclaration") return declaration;
  return { type: "ExportDefaultDeclaration", start, end: p.lastEnd, declaration } as ExportDefaultDeclaration;
}

function parseOtherExport(p: Parser, start: number, decorators: readonly Expression[]): Statement {
  if (decorators.length > 0) return exported(parseClassDeclaration(p, true, decorators), start);
  if (p.isTypeScript && p.eat(Token.Assign)) {
    const expression = parseAssignment(p);
    p.endStatement();
    return { type: "ExportAssignment", start, end: p.lastEnd, expression };
  }
  if (p.isTypeScript && p.eatName("as")) {
    p.expectName("namespace");
    p.word();
    p.endStatement();
    return erased(p, start);
  }
  const isModifier = p.isName("defer") || (p.isTypeScript && p.isName("type"));
  const first = isModifier ? p.peek() : p.token;
  if (first === Token.Star || first === Token.LeftBrace) {
    const modifier = isModifier ? p.word().name : undefined;
    const phase = modifier === "defer" ? modifier : undefined;
    const node = first === Token.Star ? parseStarExport(p, start, phase) : parseListExport(p, start, phase);
    return modifier === "type" ? erased(p, start) : node;
  }
  const declarationStart = p.start;
  if (
    p.token === Token.Export ||
    (p.token === Token.Import && !p.isTypeScript) ||
    p.isName("using") ||
    p.isName("await")
  )
    p.unexpected();
  const declaration = parseStatement(p, Position.Namespace);
  if (!declaration.type.endsWith("Declaration"))
    p.fail("Only a declaration or a list can follow 'export'", declarationStart);
  return exported(declaration, start);
}

function parseStarExport(p: Parser, start: number, phase: Phase): Statement {
  p.next();
  const name = p.eatName("as") ? parseModuleName(p) : null;
  if (phase !== undefined && name === null) p.unexpected();
  p.expectName("from");
  const source = parseSource(p);
  const attributes = parseAttributes(p);
  p.endStatement();
  return { type: "ExportAllDeclaration", start, end: p.lastEnd, exported: name, source, attributes, phase };
}

function parseListExport(p: Parser, start: number, phase: Phase): Statement {
  const list = parseNameList(p);
  if (phase !== undefined && !p.isName("from")) p.unexpected();
  const source = p.eatName("from") ? parseSource(p) : null;
  const attributes = source === null ? [] : parseAttributes(p);
  p.endStatement();
  const specifiers: ExportSpecifier[] = [];
  for (const { name, alias, isType } of list) {
    const local = source === null ? asVariable(p, name) : name;
    if (!isType)
      specifiers.push({ type: "ExportSpecifier", start: name.start, end: alias.end, local, exported: alias });
  }
  if (p.isTypeScript && specifiers.length === 0 && (list.length > 0 || source !== null)) return erased(p, start);
  return {
    type: "ExportNamedDeclaration",
    start,
    end: p.lastEnd,
    declaration: null,
    specifiers,
    source,
    attributes,
    phase,
  };
}
