// Guards the counts of expected.txt, where web-platform-tests is at hand.

import { expect, test } from "vitest";
import { expected, hasSuite, howToGetSuite, runFile } from "./suite.mjs";

if (!hasSuite) console.warn(`Skipping the tests of the web: ${howToGetSuite}`);

test.skipIf(!hasSuite).each([...expected])("%s passes %i subtests", async (path, count) => {
  const { passed, failures } = await runFile(path);
  expect(passed, failures.slice(0, 10).join("\n")).toBeGreaterThanOrEqual(count);
});
