/**
 * The runs of one sandbox, and which of them has the machine.
 *
 * Several runs can be open at once: those in the foreground, which a caller waits for, and those that go on in the
 * background. Each has a budget, a stack, jobs, timers and host calls of its own, so the end of one takes nothing from
 * another. Guest code runs only inside `execute` or `visit`, which put a run and a budget on the machine and take the
 * budget off again. A run that was interrupted in the middle of its code keeps the other async runs waiting, so that
 * code runs to completion as it does on any host.
 *
 * A call that throws ends at once for its caller. But calls that overlap it may wait for what it set off, such as a
 * shared load. So it lingers behind them in the foreground, and executes only while one has nothing else to wait for.
 *
 * run-loop.ts decides what a run executes next, and the drivers decide when.
 */

import type { Cell, Tracer, Value } from "../../heap/cell.ts";
import { Fault, Halt, type Meter } from "../../heap/meter.ts";
import { RunBudget } from "../../heap/run-budget.ts";
import { Thrown } from "../../objects/js/errors/errors.ts";
import type { JsObject } from "../../objects/js/model/object.ts";
import type { RunScope } from "../../objects/js/realm/host.ts";
import { allRealms } from "../../objects/js/realm/realms.ts";
import { addReaction, PromiseState, promiseData } from "../../runtime/promise.ts";
import { assignTimers, dropTimers, timerIdsOf } from "../../runtime/timers.ts";
import type { Engine } from "../engine.ts";
import { Waiter } from "../marshal/waiter.ts";
import { type Callee, disposedError, type RunControl } from "../state/context.ts";
import { OrderedSet } from "../state/queue.ts";
import { type PendingCall, Phase, Run, RunMode, Scope } from "../state/run.ts";
import type { InvokeOptions, Language, RunLimits, Until } from "../types/options.ts";
import { HostPromises } from "./host-promises.ts";
import { dropCalls, requireBlocking, suspend } from "./pending-calls.ts";
import { hasWork } from "./run-loop.ts";

type GuestCaller = (engine: Engine, callee: Callee, args: unknown[], lender?: RunScope, until?: Until) => unknown;

const ignore = (): void => {};

export class Scheduler implements RunControl, Cell {
  mark = 0;
  isExecuting = false;
  isDisposed = false;
  readonly hostPromises: HostPromises;
  /** The runs that have had to wait, oldest first. A queued one starts when it is the oldest. */
  readonly foreground = new OrderedSet<Run>();
  readonly background = new Set<Run>();
  /** A run that went to the background had left the host a callback, through which any promise may yet be settled. */
  hasSubscriptions = false;

  private readonly meter: Meter;
  /** The run whose jobs are on the machine. */
  private active: Run | undefined = undefined;
  /** Holds what a getter sets off between runs. The next run takes it over. */
  private nextScope: Scope | undefined;
  /** The runs that have stopped in the middle of their code, and those that wait for them. */
  private interruptions = 0;
  private heldBack: Set<Run> | undefined = undefined;
  /** The runs that only another could still give their value. */
  private readonly stalled = new OrderedSet<Run>();
  /** Built-ins are being told of a run's end, which nothing can fail any more. */
  private isClosing = false;
  /** The host's stack overflowed while this run was being closed. */
  private halfClosed: Run | undefined = undefined;

  constructor(
    private readonly engine: Engine,
    private readonly guestCaller: GuestCaller,
  ) {
    this.meter = engine.meter;
    this.hostPromises = new HostPromises(engine);
    this.nextScope = new Scope(engine.machine.jobs);
    engine.host.scope = this.nextScope;
  }

  get run(): Run {
    return this.active as Run;
  }

  get lender(): RunScope | undefined {
    return this.meter.budget === this.run.budget ? this.run.scope : undefined;
  }

  /** The oldest run that has begun and that a caller waits for. */
  get runInProgress(): Run | undefined {
    const { first } = this.foreground;
    return first?.phase === Phase.Queued ? undefined : first;
  }

  /** Whether a new async run must wait before it starts. */
  get mustQueue(): boolean {
    return this.foreground.size > 0 || this.interruptions > 0;
  }

