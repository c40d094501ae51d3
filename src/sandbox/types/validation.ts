/** Checks the options of the public API. A wrong one is a TypeError that names it. */

import { minutesOfZone } from "../../javascript/builtins/intl/host/time-zones.ts";
import { type Crossing, isLibraryModule, type Library } from "../../runtime/libraries/library.ts";
import type { Program } from "../program/program.ts";
import type { Breakpoint, DebugListener, ErrorStops, EvaluateOptions } from "./debugging.ts";
import type { ExposeClassOptions, ExposeOptions } from "./markers.ts";
import type {
  AdvanceAsyncOptions,
  AdvanceOptions,
  CompileOptions,
  GuardedFetchOptions,
  InvokeOptions,
  OneRunOptions,
  RunOptions,
  SandboxOptions,
  Step,
} from "./options.ts";

type Check = (value: unknown, name: string) => void;

const LONGEST_QUOTE = 40;

/** A short phrase for a host value in a message. */
export function describeHostValue(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value.slice(0, LONGEST_QUOTE));
  if (typeof value === "bigint") return "a BigInt";
  if (typeof value === "symbol" || typeof value === "function") return `a ${typeof value}`;
  if (typeof value !== "object" || value === null) return String(value);
  if (Array.isArray(value)) return "an array";
  if (isPlainObject(value)) return "an object";
  return `an instance of ${Object.getPrototypeOf(value).constructor?.name || Reflect.get(value, Symbol.toStringTag) || "a class"}`;
}

/** Also true for one of another host realm, as test runners make them, and for one that inherits nothing, as `console`. */
export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== "object" || value === null) return false;
  const prototype = Object.getPrototypeOf(value);
  if (prototype === Object.prototype || prototype === null) return true;
  const parent = Object.getPrototypeOf(prototype);
  if (parent === null && prototype.constructor?.name === "Object") return true;
  return (parent === null || parent === Object.prototype) && Reflect.ownKeys(prototype).length === 0;
}

export const wrongValue = (name: string, wanted: string, value: unknown): TypeError =>
  new TypeError(`${name} must be ${wanted}, not ${describeHostValue(value)}`);

const expect =
  (wanted: string, accepts: (value: unknown) => boolean): Check =>
  (value, name) => {
    if (!accepts(value)) throw wrongValue(`The option ${name}`, wanted, value);
  };

const oneOf = (...choices: string[]): Check =>
  expect(`one of ${choices.map((choice) => `"${choice}"`).join(", ")}`, (value) => choices.includes(value as string));

const group =
  (members: Record<string, Check>): Check =>
  (value, name) => {
    if (typeof value !== "object" || value === null || Array.isArray(value)) {
      throw wrongValue(name === "" ? "The options" : `The option ${name}`, "an object", value);
    }
    for (const key in value) {
      const path = name === "" ? key : `${name}.${key}`;
      if (!Object.hasOwn(members, key)) {
        const known = Object.keys(members).join(", ");
        throw new TypeError(
          `Unknown option ${path}. ${name === "" ? "The options" : `The ${name}`} here are: ${known}`,
        );
      }
      const member = (value as Record<string, unknown>)[key];
      if (member !== undefined) members[key](member, path);
    }
  };

const aFunction = expect("a function", (value) => typeof value === "function");
const aBoolean = expect("true or false", (value) => typeof value === "boolean");
const aString = expect("a string", (value) => typeof value === "string");
const isListOfText = (value: unknown): boolean =>
  Array.isArray(value) && value.every((item) => typeof item === "string");
const someNames = expect("a list of names", isListOfText);
const aLimit = expect("a positive number or Infinity", (value) => typeof value === "number" && value > 0);

const anAmount = expect("a number from 0 to Infinity", (value) => typeof value === "number" && value >= 0);

const aDepth = expect(
  "a positive whole number or Infinity",
  (value) => Math.floor(value as number) === value && value > 0,
);

const knownZones = new Set(["UTC"]);

