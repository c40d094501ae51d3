/**
 * The loop at the bottom of the host's stack. Whenever code unwinds to it, all frames are on the heap, so this is where
 * traces are taken, handlers found, the depth limit enforced, censuses run and pauses made.
 */

import { Form, handlerAt } from "../bytecode/code.ts";
import { Op } from "../bytecode/opcodes.ts";
import type { Slot, Value } from "../heap/cell.ts";
import { Fault, Halt } from "../heap/meter.ts";
import { type ErrorData, isError, type Thrown, Trace } from "../objects/js/errors/errors.ts";
import { messages } from "../objects/js/errors/messages/core.ts";
import { operations } from "../objects/js/library/library.ts";
import type { JsObject } from "../objects/js/model/object.ts";
import type { Realm } from "../objects/js/realm/realm.ts";
import type { Task } from "../objects/js/realm/runtime.ts";
import { enterWithList, runWoken } from "./calls.ts";
import type { Frame } from "./frame.ts";
import { interpret } from "./interpreter/interpreter.ts";
import type { Machine } from "./machine.ts";
import { UNWIND } from "./signals.ts";
import { Next, type Stack } from "./stack.ts";
import { MIN_FRAME } from "./stack-budget.ts";
import { dropInnermost, extendTrace } from "./traces.ts";

export const enum Stop {
  Done,
  Paused,
  /** The host's event loop is due a turn. */
  Turn,
  Blocked,
}

/** Natives that only invoke each other take neither steps nor frames. So many rounds of that are a circle. */
const MAX_IDLE_CALLS = 1000;

/** Runs the machine's current stack. Throws a Thrown or a Halt, and then leaves it empty. */
export function drive(machine: Machine, stack: Stack, stackBudget: number): Stop {
  const { meter } = machine;
  let idleCalls = 0;
  let idleSince = -1;
  for (;;) {
    try {
      if (stack.top !== undefined && stack.top.depthLeft < 0) refuseTop(machine, stack);
      if (meter.attention) machine.attend();
      if (stack.isAtSafepoint) {
        stack.isAtSafepoint = false;
        // No snapshot holds a failure on its way to a handler, so the run stops at its next safepoint instead.
        const stop = stack.next === Next.Throw && !stack.isReentry ? undefined : machine.wantedStop();
        if (stop !== undefined) return stop;
      }
      const { next, value } = stack;
      if (next === Next.Block) return Stop.Blocked;
      if (next === Next.Collect) stack.plan(Next.Deliver, machine.collectNow());
      else if (next === Next.Resume) {
        const stop = machine.host.debugger?.report();
        if (stop !== undefined) return stop === "turn" ? Stop.Turn : Stop.Paused;
        resumeTask(machine, stack, stackBudget);
      } else if (next === Next.CallForCaller) {
        const { realm } = (stack.receiver ? stack.top?.caller : stack.top)?.feedback ?? machine;
        stack.plan(Next.Call, realm.intrinsic(value as string), undefined, stack.args);
      } else if (next === Next.Throw) {
        if (machine.host.debugger?.intercept()) continue;
        if (!enterHandler(machine, stack)) break;
        run(machine, stack, stackBudget);
      } else if (next === Next.Call || next === Next.Construct) {
        idleCalls = meter.steps === idleSince ? idleCalls + 1 : 0;
        idleSince = meter.steps;
        if (idleCalls > MAX_IDLE_CALLS) throw machine.realm.rangeError(messages.tooDeep());
        call(stack, stackBudget);
      } else if (next === Next.Deliver && isWokenAlone(stack.top)) runAlone(stack, stackBudget);
      else {
        while (next !== Next.Enter && stack.top?.receive(value) === false) stack.pop();
        stack.plan(Next.Nothing, undefined);
        if (stack.top === undefined) {
          machine.result = value as Value;
          return Stop.Done;
        }
        run(machine, stack, stackBudget);
      }
    } catch (error) {
      stack.land(stack.top);
      // If the host's stack is too short even to take the trace, another try would fail in the same way.
      if (stack.failure instanceof Fault) break;
      machine.fail(error);
    }
  }
  const { failure } = stack;
  stack.clear();
  throw failure;
}

