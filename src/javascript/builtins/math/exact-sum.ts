import type { Meter } from "../../../heap/meter.ts";

const STEPS_PER_TERM = 4;
/** Every finite number is a whole multiple of 2**-1074. */
const UNIT_EXPONENT = -1074;
const HIDDEN_BIT = 1n << 52n;
/** More than a number holds, so that the lowest can stand for all that was cut off. */
const KEPT_BITS = 64;

/** The sum with a single rounding: the terms are added as integers, first among those of one exponent. */
export function exactSum(meter: Meter, terms: number[]): number {
  const bits = new DataView(new ArrayBuffer(8));
  const sumsByShift = new Map<number, bigint>();
  // The sum of the zeros, infinities and NaNs, which ordinary addition gets right.
  let special = -0;
  for (const term of terms) {
    meter.charge(STEPS_PER_TERM);
    if (term === 0 || !Number.isFinite(term)) {
      special += term;
      continue;
    }
    bits.setFloat64(0, Math.abs(term));
    const exponent = bits.getUint16(0) >> 4;
    const significand = (bits.getBigUint64(0) & (HIDDEN_BIT - 1n)) | (exponent === 0 ? 0n : HIDDEN_BIT);
    const shift = Math.max(exponent - 1, 0);
    sumsByShift.set(shift, (sumsByShift.get(shift) ?? 0n) + (term < 0 ? -significand : significand));
  }
  if (special !== 0 || sumsByShift.size === 0) return special;
  let units = 0n;
  for (const [shift, sum] of sumsByShift) units += sum << BigInt(shift);
  return units < 0n ? -nearestNumber(-units) : nearestNumber(units);
}

function nearestNumber(units: bigint): number {
  const shift = Math.max(units.toString(2).length - KEPT_BITS, 0);
  const kept = units >> BigInt(shift);
  const sticky = kept << BigInt(shift) === units ? 0n : 1n;
  return Number(kept | sticky) * 2 ** (shift + UNIT_EXPONENT);
}
