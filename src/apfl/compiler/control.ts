/** The built-ins that branch, compiled inline. As in any call, the arguments that are not literals come first. */

import type { Operand } from "../../bytecode/builder.ts";
import { Op, TypeTest } from "../../bytecode/opcodes.ts";
import type { Call, Expression } from "../syntax/tree.ts";
import { AS_HANDLER, type ControlName, callsArgument, givesBool, isOperator, takesNumbers } from "./builtins.ts";
import { type Callee, calleeOf, invoke } from "./calls.ts";
import type { Emitter, Goal } from "./emitter.ts";
import { evaluate, operand } from "./expressions.ts";
import { inline } from "./functions.ts";
import { countedLoop, iteration } from "./loops.ts";
import { hasSpread } from "./resolver.ts";
import { readBuiltin } from "./variables.ts";

/** Compiles a condition for a goal. */
type Condition = (goal: Goal) => void;

export function control(emitter: Emitter, name: ControlName, node: Call, goal: Goal): void {
  const { code, resolver } = emitter;
  const { items } = node;
  const { length } = items;
  const effect = resolver.effectOf(node);
  const isCondition = (i: number): boolean =>
    name === "and" ||
    name === "or" ||
    (name === "cond" ? i % 2 === 0 && i < length - 1 : i === 0 && (name === "if" || name === "while"));
  // If nothing else needs evaluating, the first condition can branch as it is computed.
  const isFirstAlone =
    isCondition(0) && name !== "while" && items.every((item, i) => i === 0 || resolver.inlined.has(item));
  const args = items.map((item, i): Callee | undefined => {
    if (i === 0 && isFirstAlone && isPlain(emitter, item)) return undefined;
    return callsArgument(name, i, length) ? calleeOf(emitter, item, effect) : operand(emitter, item, effect);
  });
  code.position = node.at;
  args.forEach((arg, i) => {
    const needsCheck = typeof arg === "number" && callsArgument(name, i, length) && !isCondition(i);
    if (needsCheck) emitter.operation("apflCheckFunction", [code.constant(name), arg]);
  });
  const callees = args as Callee[];
  const conditions = items.map((item, i) => (to: Goal) => condition(emitter, item, args[i], to));

  if (name === "if" || name === "cond") choose(emitter, conditions, callees, goal);
  else if (name === "and" || name === "or") logic(emitter, name === "and", conditions, goal);
  else if (name === "match") invoke(emitter, callees[1], [args[0] as Operand], goal);
  else if (name === "pipe") pipe(emitter, callees, goal);
  else if (name === "while") whileLoop(emitter, conditions[0], callees[1], goal);
  else if (name === "for") countedLoop(emitter, items, callees, goal);
  else if (name === "try") attempt(emitter, callees, goal);
  else iteration(emitter, name, callees, goal);
}

/** Whether the value is certainly not a function. */
function isPlain(emitter: Emitter, node: Expression): boolean {
  if (node.kind !== "call") return ["constant", "list", "dict", "pair", "text"].includes(node.kind);
  const { resolver } = emitter;
  const name = hasSpread(node.items) ? undefined : resolver.builtinOf(node.callee);
  if (name === undefined) return false;
  if (name !== "and" && name !== "or") {
    return givesBool(name) || name === "any" || name === "all" || (takesNumbers(name) && isOperator(name, 2));
  }
  return node.items.every((item) => {
    const last = item.kind === "function" && item.clauses.length === 1 ? item.clauses[0].body.statements.at(-1) : item;
    return last !== undefined && isPlain(emitter, last);
  });
}

/** `value` is undefined if the expression is plain and has yet to be evaluated. */
function condition(emitter: Emitter, node: Expression, value: Callee | undefined, goal: Goal): void {
  const { code } = emitter;
  if (value === undefined || node.kind === "constant") evaluate(emitter, node, goal);
  else if (typeof value !== "number") invoke(emitter, value, [], goal);
  else if (isPlain(emitter, node)) emitter.deliver(value, goal);
  else {
    const [notFunction, done] = [code.block(), code.block()];
    if (typeof goal === "object") code.jumpIf(Op.JumpIfNilOrFalse, value, goal.no);
    emitter.require(Op.IsType, value, TypeTest.Function, typeof goal === "object" ? goal.yes : notFunction);
    invoke(emitter, value, [], goal);
    code.jump(done);
    code.enter(notFunction);
    emitter.deliver(value, goal);
    code.enter(done);
  }
}

