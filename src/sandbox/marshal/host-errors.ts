/** Turns what the engine throws into the errors that the host sees. */

import { type Source, sourceOffsetAt } from "../../bytecode/code.ts";
import { SourceError } from "../../bytecode/source.ts";
import { excerptAt, locationOf } from "../../bytecode/source-map.ts";
import { toFormatError } from "../../bytecode/stored/format-error.ts";
import type { Value } from "../../heap/cell.ts";
import { Fault, Halt } from "../../heap/meter.ts";
import { isString, textOf } from "../../heap/strings.ts";
import { inspect } from "../../javascript/inspect/index.ts";
import { errorParts } from "../../objects/apfl/errors.ts";
import { briefly } from "../../objects/apfl/repr.ts";
import { describe } from "../../objects/js/errors/describe.ts";
import { ErrorData, isError, Thrown, type Trace } from "../../objects/js/errors/errors.ts";
import { isObject, type JsObject } from "../../objects/js/model/object.ts";
import { get } from "../../objects/js/operations/access.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import type { Engine } from "../engine.ts";
import { engineOf } from "../state/context.ts";
import { type Frame, type Limit, LimitError, ScriptError } from "../types/errors.ts";
import { Pair } from "../types/markers.ts";
import type { Language, Limits } from "../types/options.ts";
import { Refusal } from "./guest-errors.ts";
import { ownText } from "./host-kind.ts";

const frameAt = (name: string, source: Source, offset: number): Frame => ({ name, ...locationOf(source, offset) });

export function innermostFrame(trace: Trace | undefined): Frame | undefined {
  const code = trace?.codes[0];
  return code && frameAt(code.name, code.source, sourceOffsetAt(code, (trace as Trace).offsets[0]));
}

function placesOf(trace: Trace | undefined): [frames: Frame[], excerpt: string] {
  if (trace === undefined || trace.codes.length === 0) return [[], ""];
  const { codes } = trace;
  const offsets = codes.map((code, i) => sourceOffsetAt(code, trace.offsets[i]));
  const frames = codes.map(({ name, source }, i) => frameAt(name, source, offsets[i]));
  return [frames, codes[0].source.text === "" ? "" : ownText(excerptAt(codes[0].source, offsets[0]))];
}

function textProperty(realm: Realm, object: JsObject, key: string): string | undefined {
  try {
    const value = get(realm, object, key);
    return isString(value) ? textOf(realm.meter, value) : undefined;
  } catch (error) {
    if (error instanceof Thrown) return undefined;
    throw error;
  }
}

/** Also true for the errors of older libraries, which only inherit from Error. */
function isErrorLike(realm: Realm, object: JsObject): boolean {
  if (object.payload instanceof ErrorData) return true;
  const errorPrototype = realm.intrinsic("Error.prototype");
  for (let holder = object.shape.prototype; holder !== null; holder = holder.shape.prototype) {
    realm.meter.charge(1);
    if (holder === errorPrototype) return true;
  }
  return false;
}

/** It may run getters. */
export function describeThrown(realm: Realm, value: Value, language: Language): { kind: string; message: string } {
  const { meter } = realm;
  if (isString(value)) return { kind: "Thrown", message: textOf(meter, value) };
  const parts = errorParts(value);
  if (parts !== undefined) {
    const { tag, message } = parts;
    return { kind: tag, message: isString(message) ? textOf(meter, message) : briefly(meter, message) };
  }
  if (!isObject(value))
    return { kind: "Thrown", message: language === "apfl" ? briefly(meter, value) : describe(value) };
  const message = textProperty(realm, value, "message");
  if (!isErrorLike(realm, value))
    return { kind: "Thrown", message: message ?? inspect(realm, value, { unbroken: true }) };
  return { kind: textProperty(realm, value, "name") || "Error", message: message ?? "" };
}

/** `copy` is the host's copy of the thrown value. */
export function scriptError(realm: Realm, { value, trace }: Thrown, language: Language, copy: unknown): ScriptError {
  const { kind, message } = describeThrown(realm, value, language);
  // The host copies the message into a stack.
  realm.meter.chargeText(kind.length + message.length);
  const madeAt = isError(value) ? (value.payload as ErrorData).trace : undefined;
  const [frames, excerpt] = placesOf(madeAt?.codes.length ? madeAt : trace);
  return new ScriptError(kind, ownText(message), copy, frames, excerpt, engineOf(realm).border.causeOf(value));
}

export function syntaxError({ message, source, offset }: SourceError): ScriptError {
  const isApfl = source.language === "apfl";
  const kind = isApfl ? "syntax-error" : "SyntaxError";
  const value = isApfl ? new Pair(kind, message) : new SyntaxError(message);
  return new ScriptError(kind, message, value, [frameAt("", source, offset)], excerptAt(source, offset));
}

export function sizeText(bytes: number): string {
  const power = Math.min(Math.floor(Math.log2(Math.max(bytes, 1)) / 10), 3);
  return `${Number((bytes / 1024 ** power).toFixed(1))} ${["bytes", "KiB", "MiB", "GiB"][power]}`;
}

const limitMessages: Record<Limit, (amount: number) => string> = {
  steps: (steps) => `The script reached its limit of ${steps} steps`,
  time: (time) => `The script reached its time limit of ${time} ms`,
  wall: (wall) => `The run reached its wall limit of ${wall} ms, waits included`,
  calls: (calls) => `The script reached its limit of ${calls} calls of the host`,
  output: (output) => `The script reached its limit of ${output} characters of output`,
  memory: (bytes) =>
    bytes === Infinity
      ? "The script asked for more memory than the host can give"
      : `The script reached its memory limit of ${sizeText(bytes)}`,
};

/** A LimitError, or else the reason for which the host stopped the run. */
export function haltError({ limit, reason, trace }: Halt, limits: Limits): unknown {
  if (limit === undefined) return reason;
  return new LimitError(
    limit,
    limitMessages[limit](limits[limit] ?? Infinity),
    ...placesOf(trace as Trace | undefined),
  );
}

/** What to throw at the host for what the engine threw. A limit also marks the run as ended. */
export function hostError(engine: Engine, error: unknown, language: Language): unknown {
  const { run, meter, machine, realm } = engine;
  if (error instanceof SourceError) return syntaxError(error);
  if (error instanceof Halt) {
    if (error.reason instanceof Refusal) return error.reason;
    const { budget, memoryLimit } = meter;
    budget.halt ??= error;
    if (budget.halt instanceof Fault && engine.hasStoredParts) return toFormatError(budget.halt.reason);
    return haltError(budget.halt, { ...budget.limits, memory: memoryLimit });
  }
  if (!(error instanceof Thrown)) return error;
  try {
    const made = machine.guarded(() => scriptError(realm, error, language, copyThrown(engine, error, language)));
    run.escaped = { error: made, thrown: error, language };
    engine.origins?.set(made, error);
    return made;
  } catch (halt) {
    return hostError(engine, Fault.around(halt), language);
  }
}

/** Undefined if one of its getters throws too. */
function copyThrown({ border }: Engine, { value }: Thrown, language: Language): unknown {
  try {
    return border.resultToHost(value, language);
  } catch (error) {
    if (error instanceof Thrown) return undefined;
    throw error;
  }
}
