import { once } from "node:events";
import { get } from "node:http";
import { connect as connectTcp } from "node:net";
import { Sandbox } from "cordon";
import { inspect } from "cordon/inspector";
import { describe, expect, onTestFinished, test } from "vitest";
import { connect, started } from "./client.mjs";

/** A sandbox of this process. Its runs must be async, or a stop would hold up the client too. */
async function served(options) {
  const box = new Sandbox({ debug: true, ...options });
  const lines = [];
  const inspector = await inspect(box, { port: 0, log: (line) => lines.push(line) });
  onTestFinished(() => inspector.close());
  return { box, inspector, lines, url: inspector.url, port: Number(new URL(inspector.url).port) };
}

async function attached(options) {
  const server = await served(options);
  return { ...server, client: await (await connect(server.url)).enable() };
}

/** Runs a source up to its first stop. */
async function stoppedIn(source, options = { filename: "rule.js" }) {
  const all = await attached();
  const run = all.box.run(source, options);
  const pause = await all.client.event("Debugger.paused");
  const { callFrameId } = pause.callFrames[0];
  const evaluate = (expression, more) =>
    all.client.send("Debugger.evaluateOnCallFrame", { callFrameId, expression, ...more });
  return { ...all, run, pause, callFrameId, evaluate };
}

const placeOf = ({ callFrames: [{ functionName, location }] }) => `${functionName}:${location.lineNumber + 1}`;
const byName = (list) => Object.fromEntries(list.map(({ name, value }) => [name, value?.description ?? value?.value]));
const propertiesOf = (client, { objectId }, more) =>
  client.send("Runtime.getProperties", { objectId, ownProperties: true, ...more });

async function page(port, path, headers) {
  const [response] = await once(get({ host: "127.0.0.1", port, path, headers }), "response");
  return { status: response.statusCode, text: (await response.toArray()).join("") };
}

describe("the server", () => {
  test("has Node's messages and pages, and an address that cannot be guessed", async () => {
    const { url, port, lines } = await served();
    expect(url).toMatch(/^ws:\/\/127\.0\.0\.1:\d+\/[0-9a-f-]{36}$/);
    expect(new URL((await served()).url).pathname).not.toBe(new URL(url).pathname);
    for (const path of ["/json", "/json/list"]) {
      expect(JSON.parse((await page(port, path)).text)).toMatchObject([{ type: "node", webSocketDebuggerUrl: url }]);
    }
    expect(JSON.parse((await page(port, "/json/version")).text)).toHaveProperty("Protocol-Version");
    expect((await page(port, "/other")).status).toBe(404);
    await expect(connect(`ws://127.0.0.1:${port}/`)).rejects.toThrow("404");
    await (await connect(url)).enable();
    expect(lines.join("\n")).toMatch(/^Debugger listening on ws:.*\nFor help, see: .*\nDebugger attached\.$/);
  });

  test("refuses a foreign Host or Origin", async () => {
    const { url, port } = await served();
    const hosts = ["example.test", `localhost.example.test:${port}`, "127.0.0.1.example.test", "192.0.2.1"];
    const origins = ["https://example.test", "http://localhost.example.test", "null", "file://"];
    for (const headers of [...hosts.map((host) => ({ host })), ...origins.map((origin) => ({ origin }))]) {
      const { status, text } = await page(port, "/json", headers);
      expect([status, text]).toEqual([403, expect.stringMatching(/Host|Origin/)]);
      await expect(connect(url, { headers })).rejects.toThrow("403");
    }
    for (const headers of [{ host: "localhost" }, { host: `[::1]:${port}` }, { origin: "devtools://devtools" }]) {
      await connect(url, { headers });
    }
  });

  test("names what is wrong with a call", async () => {
    const { box, port } = await served();
    const fresh = new Sandbox({ debug: true });
    await expect(inspect(fresh, { host: "0.0.0.0" })).rejects.toThrow('only on loopback, not on "0.0.0.0"');
    await expect(inspect(fresh, { port })).rejects.toThrow(`127.0.0.1:${port} failed: address already in use`);
    await expect(inspect(fresh, { port: 70_000 })).rejects.toThrow("not 70000");
    await expect(inspect(fresh, { prot: 0 })).rejects.toThrow("Unknown option prot");
    await expect(inspect(new Sandbox(), { port: 0 })).rejects.toThrow("debug: true");
    await expect(inspect(box, { port: 0 })).rejects.toThrow("listener");
  });

  test("answers bad messages, and outlives bad frames", async () => {
    const { client, url, port } = await attached();
    for (const [text, code] of Object.entries({
      "{": -32700,
      null: -32600,
      '{"id":"a"}': -32600,
      '{"id":99}': -32600,
    })) {
      client.socket.send(text);
      expect((await client.take(({ error }) => error)).error.code).toBe(code);
    }
    for (const method of ["HeapProfiler.takeHeapSnapshot", "Debugger.restartFrame", "Runtime.constructor"]) {
      await expect(client.send(method)).rejects.toMatchObject({
        code: -32601,
        message: expect.stringContaining(method),
      });
    }
    await expect(client.send("Runtime.evaluate", { expression: 1 })).rejects.toThrow(
      "params.expression must be a string",
    );
    await expect(client.send("Debugger.setBreakpointByUrl", { urlRegex: "(", lineNumber: 0 })).rejects.toThrow(
      "urlRegex",
    );
    await expect(client.send("Runtime.getProperties", { objectId: "7" })).rejects.toThrow("Could not find object");
    await expect(client.send("Debugger.stepOver")).rejects.toThrow("while paused");

    const raw = connectTcp(port, "127.0.0.1");
    const key = "Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\nSec-WebSocket-Version: 13";
    raw.write(
      `GET ${new URL(url).pathname} HTTP/1.1\r\nHost: localhost\r\nConnection: Upgrade\r\nUpgrade: websocket\r\n${key}\r\n\r\n`,
    );
    expect(`${await once(raw, "data")}`).toContain("101");
    await once(raw.end(Buffer.alloc(20, 255)).resume(), "close");
    expect((await client.send("Runtime.evaluate", { expression: "6 * 7" })).result.value).toBe(42);
  });
});

