/** The sandbox's answers to what built-ins ask of the embedder. */

import { CompileCache } from "../bytecode/compile-cache.ts";
import { blank, type Value } from "../heap/cell.ts";
import { Halt } from "../heap/meter.ts";
import { apflError } from "../objects/apfl/errors.ts";
import type { JsObject } from "../objects/js/model/object.ts";
import type { DebugHooks, Host, LiveValues, RequestKind, RunScope, System } from "../objects/js/realm/host.ts";
import type { Engine, Settings } from "./engine.ts";
import { toApfl, toJavaScript } from "./marshal/cross-language.ts";
import { ownText } from "./marshal/host-kind.ts";
import { liveValues } from "./marshal/live-in-apfl.ts";
import { loadModule, loadText } from "./module-loader.ts";
import { awaitInApfl } from "./scheduler/pending-calls.ts";
import { Exit, RunMode } from "./state/run.ts";
import { wrongValue } from "./types/validation.ts";

/** Scripts get no finer clock than browsers give, since one helps to time the host's caches. */
const TICKS_PER_MILLISECOND = 128;

/** From `performance.now` to `Date.now`. It moves only as far as it must to keep the two within one millisecond. */
let clockOffset = 0;

function withFraction(wholeTime: number): number {
  const elapsed = performance.now();
  const ticks = Math.floor((elapsed + clockOffset - wholeTime) * TICKS_PER_MILLISECOND);
  const within = Math.min(Math.max(ticks, 0), TICKS_PER_MILLISECOND - 1);
  const time = wholeTime + (within + 0.5) / TICKS_PER_MILLISECOND;
  if (within !== ticks) clockOffset = time - elapsed;
  return time;
}

export class SandboxHost implements Host {
  /** The scheduler keeps it up to date. */
  scope: RunScope = blank;
  readonly system: System | undefined;
  readonly compileCache: CompileCache;
  debugger: DebugHooks | undefined = undefined;

  constructor(
    readonly engine: Engine,
    private readonly settings: Settings,
    parent?: Host,
  ) {
    this.system = settings.system;
    this.compileCache = new CompileCache(settings.compileCache !== false, parent?.compileCache);
  }

  /** Text counts against `limits.output` also if nobody listens. */
  get console(): Host["console"] {
    if (this.settings.console === undefined && this.engine.meter.budget.limits.output === Infinity) return undefined;
    return (level, text) => this.engine.scheduler.callOption(() => this.print(level, text));
  }

  private print(level: string, text: string): void {
    const { budget } = this.engine.meter;
    const { console } = this.settings;
    budget.output += text.length;
    if (budget.output > budget.limits.output) throw new Halt("output");
    console?.(level, ownText(text));
  }

  exit(code: number): never {
    throw new Exit(code);
  }

  now(): number {
    const { now } = this.settings;
    if (now === undefined) return Date.now();
    let time: unknown;
    try {
      time = now();
    } catch (error) {
      throw new Halt(undefined, error);
    }
    if (Number.isFinite(time)) return time as number;
    throw new Halt(undefined, wrongValue("What the option now gives", "a number of milliseconds", time));
  }

  timerClock(): number {
    const { run } = this.engine;
    run.timerClock =
      run.mode === RunMode.Stepped && !run.isAdvancing ? this.now() : Math.max(this.now(), run.timerClock);
    return run.timerClock;
  }

  preciseClock(): number {
    const time = this.timerClock();
    return this.settings.now === undefined ? withFraction(time) : time;
  }

  get timeZone(): string {
    return this.settings.systemZone?.() ?? this.engine.state.timeZone;
  }

  get allowsEval(): boolean {
    return this.engine.state.allowsEval;
  }

  get seed(): number {
    return this.engine.state.seed;
  }

  loadModule(specifier: string, referrer: string, kind: RequestKind, blocks: boolean): Value {
    return loadModule(this.engine, specifier, referrer, kind, blocks);
  }

  loadText(specifier: string, referrer: string): Value {
    return loadText(this.engine, specifier, referrer);
  }

  get live(): LiveValues {
    return liveValues;
  }

  hasApflGlobal(name: string): boolean {
    return this.engine.state.apflGlobals.has(name);
  }

  apflGlobal(name: string): Value {
    const global = this.engine.state.apflGlobals.get(name);
    if (global === undefined) return undefined;
    if (global.value === undefined) throw apflError(this.engine.meter, "type-error", global.refusal);
    global.wasRead = true;
    return global.value;
  }

  toApfl(value: Value): Value {
    return toApfl(this.engine.realm, value);
  }

  toJavaScript(value: Value): Value {
    return toJavaScript(this.engine.realm, value);
  }

  awaitInApfl(promise: JsObject, tag: "host-error" | "import-error"): Value {
    return awaitInApfl(this.engine, promise, tag);
  }
}
