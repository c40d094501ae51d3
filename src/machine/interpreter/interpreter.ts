/** The way into the interpreter. fast-paths.ts has its loop, and slow-paths.ts what that calls. */

import type { Slot } from "../../heap/cell.ts";
import { type Frame, FrameState } from "../frame.ts";
import type { Machine } from "../machine.ts";
import { isUnwind } from "../signals.ts";
import { runFrames } from "./fast-paths.ts";
import { noteCall } from "./training.ts";

/**
 * Runs a frame from its offset, and then its callers, and gives the last result. After UNWIND, `machine.stopped` is the
 * innermost of its frames, if any is left.
 */
export function interpret(machine: Machine, first: Frame, stackBudget: number): Slot {
  for (let frame = first; ; ) {
    const result = runFrames(machine, frame, frame.feedback.decoded.at(frame.offset), stackBudget, noteCall(machine));
    let next = machine.stopped;
    if (next === undefined) return result;
    if (isUnwind(result)) {
      // A tail call has taken its place.
      if (next.state === FrameState.Done) machine.stopped = next.caller;
      return result;
    }
    machine.stopped = undefined;
    // After REENTER this completes the safepoint.
    while (!next.receive(result)) {
      next = next.caller;
      if (next === undefined) return result;
    }
    frame = next;
  }
}
