/** Scripts and eval code: what they declare outside themselves, and their completion value. */

import type { Operand } from "../../bytecode/builder.ts";
import { type Code, Form } from "../../bytecode/code.ts";
import { Op } from "../../bytecode/opcodes.ts";
import type { Budget, Compilation } from "../../bytecode/source.ts";
import { CALLER, leave } from "./emit/control.ts";
import type { Emitter } from "./emit/emitter.ts";
import { defineProperty, listOf } from "./emit/expressions/literals.ts";
import { asyncBody, awaitValue, prepareCoroutine } from "./emit/functions/coroutines.ts";
import { closure, newEmitter } from "./emit/functions/functions.ts";
import { variablePlace, writePlace } from "./emit/places.ts";
import { withResources } from "./emit/statements/resources.ts";
import { instantiateFunctions, statements } from "./emit/statements/statements.ts";
import { Unit } from "./emit/unit.ts";
import { enterScope, load } from "./emit/variables.ts";
import { type Body, importedName, keyText } from "./parse/syntax.ts";
import type { FunctionDeclaration, ImportDeclaration, Program } from "./parse/tree.ts";
import type { Analysis } from "./scopes/analysis.ts";
import { clashes, resolve } from "./scopes/resolve.ts";
import { Hidden, Kind, NONE, referenceOf, type Scope } from "./scopes/scope.ts";

const STATEMENTS_PER_TURN = 512;

export function* analyze(
  analysis: Analysis,
  program: Program,
  budget: Budget,
  isMadeByScript = false,
): Compilation<Unit> {
  const { body } = program;
  analysis.budget = budget;
  for (let from = 0; from < body.length; from += STATEMENTS_PER_TURN) {
    if (from > 0) yield;
    analysis.statements(body, Infinity, from, Math.min(from + STATEMENTS_PER_TURN, body.length));
  }
  yield* resolve(analysis, budget);
  return new Unit(analysis, program, isMadeByScript);
}

export function* compileProgram(unit: Unit, { body, end }: Program): Compilation<Code> {
  const { top, goal } = unit.analysis;
  const { awaits } = top.owner;
  const heading = { name: goal === "eval" ? "eval" : "", form: awaits ? Form.Async : Form.Method, start: 0, end };
  const g = newEmitter(unit, top.owner, heading);
  const whole = (): void => {
    begin(g, body);
    withResources(g, top, () => statements(g, body));
    leave(g, CALLER, g.completion);
  };
  if (awaits) {
    prepareCoroutine(g);
    asyncBody(g, whole);
  } else if (body.length <= STATEMENTS_PER_TURN || top.disposal !== undefined) whole();
  else {
    begin(g, body);
    for (let from = 0; from < body.length; from += STATEMENTS_PER_TURN) {
      statements(g, body.slice(from, from + STATEMENTS_PER_TURN));
      // Code without loops or calls has no safepoint, and so much of it takes long to run for the first time.
      g.perform("giveWay");
      yield;
    }
    leave(g, CALLER, g.completion);
  }
  const code = g.finish();
  if (body.length > STATEMENTS_PER_TURN) yield;
  yield* unit.finish();
  return code;
}

function begin(g: Emitter, body: Body): void {
  const { top, goal } = g.unit.analysis;
  g.completion = g.register();
  enterScope(g, top);
  if (goal === "repl") replaceGlobals(g, body);
  if (top.holdsVariables) instantiateFunctions(g, top);
  else declareOutside(g);
}

/** The last declaration of each name, in the order of those. */
function effectiveFunctions({ functions = [] }: Scope): Map<string, FunctionDeclaration> {
  const byName = new Map<string, FunctionDeclaration>();
  for (const node of functions) {
    byName.delete(node.id.name);
    byName.set(node.id.name, node);
  }
  return byName;
}

function declareOutside(g: Emitter): void {
  const { top, callerScope, outerVariables } = g.unit.analysis;
  for (const [name, offset] of outerVariables) {
    if (clashes(name, top.parent, callerScope)) g.unit.analysis.failAsDeclared(name, offset);
  }
  if (callerScope === undefined) declareGlobals(g, effectiveFunctions(top));
  else declareInCaller(g, callerScope, effectiveFunctions(top));
}

