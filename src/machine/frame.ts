import { type Code, Register } from "../bytecode/code.ts";
import { hasRegister, livenessOf } from "../bytecode/liveness.ts";
import { Op, opcodeOf, Role, sizeAt } from "../bytecode/opcodes.ts";
import { instructionStarts } from "../bytecode/verifier.ts";
import { Bytes, blank, type Cell, type Slot, type Tracer, type Value } from "../heap/cell.ts";
import { field, registerCell } from "../heap/fields.ts";
import { Trace } from "../objects/js/errors/errors.ts";
import { makeArray } from "../objects/js/kinds/array.ts";
import { Executable } from "../objects/js/kinds/executable.ts";
import type { JsObject } from "../objects/js/model/object.ts";
import { type FunctionFeedback, feedbackOf } from "./feedback.ts";
import type { Instruction } from "./interpreter/decode.ts";

/** Stored in snapshots, and read by guest-language built-ins. */
export const enum FrameState {
  Suspended,
  Running,
  Done,
}

export const frameBytes = (registerCount: number): number =>
  Bytes.Cell + Bytes.Array + (8 + registerCount) * Bytes.Word;

/** One call of bytecode. Unless it is executing, `offset` is the instruction that waits for its result. */
export class Frame implements Cell {
  mark = 0;
  offset = 0;
  state = FrameState.Running;
  /** Where the exception that it caught last was thrown, for Rethrow. */
  caught: Trace | undefined = undefined;

  constructor(
    public feedback: FunctionFeedback,
    public registers: Slot[],
    public caller: Frame | undefined,
    /** How many calls may be nested in it. Above compiled code it is only a lower bound. */
    public depthLeft: number,
    public isConstruct: boolean,
    /** The caller's instruction, if the interpreter has made the call. It only spares a look-up. */
    public returnTo?: Instruction,
  ) {}

  /** Makes a suspended frame wait for the value that it is resumed with. False if it is not suspended. */
  wake(mode: number): boolean {
    if (this.state !== FrameState.Suspended) return false;
    this.state = FrameState.Running;
    this.registers[this.feedback.words[this.offset + 2]] = mode;
    return true;
  }

  /** Completes the instruction that is under way. */
  deliver(result: Slot): void {
    const { offset } = this;
    const words = this.feedback.code.instructions;
    if (opcodeOf[words[offset]].operands[0] === Role.Writes) this.registers[words[offset + 1]] = result;
    this.offset = offset + sizeAt(words, offset);
  }

  /** Delivers the result of a call. False for a tail call, which keeps its frame only for a native: that then ends too. */
  receive(result: Slot): boolean {
    const op = this.feedback.words[this.offset];
    if (op === Op.TailCall || op === Op.TailCallList) return false;
    this.deliver(result);
    return true;
  }

  /** Only while it is not executing. */
  dropDeadRegisters(): void {
    const { registers } = this;
    const { code } = this.feedback;
    const live = livenessOf(code).during(this.offset);
    for (let i = 0; i < code.registerCount; i++) if (!hasRegister(live, i)) registers[i] = undefined;
  }

  bytes(): number {
    return frameBytes(this.registers.length);
  }

  traceChildren(tracer: Tracer): void {
    if (this.state === FrameState.Done) this.forget();
    else if (this.state === FrameState.Suspended || this.feedback.machine.seesAllFrames) this.dropDeadRegisters();
    tracer.value(this.feedback.executable);
    tracer.value(this.caller);
    tracer.value(this.caught);
    tracer.values(this.registers);
  }

  /** A copy, in which the dead ones are undefined. Only while it is not executing. */
  liveRegisters(): Slot[] {
    if (this.state === FrameState.Done) return [];
    const { code } = this.feedback;
    const live = livenessOf(code).during(this.offset);
    return this.registers.slice(0, code.registerCount).map((slot, i) => (hasRegister(live, i) ? slot : undefined));
  }

