/** A run that the host drives by hand. */

import type { Engine } from "../engine.ts";
import { raise } from "../marshal/guest-errors.ts";
import { answer } from "../scheduler/pending-calls.ts";
import {
  abandon,
  begin,
  conclude,
  execute,
  nextTimer,
  open,
  Progress,
  proceed,
  type Task,
} from "../scheduler/scheduler.ts";
import { type PendingCall, RunMode } from "../state/run.ts";
import type { ExternalCall, RunState } from "../types/advance-result.ts";
import type { InvokeOptions } from "../types/options.ts";
import { describeHostValue } from "../types/validation.ts";
import { withOwnBudget } from "./guest-calls.ts";

function requireStarted({ isExecuting, state }: Engine, method: string): void {
  if (isExecuting) throw new Error(`Cannot ${method} inside a host function of the same sandbox`);
  if (state.run?.mode !== RunMode.Stepped) throw new Error(`There is no run to ${method}: call start first`);
}

export function start(engine: Engine, task: Task, options: InvokeOptions): void {
  open(engine, RunMode.Stepped, options);
  execute(engine, () => begin(engine, task));
}

export function advance(engine: Engine, steps: number, task: Pick<Task, "present"> = {}): RunState {
  requireStarted(engine, "advance");
  const { meter } = engine;
  meter.pauseAt = meter.steps + steps;
  meter.interrupt();
  const state = execute(engine, (): RunState => {
    meter.checkClock();
    const progress = proceed(engine);
    meter.pauseAt = Infinity;
    if (progress === Progress.Over) return { status: "done", value: conclude(engine, task) };
    return progress === Progress.Paused ? { status: "paused" } : { status: "waiting", calls: [] };
  });
  if (state.status !== "waiting") return state;
  const calls = Array.from(engine.run.waits?.calls.values() ?? [], (call) => describeCall(engine, call));
  const wakeAt = nextTimer(engine);
  return wakeAt === undefined ? { status: "waiting", calls } : { status: "waiting", calls, wakeAt };
}

/** The run has paid for one copy of the arguments. How often the host looks must not change its steps. */
function describeCall(engine: Engine, call: PendingCall): ExternalCall {
  const { id, name, args, language } = call;
  call.hostArgs ??= withOwnBudget(engine, language, () => engine.border.argumentsToHost(args, language));
  return { id, name, args: call.hostArgs };
}

export function cancel(engine: Engine): void {
  if (engine.state.run?.mode !== RunMode.Stepped) return;
  requireStarted(engine, "cancel");
  abandon(engine, new Error("The run was cancelled"));
}

export function answerCall(engine: Engine, id: number, failed: boolean, outcome: unknown): void {
  const call = engine.state.run?.waits?.calls.get(id);
  if (call === undefined) {
    const wasMade = Number.isInteger(id) && id > 0 && id < engine.state.nextCallId;
    const reason = wasMade ? "it has been answered, or its run has ended" : "no such call has been made";
    throw new TypeError(`Cannot answer the call with the id ${describeHostValue(id)}: ${reason}`);
  }
  const { language } = call;
  const { realm, border } = engine;
  const result = withOwnBudget(engine, language, () =>
    failed ? raise(realm, outcome, language).value : border.toGuest(outcome, language, "value"),
  );
  answer(engine, call, failed, result);
}
