/**
 * What a jit has learnt about bytecode, for its sandbox's forks: which functions got hot, what their instructions met,
 * and which guesses failed. Compiled code and inline caches hold one sandbox's objects, so a fork makes its own, but
 * sooner and without the same mistakes. Lessons pass only from parent to fork, so no fork can slow its siblings.
 */

import type { Code } from "../bytecode/code.ts";
import type { FunctionFeedback } from "../machine/feedback.ts";

interface Lesson {
  readonly generation: number;
  readonly notes: Uint8Array;
}

/** A long line of forks must not make each look-up long. */
const MAX_ANCESTORS = 4;

export class Lessons {
  /** Many sandboxes compile nothing, and a weak table is slow to make. */
  private own: WeakMap<Code, Lesson> | undefined = undefined;
  /** The nearest first. */
  private readonly inherited: readonly WeakMap<Code, Lesson>[];

  constructor(parent: Lessons | undefined) {
    const own = parent?.own;
    const inherited = parent?.inherited ?? [];
    this.inherited = own === undefined ? inherited : [own, ...inherited].slice(0, MAX_ANCESTORS);
  }

  /** For code that has just been compiled. */
  learn({ code, generation, notes }: FunctionFeedback): void {
    this.own ??= new WeakMap();
    this.own.set(code, { generation: Math.max(generation, 0), notes });
  }

  /** For new feedback. */
  teach(feedback: FunctionFeedback): void {
    for (const table of this.inherited) {
      const lesson = table.get(feedback.code);
      if (lesson === undefined) continue;
      feedback.wasHot = true;
      feedback.generation = lesson.generation;
      if (lesson.notes.length > 0) feedback.notes = lesson.notes.slice();
      return;
    }
  }
}
