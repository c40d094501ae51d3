import { fork } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { temporaryFolder } from "../support/temporary-folder.mjs";

export { hasRedis, startRedis } from "../../examples/durable-worker/redis-server.mjs";

export const PATIENTLY = { timeout: 120_000 };

/** Starts worker processes, and reads what their effects have done. */
export function workerProcesses(url) {
  const ledger = join(temporaryFolder(), "ledger");
  writeFileSync(ledger, "");
  return {
    start(fatalPoint = "none") {
      const child = fork(new URL("./worker-process.mjs", import.meta.url), [url, ledger, fatalPoint], { execArgv: [] });
      const exited = once(child, "exit");
      const kill = () => child.kill("SIGKILL") && exited;
      onTestFinished(kill);
      return { exited, kill };
    },
    // The last line may be half written.
    charges: () =>
      readFileSync(ledger, "utf8")
        .split("\n")
        .slice(0, -1)
        .map((line) => JSON.parse(line)),
  };
}
