/**
 * What an instruction does in every case, given the values of its operands. Both tiers come here when their fast paths
 * do not apply, which is why they agree. No host exception gets out: it becomes the machine's signal to unwind.
 */

import { sourceOffsetAt, UNSET } from "../bytecode/code.ts";
import { Op } from "../bytecode/opcodes.ts";
import type { Slot, Value } from "../heap/cell.ts";
import { concat, isString, lengthOfString, MAX_STRING } from "../heap/strings.ts";
import { box } from "../objects/js/boxed.ts";
import { clip, describe } from "../objects/js/describe.ts";
import { storeElement } from "../objects/js/elements.ts";
import { strictEqual } from "../objects/js/equality.ts";
import type { Thrown } from "../objects/js/errors.ts";
import type { Key } from "../objects/js/keys.ts";
import { type Operation, operations } from "../objects/js/library.ts";
import { messages } from "../objects/js/messages/core.ts";
import { ELEMENT_BYTES, JsObject, NO_ELEMENTS } from "../objects/js/object.ts";
import { isCallable, isConstructor } from "../objects/js/routine.ts";
import { MOST_ELEMENTS } from "../objects/js/storage.ts";
import { calleeText } from "./callee-text.ts";
import { readGlobal, storeGlobal } from "./globals.ts";
import { testInstance } from "./instance-of.ts";
import { operate } from "./operators.ts";
import {
  accessKeyed,
  defineNamed,
  definePrivate,
  readKeyed,
  readNamed,
  readPrivate,
  readSuper,
  storeNamed,
  storePrivate,
} from "./properties.ts";
import { Note, type Tuning } from "./tuning.ts";

let apflOperator: Operation | undefined;

export const ARGUMENTS_PER_STEP = 8;

/** `a`, `b` and `c` are the values that the instruction reads, in order. */
export function perform(tuning: Tuning, offset: number, room: number, a?: Slot, b?: Slot, c?: Slot): Slot {
  const { machine } = tuning;
  machine.room = room;
  try {
    return machine.checked(general(tuning, offset, a as Value, b as Value, c as Value));
  } catch (error) {
    return machine.fail(error);
  }
}

function general(tuning: Tuning, offset: number, a: Value, b: Value, c: Value): Slot {
  const { realm, code } = tuning;
  const op = tuning.words[offset];
  switch (op) {
    case Op.CheckSet:
      throw realm.referenceError(messages.uninitialised(clip(tuning.nameAt(offset + 2))));
    case Op.GetGlobal:
    case Op.FindGlobal:
      return readGlobal(tuning, offset, op === Op.GetGlobal);
    case Op.SetGlobal:
      return storeGlobal(tuning, offset, a);
    case Op.CoerceThis:
      if (a instanceof JsObject) return a;
      tuning.note(offset, Note.Other);
      return a === undefined || a === null ? realm.global : box(realm, a);
    case Op.GetNamed:
      return readNamed(tuning, offset, a);
    case Op.GetSuper:
      return readSuper(tuning, offset, a, b);
    case Op.SetNamed:
      return storeNamed(tuning, offset, a, b);
    case Op.DefineNamed:
      defineNamed(tuning, offset, a as JsObject, b);
      return undefined;
    case Op.GetKeyed:
      return readKeyed(tuning, offset, a, b);
    case Op.SetKeyed:
    case Op.DefineKeyed:
    case Op.Delete:
      return accessKeyed(realm, op, a, b, c, code.strict);
    case Op.In:
      return accessKeyed(realm, op, b, a, undefined, code.strict);
    case Op.GetPrivate:
      return readPrivate(tuning, offset, a, b as Key);
    case Op.SetPrivate:
      storePrivate(tuning, offset, a, b as Key, c);
      return undefined;
    case Op.DefinePrivate:
      definePrivate(tuning, offset, a as JsObject, b as Key, c);
      return undefined;
    case Op.InstanceOf:
      return testInstance(tuning, offset, a, b);
    case Op.Append:
      return append(tuning, a as JsObject, b);
    case Op.StrictEqual:
      tuning.note(offset, Note.Other);
      return strictEqual(realm.meter, a, b);
    case Op.Call:
    case Op.TailCall:
    case Op.CallList:
    case Op.TailCallList:
      if (!isCallable(a)) throw notCallable(tuning, offset, a, messages.notCallable);
      return tuning.machine.invoke(a, b, listIn(tuning, c));
    case Op.Construct:
    case Op.ConstructList:
      if (!isConstructor(a)) throw notCallable(tuning, offset, a, messages.notConstructor);
      return tuning.machine.invokeConstruct(a, listIn(tuning, c), b);
    default:
      if (code.source.language === "apfl" && op <= Op.GreaterOrEqual) {
        apflOperator ??= operations.find("apflOperator");
        return apflOperator.body(realm, op, a, b) as Value;
      }
      return operate(realm, op, a, b);
  }
}

function listIn({ realm }: Tuning, list: Value): Value[] {
  const { elements } = list as JsObject;
  realm.meter.charge(elements.length / ARGUMENTS_PER_STEP);
  return elements;
}

function append({ realm }: Tuning, { elements }: JsObject, value: Slot): undefined {
  // Only damaged bytecode can ask for this, but all sandboxes share that array.
  if (elements === NO_ELEMENTS) throw new Error("Append found no array");
  if (elements.length >= MOST_ELEMENTS) throw realm.rangeError(messages.invalidArrayLength());
  realm.meter.credit -= ELEMENT_BYTES;
  if (value === UNSET) elements.length++;
  else storeElement(elements, elements.length, value);
  return undefined;
}

function notCallable(
  { realm, code }: Tuning,
  offset: number,
  callee: Value,
  message: (what: string) => string,
): Thrown {
  const { source } = code;
  if (source.language === "apfl") operations.find("apflNotCallable").body(realm, callee);
  const text = source.builtin ? undefined : calleeText(source, sourceOffsetAt(code, offset));
  return realm.typeError(message(text ?? describe(callee)));
}

function noteOf(value: Slot): Note {
  if (typeof value === "number") return Note.None;
  if (isString(value)) return Note.Text;
  return value === undefined || value === null || value instanceof JsObject ? Note.Reference : Note.Other;
}

/** An operator whose operands are not all numbers. */
export function performOperator(tuning: Tuning, offset: number, room: number, left: Slot, right: Slot): Slot {
  const op = tuning.words[offset];
  const seen = noteOf(left) | noteOf(right);
  if (op === Op.Add && seen === Note.Text && tuning.code.source.language !== "apfl") {
    if (isString(left) && isString(right) && lengthOfString(left) + lengthOfString(right) <= MAX_STRING) {
      tuning.note(offset, seen);
      return concat(tuning.realm.meter, left, right);
    }
  } else if (op === Op.LooseEqual && typeof left !== "number" && typeof right !== "number") {
    if (seen === Note.Reference || (typeof left === "string" && typeof right === "string")) {
      tuning.note(offset, seen);
      // biome-ignore lint/suspicious/noDoubleEquals: for these values the host's rule is the guest's
      return left == right;
    }
  }
  tuning.note(offset, seen | Note.Other);
  return perform(tuning, offset, room, left, right);
}
