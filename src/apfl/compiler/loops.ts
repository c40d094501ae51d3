/** `for`, and the built-ins that go through a collection, compiled inline. */

import type { Operand } from "../../bytecode/builder.ts";
import { Op } from "../../bytecode/opcodes.ts";
import type { Expression } from "../syntax/tree.ts";
import { type Callee, invoke } from "./calls.ts";
import type { Emitter, Goal } from "./emitter.ts";
import { soleVariable } from "./scope.ts";

/** Runs `round` with 0, 1, … below `count` in a register. */
function repeat(emitter: Emitter, count: Operand, round: (counter: number) => void): void {
  const { code } = emitter;
  const [top, done] = [code.block(), code.block()];
  const counter = emitter.compute(Op.Move, code.constant(0));
  emitter.require(Op.Less, counter, count, done);
  code.enter(top);
  round(counter);
  code.emit(Op.Increment, counter, counter);
  code.jumpIf(Op.JumpIfTrue, emitter.compute(Op.Less, counter, count), top);
  code.enter(done);
}

export function countedLoop(emitter: Emitter, items: readonly Expression[], args: readonly Callee[], goal: Goal): void {
  const { code } = emitter;
  const numbers = args.slice(0, -1) as Operand[];
  const [start, , step] = numbers;
  const isFromZero = numbers.length === 1 || (items[0].kind === "constant" && Object.is(items[0].value, 0));
  repeat(emitter, emitter.operation("apflRounds", [code.constant("for"), ...numbers]), (counter) => {
    const offset = step === undefined ? counter : emitter.compute(Op.Multiply, counter, step);
    const index = isFromZero && step === undefined ? offset : emitter.compute(Op.Add, start, offset);
    invoke(emitter, args[args.length - 1], [index], "discard");
  });
  emitter.deliverConstant(null, goal);
}

/** `source` is a list, or if `length` is negative the iterator of a host's iterable, which gives a list of one at a time. */
function eachLoop(emitter: Emitter, source: number, length: number, callee: Callee): void {
  const { code } = emitter;
  const [chunk, failed, done] = [code.block(), code.block(), code.block()];
  const error = code.register();
  const [items, count] = [source, length].map((start) => emitter.compute(Op.Move, start));
  const outer = code.setHandler({ block: failed, register: error });
  code.enter(chunk);
  repeat(emitter, count, (index) =>
    invoke(emitter, callee, [emitter.operation("apflItem", [items, index])], "discard"),
  );
  emitter.require(Op.Less, length, code.constant(0), done);
  emitter.operation("apflListLength", [emitter.operation("apflNextItem", [source], items)], count);
  code.jumpIf(Op.JumpIfTrue, emitter.compute(Op.Less, code.constant(0), count), chunk);
  code.setHandler(outer);
  code.jump(done);
  code.enter(failed);
  emitter.operation("apflCloseItems", [source], items);
  code.emit(Op.Rethrow, error);
  code.enter(done);
}

/**
 * For `reduce { total x -> total@k = v; total }`, the last statement of each clause. The total can then stay owned from
 * round to round. Empty for any other function.
 */
function returnsOfTotal({ resolver }: Emitter, callee: Callee): Expression[] {
  if (typeof callee !== "object") return [];
  const returns = callee.clauses.flatMap(({ parameters, body }) => {
    const first = parameters?.rest === -1 ? parameters.elements[0] : undefined;
    const last = body.statements.at(-1);
    if (first?.kind !== "name" || last?.kind !== "name") return [];
    const total = soleVariable(resolver.referenceOf(first));
    return total?.isPathRoot && total.isInRegister && total === soleVariable(resolver.referenceOf(last)) ? [last] : [];
  });
  return returns.length === callee.clauses.length ? returns : [];
}

export type IterationName = "each" | "keach" | "map" | "filter" | "reduce" | "find" | "any" | "all";

export function iteration(emitter: Emitter, name: IterationName, args: readonly Callee[], goal: Goal): void {
  const { code } = emitter;
  const isLoop = name === "each" || name === "keach";
  const collection = args[isLoop ? 0 : args.length - 1] as Operand;
  const callee = args[isLoop ? 1 : 0];
  const items = emitter.operation("apflElements", [code.constant(name), collection]);
  const count = emitter.operation("apflListLength", [items]);
  const eachItem = (visit: (item: number, index: number) => void): void =>
    repeat(emitter, count, (index) => visit(emitter.operation("apflItem", [items, index]), index));

  if (name === "each") {
    eachLoop(emitter, items, count, callee);
    emitter.deliverConstant(null, goal);
  } else if (name === "keach") {
    const keys = emitter.operation("apflKeys", [collection]);
    eachItem((item, index) =>
      invoke(emitter, callee, [emitter.operation("apflKeyAt", [keys, index]), item], "discard"),
    );
    emitter.deliverConstant(null, goal);
  } else if (name === "reduce") {
    const total = emitter.compute(Op.Move, args[1] as Operand);
    const moves = returnsOfTotal(emitter, callee);
    for (const node of moves) emitter.moves.add(node);
    eachItem((item) => invoke(emitter, callee, [total, item], total));
    if (moves.length > 0) emitter.operation("apflShare", [total], total);
    emitter.deliver(total, goal);
  } else if (name === "map" || name === "filter") {
    const results = emitter.operation("apflBlankList", [count]);
    eachItem((item, index) => {
      const result = code.register();
      invoke(emitter, callee, [item], result);
      emitter.operation("apflFill", [results, index, result], result);
    });
    const whole = emitter.registerFor(goal);
    if (name === "map") emitter.operation("apflMapped", [collection, results], whole);
    else emitter.operation("apflFiltered", [collection, items, results], whole);
    emitter.deliver(whole, goal);
  } else {
    const [found, done] = [code.block(), code.block()];
    let last = -1;
    eachItem((item) => {
      const next = code.block();
      last = item;
      invoke(emitter, callee, [item], name === "all" ? { yes: next, no: found } : { yes: found, no: next });
      code.enter(next);
    });
    emitter.deliverConstant(name === "find" ? null : name === "all", goal);
    code.jump(done);
    code.enter(found);
    if (name === "find") emitter.deliver(last, goal);
    else emitter.deliverConstant(name === "any", goal);
    code.enter(done);
  }
}
