/**
 * What the native at work has learnt from guest objects and guest code, in order.
 *
 * A native that calls guest code keeps its variables on the host's stack, where no snapshot can reach them. If the run
 * must stop inside such a call, the native is dropped, and its arguments and its journal are kept instead. When the
 * call has ended the native is replayed: each step that the journal has is recalled rather than done, at no charge,
 * which leads back to the same variables. machine/replay.ts does that.
 *
 * The abstract operations on objects keep the journal. So that a replay takes the same way, a native must, before its
 * last call of guest code, `note` the mutable state that it reads by other means, and do nothing else that a script
 * could see happen twice. One that cannot calls `forgo`, and then a stop waits until it has returned.
 */

import { Halt, type Meter } from "../../../heap/meter.ts";
import { Thrown } from "../errors/errors.ts";

/** Stored in snapshots. */
export const enum Step {
  Note,
  /** Get, Set, HasProperty or Delete. */
  Access,
  /** Any other internal method, or a part of a native. */
  Method,
  Call,
  /** A call whose result is that of the Access around it: of a getter, a setter or a trap. */
  LastCall,
}

/** From `open`: the step must not be done again, and `recall` has its result. */
export const RECALLED = -1;
/** Bounds the memory of a journal and the time of a replay. */
const MAX_JOURNAL = 2 ** 16;
const FORGONE = MAX_JOURNAL + 1;
/** In place of the result of a step that has been opened but not closed. */
export const UNDER_WAY = {};

export class Journal {
  /** Of the steps so far. A native starts at 0. */
  length = FORGONE;
  /** For the natives of a re-entry. */
  inner: Journal | undefined = undefined;
  private steps: Step[] = [];
  /** A value, a list of keys, a descriptor or a Thrown; or UNDER_WAY. */
  private results: unknown[] = [];
  /** During a replay, the length at which it has caught up; else 0. */
  private end = 0;
  private stepsBefore = 0;

  constructor(private readonly meter: Meter) {}

  /** A short cut that is chosen by an object's state must not be taken then, since the state may have changed. */
  get isReplaying(): boolean {
    return this.end !== 0;
  }

  get isForgone(): boolean {
    return this.length === FORGONE;
  }

  forgo(): void {
    this.length = FORGONE;
  }

  /** For a native closure, which has forgone replays unless it starts with this. */
  allowReplay(): void {
    this.length = 0;
  }

  /** Starts a step. Gives RECALLED, or what `close` needs. */
  open(step: Step): number {
    const at = this.length;
    if (at < this.end) return this.reopen(step);
    if (at >= MAX_JOURNAL) this.length = FORGONE;
    else {
      this.steps[at] = step;
      this.results[at] = UNDER_WAY;
      this.length = at + 1;
    }
    return at;
  }

  /** The result takes the place of the steps that led to it. */
  close<T>(at: number, result: T): T {
    if (this.length !== FORGONE) {
      this.results[at] = result;
      this.length = at + 1;
    }
    return result;
  }

  recall<T>(): T {
    const result = this.results[this.length++];
    if (this.length === this.end) this.endReplay();
    if (result instanceof Thrown) throw result;
    return result as T;
  }

  /** Gives the value back; or in a replay, the one that it was given at first. */
  note<T>(value: T): T {
    const at = this.open(Step.Note);
    return at === RECALLED ? this.recall() : this.close(at, value);
  }

  /** Gives what `work` does; or in a replay, what it gave at first, if it got to its end. */
  once<T>(work: () => T): T {
    const at = this.open(Step.Method);
    return at === RECALLED ? this.recall() : this.close(at, work());
  }

  /** The steps and their results. The last is the call that is under way, or the Access that it ends. */
  contents(): [Step[], unknown[]] {
    const { steps, results } = this;
    let { length } = this;
    if (steps[length - 1] === Step.LastCall && steps[length - 2] === Step.Access && results[length - 2] === UNDER_WAY)
      length--;
    return [steps.slice(0, length), results.slice(0, length)];
  }

  /** Until the next native has recalled all of this, its steps are not counted: they were, the first time. */
  beginReplay(steps: Step[], results: unknown[]): void {
    this.steps = steps;
    this.results = results;
    this.end = steps.length;
    this.stepsBefore = this.meter.steps;
    this.meter.steps = 0;
  }

  endReplay(): void {
    this.end = 0;
    this.meter.steps = this.stepsBefore;
  }

  /** Lets go of what earlier natives left behind. Only while none is at work. */
  clear(): void {
    this.steps = [];
    this.results = [];
    this.inner = undefined;
  }

  private reopen(step: Step): number {
    const at = this.length;
    if (this.steps[at] !== step) throw diverged();
    return this.results[at] === UNDER_WAY ? this.length++ : RECALLED;
  }
}

/** Ends the run, which is better than to go on with a wrong value. */
export const diverged = (): Halt =>
  new Halt(
    undefined,
    new Error("A built-in cannot go on after a pause: code that it called changed what it was reading"),
  );
