/**
 * Finds the groups of lookarounds in linear time. After each match, a linear program matches them again for their groups,
 * and all the matches of a text may go the same long way, as in `\B(?=(\d{3})+$)`.
 *
 * From a state that passes, the way to the lookaround's end is always the same, and so is what it writes to the groups.
 * So the memo learns those writes for some of the states on the way, and a later visit ends at the first that it meets.
 */

import type { Meter } from "../../heap/meter.ts";
import { type MemoPoint, Op, type Program, type RevisitedLook, ROWS_PER_WRITE } from "../compile/program.ts";
import { Known, type Memo } from "./memo.ts";
import { splitsPair } from "./reading.ts";

/** Writes take much more memory than a state's two bits, so they are learnt only at these distances. */
const POINT_SPACING = 16;
const RUN_SPACING = 64;

function rowOfWrite({ row, writesRow }: MemoPoint, look: RevisitedLook, stateRow: number, register: number): number {
  return writesRow + ROWS_PER_WRITE * ((stateRow - row) * (look.end - look.first) + register - look.first);
}

/** Makes the writes of the way on from a state that passes. Gives the work. */
export function takeWrites(memo: Memo, registers: Int32Array, point: MemoPoint, row: number, at: number): number {
  const { look } = point;
  if (look === undefined) return 0;
  for (let register = look.first; register < look.end; register++) {
    const value = memo.writeAt(rowOfWrite(point, look, row, register), at);
    if (value === undefined) continue;
    registers[register] = value;
    registers[look.written + register] = 1;
  }
  return look.end - look.first;
}

function learnWrites(meter: Meter, memo: Memo, registers: Int32Array, point: MemoPoint, row: number, at: number): void {
  const look = point.look as RevisitedLook;
  memo.learn(meter, row, at, at, Known.Passes);
  for (let register = look.first; register < look.end; register++) {
    if (registers[look.written + register] === 0) continue;
    memo.learnWrite(meter, rowOfWrite(point, look, row, register), at, registers[register]);
  }
}

/**
 * Learns from the top entry of the stack, at the end of a visit. The groups have their final values by then, and those
 * that later entries have written are flagged. False if the entry is a run that has more to give.
 */
export function learnFromEntry(
  meter: Meter,
  memo: Memo,
  { code, registers, points, unicode }: Program,
  look: RevisitedLook,
  text: string,
  stack: Int32Array,
  height: number,
): boolean {
  const pusher = stack[height - 1];
  const op = code[pusher];
  const a = code[pusher + 1];
  const last = stack[height - 2];
  if (op === Op.Save || op === Op.Store) {
    if (a < look.end) registers[look.written + a] = 1;
  } else if (op === Op.Memo) {
    if (++registers[look.pointsSeen] % POINT_SPACING === 0)
      learnWrites(meter, memo, registers, points[a], stack[height - 3], last);
  } else if (op === Op.MemoRun) {
    const spaced = last & -RUN_SPACING;
    if (spaced <= stack[height - 3]) return true;
    const at = unicode && splitsPair(text, spaced) ? spaced + 1 : spaced;
    learnWrites(meter, memo, registers, points[code[pusher + 2]], stack[height - 4], at);
    stack[height - 2] = spaced - 1;
    return false;
  }
  return true;
}
