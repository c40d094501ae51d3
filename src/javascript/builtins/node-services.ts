/** The natives behind `cordon/node`. Their types, with what each does, are in src/libraries/node/engine.services.ts. */

import { Form, sourceOffsetAt } from "../../bytecode/code.ts";
import type { Value } from "../../heap/cell.ts";
import { makeString } from "../../heap/strings.ts";
import { ErrorData } from "../../objects/js/errors/errors.ts";
import { makeArray } from "../../objects/js/kinds/array.ts";
import { Boxed } from "../../objects/js/kinds/boxed.ts";
import { executableOf, isCallable } from "../../objects/js/kinds/executable.ts";
import { proxyDataOf } from "../../objects/js/kinds/proxy-data.ts";
import { link, method } from "../../objects/js/library/library.ts";
import { makeObject } from "../../objects/js/model/create.ts";
import { isObject, JsObject } from "../../objects/js/model/object.ts";
import { Attribute } from "../../objects/js/model/property.ts";
import { ownContent, redefineOwn } from "../../objects/js/model/storage.ts";
import { defineData } from "../../objects/js/operations/access.ts";
import { toNumber, toText, typeOf } from "../../objects/js/operations/conversions.ts";
import { listFromArrayLike } from "../../objects/js/operations/list.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import { defineState, onRunEnd } from "../../objects/js/realm/realm-state.ts";
import { defineServices } from "../../runtime/libraries/services.ts";
import { isNamespace } from "../../runtime/modules/namespace.ts";
import { PromiseData, promiseData } from "../../runtime/promise.ts";
import { takeUnhandledRejections } from "../../runtime/rejections.ts";
import { setRunHooks } from "../../runtime/run-hooks.ts";
import { addTimerAt, hasTimersToWaitFor } from "../../runtime/timers.ts";
import { FUNCTION_KINDS } from "../inspect/outlines.ts";
import { BufferData } from "./binary/buffer-data.ts";
import { View } from "./binary/view.ts";
import { TableIterator } from "./collections/iterator.ts";
import { Table } from "./collections/table.ts";
import { formatArguments } from "./console/format.ts";
import { consoleOptions, inspectDefaults } from "./console/inspect.ts";
import { writeOutput } from "./console/output.ts";
import { AsyncGeneratorData } from "./coroutines/async-generator.ts";
import { GeneratorData } from "./coroutines/generator.ts";
import { DateData } from "./date/date-data.ts";
import { RegExpData } from "./regexp/regexp-data.ts";
import { toCallback } from "./timers.ts";
import { WeakMapData, WeakSetData } from "./weak/weak-table.ts";

const LONGEST_EXCERPT = 2000;

const BOX_KINDS: Record<string, string> = {
  bigint: "BigIntObject",
  boolean: "BooleanObject",
  number: "NumberObject",
  string: "StringObject",
  symbol: "SymbolObject",
};

function kindOf(realm: Realm, value: Value): string {
  if (!isObject(value)) return "";
  const { payload, shape } = value;
  if (proxyDataOf(value) !== undefined) return "Proxy";
  if (isNamespace(value)) return "ModuleNamespaceObject";
  if (payload === undefined) return "";
  if (isCallable(value)) return FUNCTION_KINDS[executableOf(value).code?.form ?? Form.Function] ?? "";
  if (payload instanceof View) return payload.isDataView ? "DataView" : payload.kind.name;
  if (payload instanceof BufferData) return payload.isShared ? "SharedArrayBuffer" : "ArrayBuffer";
  if (payload instanceof Table) return payload.isMap ? "Map" : "Set";
  if (payload instanceof TableIterator) {
    return shape.prototype === realm.intrinsic("SetIteratorPrototype") ? "SetIterator" : "MapIterator";
  }
  if (payload instanceof Boxed) return BOX_KINDS[typeOf(payload.value)];
  if (payload instanceof ErrorData) return "NativeError";
  if (payload instanceof DateData) return "Date";
  if (payload instanceof RegExpData) return "RegExp";
  if (payload instanceof PromiseData) return "Promise";
  if (payload instanceof WeakMapData) return "WeakMap";
  if (payload instanceof WeakSetData) return "WeakSet";
  if (payload instanceof GeneratorData || payload instanceof AsyncGeneratorData) return "GeneratorObject";
  return (payload as { builtinTag?: string }).builtinTag === "Arguments" ? "ArgumentsObject" : "";
}

