// Memory that no census can see, measured as the peak resident size of a process of its own.

import { expect, test } from "vitest";
import { runNode } from "../support/command.mjs";

async function peakOf(source, mebibytes) {
  const host = `
    import { run } from "cordon";
    const before = process.resourceUsage().maxRSS;
    const limits = { memory: ${mebibytes} * 2 ** 20, time: Infinity, wall: Infinity };
    const outcome = await run(${JSON.stringify(source)}, { limits }).catch((error) => error.limit ?? error.kind);
    console.log(JSON.stringify({ outcome, growth: (process.resourceUsage().maxRSS - before) >> 10 }));`;
  return JSON.parse((await runNode(["--input-type=module", "-e", host])).stdout);
}

test("formatters that fall out of the cache are collected", { timeout: 120_000 }, async () => {
  const source = `for (let i = 0; i < 15000; i++) {
    new Intl.DateTimeFormat("de-x-a" + i, { dateStyle: "full", timeStyle: "full" }).formatRange(0, 1e10) } "done"`;
  const { outcome, growth } = await peakOf(source, 16);
  expect(outcome).toBe("done");
  expect(growth).toBeLessThan(200);
});

test("the place of an error after 28 million lines takes little memory", { timeout: 120_000 }, async () => {
  const { outcome, growth } = await peakOf(`eval("\\n".repeat(28e6) + "x")`, 64);
  expect(outcome).toBe("ReferenceError");
  expect(growth).toBeLessThan(160);
});
