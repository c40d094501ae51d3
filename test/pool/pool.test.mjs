import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { blocking, compile, expose, guardedFetch, LimitError, opaque, Pair, run, withContext } from "cordon";
import { node } from "cordon/node";
import { Pool } from "cordon/pool";
import { afterAll, expect, onTestFinished, test } from "vitest";

const limits = { time: Infinity };
const pool = new Pool({
  workers: 1,
  setup: "let count = await first(); const next = () => ++count",
  globals: { first: () => 10 },
  limits,
});
afterAll(() => pool.close());

/** A pool, with the threads that it starts. */
function watchedPool(options) {
  const threads = [];
  const note = (thread) => threads.push(thread);
  process.on("worker", note);
  const own = new Pool({ limits, ...options });
  onTestFinished(() => process.off("worker", note) && own.close());
  return [own, threads];
}

const failureOf = (promise) => promise.then(expect.unreachable, (error) => error);

test("each run starts from what setup left", async () => {
  const program = compile("next() + more");
  const runs = [1, 2, 3].map((more) => pool.run(program, { globals: { more } }));
  expect(await Promise.all(runs)).toEqual([12, 13, 14]);
  expect(await pool.run("[typeof more, await first()]")).toEqual(["undefined", 10]);
});

test.each([
  ["[1n, -0, NaN, undefined, , new Date(5), /a/gi, new Set([1]), new Map([[{}, [2n]]])]"],
  ["[new Float32Array([1, 2, 3]).subarray(1), new ArrayBuffer(2), new DataView(new ArrayBuffer(1))]"],
  ["Object.assign(new Error('a'), { code: 1, details: [2n] })"],
  ["await apply(() => { throw new RangeError() }).catch((e) => e.name)", { globals: { apply: async (f) => f() } }],
  ["const a = { b: [] }; a.b.push(a, a.b); a"],
  [`[JSON.parse('{"__proto__": 1}'), Object.create(null), new URL("https://a.example/b")]`],
  ["[new RangeError('far', { cause: 1 }), new AggregateError([new TypeError('a')], 'all')]"],
  ["[1 :: 2 :: 3, [1 -> 2]]", { language: "apfl" }],
  ["export const a: number = 1", { filename: "a.ts" }],
  ["[given, given.pair.left]", { globals: { given: { pair: new Pair(1n, new Map([[1, 2]])) }, Math } }],
  ["setInterval(() => {}, 5); Math.random()", { until: "value", seed: 4 }],
])("gives what run gives for %s", async (source, options) => {
  expect(await pool.run(source, options)).toStrictEqual(await run(source, options));
});

test("the holes of an array cost nothing", async () => {
  const array = await pool.run("const a = [1]; a[1e8] = 2; a");
  expect([array.length, Object.entries(array)]).toEqual([
    1e8 + 1,
    [
      ["0", 1],
      ["100000000", 2],
    ],
  ]);
});

test("a run that has been stopped calls the host no more", async () => {
  const controller = new AbortController();
  let calls = 0;
  const globals = { stop: () => controller.abort(), count: () => ++calls };
  await failureOf(pool.run("stop(); count()", { globals, signal: controller.signal }));
  await pool.run("1");
  expect(calls).toBe(0);
});

test("a deep value and the promises in a result arrive", async () => {
  let depth = 0;
  for (let at = await pool.run("let a = null; for (let i = 0; i < 2e4; i++) a = { a }; a"); at; at = at.a) depth++;
  expect(depth).toBe(2e4);
  const [{ later, twice }] = await Promise.all([
    pool.run("({ later: Promise.resolve(4), twice() {} })"),
    pool.run("1"),
  ]);
  expect(await later).toBe(4);
  await expect(twice()).rejects.toThrow("has ended");
});

test.each([
  ["function f() { null.a }\nf()"],
  ["throw new Map([[1n, 2]])"],
  ["let let"],
  ["raise 'odd :: 1", { language: "apfl" }],
  ["console.log('long')", { limits: { output: 2 }, console() {} }],
  ["1", { limits: { steps: -1 } }],
])("fails as run does for %s", async (source, options) => {
  const [found, wanted] = await Promise.all([pool.run(source, options), run(source, options)].map(failureOf));
  expect([found.constructor, found.message, { ...found }]).toEqual([wanted.constructor, wanted.message, { ...wanted }]);
});

test("host functions run on the calling thread", async () => {
  const secret = new (class Connection {})();
  let context;
  const globals = {
    shop: {
      rate: 2,
      price(n) {
        return n * this.rate;
      },
    },
    wait: blocking(async (n) => n + 1),
    secret: opaque(secret),
    isSecret: (given) => given === secret,
    apply: (callback) => callback(5),
    echo: (value) => value,
    told: withContext((call) => {
      context = call;
      return call.signal.aborted;
    }),
    async *numbers() {
      yield* [1, 2];
    },
  };
  const source = `
    const weak = new WeakMap();
    [shop.price(1) instanceof Promise, await shop.price(4), wait(1), await isSecret(secret), await apply((n) => n * 2),
      await echo(weak) === weak, await told(), await Array.fromAsync(await numbers())]`;
  expect(await pool.run(source, { globals })).toEqual([true, 8, 2, true, 10, true, false, [1, 2]]);
  expect([context.name, context.frame.line, context.signal.aborted]).toEqual(["told", 4, true]);
});

test("a method that two objects share is called on each", async () => {
  function own() {
    return this.n;
  }
  const plain = () => 0;
  const globals = { a: { n: 1, own, plain }, b: { n: 2, own, plain } };
  expect(await pool.run("[await a.own(), await b.own(), a.plain === b.plain]", { globals })).toEqual([1, 2, true]);
});

