/**
 * Counts steps and bytes, and enforces the limits.
 *
 * Steps are drawn from `fuel`, a slice of the budget. When it runs out, the meter checks the step limit, the clock and
 * the abort signal, and deals a new slice. If the machine is wanted (for a pause, a turn of the event loop or a
 * census) no slice is dealt, so the next safepoint finds the fuel gone and unwinds.
 *
 * The limits on steps and time are those of the innermost of a stack of budgets. The one at the bottom has none.
 *
 * Bytes are drawn from `credit`. When that runs out a census is due, and only what it finds alive can pass the limit.
 */

import type { Budget } from "../bytecode/source.ts";
import { readClock } from "./clock.ts";
import { NO_LIMITS, RunBudget } from "./run-budget.ts";

export type LimitName = "steps" | "time" | "wall" | "memory" | "calls" | "output";

/** Ends a run. No script can catch it. Natives must let it pass. */
export class Halt {
  /** The guest frames, which the machine adds as it unwinds. */
  trace: unknown = undefined;

  constructor(
    /** Undefined if the run was aborted or the engine failed: then `reason` is for the host. */
    readonly limit: LimitName | undefined,
    readonly reason?: unknown,
  ) {}
}

/** The host threw inside the engine: that is a bug, or stored bytes whose parts do not fit together. */
export class Fault extends Halt {
  /** The engine's own signals are no host errors, and stay as they are. */
  static around(error: unknown): unknown {
    return error instanceof Error ? new Fault(undefined, error) : error;
  }
}

/** What the meter needs of a profiler. */
export interface Sampler {
  /** Notes that a sample is due, and gives the steps from it to the next. */
  sample(): number;
}

/** Steps between two looks at the clock. */
const SLICE = 16_384;
/** Bytecode draws on `credit` without looking at it, so slices get shorter as it runs out. */
const USUAL_BYTES_PER_STEP = 128;
const MIN_SLICE = 256;
const CHARACTERS_PER_STEP = 16;
const BYTES_PER_STEP = 64;
/** Lets a sandbox that is full run a script that frees data. */
const MIN_CREDIT = 65_536;
/** Without a limit, or while weak references are being made, a census comes at least this often in a small heap. */
const USUAL_CREDIT = 256 * 2 ** 20;
/** Keeps the counters small integers, which V8 does not box. */
const MAX_CREDIT = 1e9;

const usualCredit = (wanted: number): number => Math.min(Math.max(USUAL_CREDIT, wanted), MAX_CREDIT);

export class Meter implements Budget {
  fuel = 0;
  credit = MIN_CREDIT;
  /** The machine should unwind as soon as the current native returns. */
  attention = false;
  censusDue = false;

  memoryLimit = Infinity;
  /** The step count from which the run should pause. */
  pauseAt = Infinity;
  /** When the host's event loop wants a turn, by `readClock`. */
  turnAt = Infinity;
  turnDue = false;
  /** A census after every allocation. */
  stress = false;
  /** What the last census found. */
  live = 0;
  /** Some long strings may be slices of others. */
  hasSlices = false;
  /** Finds the live bytes that can be seen while a native is at work. The machine sets it. */
  countVisible: () => number = () => 0;

  private innermost = new RunBudget(NO_LIMITS);
  private stepLimit = Infinity;
  /** When the budget's time is up, while the clock runs. */
  private timeEnds = Infinity;
  /** The step count at the last reading of the clock. */
  private readAt = 0;
  /** The step count at which `fuel` is zero. */
  private dealt = 0;
  private clockAt = 0;
  private sampler: Sampler | undefined = undefined;
  /** The step after this count is sampled. */
  private sampleAt = Infinity;
  private timeOnlyLeft = SLICE;
  private granted = MIN_CREDIT;
  /** Bytes allocated since the last census, other than those drawn from `credit`. */
  private overdraft = 0;
  /** A census was forced since the last safepoint, so what has been allocated since counts as alive. */
  private forced = false;
  /**
   * It outgrows the small integers. If V8 first learnt that then, it would discard all optimised code that uses a meter,
   * so it starts as a double.
   */
  private settled = -0;

  get steps(): number {
    return this.dealt - this.fuel;
  }

  set steps(count: number) {
    if (this.sampler !== undefined) this.sampleAt = count + this.stepsUntilSample;
    this.dealt = count;
    this.clockAt = count;
    this.readAt = count;
    this.fuel = 0;
  }

