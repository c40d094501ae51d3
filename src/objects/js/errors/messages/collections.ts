import { defineMessages } from "./catalogue.ts";

/** The messages of Array, Map, Set and the weak collections. */
export const collectionMessages = defineMessages({
  reduceOfEmptyArray: () => "Reduce of empty array with no initial value",
  arrayLikeTooLong: (length: number) => `A length of ${length} is beyond the greatest, 2**53 - 1`,
  invalidComparator: (what: string) => `The comparison function must be either a function or undefined: ${what}`,
  collectionFull: (most: number) => `A collection cannot hold more than ${most} entries`,
  setLikeSize: (what: string) => `The size of a set-like object must be a number from 0 up, not ${what}`,
  cannotHoldWeakly: (what: string, use: string) => `Invalid value used ${use}: ${what}`,
  heldValueIsTarget: () => "FinalizationRegistry.prototype.register: target and holdings must not be same",
});