  // The life of a run.

  open(mode: RunMode, { limits, signal, until = "idle" }: InvokeOptions): Run {
    this.requireUsable();
    if (signal?.aborted) throw signal.reason;
    this.engine.catchUpOnCensus();
    const run = new Run(
      mode,
      new RunBudget(this.engine.state.limitsOfRun(limits), signal),
      this.nextScope ?? new Scope(),
    );
    this.nextScope = undefined;
    run.signal = signal;
    run.scope.run = run;
    run.scope.until = until;
    return run;
  }

  /** Takes in the runs of a snapshot. What they have used counts against any new limits. */
  restoreRuns(limits: RunLimits = {}): void {
    const { state, machine, realm } = this.engine;
    const { run: started, background } = state;
    const owners = new Map<number, Scope>();
    state.background = [];
    for (const run of background) {
      run.mode = RunMode.Async;
      run.scope.isBackground = true;
      this.background.add(run);
      for (const id of run.timerIds ?? []) owners.set(id, run.scope);
    }
    for (const run of started === undefined ? background : [...background, started]) {
      run.budget.changeLimits(limits);
      run.scope.run = run;
      this.setInterrupted(run, run.phase === Phase.Running);
    }
    if (started !== undefined) {
      started.budget.steps = state.steps;
      started.budget.wallEnds = Infinity;
      started.scope.jobs = machine.jobs;
      this.nextScope = undefined;
      this.foreground.add(started);
      this.activate(started);
    }
    assignTimers(realm, (id) => owners.get(id) ?? this.engine.host.scope);
  }

  /** Leaves the machine as a snapshot has it: with the stack and jobs of the run that `start` set up, if there is one. */
  prepareToStore(): void {
    const { state, realm } = this.engine;
    const run = state.run ?? this.standIn();
    this.activate(run);
    this.unpark(run);
    state.background = [...this.background];
    for (const each of state.background) each.timerIds = timerIdsOf(realm, each.scope);
  }

  /** Does a part of a run. If that fails, the run ends, or in the background its callback, and the error is the host's. */
  execute<T>(run: Run, work: () => T): T {
    const { meter } = this;
    const { budget } = run;
    const isForeground = !run.scope.isBackground && !run.isLingering;
    this.requireUsable();
    try {
      run.isWoken = false;
      this.stalled.delete(run);
      this.activate(run);
      this.unpark(run);
      meter.enter(budget);
      this.isExecuting = true;
      const result = work();
      this.setInterrupted(run, run.phase === Phase.Running);
      return result;
    } catch (error) {
      this.halfClosed = run;
      const hostError = this.fail(run, error);
      this.halfClosed = undefined;
      throw hostError;
    } finally {
      this.isExecuting = false;
      meter.leave(budget);
      if (isForeground) meter.steps = budget.steps;
      if (this.isDisposed) this.tearDown();
      this.engine.border.closeEnded();
    }
  }

  private fail(run: Run, error: unknown): unknown {
    const { engine, meter } = this;
    const { machine } = engine;
    const isCallback = run.scope.isBackground && (!(error instanceof Halt) || error.limit !== undefined);
    // Until the run has begun, a TypeError is about the host's own arguments.
    const isFault = run.phase > Phase.Starting && (error instanceof TypeError || error instanceof RangeError);
    machine.stack.clear();
    meter.pauseAt = meter.turnAt = Infinity;
    meter.turnDue = false;
    const hostError = engine.hostError(isFault ? Fault.around(error) : error, run.language);
    if (error instanceof Thrown && this.mayBeNeeded(run)) this.linger(run, hostError);
    else if (!isCallback || isFault || run.isEnding) this.end(run, { reason: hostError });
    else {
      if (run.budget.halt !== undefined) this.dropStacks(run, hostError);
      run.phase = Phase.Waiting;
      this.setInterrupted(run, false);
    }
    return hostError;
  }

