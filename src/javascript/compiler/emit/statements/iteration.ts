/**
 * The iteration protocol. An array whose iteration nobody has changed gets no iterator: the array stands in for it, with
 * an index beside it, and UNSET for its `next`. Built-in iterators and generators hand over values without result objects.
 */

import type { Block } from "../../../../bytecode/block.ts";
import type { Operand } from "../../../../bytecode/builder.ts";
import { Op, TypeTest } from "../../../../bytecode/opcodes.ts";
import type { AnyNode } from "../../parse/tree.ts";
import { NONE } from "../../scopes/scope.ts";
import { guarded, leave } from "../control.ts";
import type { Emitter } from "../emitter.ts";
import { awaitValue } from "../functions/coroutines.ts";
import { Stepping } from "../intrinsics.ts";

/** Registers. */
export interface Iteration {
  readonly iterator: number;
  readonly next: number;
  /** NONE if the iteration is asynchronous. */
  readonly index: number;
}

const LONGEST_NAME = 60;

/** What an error calls an iterable: its text if that is a name or a path, and else undefined. */
export function iterableName(g: Emitter, { type, start, end }: AnyNode): Operand {
  const isNamed = (type === "Identifier" || type === "MemberExpression") && end - start <= LONGEST_NAME;
  return isNamed && !g.isBuiltin ? g.constant(g.unit.source.text.slice(start, end)) : g.undefined;
}

/** In a loop, the index register holds the Stepping of what is not an array. */
export function openIteration(g: Emitter, iterable: Operand, name: Operand, isLoop: boolean): Iteration {
  const iterator = g.copy(iterable);
  const next = g.copy(g.unset);
  const index = g.copy(g.constant(0));
  g.skipIf(Op.JumpIfTrue, g.intrinsic("iteratesByIndex", [iterator]), () => {
    g.getNamed(g.intrinsic("openIterator", [iterator, name], iterator), "next", next);
    if (isLoop) g.intrinsic("steppingOf", [iterator, next], index);
  });
  g.nextRegister = index + 1;
  return { iterator, next, index };
}

export function openProtocol(g: Emitter, iterable: Operand, name: Operand, isAsync: boolean): Iteration {
  const iterator = g.intrinsic(isAsync ? "openAsyncIterator" : "openIterator", [iterable, name]);
  return { iterator, next: g.getNamed(iterator, "next"), index: NONE };
}

function stepByIndex(g: Emitter, array: number, index: number, result: number, done: Block): void {
  const test = g.getNamed(array, "length");
  g.emit(Op.Less, test, index, test);
  g.jumpIf(Op.JumpIfFalse, test, done);
  g.emit(Op.GetKeyed, result, array, index);
  g.emit(Op.Increment, index, index);
  g.nextRegister = test;
}

/** One step of destructuring. The iterator's register is undefined during the step, and after the last. */
export function step(
  g: Emitter,
  { iterator, next, index }: Iteration,
  result: number,
  done: Block,
  wantsValue: boolean,
): void {
  g.jumpIf(Op.JumpIfUndefined, iterator, done);
  const current = g.copy(iterator);
  g.move(iterator, g.undefined);
  const general = g.block();
  g.jumpIf(Op.JumpIfSet, next, general);
  stepByIndex(g, current, index, result, done);
  g.aside(general, () => {
    g.intrinsic(wantsValue ? "stepIterator" : "skipIterator", [current, next], result);
    g.jumpIf(Op.JumpIfUnset, result, done);
  });
  g.move(iterator, current);
  g.nextRegister = current;
}

/** One round of for…of. The protocol is inline, so that each loop has caches of its own. */
export function stepLoop(g: Emitter, { iterator, next, index }: Iteration, result: number, done: Block): void {
  const byProtocol = (): void => {
    const outcome = g.register();
    g.emitList(Op.Call, [], outcome, next, iterator);
    readResult(g, index === NONE ? awaitValue(g, outcome) : outcome, result, done);
    g.nextRegister = outcome;
  };
  if (index === NONE) {
    byProtocol();
    return;
  }
  const [byIndex, builtin, generator, stepped, ready] = [g.block(), g.block(), g.block(), g.block(), g.block()];
  g.jumpIf(Op.JumpIfUnset, next, byIndex);
  g.switch(index, Stepping.Builtin, [builtin, generator]);
  byProtocol();
  g.jump(ready);
  g.enter(generator);
  g.intrinsic("stepGenerator", [iterator], result);
  g.jump(stepped);
  g.enter(builtin);
  g.intrinsic("stepBuiltinIterator", [iterator], result);
  g.enter(stepped);
  g.jumpIf(Op.JumpIfUnset, result, done);
  g.jump(ready);
  g.enter(byIndex);
  stepByIndex(g, iterator, index, result, done);
  g.enter(ready);
}

export function checkResult(g: Emitter, outcome: Operand): void {
  const test = g.register();
  g.emit(Op.IsType, test, outcome, TypeTest.AnyObject);
  g.skipIf(Op.JumpIfTrue, test, () => g.fail("iteratorResult", outcome));
  g.nextRegister = test;
}

function readResult(g: Emitter, outcome: Operand, result: number, done: Block): void {
  checkResult(g, outcome);
  g.jumpIf(Op.JumpIfTrue, g.getNamed(outcome, "done"), done);
  g.getNamed(outcome, "value", result);
}

// https://tc39.es/ecma262/#sec-asynciteratorclose
export function closeAsync(g: Emitter, iterator: number, checksResult: boolean): void {
  const outcome = g.getNamed(iterator, "return");
  g.skipIf(Op.JumpIfNullish, outcome, () => {
    g.emitList(Op.Call, [], outcome, outcome, iterator);
    const settled = awaitValue(g, outcome);
    if (checksResult) checkResult(g, settled);
  });
  g.nextRegister = outcome;
}

function close(g: Emitter, { iterator, next, index }: Iteration): void {
  if (index === NONE) closeAsync(g, iterator, true);
  else g.perform("leaveIteration", iterator, next, index);
}

/** Closes the iterator after an exception, which wins over any from closing. */
function abandon(g: Emitter, { iterator, next, index }: Iteration): void {
  if (index !== NONE) {
    g.perform("abandonIteration", iterator, next, index);
    return;
  }
  const ignored = g.block();
  const outer = g.setHandler({ block: ignored, register: g.register() });
  closeAsync(g, iterator, false);
  g.setHandler(outer);
  g.enter(ignored);
}

/** Closes the iterator on each way out of `body` but its end. There, control goes to `next`. */
export function closeOnExit(g: Emitter, iteration: Iteration, next: Block, body: () => void): void {
  const { position } = g;
  const guard = guarded(g, body);
  g.jump(next);
  g.at(position);
  for (const [destination, block] of guard.exits) {
    g.enter(block);
    close(g, iteration);
    leave(g, destination, guard.value);
  }
  g.enter(guard.thrown);
  abandon(g, iteration);
  g.emit(Op.Rethrow, guard.value);
}

/** Closes the iterator on every way out of `body`. */
export function closeAfter(g: Emitter, iteration: Iteration, body: () => void): void {
  const end = g.block();
  closeOnExit(g, iteration, end, body);
  g.enter(end);
  close(g, iteration);
}
