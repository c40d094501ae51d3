/** A run that the host drives by hand. */

import type { Engine } from "./engine.ts";
import { aside } from "./guest-calls.ts";
import { raise } from "./marshal/guest-errors.ts";
import type { InvokeOptions } from "./options.ts";
import { Manner, type Pending } from "./run.ts";
import type { ExternalCall, RunState } from "./run-state.ts";
import { abandon, begin, conclude, execute, nextTimer, open, Progress, proceed, type Task } from "./runner.ts";
import { describeHostValue } from "./validation.ts";
import { answer } from "./waiting.ts";

function requireStarted({ isExecuting, state }: Engine, method: string): void {
  if (isExecuting) throw new Error(`Cannot ${method} inside a host function of the same sandbox`);
  if (state.run?.manner !== Manner.Stepped) throw new Error(`There is no run to ${method}: call start first`);
}

export function start(engine: Engine, task: Task, options: InvokeOptions): void {
  open(engine, Manner.Stepped, options);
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
function describeCall(engine: Engine, call: Pending): ExternalCall {
  const { id, name, args, language } = call;
  call.hostArgs ??= aside(engine, language, () => engine.border.argumentsToHost(args, language));
  return { id, name, args: call.hostArgs };
}

export function cancel(engine: Engine): void {
  if (engine.state.run?.manner !== Manner.Stepped) return;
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
  const result = aside(engine, language, () =>
    failed ? raise(realm, outcome, language).value : border.toGuest(outcome, language, "value"),
  );
  answer(engine, call, failed, result);
}
