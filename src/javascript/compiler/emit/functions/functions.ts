import type { Operand } from "../../../../bytecode/builder.ts";
import { type Code, Form, isCoroutine, Register, type Signature } from "../../../../bytecode/code.ts";
import { Op, TypeTest } from "../../../../bytecode/opcodes.ts";
import type { FunctionNode, Pattern } from "../../parse/tree.ts";
import { type FunctionScope, Hidden, NONE, type Reference, referenceOf } from "../../scopes/scope.ts";
import { guarded } from "../control.ts";
import { Emitter } from "../emitter.ts";
import { bindElement } from "../expressions/patterns.ts";
import type { Problem } from "../intrinsics.ts";
import { MethodKind } from "../intrinsics.ts";
import { withResources } from "../statements/resources.ts";
import { instantiateFunctions, returnTo, returnValue, statements } from "../statements/statements.ts";
import type { Unit } from "../unit.ts";
import { enterScope, readVariable, store, writeVariable } from "../variables.ts";
import { argumentsBinding, bindArguments, planArguments } from "./arguments.ts";
import { addInstanceFields, addParameterProperties } from "./classes.ts";
import { asyncBody, generatorBody, prepareCoroutine } from "./coroutines.ts";

/** A name, or the operand of a computed key. */
export type FunctionName = string | Operand;

/** What the place of a function decides about it. */
export interface Heading {
  readonly name: string;
  readonly form: Form;
  /** The extent of the text that `toString` gives. */
  readonly start: number;
  readonly end: number;
}

export function formOf(node: FunctionNode, isMethod: boolean): Form {
  if (node.generator) return node.async ? Form.AsyncGenerator : Form.Generator;
  if (node.async) return Form.Async;
  return isMethod || node.type === "ArrowFunctionExpression" ? Form.Method : Form.Function;
}

export function makeClosure(g: Emitter, code: Code, hint: number): number {
  const result = hint === NONE ? g.register() : hint;
  g.emit(Op.Closure, result, g.scope.environment, g.nest(code));
  return result;
}

export const staticName = (name: FunctionName, prefix = ""): string => (typeof name === "string" ? prefix + name : "");

export function applyComputedName(g: Emitter, made: number, name: FunctionName, prefix = ""): number {
  if (typeof name !== "string") g.perform("nameFunction", made, name, g.constant(prefix));
  return made;
}

export function closure(g: Emitter, node: FunctionNode, name: FunctionName, hint: number): number {
  const heading = { name: staticName(name), form: formOf(node, false), start: node.start, end: node.end };
  return applyComputedName(g, makeClosure(g, deferFunction(g.unit, node, heading), hint), name);
}

export const methodKindOf = (kind: string): MethodKind =>
  kind === "get" ? MethodKind.Getter : kind === "set" ? MethodKind.Setter : MethodKind.Method;

const NAME_PREFIXES = ["", "get ", "set "];

export function method(g: Emitter, node: FunctionNode, name: FunctionName, kind: MethodKind, start: number): number {
  const prefix = NAME_PREFIXES[kind];
  const heading = { name: staticName(name, prefix), form: formOf(node, true), start, end: node.end };
  return applyComputedName(g, makeClosure(g, deferFunction(g.unit, node, heading), NONE), name, prefix);
}

function signatureOf(
  { source }: Unit,
  { scope }: FunctionScope,
  heading: Heading,
  parameterCount: number,
  restFrom: number,
  length: number,
): Signature {
  const start = source.builtin ? 0 : heading.start;
  const end = source.builtin ? 0 : heading.end;
  return {
    source,
    name: heading.name,
    form: heading.form,
    strict: scope.strict,
    length,
    start,
    end,
    parameterCount,
    restFrom,
  };
}

/** For code that has no function in the text. */
export const newEmitter = (
  unit: Unit,
  owner: FunctionScope,
  heading: Heading,
  parameterCount = 0,
  restFrom = NONE,
): Emitter => new Emitter(unit, owner, signatureOf(unit, owner, heading, parameterCount, restFrom, parameterCount));

const isOptional = ({ type }: Pattern): boolean => type === "AssignmentPattern";
const hasRestParameter = ({ params }: FunctionNode): boolean =>
  params.length > 0 && params[params.length - 1].type === "RestElement";

/** The code of a function, which gets its body later. */
export function deferFunction(unit: Unit, node: FunctionNode, heading: Heading): Code {
  const functionScope = node.functionScope as FunctionScope;
  const { params } = node;
  const hasRest = hasRestParameter(node);
  const count = hasRest ? params.length - 1 : params.length;
  const wantsAll = functionScope.countsArguments || argumentsBinding(functionScope) !== undefined;
  const firstOptional = functionScope.hasSimpleParameters ? NONE : params.findIndex(isOptional);
  const restFrom = wantsAll ? 0 : hasRest ? count : NONE;
  const signature = signatureOf(
    unit,
    functionScope,
    heading,
    count,
    restFrom,
    firstOptional < 0 ? count : firstOptional,
  );
  return unit.defer(signature, () => generateFunction(new Emitter(unit, functionScope, signature), node));
}

