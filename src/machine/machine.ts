import { Bytes, blank, type Cell, type Slot, type Tracer, type Value } from "../heap/cell.ts";
import { HeapMarker } from "../heap/census.ts";
import { field, registerCell } from "../heap/fields.ts";
import { Fault, Halt, Meter } from "../heap/meter.ts";
import { describe } from "../objects/js/errors/describe.ts";
import { type ErrorData, Thrown, Trace } from "../objects/js/errors/errors.ts";
import { messages } from "../objects/js/errors/messages/core.ts";
import { type Executable, isCallable, isConstructor } from "../objects/js/kinds/executable.ts";
import type { JsObject } from "../objects/js/model/object.ts";
import type { Host } from "../objects/js/realm/host.ts";
import { diverged, Journal, RECALLED, Step } from "../objects/js/realm/journal.ts";
import { Realm } from "../objects/js/realm/realm.ts";
import type { Runtime, Task } from "../objects/js/realm/runtime.ts";
import { SharedCaches } from "./caches/cache.ts";
import { enterWithList, link } from "./calls.ts";
import { drive, Stop } from "./driver.ts";
import { Frame } from "./frame.ts";
import { Job, JobQueue } from "./jobs.ts";
import { Profiler } from "./profiler.ts";
import { Entered, Replay, Suspension } from "./replay.ts";
import "./operations.ts";
import type { Compiler, FunctionFeedback } from "./feedback.ts";
import { UNWIND } from "./signals.ts";
import { Next, Stack } from "./stack.ts";
import { FULL_STACK_BUDGET, MAX_DEPTH, MAX_REENTRIES, NATIVE_STACK_COST } from "./stack-budget.ts";
import { extendTrace, TraceRequests } from "./traces.ts";

export { Stop };

/** What re-entries may have allocated where no census can look, as a multiple of the memory limit. */
const MAX_UNSEEN = 4;
/** A stop waits so many steps for the native around a re-entry to return, which spares most natives a replay. */
const GRACE = 2000;

/**
 * The first census in a process writes to fields that V8 has taken as constant, which discards nearly all optimised
 * code. So one whose result is ignored runs early, while the heap has between so many bytes.
 */
const REHEARSAL_FROM = 2 ** 19;
const REHEARSAL_UNTIL = 2 ** 23;
let hasRehearsed = false;

/** Runs the bytecode of one sandbox, and is the root of its heap. */
export class Machine implements Runtime {
  mark = 0;
  readonly meter = new Meter();
  host: Host = blank;
  realm: Realm = blank;
  compiler: Compiler | undefined = undefined;
  profiler: Profiler | undefined = undefined;
  indexedPrototypes = false;
  hasSeveralRealms = false;
  maxDepth = MAX_DEPTH;
  /** What the embedder keeps alive. */
  roots: Cell | undefined = undefined;
  /** What the embedder keeps alive at its own cost. */
  uncounted: Cell | undefined = undefined;
  /** Goes on with a census that has counted the guest's own data, and gives the live bytes. */
  countHostHeld: ((census: HeapMarker, finish: () => number) => number) | undefined = undefined;
  /** Of the stack that was last done. */
  result: Value = undefined;

  /** The stack of the innermost re-entry, or else the run's. */
  stack = new Stack();
  /** What the native that is at work may use of the host's stack. */
  stackBudget = FULL_STACK_BUDGET;
  /** Of that native. */
  journal = new Journal(this.meter);
  nestedTraps = 0;
  /** The frame that the interpreter hands on: where it unwound, or where it is to go on. */
  stopped: Frame | undefined = undefined;
  /** What the census under way has reached. */
  feedbackSeen: FunctionFeedback[] = [];
  /** False while natives or frames are at work on the host's stack. */
  seesAllFrames = true;

