import type { Operand } from "../../../../bytecode/builder.ts";
import { Mark } from "../../../../bytecode/marks.ts";
import { Op } from "../../../../bytecode/opcodes.ts";
import type { Body } from "../../parse/syntax.ts";
import type {
  AnyNode,
  CatchClause,
  ExportDefaultDeclaration,
  FunctionDeclaration,
  IfStatement,
  LabeledStatement,
  ReturnStatement,
  TryStatement,
  VariableDeclaration,
  WithStatement,
} from "../../parse/tree.ts";
import { type Binding, Hidden, NONE, referenceOf, type Scope, scopeOf } from "../../scopes/scope.ts";
import { breakable, CALLER, jumpOut, leave, withFinally } from "../control.ts";
import type { Emitter } from "../emitter.ts";
import { assign } from "../expressions/assignments.ts";
import { branch } from "../expressions/conditions.ts";
import { choose, effect, into, namedValue, value } from "../expressions/expressions.ts";
import { bindElement } from "../expressions/patterns.ts";
import { classValue } from "../functions/classes.ts";
import { awaitValue } from "../functions/coroutines.ts";
import { closure } from "../functions/functions.ts";
import { variablePlace, writePlace } from "../places.ts";
import { directRegister, initialize, inScope, load, writeVariable } from "../variables.ts";
import { doWhileLoop, forEachLoop, forLoop, whileLoop } from "./loops.ts";
import { useResource, withResources } from "./resources.ts";
import { switchStatement } from "./switch.ts";

const NO_LABELS: readonly string[] = [];

export function statements(g: Emitter, body: Body): void {
  for (const node of body) statement(g, node);
}

/** The statements of the scope that has just been entered. */
export function scopeBody(g: Emitter, scope: Scope, body: Body): void {
  instantiateFunctions(g, scope);
  if (scope.disposal === undefined) statements(g, body);
  else withResources(g, scope, () => statements(g, body));
}

export function instantiateFunctions(g: Emitter, scope: Scope): void {
  const mark = g.nextRegister;
  for (const node of scope.functions ?? []) {
    const reference = referenceOf(node);
    // A function that nothing names need not even be compiled.
    if (!reference.binding?.used) continue;
    writeVariable(g, reference, closure(g, node, node.id?.name ?? "default", directRegister(g, reference)));
    g.nextRegister = mark;
  }
}

/** Statements with a body complete with undefined, unless the body has a value. */
export function resetCompletion(g: Emitter): void {
  if (g.completion !== NONE) g.move(g.completion, g.undefined);
}

/** The others do nothing of their own there, or have a mark in each round. */
function hasMarkAtStart(node: AnyNode): boolean {
  // TypeScript's lowering adds statements that have no text.
  if (node.start === node.end) return false;
  if (node.type === "VariableDeclaration") return node.kind !== "var" || node.declarations.some(({ init }) => init);
  // A function alone is what wraps a CommonJS module, or the text given to `Function`.
  if (node.type === "ExpressionStatement")
    return node.directive === undefined && node.expression.type !== "FunctionExpression";
  if (node.type === "ExportDefaultDeclaration") return node.reference !== undefined;
  return /^(Return|If|For|Break|Continue|Switch|Throw|With|Debugger|Class)/.test(node.type);
}

export function statement(g: Emitter, node: AnyNode, labels = NO_LABELS): void {
  g.unit.analysis.countNode();
  const mark = g.nextRegister;
  if (g.hasMarks && hasMarkAtStart(node))
    g.mark(node.start, node.type === "DebuggerStatement" ? Mark.Debugger : Mark.Statement);
  switch (node.type) {
    case "ExpressionStatement":
      if (g.completion === NONE) effect(g, node.expression);
      else into(g, node.expression, g.completion);
      break;
    case "VariableDeclaration":
      declaration(g, node);
      break;
    case "ReturnStatement":
      returnStatement(g, node);
      break;
    case "IfStatement":
      ifStatement(g, node);
      break;
    case "BlockStatement": {
      const { scope, body } = node;
      if (scope === undefined) statements(g, body);
      else inScope(g, scope, () => scopeBody(g, scope, body));
      break;
    }
    case "ForStatement":
      forLoop(g, node, labels);
      break;
    case "ForInStatement":
    case "ForOfStatement":
      forEachLoop(g, node, labels);
      break;
    case "WhileStatement":
      whileLoop(g, node, labels);
      break;
    case "DoWhileStatement":
      doWhileLoop(g, node, labels);
      break;
    case "BreakStatement":
    case "ContinueStatement":
      jumpOut(g, node.label?.name, node.type === "ContinueStatement");
      break;
    case "SwitchStatement":
      switchStatement(g, node);
      break;
    case "ThrowStatement": {
      const thrown = value(g, node.argument);
      g.at(node.start);
      g.emit(Op.Throw, thrown);
      break;
    }
    case "TryStatement":
      tryStatement(g, node);
      break;
    case "LabeledStatement":
      labeled(g, node, labels);
      break;
    case "FunctionDeclaration":
      hoistFromBlock(g, node as FunctionDeclaration);
      break;
    case "ClassDeclaration": {
      const reference = referenceOf(node);
      writeVariable(g, reference, classValue(g, node, node.id?.name ?? "default", directRegister(g, reference)));
      break;
    }
    case "WithStatement":
      withStatement(g, node);
      break;
    case "ExportNamedDeclaration":
      if (node.declaration) statement(g, node.declaration);
      break;
    case "ExportDefaultDeclaration":
      exportDefault(g, node);
      break;
  }
  g.nextRegister = mark;
}

