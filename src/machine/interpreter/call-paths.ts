/**
 * The slow paths of calls. Bytecode that is not compiled gets a frame, which the loop goes on with. All else is called
 * through its executable's entry.
 */

import { Register } from "../../bytecode/code.ts";
import { Op } from "../../bytecode/opcodes.ts";
import type { Slot, Value } from "../../heap/cell.ts";
import { makeArray } from "../../objects/js/kinds/array.ts";
import { Executable, executableOf, isCallable } from "../../objects/js/kinds/executable.ts";
import type { FixedBody, Native, Operation, OperationBody } from "../../objects/js/library/library.ts";
import { JsObject } from "../../objects/js/model/object.ts";
import { cachedGetter, getNamed } from "../caches/access.ts";
import { type Cache, EMPTY, MAX_COUNTED_CALLS, targetCache } from "../caches/cache.ts";
import { enterWithList, receiverFor } from "../calls.ts";
import { type FunctionFeedback, TypeFeedback } from "../feedback.ts";
import { blankRegisters, Frame, FrameState } from "../frame.ts";
import type { Machine } from "../machine.ts";
import { callOperation } from "../natives.ts";
import { Entered } from "../replay.ts";
import { perform } from "../semantics/general.ts";
import { type IntrinsicCall, intrinsicCallAt } from "../semantics/globals.ts";
import { INTERPRET, isUnwind } from "../signals.ts";
import { shortcutFor } from "./builtin-paths.ts";
import { type Instruction, Operand } from "./decode.ts";
import { read, readAll, type SlowPath } from "./instructions.ts";

/** For the jit. The cache counts the calls, and holds the one function or executable that they have had. */
export function noteCallee(feedback: FunctionFeedback, offset: number, site: number, callee: JsObject): void {
  const cache = feedback.caches[site];
  if (cache === EMPTY) feedback.caches[site] = calleeCache(feedback, offset, callee);
  else {
    cache.slot = (cache.slot + 1) & MAX_COUNTED_CALLS;
    if (cache.callee === callee) return;
    cache.callee = undefined;
    if (cache.isCrowded || cache.target === callee.payload) return;
    cache.isCrowded = true;
    cache.shortcut = undefined;
    feedback.note(offset, TypeFeedback.Megamorphic);
  }
}

function calleeCache({ words }: FunctionFeedback, offset: number, callee: JsObject): Cache {
  const name = callee.shape.dictionary?.builtin?.name;
  const cache = targetCache(callee.payload, name);
  if (name !== undefined && words[offset] === Op.Call) cache.shortcut = shortcutFor(name, words[offset + 5]);
  cache.callee = callee;
  cache.slot = 1;
  return cache;
}

/** The executable's feedback, if the interpreter can push its frame. Only the driver can tell whether one is too deep. */
function pushable(executable: Executable, frame: Frame, isConstruct: boolean): FunctionFeedback | undefined {
  const target = executable.feedback as FunctionFeedback | undefined;
  if (target === undefined || target.warmUp <= 0 || frame.depthLeft <= 0) return undefined;
  return isConstruct || !target.isClass ? target : undefined;
}

/** Has the loop go on with a new frame. Its `count` arguments are `first` and those from `more` on. */
function push(
  frame: Frame,
  i: Instruction,
  target: FunctionFeedback,
  callee: JsObject,
  receiver: Slot,
  newTarget: Slot,
  count: number,
  first: Value,
  more: Operand | undefined,
): Slot {
  const { machine, decoded } = target;
  const { registerCount, parameterCount } = decoded;
  const from = frame.registers;
  const argument = parameterCount > 0 ? first : undefined;
  const registers = blankRegisters(registerCount, callee, receiver, newTarget, callee.s0, argument);
  for (let k = 1, operand = more; operand !== undefined && k < parameterCount; k++, operand = operand.next) {
    registers[Register.FirstParameter + k] = read(operand, from);
  }
  if (decoded.plainCount < 0 && target.code.restFrom >= 0) {
    const rest = count === 0 ? [] : readAll([first], more, from).slice(target.code.restFrom);
    registers[Register.FirstParameter + parameterCount] = makeArray(target.realm, rest);
  }
  machine.meter.credit -= target.frameBytes;
  if (i.op === Op.TailCall) {
    machine.meter.credit += frame.feedback.frameBytes;
    machine.stopped = new Frame(target, registers, frame.caller, frame.depthLeft, false, frame.returnTo);
  } else machine.stopped = new Frame(target, registers, frame, frame.depthLeft - 1, newTarget !== undefined, i);
  return INTERPRET;
}

