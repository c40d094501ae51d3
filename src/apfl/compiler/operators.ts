/** Calls of the built-ins for which `isOperator` holds, and of `&` with any number of arguments. */

import type { Operand } from "../../bytecode/builder.ts";
import { Op, TypeTest } from "../../bytecode/opcodes.ts";
import type { Call } from "../syntax/tree.ts";
import { givesBool, intrinsicName, isOrdering, onlyReads, takesNumbers } from "./builtins.ts";
import type { Emitter, Goal } from "./emitter.ts";
import { borrow, evaluate, laterEffects, mayOwn, operands, release } from "./expressions.ts";
import { text } from "./literals.ts";

const INSTRUCTIONS: Record<string, number> = {
  "+": Op.Add,
  "-": Op.Subtract,
  "*": Op.Multiply,
  "/": Op.Divide,
  "**": Op.Power,
  "++": Op.Increment,
  "--": Op.Decrement,
  "<": Op.Less,
  "<=": Op.LessOrEqual,
  ">": Op.Greater,
  ">=": Op.GreaterOrEqual,
};
const TYPE_TESTS: Record<string, TypeTest> = {
  "is-bool": TypeTest.Boolean,
  "is-number": TypeTest.Number,
  "is-string": TypeTest.String,
  "is-function": TypeTest.Function,
};
/** The variadic built-ins that have an operation for two arguments. */
const BINARY: Record<string, string> = {
  "==": "apflEqual",
  "&": "apflJoin",
  min: "apflMin",
  max: "apflMax",
  concat: "apflConcat",
  merge: "apflMerge",
};

export function operatorCall(emitter: Emitter, name: string, { items, at }: Call, goal: Goal): void {
  const { code } = emitter;
  if (name === "not" && typeof goal === "object") evaluate(emitter, items[0], { yes: goal.no, no: goal.yes });
  else if (name === "&") {
    const result = emitter.registerFor(goal);
    text(emitter, items, result);
    emitter.deliver(result, goal);
  } else if (onlyReads(name)) {
    const later = laterEffects(emitter, items);
    const loans = items.map((item, i) => borrow(emitter, item, later[i], !takesNumbers(name)));
    for (const loan of loans) release(emitter, loan);
    const args = loans.map((loan) => loan.value);
    code.position = at;
    if ((name === "==" || name === "!=") && items.some((item) => item.kind === "constant")) {
      equalToConstant(emitter, args, name === "==", goal);
    } else if (name === "get" && items.some((item) => mayOwn(emitter, item))) {
      const found = emitter.operation(intrinsicName(name), args);
      emitter.deliver(emitter.operation("apflShare", [found], emitter.registerFor(goal)), goal);
    } else applyOperator(emitter, name, args, goal);
  } else {
    const args = operands(emitter, items);
    code.position = at;
    applyOperator(emitter, name, args, goal);
  }
}

/** No literal is NaN or has parts, so JavaScript's equality serves. */
function equalToConstant(emitter: Emitter, [left, right]: Operand[], wantsEqual: boolean, goal: Goal): void {
  const result = emitter.compute(Op.StrictEqual, left, right, emitter.registerFor(goal));
  if (wantsEqual) emitter.deliver(result, goal, true);
  else if (typeof goal === "object") emitter.deliver(result, { yes: goal.no, no: goal.yes }, true);
  else emitter.deliver(emitter.compute(Op.Not, result, undefined, result), goal);
}

export function applyOperator(emitter: Emitter, name: string, args: readonly Operand[], goal: Goal): void {
  const { code } = emitter;
  if (name === "raise") {
    code.emit(Op.Throw, args[0]);
    return;
  }
  const result = emitter.registerFor(goal);
  const op = name === "-" && args.length === 1 ? Op.Negate : INSTRUCTIONS[name];
  const partial = args.length > 2 ? code.register() : result;
  if (isOrdering(name) && args.length > 2) {
    // It goes on after a false result, so that a value that cannot be ordered is an error wherever it stands.
    emitter.compute(op, args[0], args[1], partial);
    for (let i = 2; i < args.length; i++) {
      const holds = code.block();
      code.jumpIf(Op.JumpIfTrue, emitter.compute(op, args[i - 1], args[i]), holds);
      emitter.deliverConstant(false, partial);
      code.enter(holds);
    }
    emitter.deliver(partial, result);
  } else if (name in BINARY) {
    args.reduce((a, b, i) => emitter.operation(BINARY[name], [a, b], i === args.length - 1 ? result : partial));
  } else if (op !== undefined) {
    const left = args.slice(0, args.length === 1 ? 1 : -1).reduce((a, b) => emitter.compute(op, a, b, partial));
    code.emit(op, result, left, args.length === 1 ? undefined : args.at(-1));
  } else if (name in TYPE_TESTS) code.emit(Op.IsType, result, args[0], TYPE_TESTS[name]);
  else if (name === "is-nil") code.emit(Op.StrictEqual, result, args[0], emitter.nil);
  else emitter.operation(intrinsicName(name), args, result);
  emitter.deliver(result, goal, givesBool(name));
}
