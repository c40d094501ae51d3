/** The interpreter's longer and rarer instructions. */

import { Register } from "../../bytecode/code.ts";
import type { Slot, Value } from "../../heap/cell.ts";
import { makeArray } from "../../objects/js/kinds/array.ts";
import type { Executable } from "../../objects/js/kinds/executable.ts";
import type { OperationBody } from "../../objects/js/library/library.ts";
import { storeElement } from "../../objects/js/model/elements.ts";
import {
  JsObject,
  lengthenRest,
  NO_ELEMENTS,
  needsLongerRest,
  OBJECT_BYTES,
  writeSlot,
} from "../../objects/js/model/object.ts";
import { Cache, EMPTY, Found, targetCache } from "../caches/cache.ts";
import { enterWithList } from "../calls.ts";
import { type FrameEntry, type FunctionFeedback, NEVER_HOT, TypeFeedback } from "../feedback.ts";
import { blankRegisters } from "../frame.ts";
import { callOperation } from "../natives.ts";
import { Entered } from "../replay.ts";
import { type IntrinsicCall, intrinsicCallAt } from "../semantics/globals.ts";
import { literalShape } from "../semantics/properties.ts";
import type { Instruction } from "./decode.ts";

const MAX_COUNTED_CALLS = 2 ** 30 - 1;

const read = (registers: Slot[], constants: Slot[], operand: number): Slot =>
  operand >= 0 ? registers[operand] : constants[~operand];

/** The values of the list of operands whose count is at `at`, from this index on. */
function readList({ words, constants }: FunctionFeedback, at: number, registers: Slot[], from = 0): Value[] {
  const values: Value[] = [];
  for (let i = from; i < words[at]; i++) values.push(read(registers, constants, words[at + 1 + i]) as Value);
  return values;
}

export function newObject(feedback: FunctionFeedback, offset: number, registers: Slot[]): JsObject {
  const { words, constants, realm } = feedback;
  const object = new JsObject(literalShape(feedback, offset), NO_ELEMENTS);
  realm.meter.credit -= OBJECT_BYTES;
  for (let slot = 0; slot < words[offset + 3] >> 1; slot++) {
    if (needsLongerRest(slot)) realm.meter.credit -= lengthenRest(object, slot);
    writeSlot(object, slot, read(registers, constants, words[offset + 5 + 2 * slot]) as Value);
  }
  return object;
}

/** A copy of it is no literal's, so the host does not make it as general as other arrays have become. */
const NO_VALUES: Value[] = [];

export function newArray({ words, constants, realm }: FunctionFeedback, offset: number, registers: Slot[]): JsObject {
  const elements = NO_VALUES.slice();
  for (let i = 0; i < words[offset + 2]; i++)
    storeElement(elements, i, read(registers, constants, words[offset + 3 + i]) as Value);
  // Growing leaves spare room, which a copy does not have.
  return makeArray(realm, elements.length === 0 ? elements : elements.slice());
}

/** The executable's feedback, if the interpreter can push its frame. */
export function pushableFor(executable: Executable, isConstruct: boolean): FunctionFeedback | undefined {
  const feedback = executable.feedback as FunctionFeedback | undefined;
  return feedback !== undefined && feedback.warmUp > 0 && (isConstruct || !feedback.isClass) ? feedback : undefined;
}

