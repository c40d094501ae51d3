// `until: "value"`, what goes on after it, and `dispose`.

import { setTimeout as delay } from "node:timers/promises";
import { blocking, external, LimitError, run, Sandbox, ScriptError } from "cordon";
import { expect, onTestFinished, test, vi } from "vitest";

const atValue = { until: "value" };

function sandboxWith(options) {
  const seen = [];
  const errors = [];
  const globals = { note: (item) => void seen.push(item), ...options?.globals };
  const box = new Sandbox({ onError: (error) => errors.push(error), ...options, globals });
  onTestFinished(() => box.dispose());
  return { box, seen, errors };
}

const soon = (check) => vi.waitFor(check, { timeout: 10_000, interval: 2 });

test.for(["run", "runSync"])("%s ends at its value, after its jobs, and timers and calls go on", async (method) => {
  const { box, seen } = sandboxWith({ globals: { slow: () => delay(1, "call") } });
  const source = `
    let ticks = 0;
    const id = setInterval(() => { if (++ticks === 3) { clearInterval(id); note("third tick") } }, 1);
    slow().then(note);
    queueMicrotask(() => note("job"));
    "value"`;
  expect(await box[method](source, atValue)).toBe("value");
  expect(seen).toEqual(["job"]);
  await soon(() => expect(seen.toSorted()).toEqual(["call", "job", "third tick"]));
});

test("a value that needs a timer is waited for, and the run function drops the rest", async () => {
  const seen = [];
  const source = "setTimeout(note, 15); await new Promise((done) => setTimeout(done, 1, 5))";
  expect(await run(source, { ...atValue, globals: { note: () => seen.push(1) } })).toBe(5);
  await delay(30);
  expect(seen).toEqual([]);
});

test("other runs neither wait for the background nor drop it, and keep their own steps", async () => {
  const { box, seen } = sandboxWith();
  await box.run("setInterval(note, 1)", atValue);
  await expect(box.run("throw 1")).rejects.toThrow(ScriptError);
  expect([box.runSync("1"), await box.run("2")]).toEqual([1, 2]);
  const { steps } = box;
  const count = seen.length;
  await soon(() => expect(seen.length).toBeGreaterThan(count + 1));
  expect(box.steps).toBe(steps);
});

test("each callback has the run's limits to itself, and its error goes to onError", async () => {
  const { box, seen, errors } = sandboxWith({ globals: { never: blocking(() => new Promise(() => {})) } });
  const source = `
    const count = () => { for (let i = 0; i < 2e4; i++); note("counted") };
    for (let i = 0; i < 10; i++) setTimeout(count);
    setTimeout(() => { queueMicrotask(() => note("dropped")); for (;;); });
    setTimeout(() => { queueMicrotask(() => note("kept")); null.a });
    setTimeout(async () => { throw new Error("unheard") });
    setTimeout(() => { note(1); note(2); note(3) });
    setTimeout(never);
    setTimeout(note, 1, "last")`;
  await box.run(source, { ...atValue, limits: { steps: 1e5, calls: 2, wall: 1000 } });
  await soon(() => expect(seen.at(-1)).toBe("last"));
  expect(seen).toEqual([...Array(10).fill("counted"), "kept", 1, 2, "last"]);
  expect(errors.map((error) => error.limit ?? error.kind)).toEqual(["steps", "TypeError", "Error", "calls", "wall"]);
  expect(errors[0]).toBeInstanceOf(LimitError);
});

test("the background outlasts the wall limit and the signal of its run", async () => {
  const { box, seen, errors } = sandboxWith();
  const controller = new AbortController();
  await box.run("setTimeout(note, 650, 'late')", { ...atValue, limits: { wall: 600 }, signal: controller.signal });
  controller.abort();
  await soon(() => expect([seen, errors]).toEqual([["late"], []]));
});

test("without onError, an error is printed to the console", async () => {
  const lines = [];
  const { box } = sandboxWith({ onError: undefined, console: (level, text) => lines.push(`${level}: ${text}`) });
  await box.run("setTimeout(() => { throw new Error('oops') })", atValue);
  await soon(() => expect(lines).toEqual([expect.stringMatching(/^error: Uncaught .*oops/)]));
});

