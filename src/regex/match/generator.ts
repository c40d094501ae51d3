/**
 * The second tier of the matcher: a host function for one pattern, which does what interpreter.ts does with the
 * operands filled in. Its text holds only the templates here and numbers.
 *
 * It is a loop around a `switch` whose cases are the targets of jumps and the ways back from the stack. The short
 * names are s for the text, n its length, p the position, r the registers, k the stack, h its height and w the work.
 */

import { AFRESH, Assertion, type Attempt, ENDLESS, Op, OTHERS, type Program, WIDTH } from "../compile/program.ts";
import {
  atBoundary,
  atLineEnd,
  atLineStart,
  entryAt,
  giveBack,
  takeAgain,
  takeBefore,
  takeOther,
  takeRun,
} from "./reading.ts";
import { growStack, pay, scratch, WORK_DUE } from "./scratch.ts";

/** The host would not optimise the function of a longer program. */
export const MAX_GENERATED_INSTRUCTIONS = 600;
const PAY = `if(w>=${WORK_DUE})w=pay(m,program,w);`;

/** Undefined if the host forbids code generation. */
export function generate(program: Program): Attempt | undefined {
  const helpers = {
    ...{ atBoundary, atLineEnd, atLineStart, entryAt, giveBack, takeAgain, takeBefore, takeOther, takeRun },
    ...{ growStack, pay, scratch, program, charCodeAt: String.prototype.charCodeAt },
  };
  const text = `"use strict";const{${Object.keys(helpers)}}=helpers,r=program.registers;${new Writer(program).write()}`;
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

  constructor(private readonly program: Program) {}

  write(): string {
    const { code } = this.program;
    for (let pc = 0; pc < code.length; pc += WIDTH) {
      const target = targetOf(code, pc);
      if (target >= 0 && !this.targets.has(target)) this.targets.set(target, this.targets.size);
    }
    let body = "";
    for (let pc = 0; pc < code.length; pc += WIDTH) {
      if (this.targets.has(pc)) body += `${this.settle()}case ${this.targets.get(pc)}:`;
      this.pending++;
      body += `${this.instruction(pc)}\n`;
    }
    const waysBack = this.waysBack.map((text, i) => `case ${this.targets.size + i}:${text}break;`);
    return `${[...this.constants].join("")}
      return function attempt(m,s,p,h){
        const n=(s+"").length;
        let k=scratch.stack,w=scratch.work,to=-1,out=p,c=0,q=0;
        if(h===${AFRESH})h=to=0;
        for(;;){
          switch(to){${body}${waysBack.join("\n")}}
          ${PAY}
          if(h===0||scratch.givesWay){scratch.work=w;scratch.height=h;return ~out}
          to=k[--h];p=k[--h];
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

  private wayBack(text: string): number {
    return this.targets.size + this.waysBack.push(text) - 1;
  }

  private constant(list: "sets" | "tables" | "checks", index: number): string {
    this.constants.add(`const ${list}${index}=program.${list}[${index}];`);
    return list + index;
  }

  private instruction(pc: number): string {
    const { code, unicode } = this.program;
    const [op, a, b, c, d] = code.subarray(pc, pc + WIDTH);
    const assign = (value: string): string => `k[h++]=r[${a}];k[h++]=${this.wayBack(`r[${a}]=p;`)};r[${a}]=${value};`;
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
        return `k[h++]=p;k[h++]=${this.targets.get(a)};`;
      case Op.Jump:
        return this.settle() + this.goTo(a);
      case Op.Loop:
        return `${this.settle()}${PAY}if(h>scratch.limit)k=growStack(m,program,h);${this.goTo(a)}`;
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
        return `h=r[${a}];p=r[${a + 1}];`;
      case Op.Assert:
        return this.failIf(violationOf(a));
      case Op.Reference:
        return `${this.settle()}c=r[${a}];q=r[${a + 1}];if(c>=0&&q>=0){w+=q-c;${PAY}
          if((p=takeAgain(m,s,p,c,q,${b === 1},${c === 1},${unicode}))<0)break}`;
      case Op.Check:
        this.pending += c;
        return this.failIf(`!${this.constant("checks", b)}(s.substring(r[${a}],p))`);
      case Op.Fail:
        return `${this.settle()}break;`;
      case Op.Match:
        return `${this.settle()}scratch.work=w;return p;`;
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
    const end = max === ENDLESS ? "n" : `n-p>${max}?p+${max}:n`;
    let text = `${this.settle()}q=p;p=takeRun(m,${this.constant("sets", set)},s,p,${end});w+=p-q;${PAY}`;
    if (pc === this.program.leadingRun) text += "out=p;";
    if (min > 0) text += `if(p<(q+=${min}))break;`;
    if (follow < 0) return text;
    const retreat = `giveBack(m,${this.constant("tables", follow)},s,c,q,${this.program.unicode})`;
    const back = this.wayBack(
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
