/** Translates one function, or one loop of it, instruction by instruction. Templates call back into it. */

import { hasRegister, type Liveness, livenessOf } from "../bytecode/liveness.ts";
import { forEachOperand, Op, opcodeOf, opNames, Role, sizeAt } from "../bytecode/opcodes.ts";
import type { Slot } from "../heap/cell.ts";
import { type Cache, EMPTY } from "../machine/caches/cache.ts";
import { type FunctionFeedback, TypeFeedback } from "../machine/feedback.ts";
import { siteAt } from "../machine/semantics/properties.ts";
import { INTERPRET } from "../machine/signals.ts";
import { ANYTHING, BOOLEAN, type Fact, Facts, factOf } from "./facts.ts";
import { type Loop, Structure } from "./structure.ts";
import type { Place } from "./unit.ts";
import { nameOf, Speculation, type Writer } from "./writer.ts";

export interface Operand {
  readonly text: string;
  readonly fact: Fact;
  /** -1 for a constant. */
  readonly variable: number;
}

/** A fast path. Empty tests are true. */
export interface Case {
  readonly tests: readonly string[];
  readonly action?: string;
  readonly value?: string;
}

export interface Choice {
  readonly cases: readonly Case[];
  /** Gives an expression for the general path, which may be UNWIND. */
  readonly general: () => string;
  /** What is known of the result of a case, and of that of the general path. */
  readonly result?: Fact;
  readonly anyResult?: Fact;
  /** The notes that the cases account for. */
  readonly covers?: TypeFeedback;
  /** Records what the tests have shown, if the code goes on only after a case. */
  readonly learn?: () => void;
}

/** How a body fits into the code around it. */
export interface Setting {
  readonly base: number;
  readonly isConstruct: boolean;
  readonly caller: Place | undefined;
  /** The label of a loop around it, which a tail call of itself continues. */
  readonly restart?: string;
  /** The functions that it is inlined in. */
  readonly parents: readonly FunctionFeedback[];
  /** The statement that ends the call with a result. Undefined if the interpreter must. */
  readonly finish: ((result: Operand, facts: Facts) => string) | undefined;
}

export type Template = (body: Body) => void;

export const templates: Template[] = [];

export function defineTemplates(table: { [Name in keyof typeof Op]?: Template }): void {
  for (const [name, template] of Object.entries(table)) templates[opNames.indexOf(name as keyof typeof Op)] = template;
}

export function writtenIn(words: Int32Array, start: number, end: number): Set<number> {
  const written = new Set<number>();
  const noteWrite = (role: Role, at: number): void => {
    if (role === Role.Writes) written.add(words[at]);
  };
  for (let at = start; at < end; at += sizeAt(words, at)) forEachOperand(words, at, noteWrite);
  return written;
}

export function conjunction(tests: readonly string[]): string {
  let all = "";
  for (let i = 0; i < tests.length; i++) if (tests[i] !== "") all = all === "" ? tests[i] : `${all}&&${tests[i]}`;
  return all;
}

const isAccess = (op: number): boolean => op >= Op.GetNamed && op <= Op.DefinePrivate;

export class Body {
  offset = 0;
  /** Undefined where control cannot get. */
  private current: Facts | undefined;
  private line = "";
  /** Where the next instruction starts. A template may take that over. */
  private following = 0;
  private structure: Structure = undefined as never;
  private start = 0;
  private end = 0;
  private readonly arrivals = new Map<number, { facts: Facts; count: number }>();
  readonly liveness: Liveness;
  readonly words: Int32Array;
  readonly prefix: string;

  constructor(
    readonly writer: Writer,
    readonly feedback: FunctionFeedback,
    readonly setting: Setting,
    facts: Facts,
  ) {
    this.current = facts;
    this.words = feedback.code.instructions;
    this.liveness = livenessOf(feedback.code);
    this.prefix = writer.labelPrefix();
  }

  /** `entries` are the offsets, besides the start, at which its frame may be. */
  translate(start: number, end: number, entries: readonly number[] = []): string {
    const { words } = this;
    this.start = start;
    this.end = end;
    this.structure = new Structure(words, start, end, entries, this.prefix);
    this.offset = -1;
    const cases = entries.map((entry) => `case ${entry}:${this.jumpTo(entry)}`);
    const lines: [number, string][] = [[-1, cases.length === 0 ? "" : `switch(f.offset){${cases.join("")}}`]];
    for (this.offset = start; this.offset < end; this.offset = this.following) {
      const next = this.offset + sizeAt(words, this.offset);
      this.following = next;
      const line: [number, string] = [this.offset, ""];
      lines.push(line);
      this.line = "";
      this.arrive();
      if (this.current !== undefined) templates[words[this.offset]](this);
      if (opcodeOf[words[line[0]]].ends) this.current = undefined;
      line[1] = this.line;
      if (this.following !== next) lines.push([next, ""]);
    }
    lines.push([end, this.current === undefined ? "" : this.jumpTo(end)]);
    return this.structure.assemble(lines);
  }

