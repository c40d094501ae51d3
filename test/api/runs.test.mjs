import { getEventListeners } from "node:events";
import { setTimeout as delay } from "node:timers/promises";
import * as cordon from "cordon";
import { compile, LimitError, Program, run, runSync, Sandbox, ScriptError } from "cordon";
import { expect, test } from "vitest";
import { apfl, failureOf, MiB, TIERS } from "../support/outcomes.mjs";

const never = () => new Promise(() => {});

test("the package exports these names, and its classes show only their public members", () => {
  const names =
    "FormatError LimitError Pair Program Sandbox ScriptError blocking compile describeFunction expose exposeClass external guardedFetch opaque run runSync withContext";
  expect(Object.keys(cordon).sort().join(" ")).toBe(names);
  const statics = (type) =>
    Object.getOwnPropertyNames(type).filter((name) => !["length", "name", "prototype"].includes(name));
  expect([statics(Sandbox), statics(Program)]).toEqual([["restore"], ["fromBytes"]]);
  expect([Sandbox.name, Program.name, ScriptError.name, LimitError.name]).toEqual([
    "Sandbox",
    "Program",
    "ScriptError",
    "LimitError",
  ]);
});

test("JavaScript sees the standard's globals, the listed ones, and nothing else", () => {
  const standard = `globalThis Infinity NaN undefined eval isFinite isNaN parseFloat parseInt decodeURI decodeURIComponent
    encodeURI encodeURIComponent escape unescape Object Function Boolean Symbol Number BigInt Math Date String RegExp Array
    Error AggregateError EvalError RangeError ReferenceError SuppressedError SyntaxError TypeError URIError Map Set WeakMap
    WeakSet WeakRef FinalizationRegistry ArrayBuffer SharedArrayBuffer DataView Atomics JSON Iterator Promise Proxy Reflect
    DisposableStack AsyncDisposableStack Int8Array Uint8Array Uint8ClampedArray Int16Array Uint16Array Int32Array Uint32Array
    BigInt64Array BigUint64Array Float16Array Float32Array Float64Array Temporal ShadowRealm`;
  const listed = `Intl console setTimeout setInterval clearTimeout clearInterval queueMicrotask structuredClone atob btoa
    TextEncoder TextDecoder performance Performance self navigator Navigator reportError URL URLSearchParams URLPattern DOMException
    QuotaExceededError Event CustomEvent ErrorEvent MessageEvent PromiseRejectionEvent EventTarget AbortController AbortSignal
    MessageChannel MessagePort ByteLengthQueuingStrategy CountQueuingStrategy ReadableByteStreamController ReadableStream
    ReadableStreamBYOBReader ReadableStreamBYOBRequest ReadableStreamDefaultController ReadableStreamDefaultReader
    TransformStream TransformStreamDefaultController WritableStream WritableStreamDefaultController WritableStreamDefaultWriter
    TextDecoderStream TextEncoderStream CompressionStream DecompressionStream Blob File FormData Headers Request Response
    crypto Crypto CryptoKey SubtleCrypto`;
  expect(runSync("Reflect.ownKeys(globalThis).sort()")).toEqual(`${standard} ${listed}`.split(/\s+/).sort());
});

test("each language has its own names: get and call try JavaScript's first, and set writes both", async () => {
  const box = new Sandbox();
  box.runSync("both := 'apfl; only := [1]; add := { a b -> + a b }", apfl);
  box.runSync("const both = 'js'; function read() { return both }");
  expect([box.get("both"), box.get("only"), await box.call("add", 1, 2), box.runSync("typeof only")]).toEqual([
    "js",
    [1],
    3,
    "undefined",
  ]);
  expect(box.runSync("for (let i = 0; i < 5000; i++) read(); read()")).toBe("js");
  box.set("both", 5);
  expect([box.callSync("read"), box.runSync("both", apfl)]).toEqual([5, 5]);
  for (const name of ["absent", "toString"]) expect(() => box.get(name)).toThrow(ReferenceError);
  await expect(box.call("absent")).rejects.toThrow(ReferenceError);
  await expect(box.call("only")).rejects.toThrow(new TypeError("only is not a function"));
});

