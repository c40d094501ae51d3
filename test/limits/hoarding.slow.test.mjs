import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { prints, runNode } from "../support/command.mjs";
import { hoards, MEBIBYTES, wasters } from "./hoards.mjs";

/** 400 MB for a limit of 32 MiB. */
const HEAP = 16 + 12 * MEBIBYTES;
const slow = { timeout: 900_000 };

const host = fileURLToPath(new URL("hoarding-host.mjs", import.meta.url));
const inSmallHost = (kind) => runNode([`--max-old-space-size=${HEAP}`, host, kind]);

function allEndWith(scripts, outcome) {
  const lines = Object.keys(scripts).map((name) => `${name}: ${outcome}\n`);
  return prints(lines.join(""));
}

test(
  `every hoard reaches a limit of ${MEBIBYTES} MiB, and a host with a heap of ${HEAP} MB lives on`,
  slow,
  async () => {
    expect(await inSmallHost("hoards")).toEqual(allEndWith(hoards, "memory limit"));
  },
);

test("scripts that make much garbage but keep little run to their end there", slow, async () => {
  expect(await inSmallHost("wasters")).toEqual(allEndWith(wasters, "finished"));
});