  get facts(): Facts {
    return this.current as Facts;
  }

  set facts(facts: Facts | undefined) {
    this.current = facts;
  }

  get op(): number {
    return this.words[this.offset];
  }

  get place(): Place {
    const { base, isConstruct, caller } = this.setting;
    return { feedback: this.feedback, offset: this.offset, base, isConstruct, caller };
  }

  get cache(): Cache {
    return this.feedback.caches[siteAt(this.feedback, this.offset)];
  }

  get notes(): TypeFeedback {
    return this.feedback.notesAt(this.offset);
  }

  /** The instruction's operand of this number, from 1. */
  word(index: number): number {
    return this.words[this.offset + index];
  }

  read(index: number): Operand {
    const operand = this.word(index);
    if (operand >= 0) return this.register(operand);
    const value = this.feedback.constants[~operand];
    const text = typeof value === "object" && value !== null ? this.writer.fixture(value) : this.writer.constant(value);
    return { text, fact: factOf(value), variable: -1 };
  }

  /** The list whose count is the operand of this number. */
  readList(index: number): Operand[] {
    const operands: Operand[] = [];
    for (let i = 1; i <= this.word(index); i++) operands.push(this.read(index + i));
    this.writer.mostArguments = Math.max(this.writer.mostArguments, operands.length);
    return operands;
  }

  register(register: number): Operand {
    const variable = this.setting.base + register;
    this.writer.used.add(variable);
    return { text: nameOf(variable), fact: this.facts.get(variable), variable };
  }

  constant(value: unknown): string {
    return this.writer.constant(value);
  }

  literal(value: Slot): Operand {
    return { text: this.constant(value), fact: factOf(value), variable: -1 };
  }

  /** A call of a slow path with the usual first arguments. */
  slow(
    path: (feedback: FunctionFeedback, offset: number, stackBudget: number, ...operands: never[]) => unknown,
    ...operands: Operand[]
  ) {
    const head = `${this.constant(path)}(${this.writer.fixture(this.feedback)},${this.offset},d`;
    return (): string => `${head}${operands.map(({ text }) => `,${text}`).join("")})`;
  }

  emit(text: string): void {
    this.line += text;
  }

  /** The name of a variable that is about to be set. */
  assign(variable: number, fact: Fact): string {
    this.writer.used.add(variable);
    this.facts.set(variable, fact);
    return nameOf(variable);
  }

  /** Sets the instruction's result, if it has one. */
  set(value: string, fact = ANYTHING): void {
    if (opcodeOf[this.op].operands[0] === Role.Writes)
      this.emit(`${this.assign(this.setting.base + this.word(1), fact)}=${value};`);
  }

  /** Sets a result that is true or false. If only a jump reads it, that jump tests the expression instead. */
  setTest(test: string): void {
    const { words, following } = this;
    const op = words[following];
    const isFused =
      (op === Op.JumpIfTrue || op === Op.JumpIfFalse) &&
      following < this.end &&
      words[following + 1] === this.word(1) &&
      !this.arrivals.has(following) &&
      !hasRegister(this.liveness.before(following + 3), this.word(1)) &&
      !hasRegister(this.liveness.before(words[following + 2]), this.word(1));
    if (!isFused) {
      this.set(test, BOOLEAN);
      return;
    }
    this.following += 3;
    this.emit(`if(${op === Op.JumpIfTrue ? test : `!(${test})`})${this.jumpTo(words[following + 2])}`);
  }

  learn({ variable }: Operand, fact: Partial<Fact>): void {
    if (variable >= 0) this.facts.set(variable, { ...this.facts.get(variable), ...fact });
  }

  /** Whether a failed guard here may deoptimize. */
  maySpeculate(covers = TypeFeedback.None): boolean {
    if (!this.writer.policy.trustsShapes && isAccess(this.op)) return false;
    return (
      this.writer.policy.speculation !== Speculation.Never && (this.notes & ~(covers | TypeFeedback.Changed)) === 0
    );
  }

  /** Deoptimizes unless the tests pass. */
  require(tests: readonly string[], blame = TypeFeedback.Deoptimized): void {
    const test = conjunction(tests);
    if (test !== "") this.emit(`if(!(${test}))${this.writer.deoptimize(this.place, blame)}`);
  }

