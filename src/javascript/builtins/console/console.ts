/** https://console.spec.whatwg.org/, with Node's wording. */

import { Bytes, type Cell, type Tracer, type Value } from "../../../heap/cell.ts";
import { field, registerCell } from "../../../heap/fields.ts";
import { isString, makeString, textOf } from "../../../heap/strings.ts";
import { captureCallers, type ErrorData } from "../../../objects/js/errors/errors.ts";
import { messages } from "../../../objects/js/errors/messages/core.ts";
import { traceText } from "../../../objects/js/errors/stack-text.ts";
import { isArrayObject } from "../../../objects/js/kinds/array.ts";
import {
  defineGlobals,
  defineObject,
  defineOperations,
  guest,
  link,
  type Member,
  tag,
  variadic,
} from "../../../objects/js/library/library.ts";
import { keyOfText } from "../../../objects/js/model/keys.ts";
import { isObject, type JsObject } from "../../../objects/js/model/object.ts";
import { Attribute } from "../../../objects/js/model/property.ts";
import { toGuestString, toText } from "../../../objects/js/operations/conversions.ts";
import { listFromArrayLike } from "../../../objects/js/operations/list.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { defineState } from "../../../objects/js/realm/realm-state.ts";
import { inspect } from "../../inspect/index.ts";
import { readOptions } from "../../inspect/options.ts";
import { Table } from "../collections/table.ts";
import { elapsedTime } from "../performance.ts";
import { formatArguments } from "./format.ts";
import { consoleOptions } from "./inspect.ts";
import { writeLine } from "./output.ts";
import { tableText } from "./table.ts";

/** Deeper groups are indented no further. */
const DEEPEST_INDENTATION = 40;
const LONGEST_LINE = 2 ** 28;

class ConsoleState implements Cell {
  mark = 0;
  groups = 0;
  /** By label. */
  counts = new Table(true);
  startTimes = new Table(true);

  bytes(): number {
    return Bytes.Cell + 3 * Bytes.Word;
  }

  traceChildren(tracer: Tracer): void {
    tracer.value(this.counts);
    tracer.value(this.startTimes);
  }
}
registerCell(
  "Console",
  ConsoleState,
  () => new ConsoleState(),
  () => ({
    groups: field.number,
    counts: field.cell(Table),
    startTimes: field.cell(Table),
  }),
);

const consoleState = defineState("console", ConsoleState, () => new ConsoleState());

function indented(realm: Realm, text: string): string {
  const groups = Math.min(realm.stateIfAny(consoleState)?.groups ?? 0, DEEPEST_INDENTATION);
  if (groups <= 0) return text;
  const margin = "  ".repeat(groups);
  let length = text.length + margin.length;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) length += margin.length;
  if (length > LONGEST_LINE) throw realm.rangeError(messages.invalidStringLength());
  realm.meter.reserveText(length);
  return margin + text.replaceAll("\n", `\n${margin}`);
}

/** `values` are what a debugger shows in place of the text. */
function emit(realm: Realm, level: string, text: string, values?: Value[]): void {
  writeLine(realm, level, indented(realm, text));
  realm.runtime.host.debugger?.log(level, values ?? [text], "javascript");
}

const consoleMethod = (body: (realm: Realm, args: Value[]) => void): Member =>
  variadic(0, (realm, _receiver, args) => void body(realm, args), Attribute.Plain);

const logger = (level: string): Member =>
  consoleMethod((realm, args) => emit(realm, level, formatArguments(realm, args), args));

const groupStarter = (level: string): Member =>
  consoleMethod((realm, args) => {
    if (args.length > 0) emit(realm, level, formatArguments(realm, args), args);
    else realm.runtime.host.debugger?.log(level, args, "javascript");
    realm.state(consoleState).groups++;
  });

/** A method whose first argument is a label. */
const labelled = (
  body: (realm: Realm, state: ConsoleState, label: Value, text: string, rest: Value[]) => void,
): Member =>
  consoleMethod((realm, [given = "default", ...rest]) => {
    const label = toGuestString(realm, given);
    body(realm, realm.state(consoleState), label, textOf(realm.meter, label), rest);
  });

