/**
 * Finds the next match of a program: picks the starts that are worth an attempt, and the tier that makes it. When
 * backtracking has taken too much work for the text that it has covered, the pattern's linear program takes over.
 *
 * A search stops when the machine is wanted, and goes on from its Scan. Its steps do not depend on where it stops.
 */

import { lengthOf } from "../../heap/host-strings.ts";
import type { Meter } from "../../heap/meter.ts";
import { linearProgramOf } from "../compile/cache.ts";
import { HANDED_OVER, type Program, RESUME, STOPPED, WIDTH } from "../compile/program.ts";
import { findInWindow, WINDOW } from "./find-text.ts";
import { generate, MAX_GENERATED_INSTRUCTIONS } from "./generator.ts";
import { interpret } from "./interpreter.ts";
import { Memo } from "./memo.ts";
import { entryAt, nextIndex, STRIDE, skipTo, splitsPair } from "./reading.ts";
import { Scan, StoppedSearch } from "./scan.ts";
import {
  chargeWork,
  FREE_STACK,
  HOT,
  prepareStack,
  releaseScratch,
  scratch,
  setCursor,
  WHOLE,
  WORK_DUE,
  warm,
} from "./scratch.ts";

const SEARCH_WORK = 8;
const ATTEMPT_WORK = 2;
/** In place of an instruction: the search is looking for the text that every match holds. */
const SEEKING = -2;
const NO_MATCH = -1;
/** An attempt may go so far and come back between two payments. */
const UNSEEN_REACH = 1024;

/** What a search needs of the engine that runs it. */
export interface Searcher {
  readonly meter: Meter;
  readonly mayGenerateCode: boolean;
}

/**
 * Looks for a match at `from`, which must be within the text, or if not `sticky` also after it. After a match the spans
 * of the groups are in `program.registers`, until the next search with that program.
 *
 * If it gives a Scan it has stopped: call it again with the same arguments and that. Searches of one text that share a
 * Scan from the first are linear all together.
 */
export function search(
  searcher: Searcher,
  program: Program,
  text: string,
  from: number,
  sticky: boolean,
  scan?: Scan,
): boolean | Scan {
  const { meter } = searcher;
  const { groupCount, first } = program;
  const start = program.unicode && splitsPair(text, from) ? from - 1 : from;
  const once = sticky || program.anchored;
  // A lexer tries its patterns in turn, and most fail here.
  if (once && first !== undefined && first[entryAt(text, start)] === 0) {
    meter.charge(1);
    return false;
  }
  const active = scan === undefined ? program : programFor(meter, program, scan);
  scratch.scan = scan;
  scratch.origin = start;
  scratch.reach = Math.min(start + UNSEEN_REACH, lengthOf(text));
  try {
    let end: number;
    if (scan?.stopped !== undefined) end = resume(searcher, active, text, once, scan, scan.stopped);
    else {
      scratch.work = SEARCH_WORK + groupCount;
      prepare(active);
      end = once ? attempt(searcher, active, text, start) : seek(searcher, active, text, start, start);
    }
    if (end === STOPPED || active !== program) return conclude(searcher, program, active, text, once, end);
    chargeWork(meter, scratch.work);
    return end >= 0;
  } finally {
    releaseScratch();
  }
}

/** Finds the next match of a scan, as the methods for the `g` flag do. */
export function searchOn(
  searcher: Searcher,
  program: Program,
  text: string,
  sticky: boolean,
  scan: Scan,
): boolean | Scan {
  const found = scan.from <= lengthOf(text) && search(searcher, program, text, scan.from, sticky, scan);
  if (found !== true) return found;
  const end = program.registers[1];
  scan.from = end > program.registers[0] ? end : nextIndex(text, end, program.unicode);
  return true;
}

function programFor(meter: Meter, program: Program, scan: Scan): Program {
  if (scan.memo === undefined && scan.stopped === undefined) return program;
  const active = scan.memo === undefined ? program : linearProgramOf(meter, program);
  if (active?.stamp === scan.stamp) return active;
  // A search has no effects, so one that was stored by another release starts again.
  scan.memo = scan.stopped = undefined;
  return program;
}

function prepare(program: Program): void {
  const { registers } = program;
  for (let i = 2 * program.groupCount + 1; i >= 2; i--) registers[i] = -1;
  prepareStack(program);
}

/** Ends a search that has stopped, or is linear. */
function conclude(
  searcher: Searcher,
  program: Program,
  active: Program,
  text: string,
  once: boolean,
  end: number,
): boolean | Scan {
  const { meter } = searcher;
  scratch.scan ??= new Scan();
  const { scan } = scratch;
  if (end !== STOPPED) {
    program.registers.set(active.registers.subarray(0, 2 * program.groupCount + 2));
    chargeWork(meter, scratch.work);
    return end >= 0;
  }
  const [start] = active.registers;
  if (!scratch.turnsLinear) {
    scan.stopped = setAside(active, start);
    scan.stamp = active.stamp;
    return scan;
  }
  const linear = linearProgramOf(meter, program) as Program;
  scratch.turnsLinear = false;
  scratch.work = SEARCH_WORK + program.groupCount;
  scan.memo = new Memo(lengthOf(text));
  scan.stamp = linear.stamp;
  prepare(linear);
  const outcome = once ? attempt(searcher, linear, text, start) : tryStarts(searcher, linear, text, start);
  return conclude(searcher, program, linear, text, once, outcome);
}

