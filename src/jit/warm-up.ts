/** How long code runs in the interpreter before it is compiled. */

import type { FunctionFeedback } from "../machine/feedback.ts";

/** So many steps, and more for each word. */
const WARM_UP = 1500;
const WARM_UP_PER_WORD = 60;
/**
 * The first units of a process come so many times sooner. Until V8 has optimised the interpreter, compiled code is
 * several times faster than it from the start.
 */
const EARLY_UNITS = 64;
const EARLINESS = 40;
/** Code that was hot before a fork comes so many times sooner. It must still run long enough to fill its caches. */
const HEAD_START = 4;

let unitsSoFar = 0;

const isEarly = (): boolean => unitsSoFar < EARLY_UNITS;

export const warmUpFor = (words: number, wasHot = false): number =>
  Math.ceil((WARM_UP + WARM_UP_PER_WORD * words) / (isEarly() ? EARLINESS : wasHot ? HEAD_START : 1));

/** Early code has seen little, so its first wrong guess is not held against it. */
export function noteUnit(feedback: FunctionFeedback): void {
  if (isEarly() && !feedback.wasEarly) {
    feedback.wasEarly = true;
    feedback.generation--;
  }
  unitsSoFar++;
}
