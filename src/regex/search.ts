/** Finds the next match of a program: picks the starts that are worth an attempt, and the tier that makes it. */

import { lengthOf } from "../heap/host-strings.ts";
import type { Meter } from "../heap/meter.ts";
import { findText } from "./find-text.ts";
import { generate, MOST_GENERATED_INSTRUCTIONS } from "./generator.ts";
import { interpret } from "./interpreter.ts";
import { type Program, WIDTH } from "./program.ts";
import { skipTo, splitsPair } from "./reading.ts";
import { pay, prepareStack, releaseStack, scratch, WORK_DUE } from "./scratch.ts";

/** The work after which a pattern is worth a host function, which starts out slower than the interpreter. */
const HOT = 200_000;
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
  const { registers, groupCount } = program;
  for (let i = 2 * groupCount + 1; i >= 2; i--) registers[i] = -1;
  scratch.work = SEARCH_WORK + groupCount;
  prepareStack(program);
  try {
    const start = program.unicode && splitsPair(text, from) ? from - 1 : from;
    const found = tryStarts(searcher, program, text, start, sticky || program.anchored);
    pay(searcher.meter, program, scratch.work);
    return found;
  } finally {
    releaseStack();
  }
}

function tryStarts(searcher: Searcher, program: Program, text: string, from: number, once: boolean): boolean {
  const { meter, mayGenerateCode } = searcher;
  const { prefix, first } = program;
  const last = lengthOf(text) - program.minLength;
  for (let start = from; start <= last; start++) {
    if (!once) {
      const skipped = start;
      if (prefix !== "") start = findText(meter, text, prefix, start);
      else if (first !== undefined) {
        start = skipTo(meter, first, text, start, last);
        scratch.work += start - skipped;
      }
      if (start < 0 || start > last) return false;
      if (program.unicode && splitsPair(text, start)) continue;
    }
    scratch.work += ATTEMPT_WORK;
    if (program.heat >= HOT && mayGenerateCode) tierUp(meter, program);
    const { generated } = program;
    const end =
      generated !== undefined && mayGenerateCode
        ? generated(meter, text, start)
        : interpret(meter, program, text, start);
    if (end >= 0) {
      program.registers[0] = start;
      program.registers[1] = end;
      return true;
    }
    if (once) return false;
    start = ~end;
  }
  return false;
}

function tierUp(meter: Meter, program: Program): void {
  program.heat = -Infinity;
  if (program.code.length > MOST_GENERATED_INSTRUCTIONS * WIDTH) return;
  meter.toil(WORK_DUE);
  program.generated = generate(program);
}
