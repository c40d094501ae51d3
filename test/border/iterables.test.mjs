import { Readable } from "node:stream";
import { setTimeout as delay } from "node:timers/promises";
import { blocking, run, runSync, Sandbox, ScriptError } from "cordon";
import { describe, expect, test } from "vitest";
import { apfl, TIERS } from "../support/outcomes.mjs";

/** A host function that gives generators, and a log of what happens to them. */
function counting(end = Infinity) {
  const log = [];
  async function* count() {
    try {
      for (let n = 1; n <= end; n++) {
        log.push(n);
        yield n;
      }
    } finally {
      log.push("closed");
    }
  }
  return { log, count };
}

describe("inwards", () => {
  test.for(TIERS)("apfl's each closes the iterator before an error of its body is handled (%s)", async (tier) => {
    for (const body of ["{ n -> raise 'stop }", "stop"]) {
      const { log, count } = counting();
      const globals = { count, note: (text) => void log.push(text) };
      const source = `stop := { n -> raise 'stop }; try { each (count) ${body} } { 'stop -> note "handled" }`;
      await run(source, { ...apfl, tier, globals });
      expect(log).toEqual([1, "closed", "handled"]);
    }
  });

  test("an error from closing does not hide that of each's body", async () => {
    const items = {
      next: async () => ({ value: 1 }),
      return: () => Promise.reject(new Error("cannot close")),
      [Symbol.asyncIterator]: () => items,
    };
    const numbers = async function* () {
      yield* items;
    };
    expect(await run("try { each (numbers) { n -> raise 7 } } { e -> e }", { ...apfl, globals: { numbers } })).toBe(7);
  });

  test.for(TIERS)("an async iterable is pulled an item at a time (%s)", async (tier) => {
    const { log, count } = counting(2);
    const globals = { count, note: (text) => void log.push(text) };
    await run("for await (const n of count()) note('got ' + n)", { tier, globals });
    await run(`each (count) { n -> note "got \\{n}" }`, { ...apfl, tier, globals });
    const once = [1, "got 1", 2, "got 2", "closed"];
    expect(log).toEqual([...once, ...once]);
  });

  const endings = {
    break: ["for await (const n of count()) break; note()", {}],
    "a throw": ["try { for await (const n of count()) throw 1 } catch { note() }", {}],
    "an uncaught error": ["await count().next(); throw 1", {}],
    "a limit": ["for await (const n of count()) for (;;);", { limits: { steps: 1e4 } }],
    "an abort": ["for await (const n of count()) await new Promise((done) => setTimeout(done, 1e5))", { aborts: true }],
    "the end of the run": ["await count().next()", {}],
    "a raise in apfl": ["each (count) { n -> raise 1 }", apfl],
  };

  test.for(Object.entries(endings))("it is closed on %s", async ([, [source, { aborts, ...options }]]) => {
    const { log, count } = counting();
    const globals = { count, note: () => void log.push("after") };
    const signal = aborts && AbortSignal.timeout(50);
    await run(source, { ...options, globals, signal }).catch(() => {});
    await delay(0);
    expect(log).toEqual(source.includes("note") ? [1, "closed", "after"] : [1, "closed"]);
  });

  test("a Node stream is destroyed, also while a read waits or if it was never read", async () => {
    const streams = [];
    const open = () => streams[streams.push(new Readable({ read() {} })) - 1];
    await expect(run("for await (const _ of open());", { globals: { open }, limits: { wall: 600 } })).rejects.toThrow(
      /wall/,
    );
    await run("open(); 0", { globals: { open } });
    const handedBack = await run("open()", { globals: { open } });
    expect(handedBack).toBe(streams[2]);
    expect(streams.map(({ destroyed }) => destroyed)).toEqual([true, true, false]);
  });

  test("a later run is told that it was closed, and dispose closes what the background reads", async () => {
    const { log, count } = counting();
    const box = new Sandbox({ globals: { numbers: count(), count } });
    await box.run("1");
    expect(await box.run("await numbers.next()")).toEqual({ value: 1, done: false });
    await expect(box.run("await numbers.next()")).rejects.toThrow(/numbers was closed at the end of the run/);
    await box.run("const more = count(); await more.next(); setInterval(() => {}, 1e5)", { until: "value" });
    await delay(0);
    expect(log).toEqual([1, "closed", 1]);
    box.dispose();
    await delay(0);
    expect(log).toEqual([1, "closed", 1, "closed"]);
  });

  test("a collection starts afresh for each loop, and a plain object keeps its data", async () => {
    const { count } = counting(2);
    class Rows {
      secret = 1;
      [Symbol.asyncIterator] = count;
    }
    const globals = {
      rows: new Rows(),
      page: { size: 2, [Symbol.asyncIterator]: count },
      bare: { [Symbol.asyncIterator]: count },
    };
    const source =
      "[rows.secret, page.size, ...await Promise.all([rows, rows, page, page].map((each) => Array.fromAsync(each)))]";
    expect(await run(source, { globals })).toEqual([undefined, 2, ...Array(4).fill([1, 2])]);
    expect(await run("[(map ++ rows) (reduce + 0 rows) (filter is-odd bare) page]", { ...apfl, globals })).toEqual([
      [2, 3],
      3,
      [1],
      { size: 2 },
    ]);
  });

  test("what it throws is the script's to catch, and has the host's error as its cause", async () => {
    const failure = new RangeError("torn");
    async function* torn() {
      yield await Promise.reject(failure);
    }
    const broken = { [Symbol.asyncIterator]: () => ({ next: () => 7 }) };
    const error = await run("\nfor await (const _ of torn());", { globals: { torn } }).catch((caught) => caught);
    expect([error.kind, error.cause === failure, error.frames[0].line]).toEqual(["RangeError", true, 2]);
    await expect(run("for await (const _ of broken);", { globals: { broken } })).rejects.toThrow(/gave 7/);
    expect(await run("try { each (torn) identity } { tag :: _ -> tag }", { ...apfl, globals: { torn } })).toBe(
      "host-error",
    );
  });

  test("a snapshot keeps one that is unread and has a path, or is finished", async () => {
    const { count } = counting(2);
    const box = new Sandbox({ globals: { numbers: count(), count } });
    await box.run("const used = count(); await Array.fromAsync(used)");
    const again = Sandbox.restore(box.snapshot(), { globals: { numbers: count(), count } });
    expect(await again.run("[await Array.fromAsync(numbers), (await used.next()).done]")).toEqual([[1, 2], true]);
    box.start("await numbers.next(); await new Promise((done) => setTimeout(done, 1e5))");
    await box.advanceAsync();
    expect(() => box.snapshot()).toThrow(/is reading an async iterable of the host \(numbers\)/);
  });
});

