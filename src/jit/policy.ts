/**
 * When code is compiled, and how boldly.
 *
 * Writing a function and having V8 compile it takes as long as interpreting it some thousands of times, and the result is
 * little faster than the interpreter until V8 has optimised it too. So code usually waits until it would have repaid that.
 * Two kinds of sandbox start out more eager: the first of a process, whose interpreter V8 has not optimised either, and one
 * that repeats the work of another, whose code V8 already has. They too grow patient with all that they write, because
 * a library has hundreds of warm functions.
 *
 * The policy reads no clock. Sandboxes that do the same work therefore write mostly the same text, and can share it.
 */

import type { FunctionFeedback } from "../machine/feedback.ts";
import type { JitCounts } from "./unit.ts";
import { type Boldness, Speculation } from "./writer.ts";

/** At a patience of one, code waits for so many steps, and more for each word. */
const WAIT = 1500;
const WAIT_PER_WORD = 60;
const USUAL_PATIENCE = 12;
const FIRST_PATIENCE = 0.01;
const REPEATING_PATIENCE = 3;
/** Patience grows with the square of the text, by one for the first so many characters. */
const USUAL_CHARACTERS = 70_000;
/** What a text counts for if V8 has already compiled it for another sandbox. */
const SHARED_COST = 0.1;
/** Below it, code is compiled before it has shown all that it does. */
const EARLY_PATIENCE = 0.5;
/** Code that was hot before a fork comes so many times sooner. It must still run long enough to fill its caches. */
const HEAD_START = 4;

/** Calls from a site before its callee is inlined: usually, and in early code. */
const MIN_CALLS = 40;
const MIN_EARLY_CALLS = 3;
/** Code that has been discarded so often stops relying on shapes, then keeps its cold parts, and then stops guessing. */
const GENERATIONS_WITH_SHAPES = 2;
const GENERATIONS_WITH_COVERAGE = 3;
const GENERATIONS_WITH_GUARDS = 8;
/** Once compiled code has been left more often, for censuses or exceptions, new code expects that too. */
const RARE_UNWINDINGS = 50;
/** Slices of steps after which code that sandboxes share is replaced by the sandbox's own, which V8 makes more of. */
const SLICES_IN_SHARED_CODE = 2000;

const stepsFor = (words: number, patience: number): number => Math.ceil((WAIT + WAIT_PER_WORD * words) * patience);

export class TierPolicy {
  private written = 0;
  private units = 0;
  private isRepeating = false;

  /** An eager policy compiles each function at its first call, and again when that has shown what it meets. */
  constructor(
    readonly isEager: boolean,
    private readonly unitsOfProcess: () => number,
  ) {}

  private get leastPatience(): number {
    if (this.unitsOfProcess() === this.units) return FIRST_PATIENCE;
    return this.isRepeating ? REPEATING_PATIENCE : USUAL_PATIENCE;
  }

  private get patience(): number {
    return Math.min(this.leastPatience + (this.written / USUAL_CHARACTERS) ** 2, USUAL_PATIENCE);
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
  boldnessFor(feedback: FunctionFeedback, isBaseline: boolean, { unwound }: JitCounts): Boldness {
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
      expectsUnwinding:
        unwound > RARE_UNWINDINGS || Math.min(meter.turnAt, meter.pauseAt) < Infinity || profiler !== undefined,
      leastCalls: wasEarly ? MIN_EARLY_CALLS : MIN_CALLS,
    };
  }

  /** Gives the slices of steps that may end in the new code before it is compiled again with more care. */
  noteWritten(
    { code, isVeryHot }: FunctionFeedback,
    characters: number,
    isBaseline: boolean,
    isShared: boolean,
  ): number {
    this.written += isShared ? characters * SHARED_COST : characters;
    if (!isShared) this.units++;
    // All sandboxes use the same built-ins.
    this.isRepeating ||= isShared && !code.source.builtin;
    return isBaseline ? 1 : isShared && !isVeryHot ? SLICES_IN_SHARED_CODE : Infinity;
  }
}
