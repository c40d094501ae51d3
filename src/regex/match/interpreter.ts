/** The first tier of the matcher. generator.ts must count the same work, and pay for it at the same places. */

import { lengthOf, unitOf } from "../../heap/host-strings.ts";
import type { Meter } from "../../heap/meter.ts";
import { AFRESH, Op, type Program, WIDTH } from "../compile/program.ts";
import { entryAt, giveBack, holds, take, takeAgain, takeBefore, takeRun } from "./reading.ts";
import { growStack, pay, scratch, WORK_DUE } from "./scratch.ts";

/** An Attempt. A stack entry is a value, and above it the instruction that pushed it. */
export function interpret(meter: Meter, program: Program, text: string, start: number, resumeAt: number): number {
  const { code, registers, sets, tables } = program;
  const length = lengthOf(text);
  let { stack, work } = scratch;
  let height = Math.max(resumeAt, 0);
  let at = start;
  let ruledOut = start;
  for (let next = resumeAt === AFRESH ? 0 : -1; ; ) {
    while (next < 0) {
      if (work >= WORK_DUE) work = pay(meter, program, work);
      if (height === 0 || scratch.givesWay) {
        scratch.work = work;
        scratch.height = height;
        return ~ruledOut;
      }
      const pusher = stack[--height];
      at = stack[--height];
      if (code[pusher] === Op.Fork) next = code[pusher + 1];
      else if (code[pusher] !== Op.Run) registers[code[pusher + 1]] = at;
      else {
        const from = at;
        const floor = stack[height - 1];
        at = giveBack(meter, tables[code[pusher + 4]], text, from, floor, program.unicode);
        work += from - at;
        if (at >= floor) next = pusher + WIDTH;
        if (at <= floor) height--;
        else {
          stack[height] = at;
          height += 2;
        }
      }
    }
    const pc = next;
    const a = code[pc + 1];
    next += WIDTH;
    work++;
    // An instruction that succeeds continues the loop, and one that fails breaks out of the switch.
    switch (code[pc] as Op) {
      case Op.Unit:
        if (at < length && unitOf(text, at++) === a) continue;
        break;
      case Op.Set:
        at = take(sets[a], text, at);
        if (at >= 0) continue;
        break;
      case Op.SetBefore:
        at = takeBefore(sets[a], text, at);
        if (at >= 0) continue;
        break;
      case Op.Run: {
        const from = at;
        const floor = from + code[pc + 2];
        at = takeRun(meter, sets[a], text, from, Math.min(length, from + code[pc + 3]));
        if (pc === program.leadingRun) ruledOut = at;
        work += at - from;
        if (work >= WORK_DUE) work = pay(meter, program, work);
        if (at < floor) break;
        if (at > floor && code[pc + 4] >= 0) {
          stack[height++] = floor;
          stack[height++] = at;
          stack[height++] = pc;
        }
        continue;
      }
      case Op.Guard:
        if (tables[a][entryAt(text, at)] === 0) next = code[pc + 2];
        continue;
      case Op.Fork:
        stack[height++] = at;
        stack[height++] = pc;
        continue;
      case Op.Jump:
        next = a;
        continue;
      case Op.Loop:
        if (work >= WORK_DUE) work = pay(meter, program, work);
        if (height > scratch.limit) stack = growStack(meter, program, height);
        next = a;
        continue;
      case Op.IfBelow:
        if (registers[a] < code[pc + 2]) next = code[pc + 3];
        continue;
      case Op.Mark:
        registers[a] = at;
        continue;
      case Op.Save:
      case Op.Store:
      case Op.Count:
        stack[height++] = registers[a];
        stack[height++] = pc;
        registers[a] = code[pc] === Op.Save ? at : code[pc] === Op.Store ? code[pc + 2] : registers[a] + 1;
        continue;
      case Op.Progress:
        if (at !== registers[a] || (code[pc + 2] >= 0 && registers[code[pc + 2]] < code[pc + 3])) continue;
        break;
      case Op.Enter:
        registers[a] = height;
        registers[a + 1] = at;
        continue;
      case Op.Leave:
        height = registers[a];
        at = registers[a + 1];
        continue;
      case Op.Assert:
        if (holds(a, text, at)) continue;
        break;
      case Op.Reference: {
        const from = registers[a];
        const to = registers[a + 1];
        if (from < 0 || to < 0) continue;
        work += to - from;
        if (work >= WORK_DUE) work = pay(meter, program, work);
        at = takeAgain(meter, text, at, from, to, code[pc + 2] === 1, code[pc + 3] === 1, program.unicode);
        if (at >= 0) continue;
        break;
      }
      case Op.Check:
        work += code[pc + 3];
        if (program.checks[code[pc + 2]](text.substring(registers[a], at))) continue;
        break;
      case Op.Fail:
        break;
      case Op.Match:
        scratch.work = work;
        return at;
    }
    next = -1;
  }
}