function isTimeZone(value: unknown): boolean {
  if (typeof value !== "string") return false;
  if (knownZones.has(value) || minutesOfZone(value) !== undefined) return true;
  try {
    knownZones.add(new Intl.DateTimeFormat("en", { timeZone: value }).resolvedOptions().timeZone);
    return true;
  } catch {
    return false;
  }
}

/** Program's own module imports this one. */
const isProgram = (value: unknown): boolean => typeof (value as Partial<Program> | null)?.toBytes === "function";
const aSource = expect("a string or a Program", (value) => typeof value === "string" || isProgram(value));

const aModuleSource: Check = (value, name) => {
  if (typeof value === "function") return;
  if (!isPlainObject(value)) throw wrongValue(`The option ${name}`, "a record of sources, or a function", value);
  for (const key in value) if (value[key] !== undefined) aSource(value[key], `${name}[${JSON.stringify(key)}]`);
};

const recordOf =
  (member: Check): Check =>
  (value, name) => {
    if (!isPlainObject(value)) throw wrongValue(`The option ${name}`, "a record", value);
    for (const key in value) member(value[key], `${name}[${JSON.stringify(key)}]`);
  };

const libraryMembers: Record<keyof Library, Check> = {
  name: aString,
  modules: recordOf(expect("a string of JavaScript", isLibraryModule)),
  globals: recordOf(aString),
  imports: recordOf(aString),
  data: expect("a plain object", isPlainObject),
  crossings: recordOf((value, name) => {
    group({ target: aString, accepts: aFunction, pack: aFunction, unpack: aFunction })(value, name);
    aString((value as Crossing).target, `${name}.target`);
  }),
  commonjs: aBoolean,
};

const someLibraries: Check = (value, name) => {
  if (!Array.isArray(value)) throw wrongValue(`The option ${name}`, "an array", value);
  value.forEach((library: Library, i) => {
    group(libraryMembers)(library, `${name}[${i}]`);
    for (const key of ["name", "modules"] as const) {
      if (library[key] === undefined) libraryMembers[key](undefined, `${name}[${i}].${key}`);
    }
    if (value.findIndex((other) => other.name === library.name) < i) {
      throw new TypeError(`The option ${name} has two libraries named ${JSON.stringify(library.name)}`);
    }
  });
};

function isSignal(value: unknown): boolean {
  const signal = value as Partial<AbortSignal> | null;
  return typeof signal?.aborted === "boolean" && typeof signal.addEventListener === "function";
}

const runLimits = { steps: aLimit, time: aLimit, wall: aLimit, calls: anAmount, output: anAmount };
const aSignal = expect("an AbortSignal", isSignal);
const invokeMembers = { limits: group(runLimits), signal: aSignal, until: oneOf("idle", "value") };
const sourceMembers = {
  sourceMap: expect(
    "a map, its text or true",
    (value) => /^(boolean|string|object)$/.test(typeof value) && value !== null,
  ),
  language: oneOf("javascript", "typescript", "apfl"),
  filename: aString,
  mode: oneOf("auto", "script", "module", "repl"),
};
const sandboxMembers = {
  globals: expect("a plain object", isPlainObject),
  limits: group({ ...runLimits, memory: aLimit, depth: aDepth }),
  console: aFunction,
  modules: aModuleSource,
  libraries: someLibraries,
  tier: oneOf("auto", "interpreter", "compiled"),
  compileCache: aBoolean,
  seed: expect("a finite number", Number.isFinite),
  now: aFunction,
  timeZone: expect('an IANA time zone, such as "Europe/Paris", or an offset', isTimeZone),
  onUnhandledRejection: aFunction,
  onError: aFunction,
  onCall: aFunction,
  errorFields: expect("true, false or a list of names", (value) => typeof value === "boolean" || isListOfText(value)),
  eval: aBoolean,
  profile: aBoolean,
  debug: aBoolean,
  test262: aBoolean,
  collectAlways: aBoolean,
};

