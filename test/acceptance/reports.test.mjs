// One case for each of these public reports from users of other engines.
// The inputs are model-written, and the right values are Node's.
import assert from "node:assert/strict";
import { Readable } from "node:stream";
import * as cordon from "cordon";
import { test } from "vitest";

const { run, Sandbox, expose, exposeClass } = cordon;
const withNode = async () => [(await import("cordon/node")).node()];

// ---- What a model writes

test("cloudflare/agents#961: a script with type annotations runs", async () => {
  const source = `
    interface Line { price: number; count: number }
    const lines: Line[] = await load();
    const cost = (line: Line): number => line.price * line.count;
    return lines.map(cost).reduce((a: number, b: number) => a + b, 0);`;
  const load = async () => [{ price: 4, count: 2 }, { price: 9, count: 1 }];
  assert.equal(await run(source, { filename: "script.ts", globals: { load } }), 17);
});

test("langchain-ai/deepagentsjs#293: casts, ! and type arguments in initialisers run", async () => {
  const source = `
    const rows = JSON.parse(text) as { id: string; n: number }[];
    const byId = new Map<string, number>(rows.map((row) => [row.id, row.n] as const));
    const n = byId.get("x")! + 1;
    return n;`;
  assert.equal(await run(source, { filename: "cell.ts", globals: { text: '[{"id":"x","n":6}]' } }), 7);
});

test("sebastianwessel/quickjs#21: TypeScript modules import each other", async () => {
  const modules = { "tax.ts": "export interface Rate { share: number }\nexport const due = (net: number, rate: Rate): number => net * rate.share;" };
  const source = `import { due, type Rate } from "./tax.ts"; const rate: Rate = { share: 0.25 }; export default due(80, rate);`;
  assert.equal((await run(source, { filename: "main.ts", modules })).default, 20);
});

test("langchain-ai/deepagents#3521: a later run may declare a name again", async () => {
  const box = new Sandbox();
  await box.run("const result = 1", { mode: "repl" });
  assert.equal(await box.run("const result = 2; result", { mode: "repl" }), 2);
});

// ---- Modules

test("laverdet/isolated-vm#351: an import without an extension finds its module", async () => {
  const modules = { "rates.js": "export const full = 21;" };
  const source = `import { full } from "./rates"; export default full;`;
  assert.equal((await run(source, { filename: "main.js", modules })).default, 21);
});

test("laverdet/isolated-vm#214: require loads a CommonJS module that the host grants", async () => {
  const modules = { "slug.cjs": `module.exports = (text) => text.toLowerCase().split(" ").join("-");` };
  assert.equal(await run(`const slug = require("./slug.cjs"); return slug("Green Tea");`, { filename: "main.cjs", modules, libraries: await withNode() }), "green-tea");
});

// ---- Values at the border

test("patriksimek/vm2#19: a host function keeps its own properties", async () => {
  const request = Object.assign((path) => `GET ${path}`, { retries: 3 });
  assert.deepEqual(await run(`return [request("/a"), request.retries]`, { globals: { request: expose(request, { get: ["retries"] }) } }), ["GET /a", 3]);
});

test("laverdet/isolated-vm#348: a library that is a function with methods can be handed in whole", async () => {
  const _ = Object.assign((list) => list, { sum: (list) => list.reduce((a, b) => a + b), last: (list) => list.at(-1) });
  assert.deepEqual(await run(`return [_.sum([1, 2]), _.last([1, 2])]`, { globals: { _: expose(_, { methods: ["sum", "last"] }) } }), [3, 2]);
});

test("reearth/quickjs-emscripten-sync#92: a host class can be constructed", async () => {
  class Point { constructor(x, y) { this.x = x; this.y = y; } }
  assert.equal(await run(`const p = new Point(3, 4); return p.x * p.y`, { globals: { Point: exposeClass(Point, { construct: true, get: ["x", "y"] }) } }), 12);
});

test("patriksimek/vm2#191: handing in the host's own built-ins does not break the script's", async () => {
  assert.equal(await run(`return new Date(0).toISOString()`, { globals: { Date } }), "1970-01-01T00:00:00.000Z");
});

test("laverdet/isolated-vm#405: the host gets its own error back when the script does not catch it", async () => {
  class QuotaError extends Error { plan = "free"; }
  const error = await run(`spend()`, { globals: { spend() { throw new QuotaError("over"); } } }).catch((caught) => caught);
  assert.ok(error.cause instanceof QuotaError && error.cause.plan === "free");
});

test("langchain-ai/deepagents#3049: a tool's rejection reaches the host as the original", async () => {
  const thrown = Object.assign(new Error("slow down"), { retryAfter: 30 });
  const error = await run(`await search("tea")`, { globals: { search: () => Promise.reject(thrown) } }).catch((caught) => caught);
  assert.ok(error.cause === thrown);
});

