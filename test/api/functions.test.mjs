import { setTimeout as delay } from "node:timers/promises";
import { blocking, LimitError, run, runSync, Sandbox, ScriptError } from "cordon";
import { expect, test } from "vitest";
import { apfl, failureOf, TIERS } from "../support/outcomes.mjs";

test("a host function is called with this set to the object that it came from", () => {
  function whose() {
    return this.name;
  }
  const globals = { a: { name: "a", whose }, b: { name: "b", whose } };
  expect(runSync("const { whose } = a; [whose(), b.whose(), a.whose.call({ name: 'forged' })]", { globals })).toEqual([
    "a",
    "b",
    "a",
  ]);
  expect(runSync("(b.whose)", { ...apfl, globals })).toBe("b");
});

test("a function that crosses twice is the same one, and returns as itself", () => {
  const listener = () => {};
  const box = new Sandbox({ globals: { listener, again: () => listener, same: (a, b) => a === b } });
  expect(box.runSync("function own() {}; [listener === again(), same(own, own), listener]")).toEqual([
    true,
    true,
    listener,
  ]);
  const own = box.get("own");
  box.set("back", own);
  expect([own === box.get("own"), box.runSync("back === own")]).toEqual([true, true]);
});

test("whatever a host function throws arrives as a guest error", () => {
  const caught = (thrown) => {
    const fail = () => {
      throw thrown;
    };
    return runSync("try { fail() } catch (e) { [e instanceof Error, e.name, e.message, Object.keys(e)] }", {
      globals: { fail },
    });
  };
  expect(caught("plain")).toEqual([true, "Error", "plain", []]);
  expect(caught(null)).toEqual([true, "Error", "null", []]);
  expect(caught(Object.assign(new Error("gone"), { name: "HttpError", request: {} }))).toEqual([
    true,
    "HttpError",
    "gone",
    [],
  ]);
});

test("a guest error that passes through a host function is still the same value", () => {
  const source =
    "const mine = new (class extends Error {})(); try { apply(() => { throw mine }) } catch (e) { e === mine }";
  expect(runSync(source, { globals: { apply: (callback) => callback() } })).toBe(true);
});

test("a guest function gives its result at once, and a promise if it must wait", async () => {
  const box = new Sandbox({ globals: { slow: blocking(() => delay(1, 5)) } });
  const { quick, blocked, awaiting, failing } = box.runSync(
    "({ quick: (n) => n + 1, blocked: () => slow() + 1, awaiting: async () => 7, failing() { throw 8 } })",
  );
  expect(quick(1)).toBe(2);
  await expect(blocked()).resolves.toBe(6);
  await expect(awaiting()).resolves.toBe(7);
  expect(failing).toThrow(ScriptError);
  await expect(box.runSync("{ n -> + n (slow) }", apfl)(1)).resolves.toBe(6);
});

test("a method of a copy works on the original", () => {
  const counter = runSync("({ count: 0, next() { return ++this.count } })");
  expect([counter.next(), counter.next(), counter.count]).toEqual([1, 2, 0]);
});

test("an async host function can call back while the script waits for it", async () => {
  const retry = async (attempt) => {
    await delay(1);
    return [await attempt(1), await attempt(2)];
  };
  const globals = { retry, retryNow: blocking(retry), double: (n) => delay(1, 2 * n) };
  expect(await run("await retry(async (n) => 1 + (await double(n)))", { globals })).toEqual([3, 5]);
  expect(await run("retryNow(async (n) => 1 + (await double(n)))", { globals })).toEqual([3, 5]);
  expect(await run("retry { n -> + 1 (double n) }", { ...apfl, globals })).toEqual([3, 5]);
});

test.for(TIERS)("a limit cannot be caught, even through a host function that swallows it (%s)", async (tier) => {
  const seen = [];
  const swallow = (callback) => {
    try {
      callback();
    } catch (error) {
      seen.push(error instanceof LimitError);
    }
  };
  const options = { tier, globals: { swallow, note: (text) => seen.push(text) }, limits: { memory: 2 ** 20 } };
  const source =
    "try { swallow(() => new ArrayBuffer(1e7)); note('after') } catch { note('catch') } finally { note('finally') }";
  await expect(run(source, options)).rejects.toMatchObject({ limit: "memory" });
  expect(seen).toEqual([true]);
});

test.for(TIERS)("endless recursion through the host is a guest RangeError (%s)", (tier) => {
  const source =
    "function dive() { return apply(dive) } try { dive() } catch (e) { e instanceof RangeError && e.message }";
  expect(runSync(source, { tier, globals: { apply: (callback) => callback() } })).toMatch(/stack|deep/i);
});

test("inside a host function get, set and callSync work on the run's limits, and run and call throw", async () => {
  const box = new Sandbox({ limits: { steps: 1e5 } });
  const refusals = [];
  box.set("inside", () => {
    box.set("n", box.callSync("twice", box.get("n")));
    refusals.push(...[() => box.run("1"), () => box.call("twice", 1), () => box.runSync("1")].map(failureOf));
  });
  expect(await box.run("let n = 4; const twice = (n) => 2 * n; inside(); n")).toBe(8);
  for (const error of await Promise.all(refusals)) expect(error.message).toMatch(/inside a host function/);
  box.set("work", () => box.callSync("count"));
  await box.run("function count() { for (let i = 0; i < 1000; i++); } work()");
  await expect(box.run("for (let i = 0; i < 1000; i++) work()")).rejects.toMatchObject({ limit: "steps" });
});

test("a host function may use another sandbox, whose limit is then an ordinary error", () => {
  const inner = new Sandbox({ limits: { steps: 1000 } });
  const globals = { evaluate: (source) => inner.runSync(source) };
  const source = "try { evaluate('for (;;);') } catch (e) { [e.name, evaluate('1 + 1')] }";
  expect(runSync(source, { globals })).toEqual(["LimitError", 2]);
});

test("a blocking call says why it cannot wait while the border copies a value, or in a synchronous run", async () => {
  const globals = { slow: blocking(async () => 2) };
  const source = "try { slow({ get a() { return slow() } }) } catch (e) { e.message }";
  expect(await run(source, { globals })).toMatch(/Cannot wait for slow here/);
  expect(() => runSync("slow()", { globals })).toThrow(/synchronous run cannot wait/);
});

test("no job or timer runs while a blocking call waits", async () => {
  const source = `
    const order = [];
    setTimeout(() => order.push("timer"));
    queueMicrotask(() => order.push("job"));
    order.push(slow());
    order`;
  expect(await run(source, { globals: { slow: blocking(() => delay(10, "call")) } })).toEqual(["call", "job", "timer"]);
});

test("functions and errors cross between the languages", async () => {
  const modules = {
    "twice.apfl": "['twice -> { f x -> f (f x) }, 'fail -> { [1]@3 }]",
    "util.js": "export const later = async (n) => n + 1; export function fail() { throw new Error('no') }",
  };
  const fromJavaScript =
    "import m from 'twice.apfl'; export const value = m.twice((n) => n * 3, 1); export let name; try { m.fail() } catch (e) { name = e.name }";
  expect({ ...(await run(fromJavaScript, { modules })) }).toEqual({ value: 9, name: "key-error" });
  const fromApfl = `util := import "util.js"; [(util.later 1) (try util.fail { 'host-error:message -> message })]`;
  expect(await run(fromApfl, { ...apfl, modules })).toEqual([2, "no"]);
});
