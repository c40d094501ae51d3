/**
 * Calls from a script to the host.
 *
 * A native cannot see the frames that called it. So when the host wants to be told where a call is made, the call starts
 * again from guest code, `callHostFromSite`, which has a trace taken first. For a call that gives a promise, a trace that
 * is taken afterwards will do: it becomes that of the error, should the promise be rejected.
 */

import type { Cell, Value } from "../../heap/cell.ts";
import { captureErrorData, type ErrorData } from "../../objects/js/errors/errors.ts";
import { makeArray } from "../../objects/js/kinds/array.ts";
import { makeNativeClosure } from "../../objects/js/kinds/function.ts";
import { defineClosure, defineOperations, type Native } from "../../objects/js/library/library.ts";
import type { JsObject } from "../../objects/js/model/object.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import type { Engine } from "../engine.ts";
import { engineOf } from "../state/context.ts";
import { PendingCall, RunMode } from "../state/run.ts";
import { type CallContext, callingOf } from "../types/markers.ts";
import type { Language } from "../types/options.ts";
import { copyingFor } from "./cross-language.ts";
import { raise } from "./guest-errors.ts";
import { Handle } from "./handle.ts";
import { innermostFrame } from "./host-errors.ts";
import { isHostPromise } from "./host-kind.ts";
import { wrapperOf } from "./wrappers.ts";

export const STEPS_PER_CALL = 8;
const LONGEST_NAME = 256;

/** What a script calls: a handle, or a member of a live object. */
interface Named extends Cell {
  readonly name: string;
  readonly label: string;
}

export interface CallTarget extends Named {
  call(engine: Engine, language: Language, self: Value, args: Value[], site?: ErrorData): Value;
}

type HostFunction = (...args: never[]) => unknown;

export const needsSite = ({ settings }: Engine, site: ErrorData | undefined): boolean =>
  site === undefined && settings.onCall !== undefined;

/** The native must return the result at once. */
export const callFromSite = ({ realm }: Engine, target: Named, language: Language, self: Value, args: Value[]): Value =>
  realm.runtime.invoke(realm.intrinsic("callHostFromSite"), undefined, [
    target,
    language,
    self,
    makeArray(realm, args),
  ]);

export const hostCallOperations = defineOperations({
  callHostAt(realm, site: ErrorData, target: Handle | CallTarget, language: Language, self: Value, args: JsObject) {
    const engine = engineOf(realm);
    realm.runtime.journal.forgo();
    if (target instanceof Handle) return callHandle(engine, target, language, args.elements, site);
    return target.call(engine, language, self, args.elements, site);
  },
});

/** Tells `onCall`, if there is one. */
function announce(
  engine: Engine,
  target: Named,
  language: Language,
  args: unknown[],
  site: ErrorData,
): Omit<CallContext, "signal"> {
  const call = { id: engine.state.nextCallId++, name: target.label, frame: innermostFrame(site.trace) };
  const { onCall } = engine.settings;
  if (onCall !== undefined) engine.scheduler.callOut(onCall, undefined, [{ ...call, args }], language);
  return call;
}

/** Gives the host function's own result. With a `site`, the host is told of the call. */
export function invokeHost(
  engine: Engine,
  target: Named,
  language: Language,
  args: Value[],
  site: ErrorData | undefined,
  hostFunction: HostFunction,
  receiver: unknown,
  takesContext = false,
): unknown {
  const { border, scheduler } = engine;
  engine.meter.charge(STEPS_PER_CALL);
  // Until the function returns, the callbacks among them are not in doubt.
  border.held.push(args);
  try {
    const copies = border.argumentsToHost(args, language, target);
    if (site === undefined) return scheduler.callOut(hostFunction, receiver, copies, language);
    const call = announce(engine, target, language, copies, site);
    const given = takesContext ? [{ ...call, signal: border.resources().signal }, ...copies] : copies;
    return scheduler.callOut(hostFunction, receiver, given, language);
  } finally {
    border.held.pop();
  }
}

