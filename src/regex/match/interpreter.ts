/** The first tier of the matcher. generator.ts must count the same work, and pay for it at the same places. */

import { lengthOf, unitOf } from "../../heap/host-strings.ts";
import type { Meter } from "../../heap/meter.ts";
import { Op, type Program, RESUME, STOPPED, WIDTH } from "../compile/program.ts";
import { Known, type Memo, rowOf } from "./memo.ts";
import { entryAt, giveBack, holds, STRIDE, take, takeAgain, takeBefore, takeRun } from "./reading.ts";
import { learnFromEntry, takeWrites } from "./revisit.ts";
import { BACKTRACK, growStack, LONG_RUN, pay, scratch, setCursor, WHOLE, WORK_DUE } from "./scratch.ts";

/** Of a look into the memo. */
const MEMO_WORK = 4;

const entrySize = (op: Op): number => (op === Op.MemoRun ? 4 : op === Op.Memo || op === Op.Run ? 3 : 2);

function stop(pc: number, at: number, height: number, ruledOut: number, work: number, partial: number): number {
  setCursor(pc, at, height, ruledOut, work, partial);
  return STOPPED;
}

/**
 * An Attempt. A stack entry is a position or a register's old value, and above it the instruction that pushed it. Below
 * it, a run has the position down to which it gives back, and below that, a Memo or a MemoRun has its row.
 */
