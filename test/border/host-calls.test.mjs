import { setTimeout as delay } from "node:timers/promises";
import { blocking, describeFunction, expose, exposeClass, external, run, runSync, Sandbox, withContext } from "cordon";
import { describe, expect, test, vi } from "vitest";
import { apfl, failureOf, TIERS } from "../support/outcomes.mjs";

const places = ({ frames }) => frames.map(({ name, line }) => `${name}:${line}`);

describe("withContext and onCall", () => {
  test.for(TIERS)("a function is told its call (%s)", async (tier) => {
    const globals = { tools: { who: withContext(({ id, name, frame }, ...args) => ({ id, name, frame, args })) } };
    const [first, second, length] = await run(
      "function ask() {\n  return tools.who(1, 2) }\n[ask(), tools.who(), tools.who.length]",
      {
        tier,
        globals,
        filename: "a.js",
      },
    );
    expect(first).toMatchObject({
      id: 1,
      name: "tools.who",
      frame: { name: "ask", filename: "a.js", line: 2 },
      args: [1, 2],
    });
    expect([second.id, second.frame.line, length]).toEqual([2, 3, 0]);
    expect(await run("\n(tools.who 5).frame.line", { ...apfl, tier, globals })).toBe(2);
  });

  test("it combines with blocking in either order", async () => {
    const slow = async ({ name }, n) => delay(1, name + n);
    const globals = { a: blocking(withContext(slow)), b: withContext(blocking(slow)) };
    expect(await run("a(1) + b(2)", { globals })).toBe("a1b2");
  });

  test("describeFunction sees through the marks", () => {
    const target = (_call, n) => n;
    const marks = { target, isBlocking: true, takesContext: true, mayUseThis: false };
    expect(describeFunction(blocking(withContext(target)))).toEqual(marks);
    const { total } = {
      total() {
        return this.price;
      },
    };
    expect(describeFunction(total)).toEqual({
      target: total,
      isBlocking: false,
      takesContext: false,
      mayUseThis: true,
    });
  });

  test("the signal aborts when the run ends or is stopped", async () => {
    const signals = [];
    const globals = { watch: withContext(({ signal }) => signals.push(signal) && signal.aborted) };
    const box = new Sandbox({ globals, limits: { steps: 1e4 } });
    expect(await box.run("watch(); await new Promise((done) => setTimeout(done, 1)); watch()")).toBe(false);
    const limit = await failureOf(() => box.run("watch(); for (;;);"));
    await box.run("watch(); setInterval(() => {}, 1e5)", { until: "value" });
    expect(signals.map(({ aborted }) => aborted)).toEqual([true, true, true, false]);
    expect([signals[0].reason.name, signals[2].reason]).toEqual(["AbortError", limit]);
    box.dispose();
    expect(signals[3].aborted).toBe(true);
  });

  test("whoever hears of the run's end can use the sandbox", () => {
    const heard = [];
    const atEnd = withContext(({ signal }, callback) => signal.addEventListener("abort", () => heard.push(callback())));
    expect([runSync("atEnd(() => 'late'); 1", { globals: { atEnd } }), heard]).toEqual([1, ["late"]]);
  });

  test("onCall sees every call before it is made, and what it throws, the call throws", () => {
    const log = [];
    class Point {
      x = 1;
      move() {}
    }
    const globals = {
      add: (a, b) => log.push("added") && a + b,
      doc: expose({ text: "a", save() {} }, { get: ["text"], methods: ["save"] }),
      Point: exposeClass(Point, { construct: true, methods: ["move"] }),
      drop: () => log.push("dropped"),
      ask: external(),
    };
    const onCall = ({ id, name, args, frame }) => {
      log.push([id, name, args, frame.line]);
      if (name === "drop") throw new RangeError("not allowed");
    };
    const box = new Sandbox({ globals, onCall });
    box.start(
      "add(1, 2); doc.save(doc.text); new Point(3).move();\ntry { drop() } catch (error) { await ask(error.message) }",
    );
    expect(box.advance().calls).toEqual([{ id: 6, name: "ask", args: ["not allowed"] }]);
    expect(log).toEqual([
      [1, "add", [1, 2], 1],
      "added",
      [2, "doc.save", ["a"], 1],
      [3, "Point", [3], 1],
      [4, "Point.move", [], 1],
      [5, "drop", [], 2],
      [6, "ask", ["not allowed"], 2],
    ]);
  });

  test("the methods of live objects count against limits.calls", () => {
    const globals = { doc: expose({ text: "a", save() {} }, { get: ["text"], methods: ["save"] }) };
    expect(runSync("doc.save(); doc.save(); doc.text", { globals, limits: { calls: 2 } })).toBe("a");
    expect(() => runSync("doc.save(); doc.save(); doc.save()", { globals, limits: { calls: 2 } })).toThrow(/2 calls/);
  });
});