  distrustedConstants: Set<string> | undefined = undefined;
  /** The functions that were compiled with the value of a top-level `const`. No census finds those that only the host holds. */
  constantReaders: Set<FunctionFeedback> | undefined = undefined;
  /** In a complete census, keeps or drops what only the border's tables hold. */
  settleIdle: ((census: HeapMarker, finish: () => number, live: number) => void) | undefined = undefined;

  /** Those of the current run. */
  jobs = new JobQueue();
  asyncContext: Value = undefined;
  /** The latest value without a trace of its own that async code has caught, and where it was thrown. */
  private rejection: Value = undefined;
  private rejectionTrace: Trace | undefined = undefined;
  private readonly traceRequests = new TraceRequests();
  private reads: SharedCaches | undefined = undefined;
  private stores: SharedCaches | undefined = undefined;
  /** How many re-entries and guarded natives are under way. */
  level = 0;
  /** How many of them cannot be left before they return. */
  private pinned = 0;
  /** All re-entries are being left, and their frames moved to the run's stack. */
  private isLeaving = false;
  /** The bytes that the outer re-entries may hold out of sight, and `meter.allocated` when the innermost began. */
  private unseen = 0;
  /** A double from the start, like the meter's total. */
  private allocatedAtEntry = -0;
  /** While a stop is put off, what the meter was set to. */
  private deferred: { pauseAt: number; turnDue: boolean } | undefined = undefined;
  private graceEnds = Infinity;
  /** Just after a re-entry has been left, the frame below its own. The errors that it made have those already. */
  private belowReentry: Frame | undefined = undefined;

  constructor() {
    // V8 puts a function literal that is assigned to a property in its old generation, from where it would keep a dead
    // sandbox alive until a full collection.
    this.meter.countVisible = this.count.bind(this, false);
  }

  get mayGenerateCode(): boolean {
    return this.compiler !== undefined;
  }

  get canBlock(): boolean {
    return this.pinned === 0;
  }

  get sharedReads(): SharedCaches {
    this.reads ??= new SharedCaches();
    return this.reads;
  }

  get sharedStores(): SharedCaches {
    this.stores ??= new SharedCaches();
    return this.stores;
  }

  // For the embedder.

  /** Sets up the call that `run` makes. */
  begin(callee: Value, receiver: Value, args: Value[]): void {
    this.stack.plan(Next.Call, this.callable(callee), receiver, args);
  }

  /** Sets up the next job. False if there is none. */
  beginJob(): boolean {
    const job = this.jobs.take();
    this.asyncContext = job?.context;
    if (job === undefined) return false;
    const { stack } = this;
    const { target } = job;
    if (!(target instanceof Frame)) stack.plan(Next.Call, target, undefined, job.args);
    else {
      if (target.wake(job.mode)) stack.startWith(target);
      stack.plan(Next.Deliver, job.value);
    }
    // A job may be all native, so its start is a safepoint.
    if (--this.meter.fuel < 0) this.poll();
    return true;
  }

  /** Runs what has been begun or has stopped. Throws a Thrown or a Halt. */
  run(): Stop {
    this.stack.limitDepth(Math.min(this.maxDepth, MAX_DEPTH));
    this.result = undefined;
    this.seesAllFrames = false;
    this.graceEnds = Infinity;
    this.profiler?.leaveTo(-1);
    try {
      return drive(this, this.stack, FULL_STACK_BUDGET);
    } finally {
      this.seesAllFrames = true;
      this.stackBudget = FULL_STACK_BUDGET;
    }
  }

  unblock(value: Value): void {
    this.stack.plan(Next.Deliver, value);
  }

  unblockThrowing(value: Value): void {
    this.fail(new Thrown(value));
  }

  /** Sets a stopped stack aside. The embedder must keep it among its roots. */
  park(): Cell {
    const { stack } = this;
    stack.asyncContext = this.asyncContext;
    this.asyncContext = undefined;
    this.stack = new Stack();
    return stack;
  }

