import { execFile } from "node:child_process";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { hasRedis } from "../../examples/durable-worker/redis-server.mjs";

test.skipIf(!hasRedis)("the durable workflow takes an order from start to end", async () => {
  const demo = fileURLToPath(new URL("../../examples/durable-worker/demo.mjs", import.meta.url));
  const { stdout } = await promisify(execFile)(process.execPath, [demo]);
  expect(stdout).toContain("asked: Charge 5999995 cents?");
  expect(stdout).toMatch(/done: receipt order-1:[\w-]+:2 for 5999995 cents/);
});
