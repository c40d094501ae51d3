import * as self from "./cycle.mjs";
import { isOdd, readLate } from "./support/odd.mjs";
// expect: hoisted true
// expect: ReferenceError

export function isEven(n) { return n === 0 || isOdd(n - 1); }
console.log(self); // expect: [Module: null prototype] {
// expect:   isEven: [Function: isEven],
// expect:   late: <uninitialized>
// expect: }
export const late = "set";
print(readLate(), self.late); // expect: set set
