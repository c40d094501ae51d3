/** What is behind a Sandbox: its machine, its border and its scheduler, wired together. */

import "../generated/library.ts";
import type { Value } from "../heap/cell.ts";
import type { Halt, Meter } from "../heap/meter.ts";
import { NO_LIMITS, RunBudget } from "../heap/run-budget.ts";
import { attach, createMachine } from "../jit/index.ts";
import type { Machine } from "../machine/machine.ts";
import { Profiler } from "../machine/profiler.ts";
import type { ErrorData, Thrown } from "../objects/js/errors/errors.ts";
import type { System } from "../objects/js/realm/host.ts";
import type { Realm } from "../objects/js/realm/realm.ts";
import { callGuest } from "./drivers/guest-calls.ts";
import { SandboxHost } from "./host-hooks.ts";
import { Border } from "./marshal/border.ts";
import { guestError } from "./marshal/guest-errors.ts";
import { hostError } from "./marshal/host-errors.ts";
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
const AS_RESULT = { isResult: true };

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
    this.host = new SandboxHost(this, settings, parent?.host);
    const state = (restored?.roots as State | undefined) ?? new State();
    this.state = state;
    state.setLimits(settings.limits);
    state.timeZone = settings.timeZone ?? state.timeZone;
    state.allowsEval = settings.eval ?? state.allowsEval;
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
    const { hostHeld, idleWrappers } = this.border;
    machine.uncounted = hostHeld;
    machine.countHostHeld = hostHeld.count.bind(hostHeld);
    machine.settleIdle = idleWrappers.settle.bind(idleWrappers);
    machine.maxDepth = state.limits.depth;
    this.meter.memoryLimit = state.limits.memory;
    this.meter.stress = settings.collectAlways === true;
    this.meter.settle(0);
    if (settings.profile) machine.profiler = new Profiler(this.meter, machine);
  }

  /** There is one whenever guest code runs or values cross. */
  get run(): Run {
    return this.scheduler.run;
  }

  /** Copies in what the host function of this name gave. A refusal is the script's to catch. */
  resultToGuest(result: unknown, language: Language, name: string): Value {
    if (typeof result === "number") return result;
    try {
      return this.border.toGuest(result, language, `${name || "function"}()`, AS_RESULT);
    } catch (error) {
      throw this.guestError(error, language);
    }
  }

  /** What to throw into a script for what host code threw. `site` is the place of the call, if that is over. */
  guestError(error: unknown, language: Language, site?: ErrorData): Thrown | Halt {
    return guestError(this, error, language, site);
  }

  /** What to throw at the host for what the engine threw. A limit also marks the run as ended. */
  hostError(error: unknown, language: Language): unknown {
    return hostError(this, error, language);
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
