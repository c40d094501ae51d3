import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { runNode } from "../support/command.mjs";

/** Each use would keep 24 MB or more if it kept what it should not. */
const MAX_MEGABYTES = 14;

test("the border makes the host keep nothing that is not counted", async () => {
  const { stdout, stderr } = await runNode(["--expose-gc", fileURLToPath(new URL("retention.mjs", import.meta.url))]);
  expect(stderr).toBe("");
  const growth = Object.entries(JSON.parse(stdout));
  expect(growth.length).toBeGreaterThan(0);
  expect(growth.filter(([, megabytes]) => megabytes > MAX_MEGABYTES)).toEqual([]);
});
