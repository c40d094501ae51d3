/** The ways into bytecode from the host's stack: from compiled code, from natives, and from the driver. */

import { Form, isCoroutine, isLibrary, Register } from "../bytecode/code.ts";
import type { Slot, Value } from "../heap/cell.ts";
import { messages } from "../objects/js/errors/messages/core.ts";
import { type Entry, Executable } from "../objects/js/kinds/executable.ts";
import { makeObject } from "../objects/js/model/create.ts";
import { JsObject, NO_ELEMENTS, OBJECT_BYTES } from "../objects/js/model/object.ts";
import { prototypeFromConstructor } from "../objects/js/operations/access.ts";
import { readPrototype } from "./caches/access.ts";
import { chain, entriesOf, Found, LONGEST_CHAIN } from "./caches/cache.ts";
import { lookUpRead } from "./caches/lookup.ts";
import { type FunctionFeedback, feedbackOf, NEVER_HOT } from "./feedback.ts";
import { blankRegisters, Frame, makeFrame } from "./frame.ts";
import { interpret } from "./interpreter/interpreter.ts";
import type { Machine } from "./machine.ts";
import { callVariadic, linkNative, needsNew } from "./natives.ts";
import { perform } from "./semantics/general.ts";
import { INTERPRET, UNWIND } from "./signals.ts";
import { Next } from "./stack.ts";
import { INTERPRETER_STACK_COST, MIN_FRAME, NATIVE_STACK_COST } from "./stack-budget.ts";

/** More arguments are not put on the host's stack. */
export const MAX_SPREAD = 32;
const SUSPEND_WORDS = 4;

/** Interprets a frame that has been admitted: `stackBudget` is what is left after it. */
export function interpretNested(frame: Frame, stackBudget: number): Value {
  const { machine } = frame.feedback;
  frame.depthLeft = (stackBudget / MIN_FRAME) | 0;
  const result = interpret(machine, frame, stackBudget - INTERPRETER_STACK_COST);
  if (result === UNWIND) machine.unwindStopped();
  return result as Value;
}

function runFrame(frame: Frame, stackBudget: number): Value {
  const { resume, machine } = frame.feedback;
  const result = resume === undefined ? INTERPRET : resume(stackBudget - NATIVE_STACK_COST, frame);
  if (result === INTERPRET) return interpretNested(frame, stackBudget - MIN_FRAME);
  if (result === UNWIND) machine.stack.unwind(frame);
  return result as Value;
}

/** Leaves a frame that has no stack budget to the driver. */
function defer(frame: Frame, next: Next, value: Slot): Value {
  const { stack } = frame.feedback.machine;
  stack.plan(next, value);
  stack.unwind(frame);
  return UNWIND;
}

/** True if the executable has a new entry for this kind of call. */
function warm(feedback: FunctionFeedback, isConstruct: boolean, callee?: JsObject): boolean {
  if (feedback.resume !== undefined) return false;
  const { compiler } = feedback.machine;
  if (compiler === undefined) feedback.warmUp = NEVER_HOT;
  return compiler?.compileFunction(feedback, isConstruct, callee) === true && !isCoroutine(feedback.code.form);
}

function enter(
  feedback: FunctionFeedback,
  stackBudget: number,
  callee: JsObject,
  self: Value,
  args: Value[],
  isConstruct: boolean,
): Value {
  const receiver = isConstruct ? receiverFor(feedback, stackBudget, self as JsObject) : self;
  if (receiver === UNWIND) return receiver;
  return admit(makeFrame(feedback, callee, receiver, isConstruct ? self : undefined, args), stackBudget);
}

/** Starts a new frame. */
export const admit = (frame: Frame, stackBudget: number): Value =>
  stackBudget < MIN_FRAME ? defer(frame, Next.Enter, undefined) : runFrame(frame, stackBudget);

export const interpretedCall: Entry = function (this: Executable, stackBudget, callee, receiver, ...args) {
  const feedback = this.feedback as FunctionFeedback;
  if (feedback.warmUp <= 0 && warm(feedback, false, callee))
    return this.call(stackBudget - NATIVE_STACK_COST, callee, receiver, ...args);
  const { registerCount, plainCount } = feedback.decoded;
  if (plainCount < 0) return callWithRest(feedback, stackBudget, callee, receiver, ...args);
  // As long as `args` is only read here, V8 does not make it.
  const registers = blankRegisters(registerCount, callee, receiver, undefined, callee.s0);
  for (let i = 0; i < plainCount && i < args.length; i++) registers[Register.FirstParameter + i] = args[i];
  feedback.machine.meter.credit -= feedback.frameBytes;
  return admit(new Frame(feedback, registers, undefined, 0, false), stackBudget - args.length);
};

const callWithRest = (
  feedback: FunctionFeedback,
  stackBudget: number,
  callee: JsObject,
  receiver: Value,
  ...args: Value[]
): Value => enter(feedback, stackBudget - args.length, callee, receiver, args, false);

