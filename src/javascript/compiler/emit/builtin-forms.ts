/** In the source of a built-in, a call of a free name is a single instruction: a form below, or else CallIntrinsic. */

import type { Operand } from "../../../bytecode/builder.ts";
import { Op, TypeTest } from "../../../bytecode/opcodes.ts";
import { SourceError } from "../../../bytecode/source.ts";
import { isSpread } from "../parse/syntax.ts";
import type { CallExpression, Identifier, Literal } from "../parse/tree.ts";
import { referenceOf } from "../scopes/scope.ts";
import type { Emitter } from "./emitter.ts";
import { emitCall, evaluateArguments } from "./expressions/calls.ts";
import { held } from "./expressions/expressions.ts";
import { isFree } from "./variables.ts";

export const isBuiltinCall = (g: Emitter, { callee }: CallExpression): boolean =>
  g.isBuiltin && callee.type === "Identifier" && isFree(referenceOf(callee));

/** Forms that set a result from their operands. */
const instructions = new Map<string, [op: number, arity: number, extra?: number]>([
  ["callList", [Op.CallList, 3]],
  ["constructList", [Op.ConstructList, 3]],
  ["isObject", [Op.IsType, 1, TypeTest.AnyObject]],
  ["isCallable", [Op.IsType, 1, TypeTest.Function]],
  ["toText", [Op.ToText, 1]],
  ["toNumber", [Op.ToNumber, 1]],
  ["toNumeric", [Op.ToNumeric, 1]],
  ["toKey", [Op.ToKey, 1]],
]);

export function builtinCall(g: Emitter, node: CallExpression, hint: number): Operand {
  const { name } = node.callee as Identifier;
  const mark = g.nextRegister;
  const misused = (): never => {
    throw new SourceError(`Wrong arguments for ${name}`, g.unit.source, node.start);
  };
  if (name === "call" || name === "construct") {
    if (node.arguments.length < 2) misused();
    const [callee, second] = node.arguments.slice(0, 2).map((argument) => held(g, argument, node.end));
    const args = evaluateArguments(g, node.arguments.slice(2), node.end);
    return emitCall(g, name === "call" ? Op.Call : Op.Construct, g.result(mark, hint), callee, second, args);
  }
  if (name === "intrinsic" || name === "symbol") {
    const text = (node.arguments[0] as Literal | undefined)?.value;
    if (typeof text !== "string") misused();
    const result = g.result(mark, hint);
    g.emit(Op.GetIntrinsic, result, g.constant(name === "symbol" ? `@@${text}` : (text as string)));
    return result;
  }
  if (name === "unset") return g.unset;
  if (name === "argumentCount") return g.argumentCount;

  if (node.arguments.some(isSpread)) misused();
  const args = node.arguments.map((argument) => held(g, argument, node.end));
  if (name === "defineData" || name === "append") {
    if (args.length !== (name === "append" ? 2 : 3)) misused();
    g.emit(name === "append" ? Op.Append : Op.DefineKeyed, args[0], args[1], args[2]);
    return g.undefined;
  }
  const result = g.result(mark, hint);
  const instruction = instructions.get(name);
  if (instruction !== undefined) {
    const [op, arity, extra] = instruction;
    if (args.length !== arity) misused();
    g.emit(op, result, args[0], extra ?? args[1], args[2]);
  } else if (name === "isUnset") {
    const set = g.block();
    g.jumpIf(Op.JumpIfSet, args[0], set);
    g.move(result, g.constant(true));
    g.aside(set, () => g.move(result, g.constant(false)));
  } else g.callIntrinsic(result, name, args);
  return result;
}