describe("outwards", () => {
  test("the token of a generator can be iterated, and still goes back in", () => {
    const box = new Sandbox();
    box.runSync(`var log = []; function* count() { try { log.push(yield 1); yield { n: 2 }; yield 3 } finally { log.push("closed") } }
      var rest = (numbers) => [...numbers]`);
    expect([...box.callSync("count")]).toEqual([1, { n: 2 }, 3]);
    const [first] = box.callSync("count");
    const numbers = box.callSync("count");
    expect([first, numbers.next(), numbers.next("sent").value]).toEqual([1, { value: 1, done: false }, { n: 2 }]);
    expect(box.callSync("rest", numbers)).toEqual([3]);
    expect(box.get("log")).toEqual([undefined, "closed", "closed", "sent", "closed"]);
    const [key] = box.runSync("new Map([['a', 1], ['b', 2]]).keys()");
    expect(key).toBe("a");
  });

  test("each step is under the limits, and one that would wait says so", () => {
    const box = new Sandbox({ globals: { slow: blocking(async () => 1) }, limits: { steps: 1e4 } });
    expect(() => [...box.runSync("(function* () { yield 1; for (;;); })()")]).toThrow(/limit of 10000 steps/);
    expect(() => [...box.runSync("(function* () { throw 1 })()")]).toThrow(ScriptError);
    expect(() => [...box.runSync("(function* () { yield slow() })()")]).toThrow(/cannot wait/);
  });

  test("an async generator keeps the host's iterator open until the host has finished with it", async () => {
    const { log, count } = counting();
    const source =
      "(async function* () { for await (const n of count()) yield await new Promise((done) => setTimeout(done, 1, 2 * n)) })()";
    const doubles = [];
    for await (const n of await run(source, { globals: { count } })) if (doubles.push(n) === 3) break;
    expect([doubles, log]).toEqual([
      [2, 4, 6],
      [1, 2, 3, "closed"],
    ]);

    const other = counting();
    const held =
      "const numbers = count(); await numbers.next(); (async function* () { yield (await numbers.next()).value })()";
    const rest = [];
    for await (const n of await run(held, { globals: { count: other.count } })) rest.push(n);
    await delay(0);
    expect([rest, other.log]).toEqual([[2], [1, 2, "closed"]]);
  });

  test("a host function can go through the script's generators", async () => {
    const sum = async (numbers) => {
      let total = 0;
      for await (const n of numbers) total += n;
      return total;
    };
    const source = "[await sum((async function* () { yield 1; yield await 2 })()), await sum([3, 4].values())]";
    expect(await run(source, { globals: { sum } })).toEqual([3, 7]);
  });

  test("a guest class can be constructed, and the object reaches the guest's instance", async () => {
    const box = new Sandbox({ limits: { steps: 1e5 } });
    const Counter = box.runSync(`class Counter {
        #step; count = 0;
        constructor({ step }) { this.#step = step; globalThis.latest = this }
        get step() { return this.#step }
        add() { this.count += this.#step; return this }
        async later() { return this.count }
        spin() { for (;;); }
        *[Symbol.iterator]() { yield this.count }
      }
      var isLatest = (given) => given === latest; Counter`);
    const counter = new Counter({ step: 2 });
    expect(counter.add().add()).toBe(counter);
    counter.count += 10;
    expect([counter.count, counter.step, await counter.later(), box.runSync("latest.count")]).toEqual([14, 2, 14, 14]);
    expect([counter instanceof Counter, "add" in counter, { ...counter }, [...counter]]).toEqual([
      true,
      true,
      { count: 14 },
      [14],
    ]);
    expect([box.callSync("isLatest", counter), box.get("latest") === counter, (await counter) === counter]).toEqual([
      true,
      true,
      true,
    ]);
    expect(() => counter.spin()).toThrow(/steps/);
    expect(() => new Counter()).toThrow(ScriptError);
    expect(runSync("new (class { n = 1 })()")).toEqual({ n: 1 });
  });
});
