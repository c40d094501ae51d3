/** How the host gets into the guest at once, whatever the sandbox is doing. */

import type { Value } from "../../heap/cell.ts";
import { Halt } from "../../heap/meter.ts";
import { RunBudget } from "../../heap/run-budget.ts";
import { Stop } from "../../machine/machine.ts";
import { Thrown } from "../../objects/js/errors/errors.ts";
import type { RunScope } from "../../objects/js/realm/host.ts";
import { isPromise, markHandled, PromiseState, promiseData } from "../../runtime/promise.ts";
import type { Engine } from "../engine.ts";
import { Waiter } from "../marshal/waiter.ts";
import { firstShare } from "../scheduler/event-loop.ts";
import { parkBlocked } from "../scheduler/pending-calls.ts";
import { begin } from "../scheduler/run-loop.ts";
import type { Callee } from "../state/context.ts";
import { RunMode, type Scope } from "../state/run.ts";
import type { Until } from "../types/options.ts";
import { executePart, finish, step } from "./async.ts";
import { runNow, wouldWait } from "./sync.ts";
import { callTask } from "./tasks.ts";
import { Unfinished } from "./waiting.ts";

const NO_OPTIONS = {};
const ignore = (): void => {};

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

/** A call as a part of the current run. If it `mayWait`, it can give a promise, also because it blocks if it `mayBlock`. */
function callInRun(engine: Engine, callee: Callee, args: unknown[], mayWait: boolean, mayBlock: boolean): unknown {
  const { machine, border } = engine;
  const { value, language, receiver } = callee;
  const copies = machine.guarded(() => border.argumentsToGuest(args, language));
  let result: Value;
  if (!mayBlock) result = machine.call(value, receiver, copies);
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
  if (typeof outcome !== "object") return border.toHost(outcome, language);
  return machine.guarded(() => border.toHost(outcome, language));
}

function settledOutcome({ realm }: Engine, value: Value): Value {
  if (!isPromise(value)) return value;
  const { state, result } = promiseData(value);
  if (state === PromiseState.Pending) throw wouldWait();
  markHandled(realm, value);
  if (state === PromiseState.Rejected) throw new Thrown(result);
  return result;
}

/** During another run, what the call sets off becomes that run's, but a limit that it reaches is its own. */
export function callSync(engine: Engine, find: (engine: Engine) => Callee, args: unknown[]): unknown {
  const { scheduler, state } = engine;
  const run = scheduler.runInProgress;
  if (run === undefined && !scheduler.isExecuting) return runNow(engine, callTask(find, args), NO_OPTIONS);
  const callee = scheduler.withOwnBudget("javascript", () => find(engine));
  const call = (): unknown => callInRun(engine, callee, args, false, false);
  if (run === undefined || scheduler.isExecuting) return scheduler.withRunBudget(callee.language, call);
  return scheduler.visit(run, new RunBudget(state.limits), callee.language, call);
}

/** See `RunControl.callGuest`. While there is a run that `start` set up, every call is a part of that. */
export function callGuest(engine: Engine, callee: Callee, args: unknown[], lender?: RunScope, until?: Until): unknown {
  const { scheduler, state } = engine;
  const { language } = callee;
  if (scheduler.isExecuting)
    return scheduler.withRunBudget(language, () => callInRun(engine, callee, args, true, false));
  const scope = lender as Scope | undefined;
  const run = state.run ?? (scope?.isBackground ? undefined : scope?.run);
  if (run === undefined) return callAsRun(engine, callee, args, until ?? scope?.until);
  return scheduler.visit(run, run.budget, language, () => callInRun(engine, callee, args, true, true));
}

function callAsRun(engine: Engine, callee: Callee, args: unknown[], until: Until | undefined): unknown {
  const task = callTask(() => callee, args);
  const run = engine.scheduler.open(RunMode.Async, { until });
  let promise: Promise<unknown>;
  try {
    const outcome = executePart(engine, run, () => {
      begin(engine, task);
      return step(engine, task, false);
    });
    if (outcome instanceof Unfinished) promise = finish(engine, run, task, outcome, firstShare());
    else if (!run.hasGivenPromise) return outcome;
    else promise = Promise.resolve(outcome);
  } catch (error) {
    if (!run.hasGivenPromise) throw error;
    promise = Promise.reject(error);
  }
  // As for any promise that leaves the sandbox.
  promise.catch(ignore);
  return promise;
}
