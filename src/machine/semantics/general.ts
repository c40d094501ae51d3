/**
 * What an instruction does in every case, given the values of its operands. Both tiers come here when their fast paths
 * do not apply, which is why they agree. No host exception gets out: it becomes the machine's signal to unwind.
 */

import { sourceOffsetAt, UNSET } from "../../bytecode/code.ts";
import { Op } from "../../bytecode/opcodes.ts";
import type { Slot, Value } from "../../heap/cell.ts";
import type { Meter } from "../../heap/meter.ts";
import { concat, type GuestString, isString, lengthOfString, MAX_STRING, makeString } from "../../heap/strings.ts";
import { clip, describe } from "../../objects/js/errors/describe.ts";
import type { Thrown } from "../../objects/js/errors/errors.ts";
import { messages } from "../../objects/js/errors/messages/core.ts";
import { box } from "../../objects/js/kinds/boxed.ts";
import { isCallable, isConstructor } from "../../objects/js/kinds/executable.ts";
import { type Operation, operations } from "../../objects/js/library/library.ts";
import { appendElement, countElements } from "../../objects/js/model/elements.ts";
import type { Key } from "../../objects/js/model/keys.ts";
import { ELEMENT_BYTES, JsObject, NO_ELEMENTS } from "../../objects/js/model/object.ts";
import { MAX_ELEMENTS } from "../../objects/js/model/storage.ts";
import { strictEqual } from "../../objects/js/operations/equality.ts";
import { type FunctionFeedback, TypeFeedback } from "../feedback.ts";
import { Entered } from "../replay.ts";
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

let apflOperator: Operation | undefined;

export const ARGUMENTS_PER_STEP = 8;

/** `a`, `b` and `c` are the values that the instruction reads, in order. */
export function perform(
  feedback: FunctionFeedback,
  offset: number,
  stackBudget: number,
  a?: Slot,
  b?: Slot,
  c?: Slot,
): Slot {
  const { machine } = feedback;
  machine.enter(stackBudget);
  try {
    return machine.checked(general(feedback, offset, a as Value, b as Value, c as Value));
  } catch (error) {
    return machine.failIn(error, feedback.realm, Entered.AsInstruction, feedback.executable, offset, a, b, c);
  }
}

function general(feedback: FunctionFeedback, offset: number, a: Value, b: Value, c: Value): Slot {
  const { realm, code } = feedback;
  const op = feedback.words[offset];
  switch (op) {
    case Op.CheckSet:
      throw realm.referenceError(messages.uninitialised(clip(feedback.nameAt(offset + 2))));
    case Op.GetGlobal:
    case Op.FindGlobal:
      return readGlobal(feedback, offset, op === Op.GetGlobal);
    case Op.SetGlobal:
      return storeGlobal(feedback, offset, a);
    case Op.CoerceThis:
      if (a instanceof JsObject) return a;
      feedback.note(offset, TypeFeedback.Other);
      return a === undefined || a === null ? realm.global : box(realm, a);
    case Op.GetNamed:
      return readNamed(feedback, offset, a);
    case Op.GetSuper:
      return readSuper(feedback, offset, a, b);
    case Op.SetNamed:
      return storeNamed(feedback, offset, a, b);
    case Op.DefineNamed:
      defineNamed(feedback, offset, a as JsObject, b);
      return undefined;
    case Op.GetKeyed:
      return readKeyed(feedback, offset, a, b);
    case Op.SetKeyed:
    case Op.DefineKeyed:
    case Op.Delete:
      return accessKeyed(realm, op, a, b, c, code.strict);
    case Op.In:
      return accessKeyed(realm, op, b, a, undefined, code.strict);
    case Op.GetPrivate:
      return readPrivate(feedback, offset, a, b as Key);
    case Op.SetPrivate:
      storePrivate(feedback, offset, a, b as Key, c);
      return undefined;
    case Op.DefinePrivate:
      definePrivate(feedback, offset, a as JsObject, b as Key, c);
      return undefined;
    case Op.InstanceOf:
      return testInstance(feedback, offset, a, b);
    case Op.Append:
      return append(feedback, a as JsObject, b);
    case Op.StrictEqual:
      feedback.note(offset, TypeFeedback.Other);
      return strictEqual(realm.meter, a, b);
    case Op.Call:
    case Op.TailCall:
    case Op.CallList:
    case Op.TailCallList:
      if (!isCallable(a)) throw notCallable(feedback, offset, a, messages.notCallable);
      return feedback.machine.invoke(a, b, listIn(feedback, c));
    case Op.Construct:
    case Op.ConstructList:
      if (!isConstructor(a)) throw notCallable(feedback, offset, a, messages.notConstructor);
      return feedback.machine.invokeConstruct(a, listIn(feedback, c), b);
    default:
      if (code.source.language === "apfl" && op <= Op.GreaterOrEqual) {
        apflOperator ??= operations.find("apflOperator");
        return apflOperator.body(realm, op, a, b) as Value;
      }
      return operate(realm, op, a, b);
  }
}

