import { readClock } from "../../heap/clock.ts";
import type { Engine } from "../engine.ts";
import { areTimersPerRequest } from "../scheduler/event-loop.ts";
import { begin, conclude, hasOutcome, Progress, proceed, type Task } from "../scheduler/run-loop.ts";
import { RunMode } from "../state/run.ts";
import type { InvokeOptions } from "../types/options.ts";
import { executePart } from "./async.ts";

/** Milliseconds after which a run is taken to have vanished with its request, by one that cannot wait and see. */
const LONGEST_SILENCE = 10_000;

/** Throws unless a run could begin now, or with `mayQueue` after the async runs before it. */
export function requireFree({ scheduler, state }: Engine, method: string, mayQueue: boolean): void {
  if (scheduler.isExecuting) {
    throw new Error(
      `Cannot ${method} inside a host function of the same sandbox. Only get, set and callSync work there`,
    );
  }
  if (state.run !== undefined) {
    throw new Error(
      `Cannot ${method} while a run that start set up is in progress: advance it to its end, or cancel it`,
    );
  }
  if (mayQueue || scheduler.foreground.size === 0) return;
  if (areTimersPerRequest()) scheduler.evictRunsUnseenSince(readClock() - LONGEST_SILENCE);
  if (scheduler.foreground.size > 0) {
    throw new Error(`Cannot ${method} while another run of this sandbox is in progress: await that first`);
  }
}

export const wouldWait = (): Error =>
  new Error(
    "The result depends on a timer or a host promise, which a synchronous run cannot wait for. Use run or call",
  );

export function runNow<Result>(engine: Engine, task: Task<Result>, options: InvokeOptions): Result {
  const run = engine.scheduler.open(RunMode.Sync, options);
  return executePart(engine, run, () => {
    begin(engine, task);
    const progress = proceed(engine);
    if (progress === Progress.Waiting && (!hasOutcome(run) || run.waits?.holdingJobs)) throw wouldWait();
    return conclude(engine, task, progress);
  });
}
