import { type Any, append, inGuest } from "../../../objects/js/library/guest.ts";
import { abstractOperations } from "../../../objects/js/operations/abstract-operations.ts";
import { mathOperations } from "./math.ts";

const { typeError, describe } = inGuest(abstractOperations);
const { exactSum } = inGuest(mathOperations);

// https://tc39.es/ecma262/#sec-math.sumprecise
export function mathSumPrecise(items: Any): number {
  const terms: number[] = [];
  for (const item of items) {
    if (typeof item !== "number") throw typeError("sumOfNonNumber", describe(item));
    append(terms, item);
  }
  return exactSum(terms);
}
