/**
 * Lines that the release printed, with what a later one prints instead. Only a corrected wrong result belongs here, or
 * what a program sees of a new global in a new sandbox.
 */
export const corrections = new Map([
  // `typeof self`
  ["function undefined", "function object"],
]);
