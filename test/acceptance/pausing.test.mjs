import { FormatError, LimitError, Program, Sandbox, compile, external, opaque } from "cordon";
import assert from "node:assert/strict";
import { test } from "vitest";

/** Runs a source to its end, moving it to a new sandbox before each answer to `ask`. */
function converse(source, answer, options) {
  let box = new Sandbox({ globals: { ask: external({ blocking: true }) } });
  box.start(source, options);
  for (let round = 0; round < 100; round++) {
    const state = box.advance();
    if (state.status === "done") return state.value;
    assert.equal(state.status, "waiting");
    box = Sandbox.restore(box.snapshot());
    for (const call of state.calls) box.resolve(call.id, answer(...call.args));
  }
  assert.fail("the run did not end");
}

test("start executes nothing, and advance runs in slices to the end", () => {
  let began = false;
  const box = new Sandbox({ globals: { begin: () => void (began = true) } });
  box.start("begin(); let sum = 0; for (let i = 1; i <= 20000; i++) sum += i; sum");
  assert.equal(began, false);
  let state, pauses = 0;
  while ((state = box.advance({ steps: 1000 })).status === "paused") pauses++;
  assert.deepEqual([state.status, state.value], ["done", 200_010_000]);
  assert.ok(pauses >= 5);
});

test("a waiting run is stored, restored and answered", () => {
  const box = new Sandbox({ globals: { approve: external() } });
  box.start("const ok = await approve('refund', { amount: 120 }); ok ? 'paid' : 'refused'");
  const { status, calls } = box.advance();
  assert.deepEqual([status, calls.length, calls[0].name, calls[0].args], ["waiting", 1, "approve", ["refund", { amount: 120 }]]);
  const bytes = box.snapshot();
  assert.ok(bytes instanceof Uint8Array);
  const again = Sandbox.restore(bytes);
  again.resolve(calls[0].id, true);
  assert.equal(again.advance().value, "paid");
});

test("calls made side by side can be answered in any order, or rejected", () => {
  const box = new Sandbox({ globals: { ask: external() } });
  box.start("await Promise.all(['a', 'b', 'c'].map((key) => ask(key).catch((e) => e.message)))");
  const ids = Object.fromEntries(box.advance().calls.map((call) => [call.args[0], call.id]));
  box.resolve(ids.c, 3);
  assert.equal(box.advance().status, "waiting");
  box.reject(ids.b, new Error("denied"));
  box.resolve(ids.a, 1);
  assert.deepEqual(box.advance().value, [1, "denied", 3]);
});

test("one snapshot gives independent sandboxes, and the original goes on", () => {
  const box = new Sandbox({ globals: { ask: external() } });
  box.start("const log = ['start']; log.push(await ask()); log");
  const [{ id }] = box.advance().calls;
  const bytes = box.snapshot();
  const results = [Sandbox.restore(bytes), Sandbox.restore(bytes), box].map((each, i) => (each.resolve(id, i), each.advance().value));
  assert.deepEqual(results, [["start", 0], ["start", 1], ["start", 2]]);
});

test("an idle sandbox keeps its variables, closures and classes", async () => {
  const box = new Sandbox();
  await box.run(`
    class Account { #balance = 5; add(n) { return (this.#balance += n) } }
    const account = new Account(), owners = new Map([[account, "Ada"]]);
    const next = ((n) => () => ++n)(0);
    next()`);
  const again = Sandbox.restore(box.snapshot());
  assert.deepEqual(await again.run("[account.add(1), account instanceof Account, owners.get(account), next()]"), [6, true, "Ada", 2]);
});

test("a run is stored inside callbacks of built-ins", () => {
  const length = (word) => word.length;
  assert.deepEqual(converse("['ccc', 'a', 'bb'].sort((a, b) => ask(a) - ask(b))", length), ["a", "bb", "ccc"]);
  assert.deepEqual(converse("['ccc', 'a'].map((word) => ask(word))", length), [3, 1]);
  assert.equal(converse("'ab cde'.replace(/\\w+/g, (word) => ask(word))", length), "2 3");
  assert.equal(converse("JSON.stringify([{ toJSON: () => ask('four') }, { get n() { return ask('a') } }])", length), '[4,{"n":1}]');
});

