/**
 * The state of promises, and how they settle: https://tc39.es/ecma262/#sec-promise-abstract-operations.
 *
 * Where no script could tell, the standard's resolving functions and throwaway promises are left out: a reaction
 * points straight at the promise that it settles, or at the frame that it resumes.
 */

import { Bytes, type Cell, type Slot, type Tracer, type Value } from "../heap/cell.ts";
import { requireEnd } from "../heap/chain.ts";
import { field, registerCell } from "../heap/fields.ts";
import { makeError, Thrown } from "../objects/js/errors/errors.ts";
import { messages } from "../objects/js/errors/messages/control.ts";
import { isCallable } from "../objects/js/kinds/executable.ts";
import { defineTemplate, instantiate, shapeOf } from "../objects/js/model/create.ts";
import { JsObject } from "../objects/js/model/object.ts";
import { ABSENT, attributesOf } from "../objects/js/model/storage.ts";
import { get } from "../objects/js/operations/access.ts";
import type { RunScope } from "../objects/js/realm/host.ts";
import { defineAssumption, holds } from "../objects/js/realm/pristine.ts";
import type { Realm } from "../objects/js/realm/realm.ts";
import { type Awaited, awaiterOf, Join } from "./awaiters.ts";
import { noteHandled, noteUnhandled } from "./rejections.ts";

/** Stored in snapshots. A settled state is also the mode with which an awaiting frame is resumed. */
export const enum PromiseState {
  Fulfilled,
  Rejected,
  Pending,
}

const REACTION_BYTES = Bytes.Cell + 5 * Bytes.Word;

/** What gets the outcome: a frame that awaits, a promise of our own, a capability record, or nothing, which a Join also means. */
type Target = Cell | undefined;

class Reaction implements Cell {
  mark = 0;
  next: Reaction | undefined = undefined;
  /** The run that added it gets its job. If that has ended, or is unknown after a restore, the run that settles does. */
  scope: RunScope | undefined = undefined;
  /** The async context of its job. */
  context: Value = undefined;

  constructor(
    public onFulfilled: Value,
    public onRejected: Value,
    public target: Target,
  ) {}

  bytes(): number {
    return REACTION_BYTES;
  }

  traceChildren(tracer: Tracer): void {
    tracer.value(this.onFulfilled);
    tracer.value(this.onRejected);
    tracer.value(this.target);
    tracer.value(this.next);
    tracer.value(this.context);
  }
}
registerCell(
  "PromiseReaction",
  Reaction,
  () => new Reaction(undefined, undefined, undefined),
  () => ({
    onFulfilled: field.value,
    onRejected: field.value,
    target: field.value,
    next: field.optional(field.cell(Reaction)),
    context: field.value,
  }),
);

/** The payload of a promise. */
export class PromiseData implements Cell, Awaited {
  mark = 0;
  state = PromiseState.Pending;
  result: Value = undefined;
  handled = false;
  /** The newest first. */
  reactions: Reaction | undefined = undefined;

  awaiter(): Cell | undefined {
    const { reactions } = this;
    if (reactions === undefined || reactions.next !== undefined) return undefined;
    // `then(resolve, reject)` passes the outcome on to the promise of those two.
    return reactions.target instanceof Join ? reactions.target : (awaiterOf(reactions.onFulfilled) ?? reactions.target);
  }

  bytes(): number {
    return Bytes.Cell + 4 * Bytes.Word;
  }

  traceChildren(tracer: Tracer): void {
    tracer.value(this.result);
    tracer.value(this.reactions);
  }

  restored(): void {
    requireEnd(this.reactions);
  }
}
registerCell(
  "Promise",
  PromiseData,
  () => new PromiseData(),
  () => ({
    state: field.number,
    result: field.value,
    handled: field.boolean,
    reactions: field.optional(field.cell(Reaction)),
  }),
);

const plainPromise = defineTemplate("Promise.prototype");
const originalConstructor = defineAssumption(["Promise.prototype", "constructor"], ["Promise", "@@species"]);

export const isPromise = (value: Slot): value is JsObject =>
  value instanceof JsObject && value.payload instanceof PromiseData;

export const promiseData = (promise: JsObject): PromiseData => promise.payload as PromiseData;

export const newPromise = (realm: Realm): JsObject => instantiate(realm, plainPromise, new PromiseData());

/** Whether it is a promise whose constructor and species are this realm's Promise, found without running guest code. */
export function isPlainPromise(realm: Realm, value: Value): boolean {
  if (!isPromise(value)) return false;
  const shape = shapeOf(realm, plainPromise);
  const inherits =
    value.shape === shape ||
    (value.shape.prototype === shape.prototype && attributesOf(value, "constructor") === ABSENT);
  return inherits && holds(realm, originalConstructor);
}

function enqueueReaction(realm: Realm, handler: Value, target: Target, state: PromiseState, result: Value): void {
  if (target === undefined || target instanceof JsObject) {
    realm.runtime.enqueue(realm.intrinsic("runReaction"), [handler, target, state, result]);
  } else if (target instanceof Join) enqueueReaction(realm, handler, undefined, state, result);
  else realm.runtime.enqueueResumption(target, state, result);
}