/** `live` is the object whose method it is. */
export function callHost(
  engine: Engine,
  target: Named,
  language: Language,
  self: Value,
  args: Value[],
  site: ErrorData | undefined,
  hostFunction: HostFunction,
  receiver: unknown,
  live?: Handle,
): Value {
  const calling = callingOf(hostFunction);
  if (calling?.takesContext && site === undefined) return callFromSite(engine, target, language, self, args);
  if (calling?.blocks) engine.scheduler.requireBlocking(target.label, language);
  if (calling?.serves === undefined) engine.scheduler.countHostCall();
  const called = calling?.target ?? hostFunction;
  const result = invokeHost(engine, target, language, args, site, called, receiver, calling?.takesContext);
  if (typeof result === "number") return result;
  if (live !== undefined && result === receiver) return wrapperOf(engine.realm, live, language);
  if (!isHostPromise(result)) return engine.resultToGuest(result, language, target.name);
  return awaitResult(engine, target.name, language, result, calling?.blocks, site);
}

/** What a native returns for a call that gave a promise. */
export function awaitResult(
  { realm, scheduler }: Engine,
  name: string,
  language: Language,
  result: PromiseLike<unknown>,
  blocks = false,
  site?: ErrorData,
): Value {
  const call = new PendingCall(language, name);
  // apfl's errors keep no frames, and are raised at the call.
  if (language === "javascript") call.site = site ?? captureErrorData(realm, undefined);
  scheduler.expect(result, call);
  return scheduler.suspend(call, blocks);
}

function callExternal(engine: Engine, handle: Handle, language: Language, args: Value[], site?: ErrorData): Value {
  const { realm, run, state, border, scheduler } = engine;
  const { label, blocks } = handle;
  engine.meter.charge(STEPS_PER_CALL);
  if (run.mode !== RunMode.Stepped) {
    const problem = `${label} is external, so the host must answer it: use start and advance instead of run or call`;
    throw raise(realm, new Error(problem), language);
  }
  if (blocks || language === "apfl") scheduler.requireBlocking(label, language);
  scheduler.countHostCall();
  const call = new PendingCall(language, label);
  // A copy of its own, as the script may change the arguments before the host looks.
  call.args = copyingFor(realm, language, () => border.argumentsAcross(args, language, language));
  if (site === undefined) call.id = state.nextCallId++;
  else call.id = announce(engine, handle, language, border.argumentsToHost(call.args, language, handle), site).id;
  if (language === "javascript") call.site = site ?? captureErrorData(realm, undefined);
  return scheduler.suspend(call, blocks);
}

function callHandle(engine: Engine, handle: Handle, language: Language, args: Value[], site?: ErrorData): Value {
  if (needsSite(engine, site) && handle.calling?.serves === undefined)
    return callFromSite(engine, handle, language, undefined, args);
  if (handle.kind === "external") return callExternal(engine, handle, language, args, site);
  return callHost(engine, handle, language, undefined, args, site, handle.host as HostFunction, handle.owner);
}

const javaScriptCallsHost = defineClosure(
  "javaScriptCallsHost",
  (realm, _receiver, args, callee) => callHandle(engineOf(realm), callee.s0 as Handle, "javascript", args),
  (realm, _newTarget, _args, callee) => {
    const name = (callee.s0 as Handle).label || "A host function";
    throw realm.typeError(`${name} is not a constructor. For new, the host must pass a class with exposeClass`);
  },
);

const apflCallsHost = defineClosure("apflCallsHost", (realm, _receiver, args, callee) =>
  callHandle(engineOf(realm), callee.s0 as Handle, "apfl", args),
);

/** A guest function with the name and the length of the handle's. */
export function makeFunctionWrapper(realm: Realm, handle: Handle, native: Native): JsObject {
  const length = typeof handle.host === "function" ? Number(handle.host.length) : 0;
  return makeNativeClosure(realm, native, handle, length, handle.name.slice(0, LONGEST_NAME));
}

export const makeHostFunctionWrapper = (realm: Realm, handle: Handle, language: Language): JsObject =>
  makeFunctionWrapper(realm, handle, language === "apfl" ? apflCallsHost : javaScriptCallsHost);
