import type { Halt } from "./meter.ts";

/** The limits that start afresh with each run. Times are in milliseconds. */
export interface RunAllowance {
  readonly steps: number;
  readonly time: number;
  readonly wall: number;
  readonly calls: number;
  readonly output: number;
}

export const NO_LIMITS: RunAllowance = {
  steps: Infinity,
  time: Infinity,
  wall: Infinity,
  calls: Infinity,
  output: Infinity,
};

export const withRunLimits = (usual: RunAllowance, given: Partial<RunAllowance>): RunAllowance => ({
  steps: given.steps ?? usual.steps,
  time: given.time ?? usual.time,
  wall: given.wall ?? usual.wall,
  calls: given.calls ?? usual.calls,
  output: given.output ?? usual.output,
});

export interface Signal {
  readonly aborted: boolean;
  readonly reason?: unknown;
}

/** What one run may use, and what it has used. `steps` and `timeLeft` are up to date only while the meter is not in it. */
export class RunBudget {
  steps = 0;
  timeLeft: number;
  calls = 0;
  output = 0;
  /** By `readClock`. Undefined until the meter's first look at the clock in this budget. */
  wallEnds: number | undefined = undefined;
  /** A limit that was reached in a call from the host. It ends the run whatever the host makes of the error. */
  halt: Halt | undefined = undefined;

  /** What the meter goes back to when it leaves this budget. */
  outer: RunBudget | undefined = undefined;
  /** Where the meter stood in this budget when it last entered another inside it. */
  suspended: { readonly pauseAt: number; readonly turnAt: number; readonly isTiming: boolean } | undefined = undefined;
  /** Nobody will ask for the time left, which saves reading the clock. */
  isClosed = false;

  constructor(
    public limits: RunAllowance,
    public signal?: Signal,
  ) {
    this.timeLeft = limits.time;
  }

  /** What has been used still counts. Only while the meter is not in it. */
  changeLimits(given: Partial<RunAllowance>): void {
    const used = this.limits.time - this.timeLeft;
    this.limits = withRunLimits(this.limits, given);
    this.timeLeft = Number.isFinite(used) && used > 0 ? this.limits.time - used : this.limits.time;
  }

  /** Whether it has run out in one of the ways that can happen to a run while it waits. */
  isOverAt(now: number): boolean {
    return this.halt !== undefined || this.signal?.aborted === true || now >= (this.wallEnds ?? Infinity);
  }
}