const durationText = (milliseconds: number): string =>
  milliseconds < 1000 ? `${Number(milliseconds.toFixed(3))}ms` : `${(milliseconds / 1000).toFixed(3)}s`;

const timeReporter = (level: "timeLog" | "timeEnd"): Member =>
  labelled((realm, { startTimes }, label, text, rest) => {
    const start = startTimes.get(realm.meter, label);
    if (typeof start !== "number") return emit(realm, "warn", `No such label '${text}' for console.${level}()`);
    if (level === "timeEnd") startTimes.delete(realm.meter, label);
    const args = ["%s: %s", label, durationText(elapsedTime(realm) - start), ...(level === "timeLog" ? rest : [])];
    emit(realm, level, formatArguments(realm, args));
  });

function assert(realm: Realm, [condition, ...args]: Value[]): void {
  if (condition) return;
  const [first, ...rest] = args;
  const line = isString(first)
    ? [makeString(realm.meter, `Assertion failed: ${textOf(realm.meter, first)}`), ...rest]
    : ["Assertion failed", ...args];
  emit(realm, "assert", formatArguments(realm, line), line);
}

function dir(realm: Realm, [value, options]: Value[]): void {
  const chosen = { ...consoleOptions(realm), customInspect: false, ...readOptions(realm, options) };
  emit(realm, "dir", inspect(realm, value, chosen), [value]);
}

function table(realm: Realm, [data, columns]: Value[]): void {
  const wanted = isArrayObject(columns)
    ? listFromArrayLike(realm, columns).map((name) => keyOfText(toText(realm, name)))
    : undefined;
  emit(realm, "table", isObject(data) ? tableText(realm, data, wanted) : formatArguments(realm, [data]), [data]);
}

// The machine fills a trace in only after the native that asked for it has returned, so `trace` takes two.
export const consoleOperations = defineOperations({
  traceForConsole: captureCallers,
  printTrace(realm, data: ErrorData, { elements }: JsObject) {
    const message = formatArguments(realm, elements);
    emit(realm, "trace", `Trace${message && `: ${message}`}${traceText(data.trace, data.limit)}`, elements);
  },
});

defineObject("console", () => ({
  members: {
    log: logger("log"),
    info: logger("info"),
    warn: logger("warn"),
    error: logger("error"),
    debug: logger("debug"),
    trace: guest(0, "consoleTrace", Attribute.Plain),
    assert: consoleMethod(assert),
    dir: consoleMethod(dir),
    dirxml: logger("dirxml"),
    table: consoleMethod(table),
    count: labelled((realm, { counts }, label, text) => {
      const count = Number(counts.get(realm.meter, label) ?? 0) + 1;
      counts.set(realm, label, count);
      emit(realm, "count", `${text}: ${count}`);
    }),
    countReset: labelled((realm, { counts }, label, text) => {
      if (!counts.delete(realm.meter, label)) emit(realm, "warn", `Count for '${text}' does not exist`);
    }),
    group: groupStarter("group"),
    groupCollapsed: groupStarter("groupCollapsed"),
    groupEnd: consoleMethod((realm) => {
      const state = realm.state(consoleState);
      state.groups = Math.max(state.groups - 1, 0);
      realm.runtime.host.debugger?.log("groupEnd", [], "javascript");
    }),
    time: labelled((realm, { startTimes }, label, text) => {
      if (startTimes.find(realm.meter, label) < 0) startTimes.set(realm, label, elapsedTime(realm));
      else emit(realm, "warn", `Label '${text}' already exists for console.time()`);
    }),
    timeLog: timeReporter("timeLog"),
    timeEnd: timeReporter("timeEnd"),
    // The host's output cannot be taken back, so this only ends the groups.
    clear: consoleMethod((realm) => {
      realm.state(consoleState).groups = 0;
    }),
    "@@toStringTag": tag("console"),
  },
}));

defineGlobals(() => ({ console: link("console") }));