function checker<T extends object>(members: Record<keyof T, Check>): (options: T | undefined) => T {
  const check = group(members);
  return (options) => {
    if (options === undefined) return {} as T;
    check(options, "");
    return options;
  };
}

export const checkSandboxOptions = checker<SandboxOptions>(sandboxMembers);
export const checkRunOptions = checker<RunOptions>({ ...sourceMembers, ...invokeMembers });
export const checkOneRunOptions = checker<OneRunOptions>({ ...sourceMembers, ...invokeMembers, ...sandboxMembers });
export const checkInvokeOptions = checker<InvokeOptions>(invokeMembers);
const aStep = oneOf("into", "over", "out");
export const checkAdvanceOptions = checker<AdvanceOptions>({ steps: aLimit, step: aStep });
export const checkAdvanceAsyncOptions = checker<AdvanceAsyncOptions>({
  steps: aLimit,
  step: aStep,
  signal: aSignal,
  maxSleep: anAmount,
  convert: aString,
});
export const checkExternalOptions = checker<{ blocking?: boolean }>({ blocking: aBoolean });
const exposedMembers = { get: someNames, set: someNames, methods: someNames };
export const checkExposeOptions = checker<ExposeOptions>(exposedMembers);
export const checkExposeClassOptions = checker<ExposeClassOptions>({
  ...exposedMembers,
  construct: aBoolean,
  static: someNames,
});
const anAllowance = expect(
  "a list of origins, or a function",
  (value) => typeof value === "function" || isListOfText(value),
);
const checkFetchMembers = checker<GuardedFetchOptions>({ allow: anAllowance, maxBytes: anAmount, fetch: aFunction });

export function checkGuardedFetchOptions(options: GuardedFetchOptions): GuardedFetchOptions {
  anAllowance(checkFetchMembers(options).allow, "allow");
  return options;
}

export const checkCompileOptions = checker<CompileOptions>({
  ...sourceMembers,
  limits: group({ steps: aLimit, time: aLimit, memory: aLimit }),
});

const aPosition = expect("a whole number from 1", (value) => Number.isInteger(value) && (value as number) >= 1);

/** Gives copies. */
export function checkBreakpoints(list: readonly Breakpoint[]): Breakpoint[] {
  if (!Array.isArray(list)) throw wrongValue("The breakpoints", "an array", list);
  return Array.from(list, (breakpoint, i) => {
    group({ line: aPosition, column: aPosition, condition: aString })(breakpoint, `breakpoints[${i}]`);
    aPosition(breakpoint.line, `breakpoints[${i}].line`);
    return Object.freeze({ ...breakpoint, line: breakpoint.line });
  });
}

export function checkErrorStops(which: ErrorStops): ErrorStops {
  if (["none", "uncaught", "all"].includes(which)) return which;
  throw wrongValue("The errors to stop on", '"none", "uncaught" or "all"', which);
}

export function checkStep(step: unknown): Step | undefined {
  if ([undefined, "into", "over", "out"].includes(step as Step)) return step as Step | undefined;
  throw wrongValue("What the listener's stopped gives", '"into", "over", "out" or undefined', step);
}

export function checkListener(listener: DebugListener): DebugListener {
  if (typeof listener !== "object" || listener === null) throw wrongValue("The listener", "an object", listener);
  for (const name of ["stopped", "loaded", "logged", "poll"] as const)
    if (listener[name] !== undefined) aFunction(listener[name], name);
  return listener;
}

export const checkEvaluateOptions = checker<EvaluateOptions>({
  frame: anAmount,
  language: sourceMembers.language,
  limits: invokeMembers.limits,
});

export function checkName(name: unknown): string {
  if (typeof name !== "string") throw wrongValue("A top-level name", "a string", name);
  return name;
}

export function checkBytes(bytes: unknown): Uint8Array {
  if (ArrayBuffer.isView(bytes)) return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  if (bytes instanceof ArrayBuffer) return new Uint8Array(bytes);
  throw wrongValue("The bytes", "a Uint8Array", bytes);
}