const TOTAL = `function price(item: { cents: number }): number {
  let euros = item.cents / 100;
  return euros;
}
let total = 0;
for (const cents of [100, 200, 300]) {
  total += price({ cents });
}
total;`;

describe("stops", () => {
  test("breakpoints by URL wait for their source, and steps go on from them", async () => {
    const { box, client } = await attached();
    const request = { urlRegex: "total\\.ts$", lineNumber: 6, condition: "cents > 100" };
    const { breakpointId, locations } = await client.send("Debugger.setBreakpointByUrl", request);
    expect(locations).toEqual([]);
    const run = box.run(TOTAL, { filename: "total.ts" });
    const { scriptId, url } = await client.event("Debugger.scriptParsed");
    expect(url).toBe("total.ts");
    const location = { scriptId, lineNumber: 6, columnNumber: 2 };
    expect(await client.event("Debugger.breakpointResolved")).toEqual({ breakpointId, location });
    const pause = await client.event("Debugger.paused");
    expect(pause).toMatchObject({ hitBreakpoints: [breakpointId], callFrames: [{ location }] });
    expect(await client.send("Debugger.getScriptSource", { scriptId })).toEqual({ scriptSource: TOTAL });
    const range = { start: { scriptId, lineNumber: 6 }, end: { scriptId, lineNumber: 7 } };
    expect(await client.send("Debugger.getPossibleBreakpoints", range)).toEqual({ locations: [location] });
    const found = await client.send("Debugger.searchInContent", { scriptId, query: "PRICE(" });
    expect(found.result.map(({ lineNumber }) => lineNumber)).toEqual([0, 6]);

    expect(placeOf(await client.go("stepInto"))).toBe("price:2");
    const { callFrames } = await client.go("stepOver");
    const [{ callFrameId, scopeChain }] = callFrames;
    expect(scopeChain.map(({ type }) => type)).toEqual(["local", "script", "global"]);
    expect(byName((await propertiesOf(client, scopeChain[0].object)).result)).toEqual({ item: "Object", euros: "2" });
    const change = { callFrameId, scopeNumber: 0, variableName: "euros", newValue: { value: 20 } };
    await client.send("Debugger.setVariableValue", change);
    expect(byName((await propertiesOf(client, scopeChain[0].object)).result).euros).toBe("20");
    await client.send("Debugger.removeBreakpoint", { breakpointId });
    expect((await client.go("stepOut")).callFrames).toHaveLength(1);
    await expect(client.send("Debugger.setVariableValue", change)).rejects.toThrow("call frame");
    expect(placeOf(await client.go("continueToLocation", { location: { scriptId, lineNumber: 8 } }))).toBe(":9");
    await client.send("Debugger.resume");
    expect(await run).toBe(24);
  });

  test("a log point prints and does not stop, and breakpoints can be switched off", async () => {
    const { box, client } = await attached();
    const condition = "console.log('at', cents), false\n//# sourceURL=logpoint.cdp";
    await client.send("Debugger.setBreakpointByUrl", { url: "total.ts", lineNumber: 6, condition });
    expect(await box.run(TOTAL, { filename: "total.ts" })).toBe(6);
    for (const cents of [100, 200, 300]) {
      expect((await client.event("Runtime.consoleAPICalled")).args).toMatchObject([{ value: "at" }, { value: cents }]);
    }
    await client.send("Debugger.setBreakpointByUrl", { url: "other.js", lineNumber: 0 });
    await client.send("Debugger.setBreakpointsActive", { active: false });
    expect(await box.run("debugger; 1", { filename: "other.js" })).toBe(1);
  });

  test("exceptions stop as asked", async () => {
    const { box, client } = await attached();
    const source = "try { throw new RangeError('a') } catch {}\nnull.x";
    for (const [state, lines] of Object.entries({ uncaught: [2], caught: [1], all: [1, 2], none: [] })) {
      await client.send("Debugger.setPauseOnExceptions", { state });
      const run = box.run(source).catch(({ kind }) => kind);
      for (const line of lines) {
        const pause = await client.event("Debugger.paused");
        const className = line === 1 ? "RangeError" : "TypeError";
        expect(pause).toMatchObject({ reason: "exception", data: { className, uncaught: line === 2 } });
        expect(placeOf(pause)).toBe(`:${line}`);
        await client.send("Debugger.resume");
      }
      expect(await run).toBe("TypeError");
    }
  });

  test("steps pass through ignored sources, and show who awaits", async () => {
    const { box, client } = await attached();
    await box.run("async function twice(f) { await 0;\n await f() }", { filename: "library.js" });
    await client.send("Debugger.setBlackboxPatterns", { patterns: ["library"] });
    await client.send("Debugger.setAsyncCallStackDepth", { maxDepth: 8 });
    const run = box.run("async function main() { debugger;\n await twice(function inner() {\n return 1 }) }\nmain()");
    await client.event("Debugger.paused");
    let pause;
    do pause = await client.go("stepInto");
    while (placeOf(pause).startsWith("main") || placeOf(pause).startsWith(":"));
    expect(placeOf(pause)).toBe("inner:3");
    expect(pause.asyncStackTrace.callFrames[0].functionName).toBe("main");
    await client.send("Debugger.resume");
    await run;
  });

  test("a client can ask for a stop before a source that has a map", async () => {
    const { box, client } = await attached();
    await client.send("Debugger.setInstrumentationBreakpoint", {
      instrumentation: "beforeScriptWithSourceMapExecution",
    });
    expect(await box.run("1\n//# sourceMappingURL=https://example.test/a.map")).toBe(1);
    const run = box.run("2\n//# sourceMappingURL=a.js.map\n");
    expect(await client.event("Debugger.paused")).toMatchObject({
      reason: "instrumentation",
      data: { sourceMapURL: "a.js.map" },
    });
    await client.send("Debugger.resume");
    expect(await run).toBe(2);
  });

  test("the run goes on when the last client has gone, without its breakpoints", async () => {
    const { box, client, url } = await attached();
    await client.send("Debugger.setBreakpointByUrl", { url: "total.ts", lineNumber: 1 });
    const run = box.run(TOTAL, { filename: "total.ts" });
    await client.event("Debugger.paused");
    const second = await (await connect(url)).enable();
    expect(placeOf(await second.event("Debugger.paused"))).toBe("price:2");
    client.socket.terminate();
    expect(placeOf(await second.go("stepOver"))).toBe("price:3");
    second.socket.terminate();
    expect(await run).toBe(6);
    box.start("debugger");
    expect(box.advance()).toMatchObject({ status: "stopped", reason: "debugger" });
  });

  test("a sandbox may be disposed of, and an inspector closed, during a stop", async () => {
    const first = await stoppedIn("debugger; 1");
    await first.client.send("Profiler.start");
    first.box.dispose();
    await expect(first.run).rejects.toThrow("disposed");
    await expect(first.evaluate("1")).rejects.toThrow("disposed");
    first.client.socket.close();
    await first.inspector.finish();
    const second = await stoppedIn("debugger; debugger; 2");
    await second.inspector.close();
    expect(await second.run).toBe(2);
    await expect(connect(second.url)).rejects.toThrow("ECONNREFUSED");
  });

  test("runSync can be paused in an endless loop and in a getter, and its limit of time stands still", async () => {
    const host = `import { Sandbox } from "cordon"; import { inspect } from "cordon/inspector";
      const box = new Sandbox({ debug: true, console: (_, text) => console.log(text) });
      await (await inspect(box, { port: 0 })).waitForClient();
      box.runSync("var spins = true; console.log('begun'); while (spins) spins = spins");
      console.log(box.runSync("Math.abs({ valueOf() { debugger; return -7 } })", { limits: { time: 500 } }));`;
    const run = started(["--input-type=module", "-e", host]);
    const client = await (await connect((await run.until(/ws:\S+(?=\n)/))[0])).enable();
    await client.send("Runtime.runIfWaitingForDebugger");
    await client.event("Runtime.consoleAPICalled");
    await client.go("pause");
    await client.send("Runtime.evaluate", { expression: "spins = false" });
    expect(placeOf(await client.go())).toBe("valueOf:1");
    await new Promise((resolve) => setTimeout(resolve, 600));
    client.socket.close();
    expect([await run.status, run.stdout]).toEqual([0, "begun\n7\n"]);
  });

  test("apfl has scopes, values and evaluation too", async () => {
    const { box, client } = await attached();
    await client.send("Debugger.setBreakpointByUrl", { url: "a.apfl", lineNumber: 1 });
    const run = box.run('f := { items by-name ->\n  len items\n}\nf [1 2] ["a" -> 3]', { filename: "a.apfl" });
    const [{ callFrameId, scopeChain }] = (await client.event("Debugger.paused")).callFrames;
    const { result } = await propertiesOf(client, scopeChain[0].object);
    expect(byName(result)).toEqual({ items: "list(2)", "by-name": "dict(1)" });
    expect(byName((await propertiesOf(client, result[1].value)).result)).toEqual({ a: "3" });
    const evaluate = (expression, more) =>
      client.send("Debugger.evaluateOnCallFrame", { callFrameId, expression, ...more });
    expect((await evaluate("by-name", { throwOnSideEffect: true })).result.description).toBe("dict(1)");
    const { objectId } = (await evaluate("range 5\n//# sourceURL=eval.cdp")).result;
    await client.send("Debugger.setVariableValue", {
      callFrameId,
      scopeNumber: 0,
      variableName: "items",
      newValue: { objectId },
    });
    await client.send("Debugger.resume");
    expect(await run).toBe(5);
  });
});