  private mayBeNeeded(run: Run): boolean {
    if (!run.isCall || run.mode !== RunMode.Async || run.scope.isBackground || run.isLingering) return false;
    if (run.budget.halt !== undefined || !hasWork(this.engine, run)) return false;
    for (const other of this.foreground)
      if (other !== run && other.phase !== Phase.Queued && !other.isLingering) return true;
    return false;
  }

  private linger(run: Run, reason: unknown): void {
    run.failure = { reason };
    run.phase = Phase.Waiting;
    run.hasReturned = true;
    run.value = run.promise = undefined;
    this.setInterrupted(run, false);
    this.leaveForeground(run);
    run.isLingering = true;
    this.foreground.add(run);
  }

  /** Lets a run whose value has gone out carry on by itself. */
  sendToBackground(run: Run): void {
    this.hasSubscriptions ||= this.engine.border.mayCallBack(run);
    // Nobody is left to answer them.
    run.waits?.calls.clear();
    run.scope.isBackground = true;
    run.mode = RunMode.Async;
    run.value = run.promise = run.watchedPromise = run.signal = undefined;
    this.background.add(run);
    this.leaveForeground(run);
  }

  /** Closes a run for good. Calls from the host that still wait in it are rejected with the reason of its failure. */
  end(run: Run, failure?: { reason: unknown }): void {
    const { realm, border } = this.engine;
    this.activate(run);
    run.failure = failure;
    if (failure !== undefined) {
      if (run.phase === Phase.Running && run.owner instanceof Waiter) run.owner.reject(failure.reason);
      for (const waiter of run.waits?.watchers ?? []) waiter.reject(failure.reason);
      this.hostPromises.dropReactions(run);
    }
    run.isEnding = run.budget.isClosed = true;
    this.dropStacks(run, failure?.reason);
    dropTimers(realm);
    run.phase = Phase.Ended;
    run.scope.run = undefined;
    this.active = undefined;
    this.nextScope ??= new Scope(run.scope.jobs);
    this.install(this.nextScope);
    this.setInterrupted(run, false);
    if (this.background.size > 0) this.background.delete(run);
    this.leaveForeground(run);
    this.engine.host.debugger?.endRun();
    this.hostPromises.release(run);
    run.wake();
    border.endRun(run, failure);
  }

  /** Drops all the code that the active run has under way, and tells the built-ins that keep track of some. */
  private dropStacks(run: Run, reason: unknown): void {
    const { engine } = this;
    this.unpark(run);
    engine.machine.abandon();
    if (run.waits !== undefined) dropCalls(engine, run, reason);
    if (run.phase === Phase.Queued) return;
    this.isClosing = true;
    if (engine.machine.hasSeveralRealms) for (const realm of allRealms(engine.realm)) realm.notifyRunEnd();
    else engine.realm.notifyRunEnd();
    this.isClosing = false;
  }

  private leaveForeground(run: Run): void {
    const { state } = this.engine;
    if (state.run === run) state.run = undefined;
    this.stalled.delete(run);
    this.foreground.delete(run);
    // Those that linger at the front have no run left that overlapped them.
    const needless: Run[] = [];
    for (let each = this.foreground.first; each?.isLingering; each = this.foreground.first) {
      needless.push(each);
      this.foreground.delete(each);
    }
    for (const each of needless) this.end(each, each.failure);
    if (this.foreground.first?.phase === Phase.Queued) this.foreground.first.wake();
    // It may have been waiting for this one.
    this.stalled.first?.wake();
  }

  /** Ends all runs. Inside a host function, that happens once the function has returned. */
  dispose(): void {
    this.isDisposed = true;
    if (!this.isExecuting) this.tearDown();
    else this.meter.budget.halt ??= new Halt(undefined, disposedError());
  }

  private tearDown(): void {
    const failure = { reason: disposedError() };
    for (const run of [...this.foreground, ...this.background]) this.end(run, failure);
    this.hostPromises.dispose();
    this.engine.border.dispose(failure.reason);
  }

  private requireUsable(): void {
    if (this.isDisposed) throw disposedError();
    const run = this.halfClosed;
    if (run === undefined) return;
    this.meter.leave(run.budget);
    this.end(run, { reason: new RangeError("The host's stack overflowed") });
    this.halfClosed = undefined;
  }

