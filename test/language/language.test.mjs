// Each script under javascript/ and apfl/ is a case, except in folders named support/, which hold what cases import.
// It must print what its `expect:` comments say, one for each line, and end well, or with an error that contains the
// text of its `error:` comment. CASES=text runs only the paths that contain the text.

import { execFile } from "node:child_process";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { Sandbox } from "cordon";
import { describe, expect, test } from "vitest";
import { cases, runCase } from "../support/script-cases.mjs";
import { SlicedSandbox, SteppedSandbox } from "../support/sliced-sandbox.mjs";

const straightOutcomes = new Map();

/** What every other way of running a case must give too, steps included. */
function straightOutcome(each) {
  if (!straightOutcomes.has(each)) straightOutcomes.set(each, runCase(each, SteppedSandbox, { tier: "interpreter" }));
  return straightOutcomes.get(each);
}

function forEachCase(name, check) {
  describe(name, () => {
    for (const each of cases) test(each.path, () => check(each));
  });
}

function expectAsWritten({ output, error }, each) {
  if (each.error === undefined) expect(error).toBeUndefined();
  else expect(error).toContain(each.error);
  expect(output).toEqual(each.output);
}

forEachCase("straight", async (each) => {
  expect(each.output.length > 0 || each.error !== undefined, "a case must expect something").toBe(true);
  expectAsWritten(await runCase(each, Sandbox, { tier: "interpreter" }), each);
});

for (const tier of ["compiled", "auto"]) {
  forEachCase(`tier ${tier}`, async (each) => {
    expect(await runCase(each, SteppedSandbox, { tier })).toEqual(await straightOutcome(each));
  });
}

for (const tier of ["interpreter", "compiled"]) {
  forEachCase(`sliced, tier ${tier}`, async (each) => {
    expect(await runCase(each, SlicedSandbox, { tier })).toEqual(await straightOutcome(each));
  });
}

/** A census takes time in proportion to the heap, so a long case would take quadratic time. */
const MAX_STEPS_UNDER_STRESS = 50_000;

describe("census at every allocation", () => {
  for (const each of cases) {
    test(each.path, async ({ skip }) => {
      if ((await straightOutcome(each)).steps > MAX_STEPS_UNDER_STRESS) skip();
      expectAsWritten(await runCase(each, SteppedSandbox, { tier: "compiled", collectAlways: true }), each);
    });
  }
});

test("where the host forbids code generation, every case has the same outcome", async () => {
  const script = fileURLToPath(new URL("../support/print-outcomes.mjs", import.meta.url));
  const args = ["--disallow-code-generation-from-strings", script];
  const outcomes = JSON.parse((await promisify(execFile)(process.execPath, args, { maxBuffer: Infinity })).stdout);
  for (const each of cases) expect(outcomes[each.path], each.path).toEqual(await straightOutcome(each));
});
