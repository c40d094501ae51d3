/** The interpreter's longer and rarer instructions. */

import { Register } from "../bytecode/code.ts";
import type { Slot, Value } from "../heap/cell.ts";
import { makeArray } from "../objects/js/array.ts";
import { storeElement } from "../objects/js/elements.ts";
import type { OperationBody } from "../objects/js/library.ts";
import { JsObject, lengthenRest, NO_ELEMENTS, needsLongerRest, OBJECT_BYTES, writeSlot } from "../objects/js/object.ts";
import type { Routine } from "../objects/js/routine.ts";
import { Cache, EMPTY, Found, targetCache } from "./cache.ts";
import { enterWithList } from "./calls.ts";
import type { Instruction } from "./decode.ts";
import { blankRegisters } from "./frame.ts";
import { type IntrinsicCall, intrinsicCallAt } from "./globals.ts";
import { callOperation } from "./natives.ts";
import { literalShape } from "./properties.ts";
import { type FrameEntry, NEVER_HOT, Note, type Tuning } from "./tuning.ts";

const MOST_COUNTED_CALLS = 2 ** 30 - 1;

const read = (registers: Slot[], constants: Slot[], operand: number): Slot =>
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

/** For the jit. The cache counts the calls, and holds the one function or routine that they have had. */
export function noteCallee(tuning: Tuning, offset: number, site: number, callee: JsObject): void {
  const cache = tuning.caches[site];
  if (cache === EMPTY) tuning.caches[site] = calleeCache(callee);
  else {
    cache.slot = (cache.slot + 1) & MOST_COUNTED_CALLS;
    if (cache.callee === callee) return;
    cache.callee = undefined;
    if (cache.target !== callee.payload) tuning.note(offset, Note.Crowded);
  }
}

function calleeCache(callee: JsObject): Cache {
  const cache = targetCache(callee.payload, callee.shape.dictionary?.builtin?.name);
  cache.callee = callee;
  cache.slot = 1;
  return cache;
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

/** Most of what apfl does is an operation with few operands, so this way to one is short. */
export function callDirectly(
  tuning: Tuning,
  call: IntrinsicCall,
  room: number,
  count: number,
  a: Slot,
  b: Slot,
  c: Slot,
): Slot {
  const { machine, realm } = tuning;
  const { scratch } = call;
  const body = call.direct as OperationBody;
  machine.room = room;
  try {
    let result: unknown;
    if (count === 1) result = body(realm, a);
    else if (count === 2) result = scratch === undefined ? body(realm, a, b) : body(realm, scratch, a, b);
    else result = scratch === undefined ? body(realm, a, b, c) : body(realm, scratch, a, b, c);
    return machine.meter.attention && !call.operation?.isLeaf ? machine.checked(result as Slot) : (result as Slot);
  } catch (error) {
    return machine.fail(error);
  }
}

export function switchTarget(
  { words, decoded }: Tuning,
  { offset, x: lowest, y: count, next }: Instruction,
  value: Slot,
): Instruction {
  const isListed = typeof value === "number" && (value | 0) === value && value >= lowest && value - lowest < count;
  return isListed ? decoded.at(words[offset + 4 + (value | 0) - lowest]) : next;
}

/** For a loop whose cache has counted down, or whose fuel is gone. */
export function loopEntry(tuning: Tuning, { offset, x: charge, y: site }: Instruction): FrameEntry | undefined {
  const { caches, machine } = tuning;
  if (caches[site].slot >= charge) return undefined;
  if (machine.compiler !== undefined) return machine.compiler.enterLoop(tuning, offset);
  caches[site] = new Cache(Found.Target, undefined, undefined, NEVER_HOT);
  return undefined;
}
