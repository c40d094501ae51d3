// Starts a Redis and two workers, and takes one order from start to end.

import { fork } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { Workflows } from "cordon/durable";
import { hasRedis, startRedis } from "./redis-server.mjs";

if (!hasRedis) {
  console.error("This example needs redis-server on the PATH. On Debian: apt install redis-server");
  process.exit(2);
}

const redis = await startRedis();
const workers = [1, 2].map(() => fork(new URL("./worker.mjs", import.meta.url), [redis.url]));
const workflows = new Workflows({ connection: redis.url });

try {
  const source = readFileSync(new URL("./order.js", import.meta.url), "utf8");
  await workflows.start("order-1", source, { calls: ["approve"], input: { items: 2_000_000, coolingOff: 1000 } });

  while ((await workflows.status("order-1")).status === "running") await sleep(50);
  const [question] = (await workflows.status("order-1")).calls;
  console.log(`asked: ${question.args[0]}`);
  await workflows.answer("order-1", question.id, true);
  console.log(`done: ${await workflows.result("order-1")}`);
} finally {
  await Promise.all(workers.map((worker) => worker.kill() && once(worker, "exit")));
  await workflows.close();
  await redis.stop();
}