describe("values", () => {
  const VALUES = `let effects = 0;
    class Cart { #secret = 1; lines = [1, "two"]; get total() { return ++effects } }
    const cart = Object.defineProperty(new Cart(), "own", { get() { return ++effects }, enumerable: true });
    const proxy = new Proxy({}, new Proxy({}, { get() { effects++ } }));
    const tricky = { valueOf: () => ++effects }, map = new Map([["k", cart]]), n = 4, key = "lines";
    Object.defineProperty(globalThis, "counted", { get: () => ++effects });
    debugger;
    effects`;

  test("previews and properties run no getter and no trap", async () => {
    const { client, evaluate, run } = await stoppedIn(VALUES);
    const look = async (expression) => (await evaluate(expression, { generatePreview: true })).result;
    const cart = await look("cart");
    expect(cart.preview.properties).toMatchObject([
      { name: "lines", value: "Array(2)" },
      { name: "own", type: "accessor" },
      { name: "#secret" },
    ]);
    const { result, privateProperties } = await propertiesOf(client, cart, { generatePreview: true });
    expect(result[1]).toMatchObject({ name: "own", get: { type: "function" }, set: { type: "undefined" } });
    expect(byName(privateProperties)).toEqual({ "#secret": "1" });
    const accessors = await propertiesOf(client, cart, { ownProperties: false, accessorPropertiesOnly: true });
    expect(accessors.result.map(({ name, isOwn }) => [name, isOwn])).toEqual([
      ["own", true],
      ["total", false],
      ["__proto__", false],
    ]);
    expect(Object.keys(byName((await propertiesOf(client, await look("proxy"))).internalProperties))).toEqual([
      "[[Target]]",
      "[[Handler]]",
    ]);
    const map = await look("map");
    expect(map.preview.entries).toMatchObject([{ key: { description: "k" }, value: { description: "Cart" } }]);
    const entries = (await propertiesOf(client, map)).internalProperties.find(({ name }) => name === "[[Entries]]");
    const [entry] = (await propertiesOf(client, entries.value)).result;
    expect(byName((await propertiesOf(client, entry.value)).result)).toEqual({ key: "k", value: "Cart" });
    await propertiesOf(client, await look("globalThis"), { generatePreview: true });
    const odd = (await propertiesOf(client, await look("[-0, NaN, 5n, null, Symbol('s')]"))).result;
    expect(odd.map(({ value }) => value.unserializableValue ?? value.subtype ?? value.description)).toEqual([
      "-0",
      "NaN",
      "5n",
      "null",
      "Symbol(s)",
      "5",
    ]);
    await client.send("Debugger.resume");
    expect(await run).toBe(0);
  });

  test("deep stacks and long lists are cut, and a cut list says so", async () => {
    const { client, evaluate, pause } = await stoppedIn("function f(n) { if (n) f(n - 1); else debugger } f(1100)");
    expect(pause.callFrames).toHaveLength(1000);
    const { result } = await evaluate("Object.assign([1], { 20000: 2 })");
    expect(byName((await propertiesOf(client, result)).internalProperties)["[[Shown]]"]).toContain("10000");
  });

  test("throwOnSideEffect reads data, and refuses all else", async () => {
    const { client, evaluate, run } = await stoppedIn(VALUES);
    const allowed = { "cart.lines[1].length": 3, "-n * (2 + cart['lines'].length)": -16, "n > 3 ? 'a' : null": "a" };
    for (const [text, value] of Object.entries({
      ...allowed,
      "cart[key][0]": 1,
      "cart.#secret": 1,
      "cart.none": undefined,
    })) {
      const answer = await evaluate(text, { throwOnSideEffect: true });
      expect([answer.result.value, answer.exceptionDetails], text).toEqual([value, undefined]);
    }
    const refused = [
      "effects++",
      "effects = 1",
      "effects += 1",
      "effects ||= 1",
      "--effects",
      "cart.total",
      "cart.own",
      "proxy.a",
      "counted",
    ];
    refused.push(
      "tricky + 1",
      "cart[tricky]",
      "tricky.valueOf()",
      "tricky.valueOf``",
      "(tricky.valueOf)()",
      "delete cart.lines",
      "n) + (effects = 1",
    );
    for (const text of refused) {
      const { exceptionDetails } = await evaluate(text, { throwOnSideEffect: true });
      expect(exceptionDetails?.exception.description, text).toBe("EvalError: Possible side-effect in debug-evaluate");
    }
    const breakOut = { expression: "} }; effects++; () => { { // await", replMode: true, throwOnSideEffect: true };
    expect((await client.send("Runtime.evaluate", breakOut)).result.className).toBe("EvalError");
    const call = { functionDeclaration: "function () { effects++ }", executionContextId: 1, throwOnSideEffect: true };
    expect((await client.send("Runtime.callFunctionOn", call)).result.className).toBe("EvalError");
    await client.send("Debugger.resume");
    expect(await run).toBe(0);
  });

  test("the console evaluates and calls while nothing runs, within a limit", async () => {
    const { box, client } = await attached({ limits: { time: Infinity } });
    const evaluate = (expression, more) => client.send("Runtime.evaluate", { expression, ...more });
    await evaluate("let list = [1]");
    const { objectId } = (await evaluate("let list = [2]; list", { objectGroup: "g" })).result;
    const call = {
      objectId,
      functionDeclaration: "function (...more) { return this.concat(more.map(String)) }",
      returnByValue: true,
    };
    const given = [{ value: 3 }, { objectId }, { unserializableValue: "-4n" }];
    expect((await client.send("Runtime.callFunctionOn", { ...call, arguments: given })).result.value).toEqual([
      2,
      "3",
      "2",
      "-4",
    ]);
    expect((await client.send("Runtime.globalLexicalScopeNames")).names).toEqual(["list"]);
    expect((await evaluate("list.length", { throwOnSideEffect: true })).result.value).toBe(1);
    await client.send("Runtime.releaseObjectGroup", { objectGroup: "g" });
    await expect(client.send("Runtime.callFunctionOn", call)).rejects.toThrow("Could not find object");
    expect((await evaluate("1 +")).exceptionDetails.exception.className).toBe("SyntaxError");
    expect((await evaluate("for (;;);", { timeout: 20 })).exceptionDetails.exception.description).toContain(
      "time limit",
    );
    const run = box.run("var late = new Promise((resolve) => setTimeout(resolve, 100, 5))");
    expect((await evaluate("late", { awaitPromise: true })).result.value).toBe(5);
    await run;
    expect((await evaluate("await late + 1", { replMode: true })).result.value).toBe(6);
    expect((await evaluate("await Promise.reject(7)", { replMode: true })).exceptionDetails.exception.value).toBe(7);
    expect((await evaluate("(async () => await 8)()", { replMode: true })).result.subtype).toBe("promise");
    await evaluate("setTimeout(console.log, 1, 'later')", { replMode: true });
    expect((await client.event("Runtime.consoleAPICalled")).args[0].value).toBe("later");
    expect(box.runSync("9")).toBe(9);
  });

  test("a client gets the console's earlier lines as text, and later ones as values", async () => {
    const { box, url } = await served();
    box.runSync("console.warn('early', { a: 1 })");
    const client = await (await connect(url)).enable();
    expect(await client.event("Runtime.consoleAPICalled")).toMatchObject({
      type: "warning",
      args: [{ value: "early { a: 1 }" }],
    });
    box.runSync("(function f() {\n console.log({ a: 2 }) })()");
    const { args, stackTrace } = await client.event("Runtime.consoleAPICalled");
    expect(byName((await propertiesOf(client, args[0])).result)).toEqual({ a: "2" });
    expect(stackTrace.callFrames[0]).toMatchObject({ functionName: "f", lineNumber: 1 });
  });
});

test.each([false, true])("the profiler records what runs between start and stop (profile: %s)", async (profile) => {
  const { box, client } = await attached({ profile });
  box.runSync(
    "function before() { for (let i = 0; i < 2000; i++); }\nfunction during() { for (let i = 0; i < 2000; i++); }\nbefore()",
  );
  const { scriptId } = await client.event("Debugger.scriptParsed");
  await client.send("Profiler.start");
  box.callSync("during");
  const { steps } = box;
  const { nodes, samples, startTime, endTime } = (await client.send("Profiler.stop")).profile;
  const hit = nodes.filter(({ id, callFrame }) => samples.includes(id) && callFrame.url !== "");
  expect(hit.map(({ callFrame }) => callFrame)).toMatchObject([{ functionName: "during", scriptId, lineNumber: 1 }]);
  expect((endTime - startTime) / steps).toBeCloseTo(1, 1);
  expect(box.profiling).toBe(profile);
});
