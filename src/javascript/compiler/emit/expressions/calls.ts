import type { Operand } from "../../../../bytecode/builder.ts";
import { Register } from "../../../../bytecode/code.ts";
import { Op } from "../../../../bytecode/opcodes.ts";
import { forwardsArguments, isDirectEval, isSpread } from "../../parse/syntax.ts";
import type { AnyNode, CallExpression, NewExpression, TaggedTemplateExpression } from "../../parse/tree.ts";
import { type Binding, NONE, type Reference, referenceOf, type SuperReferences } from "../../scopes/scope.ts";
import type { Emitter } from "../emitter.ts";
import { forwardArguments, isLazyArguments } from "../functions/arguments.ts";
import { addInstanceFields, addParameterProperties } from "../functions/classes.ts";
import { load, readVariable, store } from "../variables.ts";
import type { Callable } from "./chains.ts";
import { held } from "./expressions.ts";
import { arrayLiteral, listOf, MAX_OPERANDS } from "./literals.ts";

/** Operands, or the register of a list. */
export type Arguments = Operand[] | number;

export function evaluateArguments(g: Emitter, nodes: readonly AnyNode[], until: number): Arguments {
  if (nodes.length > MAX_OPERANDS || nodes.some(isSpread)) return arrayLiteral(g, nodes, until, NONE);
  return nodes.map((node) => held(g, node, until));
}

/** `second` is the receiver of a Call, and new.target of a Construct. */
export function emitCall(
  g: Emitter,
  op: number,
  result: number,
  callee: Operand,
  second: Operand,
  args: Arguments,
): number {
  if (typeof args !== "number") g.emitList(op, args, result, callee, second);
  else g.emit(op === Op.Call ? Op.CallList : Op.ConstructList, result, callee, second, args);
  return result;
}

/** A call points at the name that it calls, or else just behind its callee. `calleeText` relies on this. */
export function callOffset(callee: AnyNode): number {
  if (callee.type === "Identifier") return callee.start;
  return callee.type === "MemberExpression" && !callee.computed ? callee.property.start : callee.end;
}

/** The temporaries from `mark` on are released. */
export function call(
  g: Emitter,
  node: CallExpression | TaggedTemplateExpression,
  callable: Callable,
  mark: number,
  hint: number,
): Operand {
  let callee = callable.value;
  let args: Arguments;
  if (node.type === "TaggedTemplateExpression") {
    args = [templateObject(g, node), ...node.quasi.expressions.map((part) => held(g, part, node.end))];
    g.at(callOffset(node.tag));
  } else {
    if (g.lazyArguments !== undefined && forwardsArguments(node) && isLazyArguments(g, node.arguments[1])) {
      return forwardArguments(g, node, callable);
    }
    args = evaluateArguments(g, node.arguments, node.end);
    g.at(callOffset(node.callee));
    if (isDirectEval(node)) callee = prepareEval(g, callee, args);
  }
  return emitCall(g, Op.Call, g.result(mark, hint), callee, callable.receiver, args);
}

function prepareEval(g: Emitter, callee: Operand, args: Arguments): Operand {
  const text = typeof args === "number" ? g.intrinsic("argumentAt", [args, g.constant(0)]) : (args[0] ?? g.undefined);
  const { environment, strict } = g.scope;
  return g.intrinsic("prepareEval", [
    callee,
    text,
    environment,
    g.constant(strict),
    g.constant(g.unit.source.filename),
  ]);
}

function templateObject(g: Emitter, node: TaggedTemplateExpression): Operand {
  const binding = referenceOf(node).binding as Binding;
  const result = g.register();
  g.move(result, load(g, binding, result));
  g.skipIf(Op.JumpIfNotUndefined, result, () => {
    const { quasis } = node.quasi;
    const cooked = listOf(
      g,
      quasis.map(({ value }) => g.constant(value.cooked ?? undefined)),
    );
    const raw = listOf(
      g,
      quasis.map(({ value }) => g.constant(value.raw)),
    );
    store(g, binding, g.intrinsic("templateObject", [cooked, raw], result));
  });
  g.nextRegister = result + 1;
  return result;
}

export function construction(g: Emitter, node: NewExpression, hint: number): Operand {
  const mark = g.nextRegister;
  const callee = held(g, node.callee, node.end);
  const args = evaluateArguments(g, node.arguments, node.end);
  g.at(node.start);
  return emitCall(g, Op.Construct, g.result(mark, hint), callee, callee, args);
}

// https://tc39.es/ecma262/#sec-super-keyword-runtime-semantics-evaluation
export function superCall(g: Emitter, node: CallExpression): Operand {
  const { self, origin, newTarget, initializer, properties } = node.callee.superReferences as Required<SuperReferences>;
  const mark = g.nextRegister;
  const parent = g.intrinsic("parentOf", [readVariable(g, origin)]);
  const args = evaluateArguments(g, node.arguments, node.end);
  const target = readVariable(g, newTarget);
  g.at(node.start);
  // Nothing else needs the receiver register in code that may call `super`.
  emitCall(g, Op.Construct, Register.Receiver, parent, target, args);
  g.nextRegister = mark;
  bindThis(g, self);
  addParameterProperties(g, properties);
  if (initializer.binding !== undefined)
    g.emitList(Op.Call, [], g.register(), readVariable(g, initializer), Register.Receiver);
  else addInstanceFields(g);
  g.nextRegister = mark;
  return Register.Receiver;
}

function bindThis(g: Emitter, self: Reference): void {
  const binding = self.binding as Binding;
  if (binding.assigned || binding.scope.exposed)
    g.skipIf(Op.JumpIfUnset, load(g, binding), () => g.fail("superCalledTwice"));
  store(g, binding, Register.Receiver);
}