  unpark(stack: Cell): void {
    if (!(stack instanceof Stack)) throw new Fault(undefined, new Error("A parked stack is missing"));
    this.stack = stack;
    this.asyncContext = stack.asyncContext;
    stack.asyncContext = undefined;
  }

  /** Drops the stack, which closes its coroutines, and all jobs. */
  abandon(): void {
    this.stack.clear();
    this.jobs.clear();
    this.asyncContext = undefined;
    this.traceRequests.clear();
    this.result = this.rejection = this.rejectionTrace = undefined;
  }

  /** The reason of a promise as an exception, with the place where it was last thrown if that is known. */
  thrownAgain(reason: Value): Thrown {
    const thrown = new Thrown(reason);
    if (Object.is(reason, this.rejection)) thrown.trace = this.rejectionTrace;
    return thrown;
  }

  /** The frames of a stopped stack. */
  trace(): Trace {
    return extendTrace(this.meter, new Trace(), this.stack.top);
  }

  /** Call it before replacing a top-level `const`, whose value compiled code may have taken for granted. */
  distrustConstant(name: string): void {
    if (this.compiler === undefined || this.distrustedConstants?.has(name)) return;
    this.distrustedConstants ??= new Set();
    this.distrustedConstants.add(name);
    for (const reader of this.constantReaders ?? []) this.discardReader(reader);
    // Compiled code that is running goes on in the interpreter.
    this.meter.attention = true;
  }

  private discardReader(reader: FunctionFeedback): void {
    for (const unit of [...(reader.units ?? [])]) unit.discard();
    this.constantReaders?.delete(reader);
  }

  /** Starts a new profile, or ends the one that there is. Compiled code calls natives in another way for a profile. */
  setProfiling(isOn: boolean): void {
    if (this.compiler !== undefined) for (const feedback of this.markAll(Infinity)) this.discardReader(feedback);
    this.meter.sampleWith(undefined);
    this.profiler = isOn ? new Profiler(this.meter, this) : undefined;
  }

  /** A census whose count is ignored, and that clears no weak reference. Gives the functions that it has met. */
  markAll(limit: number): FunctionFeedback[] {
    const census = new HeapMarker(limit);
    census.values([this, this.uncounted]);
    census.finish(() => {});
    return this.feedbackSeen.splice(0);
  }

  /** The live bytes. Only while nothing executes. */
  census(): number {
    const live = this.count(true);
    this.meter.settle(live);
    return live;
  }

  /** Does the work of a native, from outside any guest code. */
  guarded<T>(work: () => T): T {
    const { seesAllFrames } = this;
    this.journal.forgo();
    this.level++;
    this.pinned++;
    this.seesAllFrames = false;
    try {
      return work();
    } finally {
      // Before any call, which may find the host's stack full.
      this.level--;
      this.pinned--;
      this.seesAllFrames = seesAllFrames;
      this.journal.forgo();
      this.afterLevel();
    }
  }

  // For natives.

  call(callee: Value, receiver: Value, args: Value[], isLast = false): Value {
    return this.reenter(isLast ? Step.LastCall : Step.Call, Next.Call, this.callable(callee), receiver, args);
  }

  construct(callee: Value, args: Value[], newTarget: Value = callee): Value {
    return this.reenter(Step.Call, Next.Construct, this.constructible(callee), newTarget, args);
  }

  invoke(callee: Value, receiver: Value, args: Value[]): Value {
    return this.passOn(Next.Call, this.callable(callee), receiver, args);
  }

  invokeForCaller(name: string, args: Value[], skipsFrame = false): Value {
    if (!this.hasSeveralRealms) return this.passOn(Next.Call, this.realm.intrinsic(name), undefined, args);
    this.stack.plan(Next.CallForCaller, name, skipsFrame, args);
    return UNWIND;
  }

  invokeConstruct(callee: Value, args: Value[], newTarget: Value): Value {
    return this.passOn(Next.Construct, this.constructible(callee), newTarget, args);
  }

