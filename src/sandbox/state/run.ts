/** The state of a run. */

import { Bytes, type Cell, type Tracer, type Value } from "../../heap/cell.ts";
import { field, registerCell } from "../../heap/fields.ts";
import { Halt } from "../../heap/meter.ts";
import { NO_LIMITS, type RunAllowance, RunBudget } from "../../heap/run-budget.ts";
import { JobQueue } from "../../machine/jobs.ts";
import type { Machine } from "../../machine/machine.ts";
import { Stack } from "../../machine/stack.ts";
import type { ErrorTag } from "../../objects/apfl/errors.ts";
import { ErrorData, type Thrown } from "../../objects/js/errors/errors.ts";
import { JsObject } from "../../objects/js/model/object.ts";
import type { RunScope } from "../../objects/js/realm/host.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import type { RunResources } from "../marshal/run-resources.ts";
import type { Waiter } from "../marshal/waiter.ts";
import { ScriptError } from "../types/errors.ts";
import type { AbortSignalLike, Language, Until } from "../types/options.ts";
import { Queue } from "./queue.ts";

export const enum RunMode {
  /** Never waits. */
  Sync,
  Async,
  /** By `start` and `advance`. */
  Stepped,
}

export const enum Phase {
  /** Behind other runs. */
  Queued,
  /** It compiles its source, or copies its arguments. */
  Starting,
  /** It has a stack of frames that can go on, which is `owner`'s. */
  Running,
  /** Between two such stacks. */
  Waiting,
  Ended,
}

/** A script has asked for its run to end. */
export class Exit extends Halt {
  constructor(readonly code: number) {
    super(undefined, new ScriptError("Exit", `The script exited with code ${code}`, code));
  }
}

export class Scope implements RunScope {
  /** Undefined before the run opens, and after its end. */
  run: Run | undefined = undefined;
  /** Also for later calls of the functions that the run hands out. */
  until: Until = "idle";
  isBackground = false;
  timers: object | undefined = undefined;

  constructor(public jobs = new JobQueue()) {}

  get isOpen(): boolean {
    return this.run !== undefined;
  }

  wake(): void {
    this.run?.wake();
  }

  receiveJobs(realm: Realm, add: () => void): void {
    const machine = realm.runtime as Machine;
    const { jobs } = machine;
    machine.jobs = this.jobs;
    try {
      add();
    } finally {
      machine.jobs = jobs;
    }
    this.wake();
  }
}

/** What the listener of a host promise holds. Once `take` is cleared, the promise keeps nothing else alive. */
export interface Relay {
  take: ((failed: boolean, outcome: unknown) => void) | undefined;
}

/** The outcome of a host promise, still to be copied in. */
export interface Arrival {
  readonly deliver: () => void;
  readonly outlastsRun: boolean;
}

/** Who gets the result of a stack of frames: the run itself, a host promise, or for a job nobody. */
export type Owner = Run | Waiter | undefined;

/** Something that the guest waits for, with either a promise or a stack that has been set aside. */
export class PendingCall implements Cell {
  mark = 0;
  /** Of an external call, else 0. */
  id = 0;
  args: Value[] = [];
  promise: JsObject | undefined = undefined;
  stack: Cell | undefined = undefined;
  owner: Owner = undefined;
  /** Jobs and timers wait too, so that the call looks like any other to the script. */
  holdsJobs = false;
  /** For an apfl stack that waits for a JavaScript promise: that promise, and the tag for its rejection. */
  awaited: JsObject | undefined = undefined;
  tag: ErrorTag = "host-error";
  /** Where a JavaScript call was made. It becomes the payload of the error if the call fails. */
  site: ErrorData | undefined = undefined;
  failed = false;
  result: Value = undefined;
  /** Set while a host promise is to answer it. */
  relay: Relay | undefined = undefined;

  constructor(
    public language: Language,
    public name: string,
  ) {}

  bytes(): number {
    // With the host's promise and reactions.
    return Bytes.Cell + Bytes.Array + 2 * Bytes.MapEntry + (48 + this.args.length) * Bytes.Word;
  }

