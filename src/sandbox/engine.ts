/** What is behind a Sandbox: its machine, its border and its scheduler, wired together. */

import "../generated/library.ts";
import { SourceError } from "../bytecode/source.ts";
import { toFormatError } from "../bytecode/stored/format-error.ts";
import type { Value } from "../heap/cell.ts";
import { Fault, Halt, type Meter } from "../heap/meter.ts";
import { NO_LIMITS, RunBudget } from "../heap/run-budget.ts";
import { attach, createMachine } from "../jit/index.ts";
import type { Machine } from "../machine/machine.ts";
import { Thrown } from "../objects/js/errors/errors.ts";
import type { System } from "../objects/js/realm/host.ts";
import type { Realm } from "../objects/js/realm/realm.ts";
import { callGuest } from "./drivers/guest-calls.ts";
import { SandboxHost } from "./host-hooks.ts";
import { Border } from "./marshal/border.ts";
import { raise } from "./marshal/guest-errors.ts";
import { haltError, scriptError, syntaxError } from "./marshal/host-errors.ts";
import { Refusal } from "./marshal/inbound.ts";
import { Scheduler } from "./scheduler/scheduler.ts";
import type { Run } from "./state/run.ts";
import { State } from "./state/sandbox-state.ts";
import type { Language, SandboxOptions } from "./types/options.ts";

/** The public options, and those that only the package itself gives. */
export interface Settings extends SandboxOptions {
  /** No code of the other language can ever run, so it needs no globals. */
  soleLanguage?: Language;
  /** The host cannot dispose of it, so nothing goes on in the background. */
  isForOneRun?: boolean;
  system?: System;
  /** Takes the place of `timeZone`. Finding the machine's zone is slow, so it is only done on demand. */
  systemZone?: () => string;
}

const SPARE_BYTES = 2 ** 20;

export class Engine {
  readonly host: SandboxHost;
  readonly machine: Machine;
  readonly meter: Meter;
  readonly realm: Realm;
  readonly state: State;
  readonly border: Border;
  readonly scheduler: Scheduler;
  /** It holds code or cells from stored bytes, which are then the likely cause of a Fault. */
  hasStoredParts: boolean;
  /** If set, it gets what was thrown for each ScriptError. */
  origins: WeakMap<object, Thrown> | undefined = undefined;

  /** `restored` is a machine from a snapshot, or a copy of that of `parent`. */
  constructor(
    readonly settings: Settings,
    restored?: Machine,
    parent?: Engine,
  ) {
    const { tier = "auto", seed } = settings;
    this.hasStoredParts = parent?.hasStoredParts ?? restored !== undefined;
    this.host = new SandboxHost(this, settings);
    const state = (restored?.roots as State | undefined) ?? new State();
    this.state = state;
    state.setLimits(settings.limits);
    state.timeZone = settings.timeZone ?? state.timeZone;
    if (restored === undefined) state.setSeed(seed);
    else attach(restored, this.host, tier, parent?.machine);
    const machine = restored ?? createMachine(this.host, tier);
    this.machine = machine;
    this.meter = machine.meter;
    this.realm = machine.realm;
    this.border = new Border(this);
    this.scheduler = new Scheduler(this, callGuest);
    state.transient = [this.border, this.scheduler];
    machine.roots = state;
    machine.uncounted = this.border.lentBefore;
    machine.maxDepth = state.limits.depth;
    this.meter.memoryLimit = state.limits.memory;
    this.meter.stress = settings.collectAlways === true;
    this.meter.settle(0);
  }

  /** There is one whenever guest code runs or values cross. */
  get run(): Run {
    return this.scheduler.run;
  }

  /** Copies in what the host function of this name gave. A refusal is the script's to catch. */
  resultToGuest(result: unknown, language: Language, name: string): Value {
    if (typeof result === "number") return result;
    try {
      return this.border.toGuest(result, language, `${name || "function"}()`);
    } catch (error) {
      throw this.guestError(error, language);
    }
  }

  /** What to throw into a script for what host code threw. */
  guestError(error: unknown, language: Language): Thrown | Halt {
    if (error instanceof Halt || error instanceof Thrown) return error;
    const { escaped } = this.run;
    if (escaped !== undefined && escaped.error === error && escaped.language === language) return escaped.thrown;
    return raise(this.realm, error, language, error instanceof Refusal ? "type-error" : "host-error");
  }

  /** What to throw at the host for what the engine threw. A limit also marks the run as ended. */
  hostError(error: unknown, language: Language): unknown {
    const { run } = this;
    if (error instanceof SourceError) return syntaxError(error);
    if (error instanceof Halt) {
      if (error.reason instanceof Refusal) return error.reason;
      const { budget, memoryLimit } = this.meter;
      budget.halt ??= error;
      if (budget.halt instanceof Fault && this.hasStoredParts) return toFormatError(budget.halt.reason);
      return haltError(budget.halt, { ...budget.limits, memory: memoryLimit });
    }
    if (!(error instanceof Thrown)) return error;
    try {
      const hostError = this.machine.guarded(() =>
        scriptError(this.realm, error, language, this.copyThrown(error, language)),
      );
      run.escaped = { error: hostError, thrown: error, language };
      this.origins?.set(hostError, error);
      return hostError;
    } catch (halt) {
      return this.hostError(Fault.around(halt), language);
    }
  }

  /** Undefined if one of its getters throws too. */
  private copyThrown({ value }: Thrown, language: Language): unknown {
    try {
      return this.border.resultToHost(value, language);
    } catch (error) {
      if (error instanceof Thrown) return undefined;
      throw error;
    }
  }

  /** Copying and failed runs can leave a census due, and their garbage must not count against what comes next. */
  catchUpOnCensus(): void {
    if (this.meter.censusDue) this.liveBytes();
  }

  /** A full sandbox gets a little credit to free data with. This stops run after run from growing it by that much. */
  isOverfull(): boolean {
    const ceiling = 2 * this.meter.memoryLimit + SPARE_BYTES;
    return this.meter.live > ceiling && this.machine.census() > ceiling;
  }

  liveBytes(): number {
    const { meter } = this;
    if (!this.scheduler.isExecuting) return this.machine.census();
    // It is for the host's own sake, so no limit of the run may cut it short.
    const budget = new RunBudget(NO_LIMITS);
    meter.enter(budget);
    try {
      return meter.countVisible();
    } finally {
      meter.leave(budget);
    }
  }
}