  block(): Value {
    this.stack.plan(Next.Block, undefined);
    return UNWIND;
  }

  shouldYield(): boolean {
    return this.meter.shouldYield();
  }

  suspend(realm: Realm, task: Task): Value {
    this.stack.plan(Next.Resume, task, realm);
    this.stack.isAtSafepoint = true;
    // The profiler must hear whose task it is.
    if (this.profiler !== undefined) this.meter.attention = true;
    return UNWIND;
  }

  collect(): Value {
    this.stack.plan(Next.Collect, undefined);
    return UNWIND;
  }

  enqueue(callee: JsObject, args: Value[]): void {
    this.jobs.add(this.counted(new Job(callee, args)));
  }

  enqueueResumption(frame: Cell, mode: number, value: Value): void {
    this.jobs.add(this.counted(new Job(frame as Frame, undefined, mode, value)));
  }

  enqueueTick(callee: JsObject, args: Value[]): void {
    this.jobs.addTick(this.counted(new Job(callee, args)));
  }

  keepAlive(target: Cell): void {
    this.meter.allocate(Bytes.Word);
    this.jobs.keep(target);
  }

  captureTrace(error: ErrorData, below?: Value): void {
    this.traceRequests.add(error, below, this.level);
    this.meter.attention = true;
  }

  link(executable: Executable): void {
    link(executable);
  }

  // For the interpreter and compiled code.

  /** Before each call of a native. */
  enter(stackBudget: number): void {
    this.stackBudget = stackBudget;
    this.journal.length = 0;
  }

  /** The result of a native, or UNWIND if the driver must look first. */
  checked(result: Slot, callee?: JsObject): Slot {
    return this.meter.attention ? this.unwindAfter(result, callee) : result;
  }

  private unwindAfter(result: Slot, callee: JsObject | undefined): Slot {
    this.profiler?.afterNative(this.stack, callee);
    if (result !== UNWIND) this.stack.plan(Next.Deliver, result);
    return UNWIND;
  }

  /** Gives UNWIND. An error of the host itself ends the run. */
  fail(error: unknown): Value {
    const { stack } = this;
    stack.failure = error instanceof Thrown || error instanceof Halt ? error : new Fault(undefined, error);
    stack.plan(Next.Throw, undefined);
    return UNWIND;
  }

  /** `fail`, for what a native has thrown. The rest is what a replay of it would need. */
  failWith(error: unknown, realm: Realm, entered: Entered, target: unknown, args: unknown[]): Value {
    const isCall = entered === Entered.ByCall || entered === Entered.ByConstruct;
    this.profiler?.afterNative(this.stack, isCall ? (target as JsObject) : undefined);
    if (!(error instanceof Suspension)) return this.fail(error);
    this.belowReentry = Replay.of(entered, target, args).takeOver(realm, error);
    this.meter.attention = true;
    return UNWIND;
  }

  failIn(error: unknown, realm: Realm, entered: Entered, target: unknown, ...args: unknown[]): Value {
    return this.failWith(error, realm, entered, target, args);
  }

  /** At a safepoint whose fuel is gone. True if the code must unwind. */
  poll(): boolean {
    const { stack } = this;
    try {
      const isWanted = this.meter.refuel();
      if (this.wantsRehearsal) this.meter.attention = true;
      else if (!isWanted && !this.profiler?.wantsFrames) return false;
      stack.isAtSafepoint = true;
      if (stack.next === Next.Nothing) stack.plan(Next.Deliver, undefined);
    } catch (halt) {
      this.fail(halt);
    }
    return true;
  }

  unwindStopped(): void {
    if (this.stopped !== undefined) this.stack.unwind(this.stopped);
    this.stopped = undefined;
  }

  // For the driver.

  noteRejection(value: Value, trace: Trace | undefined): void {
    if (!trace?.codes.length) return;
    this.rejection = value;
    this.rejectionTrace = trace;
  }

