/** What the machine keeps about one executable's bytecode. All of it is a cache: no result or step count depends on it. */

import { type Code, Form, withBody } from "../bytecode/code.ts";
import type { Cell, Marks, Slot } from "../heap/cell.ts";
import type { Executable } from "../objects/js/kinds/executable.ts";
import { makeExecutable } from "../objects/js/kinds/function.ts";
import type { JsObject } from "../objects/js/model/object.ts";
import type { Realm } from "../objects/js/realm/realm.ts";
import { type Cache, EMPTY, pruned } from "./caches/cache.ts";
import { type Frame, frameBytes } from "./frame.ts";
import { type Decoded, decodedOf } from "./interpreter/decode.ts";
import type { Machine } from "./machine.ts";

/** What the slow paths have seen at an instruction. */
export const enum TypeFeedback {
  None = 0,
  /** An operand, or the base of a keyed access, was a string. */
  Text = 1,
  /** An operand was an object, null or undefined. */
  Reference = 2,
  /** Something for which there is no fast path. */
  Other = 4,
  /** An index was past the end, or at a hole. */
  Outside = 8,
  /** More shapes or callees than the site's own cache holds. */
  Megamorphic = 16,
  /** A guard of compiled code has failed here. */
  Deoptimized = 32,
  /** It has read another function than compiled code took it to. */
  Changed = 64,
}

/** Runs a frame from its offset. Gives its result, UNWIND or INTERPRET. */
export type FrameEntry = (stackBudget: number, frame: Frame) => Slot;

/** A piece of compiled code. */
export interface Unit {
  readonly bytes: number;
  /** False if it holds on to something that is otherwise dead. */
  isWorthKeeping(marks: Marks): boolean;
  /** Sends the executable, or the loop, back to the interpreter. */
  discard(): void;
}

/** What the machine needs of the jit. */
export interface Compiler {
  /** Sets `warmUp` of new feedback: the steps that the interpreter should spend in the code before it is compiled. */
  prepare(feedback: FunctionFeedback): void;
  /** Sets the executable's entry, or `resume` for a coroutine. Otherwise it sets `warmUp` again, and gives false. */
  compileFunction(feedback: FunctionFeedback, isConstruct: boolean, callee: JsObject | undefined): boolean;
  /** For a loop whose cache has counted its `slot` down. Gives its entry, or sets the count again. */
  enterLoop(feedback: FunctionFeedback, offset: number, frame: Frame): FrameEntry | undefined;
  /** Takes the executables that a census has found alive. */
  recount(feedbacks: readonly FunctionFeedback[]): void;
}

export const NEVER_HOT = 2 ** 30;

/** A sandbox that is being restored gets its jit later. */
const WARM_UP_WITHOUT_JIT = 1000;
const NO_NOTES = new Uint8Array(0);
/** A slice of it has no spare room, which in a small array that has grown is most of the size. */
const EMPTY_CACHES = Array.from(new Array(64), () => EMPTY);

export class FunctionFeedback implements Cell {
  mark = 0;
  readonly code: Code;
  readonly machine: Machine;
  readonly realm: Realm;
  readonly words: Int32Array;
  readonly decoded: Decoded;
  readonly constants: Slot[];
  /** By site. */
  readonly caches: Cache[];
  readonly frameBytes: number;
  readonly isClass: boolean;
  /** Steps until calls go through the executable's entries, and so reach the jit. */
  warmUp = WARM_UP_WITHOUT_JIT;
  /** How often its compiled code has been discarded for guessing wrong. Early code starts one below zero. */
  generation = 0;
  /** The steps that it will have spent in the interpreter when `warmUp` runs out. */
  heat = WARM_UP_WITHOUT_JIT;
  /** It has waited long enough once, and need not wait again. */
  isDue = false;
  /** It has earned compiled code of its own, from all that its caches have seen. */
  isVeryHot = false;
  /** It was among the first of its sandbox to be compiled, and so after little warming up. */
  wasEarly = false;
  /** A sandbox that this one is a fork of has compiled it. */
  wasHot = false;
  /** A compiled coroutine. */
  resume: FrameEntry | undefined = undefined;
  units: Unit[] | undefined = undefined;
  /** For the `prototype` of `new.target`. */
  prototypeCache = EMPTY;
  /** By offset. */
  notes: Uint8Array = NO_NOTES;

  constructor(readonly executable: Executable) {
    const code = withBody(executable.code as Code);
    this.code = code;
    this.realm = executable.realm;
    this.machine = executable.realm.runtime as Machine;
    this.words = code.instructions;
    this.decoded = decodedOf(code);
    this.constants = this.decoded.constants;
    this.caches = EMPTY_CACHES.slice(0, Math.max(code.siteCount, 1));
    while (this.caches.length < code.siteCount) this.caches.push(EMPTY);
    this.frameBytes = frameBytes(code.registerCount);
    this.isClass = code.form >= Form.BaseClass;
    this.machine.compiler?.prepare(this);
    this.machine.host?.debugger?.notice(code.source);
  }

  waitFor(steps: number): void {
    this.heat += steps - this.warmUp;
    this.warmUp = steps;
  }

  /** The constant of a Name operand. */
  nameAt(at: number): string {
    return this.code.constants[~this.words[at]] as string;
  }

  notesAt(offset: number): TypeFeedback {
    return this.notes === NO_NOTES ? TypeFeedback.None : this.notes[offset];
  }

  note(offset: number, note: TypeFeedback): void {
    if (this.notes === NO_NOTES) this.notes = new Uint8Array(this.words.length);
    this.notes[offset] |= note;
  }

  nestedExecutable(index: number): Executable {
    const { executable, code } = this;
    executable.nested ??= new Array(code.functions.length);
    executable.nested[index] ??= makeExecutable(executable.realm, code.functions[index]);
    return executable.nested[index];
  }

  bytes(): number {
    return 0;
  }

  traceChildren(): void {
    this.machine.feedbackSeen.push(this);
  }

  /** Lets go of guest data that the census has not counted. */
  prune(marks: Marks): void {
    const { caches } = this;
    for (let i = 0; i < caches.length; i++) caches[i] = pruned(caches[i], marks);
    this.prototypeCache = pruned(this.prototypeCache, marks);
    for (const unit of this.units?.filter((each) => !each.isWorthKeeping(marks)) ?? []) unit.discard();
  }
}

export function feedbackOf(executable: Executable): FunctionFeedback {
  executable.feedback ??= new FunctionFeedback(executable);
  return executable.feedback as FunctionFeedback;
}
