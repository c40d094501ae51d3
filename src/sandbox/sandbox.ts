// biome-ignore-all lint/suspicious/noExplicitAny: what a script gives has no static type, as for JSON.parse

import type { CpuProfile } from "../machine/cpu-profile.ts";
import { createEngine } from "./create.ts";
import { controllerOf, debuggerOf, evaluateAt, framesOf, variablesAt } from "./debugger/index.ts";
import { runAsync } from "./drivers/async.ts";
import { callSync } from "./drivers/guest-calls.ts";
import { advance, advanceAsync, answerCall, cancel, start } from "./drivers/stepped.ts";
import { requireFree, runNow } from "./drivers/sync.ts";
import { callTask, queuedCallTask, sourceTask } from "./drivers/tasks.ts";
import { Engine } from "./engine.ts";
import { findFunction, readName, writeNames } from "./globals.ts";
import { callLibrary, converterOf } from "./libraries.ts";
import { languageOf } from "./program/compile.ts";
import type { Program, StoredBytes } from "./program/program.ts";
import { forkEngine, restoreSnapshot, takeSnapshot } from "./snapshot.ts";
import { type Callee, disposedError } from "./state/context.ts";
import type { RunState } from "./types/advance-result.ts";
import type { Breakpoint, Debugger, DebugSource, ErrorStops, Place } from "./types/debugging.ts";
import type { Frame } from "./types/errors.ts";
import type {
  AdvanceAsyncOptions,
  AdvanceOptions,
  InvokeOptions,
  OneRunOptions,
  RunOptions,
  SandboxOptions,
} from "./types/options.ts";
import {
  checkAdvanceAsyncOptions,
  checkAdvanceOptions,
  checkBreakpoints,
  checkBytes,
  checkErrorStops,
  checkInvokeOptions,
  checkName,
  checkOneRunOptions,
  checkRunOptions,
  checkSandboxOptions,
  wrongValue,
} from "./types/validation.ts";

export interface Usage {
  /** Of the current or the latest run. */
  readonly steps: number;
  /** Live bytes. */
  readonly memory: number;
}

/** @internal */
export let engineBehind: (sandbox: Sandbox) => Engine;

/** @internal */
export const sandboxAround = (engine: Engine): Sandbox => new Sandbox(engine as SandboxOptions);

/** A world of its own for scripts of both languages, whose top-level names last from run to run. Disposing of it is optional. */
// biome-ignore lint/suspicious/noUnsafeDeclarationMerging: the member that the interface adds is defined below it
export class Sandbox {
  #engineIfAny: Engine | undefined;
  #debugger: Debugger | undefined;

  constructor(options?: SandboxOptions) {
    // Only the package itself has an Engine to pass.
    this.#engineIfAny = options instanceof Engine ? options : createEngine({ ...checkSandboxOptions(options) });
  }

  get #engine(): Engine {
    if (this.#engineIfAny === undefined) throw disposedError();
    return this.#engineIfAny;
  }

  static {
    engineBehind = (sandbox) => sandbox.#engine;
  }

  /**
   * A new sandbox in the state of a snapshot. `globals` serves only to find host functions and `opaque` values again by
   * their path. Limits, the time zone and the seed carry on unless they are given.
   */
  static restore(bytes: Uint8Array | ArrayBuffer, options?: SandboxOptions): Sandbox {
    return sandboxAround(restoreSnapshot(checkBytes(bytes), { ...checkSandboxOptions(options) }));
  }

