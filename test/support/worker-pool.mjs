// Spreads tasks over worker threads. A task that hangs or kills its worker fails alone, and a new worker goes on.

import { on } from "node:events";
import { isMainThread, parentPort, Worker, workerData } from "node:worker_threads";

const BATCH = 32;

/**
 * `module` is the URL of a module that exports `perform(task, settings)`, whose result goes to `report(task, result)`.
 * A task that takes over `patience` milliseconds or `heap` MiB gets the result `{ failure }`.
 */
export async function runInWorkers({ module, settings, jobs, patience, heap }, tasks, report) {
  const queue = [...tasks].reverse();
  const options = { workerData: { module, settings }, resourceLimits: { maxOldGenerationSizeMb: heap } };
  const lane = async () => {
    while (queue.length > 0) await useOneWorker(new Worker(new URL(import.meta.url), options), queue, patience, report);
  };
  await Promise.all(Array.from({ length: jobs }, lane));
}

async function useOneWorker(worker, queue, patience, report) {
  const messages = on(worker, "message");
  await messages.next();
  const watchdog = setTimeout(() => worker.emit("error", new Error("it did not stop at the time limit")), patience);
  let batch = [];
  try {
    while (queue.length > 0) {
      batch = queue.splice(-BATCH);
      worker.postMessage(batch.toReversed());
      while (batch.length > 0) {
        const [result] = (await messages.next()).value;
        watchdog.refresh();
        report(batch.pop(), result);
      }
    }
  } catch (error) {
    report(batch.pop(), { failure: `the worker was lost: ${error?.message}` });
    queue.push(...batch);
  } finally {
    clearTimeout(watchdog);
    await worker.terminate();
  }
}

if (!isMainThread && workerData?.module !== undefined) {
  const { perform } = await import(workerData.module);
  parentPort.on("message", async (tasks) => {
    for (const task of tasks) parentPort.postMessage(await perform(task, workerData.settings));
  });
  parentPort.postMessage("ready");
}
