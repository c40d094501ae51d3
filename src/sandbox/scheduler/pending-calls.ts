/** How the guest comes to wait, and how it is answered. */

import type { Value } from "../../heap/cell.ts";
import type { ErrorTag } from "../../objects/apfl/errors.ts";
import { Thrown } from "../../objects/js/errors/errors.ts";
import { makeNativeClosure } from "../../objects/js/kinds/function.ts";
import { defineClosure } from "../../objects/js/library/library.ts";
import type { JsObject } from "../../objects/js/model/object.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import { addReaction, markHandled, newPromise, PromiseState, promiseData } from "../../runtime/promise.ts";
import type { Engine } from "../engine.ts";
import { errorForApfl, toApfl } from "../marshal/cross-language.ts";
import { raise } from "../marshal/guest-errors.ts";
import { Waiter } from "../marshal/waiter.ts";
import { engineOf } from "../state/context.ts";
import { type Owner, PendingCall, type PendingCalls, type Run } from "../state/run.ts";
import type { Language } from "../types/options.ts";

export function requireBlocking(engine: Engine, name: string, language: Language): void {
  if (engine.machine.canBlock) return;
  const problem =
    `Cannot wait for ${name || "the host"} here: a blocking call is not possible in code that a host function ` +
    "calls, or in a getter of a value that is being copied or printed. Make the call beforehand";
  throw raise(engine.realm, new Error(problem), language);
}

/** What a native returns to wait for an answer: a promise, or the machine's signal to stop. apfl always stops. */
export function suspend(engine: Engine, pending: PendingCall, blocks: boolean): Value {
  const waits = engine.run.needWaits();
  engine.meter.allocate(pending.bytes());
  if (!blocks && pending.language === "javascript") {
    pending.promise = newPromise(engine.realm);
  } else {
    requireBlocking(engine, pending.name, pending.language);
    waits.blocker = pending;
  }
  waits.unanswered.add(pending);
  if (pending.id !== 0) waits.addExternal(pending);
  return pending.promise ?? engine.machine.block();
}

/** Sets aside the stack that has just blocked. */
export function parkBlocked(engine: Engine, owner: Owner): void {
  const waits = engine.run.needWaits();
  const pending = waits.blocker as PendingCall;
  waits.blocker = undefined;
  pending.stack = engine.machine.park();
  pending.owner = owner;
  pending.holdsJobs = pending.awaited === undefined;
  if (pending.holdsJobs) waits.holdingJobs++;
}

/** The guest sees the answer when the run next has nothing else to do. */
export function answer(run: Run, pending: PendingCall, failed: boolean, result: Value): void {
  const { waits } = run;
  if (!waits?.unanswered.delete(pending)) return;
  waits.calls.delete(pending.id);
  pending.failed = failed;
  pending.result = result;
  waits.answered.add(pending);
}

/** Answers with what `produce` gives or throws. */
export function answerWith(engine: Engine, pending: PendingCall, produce: () => Value): void {
  try {
    answer(engine.run, pending, false, produce());
  } catch (error) {
    if (!(error instanceof Thrown)) throw error;
    answer(engine.run, pending, true, error.value);
  }
}

/** Drops the calls of a run that ends, or else those that its code was blocked in. */
export function dropCalls({ machine }: Engine, run: Run, reason: unknown): void {
  const waits = run.waits as PendingCalls;
  for (const call of [...waits.unanswered, ...waits.answered.toArray()]) {
    if (!run.isEnding && !call.holdsJobs) continue;
    waits.unanswered.delete(call);
    if (call.relay !== undefined) {
      call.relay.take = undefined;
      waits.inFlight--;
    }
    if (call.stack === undefined) continue;
    // This closes the generators on it.
    machine.unpark(call.stack);
    machine.abandon();
    call.stack = undefined;
    if (call.owner instanceof Waiter) call.owner.reject(reason ?? new Error("The run ended before this call did"));
  }
  waits.holdingJobs = 0;
}

function outcomeForApfl(realm: Realm, promise: JsObject, tag: ErrorTag): Value {
  const { state, result } = promiseData(promise);
  if (state === PromiseState.Fulfilled) return toApfl(realm, result);
  throw new Thrown(errorForApfl(realm, result, tag));
}

const resumeApfl = defineClosure("resumeApfl", (realm, _receiver, _args, callee) => {
  const pending = callee.s0 as PendingCall;
  answerWith(engineOf(realm), pending, () => outcomeForApfl(realm, pending.awaited as JsObject, pending.tag));
  return undefined;
});

export function awaitInApfl(engine: Engine, promise: JsObject, tag: ErrorTag): Value {
  const { realm } = engine;
  markHandled(realm, promise);
  if (promiseData(promise).state !== PromiseState.Pending) return outcomeForApfl(realm, promise, tag);
  const pending = new PendingCall("apfl", "a promise");
  pending.awaited = promise;
  pending.tag = tag;
  const reaction = makeNativeClosure(realm, resumeApfl, pending);
  addReaction(realm, promise, reaction, reaction);
  return suspend(engine, pending, true);
}
