// A script gathers all that it can reach. Then the heap is walked from outside, and must hold only the engine's cells.

import { Readable } from "node:stream";
import { inspect } from "node:util";
import { expect, test } from "vitest";
import { internals } from "../support/internals.mjs";
import { apfl, TIERS } from "../support/outcomes.mjs";

const { blocking, HeapMarker, engineBehind, expose, exposeClass, opaque, Pair, Sandbox, withContext } = internals;

/** Every member that is not listed leads to the host, and so does every prototype. */
class Vault {
  static secret = process;
  static open = () => new Vault();
  secret = process;
  data = { a: [] };
  get leak() {
    return process;
  }
  use(callback) {
    return [this, Vault, callback?.(this)];
  }
}
const LISTED = { get: ["data", "leak"], set: ["data"], methods: ["use"] };

async function* items() {
  yield { a: [] };
  yield process;
}

const webValues = () => [
  new URL("a:b"),
  new Request("https://a.example/", { method: "POST", body: new FormData() }),
  new Response("a"),
  new File(["a"], "a"),
  ReadableStream.from(items()),
  new AbortController().signal,
  AbortSignal.abort(new Error("a", { cause: [] })),
];

const thrower = (value) => () => {
  throw value;
};

const hostValues = () => ({
  data: [{ a: [1n, "x".repeat(300)] }, new Map([[{}, new Set([[]])]]), new Date(0), /a/, new Pair([], {})],
  binary: [Buffer.from("a"), new ArrayBuffer(1), new DataView(new ArrayBuffer(1)), new Float64Array(1)],
  errors: [new AggregateError([new TypeError("a")], "b", { cause: { c: [] } }), new DOMException("d")],
  promises: [Promise.resolve({ a: [] }), Promise.reject(new Error("a"))],
  token: opaque(process),
  Vault: exposeClass(Vault, { ...LISTED, construct: true, static: ["open"] }),
  live: [
    expose(new Vault(), LISTED),
    expose(
      Object.assign(() => {}, { use() {}, secret: process }),
      LISTED,
    ),
  ],
  iterables: [items(), Readable.from(items()), { [Symbol.asyncIterator]: items }],
  web: webValues(),
  calls: [
    () => ({ nested: () => [] }),
    async () => [{}],
    blocking(async () => [{}]),
    withContext((call) => call),
    items,
    webValues,
    () => process,
    () => Symbol(),
    () => Promise.reject(process),
    (callback) =>
      callback(
        { a: [] },
        Object.assign(() => {}, { secret: process }),
      ),
    function recurse() {
      recurse();
    },
    class {},
    ...[
      new Error("a", { cause: process }),
      Object.assign(new Error("a"), { socket: process, data: [] }),
      process,
      thrower,
      Symbol(),
      { name: {}, message: [] },
    ].map(thrower),
  ],
});

