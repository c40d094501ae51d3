// Calls that are in progress in one sandbox at the same time.

import { setTimeout as delay } from "node:timers/promises";
import { blocking, Sandbox } from "cordon";
import fc from "fast-check";
import { expect, test } from "vitest";
import { TIERS } from "../support/outcomes.mjs";

/** A host function whose calls the test answers by their first argument. */
function gates() {
  const waiting = new Map();
  return {
    gate: (name) => new Promise((resolve) => waiting.set(name, resolve)),
    open: (name, value) => waiting.get(name)(value),
  };
}

async function load(source, options) {
  const { gate, open } = gates();
  const box = new Sandbox({ ...options, globals: { gate, ...options?.globals } });
  return { box, open, plugin: await box.run(source) };
}

const outcomeOf = (promise) => promise.catch((error) => `failed: ${error.limit ?? error.message ?? error}`);

test.for([
  ["a throw", "throw new Error('mine')", "mine"],
  ["a limit", "for (;;);", "steps"],
  ["a timer that throws", "setTimeout(() => { throw new Error('timer') })", "timer"],
  ["a job that throws", "queueMicrotask(() => { throw new Error('job') })", "job"],
  ["an unhandled rejection", "Promise.reject(new Error('unheard'))", "unheard"],
])("%s fails only its own call, whichever began first", async ([, code, reason]) => {
  for (const tier of TIERS) {
    const { plugin, open } = await load(
      `export async function bad() { await gate("bad"); ${code} }
       export async function good(name) {
         const answer = await gate(name);
         await new Promise((done) => setTimeout(done, 1));
         return answer;
       }`,
      { tier, limits: { steps: 1e5 } },
    );
    const calls = [plugin.good("before"), plugin.bad(), plugin.good("after")].map(outcomeOf);
    open("bad");
    expect(await calls[1]).toBe(`failed: ${reason}`);
    open("before", 1);
    open("after", 2);
    expect([await calls[0], await calls[2]]).toEqual([1, 2]);
  }
});

test("each call has the whole of the limits, and ends without waiting for the others", async () => {
  const { plugin, open } = await load(
    "export async function work(name) { await gate(name); for (let i = 0; i < 2e4; i++); return name }",
    { limits: { steps: 1e5, calls: 1 } },
  );
  const names = Array.from({ length: 30 }, (_, n) => n);
  const calls = names.map(plugin.work);
  for (const name of names.toReversed()) {
    open(name);
    expect(await calls[name]).toBe(name);
  }
});

test("a call that outlasts the wall limit takes no later one with it", async () => {
  const { plugin, open } = await load("export const wait = (name) => gate(name)", { limits: { wall: 1000 } });
  const first = outcomeOf(plugin.wait("first"));
  await delay(700);
  const second = plugin.wait("second");
  expect(await first).toBe("failed: wall");
  open("second", "in time");
  expect(await second).toBe("in time");
});

test("a failed call's timers are dropped, and the others' are not", async () => {
  const { plugin, open, box } = await load(`
    globalThis.fired = [];
    export async function arm(name) { setTimeout(() => fired.push(name), 20); if (await gate(name)) throw name }`);
  const calls = [plugin.arm("a"), plugin.arm("b")].map(outcomeOf);
  open("a", true);
  open("b", false);
  await Promise.all(calls);
  expect(box.get("fired")).toEqual(["b"]);
});

test("code that waits for a shared promise goes on under the limits of its own call", async () => {
  const { plugin, open } = await load(
    `let shared;
     export async function use(spins) { const value = await (shared ??= gate("load")); while (spins); return value }
     export const just = () => shared`,
    { limits: { steps: 1e5 } },
  );
  const calls = [plugin.use(false), plugin.use(true), plugin.use(false), plugin.just()].map(outcomeOf);
  open("load", 7);
  expect(await Promise.all(calls)).toEqual([7, "failed: steps", 7, 7]);
});

test("a call that rejects lets the next through a lock", async () => {
  const { plugin, open } = await load(`
    let chain = Promise.resolve();
    export function locked(name) {
      const result = chain.then(async () => { if (await gate(name)) throw new Error(name); return name });
      chain = result.catch(() => {});
      return result;
    }`);
  const calls = [plugin.locked("a"), plugin.locked("b")].map(outcomeOf);
  open("a", true);
  expect(await calls[0]).toBe("failed: a");
  await delay(5);
  open("b", false);
  expect(await calls[1]).toBe("b");
});

