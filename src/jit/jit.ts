/** Decides what is compiled, when, and how boldly. */

import { isCoroutine } from "../bytecode/code.ts";
import { Op, sizeAt } from "../bytecode/opcodes.ts";
import { EMPTY, targetCache } from "../machine/caches/cache.ts";
import { interpretedCall, interpretedConstruct } from "../machine/calls.ts";
import { type Compiler, type FrameEntry, type FunctionFeedback, NEVER_HOT } from "../machine/feedback.ts";
import type { Entry } from "../objects/js/kinds/executable.ts";
import { addToBacklog, isBacklogged } from "./backlog.ts";
import { Factories, ownFactory } from "./factories.ts";
import type { Lessons } from "./lessons.ts";
import { findLoops, Unsuitable } from "./structure.ts";
import { translateCall, translateCoroutine, translateLoop } from "./translate.ts";
import { CompiledUnit, JitCounts } from "./unit.ts";
import { noteUnit, warmUpFor } from "./warm-up.ts";
import { Speculation, Writer } from "./writer.ts";

const WORDS_PER_STEP = 16;
/** Each doubles the wait. */
const MAX_POSTPONEMENTS = 5;
/** Words of bytecode that a unit may inline: usually, and while V8 is behind. */
const INLINING = 400;
const THRIFTY_INLINING = 100;
/** Calls from a site before its callee is inlined: usually, and in early code. */
const MIN_CALLS = 40;
const MIN_EARLY_CALLS = 3;
/** In words. V8 would not optimise the translation of more, and then it is no faster than the interpreter. */
const LARGEST_UNIT = 12_000;
/** The text of one sandbox's live compiled code. */
const MAX_CHARACTERS = 2 ** 23;
/** Code that has been discarded so often stops relying on shapes, then keeps its cold parts, and then stops guessing. */
const GENERATIONS_WITH_SHAPES = 2;
const GENERATIONS_WITH_COVERAGE = 3;
const GENERATIONS_WITH_GUARDS = 8;
/** Slices of steps after which code that sandboxes share is replaced by the sandbox's own. */
const SLICES_IN_SHARED_CODE = 200;

export class Jit implements Compiler {
  readonly counts = new JitCounts();
  private readonly factories = new Factories();
  private characters = 0;

  /** An eager jit compiles each function at its first call, and again when that has shown what it meets. */
  constructor(
    private readonly isEager: boolean,
    readonly lessons: Lessons,
  ) {}

  prepare(feedback: FunctionFeedback): void {
    this.lessons.teach(feedback);
    feedback.warmUp = this.isEager ? 0 : warmUpFor(feedback.code.instructions.length, feedback.wasHot);
  }

  compileFunction(feedback: FunctionFeedback, isConstruct: boolean): boolean {
    const { executable, code } = feedback;
    const { length } = code.instructions;
    const delay = length > LARGEST_UNIT ? NEVER_HOT : this.delayFor(feedback, length);
    feedback.warmUp = delay;
    if (delay > 0) return false;
    const isBaseline = this.isEager && !feedback.isVeryHot;
    const install = (entry: unknown): void => {
      if (isCoroutine(code.form)) feedback.resume = entry as FrameEntry | undefined;
      else if (isConstruct) executable.construct = (entry as Entry | undefined) ?? interpretedConstruct;
      else executable.call = (entry as Entry | undefined) ?? interpretedCall;
    };
    const isCompiled = this.compile(feedback, isBaseline, install, (writer) =>
      isCoroutine(code.form) ? translateCoroutine(writer, feedback) : translateCall(writer, feedback, isConstruct),
    );
    if (!isCompiled) feedback.warmUp = NEVER_HOT;
    return isCompiled;
  }

  /** The site's cache holds the entry as its target, and the steps left until then as its slot. */
  enterLoop(feedback: FunctionFeedback, offset: number): FrameEntry | undefined {
    const { words, caches } = feedback;
    const cache = caches[words[offset + 2]];
    if (cache.target !== undefined) return cache.target as FrameEntry;
    if (cache === EMPTY) {
      caches[words[offset + 2]] = targetCache(undefined);
      caches[words[offset + 2]].slot = warmUpFor(WORDS_PER_STEP * words[offset + 1], feedback.wasHot);
      return undefined;
    }
    // The next call is likely to be as long.
    feedback.warmUp = 0;
    this.compileLoop(feedback, offset);
    return cache.target as FrameEntry | undefined;
  }