function sourceAtError(realm: Realm, _receiver: Value, error: Value): Value {
  const trace = isObject(error) && error.payload instanceof ErrorData ? error.payload.trace : undefined;
  const index = trace?.codes.findIndex(({ source }) => !source.builtin) ?? -1;
  if (trace === undefined || index < 0) return undefined;
  const code = trace.codes[index];
  const { text } = code.source;
  const offset = sourceOffsetAt(code, trace.offsets[index]);
  realm.meter.chargeText(2 * LONGEST_EXCERPT);
  let start = offset;
  // The position of a call is that of its method's name.
  while (start > Math.max(offset - LONGEST_EXCERPT, 0) && /[\w$.]/.test(text[start - 1])) start--;
  return makeString(realm.meter, text.slice(start, offset + LONGEST_EXCERPT));
}

const toHook = (realm: Realm, value: Value): JsObject | undefined =>
  value === undefined ? undefined : toCallback(realm, value);

/** Its `hasEnded` tells the library to start afresh. */
const processState = defineState("process", JsObject, (realm) => makeObject(realm, null));

onRunEnd(processState, (realm, state) => {
  if (ownContent(state, "hasEnded") === false) redefineOwn(realm.meter, state, "hasEnded", true, Attribute.Plain);
});

/** For `process.argv`. */
export function noteMainScript(realm: Realm, path: string): void {
  defineData(realm, realm.state(processState), "main", makeString(realm.meter, path));
}

defineServices(() => ({
  inspect: link("inspect"),
  format: method(2, (realm, _receiver, args, options) =>
    makeString(realm.meter, formatArguments(realm, listFromArrayLike(realm, args), consoleOptions(realm, options))),
  ),
  inspectDefaults: method(0, (realm) => realm.state(inspectDefaults)),
  kindOf: method(1, (realm, _receiver, value) => kindOf(realm, value)),
  sourceAtError: method(1, sourceAtError),
  writeOutput: method(
    2,
    (realm, _receiver, level, text) => void writeOutput(realm, level === "error", toText(realm, text)),
  ),

  enqueueTick: method(2, (realm, _receiver, callback, args) => {
    realm.runtime.enqueueTick(toCallback(realm, callback), listFromArrayLike(realm, args));
    return undefined;
  }),
  asyncContext: method(0, (realm) => realm.runtime.asyncContext),
  setAsyncContext: method(1, (realm, _receiver, context) => {
    realm.runtime.asyncContext = context;
    return undefined;
  }),
  timerClock: method(0, (realm) => realm.runtime.host.timerClock()),
  startTimer: method(2, (realm, _receiver, callback, due) =>
    addTimerAt(realm, toCallback(realm, callback), [], Number.isFinite(due) ? (due as number) : 0),
  ),
  hasTimers: method(0, hasTimersToWaitFor),

  processState: method(0, (realm) => realm.state(processState)),
  exitRun: method(1, (realm, _receiver, code) => realm.runtime.host.exit(toNumber(realm, code))),
  setRunHooks: method(3, (realm, _receiver, idle, uncaught, rejection) => {
    setRunHooks(realm, {
      idle: toHook(realm, idle),
      uncaught: toHook(realm, uncaught),
      rejection: toHook(realm, rejection),
    });
    return undefined;
  }),
  takeRejections: method(0, (realm) =>
    makeArray(
      realm,
      takeUnhandledRejections(realm).map((promise) => makeArray(realm, [promiseData(promise).result, promise])),
    ),
  ),
  memoryInUse: method(0, (realm) => realm.runtime.collect()),
  memoryLimit: method(0, (realm) => realm.meter.memoryLimit),
}));
