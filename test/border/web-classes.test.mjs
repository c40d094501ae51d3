import { setTimeout as delay } from "node:timers/promises";
import { external, run, runSync, Sandbox } from "cordon";
import { describe, expect, test } from "vitest";
import { apfl } from "../support/outcomes.mjs";

function form() {
  const data = new FormData();
  data.append("name", "tea");
  data.append("list", new File(["a,b"], "list.csv", { type: "text/csv" }));
  return data;
}

const chunks = (...items) => ReadableStream.from(items);

/** For each class: how to make one, and what to look at. Both work on the host and in a script. */
const classes = {
  URL: [() => new URL("https://a.example/b?c=d#e"), (url) => [url.href, url.searchParams.get("c")]],
  URLSearchParams: [
    () =>
      new URLSearchParams([
        ["a", "1 2"],
        ["a", "?"],
      ]),
    (params) => [...params],
  ],
  Headers: [
    () =>
      new Headers([
        ["Set-Cookie", "a"],
        ["set-cookie", "b"],
        ["X", "1"],
      ]),
    (headers) => [[...headers], headers.getSetCookie()],
  ],
  Blob: [
    () => new Blob(["green ", Uint8Array.of(116), "ea"], { type: "text/plain" }),
    async (blob) => [blob.size, blob.type, await blob.slice(2).slice(4, 6).text()],
  ],
  File: [
    () => new File(["a"], "a.txt", { lastModified: 5 }),
    async (file) => [file.name, file.lastModified, await file.text()],
  ],
  FormData: [
    form,
    async (data) => [data.get("name"), data.get("list").name, data.get("list").type, await data.get("list").text()],
  ],
  ReadableStream: [
    () => ReadableStream.from([{ n: 1 }, "two"]),
    async (stream) => {
      const items = [];
      for await (const item of stream) items.push(item);
      return items;
    },
  ],
  AbortSignal: [() => AbortSignal.abort({ why: "enough" }), (signal) => [signal.aborted, signal.reason]],
  Request: [
    () => new Request("https://a.example/", { method: "PUT", body: "tea", headers: { a: "1" }, redirect: "manual" }),
    async (request) => [
      request.url,
      request.method,
      request.redirect,
      [...request.headers],
      request.signal.aborted,
      await request.text(),
    ],
  ],
  Response: [
    () => new Response(form(), { status: 201, statusText: "Made" }),
    async (response) => [response.status, response.statusText, response.type, (await response.formData()).get("name")],
  ],
};

describe.for(Object.entries(classes))("%s", ([name, [make, look]]) => {
  test("arrives as the script's own kind", async () => {
    const source = `[given instanceof ${name}, await (${look})(given)]`;
    expect(await run(source, { globals: { given: make() } })).toEqual([true, await look(make())]);
  });

  test("leaves as the host's own kind", async () => {
    const made = await run(`${form}; (${make})()`);
    expect([made instanceof globalThis[name], await look(made)]).toEqual([true, await look(make())]);
  });

  test("survives a trip there and back", async () => {
    const back = await run("[await make()]", { globals: { make: async () => make() } });
    expect(await look(back[0])).toEqual(await look(make()));
  });
});

test("one that is in a value twice is copied once, and apfl refuses it", () => {
  const url = new URL("a:b");
  const [same, first, second] = runSync("[urls[0] === urls[1], ...urls]", { globals: { urls: [url, url] } });
  expect([same, first === second, first === url]).toEqual([true, true, false]);
  expect(() => runSync("url", { ...apfl, globals: { url } })).toThrow(/instance of URL/);
});

test("a Temporal object leaves as its ISO text", () => {
  const source = "({ day: Temporal.PlainDate.from('2024-01-31'), span: [Temporal.Duration.from({ hours: 2 })] })";
  expect(runSync(source)).toEqual({ day: "2024-01-31", span: ["PT2H"] });
});

test("the web's other objects leave as tokens, and what the host's class refuses is an error", () => {
  const box = new Sandbox();
  const [controller, mine] = box.runSync(
    "var c = new AbortController(); [c, new (class extends EventTarget { n = 1 })()]",
  );
  box.set("back", controller);
  expect([box.runSync("back === c"), mine]).toEqual([true, { n: 1 }]);
  expect(() => box.runSync("Object.create(URL.prototype)")).toThrow(expect.objectContaining({ kind: "TypeError" }));
  expect(() => box.runSync("Object.defineProperty(new URL('a:b'), 'href', { value: 5 })")).toThrow(/Invalid URL/);
  expect(() => box.runSync("c.abort(c.signal); c.signal")).toThrow(/nested too deeply/);
});

