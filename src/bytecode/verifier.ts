/**
 * Checks a function that came from outside, so that the interpreter and the jit can trust its operands: every index is
 * in range, control stays on instructions, and every cycle passes a safepoint that charges.
 *
 * The types in registers are not checked. A wrong one makes the host throw, which the machine turns into a Halt.
 */

import { type Code, Form, HANDLER_ROW, handlerAt, isCoroutine, MAX_REGISTERS, Register } from "./code.ts";
import { forEachOperand, Op, opcodeOf, opNames, Role, sizeAt, TypeTest } from "./opcodes.ts";
import { damaged, unknownName } from "./stored/format-error.ts";

/** An environment is made before it is counted, so its size needs a bound. */
const LARGEST_ENVIRONMENT = 2 ** 20;
const MAX_HOPS = 4096;
const MAX_LITERAL_PROPERTIES = 64;

/** Throws a FormatError that names the first fault. Nested functions are verified on their own. */
export function verify(code: Code): void {
  new Verifier(code).run();
}

/** Marks the offsets at which an instruction starts. The opcodes and list sizes must be sound. */
export function instructionStarts({ instructions }: Code): Uint8Array {
  const starts = new Uint8Array(instructions.length);
  for (let at = 0; at < instructions.length; at += sizeAt(instructions, at)) starts[at] = 1;
  return starts;
}

const isWithin = (value: number, lowest: number, highest: number): boolean => value >= lowest && value <= highest;

class Verifier {
  private readonly words: Int32Array;
  private starts: Uint8Array = new Uint8Array(0);
  private readonly sites = new Set<number>();
  /** The instruction being checked, or -1. */
  private offset = -1;

  constructor(private readonly code: Code) {
    this.words = code.instructions;
  }

  run(): void {
    const { code, words } = this;
    this.checkSignature();
    this.checkLayout();
    this.starts = instructionStarts(code);
    this.checkHandlers();
    this.checkPositions();
    const checkOperand = (role: Role, at: number): void => this.checkOperand(role, words[at]);
    for (this.offset = 0; this.offset < words.length; this.offset += sizeAt(words, this.offset)) {
      forEachOperand(words, this.offset, checkOperand);
      this.checkInstruction(this.offset);
    }
  }

  private expect(condition: boolean, fault: string): void {
    if (condition) return;
    const place = this.offset < 0 ? "" : `, ${opNames[this.words[this.offset]]} at ${this.offset}`;
    throw damaged(`${fault} (function "${this.code.name.slice(0, 80)}"${place})`);
  }

  private checkSignature(): void {
    const { code } = this;
    const filled = Register.FirstParameter + code.parameterCount + (code.restFrom < 0 ? 0 : 1);
    this.expect(isWithin(code.form, Form.Function, Form.DerivedClass), "the form is unknown");
    this.expect(isWithin(code.restFrom, -1, MAX_REGISTERS), "the rest parameter is out of range");
    this.expect(isWithin(code.registerCount, filled, MAX_REGISTERS), "the number of registers is out of range");
    // The passes drop dead instructions without numbering the sites again, so only the text bounds their number.
    const mostSites = this.words.length + Math.max(MAX_REGISTERS, code.source.text.length);
    this.expect(code.siteCount <= mostSites, "there are too many inline caches");
    this.expect(isWithin(code.end, code.start, code.source.text.length), "the text lies outside the source");
  }

  private checkLayout(): void {
    const { words } = this;
    this.expect(words[0] === Op.Enter, "the first instruction is not Enter");
    let last = 0;
    for (let at = 0; at < words.length; at += sizeAt(words, at)) {
      const opcode = opcodeOf[words[at]];
      if (opcode === undefined) throw unknownName("opcode", String(words[at]));
      const hasSize = opcode.list === undefined || words[at + 1 + opcode.operands.length] >= 0;
      this.expect(hasSize && at + sizeAt(words, at) <= words.length, "an instruction is cut short");
      last = at;
    }
    this.expect(opcodeOf[words[last]].ends === true, "control can run past the last instruction");
  }

  private checkHandlers(): void {
    const { handlers, registerCount } = this.code;
    this.expect(handlers.length % HANDLER_ROW === 0, "the handler table is cut short");
    let previousEnd = 1;
    for (let row = 0; row < handlers.length; row += HANDLER_ROW) {
      const [start, end, target, register] = handlers.slice(row, row + HANDLER_ROW);
      this.expect(start >= previousEnd && isWithin(end, start + 1, this.words.length), "handlers are out of order");
      this.expect(isWithin(register, 0, registerCount - 1), "a handler's register is out of range");
      this.checkEdge(end - 1, target);
      previousEnd = end;
    }
  }

