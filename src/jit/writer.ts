/**
 * Collects what the functions in one unit share: constants, variables and exits.
 *
 * The text holds only templates and numbers. Its names are: r0, r1… for registers and k0, k1… for constants; m for the
 * meter, M for the machine and X for the unit; d for the room, f for the frame, p for the number of an exit; t and x for
 * scratch. Code leaves by breaking out of the block b (to the interpreter), u (to unwind) or y (to yield its frame).
 */

import { hasRegister, livenessOf } from "../bytecode/liveness.ts";
import type { Cell } from "../heap/cell.ts";
import { interned } from "../heap/host-strings.ts";
import type { Note } from "../machine/tuning.ts";
import type { CompiledUnit, Place } from "./unit.ts";

export const enum Guessing {
  /** Every guard falls back on the general path. */
  Never,
  /** A failed guard bails out to the interpreter. */
  Guards,
  /** So does code that has never run, which is left out. */
  Coverage,
}

export interface Policy {
  readonly guessing: Guessing;
  /** A guard on a shape may bail out too. */
  readonly trustsShapes: boolean;
  /** A call that has met only one closure is taken to meet no other. */
  readonly trustsIdentities: boolean;
  /** The code has not run yet, so its call sites must note their callees. */
  readonly isDraft: boolean;
  /** The most words of bytecode to inline. */
  readonly inlining: number;
}

export const nameOf = (variable: number): string => `r${variable}`;

const isCell = (value: unknown): value is Cell => typeof value === "object" && value !== null && "mark" in value;

export class Writer {
  readonly constants: unknown[] = [];
  /** Those that the text mentions, and those that it sets. */
  readonly used = new Set<number>();
  readonly assigned = new Set<number>();
  /** Those that must outlast an exit to u, and to y. */
  readonly unwound = new Set<number>();
  readonly yielded = new Set<number>();
  /** Words of bytecode that have been inlined. */
  inlinedWords = 0;
  deepestInlining = 0;
  mostArguments = 0;
  private bodies = 0;
  private readonly names = new Map<unknown, string>();

  constructor(
    readonly unit: CompiledUnit,
    readonly policy: Policy,
  ) {}

  /** The text for a value. A census discards the unit if a cell that it names has died. */
  constant(value: unknown): string {
    if (typeof value === "number") return Object.is(value, -0) ? "(-0)" : value < 0 ? `(${value})` : `${value}`;
    if (value === undefined) return "void 0";
    if (value === null || typeof value === "boolean") return `${value}`;
    if (isCell(value) && !this.names.has(value)) this.unit.held.push(value);
    return this.fixture(typeof value === "string" ? interned(value) : value);
  }

  /** The name of something that lives as long as the code. */
  fixture(value: unknown): string {
    let name = this.names.get(value);
    if (name === undefined) {
      name = `k${this.constants.push(value) - 1}`;
      this.names.set(value, name);
    }
    return name;
  }

  labelPrefix(): string {
    return `i${this.bodies++}`;
  }

  /** The addition has no feedback until it has run, so V8 leaves out the edge that follows it. */
  bail(place: Place, blame: Note | undefined): string {
    return `{p+=${this.unit.exits.push({ place, blame }) - 1};break b}`;
  }

  /** `t` must hold the result of the instruction. */
  unwind(place: Place): string {
    for (let each: Place | undefined = place; each !== undefined; each = each.caller) {
      const { code } = each.tuning;
      const live = livenessOf(code).during(each.offset);
      for (let register = 0; register < code.registerCount; register++) {
        if (hasRegister(live, register)) this.unwound.add(each.base + register);
      }
    }
    return `{p=${this.unit.exits.push({ place, blame: undefined }) - 1};break u}`;
  }
}
