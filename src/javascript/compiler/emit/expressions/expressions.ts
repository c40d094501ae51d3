/** The entry to generating expressions. emitter.ts explains operands and hints. */

import type { Operand } from "../../../../bytecode/builder.ts";
import { isAnonymousFunction } from "../../parse/syntax.ts";
import type { AnyNode, ConditionalExpression, ImportExpression, MetaProperty } from "../../parse/tree.ts";
import { NONE, referenceOf } from "../../scopes/scope.ts";
import type { Emitter } from "../emitter.ts";
import { classValue } from "../functions/classes.ts";
import { awaitValue, yieldExpression } from "../functions/coroutines.ts";
import { closure, type FunctionName } from "../functions/functions.ts";
import { readName, readVariable } from "../variables.ts";
import { assignment, update } from "./assignments.ts";
import { construction } from "./calls.ts";
import { chain, optionalChain } from "./chains.ts";
import { branch } from "./conditions.ts";
import { arrayLiteral, literal, objectLiteral, templateLiteral } from "./literals.ts";
import { binary, logical, unary } from "./operators.ts";
import { assignInParallel } from "./patterns.ts";

export function value(g: Emitter, node: AnyNode, hint = NONE): Operand {
  g.unit.analysis.countNode();
  switch (node.type) {
    case "Identifier":
    case "ThisExpression":
      return readName(g, referenceOf(node), hint);
    case "Literal":
      return literal(g, node, hint);
    case "MemberExpression":
    case "CallExpression":
    case "TaggedTemplateExpression":
      return chain(g, node, hint);
    case "BinaryExpression":
      return binary(g, node, hint);
    case "AssignmentExpression":
      return assignment(g, node);
    case "LogicalExpression":
      return logical(g, node, hint);
    case "UnaryExpression":
      return unary(g, node, hint);
    case "UpdateExpression":
      return update(g, node, !node.prefix);
    case "ConditionalExpression":
      return conditional(g, node, hint);
    case "FunctionExpression":
    case "ArrowFunctionExpression":
      return closure(g, node, node.id?.name ?? "", hint);
    case "ClassExpression":
      return classValue(g, node, node.id?.name ?? "", hint);
    case "ObjectExpression":
      return objectLiteral(g, node, hint);
    case "ArrayExpression":
      return arrayLiteral(g, node.elements, node.end, hint);
    case "NewExpression":
      return construction(g, node, hint);
    case "TemplateLiteral":
      return templateLiteral(g, node, hint);
    case "SequenceExpression":
      return value(g, lastOfSequence(g, node.expressions), hint);
    case "ChainExpression":
      return optionalChain(g, node, hint).value;
    case "AwaitExpression": {
      const operand = value(g, node.argument);
      g.at(node.start);
      return awaitValue(g, operand);
    }
    case "YieldExpression":
      return yieldExpression(g, node);
    case "MetaProperty":
      return metaProperty(g, node, hint);
    default:
      return importCall(g, node as ImportExpression, hint);
  }
}

export function into(g: Emitter, node: AnyNode, register: number): void {
  const mark = g.nextRegister;
  g.move(register, value(g, node, register));
  g.nextRegister = mark;
}

/** A value that the code up to the source offset `until` cannot change. */
export const held = (g: Emitter, node: AnyNode, until: number): Operand => g.hold(value(g, node), node.end, until);

/** Like `value`, but an anonymous function or class gets the name. */
export function namedValue(g: Emitter, node: AnyNode, name: FunctionName, hint = NONE): Operand {
  if (!isAnonymousFunction(node)) return value(g, node, hint);
  return node.type === "ClassExpression" ? classValue(g, node, name, hint) : closure(g, node, name, hint);
}

/** Evaluates an expression whose value nobody wants. */
export function effect(g: Emitter, node: AnyNode): void {
  const mark = g.nextRegister;
  if (node.type === "UpdateExpression") update(g, node, false);
  else if (node.type === "SequenceExpression") effect(g, lastOfSequence(g, node.expressions));
  else if (node.type === "LogicalExpression" && node.operator !== "??") {
    const after = g.block();
    branch(g, node.left, node.operator === "||", after);
    effect(g, node.right);
    g.enter(after);
  } else if (node.type === "ConditionalExpression") choose(g, node, (arm) => effect(g, arm));
  else if (node.type !== "AssignmentExpression") value(g, node);
  else if (node.left.type !== "ArrayPattern" || !assignInParallel(g, node.left, node.right)) assignment(g, node);
  g.nextRegister = mark;
}

/** Evaluates all but the last. */
export function lastOfSequence(g: Emitter, expressions: readonly AnyNode[]): AnyNode {
  for (let i = 0; i < expressions.length - 1; i++) effect(g, expressions[i]);
  return expressions[expressions.length - 1];
}

/** Emits a chain of conditionals, with `emit` for the arm that is chosen. */
export function choose(g: Emitter, first: ConditionalExpression, emit: (arm: AnyNode) => void): void {
  const after = g.block();
  let node: AnyNode = first;
  for (; node.type === "ConditionalExpression"; node = node.alternate) {
    const otherwise = g.block();
    branch(g, node.test, false, otherwise);
    emit(node.consequent);
    g.jump(after);
    g.enter(otherwise);
  }
  emit(node);
  g.enter(after);
}

function conditional(g: Emitter, node: ConditionalExpression, hint: number): Operand {
  const result = hint === NONE ? g.register() : hint;
  choose(g, node, (arm) => into(g, arm, result));
  return result;
}

function metaProperty(g: Emitter, node: MetaProperty, hint: number): Operand {
  if (node.meta.name === "new") return readVariable(g, referenceOf(node), hint);
  const mark = g.nextRegister;
  return g.intrinsic("importMeta", [readVariable(g, referenceOf(node))], g.result(mark, hint));
}

function importCall(g: Emitter, node: ImportExpression, hint: number): Operand {
  const mark = g.nextRegister;
  const specifier = held(g, node.source, node.end);
  const options = node.options ? value(g, node.options) : g.undefined;
  g.at(node.start);
  const operands = [specifier, options, g.constant(g.unit.source.filename), g.constant(node.phase)];
  return g.intrinsic("importModule", operands, g.result(mark, hint));
}
