import { Pair, Program, Sandbox, ScriptError, blocking, compile, opaque, run, runSync } from "cordon";
import assert from "node:assert/strict";
import { test } from "vitest";
import { setTimeout as delay } from "node:timers/promises";

const apfl = { language: "apfl" };

/** What an action throws or rejects with, which must be of this class. */
async function failure(action, type) {
  try {
    await action();
  } catch (error) {
    assert.ok(error instanceof type, `expected ${type.name}, got ${error}`);
    return error;
  }
  assert.fail(`expected ${type.name}, but nothing was thrown`);
}

// Values at the border

test("nested data goes in and comes out with no conversion by hand", async () => {
  const order = { paid: false, note: null, lines: [{ price: 3, count: 2 }, { price: 10, count: 1 }] };
  const source = "({ ...order, total: order.lines.reduce((sum, line) => sum + line.price * line.count, 0) })";
  assert.deepEqual(await run(source, { globals: { order } }), { ...order, total: 16 });
});

test("awkward primitives cross unchanged", async () => {
  for (const value of [-0, NaN, -Infinity, 2n ** 70n, "", "a\0b", "\ud800", "größe 🙂", null, undefined]) {
    assert.deepEqual(await run("[value, typeof value]", { globals: { value } }), [value, typeof value]);
  }
});

test("data is copied, so neither side sees the other's changes", async () => {
  const list = [1];
  const box = new Sandbox({ globals: { list } });
  const copy = await box.run("list.push(2); list");
  copy.push(3);
  assert.deepEqual(list, [1]);
  assert.deepEqual(await box.run("list"), [1, 2]);
});

test("cycles and shared parts are kept in both directions", async () => {
  const part = {};
  const tree = { left: part, right: part };
  tree.self = tree;
  const box = new Sandbox({ globals: { tree } });
  assert.equal(await box.run("tree.self === tree && tree.left === tree.right"), true);
  const back = await box.run("tree");
  assert.notEqual(back, tree);
  assert.equal(back.self, back);
  assert.equal(back.left, back.right);
});

test("collections, dates, patterns and binary data arrive as the guest's own kinds", async () => {
  const values = [new Map([[1, "a"]]), new Set(["b"]), new Date(86_400_000), /c+/gi, Uint8Array.of(0, 255), new ArrayBuffer(3)];
  const box = new Sandbox({ globals: { values } });
  assert.equal(await box.run("[Map, Set, Date, RegExp, Uint8Array, ArrayBuffer].every((kind, i) => values[i] instanceof kind)"), true);
  assert.deepEqual(await box.run("values"), values);
});

test("a key named __proto__ is plain data in both directions", async () => {
  const input = JSON.parse('{ "__proto__": { "admin": true } }');
  const [keys, admin, back] = await run("[Object.keys(input), input.admin, input]", { globals: { input } });
  assert.deepEqual([keys, admin], [["__proto__"], undefined]);
  assert.deepEqual(Object.entries(back), [["__proto__", { admin: true }]]);
  assert.equal(back.admin, undefined);
});

test("a class instance is refused by its path, and passes as an opaque token", async () => {
  const pool = new (class Pool { size = 4; })();
  const error = await failure(() => run("db", { globals: { db: { pool } } }), TypeError);
  assert.match(error.message, /globals\.db\.pool/);
  const globals = { db: { pool: opaque(pool) }, sizeOf: (given) => given.size };
  const [keys, size, back] = await run("[Object.keys(db.pool), sizeOf(db.pool), db.pool]", { globals });
  assert.deepEqual([keys, size], [[], 4]);
  assert.equal(back, pool);
});

test("a guest instance leaves as a plain object, and a generator as a token", async () => {
  const box = new Sandbox();
  assert.deepEqual(await box.run("new (class { #hidden = 1; x = 2; get y() { return 3 } })()"), { x: 2 });
  const token = await box.run("function next(it) { return it.next().value }; (function* () { yield 'a'; yield 'b' })()");
  assert.deepEqual([await box.call("next", token), await box.call("next", token)], ["a", "b"]);
});

test("apfl lists, dicts, nil and pairs cross by the table", async () => {
  const globals = { user: { name: "Ada", tags: new Set(["x", "y"]), boss: null } };
  const dict = await run("['name -> user.name, 'tags -> user.tags, 'boss -> user.boss]", { ...apfl, globals });
  assert.deepEqual(dict, { name: "Ada", tags: ["x", "y"], boss: null });
  assert.deepEqual(await run('[1 -> "one"]', apfl), new Map([[1, "one"]]));
  const pair = await run('1 :: "a"', apfl);
  assert.ok(pair instanceof Pair);
  assert.deepEqual([pair.left, pair.right], [1, "a"]);
});

// Functions

