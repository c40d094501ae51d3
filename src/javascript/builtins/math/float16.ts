/** IEEE 754 binary16, which older hosts lack. */

const SIGN = 0x8000;
const INFINITY = 0x7c00;
const QUIET_NAN = 0x7e00;
const FRACTION_BITS = 10;
const HIDDEN_BIT = 1 << FRACTION_BITS;
/** The smallest positive value is 2**-24. */
const UNITS_IN_ONE = 2 ** 24;
/** Halfway between the largest finite value and the next power of two. */
const OVERFLOW = 65_520;

export function decodeFloat16(bits: number): number {
  const exponent = (bits & INFINITY) >> FRACTION_BITS;
  const fraction = bits & (HIDDEN_BIT - 1);
  const sign = bits & SIGN ? -1 : 1;
  if ((bits & INFINITY) === INFINITY) return fraction === 0 ? sign * Infinity : NaN;
  const units = exponent === 0 ? fraction : (HIDDEN_BIT + fraction) * (1 << (exponent - 1));
  return (sign * units) / UNITS_IN_ONE;
}

/** Rounds once, to the nearest value and at a tie to the even one. */
export function encodeFloat16(value: number): number {
  if (Number.isNaN(value)) return QUIET_NAN;
  const sign = value < 0 || Object.is(value, -0) ? SIGN : 0;
  const magnitude = Math.abs(value);
  if (magnitude >= OVERFLOW) return sign | INFINITY;
  const units = magnitude * UNITS_IN_ONE;
  const shift = 32 - Math.clz32(units / (2 * HIDDEN_BIT));
  // Adding 2**52 leaves no room for a fraction, so the host rounds it off. A carry moves into the exponent by itself.
  const significand = units / (1 << shift) + 2 ** 52 - 2 ** 52;
  return sign | ((shift << FRACTION_BITS) + significand);
}
