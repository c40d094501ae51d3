import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { runNode } from "../support/command.mjs";

test("usage.memory is within a factor of two of the growth of the host's heap", async () => {
  const { stdout, stderr } = await runNode([
    "--expose-gc",
    fileURLToPath(new URL("memory-table.mjs", import.meta.url)),
  ]);
  const rows = stdout.trimEnd().split("\n").slice(2);
  const ratioOf = (row) => Number(row.split("|").at(-2));
  expect(stderr).toBe("");
  expect(rows.length).toBeGreaterThan(20);
  expect(rows.filter((row) => !(ratioOf(row) >= 0.5 && ratioOf(row) <= 2))).toEqual([]);
});
