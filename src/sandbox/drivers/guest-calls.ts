/** How the host gets into the guest at once, whatever the sandbox is doing. */

import type { Cell, Value } from "../../heap/cell.ts";
import { Halt } from "../../heap/meter.ts";
import { Stop } from "../../machine/machine.ts";
import { Thrown } from "../../objects/js/errors/errors.ts";
import { isPromise, markHandled, PromiseState, promiseData } from "../../runtime/promise.ts";
import type { Engine } from "../engine.ts";
import { guestOriginal, type Link, languageOfKind } from "../marshal/link.ts";
import { Waiter } from "../marshal/waiter.ts";
import { parkBlocked } from "../scheduler/pending-calls.ts";
import { begin, execute, install, makeRun, open } from "../scheduler/scheduler.ts";
import { RunMode } from "../state/run.ts";
import type { Language, RunLimits } from "../types/options.ts";
import { drive, step, Unfinished } from "./async.ts";
import { runNow, wouldWait } from "./sync.ts";
import { type Callee, callTask } from "./tasks.ts";

const NO_OPTIONS = {};
const ignore = (): void => {};

/**
 * Does work on the current run's limits, inside a host function or while the run is stopped. A guest error is only the
 * caller's, but a limit also ends the run.
 */
export function withRunBudget<T>(engine: Engine, language: Language, work: () => T): T {
  const { machine, meter, run, isExecuting } = engine;
  const { turnAt, turnDue } = meter;
  const parked = !isExecuting && run.isBusy ? [machine.park()] : undefined;
  if (parked !== undefined) engine.border.held.push(parked);
  // A host getter or `now` gets here with the clock running.
  const wasTiming = engine.stopClock();
  engine.startClock();
  engine.isExecuting = true;
  meter.turnAt = Infinity;
  meter.turnDue = false;
  try {
    engine.passHalt();
    return work();
  } catch (error) {
    throw engine.hostError(error, language);
  } finally {
    engine.isExecuting = isExecuting;
    meter.turnAt = turnAt;
    meter.turnDue = turnDue;
    if (!wasTiming) engine.stopClock();
    if (parked !== undefined) machine.unpark((engine.border.held.pop() as Cell[])[0]);
    if (!isExecuting) run.wake?.();
  }
}

/**
 * Copies values in or out, which may run getters. Inside a host function that is part of the current run. Anywhere else
 * it has limits of its own, and leaves `usage` and a run in progress as they were.
 */
export function withOwnBudget<T>(engine: Engine, language: Language, work: () => T, limits?: RunLimits): T {
  const { machine, meter, state } = engine;
  if (engine.isExecuting) return withRunBudget(engine, language, () => machine.guarded(work));
  engine.catchUpOnCensus();
  const { run } = state;
  const { steps, stepLimit, signal, wallEnds, turnAt, turnDue } = meter;
  const own = makeRun(engine, RunMode.Sync, { limits });
  own.isBusy = run?.isBusy ?? false;
  // A census must still find the run that this one stands in for.
  own.value = run;
  install(engine, own, 0);
  try {
    return withRunBudget(engine, language, () => machine.guarded(work));
  } finally {
    state.run = run;
    meter.steps = steps;
    Object.assign(meter, { stepLimit, signal, wallEnds, turnAt, turnDue });
  }
}

/** Makes sure that the sandbox has room for values that have been copied in but not stored yet. */
export function requireRoom(engine: Engine, values: Value[]): void {
  const { meter, border } = engine;
  if (!meter.censusDue) return;
  border.held.push(values);
  try {
    if (meter.countVisible() > meter.memoryLimit) throw new Halt("memory");
  } finally {
    border.held.pop();
  }
}

/** A call on the current run's limits. If it blocks, it gives a promise if it `mayWait`. */
function callInRun(engine: Engine, { value, language, receiver }: Callee, args: unknown[], mayWait: boolean): unknown {
  const { machine, border, isExecuting } = engine;
  return withRunBudget(engine, language, () => {
    const copies = machine.guarded(() => border.argumentsToGuest(args, language));
    let result: Value;
    if (isExecuting || !mayWait) result = machine.call(value, receiver, copies);
    else {
      machine.begin(value, receiver, copies);
      if (machine.run() === Stop.Blocked) {
        const waiter = Waiter.make(language);
        parkBlocked(engine, waiter);
        return waiter.promise;
      }
      result = machine.result;
    }
    const outcome = mayWait ? result : settledOutcome(engine, result);
    return typeof outcome === "object" ? machine.guarded(() => border.toHost(outcome, language)) : outcome;
  });
}

function settledOutcome({ realm }: Engine, value: Value): Value {
  if (!isPromise(value)) return value;
  const { state, result } = promiseData(value);
  if (state === PromiseState.Pending) throw wouldWait();
  markHandled(realm, value);
  if (state === PromiseState.Rejected) throw new Thrown(result);
  return result;
}

export function callSync(engine: Engine, find: (engine: Engine) => Callee, args: unknown[]): unknown {
  if (engine.state.run === undefined) return runNow(engine, callTask(find, args), NO_OPTIONS);
  const callee = withRunBudget(engine, "javascript", () => engine.machine.guarded(() => find(engine)));
  return callInRun(engine, callee, args, false);
}

/** What the host's side of a guest function does. */
export function callGuestFunction(engine: Engine, link: Link, receiver: Value, args: unknown[]): unknown {
  const callee = { value: guestOriginal(link), language: languageOfKind(link.kind), receiver };
  if (engine.state.run !== undefined) return callInRun(engine, callee, args, true);
  const task = callTask(() => callee, args);
  const run = open(engine, RunMode.Async, NO_OPTIONS);
  let promise: Promise<unknown>;
  try {
    const outcome = execute(engine, () => {
      begin(engine, task);
      return step(engine, task, false);
    });
    if (outcome instanceof Unfinished) promise = drive(engine, task, outcome);
    else if (run.promise === undefined) return outcome;
    else promise = Promise.resolve(outcome);
  } catch (error) {
    if (run.promise === undefined) throw error;
    promise = Promise.reject(error);
  }
  // As for any promise that leaves the sandbox.
  promise.catch(ignore);
  return promise;
}