function choose(emitter: Emitter, conditions: readonly Condition[], args: readonly Callee[], goal: Goal): void {
  const { code } = emitter;
  const done = code.block();
  for (let i = 0; i + 1 < args.length; i += 2) {
    const branch = { yes: code.block(), no: code.block() };
    conditions[i](branch);
    code.enter(branch.yes);
    invoke(emitter, args[i + 1], [], goal);
    code.jump(done);
    code.enter(branch.no);
  }
  if (args.length % 2 === 1) invoke(emitter, args[args.length - 1], [], goal);
  else emitter.deliverConstant(null, goal);
  code.enter(done);
}

function logic(emitter: Emitter, isAnd: boolean, conditions: readonly Condition[], goal: Goal): void {
  const { code } = emitter;
  const [decided, done] = [code.block(), code.block()];
  const result = code.register();
  const needsValue = goal === "tail" || typeof goal === "number";
  const exit = typeof goal !== "object" ? decided : isAnd ? goal.no : goal.yes;
  for (const test of conditions.slice(0, -1)) {
    const next = code.block();
    const branch = isAnd ? { yes: next, no: exit } : { yes: exit, no: next };
    test(needsValue ? result : branch);
    if (needsValue) emitter.deliver(result, branch);
    code.enter(next);
  }
  if (conditions.length === 0) emitter.deliverConstant(isAnd, goal);
  else conditions[conditions.length - 1](goal);
  code.jump(done);
  code.enter(decided);
  if (needsValue) emitter.deliver(result, goal);
  code.enter(done);
}

function pipe(emitter: Emitter, [first, ...steps]: readonly Callee[], goal: Goal): void {
  const value = emitter.compute(Op.Move, first as Operand);
  for (let i = 0; i < steps.length; i++) invoke(emitter, steps[i], [value], i === steps.length - 1 ? goal : value);
}

function whileLoop(emitter: Emitter, test: Condition, body: Callee, goal: Goal): void {
  const { code } = emitter;
  const [top, yes, no] = [code.block(), code.block(), code.block()];
  code.enter(top);
  test({ yes, no });
  code.enter(yes);
  invoke(emitter, body, [], "discard");
  code.jump(top);
  code.enter(no);
  emitter.deliverConstant(null, goal);
}

/** `try` */
function attempt(emitter: Emitter, [body, handler, cleanup]: readonly Callee[], goal: Goal): void {
  const { code } = emitter;
  if (cleanup === undefined) {
    handled(emitter, body, handler, goal);
    return;
  }
  const [result, hasFailed] = [code.register(), code.register()];
  const [failed, last, succeeded] = [code.block(), code.block(), code.block()];
  const outer = code.setHandler({ block: failed, register: result });
  handled(emitter, body, handler, result);
  code.setHandler(outer);
  emitter.deliverConstant(false, hasFailed);
  code.jump(last);
  code.enter(failed);
  emitter.deliverConstant(true, hasFailed);
  code.enter(last);
  invoke(emitter, cleanup, [], "discard");
  code.jumpIf(Op.JumpIfFalse, hasFailed, succeeded);
  code.emit(Op.Rethrow, result);
  code.enter(succeeded);
  emitter.deliver(result, goal);
}

function handled(emitter: Emitter, body: Callee, handler: Callee, goal: Goal): void {
  const { code } = emitter;
  const [result, error] = [code.register(), code.register()];
  const [caught, unhandled, done] = [code.block(), code.block(), code.block()];
  const outer = code.setHandler({ block: caught, register: error });
  invoke(emitter, body, [], goal === "discard" ? goal : result);
  code.setHandler(outer);
  emitter.deliver(result, goal);
  code.jump(done);
  code.enter(caught);
  if (typeof handler === "object") inline(emitter, handler, [error], goal, () => code.jump(unhandled));
  else {
    const callee = typeof handler === "string" ? readBuiltin(emitter, handler) : handler;
    code.emitList(Op.Call, [error], result, callee, code.constant(AS_HANDLER));
    code.jumpIf(Op.JumpIfUndefined, result, unhandled);
    emitter.deliver(result, goal);
  }
  code.jump(done);
  code.enter(unhandled);
  code.emit(Op.Rethrow, error);
  code.enter(done);
}
