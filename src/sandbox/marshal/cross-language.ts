/** Calls from one language into the other. Arguments, results and errors are copied by the border's table. */

import type { Value } from "../../heap/cell.ts";
import { apflError, type ErrorTag } from "../../objects/apfl/errors.ts";
import { Thrown } from "../../objects/js/errors/errors.ts";
import { makeArray } from "../../objects/js/kinds/array.ts";
import { defineClosure, defineOperations } from "../../objects/js/library/library.ts";
import type { JsObject } from "../../objects/js/model/object.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import { isPromise } from "../../runtime/promise.ts";
import { engineOf } from "../state/context.ts";
import type { Language } from "../types/options.ts";
import { errorLike, Refusal, raise } from "./guest-errors.ts";
import type { Handle } from "./handle.ts";
import { describeThrown } from "./host-errors.ts";
import { wrapperOf } from "./wrappers.ts";

/** Runs a copy. What is refused is an error of the language that is running, and so is what a getter throws. */
export function copyingFor<T>(realm: Realm, language: Language, copy: () => T): T {
  try {
    return copy();
  } catch (error) {
    if (error instanceof Refusal) throw raise(realm, error, language, "type-error");
    throw error instanceof Thrown && language === "apfl"
      ? new Thrown(errorForApfl(realm, error.value, "host-error"))
      : error;
  }
}

export const toApfl = (realm: Realm, value: Value): Value =>
  copyingFor(realm, "apfl", () => engineOf(realm).border.across(value, "javascript", "apfl"));

export const toJavaScript = (realm: Realm, value: Value): Value =>
  copyingFor(realm, "javascript", () => engineOf(realm).border.across(value, "apfl", "javascript"));

export function errorForApfl(realm: Realm, thrown: Value, tag: ErrorTag): Value {
  const { kind, message } = describeThrown(realm, thrown, "javascript");
  // An apfl error that only passed through JavaScript keeps its tag.
  const { value } = apflError(realm.meter, kind.endsWith("-error") ? (kind as ErrorTag) : tag, message);
  return withCauseOf(realm, thrown, value);
}

function withCauseOf(realm: Realm, original: Value, error: Value): Value {
  const { border } = engineOf(realm);
  const origin = border.causeOf(original);
  if (origin !== undefined) border.noteCause(error, origin.cause);
  return error;
}

function errorForJavaScript(realm: Realm, raised: Value): Value {
  const { kind, message } = describeThrown(realm, raised, "apfl");
  return kind === "Thrown"
    ? toJavaScript(realm, raised)
    : withCauseOf(realm, raised, errorLike(realm, { name: kind, message }));
}

export const crossingOperations = defineOperations({
  resultForJavaScript: toJavaScript,
  errorForJavaScript,
  resultForApfl: (realm, result: Value) =>
    isPromise(result) ? realm.runtime.host.awaitInApfl(result, "host-error") : toApfl(realm, result),
  errorForApfl: (realm, thrown: Value) => errorForApfl(realm, thrown, "host-error"),
});

function callAcross(realm: Realm, handle: Handle, args: Value[], from: Language, to: Language, caller: string): Value {
  const copies = copyingFor(realm, from, () => engineOf(realm).border.argumentsAcross(args, from, to));
  return realm.runtime.invoke(realm.intrinsic(caller), undefined, [
    wrapperOf(realm, handle, to),
    makeArray(realm, copies),
  ]);
}

export const javaScriptCallsApfl = defineClosure("javaScriptCallsApfl", (realm, _receiver, args, callee) =>
  callAcross(realm, callee.s0 as Handle, args, "javascript", "apfl", "callApflFunction"),
);

export const apflCallsJavaScript = defineClosure("apflCallsJavaScript", (realm, _receiver, args, callee) =>
  callAcross(realm, callee.s0 as Handle, args, "apfl", "javascript", "callJavaScriptFunction"),
);

export const apflWaitsForPromise = defineClosure("apflWaitsForPromise", (realm, _receiver, _args, callee) =>
  realm.runtime.host.awaitInApfl((callee.s0 as Handle).javascript as JsObject, "host-error"),
);
