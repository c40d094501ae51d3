/**
 * The interpreter's form of bytecode: linked objects, whose fields V8 loads without the checks that an array needs.
 * A block is decoded when it first runs. The result depends on the code alone, so sandboxes share it.
 */

import type { Code, Constant } from "../../bytecode/code.ts";
import { isConditionalJump, Op, opcodeOf, oppositeJump, Role, sizeAt } from "../../bytecode/opcodes.ts";
import { wrapBigInt } from "../../heap/bigints.ts";
import type { Slot } from "../../heap/cell.ts";
import { wrapLiteral } from "../../heap/strings.ts";

/** Not an opcode of stored code. */
export const UNDECODED = -1;

export class Instruction {
  op = UNDECODED;
  /** The register that it sets, or -1. */
  result = -1;
  /** The registers that it reads. Where one is -1, the operand is the constant. */
  a = -1;
  b = -1;
  c = -1;
  constantA: Slot = undefined;
  constantB: Slot = undefined;
  constantC: Slot = undefined;
  /** Its plain numbers, in order. A site, or the length of a list, is the last. */
  x = 0;
  y = 0;
  /** Where control goes on, and where it goes if the instruction's test holds. */
  next: Instruction = this;
  jump: Instruction = this;

  constructor(readonly offset: number) {}
}

const isTest = (op: number): boolean =>
  (op >= Op.Less && op <= Op.GreaterOrEqual) || op === Op.LooseEqual || op === Op.StrictEqual;

function guestConstant(constant: Constant): Slot {
  if (typeof constant === "string") return wrapLiteral(constant);
  return typeof constant === "bigint" ? wrapBigInt(constant) : constant;
}

export class Decoded {
  readonly constants: Slot[];
  readonly entry: Instruction;
  private readonly words: Int32Array;
  private readonly byOffset: (Instruction | undefined)[];

  constructor(code: Code) {
    this.words = code.instructions;
    this.byOffset = new Array(code.instructions.length);
    // Starting from a non-number keeps all of these arrays of one kind for the host. The copy has no spare room.
    const constants: Slot[] = [undefined];
    for (let i = 0; i < code.constants.length; i++) constants[i] = guestConstant(code.constants[i]);
    this.constants = constants.slice();
    this.entry = this.add(0);
  }

  /** An instruction that is under way. Compiled code may have begun it, so it need not be decoded yet. */
  running(offset: number): Instruction {
    const instruction = this.at(offset);
    if (instruction.op === UNDECODED) this.decode(instruction);
    return instruction;
  }

  at(offset: number): Instruction {
    return this.byOffset[offset] ?? this.add(offset);
  }

  decodeBlock(first: Instruction): void {
    for (let each = first; each.op === UNDECODED; each = each.next) {
      this.decode(each);
      if (each.jump !== each.next) return;
    }
  }

  private add(offset: number): Instruction {
    const instruction = new Instruction(offset);
    this.byOffset[offset] = instruction;
    return instruction;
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
    const after = offset + sizeAt(words, offset);
    instruction.op = op;
    if (!ends) instruction.next = instruction.jump = this.destination(after);
    let reads = 0;
    let numbers = 0;
    for (let i = 0; i < operands.length + (list === undefined ? 0 : 1); i++) {
      const word = words[offset + 1 + i];
      const role = operands[i] ?? Role.Count;
      if (role === Role.Reads) this.setRead(instruction, reads++, word);
      else if (role === Role.Target) instruction.jump = this.destination(word);
      else if (role === Role.Writes) instruction.result = words[offset + 1];
      else if (role !== Role.Name) instruction[numbers++ === 0 ? "x" : "y"] = word;
    }
    if (op === Op.CallIntrinsic) {
      for (let i = 0; i < Math.min(instruction.y, 3); i++) this.setRead(instruction, i, words[offset + 5 + i]);
    } else if (op === Op.Jump) instruction.next = instruction.jump;
    else if (isConditionalJump(op) && op % 2 === 0) this.turnRound(instruction);
    else if (isTest(op) && (words[after] === Op.JumpIfTrue || words[after] === Op.JumpIfFalse)) {
      if (words[after + 1] !== instruction.result) return;
      const ways = [this.destination(after + 3), this.destination(words[after + 2])];
      [instruction.next, instruction.jump] = words[after] === Op.JumpIfTrue ? ways : ways.reverse();
    }
  }

  /** Of each pair of conditional jumps, the interpreter knows only the first. */
  private turnRound(instruction: Instruction): void {
    instruction.op = oppositeJump(instruction.op);
    [instruction.next, instruction.jump] = [instruction.jump, instruction.next];
  }

  private setRead(instruction: Instruction, index: number, operand: number): void {
    const register = Math.max(operand, -1);
    const constant = operand < 0 ? this.constants[~operand] : undefined;
    if (index === 0) {
      instruction.a = register;
      instruction.constantA = constant;
    } else if (index === 1) {
      instruction.b = register;
      instruction.constantB = constant;
    } else {
      instruction.c = register;
      instruction.constantC = constant;
    }
  }
}

const known = new WeakMap<Code, Decoded>();

export function decodedOf(code: Code): Decoded {
  let decoded = known.get(code);
  if (decoded === undefined) {
    decoded = new Decoded(code);
    known.set(code, decoded);
  }
  return decoded;
}
