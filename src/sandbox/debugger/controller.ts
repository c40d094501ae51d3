/**
 * Decides where a run stops. bytecode/marks.ts says what the code provides for that.
 *
 * A mark asks `wants`, which is cheap and may say yes too often. It then leaves an Event as the stack's next move, and so
 * does an exception. The driver, which has the frames, passes the event to `report`. A stop is either a call of the
 * listener, or a pause with the event still on the stack, which is data like any other pause. Going on resumes the event
 * as a task. None of this costs the run a step.
 */

import type { Code, Source } from "../../bytecode/code.ts";
import { MARK_KINDS, Mark, stampRegister } from "../../bytecode/marks.ts";
import { Bytes, blank, type Cell, type Slot, type Tracer, type Value } from "../../heap/cell.ts";
import { readClock } from "../../heap/clock.ts";
import { field, registerCell } from "../../heap/fields.ts";
import { Halt } from "../../heap/meter.ts";
import type { RunBudget } from "../../heap/run-budget.ts";
import type { Frame } from "../../machine/frame.ts";
import type { Machine } from "../../machine/machine.ts";
import { UNWIND } from "../../machine/signals.ts";
import { Next, type Stack } from "../../machine/stack.ts";
import { ErrorData, isError, Thrown, Trace } from "../../objects/js/errors/errors.ts";
import { defineOperations } from "../../objects/js/library/library.ts";
import { JsObject } from "../../objects/js/model/object.ts";
import type { DebugHooks } from "../../objects/js/realm/host.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import { PromiseState, promiseData } from "../../runtime/promise.ts";
import { unhandledRejections } from "../../runtime/rejections.ts";
import type { Engine } from "../engine.ts";
import { isHostPromise } from "../marshal/host-kind.ts";
import { Phase, type Run } from "../state/run.ts";
import type { Breakpoint, DebugListener, DebugStop, ErrorStops, StopReason } from "../types/debugging.ts";
import { LimitError, ScriptError } from "../types/errors.ts";
import type { Language, Step } from "../types/options.ts";
import { checkBreakpoints, checkStep } from "../types/validation.ts";
import {
  type Activation,
  activationsFrom,
  activationsOfRun,
  aside,
  compileIn,
  EVALUATION,
  runIn,
  stackOf,
} from "./activations.ts";
import { Breakpoints, viewsOf } from "./breakpoints.ts";
import { Event, eventOn, Origin } from "./event.ts";
import { look, ValueMirror } from "./mirror.ts";
import { debugFrame } from "./scopes.ts";
import { Stepper } from "./stepper.ts";
import { isUncaught, reachesScript, Throw, throwsAfresh } from "./throws.ts";

const STATEMENTS_PER_POLL = 4096;
const MAX_NEWS = 1024;
const MAX_THROWS = 64;
const MAX_CALLS_OF_THROW = 256;
defineOperations({
  atMark(realm, stamp: Slot, mark: number) {
    const { host, stack } = realm.runtime as Machine;
    if (!(host.debugger as Controller | undefined)?.wants(stamp, mark)) return stamp;
    stack.plan(Next.Resume, new Event(mark), realm);
    return UNWIND;
  },
});

const activationsOfTrace = (realm: Realm, { codes, offsets }: Trace = new Trace()): Activation[] =>
  codes.map((code, i) => ({ code, offset: offsets[i], realm, hasVariables: false, awaits: false }));

/** What is left of the wall limits whose clocks have been stopped. */
type WallTimes = Map<RunBudget, number>;

function restartWallClocks(left: WallTimes | undefined): void {
  for (const [budget, time] of left ?? []) budget.wallEnds = readClock() + time;
}

export class Controller implements DebugHooks, Cell {
  mark = 0;
  readonly breakpoints = new Breakpoints();
  errorStops: ErrorStops = "none";
  /** The next statement is to stop for this reason. */
  requested: StopReason | "" = "";
  stepper = new Stepper();
  /** The latest first. */
  throws: Throw[] = [];
  /** The rejected promises that have had their stop. */
  rejections = new Set<JsObject>();

  // No snapshot holds the rest.
  engine: Engine = blank;
  listener: DebugListener | undefined = undefined;
  /** `advance` is at work, and can give a stop as its status. */
  private isAdvancing = false;
  /** The stack, while the listener is being called. */
  private held: Stack | undefined = undefined;
  /** A run that is stopped until the listener's promise settles. */
  private wait: { readonly run: Run; readonly left: WallTimes } | undefined = undefined;
  private isMuted = false;
  private barsScripts = false;
  /** Some script was loaded without `debug`, so its statements do not ask `wants`. */
  private hasUnmarkedCode = false;
  /** The next exception is one that has been reported. */
  private letsPass = false;
  private untilPoll = STATEMENTS_PER_POLL;
  /** What the listener is still to be told. */
  private news: (() => void)[] = [];
  private readonly conditions = new WeakMap<Breakpoint, { readonly site: Code; readonly code: Code }>();

