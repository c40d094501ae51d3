/**
 * The backtrack stack and the count of work, which all searches share: none runs guest code, so none can start inside
 * another. A unit of work is an instruction or a character of a run.
 */

import { Halt, type Meter } from "../../heap/meter.ts";
import type { Program } from "../compile/program.ts";

const WORK_PER_STEP_BITS = 3;
/** The work after which a pattern is worth a host function, which starts out slower than the interpreter. */
export const HOT = 200_000;
/** Work is paid for once this much has piled up. */
export const WORK_DUE = 4096;
/** Entries that a search may use before they count against the memory limit. */
const FREE_STACK = 16_384;
/** A gibibyte, which matters only where memory is unlimited. */
export const MAX_BACKTRACK_STACK = 2 ** 28;

export const scratch = {
  stack: new Int32Array(0),
  /** The height that has been paid for. Above it is headroom: no pass over the code pushes more than its length. */
  limit: FREE_STACK,
  /** Not yet paid for. */
  work: 0,
  /** Of the stack, after an attempt that has not matched. */
  height: 0,
  /** For how many milliseconds the search may keep the host's event loop waiting. See turns.ts. */
  patience: Infinity,
  /** By `performance.now`, once the event loop waits. */
  givesWayAt: Infinity,
  /** The attempt is to stop when it next backtracks. */
  givesWay: false,
};

export function prepareStack(program: Program): void {
  if (scratch.stack.length < FREE_STACK + program.code.length) {
    scratch.stack = new Int32Array(FREE_STACK + 2 * program.code.length);
  }
}

export function releaseScratch(): void {
  scratch.givesWayAt = Infinity;
  scratch.givesWay = false;
  if (scratch.limit === FREE_STACK) return;
  scratch.limit = FREE_STACK;
  scratch.stack = new Int32Array(0);
}

/** Makes room above `height`, and gives the new stack. */
export function growStack(meter: Meter, program: Program, height: number): Int32Array<ArrayBuffer> {
  const limit = 2 * height;
  if (limit > MAX_BACKTRACK_STACK) throw new Halt("memory");
  meter.reserve(Int32Array.BYTES_PER_ELEMENT * (limit - scratch.limit));
  const stack = new Int32Array(limit + program.code.length);
  stack.set(scratch.stack.subarray(0, height));
  scratch.stack = stack;
  scratch.limit = limit;
  return stack;
}

export const chargeWork = (meter: Meter, work: number): void => meter.charge(work >>> WORK_PER_STEP_BITS);

export function warm(program: Program, work: number): void {
  program.heat = Math.min(program.heat + work, HOT);
}

/** Pays in the middle of an attempt, and gives the work that is left to pay. */
export function pay(meter: Meter, program: Program, work: number): number {
  warm(program, work);
  chargeWork(meter, work);
  if (meter.turnDue) considerGivingWay(meter);
  return 0;
}

/** What came before the search will be done again, so the search first runs for as long as that took. */
function considerGivingWay(meter: Meter): void {
  const now = performance.now();
  if (scratch.givesWayAt === Infinity) scratch.givesWayAt = now + scratch.patience + (now - meter.turnAt);
  scratch.givesWay = now >= scratch.givesWayAt;
}
