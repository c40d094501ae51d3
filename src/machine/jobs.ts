import { Bytes, blank, type Cell, type Tracer, type Value } from "../heap/cell.ts";
import { field, registerCell } from "../heap/fields.ts";
import { JsObject } from "../objects/js/model/object.ts";
import { Frame } from "./frame.ts";

const NO_ARGUMENTS: Value[] = [];

/** What waits in the queue of jobs: a call with `args`, or a coroutine to resume with `mode` and `value`. */
export class Job implements Cell {
  mark = 0;
  next: Job | undefined = undefined;
  /** The async context in which it runs. */
  context: Value = undefined;

  constructor(
    public target: JsObject | Frame,
    public args = NO_ARGUMENTS,
    public mode = 0,
    public value: Value = undefined,
  ) {}

  bytes(): number {
    return Bytes.Cell + Bytes.Array + (5 + this.args.length) * Bytes.Word;
  }

  traceChildren(tracer: Tracer): void {
    tracer.value(this.target);
    tracer.value(this.value);
    tracer.value(this.next);
    tracer.value(this.context);
    tracer.values(this.args);
  }
}
registerCell(
  "Job",
  Job,
  () => new Job(blank),
  () => ({
    target: field.cell<JsObject | Frame>(JsObject, Frame),
    args: field.values,
    mode: field.number,
    value: field.value,
    next: field.optional(field.cell(Job)),
    context: field.value,
  }),
);

/**
 * Promise jobs, and beside them *ticks*, which are Node's `process.nextTick` and the callbacks of timers. Whichever of the
 * two queues has been begun runs until it is empty, and after a script the ticks go first.
 */
export class JobQueue implements Cell {
  mark = 0;
  private first: Job | undefined = undefined;
  private last: Job | undefined = undefined;
  private firstTick: Job | undefined = undefined;
  private lastTick: Job | undefined = undefined;
  /** The latest job that was taken was a promise job. */
  isInPromiseJobs = false;
  /** The targets of WeakRefs, which must stay until the current job ends. */
  private kept: Set<Value> | undefined = undefined;

  get isEmpty(): boolean {
    return this.first === undefined && this.firstTick === undefined;
  }

  add(job: Job): void {
    if (this.last === undefined) this.first = job;
    else this.last.next = job;
    this.last = job;
  }

  addTick(job: Job): void {
    if (this.lastTick === undefined) this.firstTick = job;
    else this.lastTick.next = job;
    this.lastTick = job;
  }

  private takeTick(tick: Job): Job {
    this.firstTick = tick.next;
    if (tick.next === undefined) this.lastTick = undefined;
    tick.next = undefined;
    this.isInPromiseJobs = false;
    return tick;
  }

  take(): Job | undefined {
    const { first, firstTick } = this;
    this.kept = undefined;
    if (firstTick !== undefined && (first === undefined || !this.isInPromiseJobs)) return this.takeTick(firstTick);
    this.isInPromiseJobs = first !== undefined;
    if (first === undefined) return undefined;
    this.first = first.next;
    if (first.next === undefined) this.last = undefined;
    // Or a job that the host's collector has promoted would keep all later ones from dying young.
    first.next = undefined;
    return first;
  }

  keep(target: Cell): void {
    this.kept ??= new Set();
    this.kept.add(target);
  }

  clear(): void {
    this.first = this.last = this.firstTick = this.lastTick = this.kept = undefined;
    this.isInPromiseJobs = false;
  }

  bytes(): number {
    return (this.kept?.size ?? 0) * Bytes.MapEntry;
  }

  traceChildren(tracer: Tracer): void {
    tracer.value(this.first);
    tracer.value(this.last);
    tracer.value(this.firstTick);
    if (this.kept !== undefined) for (const target of this.kept) tracer.value(target);
  }
}
registerCell(
  "JobQueue",
  JobQueue,
  () => new JobQueue(),
  () => ({
    first: field.optional(field.cell(Job)),
    last: field.optional(field.cell(Job)),
    firstTick: field.optional(field.cell(Job)),
    lastTick: field.optional(field.cell(Job)),
    isInPromiseJobs: field.boolean,
    kept: field.optional(field.set(field.value)),
  }),
);