test.for(TIERS)("set changes a constant for code that is hot, and for code that is running (%s)", (tier) => {
  const box = new Sandbox({ tier, globals: { step: (i) => i === 20000 && box.set("rate", 2) } });
  const source = `
    const rate = 1;
    function total() { let sum = 0; for (let i = 0; i < 30000; i++) { step(i); sum += rate } return sum }
    function read() { return rate }`;
  box.runSync(source);
  box.runSync("for (let i = 0; i < 30000; i++) read()");
  expect(box.callSync("total")).toBe(40000);
  expect(box.callSync("read")).toBe(2);
});

test("a script may declare a name that is also a global", () => {
  const box = new Sandbox({ globals: { name: "host", len: () => "host's" } });
  expect(box.runSync("let name = 'own'; [name, globalThis.name]")).toEqual(["own", "host"]);
  expect(box.runSync("len [1]", apfl)).toBe("host's");
  expect(box.runSync(compile("len [1]", apfl))).toBe("host's");
});

test("the filename picks the language, and declarations last past an await", async () => {
  const box = new Sandbox();
  expect(await box.run("+ 1 2", { filename: "sum.apfl" })).toBe(3);
  await box.run("const a = await 1; var b = 2; function c() {} class D {}");
  expect(box.runSync("[a, b, typeof c, typeof D]")).toEqual([1, 2, "function", "function"]);
});

test("limits of one run replace the sandbox's for that run alone", async () => {
  const box = new Sandbox({ limits: { steps: 1000 } });
  box.runSync("function count(to) { let n = 0; while (n < to) n++; return n }");
  expect(await box.invoke("count", [1e4], { limits: { steps: Infinity } })).toBe(1e4);
  expect(box.usage.steps).toBeGreaterThan(1e4);
  await expect(box.call("count", 1e4)).rejects.toMatchObject({ limit: "steps" });
  await expect(box.run("1", { limits: { memory: 5 } })).rejects.toThrow(/limits\.memory/);
});

test("the wall limit ends every kind of wait", async () => {
  for (const source of [
    "await never()",
    "setInterval(() => {}, 1)",
    "setTimeout(() => {}, 1e6)",
    "for (;;) await now()",
    "import('a.js')",
  ]) {
    const options = { globals: { never, now: async () => {} }, modules: never, limits: { wall: 30 } };
    await expect(run(source, options), source).rejects.toMatchObject({ limit: "wall" });
  }
});

test("a promise that nothing can settle fails the run at once", async () => {
  await expect(run("await new Promise(() => {})")).rejects.toThrow(/never settle/);
  expect(() => runSync("new Promise(() => {})")).toThrow(/never settle/);
  expect(() => runSync("new Promise((done) => setTimeout(done, 1))")).toThrow(/synchronous run cannot wait/);
});

test("a run waits for a callback that a host function has kept, but not for one that it has only called", async () => {
  const globals = { later: (callback) => void setTimeout(callback, 1, 7), now: (callback) => callback() };
  expect(await run("await new Promise((resolve) => later(resolve))", { globals })).toBe(7);
  await expect(run("now(() => {}); await new Promise(() => {})", { globals })).rejects.toThrow(/never settle/);
});

test("a rejection has the place where it was last thrown, also if its reason has no trace", async () => {
  const globals = { fail: () => Promise.reject(new Error("offline")) };
  for (const source of [
    "\nawait fail()",
    "await null;\nthrow 'plain'",
    "export {};\nthrow 5",
    "(async () => {\nthrow 5 })(); 0",
  ]) {
    expect((await failureOf(() => run(source, { globals }))).frames[0], source).toMatchObject({ line: 2 });
  }
});

test("an error's stack shows the script's frames and none of the engine's", async () => {
  const { stack } = await failureOf(() => runSync("function f() { null.a }\nf()", { filename: "a.js" }));
  expect(stack).toMatch(/^ScriptError: TypeError: .*\n {4}at f \(a\.js:1:21\)\n {4}at a\.js:2:1(\n|$)/);
  expect(stack).not.toContain("engine");
});

test("a module may be a Program, and its key may start with ./", async () => {
  const modules = { "./a.js": compile("export default 1") };
  expect(await run("(await import('./a.js')).default", { modules })).toBe(1);
});

