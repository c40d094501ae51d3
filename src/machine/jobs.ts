import { Bytes, blank, type Cell, registerCell, type Value, type Visitor } from "../heap/cell.ts";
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

  fields(visit: Visitor): void {
    const isCall = visit.boolean(this.target instanceof JsObject);
    this.target = visit.cell<JsObject | Frame>(this.target, isCall ? JsObject : Frame);
    if (isCall) this.args = visit.values(this.args);
    else {
      this.mode = visit.number(this.mode);
      this.value = visit.value(this.value);
    }
    this.next = visit.optional(this.next, Job);
  }
}
registerCell("Job", Job, () => new Job(blank));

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

  fields(visit: Visitor): void {
    this.first = visit.optional(this.first, Job);
    this.last = visit.optional(this.last, Job);
    const kept = visit.values([...(this.kept ?? [])]);
    if (visit.purpose === "read") this.kept = new Set(kept);
  }
}
registerCell("JobQueue", JobQueue, () => new JobQueue());