  /** Steps beyond the limit were refused, so they are not sampled. */
  get stepsUntilSample(): number {
    return this.sampleAt - Math.min(this.steps, this.stepLimit);
  }

  /** The first sample comes after so many steps, in whichever budgets. */
  sampleWith(sampler: Sampler | undefined, steps = Infinity): void {
    this.sampler = sampler;
    this.sampleAt = this.steps + steps;
    this.interrupt();
  }

  get budget(): RunBudget {
    return this.innermost;
  }

  /** Charges all work to this budget until `leave`, and starts its clock. No pause or turn is due in it so far. */
  enter(budget: RunBudget): void {
    const outer = this.innermost;
    const { pauseAt, turnAt, isTiming } = this;
    if (outer.outer !== undefined) {
      outer.suspended = { pauseAt, turnAt, isTiming };
      this.stopClock();
    }
    outer.steps = this.steps;
    budget.outer = outer;
    this.switchTo(budget);
    // A new budget's clock starts at the first look, which a short call never gets to.
    if (budget.wallEnds !== undefined) this.startClock();
  }

  /** Goes back to where `enter` was called for this budget, if the meter is still in it. */
  leave(budget: RunBudget): void {
    const { outer } = budget;
    if (outer === undefined) return;
    if (!budget.isClosed) this.stopClock();
    budget.steps = this.steps;
    this.switchTo(outer);
    budget.outer = undefined;
    const { suspended } = outer;
    if (suspended === undefined) return;
    this.pauseAt = suspended.pauseAt;
    this.turnAt = suspended.turnAt;
    if (suspended.isTiming) this.startClock();
  }

  private switchTo(budget: RunBudget): void {
    this.innermost = budget;
    this.steps = budget.steps;
    this.stepLimit = budget.limits.steps;
    this.clockAt += SLICE;
    this.pauseAt = this.turnAt = this.timeEnds = Infinity;
    this.turnDue = false;
  }

  /** Under no time limit, nothing is timed. */
  get isTiming(): boolean {
    return this.timeEnds !== Infinity || this.innermost.wallEnds === undefined;
  }

  /** Gives the time. */
  startClock(): number {
    const now = this.now();
    this.timeEnds = now + this.innermost.timeLeft;
    return now;
  }

  /** For work of the host, whose time is not the script's. */
  stopClock(): void {
    if (!this.isTiming) return;
    const now = this.now();
    this.innermost.timeLeft = this.timeEnds - now;
    this.timeEnds = Infinity;
  }

  /** A slow host function takes few steps, so the next look at the clock would come too late. */
  resumeAfterHost(): void {
    this.checkTime(this.startClock());
  }

  private now(uncountedSteps = 0): number {
    const { steps, readAt } = this;
    this.readAt = steps;
    const now = readClock(Math.max(steps - readAt, 0) + uncountedSteps);
    const budget = this.innermost;
    if (budget.wallEnds === undefined) {
      budget.wallEnds = now + budget.limits.wall;
      this.timeEnds = now + budget.timeLeft;
    }
    return now;
  }

  /** An upper bound of the live bytes. */
  get estimate(): number {
    return this.live + this.overdraft + this.granted - this.credit;
  }

  /** All the bytes ever counted, dead or alive. */
  get allocated(): number {
    return this.settled + this.estimate - this.live;
  }

  /** Charges work before it is done. A step is worth about 10 to 50 ns. Fractions are dropped. */
  charge(steps: number): void {
    if (steps <= this.fuel) this.fuel -= steps | 0;
    else {
      this.dealt += Math.floor(steps);
      this.refuel();
    }
  }

  /** Charges a pass of the host over so many characters. */
  chargeText(length: number): void {
    if (length >= CHARACTERS_PER_STEP) this.charge(length / CHARACTERS_PER_STEP);
  }

  /** Work that depends on caches, and so must not count as steps. It only brings the next look at the clock nearer. */
  chargeTimeOnly(amount: number): void {
    if (amount < this.timeOnlyLeft) this.timeOnlyLeft -= amount | 0;
    else {
      this.timeOnlyLeft = SLICE;
      this.checkTime(this.now(SLICE));
    }
  }

  /** Counts an allocation whose size a script cannot choose. Never throws; a loop of them must also `charge`. */
  allocate(bytes: number): void {
    this.credit -= bytes;
    if (this.credit < 0) this.requestCensus();
  }

