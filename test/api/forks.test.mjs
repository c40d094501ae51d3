import { blocking, external, LimitError, opaque, Sandbox } from "cordon";
import { describe, expect, test } from "vitest";
import { libraryText } from "../support/libraries.mjs";

const restored = (box, options) => Sandbox.restore(box.snapshot(), options);

describe("neither side sees the other's changes", () => {
  const SETUP = `
    class Counter { #n = 0; static made = 0; add() { return ++this.#n } get n() { return this.#n } }
    const key = {}, symbol = Symbol("s"), buffer = new ArrayBuffer(8, { maxByteLength: 64 });
    let captured = 0;
    const state = {
      counter: new Counter(), list: [1.5, , 3], sparse: Object.assign([], { 5000: 1 }), table: Object.create(null),
      wide: { a: 1, b: 2, c: 3, d: 4, e: 5, f: 6 }, map: new Map([[1, 1]]), set: new Set(), weak: new WeakMap([[key, 0]]),
      bytes: new Uint8Array(buffer), own: new Float64Array(2), date: new Date(0), pattern: /a/g, text: "x".repeat(300),
      numbers: (function* () { for (let i = 0; ; i++) yield i })(), keys: [1, 2, 3, 4].values(), [symbol]: 0,
      url: new URL("https://example.org/"), args: (function (a) { return [arguments, () => a] })(0),
    };
    function change(n) {
      const s = state;
      s.counter.add(); Counter.made += n; captured += n; s.list.push(n); s.list[0] = n; s.sparse[5000] = n; s.table[n] = n;
      s.wide.f = s.wide["k" + n] = n; delete s.wide.b; s.map.set(1, n); s.set.add(n); s.weak.set(key, n);
      buffer.resize(8 + n); s.bytes[0] = s.own[1] = n; s.date.setTime(n); s.pattern.test("aaa"); s.text += n; s[symbol] = n;
      s.numbers.next(); s.keys.next(); s.url.pathname += n; s.args[0][0] = n;
      Math.PI2 = Array.prototype.extra = Counter.prototype.extra = globalThis["g" + n] = n; delete JSON.rawJSON;
    }
    const look = (s = state) => JSON.stringify([
      s, s.counter.n, Counter.made, captured, [...s.map, ...s.set], s.weak.get(key), s.pattern.lastIndex, s[symbol],
      s.args[1](), Math.PI2, [].extra, s.counter.extra, globalThis.g1, globalThis.g2, typeof JSON.rawJSON,
    ]);
    const use = () => [state.numbers.next().value, state.keys.next().value];`;

  const after = (...changes) => {
    const box = new Sandbox();
    box.runSync(SETUP);
    for (const n of changes) box.runSync(`change(${n})`);
    return box;
  };
  const outcome = (box) => box.runSync("[look(), use()]");

  test.each(["interpreter", "compiled"])("in JavaScript, on tier %s", (tier) => {
    const parent = after();
    const [changed, untouched] = [parent.fork({ tier }), parent.fork({ tier })];
    changed.runSync("change(1)");
    const grandchild = changed.fork();
    parent.runSync("change(2)");
    grandchild.runSync("change(3)");
    expect([untouched, changed, parent, grandchild].map(outcome)).toEqual(
      [after(), after(1), after(2), after(1, 3)].map(outcome),
    );
  });

  test("in apfl, whose lists and dicts are changed in place", () => {
    const apfl = { language: "apfl" };
    const parent = new Sandbox();
    parent.runSync("list := range 100; dict := [->]; each list { n -> dict@n = n }; nil", apfl);
    const fork = parent.fork();
    fork.runSync("list@0 = 'fork; dict@1 = 'fork; dict.added = 1", apfl);
    parent.runSync("list@1 = 'parent; dict@0 = 'parent", apfl);
    const look = (box) => box.runSync("[list@0 list@1 dict@0 dict@1 (len dict)]", apfl);
    expect([look(parent), look(fork)]).toEqual([
      [0, "parent", "parent", 1, 100],
      ["fork", 1, 0, "fork", 101],
    ]);
  });
});