function setAside({ registers }: Program, start: number): StoppedSearch {
  const { cursor, stack, limit, work } = scratch;
  return Object.assign(new StoppedSearch(), cursor, {
    start,
    work,
    limit,
    // A stack that has grown is not used again, so it need not be copied.
    stack: limit === FREE_STACK ? stack.slice(0, cursor.height) : stack,
    registers: Array.from(registers),
  });
}

function resume(
  searcher: Searcher,
  program: Program,
  text: string,
  once: boolean,
  scan: Scan,
  { pc, at, height, ruledOut, partial, start, work, limit, stack, registers }: StoppedSearch,
): number {
  scan.stopped = undefined;
  setCursor(pc, at, height, ruledOut, work, partial);
  scratch.limit = limit;
  if (limit === FREE_STACK && scratch.stack.length >= height) scratch.stack.set(stack.subarray(0, height));
  else scratch.stack = stack;
  prepareStack(program, height);
  program.registers.set(registers);
  if (pc === SEEKING) return seek(searcher, program, text, start, at);
  const end = settle(program, start, goOn(searcher, program, text, RESUME));
  return once || end >= 0 || end === STOPPED ? end : tryStarts(searcher, program, text, Math.max(~end, start) + 1);
}

/** No start is worth an attempt unless the text that every match holds comes at or after `from`. */
function seek(searcher: Searcher, program: Program, text: string, start: number, from: number): number {
  const { prefix, required } = program;
  if (lengthOf(prefix) > 0 || lengthOf(required) === 0) return tryStarts(searcher, program, text, start);
  const { meter } = searcher;
  for (let at = from; ; ) {
    const found = findInWindow(text, required, at);
    meter.chargeText(found < 0 ? Math.min(lengthOf(text) - at, WINDOW) : found - at);
    if (found >= 0) return tryStarts(searcher, program, text, start);
    at += WINDOW;
    if (at >= lengthOf(text)) return NO_MATCH;
    if (!meter.shouldYield()) continue;
    setCursor(SEEKING, at, 0, 0, scratch.work, WHOLE);
    return settle(program, start, STOPPED);
  }
}

/** A long way to the next start is broken by attempts that fail, since only an attempt can stop. */
function tryStarts(searcher: Searcher, program: Program, text: string, from: number): number {
  const { prefix, first } = program;
  const hasPrefix = lengthOf(prefix) > 0;
  const last = lengthOf(text) - program.minLength;
  for (let start = from; start <= last; start++) {
    const skipped = start;
    if (hasPrefix) {
      start = findInWindow(text, prefix, start);
      if (start < 0) start = Math.min(skipped + WINDOW, last + 1);
      scratch.work += (start - skipped) >> 1;
    } else if (first !== undefined) {
      start = skipTo(first, text, start, Math.min(last + 1, lengthOf(text), start + STRIDE));
      scratch.work += start - skipped;
    }
    if (program.unicode && splitsPair(text, start)) start++;
    if (start > last) break;
    const end = attempt(searcher, program, text, start);
    if (end >= 0 || end === STOPPED) return end;
    start = ~end;
  }
  return NO_MATCH;
}

function attempt(searcher: Searcher, program: Program, text: string, start: number): number {
  scratch.work += ATTEMPT_WORK;
  return settle(program, start, goOn(searcher, program, text, start));
}

/** An Attempt on the right tier. */
function goOn(searcher: Searcher, program: Program, text: string, start: number): number {
  const generated = searcher.mayGenerateCode ? program.generated : undefined;
  if (generated === undefined) return interpretAndWarm(searcher, program, text, start);
  const end = generated(searcher.meter, text, start);
  return end === HANDED_OVER ? interpret(searcher.meter, program, text, RESUME) : end;
}

/** Notes the span of a match, or the start of an attempt that has stopped. */
function settle({ registers }: Program, start: number, end: number): number {
  if (end >= 0 || end === STOPPED) {
    registers[0] = start;
    registers[1] = end;
  }
  return end;
}

function interpretAndWarm(searcher: Searcher, program: Program, text: string, start: number): number {
  const before = scratch.work;
  const end = interpret(searcher.meter, program, text, start);
  warm(program, scratch.work - before);
  if (program.heat === HOT && !program.wasOffered && searcher.mayGenerateCode) {
    program.wasOffered = true;
    searcher.meter.chargeTimeOnly(WORK_DUE);
    if (program.code.length <= MAX_GENERATED_INSTRUCTIONS * WIDTH) program.generated = generate(program);
  }
  return end;
}
