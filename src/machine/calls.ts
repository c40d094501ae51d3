/** The ways into bytecode from the host's stack: from compiled code, from natives, and from the driver. */

import { Form, isCoroutine } from "../bytecode/code.ts";
import type { Slot, Value } from "../heap/cell.ts";
import { prototypeFromConstructor } from "../objects/js/access.ts";
import { makeObject } from "../objects/js/create.ts";
import { messages } from "../objects/js/messages/core.ts";
import { JsObject, NO_ELEMENTS, OBJECT_BYTES } from "../objects/js/object.ts";
import { type Entry, Routine } from "../objects/js/routine.ts";
import { readPrototype } from "./access.ts";
import { chain, entriesOf, Found, LONGEST_CHAIN } from "./cache.ts";
import { type Frame, makeFrame } from "./frame.ts";
import { perform } from "./general.ts";
import { interpret } from "./interpreter.ts";
import { lookUpRead } from "./lookup.ts";
import type { Machine } from "./machine.ts";
import { callVariadic, linkNative, needsNew } from "./natives.ts";
import { INTERPRETER_ROOM, LEAST_FRAME, NATIVE_ROOM } from "./room.ts";
import { INTERPRET, UNWIND } from "./signals.ts";
import { Next } from "./stack.ts";
import { NEVER_HOT, type Tuning, tuningOf } from "./tuning.ts";

/** More arguments are not put on the host's stack. */
export const MOST_SPREAD = 32;
const SUSPEND_WORDS = 4;

/** Interprets a frame that has been admitted: `room` is what is left after it. */
export function interpretNested(frame: Frame, room: number): Value {
  const { machine } = frame.tuning;
  frame.depthLeft = (room / LEAST_FRAME) | 0;
  const result = interpret(machine, frame, room - INTERPRETER_ROOM);
  if (result === UNWIND) machine.unwindStopped();
  return result as Value;
}

function runFrame(frame: Frame, room: number): Value {
  const { resume, machine } = frame.tuning;
  const result = resume === undefined ? INTERPRET : resume(room - NATIVE_ROOM, frame);
  if (result === INTERPRET) return interpretNested(frame, room - LEAST_FRAME);
  if (result === UNWIND) machine.stack.unwind(frame);
  return result as Value;
}

/** Leaves a frame that has no room to the driver. */
function defer(frame: Frame, next: Next, value: Slot): Value {
  const { stack } = frame.tuning.machine;
  stack.plan(next, value);
  stack.unwind(frame);
  return UNWIND;
}

/** True if the routine has a new entry for this kind of call. */
function warm(tuning: Tuning, isConstruct: boolean): boolean {
  if (tuning.resume !== undefined) return false;
  const { compiler } = tuning.machine;
  if (compiler === undefined) tuning.warmUp = NEVER_HOT;
  return compiler?.compileFunction(tuning, isConstruct) === true && !isCoroutine(tuning.code.form);
}

function enter(
  tuning: Tuning,
  room: number,
  callee: JsObject,
  self: Value,
  args: Value[],
  isConstruct: boolean,
): Value {
  const receiver = isConstruct ? receiverFor(tuning, room, self as JsObject) : self;
  if (receiver === UNWIND) return receiver;
  return admit(makeFrame(tuning, callee, receiver, isConstruct ? self : undefined, args), room);
}

/** Starts a new frame. */
export const admit = (frame: Frame, room: number): Value =>
  room < LEAST_FRAME ? defer(frame, Next.Enter, undefined) : runFrame(frame, room);

export const interpretedCall: Entry = function (this: Routine, room, callee, receiver, ...args) {
  const tuning = this.tuning as Tuning;
  if (tuning.warmUp <= 0 && warm(tuning, false)) return this.call(room - NATIVE_ROOM, callee, receiver, ...args);
  return enter(tuning, room - args.length, callee, receiver, args, false);
};

export const interpretedConstruct: Entry = function (this: Routine, room, callee, newTarget, ...args) {
  const tuning = this.tuning as Tuning;
  if (tuning.warmUp <= 0 && warm(tuning, true)) return this.construct(room - NATIVE_ROOM, callee, newTarget, ...args);
  return enter(tuning, room - args.length, callee, newTarget, args, true);
};

