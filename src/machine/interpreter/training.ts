/**
 * Gets V8 to optimise the interpreter's loop once in a process, and to keep the result.
 *
 * V8 optimises only what it has seen. It discards the code when another branch or type comes, or when a field that it
 * took as constant is first written. Left to itself it does that twenty times while a few libraries run. So before V8
 * starts, exercise.ts takes the loop through everything.
 *
 * Optimised code serves only new calls. For a call that goes on and on, V8 compiles the loop a second time, and the call
 * stays slow until then. So early in a process, the loop returns every few steps and is called again.
 *
 * No sandbox can tell any of this, other than by the clock.
 */

import type { Meter } from "../../heap/meter.ts";
import { exercise } from "./exercise.ts";

const STEPS_PER_ENTRY = 100;
/** Soon after so many, V8 would start to optimise. */
const ENTRIES_BEFORE_EXERCISE = 4;
const ENTRIES = 25_000;

let entries = 0;

/** For each safepoint that takes its slow path. True if the loop should return and be called again. */
export function noteSafepoint(meter: Meter): boolean {
  if (entries === ENTRIES) return false;
  if (++entries === ENTRIES_BEFORE_EXERCISE) train(meter);
  return true;
}

/** What the loop should leave of the fuel. */
export const fuelToKeep = ({ fuel }: Meter): number =>
  entries < ENTRIES && fuel > STEPS_PER_ENTRY ? fuel - STEPS_PER_ENTRY : 0;

/** The time is not the script's. */
function train(meter: Meter): void {
  const { isTiming } = meter;
  meter.stopClock();
  exercise();
  if (isTiming) meter.startClock();
}
