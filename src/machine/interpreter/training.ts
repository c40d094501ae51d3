/**
 * Gets V8 to optimise the interpreter's loop once in a process, and to keep the result.
 *
 * V8 optimises only what it has seen. It discards the code when another branch or type comes, or when a field that it
 * took as constant is first written. Left to itself it does that twenty times while a few libraries run. So before V8
 * starts, exercise.ts takes the loop through everything.
 *
 * Optimised code serves only new calls. For a call that goes on and on, V8 compiles the loop a second time, and the call
 * stays slow until then. So for a while after the exercise, the loop returns every few steps and is called again.
 *
 * No sandbox can tell any of this, other than by the clock.
 */

import type { Meter } from "../../heap/meter.ts";
import { exercise } from "./exercise.ts";

/** A process that runs less is over before V8 optimises anything. Many short runs add up by their safepoints. */
const STEPS_BEFORE_TRAINING = 2000;
const STEPS_PER_SAFEPOINT = 50;
const STEPS_PER_ENTRY = 100;
const REENTRIES = 100_000;

let stepsLeft = STEPS_BEFORE_TRAINING;
let reentriesLeft = 0;

/** For each safepoint that takes its slow path. True if the loop should return and be called again. */
export function noteSafepoint(meter: Meter): boolean {
  if (stepsLeft > 0) {
    stepsLeft = Math.max(stepsLeft - STEPS_PER_SAFEPOINT - meter.steps, 0) | 0;
    if (stepsLeft === 0) train(meter);
  }
  if (reentriesLeft === 0) return false;
  reentriesLeft--;
  return true;
}

/** What the loop should leave of the fuel. */
export const fuelToKeep = ({ fuel }: Meter): number =>
  reentriesLeft > 0 && fuel > STEPS_PER_ENTRY ? fuel - STEPS_PER_ENTRY : 0;

/** The time is not the script's. */
function train(meter: Meter): void {
  const { isTiming } = meter;
  meter.stopClock();
  exercise();
  if (isTiming) meter.startClock();
  reentriesLeft = REENTRIES;
}
