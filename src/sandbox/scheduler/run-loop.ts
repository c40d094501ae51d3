/**
 * What a run executes next. Each function here works on the current run, inside `Scheduler.execute`.
 *
 * A run executes one stack of frames at a time: first its script or call, then jobs, and when those have run out, an
 * answer from the host or a timer. It is over when it has its value and nothing is left to wait for.
 */

import type { Value } from "../../heap/cell.ts";
import { Halt } from "../../heap/meter.ts";
import { Stop } from "../../machine/machine.ts";
import { Thrown } from "../../objects/js/errors/errors.ts";
import {
  isPromise,
  markHandled,
  PromiseState,
  promiseData,
  rejectPromise,
  resolvePromise,
} from "../../runtime/promise.ts";
import { takeUnhandledRejections } from "../../runtime/rejections.ts";
import { runHooksOf } from "../../runtime/run-hooks.ts";
import { enqueueNextTimer, hasTimersToWaitFor, nextTimerAt } from "../../runtime/timers.ts";
import type { Engine } from "../engine.ts";
import { Waiter } from "../marshal/waiter.ts";
import { Exit, type PendingCall, type PendingCalls, Phase, type Run, RunMode } from "../state/run.ts";
import { ScriptError } from "../types/errors.ts";
import { firstShare } from "./event-loop.ts";
import { parkBlocked } from "./pending-calls.ts";

