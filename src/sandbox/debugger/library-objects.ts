/**
 * Objects of Cordon's libraries, such as a URL or a Temporal date. Only the library's code knows what their private fields
 * mean, so showing one runs that code. A script can get in its way, by a subclass or a patched built-in. The attempt then
 * ends before the script's first statement, and the object is shown as any other.
 */

import type { Value } from "../../heap/cell.ts";
import { NO_LIMITS } from "../../heap/run-budget.ts";
import { keepingLastMatch } from "../../javascript/builtins/regexp/legacy.ts";
import { inspect } from "../../javascript/inspect/index.ts";
import { classNameOf } from "../../javascript/inspect/peek.ts";
import { makeObject } from "../../objects/js/model/create.ts";
import type { JsObject } from "../../objects/js/model/object.ts";
import { defineData, get } from "../../objects/js/operations/access.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import { interfaceOf } from "../../runtime/libraries/services.ts";
import type { Engine } from "../engine.ts";
import { LimitError, ScriptError } from "../types/errors.ts";
import { aside } from "./activations.ts";

/** Printing these changes nothing. */
const PRINTED =
  /^(URLSearchParams|URLPattern|Headers|FormData|Blob|File|Abort\w+|\w*Event|DOMException|\w+Error|Temporal\.\w+)$/;

/** To print all of these would make their lazy parts, such as the stream of a body. */
const MEMBERS = new Map([
  ["URL", ["href"]],
  ["Request", ["method", "url", "headers", "bodyUsed"]],
  ["Response", ["status", "statusText", "url", "headers", "bodyUsed"]],
]);

const LIMITS = { ...NO_LIMITS, steps: 1_000_000, calls: 0, output: 0 };

export function isLibraryObject(realm: Realm, object: JsObject): boolean {
  const tag = interfaceOf(realm, object) ?? "";
  return MEMBERS.has(tag) || PRINTED.test(tag);
}

/** Undefined if the work fails, or comes to code of a script or of the host. */
function byLibrary<T>(engine: Engine, work: () => T): T | undefined {
  const unseen = (): T => keepingLastMatch(engine.realm, work);
  try {
    return engine.host.debugger?.withoutScripts(() => aside(engine, "javascript", unseen, LIMITS));
  } catch (error) {
    if (error instanceof ScriptError || error instanceof LimitError) return undefined;
    throw error;
  } finally {
    // Each change of budget puts the next look at the clock off.
    engine.meter.checkClock();
  }
}

export function libraryText(engine: Engine, object: JsObject): string | undefined {
  const { realm } = engine;
  if (!isLibraryObject(realm, object)) return undefined;
  const names = MEMBERS.get(interfaceOf(realm, object) as string);
  return byLibrary(engine, () => {
    if (names === undefined) return inspect(realm, object, { customInspect: true });
    const members = makeObject(realm);
    for (const name of names) defineData(realm, members, name, get(realm, object, name));
    return `${classNameOf(realm, object)} ${inspect(realm, members, { customInspect: true })}`;
  });
}

export const libraryMember = (engine: Engine, object: JsObject, name: string): Value =>
  isLibraryObject(engine.realm, object) ? byLibrary(engine, () => get(engine.realm, object, name)) : undefined;
