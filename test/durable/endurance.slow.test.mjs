// Workflows that outlast the default time limit of a run, a long outage, or hold a large heap.

import { setTimeout as sleep } from "node:timers/promises";
import { Workflows } from "cordon/durable";
import { describe, expect, onTestFinished, test } from "vitest";
import { temporaryFolder } from "../support/temporary-folder.mjs";
import { hasRedis, startRedis } from "./support.mjs";

const OUTAGE_MS = 26_000;

describe.skipIf(!hasRedis)("a workflow", () => {
  /** The script must call `reached`. `makeEffects` gets what stops the server, which starts again after the outage. */
  async function resultOf(source, makeEffects = () => ({})) {
    const folder = temporaryFolder();
    let server = await startRedis({ folder });
    const workflows = new Workflows({ connection: server.url, onError() {} });
    onTestFinished(async () => {
      await workflows.close();
      await server.stop();
    });
    let restarted;
    const interrupt = async () => {
      if (restarted !== undefined) return;
      const stopped = server.stop();
      restarted = stopped.then(async () => {
        await sleep(OUTAGE_MS);
        server = await startRedis({ folder, port: server.port });
      });
      await stopped;
    };
    const reached = new Promise((resolve) => {
      workflows.work({ effects: { ...makeEffects(interrupt), reached: () => resolve() } });
    });
    await workflows.start("a", source);
    await reached;
    await restarted;
    return workflows.result("a");
  }

  test("may compute for over ten seconds, with a heap of several megabytes", async () => {
    const source = `
      const rows = Array.from({ length: 1e5 }, (_, id) => ({ id, name: "the row with the number " + id }));
      for (const end = Date.now() + 14_000; Date.now() < end; );
      await reached();
      rows.at(-1).name`;
    expect(await resultOf(source)).toBe("the row with the number 99999");
  });

  test("goes on after Redis has been down for 26 seconds", async () => {
    const source = `await pull(); await reached(); "through"`;
    expect(await resultOf(source, (interrupt) => ({ pull: interrupt }))).toBe("through");
  });
});
