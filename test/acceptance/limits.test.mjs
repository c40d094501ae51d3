import { LimitError, Sandbox, ScriptError, run, runSync } from "cordon";
import assert from "node:assert/strict";
import { test } from "vitest";
import { setTimeout as delay } from "node:timers/promises";

const MiB = 2 ** 20;
const tiers = ["interpreter", "compiled", "auto"];
const apfl = { language: "apfl" };

/** For assert.rejects and assert.throws: a LimitError, for this limit if one is named. */
const limit = (name) => (error) => {
  assert.ok(error instanceof LimitError, `expected a LimitError, got ${error}`);
  if (name) assert.equal(error.limit, name);
  return true;
};

/** A script whose work is all inside one built-in must reach a limit, and soon. */
async function stopsSoon(source, memory = 16 * MiB) {
  const started = performance.now();
  await assert.rejects(run(source, { limits: { time: 300, memory } }), limit(), source);
  assert.ok(performance.now() - started < 10_000, `stopped too late: ${source}`);
}

// Steps and time

test("an endless loop reaches the step limit on every tier, and frames say where", async () => {
  for (const tier of tiers) {
    const source = "function spin() {\n  for (;;) {}\n}\nspin()";
    await assert.rejects(run(source, { tier, limits: { steps: 1e5 } }), (error) => {
      limit("steps")(error);
      assert.deepEqual([error.frames[0].name, error.frames[0].line], ["spin", 2]);
      return true;
    });
  }
});

test("an endless loop reaches the time limit, with or without a promise", async () => {
  await assert.rejects(run("while (true) {}", { limits: { time: 100 } }), limit("time"));
  assert.throws(() => runSync("do {} while (true)", { limits: { time: 100 } }), limit("time"));
});

test("limits follow a run into its jobs and timers and past host calls", async () => {
  for (const source of [
    "Promise.resolve().then(() => { for (;;) {} }); 1",
    "(function again() { Promise.resolve().then(again) })()",
    "setTimeout(() => { for (;;) {} }, 1); 1",
    "await ping(); for (;;) {}",
    "for (;;) await ping()",
  ]) {
    await assert.rejects(run(source, { globals: { ping: async () => 1 }, limits: { steps: 2e4 } }), limit("steps"), source);
  }
});

test("limits cover returned functions and getters met while copying", async () => {
  const box = new Sandbox({ limits: { steps: 1e5 } });
  const spin = await box.run("() => { for (;;) {} }");
  await assert.rejects(async () => spin(), limit("steps"));
  await assert.rejects(box.run("({ get total() { for (;;) {} } })"), limit("steps"));
});

test("after a limit no catch, finally, job or timer runs, and the sandbox goes on", async () => {
  const seen = [];
  const box = new Sandbox({ globals: { note: (text) => void seen.push(text) }, limits: { steps: 1e5 } });
  await box.run("let kept = 'still here'");
  const source = `
    setTimeout(() => note("timer"), 0);
    Promise.resolve().then(() => note("job"));
    try { for (;;) {} } catch { note("catch") } finally { note("finally") }`;
  await assert.rejects(box.run(source), limit("steps"));
  assert.equal(await box.run("await new Promise((done) => setTimeout(done, 20)); kept"), "still here");
  assert.deepEqual(seen, []);
});

test("each run gets the whole time limit again", async () => {
  const box = new Sandbox({ limits: { time: 1000 } });
  await assert.rejects(box.run("for (;;) {}"), limit("time"));
  assert.equal(await box.run("let sum = 0; for (let i = 0; i < 20000; i++) sum += i; sum"), 199_990_000);
});

test("waiting for the host or a timer is not counted as time", async () => {
  const source = "await slow(); await new Promise((done) => setTimeout(done, 1500)); let n = 0; while (n < 20000) n++; n";
  assert.equal(await run(source, { globals: { slow: () => delay(1500) }, limits: { time: 1000 } }), 20_000);
});

test("a busy script leaves the host's event loop running", async () => {
  let rang = false;
  setTimeout(() => (rang = true), 50);
  assert.equal(await run("while (!hasRung()) {} 'heard'", { globals: { hasRung: () => rang } }), "heard");
});

test("a script takes the same number of steps on every tier", async () => {
  const source = `
    const fib = (n) => (n < 2 ? n : fib(n - 1) + fib(n - 2));
    let total = 0;
    for (let i = 0; i < 20000; i++) total += [i, 1].map((n) => n % 3).length;
    total + fib(18)`;
  const counts = [];
  for (const tier of tiers) {
    const box = new Sandbox({ tier });
    assert.equal(await box.run(source), 42_584);
    counts.push(box.usage.steps);
  }
  assert.ok(counts[0] > 0);
  assert.deepEqual(counts, [counts[0], counts[0], counts[0]]);
});

// Depth

test("deep recursion works up to the depth limit, whatever the host's stack", async () => {
  for (const tier of tiers) {
    assert.equal(await run("const down = (n) => (n ? 1 + down(n - 1) : 0); down(50000)", { tier }), 50_000);
  }
});

