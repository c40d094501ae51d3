import { fork } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { Redis } from "ioredis";
import { describe, expect, onTestFinished, test } from "vitest";
import { hasRedis, startRedis } from "../../examples/durable-worker/redis-server.mjs";
import { Workflows } from "../../examples/durable-worker/workflows.mjs";

if (!hasRedis) console.warn("Skipping the durable worker's tests: redis-server is not on the PATH.");

const source = readFileSync(new URL("../../examples/durable-worker/order.js", import.meta.url), "utf8");
const order = { calls: ["approve", "charge"], input: { items: 700_000, coolingOff: 100 } };

/** Vitest runs the callbacks of `onTestFinished` in reverse order, so the server stops last. */
async function setUp() {
  const { url, stop } = await startRedis();
  onTestFinished(stop);
  const workflows = new Workflows(url);
  const redis = new Redis(url);
  onTestFinished(() => Promise.all([workflows.close(), redis.quit()]));
  const startWorker = (fatalPoint = "none") => {
    const worker = fork(new URL("./dying-worker.mjs", import.meta.url), [url, fatalPoint], { execArgv: [] });
    const exited = once(worker, "exit");
    onTestFinished(() => worker.kill() && exited);
    return exited;
  };
  const dies = async (exited) => {
    expect(await exited).toEqual([null, "SIGKILL"]);
    // Spares the wait for the dead worker's locks to expire.
    for (const lock of await redis.keys("bull:workflows:*:lock")) await redis.del(lock);
  };
  const reaches = (id, state) => expect.poll(() => workflows.state(id), { timeout: 120_000 }).toMatchObject(state);
  return { workflows, redis, startWorker, dies, reaches };
}

describe.skipIf(!hasRedis)("the durable worker", () => {
  test("loses nothing when workers are killed inside a slice and after an effect", async () => {
    const { workflows, redis, startWorker, dies, reaches } = await setUp();
    await workflows.start("a", source, order);
    await dies(startWorker("pricing"));

    const second = startWorker("cooling off");
    await reaches("a", { status: "waiting", calls: [{ id: 1, name: "approve", args: ["Charge 2100000 cents?"] }] });
    await workflows.answer("a", 1, true);
    await dies(second);
    await dies(startWorker("charged"));

    startWorker();
    await reaches("a", { status: "done", value: "receipt a:2 for 2100000 cents" });
    expect(await redis.lrange("attempts", 0, 1)).toEqual(["a:2", "a:2"]);
    expect(await redis.hgetall("charges")).toEqual({ "a:2": "2100000" });
  });

  test("shares workflows among workers, and reports one that fails", async () => {
    const { workflows, startWorker, reaches } = await setUp();
    startWorker();
    startWorker();
    for (const id of ["paid", "refused"]) await workflows.start(id, source, order);
    for (const id of ["paid", "refused"]) {
      await reaches(id, { status: "waiting" });
      await workflows.answer(id, 1, id === "paid");
    }
    await reaches("paid", { status: "done", value: "receipt paid:2 for 2100000 cents" });
    await reaches("refused", { status: "failed", error: expect.stringContaining("The order was refused") });
  });
});
