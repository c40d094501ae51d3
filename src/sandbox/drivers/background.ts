/**
 * Runs that no caller waits for any more. One that has ended at its value goes on with its timers and host calls, whose
 * callbacks get a new budget each. One that has thrown lingers on its old budget, for the sake of overlapping calls.
 */

import { readClock } from "../../heap/clock.ts";
import { Halt } from "../../heap/meter.ts";
import { RunBudget } from "../../heap/run-budget.ts";
import type { Engine } from "../engine.ts";
import { nap } from "../scheduler/event-loop.ts";
import { Progress, proceed, reportRejections } from "../scheduler/run-loop.ts";
import { Phase, type Run } from "../state/run.ts";
import { drive, resumeRun, TURN, type Unfinished, WAITING } from "./waiting.ts";

/** For a run whose value has just gone out. */
export function continueInBackground(engine: Engine, run: Run): void {
  renewBudget(run);
  driveInBackground(engine, run);
}

export function driveInBackground(engine: Engine, run: Run): void {
  const { scheduler } = engine;
  const part = (turnAt: number): Unfinished | undefined => {
    let mustRest = run.isInterrupted;
    try {
      if (!run.hasReturned) engine.catchUpOnCensus();
      const progress = scheduler.execute(run, () => runCallback(engine, run, turnAt));
      if (progress === Progress.Turn) return TURN;
      if (progress === Progress.Waiting && run.hasReturned) return WAITING;
      if (progress !== Progress.Waiting) run.wake();
    } catch (error) {
      scheduler.reportError(error);
      mustRest = true;
    }
    if (run.phase === Phase.Ended) return undefined;
    renewBudget(run);
    // Work that is always due would take turn after turn, and so keep the host's process alive.
    if (mustRest || readClock() > turnAt) run.holdFor(nap());
    return WAITING;
  };
  // The caller gets the value first.
  run.holdFor(nap());
  drive(engine, run, WAITING, 0, part).catch((error) => scheduler.reportError(error));
}

function renewBudget(run: Run): void {
  run.budget = new RunBudget(run.budget.limits);
  run.hasReturned = false;
}

function runCallback(engine: Engine, run: Run, turnAt: number): Progress {
  resumeRun(engine, turnAt);
  if (!run.hasReturned && engine.isOverfull()) {
    run.isEnding = true;
    throw new Halt("memory");
  }
  const progress = proceed(engine);
  if (progress === Progress.Turn || progress === Progress.Waiting) return progress;
  if (!run.isEnding) reportRejections(engine);
  if (progress === Progress.Over) engine.scheduler.end(run);
  return progress;
}

/** The caller has had the run's error, so nobody hears of another. */
export function driveLingering(engine: Engine, run: Run): void {
  const part = (turnAt: number): Unfinished | undefined =>
    engine.scheduler.execute(run, () => {
      resumeRun(engine, turnAt);
      const progress = proceed(engine);
      if (progress !== Progress.Over) return progress === Progress.Turn ? TURN : WAITING;
      engine.scheduler.end(run, run.failure);
      return undefined;
    });
  run.holdFor(Promise.resolve());
  drive(engine, run, WAITING, 0, part).catch(() => {});
}
