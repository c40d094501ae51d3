/** `cordon/pool`: sandboxes on worker threads. The workers load this same file. */

import { parentPort, workerData } from "node:worker_threads";
import { serve } from "./worker.ts";

export { Pool, type PoolOptions } from "./pool.ts";

if (parentPort !== null && workerData?.cordonPool !== undefined) serve(parentPort, workerData.cordonPool);
