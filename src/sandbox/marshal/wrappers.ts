/** What a script holds in the place of a handle. */

import type { Cell } from "../../heap/cell.ts";
import { makeObject } from "../../objects/js/model/create.ts";
import type { JsObject } from "../../objects/js/model/object.ts";
import { closeObject } from "../../objects/js/model/storage.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import { engineOf } from "../state/context.ts";
import type { Language } from "../types/options.ts";
import { apflCallsJavaScript, apflWaitsForPromise, javaScriptCallsApfl } from "./cross-language.ts";
import type { Handle } from "./handle.ts";
import { makeFunctionWrapper, makeHostFunctionWrapper } from "./host-calls.ts";
import { makeIterableWrapper } from "./host-iterators.ts";
import { makeLiveWrapper } from "./live-objects.ts";

function makeWrapper(realm: Realm, handle: Handle, language: Language): Cell {
  const { kind, origin } = handle;
  if (handle.isLive) return makeLiveWrapper(realm, handle, language);
  if (kind === "promise") return makeFunctionWrapper(realm, handle, apflWaitsForPromise);
  if (kind === "function" || kind === "external") {
    if (origin === "host") return makeHostFunctionWrapper(realm, handle, language);
    return makeFunctionWrapper(realm, handle, origin === "apfl" ? javaScriptCallsApfl : apflCallsJavaScript);
  }
  if (language === "apfl") return handle;
  if (kind === "iterable") return makeIterableWrapper(realm, handle);
  const token = makeObject(realm, realm.objectPrototype, handle);
  closeObject(realm.meter, token);
  return token;
}

export function wrapperOf(realm: Realm, handle: Handle, language: Language): Cell {
  handle.requireKept();
  const isNew = handle[language] === undefined;
  handle[language] ??= makeWrapper(realm, handle, language);
  if (language === "javascript" && handle.hasOpenWrapper) {
    if (isNew) handle.wrapperShape = (handle.javascript as JsObject).shape;
    engineOf(realm).border.idleWrappers.watchFunction(handle);
  }
  return handle[language];
}