/** Loads the imports of the mode "repl". Only if they are all there do earlier declarations make way for the new ones. */
function replaceGlobals(g: Emitter, body: Body): void {
  const { top, outerVariables } = g.unit.analysis;
  const mark = g.nextRegister;
  const imports = body.filter((node) => node.type === "ImportDeclaration");
  const namespaces = listOf(g, []);
  for (const node of imports) {
    g.emit(Op.Append, namespaces, loadImport(g, node));
    g.nextRegister = namespaces + 1;
  }
  const lexicals = [...top.bindings.values()].filter(({ global }) => global);
  for (const { name, declaredAt } of lexicals) {
    g.at(declaredAt);
    g.perform("checkGlobalReplaceable", g.constant(name));
  }
  for (const name of outerVariables.keys()) g.perform("forgetGlobalLexical", g.constant(name));
  for (const { name, kind } of lexicals) if (kind !== Kind.Import) g.perform("forgetGlobalLexical", g.constant(name));
  const namespace = g.register();
  for (const [index, { specifiers }] of imports.entries()) {
    g.emit(Op.GetKeyed, namespace, namespaces, g.constant(index));
    for (const specifier of specifiers) {
      const name = g.constant(specifier.local.name);
      const imported = importedName(specifier);
      if (imported !== null) g.perform("declareGlobalImport", name, namespace, g.constant(imported));
      else {
        g.perform("forgetGlobalLexical", name);
        g.perform("declareGlobalLexical", name, g.constant(true));
        g.perform("initializeGlobalLexical", name, namespace);
      }
    }
  }
  g.nextRegister = mark;
}

/** Gives the module's namespace. In TypeScript, a name that is missing there is taken for a type, unless it is used. */
function loadImport(g: Emitter, { source, attributes, specifiers, phase }: ImportDeclaration): Operand {
  const options = g.register();
  g.emitList(Op.NewObject, [], options);
  for (const { key, value } of attributes) defineProperty(g, options, keyText(key), g.constant(value.value));
  g.emitList(Op.NewObject, [g.constant("with"), options], options);
  g.at(source.start);
  const specifier = g.constant(source.value);
  const args = [specifier, options, g.constant(g.unit.source.filename), g.constant(phase)];
  const namespace = awaitValue(g, g.intrinsic("importModule", args));
  for (const each of specifiers) {
    const name = importedName(each);
    if (name === null || (g.unit.source.typescript && !g.scope.own(each.local.name).used)) continue;
    g.at(each.start);
    g.perform("checkImport", namespace, g.constant(name), specifier);
  }
  return namespace;
}

// https://tc39.es/ecma262/#sec-globaldeclarationinstantiation
function declareGlobals(g: Emitter, functions: Map<string, FunctionDeclaration>): void {
  const { top, goal, outerVariables, outerHoisted } = g.unit.analysis;
  const isDeletable = g.constant(goal === "eval");
  const lexicals = [...top.bindings.values()].filter(({ global, kind }) => global && kind !== Kind.Import);
  for (const { name, declaredAt } of goal === "repl" ? [] : lexicals) {
    g.at(declaredAt);
    g.perform("checkGlobalLexical", g.constant(name));
  }
  for (const [name, offset] of outerVariables) {
    g.at(offset);
    g.perform(functions.has(name) ? "checkGlobalFunction" : "checkGlobalVariable", g.constant(name));
  }
  for (const name of outerHoisted) {
    if (!outerVariables.has(name)) g.perform("declareHoistedGlobal", g.constant(name), isDeletable);
  }
  for (const { name, kind } of lexicals)
    g.perform("declareGlobalLexical", g.constant(name), g.constant(kind === Kind.Const));
  for (const [name, node] of functions) {
    const made = closure(g, node, name, NONE);
    g.perform("declareGlobalFunction", g.constant(name), isDeletable, made);
    g.nextRegister = made;
  }
  for (const name of outerVariables.keys()) {
    if (!functions.has(name)) g.perform("declareGlobalVariable", g.constant(name), isDeletable);
  }
}

// https://tc39.es/ecma262/#sec-evaldeclarationinstantiation
function declareInCaller(g: Emitter, caller: Scope, functions: Map<string, FunctionDeclaration>): void {
  const { outerVariables, outerHoisted } = g.unit.analysis;
  const variables = load(g, caller.own(Hidden.Variables));
  for (const name of [...outerHoisted, ...outerVariables.keys()]) {
    const kind = caller.bindings.get(name)?.kind;
    if (kind === undefined || kind === Kind.Callee) g.perform("declareEvalVariable", variables, g.constant(name));
  }
  const mark = g.nextRegister;
  for (const [name, node] of functions) {
    writePlace(g, variablePlace(g, referenceOf(node), true), closure(g, node, name, NONE));
    g.nextRegister = mark;
  }
}