/** Calls through the executable's entry, with arguments as for `push`. */
function callOut(
  from: Slot[],
  stackBudget: number,
  callee: JsObject,
  self: Value,
  isConstruct: boolean,
  count: number,
  first: Value,
  more: Operand | undefined,
): Value {
  const executable = callee.payload as Executable;
  const entry = isConstruct ? executable.construct : executable.call;
  if (count === 0) return entry.call(executable, stackBudget, callee, self);
  if (more === undefined) return entry.call(executable, stackBudget, callee, self, first);
  if (count > 5) return enterWithList(stackBudget, callee, self, readAll([first], more, from), isConstruct);
  const second = read(more, from);
  if (more.next === undefined) return entry.call(executable, stackBudget, callee, self, first, second);
  const third = read(more.next, from);
  const rest = more.next.next;
  if (rest === undefined) return entry.call(executable, stackBudget, callee, self, first, second, third);
  const fourth = read(rest, from);
  if (rest.next === undefined) return entry.call(executable, stackBudget, callee, self, first, second, third, fourth);
  return entry.call(executable, stackBudget, callee, self, first, second, third, fourth, read(rest.next, from));
}

/** What the entry of a native with a fixed number of arguments does, for up to three. */
function callFixed(
  machine: Machine,
  stackBudget: number,
  callee: JsObject,
  self: Value,
  first: Value,
  more: Operand | undefined,
  from: Slot[],
): Slot {
  const { realm, native } = callee.payload as Executable;
  const second = more === undefined ? undefined : read(more, from);
  const third = more?.next === undefined ? undefined : read(more.next, from);
  machine.enter(stackBudget);
  try {
    return machine.checked(((native as Native).call as FixedBody)(realm, self, first, second, third), callee);
  } catch (error) {
    return machine.failIn(error, realm, Entered.ByCall, callee, self, first, second, third);
  }
}

export const call: SlowPath = (feedback, offset, stackBudget, a, b, c, frame, i) => {
  if (!(a instanceof JsObject && a.payload instanceof Executable)) return perform(feedback, offset, stackBudget, a, b);
  noteCallee(feedback, offset, i.x, a);
  const { native } = a.payload;
  if (native !== undefined && !native.variadic && native.call !== undefined && i.y <= 3) {
    return callFixed(feedback.machine, stackBudget, a, b, c, i.more as Operand | undefined, frame.registers);
  }
  let callee = a;
  let self = b;
  let count = i.y;
  let first = c;
  let more = i.more as Operand | undefined;
  const { key, target: known } = feedback.caches[i.x];
  // As in compiled code, this native is passed over. It charges nothing.
  if (count > 0 && key === "Function.prototype.call" && known === a.payload && isCallable(b)) {
    callee = b;
    self = c;
    count--;
    first = more === undefined ? undefined : read(more, frame.registers);
    more = more?.next;
  }
  const target = pushable(callee.payload as Executable, frame, false);
  if (target !== undefined) return push(frame, i, target, callee, self, undefined, count, first, more);
  return callOut(frame.registers, stackBudget, callee, self, false, count, first, more);
};

