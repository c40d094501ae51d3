/** Each loop has its test at the top and its blocks together, which is the shape that the jit compiles best. */

import type { Block } from "../../../../bytecode/block.ts";
import { Op } from "../../../../bytecode/opcodes.ts";
import type {
  DoWhileStatement,
  ForInStatement,
  ForOfStatement,
  ForStatement,
  WhileStatement,
} from "../../parse/tree.ts";
import { scopeOf } from "../../scopes/scope.ts";
import { breakable, destinationHere, type JumpTarget } from "../control.ts";
import type { Emitter } from "../emitter.ts";
import { branch } from "../expressions/conditions.ts";
import { effect, into } from "../expressions/expressions.ts";
import { bindElement } from "../expressions/patterns.ts";
import { inScope } from "../variables.ts";
import { closeOnExit, iterableName, openIteration, openProtocol, stepLoop } from "./iteration.ts";
import { useResource, withResources } from "./resources.ts";
import { declaration, resetCompletion, statement } from "./statements.ts";

type Labels = readonly string[];

function enterHead(g: Emitter, offset: number): Block {
  const head = g.block();
  g.at(offset);
  g.enter(head);
  return head;
}

/** Runs `body` as code that `continue` can leave. */
function round(g: Emitter, target: JumpTarget, body: () => void): void {
  const end = g.block();
  target.nextRound = destinationHere(g, end);
  body();
  g.enter(end);
}

export function whileLoop(g: Emitter, node: WhileStatement, labels: Labels): void {
  resetCompletion(g);
  breakable(g, labels, true, (target, end) => {
    const head = enterHead(g, node.start);
    g.mark(node.start);
    branch(g, node.test, false, end);
    round(g, target, () => statement(g, node.body));
    g.jump(head);
  });
}

export function doWhileLoop(g: Emitter, node: DoWhileStatement, labels: Labels): void {
  resetCompletion(g);
  breakable(g, labels, true, (target) => {
    const head = enterHead(g, node.start);
    round(g, target, () => statement(g, node.body));
    g.mark(node.test.start);
    branch(g, node.test, true, head);
  });
}

export function forLoop(g: Emitter, node: ForStatement, labels: Labels): void {
  const { init, test, update, body } = node;
  const scope = scopeOf(node);
  // Closures keep the variables of the round that made them.
  const renewVariables = (): void => {
    if (scope.hasEnvironment && init?.type === "VariableDeclaration" && init.kind === "let") {
      g.emit(Op.CopyEnvironment, scope.environment, scope.environment);
    }
  };
  const loop = (target: JumpTarget, end: Block): void => {
    if (init?.type === "VariableDeclaration") declaration(g, init);
    else if (init) effect(g, init);
    renewVariables();
    const head = enterHead(g, node.start);
    if (test) branch(g, test, false, end);
    round(g, target, () => statement(g, body));
    renewVariables();
    g.mark((update ?? test ?? node).start);
    if (update) effect(g, update);
    g.jump(head);
  };
  resetCompletion(g);
  inScope(g, scope, () => withResources(g, scope, () => breakable(g, labels, true, loop)));
}

export function forEachLoop(g: Emitter, node: ForInStatement | ForOfStatement, labels: Labels): void {
  const { left, right } = node;
  const declared = left.type === "VariableDeclaration" ? left : undefined;
  if (declared?.declarations[0].init) declaration(g, declared);
  const current = g.register();
  inScope(g, scopeOf(left), () => into(g, right, current));
  resetCompletion(g);
  g.at(right.start);
  const variable = declared?.kind === "var" ? undefined : declared?.declarations[0].id;
  if (variable?.type === "Identifier") scopeOf(node).own(variable.name).arrivesIn = current;

  breakable(g, labels, true, (target, end) => {
    const scope = scopeOf(node);
    const body = (): void => {
      if (declared !== undefined) useResource(g, declared.kind, current);
      bindElement(g, declared?.declarations[0].id ?? left, () => current);
      statement(g, node.body);
    };
    const oneRound = (): void => {
      round(g, target, () => inScope(g, scope, () => withResources(g, scope, body)));
      g.mark(left.start);
    };

    if (node.type === "ForInStatement") {
      const keys = g.intrinsic("enumerate", [current]);
      const head = enterHead(g, right.start);
      g.jumpIf(Op.JumpIfUndefined, g.intrinsic("nextEnumerated", [keys], current), end);
      oneRound();
      g.jump(head);
    } else {
      const name = iterableName(g, right);
      const iteration = node.await ? openProtocol(g, current, name, true) : openIteration(g, current, name, true);
      const head = enterHead(g, right.start);
      stepLoop(g, iteration, current, end);
      closeOnExit(g, iteration, head, oneRound);
    }
  });
  g.forgetVariables(current);
}
