/**
 * The working state of the search that is under way, and how it pays. A unit of work is an instruction or a character of
 * a run.
 *
 * It means something only during one call of `search`, which runs no guest code, so one copy serves the whole process. A
 * search that stops takes its state along in a Scan.
 */

import { Halt, type Meter } from "../../heap/meter.ts";
import { linearProgramOf } from "../compile/cache.ts";
import { type Program, WIDTH } from "../compile/program.ts";
import { type Cursor, Scan } from "./scan.ts";

const WORK_PER_STEP_BITS = 3;
/** The work after which a pattern is worth a host function, which starts out slower than the interpreter. */
export const HOT = 200_000;
/** Work is paid for once this much has piled up. Only then can a search stop. */
export const WORK_DUE = 4096;
/** Entries that a search may use before they count against the memory limit. */
export const FREE_STACK = 16_384;
/** More entries are not reserved at once, since that is charged in one piece. */
const MAX_GROWTH = 2 ** 18;
/** A gibibyte, which matters only where memory is unlimited. */
export const MAX_BACKTRACK_STACK = 2 ** 28;
/** Backtracking may take so much work for each character that it has reached, and for each of those and each instruction. */
const WORK_PER_CHARACTER = 32;
const WORK_PER_STATE = 4;
/** The reach is noted at each payment, and after a run of this length. */
export const LONG_RUN = 256;

export const BACKTRACK = -1;
export const WHOLE = -1;

const cursor: Cursor = { pc: 0, at: 0, height: 0, ruledOut: 0, partial: WHOLE };

export const scratch = {
  stack: new Int32Array(0),
  /** The height that has been paid for. Above it is headroom: no pass over the code pushes more than its length. */
  limit: FREE_STACK,
  /** Not yet paid for. */
  work: 0,
  cursor,
  /** Where the search began, and the furthest position that it is known to have reached. */
  origin: 0,
  reach: 0,
  /** The caller's, or else made at the first payment. */
  scan: undefined as Scan | undefined,
  /** The attempt has stopped so that the linear program can start it again. */
  turnsLinear: false,
};

export function setCursor(
  pc: number,
  at: number,
  height: number,
  ruledOut: number,
  work: number,
  partial: number,
): void {
  cursor.pc = pc;
  // After a failure the tiers have different positions, and neither needs it.
  cursor.at = pc === BACKTRACK ? 0 : at;
  cursor.height = height;
  cursor.ruledOut = ruledOut;
  cursor.partial = partial;
  scratch.work = work;
}

/** Makes sure of the room that has been paid for and of the headroom, and keeps the entries below `height`. */
export function prepareStack(program: Program, height = 0): void {
  const { stack, limit } = scratch;
  if (stack.length >= limit + program.code.length) return;
  scratch.stack = new Int32Array(limit + (limit >> 1) + 2 * program.code.length);
  scratch.stack.set(stack.subarray(0, height));
}

export function releaseScratch(): void {
  scratch.scan = undefined;
  if (scratch.limit === FREE_STACK) return;
  scratch.limit = FREE_STACK;
  scratch.stack = new Int32Array(0);
}

/** Makes room above `height`, and gives the stack. */
export function growStack(meter: Meter, program: Program, height: number): Int32Array<ArrayBuffer> {
  const limit = height + Math.min(height, MAX_GROWTH);
  if (limit > MAX_BACKTRACK_STACK) throw new Halt("memory");
  meter.reserve(Int32Array.BYTES_PER_ELEMENT * (limit - scratch.limit));
  scratch.limit = limit;
  prepareStack(program, height);
  return scratch.stack;
}

export const chargeWork = (meter: Meter, work: number): void => meter.charge(work >> WORK_PER_STEP_BITS);

export function warm(program: Program, work: number): void {
  program.heat = Math.min(program.heat + work, HOT);
}

/** Pays in the middle of an attempt, which has reached `at`. True if it must stop. */
export function pay(meter: Meter, program: Program, work: number, at: number): boolean {
  warm(program, work);
  chargeWork(meter, work);
  scratch.scan ??= new Scan();
  const { scan } = scratch;
  if (scan.memo !== undefined || program.linear === null) return meter.shouldYield();
  // Only counted work decides this, so the tiers agree on it.
  scan.spent += work;
  scan.origin = Math.min(scan.origin, scratch.origin);
  scan.reach = Math.max(scan.reach, scratch.reach, at);
  const allowed = WORK_PER_CHARACTER + (WORK_PER_STATE * program.code.length) / WIDTH;
  const isWasteful = scan.spent > WORK_DUE + allowed * (scan.reach - scan.origin);
  scratch.turnsLinear = isWasteful && linearProgramOf(meter, program) !== undefined;
  return scratch.turnsLinear || meter.shouldYield();
}
