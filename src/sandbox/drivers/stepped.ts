/** A run that the host drives by hand. */

import { readClock } from "../../heap/clock.ts";
import { thrownValue } from "../../runtime/promise.ts";
import type { Controller } from "../debugger/controller.ts";
import { controllerOf } from "../debugger/index.ts";
import type { Engine } from "../engine.ts";
import { firstShare } from "../scheduler/event-loop.ts";
import { answer } from "../scheduler/pending-calls.ts";
import { begin, conclude, nextTimer, Progress, proceed, type Task } from "../scheduler/run-loop.ts";
import { type Run, RunMode } from "../state/run.ts";
import type { RunState } from "../types/advance-result.ts";
import type { AdvanceAsyncOptions, InvokeOptions, Step } from "../types/options.ts";
import { describeHostValue } from "../types/validation.ts";
import { executePart } from "./async.ts";
import { CallList } from "./call-list.ts";
import { drive, resumeRun, TURN, Unfinished, WAITING } from "./waiting.ts";

const USUAL_MAX_SLEEP = 1000;

type Presenter = Pick<Task, "present">;

const callLists = new WeakMap<Run, CallList>();

function startedRun({ scheduler, state: { run } }: Engine, method: string): Run {
  if (scheduler.isExecuting) throw new Error(`Cannot ${method} inside a host function of the same sandbox`);
  if (run === undefined) throw new Error(`There is no run to ${method}: call start first`);
  if (run.isAdvancing && method !== "cancel") throw new Error(`Cannot ${method} during advanceAsync: await that first`);
  return run;
}

export function start(engine: Engine, task: Task, options: InvokeOptions): void {
  const { scheduler, state } = engine;
  const run = scheduler.open(RunMode.Stepped, options);
  run.budget.wallEnds = Infinity;
  scheduler.execute(run, () => {
    begin(engine, task);
    state.run = run;
    scheduler.foreground.add(run);
  });
}

/** Gives the state unless the run has only stopped to wait. */
function advancePart(
  engine: Engine,
  run: Run,
  pauseAt: number,
  turnAt: number,
  task: Presenter,
): RunState | Unfinished {
  const { meter } = engine;
  return executePart(engine, run, () => {
    resumeRun(engine, turnAt);
    meter.pauseAt = pauseAt;
    const controller = engine.host.debugger as Controller | undefined;
    const progress = controller === undefined ? proceed(engine) : controller.advancing(() => proceed(engine));
    meter.pauseAt = Infinity;
    if (progress === Progress.Turn) return TURN;
    if (progress === Progress.Waiting) return WAITING;
    if (progress !== Progress.Paused) return { status: "done", value: conclude(engine, task, progress) };
    const reason = controller?.reason;
    return reason ? { status: "stopped", reason } : { status: "paused" };
  });
}

function runToAdvance(engine: Engine, step: Step | undefined): Run {
  const run = startedRun(engine, "advance");
  if (step !== undefined) controllerOf(engine, "step").beginStep(step);
  return run;
}

export function advance(engine: Engine, steps: number, task: Presenter = {}, step?: Step): RunState {
  const run = runToAdvance(engine, step);
  const state = advancePart(engine, run, run.budget.steps + steps, Infinity, task);
  return state instanceof Unfinished ? waitingState(engine, run) : state;
}

export async function advanceAsync(
  engine: Engine,
  options: AdvanceAsyncOptions,
  task: Presenter = {},
): Promise<RunState> {
  const { steps = Infinity, maxSleep = USUAL_MAX_SLEEP } = options;
  const run = runToAdvance(engine, options.step);
  const { budget, signal } = run;
  const pauseAt = budget.steps + steps;
  const startedAt = readClock();

  const shouldWait = (): boolean => {
    if ((run.waits?.inFlight ?? 0) > 0 || engine.scheduler.hostPromises.adopted.size > 0) return true;
    // The host is not kept from its calls by a timer that repeats.
    const spent = run.waits?.calls.size ? readClock() - startedAt : 0;
    const due = nextTimer(engine, run);
    return due !== undefined && due - run.timerClock <= maxSleep - spent;
  };
  const part = (turnAt: number): RunState | Unfinished => {
    const state = advancePart(engine, run, pauseAt, turnAt, task);
    return state === WAITING && !shouldWait() ? waitingState(engine, run) : state;
  };

  run.isAdvancing = true;
  run.signal = budget.signal = eitherSignal(signal, options.signal);
  budget.wallEnds = startedAt + budget.limits.wall;
  run.wake();
  try {
    return await drive(engine, run, WAITING, firstShare(), part);
  } finally {
    run.isAdvancing = false;
    if (!run.scope.isBackground) run.signal = budget.signal = signal;
    budget.wallEnds = Infinity;
  }
}

function eitherSignal(first: Run["signal"], second: Run["signal"]): Run["signal"] {
  if (first === undefined || second === undefined) return first ?? second;
  const both = [first, second];
  return {
    get aborted() {
      return first.aborted || second.aborted;
    },
    get reason() {
      return (first.aborted ? first : second).reason;
    },
    addEventListener(type, listener) {
      for (const signal of both) signal.addEventListener(type, listener);
    },
    removeEventListener(type, listener) {
      for (const signal of both) signal.removeEventListener(type, listener);
    },
  };
}

function waitingState(engine: Engine, run: Run): RunState {
  const { scheduler, border } = engine;
  const list = callLists.get(run) ?? new CallList();
  callLists.set(run, list);
  const { calls, unlisted } = run.needWaits();
  for (let call = unlisted.peek(); call !== undefined; call = unlisted.peek()) {
    const { id, name, args, language } = call;
    // The run has paid for one copy of the arguments. How often the host looks must not change its steps.
    if (calls.has(id))
      list.add({ id, name, args: scheduler.withOwnBudget(language, () => border.argumentsToHost(args, language)) });
    unlisted.take();
  }
  const state = list.attachTo({ status: "waiting" as const });
  const wakeAt = nextTimer(engine, run);
  return wakeAt === undefined ? state : Object.assign(state, { wakeAt });
}

export function cancel(engine: Engine): void {
  if (engine.state.run === undefined) return;
  engine.scheduler.end(startedRun(engine, "cancel"), { reason: new Error("The run was cancelled") });
}

export function answerCall(engine: Engine, id: number, failed: boolean, outcome: unknown): void {
  const { run } = engine.state;
  const call = run?.waits?.calls.get(id);
  if (run === undefined || call === undefined) {
    const wasMade = Number.isInteger(id) && id > 0 && id < engine.state.nextCallId;
    const reason = wasMade ? "it has been answered, or its run has ended" : "no such call has been made";
    throw new TypeError(`Cannot answer the call with the id ${describeHostValue(id)}: ${reason}`);
  }
  const { language } = call;
  const { border, scheduler } = engine;
  const result = scheduler.withOwnBudget(language, () =>
    failed
      ? thrownValue(engine.guestError(outcome, language, call.site))
      : border.toGuest(outcome, language, "value", { isResult: true }),
  );
  answer(run, call, failed, result);
  callLists.get(run)?.remove(id);
}
