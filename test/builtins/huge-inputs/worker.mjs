// Makes every attempt of probe.js, and says beforehand which, so that a hang or a crash can be named.

import { readFileSync } from "node:fs";
import { parentPort, workerData } from "node:worker_threads";
import { LimitError, Sandbox } from "cordon";

// Without a time limit, work that costs no steps shows as a hang.
const limits = { memory: workerData.memory, time: Infinity };
const box = new Sandbox({ limits, console() {}, onUnhandledRejection() {} });
box.runSync(readFileSync(new URL("probe.js", import.meta.url), "utf8"), { filename: "probe.js" });

for (const [index, name] of box.get("names").entries()) {
  const count = box.callSync("prepare", index);
  parentPort.postMessage({ name });
  for (let attempt = 0; attempt < count; attempt++) {
    try {
      box.runSync(`attempt(${attempt})`, { limits: { steps: workerData.steps } });
    } catch (error) {
      if (!(error instanceof LimitError)) parentPort.postMessage({ failure: `${name}, attempt ${attempt}: ${error}` });
    }
  }
}