export function declaration(g: Emitter, { kind, declarations }: VariableDeclaration): void {
  const mark = g.nextRegister;
  for (const declarator of declarations) {
    const { id, init } = declarator;
    if (init && id.type === "Identifier" && kind.endsWith("using")) {
      const resource = namedValue(g, init, id.name);
      g.at(id.start);
      useResource(g, kind, resource);
      writeVariable(g, referenceOf(id), resource);
    } else if (init) assign(g, declarator, id, init);
    else if (kind !== "var") writeVariable(g, referenceOf(id), g.undefined);
    g.nextRegister = mark;
  }
}

function returnStatement(g: Emitter, { argument, start }: ReturnStatement): void {
  if (!argument) returnTo(g, g.undefined, start);
  else if (!g.isAsyncGenerator) returnValue(g, argument);
  else {
    const result = value(g, argument);
    g.at(start);
    leave(g, CALLER, awaitValue(g, result));
  }
}

/** Each arm of a conditional returns by itself, which saves a move and a jump. */
export function returnValue(g: Emitter, node: AnyNode): void {
  const mark = g.nextRegister;
  if (node.type === "ConditionalExpression") choose(g, node, (arm) => returnValue(g, arm));
  else returnTo(g, value(g, node), node.start);
  g.nextRegister = mark;
}

/** A step out of a call that is made on the way stops here. */
export function returnTo(g: Emitter, result: Operand, offset: number): void {
  g.mark(offset, g.functionScope.node === undefined ? Mark.End : Mark.Return);
  leave(g, CALLER, result);
}

function ifStatement(g: Emitter, first: IfStatement): void {
  const after = g.block();
  let node: AnyNode | null | undefined = first;
  resetCompletion(g);
  for (; node?.type === "IfStatement"; node = node.alternate) {
    const otherwise = node.alternate ? g.block() : after;
    if (node !== first) g.mark(node.start);
    branch(g, node.test, false, otherwise);
    statement(g, node.consequent);
    if (otherwise === after) continue;
    g.jump(after);
    g.enter(otherwise);
  }
  if (node) statement(g, node);
  g.enter(after);
}

function labeled(g: Emitter, { label, body }: LabeledStatement, outerLabels: readonly string[]): void {
  const labels = [...outerLabels, label.name];
  if (/^(Labeled|For|While|DoWhile)/.test(body.type)) statement(g, body, labels);
  else breakable(g, labels, false, () => statement(g, body));
}

function tryStatement(g: Emitter, { block, handler, finalizer }: TryStatement): void {
  const body = (): void => (handler ? tryCatch(g, block, handler) : statement(g, block));
  resetCompletion(g);
  g.tryDepth++;
  if (!finalizer) body();
  else {
    withFinally(g, body, () => {
      const kept = g.completion === NONE ? NONE : g.copy(g.completion);
      resetCompletion(g);
      statement(g, finalizer);
      if (kept !== NONE) g.move(g.completion, kept);
    });
  }
  g.tryDepth--;
}

function tryCatch(g: Emitter, block: AnyNode, clause: CatchClause): void {
  const handler = { block: g.block(), register: g.register() };
  const outer = g.setHandler(handler);
  statement(g, block);
  g.setHandler(outer);
  g.aside(handler.block, () => {
    const { param, body } = clause;
    // By this the debugger tells a `catch` from other handlers.
    if (g.hasMarks) g.emit(Op.Move, handler.register, handler.register);
    if (param?.type === "Identifier") scopeOf(clause).own(param.name).arrivesIn = handler.register;
    inScope(g, scopeOf(clause), () => {
      if (param) bindElement(g, param, () => handler.register);
      resetCompletion(g);
      statement(g, body);
    });
  });
  g.forgetVariables(handler.register);
}

function withStatement(g: Emitter, node: WithStatement): void {
  const operand = value(g, node.object);
  g.at(node.start);
  const object = g.intrinsic("withObject", [operand]);
  resetCompletion(g);
  inScope(g, scopeOf(node), () => {
    initialize(g, g.scope.own(Hidden.Variables), object);
    statement(g, node.body);
  });
}

/** Annex B: when control passes a function in a block, the variable of the same name gets it too. */
function hoistFromBlock(g: Emitter, node: FunctionDeclaration): void {
  const variable = node.hoistedTo;
  if (variable === undefined) return;
  const made = load(g, referenceOf(node).binding as Binding);
  if (variable.scope === g.unit.analysis.top && !variable.scope.holdsVariables) {
    g.perform("setHoistedGlobal", g.constant(variable.name), made);
  } else writePlace(g, variablePlace(g, variable, true), made);
}

function exportDefault(g: Emitter, node: ExportDefaultDeclaration): void {
  if (node.reference === undefined) statement(g, node.declaration);
  else writeVariable(g, node.reference, namedValue(g, node.declaration, "default"));
}
