import { Worker } from "node:worker_threads";
import { expect, test } from "vitest";

/** Tells a hang from a slow machine. */
const PATIENCE = 30_000;

test("every built-in ends on huge inputs with a result, a guest error or a LimitError", async () => {
  const worker = new Worker(new URL("huge-inputs/worker.mjs", import.meta.url), {
    workerData: { steps: 5000, memory: 8 * 2 ** 20 },
    resourceLimits: { maxOldGenerationSizeMb: 200 },
  });
  const names = [];
  const failures = [];
  const watchdog = setTimeout(() => {
    failures.push(`${names.at(-1)} hangs`);
    worker.terminate();
  }, PATIENCE);
  worker.on("message", ({ name, failure }) => {
    watchdog.refresh();
    if (failure === undefined) names.push(name);
    else failures.push(failure);
  });
  worker.on("error", (error) => failures.push(`${names.at(-1)} crashes the host: ${error.stack}`));
  await new Promise((resolve) => worker.on("exit", resolve));
  clearTimeout(watchdog);

  expect(failures).toEqual([]);
  expect(names).toEqual(expect.arrayContaining(["Math.max", "Reflect.ownKeys", "<helper>.next", "<bigint>.toString"]));
  expect(names.length).toBeGreaterThan(600);
}, 600_000);