export function link(routine: Routine): void {
  if (routine.native !== undefined) linkNative(routine, routine.native);
  else {
    routine.call = tuningOf(routine).isClass ? needsNew : interpretedCall;
    routine.construct = interpretedConstruct;
  }
}

/** Calls or constructs what has been checked to allow it. The list stays the caller's. */
export function enterWithList(room: number, callee: JsObject, self: Value, args: Value[], isConstruct: boolean): Value {
  const routine = callee.payload as Routine;
  const { native } = routine;
  const body = isConstruct ? native?.construct : native?.call;
  if (native?.variadic && body !== undefined)
    return callVariadic(routine.realm, body, room, callee, self, args.slice());
  const entry = isConstruct ? routine.construct : routine.call;
  if (args.length <= MOST_SPREAD) return entry.call(routine, room - args.length, callee, self, ...args);
  if (native !== undefined || (tuningOf(routine).isClass && !isConstruct)) {
    return entry.call(routine, room, callee, self, ...args.slice(0, MOST_SPREAD));
  }
  return enter(tuningOf(routine), room, callee, self, args, isConstruct);
}

/** CallList, with a short way for so few arguments that they cost no step. */
export function callList(tuning: Tuning, offset: number, room: number, callee: Value, self: Value, list: Value): Slot {
  const args = (list as JsObject).elements;
  const routine = callee instanceof JsObject ? callee.payload : undefined;
  if (!(routine instanceof Routine) || args.length > 4) return perform(tuning, offset, room, callee, self, list);
  const left = room - LEAST_FRAME;
  const target = callee as JsObject;
  if (args.length === 0) return routine.call(left, target, self);
  if (args.length === 1) return routine.call(left, target, self, args[0]);
  if (args.length === 2) return routine.call(left, target, self, args[0], args[1]);
  if (args.length === 3) return routine.call(left, target, self, args[0], args[1], args[2]);
  return routine.call(left, target, self, args[0], args[1], args[2], args[3]);
}

export const makesReceiver = ({ code }: Tuning): boolean => code.form !== Form.DerivedClass && !code.source.builtin;

/** The object that a construction starts with, or UNWIND. */
export function receiverFor(tuning: Tuning, room: number, newTarget: JsObject): Value {
  if (!makesReceiver(tuning)) return undefined;
  const { realm, machine } = tuning;
  const prototype = readPrototype(tuning.prototypeCache, newTarget);
  const shape = prototype instanceof JsObject ? prototype.shape.dictionary?.ordinaryHeir : undefined;
  if (shape !== undefined) {
    if (tuning.prototypeCache.shape === newTarget.shape) tuning.prototypeCache.after = shape;
    realm.meter.credit -= OBJECT_BYTES;
    return new JsObject(shape, NO_ELEMENTS);
  }
  const cache = lookUpRead(realm, newTarget, newTarget.shape, "prototype");
  if (cache !== undefined && cache.found !== Found.Accessor) {
    const others = entriesOf(tuning.prototypeCache).filter((other) => other.shape !== cache.shape);
    tuning.prototypeCache = chain([cache, ...others].slice(0, 2 * LONGEST_CHAIN));
  }
  machine.room = room;
  try {
    return makeObject(realm, prototypeFromConstructor(realm, newTarget, "Object.prototype"));
  } catch (error) {
    return machine.fail(error);
  }
}

/** Goes on with a coroutine until it next suspends. As with `invoke`, the result may be UNWIND. */
export function resume(machine: Machine, frame: Frame, mode: number, value: Value): Value {
  if (!frame.wake(mode)) throw frame.tuning.realm.typeError(messages.coroutineRunning());
  const room = machine.room - NATIVE_ROOM;
  return room < LEAST_FRAME ? defer(frame, Next.Deliver, value) : runWoken(frame, value, room);
}

/** Completes the Suspend of a frame that has no caller, and runs it. */
export function runWoken(frame: Frame, value: Slot, room: number): Value {
  const { tuning, offset } = frame;
  frame.registers[tuning.words[offset + 1]] = value;
  frame.offset = offset + SUSPEND_WORDS;
  if (tuning.warmUp <= 0) warm(tuning, false);
  return runFrame(frame, room);
}
