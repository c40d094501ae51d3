/** Compiles the functions and loops that its policy finds due, and installs the result. */

import { isCoroutine } from "../bytecode/code.ts";
import { Op, sizeAt } from "../bytecode/opcodes.ts";
import { EMPTY, targetCache } from "../machine/caches/cache.ts";
import { interpretedCall, interpretedConstruct } from "../machine/calls.ts";
import { type Compiler, type FrameEntry, type FunctionFeedback, NEVER_HOT } from "../machine/feedback.ts";
import type { Frame } from "../machine/frame.ts";
import type { Entry } from "../objects/js/kinds/executable.ts";
import type { JsObject } from "../objects/js/model/object.ts";
import { Factories, ownFactory } from "./factories.ts";
import type { Lessons } from "./lessons.ts";
import type { TierPolicy } from "./policy.ts";
import { findLoops, Unsuitable } from "./structure.ts";
import { translateCall, translateCoroutine, translateLoop } from "./translate.ts";
import { CompiledUnit, JitCounts } from "./unit.ts";
import { Writer } from "./writer.ts";

/** A loop waits as long as a function would that has so many words for each step of its round. */
const WORDS_PER_STEP = 16;
/** In words. V8 would not optimise the translation of more, and then it is no faster than the interpreter. */
const LARGEST_UNIT = 12_000;
/** The text of one sandbox's live compiled code. */
const MAX_CHARACTERS = 2 ** 23;

export class Jit implements Compiler {
  readonly counts = new JitCounts();
  private readonly factories = new Factories();
  private characters = 0;

  constructor(
    private readonly policy: TierPolicy,
    readonly lessons: Lessons,
  ) {}

  prepare(feedback: FunctionFeedback): void {
    this.lessons.teach(feedback);
    feedback.waitFor(this.policy.waitFor(feedback, feedback.words.length));
  }

  compileFunction(feedback: FunctionFeedback, isConstruct: boolean, callee: JsObject | undefined): boolean {
    const { executable, code, words } = feedback;
    if (words.length > LARGEST_UNIT) feedback.waitFor(NEVER_HOT);
    else if (!feedback.isDue) feedback.waitFor(this.policy.waitFor(feedback, words.length));
    if (feedback.warmUp > 0) return false;
    feedback.isDue = true;
    const isBaseline = this.policy.isEager && !feedback.isVeryHot;
    const install = (entry: unknown): void => {
      if (isCoroutine(code.form)) feedback.resume = entry as FrameEntry | undefined;
      else if (isConstruct) executable.construct = (entry as Entry | undefined) ?? interpretedConstruct;
      else executable.call = (entry as Entry | undefined) ?? interpretedCall;
    };
    const isCompiled = this.compile(feedback, isBaseline, install, (writer) =>
      isCoroutine(code.form)
        ? translateCoroutine(writer, feedback)
        : translateCall(writer, feedback, isConstruct, callee),
    );
    if (!isCompiled) feedback.waitFor(NEVER_HOT);
    return isCompiled;
  }

  /** The site's cache holds the entry as its target, and the steps until the next look as its slot. */
  enterLoop(feedback: FunctionFeedback, offset: number, frame: Frame): FrameEntry | undefined {
    const { words, caches } = feedback;
    const site = words[offset + 2];
    if (caches[site].target !== undefined) return caches[site].target as FrameEntry;
    const size = WORDS_PER_STEP * words[offset + 1];
    const isNew = caches[site] === EMPTY;
    if (isNew) caches[site] = targetCache(undefined);
    caches[site].slot = this.policy.shortestWait(size);
    if (isNew) return undefined;
    feedback.heat += caches[site].slot;
    if (this.policy.waitFor(feedback, size) > 0) return undefined;
    if (feedback.isDue) this.compileLoop(feedback, offset, frame);
    else {
      // If the next call comes soon, the loop needs no code of its own.
      feedback.isDue = true;
      feedback.waitFor(0);
    }
    return caches[site].target as FrameEntry | undefined;
  }

  recount(feedbacks: readonly FunctionFeedback[]): void {
    this.characters = 0;
    for (const { units } of feedbacks) for (const unit of units ?? []) this.characters += unit.bytes;
  }

  private compileLoop(feedback: FunctionFeedback, head: number, frame: Frame): void {
    const { words, caches } = feedback;
    const cache = caches[words[head + 2]];
    cache.slot = NEVER_HOT;
    const loop = findLoops(words, head, Math.min(words.length, head + LARGEST_UNIT))[0];
    if (loop?.head !== head) return;
    // A coroutine that suspends in the loop gets there by its own entry.
    for (let at = head; at < loop.end; at += sizeAt(words, at)) if (words[at] === Op.Suspend) return;
    const install = (entry: unknown): void => {
      cache.target = entry;
      cache.slot = -1;
    };
    this.compile(feedback, false, install, (writer) => translateLoop(writer, feedback, head, loop.end, frame));
  }

  /** `install` gets the compiled code, and undefined when that is discarded. */
  private compile(
    feedback: FunctionFeedback,
    isBaseline: boolean,
    install: (entry: unknown) => void,
    translate: (writer: Writer) => string,
  ): boolean {
    if (this.characters > MAX_CHARACTERS) return false;
    const { machine, isVeryHot } = feedback;
    const unit = new CompiledUnit(feedback, this.counts, () => install(undefined));
    const writer = new Writer(unit, this.policy.boldnessFor(feedback, isBaseline, this.counts));
    try {
      const text = translate(writer);
      const { constants } = writer;
      const { factory, isShared } =
        isVeryHot && !this.policy.isEager
          ? { factory: ownFactory(text, constants.length), isShared: false }
          : this.factories.take(text, constants.length);
      install(factory(machine.meter, machine, unit, unit.deoptimize, unit.unwind, ...constants));
      unit.slicesLeft = this.policy.noteWritten(feedback, text.length, isBaseline, isShared);
      unit.bytes = text.length;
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
