/**
 * The state of generating one function.
 *
 * An expression compiles to an operand: a constant, a temporary register, or the very register of a variable. It may be
 * given a hint, the register in which its value is wanted. A hint can be a variable that the expression still reads, so
 * only the expression's last instruction may write to it; `scratch` gives a register that is safe from the start.
 * An operand that must outlast further code goes through `hold`, which copies a variable only if that code assigns it.
 */

import type { Block } from "../../../bytecode/block.ts";
import { Builder, type Operand } from "../../../bytecode/builder.ts";
import { Form, type Signature, UNSET } from "../../../bytecode/code.ts";
import type { Mark } from "../../../bytecode/marks.ts";
import { Op } from "../../../bytecode/opcodes.ts";
import { type Binding, type FunctionScope, NONE, type Scope } from "../scopes/scope.ts";
import type { Guard, JumpTarget } from "./control.ts";
import type { Intrinsic, Problem } from "./intrinsics.ts";
import type { Unit } from "./unit.ts";

const STEPS_PER_BLOCK = 16;
const BYTES_PER_BLOCK = 512;

export class Emitter extends Builder {
  scope: Scope;
  /** The depth of the environment that the function closes over. */
  readonly outerDepth: number;
  /** By register: the variables that are not safe as scratch. */
  readonly variables: (Binding | undefined)[] = [];
  readonly guards: Guard[] = [];
  readonly targets: JumpTarget[] = [];
  /** `arguments`, while its register holds a plain list. */
  lazyArguments: Binding | undefined = undefined;
  /** The number of `try` statements around the code. */
  tryDepth = 0;
  // Registers that only some functions have.
  completion = NONE;
  argumentCount = NONE;
  frame = NONE;
  /** The promise of an async function, or the generator object. */
  coroutine = NONE;
  private undefinedOperand: Operand | undefined = undefined;

  constructor(
    readonly unit: Unit,
    readonly functionScope: FunctionScope,
    signature: Signature,
  ) {
    super(signature);
    this.scope = functionScope.scope;
    this.outerDepth = functionScope.scope.parent?.depth ?? 0;
  }

  get undefined(): Operand {
    this.undefinedOperand ??= this.constant(undefined);
    return this.undefinedOperand;
  }

  get unset(): Operand {
    return this.constant(UNSET);
  }

  get isBuiltin(): boolean {
    return this.unit.source.builtin;
  }

  get isAsyncGenerator(): boolean {
    return this.signature.form === Form.AsyncGenerator;
  }

  /** Instructions take their strictness from the function, but a class is strict wherever it stands. */
  get isStricterThanCode(): boolean {
    return this.scope.strict && !this.signature.strict;
  }

  /** Pays for blocks whose number can outgrow the tokens that cause them. */
  payForBlocks(count: number): void {
    const { budget } = this.unit.analysis;
    budget.charge(count * STEPS_PER_BLOCK);
    budget.reserve(count * BYTES_PER_BLOCK);
  }

  at(offset: number): void {
    if (!this.isBuiltin) this.position = offset;
  }

  mark(offset: number, kind?: Mark): void {
    this.markAt(offset, this.scope.environment, kind);
  }

  /** Releases the temporaries from `mark` on, and gives the register for a result. */
  result(mark: number, hint: number): number {
    this.nextRegister = mark;
    return hint === NONE ? this.register() : hint;
  }

  scratch(hint: number): number {
    return hint === NONE || this.variables[hint] !== undefined ? this.register() : hint;
  }

  /** The registers from `mark` on no longer hold variables. */
  forgetVariables(mark: number): void {
    if (this.variables.length > mark) this.variables.length = mark;
  }

  move(register: number, value: Operand): void {
    if (register !== value) this.emit(Op.Move, register, value);
  }

  copy(value: Operand): number {
    const register = this.register();
    this.emit(Op.Move, register, value);
    return register;
  }

  /** Keeps a value safe from the code between two source offsets. */
  hold(value: Operand, from: number, until: number): Operand {
    const writes = value >= 0 ? this.variables[value]?.writes : undefined;
    if (writes === undefined) return value;
    let low = 0;
    for (let high = writes.length; low < high; ) {
      const middle = (low + high) >> 1;
      if (writes[middle] < from) low = middle + 1;
      else high = middle;
    }
    return low < writes.length && writes[low] < until ? this.copy(value) : value;
  }

  intrinsic(name: Intrinsic, args: readonly Operand[], result = this.register()): number {
    this.callIntrinsic(result, name, args);
    return result;
  }

  /** Calls an intrinsic for its effect. */
  perform(name: Intrinsic, ...args: Operand[]): void {
    this.nextRegister = this.intrinsic(name, args);
  }

  fail(problem: Problem, detail = this.undefined): void {
    const error = this.intrinsic("problem", [this.constant(problem), detail]);
    this.emit(Op.Throw, error);
    this.nextRegister = error;
  }

  /** Emits code that a conditional jump passes over. */
  skipIf(jump: number, value: Operand, emit: () => void): void {
    const after = this.block();
    this.jumpIf(jump, value, after);
    emit();
    this.enter(after);
  }

  /** Emits a block that control does not fall into. */
  aside(block: Block, emit: () => void): void {
    const after = this.block();
    this.jump(after);
    this.enter(block);
    emit();
    this.enter(after);
  }

  getNamed(object: Operand, name: string, result = this.register()): number {
    this.emit(Op.GetNamed, result, object, this.constant(name));
    return result;
  }
}
