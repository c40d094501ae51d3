/** Scripts and eval code: what they declare outside themselves, and their completion value. */

import { type Code, Form } from "../../bytecode/code.ts";
import type { Budget, Compilation } from "../../bytecode/source.ts";
import { CALLER, leave } from "./emit/control.ts";
import type { Emitter, Unit } from "./emit/emitter.ts";
import { asyncBody, prepareCoroutine } from "./emit/functions/coroutines.ts";
import { closure, newEmitter } from "./emit/functions/functions.ts";
import { variablePlace, writePlace } from "./emit/places.ts";
import { withResources } from "./emit/statements/resources.ts";
import { instantiateFunctions, statements } from "./emit/statements/statements.ts";
import { enterScope, load } from "./emit/variables.ts";
import type { FunctionDeclaration, Program } from "./parse/tree.ts";
import type { Analysis } from "./scopes/analysis.ts";
import { clashes, resolve } from "./scopes/resolve.ts";
import { Hidden, Kind, NONE, referenceOf, type Scope } from "./scopes/scope.ts";

const STATEMENTS_PER_TURN = 512;

export function* analyze(analysis: Analysis, { body }: Program, budget: Budget): Compilation<Unit> {
  for (let from = 0; from < body.length; from += STATEMENTS_PER_TURN) {
    if (from > 0) yield;
    analysis.statements(body, Infinity, from, Math.min(from + STATEMENTS_PER_TURN, body.length));
  }
  yield* resolve(analysis, budget);
  return { source: analysis.source, budget, analysis };
}

export function* compileProgram(unit: Unit, { body, end }: Program): Compilation<Code> {
  const { top, goal } = unit.analysis;
  const { awaits } = top.owner;
  const heading = { name: goal === "eval" ? "eval" : "", form: awaits ? Form.Async : Form.Method, start: 0, end };
  const g = newEmitter(unit, top.owner, heading);
  const whole = (): void => {
    begin(g);
    withResources(g, top, () => statements(g, body));
    leave(g, CALLER, g.completion);
  };
  if (awaits) {
    prepareCoroutine(g);
    asyncBody(g, whole);
  } else if (body.length <= STATEMENTS_PER_TURN || top.disposal !== undefined) whole();
  else {
    begin(g);
    for (let from = 0; from < body.length; from += STATEMENTS_PER_TURN) {
      statements(g, body.slice(from, from + STATEMENTS_PER_TURN));
      yield;
    }
    leave(g, CALLER, g.completion);
  }
  return g.finish();
}

function begin(g: Emitter): void {
  const { top } = g.unit.analysis;
  g.completion = g.register();
  enterScope(g, top);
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

// https://tc39.es/ecma262/#sec-globaldeclarationinstantiation
function declareGlobals(g: Emitter, functions: Map<string, FunctionDeclaration>): void {
  const { top, goal, outerVariables, outerHoisted } = g.unit.analysis;
  const isDeletable = g.constant(goal === "eval");
  const lexicals = [...top.bindings.values()].filter((binding) => binding.global);
  for (const { name, declaredAt } of lexicals) {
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
