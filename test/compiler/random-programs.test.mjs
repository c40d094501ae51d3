import { runInNewContext } from "node:vm";
import { Sandbox } from "cordon";
import fc from "fast-check";
import { expect, test } from "vitest";
import { runCase } from "../support/script-cases.mjs";
import { randomProgram } from "./random-program.mjs";

/** SEED and RUNS widen the search. */
const settings = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 40) };
const programs = fc.array(fc.noBias(fc.nat(9999)), { minLength: 0, maxLength: 600, size: "max" }).map(randomProgram);

function onHost(source) {
  const output = [];
  try {
    return { output, value: runInNewContext(source, { print: (text) => output.push(text) }) };
  } catch {
    return { output, value: undefined };
  }
}

test("the tiers agree on result, output, error and steps, and the host on result and output", {
  timeout: 600_000,
}, async () => {
  const agree = async (source) => {
    const run = (tier) => runCase({ path: "random.js", source }, Sandbox, { tier });
    const interpreted = await run("interpreter");
    expect({ output: interpreted.output, value: interpreted.value }).toEqual(onHost(source));
    expect(await run("compiled")).toEqual(interpreted);
    expect(await run("auto")).toEqual(interpreted);
  };
  await fc.assert(fc.asyncProperty(programs, agree), settings);
});
