/**
 * https://tc39.es/ecma262/#sec-ecmascript-language-types-bigint-type. The host computes, once the size is
 * known to be fine. It cannot be interrupted, so long work is divided by bigint-operators.guest.ts.
 */

import { Op } from "../../bytecode/opcodes.ts";
import { bigIntOf, bitsOf, type GuestBigInt, MAX_BIGINT_BITS } from "../../heap/bigints.ts";
import { Bytes, type Tracer, type Value } from "../../heap/cell.ts";
import { field, registerCell } from "../../heap/fields.ts";
import { type GuestString, substringOf, wrapText } from "../../heap/strings.ts";
import { messages } from "../../objects/js/errors/messages/core.ts";
import { invokeGuest } from "../../objects/js/kinds/ordinary.ts";
import { defineOperations, leaf } from "../../objects/js/library/library.ts";
import { bigIntToString, checkedBigInt, parseBigInt } from "../../objects/js/operations/conversions.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import type { Task } from "../../objects/js/realm/runtime.ts";

const BITS_PER_STEP = 1024;
const MAX_BITS_ELSEWHERE = 2 ** 30;

/** The host does so much in some milliseconds. */
const MAX_STEPS_AT_ONCE = 50_000;
const LONG_DIVISOR = 2 ** 18;

/** The host multiplies and divides in worse than linear time. */
const productSteps = (leftBits: number, rightBits: number): number =>
  (Math.max(leftBits, rightBits) / BITS_PER_STEP) * Math.sqrt(Math.min(leftBits, rightBits) / 64);

function quotientSteps(dividend: GuestBigInt, divisor: GuestBigInt): number {
  const divisorBits = bitsOf(divisor);
  const quotientBits = bitsOf(dividend) - divisorBits + 64;
  if (quotientBits <= 0) return 0;
  // The host inverts a long divisor, however short the quotient is.
  return 2 * productSteps(divisorBits > LONG_DIVISOR ? Math.max(quotientBits, divisorBits) : quotientBits, divisorBits);
}

function requireFits(realm: Realm, bits: number): void {
  if (bits <= MAX_BIGINT_BITS) return;
  // A size that other engines would try to make meets the limits first.
  if (bits <= MAX_BITS_ELSEWHERE) realm.meter.reserve(bits / 8);
  throw realm.rangeError(messages.bigIntTooLarge());
}

function powerSteps(realm: Realm, base: GuestBigInt, exponent: bigint): number {
  if (exponent < 0n) throw realm.rangeError(messages.negativeExponent());
  if (typeof base === "bigint" && base >= -1n && base <= 1n) return 0;
  const baseBits = typeof base === "bigint" ? Math.log2(Math.abs(Number(base))) : base.bits - 64;
  const bits = baseBits * Number(exponent);
  requireFits(realm, bits);
  return base === 2n ? 0 : productSteps(bits, bits);
}

/** What the operator takes beyond a pass over its operands. */
function extraSteps(realm: Realm, op: number, left: GuestBigInt, right: GuestBigInt): number {
  if (op === Op.Power) return powerSteps(realm, left, bigIntOf(right));
  if (op === Op.Multiply) {
    requireFits(realm, bitsOf(left) + bitsOf(right) - 2 * bitsOf(0n));
    return productSteps(bitsOf(left), bitsOf(right));
  }
  if (op !== Op.Divide && op !== Op.Remainder) return 0;
  if (right === 0n) throw realm.rangeError(messages.divisionByZero());
  return quotientSteps(left, right);
}

function power(base: bigint, exponent: bigint): bigint {
  if (base >= -1n && base <= 1n) return exponent === 0n ? 1n : base ** (2n - (exponent & 1n));
  return base === 2n ? 1n << exponent : base ** exponent;
}

function shiftLeft(realm: Realm, value: bigint, count: bigint): bigint {
  if (value === 0n) return 0n;
  const bits = Number(count);
  requireFits(realm, bits);
  return bits < -MAX_BIGINT_BITS ? value >> BigInt(2 * MAX_BIGINT_BITS) : value << count;
}

function compute(realm: Realm, op: number, left: GuestBigInt, right: GuestBigInt): bigint {
  const a = bigIntOf(left);
  const b = bigIntOf(right);
  switch (op) {
    case Op.Add:
      return a + b;
    case Op.Subtract:
      return a - b;
    case Op.Multiply:
      return a * b;
    case Op.Divide:
      return a / b;
    case Op.Remainder:
      return a % b;
    case Op.Power:
      return power(a, b);
    case Op.BitAnd:
      return a & b;
    case Op.BitOr:
      return a | b;
    case Op.BitXor:
      return a ^ b;
    case Op.ShiftLeft:
      return shiftLeft(realm, a, b);
    case Op.ShiftRight:
      return shiftLeft(realm, a, -b);
    case Op.Negate:
      return -a;
    case Op.Increment:
      return a + 1n;
    case Op.Decrement:
      return a - 1n;
    case Op.BitNot:
      return ~a;
    default:
      throw realm.typeError(messages.bigIntUnsignedShift());
  }
}

function expectedBits(op: number, left: number, right: number): number {
  if (op === Op.Multiply) return left + right;
  if (op === Op.Divide) return left - right;
  return op === Op.Remainder ? right : Math.max(left, right);
}

/** A unary operator ignores `right`. The result must be returned at once. */
export function operateOnBigInts(realm: Realm, op: number, left: GuestBigInt, right: GuestBigInt): Value {
  const extra = extraSteps(realm, op, left, right);
  if (extra > MAX_STEPS_AT_ONCE) {
    const name = op === Op.Multiply ? "bigIntProduct" : op === Op.Power ? "bigIntPower" : "bigIntQuotient";
    return invokeGuest(realm, name, undefined, [left, right, op === Op.Remainder]);
  }
  realm.meter.charge(1 + (bitsOf(left) + bitsOf(right)) / BITS_PER_STEP + extra);
  const result = checkedBigInt(realm, compute(realm, op, left, right), expectedBits(op, bitsOf(left), bitsOf(right)));
  // A few operators in a row have no safepoint between them, but may take as long as a slice each.
  return typeof result !== "bigint" && realm.meter.shouldYield()
    ? realm.runtime.suspend(realm, new Finished(result))
    : result;
}

class Finished implements Task {
  mark = 0;

  constructor(private result: Value) {}

  resume(): Value {
    return this.result;
  }

  bytes(): number {
    return Bytes.Cell + Bytes.Word;
  }

  traceChildren(tracer: Tracer): void {
    tracer.value(this.result);
  }
}
registerCell(
  "FinishedTask",
  Finished,
  () => new Finished(undefined),
  () => ({ result: field.value }),
);

export const bigIntOperations = defineOperations({
  /** Rounded up to 64, and never below 256. */
  bigIntBits: leaf((_realm, value: GuestBigInt) => BigInt(bitsOf(value))),
  isQuickQuotient: leaf(
    (_realm, left: GuestBigInt, right: GuestBigInt) => quotientSteps(left, right) <= MAX_STEPS_AT_ONCE,
  ),
  shortBigIntDigits: bigIntToString,
  shortBigIntOfDigits: (realm, digits: GuestString, start: number, end: number) =>
    parseBigInt(realm, substringOf(realm.meter, digits, start, end)),
  bigIntOfNumber: leaf((_realm, value: number) => BigInt(value)),
  zeroDigits(realm, count: number) {
    realm.meter.reserveText(count);
    return wrapText("0".repeat(count));
  },
});