export const construct: SlowPath = (feedback, offset, stackBudget, a, b, c, frame, i) => {
  if (!(a instanceof JsObject && a.payload instanceof Executable && a.payload.constructible)) {
    return perform(feedback, offset, stackBudget, a, b);
  }
  noteCallee(feedback, offset, i.x, a);
  const more = i.more as Operand | undefined;
  const target = pushable(a.payload, frame, true);
  if (target === undefined) return callOut(frame.registers, stackBudget, a, b, true, i.y, c, more);
  const receiver = receiverFor(target, stackBudget, b as JsObject);
  return typeof receiver === "symbol" ? receiver : push(frame, i, target, a, receiver, b, i.y, c, more);
};

/** A getter in bytecode gets a frame like any callee. */
export const getNamedOrCallGetter: SlowPath = (feedback, offset, stackBudget, a, _b, _c, frame, i) => {
  const getter = a instanceof JsObject ? cachedGetter(feedback.caches[i.x], a) : undefined;
  const target = getter === undefined ? undefined : pushable(getter.payload as Executable, frame, false);
  if (target === undefined) return getNamed(feedback, offset, stackBudget, a);
  return push(frame, i, target, getter as JsObject, a, undefined, 0, undefined, undefined);
};

/** A frame whose tail call of bytecode unwinds is left out, as the callee's frame has taken its place. */
export const asTailCall =
  (path: SlowPath): SlowPath =>
  (feedback, offset, stackBudget, a, b, c, frame, i) => {
    const result = path(feedback, offset, stackBudget, a, b, c, frame, i);
    if (isUnwind(result) && isCallable(a) && executableOf(a).code !== undefined) {
      frame.state = FrameState.Done;
      feedback.machine.meter.credit += feedback.frameBytes;
    }
    return result;
  };

export const callIntrinsic: SlowPath = (feedback, offset, stackBudget, a, b, c, frame, i) => {
  const { machine, realm } = feedback;
  const call = feedback.caches[i.x].target as IntrinsicCall | undefined;
  if (call === undefined || call.direct === undefined)
    return callAnyIntrinsic(feedback, offset, stackBudget, a, b, c, frame, i);
  const { scratch } = call;
  const body: OperationBody = call.direct;
  const count = i.y;
  machine.enter(stackBudget);
  try {
    let result: unknown;
    if (count === 1) result = body(realm, a);
    else if (count === 2) result = scratch === undefined ? body(realm, a, b) : body(realm, scratch, a, b);
    else result = scratch === undefined ? body(realm, a, b, c) : body(realm, scratch, a, b, c);
    return machine.meter.attention && !call.operation?.isLeaf ? machine.checked(result as Slot) : (result as Slot);
  } catch (error) {
    const operands = [a, b, c].slice(0, count);
    const args = scratch === undefined ? operands : [scratch, ...operands];
    return machine.failWith(error, realm, Entered.AsOperation, body, args);
  }
};

const callAnyIntrinsic: SlowPath = (feedback, offset, stackBudget, a, b, c, frame, i) => {
  const { realm } = feedback;
  const { operation, scratch, callee } = intrinsicCallAt(feedback, offset);
  const count = i.y;
  if (callee !== undefined) {
    const more = secondOn(i);
    const target = pushable(callee.payload as Executable, frame, false);
    if (target !== undefined) return push(frame, i, target, callee, undefined, undefined, count, a, more);
    return callOut(frame.registers, stackBudget, callee, undefined, false, count, a, more);
  }
  const known = operation as Operation;
  if (count > 3) {
    const all: unknown[] = readAll([a, b, c], i.more as Operand, frame.registers);
    if (scratch !== undefined) all.unshift(scratch);
    return callOperation(realm, known, stackBudget, -1, undefined, undefined, undefined, undefined, all);
  }
  if (scratch === undefined) return callOperation(realm, known, stackBudget, count, a, b, c, undefined, undefined);
  return callOperation(realm, known, stackBudget, count + 1, scratch, a, b, c, undefined);
};

/** The operands of a CallIntrinsic after its first. */
function secondOn(i: Instruction): Operand | undefined {
  if (i.y < 2) return undefined;
  const second = new Operand(i.b, i.constantB);
  if (i.y > 2) {
    second.next = new Operand(i.c, i.constantC);
    second.next.next = i.more as Operand | undefined;
  }
  return second;
}
