/** The general form of JavaScript's operators. Objects are made primitive by operators.guest.ts, which comes back here. */

import { Op, opcodeOf, TypeTest } from "../../bytecode/opcodes.ts";
import { bigIntOf, bitsOf, isBigInt, LargeBigInt } from "../../heap/bigints.ts";
import type { Slot, Value } from "../../heap/cell.ts";
import { concat, isString, LongString, lengthOfString, MAX_STRING, startOf, textOf } from "../../heap/strings.ts";
import { GuestSymbol } from "../../heap/symbols.ts";
import { messages } from "../../objects/js/errors/messages/core.ts";
import { invokeGuest } from "../../objects/js/kinds/ordinary.ts";
import { JsObject } from "../../objects/js/model/object.ts";
import {
  parseBigInt,
  quickPrimitive,
  toGuestString,
  toNumber,
  toNumeric,
} from "../../objects/js/operations/conversions.ts";
import { strictEqual } from "../../objects/js/operations/equality.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import { operateOnBigInts } from "./bigint-operators.ts";

export function passesTypeTest(value: Slot, test: TypeTest): boolean {
  switch (test) {
    case TypeTest.Undefined:
      return value === undefined;
    case TypeTest.Boolean:
      return typeof value === "boolean";
    case TypeTest.Number:
      return typeof value === "number";
    case TypeTest.String:
      return typeof value === "string" || value instanceof LongString;
    case TypeTest.Symbol:
      return value instanceof GuestSymbol;
    case TypeTest.BigInt:
      return typeof value === "bigint" || value instanceof LargeBigInt;
    case TypeTest.Function:
      return value instanceof JsObject && value.shape.behaviour.callable;
    case TypeTest.Object:
      return value === null || (value instanceof JsObject && !value.shape.behaviour.callable);
    default:
      return value instanceof JsObject;
  }
}

function operateOnNumbers(op: number, a: number, b: number): number {
  switch (op) {
    case Op.Add:
      return a + b;
    case Op.Subtract:
      return a - b;
    case Op.Multiply:
      return a * b;
    case Op.Divide:
      return a / b;
    case Op.Power:
      return a ** b;
    case Op.Remainder:
      return a % b;
    case Op.BitAnd:
      return a & b;
    case Op.BitOr:
      return a | b;
    case Op.BitXor:
      return a ^ b;
    case Op.ShiftLeft:
      return a << b;
    case Op.ShiftRight:
      return a >> b;
    case Op.ShiftRightUnsigned:
      return a >>> b;
    case Op.Negate:
      return -a;
    case Op.Increment:
      return a + 1;
    case Op.Decrement:
      return a - 1;
    default:
      return ~a;
  }
}

/** A number or a host BigInt, to be compared with `other`. NaN for a text that is no BigInt. */
function comparable(realm: Realm, value: Value, other: Value): number | bigint {
  const numeric = isString(value) && isBigInt(other) ? (parseBigInt(realm, value) ?? NaN) : toNumeric(realm, value);
  if (typeof numeric === "number") return numeric;
  realm.meter.charge(bitsOf(numeric) / 1024);
  return bigIntOf(numeric);
}

// https://tc39.es/ecma262/#sec-islessthan
function compare(realm: Realm, op: number, left: Value, right: Value): boolean {
  const { meter } = realm;
  const areTexts = isString(left) && isString(right);
  if (areTexts && (typeof left !== "string" || typeof right !== "string")) {
    const start = startOf(meter, left);
    const otherStart = startOf(meter, right);
    if (start !== otherStart) return compare(realm, op, start, otherStart);
    meter.chargeText(Math.min(left.length, right.length));
  }
  const a = areTexts ? textOf(meter, left) : comparable(realm, left, right);
  const b = areTexts ? textOf(meter, right) : comparable(realm, right, left);
  if (op === Op.Less) return a < b;
  if (op === Op.LessOrEqual) return a <= b;
  return op === Op.Greater ? a > b : a >= b;
}

// https://tc39.es/ecma262/#sec-islooselyequal
function looseEqual(realm: Realm, left: Value, right: Value): Value {
  if (left === undefined || left === null) return right === undefined || right === null;
  if (right === undefined || right === null) return false;
  if (left instanceof JsObject !== right instanceof JsObject) return viaPrimitives(realm, Op.LooseEqual, left, right);
  if (left instanceof JsObject || left instanceof GuestSymbol || right instanceof GuestSymbol) return left === right;
  if (isString(left) && isString(right)) return strictEqual(realm.meter, left, right);
  // biome-ignore lint/suspicious/noDoubleEquals: compares a number with a BigInt
  return comparable(realm, left, right) == comparable(realm, right, left);
}

function viaPrimitives(realm: Realm, op: number, left: Value, right: Value): Value {
  const hint =
    op === Op.Add || op === Op.LooseEqual ? "default" : op === Op.ToText || op === Op.ToKey ? "string" : "number";
  if (hint === "number") {
    const first = quickPrimitive(realm, left);
    const second = quickPrimitive(realm, right);
    if (!(first instanceof JsObject || second instanceof JsObject)) return operate(realm, op, first, second);
  }
  const isArithmetic = hint === "number" && (op < Op.Less || op > Op.GreaterOrEqual) && op !== Op.ToNumber;
  return invokeGuest(realm, "operateOnObjects", undefined, [op, left, right, hint, isArithmetic]);
}

/** A unary operator gets undefined as `right`. */
export function operate(realm: Realm, op: number, left: Value, right: Value): Value {
  if (op === Op.LooseEqual) return looseEqual(realm, left, right);
  if (left instanceof JsObject || right instanceof JsObject) return viaPrimitives(realm, op, left, right);
  if (op === Op.ToKey) return left;
  if (op === Op.ToText) return toGuestString(realm, left);
  if (op === Op.ToNumber) return toNumber(realm, left);
  if (op >= Op.Less && op <= Op.GreaterOrEqual) return compare(realm, op, left, right);
  if (op === Op.Add && (isString(left) || isString(right))) {
    const start = toGuestString(realm, left);
    const end = toGuestString(realm, right);
    if (lengthOfString(start) + lengthOfString(end) > MAX_STRING)
      throw realm.rangeError(messages.invalidStringLength());
    return concat(realm.meter, start, end);
  }
  const a = toNumeric(realm, left);
  if (op === Op.ToNumeric) return a;
  const b = opcodeOf[op].operands.length === 2 ? a : toNumeric(realm, right);
  if (typeof a === "number" && typeof b === "number") return operateOnNumbers(op, a, b);
  if (typeof a === "number" || typeof b === "number") throw realm.typeError(messages.mixedBigInt());
  return operateOnBigInts(realm, op, a, b);
}
