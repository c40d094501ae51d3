/**
 * The front end for JavaScript and TypeScript. Text becomes a tree (parse/); the tree gets scopes and references, which
 * are then joined (scopes/); and each function is generated into a builder (emit/). All of these throw SourceError.
 */

import { type Code, copyOfSource, type Source } from "../../bytecode/code.ts";
import { type Budget, type Compilation, complete, onAnyStack, SourceError, unlimited } from "../../bytecode/source.ts";
import type { CompiledModule } from "../../runtime/modules/module-record.ts";
import { deferFunction, formOf } from "./emit/functions/functions.ts";
import { compileModuleTree } from "./modules.ts";
import { NO_JSX, parse } from "./parse/index.ts";
import { Context, type Grammar, ModuleSyntaxError } from "./parse/parser.ts";
import { hasUseStrict } from "./parse/syntax.ts";
import type { TokenKind, TokenListener } from "./parse/tokenizer.ts";
import type { Expression, FunctionDeclaration, Identifier, Program } from "./parse/tree.ts";
import { analyze, compileProgram } from "./programs.ts";
import { Analysis } from "./scopes/analysis.ts";
import { restoreScopes } from "./scopes/eval-scopes.ts";
import { Hidden, type Scope } from "./scopes/scope.ts";

export type { CompiledModule } from "../../runtime/modules/module-record.ts";

export type Mode = "script" | "module" | "auto" | "repl";

const TYPESCRIPT_HINT = 'This looks like TypeScript: set the language to "typescript", or end the filename in .ts';
const COMMONJS_PARAMETERS = ["exports", "require", "module", "__filename", "__dirname"];

const parseWhole = (source: Source, grammar: Grammar, budget: Budget): Program =>
  complete(parse(source, grammar, budget));

/** The tree, or the syntax error. */
function tryParse(source: Source, grammar: Grammar, budget: Budget): Program | SourceError {
  try {
    return parseWhole(source, grammar, budget);
  } catch (error) {
    if (error instanceof SourceError) return error;
    throw error;
  }
}

const mayBeModule = (mode: Mode): boolean => mode === "auto" || mode === "repl";

/** Where the mode leaves it open, a top-level `await` is an operator unless the text only makes sense with a name. */
function parseIn(mode: Mode, source: Source, budget: Budget, onToken?: TokenListener): Program | SourceError {
  if (!mayBeModule(mode)) return tryParse(source, { module: mode === "module", onToken }, budget);
  const imports = mode === "repl";
  const outcome = tryParse(source, { context: Context.Return | Context.Await, imports, onToken }, budget);
  if (!(outcome instanceof SourceError) || outcome instanceof ModuleSyntaxError || !source.text.includes("await"))
    return outcome;
  const second = tryParse(source, { context: Context.Return, imports, onToken }, budget);
  return second instanceof SourceError && second.offset <= outcome.offset ? outcome : second;
}

/** Where the mode permits, this is the tree of a module if the text is one. */
function parseAny(mode: Mode, source: Source, budget: Budget, onToken?: TokenListener): Program | SourceError {
  const outcome = parseIn(mode, source, budget, onToken);
  return mayBeModule(mode) && outcome instanceof ModuleSyntaxError
    ? parseIn("module", source, budget, onToken)
    : outcome;
}

/** Gives the tree or throws the error, with a hint if the text would be fine as TypeScript. */
function treeOf(outcome: Program | SourceError, mode: Mode, budget: Budget): Program {
  if (!(outcome instanceof SourceError)) return outcome;
  const { message, source, offset, incomplete } = outcome;
  if (source.typescript || incomplete) throw outcome;
  const asTypeScript = parseAny(mode, copyOfSource({ ...source, typescript: true }), budget);
  if (asTypeScript instanceof SourceError) throw asTypeScript.message === NO_JSX ? asTypeScript : outcome;
  throw new SourceError(`${message}. ${TYPESCRIPT_HINT}`, source, offset);
}

function compileScriptTree(program: Program, source: Source, budget: Budget, isRepl = false): Code {
  const analysis = new Analysis(source, isRepl ? "repl" : "script", hasUseStrict(program.body));
  // Later sources may use any of its names.
  if (isRepl) analysis.keptNames = { has: (name) => analysis.top.bindings.has(name) };
  return complete(compileProgram(complete(analyze(analysis, program, budget)), program));
}

/** Gives undefined if the text is a module and the mode permits that. Code that awaits gives a promise of its value. */
export function compileScript(source: Source, mode: "script", budget: Budget): Code;
export function compileScript(source: Source, mode: Exclude<Mode, "module">, budget: Budget): Code | undefined;
export function compileScript(source: Source, mode: Exclude<Mode, "module">, budget: Budget): Code | undefined {
  return onAnyStack(source, () => {
    const outcome = parseIn(mode, source, budget);
    if (mayBeModule(mode) && outcome instanceof ModuleSyntaxError) return undefined;
    return compileScriptTree(treeOf(outcome, mode, budget), source, budget, mode === "repl");
  });
}

export function compileModule(source: Source, budget: Budget): CompiledModule {
  return onAnyStack(source, () => {
    const program = treeOf(parseIn("module", source, budget), "module", budget);
    return complete(compileModuleTree(program, source, budget));
  });
}

