/**
 * Arithmetic on BigInts that is too long for the host to do at once. Each function divides its work into the same
 * operators on shorter numbers, which come back here until they are short enough. As bytecode, all of it can be paused.
 * No number along the way is longer than the operands or the result, so none passes the limit unless they do.
 */

import { append, inGuest } from "../../objects/js/library/guest.ts";
import { bigIntOperations } from "./bigint-operators.ts";

const { bigIntBits, isQuickQuotient, shortBigIntDigits, shortBigIntOfDigits, bigIntOfNumber, zeroDigits } =
  inGuest(bigIntOperations);

const enum Digits {
  /** The host converts so many at once, in any radix. */
  AtOnce = 8192,
}

export function lowBits(value: bigint, count: bigint): bigint {
  return value & ((1n << count) - 1n);
}

/** Karatsuba's method. */
export function bigIntProduct(left: bigint, right: bigint): bigint {
  if (left < 0n) return -(-left * right);
  if (right < 0n) return -(left * -right);
  if (left < right) return bigIntProduct(right, left);
  const half = (bigIntBits(left) as bigint) / 2n;
  const leftHigh = left >> half;
  const leftLow = lowBits(left, half);
  if (2n * bigIntBits(right) <= 3n * half) return ((leftHigh * right) << half) + leftLow * right;
  const rightHigh = right >> half;
  const rightLow = lowBits(right, half);
  const high = leftHigh * rightHigh;
  const low = leftLow * rightLow;
  const middle = (leftHigh + leftLow) * (rightHigh + rightLow) - high - low;
  return (((high << half) + middle) << half) + low;
}

export function bigIntPower(base: bigint, exponent: bigint): bigint {
  if (exponent === 1n) return base;
  const root = base ** (exponent >> 1n);
  return (exponent & 1n) === 0n ? root * root : root * root * base;
}

export function bigIntQuotient(dividend: bigint, divisor: bigint, wantsRemainder: boolean): bigint {
  const outcome = divideBigInts(dividend < 0n ? -dividend : dividend, divisor < 0n ? -divisor : divisor);
  if (wantsRemainder) return dividend < 0n ? -outcome[1] : outcome[1];
  return dividend < 0n === divisor < 0n ? outcome[0] : -outcome[0];
}

/** The quotient and the remainder of numbers that are not negative. */
export function divideBigInts(dividend: bigint, divisor: bigint): bigint[] {
  if (dividend < divisor) return [0n, dividend];
  if (isQuickQuotient(dividend, divisor)) {
    const quotient = dividend / divisor;
    return [quotient, dividend - quotient * divisor];
  }
  const divisorBits: bigint = bigIntBits(divisor);
  const quotientBits = bigIntBits(dividend) - divisorBits;
  if (2n * divisorBits > 3n * quotientBits + 1024n) {
    // The leading bits of both give the quotient, or one more.
    const dropped = divisorBits - quotientBits - 384n;
    const estimate = divideBigInts(dividend >> dropped, divisor >> dropped)[0] - 1n;
    const rest = dividend - estimate * divisor;
    return rest < divisor ? [estimate, rest] : [estimate + 1n, rest - divisor];
  }
  const half = quotientBits / 2n;
  const high = divideBigInts(dividend >> half, divisor);
  const low = divideBigInts((high[1] << half) + lowBits(dividend, half), divisor);
  return [(high[0] << half) + low[0], low[1]];
}

export function bigIntToDigits(value: bigint, radix: number): string {
  if (value < 0n) return `-${bigIntToDigits(-value, radix)}`;
  let power: bigint = (bigIntOfNumber(radix) as bigint) ** (bigIntOfNumber(Digits.AtOnce) as bigint);
  const powers = [power];
  while (2n * bigIntBits(power) <= bigIntBits(value)) {
    power *= power;
    append(powers, power);
  }
  return digitsByPowers(value, radix, powers, powers.length - 1);
}

/** Entry n of `powers` has `Digits.AtOnce << n` zeros. */
export function digitsByPowers(value: bigint, radix: number, powers: bigint[], level: number): string {
  if (level < 0) return shortBigIntDigits(value, radix);
  if (value < powers[level]) return digitsByPowers(value, radix, powers, level - 1);
  const parts = divideBigInts(value, powers[level]);
  const low = digitsByPowers(parts[1], radix, powers, level - 1);
  return digitsByPowers(parts[0], radix, powers, level) + zeroDigits((Digits.AtOnce << level) - low.length) + low;
}

/** They are decimal, and the first is not 0. */
export function bigIntFromDigits(digits: string, isNegative: boolean): bigint {
  let power = 10n ** (bigIntOfNumber(Digits.AtOnce) as bigint);
  const powers = [power];
  while (Digits.AtOnce << powers.length < digits.length) {
    power *= power;
    append(powers, power);
  }
  const value = valueByPowers(digits, 0, digits.length, powers, powers.length - 1);
  return isNegative ? -value : value;
}

export function valueByPowers(digits: string, start: number, end: number, powers: bigint[], level: number): bigint {
  if (level < 0) return shortBigIntOfDigits(digits, start, end);
  const cut = end - (Digits.AtOnce << level);
  if (cut <= start) return valueByPowers(digits, start, end, powers, level - 1);
  const high = valueByPowers(digits, start, cut, powers, level - 1);
  return high * powers[level] + valueByPowers(digits, cut, end, powers, level - 1);
}
