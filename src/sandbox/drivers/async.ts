/** Drives a run to its end on the host's event loop. */

import { Halt } from "../../heap/meter.ts";
import { isCallable } from "../../objects/js/kinds/executable.ts";
import { isObject } from "../../objects/js/model/object.ts";
import { get } from "../../objects/js/operations/access.ts";
import { newPromise, resolvePromise } from "../../runtime/promise.ts";
import type { Engine } from "../engine.ts";
import {
  begin,
  conclude,
  execute,
  hasOutcome,
  nextTimer,
  open,
  outcomeOf,
  Progress,
  proceed,
  type Task,
  TURN_INTERVAL,
  takeValue,
} from "../scheduler/scheduler.ts";
import { RunMode } from "../state/run.ts";
import type { AbortSignalLike, InvokeOptions } from "../types/options.ts";
import { Alarm, nextTurn } from "./event-loop.ts";

/** What `step` gives if the run is not over. */
export class Unfinished {
  constructor(readonly wantsTurn: boolean) {}
}

const TURN = new Unfinished(true);
const WAITING = new Unfinished(false);

/** Queues behind other runs. Without any, it starts at once. */
export async function runAsync<Result>(engine: Engine, task: Task<Result>, options: InvokeOptions): Promise<Result> {
  if (engine.queuedRuns > 0) await queueUp(engine, options.signal);
  while (engine.state.run !== undefined) await queueUp(engine, options.signal);
  open(engine, RunMode.Async, options);
  const outcome = execute(engine, () => {
    begin(engine, task);
    engine.meter.turnAt = performance.now() + TURN_INTERVAL;
    return step(engine, task, true);
  });
  return outcome instanceof Unfinished ? drive(engine, task, outcome) : outcome;
}

/** Settles when the runs before it are over. */
function queueUp(engine: Engine, signal: AbortSignalLike | undefined): Promise<void> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal?.reason);
    if (signal?.aborted) abort();
    signal?.addEventListener("abort", abort);
    engine.queuedRuns++;
    engine.queueEnd = (engine.queueEnd ?? Promise.resolve()).then(async () => {
      while (engine.state.run !== undefined) await new Promise<void>((ended) => (engine.onRunEnd = ended));
      signal?.removeEventListener("abort", abort);
      engine.queuedRuns--;
      // The run opens in a reaction to this, before the next in the queue looks.
      resolve();
    });
  });
}

/** With `givesPromise`, the result is to resolve a host promise. */
export function step<Result>(engine: Engine, task: Task<Result>, givesPromise: boolean): Result | Unfinished {
  for (;;) {
    const progress = proceed(engine);
    if (progress !== Progress.Over) return progress === Progress.Turn ? TURN : WAITING;
    const isForPromise = (givesPromise || engine.run.promise !== undefined) && task.present === undefined;
    if (!isForPromise || !adoptThenable(engine)) return conclude(engine, task);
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

/** Goes on with a run that has had to stop. */
export async function drive<Result>(engine: Engine, task: Task<Result>, first: Unfinished): Promise<Result> {
  const { run, meter } = engine;
  const sleeper = new Sleeper(engine);
  run.signal?.addEventListener("abort", sleeper.wake);
  try {
    let outcome: Result | Unfinished = first;
    while (outcome instanceof Unfinished) {
      if (outcome.wantsTurn || performance.now() > meter.turnAt) {
        // Answers that come in microtasks would otherwise keep the event loop from ever turning.
        await nextTurn();
        meter.turnAt = performance.now() + TURN_INTERVAL;
        meter.turnDue = false;
      } else await sleeper.sleep();
      outcome = execute(engine, () => {
        checkInterruptions(engine);
        sleeper.advanceTimers();
        return step(engine, task, true);
      });
    }
    return outcome;
  } finally {
    run.signal?.removeEventListener("abort", sleeper.wake);
    sleeper.stop();
  }
}

function checkInterruptions(engine: Engine): void {
  const { meter, machine } = engine;
  try {
    meter.checkClock();
  } catch (halt) {
    if (halt instanceof Halt && engine.run.isBusy) halt.trace = machine.trace();
    throw halt;
  }
}

/** Waits for the host, the next timer or the wall limit. */
class Sleeper {
  private readonly alarm: Alarm;
  /** The next timer, by the guest's clock and by `performance.now`. */
  private timerDue: number | undefined = undefined;
  private timerRings = Infinity;

  constructor(private readonly engine: Engine) {
    this.alarm = new Alarm(this.wake);
  }

  readonly wake = (): void => this.engine.state.run?.wake?.();

  sleep(): Promise<void> | undefined {
    const { run, meter } = this.engine;
    const due = nextTimer(this.engine);
    if (due !== this.timerDue) {
      this.timerDue = due;
      this.timerRings = due === undefined ? Infinity : performance.now() + due - run.timerClock;
    }
    this.alarm.set(Math.min(this.timerRings, meter.wallEnds));
    return new Promise((resolve) => {
      run.wake = resolve;
    });
  }

  /** Timers keep real time under `run`, also if the option `now` does not. */
  advanceTimers(): void {
    const { run, settings } = this.engine;
    run.wake = undefined;
    if (this.timerDue === undefined || performance.now() < this.timerRings) return;
    if (settings.now !== undefined) run.timerClock = Math.max(run.timerClock, this.timerDue);
    this.timerDue = undefined;
    this.timerRings = Infinity;
  }

  stop(): void {
    this.alarm.set(Infinity);
  }
}
