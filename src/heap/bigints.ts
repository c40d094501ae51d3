/** A guest BigInt is the host's while it is small, and a cell beyond, for the same reason as a long string. */

import { Bytes, type Cell } from "./cell.ts";
import { field, registerCell } from "./fields.ts";
import type { Meter } from "./meter.ts";

const SMALL_BITS = 256;
const SMALL_ABOVE = -(1n << BigInt(SMALL_BITS));
const SMALL_BELOW = 1n << BigInt(SMALL_BITS);
export const SMALL_BIGINT_BYTES = 32;
/** What takes the host more than linear time is done in pieces: see machine/semantics/bigint-operators.guest.ts. */
export const MAX_BIGINT_BITS = 2 ** 24;

export type GuestBigInt = bigint | LargeBigInt;

export class LargeBigInt implements Cell {
  mark = 0;
  bits: number;

  constructor(
    public value: bigint,
    expectedBits = 0,
  ) {
    this.bits = bitLength(value, expectedBits);
  }

  get equalsByContent(): true {
    return true;
  }

  bytes(): number {
    return Bytes.Cell + 4 * Bytes.Word + (this.bits >> 3);
  }

  traceChildren(): void {}
}
registerCell(
  "LargeBigInt",
  LargeBigInt,
  () => new LargeBigInt(0n),
  () => ({
    digits: field.computed(
      field.text,
      ({ value }) => value.toString(16),
      (large, digits) => {
        large.value = digits[0] === "-" ? -BigInt(`0x${digits.slice(1)}`) : BigInt(`0x${digits}`);
        large.bits = bitLength(large.value);
      },
    ),
  }),
);

export const isBigInt = (value: unknown): value is GuestBigInt =>
  typeof value === "bigint" || value instanceof LargeBigInt;

export const bigIntOf = (value: GuestBigInt): bigint => (typeof value === "bigint" ? value : value.value);

/** An upper bound of the size, found in constant time. */
export const bitsOf = (value: GuestBigInt): number => (typeof value === "bigint" ? SMALL_BITS : value.bits);

/** How far below the expected size a short search starts, in words of 64 bits. */
const WORDS_BELOW = 6;
const WORD_POWERS = Array.from({ length: 2 * WORDS_BELOW }, (_, words) => 1n << BigInt(64 * words));

/** The size of the magnitude, rounded up to 64 bits. A good guess only makes it quicker. */
export function bitLength(value: bigint, expected = 0): number {
  const magnitude = value < 0n ? -value : value;
  const skipped = Math.max((expected >> 6) - WORDS_BELOW, 0);
  const top = magnitude >> BigInt(64 * skipped);
  const topWords = WORD_POWERS.findIndex((power) => top < power);
  if (topWords > 0) return 64 * (skipped + topWords);
  let words = 1;
  // A shift costs only the size of its result, so the search comes down from above.
  for (let step = 2 ** 24, rest = magnitude; step >= 1; step /= 2) {
    const above = rest >> BigInt(64 * step);
    if (above === 0n) continue;
    rest = above;
    words += step;
  }
  return 64 * words;
}

/** The guest form of a number that has been paid for, or is a constant. */
export const wrapBigInt = (value: bigint, expectedBits?: number): GuestBigInt =>
  value > SMALL_ABOVE && value < SMALL_BELOW ? value : new LargeBigInt(value, expectedBits);

export function makeBigInt(meter: Meter, value: bigint, expectedBits?: number): GuestBigInt {
  const result = wrapBigInt(value, expectedBits);
  if (typeof result === "bigint") meter.allocate(SMALL_BIGINT_BYTES);
  else meter.reserve(result.bytes());
  return result;
}
