/** Drives a run to its end on the host's event loop. */

import { readClock } from "../../heap/clock.ts";
import { isCallable } from "../../objects/js/kinds/executable.ts";
import { isObject } from "../../objects/js/model/object.ts";
import { get } from "../../objects/js/operations/access.ts";
import { newPromise, resolvePromise } from "../../runtime/promise.ts";
import type { Engine } from "../engine.ts";
import { firstShare } from "../scheduler/event-loop.ts";
import {
  begin,
  conclude,
  hasOutcome,
  outcomeOf,
  Progress,
  proceed,
  type Task,
  takeValue,
} from "../scheduler/run-loop.ts";
import { Phase, type Run, RunMode } from "../state/run.ts";
import type { InvokeOptions } from "../types/options.ts";
import { continueInBackground, driveLingering } from "./background.ts";
import { drive, resumeRun, TURN, Unfinished, WAITING } from "./waiting.ts";

/** Queues behind other runs. Without any, it starts at once. */
export async function runAsync<Result>(engine: Engine, task: Task<Result>, options: InvokeOptions): Promise<Result> {
  const { scheduler } = engine;
  const run = scheduler.open(RunMode.Async, options);
  if (scheduler.mustQueue) {
    run.phase = Phase.Queued;
    run.budget.wallEnds = readClock() + run.budget.limits.wall;
    scheduler.foreground.add(run);
    engine.host.debugger?.queueRun();
    run.wake();
    return finish(engine, run, task, WAITING, 0);
  }
  let turnAt = 0;
  const outcome = executePart(engine, run, () => {
    begin(engine, task);
    engine.meter.turnAt = turnAt = firstShare();
    return step(engine, task, true);
  });
  return outcome instanceof Unfinished ? finish(engine, run, task, outcome, turnAt) : outcome;
}

/** Executes a part of a run in the foreground, which may be its last there. */
export function executePart<Result>(engine: Engine, run: Run, work: () => Result): Result {
  try {
    const outcome = engine.scheduler.execute(run, work);
    if (run.scope.isBackground) continueInBackground(engine, run);
    return outcome;
  } catch (error) {
    if (run.isLingering) driveLingering(engine, run);
    throw error;
  }
}

/** Goes on with a run that has had to stop. */
export function finish<Result>(
  engine: Engine,
  run: Run,
  task: Task<Result>,
  first: Unfinished,
  firstTurnAt: number,
): Promise<Result> {
  if (run.phase !== Phase.Ended) engine.scheduler.foreground.add(run);
  return drive(engine, run, first, firstTurnAt, (turnAt) => {
    if (run.phase === Phase.Queued) engine.catchUpOnCensus();
    return executePart(engine, run, () => {
      resumeRun(engine, turnAt);
      if (run.phase === Phase.Queued) begin(engine, task);
      return step(engine, task, true);
    });
  });
}

/** With `givesPromise`, the result is to resolve a host promise. */
export function step<Result>(engine: Engine, task: Task<Result>, givesPromise: boolean): Result | Unfinished {
  for (;;) {
    const progress = proceed(engine);
    if (progress === Progress.Turn) return TURN;
    if (progress === Progress.Waiting) return WAITING;
    const isForPromise = (givesPromise || engine.run.promise !== undefined) && task.present === undefined;
    if (!isForPromise || !adoptThenable(engine)) return conclude(engine, task, progress);
  }
}

/** The host's promise would call a `then` of the result by itself, and wait for it past every limit. */
function adoptThenable(engine: Engine): boolean {
  const { run, realm } = engine;
  const value = hasOutcome(run) ? outcomeOf(run) : undefined;
  if (!isObject(value) || !engine.machine.guarded(() => isCallable(get(realm, value, "then")))) return false;
  const promise = newPromise(realm);
  engine.machine.guarded(() => resolvePromise(realm, promise, value));
  engine.meter.charge(1);
  takeValue(engine, run, promise);
  return true;
}
