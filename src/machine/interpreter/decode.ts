/**
 * The interpreter's form of bytecode: linked objects, whose fields V8 loads without the checks that an array needs.
 * A block is decoded when it first runs. The result depends on the code alone, so sandboxes share it.
 */

import { type Code, type Constant, Form, Register } from "../../bytecode/code.ts";
import { isConditionalJump, Op, opcodeOf, Role, TypeTest } from "../../bytecode/opcodes.ts";
import { wrapBigInt } from "../../heap/bigints.ts";
import type { Slot } from "../../heap/cell.ts";
import { wrapLiteral } from "../../heap/strings.ts";
import { prepareRegisters } from "../frame.ts";

/** The cases of the interpreter's loop. An opcode's own case has its name. */
export const enum Fast {
  /** The instruction always takes its slow path. */
  None,
  Enter,
  Loop,
  Jump,
  JumpIfTrue,
  JumpIfNullish,
  JumpIfUndefined,
  JumpIfUnset,
  JumpIfNilOrFalse,
  Switch,
  Call,
  CallIntrinsic,
  Return,
  Move,
  /** GetSlot without hops. */
  GetOwnSlot,
  GetSlot,
  SetSlot,
  CheckSet,
  GetGlobal,
  SetGlobal,
  CoerceThis,
  GetNamed,
  SetNamed,
  GetKeyed,
  SetKeyed,
  GetPrivate,
  SetPrivate,
  In,
  Add,
  Subtract,
  Multiply,
  Divide,
  Remainder,
  BitAnd,
  BitOr,
  BitXor,
  ShiftLeft,
  ShiftRight,
  ShiftRightUnsigned,
  Negate,
  Increment,
  Decrement,
  BitNot,
  ToNumber,
  Less,
  LessOrEqual,
  Greater,
  GreaterOrEqual,
  LooseEqual,
  StrictEqual,
  /** A strict comparison with a constant of this type. */
  EqualsNumber,
  EqualsText,
  Not,
  IsUndefined,
  IsNull,
  IsNullish,
  IsNumber,
  IsString,
  IsFunction,
  IsObject,
  IsAnyObject,
}

const FAST_BY_OPCODE: [Fast, ...number[]][] = [
  [Fast.Enter, Op.Enter],
  [Fast.Loop, Op.Loop],
  [Fast.Jump, Op.Jump],
  [Fast.JumpIfTrue, Op.JumpIfTrue, Op.JumpIfFalse],
  [Fast.JumpIfNullish, Op.JumpIfNullish, Op.JumpIfNotNullish],
  [Fast.JumpIfUndefined, Op.JumpIfUndefined, Op.JumpIfNotUndefined],
  [Fast.JumpIfUnset, Op.JumpIfUnset, Op.JumpIfSet],
  [Fast.JumpIfNilOrFalse, Op.JumpIfNilOrFalse, Op.JumpUnlessNilOrFalse],
  [Fast.Switch, Op.Switch],
  [Fast.Call, Op.Call, Op.TailCall],
  [Fast.CallIntrinsic, Op.CallIntrinsic],
  [Fast.Return, Op.Return, Op.Suspend],
  [Fast.Move, Op.Move],
  [Fast.GetSlot, Op.GetSlot, Op.GetConstantSlot],
  [Fast.SetSlot, Op.SetSlot],
  [Fast.CheckSet, Op.CheckSet],
  [Fast.GetGlobal, Op.GetGlobal, Op.FindGlobal, Op.GetTop, Op.GetIntrinsic],
  [Fast.SetGlobal, Op.SetGlobal, Op.SetTop],
  [Fast.CoerceThis, Op.CoerceThis],
  [Fast.GetNamed, Op.GetNamed],
  [Fast.SetNamed, Op.SetNamed, Op.DefineNamed],
  [Fast.GetKeyed, Op.GetKeyed],
  [Fast.SetKeyed, Op.SetKeyed],
  [Fast.GetPrivate, Op.GetPrivate],
  [Fast.SetPrivate, Op.SetPrivate],
  [Fast.In, Op.In],
  [Fast.Add, Op.Add],
  [Fast.Subtract, Op.Subtract],
  [Fast.Multiply, Op.Multiply],
  [Fast.Divide, Op.Divide],
  [Fast.Remainder, Op.Remainder],
  [Fast.BitAnd, Op.BitAnd],
  [Fast.BitOr, Op.BitOr],
  [Fast.BitXor, Op.BitXor],
  [Fast.ShiftLeft, Op.ShiftLeft],
  [Fast.ShiftRight, Op.ShiftRight],
  [Fast.ShiftRightUnsigned, Op.ShiftRightUnsigned],
  [Fast.Negate, Op.Negate],
  [Fast.Increment, Op.Increment],
  [Fast.Decrement, Op.Decrement],
  [Fast.BitNot, Op.BitNot],
  [Fast.ToNumber, Op.ToNumber, Op.ToNumeric, Op.ToKey],
  [Fast.Less, Op.Less],
  [Fast.LessOrEqual, Op.LessOrEqual],
  [Fast.Greater, Op.Greater],
  [Fast.GreaterOrEqual, Op.GreaterOrEqual],
  [Fast.LooseEqual, Op.LooseEqual],
  [Fast.StrictEqual, Op.StrictEqual],
  [Fast.Not, Op.Not],
];