export function interpret(meter: Meter, program: Program, text: string, start: number): number {
  const { code, registers, sets, tables, points } = program;
  const length = lengthOf(text);
  const memo = scratch.scan?.memo as Memo;
  let { stack, work } = scratch;
  let next = 0;
  let height = 0;
  let at = start;
  let ruledOut = start;
  let partial = WHOLE;
  if (start === RESUME) ({ pc: next, height, at, ruledOut, partial } = scratch.cursor);
  for (;;) {
    while (next < 0) {
      if (work >= WORK_DUE) {
        if (pay(meter, program, work, ruledOut)) return stop(BACKTRACK, at, height, ruledOut, 0, WHOLE);
        work = 0;
      }
      if (height <= 0) {
        scratch.work = work;
        return ~ruledOut;
      }
      const pusher = stack[--height];
      const op = code[pusher];
      at = stack[--height];
      if (op === Op.Fork) next = code[pusher + 1];
      else if (op === Op.Memo) {
        work += MEMO_WORK;
        memo.learn(meter, stack[--height], at, at, Known.Fails);
      } else if (op !== Op.Run && op !== Op.MemoRun) registers[code[pusher + 1]] = at;
      else {
        const from = at;
        const floor = stack[height - 1];
        at = giveBack(tables[code[pusher + 4]], text, from, floor, program.unicode);
        work += from - at;
        if (op === Op.MemoRun) memo.learn(meter, stack[height - 2], Math.max(at, floor) + 1, from, Known.Fails);
        if (at >= floor) next = pusher + WIDTH;
        if (at <= floor) height -= op === Op.Run ? 1 : 2;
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
        if (work >= WORK_DUE) {
          if (pay(meter, program, work, at)) return stop(pc, at, height, ruledOut, -1, partial);
          work = 0;
        }
        const before = at;
        const from = partial === WHOLE ? at : partial;
        const floor = from + code[pc + 2];
        at = takeRun(sets[a], text, at, Math.min(length, from + code[pc + 3], at + STRIDE));
        work += at - before;
        partial = WHOLE;
        if (at - before >= LONG_RUN) {
          if (at > scratch.reach) scratch.reach = at;
          if (at - before >= STRIDE) {
            partial = from;
            next = pc;
            continue;
          }
        }
        if (pc === program.leadingRun) ruledOut = at;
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
        if (height > scratch.limit) stack = growStack(meter, program, height);
        if (work >= WORK_DUE) {
          if (pay(meter, program, work, at)) return stop(a, at, height, ruledOut, 0, WHOLE);
          work = 0;
        }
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
        height = Math.min(height, registers[a]);
        at = registers[a + 1];
        continue;
      case Op.Assert:
        if (holds(a, text, at)) continue;
        break;
      case Op.Reference: {
        if (work >= WORK_DUE) {
          if (pay(meter, program, work, at)) return stop(pc, at, height, ruledOut, -1, partial);
          work = 0;
        }
        const from = registers[a];
        const to = registers[a + 1];
        const done = Math.max(partial, 0);
        partial = WHOLE;
        if (from < 0 || to < 0) continue;
        work += Math.min(to - from - done, STRIDE);
        const end = takeAgain(text, at, from, to, done, code[pc + 2] === 1, code[pc + 3] === 1, program.unicode);
        if (end < 0) break;
        if (to - from - done <= STRIDE) at = end;
        else {
          partial = done + STRIDE;
          next = pc;
        }
        continue;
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
      case Op.Memo: {
        const row = rowOf(points[a], registers, at);
        const known = memo.get(row, at);
        work += MEMO_WORK;
        if (known === Known.Fails) break;
        if (known === Known.Passes) {
          work += MEMO_WORK * takeWrites(memo, registers, points[a], row, at);
          next = points[a].exit;
        } else {
          stack[height++] = row;
          stack[height++] = at;
          stack[height++] = pc;
        }
        continue;
      }
      case Op.MemoRun: {
        if (work >= WORK_DUE) {
          if (pay(meter, program, work, at)) return stop(pc, at, height, ruledOut, -1, partial);
          work = 0;
        }
        const point = points[code[pc + 2]];
        // The memo has only the positions after the first, where no round is empty any more.
        const row = rowOf(point, registers, -1);
        const before = at;
        const floor = partial === WHOLE ? at : partial;
        at = memo.takeUnknown(row, sets[a], text, at, at + STRIDE);
        work += MEMO_WORK + at - before;
        partial = at - before >= STRIDE ? floor : WHOLE;
        if (partial !== WHOLE) {
          next = pc;
          continue;
        }
        if (at > floor) {
          stack[height++] = row;
          stack[height++] = floor;
          stack[height++] = at;
          stack[height++] = pc;
        }
        const further = point.exit < 0 ? -1 : take(sets[a], text, at);
        if (further >= 0 && memo.get(row, further) === Known.Passes) {
          work += MEMO_WORK * takeWrites(memo, registers, point, row, further);
          next = point.exit;
        }
        continue;
      }
      case Op.Pass: {
        if (work >= WORK_DUE) {
          if (pay(meter, program, work, at)) return stop(pc, at, height, ruledOut, -1, WHOLE);
          work = 0;
        }
        if (height <= Math.max(registers[a], 0)) {
          at = registers[a + 1];
          continue;
        }
        // One entry at a time, since there may be any number.
        const op = code[stack[height - 1]];
        const last = stack[height - 2];
        height -= entrySize(op);
        if (op === Op.Memo || op === Op.MemoRun) {
          const first = op === Op.Memo ? last : stack[height + 1] + 1;
          work += MEMO_WORK + ((last - first) >> 4);
          memo.learn(meter, stack[height], first, last, Known.Passes);
        }
        next = pc;
        continue;
      }
      case Op.Revisit: {
        const look = program.looks[a];
        if (registers[look.first] < 0) next = code[pc + 2];
        else {
          at = registers[look.first];
          registers[look.first] = -1;
          registers[look.height] = height;
          registers[look.pointsSeen] = 0;
          registers.fill(0, look.written + look.first, look.written + look.end);
        }
        continue;
      }
      case Op.Keep: {
        if (work >= WORK_DUE) {
          if (pay(meter, program, work, at)) return stop(pc, at, height, ruledOut, -1, WHOLE);
          work = 0;
        }
        const look = program.looks[a];
        if (height <= Math.max(registers[look.height], 0)) continue;
        const op = code[stack[height - 1]];
        if (op === Op.Memo || op === Op.MemoRun) work += look.end - look.first;
        if (learnFromEntry(meter, memo, program, look, text, stack, height)) height -= entrySize(op);
        next = pc;
        continue;
      }
    }
    next = -1;
  }
}