test("a fork of a sandbox with lodash runs a rule on its own globals", () => {
  const prepared = new Sandbox();
  prepared.runSync(`${libraryText("lodash")};0`);
  const total = (lines) => prepared.fork({ globals: { order: { lines } } }).runSync("_.sumBy(order.lines, 'price')");
  expect([total([{ price: 4 }, { price: 5 }]), total([])]).toEqual([9, 0]);
  expect(prepared.runSync("typeof order")).toBe("undefined");
  expect(prepared.fork().usage).toEqual(restored(prepared).usage);
});

describe("what carries over", () => {
  test("host functions and tokens do, with their identity and `this`, even those that no snapshot could find", () => {
    const secret = {};
    const method = function () {
      return this.n;
    };
    const globals = {
      a: { n: 1, method },
      b: { n: 2, method },
      make: () => () => "made",
      token: opaque(secret),
      isSecret: (value) => value === secret,
    };
    const parent = new Sandbox({ globals });
    parent.runSync("const made = make(), old = { token, isSecret, a: a.method, b: b.method }");
    expect(() => parent.snapshot()).toThrow("no path");
    const fork = parent.fork({ globals });
    expect(fork.runSync("[made(), old.isSecret(old.token), old.a(), old.b()]")).toEqual(["made", true, 1, 2]);
    const isSame = "[old.token === token, old.isSecret === isSecret, old.a === a.method, old.b === b.method]";
    expect(fork.runSync(isSame)).toEqual([true, true, true, true]);
  });

  test("a blocking function still blocks", async () => {
    const parent = new Sandbox({ globals: { slow: blocking(async (n) => n + 1) } });
    expect(await parent.fork().run("slow(1) * 2")).toBe(4);
  });

  test("a guest function that the host holds stays that of the sandbox that gave it", () => {
    const parent = new Sandbox();
    const add = parent.runSync("var n = 0, add = () => ++n; add");
    const fork = parent.fork();
    const addInFork = fork.get("add");
    expect([add(), add(), addInFork(), parent.get("n"), fork.get("n")]).toEqual([1, 2, 1, 2, 1]);
  });

  test("options do, and those that are given replace them", async () => {
    const lines = [];
    const parent = new Sandbox({
      console: (_level, text) => lines.push(`parent ${text}`),
      modules: { "m.js": "export default 7" },
      now: () => 0,
      timeZone: "Asia/Tokyo",
      limits: { steps: 20_000, depth: 50 },
    });
    const hour = "console.log(new Date().getHours())";
    parent.fork({ console: undefined }).runSync(hour);
    parent.fork({ console: (_level, text) => lines.push(`fork ${text}`), timeZone: "UTC" }).runSync(hour);
    expect(lines).toEqual(["parent 9", "fork 0"]);
    expect(await parent.fork().run("(await import('m.js')).default")).toBe(7);

    const loop = "for (let i = 0; i < 1e5; i++); 'done'";
    expect(() => parent.fork().runSync(loop)).toThrow(LimitError);
    const roomy = parent.fork({ limits: { steps: Infinity } });
    expect(roomy.fork().runSync(loop)).toBe("done");
    expect(() => roomy.runSync("(function f(n) { return n && 1 + f(n - 1) })(100)")).toThrow("call stack");
    expect(() => parent.fork({ tier: "fast" })).toThrow("tier");
  });

  test("libraries do, with their state, and one of the same name brings new data", () => {
    const modules = {
      tally: `let n = 0; exports.next = () => require("cordon:library").hostData("tally", "prefix") + ++n`,
    };
    const tally = (prefix) => ({ name: "tally", modules, globals: { next: "tally#next" }, data: { prefix } });
    const other = { name: "other", modules: { other: "module.exports = 5" }, globals: { other: "other" } };
    const parent = new Sandbox({ libraries: [tally("a")] });
    parent.runSync("next()");
    expect(parent.fork({ libraries: [other] }).runSync("[next(), other]")).toEqual(["a2", 5]);
    expect(parent.fork({ libraries: [tally("b")] }).runSync("next()")).toBe("b2");
    expect(parent.runSync("[next(), typeof other]")).toEqual(["a2", "undefined"]);
  });

  test("the parent's data counts against a fork's memory limit", () => {
    const parent = new Sandbox({ limits: { memory: 2 ** 23 } });
    parent.runSync("var held = new ArrayBuffer(6 * 2 ** 20); 0");
    const more = "var more = new ArrayBuffer(6 * 2 ** 20); 0";
    expect(() => parent.fork().runSync(more)).toThrow(LimitError);
    expect(parent.fork({ limits: { memory: 2 ** 24 } }).runSync(more)).toBe(0);
    expect(() => parent.fork({ limits: { memory: 2 ** 20 } }).runSync("[].concat(Array(1e5).fill(0))")).toThrow(
      LimitError,
    );
  });

  test("a fork outlives its parent", () => {
    const parent = new Sandbox({ globals: { double: (n) => 2 * n } });
    const fork = parent.fork();
    parent.dispose();
    expect(fork.runSync("double(2)")).toBe(4);
    expect(() => parent.fork()).toThrow("disposed");
  });
});

