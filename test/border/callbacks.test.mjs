// What the host does with a callback is not known to the sandbox, and must not be guessed.

import { run, runSync, Sandbox } from "cordon";
import { expect, test } from "vitest";
import { MiB, TIERS } from "../support/outcomes.mjs";

const limits = { memory: 2 * MiB };
/** 8 MB in all, and 16 KB at a time. */
const rows = (call) =>
  `let total = 0; for (let i = 0; i < 500; i++) { const row = new Array(2000).fill(i); total += ${call}(() => row.length) } total`;

function host() {
  const kept = [];
  const globals = {
    apply: (callback) => callback(),
    ignore: () => 2000,
    later: async (callback) => (await callback)(),
    keep: (callback) => kept.push(callback) && 2000,
    subscribe: (callback) => kept.push(callback) && callback(),
  };
  return { kept, globals };
}

test.for(["apply", "ignore", "await later"])("callbacks that the host has dropped do not count (%s)", async (call) => {
  expect(await run(`new WeakMap(); ${rows(call)}`, { globals: host().globals, limits })).toBe(1e6);
});

test.for(["keep", "subscribe"])(
  "callbacks that the host keeps count, whether it calls them or not (%s)",
  async (call) => {
    await expect(run(rows(call), { globals: host().globals, limits })).rejects.toMatchObject({ limit: "memory" });
  },
);

test("the few that the host keeps outlast the many that it drops", async () => {
  for (const start of [run, runSync]) {
    const { kept, globals } = host();
    await start(`{ const note = "first"; subscribe(() => note) } ${rows("apply")}`, { globals, limits });
    expect(kept[0]()).toBe("first");
  }
});

test("a run that cannot wait lets go of what is over the limit, and says so if the host had kept it", () => {
  const { kept, globals } = host();
  expect(runSync(rows("subscribe"), { globals, limits })).toBe(1e6);
  const outcomes = kept.map((callback) => {
    try {
      return callback();
    } catch (error) {
      return error.limit;
    }
  });
  expect(new Set(outcomes)).toEqual(new Set([2000, "memory"]));
  // Up to the limit since the last census, and as much again before it.
  expect(outcomes.filter((outcome) => outcome === 2000).length * 16_000).toBeLessThan(2.1 * limits.memory);
});

test("generators that the host has finished with do not count", async () => {
  async function first(numbers) {
    for await (const n of numbers) return n;
  }
  const source = `let total = 0;
    for (let i = 0; i < 500; i++) total += await first(Object.assign((async function* () { yield 1 })(), { row: new Array(2000).fill(i) }));
    total`;
  expect(await run(source, { globals: { first }, limits })).toBe(500);
});

test("inside a host function, where a run cannot stop, nothing is refused either", async () => {
  const source = `apply(() => { ${rows("apply").replace(/total$/, "return total")} })`;
  expect(await run(source, { globals: host().globals, limits })).toBe(1e6);
});

test("a run waits for a callback that the host has called and kept", async () => {
  const subscribe = (listener) => {
    listener("loading");
    setTimeout(listener, 600, "ready");
  };
  const source = `await new Promise((done) => subscribe((state) => state === "ready" && done(state)))`;
  expect(await run(source, { globals: { subscribe } })).toBe("ready");
});

test("a run does not wait for one that the host has dropped, even if the script still has it", async () => {
  const source = "function mine() {} apply(mine); await new Promise(() => {})";
  await expect(run(source, { globals: host().globals })).rejects.toThrow(/never settle/);
});

test("a weak map keeps the entries that only the host's callbacks lead to", () => {
  const { kept, globals } = host();
  const box = new Sandbox({ globals });
  box.runSync(
    "{ const key = {}; keep(() => { globalThis.notes ??= new WeakMap([[key, 7]]); return notes.get(key) }) }",
  );
  expect(kept[0]()).toBe(7);
  expect(box.usage.memory).toBeGreaterThan(0);
  expect(kept[0]()).toBe(7);
});

test.for(TIERS)("`set` on a constant reaches a function that only the host holds (%s)", (tier) => {
  for (const hasCensus of [false, true]) {
    const box = new Sandbox({ tier });
    const read = box.runSync("const rate = 1; (() => { const inner = () => rate; return () => inner() })()");
    for (let i = 0; i < 5000; i++) read();
    box.runSync("0");
    if (hasCensus) expect(box.usage.memory).toBeGreaterThan(0);
    box.set("rate", 2);
    expect(read()).toBe(2);
  }
});