  // Sharing the machine.

  /** Puts the run's jobs on the machine, and sets the stack of the run before it aside. */
  activate(run: Run): void {
    const { active } = this;
    if (active === run) return;
    if (active !== undefined) {
      this.park(active);
      this.watchPromise(active);
    }
    this.active = run;
    this.install(run.scope);
  }

  /** From now on another run may settle the promise that this one ends with. An empty reaction then wakes it. */
  private watchPromise(run: Run): void {
    const { promise } = run;
    if (promise === undefined || promise === run.watchedPromise) return;
    run.watchedPromise = promise;
    if (promiseData(promise).state === PromiseState.Pending)
      addReaction(this.engine.realm, promise, undefined, undefined);
  }

  private install(scope: Scope): void {
    this.engine.host.scope = scope;
    this.engine.machine.jobs = scope.jobs;
  }

  private park(run: Run): void {
    if (run.phase === Phase.Running) run.stack ??= this.engine.machine.park();
  }

  private unpark(run: Run): void {
    if (run.stack !== undefined) this.engine.machine.unpark(run.stack);
    run.stack = undefined;
  }

  private setInterrupted(run: Run, isInterrupted: boolean): void {
    if (run.isInterrupted === isInterrupted) return;
    run.isInterrupted = isInterrupted;
    this.interruptions += isInterrupted ? 1 : -1;
    if (this.interruptions === 0) this.wakeHeldBack();
  }

  private wakeHeldBack(): void {
    for (const held of this.heldBack ?? []) held.wake();
    this.heldBack = undefined;
  }

  /** Whether an async run may execute now. If not, it is woken when that has changed. */
  admits(run: Run): boolean {
    if (run.phase === Phase.Queued && run !== this.foreground.first) return false;
    if (run.isInterrupted || (this.interruptions === 0 && (!run.isLingering || this.stalled.size > 0))) return true;
    this.heldBack ??= new Set();
    this.heldBack.add(run);
    this.stalled.delete(run);
    return false;
  }

  /** For a run that has nothing to do and no value: whether other code may yet settle its promise. It is then woken. */
  mayBeHelped(run: Run): boolean {
    if (this.background.size > 0 || this.hasSubscriptions || this.hasBusyRun(run)) {
      this.stalled.add(run);
      if (this.stalled.size === 1) this.wakeHeldBack();
      return true;
    }
    return false;
  }

  private hasBusyRun(except: Run): boolean {
    for (const run of this.foreground) {
      if (run === except || run.phase === Phase.Queued) continue;
      if (run.isWoken || !this.stalled.has(run) || this.engine.border.mayCallBack(run)) return true;
    }
    return false;
  }

  /** Ends the runs that have given no sign of life since then, because the host has dropped their timers. */
  evictRunsUnseenSince(time: number): void {
    for (const run of [...this.foreground, ...this.background]) {
      if ((run.seenAt ?? Infinity) < time)
        this.end(run, { reason: new Error("The request that this run belonged to has ended") });
    }
  }

  // Calls from the host.

  callGuest(callee: Callee, args: unknown[], lender?: RunScope, until?: Until): unknown {
    return this.guestCaller(this.engine, callee, args, lender, until);
  }

  /**
   * Does work at once as a part of a run, whatever that is doing. A guest error is only the caller's, but a limit also
   * ends the run if the budget is the run's own.
   */
  visit<T>(run: Run, budget: RunBudget, language: Language, work: () => T): T {
    const { meter } = this;
    this.requireUsable();
    this.activate(run);
    this.park(run);
    try {
      meter.enter(budget);
      this.isExecuting = true;
      return this.withRunBudget(language, work);
    } finally {
      this.isExecuting = false;
      budget.isClosed = budget !== run.budget;
      meter.leave(budget);
      if (budget === run.budget) meter.steps = budget.steps;
      run.wake();
      if (this.isDisposed) this.tearDown();
    }
  }

