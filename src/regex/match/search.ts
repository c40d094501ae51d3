/** Finds the next match of a program: picks the starts that are worth an attempt, and the tier that makes it. */

import { lengthOf } from "../../heap/host-strings.ts";
import type { Meter } from "../../heap/meter.ts";
import { AFRESH, type Attempt, type Program, WIDTH } from "../compile/program.ts";
import { findText } from "./find-text.ts";
import { generate, MAX_GENERATED_INSTRUCTIONS } from "./generator.ts";
import { interpret } from "./interpreter.ts";
import { entryAt, skipTo, splitsPair } from "./reading.ts";
import { chargeWork, HOT, prepareStack, releaseScratch, scratch, WORK_DUE, warm } from "./scratch.ts";

const SEARCH_WORK = 8;
const ATTEMPT_WORK = 2;

/** What a search needs of the engine that runs it. */
export interface Searcher {
  readonly meter: Meter;
  readonly mayGenerateCode: boolean;
}

/**
 * Looks for a match at `from`, which must be within the text, or if not `sticky` also after it. On success the spans
 * of the groups are in `program.registers`.
 */
export function search(searcher: Searcher, program: Program, text: string, from: number, sticky: boolean): boolean {
  const { meter } = searcher;
  const { registers, groupCount, first } = program;
  const start = program.unicode && splitsPair(text, from) ? from - 1 : from;
  const once = sticky || program.anchored;
  // A lexer tries its patterns in turn, and most fail here.
  if (once && first !== undefined && first[entryAt(text, start)] === 0) {
    meter.charge(1);
    return false;
  }
  for (let i = 2 * groupCount + 1; i >= 2; i--) registers[i] = -1;
  scratch.work = SEARCH_WORK + groupCount;
  prepareStack(program);
  try {
    const found = once
      ? attempt(searcher, program, text, start, true) >= 0
      : holdsRequired(meter, program, text, start) && tryStarts(searcher, program, text, start);
    chargeWork(meter, scratch.work);
    return found;
  } finally {
    releaseScratch();
  }
}

/** What a search throws when it gives way to the host's event loop. */
export class UnfinishedSearch {
  private readonly stack = scratch.stack;
  private readonly limit = scratch.limit;
  private readonly height = scratch.height;
  private readonly work = scratch.work;
  private readonly registers: Int32Array;

  constructor(
    private readonly program: Program,
    private readonly text: string,
    /** The tiers fill the stack differently. */
    private readonly generated: Attempt | undefined,
    private readonly start: number,
    private readonly ruledOut: number,
    private readonly isLast: boolean,
  ) {
    this.registers = program.registers.slice();
    scratch.stack = new Int32Array(0);
  }

  /** Ends as `search` does, which may be by giving way again. */
  resume(searcher: Searcher): boolean {
    const { program, text, generated, start, ruledOut, height, isLast } = this;
    const { meter } = searcher;
    scratch.stack = this.stack;
    scratch.limit = this.limit;
    scratch.work = this.work;
    program.registers.set(this.registers);
    try {
      const end = generated?.(meter, text, ruledOut, height) ?? interpret(meter, program, text, ruledOut, height);
      endAttempt(program, text, generated, start, end, isLast);
      const found = end >= 0 || (!isLast && tryStarts(searcher, program, text, ~end + 1));
      chargeWork(meter, scratch.work);
      return found;
    } finally {
      releaseScratch();
    }
  }
}

const holdsRequired = (meter: Meter, { prefix, required }: Program, text: string, from: number): boolean =>
  lengthOf(prefix) > 0 || lengthOf(required) === 0 || findText(meter, text, required, from) >= 0;

function tryStarts(searcher: Searcher, program: Program, text: string, from: number): boolean {
  const { meter } = searcher;
  const { prefix, first } = program;
  const hasPrefix = lengthOf(prefix) > 0;
  const last = lengthOf(text) - program.minLength;
  for (let start = from; start <= last; start++) {
    if (hasPrefix) start = findText(meter, text, prefix, start);
    else if (first !== undefined) {
      const skipped = start;
      start = skipTo(meter, first, text, start, last);
      scratch.work += start - skipped;
    }
    if (start < 0 || start > last) return false;
    if (program.unicode && splitsPair(text, start)) continue;
    const end = attempt(searcher, program, text, start, false);
    if (end >= 0) return true;
    start = ~end;
  }
  return false;
}

/** An Attempt on the right tier. */
function attempt(searcher: Searcher, program: Program, text: string, start: number, isLast: boolean): number {
  const generated = searcher.mayGenerateCode ? program.generated : undefined;
  scratch.work += ATTEMPT_WORK;
  const end =
    generated !== undefined
      ? generated(searcher.meter, text, start, AFRESH)
      : interpretAndWarm(searcher, program, text, start);
  endAttempt(program, text, generated, start, end, isLast);
  return end;
}

function endAttempt(
  program: Program,
  text: string,
  generated: Attempt | undefined,
  start: number,
  end: number,
  isLast: boolean,
): void {
  if (end >= 0) {
    program.registers[0] = start;
    program.registers[1] = end;
  } else if (scratch.givesWay) throw new UnfinishedSearch(program, text, generated, start, ~end, isLast);
}

function interpretAndWarm(searcher: Searcher, program: Program, text: string, start: number): number {
  const before = scratch.work;
  const end = interpret(searcher.meter, program, text, start, AFRESH);
  warm(program, scratch.work - before);
  if (program.heat === HOT && !program.wasOffered && searcher.mayGenerateCode) {
    program.wasOffered = true;
    searcher.meter.chargeTimeOnly(WORK_DUE);
    if (program.code.length <= MAX_GENERATED_INSTRUCTIONS * WIDTH) program.generated = generate(program);
  }
  return end;
}