test("a script keeps its own built-ins when the host hands in its own", async () => {
  const lines = [];
  const globals = { Math, JSON, Date, Promise, URL, Map, setTimeout, performance, globalThis, Reflect: { mine: true } };
  const source = `await new Promise((done) => setTimeout(done, 1));
    [Math.max(1, 2), JSON.stringify([1]), new Date(0).getTime(), new URL("a:b").href, new Map().size, typeof process, Reflect]`;
  expect(await run(source, { globals })).toEqual([2, "[1]", 0, "a:b", 0, "undefined", { mine: true }]);

  vi.stubGlobal("console", { log: (text) => lines.push(text) });
  try {
    runSync("console.log('granted')", { globals: { console: globalThis.console } });
  } finally {
    vi.unstubAllGlobals();
  }
  expect(lines).toEqual(["granted"]);
  expect(runSync('parseInt "12px"', { ...apfl, globals: { parseInt } })).toBe(12);
});

describe("a host's failure", () => {
  class HttpError extends Error {
    name = "HttpError";
    status = 429;
    headers = { retry: 3 };
    socket = new (class Socket {})();
    get code() {
      return "BUSY";
    }
  }
  const failure = new HttpError("slow down");
  const globals = {
    now() {
      throw failure;
    },
    later: () => delay(1).then(globals.now),
    blocked: blocking(() => globals.later()),
    ask: external(),
  };
  const fields = (call, errorFields) =>
    run(`try { await ${call}() } catch (error) { ({ ...error }) }`, { globals, errorFields });

  test.for(["now", "later", "blocked"])("brings the fields that errorFields lists (%s)", async (call) => {
    expect(await fields(call, undefined)).toEqual({});
    expect(await fields(call, true)).toEqual({ status: 429 });
    expect(await fields(call, ["code", "headers", "socket", "absent"])).toEqual({
      code: "BUSY",
      headers: { retry: 3 },
    });
  });

  test("that is no Error gives its message, and never its stack", async () => {
    const fail = () => Promise.reject({ message: "no", stack: "/srv/app.js", code: 7 });
    const source = "try { await fail() } catch (error) { [error.message, error.code, error.stack.includes('srv')] }";
    expect(await run(source, { globals: { fail }, errorFields: true })).toEqual(["no", 7, false]);
    expect(() => new Sandbox({ errorFields: "code" })).toThrow(/errorFields/);
  });

  test.for(["now", "later", "blocked"])("is the cause if it is not caught, or thrown again (%s)", async (call) => {
    const causeOf = async (source, options) => (await failureOf(() => run(source, { globals, ...options }))).cause;
    expect(await causeOf(`await ${call}()`)).toBe(failure);
    expect(await causeOf(`try { await ${call}() } catch (error) { await null; throw error }`)).toBe(failure);
    expect(await causeOf(`(${call})`, apfl)).toBe(failure);
    expect(await causeOf(`try { await ${call}() } catch (error) { throw new Error(error.message) }`)).toBe(undefined);
  });

  test.for(TIERS)("has frames from the call, through the functions that await (%s)", async (tier) => {
    const source = (call) => `async function load() { await null;
      const reply = ${call}();
      await reply }
      async function all() { await Promise.all([load()]) }
      await all()`;
    for (const call of ["now", "later", "blocked"]) {
      const error = await failureOf(() => run(source(call), { tier, globals }));
      expect(places(error), call).toEqual(["load:2", "all:4", ":5"]);
      expect(error.value.stack, call).toMatch(/at load .*\n.*at async Promise\.all \(index 0\)\n.*at async all /);
    }
  });

  test("from reject has fields, a cause and the frames of the call, also after a restore", () => {
    const first = new Sandbox({ globals });
    first.start("async function approve() {\n await ask() }\nawait approve()");
    first.advance();
    const box = Sandbox.restore(first.snapshot(), { globals, errorFields: ["status"] });
    box.reject(1, failure);
    expect(() => box.advance()).toThrow(
      expect.objectContaining({
        cause: failure,
        value: expect.objectContaining({ status: 429 }),
        frames: [expect.objectContaining({ name: "approve", line: 2 }), expect.objectContaining({ line: 3 })],
      }),
    );
  });
});

test("format gives an error as the command line prints it", async () => {
  const options = { filename: "rule.js", limits: { steps: 1000 } };
  const error = await failureOf(() => run("function total() {\n  return price }\ntotal()", options));
  expect(error.format().split("\n")).toEqual([
    "rule.js:2:10: ReferenceError: price is not defined",
    "      return price }",
    "             ^",
    "  at total (rule.js:2:10)",
    "  at rule.js:3:1",
  ]);
  expect((await failureOf(() => run("for (;;);", options))).format()).toMatch(
    /^rule\.js:1:\d+: LimitError: .* 1000 steps\n/,
  );
});