  /** Counts an allocation of any size before the host makes it, and charges the steps for filling it. */
  reserve(bytes: number): void {
    if (bytes <= this.credit) this.credit -= bytes | 0;
    else {
      this.overdraft += bytes;
      this.requestCensus();
      this.checkMemory(bytes);
    }
    if (bytes >= BYTES_PER_STEP) this.charge(bytes / BYTES_PER_STEP);
  }

  /** Reserves a string of this length. */
  reserveText(length: number): void {
    this.reserve(length + 16);
  }

  /** Counts a new weak reference. The host holds its target until a census, so that must not wait for a high limit. */
  allocateWeakly(bytes: number): void {
    const excess = this.credit - usualCredit(8 * this.live);
    if (excess > 0) {
      this.granted -= excess | 0;
      this.credit -= excess | 0;
    }
    this.allocate(bytes);
  }

  requestCensus(): void {
    this.overdraft += this.granted - this.credit;
    this.granted = 0;
    this.credit = 0;
    this.censusDue = true;
    this.attention = true;
    this.interrupt();
  }

  /** Makes the next safepoint or charge look at the limits. Call it after changing one. */
  interrupt(): void {
    this.dealt -= this.fuel;
    this.fuel = 0;
  }

  /** Checks the limits once the fuel is gone. True if the machine is wanted. */
  refuel(): boolean {
    this.interrupt();
    const steps = this.dealt;
    while (steps > this.sampleAt && this.stepsUntilSample < 0) {
      this.sampleAt += (this.sampler as Sampler).sample();
      this.attention = true;
    }
    if (steps > this.stepLimit) throw new Halt("steps");
    if (steps >= this.clockAt) {
      this.clockAt = steps + SLICE;
      this.checkClock();
    }
    if (this.credit < 0) this.requestCensus();
    if (this.censusDue) this.checkMemory(0);
    if (this.censusDue || this.turnDue || steps >= this.pauseAt) return true;
    const untilCredit = this.stress ? 0 : MIN_SLICE + this.credit / USUAL_BYTES_PER_STEP;
    this.fuel = Math.min(Math.min(this.clockAt, this.stepLimit, this.pauseAt, this.sampleAt) - steps, untilCredit) | 0;
    this.dealt = steps + this.fuel;
    return false;
  }

  /** True if a long native should let the machine pause, turn or count the heap. */
  shouldYield(): boolean {
    return this.fuel <= 0 && this.refuel();
  }

  checkClock(): void {
    if (this.innermost.outer !== undefined) this.checkTime(this.now());
  }

  private checkTime(now: number): void {
    const { signal, wallEnds = Infinity } = this.innermost;
    if (signal?.aborted) throw new Halt(undefined, signal.reason);
    if (now > this.timeEnds) throw new Halt("time");
    if (now >= wallEnds) throw new Halt("wall");
    if (now > this.turnAt) {
      this.turnDue = true;
      this.interrupt();
    }
  }

  /** Takes the result of a census, and grants credit until the next. */
  settle(live: number): void {
    // A script near its limit may overshoot by a quarter, or it would do nothing but censuses.
    const spacing = Math.max(this.memoryLimit - live, live / 4, MIN_CREDIT);
    const most = this.memoryLimit === Infinity ? usualCredit(2 * live) : MAX_CREDIT;
    const credit = live > this.memoryLimit ? MIN_CREDIT : Math.min(spacing, most);
    this.settled = this.allocated;
    this.live = live;
    this.overdraft = 0;
    this.granted = this.stress ? 0 : credit | 0;
    this.credit = this.granted;
    this.censusDue = false;
    this.forced = false;
  }

  /** Stops a native that goes on allocating while a census is due. `pending` has been counted but not yet made. */
  private checkMemory(pending: number): void {
    const slack = Math.max(this.memoryLimit / 2, 4 * MIN_CREDIT);
    const isLarge = pending > MIN_CREDIT;
    if (this.estimate <= this.memoryLimit + (isLarge ? 0 : slack)) return;
    if (!this.forced) {
      this.forced = true;
      if (Number.isFinite(pending)) this.settled = this.allocated - pending;
      this.live = this.countVisible();
      this.overdraft = pending;
    }
    if (this.estimate <= this.memoryLimit + (isLarge ? 0 : slack / 2)) return;
    this.overdraft = Number.isFinite(pending) ? this.overdraft - pending : 0;
    throw new Halt("memory");
  }
}
