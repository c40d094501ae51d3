/**
 * The second tier of the matcher: a host function for one pattern, which does what interpreter.ts does with the
 * operands filled in. Its text holds only the templates here and numbers.
 *
 * It is a loop around a `switch` whose cases are the targets of jumps and the ways back from the stack. The short
 * names are s for the text, n its length, p the position, r the registers, k the stack, h its height and w the work.
 * The stack is the interpreter's, so either tier can go on where the other stopped. T has the case for each place in
 * the code: that of its way back, and in the next entry its own.
 */

import {
  Assertion,
  type Attempt,
  HANDED_OVER,
  Op,
  OTHERS,
  type Program,
  RESUME,
  STOPPED,
  WIDTH,
} from "../compile/program.ts";
import {
  atBoundary,
  atLineEnd,
  atLineStart,
  entryAt,
  giveBack,
  STRIDE,
  takeAgain,
  takeBefore,
  takeOther,
  takeRun,
} from "./reading.ts";
import { BACKTRACK, growStack, LONG_RUN, pay, scratch, setCursor, WHOLE, WORK_DUE } from "./scratch.ts";

/** The host would not optimise the function of a longer program. */
export const MAX_GENERATED_INSTRUCTIONS = 600;

const leave = (outcome: number, pc: number, work: string, partial: string | number = WHOLE): string =>
  `{setCursor(${pc},p,h,out,${work},${partial});return ${outcome}}`;

/** Pays, and may stop. `work` is what is owed when it goes on at `pc`. */
const checkpoint = (pc: number, position: string, work: number): string =>
  `if(w>=${WORK_DUE}){if(pay(m,program,w,${position}))${leave(STOPPED, pc, `${work}`)}w=0}`;

/** Undefined if the host forbids code generation. */
export function generate(program: Program): Attempt | undefined {
  const writer = new Writer(program);
  const helpers = {
    ...{ atBoundary, atLineEnd, atLineStart, entryAt, giveBack, takeAgain, takeBefore, takeOther, takeRun },
    ...{ growStack, pay, scratch, setCursor, program, T: writer.cases, charCodeAt: String.prototype.charCodeAt },
  };
  const text = `"use strict";const{${Object.keys(helpers)}}=helpers,r=program.registers;${writer.write()}`;
  try {
    return new Function("helpers", text)(helpers);
  } catch (error) {
    if (error instanceof EvalError) return undefined;
    throw error;
  }
}

class Writer {
  /** The case of each instruction that is a target. */
  private readonly targets = new Map<number, number>([[0, 0]]);
  /** The cases that the stack leads to. They are numbered after the targets. */
  private readonly waysBack: string[] = [];
  private readonly constants = new Set<string>();
  /** Work that has been done but not yet added to `w`. */
  private pending = 0;

  readonly cases: Int32Array;

  constructor(private readonly program: Program) {
    this.cases = new Int32Array(program.code.length).fill(-1);
  }

  write(): string {
    const { code } = this.program;
    for (let pc = 0; pc < code.length; pc += WIDTH) {
      const target = targetOf(code, pc);
      if (target >= 0 && !this.targets.has(target)) this.targets.set(target, this.targets.size);
    }
    for (const [pc, label] of this.targets) this.cases[pc + 1] = label;
    let body = "";
    for (let pc = 0; pc < code.length; pc += WIDTH) {
      if (this.targets.has(pc)) body += `${this.settle()}case ${this.targets.get(pc)}:`;
      this.pending++;
      body += `${this.instruction(pc)}\n`;
    }
    const waysBack = this.waysBack.map((text, i) => `case ${this.targets.size + i}:${text}break;`);
    return `${[...this.constants].join("")}
      return function attempt(m,s,p){
        const n=(s+"").length;
        let k=scratch.stack,w=scratch.work,to=0,h=0,out=p,c=0,q=0;
        if(p===${RESUME}){
          const{cursor}=scratch;
          to=cursor.pc===${BACKTRACK}?-1:T[cursor.pc+1]|0;
          if(cursor.partial!==${WHOLE}||to<0&&cursor.pc!==${BACKTRACK})return ${HANDED_OVER};
          out=cursor.ruledOut;p=cursor.at;h=cursor.height;
        }
        for(;;){
          switch(to){${body}${waysBack.join("\n")}}
          ${checkpoint(BACKTRACK, "out", 0)}
          if(h<=0){scratch.work=w;return ~out}
          to=T[k[--h]]|0;p=k[--h];
        }
      }`;
  }

  private owed(): string {
    return this.pending === 0 ? "" : `w+=${this.pending};`;
  }

  private settle(): string {
    const text = this.owed();
    this.pending = 0;
    return text;
  }

  private failIf(condition: string): string {
    return `if(${condition}){${this.owed()}break}`;
  }

  private goTo(pc: number): string {
    return `to=${this.targets.get(pc)};continue;`;
  }

  /** Gives what the instruction must push. */
  private wayBack(pc: number, text: string): number {
    this.cases[pc] = this.targets.size + this.waysBack.push(text) - 1;
    return pc;
  }

  private constant(list: "sets" | "tables" | "checks", index: number): string {
    this.constants.add(`const ${list}${index}=program.${list}[${index}];`);
    return list + index;
  }