  restored(): void {
    const { code } = this.feedback;
    const { state, offset, registers } = this;
    if (state === FrameState.Done) return;
    const isAtSuspend = code.instructions[offset] === Op.Suspend && this.caller === undefined;
    const fits = state === FrameState.Running || (state === FrameState.Suspended && isAtSuspend);
    if (!fits || startsOf(code)[offset] !== 1 || registers.length !== code.registerCount) {
      throw new Error("A frame does not fit its code");
    }
    this.registers = blankRegisters(registers.length, undefined, undefined, undefined, undefined);
    for (let i = 0; i < registers.length; i++) this.registers[i] = registers[i];
  }

  private forget(): void {
    this.registers = [];
    this.caller = this.caught = undefined;
  }
}
registerCell(
  "Frame",
  Frame,
  () => new Frame(blank, [], undefined, -1, false),
  () => ({
    executable: field.late(
      field.cell(Executable),
      ({ feedback }) => feedback.executable,
      (frame, executable) => {
        frame.feedback = feedbackOf(executable);
      },
    ),
    state: field.number,
    offset: field.number,
    isConstruct: field.boolean,
    caller: field.optional(field.cell(Frame)),
    caught: field.computed(
      field.optional(field.cell(Trace)),
      ({ state, caught }) => (state === FrameState.Done ? undefined : caught),
      (frame, trace) => {
        frame.caught = trace;
      },
    ),
    registers: field.computed(
      field.values,
      (frame) => frame.liveRegisters(),
      (frame, registers) => {
        frame.registers = registers;
      },
    ),
  }),
);

const knownStarts = new WeakMap<Code, Uint8Array>();

function startsOf(code: Code): Uint8Array {
  if (!knownStarts.has(code)) knownStarts.set(code, instructionStarts(code));
  return knownStarts.get(code) as Uint8Array;
}

/** The host allocates a literal inline, and all of these arrays are of one kind. They may be longer than asked. */
export function blankRegisters(
  count: number,
  callee: Slot,
  receiver: Slot,
  newTarget: Slot,
  environment: Slot,
  argument?: Slot,
): Slot[] {
  const _ = undefined;
  if (count <= 8) return [callee, receiver, newTarget, environment, argument, _, _, _];
  if (count <= 12) return [callee, receiver, newTarget, environment, argument, _, _, _, _, _, _, _];
  return longerRegisters(count, callee, receiver, newTarget, environment, argument);
}

/** Apart, because V8 inlines no long function. */
function longerRegisters(
  count: number,
  callee: Slot,
  receiver: Slot,
  newTarget: Slot,
  environment: Slot,
  argument: Slot,
): Slot[] {
  const _ = undefined;
  if (count <= 20)
    return [callee, receiver, newTarget, environment, argument, _, _, _, _, _, _, _, _, _, _, _, _, _, _, _];
  const registers = blanks.slice(0, count);
  registers[Register.Callee] = callee;
  registers[Register.Receiver] = receiver;
  registers[Register.NewTarget] = newTarget;
  registers[Register.Environment] = environment;
  registers[Register.FirstParameter] = argument;
  return registers;
}

const blanks: Slot[] = [undefined];

/** Must come before `blankRegisters` is asked for so many. */
export function prepareRegisters(count: number): void {
  while (blanks.length < count) blanks.push(undefined);
}

/** A frame without a caller, about to run. Its bytes are given back when it returns. */
export function makeFrame(
  feedback: FunctionFeedback,
  callee: JsObject,
  receiver: Value,
  newTarget: Value,
  args: readonly Value[],
): Frame {
  const { registerCount, parameterCount, restFrom } = feedback.code;
  const registers = blankRegisters(registerCount, callee, receiver, newTarget, callee.s0);
  const count = Math.min(parameterCount, args.length);
  for (let i = 0; i < count; i++) registers[Register.FirstParameter + i] = args[i];
  if (restFrom >= 0) {
    registers[Register.FirstParameter + parameterCount] = makeArray(feedback.executable.realm, args.slice(restFrom));
  }
  feedback.machine.meter.allocate(feedback.frameBytes);
  return new Frame(feedback, registers, undefined, 0, newTarget !== undefined);
}
