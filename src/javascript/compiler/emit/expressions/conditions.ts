/** Expressions that only decide where control goes. */

import type { Block } from "../../../../bytecode/block.ts";
import { Op, oppositeJump } from "../../../../bytecode/opcodes.ts";
import { isNamed } from "../../parse/syntax.ts";
import type { AnyNode, BinaryExpression, LogicalExpression } from "../../parse/tree.ts";
import { NONE, referenceOf } from "../../scopes/scope.ts";
import type { Emitter } from "../emitter.ts";
import { isFree } from "../variables.ts";
import { lastOfSequence, value } from "./expressions.ts";
import { isNegated, logicalLinks, positiveBinary } from "./operators.ts";

/** Jumps to `target` if the expression's truth equals `when`, and else goes on. */
export function branch(g: Emitter, node: AnyNode, when: boolean, target: Block): void {
  const mark = g.nextRegister;
  if (node.type === "BinaryExpression") compare(g, node, when !== isNegated(node), target);
  else if (node.type === "LogicalExpression" && node.operator !== "??") branchLogical(g, node, when, target);
  else if (node.type === "UnaryExpression" && node.operator === "!") branch(g, node.argument, !when, target);
  else if (node.type === "SequenceExpression") branch(g, lastOfSequence(g, node.expressions), when, target);
  else if (node.type === "Literal" && node.regex === undefined) {
    if (Boolean(node.value) === when) g.jump(target);
  } else if (g.isBuiltin && node.type === "CallExpression" && isNamed(node.callee, "isUnset")) {
    jumpWhen(g, Op.JumpIfUnset, value(g, node.arguments[0]), when, target);
  } else jumpWhen(g, Op.JumpIfTrue, value(g, node), when, target);
  g.nextRegister = mark;
}

function jumpWhen(g: Emitter, jump: number, operand: number, when: boolean, target: Block): void {
  g.jumpIf(when ? jump : oppositeJump(jump), operand, target);
}

function branchLogical(g: Emitter, node: LogicalExpression, when: boolean, target: Block): void {
  const decisive = node.operator === "||";
  const decided = decisive === when ? target : g.block();
  for (const link of logicalLinks(node)) {
    const isFirst = link.left.type !== "LogicalExpression" || link.left.operator !== node.operator;
    if (isFirst) branch(g, link.left, decisive, decided);
    if (link === node) branch(g, link.right, when, target);
    else branch(g, link.right, decisive, decided);
  }
  if (decided !== target) g.enter(decided);
}

function isUndefined(node: AnyNode): boolean {
  if (node.type === "UnaryExpression") return node.operator === "void" && node.argument.type === "Literal";
  return isNamed(node, "undefined") && isFree(referenceOf(node));
}

const isNullish = (node: AnyNode): boolean =>
  (node.type === "Literal" && node.value === null && !node.regex) || isUndefined(node);

function compare(g: Emitter, node: BinaryExpression, when: boolean, target: Block): void {
  const { operator, left, right } = node;
  const isLoose = operator === "==" || operator === "!=";
  if (isLoose || operator === "===" || operator === "!==") {
    const isAbsent = isLoose ? isNullish : isUndefined;
    const other = isAbsent(right) ? left : isAbsent(left) ? right : undefined;
    if (other !== undefined) {
      jumpWhen(g, isLoose ? Op.JumpIfNullish : Op.JumpIfUndefined, value(g, other), when, target);
      return;
    }
  }
  jumpWhen(g, Op.JumpIfTrue, positiveBinary(g, node, NONE), when, target);
}
