import { setTimeout as delay } from "node:timers/promises";
import { blocking, external, opaque, run, Sandbox } from "cordon";
import { expect, test } from "vitest";
import { apfl } from "../support/outcomes.mjs";

const asking = (options) => new Sandbox({ ...options, globals: { bank: { ask: external() }, ...options?.globals } });

test("until a started run ends or is cancelled, another start or run throws", async () => {
  const box = asking();
  expect(() => box.advance()).toThrow(/call start first/);
  box.start("var n = 1; await bank.ask(); n = 2");
  const [{ id, name }] = box.advance().calls;
  expect(name).toBe("bank.ask");
  expect(() => box.start("1")).toThrow(/cancel/);
  await expect(box.run("1")).rejects.toThrow(/cancel/);
  box.cancel();
  expect(() => box.resolve(id)).toThrow(TypeError);
  expect(await box.run("n")).toBe(1);
});

test("ids are never reused, and an unknown or answered one is a TypeError", () => {
  let box = asking();
  const ids = [];
  for (let round = 0; round < 3; round++) {
    box.start("await bank.ask()");
    const [{ id }] = box.advance().calls;
    box.resolve(id, round);
    for (const wrong of [id, 99, "1"]) expect(() => box.reject(wrong, new Error())).toThrow(TypeError);
    expect(box.advance()).toEqual({ status: "done", value: round });
    ids.push(id);
    box = Sandbox.restore(box.snapshot());
  }
  expect(ids).toEqual([1, 2, 3]);
});

test("an answer that is refused leaves the call open", () => {
  const box = asking();
  box.start("try { bank.ask 1 } { 'host-error:message -> message }", apfl);
  const [{ id }] = box.advance().calls;
  expect(() => box.resolve(id, 1n)).toThrow(/BigInt/);
  box.reject(id, new Error("denied"));
  expect(box.advance().value).toBe("denied");
});

test("a call's arguments are as they were when it was made, also after a restore", () => {
  const box = asking();
  box.start("const list = [1]; bank.ask(list, (n) => n + list.length); list.push(2)");
  box.advance();
  for (const each of [box, Sandbox.restore(box.snapshot())]) {
    const [list, callback] = each.advance().calls[0].args;
    expect([list, callback(10)]).toEqual([[1], 12]);
  }
});

test("under run an external throws", async () => {
  await expect(run("ask()", { globals: { ask: external() } })).rejects.toThrow(/ask is external.*start and advance/);
});

test("steps add up over slices and restores until the limit, and the sandbox goes on", () => {
  let box = new Sandbox({ limits: { steps: 10_000 } });
  box.start("for (;;) {}");
  let slices = 0;
  const runAll = () => {
    for (; box.advance({ steps: 1000 }).status === "paused"; slices++) box = Sandbox.restore(box.snapshot());
  };
  expect(runAll).toThrow(expect.objectContaining({ limit: "steps" }));
  expect(slices).toBeGreaterThanOrEqual(9);
  expect(slices).toBeLessThanOrEqual(10);
  expect(box.runSync("1 + 1")).toBe(2);
});

test("get, set and callSync work on a paused run, and leave it unharmed", () => {
  const box = new Sandbox();
  box.start("let stop = false, n = 0; const read = () => n; while (!stop) n++; n");
  box.advance({ steps: 1000 });
  const n = box.get("n");
  expect([n > 0, box.callSync("read")]).toEqual([true, n]);
  box.set("stop", true);
  expect(box.advance().value - n).toBeLessThanOrEqual(1);
});

test("a started run waits for a host promise, and cannot be stored meanwhile", async () => {
  const box = new Sandbox({ globals: { slow: blocking(async () => 5) } });
  box.start("slow() + 1");
  expect(box.advance()).toEqual({ status: "waiting", calls: [] });
  expect(() => box.snapshot()).toThrow(/host promise is in flight/);
  await delay(0);
  expect(box.advance().value).toBe(6);
});

test("host values from set, arrays and maps are found again, in both languages", () => {
  const globalsOf = (n) => ({ list: [() => n], table: new Map([["key", opaque(n)]]), late: () => n });
  const { late, ...first } = globalsOf(1);
  const box = new Sandbox({ globals: first });
  box.set("late", late);
  const again = Sandbox.restore(box.snapshot(), { globals: globalsOf(2) });
  expect(again.runSync("[list[0](), table.get('key'), late()]")).toEqual([2, 2, 2]);
  expect(again.runSync("[(list@0) table.key (late)]", apfl)).toEqual([2, 2, 2]);
  expect(() => Sandbox.restore(box.snapshot(), { globals: first })).toThrow(
    /globals\.late to be a function, but it is missing/,
  );
});

test("restore takes no data from globals, and loaded modules carry on", async () => {
  const box = new Sandbox({ globals: { n: 1 }, modules: { "count.js": "let n = 0; export const next = () => ++n" } });
  const source = "[n, typeof extra, (await import('count.js')).next()]";
  await box.run(source);
  expect(await Sandbox.restore(box.snapshot(), { globals: { n: 2, extra: 3 } }).run(source)).toEqual([
    1,
    "undefined",
    2,
  ]);
});