  traceChildren(tracer: Tracer): void {
    tracer.values(this.args);
    tracer.value(this.promise);
    tracer.value(this.stack);
    tracer.value(this.owner);
    tracer.value(this.awaited);
    tracer.value(this.site);
    tracer.value(this.result);
  }
}
registerCell(
  "Pending",
  PendingCall,
  () => new PendingCall("javascript", ""),
  () => ({
    language: field.text,
    name: field.text,
    id: field.number,
    args: field.values,
    promise: field.optional(field.cell(JsObject)),
    stack: field.optional(field.cell(Stack)),
    owner: field.value,
    holdsJobs: field.boolean,
    awaited: field.optional(field.cell(JsObject)),
    tag: field.text,
    site: field.optional(field.cell(ErrorData)),
    failed: field.boolean,
    result: field.value,
  }),
);

/** What a run has only if it has had to wait. */
export class PendingCalls implements Cell {
  mark = 0;
  unanswered = new Set<PendingCall>();
  /** The unanswered external calls, by id. */
  readonly calls = new Map<number, PendingCall>();
  readonly answered = new Queue<PendingCall>();
  /** How many stacks hold the jobs up. */
  holdingJobs = 0;

  /** No snapshot holds the rest. */
  inFlight = 0;
  readonly arrived = new Queue<Arrival>();
  /** The external calls that the host has not been shown yet. */
  readonly unlisted = new Queue<PendingCall>();
  /** Host promises that stand for pending guest promises. */
  readonly watchers = new Set<Waiter>();
  /** Why the machine is about to stop. */
  blocker: PendingCall | undefined = undefined;

  addExternal(call: PendingCall): void {
    this.calls.set(call.id, call);
    this.unlisted.add(call);
  }

  bytes(): number {
    return 0;
  }

  traceChildren(tracer: Tracer): void {
    for (const pending of this.unanswered) tracer.value(pending);
    tracer.values(this.answered.toArray());
  }

  restored(): void {
    for (const call of this.unanswered) if (call.id !== 0) this.addExternal(call);
    this.holdingJobs = [...this.unanswered, ...this.answered.toArray()].filter(({ holdsJobs }) => holdsJobs).length;
  }
}
registerCell(
  "Waits",
  PendingCalls,
  () => new PendingCalls(),
  () => ({
    unanswered: field.set(field.cell(PendingCall)),
    answered: field.computed(
      field.list(field.cell(PendingCall)),
      ({ answered }) => answered.toArray(),
      ({ answered }, calls) => {
        for (const pending of calls) answered.add(pending);
      },
    ),
  }),
);

export class Run implements Cell {
  mark = 0;
  language: Language = "javascript";
  phase = Phase.Starting;
  owner: Owner = undefined;
  /** The stack of a running run, while it is not on the machine. */
  stack: Cell | undefined = undefined;
  /** It is a call of a function, whose failure is for the caller to handle, and not a whole script. */
  isCall = false;
  /** The script or the called function has returned `value`. In the background: a callback has begun. */
  hasReturned = false;
  value: Value = undefined;
  /** Set if the run's outcome is that of this promise. */
  promise: JsObject | undefined = undefined;
  waits: PendingCalls | undefined = undefined;
  /** The hook for an idle run has been called, and nothing has happened since. */
  wasIdle = false;
  isInUncaughtHook = false;
  /** For a run in the background, as of the last snapshot. */
  timerIds: number[] | undefined = undefined;