const GENERATED: FunctionNode["body"] = { type: "BlockStatement", start: 0, end: 0, body: [] };

function generateFunction(g: Emitter, node: FunctionNode): Code {
  const { params } = node;
  const { form } = g.signature;
  const hasRest = hasRestParameter(node);
  if (isCoroutine(form)) prepareCoroutine(g);
  const body = (): void => functionBody(g, node);
  if (form === Form.Async) {
    asyncBody(g, () => {
      prologue(g, params, hasRest);
      body();
    });
  } else {
    prologue(g, params, hasRest);
    if (node.generator) generatorBody(g, body);
    else if (g.functionScope.isDerived) derivedBody(g, body);
    else body();
  }
  const code = g.finish();
  // Functions that still wait hold the scopes around them, and through those this node.
  node.body = GENERATED;
  return code;
}

// https://tc39.es/ecma262/#sec-functiondeclarationinstantiation
function prologue(g: Emitter, params: readonly Pattern[], hasRest: boolean): void {
  const { functionScope } = g;
  const { scope, body, properties } = functionScope;
  const list = Register.FirstParameter + g.signature.parameterCount;
  if (functionScope.countsArguments) g.argumentCount = g.getNamed(list, "length");
  if (!scope.strict && scope.bindings.has(Hidden.This)) g.emit(Op.CoerceThis, Register.Receiver, Register.Receiver);
  const args = argumentsBinding(functionScope);
  const mapped = args === undefined ? 0 : planArguments(g, args, hasRest);
  enterScope(g, scope, mapped);
  declareEvalVariables(g);
  const isBase = g.signature.form === Form.BaseClass;
  if (isBase && properties === undefined) addInstanceFields(g);
  if (args !== undefined) bindArguments(g, args, mapped);
  if (hasRest && (args !== undefined || functionScope.countsArguments)) {
    g.intrinsic("sliceList", [list, g.constant(params.length - 1)], list);
  }
  if (mapped === 0) bindParameters(g, params);
  if (isBase && properties !== undefined) {
    addParameterProperties(g, properties);
    addInstanceFields(g);
  }
  if (body !== scope) {
    enterScope(g, body);
    declareEvalVariables(g);
  }
  instantiateFunctions(g, body);
}

function bindParameters(g: Emitter, params: readonly Pattern[]): void {
  for (let i = 0; i < params.length; i++) {
    const param = params[i];
    const register = Register.FirstParameter + i;
    if (param.type !== "Identifier")
      bindElement(g, param.type === "RestElement" ? param.argument : param, () => register);
    // Of two parameters with one name, the later counts.
    else if (referenceOf(param).binding?.arrivesIn === register) writeVariable(g, referenceOf(param), register);
  }
}

function declareEvalVariables(g: Emitter): void {
  const variables = g.scope.bindings.get(Hidden.Variables);
  if (variables === undefined) return;
  g.nextRegister = g.intrinsic("newEvalVariables", []);
  store(g, variables, g.nextRegister);
}

function functionBody(g: Emitter, { body }: FunctionNode): void {
  if (body.type !== "BlockStatement") {
    g.mark(body.start);
    returnValue(g, body);
  } else {
    withResources(g, g.functionScope.body, () => statements(g, body.body));
    returnTo(g, g.undefined, Math.max(body.end - 1, body.start));
  }
}

/** The result is checked after every `finally`, where no `catch` of the constructor sees the error. */
function derivedBody(g: Emitter, body: () => void): void {
  const guard = guarded(g, body, false);
  for (const block of guard.exits.values()) g.enter(block);
  const fail = (problem: Problem): void => g.emit(Op.Throw, g.intrinsic("callersProblem", [g.constant(problem)]));
  if (g.functionScope.firstReturn !== Infinity) {
    g.skipIf(Op.JumpIfUndefined, guard.value, () => {
      const test = g.register();
      g.emit(Op.IsType, test, guard.value, TypeTest.AnyObject);
      g.skipIf(Op.JumpIfTrue, test, () => fail("derivedResult"));
      g.emit(Op.Return, guard.value);
    });
  }
  const result = g.functionScope.result as Reference;
  const self = readVariable(g, { ...result, checked: false });
  if (!result.checked) {
    g.emit(Op.Return, self);
    return;
  }
  g.skipIf(Op.JumpIfUnset, self, () => g.emit(Op.Return, self));
  g.at(result.offset);
  fail("superNotCalled");
}
