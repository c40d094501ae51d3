/** The life of a run: opening it, choosing what executes next, and closing it. */

import { abandonImports } from "../../apfl/index.ts";
import type { Value } from "../../heap/cell.ts";
import { Fault, Halt } from "../../heap/meter.ts";
import { abandonJoins } from "../../javascript/builtins/array/join.ts";
import { Stop } from "../../machine/machine.ts";
import { abandonModules } from "../../runtime/modules/index.ts";
import {
  isPromise,
  markHandled,
  PromiseState,
  promiseData,
  rejectPromise,
  resolvePromise,
} from "../../runtime/promise.ts";
import { takeUnhandledRejections } from "../../runtime/rejections.ts";
import { dropTimers, enqueueNextTimer, nextTimerAt } from "../../runtime/timers.ts";
import type { Engine } from "../engine.ts";
import { Waiter } from "../marshal/waiter.ts";
import { type PendingCall, type PendingCalls, Run, RunMode } from "../state/run.ts";
import { ScriptError } from "../types/errors.ts";
import type { InvokeOptions } from "../types/options.ts";
import { parkBlocked } from "./pending-calls.ts";

export const enum Progress {
  /** Nothing is left to do or to wait for. */
  Over,
  Paused,
  /** The host's event loop is due a turn. */
  Turn,
  Waiting,
}

/** What a run is to do. */
export interface Task<Result = unknown> {
  /** Sets the run's language, and its first call up on the machine. */
  begin(engine: Engine): void;
  /** What to make of the run's value, under its limits. By default a copy. */
  present?(engine: Engine, value: Value): Result;
}

/** Milliseconds of guest execution between two turns of the host's event loop. */
export const TURN_INTERVAL = 4;

export function makeRun({ state }: Engine, mode: RunMode, { limits, signal }: InvokeOptions): Run {
  const run = new Run(mode, limits?.steps ?? state.limits.steps, limits?.time ?? state.limits.time);
  if (mode !== RunMode.Stepped) run.wall = limits?.wall ?? state.limits.wall;
  run.signal = signal;
  return run;
}

/** Makes the run the current one, with so many steps behind it. */
export function install({ state, meter }: Engine, run: Run, steps: number): void {
  state.run = run;
  meter.steps = steps;
  meter.stepLimit = run.steps;
  meter.signal = run.signal;
  meter.pauseAt = meter.turnAt = Infinity;
  meter.turnDue = false;
}

export function open(engine: Engine, mode: RunMode, options: InvokeOptions): Run {
  if (options.signal?.aborted) throw options.signal.reason;
  engine.catchUpOnCensus();
  const run = makeRun(engine, mode, options);
  install(engine, run, 0);
  return run;
}

/** Does a part of the current run. If that fails, the run is closed, and the error is the host's. */
export function execute<T>(engine: Engine, work: () => T): T {
  engine.isExecuting = true;
  engine.startClock();
  try {
    return work();
  } catch (error) {
    engine.machine.abandon();
    engine.meter.pauseAt = engine.meter.turnAt = Infinity;
    engine.meter.turnDue = false;
    const { language, isBusy, hasReturned } = engine.run;
    // Until the run has begun, a TypeError is about the host's own arguments.
    const isFault = (isBusy || hasReturned) && (error instanceof TypeError || error instanceof RangeError);
    const hostError = engine.hostError(isFault ? Fault.around(error) : error, language);
    abandon(engine, hostError);
    throw hostError;
  } finally {
    engine.isExecuting = false;
    engine.stopClock();
  }
}

export function begin(engine: Engine, task: Task): void {
  const { run } = engine;
  if (engine.isOverfull()) throw new Halt("memory");
  engine.machine.guarded(() => task.begin(engine));
  run.isBusy = true;
  run.owner = run;
}

/** Executes until the run is over or has to stop. */
export function proceed(engine: Engine): Progress {
  const { run } = engine;
  engine.passHalt();
  while (run.isBusy || takeUpNext(engine, run)) {
    const stop = runStack(engine, run);
    if (stop === Stop.Paused) return Progress.Paused;
    if (stop === Stop.Turn) return Progress.Turn;
  }
  const isWaiting =
    (run.waits?.calls.size ?? 0) > 0 || engine.hostPromises.areAwaited || nextTimer(engine) !== undefined;
  return isWaiting || (run.hasLentCallback && !hasOutcome(run)) ? Progress.Waiting : Progress.Over;
}

function runStack(engine: Engine, run: Run): Stop {
  const { machine } = engine;
  const { owner } = run;
  let stop: Stop;
  try {
    stop = machine.run();
  } catch (error) {
    if (!(owner instanceof Waiter)) throw error;
    run.isBusy = false;
    owner.fail(engine, error);
    return Stop.Done;
  }
  if (stop === Stop.Paused || stop === Stop.Turn) return stop;
  run.isBusy = false;
  if (stop === Stop.Blocked) parkBlocked(engine, owner);
  else if (owner === run) takeValue(engine, run, machine.result);
  else if (owner instanceof Waiter) owner.succeed(engine, machine.result);
  return stop;
}

export function takeValue(engine: Engine, run: Run, value: Value): void {
  run.hasReturned = true;
  run.value = value;
  if (!isPromise(value) || !run.awaitsValue) return;
  run.promise = value;
  markHandled(engine.realm, value);
  // A guest function that the host called has run at once so far. Now the host gets a promise anyway.
  const { meter } = engine;
  if (run.mode === RunMode.Async && meter.turnAt === Infinity) meter.turnAt = performance.now() + TURN_INTERVAL;
}

