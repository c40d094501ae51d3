import { fileURLToPath } from "node:url";
import { Sandbox } from "cordon";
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

test.each([
  ["as it is", (box) => box],
  ["in a fork", (box) => box.fork()],
])("a high memory limit does not put off the clearing of weak references, %s", (_, continuing) => {
  const first = new Sandbox({ limits: { memory: 900 * 2 ** 20, time: Infinity } });
  first.runSync("var ref = new WeakRef({}); 0");
  const box = continuing(first);
  const isAliveAfter = (mebibytes) =>
    box.runSync(`new WeakRef(ref); for (let i = 0; i < ${mebibytes}; i++) "x".repeat(2 ** 20); !!ref.deref()`);
  expect(isAliveAfter(200)).toBe(true);
  expect(isAliveAfter(100)).toBe(false);
});
