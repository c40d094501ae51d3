/**
 * Collects what the functions in one unit share: constants, variables and exits.
 *
 * The text holds only templates and numbers. Its names are: r0, r1… for registers and k0, k1… for constants; m for the
 * meter, M for the machine and X for the unit; d for the stack budget; f for the frame; t and x for
 * scratch. An exit passes on only the variables that are live there, so V8 need keep no others.
 */

import { hasRegister, livenessOf } from "../bytecode/liveness.ts";
import type { Cell } from "../heap/cell.ts";
import { interned } from "../heap/host-strings.ts";
import type { TypeFeedback } from "../machine/feedback.ts";
import { UNWIND } from "../machine/signals.ts";
import type { CompiledUnit, Place } from "./unit.ts";

export const enum Speculation {
  /** Every guard falls back on the general path. */
  Never,
  /** A failed guard deoptimizes: the interpreter goes on from there. */
  Guards,
  /** So does code that has never run, which is left out. */
  Coverage,
}

export interface Policy {
  readonly speculation: Speculation;
  /** A guard on a shape may deoptimize too. */
  readonly trustsShapes: boolean;
  /** A call that has met only one closure is taken to meet no other. */
  readonly trustsIdentities: boolean;
  /** The code has not run yet, so its call sites must note their callees. */
  readonly isBaseline: boolean;
  /**
   * V8 leaves out an exit that has never been taken, and optimises the code again when it is. Code that will unwind at
   * many places, for turns of the event loop or pauses, passes its variables in a way that needs no such feedback.
   */
  readonly expectsUnwinding: boolean;
  /** The most words of bytecode to inline. */
  readonly inlining: number;
  /** How often a site must have called a function that is not tiny, for that to be inlined. */
  readonly leastCalls: number;
}

export const nameOf = (variable: number): string => `r${variable}`;

const isCell = (value: unknown): value is Cell => typeof value === "object" && value !== null && "mark" in value;

/** The variables that the frames at a place need. */
function liveAt(place: Place, isUnderWay: boolean): number[] {
  const variables: number[] = [];
  for (let each: Place | undefined = place; each !== undefined; each = each.caller) {
    const { code } = each.feedback;
    const liveness = livenessOf(code);
    const live = each === place && !isUnderWay ? liveness.before(each.offset) : liveness.during(each.offset);
    for (let register = 0; register < code.registerCount; register++) {
      if (hasRegister(live, register)) variables.push(each.base + register);
    }
  }
  return variables;
}

export class Writer {
  readonly constants: unknown[] = [];
  /** The variables that the text mentions. */
  readonly used = new Set<number>();
  /** The registers of its frame that it may have changed, or undefined if it is given no frame. */
  changed: Set<number> | undefined = undefined;
  /** What must be written back when it leaves by the block y. */
  readonly yielded = new Set<number>();
  mostPassed = 0;
  /** Words of bytecode that have been inlined. */
  inlinedWords = 0;
  deepestInlining = 0;
  mostArguments = 0;
  private mostStashed = 0;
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

  deoptimize(place: Place, blame: TypeFeedback | undefined): string {
    return `return X.deoptimize(d,${this.exit(place, blame, liveAt(place, false))});`;
  }

  /** `t` must hold the result of the instruction. */
  unwind(place: Place): string {
    const args = ["t", ...this.exit(place, undefined, liveAt(place, true))];
    if (!this.policy.expectsUnwinding) return `return X.unwind(${args});`;
    this.mostStashed = Math.max(this.mostStashed, args.length);
    return `{${args.map((text, i) => (text === "void 0" ? "" : `v${i}=${text};`)).join("")}break u}`;
  }

  /** The body of the factory. The brackets have V8 compile the function at once. */
  factoryText(heading: string, code: string): string {
    if (this.mostStashed === 0) return `return(${heading}${code}})`;
    const stash = Array.from({ length: this.mostStashed }, (_, i) => `v${i}`);
    const unwinder = `var ${stash};const Y=X.unwinder(()=>{const a=[${stash}];${stash.join("=")}=void 0;return a});`;
    return `${unwinder}return(${heading}u:{${code}}\`\${Y}\`;return ${this.constant(UNWIND)}})`;
  }

  private exit(place: Place, blame: TypeFeedback | undefined, live: number[]): string[] {
    const { changed, unit } = this;
    const firstInlined = unit.feedback.code.registerCount;
    const variables = changed === undefined ? live : live.filter((each) => each >= firstInlined || changed.has(each));
    for (const variable of variables) this.used.add(variable);
    this.mostPassed = Math.max(this.mostPassed, variables.length);
    const number = unit.exits.push({ place, blame, variables }) - 1;
    return [`${number}`, changed === undefined ? "void 0" : "f", ...variables.map(nameOf)];
  }
}
