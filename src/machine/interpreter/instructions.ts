/** What the slow paths share, and those of literals and safepoints. */

import type { Slot, Value } from "../../heap/cell.ts";
import { makeArray } from "../../objects/js/kinds/array.ts";
import { appendElement } from "../../objects/js/model/elements.ts";
import {
  JsObject,
  lengthenRest,
  NO_ELEMENTS,
  needsLongerRest,
  OBJECT_BYTES,
  writeSlot,
} from "../../objects/js/model/object.ts";
import { Cache, EMPTY, Found } from "../caches/cache.ts";
import { type FunctionFeedback, NEVER_HOT } from "../feedback.ts";
import type { Frame } from "../frame.ts";
import { literalShape } from "../semantics/properties.ts";
import { INTERPRET, REENTER, UNWIND } from "../signals.ts";
import { type Instruction, MOST_DECODED_AT_ONCE, type Operand } from "./decode.ts";
import { noteSafepoint } from "./training.ts";

/**
 * `a`, `b` and `c` are the first values that the instruction reads. The result may be UNWIND, REENTER, or INTERPRET if
 * the loop is to go on with the frame in `machine.stopped`.
 */
export type SlowPath = (
  feedback: FunctionFeedback,
  offset: number,
  stackBudget: number,
  a: Value,
  b: Value,
  c: Value,
  frame: Frame,
  instruction: Instruction,
) => Slot;

export const read = ({ register, constant }: Operand, registers: Slot[]): Value =>
  (register < 0 ? constant : registers[register]) as Value;

/** Adds the values of the operands from `first` on. */
export function readAll(values: Value[], first: Operand | undefined, registers: Slot[]): Value[] {
  for (let operand = first; operand !== undefined; operand = operand.next) values.push(read(operand, registers));
  return values;
}

/** Has the loop go on from the frame's offset. */
function goOn(frame: Frame): Slot {
  const { decoded, machine } = frame.feedback;
  decoded.at(frame.offset);
  machine.stopped = frame;
  return INTERPRET;
}

const TIME_PER_DECODING = 8;

export const decode: SlowPath = (feedback, _offset, _stackBudget, _a, _b, _c, frame, i) => {
  // Straight code has no safepoint, and its first run is by far the slowest.
  if (!feedback.decoded.decodeBlock(i)) feedback.machine.meter.chargeTimeOnly(MOST_DECODED_AT_ONCE * TIME_PER_DECODING);
  return goOn(frame);
};

export const newObject: SlowPath = (feedback, offset, _stackBudget, a, b, c, frame, i) => {
  const { meter } = feedback.machine;
  const cache = feedback.caches[i.x];
  const shape = cache === EMPTY ? literalShape(feedback, offset) : cache.shape;
  const object = new JsObject(shape, NO_ELEMENTS, undefined, a, b, c);
  meter.credit -= OBJECT_BYTES;
  for (let slot = 3, operand = i.more as Operand | undefined; operand !== undefined; slot++, operand = operand.next) {
    if (needsLongerRest(slot)) meter.credit -= lengthenRest(object, slot);
    writeSlot(object, slot, read(operand, frame.registers));
  }
  return object;
};

/** A copy of it is no literal's, so the host does not make it as general as other arrays have become. */
const NO_VALUES: Value[] = [];

export const newArray: SlowPath = ({ realm }, _offset, _stackBudget, a, b, c, frame, { x: count, more }) => {
  if (count === 0) return makeArray(realm, NO_VALUES.slice());
  // Only an array of numbers has anything to lose by a literal.
  if (count <= 3 && typeof a !== "number")
    return makeArray(realm, count === 1 ? [a] : count === 2 ? [a, b] : [a, b, c]);
  const elements = NO_VALUES.slice();
  appendElement(elements, a);
  if (count > 1) appendElement(elements, b);
  if (count > 2) appendElement(elements, c);
  for (let operand = more as Operand | undefined; operand !== undefined; operand = operand.next) {
    appendElement(elements, read(operand, frame.registers));
  }
  // Growing leaves spare room, which a copy does not have.
  return makeArray(realm, elements.slice());
};

export function safepoint(feedback: FunctionFeedback, offset: number): Slot {
  const { machine, words } = feedback;
  const mustReenter = noteSafepoint(machine.meter);
  if (offset === 0) feedback.warmUp -= words[1];
  machine.meter.fuel -= words[offset + 1];
  return machine.meter.fuel < 0 && machine.poll() ? UNWIND : mustReenter ? REENTER : undefined;
}

/** For a loop whose cache has counted down, or whose fuel is gone. */
export const loop: SlowPath = (feedback, offset, stackBudget, _a, _b, _c, frame, { x: charge, y: site }) => {
  const { caches, machine } = feedback;
  if (caches[site].slot < charge) {
    if (machine.compiler === undefined) caches[site] = new Cache(Found.Target, undefined, undefined, NEVER_HOT);
    const entry = machine.compiler?.enterLoop(feedback, offset, frame);
    const result = entry === undefined ? INTERPRET : entry(stackBudget, frame);
    if (result !== INTERPRET) return result;
    if (frame.offset !== offset) return goOn(frame);
  } else caches[site].slot -= charge;
  return safepoint(feedback, offset);
};