  private checkPositions(): void {
    const { positions, source } = this.code;
    this.expect(positions.length % 2 === 0, "the position table is cut short");
    for (let row = 1; row < positions.length; row += 2) {
      this.expect(isWithin(positions[row], 0, source.text.length), "a position lies outside the source");
    }
  }

  private checkEdge(from: number, target: number): void {
    this.expect(this.starts[target] === 1, "a jump leads to no instruction");
    this.expect(target > from || this.words[target] === Op.Loop, "a backward jump passes no safepoint");
  }

  private checkOperand(role: Role, operand: number): void {
    const { code } = this;
    switch (role) {
      case Role.Writes:
        this.expect(isWithin(operand, 0, code.registerCount - 1), "a register is out of range");
        break;
      case Role.Reads:
        this.expect(isWithin(operand, -code.constants.length, code.registerCount - 1), "an operand is out of range");
        break;
      case Role.Name:
        this.expect(this.nameAt(operand) !== undefined, "an operand is not a name");
        break;
      case Role.Function:
        this.expect(isWithin(operand, 0, code.functions.length - 1), "a nested function is missing");
        break;
      case Role.Target:
        this.checkEdge(this.offset, operand);
        break;
      case Role.Site:
        // A cache that two instructions shared would let one act on what the other had seen.
        this.expect(isWithin(operand, 0, code.siteCount - 1) && !this.sites.has(operand), "an inline cache is wrong");
        this.sites.add(operand);
        break;
    }
  }

  /** The constant that an operand stands for, if it is a string and no array index. */
  private nameAt(operand: number): string | undefined {
    const name = this.code.constants[~operand];
    if (typeof name !== "string") return undefined;
    return /^(0|[1-9]\d{0,9})$/.test(name) && Number(name) < 2 ** 32 - 1 ? undefined : name;
  }

  /** The rules that the roles of the operands do not express. */
  private checkInstruction(at: number): void {
    const { code, words } = this;
    switch (words[at]) {
      case Op.Enter:
      case Op.Loop:
        this.expect((words[at] === Op.Enter) === (at === 0), "a function has two entries");
        this.expect(isWithin(words[at + 1], 1, words.length), "a safepoint's charge is out of range");
        break;
      case Op.Suspend:
      case Op.GetFrame:
        this.expect(isCoroutine(code.form), "the function is not a coroutine");
        break;
      case Op.TailCall:
      case Op.TailCallList:
        this.expect(!isCoroutine(code.form) && handlerAt(code, at) < 0, "the frame cannot be given up here");
        break;
      case Op.NewEnvironment:
        this.expect(isWithin(words[at + 3], 0, LARGEST_ENVIRONMENT), "the environment's size is out of range");
        this.expect(isWithin(words[at + 4], 0, words[at + 3]), "the number of plain slots is out of range");
        break;
      case Op.GetSlot:
      case Op.GetConstantSlot:
        this.checkSlot(at + 3);
        break;
      case Op.SetSlot:
        this.checkSlot(at + 2);
        break;
      case Op.IsType:
        this.expect(isWithin(words[at + 3], TypeTest.Undefined, TypeTest.AnyObject), "the type test is unknown");
        break;
      case Op.NewObject:
        this.checkLiteral(at + 3);
        break;
    }
  }

  private checkSlot(hopsAt: number): void {
    const { words } = this;
    const isNear = isWithin(words[hopsAt], 0, MAX_HOPS);
    this.expect(isNear && isWithin(words[hopsAt + 1], 0, LARGEST_ENVIRONMENT - 1), "a slot is out of range");
  }

  private checkLiteral(sizeOffset: number): void {
    const size = this.words[sizeOffset];
    this.expect(size % 2 === 0 && size <= 2 * MAX_LITERAL_PROPERTIES, "an object literal has a wrong size");
    const names = new Set<string | undefined>([undefined]);
    for (let i = 1; i < size; i += 2) {
      const name = this.nameAt(this.words[sizeOffset + i]);
      this.expect(!names.has(name), "the keys of an object literal are not distinct names");
      names.add(name);
    }
  }
}