/** A blocked stack holds the jobs up, unless the host may be waiting for one of them before it answers. */
const mayRunJobs = ({ waits }: Run): boolean =>
  waits === undefined || waits.holdingJobs === 0 || waits.watchers.size > 0;

/** When the next timer that could fire is due. */
export const nextTimer = ({ run, realm }: Engine): number | undefined =>
  mayRunJobs(run) ? nextTimerAt(realm) : undefined;

/** Puts the next stack on the machine: jobs first, then answers from the host, then timers. False if there is none. */
function takeUpNext(engine: Engine, run: Run): boolean {
  for (;;) {
    const outcome = run.promise && promiseData(run.promise);
    if (outcome?.state === PromiseState.Rejected) throw engine.machine.thrownAgain(outcome.result);
    if (mayRunJobs(run) && engine.machine.beginJob()) {
      run.owner = undefined;
      break;
    }
    const answered = run.waits?.answered.take();
    if (answered?.stack !== undefined) {
      resume(engine, run, answered);
      break;
    }
    if (answered !== undefined) settle(engine, answered);
    else if (!engine.hostPromises.deliver() && (run.mode === RunMode.Sync || !fireTimer(engine))) return false;
  }
  run.isBusy = true;
  return true;
}

function resume({ machine }: Engine, run: Run, pending: PendingCall): void {
  if (pending.holdsJobs) (run.waits as PendingCalls).holdingJobs--;
  machine.unpark(pending.stack as NonNullable<PendingCall["stack"]>);
  pending.stack = undefined;
  run.owner = pending.owner;
  if (pending.failed) machine.unblockThrowing(pending.result);
  else machine.unblock(pending.result);
}

function settle({ machine, realm }: Engine, { promise, failed, result }: PendingCall): void {
  if (promise !== undefined) machine.guarded(() => (failed ? rejectPromise : resolvePromise)(realm, promise, result));
}

function fireTimer(engine: Engine): boolean {
  const due = nextTimer(engine);
  if (due === undefined || due > engine.host.timerClock()) return false;
  enqueueNextTimer(engine.realm);
  return true;
}

/** Whether the run's value is there. */
export const hasOutcome = ({ hasReturned, promise }: Run): boolean =>
  hasReturned && (promise === undefined || promiseData(promise).state !== PromiseState.Pending);

export const outcomeOf = ({ promise, value }: Run): Value =>
  promise === undefined ? value : promiseData(promise).result;

/** Closes a run that has nothing left to do, and gives its result. */
export function conclude<Result>(engine: Engine, task: Pick<Task<Result>, "present">): Result {
  const { run, machine, border } = engine;
  if (!hasOutcome(run)) {
    throw new ScriptError(
      "Error",
      "The script waits for a promise that will never settle: nothing is left to settle it",
    );
  }
  const value = outcomeOf(run);
  let result: unknown = value;
  if (task.present !== undefined) result = machine.guarded(() => task.present?.(engine, value));
  else if (typeof value === "object") result = machine.guarded(() => border.resultToHost(value, run.language));
  reportRejections(engine);
  close(engine, undefined);
  return result as Result;
}

function reportRejections(engine: Engine): void {
  const { onUnhandledRejection } = engine.settings;
  for (const promise of takeUnhandledRejections(engine.realm)) {
    const { result } = promiseData(promise);
    if (onUnhandledRejection === undefined) throw engine.machine.thrownAgain(result);
    const reason = engine.machine.guarded(() => engine.border.resultToHost(result, "javascript"));
    engine.callOption(() => onUnhandledRejection(reason));
  }
}

/** Closes a run that did not get to its end. Calls from the host that still wait in it are rejected with the reason. */
export function abandon(engine: Engine, reason: unknown): void {
  const { run } = engine;
  if (run.isBusy && run.owner instanceof Waiter) run.owner.reject(reason);
  for (const waiter of run.waits?.watchers ?? []) waiter.reject(reason);
  engine.hostPromises.dropReactions();
  takeUnhandledRejections(engine.realm);
  close(engine, reason);
}

function close(engine: Engine, reason: unknown): void {
  const { machine, meter, realm, border } = engine;
  const { waits } = engine.run;
  machine.abandon();
  if (waits !== undefined) dropWaits(engine, waits, reason);
  dropTimers(realm);
  abandonModules(realm);
  abandonImports(realm);
  abandonJoins(realm);
  border.lentNow.moveTo(border.lentBefore);
  meter.signal = undefined;
  meter.stepLimit = meter.timeEnds = meter.wallEnds = meter.turnAt = meter.pauseAt = Infinity;
  engine.state.run = undefined;
  engine.onRunEnd?.();
}

function dropWaits({ machine }: Engine, waits: PendingCalls, reason: unknown): void {
  for (const pending of [...waits.unanswered, ...waits.answered.toArray()]) {
    if (pending.stack === undefined) continue;
    // This closes the generators on it.
    machine.unpark(pending.stack);
    machine.abandon();
    pending.stack = undefined;
    if (pending.owner instanceof Waiter)
      pending.owner.reject(reason ?? new Error("The run ended before this call did"));
  }
  waits.unanswered.clear();
}