test("a run waits for host calls that the script does not, and a failed run drops them", async () => {
  const seen = [];
  const box = new Sandbox({ globals: { slow: () => delay(5), note: (text) => seen.push(text) } });
  await box.run("slow().then(() => note('first')); 0");
  await expect(box.run("slow().then(() => note('dropped')); throw 1")).rejects.toThrow(ScriptError);
  await box.run("await slow(); await slow()");
  expect(seen).toEqual(["first"]);
});

test("a signal stops a queued run without touching the one in progress, and leaves no listener", async () => {
  const box = new Sandbox({ globals: { slow: () => delay(20, "done") } });
  const controller = new AbortController();
  const { signal } = controller;
  expect(await box.run("await slow()", { signal })).toBe("done");
  const runs = [box.run("await slow()"), box.run("var ran = true", { signal }), box.run("typeof ran")];
  controller.abort("left");
  expect((await Promise.allSettled(runs)).map(({ value, reason }) => value ?? reason)).toEqual([
    "done",
    "left",
    "undefined",
  ]);
  expect(await failureOf(() => box.runSync("1", { signal }))).toBe("left");
  expect(getEventListeners(signal, "abort")).toEqual([]);
});

test("many overlapping calls run in order, whichever of them fail", async () => {
  const box = new Sandbox({ globals: { slow: () => delay(0) } });
  box.runSync(
    "const order = []; async function note(n) { if (n % 2) await slow(); order.push(n); if (n % 3) throw n }",
  );
  const numbers = Array.from({ length: 30 }, (_, n) => n);
  await Promise.allSettled(numbers.map((n) => box.call("note", n)));
  expect(box.get("order")).toEqual(numbers);
});

test("a queued call takes its arguments as they were when it was made", async () => {
  const box = new Sandbox({ globals: { slow: () => delay(1) } });
  box.runSync("async function echo(row) { await slow(); return row.id }");
  const row = { id: 0 };
  const calls = [1, 2, 3].map((id) => box.call("echo", Object.assign(row, { id })));
  expect(await Promise.all(calls)).toEqual([1, 2, 3]);
});

test("timers fire in order and in real time under run, also when now stands still", async () => {
  const source = "const order = []; for (const n of [30, 10, 20]) setTimeout(() => order.push(n), n); order";
  expect(await run(source, { now: () => 0 })).toEqual([10, 20, 30]);
});

test("a rejection that is handled before the run ends is no failure", async () => {
  expect(
    await run("const p = Promise.reject(1); await new Promise((done) => setTimeout(done)); p.catch(() => 'late')"),
  ).toBe("late");
});

test("a sandbox that is full can still run a script that frees data", async () => {
  const box = new Sandbox({ limits: { memory: 2 * MiB } });
  await expect(box.run("var all = []; for (;;) all.push({ all })")).rejects.toMatchObject({ limit: "memory" });
  await box.run("all = null");
  expect(box.usage.memory).toBeLessThan(MiB / 4);
  expect(await box.run("new Array(1e5).fill(0).length")).toBe(1e5);
});

test("a full sandbox cannot grow by many small runs", () => {
  const box = new Sandbox({ limits: { memory: MiB / 8 } });
  box.runSync("var head; function grow() { for (let i = 0; i < 300; i++) head = { head } }");
  for (let round = 0; round < 120; round++) {
    try {
      box.callSync("grow");
    } catch (error) {
      expect(error.limit).toBe("memory");
    }
  }
  expect(box.usage.memory).toBeLessThan(1.4 * MiB);
  box.set("head", null);
  expect(box.runSync("grow(); 1")).toBe(1);
});

test("what set replaces is garbage", () => {
  const box = new Sandbox({ limits: { memory: MiB } });
  const rows = Array.from({ length: 1000 }, (_, id) => ({ id }));
  for (let round = 0; round < 30; round++) box.set("rows", rows);
  expect(box.runSync("rows.length")).toBe(1000);
});

test("what an option's function throws ends the run, and the script cannot catch it", async () => {
  const failure = new Error("the host's own");
  const fail = () => {
    throw failure;
  };
  expect(await failureOf(() => run("try { console.log(1) } catch {}", { console: fail }))).toBe(failure);
  expect(await failureOf(() => run("try { Date.now() } catch {}", { now: fail }))).toBe(failure);
});

