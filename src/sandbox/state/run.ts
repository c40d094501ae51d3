/** The state of the run in progress. */

import { Bytes, type Cell, type Tracer, type Value } from "../../heap/cell.ts";
import { field, registerCell } from "../../heap/fields.ts";
import type { Halt } from "../../heap/meter.ts";
import type { ErrorTag } from "../../objects/apfl/errors.ts";
import type { Thrown } from "../../objects/js/errors/errors.ts";
import { JsObject } from "../../objects/js/model/object.ts";
import type { Waiter } from "../marshal/waiter.ts";
import type { AbortSignalLike, Language } from "../types/options.ts";
import { Queue } from "./queue.ts";

export const enum RunMode {
  /** Never waits. */
  Sync,
  Async,
  /** By `start` and `advance`. Only such a run is ever stored. */
  Stepped,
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
  failed = false;
  result: Value = undefined;
  /** The host's copy of `args`. No snapshot holds it. */
  hostArgs: unknown[] | undefined = undefined;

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
    stack: field.value,
    owner: field.value,
    holdsJobs: field.boolean,
    awaited: field.optional(field.cell(JsObject)),
    tag: field.text,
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
  /** Host promises that stand for pending guest promises. */
  readonly watchers = new Set<Waiter>();
  /** Why the machine is about to stop. */
  blocker: PendingCall | undefined = undefined;

  bytes(): number {
    return 0;
  }

  traceChildren(tracer: Tracer): void {
    for (const pending of this.unanswered) tracer.value(pending);
    tracer.values(this.answered.toArray());
  }

  restored(): void {
    for (const pending of this.unanswered) if (pending.id !== 0) this.calls.set(pending.id, pending);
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
  /** The machine has a stack, which is `owner`'s. */
  isBusy = false;
  owner: Owner = undefined;
  /** The script or the called function has returned `value`. */
  hasReturned = false;
  value: Value = undefined;
  /** Set if the run's outcome is that of this promise. */
  promise: JsObject | undefined = undefined;
  waits: PendingCalls | undefined = undefined;
  /** Milliseconds of `time`, as of when the guest last stopped. */
  timeLeft: number;

  /** No snapshot holds the rest. */
  wall = Infinity;
  /** By `performance.now`. The first look at the clock sets it. */
  wallEnds = 0;
  signal: AbortSignalLike | undefined = undefined;
  /** False if a promise that the script ends with is a value like any other. */
  awaitsValue = true;
  /** A host function has been given a guest function to keep, with which it may yet settle a promise. */
  hasLentCallback = false;
  /** A limit that was reached in a call from the host, which must end the run whatever the host makes of it. */
  halt: Halt | undefined = undefined;
  /** What a call from the host last threw, in case the host throws it on. */
  escaped: { error: unknown; thrown: Thrown; language: Language } | undefined = undefined;
  /** The latest reading of the clock that timers go by. */
  timerClock = -Infinity;
  /** Set while an async run waits. */
  wake: (() => void) | undefined = undefined;

  constructor(
    public mode: RunMode,
    public steps: number,
    public time: number,
  ) {
    this.timeLeft = time;
  }

  needWaits(): PendingCalls {
    this.waits ??= new PendingCalls();
    return this.waits;
  }

  bytes(): number {
    return 0;
  }

  traceChildren(tracer: Tracer): void {
    tracer.value(this.owner);
    tracer.value(this.value);
    tracer.value(this.promise);
    tracer.value(this.waits);
  }
}
registerCell(
  "Run",
  Run,
  () => new Run(RunMode.Stepped, Infinity, Infinity),
  () => ({
    language: field.text,
    steps: field.number,
    time: field.number,
    timeLeft: field.number,
    isBusy: field.boolean,
    owner: field.value,
    hasReturned: field.boolean,
    value: field.value,
    promise: field.optional(field.cell(JsObject)),
    waits: field.optional(field.cell(PendingCalls)),
  }),
);