describe("a run in progress", () => {
  test("that waits gets an answer of its own in each fork", () => {
    const parent = new Sandbox({ globals: { ask: external(), suffix: "" } });
    parent.start("(await ask('which?')) + suffix");
    const [{ id }] = parent.advance().calls;
    const boxes = [parent.fork({ globals: { suffix: "!" } }), parent.fork(), parent];
    expect(boxes.map((box) => box.steps)).toEqual(boxes.map(() => parent.steps));
    const values = boxes.map((box, i) => {
      expect(box.advance().calls).toMatchObject([{ id, args: ["which?"] }]);
      box.resolve(id, i);
      return box.advance().value;
    });
    expect(values).toEqual(["0!", "1", "2"]);
  });

  test("that is paused keeps the steps that it has used", () => {
    const parent = new Sandbox({ limits: { steps: 50_000 } });
    parent.start("for (;;);");
    parent.advance({ steps: 40_000 });
    expect(() => parent.fork().advance({ steps: 20_000 })).toThrow(LimitError);
    expect(parent.fork({ limits: { steps: 1e6 } }).advance({ steps: 20_000 }).status).toBe("paused");
  });

  test("in the background goes on in both", async () => {
    const heard = [];
    const parent = new Sandbox({ globals: { name: "parent", tell: (text) => heard.push(text) } });
    await parent.run("setTimeout(() => tell(name), 5); 0", { until: "value" });
    parent.fork({ globals: { name: "fork" } });
    await expect.poll(() => heard.toSorted(), { timeout: 60_000 }).toEqual(["fork", "parent"]);
  });

  test("cannot be forked where it could not be stored", async () => {
    const box = new Sandbox({ globals: { fork: () => box.fork(), slow: () => new Promise(setImmediate) } });
    expect(() => box.runSync("fork()")).toThrow("Cannot make a fork inside a host function");
    const running = box.run("await slow(); 1");
    expect(() => box.fork()).toThrow(/Cannot make a fork (while a host promise|during run)/);
    expect(await running).toBe(1);
    expect(box.fork().runSync("2")).toBe(2);
  });
});

describe.each([
  ["fork", (box, options) => box.fork(options)],
  ["restore", restored],
])("random numbers after %s", (name, copy) => {
  const draw = (box) => box.runSync("Math.random()");
  const drawn = (options) => {
    const box = new Sandbox(options);
    draw(box);
    return box;
  };

  test("are each copy's own if the sandbox had no seed and has drawn none", () => {
    const box = new Sandbox();
    expect(new Set([copy(box), copy(box), box].map(draw)).size).toBe(3);
  });

  test(`${name === "fork" ? "are still each copy's own" : "go on as they would have"} if it has drawn some`, () => {
    const box = drawn();
    expect(new Set([copy(box), copy(box), box].map(draw)).size).toBe(name === "fork" ? 3 : 1);
  });

  test("go on if it had a seed, also when that seed is given again", () => {
    const box = drawn({ seed: 1 });
    expect(new Set([copy(box), copy(copy(box)), copy(box, { seed: 1 }), box].map(draw)).size).toBe(1);
  });

  test.each([[undefined], [{ seed: 1 }]])("start again from another seed, after the options %j", (options) => {
    const both = "[Math.random(), crypto.randomUUID()]";
    const expected = new Sandbox({ seed: 2 }).runSync(both);
    expect(copy(drawn(options), { seed: 2 }).runSync(both)).toEqual(expected);
    expect(copy(copy(drawn(options), { seed: 2 })).runSync(both)).toEqual(expected);
  });
});
