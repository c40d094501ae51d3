/**
 * https://nodejs.org/api/timers.html
 *
 * Each timeout and immediate is one of the engine's timers, and there is no queue here: when a run ends early, the
 * engine drops its timers and nothing stale is left. Node's order comes from the times at which they are due. A timeout
 * takes at least a millisecond, and an immediate is due when the callback that set it began.
 */

import { load } from "../services.ts";
import { asyncContext, setAsyncContext, setTimerRef, startTimer, timerClock } from "./engine.services.ts";
import { checkFunction, withMissing } from "./errors.module.ts";
import type { Any, Callback } from "./types.ts";

const LONGEST_DELAY = 2 ** 31 - 1;

const stopTimer: (id: Any) => void = clearTimeout;

/** When the latest callback began. Undefined while only the main script has run. */
let turnStart: number | undefined;
/** When the main script's last timeout of a millisecond is due. By the time that Node has started its loop, it is. */
let startUpEnd = 0;

abstract class Task {
  #callback: Callback;
  #args: unknown[];
  #context = asyncContext();
  #keepsRunOpen = true;
  #timer = 0;
  _destroyed = false;

  constructor(callback: Callback, args: unknown[]) {
    checkFunction("callback", callback);
    this.#callback = callback;
    this.#args = args;
  }

  protected _arm(due: number, fire: () => void): void {
    stopTimer(this.#timer);
    this.#timer = startTimer(fire, due);
    this._destroyed = false;
    if (!this.#keepsRunOpen) setTimerRef(this.#timer, false);
  }

  protected _run(): void {
    turnStart = Math.max(turnStart ?? startUpEnd, timerClock());
    setAsyncContext(this.#context);
    Reflect.apply(this.#callback, this, this.#args);
  }

  close(): this {
    stopTimer(this.#timer);
    this._destroyed = true;
    return this;
  }

  ref(): this {
    this.#keepsRunOpen = true;
    setTimerRef(this.#timer, true);
    return this;
  }

  unref(): this {
    this.#keepsRunOpen = false;
    setTimerRef(this.#timer, false);
    return this;
  }

  hasRef(): boolean {
    return this.#keepsRunOpen;
  }

  [Symbol.dispose](): void {
    this.close();
  }
}

/** The timeouts that have been turned into numbers. */
const byNumber = new Map<number, Timeout>();
let lastNumber = 0;

class Timeout extends Task {
  _idleTimeout: number;
  _repeat: number | null;
  #number = 0;

  constructor(callback: Callback, delay: Any, args: unknown[], repeats: boolean) {
    super(callback, args);
    this._idleTimeout = delay >= 1 && delay <= LONGEST_DELAY ? Number(delay) : 1;
    this._repeat = repeats ? this._idleTimeout : null;
    if (delay > LONGEST_DELAY) {
      const message = `${delay} does not fit into a 32-bit signed integer.\nTimeout duration was set to 1.`;
      load<Any>("node/process").emitWarning(message, "TimeoutOverflowWarning");
    }
    this.refresh();
  }

  refresh(): this {
    if (this._idleTimeout < 0) return this;
    const due = timerClock() + Math.trunc(this._idleTimeout);
    if (turnStart === undefined && this._idleTimeout < 2) startUpEnd = due;
    if (this.#number !== 0) byNumber.set(this.#number, this);
    this._arm(due, () => {
      if (this._repeat !== null) this.refresh();
      else this.#forget();
      this._run();
    });
    return this;
  }

  #forget(): void {
    this._destroyed = true;
    if (this.#number !== 0) byNumber.delete(this.#number);
  }

  override close(): this {
    this._idleTimeout = -1;
    this.#forget();
    return super.close();
  }

  [Symbol.toPrimitive](): number {
    this.#number ||= ++lastNumber;
    if (!this._destroyed) byNumber.set(this.#number, this);
    return this.#number;
  }
}

class Immediate extends Task {
  constructor(callback: Callback, args: unknown[]) {
    super(callback, args);
    const fire = (): void => {
      this._destroyed = true;
      this._run();
    };
    // Only after the main script is it known which of its timeouts go first.
    if (turnStart === undefined) this._arm(0, () => this._arm(startUpEnd, fire));
    else this._arm(turnStart, fire);
  }
}

function clearTimer(timer: unknown): void {
  if (timer instanceof Timeout) timer.close();
  else if (typeof timer === "number" || typeof timer === "string") byNumber.get(Number(timer))?.close();
}

/** `util.promisify` gives the function of the same name in timers/promises. */
const withPromiseForm = <T extends Callback>(start: T, name: string): T =>
  Object.defineProperty(start, Symbol.for("nodejs.util.promisify.custom"), {
    get: () => load<Any>("node/timers-promises")[name],
  });

const timers = {
  setTimeout: (callback: Callback, delay?: number, ...args: unknown[]) => new Timeout(callback, delay, args, false),
  clearTimeout: (timer: unknown): void => clearTimer(timer),
  setImmediate: (callback: Callback, ...args: unknown[]) => new Immediate(callback, args),
  clearImmediate(immediate: unknown): void {
    if (immediate instanceof Immediate) immediate.close();
  },
  setInterval: (callback: Callback, delay?: number, ...args: unknown[]) => new Timeout(callback, delay, args, true),
  clearInterval: (timer: unknown): void => clearTimer(timer),
  get promises(): unknown {
    return load("node/timers-promises");
  },
};

withPromiseForm(timers.setTimeout, "setTimeout");
withPromiseForm(timers.setImmediate, "setImmediate");

export default withMissing("timers", timers, "active enroll unenroll");