test("calls that only wait for each other fail once the last one that could help has ended", async () => {
  const { plugin, open } = await load(`
    export const stuck = () => new Promise(() => {});
    export const slow = () => gate("slow")`);
  const calls = [plugin.slow(), plugin.stuck(), plugin.stuck()].map(outcomeOf);
  open("slow", 1);
  const never = expect.stringMatching(/never settle/);
  expect(await Promise.all(calls)).toEqual([1, never, never]);
});

test("a call that clears another's timer lets that one end", async () => {
  const { plugin } = await load(`
    let id;
    export function arm() { id = setInterval(() => {}, 1e6); return "armed" }
    export const disarm = () => clearInterval(id)`);
  const armed = plugin.arm();
  expect(plugin.disarm()).toBe(undefined);
  expect(await armed).toBe("armed");
});

test("a blocking call holds up only the jobs of its own call", async () => {
  const { gate, open } = gates();
  const { plugin } = await load(
    `const order = [];
     export function blocked() { queueMicrotask(() => order.push("job")); order.push(wait("x")); return order }
     export async function other() { await null; order.push("other") }`,
    { globals: { wait: blocking(gate) } },
  );
  const blocked = plugin.blocked();
  await plugin.other();
  open("x", "answer");
  expect(await blocked).toEqual(["other", "answer", "job"]);
});

test("no waiting call goes on in the middle of another's code", async () => {
  const { plugin, open } = await load(
    `
    let isInside = false;
    export async function long() { await null; isInside = true; while (!hasTurned()); isInside = false }
    export async function peek() { await gate("peek"); return isInside }`,
    { globals: { hasTurned: () => turns > 3 } },
  );
  let turns = 0;
  const calls = [plugin.peek(), plugin.long()];
  open("peek");
  for (; turns <= 3; turns++) await delay(1);
  expect(await calls[0]).toBe(false);
  await calls[1];
});

test("a callback is a part of the call that handed it out, and cannot escape its limits", async () => {
  const again = (callback) => void setImmediate(() => outcomeOf(Promise.resolve().then(callback)));
  const { plugin } = await load(
    "export const loop = () => new Promise(() => { (function next() { for (let i = 0; i < 1e4; i++); again(next) })() })",
    { globals: { again }, limits: { steps: 1e5 } },
  );
  expect(await outcomeOf(plugin.loop())).toBe("failed: steps");
});

test("callSync and a function from get have limits of their own during a run", async () => {
  const { box, open } = await load("function spin() { for (;;); }", { limits: { steps: 1e5 } });
  const waiting = box.run("await gate('run')");
  expect(() => box.callSync("spin")).toThrow(/steps/);
  expect(() => box.get("spin")()).toThrow(/steps/);
  open("run", "unharmed");
  expect(await waiting).toBe("unharmed");
});

test("a run waits for the calls before it, and not for those after it", async () => {
  const { box, plugin, open } = await load("export const wait = (name) => gate(name)");
  const order = [];
  const before = plugin.wait("before").then(() => order.push("before"));
  const queued = box.run("1").then(() => order.push("run"));
  const after = plugin.wait("after");
  open("before");
  await Promise.all([before, queued]);
  expect(order).toEqual(["before", "run"]);
  open("after");
  await after;
});

test("a call goes on waiting for a host promise in the globals when another that waited for it has failed", async () => {
  const { gate, open } = gates();
  const { plugin, open: fail } = await load(
    `export const use = async (name) => await Promise.race([ready, name ? gate(name).then(() => { throw name }) : ready]);
     export const itself = () => ready`,
    { globals: { ready: gate("ready") } },
  );
  const calls = [plugin.use("a"), plugin.use(), plugin.itself()].map(outcomeOf);
  fail("a");
  expect(await calls[0]).toBe("failed: a");
  open("ready", 5);
  expect([await calls[1], await calls[2]]).toEqual([5, 5]);
});

