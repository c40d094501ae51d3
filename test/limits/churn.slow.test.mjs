import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { runNode } from "../support/command.mjs";
import { isThorough, MiB } from "../support/outcomes.mjs";

/** The code that V8 compiles meanwhile, for the engine and for the script. */
const HOST_CODE = 4 * MiB;

const churn = fileURLToPath(new URL("churn.mjs", import.meta.url));

test.each(isThorough ? [7, 8, 9] : [7])(
  "after random growing, shrinking and slicing, the count follows the host's heap (seed %i)",
  { timeout: 300_000 },
  async (seed) => {
    // A job of V8's optimiser in the background holds garbage alive for as long as it happens to take.
    const { stdout, stderr } = await runNode(["--expose-gc", "--no-concurrent-recompilation", churn, seed]);
    expect(stderr).toBe("");
    const results = Object.entries(JSON.parse(stdout));
    expect(results).toHaveLength(10);
    for (const [family, { counted, held, stored }] of results) {
      expect.soft(held, `held by the host for ${family}`).toBeLessThan(1.3 * counted + HOST_CODE);
      expect.soft(counted, `counted for ${family}`).toBeLessThan(1.3 * held);
      expect.soft(stored, `the snapshot of ${family}`).toBeLessThan(1.2 * counted);
    }
  },
);
