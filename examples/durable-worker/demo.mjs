// Starts a Redis and two workers, and takes one order from start to end.

import { fork } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { hasRedis, startRedis } from "./redis-server.mjs";
import { Workflows } from "./workflows.mjs";

if (!hasRedis) {
  console.error("This example needs redis-server on the PATH. On Debian: apt install redis-server");
  process.exit(2);
}

const redis = await startRedis();
const workers = [1, 2].map(() => fork(new URL("./worker.mjs", import.meta.url), [redis.url]));
const workflows = new Workflows(redis.url);

async function stateOnceItIs(status) {
  for (;;) {
    const state = await workflows.state("order-1");
    if (state.status === "failed") throw new Error(state.error);
    if (state.status === status) return state;
    await sleep(50);
  }
}

try {
  const source = readFileSync(new URL("./order.js", import.meta.url), "utf8");
  const input = { items: 2_000_000, coolingOff: 1000 };
  await workflows.start("order-1", source, { calls: ["approve", "charge"], input });
  const [question] = (await stateOnceItIs("waiting")).calls;
  console.log(`asked: ${question.args[0]}`);
  await workflows.answer("order-1", question.id, true);
  console.log(`done: ${(await stateOnceItIs("done")).value}`);
} finally {
  await Promise.all(workers.map((worker) => worker.kill() && once(worker, "exit")));
  await workflows.close();
  await redis.stop();
}