test("what a host function throws arrives with its name and message and no host stack", async () => {
  function secretHostFrame() {
    throw new RangeError("no such shelf");
  }
  const source = "try { store.find() } catch (e) { [e instanceof Error, e.name, e.message, String(e.stack)] }";
  const [isError, name, message, stack] = await run(source, { globals: { store: { find: () => secretHostFrame() } } });
  assert.deepEqual([isError, name, message], [true, "RangeError", "no such shelf"]);
  assert.doesNotMatch(stack, /secretHostFrame|embedding\.test/);
});

test("the host can call a guest function during a run and after it", async () => {
  const box = new Sandbox({ globals: { apply: (callback, value) => callback(value) } });
  assert.equal(await box.run("await apply((n) => n * 2, 21)"), 42);
  const { add } = await box.run("let total = 0; ({ add: (n) => (total += n) })");
  assert.deepEqual([await add(2), await add(3), box.get("total")], [2, 5, 5]);
});

test("get, set and call reach top-level names, let and const included", async () => {
  const box = new Sandbox();
  await box.run("const base = 100; let rate = 2; function price(item) { return base + item.weight * rate }");
  assert.equal(box.get("base"), 100);
  box.set("rate", 5);
  assert.equal(await box.call("price", { weight: 3 }), 115);
  assert.equal(box.callSync("price", { weight: 0 }), 100);
});

// Waiting

test("async host functions can be awaited one after another and side by side", async () => {
  const globals = { square: (n) => delay(20 - n, n * n) };
  const source = `
    const first = await square(2), second = await square(first), third = await square(1);
    [first, second, third, await Promise.all([3, 5, 7].map((n) => square(n)))]`;
  assert.deepEqual(await run(source, { globals }), [4, 16, 1, [9, 25, 49]]);
});

test("a host rejection can be caught, awaited or blocking", async () => {
  const fail = () => delay(1).then(() => Promise.reject(new TypeError("offline")));
  const source = `
    const seen = [];
    try { await later() } catch (e) { seen.push(e.name, e.message) }
    try { now() } catch (e) { seen.push(e.name, e.message) }
    seen`;
  assert.deepEqual(await run(source, { globals: { later: fail, now: blocking(fail) } }), ["TypeError", "offline", "TypeError", "offline"]);
});

test("a blocking function needs no await, also inside callbacks of built-ins", async () => {
  const globals = { weight: blocking(async (word) => delay(1, word.length)) };
  const source = `[weight("four"), ["ccc", "a", "bb"].sort((a, b) => weight(a) - weight(b)), "ab cde".replace(/\\w+/g, (w) => weight(w))]`;
  assert.deepEqual(await run(source, { globals }), [4, ["a", "bb", "ccc"], "2 3"]);
});

test("apfl waits for promises and sees host failures as host-error", async () => {
  const globals = { square: (n) => delay(1, n * n), fail: () => Promise.reject(new Error("offline")) };
  assert.deepEqual(await run("map { n -> square n } [1 2 3]", { ...apfl, globals }), [1, 4, 9]);
  assert.equal(await run(`try { (fail) } { 'host-error:_ -> "caught" }`, { ...apfl, globals }), "caught");
});

test("a run ends only after its jobs and timers", async () => {
  const box = new Sandbox();
  await box.run(`
    var order = [];
    setTimeout(() => order.push("late"), 1000);
    setTimeout(() => order.push("soon"), 0);
    Promise.resolve().then(() => order.push("job"));
    order.push("script")`);
  assert.deepEqual(box.get("order"), ["script", "job", "soon", "late"]);
});

test("runSync settles jobs, fires no pending timer and refuses to wait", () => {
  assert.equal(runSync("Promise.resolve(20).then((n) => n + 1)"), 21);
  const box = new Sandbox({ globals: { slow: () => delay(1) } });
  assert.equal(box.runSync("var fired = false; setTimeout(() => { fired = true }, 5000); 'over'"), "over");
  assert.equal(box.get("fired"), false);
  assert.throws(() => box.runSync("await slow()"), Error);
});

test("overlapping runs are queued", async () => {
  const seen = [];
  const box = new Sandbox({ globals: { note: (text) => void seen.push(text), pause: () => delay(30) } });
  await Promise.all([box.run("note('a1'); await pause(); note('a2')"), box.run("note('b')")]);
  assert.deepEqual(seen, ["a1", "a2", "b"]);
});

test("an unhandled rejection fails the run, unless the host asks to be told", async () => {
  const source = "(async () => { throw new Error('lost') })(); 'over'";
  await assert.rejects(run(source));
  const reasons = [];
  assert.equal(await run(source, { onUnhandledRejection: (reason) => reasons.push(reason.message) }), "over");
  assert.deepEqual(reasons, ["lost"]);
});

test("an abort rejects with its reason, whether the script spins or waits", async () => {
  for (const source of ["for (;;) {}", "await never()"]) {
    const controller = new AbortController();
    const reason = new Error("the user left");
    setTimeout(() => controller.abort(reason), 50);
    const options = { signal: controller.signal, globals: { never: () => new Promise(() => {}) } };
    assert.equal(await failure(() => run(source, options), Error), reason);
  }
});