test("a host's error keeps its fields, and is the cause", async () => {
  const busy = Object.assign(new RangeError("Busy"), { status: 429, token: "secret" });
  const options = { globals: { search: () => Promise.reject(busy) }, errorFields: ["status"] };
  const source = "search().catch((e) => [e instanceof RangeError, e.message, e.status, e.token])";
  expect(await pool.run(source, options)).toEqual([true, "Busy", 429, undefined]);
  expect((await failureOf(pool.run("await search()", options))).cause).toBe(busy);
  const console = () => {
    throw busy;
  };
  expect(await failureOf(pool.run("try { console.log(1) } catch {}", { console }))).toBe(busy);
});

test("console, modules, the clock and libraries work", async () => {
  const lines = [];
  const options = {
    console: (...line) => lines.push(line),
    now: () => 7,
    modules: async (name) => (name === "a.js" ? { source: compile("export default 3"), filename: name } : undefined),
    libraries: [node({ env: { A: "b" } })],
    globals: { bytes: Buffer.from("tea") },
  };
  const source = `import a from "./a.js"; console.warn(a, Date.now(), process.env.A, bytes.toString("hex"))`;
  await pool.run(source, options);
  expect(lines).toEqual([["warn", "3 7 b 746561"]]);
  expect(await pool.run(`(await import("./b")).default`, { modules: { "b.ts": "export default 1 as number" } })).toBe(
    1,
  );
});

test("fetch can be granted", async () => {
  const pretend = async (...request) => Response.json({ got: await new Request(...request).text() });
  const globals = { fetch: guardedFetch({ allow: ["https://shop.example"], fetch: pretend }) };
  const source = `(await fetch(new Request("https://shop.example/", { method: "POST", body: "tea" }))).json()`;
  expect(await pool.run(source, { globals })).toEqual({ got: "tea" });
});

test("bad input is named", async () => {
  const given = (db) => pool.run("1", { globals: { db } });
  await expect(given({ all: [new (class Link {})()] })).rejects.toThrow("globals.db.all[0] is an instance of Link");
  await expect(given(expose({}, {}))).rejects.toThrow("globals.db comes from expose()");
  await expect(pool.run("1", { limit: 1 })).rejects.toThrow("Unknown option limit");
  expect(() => new Pool({ workers: 0 })).toThrow("The option workers must be");
  expect(() => new Pool({ tier: "best" })).toThrow("The option tier must be");
});

test("a signal or the wall limit ends a run that spins or waits in the queue", async () => {
  const controller = new AbortController();
  const { signal } = controller;
  let started;
  const spinning = failureOf(
    pool.run("started(); for (;;);", { signal, globals: { started: () => (started = true) } }),
  );
  const queued = failureOf(pool.run("1", { signal }));
  expect(await failureOf(pool.run("1", { limits: { wall: 5 } }))).toBeInstanceOf(LimitError);
  await expect.poll(() => started, { timeout: 60_000 }).toBe(true);
  controller.abort({ why: "enough" });
  expect(await spinning).toBe(signal.reason);
  expect(await queued).toBe(signal.reason);
  expect(await pool.run("next()")).toBe(11);
});

test("a worker that is killed under load fails one run, and is replaced", async () => {
  const [own, threads] = watchedPool({ workers: 2 });
  await own.run("1");
  let arrivals = 0;
  let open;
  const gate = new Promise((resolve) => (open = resolve));
  const globals = { wait: () => (++arrivals === 2 ? threads[0].terminate().then(open) : gate) };
  const runs = Array.from({ length: 40 }, (_, n) => own.run(`await wait(); ${n}`, { globals }));
  const outcomes = await Promise.allSettled(runs);
  expect(outcomes.filter(({ reason }) => reason).map(({ reason }) => reason.message)).toEqual([
    expect.stringContaining("The pool's worker died"),
  ]);
  expect(outcomes.filter(({ value }, n) => value === n)).toHaveLength(39);
  expect(threads).toHaveLength(3);
});

test("a worker that overstays is replaced", async () => {
  const [own, threads] = watchedPool({ workers: 1, maxQueue: 1 });
  const controller = new AbortController();
  // The event loop gets no turn while a result is copied.
  const options = { signal: controller.signal, console: () => controller.abort() };
  const stuck = failureOf(own.run("({ get a() { console.log(); for (;;); } })", options));
  const after = own.run("2");
  await expect(own.run("3")).rejects.toThrow("maxQueue is 1");
  const closing = own.close();
  await expect(own.run("4")).rejects.toThrow("The pool is closed");
  expect([(await stuck).name, await after, threads.length]).toEqual(["AbortError", 2, 2]);
  await closing;
});

test("a setup that fails is the error of each run", async () => {
  const [own] = watchedPool({ workers: 1, setup: "missing()" });
  for (const _ of [1, 2]) await expect(own.run("1")).rejects.toMatchObject({ kind: "ReferenceError" });
});

test("an idle pool lets the process end", async () => {
  const source = `import { Pool } from "cordon/pool"; console.log(await new Pool({ workers: 1 }).run("6 * 7"))`;
  const { stdout } = await promisify(execFile)(process.execPath, ["--input-type=module", "-e", source]);
  expect(stdout).toMatch(/42/);
});

test("a shared method that reaches its object only through super gets each object", async () => {
  const { nameOf } = {
    __proto__: {
      nameOf() {
        return this.name;
      },
    },
    nameOf() {
      return super.nameOf();
    },
  };
  const globals = { a: { name: "a", nameOf }, b: { name: "b", nameOf } };
  const source = "[await a.nameOf(), await b.nameOf()]";
  expect(await run(source, { globals })).toEqual(["a", "b"]);
  expect(await pool.run(source, { globals })).toEqual(["a", "b"]);
});