test("a run is stored inside generators and finally blocks", () => {
  const source = `
    const seen = [];
    function* inner() { try { yield ask(1); yield ask(2) } finally { seen.push(ask(3)) } }
    function* outer() { yield* inner() }
    for (const n of outer()) { seen.push(n); break }
    seen`;
  assert.deepEqual(converse(source, (n) => n * 10), [10, 30]);
});

test("an apfl run is stored inside its library's callbacks", () => {
  const source = "total := 0; each [1 2 3] { n -> total = + total (ask n) }; [total (map { n -> ask n } [4 5])]";
  assert.deepEqual(converse(source, (n) => n * 10, { language: "apfl" }), [60, [40, 50]]);
});

test("a timer reports when it is due and fires after a restore", () => {
  let clock = 1_000_000;
  const now = () => clock;
  const box = new Sandbox({ now });
  box.start("await new Promise((done) => setTimeout(done, 60000)); 'awake'");
  const state = box.advance();
  assert.deepEqual([state.status, state.wakeAt], ["waiting", 1_060_000]);
  const again = Sandbox.restore(box.snapshot(), { now });
  assert.equal(again.advance().status, "waiting");
  clock = 1_060_001;
  assert.equal(again.advance().value, "awake");
});

test("host functions and opaque values are found again by their path", async () => {
  const box = new Sandbox({ globals: { bank: { rate: () => 1, vault: opaque({ old: true }) } } });
  await box.run("const { rate, vault } = bank");
  const bytes = box.snapshot();
  const vault = { old: false };
  const again = Sandbox.restore(bytes, { globals: { bank: { rate: () => 2, vault: opaque(vault) } } });
  assert.equal(await again.run("rate()"), 2);
  assert.equal(await again.run("vault"), vault);
  assert.throws(() => Sandbox.restore(bytes, { globals: { bank: { vault: opaque(vault) } } }), { name: "TypeError", message: /rate/ });
});

test("limits, seed and zone are kept unless given", async () => {
  const box = new Sandbox({ seed: 3, timeZone: "Asia/Tokyo", limits: { steps: 1e4 } });
  await box.run("Math.random(); function count(to) { let n = 0; while (n < to) n++; return n }");
  const bytes = box.snapshot();
  const again = Sandbox.restore(bytes);
  assert.deepEqual(await again.run("[Math.random(), new Date(0).getHours()]"), [await box.run("Math.random()"), 9]);
  await assert.rejects(again.call("count", 1e6), LimitError);
  assert.equal(await Sandbox.restore(bytes, { limits: { steps: Infinity } }).call("count", 1e6), 1e6);
});

test("a snapshot is refused while a host promise is in flight, and the run is unharmed", async () => {
  let called, finish;
  const inFlight = new Promise((resolve) => (called = resolve));
  const box = new Sandbox({ globals: { slow: () => new Promise((resolve) => ((finish = resolve), called())) } });
  const result = box.run("(await slow()) + 1");
  await Promise.race([inFlight, result]);
  assert.throws(() => box.snapshot());
  finish(1);
  assert.equal(await result, 2);
});

test("a snapshot is refused while the guest holds a host function with no path", async () => {
  const box = new Sandbox({ globals: { connect: () => () => "row" } });
  assert.equal(await box.run("var query = connect(); query()"), "row");
  assert.throws(() => box.snapshot());
  await box.run("query = null");
  assert.ok(box.snapshot() instanceof Uint8Array);
});

test("damaged bytes are a FormatError", async () => {
  const box = new Sandbox();
  await box.run("var note = 'keep this safe'");
  const program = compile("'keep this safe'").toBytes();
  for (const [bytes, load] of [[box.snapshot(), (b) => Sandbox.restore(b)], [program, (b) => Program.fromBytes(b)]]) {
    assert.ok(load(bytes));
    const changed = bytes.map((byte, i) => (i === bytes.length >> 1 ? byte ^ 1 : byte));
    for (const damaged of [new Uint8Array(0), bytes.slice(0, -1), changed]) assert.throws(() => load(damaged), FormatError);
  }
  assert.throws(() => Sandbox.restore(program), FormatError);
});
