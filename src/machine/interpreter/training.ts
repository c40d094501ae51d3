/**
 * Gets V8 to optimise the interpreter's loop once in a process, when that will pay, and to keep the result.
 *
 * V8 optimises only what it has seen. It discards the code when another branch or type comes, or when a field that it
 * took as constant is first written. Left to itself it does that twenty times while a few libraries run. So before V8
 * starts, exercise.ts takes the loop through everything.
 *
 * V8 would start after about a thousand instructions. Its 50 ms then take a core from the script, and Node cannot exit
 * until they are over. A short script, or one whose hot code is compiled, never wins that back. V8 counts anew whenever a
 * look-up in a function has to be relearnt, so for a while one in the loop always has.
 *
 * Optimised code serves only new calls. For a call that goes on and on, V8 compiles the loop a second time, and the call
 * stays slow until then. So early in a process, the loop returns every few steps and is called again.
 *
 * No sandbox can tell any of this, other than by the clock.
 */

import type { Meter } from "../../heap/meter.ts";
import type { Machine } from "../machine.ts";
import { exercise } from "./exercise.ts";
import { unsettle } from "./fast-paths.ts";

const STEPS_PER_ENTRY = 100;
/** A script that ends sooner is spared the exercise. */
const ENTRIES_BEFORE_EXERCISE = 4;
/** V8 starts to watch a function only after it has run for a while. */
const EXERCISES = 2;
/** V8 is held back for so many entries, or calls of any length. Either takes about half as long as optimising does. */
const HELD_ENTRIES = 1000;
const HELD_CALLS = 5000;
/** Of those that end before their steps are used up, so many are together too short for V8 to start. */
const CALLS_PER_CHANGE = 3;
const ENTRIES = 25_000;

/** Calls of the loop that have used up their steps. */
let entries = 0;
let heldCalls = 0;
const firstMachine = new WeakSet<Machine>();

/** For each safepoint that takes its slow path. True if the loop should return and be called again. */
export function noteSafepoint(meter: Meter): boolean {
  if (entries === ENTRIES) return false;
  if (++entries === ENTRIES_BEFORE_EXERCISE) train(meter);
  if (heldCalls < HELD_CALLS) unsettle();
  return true;
}

/** For each call of the loop. Gives what it should leave of the fuel. */
export function noteCall(machine: Machine): number {
  if (entries === ENTRIES) return 0;
  if (heldCalls < HELD_CALLS) holdBack(machine);
  const { fuel } = machine.meter;
  return fuel > STEPS_PER_ENTRY ? fuel - STEPS_PER_ENTRY : 0;
}

/** A process that has a second sandbox is likely to go on, and one without a jit needs the loop for everything. */
function holdBack(machine: Machine): void {
  if (heldCalls === 0) firstMachine.add(machine);
  if (entries >= HELD_ENTRIES || machine.compiler === undefined || !firstMachine.has(machine)) heldCalls = HELD_CALLS;
  else if (heldCalls++ % CALLS_PER_CHANGE === 0) unsettle();
}

/** The time is not the script's. */
function train(meter: Meter): void {
  const { isTiming } = meter;
  meter.stopClock();
  for (let i = 0; i < EXERCISES; i++) {
    unsettle();
    exercise();
  }
  if (isTiming) meter.startClock();
}
