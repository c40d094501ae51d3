/** How a run waits on the host's event loop between two parts of its execution. */

import { readClock } from "../../heap/clock.ts";
import { Halt } from "../../heap/meter.ts";
import type { Engine } from "../engine.ts";
import { Alarm, areTimersPerRequest, nextShare, shareLeft } from "../scheduler/event-loop.ts";
import { nextTimer } from "../scheduler/run-loop.ts";
import { Phase, type Run, RunMode } from "../state/run.ts";

/** What a part of a run gives if more is to come. */
export class Unfinished {
  constructor(readonly wantsTurn: boolean) {}
}

export const TURN = new Unfinished(true);
export const WAITING = new Unfinished(false);

/** Where timers vanish with their request, a waiting run shows this often that it is alive, in milliseconds. */
const HEARTBEAT = 250;
const BEATS_BEFORE_EVICTION = 4;

/**
 * Calls `part` whenever the run may have something to do, until that gives a result. It gets the time at which it must
 * let the event loop turn, and passes that to `resumeRun`. Until `firstTurnAt` the run needs no turn.
 */
export async function drive<Result>(
  engine: Engine,
  run: Run,
  first: Unfinished,
  firstTurnAt: number,
  part: (turnAt: number) => Result | Unfinished,
): Promise<Result> {
  const sleeper = new Sleeper(engine, run);
  let turnAt = firstTurnAt;
  let outcome: Result | Unfinished = first;
  try {
    while (outcome instanceof Unfinished) {
      let { wantsTurn } = outcome;
      if (!wantsTurn && !run.isWoken && run.heldFor === undefined) await sleeper.sleep(true);
      do {
        while (sleeper.isHeld()) await sleeper.sleep(false);
        turnAt = Math.max(turnAt, shareLeft());
        const now = readClock();
        // Answers that come in microtasks would otherwise keep the event loop from ever turning.
        if ((wantsTurn || now > turnAt) && !run.budget.isOverAt(now)) turnAt = await nextShare();
        wantsTurn = false;
      } while (sleeper.isHeld());
      if (run.phase === Phase.Ended) throw run.failure?.reason;
      sleeper.advanceTimers();
      outcome = part(turnAt);
    }
    return outcome;
  } finally {
    sleeper.stop();
  }
}

/** The first thing to do in a part of a run that has waited. */
export function resumeRun({ meter, machine, run }: Engine, turnAt: number): void {
  try {
    meter.checkClock();
  } catch (halt) {
    if (halt instanceof Halt && run.phase === Phase.Running) halt.trace = machine.trace();
    throw halt;
  }
  meter.turnAt = turnAt;
}

/** Waits until the run is woken: by an answer, another run, its signal, its next timer or its wall limit. */
class Sleeper {
  private readonly wake: () => void;
  private readonly alarm: Alarm;
  private readonly signal: Run["signal"];
  /** The next timer, by the guest's clock and by `readClock`. */
  private timerDue: number | undefined = undefined;
  private timerRings = Infinity;
  private dateAtTimer = 0;
  private beatAt = Infinity;
  private beats = 0;
  private watchedSince = 0;

  constructor(
    private readonly engine: Engine,
    private readonly run: Run,
  ) {
    // Not an arrow function: V8 would put that in its old generation, where it keeps a dead sandbox alive for long.
    this.wake = run.wake.bind(run);
    this.alarm = new Alarm(this.wake, !run.scope.isBackground);
    this.signal = run.signal;
    this.signal?.addEventListener("abort", this.wake);
    if (areTimersPerRequest()) this.beatAt = this.watchedSince = run.seenAt = readClock();
  }

  /** Whether the run must not execute yet. One that is to fail may. */
  isHeld(): boolean {
    const { run } = this;
    if (this.beatAt !== Infinity) this.beat();
    if (run.phase === Phase.Ended) return false;
    return (run.heldFor !== undefined || !this.engine.scheduler.admits(run)) && !run.budget.isOverAt(readClock());
  }

  sleep(heedsTimers: boolean): Promise<void> {
    const { run } = this;
    const due = heedsTimers ? nextTimer(this.engine, run) : undefined;
    if (heedsTimers && due !== this.timerDue) {
      this.timerDue = due;
      this.timerRings = due === undefined ? Infinity : readClock() + due - run.timerClock;
      this.dateAtTimer = Date.now();
    }
    this.alarm.set(Math.min(heedsTimers ? this.timerRings : Infinity, run.budget.wallEnds ?? Infinity, this.beatAt));
    return new Promise((resolve) => {
      run.onWake = resolve;
    });
  }

  /** Timers keep real time, also if the option `now` or the host's clock does not. */
  advanceTimers(): void {
    const { run, timerDue } = this;
    if (timerDue === undefined || readClock() < this.timerRings) return;
    const keepsTime = this.engine.settings.now === undefined && Date.now() !== this.dateAtTimer;
    if (!keepsTime) run.timerClock = Math.max(run.timerClock, timerDue);
    this.timerDue = undefined;
    this.timerRings = Infinity;
  }

  /** Timers ring in order, so a run that has missed several of this one's beats has lost its own. */
  private beat(): void {
    const now = readClock();
    this.run.seenAt = now;
    if (now < this.beatAt) return;
    this.beatAt = now + HEARTBEAT;
    if (++this.beats % BEATS_BEFORE_EVICTION !== 0) return;
    this.engine.scheduler.evictRunsUnseenSince(this.watchedSince);
    this.watchedSince = now;
  }

  stop(): void {
    this.signal?.removeEventListener("abort", this.wake);
    this.alarm.set(Infinity);
    // No other run goes on without a sleeper.
    if (this.run.mode === RunMode.Stepped) this.run.seenAt = undefined;
  }
}
