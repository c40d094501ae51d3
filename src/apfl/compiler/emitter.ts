import type { Block } from "../../bytecode/block.ts";
import type { Builder, Operand } from "../../bytecode/builder.ts";
import { Register } from "../../bytecode/code.ts";
import { Op } from "../../bytecode/opcodes.ts";
import type { Expression } from "../syntax/tree.ts";
import type { Resolver } from "./resolver.ts";
import type { Scope } from "./scope.ts";

/** Control goes to `yes` if the value is true, and else to `no`. */
export interface Branch {
  readonly yes: Block;
  readonly no: Block;
}

/**
 * What becomes of an expression's value: it is dropped, returned, tested, or put in a register. The register may be a
 * variable that the expression reads, so only the last instruction writes it.
 */
export type Goal = "discard" | "tail" | Branch | number;

/** The state of compiling one function. */
export class Emitter {
  /** The innermost scope. */
  scope: Scope | undefined;
  /** The register of the innermost environment. */
  environment: number = Register.Environment;
  /** The registers of the environments that this function makes. */
  readonly environments = new Map<Scope, number>();
  /** The last reads of variables, which pass on the ownership of their values. */
  readonly moves = new Set<Expression>();

  constructor(
    readonly code: Builder,
    readonly resolver: Resolver,
    /** The scope around the function. */
    readonly outer: Scope | undefined,
  ) {
    this.scope = outer;
  }

  get nil(): Operand {
    return this.code.constant(null);
  }

  /** Where the instruction that computes a goal's value should put it. Follow that with `deliver`. */
  registerFor(goal: Goal): number {
    return typeof goal === "number" ? goal : this.code.register();
  }

  deliver(value: Operand, goal: Goal, isBool = false): void {
    const { code } = this;
    if (typeof goal === "number") {
      if (goal !== value) code.emit(Op.Move, goal, value);
    } else if (goal === "tail") code.emit(Op.Return, value);
    else if (goal !== "discard") {
      code.jumpIf(isBool ? Op.JumpIfFalse : Op.JumpIfNilOrFalse, value, goal.no);
      code.jump(goal.yes);
    }
  }

  deliverConstant(value: null | boolean | number | string, goal: Goal): void {
    if (typeof goal === "object") this.code.jump(value === null || value === false ? goal.no : goal.yes);
    else if (goal !== "discard") this.deliver(this.code.constant(value), goal);
  }

  /** Emits an instruction whose first operand is its result. */
  compute(op: number, first: Operand, second?: number, result = this.code.register()): number {
    this.code.emit(op, result, first, second);
    return result;
  }

  /** Calls one of the operations in ../builtins. */
  operation(name: string, args: readonly Operand[], result = this.code.register()): number {
    this.code.callIntrinsic(result, name, args);
    return result;
  }

  /** Goes on only if the comparison holds. */
  require(op: number, left: Operand, right: Operand, otherwise: Block): void {
    const result = this.compute(op, left, right);
    this.code.nextRegister = result;
    this.code.jumpIf(Op.JumpIfFalse, result, otherwise);
  }
}