const FAST_BY_TYPE_TEST: { [Test in number]?: Fast } = {
  [TypeTest.Undefined]: Fast.IsUndefined,
  [TypeTest.Number]: Fast.IsNumber,
  [TypeTest.String]: Fast.IsString,
  [TypeTest.Function]: Fast.IsFunction,
  [TypeTest.Object]: Fast.IsObject,
  [TypeTest.AnyObject]: Fast.IsAnyObject,
};

/** The case does not allow for a constant as the first operand. */
export const needsRegister = (fast: Fast): boolean =>
  fast === Fast.Call ||
  (fast >= Fast.GetNamed && fast <= Fast.SetPrivate) ||
  (fast >= Fast.EqualsNumber && fast !== Fast.Not);

/** In place of an opcode. */
export const UNDECODED = opcodeOf.length;

/** A block can be a megabyte of straight code, which takes too long to decode without a look at the clock. */
export const MOST_DECODED_AT_ONCE = 256;

const fastOf = new Uint8Array(UNDECODED);
for (const [fast, ...ops] of FAST_BY_OPCODE) for (const op of ops) fastOf[op] = fast;

/** One of the values that an instruction reads after its first three. */
export class Operand {
  next: Operand | undefined = undefined;

  constructor(
    /** -1 for the constant. */
    readonly register: number,
    readonly constant: Slot,
  ) {}
}

/** The fields are in the order of how often the loop reads them, which spares it cache misses. */
export class Instruction {
  fast = Fast.None;
  /** Where control goes on. */
  next: Instruction = this;
  /** The register that it sets, or -1. */
  result = -1;
  /** `a`, `b` and `c` are the first registers that it reads, those of its list included, or -1 for the constant. */
  a = -1;
  /** `x` and `y` are its plain numbers, in order. A site, or the length of a list, is the last. */
  x = 0;
  b = -1;
  /** Where control goes if its test holds. */
  jump: Instruction = this;
  constantB: Slot = undefined;
  y = 0;
  c = -1;
  /** The rest of what it reads. For a Switch, its targets. */
  more: Operand | Instruction[] | undefined = undefined;
  /** Chooses its slow path. */
  op = UNDECODED;
  readonly offset: number;
  constantC: Slot = undefined;
  constantA: Slot = undefined;

  constructor(offset: number) {
    this.offset = offset;
  }
}

/** Its result is a boolean, so it can make the jump that follows it. */
const isTest = (op: number): boolean =>
  (op >= Op.Less && op <= Op.GreaterOrEqual) ||
  (op >= Op.LooseEqual && op <= Op.Not) ||
  op === Op.IsType ||
  op === Op.In ||
  op === Op.InstanceOf;

function guestConstant(constant: Constant): Slot {
  if (typeof constant === "string") return wrapLiteral(constant);
  return typeof constant === "bigint" ? wrapBigInt(constant) : constant;
}

/** The case for a comparison of a register with a constant. */
function comparisonWith(constant: Slot, isStrict: boolean): Fast {
  if (!isStrict) return constant === undefined || constant === null ? Fast.IsNullish : Fast.LooseEqual;
  if (typeof constant === "number") return Fast.EqualsNumber;
  if (typeof constant === "string") return Fast.EqualsText;
  return constant === undefined ? Fast.IsUndefined : constant === null ? Fast.IsNull : Fast.StrictEqual;
}

export class Decoded {
  readonly constants: Slot[];
  /** The Enter instruction, decoded. */
  readonly entry: Instruction;
  readonly registerCount: number;
  readonly parameterCount: number;
  /** The same, if a call has only to copy so many arguments. It is -1 for a class, and with a list of the rest. */
  readonly plainCount: number;
  /** As far as they have been reached. */
  readonly byOffset: (Instruction | undefined)[];
  private readonly words: Int32Array;

  constructor(code: Code) {
    this.words = code.instructions;
    this.registerCount = code.registerCount;
    prepareRegisters(code.registerCount);
    this.parameterCount = code.parameterCount;
    this.plainCount = code.restFrom < 0 && code.form < Form.BaseClass ? code.parameterCount : -1;
    this.byOffset = new Array(code.instructions.length);
    // Starting from a non-number keeps all of these arrays of one kind for the host. The copy has no spare room.
    const constants: Slot[] = [undefined];
    for (let i = 0; i < code.constants.length; i++) constants[i] = guestConstant(code.constants[i]);
    this.constants = constants.slice();
    this.entry = this.at(0);
    this.decode(this.entry);
  }

