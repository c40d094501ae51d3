import { runInNewContext } from "node:vm";
import { opaque, Pair, run, runSync, Sandbox } from "cordon";
import fc from "fast-check";
import { expect, test } from "vitest";
import { apfl, failureOf, MiB } from "../support/outcomes.mjs";

const thereAndBack = (value, options) => runSync("value", { ...options, globals: { value } });

test("any data comes back as structuredClone would give it", () => {
  const kinds = {
    withBigInt: true,
    withDate: true,
    withMap: true,
    withSet: true,
    withTypedArray: true,
    withSparseArray: true,
  };
  const holds = (value) => void expect(thereAndBack(value)).toStrictEqual(structuredClone(value));
  fc.assert(fc.property(fc.anything({ ...kinds, stringUnit: "binary" }), holds), { seed: 1, numRuns: 300 });
});

test("any JSON value comes back from apfl as it was", () => {
  const holds = (value) => void expect(thereAndBack(value, apfl)).toEqual(value);
  fc.assert(fc.property(fc.jsonValue(), holds), { seed: 1, numRuns: 200 });
});

test("a null prototype is kept, and the objects of another host realm cross like any", () => {
  expect(Object.getPrototypeOf(thereAndBack(Object.create(null)))).toBe(null);
  const foreign = runInNewContext("({ list: [new Map([[1, new Date(5)]]), /a/g, new RangeError('far')] })");
  expect(thereAndBack(foreign)).toEqual({ list: [new Map([[1, new Date(5)]]), /a/g, new RangeError("far")] });
});

test("an object that inherits nothing, as console, is plain", () => {
  const inheriting = (prototype) => Object.assign(Object.create(prototype), { a: 1 });
  expect(thereAndBack(inheriting({}))).toStrictEqual({ a: 1 });
  expect(() => thereAndBack(inheriting({ b: 2 }))).toThrow(TypeError);
});

test("an error keeps its name, message and cause, and nothing else of the host's", () => {
  const error = Object.assign(new Error("outer", { cause: new TypeError("inner") }), {
    name: "DbError",
    password: "x",
  });
  const source =
    "[error.name, error.message, error.cause instanceof TypeError, error.password, error.stack.includes('test'), error]";
  const [name, message, hasCause, password, showsHost, back] = runSync(source, { globals: { error } });
  expect([name, message, hasCause, password, showsHost]).toEqual(["DbError", "outer", true, undefined, false]);
  expect([back instanceof Error, back.name, back.cause.message]).toEqual([true, "DbError", "inner"]);
});

test("a Buffer is a Uint8Array of its own bytes alone", () => {
  const globals = { bytes: Buffer.from("abc") };
  expect(runSync("[bytes.constructor.name, bytes.buffer.byteLength, ...bytes]", { globals })).toEqual([
    "Uint8Array",
    3,
    97,
    98,
    99,
  ]);
});

test("a pair is frozen in JavaScript and converts back", () => {
  const globals = { pair: new Pair(1, [2]) };
  expect(runSync("[Object.isFrozen(pair), { ...pair }, pair]", { globals })).toStrictEqual([
    true,
    { left: 1, right: [2] },
    globals.pair,
  ]);
  expect(runSync("a :: [b] := pair; b :: a", { ...apfl, globals })).toStrictEqual(new Pair(2, 1));
});

test("apfl takes maps, typed arrays and undefined by the table", () => {
  const value = [new Map([["a", undefined]]), new Map([[[1], 2]]), Int8Array.of(-1), new Map()];
  expect(thereAndBack(value, apfl)).toStrictEqual([{ a: null }, new Map([[[1], 2]]), [-1], {}]);
});

test("a global that only apfl refuses raises type-error when apfl reads it", () => {
  const cycle = [];
  cycle.push(cycle);
  for (const value of [1n, cycle, new Date(), /a/, new Error("e"), new ArrayBuffer(1)]) {
    const box = new Sandbox({ globals: { data: { value }, fine: 1 } });
    expect(box.runSync("fine", apfl)).toBe(1);
    expect(box.runSync("try { data } { 'type-error:message -> message }", apfl)).toMatch(/^globals\.data\.value/);
    expect(box.runSync("data.value")).toEqual(value);
  }
});

test("what cannot cross is refused by its path, wherever it is passed", async () => {
  const box = new Sandbox({ globals: { give: () => ({ rows: [new WeakMap()] }) } });
  box.runSync("function take() {}");
  expect(() => box.set("a", { "b c": [Symbol()] })).toThrow(/^globals\.a\["b c"\]\[0\] is a symbol.*opaque\(\)/);
  expect(() => box.get("a")).toThrow(ReferenceError);
  const error = await failureOf(() => box.call("take", 1, { at: new TextEncoder() }));
  expect([error instanceof TypeError, error.message]).toEqual([
    true,
    expect.stringMatching(/^args\[1\]\.at is an instance of TextEncoder/),
  ]);
  expect(box.runSync("try { give() } catch (e) { String(e) }")).toMatch(
    /^TypeError: give\(\)\.rows\[0\] is an instance of WeakMap/,
  );
});