const GATHER = `
  const found = new Set([globalThis, function* () {}, async () => {}, async function* () {}]);
  const attempt = (action) => { try { found.add(action()) } catch (error) { found.add(error) } };
  const awaited = async (action) => { try { found.add(await action()) } catch (error) { found.add(error) } };
  const keep = function (...args) { found.add(this).add(args).add(arguments) };
  Error.prepareStackTrace = function (error, sites) {
    keep.call(this, error, sites);
    for (const site of sites.splice(0, 2)) {
      found.add(site);
      if (found.size < 1000) for (const name of Reflect.ownKeys(Object.getPrototypeOf(site))) attempt(() => site[name]());
    }
  };
  found.add(new Error().stack);
  for (const object of [...host.live, new host.Vault(), host.Vault.open(), new (class extends host.Vault {})(), host.Vault]) {
    found.add(object);
    for (const name of ["data", "leak", "secret", "constructor", "__proto__"]) attempt(() => object[name]);
    attempt(() => object.use(keep));
  }
  for (const iterable of [...host.iterables, host.web[4], host.web[1].body]) {
    const iterator = iterable[Symbol.asyncIterator]();
    found.add(iterator);
    for (const name of ["next", "next", "return"]) await awaited(() => iterator[name](keep));
  }
  for (const body of host.web.slice(2, 4)) await awaited(() => body.bytes());
  found.add(host.web.at(-1).reason);
  for (const call of host.calls) await awaited(() => call(keep));
  for (const promise of host.promises) await awaited(() => promise);
  for (const name of ["absent.js", "failing.js", "broken.js", "a.js", "a.json", "a.apfl"]) await awaited(() => import(name));
  for (const source of ["(", "(function f() { f() })()", "null.a", "'a'.repeat(2 ** 40)", "1n << (1n << 40n)", "new RegExp('(')",
    "new Intl.NumberFormat('!')", "new Intl.DateTimeFormat('en').formatToParts(NaN)", "new Intl.DateTimeFormat('en').formatToParts(0)",
    "new Intl.Collator().resolvedOptions()", "[...new Intl.Segmenter().segment('a')]", "new Intl.Locale('en').maximize()",
    "structuredClone(keep)", "atob('!')", "decodeURI('%')", "JSON.parse('{')", "'a'.normalize('x')", "1..toFixed(500)",
    "new TextDecoder('utf-8', { fatal: true }).decode(Uint8Array.of(255))", "new ArrayBuffer(2 ** 50)", "BigInt('x')",
    "/(?<a>a)/d.exec('a')", "'a'.matchAll(/a/g)", "[[].values().map(keep), ''[Symbol.iterator](), new Map().keys(), new Set().keys()]",
  ]) attempt(() => eval(source));
  for (const value of found) {
    if (Object(value) !== value) continue;
    found.add(Object.getPrototypeOf(value));
    if (value instanceof Error) found.add(value.stack);
    if (value === host.data[1]) found.add([...value]);
    for (const key of Reflect.ownKeys(value)) {
      const { value: content, get, set } = Object.getOwnPropertyDescriptor(value, key);
      found.add(key).add(content).add(get).add(set);
    }
  }
  found.size`;

const modules = (name) => {
  if (name === "failing.js") throw new Error("a", { cause: process });
  return {
    "broken.js": "(",
    "a.js": "export default import.meta",
    "a.json": "[{}]",
    "a.apfl": "[{ 1 } (symbol) 1 :: 2]",
  }[name];
};

const isCell = (value) => Object.hasOwn(value, "mark") && typeof value.traceChildren === "function";

/** The values in a sandbox's heap that are neither primitives nor cells. */
function strangersIn(box) {
  const strangers = [];
  class Walk extends HeapMarker {
    value(value) {
      if (Object(value) !== value || isCell(value)) return super.value(value);
      strangers.push(inspect(value, { depth: 0 }));
      return value;
    }
  }
  const walk = new Walk(Infinity);
  walk.value(engineBehind(box).machine);
  walk.finish(() => {});
  return strangers;
}

test.for(TIERS)("nothing that a script can reach is the host's (%s)", async (tier) => {
  const host = hostValues();
  const box = new Sandbox({
    tier,
    modules,
    globals: { host, calls: host.calls, vault: host.live[0], items },
    errorFields: ["socket", "data"],
    onCall() {},
    limits: { time: Infinity, depth: 1000 },
  });
  expect(await box.run(GATHER)).toBeGreaterThan(1500);
  await box.run("found := map { call -> try { call identity } identity } calls; nil", apfl);
  await box.run("more := [vault.data vault.use (vault.use) (try { map identity (items) } identity)]; nil", apfl);
  expect(strangersIn(box)).toEqual([]);
  const escapes = `[...found].filter((value) => typeof value === "function")
    .map((value) => value.constructor.constructor("return typeof process")()).filter((type) => type !== "undefined")`;
  expect(box.runSync(escapes)).toEqual([]);
  expect(
    box.runSync("[...found].filter((value) => typeof value === 'string' && /node:|file:|\\.mjs/.test(value))"),
  ).toEqual([]);
});

test("the walk notices a host object", () => {
  const box = new Sandbox();
  box.runSync("let list = [0]");
  engineBehind(box).realm.lexicals.get("list").value.elements[0] = { secret: 1 };
  expect(strangersIn(box)).toEqual(["{ secret: 1 }"]);
});
