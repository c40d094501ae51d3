/** The interpreter's longer and rarer instructions. */

import { Register } from "../bytecode/code.ts";
import { Op, opcodeOf, Role } from "../bytecode/opcodes.ts";
import type { Slot, Value } from "../heap/cell.ts";
import { copyEnvironment, type Environment } from "../heap/environment.ts";
import { makeArray } from "../objects/js/array.ts";
import { storeElement } from "../objects/js/elements.ts";
import { Thrown } from "../objects/js/errors.ts";
import { JsObject, lengthenRest, NO_ELEMENTS, needsLongerRest, OBJECT_BYTES, writeSlot } from "../objects/js/object.ts";
import { isCallable, type Routine } from "../objects/js/routine.ts";
import { defineKeyed, getPrivate, getSuper, hasKeyed, instanceOf, setPrivate } from "./access.ts";
import { EMPTY, targetCache } from "./cache.ts";
import { callList, enterWithList } from "./calls.ts";
import { blankRegisters, type Frame, FrameState } from "./frame.ts";
import { perform, performOperator } from "./general.ts";
import { intrinsicAt, intrinsicCallAt } from "./globals.ts";
import { callOperation } from "./natives.ts";
import { literalShape, siteAt } from "./properties.ts";
import { Note, type Tuning } from "./tuning.ts";

export const read = (registers: Slot[], constants: Slot[], operand: number): Slot =>
  operand >= 0 ? registers[operand] : constants[~operand];

/** The values of the list of operands whose count is at `at`, from this index on. */
function readList({ words, constants }: Tuning, at: number, registers: Slot[], from = 0): Value[] {
  const values: Value[] = [];
  for (let i = from; i < words[at]; i++) values.push(read(registers, constants, words[at + 1 + i]) as Value);
  return values;
}

export function newObject(tuning: Tuning, offset: number, registers: Slot[]): JsObject {
  const { words, constants, realm } = tuning;
  const object = new JsObject(literalShape(tuning, offset), NO_ELEMENTS);
  realm.meter.credit -= OBJECT_BYTES;
  for (let slot = 0; slot < words[offset + 3] >> 1; slot++) {
    if (needsLongerRest(slot)) realm.meter.credit -= lengthenRest(object, slot);
    writeSlot(object, slot, read(registers, constants, words[offset + 5 + 2 * slot]) as Value);
  }
  return object;
}

/** A copy of it is no literal's, so the host does not make it as general as other arrays have become. */
const NO_VALUES: Value[] = [];

export function newArray({ words, constants, realm }: Tuning, offset: number, registers: Slot[]): JsObject {
  const elements = NO_VALUES.slice();
  for (let i = 0; i < words[offset + 2]; i++)
    storeElement(elements, i, read(registers, constants, words[offset + 3 + i]) as Value);
  // Growing leaves spare room, which a copy does not have.
  return makeArray(realm, elements.length === 0 ? elements : elements.slice());
}

/** The routine's tuning, if the interpreter can push its frame. */
export function pushableFor(routine: Routine, isConstruct: boolean): Tuning | undefined {
  const tuning = routine.tuning as Tuning | undefined;
  return tuning !== undefined && tuning.warmUp > 0 && (isConstruct || !tuning.isClass) ? tuning : undefined;
}

/** The registers of a new frame, with the arguments of the caller's list at `at`. */
export function fillRegisters(
  target: Tuning,
  callee: JsObject,
  receiver: Slot,
  newTarget: Slot,
  caller: Tuning,
  at: number,
  from: Slot[],
): Slot[] {
  const { words, constants } = caller;
  const { registerCount, parameterCount, restFrom } = target.code;
  const registers = blankRegisters(registerCount, callee, receiver, newTarget, callee.s0);
  const count = Math.min(parameterCount, words[at]);
  for (let i = 0; i < count; i++) registers[Register.FirstParameter + i] = read(from, constants, words[at + 1 + i]);
  if (restFrom >= 0) {
    registers[Register.FirstParameter + parameterCount] = makeArray(target.realm, readList(caller, at, from, restFrom));
  }
  target.realm.meter.credit -= target.frameBytes;
  return registers;
}