  attend(): void {
    const { meter, stack } = this;
    meter.attention = false;
    if (!this.traceRequests.isEmpty) this.traceRequests.serve(meter, this.belowReentry ?? stack.top, this.level);
    this.profiler?.addFrames(stack.top);
    this.belowReentry = undefined;
    if (this.wantsRehearsal) {
      hasRehearsed = true;
      this.count(false);
    }
    if (!meter.censusDue || stack.failure instanceof Halt) return;
    if (this.collectNow() > meter.memoryLimit) throw new Halt("memory");
  }

  collectNow(): number {
    for (let frame = this.stack.top; frame !== undefined; frame = frame.caller) frame.dropDeadRegisters();
    this.seesAllFrames = this.level === 0;
    try {
      const live = this.count(this.level === 0);
      this.meter.settle(live);
      return live;
    } finally {
      this.seesAllFrames = false;
    }
  }

  /** True if there are re-entries and they can be left. The driver must then stop, and they are left at once. */
  leaveReentries(): boolean {
    if (this.level === 0 || this.pinned > 0) return false;
    this.isLeaving = true;
    return true;
  }

  /** In a re-entry, a stop means leaving it. That is put off for a while, or for as long as it is pinned. */
  wantedStop(): Stop | undefined {
    const { meter } = this;
    const { steps } = meter;
    const stop = steps >= meter.pauseAt ? Stop.Paused : meter.turnDue ? Stop.Turn : undefined;
    if (this.level === 0) return stop;
    if (stop !== undefined) {
      this.graceEnds = Math.min(this.graceEnds, meter.stress ? steps : steps + GRACE);
      this.isLeaving ||= this.pinned === 0 && steps >= this.graceEnds;
      this.deferred ??= { pauseAt: meter.pauseAt, turnDue: false };
      this.deferred.turnDue ||= meter.turnDue;
      meter.pauseAt = this.pinned === 0 ? this.graceEnds : steps + 10 * GRACE;
      meter.turnDue = false;
    }
    return this.isLeaving ? Stop.Paused : undefined;
  }

  bytes(): number {
    return 0;
  }

  traceChildren(tracer: Tracer): void {
    tracer.value(this.realm);
    tracer.value(this.stack);
    tracer.value(this.jobs);
    tracer.value(this.asyncContext);
    tracer.value(this.roots);
    tracer.value(this.rejection);
    tracer.value(this.rejectionTrace);
    if (this.stack.failure instanceof Thrown) tracer.value(this.stack.failure.value);
  }

  private counted(job: Job): Job {
    this.meter.credit -= job.bytes();
    job.context = this.asyncContext;
    return job;
  }

  private get wantsRehearsal(): boolean {
    return !hasRehearsed && this.meter.estimate > REHEARSAL_FROM && this.meter.estimate < REHEARSAL_UNTIL;
  }

  private callable(callee: Value): JsObject {
    if (!isCallable(callee)) throw this.realm.typeError(messages.notCallable(describe(callee)));
    return callee;
  }

  private constructible(callee: Value): JsObject {
    if (!isConstructor(callee)) throw this.realm.typeError(messages.notConstructor(describe(callee)));
    return callee;
  }

  private passOn(next: Next, callee: JsObject, self: Value, args: Value[]): Value {
    if (this.journal.isReplaying) throw diverged();
    const stackBudget = this.stackBudget - NATIVE_STACK_COST;
    if (stackBudget > 0 && !this.meter.attention)
      return enterWithList(stackBudget, callee, self, args, next === Next.Construct);
    this.stack.plan(next, callee, self, args);
    return UNWIND;
  }

