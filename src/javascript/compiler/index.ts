/**
 * The JavaScript front end. Text becomes a tree (parser.ts); the tree gets scopes and references (analysis.ts), which are
 * joined (resolve.ts); then each function is generated into a builder (emitter.ts). All of these throw SourceError.
 */

import type { FunctionDeclaration, Program } from "acorn";
import type { Code, Source } from "../../bytecode/code.ts";
import { type Budget, onAnyStack, SourceError, unlimited } from "../../bytecode/source.ts";
import type { CompiledModule } from "../../runtime/modules/module-record.ts";
import { compileFunction, formOf } from "./emit/functions/functions.ts";
import { compileModuleTree } from "./modules.ts";
import { type Grammar, ModuleSyntaxError, parse } from "./parse/parser.ts";
import { hasUseStrict } from "./parse/syntax.ts";
import { analyze, beginAnalysis, compileProgram } from "./programs.ts";
import { restoreScopes } from "./scopes/eval-scopes.ts";
import { Hidden, type Scope } from "./scopes/scope.ts";

export type { CompiledModule } from "../../runtime/modules/module-record.ts";

export type Mode = "script" | "module" | "auto";

/** Gives undefined if the mode is "auto" and the text is a module. Code that awaits gives a promise of its value. */
export function compileScript(source: Source, mode: "script", budget: Budget): Code;
export function compileScript(source: Source, mode: "script" | "auto", budget: Budget): Code | undefined;
export function compileScript(source: Source, mode: "script" | "auto", budget: Budget): Code | undefined {
  return onAnyStack(source, () => {
    const program = mode === "auto" ? parseAuto(source, budget) : parse(source, {}, budget);
    return (
      program &&
      compileProgram(analyze(beginAnalysis("script", hasUseStrict(program.body)), program, source, budget), program)
    );
  });
}

/** `await` is an operator at the top level, unless the text only makes sense with it as a name. */
function parseAuto(source: Source, budget: Budget, onToken?: Grammar["onToken"]): Program | undefined {
  try {
    return parse(source, { functionLike: true, topLevelAwait: true, onToken }, budget);
  } catch (error) {
    if (error instanceof ModuleSyntaxError) return undefined;
    if (!(error instanceof SourceError) || !source.text.includes("await")) throw error;
    try {
      return parse(source, { functionLike: true, onToken }, budget);
    } catch (second) {
      throw second instanceof SourceError ? error : second;
    }
  }
}

export function compileModule(source: Source, budget: Budget): CompiledModule {
  return onAnyStack(source, () => compileModuleTree(parse(source, { module: true }, budget), source, budget));
}

/** `scopes` are the descriptions in the environments around a direct eval, from the outside in. */
export function compileEval(source: Source, scopes: readonly string[], inStrictCode: boolean, budget: Budget): Code {
  const outer = restoreScopes(scopes);
  let caller: Scope | undefined = outer;
  while (caller !== undefined && !caller.bindings.has(Hidden.This)) caller = caller.parent;
  const grammar = {
    strict: inStrictCode,
    newTarget: caller?.bindings.has(Hidden.NewTarget),
    superProperty: caller?.bindings.has(Hidden.Home),
    superCall: caller?.bindings.has(Hidden.Constructor),
    privateNames: true,
  };
  const program = parse(source, grammar, budget);
  const analysis = beginAnalysis("eval", inStrictCode || hasUseStrict(program.body), outer);
  return compileProgram(analyze(analysis, program, source, budget), program);
}

/**
 * Code whose value is the new function. `prefix` is "function", "async function*" or the like.
 * https://tc39.es/ecma262/#sec-createdynamicfunction
 */
export function compileDynamicFunction(
  prefix: string,
  parameters: string,
  body: string,
  filename: string,
  budget: Budget,
): Code {
  const head = `(${prefix} anonymous(${parameters}\n) `;
  const text = `${head}{\n${body}\n})`;
  const source: Source = { filename, text, language: "javascript", builtin: false };
  const program = parse(source, {}, budget);
  const [first] = program.body;
  const node = first.type === "ExpressionStatement" ? first.expression : first;
  if (node.type !== "FunctionExpression" || node.body.start !== head.length || node.end !== text.length - 1) {
    throw new SourceError("The parameters and the body of a function must each be complete", source, head.length);
  }
  // The function has the name, but no variable of that name.
  const { id } = node;
  node.id = null;
  const unit = analyze(beginAnalysis("script", false), program, source, budget);
  node.id = id;
  return compileProgram(unit, program);
}

/** The code of one function declaration in the source of a built-in. It keeps no text. */
export function compileBuiltin(text: string): Code {
  const program = parse({ filename: "", text, language: "javascript", builtin: true }, { strict: true }, unlimited);
  const node = program.body[0] as FunctionDeclaration;
  const analysis = beginAnalysis("script", true);
  const unit = analyze(analysis, program, { filename: "", text: "", language: "javascript", builtin: true }, unlimited);
  for (const { name, scope } of analysis.references) if (name === "argumentCount") scope.owner.countsArguments = true;
  return compileFunction(unit, node, { name: node.id.name, form: formOf(node, false), start: 0, end: 0 });
}

function parseAs(source: Source, mode: Mode, onToken?: Grammar["onToken"]): Program {
  const script = mode === "auto" ? parseAuto(source, unlimited, onToken) : undefined;
  return script ?? parse(source, { module: mode !== "script", onToken }, unlimited);
}

/** The syntax tree, in ESTree's form. */
export const parseTree = (source: Source, mode: Mode): Program => parseAs(source, mode);

export interface Token {
  readonly type: string;
  readonly start: number;
  readonly end: number;
}

/** Only a parser can tell a pattern from a division, so the text must be free of syntax errors. */
export function tokensOf(source: Source, mode: Mode): Token[] {
  const tokens: Token[] = [];
  parseAs(source, mode, ({ label, keyword }, start, end) => {
    // The parser may read a token again, or start afresh.
    while (tokens.length > 0 && tokens[tokens.length - 1].end > start) tokens.pop();
    if (label !== "eof") tokens.push({ type: keyword ? "keyword" : label, start, end });
  });
  return tokens;
}
