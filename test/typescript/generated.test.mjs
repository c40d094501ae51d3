import fc from "fast-check";
import { expect, test } from "vitest";
import { printedByCordon, printedByTsc } from "./oracle.mjs";
import { randomProgram } from "./random-program.mjs";

/** SEED and RUNS widen the search. */
const settings = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 60) };
const numbers = fc.array(fc.noBias(fc.nat(9999)), { minLength: 400, maxLength: 400 });

test("generated TypeScript prints what tsc's output prints on the host", () => {
  const agree = (text) => void expect(printedByCordon(text)).toBe(printedByTsc(text));
  fc.assert(fc.property(numbers.map(randomProgram), agree), { ...settings, endOnFailure: true });
});
