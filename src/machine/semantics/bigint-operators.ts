/** https://tc39.es/ecma262/#sec-ecmascript-language-types-bigint-type. The host computes, once the size is known to be fine. */

import { Op } from "../../bytecode/opcodes.ts";
import { bigIntOf, bitsOf, type GuestBigInt, MAX_BIGINT_BITS } from "../../heap/bigints.ts";
import { messages } from "../../objects/js/errors/messages/core.ts";
import { checkedBigInt } from "../../objects/js/operations/conversions.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";

const BITS_PER_STEP = 1024;
const MAX_BITS_ELSEWHERE = 2 ** 30;

/** The host multiplies and divides in worse than linear time. */
function chargeProduct({ meter }: Realm, leftBits: number, rightBits: number): void {
  meter.charge((Math.max(leftBits, rightBits) / BITS_PER_STEP) * Math.sqrt(Math.min(leftBits, rightBits) / 64));
}

function requireFits(realm: Realm, bits: number): void {
  if (bits <= MAX_BIGINT_BITS) return;
  // A size that other engines would try to make meets the limits first.
  if (bits <= MAX_BITS_ELSEWHERE) realm.meter.reserve(bits / 8);
  throw realm.rangeError(messages.bigIntTooLarge());
}

function power(realm: Realm, base: GuestBigInt, exponent: bigint): bigint {
  if (exponent < 0n) throw realm.rangeError(messages.negativeExponent());
  const value = bigIntOf(base);
  if (value >= -1n && value <= 1n) return exponent === 0n ? 1n : value ** (2n - (exponent & 1n));
  const baseBits = typeof base === "bigint" ? Math.log2(Math.abs(Number(base))) : base.bits - 64;
  const bits = baseBits * Number(exponent);
  requireFits(realm, bits);
  chargeProduct(realm, bits, bits);
  return value ** exponent;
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
      requireFits(realm, bitsOf(left) + bitsOf(right) - 2 * bitsOf(0n));
      chargeProduct(realm, bitsOf(left), bitsOf(right));
      return a * b;
    case Op.Divide:
    case Op.Remainder:
      if (b === 0n) throw realm.rangeError(messages.divisionByZero());
      chargeProduct(realm, bitsOf(left), bitsOf(right));
      return op === Op.Divide ? a / b : a % b;
    case Op.Power:
      return power(realm, left, b);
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

/** A unary operator ignores `right`. */
export function operateOnBigInts(realm: Realm, op: number, left: GuestBigInt, right: GuestBigInt): GuestBigInt {
  realm.meter.charge(1 + (bitsOf(left) + bitsOf(right)) / BITS_PER_STEP);
  return checkedBigInt(realm, compute(realm, op, left, right), expectedBits(op, bitsOf(left), bitsOf(right)));
}
