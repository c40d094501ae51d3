import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { prints, runNode } from "../support/command.mjs";
import { hoards, wasters } from "./hoards.mjs";

const host = fileURLToPath(new URL("hoarding-host.mjs", import.meta.url));
const inSmallHost = (kind) => runNode(["--max-old-space-size=400", host, kind]);
const allEndWith = (scripts, outcome) =>
  prints(
    Object.keys(scripts)
      .map((name) => `${name}: ${outcome}\n`)
      .join(""),
  );

test("under 32 MiB, every hoard reaches the memory limit in a host with a heap of 400 MB", {
  timeout: 900_000,
}, async () => {
  expect(await inSmallHost("hoards")).toEqual(allEndWith(hoards, "memory limit"));
});

test("scripts that make much garbage but keep little run to their end there", { timeout: 900_000 }, async () => {
  expect(await inSmallHost("wasters")).toEqual(allEndWith(wasters, "finished"));
});