  /** Does work inside a host function, on the limits of the code that called it. */
  withRunBudget<T>(language: Language, work: () => T): T {
    const { meter } = this;
    // A host getter or `now` gets here with the clock running.
    const wasStopped = !meter.isTiming;
    if (wasStopped) meter.startClock();
    try {
      this.passHalt();
      return work();
    } catch (error) {
      throw this.engine.hostError(error, language);
    } finally {
      if (wasStopped) meter.stopClock();
    }
  }

  withOwnBudget<T>(language: Language, work: () => T, limits?: RunLimits): T {
    const { engine } = this;
    const guarded = (): T => engine.machine.guarded(work);
    if (this.isExecuting) return this.withRunBudget(language, guarded);
    engine.catchUpOnCensus();
    const run = this.runInProgress ?? this.standIn();
    return this.visit(run, new RunBudget(engine.state.limitsOfRun(limits)), language, guarded);
  }

  /** A run that is never opened, for guest code between runs. */
  private standIn(): Run {
    this.nextScope ??= new Scope();
    return new Run(RunMode.Sync, this.meter.budget, this.nextScope);
  }

  // Calls to the host.

  callOut(
    hostFunction: (...args: never[]) => unknown,
    receiver: unknown,
    args: unknown[],
    language: Language,
  ): unknown {
    this.meter.stopClock();
    let result: unknown;
    try {
      result = Reflect.apply(hostFunction, receiver, args);
    } catch (error) {
      this.backFromHost();
      throw this.engine.guestError(error, language);
    }
    // A limit may end the run before anything listens to it.
    if (result instanceof Promise) result.catch(ignore);
    this.backFromHost();
    return result;
  }

  callOption(option: () => void): void {
    const { meter } = this;
    if (this.isClosing) {
      this.callUnheeded(option);
      return;
    }
    meter.stopClock();
    try {
      option();
    } catch (error) {
      throw error instanceof Halt ? error : new Halt(undefined, error);
    }
    this.backFromHost();
  }

  /** For an option that is called when there is no run left to fail. */
  private callUnheeded(option: () => void): void {
    try {
      option();
    } catch {
      // Nobody is left to tell.
    }
  }

  private backFromHost(): void {
    this.passHalt();
    this.meter.resumeAfterHost();
  }

  countHostCall(): void {
    const { budget } = this.meter;
    if (++budget.calls > budget.limits.calls) throw new Halt("calls");
  }

  passHalt(): void {
    const { halt } = this.meter.budget;
    if (halt !== undefined) throw halt;
  }

  reportError(error: unknown): void {
    const { onError, console } = this.engine.settings;
    if (this.isDisposed) return;
    try {
      if (onError !== undefined) onError(error);
      else this.callUnheeded(() => console?.("error", `Uncaught ${(error as Error | undefined)?.stack ?? error}`));
    } catch (ownError) {
      // A fault of the host's own function, which surfaces as one in any async function would.
      void Promise.reject(ownError);
    }
  }

  // Waiting.

  requireBlocking(name: string, language: Language): void {
    requireBlocking(this.engine, name, language);
  }

  suspend(call: PendingCall, blocks: boolean): Value {
    return suspend(this.engine, call, blocks);
  }

  expect(promise: PromiseLike<unknown>, call: PendingCall, toGuest?: (value: unknown) => Value): void {
    this.hostPromises.expect(promise, call, toGuest);
  }

  adopt(promise: PromiseLike<unknown>): JsObject {
    return this.hostPromises.adopt(promise);
  }

  holdFor(promise: Promise<unknown>): boolean {
    const { meter, run } = this;
    if (meter.turnAt === Infinity) return false;
    run.holdFor(promise);
    meter.turnDue = true;
    meter.interrupt();
    return true;
  }

  bytes(): number {
    return 0;
  }

  traceChildren(tracer: Tracer): void {
    tracer.value(this.active);
    tracer.value(this.nextScope?.jobs);
    tracer.value(this.hostPromises);
    for (const run of this.foreground) tracer.value(run);
    for (const run of this.background) tracer.value(run);
  }
}