test("a module that one call is loading is not abandoned when another ends", async () => {
  const { plugin, open } = await load(
    "export const load = async () => (await import('slow.js')).value; export const quick = () => 1",
    { modules: { "slow.js": "export const value = await gate('module')" } },
  );
  const loading = plugin.load();
  plugin.quick();
  open("module", "loaded");
  expect(await loading).toBe("loaded");
});

test("queued runs that are aborted or pass their wall limit leave the queue at once", async () => {
  const { box, open } = await load("0");
  const controller = new AbortController();
  const first = box.run("await gate('first')");
  const aborted = Array.from({ length: 5 }, () => outcomeOf(box.run("2", { signal: controller.signal })));
  controller.abort("left");
  expect(await outcomeOf(box.run("var ran", { limits: { wall: 5 } }))).toBe("failed: wall");
  expect(new Set(await Promise.all(aborted))).toEqual(new Set(["failed: left"]));
  open("first");
  await first;
  expect(box.runSync("'ran' in globalThis")).toBe(false);
});

test("work that a failed call shares with another goes on for that one's sake, and no longer", async () => {
  const { plugin, open, box } = await load(`
    globalThis.fired = [];
    let config;
    const loadConfig = async () => (await gate("config")) + "!";
    export async function first() {
      config ??= loadConfig();
      setTimeout(() => fired.push("late"), 1e5);
      await gate("fail");
      throw new Error("first");
    }
    export const second = async () => await config`);
  const calls = [plugin.first(), plugin.second()].map(outcomeOf);
  open("fail");
  expect(await calls[0]).toBe("failed: first");
  open("config", "loaded");
  expect(await calls[1]).toBe("loaded!");
  expect(box.runSync("fired")).toEqual([]);
});

test("a batch that one call started still answers the others after it has failed that call", async () => {
  const { plugin } = await load(
    `
    const batch = [];
    async function answerAll() { for (const answer of batch) { answer(); await tick() } }
    export const fetchOne = (key) => new Promise((resolve, reject) => {
      if (batch.push(() => (key === "bad" ? reject(new Error(key)) : resolve(key))) === 1) tick().then(answerAll);
    })`,
    { globals: { tick: () => delay(1) } },
  );
  expect(await Promise.all(["bad", "b", "c"].map((key) => outcomeOf(plugin.fetchOne(key))))).toEqual([
    "failed: bad",
    "b",
    "c",
  ]);
});

test("in any mix of overlapping calls, each ends as it would alone", async () => {
  const source = `
    const actions = {
      wait: () => slow(),
      block: () => slowNow(),
      timer: () => new Promise((done) => setTimeout(done)),
      job: () => null,
      work() { for (let i = 0; i < 3000; i++); },
      callback: () => back(() => 1),
      leave() { setTimeout(() => {}, 1) },
      fail(id) { throw new Error("own " + id) },
      spin() { for (;;); },
      unheard(id) { Promise.reject(new Error("unheard " + id)) },
    };
    export async function perform(id, names) { for (const name of names) await actions[name](id); return id }`;
  const slow = () => new Promise(setImmediate);
  const globals = { slow, slowNow: blocking(() => slow()), back: (callback) => slow().then(callback) };
  const harmless = ["wait", "block", "timer", "job", "work", "callback", "leave"];
  const action = fc.constantFrom(...harmless, ...harmless, "fail", "spin", "unheard");
  const calls = fc.array(fc.array(action, { maxLength: 6 }), { minLength: 2, maxLength: 8 });
  const aloneOutcome = (names, id) => {
    const first = names.find((name) => name === "fail" || name === "spin");
    if (first !== undefined) return first === "fail" ? `failed: own ${id}` : "failed: steps";
    return names.includes("unheard") ? `failed: unheard ${id}` : id;
  };
  const { plugin, box } = await load(source, { globals, limits: { steps: 2e5 } });
  await fc.assert(
    fc.asyncProperty(calls, async (lists) => {
      const outcomes = await Promise.all(lists.map(async (names, id) => plugin.perform(id, names)).map(outcomeOf));
      expect(outcomes).toEqual(lists.map(aloneOutcome));
      expect(box.runSync("1")).toBe(1);
    }),
    { seed: 1, numRuns: 60 },
  );
});