  // No snapshot holds the rest.
  signal: AbortSignalLike | undefined = undefined;
  /** False if a promise that the script ends with is a value like any other. */
  awaitsValue = true;
  /** The script or the called function has returned a promise, which `promise` does not tell once the run is over. */
  hasGivenPromise = false;
  /** What it has given to the host, and what the host has opened for it. */
  resources: RunResources | undefined = undefined;
  /** What a call from the host last threw, in case the host throws it on. */
  escaped: { error: unknown; thrown: Thrown; language: Language } | undefined = undefined;
  /** The latest reading of the clock that timers go by. */
  timerClock = -Infinity;
  /** Whatever happens, nothing more of it is to run. */
  isEnding = false;
  failure: { readonly reason: unknown } | undefined = undefined;
  /** It has thrown and its caller knows, but another run may still need what it set off. */
  isLingering = false;
  /** It has stopped in the middle of its code, for a turn or a pause. */
  isInterrupted = false;
  /** `advanceAsync` drives it. */
  isAdvancing = false;
  /** It has been woken since it last executed. */
  isWoken = false;
  onWake: (() => void) | undefined = undefined;
  /** The promise that has a reaction to wake it. */
  watchedPromise: JsObject | undefined = undefined;
  /** It must not execute until this has settled. */
  heldFor: Promise<unknown> | undefined = undefined;
  /** When its driver last showed that it is alive, on hosts where it can vanish. */
  seenAt: number | undefined = undefined;

  constructor(
    public mode: RunMode,
    public budget: RunBudget,
    public scope: Scope,
  ) {}

  needWaits(): PendingCalls {
    this.waits ??= new PendingCalls();
    return this.waits;
  }

  wake(): void {
    this.isWoken = true;
    this.onWake?.();
    this.onWake = undefined;
  }

  holdFor(promise: Promise<unknown>): void {
    const release = (): void => {
      if (this.heldFor === promise) this.heldFor = undefined;
      this.wake();
    };
    this.heldFor = promise;
    promise.then(release, release);
  }

  bytes(): number {
    return 0;
  }

  traceChildren(tracer: Tracer): void {
    tracer.value(this.owner);
    tracer.value(this.stack);
    tracer.value(this.value);
    tracer.value(this.promise);
    tracer.value(this.waits);
    tracer.value(this.resources);
    tracer.value(this.scope.jobs);
  }

  restored(): void {
    const { limits, steps, timeLeft, calls, output } = this.budget;
    const isInRange = [...Object.values(limits), steps, calls, output].every((amount) => amount >= 0);
    if (!isInRange || Number.isNaN(timeLeft)) throw new Error("A run's limits are out of range");
  }
}

const limitField = (name: keyof RunAllowance) =>
  field.computed(
    field.number,
    ({ budget }: Run) => budget.limits[name],
    ({ budget }, limit) => Object.assign(budget.limits, { [name]: limit }),
  );

const useField = (name: "steps" | "timeLeft" | "calls" | "output") =>
  field.computed(
    field.number,
    ({ budget }: Run) => budget[name],
    ({ budget }, amount) => Object.assign(budget, { [name]: amount }),
  );

registerCell(
  "Run",
  Run,
  () => new Run(RunMode.Stepped, new RunBudget({ ...NO_LIMITS }), new Scope()),
  () => ({
    language: field.text,
    steps: limitField("steps"),
    time: limitField("time"),
    wall: limitField("wall"),
    calls: limitField("calls"),
    output: limitField("output"),
    stepsUsed: useField("steps"),
    timeLeft: useField("timeLeft"),
    callsUsed: useField("calls"),
    outputUsed: useField("output"),
    isBusy: field.computed(
      field.boolean,
      ({ phase }) => phase === Phase.Running,
      (run, isBusy) => Object.assign(run, { phase: isBusy ? Phase.Running : Phase.Waiting }),
    ),
    endsAtValue: field.computed(
      field.boolean,
      ({ scope }) => scope.until === "value",
      ({ scope }, endsAtValue) => Object.assign(scope, { until: endsAtValue ? "value" : "idle" }),
    ),
    jobs: field.computed(
      field.cell(JobQueue),
      ({ scope }) => scope.jobs,
      ({ scope }, jobs) => Object.assign(scope, { jobs }),
    ),
    owner: field.value,
    stack: field.optional(field.cell(Stack)),
    isCall: field.boolean,
    hasReturned: field.boolean,
    value: field.value,
    promise: field.optional(field.cell(JsObject)),
    waits: field.optional(field.cell(PendingCalls)),
    wasIdle: field.boolean,
    isInUncaughtHook: field.boolean,
    timerIds: field.optional(field.list(field.number)),
  }),
);