test("endless recursion is an ordinary RangeError, and the sandbox goes on", async () => {
  const box = new Sandbox({ limits: { depth: 500 } });
  await box.run("var depth = 0; function dive() { depth++; return 1 + dive() }");
  assert.equal(await box.run("try { dive() } catch (e) { e instanceof RangeError }"), true);
  assert.ok(box.get("depth") > 450 && box.get("depth") <= 501);
  await assert.rejects(box.run("dive()"), (error) => error instanceof ScriptError && error.kind === "RangeError");
  assert.equal(await box.run("1 + 1"), 2);
});

test("apfl is held to the same limits", async () => {
  const limits = { steps: 1e6, depth: 500 };
  await assert.rejects(run("try { while true { nil } } { _ -> 0 }", { ...apfl, limits }), limit("steps"));
  await assert.rejects(run("spin := { n -> spin (+ n 1) }; spin 0", { ...apfl, limits }), limit("steps"));
  assert.equal(await run(`dive := { n -> + 1 (dive n) }; try { dive 0 } { 'depth-error:_ -> "deep" }`, { ...apfl, limits }), "deep");
});

// Work inside one built-in

test("a huge repeat, join or fill is stopped", async () => {
  await stopsSoon("'ab'.repeat(1e8).toUpperCase()");
  await stopsSoon("new Array(2e8).join('-').toUpperCase()");
  await stopsSoon("new Array(3e7).fill(0.5).length");
});

test("a slow sort, a huge JSON text or a huge BigInt power is stopped", async () => {
  await stopsSoon(`
    const stem = "a".repeat(2e6), words = ["b", "c", "d", "e"].map((end) => stem + end);
    Array.from({ length: 1e5 }, (_, i) => words[(i * 7) % 4]).sort().length`);
  await stopsSoon("let v = [1]; for (let i = 0; i < 25; i++) v = [v, v]; JSON.stringify(v).length");
  await stopsSoon("7n ** 300000000n > 0n");
});

test("a backtracking pattern gives its answer or reaches the time limit", async () => {
  const started = performance.now();
  const source = "/^(\\w+\\s?)*$/.test('x'.repeat(60) + '!')";
  await run(source, { limits: { time: 300 } }).then((matched) => assert.equal(matched, false), limit("time"));
  assert.ok(performance.now() - started < 10_000);
});

// Memory

test("memory counts wherever a script keeps it", async () => {
  for (const keep of [
    "list.push(data())",
    "object['key' + i] = data()",
    "map.set(i, data())",
    "set.add(data())",
    "list.push(new Uint8Array(80000))",
    "list.push(JSON.stringify(data()))",
    "const held = data(); list.push(() => held)",
    "list.push(Math.max.bind(null, data()))",
    "list.push(new Proxy(data(), {}))",
    "list.push(data().values())",
    "list.push(Promise.resolve(data()))",
    "list.push(new (class { #held = data(); read() { return this.#held } })())",
  ]) {
    const source = `
      const list = [], object = {}, map = new Map(), set = new Set(), data = () => new Array(10000).fill(0.5);
      for (let i = 0; i < 2000; i++) { ${keep} }
      "survived"`;
    await assert.rejects(run(source, { limits: { memory: 16 * MiB, time: 30_000 } }), limit("memory"), keep);
  }
});

test("garbage does not count, cycles included", async () => {
  const source = `
    let total = 0;
    for (let i = 0; i < 2000; i++) { const node = { data: new Array(10000).fill(i) }; node.self = node; total += node.data.length }
    total`;
  assert.equal(await run(source, { limits: { memory: 16 * MiB, time: 30_000 } }), 2e7);
});

test("a long string held in many places counts once", async () => {
  const source = "const text = 'x'.repeat(1e6); Array.from({ length: 5000 }, () => ({ text })).length";
  assert.equal(await run(source, { limits: { memory: 16 * MiB } }), 5000);
});

test("usage follows live memory, and a sandbox recovers from the memory limit", async () => {
  const box = new Sandbox({ limits: { memory: 16 * MiB } });
  await box.run("var bytes = new Uint8Array(4e6).fill(1); 0");
  const holding = box.usage.memory;
  assert.ok(holding >= 4e6);
  await assert.rejects(box.run("(() => { const all = []; while (all.length < 200) all.push(new Uint8Array(1e6)) })()"), limit("memory"));
  assert.equal(await box.run("bytes.length"), 4e6);
  await box.run("bytes = null");
  assert.ok(box.usage.memory < holding - 3e6);
});

// Isolation

test("a script cannot change another sandbox or the host's globals", async () => {
  const [one, other] = [new Sandbox(), new Sandbox()];
  await one.run("globalThis.mark = 1; Object.prototype.marked = 1; Array.prototype.map = null; Math.abs = () => -1; 0");
  assert.deepEqual(await other.run("[typeof mark, ({}).marked, [1].map((n) => n + 1), Math.abs(-2)]"), ["undefined", undefined, [2], 2]);
  assert.deepEqual([globalThis.mark, {}.marked, [1].map((n) => n + 1), Math.abs(-2)], [undefined, undefined, [2], 2]);
});

test("what the host passes in belongs to the guest's own world", async () => {
  const source = "[make instanceof Function, data.constructor === Object, make().constructor === Array, typeof process, typeof require]";
  assert.deepEqual(await run(source, { globals: { make: () => [], data: {} } }), [true, true, true, "undefined", "undefined"]);
});
