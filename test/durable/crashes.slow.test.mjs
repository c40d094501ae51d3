import { Workflows } from "cordon/durable";
import { expect, onTestFinished, test } from "vitest";
import { temporaryFolder } from "../support/temporary-folder.mjs";
import { hasRedis, PATIENTLY, startRedis, workerProcesses } from "./support.mjs";

const COUNT = 1000;
const SOURCE = `
  const first = await charge(input);
  await new Promise((wake) => setTimeout(wake, 20));
  const [second, third] = await Promise.all([charge(input + 1e4), charge(input + 2e4)]);
  first + second + third`;

test.skipIf(!hasRedis)("1,000 workflows end well although workers and Redis are killed", async () => {
  const folder = temporaryFolder();
  let redis = await startRedis({ folder });
  onTestFinished(() => redis.stop());
  const workflows = new Workflows({ connection: redis.url, onError() {} });
  onTestFinished(() => workflows.close());
  const processes = workerProcesses(redis.url);
  const numbers = Array.from({ length: COUNT }, (_, n) => n);
  await Promise.all(numbers.map((n) => workflows.start(`w${n}`, SOURCE, { input: n })));
  const workers = [0, 1, 2].map(() => processes.start());

  for (let round = 1; round <= 6; round++) {
    await expect.poll(() => processes.charges().length, PATIENTLY).toBeGreaterThan(round * 0.35 * COUNT);
    await workers[round % 3].kill();
    workers[round % 3] = processes.start();
    if (round % 3 !== 2) continue;
    await redis.stop();
    redis = await startRedis({ folder, port: redis.port });
  }

  for (const n of numbers) expect(await workflows.result(`w${n}`)).toBe(6 * n + 6e4);
  const charges = processes.charges();
  const distinct = (pick) => new Set(charges.map(pick)).size;
  // Each effect has happened, under one key that is no other's.
  expect(distinct(({ workflow, cents }) => `${workflow} ${cents}`)).toBe(3 * COUNT);
  expect(distinct(({ key }) => key)).toBe(3 * COUNT);
  expect(distinct((charge) => JSON.stringify(charge))).toBe(3 * COUNT);
});