test("output costs the same steps whether or not the host listens", () => {
  const stepsOf = (options, source, language) => {
    const box = new Sandbox(options);
    box.runSync(source, { language });
    return box.usage.steps;
  };
  const source = "console.log('x'.repeat(1e4))";
  expect(stepsOf({}, source)).toBe(stepsOf({ console() {} }, source));
  expect(stepsOf({}, source)).toBeGreaterThan(stepsOf({}, "'x'.repeat(1e4)") + 1000);
});

test("a missing or broken module is a ScriptError with its place", async () => {
  const modules = { "broken.js": "export default\n  *" };
  const missing = await failureOf(() => run("\nimport 'toString'", { modules, filename: "main.js" }));
  expect(missing).toMatchObject({
    message: expect.stringContaining("toString"),
    frames: [{ filename: "main.js", line: 2 }],
  });
  const broken = await failureOf(() => run("import 'broken.js'", { modules }));
  expect(broken).toMatchObject({ kind: "SyntaxError", frames: [{ filename: "broken.js", line: 2, column: 3 }] });
  await expect(run("import 'a.js'", { modules: () => 5 })).rejects.toThrow(
    /source of the module a\.js must be a string/,
  );
});

test("errors of both languages have their kind and value", async () => {
  const kindOf = async (source, options) => {
    const { kind, message, value } = await failureOf(() => run(source, options));
    return [kind, message, value];
  };
  expect(await kindOf("throw { code: 404 }")).toEqual(["Thrown", "{ code: 404 }", { code: 404 }]);
  expect(await kindOf("throw undefined")).toEqual(["Thrown", "undefined", undefined]);
  expect(await kindOf("throw Object.assign(new Error('m'), { name: 'Mine', code: 7 })")).toMatchObject([
    "Mine",
    "m",
    { code: 7 },
  ]);
  expect(await kindOf("raise 'value-error :: 'bad", apfl)).toMatchObject(["value-error", "bad", { right: "bad" }]);
  expect(await kindOf("raise [1]", apfl)).toEqual(["Thrown", "[1]", [1]]);
  expect((await kindOf("(", apfl))[0]).toBe("syntax-error");
});

test("a thrown value whose getters never end or throw still ends in a clear error", async () => {
  const limits = { steps: 1e5 };
  await expect(run("throw { get message() { for (;;); } }", { limits })).rejects.toMatchObject({ limit: "steps" });
  await expect(run("const { proxy, revoke } = Proxy.revocable({}, {}); revoke(); throw proxy")).rejects.toMatchObject({
    kind: "Thrown",
  });
});

test.for([
  [() => new Sandbox({ globals: [] }), /globals must be a plain object/],
  [() => new Sandbox({ language: "apfl" }), /Unknown option language/],
  [() => new Sandbox({ limits: { time: "5" } }), /limits\.time must be/],
  [() => new Sandbox({ timeZone: "Mars/Olympus" }), /timeZone must be/],
  [() => new Sandbox({ modules: { "a.js": 5 } }), /modules\["a\.js"\] must be a string/],
  [() => new Sandbox({ console }), /console must be a function/],
  [() => new Sandbox().runSync("1", { globals: {} }), /Unknown option globals/],
  [() => runSync("1", { signal: {} }), /signal must be an AbortSignal/],
  [() => runSync(() => 1), /source must be a string or a Program/],
  [() => runSync("1", { limits: { depth: 1.5 } }), /depth must be a positive whole number/],
  [() => runSync(compile("1"), apfl), /language must be "javascript"/],
  [() => compile("1", { tier: "auto" }), /Unknown option tier/],
  [() => Program.fromBytes("text"), /bytes must be a Uint8Array/],
])("a wrong call is a TypeError: %#", ([call, message]) => {
  expect(call).toThrow(TypeError);
  expect(call).toThrow(message);
});

test("compile reports syntax errors and keeps to limits, and a module program runs in many sandboxes", async () => {
  expect(() => compile("1 +", { filename: "a.js" })).toThrow(expect.objectContaining({ kind: "SyntaxError" }));
  expect(() => compile("1;".repeat(1e5), { limits: { steps: 1000 } })).toThrow(LimitError);
  const program = Program.fromBytes(compile("import n from 'n.json'; export default n + 1").toBytes());
  for (const n of [1, 2]) expect((await run(program, { modules: { "n.json": `${n}` } })).default).toBe(n + 1);
});
