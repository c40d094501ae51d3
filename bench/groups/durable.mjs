// The throughput of `cordon/durable`. It needs redis-server on the PATH.

import { fork } from "node:child_process";
import { once } from "node:events";
import { benchPath, check, timeOf } from "../support.mjs";

const COUNT = 500;

/** Each gives twice its input. */
const SOURCES = {
  "one-effect": "await twice(input)",
  computing: "let n = 0; for (let i = 0; i < 1e6; i++) n = (n + i) % 1009; await twice(input + Math.min(n, 0))",
};

export const durable = {
  name: "durable",
  title: "Workflows from start to result, with Redis and the client on the same machine, a second",
  programs: Object.keys(SOURCES),
  variants: ["one-worker", "two-workers"],
  ratios: [{ label: "gain", of: "two-workers", to: "one-worker" }],
  async measure(program, variant) {
    const { hasRedis, startRedis } = await import("../../examples/durable-worker/redis-server.mjs");
    if (!hasRedis) throw new Error("This benchmark needs redis-server on the PATH");
    const { Workflows } = await import("cordon/durable");
    const redis = await startRedis();
    const workflows = new Workflows({ connection: redis.url });
    const startWorker = () => fork(benchPath("programs/durable-worker.mjs"), [redis.url], { execArgv: [] });
    const workers = Array.from({ length: variant === "one-worker" ? 1 : 2 }, startWorker);
    const batch = async (name) => {
      const inputs = Array.from({ length: COUNT }, (_, n) => n);
      await Promise.all(inputs.map((input) => workflows.start(`${name}-${input}`, SOURCES[program], { input })));
      for (const input of inputs) check(await workflows.result(`${name}-${input}`), 2 * input);
    };
    try {
      await batch("warm");
      return (1000 * COUNT) / (await timeOf(() => batch("timed")));
    } finally {
      await Promise.all(workers.map((worker) => worker.kill() && once(worker, "exit")));
      await workflows.close();
      await redis.stop();
    }
  },
  targets: [],
};
