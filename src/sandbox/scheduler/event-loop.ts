/**
 * The host's event loop, on any host, and how all the runs of a process share it.
 *
 * Between two turns of the loop, guest code gets one stretch of a few milliseconds, whatever the number of runs. A run
 * that finds the stretch used up joins one queue. After each turn, runs leave that queue in order, each with a share of
 * the new stretch, until that is used up too.
 */

import { latestReading, noteAlarm, readClock } from "../../heap/clock.ts";
import { Queue } from "../state/queue.ts";

interface HostGlobals {
  setImmediate?: (callback: () => void) => unknown;
  navigator?: { userAgent?: string };
  Deno?: { unrefTimer(id: unknown): void };
}

const host = globalThis as HostGlobals;
// Taken once, so that a host's fake timers cannot stall a run.
const { setImmediate } = host;
const { setTimeout, clearTimeout } = globalThis;

/** Milliseconds of guest execution between two turns. */
const STRETCH = 4;
/** Below this, switching between runs would cost more than they get done. */
const MIN_SHARE = 0.2;
/** What a new run gets if the stretch is used up, so that a short one ends at once: alone, and while others wait. */
const FIRST_SHARE = 1;
const CROWDED_FIRST_SHARE = 0.1;
/** If no run has looked at the clock for so long, the loop is taken to have turned. */
const IDLE_GAP = 1;
/** A longer delay overflows, and rings at once. */
const LONGEST_DELAY = 2 ** 31 - 1;

/**
 * On Cloudflare Workers, timers belong to a request and vanish with it, and a request that waits with no timer or I/O
 * of its own is cancelled. So no run may rely there on a timer that another has set.
 */
export const areTimersPerRequest = (): boolean => host.navigator?.userAgent === "Cloudflare-Workers";

/** `setTimeout` costs a millisecond, or four in a browser, and messages starve Node's timers. */
export function nextTurn(): Promise<void> {
  return new Promise((resolve) => {
    if (setImmediate !== undefined) setImmediate(resolve);
    else if ("requestAnimationFrame" in globalThis) {
      const { port1, port2 } = new MessageChannel();
      port1.addEventListener("message", () => {
        port1.close();
        resolve();
      });
      port1.start();
      port2.postMessage(0);
    } else setTimeout(resolve, 0);
  });
}

const waiting = new Queue<(until: number) => void>();
let stretchEnds = 0;
let isDealing = false;

/** Until when a run that starts now may execute. */
export function firstShare(): number {
  const before = latestReading();
  const now = readClock();
  if (waiting.size > 0) return now + CROWDED_FIRST_SHARE;
  if (now - before > IDLE_GAP) stretchEnds = now + STRETCH;
  return Math.max(stretchEnds, now + FIRST_SHARE);
}

/** Until when a run that has been woken may execute. If that is past, it must wait for `nextShare`. */
export const shareLeft = (): number => stretchEnds;

/** Gives the time until which the run may execute, after a turn of the loop. */
export function nextShare(): Promise<number> {
  if (areTimersPerRequest()) return nextTurn().then(beginStretch);
  return new Promise((resolve) => {
    waiting.add(resolve);
    if (!isDealing) void deal();
  });
}

function beginStretch(): number {
  stretchEnds = readClock() + STRETCH;
  return stretchEnds;
}

async function deal(): Promise<void> {
  isDealing = true;
  while (waiting.size > 0) {
    await nextTurn();
    const share = Math.max(STRETCH / waiting.size, MIN_SHARE);
    beginStretch();
    for (let left = waiting.size; left > 0 && latestReading() < stretchEnds; left--) {
      waiting.take()?.(latestReading() + share);
      // The run goes on in the microtask before this one.
      await undefined;
    }
  }
  isDealing = false;
}

/** One host timer, which is left alone as long as its time stays the same. It may ring early. */
export class Alarm {
  private at = Infinity;
  private timer: ReturnType<typeof setTimeout> | undefined = undefined;

  constructor(
    private readonly ring: () => void,
    private readonly keepsProcessAlive: boolean,
  ) {}

  /** By `readClock`. Infinity turns it off. */
  set(at: number): void {
    if (at === this.at) return;
    clearTimeout(this.timer);
    this.at = at;
    if (at === Infinity) return;
    const now = readClock();
    const delay = Math.min(Math.max(Math.ceil(at - now), 0), LONGEST_DELAY);
    this.timer = setTimeout(() => {
      this.at = Infinity;
      noteAlarm(now, now + delay);
      this.ring();
    }, delay);
    if (this.keepsProcessAlive) return;
    if (typeof this.timer === "object") this.timer.unref?.();
    else host.Deno?.unrefTimer(this.timer);
  }
}

/** A wait in which the host's process may end. */
export const nap = (): Promise<void> => new Promise((resolve) => new Alarm(resolve, false).set(readClock()));