/** Calls through the routine's entry, with the arguments of the list at `at`. */
export function callOut(
  tuning: Tuning,
  at: number,
  registers: Slot[],
  room: number,
  callee: JsObject,
  self: Value,
  isConstruct: boolean,
): Value {
  const { words, constants } = tuning;
  const count = words[at];
  if (count > 3) return enterWithList(room, callee, self, readList(tuning, at, registers), isConstruct);
  const routine = callee.payload as Routine;
  const entry = isConstruct ? routine.construct : routine.call;
  if (count === 0) return entry.call(routine, room, callee, self);
  const a = read(registers, constants, words[at + 1]) as Value;
  if (count === 1) return entry.call(routine, room, callee, self, a);
  const b = read(registers, constants, words[at + 2]) as Value;
  if (count === 2) return entry.call(routine, room, callee, self, a, b);
  return entry.call(routine, room, callee, self, a, b, read(registers, constants, words[at + 3]) as Value);
}

/** For the jit: the one routine that a site calls, and its name if it is a built-in. */
export function noteCallee(tuning: Tuning, offset: number, callee: JsObject): void {
  const site = siteAt(tuning, offset);
  if (tuning.caches[site] !== EMPTY) tuning.note(offset, Note.Crowded);
  else tuning.caches[site] = targetCache(callee.payload, callee.shape.dictionary?.builtin?.name);
}

export function callIntrinsic(tuning: Tuning, offset: number, registers: Slot[], room: number): Slot {
  const { words, constants, realm } = tuning;
  const { operation, scratch, callee } = intrinsicCallAt(tuning, offset);
  if (operation === undefined)
    return callOut(tuning, offset + 4, registers, room, callee as JsObject, undefined, false);
  const count = words[offset + 4];
  if (count > 3) {
    const all: unknown[] = readList(tuning, offset + 4, registers);
    if (scratch !== undefined) all.unshift(scratch);
    return callOperation(realm, operation, room, -1, undefined, undefined, undefined, undefined, all);
  }
  const a = count > 0 ? read(registers, constants, words[offset + 5]) : undefined;
  const b = count > 1 ? read(registers, constants, words[offset + 6]) : undefined;
  const c = count > 2 ? read(registers, constants, words[offset + 7]) : undefined;
  if (scratch === undefined) return callOperation(realm, operation, room, count, a, b, c, undefined, undefined);
  return callOperation(realm, operation, room, count + 1, scratch, a, b, c, undefined);
}

export function performRare(frame: Frame, offset: number, room: number): Slot {
  const { tuning, registers } = frame;
  const { words, constants, machine } = tuning;
  const op = words[offset];
  if (op === Op.GetFrame) return frame;
  if (op === Op.GetIntrinsic) return intrinsicAt(tuning, offset);
  const { operands } = opcodeOf[op];
  const first = operands[0] === Role.Writes ? 1 : 0;
  const at = offset + 1 + first;
  const a = read(registers, constants, words[at]) as Value;
  const b = operands[first + 1] === Role.Reads ? (read(registers, constants, words[at + 1]) as Value) : undefined;
  const c = operands[first + 2] === Role.Reads ? (read(registers, constants, words[at + 2]) as Value) : undefined;
  switch (op) {
    case Op.Throw:
      return machine.fail(new Thrown(a));
    case Op.Rethrow:
      return machine.fail(
        Object.assign(new Thrown(a), { trace: frame.caught, isRethrown: frame.caught !== undefined }),
      );
    case Op.CopyEnvironment:
      return copyEnvironment(machine.meter, a as Environment);
    case Op.DefineKeyed:
      return defineKeyed(tuning, offset, room, a, b, c);
    case Op.GetSuper:
      return getSuper(tuning, offset, room, a, read(registers, constants, words[offset + 4]) as Value);
    case Op.GetPrivate:
      return getPrivate(tuning, offset, room, a, b);
    case Op.SetPrivate:
    case Op.DefinePrivate:
      return setPrivate(tuning, offset, room, a, b, c);
    case Op.In:
      return hasKeyed(tuning, offset, room, a, b);
    case Op.InstanceOf:
      return instanceOf(tuning, offset, room, a, b);
    case Op.ToText:
      return typeof a === "string" ? a : performOperator(tuning, offset, room, a, 0);
    case Op.CallList:
      return callList(tuning, offset, room, a, b, c);
    case Op.TailCallList:
      if (isCallable(a) && (a.payload as Routine).code !== undefined) frame.state = FrameState.Done;
      return perform(tuning, offset, room, a, b, c);
    default:
      return perform(tuning, offset, room, a, b, c);
  }
}