describe("streams", () => {
  function endless() {
    const log = [];
    const source = {
      pull: (controller) => controller.enqueue(Uint8Array.of(log.push("pull"))),
      cancel: () => log.push("cancel"),
    };
    return { log, open: () => new Response(new ReadableStream(source, { highWaterMark: 0 })) };
  }

  test("a body is read no further than the script reads, and is canceled with the run", async () => {
    for (const [source, expected] of [
      ["(await open()).status", ["cancel"]],
      ["await open().body.getReader().read()", ["pull", "cancel"]],
      ["for await (const _ of open().body) break", ["pull", "cancel"]],
    ]) {
      const { log, open } = endless();
      await run(source, { globals: { open } });
      await delay(0);
      expect(log, source).toEqual(expected);
    }
  });

  test("a response that a script passes on goes on streaming after its run, until the host cancels it", async () => {
    const { log, open } = endless();
    const source = `const doubling = new TransformStream({ transform: ([n], out) => out.enqueue(Uint8Array.of(2 * n)) });
      new Response(open().body.pipeThrough(doubling))`;
    const reader = (await run(source, { globals: { open } })).body.getReader();
    const values = [];
    for (let i = 0; i < 4; i++) values.push((await reader.read()).value[0]);
    expect([values, log.includes("cancel")]).toEqual([[2, 4, 6, 8], false]);
    await reader.cancel();
    await delay(5);
    expect(log.at(-1)).toBe("cancel");
  });

  test("the body of a request that a script does not read stays the host's", async () => {
    const box = new Sandbox({ onCall: () => expect.unreachable() });
    box.runSync("const check = (request) => request.method; const read = (blob) => blob.text()");
    const request = new Request("https://a.example/", { method: "POST", body: "tea" });
    expect([await box.call("check", request), await request.text()]).toEqual(["POST", "tea"]);
    expect(await box.call("read", new Blob(["no call"]))).toBe("no call");
  });

  test("errors and limits reach whoever reads", async () => {
    const torn = new ReadableStream({ pull: (controller) => controller.error(new RangeError("torn")) });
    await expect(run("await torn.getReader().read()", { globals: { torn } })).rejects.toMatchObject({
      kind: "RangeError",
    });
    const spinning = await run("new ReadableStream({ pull() { for (;;); } }, { highWaterMark: 0 })", {
      limits: { steps: 1e6 },
    });
    await expect(spinning.getReader().read()).rejects.toMatchObject({ limit: "steps" });
    expect(await run("await new Response(text).text()", { globals: { text: chunks(Uint8Array.of(97)) } })).toBe("a");
  });
});

describe("signals", () => {
  test("the script hears the host's abort, and has one signal for it", async () => {
    const controller = new AbortController();
    const box = new Sandbox({ globals: { signal: controller.signal, again: () => controller.signal } });
    for (const copy of ["snapshot", "fork"]) expect(() => box[copy]()).toThrow(/holds an AbortSignal/);
    setTimeout(() => controller.abort(new RangeError("enough")), 20);
    const source =
      "await new Promise((done) => signal.addEventListener('abort', done)); [signal.reason.message, again() === signal]";
    expect(await box.run(source)).toEqual(["enough", true]);
  });

  test("the host hears the script's abort, and a timeout that nobody needs does not hold the run up", async () => {
    const wait = (signal) => new Promise((done) => signal.addEventListener("abort", () => done(signal.reason.name)));
    const source = `const control = new AbortController(); setTimeout(() => control.abort(), 1);
      [await wait(control.signal), await wait(AbortSignal.any([AbortSignal.timeout(1)])), ignore(AbortSignal.timeout(1e6))]`;
    expect(await run(source, { globals: { wait, ignore: () => 0 }, limits: { wall: 20_000 } })).toEqual([
      "AbortError",
      "TimeoutError",
      0,
    ]);
  });
});

test("the arguments of an external call cross too, also after a restore", () => {
  const first = new Sandbox({ globals: { ask: external() } });
  first.start("(await ask(new URL('a:b'))).get('c')");
  first.advance();
  const box = Sandbox.restore(first.snapshot());
  expect(box.advance().calls[0].args).toEqual([new URL("a:b")]);
  box.resolve(1, new Headers({ c: "d" }));
  expect(box.advance().value).toBe("d");
});

test("a library of the host's says how its own classes cross", () => {
  class Money {
    constructor(cents) {
      this.cents = cents;
    }
  }
  const library = {
    name: "money",
    modules: {
      money: `class Money { #cents; constructor(cents) { this.#cents = cents } times(n) { return new Money(n * this.#cents) }
          static crossing = { pack: (money) => money.#cents, unpack: (cents) => new Money(cents) } }
        require("cordon:library").defineInterface(Money); exports.crossing = Money.crossing`,
    },
    crossings: {
      Money: {
        target: "money#crossing",
        accepts: (value) => value instanceof Money,
        pack: ({ cents }) => cents,
        unpack: (cents) => new Money(cents),
      },
    },
  };
  expect(runSync("price.times(3)", { libraries: [library], globals: { price: new Money(5) } })).toStrictEqual(
    new Money(15),
  );
});