export const interpretedConstruct: Entry = function (this: Executable, stackBudget, callee, newTarget, ...args) {
  const feedback = this.feedback as FunctionFeedback;
  if (feedback.warmUp <= 0 && warm(feedback, true, callee))
    return this.construct(stackBudget - NATIVE_STACK_COST, callee, newTarget, ...args);
  return enter(feedback, stackBudget - args.length, callee, newTarget, args, true);
};

export function link(executable: Executable): void {
  if (executable.native !== undefined) linkNative(executable, executable.native);
  else {
    executable.call = feedbackOf(executable).isClass ? needsNew : interpretedCall;
    executable.construct = interpretedConstruct;
  }
}

/** Calls or constructs what has been checked to allow it. The list stays the caller's. */
export function enterWithList(
  stackBudget: number,
  callee: JsObject,
  self: Value,
  args: Value[],
  isConstruct: boolean,
): Value {
  const executable = callee.payload as Executable;
  const { native } = executable;
  const body = isConstruct ? native?.construct : native?.call;
  if (native?.variadic && body !== undefined)
    return callVariadic(executable, isConstruct, stackBudget, callee, self, args.slice());
  const entry = isConstruct ? executable.construct : executable.call;
  if (args.length <= MAX_SPREAD) return entry.call(executable, stackBudget - args.length, callee, self, ...args);
  if (native !== undefined || (feedbackOf(executable).isClass && !isConstruct)) {
    return entry.call(executable, stackBudget, callee, self, ...args.slice(0, MAX_SPREAD));
  }
  return enter(feedbackOf(executable), stackBudget, callee, self, args, isConstruct);
}

/** CallList, with a short way for so few arguments that they cost no step. */
export function callList(
  feedback: FunctionFeedback,
  offset: number,
  stackBudget: number,
  callee: Value,
  self: Value,
  list: Value,
): Slot {
  const args = (list as JsObject).elements;
  const executable = callee instanceof JsObject ? callee.payload : undefined;
  if (!(executable instanceof Executable) || args.length > 4)
    return perform(feedback, offset, stackBudget, callee, self, list);
  const left = stackBudget - MIN_FRAME;
  const target = callee as JsObject;
  if (args.length === 0) return executable.call(left, target, self);
  if (args.length === 1) return executable.call(left, target, self, args[0]);
  if (args.length === 2) return executable.call(left, target, self, args[0], args[1]);
  if (args.length === 3) return executable.call(left, target, self, args[0], args[1], args[2]);
  return executable.call(left, target, self, args[0], args[1], args[2], args[3]);
}

export const makesReceiver = ({ code }: FunctionFeedback): boolean =>
  code.form !== Form.DerivedClass && (!code.source.builtin || isLibrary(code.source));

/** The object that a construction starts with, or UNWIND. */
export function receiverFor(feedback: FunctionFeedback, stackBudget: number, newTarget: JsObject): Value {
  if (!makesReceiver(feedback)) return undefined;
  const { realm, machine } = feedback;
  const prototype = readPrototype(feedback.prototypeCache, newTarget);
  const shape = prototype instanceof JsObject ? prototype.shape.dictionary?.ordinaryHeir : undefined;
  if (shape !== undefined) {
    if (feedback.prototypeCache.shape === newTarget.shape) feedback.prototypeCache.after = shape;
    realm.meter.credit -= OBJECT_BYTES;
    return new JsObject(shape, NO_ELEMENTS);
  }
  const cache = lookUpRead(realm, newTarget, newTarget.shape, "prototype");
  if (cache !== undefined && cache.found !== Found.Accessor) {
    const others = entriesOf(feedback.prototypeCache).filter((other) => other.shape !== cache.shape);
    feedback.prototypeCache = chain([cache, ...others].slice(0, 2 * LONGEST_CHAIN));
  }
  machine.enter(stackBudget);
  // No native is at work that could be replayed.
  machine.journal.forgo();
  try {
    return makeObject(realm, prototypeFromConstructor(realm, newTarget, "Object.prototype"));
  } catch (error) {
    return machine.fail(error);
  }
}

/** Goes on with a coroutine until it next suspends. As with `invoke`, the result may be UNWIND. */
export function resume(machine: Machine, frame: Frame, mode: number, value: Value): Value {
  if (!frame.wake(mode)) throw frame.feedback.realm.typeError(messages.coroutineRunning());
  const stackBudget = machine.stackBudget - NATIVE_STACK_COST;
  return stackBudget < MIN_FRAME ? defer(frame, Next.Deliver, value) : runWoken(frame, value, stackBudget);
}

/** Completes the Suspend of a frame that has no caller, and runs it. */
export function runWoken(frame: Frame, value: Slot, stackBudget: number): Value {
  const { feedback, offset } = frame;
  frame.registers[feedback.words[offset + 1]] = value;
  frame.offset = offset + SUSPEND_WORDS;
  if (feedback.warmUp <= 0) warm(feedback, false);
  return runFrame(frame, stackBudget);
}
