import { Bytes, blank, type Cell, type Tracer, type Value } from "../heap/cell.ts";
import { field, registerCell } from "../heap/fields.ts";
import { JsObject } from "../objects/js/model/object.ts";
import { Frame } from "./frame.ts";

const NO_ARGUMENTS: Value[] = [];

/** What waits in the queue of jobs: a call with `args`, or a coroutine to resume with `mode` and `value`. */
export class Job implements Cell {
  mark = 0;
  next: Job | undefined = undefined;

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
  }),
);

export class JobQueue implements Cell {
  mark = 0;
  private first: Job | undefined = undefined;
  private last: Job | undefined = undefined;
  /** The targets of WeakRefs, which must stay until the current job ends. */
  private kept: Set<Value> | undefined = undefined;

  add(job: Job): void {
    if (this.last === undefined) this.first = job;
    else this.last.next = job;
    this.last = job;
  }

  take(): Job | undefined {
    const { first } = this;
    this.kept = undefined;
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
    this.first = this.last = this.kept = undefined;
  }

  bytes(): number {
    return (this.kept?.size ?? 0) * Bytes.MapEntry;
  }

  traceChildren(tracer: Tracer): void {
    tracer.value(this.first);
    tracer.value(this.last);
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
    kept: field.optional(field.set(field.value)),
  }),
);
