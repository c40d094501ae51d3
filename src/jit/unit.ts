/**
 * A piece of compiled code at run time, and the ways out of it. Compiled code keeps registers in the host's variables.
 * When it cannot go on, it passes them here with the number of an exit, and gets frames made of them.
 */

import type { Cell, Marks, Slot, Value } from "../heap/cell.ts";
import { admit, interpretNested } from "../machine/calls.ts";
import type { FunctionFeedback, TypeFeedback, Unit } from "../machine/feedback.ts";
import { blankRegisters, Frame } from "../machine/frame.ts";
import type { Machine } from "../machine/machine.ts";
import { INTERPRET, UNWIND } from "../machine/signals.ts";
import { Next } from "../machine/stack.ts";
import { Shape } from "../objects/js/model/shape.ts";

/** An instruction of a function in the unit: the unit's own, or one that it has inlined. */
export interface Place {
  readonly feedback: FunctionFeedback;
  readonly offset: number;
  /** The variable of register 0. */
  readonly base: number;
  readonly isConstruct: boolean;
  /** Where it was inlined, unless that was a tail call from the top. */
  readonly caller: Place | undefined;
}

export interface Exit {
  readonly place: Place;
  /** Those whose values it is given. */
  readonly variables: readonly number[];
  /** For a failed guess: what to note at the place. Undefined where the interpreter takes over by design. */
  readonly blame: TypeFeedback | undefined;
}

/** What the jit has done in one sandbox. No result shows any of it, so tests and profiles look here. */
export class JitCounts {
  compiled = 0;
  /** Code that it could not translate, or that the host would not compile. */
  declined = 0;
  inlinedWords = 0;
  /** Guards that failed. */
  deoptimized = 0;
  /** Calls of compiled code that have put their frames on the heap. */
  unwound = 0;
}

/**
 * Code is compiled again once its failed guesses, or its misses, have cost about as much as that will: after so many for
 * each character of its text, doubled for each earlier attempt.
 */
const DEOPTIMIZATIONS_PER_CHARACTER = 0.1;
const MISSES_PER_CHARACTER = 10;

export class CompiledUnit implements Unit {
  readonly exits: Exit[] = [];
  /** The guest data among its constants. */
  readonly held: Cell[] = [];
  /** What it takes of the host's stack. */
  stackBudget = 0;
  bytes = 0;
  /** It is a loop or coroutine, and its exits pass on its frame before the variables. */
  takesFrame = false;
  /** If so many slices of steps end in it, it is compiled again with more care. */
  slicesLeft = Infinity;
  /** How often it has met shapes that it has no case for, and gone on by the general path. */
  misses = 0;
  private isDiscarded = false;
  private deoptimizations = 0;
  private readonly machine: Machine;

  constructor(
    readonly feedback: FunctionFeedback,
    private readonly counts: JitCounts,
    private readonly uninstall: () => void,
  ) {
    this.machine = feedback.machine;
  }

  /**
   * A safepoint whose fuel is gone puts the unit in a template literal, and unwinds unless that is empty. A plain call
   * would make V8 throw its optimised code away the first time that each safepoint is reached; a conversion does not.
   */
  toString(): string {
    if (--this.slicesLeft === 0) {
      this.feedback.isVeryHot = true;
      this.discard();
    }
    if (this.misses > this.tolerated(MISSES_PER_CHARACTER)) this.retry();
    return this.machine.poll() || this.isDiscarded ? "unwind" : "";
  }

  /** Leaves the rest of the call to the interpreter. */
  readonly deoptimize = (stackBudget: number, number: number, ...values: Slot[]): Slot => {
    const { place, blame, variables } = this.exits[number];
    const root = this.rootAmong(values);
    const first = this.frameAt(place, root, variables, values);
    if (stackBudget < 0) return admit(first, stackBudget + this.stackBudget);
    if (blame !== undefined) this.blame(place, blame);
    if (first === root) return INTERPRET;
    let result = interpretNested(first, stackBudget);
    for (let { caller } = place; caller !== undefined; caller = caller.caller) {
      const frame = this.frameAt(caller, root, variables, values);
      if (result !== UNWIND) frame.deliver(result);
      if (frame === root) return result === UNWIND ? result : INTERPRET;
      if (result === UNWIND) this.machine.stack.unwind(frame);
      else result = interpretNested(frame, stackBudget);
    }
    return result;
  };

  /** Puts the frames on the heap. Unless the stack has a plan, the innermost is to get `result`. */
  readonly unwind = (result: Slot, number: number, ...values: Slot[]): Value => {
    const { stack } = this.machine;
    const root = this.rootAmong(values);
    this.counts.unwound++;
    if (stack.next === Next.Nothing) stack.plan(Next.Deliver, result);
    const exit = this.exits[number];
    for (let place: Place | undefined = exit.place; place !== undefined; place = place.caller) {
      const frame = this.frameAt(place, root, exit.variables, values);
      if (frame !== root) stack.unwind(frame);
    }
    return UNWIND;
  };

  /** For code that expects to unwind. `take` gives the arguments of `unwind`, which a conversion of the result calls. */
  unwinder(take: () => Parameters<CompiledUnit["unwind"]>): object {
    return {
      toString: () => {
        this.unwind(...take());
        return "";
      },
    };
  }

  isWorthKeeping(marks: Marks): boolean {
    return this.held.every((cell) => (cell instanceof Shape ? cell.isWorthKeeping(marks) : marks.isLive(cell)));
  }

  discard(): void {
    if (this.isDiscarded) return;
    const { feedback } = this;
    this.isDiscarded = true;
    feedback.units = feedback.units?.filter((unit) => unit !== this);
    this.uninstall();
  }

  private blame({ feedback, offset }: Place, note: TypeFeedback): void {
    feedback.note(offset, note);
    this.counts.deoptimized++;
    if (++this.deoptimizations > this.tolerated(DEOPTIMIZATIONS_PER_CHARACTER)) this.retry();
  }

  private tolerated(perCharacter: number): number {
    return perCharacter * this.bytes * 2 ** Math.min(this.feedback.generation, 10);
  }

  private retry(): void {
    if (this.isDiscarded) return;
    this.feedback.generation++;
    this.discard();
  }

  private rootAmong(values: Slot[]): Frame | undefined {
    return this.takesFrame ? (values.shift() as Frame) : undefined;
  }

  private frameAt(place: Place, root: Frame | undefined, variables: readonly number[], values: Slot[]): Frame {
    const { feedback, offset, base, isConstruct } = place;
    const count = feedback.code.registerCount;
    let frame = base === 0 ? root : undefined;
    if (frame === undefined) {
      const registers = blankRegisters(count, undefined, undefined, undefined, undefined);
      frame = new Frame(feedback, registers, undefined, 0, isConstruct);
      this.machine.meter.credit -= feedback.frameBytes;
    }
    frame.offset = offset;
    for (let i = 0; i < variables.length; i++) {
      const register = variables[i] - base;
      if (register >= 0 && register < count) frame.registers[register] = values[i];
    }
    return frame;
  }
}
