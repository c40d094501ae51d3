// What `cordon/pool` gains and costs.

import { monitorEventLoopDelay } from "node:perf_hooks";
import { check, warmTimeOf } from "../support.mjs";

const HEAVY = "let n = 0; for (let i = 0; i < 4e6; i++) n = (n + i * 7) % 1009; n >= 0";
const RUNS = 40;

async function withPool(workers, work) {
  const { Pool } = await import("cordon/pool");
  const pool = new Pool({ workers });
  try {
    return await work(pool);
  } finally {
    await pool.close();
  }
}

const heavyRuns = (pool) => Promise.all(Array.from({ length: RUNS }, async () => check(await pool.run(HEAVY), true)));

export const poolScaling = {
  name: "pool-scaling",
  title: `${RUNS} runs that only compute, on a warm pool, in milliseconds`,
  programs: ["loop"],
  variants: ["one-worker", "two-workers"],
  ratios: [{ label: "gain", of: "one-worker", to: "two-workers" }],
  repeats: 3,
  measure: (_program, variant) =>
    withPool(variant === "one-worker" ? 1 : 2, (pool) => warmTimeOf(1, () => heavyRuns(pool))),
  targets: [{ label: "Two workers beside one", of: "gain", atLeast: 1.7 }],
};

const COSTS = {
  /** What a small run takes beyond the same run in process. */
  async "small-run"(pool) {
    const { run } = await import("cordon");
    const timeIn = (runner) => warmTimeOf(2000, async () => check(await runner("a + 1", { globals: { a: 1 } }), 2));
    return (await timeIn((...args) => pool.run(...args))) - (await timeIn(run));
  },
  /** The longest time between two turns of the caller's event loop, while the workers are busy. */
  async "longest-wait"(pool) {
    await heavyRuns(pool);
    const delays = monitorEventLoopDelay({ resolution: 1 });
    delays.enable();
    await heavyRuns(pool);
    return delays.max / 1e6;
  },
};

export const poolCosts = {
  name: "pool-costs",
  title: "What a pool of two workers costs its caller, in milliseconds",
  programs: Object.keys(COSTS),
  variants: ["cordon"],
  ratios: [],
  repeats: 3,
  measure: (program) => withPool(2, COSTS[program]),
  targets: [
    { label: "A small run, beyond one in process", of: "cordon", programs: ["small-run"], atMost: 1 },
    { label: "The event loop's longest wait", of: "cordon", programs: ["longest-wait"], atMost: 10 },
  ],
};