  private reenter(step: Step, next: Next, callee: JsObject, self: Value, args: Value[]): Value {
    const { meter, journal, stack, stackBudget, result, pinned, unseen, allocatedAtEntry, seesAllFrames } = this;
    const at = journal.open(step);
    if (at === RECALLED) return journal.recall();
    const isTooDeep = this.level >= MAX_REENTRIES;
    if (isTooDeep && (pinned > 0 || journal.isForgone)) throw this.realm.rangeError(messages.tooDeepInNatives());
    const { allocated, memoryLimit } = meter;
    // A census in here sees neither the locals of natives nor compiled frames further out.
    const hidden = stack.isReentry ? unseen + Math.min(allocated - allocatedAtEntry, memoryLimit) : 0;
    if (hidden > MAX_UNSEEN * memoryLimit) throw new Halt("memory");
    journal.inner ??= new Journal(meter);
    const inner = new Stack(true);
    inner.maxDepth = Math.min(this.maxDepth, MAX_DEPTH) - this.level - 1;
    inner.plan(next, callee, self, args);
    if (journal.isForgone) this.pinned++;
    this.unseen = hidden;
    this.allocatedAtEntry = allocated;
    this.level++;
    this.seesAllFrames = false;
    this.journal = journal.inner;
    this.stack = inner;
    try {
      // As for a job.
      if (--meter.fuel < 0) this.poll();
      if (isTooDeep) this.isLeaving = this.stack.isAtSafepoint = true;
      const stop = drive(this, this.stack, stackBudget - NATIVE_STACK_COST);
      if (stop === Stop.Done) return journal.close(at, this.result);
      this.stack.isAtSafepoint = stop !== Stop.Blocked;
      throw new Suspension(this.stack, journal.contents());
    } catch (error) {
      throw error instanceof Thrown ? journal.close(at, error) : error;
    } finally {
      this.level--;
      this.journal = journal;
      this.pinned = pinned;
      this.stack = stack;
      this.stackBudget = stackBudget;
      this.result = result;
      this.unseen = unseen;
      this.allocatedAtEntry = allocatedAtEntry;
      this.seesAllFrames = seesAllFrames;
      this.afterLevel();
    }
  }

  private afterLevel(): void {
    const { meter } = this;
    if (this.seesAllFrames) this.traceRequests.clear();
    else if (!this.traceRequests.isEmpty) meter.attention = true;
    this.profiler?.leaveTo(this.level);
    if (this.profiler?.wantsFrames) meter.attention = true;
    if (this.level > 0) return;
    this.isLeaving = false;
    if (this.deferred === undefined) return;
    meter.pauseAt = this.deferred.pauseAt;
    meter.turnDue ||= this.deferred.turnDue;
    this.deferred = undefined;
    meter.interrupt();
  }

  private count(isComplete: boolean): number {
    const { meter } = this;
    const census = new HeapMarker(meter.memoryLimit);
    const onProgress = (): void => meter.checkClock();
    this.feedbackSeen = [];
    census.value(this);
    const own = census.finish(onProgress);
    const live = this.countHostHeld?.(census, () => census.finish(onProgress)) ?? own;
    meter.hasSlices ||= census.hasSlices;
    if (isComplete) {
      this.journal.clear();
      this.settleIdle?.(census, () => census.finish(onProgress), live);
      census.value(this.uncounted);
      census.finish(onProgress);
      census.sweep();
      for (const reader of this.constantReaders ?? []) if (!census.isLive(reader)) this.discardReader(reader);
    }
    const feedbacks = this.feedbackSeen.splice(0);
    for (const feedback of feedbacks) feedback.prune(census);
    if (isComplete) this.compiler?.recount(feedbacks);
    this.reads?.prune(census);
    this.stores?.prune(census);
    return live;
  }
}
registerCell(
  "Machine",
  Machine,
  () => new Machine(),
  () => ({
    realm: field.cell(Realm),
    indexedPrototypes: field.boolean,
    stack: field.cell(Stack),
    jobs: field.cell(JobQueue),
    asyncContext: field.value,
    roots: field.value,
    rejection: field.value,
    rejectionTrace: field.optional(field.cell(Trace)),
  }),
);
