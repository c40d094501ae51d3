import type { Operand } from "../../bytecode/builder.ts";
import { Op } from "../../bytecode/opcodes.ts";
import { placeOf } from "../../bytecode/source.ts";
import type { Call, Expression, FunctionLiteral } from "../syntax/tree.ts";
import { constantBuiltins, isControl, isOperator, MAX_OPERANDS, passesControlOn, primitiveName } from "./builtins.ts";
import { control } from "./control.ts";
import type { Emitter, Goal } from "./emitter.ts";
import { glance, operand, operands } from "./expressions.ts";
import { inline } from "./functions.ts";
import { list } from "./literals.ts";
import { applyOperator, operatorCall } from "./operators.ts";
import { hasSpread } from "./resolver.ts";
import { Effect } from "./scope.ts";
import { readBuiltin } from "./variables.ts";

const LONGEST_FILENAME = 200;

/** A function that the compiler has in hand: a literal to compile inline, the name of a built-in, or a value. */
export type Callee = FunctionLiteral | string | Operand;

export function calleeOf(emitter: Emitter, node: Expression, later: Effect): Callee {
  const { resolver } = emitter;
  if (node.kind === "function" && resolver.inlined.has(node)) return node;
  const builtin = resolver.builtinOf(node);
  return builtin === undefined || builtin in constantBuiltins ? operand(emitter, node, later) : builtin;
}

/** The arguments must not change while an inline body runs. */
export function invoke(emitter: Emitter, callee: Callee, args: readonly Operand[], goal: Goal): void {
  const { code } = emitter;
  const { nextRegister, position } = code;
  if (typeof callee === "object") inline(emitter, callee, args, goal);
  else if (typeof callee === "number") emitCall(emitter, callee, args, goal, true);
  else if (isOperator(callee, args.length)) applyOperator(emitter, callee, args, goal);
  else emitCall(emitter, readBuiltin(emitter, callee), args, goal, passesControlOn(callee));
  code.nextRegister = nextRegister;
  code.position = position;
}

/** A tail call is in no trace, so it passes its place as the receiver, for the error if no clause matches. */
function tailCallPlace({ code }: Emitter): Operand {
  const { source } = code.signature;
  if (source.builtin) return code.constant("");
  const { line, column } = placeOf(source, code.position);
  return code.constant(`${source.filename.slice(-LONGEST_FILENAME)}:${line}:${column}`);
}

function emitCall(emitter: Emitter, callee: Operand, args: readonly Operand[], goal: Goal, mayBeTail: boolean): void {
  const { code } = emitter;
  if (goal === "tail" && mayBeTail) code.emitList(Op.TailCall, args, callee, tailCallPlace(emitter));
  else {
    const result = emitter.registerFor(goal);
    code.emitList(Op.Call, args, result, callee, code.constant(undefined));
    emitter.deliver(result, goal);
  }
}

export function call(emitter: Emitter, node: Call, goal: Goal): void {
  const { code, resolver } = emitter;
  const { callee, items, at } = node;
  const builtin = resolver.builtinOf(callee);
  const isSpread = hasSpread(items);
  if (builtin !== undefined && !isSpread && isControl(builtin, items.length)) control(emitter, builtin, node, goal);
  else if (builtin !== undefined && !isSpread && (builtin === "&" || isOperator(builtin, items.length))) {
    operatorCall(emitter, builtin, node, goal);
  } else if (callee.kind === "function" && resolver.inlined.has(callee)) invoke(emitter, callee, [], goal);
  else if (callee.kind === "name" && code.signature.source.builtin && callee.name.startsWith("%")) {
    const args = operands(emitter, items);
    emitter.deliver(emitter.operation(primitiveName(callee.name), args, emitter.registerFor(goal)), goal);
  } else {
    const target = glance(
      emitter,
      callee,
      items.reduce((all, item) => all | resolver.effectOf(item), Effect.None),
    );
    const mayBeTail = builtin === undefined || passesControlOn(builtin);
    const isListed = isSpread || items.length > MAX_OPERANDS;
    const args = isListed ? [list(emitter, items, code.register())] : operands(emitter, items);
    code.position = at;
    if (isListed) callWithList(emitter, target, args[0], goal, mayBeTail);
    else emitCall(emitter, target, args, goal, mayBeTail);
  }
}

function callWithList(emitter: Emitter, callee: Operand, args: Operand, goal: Goal, mayBeTail: boolean): void {
  const { code } = emitter;
  const result = emitter.operation("apflArguments", [args]);
  if (goal === "tail" && mayBeTail) code.emit(Op.TailCallList, callee, tailCallPlace(emitter), result);
  else {
    code.emit(Op.CallList, result, callee, code.constant(undefined), result);
    emitter.deliver(result, goal);
  }
}