  private get canStop(): boolean {
    return !this.isMuted && this.wait === undefined && (this.isAdvancing || this.listener?.stopped !== undefined);
  }

  private get stack(): Stack | undefined {
    const { scheduler, state } = this.engine;
    return scheduler.isExecuting ? this.held : stackOf(this.engine, this.wait?.run ?? state.run);
  }

  get stop(): DebugStop | undefined {
    const event = eventOn(this.stack);
    return event?.reason ? this.describe(event, this.wait !== undefined) : undefined;
  }

  private describe({ reason, record, isUncaught: uncaught }: Event, canWait: boolean): DebugStop {
    const { engine } = this;
    const stop = { reason: reason as StopReason, canWait };
    if (record === undefined) return stop;
    const language = record.calls[0]?.code.source.language ?? "javascript";
    return { ...stop, thrown: look(engine, () => new ValueMirror(engine, record.value, language)), uncaught };
  }

  /** Undefined unless the run is at an event, or the listener is being called. */
  get activations(): Activation[] | undefined {
    const { stack } = this;
    const event = eventOn(stack);
    return (event ?? this.held) && (event?.record?.calls ?? activationsFrom(stack?.top));
  }

  /** Why `advance` has paused, if that is a stop. */
  get reason(): StopReason | "" {
    return eventOn(this.engine.machine.stack)?.reason ?? "";
  }

  advancing<T>(work: () => T): T {
    this.isAdvancing = true;
    try {
      return work();
    } finally {
      this.isAdvancing = false;
    }
  }

  withoutStops<T>(work: () => T): T {
    const { isMuted } = this;
    this.isMuted = true;
    try {
      return work();
    } finally {
      this.isMuted = isMuted;
    }
  }

  withoutScripts<T>(work: () => T): T | undefined {
    if (this.hasUnmarkedCode) return undefined;
    const { barsScripts } = this;
    this.barsScripts = true;
    try {
      return work();
    } finally {
      this.barsScripts = barsScripts;
    }
  }

  // What the machine and the built-ins tell it.

  notice(source: Source): void {
    this.hasUnmarkedCode ||= !source.builtin && source.marks === undefined && source.filename !== EVALUATION;
    if (source.builtin || (this.isMuted && source.marks === undefined) || !this.breakpoints.add(source)) return;
    if (this.listener?.loaded === undefined) return;
    this.news.push(...viewsOf(source).map((view) => () => this.listener?.loaded?.(view)));
  }

  log(method: string, args: readonly Value[], language: Language): void {
    const { engine } = this;
    if (this.listener?.logged === undefined) return;
    // A built-in can call the console over and over within one statement.
    if (this.news.length >= MAX_NEWS) this.tellNews(engine.machine.stack);
    const place = new ErrorData();
    engine.machine.captureTrace(place);
    this.news.push(() => {
      const mirrors = look(engine, () => args.map((value) => new ValueMirror(engine, value, language)));
      const frames = activationsOfTrace(engine.realm, place.trace).map((each) => debugFrame(engine, each));
      this.listener?.logged?.(method, mirrors, frames);
    });
  }

  wants(stamp: Slot, mark: number): boolean {
    if (this.barsScripts) throw new Halt("steps");
    if (this.isMuted) return false;
    const kind = mark % MARK_KINDS;
    if (this.listener !== undefined && (--this.untilPoll <= 0 || this.news.length > 0)) return true;
    if (kind >= Mark.Return) return this.stepper.concerns(stamp);
    const isMarked = kind === Mark.Debugger || this.breakpoints.offsets.has((mark - kind) / MARK_KINDS);
    return (isMarked || this.requested !== "" || this.stepper.endsAt(stamp)) && this.canStop;
  }

  intercept(): boolean {
    const { stack, realm } = this.engine.machine;
    const { failure } = stack;
    const { letsPass } = this;
    this.letsPass = false;
    if (letsPass || this.errorStops === "none" || !(failure instanceof Thrown) || !this.canStop) return false;
    stack.failure = undefined;
    stack.plan(Next.Resume, Object.assign(new Event(Origin.Exception), failure), realm);
    return true;
  }

