import { parentPort, workerData } from "node:worker_threads";
import { runTest } from "./run-test.mjs";

parentPort.on("message", async (paths) => {
  for (const path of paths) parentPort.postMessage(await runTest(path, workerData));
});
parentPort.postMessage("ready");
