/** `Error.prepareStackTrace`, and the call sites that it gets: https://v8.dev/docs/stack-trace-api */

import { Form } from "../../bytecode/code.ts";
import { locationOf } from "../../bytecode/source-map.ts";
import { Bytes, blank, type Cell, type Tracer, type Value } from "../../heap/cell.ts";
import { field, registerCell } from "../../heap/fields.ts";
import { makeString } from "../../heap/strings.ts";
import { type CallSite, callSitesOf, callSiteText } from "../../objects/js/errors/call-sites.ts";
import { describe } from "../../objects/js/errors/describe.ts";
import { type ErrorData, Trace } from "../../objects/js/errors/errors.ts";
import { messages } from "../../objects/js/errors/messages/core.ts";
import { makeArray } from "../../objects/js/kinds/array.ts";
import { isCallable } from "../../objects/js/kinds/executable.ts";
import { defineObject, type Member, method } from "../../objects/js/library/library.ts";
import { makeObject } from "../../objects/js/model/create.ts";
import { isObject, type JsObject } from "../../objects/js/model/object.ts";
import { Attribute } from "../../objects/js/model/property.ts";
import { get } from "../../objects/js/operations/access.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";

const STEPS_PER_SITE = 4;

/** A trace holds only code and offsets, so a call site has no function or receiver to give away. */
class CallSiteData implements Cell {
  mark = 0;

  constructor(
    public frames: Trace,
    public index: number,
  ) {}

  bytes(): number {
    return Bytes.Cell + 2 * Bytes.Word;
  }

  traceChildren(tracer: Tracer): void {
    tracer.value(this.frames);
  }
}
registerCell(
  "CallSite",
  CallSiteData,
  () => new CallSiteData(blank, 0),
  () => ({ frames: field.cell(Trace), index: field.number }),
);

/** The realms whose hook is running. An error that it reads meanwhile gets the usual text. */
const preparing = new Set<Realm>();

/** The script's `Error.prepareStackTrace`, if it is to be called. */
export function stackTraceHook(realm: Realm): JsObject | undefined {
  const hook = preparing.has(realm) ? undefined : get(realm, realm.intrinsic("Error"), "prepareStackTrace");
  return isCallable(hook) ? hook : undefined;
}

export function prepareStackTrace(
  realm: Realm,
  hook: JsObject,
  error: JsObject,
  { trace: frames, limit }: ErrorData,
): Value {
  const prototype = realm.intrinsic("CallSite.prototype");
  const sites = callSitesOf(frames, limit).map((_, i) =>
    makeObject(realm, prototype, new CallSiteData(frames as Trace, i)),
  );
  realm.meter.charge(sites.length * STEPS_PER_SITE);
  realm.runtime.journal.forgo();
  preparing.add(realm);
  try {
    return realm.runtime.call(hook, realm.intrinsic("Error"), [error, makeArray(realm, sites)]);
  } finally {
    preparing.delete(realm);
  }
}

type Reading = (site: CallSite) => string | number | boolean | null | undefined;

const placeAt = ({ code, position }: CallSite) => code && locationOf(code.source, position);
const startOf = ({ code }: CallSite) => code && locationOf(code.source, code.start);
const filenameOf: Reading = (site) => placeAt(site)?.filename ?? null;

const readings: Record<string, Reading> = {
  getColumnNumber: (site) => placeAt(site)?.column ?? null,
  getEnclosingColumnNumber: (site) => startOf(site)?.column ?? null,
  getEnclosingLineNumber: (site) => startOf(site)?.line ?? null,
  getEvalOrigin: () => undefined,
  getFileName: filenameOf,
  getFunction: () => undefined,
  getFunctionName: ({ name }) => name || null,
  getLineNumber: (site) => placeAt(site)?.line ?? null,
  getMethodName: () => null,
  getPosition: ({ code, position }) => (code === undefined ? 0 : position),
  getPromiseIndex: ({ code, position }) => (code === undefined ? position : null),
  getScriptHash: () => "",
  getScriptNameOrSourceURL: filenameOf,
  getThis: () => undefined,
  getTypeName: () => null,
  isAsync: ({ isAsync }) => isAsync,
  isConstructor: ({ code }) => code !== undefined && code.form >= Form.BaseClass,
  isEval: () => false,
  isNative: () => false,
  isPromiseAll: ({ code, name }) => code === undefined && name === "all",
  isToplevel: ({ code }) => code !== undefined,
  toString: callSiteText,
};

const reader = (name: string): Member =>
  method(
    0,
    (realm, receiver) => {
      const data = isObject(receiver) ? receiver.payload : undefined;
      const site = data instanceof CallSiteData ? callSitesOf(data.frames, data.index + 1)[data.index] : undefined;
      if (site === undefined) throw realm.typeError(messages.wrongReceiver(`CallSite.${name}`, describe(receiver)));
      realm.meter.charge((data as CallSiteData).index + STEPS_PER_SITE);
      const value = readings[name](site);
      return typeof value === "string" ? makeString(realm.meter, value) : value;
    },
    Attribute.Hidden,
  );

defineObject("CallSite.prototype", () => ({
  members: Object.fromEntries(Object.keys(readings).map((name) => [name, reader(name)])),
}));
