// MUTANTS=100000 FIRST_SEED=1 runs more of them, or others.

import { expect, test } from "vitest";
import { runInWorkers } from "../support/worker-pool.mjs";

const MUTANTS = Number(process.env.MUTANTS ?? 800);
const FIRST_SEED = Number(process.env.FIRST_SEED ?? 1);

async function tryMutants(count, settings) {
  const pool = {
    module: new URL("./mutants.mjs", import.meta.url).href,
    settings,
    jobs: 1,
    patience: 60_000,
    heap: 400,
  };
  const seeds = Array.from({ length: count }, (_, i) => FIRST_SEED + i);
  const outcomes = new Set();
  const failures = [];
  await runInWorkers(pool, seeds, (seed, { outcome, failure }) => {
    if (failure !== undefined) failures.push(`seed ${seed}, ${failure}`);
    else if (outcome !== "unchanged") outcomes.add(outcome);
  });
  expect(failures).toEqual([]);
  return [...outcomes];
}

test("damaged bytes are refused", async () => {
  expect(await tryMutants(200, { damage: "bytes" })).toEqual(["refused"]);
});

test.for(["body", "cells"])(
  "with the checksum made right, damage to the %s ends in a result or in one of our errors",
  { timeout: 0 },
  async (damage) => {
    const outcomes = await tryMutants(MUTANTS, { damage });
    expect(outcomes).toEqual(expect.arrayContaining(["refused", "ran", "ScriptError", "FormatError"]));
  },
);