test("functions from such a run end at their value too, and the background can settle their promises", async () => {
  const { box, seen } = sandboxWith();
  const plugin = await box.run(
    `let wake = () => {};
     export function start() { setInterval(() => wake("tick"), 1); return "started" }
     export const next = () => new Promise((done) => { wake = done })`,
    atValue,
  );
  expect(plugin.start()).toBe("started");
  expect(await plugin.next()).toBe("tick");
  box.runSync("function later() { setTimeout(note, 1, 'later'); return 1 }");
  expect([await box.invoke("later", [], atValue), seen]).toEqual([1, []]);
  await soon(() => expect(seen).toEqual(["later"]));
});

test("the background takes in a host promise, also one that get hands out again", async () => {
  const { box, seen } = sandboxWith({ globals: { ready: delay(5, "ready") } });
  await box.run("var twice = ready.then((text) => { note(text); return text + text }); 0", atValue);
  expect([await box.get("twice"), seen]).toEqual(["readyready", ["ready"]]);
});

test("a snapshot keeps timers in the background, with their limits, beside a started run", async () => {
  const { box } = sandboxWith({ globals: { ask: external() } });
  await box.run("setTimeout(() => { note('fired'); for (;;); }, 20)", { ...atValue, limits: { steps: 1e4 } });
  box.start("setTimeout(note, 20, 'own'); await ask()", atValue);
  box.advance();
  const bytes = box.snapshot();
  box.dispose();

  const seen = [];
  const onError = (error) => seen.push(error.limit);
  const again = Sandbox.restore(bytes, { globals: { note: (item) => void seen.push(item) }, onError });
  again.resolve(1, "answer");
  await soon(() => expect(seen).toEqual(["fired", "steps"]));
  expect(again.advance()).toEqual({ status: "done", value: "answer" });
  await soon(() => expect(seen).toEqual(["fired", "steps", "own"]));
});

test("a fork goes on with the background by itself", async () => {
  const { box, seen } = sandboxWith();
  await box.run("var name = 'parent'; setTimeout(() => note(name), 200)", atValue);
  box.fork().set("name", "fork");
  await soon(() => expect(seen.toSorted()).toEqual(["fork", "parent"]));
});

test("the background waits while a started run is paused", async () => {
  const { box, seen } = sandboxWith();
  await box.run("setTimeout(note)", atValue);
  box.start("for (;;);");
  box.advance({ steps: 100 });
  await delay(10);
  expect(seen).toEqual([]);
  box.cancel();
  await soon(() => expect(seen.length).toBe(1));
});

test("dispose ends every run, and later calls throw", async () => {
  const { box, seen, errors } = sandboxWith({ globals: { never: () => new Promise(() => {}) } });
  const plugin = await box.run("setInterval(note, 1); export const wait = async () => await never()", atValue);
  const pending = [box.run("for (;;);"), box.run("1"), plugin.wait()];
  box[Symbol.dispose]();
  box.dispose();
  const count = seen.length;
  for (const promise of pending) await expect(promise).rejects.toThrow(/disposed/);
  for (const call of [() => box.runSync("1"), () => box.get("a"), () => box.snapshot(), () => box.usage, plugin.wait]) {
    expect(call).toThrow(/disposed/);
  }
  await expect(box.run("1")).rejects.toThrow(/disposed/);
  await delay(10);
  expect([seen.length, errors]).toEqual([count, []]);
});

test("a host function or onError may dispose of the sandbox", async () => {
  const { box, seen } = sandboxWith({ globals: { unload: () => box.dispose() } });
  await expect(box.run("setTimeout(note); try { unload() } finally { note() }")).rejects.toThrow(/disposed/);
  const other = sandboxWith({ onError: () => other.box.dispose() });
  await other.box.run("setInterval(() => { note(); throw 1 })", atValue);
  await soon(() => expect(() => other.box.steps).toThrow(/disposed/));
  await delay(10);
  expect([seen.length, other.seen.length]).toEqual([0, 1]);
});