function listIn({ realm }: FunctionFeedback, list: Value): Value[] {
  const { elements } = list as JsObject;
  realm.meter.charge(elements.length / ARGUMENTS_PER_STEP);
  return elements;
}

function append({ realm }: FunctionFeedback, { elements }: JsObject, value: Slot): undefined {
  // Only damaged bytecode can ask for this, but all sandboxes share that array.
  if (elements === NO_ELEMENTS) throw new Error("Append found no array");
  if (countElements(elements) >= MAX_ELEMENTS) throw realm.rangeError(messages.invalidArrayLength());
  realm.meter.credit -= ELEMENT_BYTES;
  if (value === UNSET) elements.length++;
  else appendElement(elements, value);
  return undefined;
}

function notCallable(
  { realm, code }: FunctionFeedback,
  offset: number,
  callee: Value,
  message: (what: string) => string,
): Thrown {
  const { source } = code;
  if (source.language === "apfl") operations.find("apflNotCallable").body(realm, callee);
  const text = source.builtin ? undefined : calleeText(source, sourceOffsetAt(code, offset));
  return realm.typeError(message(text ?? describe(callee)));
}

function noteOf(value: Slot): TypeFeedback {
  if (typeof value === "number") return TypeFeedback.None;
  if (isString(value)) return TypeFeedback.Text;
  return value === undefined || value === null || value instanceof JsObject
    ? TypeFeedback.Reference
    : TypeFeedback.Other;
}

/** The sum of two strings, or undefined where the general path must decide. */
export const joinStrings = (meter: Meter, left: Slot, right: Slot): GuestString | undefined =>
  isString(left) && isString(right) && lengthOfString(left) + lengthOfString(right) <= MAX_STRING
    ? concat(meter, left, right)
    : undefined;

/** An operator whose operands are not all numbers. */
export function performOperator(
  feedback: FunctionFeedback,
  offset: number,
  stackBudget: number,
  left: Slot,
  right: Slot,
): Slot {
  const op = feedback.words[offset];
  const seen = noteOf(left) | noteOf(right);
  if (op === Op.Add && seen === TypeFeedback.Text && feedback.code.source.language !== "apfl") {
    const sum = joinStrings(feedback.realm.meter, left, right);
    if (sum !== undefined) {
      feedback.note(offset, seen);
      return sum;
    }
  } else if (op === Op.LooseEqual && typeof left !== "number" && typeof right !== "number") {
    if (seen === TypeFeedback.Reference || (typeof left === "string" && typeof right === "string")) {
      feedback.note(offset, seen);
      // biome-ignore lint/suspicious/noDoubleEquals: for these values the host's rule is the guest's
      return left == right;
    }
  }
  feedback.note(offset, seen | TypeFeedback.Other);
  if (op === Op.ToText && typeof left === "number") return makeString(feedback.realm.meter, `${left}`);
  return perform(feedback, offset, stackBudget, left, right);
}
