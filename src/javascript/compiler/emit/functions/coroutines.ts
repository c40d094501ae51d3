/** Generators, async functions and async generators. intrinsics.ts describes their protocol with the built-ins. */

import type { Operand } from "../../../../bytecode/builder.ts";
import { Register } from "../../../../bytecode/code.ts";
import { Op } from "../../../../bytecode/opcodes.ts";
import type { Expression, YieldExpression } from "../../parse/tree.ts";
import { CALLER, guarded, leave } from "../control.ts";
import type { Emitter } from "../emitter.ts";
import { value } from "../expressions/expressions.ts";
import { Resumption } from "../intrinsics.ts";
import { checkResult, closeAsync, iterableName, openProtocol } from "../statements/iteration.ts";

/** Call this before any register is used. */
export function prepareCoroutine(g: Emitter): void {
  g.frame = g.register();
  g.coroutine = g.register();
  g.emit(Op.GetFrame, g.frame);
}

/** Hands each way out of `body`, which must not fall off its end, to `finish`. */
function settling(g: Emitter, body: () => void, finish: (outcome: number, threw: boolean) => void): void {
  const guard = guarded(g, body);
  for (const block of [...guard.exits.values(), guard.thrown]) {
    g.enter(block);
    finish(guard.value, block === guard.thrown);
  }
}

export function asyncBody(g: Emitter, body: () => void): void {
  g.intrinsic("newPromise", [], g.coroutine);
  settling(g, body, (outcome, threw) => {
    g.perform(threw ? "rejectPromise" : "resolvePromise", g.coroutine, outcome);
    g.emit(Op.Return, g.coroutine);
  });
}

export function generatorBody(g: Emitter, body: () => void): void {
  g.intrinsic(g.isAsyncGenerator ? "newAsyncGenerator" : "newGenerator", [g.frame, Register.Callee], g.coroutine);
  const sent = g.register();
  const mode = g.register();
  g.emit(Op.Suspend, sent, mode, g.coroutine);
  if (!g.isAsyncGenerator) obey(g, sent, mode);
  g.nextRegister = sent;
  if (!g.isAsyncGenerator) body();
  else {
    settling(g, body, (outcome, threw) => {
      g.perform("finishAsyncGenerator", g.coroutine, outcome, g.constant(threw));
      g.emit(Op.Return, g.undefined);
    });
  }
}

export function awaitValue(g: Emitter, operand: Operand): number {
  const sent = g.intrinsic("awaitValue", [g.frame, operand]);
  const mode = g.register();
  g.emit(Op.Suspend, sent, mode, g.isAsyncGenerator ? g.undefined : g.coroutine);
  g.skipIf(Op.JumpIfFalse, mode, () => g.emit(Op.Throw, sent));
  g.nextRegister = mode;
  return sent;
}

function ifMode(g: Emitter, mode: number, wanted: Resumption, emit: () => void): void {
  const test = g.register();
  g.emit(Op.StrictEqual, test, mode, g.constant(wanted));
  g.nextRegister = test;
  g.skipIf(Op.JumpIfFalse, test, emit);
}

/** Acts on how a generator was resumed. */
function obey(g: Emitter, sent: number, mode: number): void {
  g.skipIf(Op.JumpIfFalse, mode, () => {
    ifMode(g, mode, Resumption.Throw, () => g.emit(Op.Throw, sent));
    leave(g, CALLER, g.isAsyncGenerator ? awaitValue(g, sent) : sent);
  });
}

/** An async generator goes straight on if a request is waiting. */
function yieldAsync(g: Emitter, operand: Operand, sent: number, mode: number): void {
  const idle = g.block();
  g.jumpIf(Op.JumpIfUndefined, g.intrinsic("asyncYield", [g.coroutine, operand], mode), idle);
  g.intrinsic("asyncRequestValue", [g.coroutine], sent);
  g.aside(idle, () => g.emit(Op.Suspend, sent, mode, g.undefined));
}

export function yieldExpression(g: Emitter, node: YieldExpression): Operand {
  const sent = g.register();
  const mode = g.register();
  const operand = node.argument ? value(g, node.argument) : g.undefined;
  g.at(node.start);
  if (node.delegate) delegate(g, operand, iterableName(g, node.argument as Expression), sent, mode);
  else {
    if (g.isAsyncGenerator) yieldAsync(g, awaitValue(g, operand), sent, mode);
    else g.emit(Op.Suspend, sent, mode, operand);
    obey(g, sent, mode);
  }
  g.nextRegister = mode;
  return sent;
}

// https://tc39.es/ecma262/#sec-generator-function-definitions-runtime-semantics-evaluation
function delegate(g: Emitter, iterable: Operand, name: Operand, sent: number, mode: number): void {
  const isAsync = g.isAsyncGenerator;
  const { iterator, next } = openProtocol(g, iterable, name, isAsync);
  const method = g.register();
  const [head, found, finished] = [g.block(), g.block(), g.block()];
  g.move(sent, g.undefined);
  g.move(mode, g.constant(Resumption.Next));

  g.enter(head);
  g.move(method, next);
  g.jumpIf(Op.JumpIfFalse, mode, found);
  ifMode(g, mode, Resumption.Throw, () => {
    g.jumpIf(Op.JumpIfNotNullish, g.getNamed(iterator, "throw", method), found);
    if (isAsync) closeAsync(g, iterator, true);
    else g.perform("leaveIteration", iterator, next, g.undefined);
    g.fail("iteratorThrowMissing");
  });
  g.jumpIf(Op.JumpIfNotNullish, g.getNamed(iterator, "return", method), found);
  leave(g, CALLER, isAsync ? awaitValue(g, sent) : sent);

  g.enter(found);
  g.emitList(Op.Call, [sent], method, method, iterator);
  const outcome = isAsync ? awaitValue(g, method) : method;
  checkResult(g, outcome);
  g.jumpIf(Op.JumpIfTrue, g.getNamed(outcome, "done"), finished);
  if (isAsync) {
    yieldAsync(g, g.getNamed(outcome, "value"), sent, mode);
    ifMode(g, mode, Resumption.Return, () => awaitReturned(g, sent, mode));
  } else {
    g.perform("markDelegated", g.coroutine);
    g.emit(Op.Suspend, sent, mode, outcome);
  }
  g.jump(head);

  g.enter(finished);
  g.getNamed(outcome, "value", sent);
  ifMode(g, mode, Resumption.Return, () => leave(g, CALLER, sent));
}

/** If the value of a `return` request is rejected, the inner iterator gets a `throw` instead. */
function awaitReturned(g: Emitter, sent: number, mode: number): void {
  const rejected = g.block();
  const outer = g.setHandler({ block: rejected, register: sent });
  g.move(sent, awaitValue(g, sent));
  g.setHandler(outer);
  g.aside(rejected, () => g.move(mode, g.constant(Resumption.Throw)));
}
