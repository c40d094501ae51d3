import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { outcomeOnHost, outcomeOnTier, visibleToHost } from "./outcomes.mjs";
import { randomProgram } from "./random-program.mjs";
import { upsetProgram } from "./upset-program.mjs";

/** SEED and RUNS widen the search. */
const settings = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 12) };
const numbers = fc.array(fc.noBias(fc.nat(9999)), { maxLength: 900, size: "max" });

async function agree(source) {
  const interpreted = await outcomeOnTier(source, "interpreter");
  expect(interpreted.output).not.toEqual([]);
  expect(visibleToHost(interpreted)).toEqual(await outcomeOnHost(source));
  expect(await outcomeOnTier(source, "compiled")).toEqual(interpreted);
  expect(await outcomeOnTier(source, "auto")).toEqual(interpreted);
}

describe("the tiers agree on result, output, error and steps, and the host on result and output,", () => {
  const writers = { "for any syntax": randomProgram, "when hot code loses what it relies on": upsetProgram };
  for (const [name, writer] of Object.entries(writers)) {
    test(name, { timeout: 600_000 }, () => fc.assert(fc.asyncProperty(numbers.map(writer), agree), settings));
  }
});