function settle(realm: Realm, data: PromiseData, state: PromiseState, result: Value): void {
  let oldest: Reaction | undefined;
  for (let reaction = data.reactions, older: Reaction | undefined; reaction !== undefined; reaction = older) {
    older = reaction.next;
    reaction.next = oldest;
    oldest = reaction;
  }
  data.state = state;
  data.result = result;
  if (oldest === undefined) return;
  data.reactions = undefined;
  const { runtime } = realm;
  const { asyncContext } = runtime;
  for (let reaction: Reaction | undefined = oldest; reaction !== undefined; reaction = reaction.next) {
    const handler = state === PromiseState.Fulfilled ? reaction.onFulfilled : reaction.onRejected;
    const { scope } = reaction;
    runtime.asyncContext = reaction.context;
    if (scope === runtime.host.scope || !scope?.isOpen) enqueueReaction(realm, handler, reaction.target, state, result);
    else enqueueElsewhere(realm, scope, handler, reaction.target, data);
  }
  runtime.asyncContext = asyncContext;
}

function enqueueElsewhere(realm: Realm, scope: RunScope, handler: Value, target: Target, data: PromiseData): void {
  scope.receiveJobs(realm, () => enqueueReaction(realm, handler, target, data.state, data.result));
}

/** The run that added each of its reactions. */
export function scopesWaitingFor(promise: JsObject): (RunScope | undefined)[] {
  const scopes = [];
  for (let each = promiseData(promise).reactions; each !== undefined; each = each.next) scopes.push(each.scope);
  return scopes;
}

export function dropReactions(promise: JsObject, shouldDrop: (scope: RunScope | undefined) => boolean): void {
  const data = promiseData(promise);
  let kept: Reaction | undefined;
  for (let each = data.reactions; each !== undefined; each = each.next) {
    if (!shouldDrop(each.scope)) kept = each;
    else if (kept === undefined) data.reactions = each.next;
    else kept.next = each.next;
  }
}

/** The promise must be pending. Runs no guest code. */
export function fulfillPromise(realm: Realm, promise: JsObject, value: Value): void {
  settle(realm, promiseData(promise), PromiseState.Fulfilled, value);
}

/** The promise must be pending. Runs no guest code. */
export function rejectPromise(realm: Realm, promise: JsObject, reason: Value): void {
  const data = promiseData(promise);
  if (!data.handled) noteUnhandled(realm, promise);
  settle(realm, data, PromiseState.Rejected, reason);
}

/** The guest value of an exception. Anything else, such as a limit, goes on its way. */
export function thrownValue(error: unknown): Value {
  if (error instanceof Thrown) return error.value;
  throw error;
}

/** Gives the `then` of an object, or what reading it threw. */
function thenOf(realm: Realm, object: JsObject): Value | Thrown {
  try {
    return get(realm, object, "then");
  } catch (error) {
    if (error instanceof Thrown) return error;
    throw error;
  }
}

function resolveByThen(realm: Realm, promise: JsObject, object: JsObject, then: Value | Thrown): void {
  if (then instanceof Thrown) rejectPromise(realm, promise, then.value);
  else if (isCallable(then)) realm.runtime.enqueue(realm.intrinsic("adoptThenable"), [promise, object, then]);
  else fulfillPromise(realm, promise, object);
}

/** What a resolve function does. The promise must not have been resolved before. It may run a getter of `then`. */
export function resolvePromise(realm: Realm, promise: JsObject, value: Value): void {
  if (!(value instanceof JsObject)) fulfillPromise(realm, promise, value);
  else if (value === promise) rejectPromise(realm, promise, makeError(realm, "TypeError", messages.promiseCycle()));
  else resolveByThen(realm, promise, value, thenOf(realm, value));
}

/** Keeps a rejection of the promise from being reported. */
export function markHandled(realm: Realm, promise: JsObject): void {
  const data = promiseData(promise);
  if (data.state === PromiseState.Rejected && !data.handled) noteHandled(realm, promise);
  data.handled = true;
}

/** https://tc39.es/ecma262/#sec-performpromisethen. Each handler is a function or undefined. */
export function addReaction(
  realm: Realm,
  promise: JsObject,
  onFulfilled: Value,
  onRejected: Value,
  target?: Target,
): void {
  const data = promiseData(promise);
  markHandled(realm, promise);
  if (data.state === PromiseState.Pending) {
    realm.meter.allocate(REACTION_BYTES);
    const reaction = new Reaction(onFulfilled, onRejected, target);
    reaction.scope = realm.runtime.host.scope;
    reaction.context = realm.runtime.asyncContext;
    reaction.next = data.reactions;
    data.reactions = reaction;
  } else {
    const handler = data.state === PromiseState.Fulfilled ? onFulfilled : onRejected;
    enqueueReaction(realm, handler, target, data.state, data.result);
  }
}

const isOwnPromise = (realm: Realm, value: Value): boolean =>
  isPlainPromise(realm, value) || (isPromise(value) && get(realm, value, "constructor") === realm.intrinsic("Promise"));

/** https://tc39.es/ecma262/#sec-promise-resolve, for this realm's Promise. */
export function toPromise(realm: Realm, value: Value): JsObject {
  if (isOwnPromise(realm, value)) return value as JsObject;
  const promise = newPromise(realm);
  resolvePromise(realm, promise, value);
  return promise;
}

/** https://tc39.es/ecma262/#await */
export function awaitValue(realm: Realm, frame: Cell, value: Value): void {
  if (!(value instanceof JsObject)) realm.runtime.enqueueResumption(frame, PromiseState.Fulfilled, value);
  else if (isOwnPromise(realm, value)) addReaction(realm, value, undefined, undefined, frame);
  else awaitObject(realm, frame, value);
}

function awaitObject(realm: Realm, frame: Cell, object: JsObject): void {
  const then = thenOf(realm, object);
  if (then instanceof Thrown || isCallable(then)) {
    const promise = newPromise(realm);
    addReaction(realm, promise, undefined, undefined, frame);
    resolveByThen(realm, promise, object, then);
  } else realm.runtime.enqueueResumption(frame, PromiseState.Fulfilled, object);
}
