/**
 * When code is compiled, and how boldly.
 *
 * Writing a function and having V8 compile it takes as long as interpreting it some thousands of times, and the result is
 * little faster than the interpreter until V8 has optimised it too. A program with a few hot functions gains from
 * compiling them at once. A library with hundreds of warm ones loses. Nothing tells the two apart in advance, so a
 * sandbox starts out eager and grows more patient with all that it has written, up to the point where a function must
 * have repaid its cost.
 *
 * The policy reads no clock, and asks of the process only whether it has just begun. Sandboxes that do the same work
 * therefore write mostly the same text, share what V8 has made of it, and can each afford a little more.
 */

import type { FunctionFeedback } from "../machine/feedback.ts";
import { type Boldness, Speculation } from "./writer.ts";

/** At a patience of one, code waits for so many steps, and more for each word. */
const WAIT = 1500;
const WAIT_PER_WORD = 60;
const MIN_PATIENCE = 3;
const MAX_PATIENCE = 10;
/**
 * Until V8 has optimised the interpreter, compiled code beats it from the start. So a process begins with less than
 * the least patience, and has a patience of one after about so many units.
 */
const FIRST_PATIENCE = 0.03;
const FIRST_UNITS = 16;
/** Patience grows with the square of the text, by one for the first so many characters. */
const USUAL_CHARACTERS = 25_000;
/** What a text counts for if V8 has already compiled it for another sandbox. */
const SHARED_COST = 0.1;
/** Below it, code is compiled before it has shown all that it does. */
const EARLY_PATIENCE = 0.5;
/** Code that was hot before a fork comes so many times sooner. It must still run long enough to fill its caches. */
const HEAD_START = 4;

/** Words of bytecode that a unit may inline. */
const INLINING = 400;
/** Calls from a site before its callee is inlined: usually, and in early code. */
const MIN_CALLS = 40;
const MIN_EARLY_CALLS = 3;
/** Code that has been discarded so often stops relying on shapes, then keeps its cold parts, and then stops guessing. */
const GENERATIONS_WITH_SHAPES = 2;
const GENERATIONS_WITH_COVERAGE = 3;
const GENERATIONS_WITH_GUARDS = 8;
/** Slices of steps after which code that sandboxes share is replaced by the sandbox's own, which V8 makes more of. */
const SLICES_IN_SHARED_CODE = 2000;

const stepsFor = (words: number, patience: number): number => Math.ceil((WAIT + WAIT_PER_WORD * words) * patience);

export class TierPolicy {
  private written = 0;

  /** An eager policy compiles each function at its first call, and again when that has shown what it meets. */
  constructor(
    readonly isEager: boolean,
    private readonly unitsOfProcess: () => number,
  ) {}

  private get leastPatience(): number {
    return Math.min(FIRST_PATIENCE + (this.unitsOfProcess() / FIRST_UNITS) ** 2, MIN_PATIENCE);
  }

  private get patience(): number {
    return Math.min(this.leastPatience + (this.written / USUAL_CHARACTERS) ** 2, MAX_PATIENCE);
  }

  shortestWait(words: number): number {
    return stepsFor(words, this.leastPatience / HEAD_START);
  }

  /** The further steps that so many words of a function should spend in the interpreter. */
  waitFor({ heat, warmUp, wasHot }: FunctionFeedback, words: number): number {
    if (this.isEager) return 0;
    const patience = this.patience / (wasHot ? HEAD_START : 1);
    return Math.max(stepsFor(words, patience) - (heat - warmUp), 0);
  }

  /** For code that is about to be compiled. A baseline has not run yet. */
  boldnessFor(feedback: FunctionFeedback, isBaseline: boolean): Boldness {
    const isEarly = !this.isEager && this.patience < EARLY_PATIENCE;
    // Early code has seen little, so its first wrong guess is not held against it.
    if (isEarly && !feedback.wasEarly) {
      feedback.wasEarly = true;
      feedback.generation--;
    }
    const { machine, generation, isVeryHot, wasEarly } = feedback;
    const { meter, profiler } = machine;
    let speculation = generation < GENERATIONS_WITH_COVERAGE ? Speculation.Coverage : Speculation.Guards;
    if (isBaseline || generation >= GENERATIONS_WITH_GUARDS) speculation = Speculation.Never;
    return {
      speculation,
      trustsShapes: generation < GENERATIONS_WITH_SHAPES,
      trustsIdentities: generation <= 0 || isVeryHot,
      isBaseline,
      expectsUnwinding: Math.min(meter.turnAt, meter.pauseAt) < Infinity || profiler !== undefined,
      inlining: INLINING,
      leastCalls: wasEarly ? MIN_EARLY_CALLS : MIN_CALLS,
    };
  }

  /** Gives the slices of steps that may end in the new code before it is compiled again with more care. */
  noteWritten(characters: number, isBaseline: boolean, isShared: boolean): number {
    this.written += isShared ? characters * SHARED_COST : characters;
    return isBaseline ? 1 : isShared ? SLICES_IN_SHARED_CODE : Infinity;
  }
}