  report(): ReturnType<DebugHooks["report"]> {
    const { machine, meter } = this.engine;
    const { stack } = machine;
    const event = eventOn(stack);
    if (event === undefined) return undefined;
    if (event.reason === "") {
      // Outside all re-entries, every frame can be seen and stored.
      if (machine.leaveReentries()) return "pause";
      this.tellNews(stack);
      const reason = event.origin < 0 ? this.examineThrow(event, stack.top) : this.examineMark(event.origin, stack);
      const stop = reason === "" ? undefined : this.halt(event, reason, stack);
      if (stop !== undefined) return stop;
      // Each change of budget puts the next look at the clock off.
      meter.checkClock();
    }
    this.letsPass = event.origin === Origin.Exception;
    return undefined;
  }

  beginRejection(isRunOver: boolean): boolean {
    const { machine, realm, run } = this.engine;
    if (this.errorStops === "none" || !this.canStop) return false;
    const { isEmpty } = machine.jobs;
    const own = run.promise && (isEmpty || !run.isCall) ? [run.promise] : [];
    // Until its run is over, any other promise may still get a handler.
    const others = isRunOver || (isEmpty && this.errorStops === "all") ? unhandledRejections(realm) : [];
    for (const promise of [...own, ...others]) {
      const { state, result: value } = promiseData(promise);
      if (state !== PromiseState.Rejected || this.rejections.has(promise)) continue;
      this.rejections.add(promise);
      const isUncaught = isRunOver || promise === run.promise;
      machine.stack.plan(Next.Resume, Object.assign(new Event(Origin.Rejection), { value, isUncaught }), realm);
      return true;
    }
    return false;
  }

  endStack(): void {
    const { machine, run } = this.engine;
    if (this.news.length > 0 && !this.isMuted) this.tellNews(machine.stack);
    if (this.stepper.kind === "" || !this.canStop) return;
    for (const { stack } of run.waits?.unanswered ?? []) if (stack !== undefined) return;
    this.stepper.afterStack();
  }

  queueRun(): void {
    if (this.wait !== undefined) this.stopWallClocks(this.wait.left);
  }

  endRun(): void {
    if (this.wait?.run.phase === Phase.Ended) this.endWait();
    if (this.engine.scheduler.foreground.size > 0 || this.wait !== undefined) return;
    this.stepper.end();
    this.throws = [];
    this.rejections.clear();
    if (this.requested !== "pause") this.requested = "";
  }

  beginStep(step: Step | undefined): void {
    if (step === undefined) return;
    const { engine, stack } = this;
    // Without a stack, the step starts from the function that waits.
    this.stepper.begin(step, stack ? activationsFrom(stack.top) : activationsOfRun(engine, engine.state.run as Run));
  }

  // Stops.

  private examineMark(mark: number, { top }: Stack): StopReason | "" {
    const frame = top as Frame;
    const { code } = frame.feedback;
    const stamp = frame.registers[stampRegister(code)];
    const kind = mark % MARK_KINDS;
    if (!this.canStop) return "";
    if (kind >= Mark.Return) return this.stepper.endsAtReturn(frame, kind) ? "step" : "";
    const here = this.breakpoints.at(code.source, (mark - kind) / MARK_KINDS);
    // Conditions may have effects, so none is left out.
    if (here.filter((breakpoint) => this.holds(breakpoint, frame)).length > 0) return "breakpoint";
    return kind === Mark.Debugger ? "debugger" : this.requested || (this.stepper.endsAt(stamp) ? "step" : "");
  }

  private holds(breakpoint: Breakpoint, frame: Frame): boolean {
    const { condition } = breakpoint;
    if (!condition) return true;
    const [activation] = activationsFrom(frame, 1);
    const { code: site, realm, scope } = activation;
    const { language } = site.source;
    try {
      return aside(this.engine, language, () => {
        let known = this.conditions.get(breakpoint);
        if (known?.site !== site) known = { site, code: compileIn(activation, condition) };
        this.conditions.set(breakpoint, known);
        const value = runIn(realm, known.code, scope);
        return language === "apfl" ? value !== null && value !== false : Boolean(value);
      });
    } catch (error) {
      if (error instanceof ScriptError || error instanceof LimitError) return false;
      throw error;
    }
  }

  private examineThrow(event: Event, top: Frame | undefined): StopReason | "" {
    const { machine, realm, meter } = this.engine;
    const { value } = event;
    let record = this.throws.find((known) => Object.is(known.value, value));
    if (record === undefined || throwsAfresh(top)) {
      let calls = activationsFrom(top, MAX_CALLS_OF_THROW);
      if (calls.length === 0 && isError(value)) calls = activationsOfTrace(realm, (value.payload as ErrorData).trace);
      record = new Throw(value, calls);
      meter.allocate(calls.length * Bytes.Map);
      this.throws = [record, ...this.throws.slice(0, MAX_THROWS - 1)];
    }
    if (event.origin === Origin.Exception) event.isUncaught = machine.level === 0 && isUncaught(top);
    const isWanted =
      event.isUncaught || (this.errorStops === "all" && (event.origin === Origin.Rejection || reachesScript(top)));
    // Where the run cannot stop, the exception has another chance further out.
    const isPinned = machine.level > 0 && this.listener?.stopped === undefined;
    if (record.wasShown || !isWanted || isPinned || !this.canStop) return "";
    record.wasShown = true;
    event.record = record;
    return "exception";
  }