  at(offset: number): Instruction {
    let instruction = this.byOffset[offset];
    if (instruction === undefined) {
      instruction = new Instruction(offset);
      this.byOffset[offset] = instruction;
    }
    return instruction;
  }

  /** False if it has left the rest of a long block for later. */
  decodeBlock(first: Instruction): boolean {
    for (let each = first, count = 0; each.op === UNDECODED; each = each.next) {
      if (count++ === MOST_DECODED_AT_ONCE) return false;
      this.decode(each);
      if (each.jump !== each.next) break;
    }
    return true;
  }

  /** Passes over a plain jump. */
  private destination(offset: number): Instruction {
    return this.at(this.words[offset] === Op.Jump ? this.words[offset + 1] : offset);
  }

  private decode(instruction: Instruction): void {
    const { words } = this;
    const { offset } = instruction;
    const op = words[offset];
    const { operands, list, ends } = opcodeOf[op];
    const listAt = offset + 2 + operands.length;
    const after = list === undefined ? listAt - 1 : listAt + words[listAt - 1];
    instruction.op = op;
    instruction.fast = fastOf[op];
    if (!ends) instruction.next = instruction.jump = this.destination(after);
    let reads = 0;
    let numbers = 0;
    let last: Operand | undefined;
    for (let at = offset + 1; at < after; at++) {
      const word = words[at];
      const role = at < listAt - 1 ? operands[at - offset - 1] : at < listAt ? Role.Count : list;
      if (role === Role.Reads) {
        // The names of a NewObject are in its shape.
        if (op !== Op.NewObject || (at - listAt) % 2 === 1) last = this.addRead(instruction, reads++, word, last);
      } else if (role === Role.Writes) instruction.result = words[offset + 1];
      else if (role === Role.Target) {
        if (list === undefined) instruction.jump = this.destination(word);
      } else if (role === Role.Name) continue;
      else if (numbers++ === 0) instruction.x = word;
      else instruction.y = word;
    }
    this.specialise(instruction, after);
    if (isTest(op)) this.fuseJump(instruction, after);
  }

  /** Gives the last of `more`. */
  private addRead(instruction: Instruction, index: number, word: number, last?: Operand): Operand | undefined {
    const register = word < 0 ? -1 : word;
    const constant = word < 0 ? this.constants[~word] : undefined;
    if (index === 0) {
      instruction.a = register;
      instruction.constantA = constant;
    } else if (index === 1) {
      instruction.b = register;
      instruction.constantB = constant;
    } else if (index === 2) {
      instruction.c = register;
      instruction.constantC = constant;
    } else {
      const operand = new Operand(register, constant);
      if (last === undefined) instruction.more = operand;
      else last.next = operand;
      return operand;
    }
    return undefined;
  }

  private specialise(i: Instruction, after: number): void {
    const { op } = i;
    if (i.a < 0 && needsRegister(i.fast)) i.fast = Fast.None;
    if (op === Op.Jump) i.next = i.jump;
    else if (isConditionalJump(op)) {
      // Of each pair of opposites, the loop knows only the first.
      if (op % 2 === 0) swapWays(i);
    } else if (op === Op.StrictEqual || op === Op.LooseEqual) {
      if (i.a >= 0 && i.b < 0) i.fast = comparisonWith(i.constantB, op === Op.StrictEqual);
    } else if (op === Op.IsType) {
      if (i.a >= 0) i.fast = FAST_BY_TYPE_TEST[i.x] ?? Fast.None;
    } else if (op === Op.Switch) {
      const targets = [this.entry];
      for (let k = 0; k < i.y; k++) targets[k] = this.destination(this.words[after - i.y + k]);
      i.more = targets;
    } else if (op === Op.TailCall || op === Op.TailCallList) {
      // For a callee that does not take the frame's place, but gives a result.
      i.result = Register.Callee;
      i.next = i.jump = returnOf(i.result, i.offset);
    } else if (i.fast === Fast.GetSlot && i.x === 0) i.fast = Fast.GetOwnSlot;
  }

  private fuseJump(test: Instruction, after: number): void {
    const { words } = this;
    const op = words[after];
    if ((op !== Op.JumpIfTrue && op !== Op.JumpIfFalse) || words[after + 1] !== test.result) return;
    test.next = this.destination(after + 3);
    test.jump = this.destination(words[after + 2]);
    if (op === Op.JumpIfFalse) swapWays(test);
  }
}

function swapWays(instruction: Instruction): void {
  const { next, jump } = instruction;
  instruction.next = jump;
  instruction.jump = next;
}

/** A Return that is in no bytecode. */
export function returnOf(register: number, offset: number): Instruction {
  const instruction = new Instruction(offset);
  instruction.op = Op.Return;
  instruction.fast = Fast.Return;
  instruction.a = register;
  return instruction;
}

export function decodedOf(code: Code): Decoded {
  code.decoded ??= new Decoded(code);
  return code.decoded as Decoded;
}