test("laverdet/isolated-vm#403: a script can read a host stream with for await", async () => {
  const open = () => Readable.from(["ab", "cd"]);
  assert.equal(await run(`let all = ""; for await (const part of open()) all += part; return all`, { globals: { open } }), "abcd");
});

test("sebastianwessel/quickjs#97: a Response from a host function has its headers and body", async () => {
  const fetch = async () => new Response('{"ok":1}', { status: 201, headers: { "X-Page": "2" } }); // No network.
  const source = `const reply = await fetch("/a"); return [reply.status, reply.headers.get("x-page"), await reply.json()]`;
  assert.deepEqual(await run(source, { globals: { fetch } }), [201, "2", { ok: 1 }]);
});

test("n8n-io/n8n#11285: a Buffer from the host is still a Buffer", async () => {
  assert.equal(await run(`return read().toString()`, { globals: { read: () => Buffer.from("tea") }, libraries: await withNode() }), "tea");
});

// ---- Missing globals

test("temporalio/sdk-typescript#1091: URL and URLSearchParams", async () => {
  const source = `const url = new URL("../list?q=a+b", "https://shop.example/v1/items/"); url.searchParams.set("page", "2"); return [url.href, url.searchParams.get("q")]`;
  assert.deepEqual(await run(source), ["https://shop.example/v1/list?q=a+b&page=2", "a b"]);
});

test("temporalio/sdk-typescript#2017: URLPattern", async () => {
  assert.equal(await run(`return new URLPattern({ pathname: "/orders/:id" }).exec("https://shop.example/orders/42").pathname.groups.id`), "42");
});

test("temporalio/sdk-typescript#1564: AbortController", async () => {
  const source = `const control = new AbortController(); let heard = 0; control.signal.addEventListener("abort", () => heard++);
    control.abort("enough"); control.abort("again"); return [control.signal.aborted, control.signal.reason, heard]`;
  assert.deepEqual(await run(source), [true, "enough", 1]);
});

test("temporalio/sdk-typescript#1390: crypto gives random values", async () => {
  const source = `const bytes = new Uint8Array(32); return [crypto.getRandomValues(bytes) === bytes, bytes.some(Boolean)]`;
  assert.deepEqual(await run(source), [true, true]);
});

test("vercel-labs/just-bash#246: Buffer converts between encodings", async () => {
  assert.deepEqual(await run(`return [Buffer.from("café").toString("base64"), Buffer.from("746561", "hex").toString()]`, { libraries: await withNode() }), ["Y2Fmw6k=", "tea"]);
});

test("awslabs/llrt#262: EventTarget", async () => {
  const source = `const bus = new EventTarget(), seen = []; bus.addEventListener("tick", (event) => seen.push(event.type), { once: true });
    bus.dispatchEvent(new Event("tick")); bus.dispatchEvent(new Event("tick")); return seen`;
  assert.deepEqual(await run(source), ["tick"]);
});

test("awslabs/llrt#793: text streams", async () => {
  const source = `const bytes = new ReadableStream({ start(out) { out.enqueue(Uint8Array.of(0x61, 0xc3)); out.enqueue(Uint8Array.of(0xa9)); out.close() } });
    let text = ""; for await (const part of bytes.pipeThrough(new TextDecoderStream())) text += part; return text`;
  assert.equal(await run(source), "aé");
});

test("quickjs-ng/quickjs#1150: Temporal", async () => {
  assert.equal(await run(`return Temporal.PlainDate.from("2024-01-31").add({ months: 1 }).toString()`), "2024-02-29");
});

// ---- Stack traces

test("bellard/quickjs#442: a stack names the async functions that wait", async () => {
  const source = `async function report() { await load() } async function load() { await null; throw new Error("none") }
    try { await report() } catch (error) { return ["load", "report"].map((name) => new RegExp("at (async )?" + name + " ").test(error.stack)) }`;
  assert.deepEqual(await run(source), [true, true]);
});

test("quickjs-ng/quickjs#134: Error.prepareStackTrace gets call sites", async () => {
  const source = `const before = Error.prepareStackTrace; Error.prepareStackTrace = (_, sites) => sites;
    function where() { return new Error().stack } const sites = where(); Error.prepareStackTrace = before;
    return Array.isArray(sites) && sites[0].getFunctionName()`;
  assert.equal(await run(source), "where");
});

test("endojs/endo#251: a library can find its caller through captureStackTrace and call sites", async () => {
  const source = `function caller() { const before = Error.prepareStackTrace, holder = {}; Error.prepareStackTrace = (_, sites) => sites;
    Error.captureStackTrace(holder, caller); const [site] = holder.stack; Error.prepareStackTrace = before; return site.getFileName() }
    return caller()`;
  assert.equal(await run(source, { filename: "plugin.js" }), "plugin.js");
});