  private halt(event: Event, reason: StopReason, stack: Stack): ReturnType<DebugHooks["report"]> {
    const { listener, engine } = this;
    if (listener?.stopped === undefined && engine.machine.level > 0) {
      if (reason !== "step") this.requested = reason;
      return undefined;
    }
    event.reason = reason;
    this.requested = "";
    this.stepper.end();
    if (listener?.stopped === undefined) return "pause";
    const stop = this.describe(event, engine.machine.level === 0 && engine.meter.turnAt !== Infinity);
    let promise: PromiseLike<unknown> | undefined;
    this.callListener(stack, () => {
      const answer = listener.stopped?.(stop);
      if (stop.canWait && isHostPromise(answer)) promise = answer;
      else this.beginStep(checkStep(answer));
    });
    if (promise === undefined) return undefined;
    this.waitFor(promise);
    return "turn";
  }

  /** Holds the current run, and with it all others, until the listener has answered. */
  private waitFor(answer: PromiseLike<unknown>): void {
    const { run } = this.engine;
    const wait = { run, left: this.stopWallClocks() };
    this.wait = wait;
    const goOn = (outcome: () => void): void => {
      if (this.wait !== wait) return;
      try {
        outcome();
      } catch (error) {
        run.budget.halt ??= new Halt(undefined, error);
      }
      this.endWait();
    };
    run.holdFor(
      Promise.resolve(answer).then(
        (step) => goOn(() => this.beginStep(checkStep(step))),
        (error) =>
          goOn(() => {
            throw error;
          }),
      ),
    );
  }

  private endWait(): void {
    const { foreground, background } = this.engine.scheduler;
    restartWallClocks(this.wait?.left);
    this.wait = undefined;
    // They must set their alarms anew.
    for (const run of [...foreground, ...background]) run.wake();
  }

  private stopWallClocks(left: WallTimes = new Map()): WallTimes {
    const { scheduler, meter } = this.engine;
    const budgets = [...scheduler.foreground, ...scheduler.background].map(({ budget }) => budget);
    for (let budget = meter.budget; budget.outer !== undefined; budget = budget.outer) budgets.push(budget);
    for (const budget of budgets) {
      if (budget.wallEnds === undefined || budget.wallEnds === Infinity) continue;
      left.set(budget, budget.wallEnds - readClock());
      budget.wallEnds = Infinity;
    }
    return left;
  }

  /** Without a stack, nothing executes. */
  tellNews(stack?: Stack): void {
    const isPollDue = this.untilPoll <= 0;
    if (!isPollDue && this.news.length === 0) return;
    this.untilPoll = STATEMENTS_PER_POLL;
    const tell = (): void => {
      for (const each of this.news.splice(0)) each();
      if (isPollDue) this.listener?.poll?.();
    };
    if (stack === undefined) tell();
    else this.callListener(stack, tell);
  }

  private callListener(stack: Stack, call: () => void): void {
    this.engine.scheduler.callOption(() => {
      const left = this.stopWallClocks();
      const { held } = this;
      this.held = stack;
      try {
        this.withoutStops(call);
      } finally {
        this.held = held;
        restartWallClocks(left);
      }
    });
  }

  bytes(): number {
    return this.rejections.size * Bytes.MapEntry;
  }

  traceChildren(tracer: Tracer): void {
    tracer.values([this.stepper, ...this.throws, ...this.rejections]);
  }
}
registerCell(
  "Debugger",
  Controller,
  () => new Controller(),
  () => ({
    breakpoints: field.computed(
      field.map(field.text, field.text),
      ({ breakpoints }: Controller) =>
        new Map([...breakpoints.named].map(([name, list]) => [name, JSON.stringify(list)])),
      ({ breakpoints }, lists) => {
        for (const [name, list] of lists) breakpoints.set(name, checkBreakpoints(JSON.parse(list)));
      },
    ),
    errorStops: field.text,
    requested: field.text,
    stepper: field.cell(Stepper),
    throws: field.list(field.cell(Throw)),
    rejections: field.set(field.cell(JsObject)),
  }),
);
