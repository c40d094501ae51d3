/**
 * One loop over explicit frames. fast-paths.ts runs the simple instructions, and this takes the rest: it pushes and pops
 * frames itself, and sends the others to their slow paths.
 */

import { Register } from "../../bytecode/code.ts";
import { Op } from "../../bytecode/opcodes.ts";
import type { Slot, Value } from "../../heap/cell.ts";
import { Executable, executableOf, isCallable } from "../../objects/js/kinds/executable.ts";
import { JsObject } from "../../objects/js/model/object.ts";
import { receiverFor } from "../calls.ts";
import { Frame, FrameState } from "../frame.ts";
import type { Machine } from "../machine.ts";
import type { IntrinsicCall } from "../semantics/globals.ts";
import { INTERPRET, isUnwind, UNWIND } from "../signals.ts";
import { MIN_FRAME } from "../stack-budget.ts";
import { type Instruction, UNDECODED } from "./decode.ts";
import { runFastPaths } from "./fast-paths.ts";
import {
  callDirectly,
  callOut,
  fillRegisters,
  loopEntry,
  noteCallee,
  pushableFor,
  switchTarget,
} from "./instructions.ts";
import { slowPaths } from "./slow-paths.ts";

/**
 * Runs a frame from its offset, and then its callers, and gives the last result. After UNWIND, `machine.stopped` is the
 * innermost of its frames, if any is left.
 */
export function interpret(machine: Machine, first: Frame, hostStackBudget: number): Slot {
  const { meter, compiler } = machine;
  let frame = first;
  let i: Instruction = frame.feedback.decoded.at(frame.offset);

  for (;;) {
    const { feedback, registers: r } = frame;
    i = runFastPaths(i, r, feedback);
    const { op, offset } = i;
    const a = (i.a < 0 ? i.constantA : r[i.a]) as Value;
    let result: Slot = a;
    let hasEnded = false;

    if (op === Op.Return) {
      if (frame.isConstruct && !(a instanceof JsObject)) result = r[Register.Receiver];
      frame.state = FrameState.Done;
      meter.credit += feedback.frameBytes;
      hasEnded = true;
    } else {
      const b = (i.b < 0 ? i.constantB : r[i.b]) as Value;
      const stackBudget = Math.min(hostStackBudget, frame.depthLeft * MIN_FRAME);
      const isCall = op === Op.Call || op === Op.Construct || op === Op.TailCall;
      const executable = isCall && a instanceof JsObject ? a.payload : undefined;
      frame.offset = offset;

      if (executable instanceof Executable && (op !== Op.Construct || executable.constructible)) {
        const callee = a as JsObject;
        const isConstruct = op === Op.Construct;
        const listAt = op === Op.TailCall ? offset + 4 : offset + 5;
        if (compiler !== undefined) noteCallee(feedback, offset, i.x, callee);
        const target = pushableFor(executable, isConstruct);
        if (target === undefined) {
          result = callOut(feedback, listAt, r, stackBudget, callee, b, isConstruct);
          hasEnded = op === Op.TailCall && (result !== UNWIND || executable.code !== undefined);
          if (hasEnded) meter.credit += feedback.frameBytes;
        } else {
          result = isConstruct ? receiverFor(target, stackBudget, b as JsObject) : b;
          if (typeof result !== "symbol") {
            const registers = fillRegisters(target, callee, result, isConstruct ? b : undefined, feedback, listAt, r);
            if (op === Op.TailCall) {
              meter.credit += feedback.frameBytes;
              frame = new Frame(target, registers, frame.caller, frame.depthLeft, false);
            } else frame = new Frame(target, registers, frame, frame.depthLeft - 1, isConstruct);
            if (frame.depthLeft < 0) return machine.deferEntry(frame);
            i = target.decoded.entry;
            continue;
          }
        }
      } else if (op === UNDECODED) {
        feedback.decoded.decodeBlock(i);
        continue;
      } else {
        const c = (i.c < 0 ? i.constantC : r[i.c]) as Value;
        const call = op === Op.CallIntrinsic ? (feedback.caches[i.x].target as IntrinsicCall | undefined) : undefined;
        if (call?.direct !== undefined) result = callDirectly(feedback, call, stackBudget, i.y, a, b, c);
        else if (op === Op.Switch) {
          i = switchTarget(feedback, i, a);
          continue;
        } else if (op === Op.Suspend) {
          frame.state = FrameState.Suspended;
          hasEnded = true;
        } else {
          const entry = op === Op.Loop ? loopEntry(feedback, i) : undefined;
          result = entry === undefined ? INTERPRET : entry(stackBudget, frame);
          if (frame.offset !== offset && result === INTERPRET) {
            i = feedback.decoded.at(frame.offset);
            continue;
          }
          if (result === INTERPRET) result = slowPaths[op](feedback, offset, stackBudget, a, b, c, frame);
          hasEnded =
            op === Op.TailCallList && (result !== UNWIND || (isCallable(a) && executableOf(a).code !== undefined));
        }
      }
    }

    if (!hasEnded) {
      if (isUnwind(result)) {
        machine.stopped = frame;
        return result;
      }
      if (i.result >= 0) r[i.result] = result;
      i = result === true ? i.jump : i.next;
      continue;
    }

    // The frame has ended or suspended, and so has each caller that is in a tail call.
    do {
      const { caller } = frame;
      const isUnwinding = isUnwind(result);
      frame.caller = undefined;
      if (isUnwinding) machine.stopped = caller;
      if (caller === undefined || isUnwinding) return result;
      frame = caller;
      i = frame.feedback.decoded.running(frame.offset);
    } while (i.op === Op.TailCall || i.op === Op.TailCallList);
    if (i.result >= 0) frame.registers[i.result] = result;
    i = result === true ? i.jump : i.next;
  }
}