/** A script whose value is the function around a CommonJS module. Undefined if the text can only be an ES module. */
export function compileCommonJs(source: Source, budget: Budget): Code | undefined {
  return onAnyStack(source, () => {
    const outcome = tryParse(source, { context: Context.Return | Context.NewTarget }, budget);
    if (outcome instanceof ModuleSyntaxError) return undefined;
    const mayAwait = outcome instanceof SourceError && source.text.includes("await");
    if (mayAwait && !(parseIn("module", source, budget) instanceof SourceError)) return undefined;
    const program = treeOf(outcome, "auto", budget);
    const span = { start: 0, end: program.end };
    const params = COMMONJS_PARAMETERS.map((name): Identifier => ({ type: "Identifier", start: 0, end: 0, name }));
    const expression: Expression = {
      type: "FunctionExpression",
      ...span,
      id: null,
      expression: false,
      generator: false,
      async: false,
      params,
      body: { type: "BlockStatement", ...span, body: program.body },
    };
    const body: Program["body"] = [{ type: "ExpressionStatement", ...span, expression, directive: undefined }];
    return compileScriptTree({ ...program, body }, source, budget);
  });
}

/**
 * `scopes` are the descriptions in the environments around a direct eval, from the outside in. For the
 * debugger, even sloppy code declares no variables outside itself, and it can name the members of namespaces around it.
 */
export function* compileEval(
  source: Source,
  scopes: readonly string[],
  inStrictCode: boolean,
  budget: Budget,
  isForDebugger = false,
): Compilation<Code> {
  const outer = restoreScopes(scopes);
  let caller: Scope | undefined = outer;
  while (caller !== undefined && !caller.bindings.has(Hidden.This)) caller = caller.parent;
  const permitted = (name: Hidden, context: Context): Context => (caller?.bindings.has(name) ? context : Context.None);
  const context =
    (inStrictCode ? Context.Strict : Context.None) |
    permitted(Hidden.NewTarget, Context.NewTarget) |
    permitted(Hidden.Home, Context.SuperProperty) |
    permitted(Hidden.Constructor, Context.SuperCall);
  const program = yield* parse(source, { context }, budget);
  const analysis = new Analysis(source, "eval", inStrictCode || hasUseStrict(program.body), outer);
  analysis.top.holdsVariables ||= isForDebugger;
  analysis.isInNamespace = isForDebugger;
  return yield* compileProgram(yield* analyze(analysis, program, budget, true), program);
}

/**
 * Code whose value is the new function. `prefix` is "function", "async function*" or the like.
 * https://tc39.es/ecma262/#sec-createdynamicfunction
 */
export function* compileDynamicFunction(
  prefix: string,
  parameters: string,
  body: Source,
  budget: Budget,
): Compilation<Code> {
  const head = `(${prefix} anonymous(${parameters}\n) `;
  const text = `${head}{\n${body.text}\n})`;
  const source: Source = { ...body, text };
  const program = yield* parse(source, {}, budget);
  const [first] = program.body;
  const node = first.type === "ExpressionStatement" ? first.expression : first;
  if (node.type !== "FunctionExpression" || node.body.start !== head.length || node.end !== text.length - 1) {
    throw new SourceError("The parameters and the body of a function must each be complete", source, head.length);
  }
  // The function has the name, but no variable of that name.
  const { id } = node;
  node.id = null;
  const unit = yield* analyze(new Analysis(source, "script", false), program, budget, true);
  node.id = id;
  return yield* compileProgram(unit, program);
}

/** The code of one function declaration in the source of a built-in. It keeps no text. */
export function compileBuiltin(text: string): Code {
  const source: Source = { filename: "", text: "", language: "javascript", builtin: true };
  const program = parseWhole({ ...source, text }, { context: Context.Strict }, unlimited);
  const node = program.body[0] as FunctionDeclaration;
  const analysis = new Analysis(source, "script", true);
  const unit = complete(analyze(analysis, program, unlimited, true));
  for (const { name, scope } of analysis.references) if (name === "argumentCount") scope.owner.countsArguments = true;
  const code = deferFunction(unit, node, { name: node.id.name, form: formOf(node, false), start: 0, end: 0 });
  complete(unit.finish());
  return code;
}

/** The syntax tree. Declarations that clash are only found by compiling. */
export const parseTree = (source: Source, mode: Mode): Program =>
  treeOf(parseAny(mode, source, unlimited), mode, unlimited);

export interface TokenSpan {
  readonly kind: TokenKind;
  readonly start: number;
  readonly end: number;
}

/** Only a parser can tell a pattern from a division, so the text must be free of syntax errors. */
export function tokensOf(source: Source, mode: Mode): TokenSpan[] {
  const tokens: TokenSpan[] = [];
  const outcome = parseAny(mode, source, unlimited, (kind, start, end) => {
    // The parser may read a token again, or start afresh.
    while (tokens.length > 0 && tokens[tokens.length - 1].start >= start && tokens[tokens.length - 1].end > start)
      tokens.pop();
    const last = tokens[tokens.length - 1];
    if (last?.end > start) tokens[tokens.length - 1] = { ...last, end: start };
    if (start < source.text.length) tokens.push({ kind, start, end });
  });
  treeOf(outcome, mode, unlimited);
  return tokens;
}
