import { defineMessages } from "./catalogue.ts";

/** The messages of Number, Math, BigInt and Date. */
export const numberMessages = defineMessages({
  digitsOutOfRange: (method: string, least: number, most: number) =>
    `${method}() argument must be between ${least} and ${most}`,
  radixOutOfRange: () => "toString() radix must be between 2 and 36",
  notAnIntegerForBigInt: (value: number) =>
    `The number ${value} cannot be converted to a BigInt because it is not an integer`,
  sumOfNonNumber: (what: string) => `Math.sumPrecise can only add numbers, not ${what}`,
  invalidTime: () => "Invalid time value",
  invalidHint: (what: string) => `Invalid hint: ${what}`,
});