  /** Ends the block, and leaves this instruction to the interpreter. */
  handOver(blame?: TypeFeedback): void {
    this.emit(this.writer.deoptimize(this.place, blame));
    this.current = undefined;
  }

  /** Ends the block if the instruction, which has a site, has never run. */
  leftOutAsCold(): boolean {
    const isCold =
      this.writer.policy.speculation === Speculation.Coverage &&
      this.cache === EMPTY &&
      this.notes === TypeFeedback.None;
    if (isCold) this.handOver(TypeFeedback.None);
    return isCold;
  }

  /** The statement that unwinds if `t` is a signal. */
  unwindOnSignal(alsoIf = ""): string {
    return `if(typeof t==="symbol"${alsoIf})${this.writer.unwind(this.place)}`;
  }

  /** Runs something that may run guest code, and takes its result. */
  call(expression: string, fact = ANYTHING): void {
    this.emit(`t=${expression};${this.unwindOnSignal()}`);
    this.facts.forgetShapes();
    this.set("t", fact);
  }

  choose({ cases, general, result = ANYTHING, anyResult = ANYTHING, covers, learn }: Choice): void {
    if (cases.length === 0) {
      this.emit(this.countMiss(covers));
      this.call(general(), anyResult);
      return;
    }
    const [first] = cases;
    const guesses = this.maySpeculate(covers) || conjunction(first.tests) === "";
    if (guesses && cases.length === 1) {
      this.require(first.tests);
      learn?.();
      this.emit(first.action ?? "");
      if (result === BOOLEAN && first.value !== undefined) this.setTest(first.value);
      else if (first.value !== undefined) this.set(first.value, result);
      return;
    }
    for (const { tests, action = "", value } of cases) {
      this.emit(
        `if(${conjunction(tests) || "true"}){${action}${value === undefined || value === "t" ? "" : `t=${value}`}}else `,
      );
    }
    if (guesses) {
      this.emit(this.writer.deoptimize(this.place, TypeFeedback.Deoptimized));
      learn?.();
    } else {
      this.emit(`{${this.countMiss(covers)}t=${general()};${this.unwindOnSignal()}}`);
      this.facts.forgetShapes();
    }
    this.set("t", guesses ? result : anyResult);
  }

  /** The statement for a jump from here. */
  jumpTo(target: number): string {
    if (target < this.start || target >= this.end)
      return this.yieldFrame(target, this.liveness.before(target), this.constant(INTERPRET));
    if (target > this.offset) {
      const arrival = this.arrivals.get(target);
      if (arrival === undefined) this.arrivals.set(target, { facts: this.facts.copy(), count: 1 });
      else {
        arrival.facts.join(this.facts);
        arrival.count++;
      }
    }
    return this.structure.jump(this.offset, target);
  }

  /** The statement that writes the registers back to the frame, and returns. */
  yieldFrame(offset: number, live: Uint32Array, result: string): string {
    for (let register = 0; register < this.feedback.code.registerCount; register++) {
      if (hasRegister(live, register)) this.writer.yielded.add(register);
    }
    return `{f.offset=${offset};t=${result};break y}`;
  }

  /** For the general path of a site whose cache may learn more than the code knows. */
  private countMiss(covers = TypeFeedback.None): string {
    const mayLearn =
      isAccess(this.op) && (this.notes & ~(covers | TypeFeedback.Deoptimized | TypeFeedback.Changed)) === 0;
    return mayLearn && this.writer.policy.speculation !== Speculation.Never ? "X.misses++;" : "";
  }

  /** Merges the ways into an instruction, and opens the loop that it heads. */
  private arrive(): void {
    const { offset } = this;
    const arrival = this.arrivals.get(offset);
    const loop = this.structure.loops.get(offset);
    if (this.current === undefined) this.current = arrival?.facts;
    else if (arrival !== undefined) this.current.join(arrival.facts);
    if (loop !== undefined) this.openLoop(loop);
  }

  private openLoop(loop: Loop): void {
    const { words, setting } = this;
    if ([...loop.sideEntries].some((entry) => this.arrivals.has(entry))) {
      this.current ??= new Facts();
      this.current.forgetFrom(setting.base);
    }
    const facts = this.current;
    if (facts === undefined) return;
    facts.forgetShapes();
    for (const register of writtenIn(words, loop.head, loop.end)) facts.set(setting.base + register, ANYTHING);
    this.emit(this.structure.openLoop(loop));
  }
}
