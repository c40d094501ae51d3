// Spreads tests over worker threads. A test that hangs or kills its worker fails alone, and a new worker goes on.

import { on } from "node:events";
import { Worker } from "node:worker_threads";

const BATCH = 32;
/** A file runs up to four times: sloppy and strict, straight and sliced. */
const TIME_LIMITS_PER_FILE = 5;
const resourceLimits = { maxOldGenerationSizeMb: 3072 };

export async function runInWorkers(paths, settings, report) {
  const queue = [...paths].reverse();
  const lane = async () => {
    while (queue.length > 0) await useOneWorker(queue, settings, report);
  };
  await Promise.all(Array.from({ length: settings.jobs }, lane));
}

async function useOneWorker(queue, settings, report) {
  const worker = new Worker(new URL("./worker.mjs", import.meta.url), { workerData: settings, resourceLimits });
  const messages = on(worker, "message");
  await messages.next();
  const hang = () => worker.emit("error", new Error("it did not stop at the time limit"));
  const watchdog = setTimeout(hang, TIME_LIMITS_PER_FILE * settings.timeLimit);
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
