/**
 * Turns jumps into the host's loops and labelled blocks. A backward jump is a `continue`, and a forward one a `break` out
 * of a block that ends at its target. A jump into the middle of a loop, as when a generator resumes, sets `g` to its
 * target and goes to the loop's head, which passes it on.
 */

import { forEachOperand, Role, sizeAt } from "../bytecode/opcodes.ts";

/** The host's parser recurses on blocks. */
const DEEPEST_NESTING = 400;

/** The code is not worth compiling, or too large for the host. */
export class Unsuitable {}

interface Span {
  start: number;
  readonly end: number;
  readonly open: string;
  readonly close: string;
  depth: number;
}

export interface Loop {
  readonly head: number;
  end: number;
  /** The targets of jumps from outside, other than the head. */
  readonly sideEntries: Set<number>;
}

function forEachJump(words: Int32Array, start: number, end: number, visit: (from: number, to: number) => void): void {
  let from = start;
  const visitOperand = (role: Role, at: number): void => {
    if (role === Role.Target) visit(from, words[at]);
  };
  for (; from < end; from += sizeAt(words, from)) forEachOperand(words, from, visitOperand);
}

/** The loops that lie in a range, by their heads in order. Each is stretched to the end of those that begin inside it. */
export function findLoops(words: Int32Array, start: number, end: number): Loop[] {
  const ends = new Map<number, number>();
  forEachJump(words, start, end, (from, to) => {
    if (to <= from && to >= start) ends.set(to, from + sizeAt(words, from));
  });
  const loops = [...ends].map(([head, end]): Loop => ({ head, end, sideEntries: new Set() }));
  loops.sort((a, b) => a.head - b.head);
  const later: Loop[] = [];
  for (let i = loops.length - 1; i >= 0; i--) {
    const loop = loops[i];
    while (later.length > 0 && later[later.length - 1].head < loop.end) {
      loop.end = Math.max(loop.end, (later.pop() as Loop).end);
    }
    later.push(loop);
  }
  return loops;
}

export class Structure {
  readonly loops = new Map<number, Loop>();
  /** For each target inside a loop, the loops around it from the outermost. */
  private readonly around = new Map<number, Loop[]>();
  /** By target: where the first jump to it is. */
  private readonly blocks = new Map<number, number>();
  private readonly spans: Span[] = [];

  /** `entries` are reached by jumps from before the start. `prefix` keeps the labels of inlined code apart. */
  constructor(
    words: Int32Array,
    start: number,
    end: number,
    entries: readonly number[],
    private readonly prefix: string,
  ) {
    for (const loop of findLoops(words, start, end)) this.loops.set(loop.head, loop);
    if (this.loops.size === 0) return;
    const noteJump = (from: number, to: number): void => {
      for (const loop of this.loopsAround(to)) if (from < loop.head) loop.sideEntries.add(to);
    };
    forEachJump(words, start, end, noteJump);
    for (const entry of entries) noteJump(-1, entry);
  }

  /** The statement for a jump. */
  jump(from: number, to: number): string {
    if (to <= from) return `continue ${this.prefix}l${to};`;
    const entered = this.loopsAround(to).find(({ head }) => head > from);
    return entered === undefined ? this.leap(from, to) : `{g=${to};${this.leap(from, entered.head)}}`;
  }

  /** Gives the statement that goes first in the loop. */
  openLoop({ head, end, sideEntries }: Loop): string {
    const label = `${this.prefix}l${head}`;
    this.spans.push({ start: head, end, open: `${label}:for(;;){`, close: `break ${label}}`, depth: 0 });
    if (sideEntries.size === 0) return "";
    const cases = [...sideEntries].map((to) => {
      const inner = this.loopsAround(to).find((other) => other.head > head);
      return `case ${to}:${inner === undefined ? `g=0;${this.leap(head, to)}` : this.leap(head, inner.head)}`;
    });
    return `switch(g){${cases.join("")}}`;
  }

  /** Joins the text of instructions, by offset and in order, with the brackets around them. */
  assemble(lines: Iterable<readonly [number, string]>): string {
    const { spans } = this;
    for (const [end, start] of this.blocks)
      spans.push({ start, end, open: `${this.prefix}b${end}:{`, close: "}", depth: 0 });
    // The sort is stable, so a block comes after a loop with the same end, and goes around it.
    spans.sort((a, b) => a.end - b.end || (a.close === "}" || b.close === "}" ? 0 : b.start - a.start));
    const opens = new Map<number, string>();
    const closes = new Map<number, string>();
    const outermost: Span[] = [];
    for (const span of spans) {
      while (outermost.length > 0 && outermost[outermost.length - 1].end > span.start) {
        const inner = outermost.pop() as Span;
        span.start = Math.min(span.start, inner.start);
        span.depth = Math.max(span.depth, inner.depth + 1);
      }
      if (span.depth > DEEPEST_NESTING) throw new Unsuitable();
      outermost.push(span);
      opens.set(span.start, span.open + (opens.get(span.start) ?? ""));
      closes.set(span.end, (closes.get(span.end) ?? "") + span.close);
    }
    let text = "";
    for (const [offset, line] of lines) text += (closes.get(offset) ?? "") + (opens.get(offset) ?? "") + line;
    return text;
  }

  private leap(from: number, to: number): string {
    if (!this.blocks.has(to)) this.blocks.set(to, from);
    return `break ${this.prefix}b${to};`;
  }

  private loopsAround(offset: number): Loop[] {
    let loops = this.around.get(offset);
    if (loops === undefined) {
      loops = [...this.loops.values()].filter(({ head, end }) => head < offset && offset < end);
      this.around.set(offset, loops);
    }
    return loops;
  }
}