export const enum Progress {
  /** Nothing is left to do or to wait for. */
  Over,
  /** The run was only to last until its value, or a callback in the background has ended, and there is more to come. */
  ValueKnown,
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

export function begin(engine: Engine, task: Task): void {
  const { run } = engine;
  run.phase = Phase.Starting;
  if (engine.isOverfull()) throw new Halt("memory");
  engine.machine.guarded(() => task.begin(engine));
  run.phase = Phase.Running;
  run.owner = run;
}

/** Executes until the run is over or has to stop. */
export function proceed(engine: Engine): Progress {
  const { run } = engine;
  try {
    engine.scheduler.passHalt();
    for (;;) {
      while (run.phase === Phase.Running || takeUpNext(engine, run)) {
        const stop = runStack(engine, run);
        if (stop === Stop.Paused) return Progress.Paused;
        if (stop === Stop.Turn) return Progress.Turn;
      }
      const progress = progressWhenIdle(engine, run);
      // A synchronous run cannot wait.
      const isOver = progress !== Progress.Waiting || run.mode === RunMode.Sync;
      if (progress !== undefined && !(isOver && beginRejectionStop(engine, run, true))) return progress;
    }
  } catch (error) {
    if (!(error instanceof Exit)) throw error;
    run.isEnding = true;
    if (error.code !== 0) throw error;
    run.budget.halt = undefined;
    finishWithoutValue(run);
    return Progress.Over;
  }
}

/** Undefined if a hook has given the run more to do. */
function progressWhenIdle(engine: Engine, run: Run): Progress | undefined {
  if (hasWork(engine, run)) return endsAtValue(run) ? Progress.ValueKnown : Progress.Waiting;
  if (!hasOutcome(run) && !run.scope.isBackground) return mayGetOutcome(engine, run) ? Progress.Waiting : Progress.Over;
  return beginIdleHook(engine, run) ? undefined : Progress.Over;
}

function beginRejectionStop({ host }: Engine, run: Run, isRunOver: boolean): boolean {
  if (!host.debugger?.beginRejection(isRunOver)) return false;
  run.owner = undefined;
  run.phase = Phase.Running;
  return true;
}

function finishWithoutValue(run: Run): void {
  run.phase = Phase.Waiting;
  run.hasReturned = true;
  run.value = run.promise = undefined;
}

export function hasWork({ realm, scheduler }: Engine, run: Run): boolean {
  const { waits, scope } = run;
  if (waits !== undefined && (waits.inFlight > 0 || waits.calls.size > 0 || waits.arrived.size > 0)) return true;
  // Nothing waits for the background, so there all timers go on.
  const hasTimers = scope.isBackground ? nextTimerAt(realm) !== undefined : hasTimersToWaitFor(realm);
  return (hasTimers && mayRunJobs(run)) || scheduler.hostPromises.areAwaitedBy(run);
}

function mayGetOutcome({ scheduler, border }: Engine, run: Run): boolean {
  const mayBeHelped = run.mode !== RunMode.Sync && scheduler.mayBeHelped(run);
  if (!border.mayCallBack(run)) return mayBeHelped;
  if (run.mode === RunMode.Async) border.wakeIfNoCallbackIsLeft(run);
  return true;
}

/** Code that waits in a blocking call has not finished. */
const endsAtValue = (run: Run): boolean =>
  run.scope.until === "value" && !run.isLingering && hasOutcome(run) && !run.waits?.holdingJobs;

function runStack(engine: Engine, run: Run): Stop {
  const { machine } = engine;
  const { owner } = run;
  let stop: Stop;
  try {
    stop = machine.run();
  } catch (error) {
    engine.host.debugger?.endStack();
    if (owner instanceof Waiter) {
      run.phase = Phase.Waiting;
      owner.fail(engine, error);
    } else if (!beginUncaughtHook(engine, run, error, owner === run)) throw error;
    return Stop.Done;
  }
  if (stop === Stop.Paused || stop === Stop.Turn) return stop;
  if (stop === Stop.Done) engine.host.debugger?.endStack();
  run.phase = Phase.Waiting;
  run.isInUncaughtHook = false;
  if (stop === Stop.Blocked) parkBlocked(engine, owner);
  else if (owner === run) takeValue(engine, run, machine.result);
  else if (owner instanceof Waiter) owner.succeed(engine, machine.result);
  return stop;
}

export function takeValue({ realm, meter }: Engine, run: Run, value: Value): void {
  run.hasReturned = true;
  run.value = value;
  if (!isPromise(value) || !run.awaitsValue) return;
  run.promise = value;
  run.hasGivenPromise = true;
  markHandled(realm, value);
  // A guest function that the host called has run at once so far. Now the host gets a promise anyway.
  if (run.mode === RunMode.Async && meter.turnAt === Infinity) meter.turnAt = firstShare();
}

/** A blocked stack holds the jobs up, unless the host may be waiting for one of them before it answers. */
const mayRunJobs = ({ waits }: Run): boolean =>
  waits === undefined || waits.holdingJobs === 0 || waits.watchers.size > 0;

/** When the run's next timer that could fire is due. */
export const nextTimer = ({ realm }: Engine, run: Run): number | undefined =>
  mayRunJobs(run) ? nextTimerAt(realm, run.scope) : undefined;

/** Puts the next stack on the machine: jobs first, then answers from the host, then timers. False if there is none. */
function takeUpNext(engine: Engine, run: Run): boolean {
  const { machine, scheduler } = engine;
  for (;;) {
    if (beginRejectionStop(engine, run, false)) return true;
    // The host handles the rejection of a call. The jobs behind it may be what lets the next call through a lock.
    if (!run.isCall && takeUpRejection(engine, run)) return true;
    if (mayRunJobs(run) && machine.beginJob()) {
      run.owner = undefined;
      run.hasReturned ||= run.scope.isBackground;
      break;
    }
    if (run.isCall && takeUpRejection(engine, run)) return true;
    const answered = run.waits?.answered.take();
    if (answered?.stack !== undefined) {
      resume(engine, run, answered);
      break;
    }
    if (answered !== undefined) settle(engine, answered);
    else if (endsAtValue(run)) return false;
    else if (scheduler.hostPromises.deliver(run) || fireTimer(engine, run)) run.hasReturned ||= run.scope.isBackground;
    else return false;
    run.wasIdle = false;
  }
  run.phase = Phase.Running;
  return true;
}

/** Throws if the run's promise has been rejected, unless a hook takes the error. */
function takeUpRejection(engine: Engine, run: Run): boolean {
  const outcome = run.promise && promiseData(run.promise);
  if (outcome?.state !== PromiseState.Rejected) return false;
  const error = engine.machine.thrownAgain(outcome.result);
  if (!beginUncaughtHook(engine, run, error, true)) throw error;
  return true;
}

function beginUncaughtHook({ realm, machine }: Engine, run: Run, error: unknown, isOfScript: boolean): boolean {
  const hook = runHooksOf(realm)?.uncaught;
  if (hook === undefined || !(error instanceof Thrown) || run.isInUncaughtHook) return false;
  if (isOfScript && run.isCall) return false;
  if (isOfScript) finishWithoutValue(run);
  machine.begin(hook, undefined, [error.value]);
  run.isInUncaughtHook = true;
  run.owner = undefined;
  run.phase = Phase.Running;
  return true;
}

function beginIdleHook({ realm, machine }: Engine, run: Run): boolean {
  const hook = runHooksOf(realm)?.idle;
  if (hook === undefined || run.wasIdle || run.isCall) return false;
  machine.begin(hook, undefined, []);
  run.wasIdle = run.hasReturned = true;
  run.owner = undefined;
  run.phase = Phase.Running;
  return true;
}

function resume({ machine }: Engine, run: Run, call: PendingCall): void {
  if (call.holdsJobs) (run.waits as PendingCalls).holdingJobs--;
  machine.unpark(call.stack as NonNullable<PendingCall["stack"]>);
  call.stack = undefined;
  run.owner = call.owner;
  if (call.failed) machine.unblockThrowing(call.result);
  else machine.unblock(call.result);
}

function settle({ machine, realm }: Engine, { promise, failed, result }: PendingCall): void {
  if (promise !== undefined) machine.guarded(() => (failed ? rejectPromise : resolvePromise)(realm, promise, result));
}

function fireTimer(engine: Engine, run: Run): boolean {
  const due = run.mode === RunMode.Sync ? undefined : nextTimer(engine, run);
  if (due === undefined || due > engine.host.timerClock()) return false;
  // A timer that keeps nothing alive only fires while something else does.
  if (hasOutcome(run) && !hasWork(engine, run)) return false;
  enqueueNextTimer(engine.realm);
  return true;
}

/** Whether the run's value is there. In the background: whether a callback has begun on the present budget. */
export const hasOutcome = ({ hasReturned, promise }: Run): boolean =>
  hasReturned && (promise === undefined || promiseData(promise).state !== PromiseState.Pending);

export const outcomeOf = ({ promise, value }: Run): Value =>
  promise === undefined ? value : promiseData(promise).result;

/** Gives the result of a run that is over or has its value, and ends it or sends it to the background. */
export function conclude<Result>(engine: Engine, task: Pick<Task<Result>, "present">, progress: Progress): Result {
  const { run, machine, border, scheduler } = engine;
  if (!hasOutcome(run)) {
    throw new ScriptError(
      "Error",
      "The script waits for a promise that will never settle: nothing is left to settle it",
    );
  }
  const value = outcomeOf(run);
  let result: unknown;
  if (task.present !== undefined) result = machine.guarded(() => task.present?.(engine, value));
  else if (typeof value === "object") result = machine.guarded(() => border.resultToHost(value, run.language));
  else result = border.resultToHost(value, run.language);
  if (!run.isEnding) reportRejections(engine);
  if (progress === Progress.ValueKnown && !engine.settings.isForOneRun) scheduler.sendToBackground(run);
  else scheduler.end(run);
  return result as Result;
}

/** Throws the first of the run's unhandled rejections, unless the host has asked to be told of them. */
export function reportRejections(engine: Engine): void {
  const { onUnhandledRejection } = engine.settings;
  for (const promise of takeUnhandledRejections(engine.realm)) {
    const { result } = promiseData(promise);
    if (onUnhandledRejection === undefined) throw engine.machine.thrownAgain(result);
    const reason = engine.machine.guarded(() => engine.border.resultToHost(result, "javascript"));
    engine.scheduler.callOption(() => onUnhandledRejection(reason));
  }
}