// Modes and modules

test("auto mode allows await, return and export, and script mode does not", async () => {
  assert.equal(await run("if (await true) return 'early'; 'late'"), "early");
  assert.equal((await run("export const answer = await 42")).answer, 42);
  for (const source of ["return 1", "await 1", "export const a = 1"]) {
    assert.equal((await failure(() => run(source, { mode: "script" }), ScriptError)).kind, "SyntaxError");
  }
});

test("modules come from a record, in the language of their extension", async () => {
  const modules = { "tax.js": "import rates from 'rates.json'; export const tax = (n) => n * rates.full", "rates.json": '{ "full": 0.25 }' };
  const exports = await run("import { tax } from 'tax.js'; export default tax(80); export { tax }", { modules });
  assert.equal(exports.default, 20);
  assert.equal(await exports.tax(8), 2);
});

test("an async loader gets relative specifiers resolved against their referrer", async () => {
  const files = { "app/lib/a.js": "export { b as a } from '../b.js'", "app/b.js": "export const b = 7" };
  const referrers = {};
  const modules = (specifier, referrer) => ((referrers[specifier] = referrer), delay(1, files[specifier]));
  assert.equal((await run("export { a } from './lib/a.js'", { modules, filename: "app/main.js" })).a, 7);
  assert.deepEqual(referrers, { "app/lib/a.js": "app/main.js", "app/b.js": "app/lib/a.js" });
  assert.equal(await run("import('absent.js').then(() => 'found', () => 'missing')", { modules }), "missing");
});

// Errors and output

test("an uncaught error has a kind, frames with line and column, and an excerpt", async () => {
  const source = ["function inner() {", "  nowhere;", "}", "function outer() {", "  inner();", "}", "outer();"].join("\n");
  const error = await failure(() => run(source, { filename: "rule.js" }), ScriptError);
  assert.equal(error.kind, "ReferenceError");
  const { name, filename, line, column } = error.frames[0];
  assert.deepEqual([name, filename, line, column], ["inner", "rule.js", 2, 3]);
  assert.deepEqual([error.frames[1].name, error.frames[1].line, error.frames[2].line], ["outer", 5, 7]);
  assert.match(error.excerpt, /nowhere;[^]*\^/);
});

test("a syntax error has a position, and any thrown value reaches the host", async () => {
  const syntax = await failure(() => run("let a = 1;\nlet b = * 2;"), ScriptError);
  assert.deepEqual([syntax.kind, syntax.frames[0].line, syntax.frames[0].column], ["SyntaxError", 2, 9]);
  assert.deepEqual((await failure(() => run("throw { code: 404 }"), ScriptError)).value, { code: 404 });
  assert.equal((await failure(() => run("await null; throw 'plain'"), ScriptError)).value, "plain");
});

test("console output arrives with its level and no final line end", async () => {
  const lines = [];
  await run("console.log('one'); console.warn('two'); console.error('three')", { console: (...line) => lines.push(line) });
  assert.deepEqual(lines, [["log", "one"], ["warn", "two"], ["error", "three"]]);
  assert.equal(await run("console.log('dropped'); 1"), 1);
});

// Options and programs

test("an unknown option or a senseless value is a TypeError that names it", async () => {
  for (const [options, name] of [
    [{ timeout: 5 }, /timeout/],
    [{ limits: { heap: 5 } }, /heap/],
    [{ limits: { steps: -1 } }, /steps/],
    [{ limits: { memory: NaN } }, /memory/],
    [{ tier: "turbo" }, /tier|turbo/],
    [{ language: "cobol" }, /language|cobol/],
  ]) {
    assert.match((await failure(() => run("1", options), TypeError)).message, name);
  }
});

test("seed, now and timeZone make a run repeatable", async () => {
  const dice = (seed) => run("[Math.random(), Math.random(), Math.random()]", { seed });
  assert.deepEqual(await dice(7), await dice(7));
  assert.notDeepEqual(await dice(7), await dice(8));
  const now = () => Date.UTC(2020, 0, 1, 3);
  assert.deepEqual(await run("[Date.now(), new Date().getHours()]", { now }), [now(), 3]);
  assert.equal(await run("new Date().getHours()", { now, timeZone: "Asia/Tokyo" }), 12);
});

test("a program runs in many sandboxes and survives being stored", async () => {
  const program = compile("globalThis.runs = (globalThis.runs ?? 0) + 1; `${greeting} ${runs}`");
  assert.equal(await run(program, { globals: { greeting: "hi" } }), "hi 1");
  assert.equal(await run(program, { globals: { greeting: "ho" } }), "ho 1");
  assert.equal(await run(Program.fromBytes(program.toBytes()), { globals: { greeting: "hu" } }), "hu 1");
});