  recount(feedbacks: readonly FunctionFeedback[]): void {
    this.characters = 0;
    for (const { units } of feedbacks) for (const unit of units ?? []) this.characters += unit.bytes;
  }

  /** The further steps that code of this size should wait for. */
  private delayFor(feedback: FunctionFeedback, words: number): number {
    const isDue = this.isEager || feedback.generation > 0 || feedback.postponements === MAX_POSTPONEMENTS;
    return isDue || !isBacklogged() ? 0 : warmUpFor(words) * 2 ** feedback.postponements++;
  }

  private compileLoop(feedback: FunctionFeedback, head: number): void {
    const { words, caches } = feedback;
    const cache = caches[words[head + 2]];
    cache.slot = NEVER_HOT;
    const loop = findLoops(words, head, Math.min(words.length, head + LARGEST_UNIT))[0];
    if (loop?.head !== head) return;
    // A coroutine that suspends in the loop gets there by its own entry.
    for (let at = head; at < loop.end; at += sizeAt(words, at)) if (words[at] === Op.Suspend) return;
    const delay = this.delayFor(feedback, loop.end - head);
    if (delay > 0) {
      cache.slot = delay;
      return;
    }
    const install = (entry: unknown): void => {
      cache.target = entry;
      cache.slot = -1;
    };
    this.compile(feedback, false, install, (writer) => translateLoop(writer, feedback, head, loop.end));
  }

  /** `install` gets the compiled code, and undefined when that is discarded. */
  private compile(
    feedback: FunctionFeedback,
    isBaseline: boolean,
    install: (entry: unknown) => void,
    translate: (writer: Writer) => string,
  ): boolean {
    if (this.characters > MAX_CHARACTERS) return false;
    if (!this.isEager) noteUnit(feedback);
    const { machine, generation, isVeryHot } = feedback;
    let speculation = generation < GENERATIONS_WITH_COVERAGE ? Speculation.Coverage : Speculation.Guards;
    if (isBaseline || generation >= GENERATIONS_WITH_GUARDS) speculation = Speculation.Never;
    const unit = new CompiledUnit(feedback, this.counts, () => install(undefined));
    const writer = new Writer(unit, {
      speculation,
      trustsShapes: generation < GENERATIONS_WITH_SHAPES,
      trustsIdentities: generation <= 0 || isVeryHot,
      isBaseline,
      expectsUnwinding:
        Math.min(machine.meter.turnAt, machine.meter.pauseAt) < Infinity || machine.profiler !== undefined,
      inlining: isBacklogged() ? THRIFTY_INLINING : INLINING,
      leastCalls: feedback.wasEarly ? MIN_EARLY_CALLS : MIN_CALLS,
    });
    try {
      const text = translate(writer);
      const { constants } = writer;
      const { factory, isShared } =
        isVeryHot && !this.isEager
          ? { factory: ownFactory(text, constants.length), isShared: false }
          : this.factories.take(text, constants.length);
      install(factory(machine.meter, machine, unit, ...constants));
      unit.slicesLeft = isBaseline ? 1 : isShared && !isVeryHot ? SLICES_IN_SHARED_CODE : Infinity;
      unit.bytes = text.length;
      if (!isShared && !isBaseline) addToBacklog(text.length);
    } catch (error) {
      // The host's parser may find its stack short. The interpreter needs none.
      if (!(error instanceof Unsuitable || error instanceof RangeError)) throw error;
      this.counts.declined++;
      return false;
    }
    this.counts.compiled++;
    this.counts.inlinedWords += writer.inlinedWords;
    this.characters += unit.bytes;
    feedback.units = [...(feedback.units ?? []), unit];
    this.lessons.learn(feedback);
    return true;
  }
}
