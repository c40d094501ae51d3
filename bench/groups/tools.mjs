// What an agent's turn costs: a script that calls tools, in a fresh sandbox. The npm package `run` is the engine under
// the AI SDK's code mode. It runs QuickJS in a worker thread, so the pool is its like.

import { limits } from "../engines/limits.mjs";
import { check, timeOf, warmTimeOf } from "../support.mjs";

const CALLS = 20;
const ROUNDS = 200;

const tools = {
  findOrder: async ({ id }) => ({
    id,
    customer: `customer ${id % 3}`,
    lines: [
      { item: "tea", price: 4, quantity: id },
      { item: "cup", price: 9, quantity: 2 },
    ],
  }),
};

const IN_TURN = "const orders = []; for (const id of ids) orders.push(await tools.findOrder({ id }));";
const TOGETHER = "const orders = await Promise.all(ids.map((id) => tools.findOrder({ id })));";

/** Every turn has a different text, as a model's would, so that no cache of compiled scripts can help. */
const script = (first, fetchOrders) => `
  const ids = Array.from({ length: ${CALLS} }, (_, i) => ${first} + i);
  ${fetchOrders}
  const totals = {};
  for (const { customer, lines } of orders) {
    totals[customer] = (totals[customer] ?? 0) + lines.reduce((sum, line) => sum + line.price * line.quantity, 0);
  }
  return { customers: Object.keys(totals).length, total: Object.values(totals).reduce((sum, each) => sum + each) };`;

/** Each gives `run(source)`, and perhaps `close()`. */
const engines = {
  async cordon() {
    const { run } = await import("cordon");
    return { run: (source) => run(source, { globals: { tools }, limits }) };
  },
  async pool() {
    const { Pool } = await import("cordon/pool");
    const pool = new Pool({ workers: 1 });
    return { run: (source) => pool.run(source, { globals: { tools }, limits }), close: () => pool.close() };
  },
  async run() {
    const { createRunner } = await import("run");
    // Its other limits keep their defaults.
    const runner = createRunner({ limits: { timeoutMs: limits.time } });
    return { run: async (source) => (await runner.run({ source, hostFunctions: { tools } })).value };
  },
};

export const toolScripts = {
  name: "tool-scripts",
  title: `A fresh sandbox whose script awaits ${CALLS} tool calls, in milliseconds. \`first\` includes the import`,
  programs: ["in-turn", "together", "first"],
  variants: Object.keys(engines),
  ratios: [
    { label: "vs run", of: "run", to: "cordon" },
    { label: "pool vs run", of: "run", to: "pool" },
  ],
  repeats: 3,
  async measure(program, variant) {
    let engine;
    let first = 0;
    const turn = async () => {
      engine ??= await engines[variant]();
      const result = await engine.run(script(++first, program === "together" ? TOGETHER : IN_TURN));
      const total = 4 * (CALLS * first + (CALLS * (CALLS - 1)) / 2) + 18 * CALLS;
      check(JSON.stringify(result), JSON.stringify({ customers: 3, total }));
    };
    try {
      return await (program === "first" ? timeOf(turn) : warmTimeOf(ROUNDS, turn));
    } finally {
      await engine?.close?.();
    }
  },
  targets: [],
};
