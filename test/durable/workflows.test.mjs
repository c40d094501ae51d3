import { blocking, compile, LimitError, Pair, ScriptError } from "cordon";
import { Workflows } from "cordon/durable";
import { node } from "cordon/node";
import { Redis } from "ioredis";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { temporaryFolder } from "../support/temporary-folder.mjs";
import { hasRedis, PATIENTLY, startRedis, workerProcesses } from "./support.mjs";

if (!hasRedis) console.warn("Skipping the tests of cordon/durable: redis-server is not on the PATH.");

describe.skipIf(!hasRedis)("workflows", () => {
  let server;
  let redis;
  let sets = 0;
  beforeAll(async () => {
    server = await startRedis();
    redis = new Redis(server.url);
  });
  afterAll(async () => {
    await redis.quit();
    await server.stop();
  });

  function connect(options) {
    const workflows = new Workflows({ connection: server.url, onError() {}, ...options });
    onTestFinished(() => workflows.close());
    return workflows;
  }

  /** Workflows of their own, with a worker in this process. */
  function setUp(work, options) {
    const name = `set${++sets}`;
    const workflows = connect({ name, ...options });
    workflows.work(work);
    const reaches = (id, state) =>
      expect.poll(() => workflows.status(id), { ...PATIENTLY, interval: 5 }).toMatchObject(state);
    const outcome = async (id, ...given) => (await workflows.start(id, ...given)) && workflows.result(id);
    return { workflows, reaches, outcome, prefix: `cordon:{${name}}:` };
  }

  test("values travel as they cross the border", async () => {
    const value = { big: 2n ** 70n, map: new Map([[1, new Set([new Date(3)])]]), pair: new Pair(1, undefined) };
    Object.assign(value, { self: value, bytes: new Float64Array([0.5]) });
    const { workflows, reaches } = setUp({ effects: { echo: (_context, given) => given } });
    await workflows.start("a:1", compile("await ask(await echo(input))"), { input: value, calls: ["ask"] });
    await reaches("a:1", { status: "waiting", calls: [{ id: 2, name: "ask" }] });
    expect((await workflows.status("a:1")).calls[0].args).toStrictEqual([value]);
    expect([await workflows.answer("a:1", 2, value), await workflows.answer("a:1", 2, 0)]).toEqual([true, false]);
    expect(await workflows.result("a:1")).toStrictEqual(value);
  });

  test("a failure keeps its class, and what cannot be stored is named", async () => {
    const effects = { send() {}, leak: () => new WeakMap() };
    const { outcome } = setUp({ effects, limits: { steps: 1e5 } });
    const failure = (source) => outcome(source, source).then(expect.unreachable, (error) => error);
    expect(await failure("\nnull.a")).toMatchObject({
      constructor: ScriptError,
      kind: "TypeError",
      frames: [{ line: 2 }],
    });
    expect(await failure("let let")).toMatchObject({ kind: "SyntaxError" });
    expect(await failure("for (;;);")).toMatchObject({ constructor: LimitError, limit: "steps" });
    expect(await failure("throw { message: 'odd', f() {} }")).toMatchObject({ kind: "Thrown", message: "odd" });
    expect((await failure("({ f() {} })")).message).toBe("result.f is a function, which a workflow cannot store");
    expect((await failure("await send(() => 1)")).message).toContain("In the call of send, arguments[0] is a function");
    expect((await failure("await leak()")).message).toContain("result is an instance of WeakMap");
  });

  test("workers take libraries, modules and blocking effects, in any language", async () => {
    const effects = { twice: blocking(async (_context, n) => 2 * n) };
    const { outcome } = setUp({ effects, libraries: [node()], modules: async () => "export default 4" });
    expect(await outcome("js", `Buffer.from([twice((await import("a")).default)]).toString("hex")`)).toBe("08");
    expect(await outcome("apfl", "twice input", { language: "apfl", input: 3 })).toBe(6);
  });

  test("an effect is tried again under one key, until its error is final", async () => {
    const attempts = [];
    const effects = {
      flaky({ key, attempt }) {
        attempts.push(key);
        if (attempt < 2) throw new Error("Down");
        return "up";
      },
      broken: () => Promise.reject(Object.assign(new RangeError("Gone"), { status: 410 })),
    };
    const { outcome } = setUp({ effects, attempts: 2, errorFields: true });
    const source = "[await flaky(), await broken().catch((error) => [error.name, error.status])]";
    expect(await outcome("a", source)).toEqual(["up", ["RangeError", 410]]);
    expect(attempts).toEqual([attempts[0], attempts[0]]);
  });

  test("a call that keeps failing shows as a problem, and can be settled by hand", async () => {
    const { workflows, reaches } = setUp({ effects: { pay: () => Promise.reject(new Error("Down")) } });
    await workflows.start("a", "pay().catch((error) => error.message)");
    await reaches("a", { problem: "Down", calls: [{ id: 1, name: "pay" }] });
    await workflows.reject("a", 1, new Error("Given up"));
    expect(await workflows.result("a")).toBe("Given up");
  });

  test("an effect starts while the script computes, and an endless script holds up no other", async () => {
    let wasCalled = false;
    const { workflows, outcome } = setUp({ effects: { note: () => (wasCalled = true) }, concurrency: 1, slice: 20 });
    await workflows.start("endless", "note(); for (;;);");
    await expect.poll(() => wasCalled, PATIENTLY).toBe(true);
    expect(await outcome("short", "1")).toBe(1);
    expect([await workflows.cancel("endless"), await workflows.cancel("endless")]).toEqual([true, false]);
    await expect(workflows.result("endless")).rejects.toThrow("was cancelled");
  });

  test("a workflow has one timer job however often it is answered, and none after its end", async () => {
    const { workflows, reaches, prefix } = setUp();
    const source =
      "const timer = setTimeout(() => {}, 1e7); for (let i = 0; i < 30; i++) await ask(); clearTimeout(timer)";
    await workflows.start("a", source, { calls: ["ask"] });
    const timers = () => redis.zcard(`${prefix}jobs:delayed`);
    for (let id = 1; id <= 30; id++) {
      await reaches("a", { status: "waiting", calls: [{ id }] });
      await expect.poll(timers, { ...PATIENTLY, interval: 5 }).toBe(1);
      await workflows.answer("a", id);
    }
    await workflows.result("a");
    await expect.poll(timers, PATIENTLY).toBe(0);
    expect(await redis.keys(`${prefix}answers:*`)).toEqual([]);
  });

  test("a worker keeps a sandbox only while the stored version is its own", async () => {
    const { workflows, reaches, prefix } = setUp();
    await workflows.start("a", "await ask() + await ask()", { calls: ["ask"] });
    const spoilAndAnswer = async (id) => {
      await reaches("a", { status: "waiting", calls: [{ id }] });
      const snapshot = await redis.getset(`${prefix}content:a`, "AAAA");
      if (id === 2) await redis.hset(`${prefix}record:a`, "version", "another's");
      await workflows.answer("a", id, id);
      return snapshot;
    };
    await spoilAndAnswer(1);
    const snapshot = await spoilAndAnswer(2);
    await reaches("a", { status: "running", problem: expect.any(String) });
    await redis.set(`${prefix}content:a`, snapshot);
    expect(await workflows.result("a")).toBe(3);
  });

  test("a job that was never added is made up for, and old records go", async () => {
    const workflows = connect({ name: "swept", keepFor: 0 });
    await workflows.start("a", "note()");
    await redis.del(await redis.keys("cordon:{swept}:jobs:*"));
    let notes = 0;
    workflows.work({ effects: { note: () => ++notes } });
    await expect.poll(() => workflows.status("a"), PATIENTLY).toBeUndefined();
    expect(notes).toBe(1);
    expect((await redis.keys("cordon:{swept}:*")).filter((key) => !key.includes(":jobs:"))).toEqual([]);
  });

  test("a lost job is made up for also while its workflow keeps changing", async () => {
    let isUp = false;
    const { workflows, reaches, prefix } = setUp({ effects: { pay: () => isUp || Promise.reject(new Error("Down")) } });
    const source = "const timer = setInterval(() => {}, 200); await pay(); clearInterval(timer); 'paid'";
    await workflows.start("a", source);
    const lose = () => redis.zrem(`${prefix}jobs:delayed`, "effect/a/1");
    await expect.poll(lose, PATIENTLY).toBe(1);
    await redis.del(`${prefix}jobs:effect/a/1`);
    isUp = true;
    await reaches("a", { value: "paid" });
  });

  test("they are listed by status and in pages, and bad input is refused at once", async () => {
    const { workflows, reaches, outcome } = setUp();
    for (const id of ["c", "a"]) await outcome(id, "1");
    await workflows.start("b", "ask()", { calls: ["ask"] });
    await reaches("b", { status: "waiting" });
    expect(await workflows.start("b", "2")).toBe(false);
    expect(await workflows.list({ after: "a", limit: 1 })).toEqual([{ id: "b", status: "waiting" }]);
    expect((await workflows.list({ status: "done" })).map(({ id }) => id)).toEqual(["a", "c"]);

    await expect(workflows.answer("z", 1)).rejects.toThrow('There is no workflow with the id "z"');
    await expect(workflows.answer("b", 2)).rejects.toThrow("has made no call with the id 2");
    await expect(workflows.start("d", "1", { input: { f() {} } })).rejects.toThrow("input.f is a function");
    await expect(workflows.result("b", { signal: AbortSignal.abort("enough") })).rejects.toBe("enough");
    expect(() => workflows.work({ effect: {} })).toThrow("Unknown option effect");
    expect(() => new Workflows({})).toThrow("needs the option connection");
  });

  test("nothing is lost when workers die inside a slice and after an effect", async () => {
    const workflows = connect();
    const processes = workerProcesses(server.url);
    await workflows.start("a", "console.log('pricing'); await charge(4)");
    for (const point of ["pricing", "charged"]) expect(await processes.start(point).exited).toEqual([null, "SIGKILL"]);
    processes.start();
    expect(await workflows.result("a")).toBe(8);
    const [first, ...others] = processes.charges();
    expect(others).toEqual([first]);
  });

  test("an effect that ends while Redis is down is not lost", async () => {
    const folder = temporaryFolder();
    let own = await startRedis({ folder });
    onTestFinished(() => own.stop());
    let refusals = 0;
    const { workflows } = setUp(
      { lockDuration: 1000, effects: { pull: async () => void (refusals === 0 && (await own.stop())) } },
      { connection: own.url, onError: () => refusals++ },
    );
    await workflows.start("a", "await pull(); await new Promise((wake) => setTimeout(wake, 10)); 'through'");
    await expect.poll(() => refusals, PATIENTLY).toBeGreaterThan(8);
    own = await startRedis({ folder, port: own.port });
    expect(await workflows.result("a")).toBe("through");
  });
});