/** The registers of a new frame, with the arguments of the caller's list at `at`. */
export function fillRegisters(
  target: FunctionFeedback,
  callee: JsObject,
  receiver: Slot,
  newTarget: Slot,
  caller: FunctionFeedback,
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

/** Calls through the executable's entry, with the arguments of the list at `at`. */
export function callOut(
  feedback: FunctionFeedback,
  at: number,
  registers: Slot[],
  stackBudget: number,
  callee: JsObject,
  self: Value,
  isConstruct: boolean,
): Value {
  const { words, constants } = feedback;
  const count = words[at];
  if (count > 3) return enterWithList(stackBudget, callee, self, readList(feedback, at, registers), isConstruct);
  const executable = callee.payload as Executable;
  const entry = isConstruct ? executable.construct : executable.call;
  if (count === 0) return entry.call(executable, stackBudget, callee, self);
  const a = read(registers, constants, words[at + 1]) as Value;
  if (count === 1) return entry.call(executable, stackBudget, callee, self, a);
  const b = read(registers, constants, words[at + 2]) as Value;
  if (count === 2) return entry.call(executable, stackBudget, callee, self, a, b);
  return entry.call(executable, stackBudget, callee, self, a, b, read(registers, constants, words[at + 3]) as Value);
}

/** For the jit. The cache counts the calls, and holds the one function or executable that they have had. */
export function noteCallee(feedback: FunctionFeedback, offset: number, site: number, callee: JsObject): void {
  const cache = feedback.caches[site];
  if (cache === EMPTY) feedback.caches[site] = calleeCache(callee);
  else {
    cache.slot = (cache.slot + 1) & MAX_COUNTED_CALLS;
    if (cache.callee === callee) return;
    cache.callee = undefined;
    if (cache.target !== callee.payload) feedback.note(offset, TypeFeedback.Megamorphic);
  }
}

function calleeCache(callee: JsObject): Cache {
  const cache = targetCache(callee.payload, callee.shape.dictionary?.builtin?.name);
  cache.callee = callee;
  cache.slot = 1;
  return cache;
}

export function callIntrinsic(
  feedback: FunctionFeedback,
  offset: number,
  registers: Slot[],
  stackBudget: number,
): Slot {
  const { words, constants, realm } = feedback;
  const { operation, scratch, callee } = intrinsicCallAt(feedback, offset);
  if (operation === undefined)
    return callOut(feedback, offset + 4, registers, stackBudget, callee as JsObject, undefined, false);
  const count = words[offset + 4];
  if (count > 3) {
    const all: unknown[] = readList(feedback, offset + 4, registers);
    if (scratch !== undefined) all.unshift(scratch);
    return callOperation(realm, operation, stackBudget, -1, undefined, undefined, undefined, undefined, all);
  }
  const a = count > 0 ? read(registers, constants, words[offset + 5]) : undefined;
  const b = count > 1 ? read(registers, constants, words[offset + 6]) : undefined;
  const c = count > 2 ? read(registers, constants, words[offset + 7]) : undefined;
  if (scratch === undefined) return callOperation(realm, operation, stackBudget, count, a, b, c, undefined, undefined);
  return callOperation(realm, operation, stackBudget, count + 1, scratch, a, b, c, undefined);
}

/** Most of what apfl does is an operation with few operands, so this way to one is short. */
export function callDirectly(
  feedback: FunctionFeedback,
  call: IntrinsicCall,
  stackBudget: number,
  count: number,
  a: Slot,
  b: Slot,
  c: Slot,
): Slot {
  const { machine, realm } = feedback;
  const { scratch } = call;
  const body = call.direct as OperationBody;
  machine.enter(stackBudget);
  try {
    let result: unknown;
    if (count === 1) result = body(realm, a);
    else if (count === 2) result = scratch === undefined ? body(realm, a, b) : body(realm, scratch, a, b);
    else result = scratch === undefined ? body(realm, a, b, c) : body(realm, scratch, a, b, c);
    return machine.meter.attention && !call.operation?.isLeaf ? machine.checked(result as Slot) : (result as Slot);
  } catch (error) {
    const operands = [a, b, c].slice(0, count);
    return machine.failWith(
      error,
      realm,
      Entered.AsOperation,
      body,
      scratch === undefined ? operands : [scratch, ...operands],
    );
  }
}

export function switchTarget(
  { words, decoded }: FunctionFeedback,
  { offset, x: lowest, y: count, next }: Instruction,
  value: Slot,
): Instruction {
  const isListed = typeof value === "number" && (value | 0) === value && value >= lowest && value - lowest < count;
  return isListed ? decoded.at(words[offset + 4 + (value | 0) - lowest]) : next;
}

/** For a loop whose cache has counted down, or whose fuel is gone. */
export function loopEntry(
  feedback: FunctionFeedback,
  { offset, x: charge, y: site }: Instruction,
): FrameEntry | undefined {
  const { caches, machine } = feedback;
  if (caches[site].slot >= charge) return undefined;
  if (machine.compiler !== undefined) return machine.compiler.enterLoop(feedback, offset);
  caches[site] = new Cache(Found.Target, undefined, undefined, NEVER_HOT);
  return undefined;
}