test("an interval fires when it is due by now, however late", () => {
  let clock = 0;
  const box = new Sandbox({ now: () => clock });
  box.start(
    "const times = []; const id = setInterval(() => times.push(Date.now()) === 2 && clearInterval(id), 100); times",
  );
  expect(box.advance()).toEqual({ status: "waiting", calls: [], wakeAt: 100 });
  clock = 1000;
  expect(box.advance().wakeAt).toBe(1100);
  clock = 1100;
  expect(box.advance().value).toEqual([1000, 1100]);
});

test("a long list of calls is what it was at its advance, in whatever order they are answered", () => {
  const box = asking();
  box.start("await Promise.all(Array.from({ length: 300 }, (_, n) => bank.ask(n)))");
  const open = new Set(Array.from({ length: 300 }, (_, n) => n));
  const history = [];
  for (let i = 0; i < 300; i++) {
    history.push([box.advance(), [...open]]);
    const n = i < 50 ? i : 50 + ((i * 7) % 250);
    box.resolve(n + 1, n);
    open.delete(n);
  }
  expect(box.advance().value).toEqual(history[0][1]);
  for (const [{ calls }, numbers] of history) expect(calls.map(({ args }) => args[0])).toEqual(numbers);
  expect(structuredClone(history[0][0]).calls).toHaveLength(300);
});

test("advanceAsync waits for host promises and near timers, and what it leaves waiting can be stored", async () => {
  const slow = (n) => delay(2, n);
  const box = asking({ globals: { slow } });
  box.start(`
    let sum = await slow(1);
    for (let i = 0; i < 3; i++) await new Promise((done) => setTimeout(done, 5));
    const late = slow(2);
    sum += await bank.ask(sum) + await late;
    await new Promise((done) => setTimeout(done, 60_000));
    sum`);
  expect(await box.advanceAsync()).toEqual({ status: "waiting", calls: [{ id: 1, name: "bank.ask", args: [1] }] });
  let offset = 0;
  const again = Sandbox.restore(box.snapshot(), { globals: { slow }, now: () => Date.now() + offset });
  again.resolve(1, 10);
  expect(await again.advanceAsync()).toEqual({ status: "waiting", calls: [], wakeAt: expect.any(Number) });
  offset = 60_000;
  expect(await again.advanceAsync()).toEqual({ status: "done", value: 13 });
});

test("maxSleep decides which timers advanceAsync waits for, also when now stands still", async () => {
  const box = asking({ now: () => 0 });
  box.start("await new Promise((done) => setTimeout(done, 20)); setInterval(() => {}, 1); bank.ask()");
  expect(await box.advanceAsync({ maxSleep: 0 })).toEqual({ status: "waiting", calls: [], wakeAt: 20 });
  // The interval does not keep the host from the call.
  expect((await box.advanceAsync({ maxSleep: 30 })).calls).toHaveLength(1);
});

test("advanceAsync pauses where advance does, and lets the event loop turn", async () => {
  const [sync, async] = [new Sandbox(), new Sandbox()];
  for (const box of [sync, async]) box.start("var n = 0; for (;;) n++");
  expect([sync.advance({ steps: 3e6 }), await async.advanceAsync({ steps: 3e6 })]).toEqual(
    Array(2).fill({ status: "paused" }),
  );
  expect([async.steps, async.get("n")]).toEqual([sync.steps, sync.get("n")]);

  const spinning = async.advanceAsync({ signal: AbortSignal.timeout(5) });
  expect(() => async.advance()).toThrow(/during advanceAsync/);
  await expect(spinning).rejects.toMatchObject({ name: "TimeoutError" });
  expect(async.runSync("1")).toBe(1);
});

test("each advanceAsync has the wall limit, and cancel ends one", async () => {
  const box = asking({ globals: { never: () => new Promise(() => {}) }, limits: { wall: 600 } });
  box.start("await bank.ask(); await never()");
  await box.advanceAsync();
  await delay(610);
  expect((await box.advanceAsync()).status).toBe("waiting");
  box.resolve(1);
  await expect(box.advanceAsync()).rejects.toMatchObject({ limit: "wall" });
  box.start("await never()");
  const waiting = box.advanceAsync();
  box.cancel();
  await expect(waiting).rejects.toThrow(/cancelled/);
});

test("calls and output add up over restores", () => {
  for (const [limit, source] of [
    ["calls", "for (;;) await bank.ask()"],
    ["output", "for (;;) { console.log('x'); await bank.ask() }"],
  ]) {
    let box = asking({ limits: { [limit]: 3 } });
    box.start(source);
    for (let id = 1; id <= 3; id++) {
      box.advance();
      box = Sandbox.restore(box.snapshot());
      box.resolve(id);
    }
    expect(() => box.advance()).toThrow(expect.objectContaining({ limit }));
  }
});
