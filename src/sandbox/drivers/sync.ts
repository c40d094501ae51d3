import type { Engine } from "../engine.ts";
import { begin, conclude, execute, hasOutcome, open, Progress, proceed, type Task } from "../scheduler/scheduler.ts";
import { RunMode } from "../state/run.ts";
import type { InvokeOptions } from "../types/options.ts";

/** Whether a new run would have to queue. */
export const isTaken = ({ state, queuedRuns }: Engine): boolean => state.run !== undefined || queuedRuns > 0;

/** Throws unless a run could begin now, or with `mayQueue` after the async runs before it. */
export function requireFree(engine: Engine, method: string, mayQueue: boolean): void {
  const { isExecuting, state } = engine;
  if (isExecuting) {
    throw new Error(
      `Cannot ${method} inside a host function of the same sandbox. Only get, set and callSync work there`,
    );
  }
  if (state.run?.mode === RunMode.Stepped) {
    throw new Error(
      `Cannot ${method} while a run that start set up is in progress: advance it to its end, or cancel it`,
    );
  }
  if (!mayQueue && isTaken(engine)) {
    throw new Error(`Cannot ${method} while another run of this sandbox is in progress: await that first`);
  }
}

export const wouldWait = (): Error =>
  new Error(
    "The result depends on a timer or a host promise, which a synchronous run cannot wait for. Use run or call",
  );

export function runNow<Result>(engine: Engine, task: Task<Result>, options: InvokeOptions): Result {
  const run = open(engine, RunMode.Sync, options);
  return execute(engine, () => {
    begin(engine, task);
    if (proceed(engine) === Progress.Waiting && (!hasOutcome(run) || run.waits?.holdingJobs)) throw wouldWait();
    return conclude(engine, task);
  });
}