test("an opaque token has nothing to read, and is the same each time, in both languages", () => {
  const secret = { key: 1 };
  const box = new Sandbox({ globals: { token: opaque(secret), again: () => opaque(secret), number: opaque(5) } });
  expect(box.runSync("[Reflect.ownKeys(token), JSON.stringify(token), token === again(), number]")).toEqual([
    [],
    "{}",
    true,
    5,
  ]);
  const [same, back] = box.runSync("[(== token (again)) token]", apfl);
  expect([same, back === secret]).toEqual([true, true]);
});

test("what has no copy leaves as a token, the same each time, that only its own sandbox takes back", () => {
  const box = new Sandbox();
  box.runSync("var all = [Symbol(), new WeakMap(), [].values()]; function indexOf(it) { return all.indexOf(it) }");
  const tokens = box.get("all");
  expect(tokens.map((token) => box.callSync("indexOf", token))).toEqual([0, 1, 2]);
  expect(box.get("all").every((token, i) => token === tokens[i])).toBe(true);
  expect(() => thereAndBack(tokens[0])).toThrow(/token of another sandbox/);
  const symbol = box.runSync("mine := (symbol); is-mine := { s -> == s mine }; mine", apfl);
  expect(box.callSync("is-mine", symbol)).toBe(true);
});

test("getters and proxies run as guest code while a value is copied", () => {
  const source = `({ get a() { return 1 }, b: new Proxy({ c: 0 }, { get: () => 2 }), d: new Proxy([3], {}), [Symbol()]: 4 })`;
  expect(runSync(source)).toStrictEqual({ a: 1, b: { c: 2 }, d: [3] });
  expect(() => runSync("({ get a() { throw new RangeError('no') } })")).toThrow(
    expect.objectContaining({ kind: "RangeError" }),
  );
});

test("an arguments object leaves as a plain object", () => {
  expect(runSync("(function (a) { return arguments })(1, 2)")).toStrictEqual({ 0: 1, 1: 2 });
});

test("keys that the host's objects inherit are plain data", () => {
  const back = runSync("['__proto__ -> ['admin -> true], 'toString -> 1, 'constructor -> 2]", apfl);
  expect(Object.entries(back)).toEqual([
    ["__proto__", { admin: true }],
    ["toString", 1],
    ["constructor", 2],
  ]);
  expect(Object.getPrototypeOf(back)).toBe(Object.prototype);
});

test("promises cross in both directions, also inside data", async () => {
  const globals = { given: { late: Promise.resolve([1]), failed: Promise.reject(new RangeError("no")) } };
  const { sum, failure } = await run("({ sum: given.late.then(([n]) => n + 1), failure: given.failed.then() })", {
    globals,
  });
  expect(await sum).toBe(2);
  await expect(failure).rejects.toMatchObject({ kind: "RangeError", message: "no" });
});

test("a synchronous run sees a host promise that has settled", async () => {
  const box = new Sandbox({ globals: { given: Promise.resolve(5) } });
  await Promise.resolve();
  expect(box.runSync("await given")).toBe(5);
});

test("a result with a then is settled under the run's limits", async () => {
  expect(await run("({ then: (resolve) => resolve(5) })")).toBe(5);
  await expect(run("({ then() {} })")).rejects.toThrow(/never settle/);
});

test("the memory limit bounds what is passed in, and one copy out", async () => {
  const limits = { memory: MiB };
  expect(() => new Sandbox({ limits, globals: { big: new Uint8Array(2 * MiB) } })).toThrow(/memory limit of 1 MiB/);
  const box = new Sandbox({ limits });
  expect(() =>
    box.set(
      "rows",
      Array.from({ length: 1e5 }, (_, id) => ({ id })),
    ),
  ).toThrow(/memory limit/);
  const views = "const buffer = new ArrayBuffer(4e5); Array.from({ length: 50 }, () => new Uint8Array(buffer))";
  await expect(box.run(views)).rejects.toMatchObject({ limit: "memory" });
  expect(box.runSync("const text = 'x'.repeat(1e5); new Array(1000).fill(text)")).toHaveLength(1000);
  expect(box.runSync("const sparse = []; sparse[4e9] = 1; sparse")).toHaveLength(4e9 + 1);
});