  private instruction(pc: number): string {
    const { code, unicode } = this.program;
    const [op, a, b, c, d] = code.subarray(pc, pc + WIDTH);
    const assign = (value: string): string =>
      `k[h++]=r[${a}];k[h++]=${this.wayBack(pc, `r[${a}]=p;`)};r[${a}]=${value};`;
    switch (op as Op) {
      case Op.Unit:
        return `${this.failIf(`p>=n||charCodeAt.call(s,p)!==${a}`)}p++;`;
      case Op.Set:
        return this.set(a);
      case Op.SetBefore:
        return this.failIf(`(p=takeBefore(${this.constant("sets", a)},s,p))<0`);
      case Op.Run:
        return this.run(pc, a, b, c, d);
      case Op.Guard:
        return `if(${this.constant("tables", a)}[entryAt(s,p)]===0){${this.owed()}${this.goTo(b)}}`;
      case Op.Fork:
        this.cases[pc] = this.targets.get(a) as number;
        return `k[h++]=p;k[h++]=${pc};`;
      case Op.Jump:
        return this.settle() + this.goTo(a);
      case Op.Loop:
        return `${this.settle()}if(h>scratch.limit)k=growStack(m,program,h);${checkpoint(a, "p", 0)}${this.goTo(a)}`;
      case Op.IfBelow:
        return `if(r[${a}]<${b}){${this.owed()}${this.goTo(c)}}`;
      case Op.Mark:
        return `r[${a}]=p;`;
      case Op.Save:
        return assign("p");
      case Op.Store:
        return assign(`${b}`);
      case Op.Count:
        return assign(`r[${a}]+1`);
      case Op.Progress:
        return this.failIf(b < 0 ? `p===r[${a}]` : `p===r[${a}]&&r[${b}]>=${c}`);
      case Op.Enter:
        return `r[${a}]=h;r[${a + 1}]=p;`;
      case Op.Leave:
        return `if(r[${a}]<h)h=r[${a}];p=r[${a + 1}];`;
      case Op.Assert:
        return this.failIf(violationOf(a));
      case Op.Reference:
        return `${this.settle()}${checkpoint(pc, "p", -1)}c=r[${a}];q=r[${a + 1}];
          if(c>=0&&q>=0){if(q-c>${STRIDE})${leave(HANDED_OVER, pc, "w-1")}w+=q-c;
          if((p=takeAgain(s,p,c,q,0,${b === 1},${c === 1},${unicode}))<0)break}`;
      case Op.Check:
        this.pending += c;
        return this.failIf(`!${this.constant("checks", b)}(s.substring(r[${a}],p))`);
      case Op.Fail:
        return `${this.settle()}break;`;
      case Op.Match:
        return `${this.settle()}scratch.work=w;return p;`;
      default:
        throw new Error("A linear program is only interpreted");
    }
  }

  private set(index: number): string {
    const { table } = this.program.sets[index];
    const misses = `${this.constant("tables", this.program.tables.indexOf(table))}[c]===0`;
    if (table[OTHERS] === 0) return `${this.failIf(`p>=n||(c=charCodeAt.call(s,p))>=${OTHERS}||${misses}`)}p++;`;
    const other = this.failIf(`(p=takeOther(${this.constant("sets", index)},s,p))<0`);
    return `${this.failIf("p>=n")}if((c=charCodeAt.call(s,p))<${OTHERS}){${this.failIf(misses)}p++}else ${other}`;
  }

  private run(pc: number, set: number, min: number, max: number, follow: number): string {
    const most = Math.min(max, STRIDE);
    let text = `${this.settle()}${checkpoint(pc, "p", -1)}`;
    text += `q=p;p=takeRun(${this.constant("sets", set)},s,p,n-p>${most}?p+${most}:n);w+=p-q;`;
    if (max >= LONG_RUN) {
      text += `if(p-q>=${LONG_RUN}){if(p>scratch.reach)scratch.reach=p;if(p-q>=${STRIDE})${leave(HANDED_OVER, pc, "w", "q")}}`;
    }
    if (pc === this.program.leadingRun) text += "out=p;";
    if (min > 0) text += `if(p<(q+=${min}))break;`;
    if (follow < 0) return text;
    const retreat = `giveBack(${this.constant("tables", follow)},s,c,q,${this.program.unicode})`;
    const back = this.wayBack(
      pc,
      `c=p;q=k[h-1];p=${retreat};w+=c-p;if(p<=q)h--;else{k[h]=p;h+=2}if(p>=q){${this.goTo(pc + WIDTH)}}`,
    );
    return `${text}if(p>q){k[h++]=q;k[h++]=p;k[h++]=${back}}`;
  }
}

/** Where an instruction can go on, other than by falling through; or -1. */
function targetOf(code: Int32Array, pc: number): number {
  switch (code[pc] as Op) {
    case Op.Fork:
    case Op.Jump:
    case Op.Loop:
      return code[pc + 1];
    case Op.Guard:
      return code[pc + 2];
    case Op.IfBelow:
      return code[pc + 3];
    case Op.Run:
      return code[pc + 4] < 0 ? -1 : pc + WIDTH;
    default:
      return -1;
  }
}

function violationOf(assertion: Assertion): string {
  switch (assertion) {
    case Assertion.Start:
      return "p!==0";
    case Assertion.End:
      return "p!==n";
    case Assertion.LineStart:
      return "!atLineStart(s,p)";
    case Assertion.LineEnd:
      return "!atLineEnd(s,p)";
    default:
      return `${assertion & 1 ? "" : "!"}atBoundary(s,p,${assertion >= Assertion.FoldedBoundary})`;
  }
}
