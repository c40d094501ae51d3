/**
 * Collects what the functions in one unit share: constants, variables and exits.
 *
 * The text holds only templates and numbers. Its names are: r0, r1… for registers and k0, k1… for constants; m for the
 * meter, M for the machine and X for the unit, whose exits are D and U; d for the stack budget; f for the frame; t and x for
 * scratch. An exit passes on only the variables that are live there, so V8 need keep no others.
 */

import { livenessOf } from "../bytecode/liveness.ts";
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

export interface Boldness {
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
  /** How often a site must have called a function that is not tiny, for that to be inlined. */
  readonly leastCalls: number;
}

const NAMES = Array.from({ length: 256 }, (_, i) => `r${i}`);

export const nameOf = (variable: number): string => (variable < NAMES.length ? NAMES[variable] : `r${variable}`);

const isCell = (value: unknown): value is Cell => typeof value === "object" && value !== null && "mark" in value;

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
    readonly policy: Boldness,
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
    return `return D(d,${this.exit(place, blame, false)});`;
  }

  /** `result` is that of the instruction. */
  unwind(place: Place, result = "t"): string {
    const list = `${result},${this.exit(place, undefined, true)}`;
    if (!this.policy.expectsUnwinding) return `return U(${list});`;
    const args = list.split(",");
    this.mostStashed = Math.max(this.mostStashed, args.length);
    return `{${args.map((text, i) => `v${i}=${text};`).join("")}break u}`;
  }

  /** The body of the factory. The brackets have V8 compile the function at once. */
  factoryText(heading: string, code: string): string {
    if (this.mostStashed === 0) return `return(${heading}${code}})`;
    const stash = Array.from({ length: this.mostStashed }, (_, i) => `v${i}`);
    const unwinder = `var ${stash};const Y=X.unwinder(()=>{const a=[${stash}];${stash.join("=")}=void 0;return a});`;
    return `${unwinder}return(${heading}u:{${code}}\`\${Y}\`;return ${this.constant(UNWIND)}})`;
  }

  /** Gives the exit's number, the unit's frame if it has one, and the variables that the frames at the place need. */
  private exit(place: Place, blame: TypeFeedback | undefined, isUnderWay: boolean): string {
    const { changed, unit, used } = this;
    const variables: number[] = [];
    let text = changed === undefined ? `${unit.exits.length}` : `${unit.exits.length},f`;
    for (let each: Place | undefined = place; each !== undefined; each = each.caller) {
      const live = livenessOf(each.feedback.code).list(each.offset, isUnderWay || each !== place);
      for (let i = 0; i < live.length; i++) {
        const variable = each.base + live[i];
        if (each.base === 0 && changed?.has(variable) === false) continue;
        used.add(variable);
        variables.push(variable);
        text += `,${nameOf(variable)}`;
      }
    }
    this.mostPassed = Math.max(this.mostPassed, variables.length);
    unit.exits.push({ place, blame, variables });
    return text;
  }
}
