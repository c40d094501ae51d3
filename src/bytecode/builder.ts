import { assemble } from "./assemble.ts";
import { Block, type Handler } from "./block.ts";
import { type Code, type Constant, MAX_REGISTERS, makeCode, type Signature } from "./code.ts";
import { MARK_KINDS, Mark, scopeRegister, stampRegister } from "./marks.ts";
import { Op, opcodeOf, Role } from "./opcodes.ts";
import { arrange } from "./passes.ts";
import { SourceError } from "./source.ts";

/** A register, or what `constant` returned. */
export type Operand = number;

/** Makes a call cost at least one step. */
const CALL_WEIGHT = 4;
const NEGATIVE_ZERO = Symbol("-0");
/** A host Map hashes longer strings by length alone, so they are not pooled. */
const LONGEST_POOLED = 16_000;

const hasSite = opcodeOf.map(({ operands }) => operands[operands.length - 1] === Role.Site);
const endsBlock = opcodeOf.map(({ ends }) => ends === true);

/**
 * Builds one function out of basic blocks. Blocks are laid out in the order in which they are entered, so a front end
 * that follows the source gets loops whose blocks lie together, which is what the jit compiles best.
 */
export class Builder {
  /** The source offset of the instructions that follow. */
  position: number;
  /** The lowest free register. Set it back to release the registers taken since. */
  nextRegister: number;

  private registerCount: number;
  private siteCount = 0;
  private handler: Handler | undefined = undefined;
  private current: Block | undefined = undefined;
  private readonly blocks: Block[] = [];
  /** The instructions of all blocks, without their exits. */
  private readonly words: number[] = [];
  /** Rows of (index of a word, source offset). Each block starts a row. */
  private readonly positions: number[] = [];
  private readonly constants: Constant[] = [];
  private readonly constantOperands = new Map<Constant | symbol, Operand>();
  private readonly functions: Code[] = [];

  constructor(readonly signature: Signature) {
    this.position = signature.start;
    this.nextRegister = scopeRegister(signature) + (this.hasMarks ? 2 : 0);
    this.registerCount = this.nextRegister;
    this.enter(new Block());
  }

  /** It is for the debugger. */
  get hasMarks(): boolean {
    return this.signature.source.marks !== undefined;
  }

  register(): number {
    const register = this.nextRegister++;
    if (register >= this.registerCount) this.registerCount = register + 1;
    return register;
  }

  constant(value: Constant): Operand {
    if (typeof value === "string" && value.length > LONGEST_POOLED) return -this.constants.push(value);
    const key = value === 0 && 1 / value < 0 ? NEGATIVE_ZERO : value;
    let operand = this.constantOperands.get(key);
    if (operand === undefined) {
      operand = -this.constants.push(value);
      this.constantOperands.set(key, operand);
    }
    return operand;
  }

  /** The Function operand for nested code. */
  nest(code: Code): number {
    return this.functions.push(code) - 1;
  }

  /** False after a jump, return or throw, until the next `enter`. What is emitted there is dropped. */
  get reachable(): boolean {
    return this.current !== undefined;
  }

  /** Emits an instruction that has no target and no list. */
  emit(op: number, first?: number, second?: number, third?: number, fourth?: number): void {
    const block = this.current;
    if (block === undefined) return;
    const { words, positions } = this;
    if (block.start === block.end || positions[positions.length - 1] !== this.position) {
      positions.push(words.length, this.position);
    }
    words.push(op);
    if (first !== undefined) words.push(first);
    if (second !== undefined) words.push(second);
    if (third !== undefined) words.push(third);
    if (fourth !== undefined) words.push(fourth);
    if (hasSite[op]) words.push(this.siteCount++);
    block.end = words.length;
    block.weight += op >= Op.Call && op <= Op.TailCallList ? CALL_WEIGHT : 1;
    if (endsBlock[op]) this.current = undefined;
  }

  /** Emits an instruction that ends in a list. */
  emitList(op: number, list: readonly Operand[], first: number, second?: number, third?: number): void {
    const block = this.current;
    if (block === undefined) return;
    this.emit(op, first, second, third);
    const { words } = this;
    words.push(list.length);
    for (let i = 0; i < list.length; i++) words.push(list[i]);
    block.end = words.length;
    block.weight += list.length >> 1;
  }

  callIntrinsic(result: number, name: string, args: readonly Operand[]): void {
    this.emitList(Op.CallIntrinsic, args, result, this.constant(name));
  }

  /** Shows the debugger the innermost environment. */
  showScope(environment: number): void {
    if (this.hasMarks) this.emit(Op.Move, scopeRegister(this.signature), environment);
  }

  /** Emits a place where the debugger can stop. */
  markAt(offset: number, environment: number, kind = Mark.Statement): void {
    const { position, signature } = this;
    const { marks } = signature.source;
    if (marks === undefined || this.current === undefined) return;
    if (kind < Mark.Return) marks.push(offset);
    const stamp = stampRegister(signature);
    this.position = offset;
    this.showScope(environment);
    this.callIntrinsic(stamp, "atMark", [stamp, this.constant(offset * MARK_KINDS + kind)]);
    this.position = position;
  }

  block(): Block {
    return new Block();
  }

  /** Places a block here and goes on in it. The block before falls into it, unless it has ended. */
  enter(block: Block): void {
    this.jump(block);
    block.start = block.end = this.words.length;
    block.handler = this.handler;
    block.sourceOffset = this.position;
    this.blocks.push(block);
    this.current = block;
  }

  jump(target: Block): void {
    if (this.current === undefined) return;
    this.current.next = target;
    this.current = undefined;
  }

  /** Emits a conditional jump, and goes on in a new block. */
  jumpIf(op: number, value: Operand, target: Block): void {
    this.exit(op, value, [target]);
  }

  /** Jumps to `targets[value - lowest]` if there is one, and else goes on. */
  switch(value: Operand, lowest: number, targets: readonly Block[]): void {
    if (this.current !== undefined) this.current.lowest = lowest;
    this.exit(Op.Switch, value, [...targets]);
  }

  /** Sets the handler of the instructions that follow, and returns the one before. Enter its block after them. */
  setHandler(handler: Handler | undefined): Handler | undefined {
    const before = this.handler;
    this.handler = handler;
    if (this.current !== undefined) this.enter(new Block());
    return before;
  }

  /** Control that reaches the end returns undefined. */
  finish(): Code {
    const { signature } = this;
    if (this.registerCount > MAX_REGISTERS) {
      const message = `This function needs more than ${MAX_REGISTERS} variables and temporary values`;
      throw new SourceError(message, signature.source, signature.start);
    }
    if (this.current !== undefined) this.emit(Op.Return, this.constant(undefined));
    const blocks = arrange(this.blocks, this.words);
    const { instructions, handlers, positions, siteCount } = assemble(
      blocks,
      this.words,
      this.positions,
      this.siteCount,
      signature.source,
    );
    return makeCode(signature, {
      registerCount: this.registerCount,
      siteCount,
      instructions,
      // Copies have no spare room, which is most of a short array that has grown.
      constants: this.constants.slice(),
      functions: this.functions.slice(),
      handlers,
      positions: positions.slice(),
    });
  }

  private exit(op: number, value: Operand, targets: Block[]): void {
    const block = this.current;
    if (block === undefined) return;
    block.exit = op;
    block.exitOperand = value;
    block.targets = targets;
    block.weight++;
    this.enter(new Block());
  }
}
