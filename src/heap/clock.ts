/**
 * The clock that limits and turns go by, in milliseconds. It follows `performance.now`, and never goes back.
 *
 * On some hosts, such as deployed Cloudflare Workers, that clock stands still while code executes. So once many steps
 * have passed without a tick, this one goes on by an estimate, which is set off against the host's next tick.
 */

/** More than fit in one tick of the coarsest clock that browsers have. */
const STEPS_WITHOUT_TICK = 2 ** 24;
const STEPS_PER_MILLISECOND = 100_000;

// In an object, where V8 updates fractions in place.
const clock = { time: 0, hostTime: 0, timeAtTick: 0, stepsSinceTick: 0 };

/** `steps` is the work that the caller has done since it last asked. */
export function readClock(steps = 0): number {
  const hostTime = performance.now();
  if (hostTime !== clock.hostTime) {
    clock.time = clock.timeAtTick = Math.max(clock.time, clock.timeAtTick + hostTime - clock.hostTime);
    clock.hostTime = hostTime;
    clock.stepsSinceTick = 0;
  } else {
    const before = clock.stepsSinceTick;
    clock.stepsSinceTick += steps;
    const uncounted = before > STEPS_WITHOUT_TICK ? steps : clock.stepsSinceTick;
    if (clock.stepsSinceTick > STEPS_WITHOUT_TICK) clock.time += uncounted / STEPS_PER_MILLISECOND;
  }
  return clock.time;
}

export const latestReading = (): number => clock.time;

/** A host timer that was set at `from` to ring at `until` has rung. That tells the time if the host's clock does not. */
export function noteAlarm(from: number, until: number): void {
  readClock();
  if (clock.timeAtTick <= from) clock.time = Math.max(clock.time, until);
}
