// The host's event loop, clock and heap around runs. Whatever changes a global or needs a process to end has its own.

import { expect, test } from "vitest";
import { inProcess } from "../support/in-process.mjs";

/** A clock that only `work` moves, by a twentieth of a millisecond, and a count of the work between two turns. */
const COUNTED_WORK = `
  let time = 0, sinceTurn = 0, longest = 0, isCounting = true;
  performance.now = () => time;
  const work = () => { time += 0.05; longest = Math.max(longest, ++sinceTurn * 0.05) };
  (function turn() { sinceTurn = 0; if (isCounting) setImmediate(turn) })();`;

test("a hundred spinning runs share one short stretch, and all get on", async () => {
  const { longest, done } = await inProcess(
    `const runs = Array.from({ length: 100 }, () => run("for (let i = 0; i < 200; i++) work(); 1", { globals: { work } }));
    await delay(1);
    longest = 0;
    const done = await Promise.all(runs);
    isCounting = false;
    return { longest, done: done.length };`,
    COUNTED_WORK,
  );
  expect(done).toBe(100);
  expect(longest).toBeLessThan(10);
});

test("a backlog of short calls lets the event loop turn", async () => {
  const longest = await inProcess(
    `const box = new Sandbox({ globals: { work, delay } });
    await Promise.all([box.run("await delay(1)"), ...Array.from({ length: 3000 }, () => box.call("work"))]);
    isCounting = false;
    return longest;`,
    COUNTED_WORK,
  );
  expect(longest).toBeLessThan(10);
});

test("limits, timers and aborts work where the clocks stand still", async () => {
  const outcomes = await inProcess(
    `const outcome = (source, options) => run(source, options).catch((error) => error.limit ?? error.name);
    let sync;
    try { runSync("for (;;);", { limits: { time: 50 } }) } catch (error) { sync = error.limit }
    return [
      sync,
      await outcome("for (;;);", { limits: { time: 50 } }),
      await outcome("for (;;);", { limits: { wall: 50 } }),
      await outcome("/(a+)+\\\\1$/.test('a'.repeat(50) + '!')", { limits: { time: 50 } }),
      await outcome("await never()", { limits: { wall: 20 }, globals: { never: () => new Promise(() => {}) } }),
      await outcome("for (;;);", { signal: AbortSignal.timeout(5) }),
      await outcome("await new Promise((done) => setTimeout(done, 10, 'timer'))"),
      await outcome("let n = 0; while (n < 1e5) n++; n", { limits: { time: 50 } }),
    ];`,
    "Date.now = () => 1e12; performance.now = () => 7;",
  );
  expect(outcomes).toEqual(["time", "time", "wall", "time", "wall", "TimeoutError", "timer", 1e5]);
});

test.for([
  "setInterval(() => {}, 1)",
  "setInterval(() => { for (let i = 0; i < 3e6; i++); })",
  "(async () => { for (;;) await now() })()",
])("work in the background does not keep the process alive: %s", async (source) => {
  const body = `
    globalThis.box = new Sandbox({ globals: { now: async () => {} }, tier: "interpreter" });
    const value = await box.run(${JSON.stringify(`${source}; 1`)}, { until: "value" });
    await delay(30);
    return value;`;
  expect(await inProcess(body)).toBe(1);
});

test("a host promise that stays pending keeps no sandbox alive, unless a run waits for it", async () => {
  const { grown, value } = await inProcess(`
    let release;
    const pending = new Promise((done) => { release = done });
    const hoard = "var data = new Array(1e5).fill(1);";
    const waiting = run("await pending", { globals: { pending }, limits: { wall: Infinity } });
    const before = await heap();
    for (let i = 0; i < 30; i++) {
      await run(hoard + "0", { globals: { pending } });
      await run(hoard + "await wait()", { globals: { wait: () => pending }, limits: { wall: 5 } }).catch(() => {});
    }
    const grown = (await heap()) - before;
    release("at last");
    return { grown, value: await waiting };`);
  expect(value).toBe("at last");
  expect(grown).toBeLessThan(8e6);
});

test("where a request takes its timers with it, a run that was left behind does not block runSync for good", async () => {
  const outcomes = await inProcess(
    `const box = new Sandbox();
    const attempt = () => { try { return box.runSync("'ran'") } catch { return "refused" } };
    const left = box.run("await new Promise((done) => setTimeout(done, 1e5))").catch((error) => error.message);
    const early = attempt();
    time += 60_000;
    return [early, attempt(), await left];`,
    `let time = 0;
    performance.now = () => time;
    Object.defineProperty(globalThis, "navigator", { value: { userAgent: "Cloudflare-Workers" } });`,
  );
  expect(outcomes).toEqual(["refused", "ran", "The request that this run belonged to has ended"]);
});