function settle(stack: Stack, base: Frame | undefined, result: Slot): void {
  stack.land(base);
  if (result !== UNWIND) stack.plan(Next.Deliver, result);
}

function run(machine: Machine, stack: Stack, stackBudget: number): void {
  const frame = stack.top as Frame;
  stack.top = undefined;
  const result = interpret(machine, frame, stackBudget);
  settle(stack, machine.stopped, result);
  machine.stopped = undefined;
}

const isWokenAlone = (frame: Frame | undefined): boolean =>
  frame !== undefined && frame.caller === undefined && frame.feedback.words[frame.offset] === Op.Suspend;

/** The end of an `await`, which compiled code can take up. */
function runAlone(stack: Stack, stackBudget: number): void {
  const { value } = stack;
  const frame = stack.top as Frame;
  stack.top = undefined;
  stack.plan(Next.Nothing, undefined);
  settle(stack, undefined, runWoken(frame, value, Math.min(stackBudget, (frame.depthLeft + 1) * MIN_FRAME)));
}

function call(stack: Stack, stackBudget: number): void {
  const { top, next, value, receiver, args } = stack;
  stack.plan(Next.Nothing, undefined);
  settle(
    stack,
    top,
    enterWithList(stackBudgetAbove(stack, stackBudget), value as JsObject, receiver, args, next === Next.Construct),
  );
}

function resumeTask(machine: Machine, stack: Stack, stackBudget: number): void {
  const { top, value, receiver } = stack;
  stack.plan(Next.Nothing, undefined);
  machine.enter(stackBudgetAbove(stack, stackBudget));
  machine.journal.forgo();
  const result = (value as Task).resume(receiver as Realm);
  machine.profiler?.afterTask(stack, value as Task);
  settle(stack, top, result);
}

const stackBudgetAbove = ({ top, maxDepth }: Stack, stackBudget: number): number =>
  Math.min(stackBudget, (top === undefined ? maxDepth + 1 : top.depthLeft) * MIN_FRAME);

/** Turns a call that is one too deep into an error in its caller. */
function refuseTop(machine: Machine, stack: Stack): void {
  const { code, realm } = (stack.top as Frame).feedback;
  if (stack.failure instanceof Halt) return;
  while (stack.top !== undefined && stack.top.depthLeft < 0) stack.pop();
  if (code.source.language === "apfl") operations.find("apflTooDeep").body(machine.realm);
  throw realm.rangeError(messages.tooDeep());
}

/** Ends frames until one catches the failure. False if none does. */
function enterHandler(machine: Machine, stack: Stack): boolean {
  const { meter } = machine;
  const failure = stack.failure as Thrown | Halt;
  if (failure instanceof Halt) {
    failure.trace = extendTrace(meter, (failure.trace as Trace | undefined) ?? new Trace(), stack.top);
    return false;
  }
  const { value } = failure;
  // An error knows where it was made.
  const isTraced = isError(value) && ((value.payload as ErrorData).trace?.codes.length ?? 0) > 0;
  if (!isTraced && !failure.isRethrown) failure.trace = extendTrace(meter, failure.trace ?? new Trace(), stack.top);
  if (failure.blamesCaller) dropInnermost(failure.trace as Trace, stack.top);
  failure.isRethrown = failure.blamesCaller = false;
  for (let frame = stack.top; frame !== undefined; frame = stack.top) {
    const { code } = frame.feedback;
    const row = handlerAt(code, frame.offset);
    if (row >= 0) {
      frame.offset = code.handlers[row + 2];
      frame.registers[code.handlers[row + 3]] = value;
      frame.caught = failure.trace;
      // Here it may become the reason of a promise, which keeps no trace.
      const mayReject = code.form === Form.Async || (code.source.builtin && code.source.language === "javascript");
      if (!isTraced && mayReject) machine.noteRejection(value, failure.trace);
      stack.failure = undefined;
      stack.plan(Next.Nothing, undefined);
      return true;
    }
    stack.pop();
  }
  return false;
}