  /**
   * Runs a source to its end, with the jobs, timers and host calls that it sets off, and gives a copy of its last value.
   * The host's event loop gets a turn every few milliseconds. Overlapping runs are queued.
   */
  async run<T = any>(source: string | Program, options?: RunOptions): Promise<T> {
    const checked = { ...checkRunOptions(options) };
    requireFree(this.#engine, "run", true);
    return runAsync(this.#engine, sourceTask(source, checked), checked) as Promise<T>;
  }

  /** Like `run`, at once. Pending timers are dropped, and it throws if the value would have to be waited for. */
  runSync<T = any>(source: string | Program, options?: RunOptions): T {
    const checked = checkRunOptions(options);
    requireFree(this.#engine, "runSync", false);
    return runNow(this.#engine, sourceTask(source, checked), checked) as T;
  }

  /** Calls a top-level function of either language, as a run. */
  call<T = any>(name: string, ...args: unknown[]): Promise<T> {
    return this.invoke(name, args);
  }

  /** Like `call`, at once. It also works inside a host function, on the current run's limits. */
  callSync<T = any>(name: string, ...args: unknown[]): T {
    checkName(name);
    return callSync(this.#engine, (engine) => findFunction(engine, name), args) as T;
  }

  /** `call` with limits and a signal of its own. */
  async invoke<T = any>(name: string, args: readonly unknown[] = [], options?: InvokeOptions): Promise<T> {
    const checked = checkInvokeOptions(options);
    checkName(name);
    if (!Array.isArray(args)) throw wrongValue("The arguments", "an array", args);
    requireFree(this.#engine, "call", true);
    const find = (engine: Engine): Callee => findFunction(engine, name);
    const task = this.#engine.scheduler.mustQueue ? queuedCallTask(this.#engine, find, args) : callTask(find, args);
    return runAsync(this.#engine, task, checked) as Promise<T>;
  }

  /** A copy of a top-level name's value: JavaScript's, or else apfl's. An unknown name is a `ReferenceError`. */
  get<T = any>(name: string): T {
    return readName(this.#engine, checkName(name)) as T;
  }

  /** Writes a top-level name for both languages, even a `const`. */
  set(name: string, value: unknown): void {
    writeNames(this.#engine, { [checkName(name)]: value }, undefined);
  }

  /**
   * Calls a function that a library's module exports, given as `"id#name"`, and gives a copy of the result. Like `get`, it
   * has limits of its own, and works while a run is paused.
   */
  callLibrary<T = any>(target: string, ...args: unknown[]): T {
    if (typeof target !== "string") throw wrongValue("The target", 'a string such as "id#name"', target);
    return callLibrary(this.#engine, target, args) as T;
  }

  /** `usage.steps`, without the cost of counting the live data. */
  get steps(): number {
    return this.#engine.meter.steps;
  }

  /** Reading it counts the live data, which takes time in proportion to it. */
  get usage(): Usage {
    return { steps: this.steps, memory: this.#engine.liveBytes() };
  }

  /** Whether a profile is being taken, as after `profile: true`. Setting it starts an empty one, or drops the one that there is. */
  get profiling(): boolean {
    return this.#engine.machine.profiler !== undefined;
  }

  set profiling(isOn: boolean) {
    if (typeof isOn !== "boolean") throw wrongValue("profiling", "true or false", isOn);
    this.#engine.machine.setProfiling(isOn);
  }

  /** What has run so far, in the `.cpuprofile` format. It is sampled by steps, and each microsecond in it is a step. */
  profile(): CpuProfile {
    const { profiler } = this.#engine.machine;
    if (profiler === undefined) throw new Error("profile needs a sandbox with the option profile: true");
    return profiler.toProfile();
  }

  /** Sets a run up for `advance`, and executes nothing. */
  start(source: string | Program, options?: RunOptions): void {
    const checked = checkRunOptions(options);
    requireFree(this.#engine, "start", false);
    start(this.#engine, sourceTask(source, checked), checked);
  }

  /** Goes on with the run that `start` set up until it is done, has used about `steps`, or has to wait. */
  advance<T = any>(options?: AdvanceOptions): RunState<T> {
    const { steps = Infinity, step } = checkAdvanceOptions(options);
    return advance(this.#engine, steps, {}, step) as RunState<T>;
  }

  /**
   * Like `advance`, but lets the event loop turn, obeys `limits.wall`, and waits for host promises and for timers that
   * are due soon. When it gives `"waiting"`, the run can be stored.
   */
  async advanceAsync<T = any>(options?: AdvanceAsyncOptions): Promise<RunState<T>> {
    const checked = checkAdvanceAsyncOptions(options);
    const present = checked.convert === undefined ? undefined : converterOf(checked.convert);
    return advanceAsync(this.#engine, checked, { present }) as Promise<RunState<T>>;
  }

  /** Abandons the run that `start` set up, if there is one. Nothing is rolled back. */
  cancel(): void {
    cancel(this.#engine);
  }

  /** Answers a call of an `external` function. The script sees it at the next `advance`. */
  resolve(id: number, value?: unknown): void {
    answerCall(this.#engine, id, false, value);
  }

  /** Makes a call of an `external` function throw an error with this one's name and message. */
  reject(id: number, error: unknown): void {
    answerCall(this.#engine, id, true, error);
  }

  /**
   * Replaces the breakpoints of all sources with this filename, loaded or not, or of one source. Gives where each has
   * landed, or `undefined` if nothing of that name has been loaded or no statement follows.
   */
  setBreakpoints(target: string | DebugSource, breakpoints: readonly Breakpoint[]): (Place | undefined)[] {
    const controller = controllerOf(this.#engine, "set breakpoints");
    if (typeof target !== "string" && typeof target?.places !== "function")
      throw wrongValue("The target", "a filename or one of the debugger's sources", target);
    return controller.breakpoints.set(target, checkBreakpoints(breakpoints));
  }

  /** Chooses the exceptions and rejections that a run stops at. */
  stopOnErrors(which: ErrorStops): void {
    controllerOf(this.#engine, "stop on errors").errorStops = checkErrorStops(which);
  }

  /** Where a stopped, paused or waiting run is: its calls, innermost first, and then the async functions that await them. */
  frames(): Frame[] {
    return framesOf(this.#engine);
  }

  /** Copies of the variables that a frame sees, without running a getter. Only a script's top level shows top-level ones. */
  variables(frame = 0): Record<string, any> {
    return variablesAt(this.#engine, frame);
  }

  /** Evaluates text in a frame, in its language, and gives a copy. It has limits of its own, and no error ends the run. */
  evaluate<T = any>(text: string, frame = 0): T {
    return evaluateAt(this.#engine, text, frame) as T;
  }

  /** The rest of the debugger, for tools. Undefined without the option `debug`. */
  get debugger(): Debugger | undefined {
    if (this.#engine.host.debugger !== undefined) this.#debugger ??= debuggerOf(this.#engine);
    return this.#debugger;
  }

  /** The whole sandbox as bytes, whether idle, paused or waiting. It goes on unharmed. */
  snapshot(): StoredBytes {
    return takeSnapshot(this.#engine) as StoredBytes;
  }

  /**
   * An independent sandbox in the same state, whether idle, paused or waiting. Host functions, tokens and options carry
   * over. `options` replace what they name, and `globals` adds or replaces names.
   */
  fork(options?: SandboxOptions): Sandbox {
    return sandboxAround(forkEngine(this.#engine, { ...checkSandboxOptions(options) }));
  }

  /** Ends all runs and background work, and lets go of the host's values. Later calls throw. */
  dispose(): void {
    const engine = this.#engineIfAny;
    this.#engineIfAny = this.#debugger = undefined;
    engine?.scheduler.dispose();
  }
}

/** The type of `Symbol.dispose`, if the user's TypeScript settings declare it. */
type DisposeSymbol = SymbolConstructor extends { readonly dispose: infer Key extends symbol } ? Key : never;

export interface Sandbox extends Record<DisposeSymbol, () => void> {}

// Older hosts lack the symbol, and compilers of `using` then look for this one.
Object.defineProperty(Sandbox.prototype, (Symbol as { dispose?: symbol }).dispose ?? Symbol.for("Symbol.dispose"), {
  value: Sandbox.prototype.dispose,
  writable: true,
  configurable: true,
});

function engineForOneRun(source: string | Program, options: OneRunOptions): Engine {
  const written = typeof source === "string" ? languageOf(options) : source.language;
  const language = written === "apfl" ? written : "javascript";
  return createEngine({
    ...options,
    isForOneRun: true,
    soleLanguage: options.modules === undefined ? language : undefined,
  });
}

/** Makes a sandbox, runs a source in it, and gives a copy of its last value. */
export async function run<T = any>(source: string | Program, options?: OneRunOptions): Promise<T> {
  const checked = { ...checkOneRunOptions(options) };
  const task = sourceTask(source, checked);
  return runAsync(engineForOneRun(source, checked), task, checked) as Promise<T>;
}

/** Like `run`, at once. Pending timers are dropped, and it throws if the value would have to be waited for. */
export function runSync<T = any>(source: string | Program, options?: OneRunOptions): T {
  const checked = checkOneRunOptions(options);
  const task = sourceTask(source, checked);
  return runNow(engineForOneRun(source, checked), task, checked) as T;
}
