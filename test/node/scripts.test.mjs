// Whole programs, each beside what Node 20 prints for it. They are model-written.

import { run } from "cordon";
import { expect, test } from "vitest";
import { SteppedSandbox } from "../support/sliced-sandbox.mjs";
import { scriptsIn, standardOutputOf } from "./support.mjs";

test.for(scriptsIn("model-scripts"))("%s", async ([filename, source, expected]) => {
  const { tools } = await import(/* @vite-ignore */ `./model-scripts/tools.mjs?${filename.slice(0, 2)}`);
  const work = (options) => run(source, { ...options, filename, globals: { tools }, errorFields: true });
  expect(await standardOutputOf(work)).toBe(expected);
});

test.for(scriptsIn("scripts"))("%s", { timeout: 60_000 }, async ([filename, source, expected]) => {
  expect(await standardOutputOf((options) => new SteppedSandbox(options).run(source, { filename }))).toBe(expected);
});
