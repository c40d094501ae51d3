import { external, LimitError, Pair, Sandbox, ScriptError } from "cordon";
import { describe, expect, test } from "vitest";
import { lines, started, stopped } from "./support.mjs";

/** Stops inside a function, after these declarations. */
const after = (declarations, options) => stopped(`(function () { ${declarations}; debugger; })()`, options);

const outline = (frame) =>
  frame.scopes().map(({ kind, variables }) => [kind, ...variables.map(({ name }) => name)].join(" "));

describe("variables", () => {
  test("a frame sees its own and those around it, the innermost of a name, and none in its dead zone", () => {
    const box = stopped(
      lines(
        "let top = 0; var old = 1;",
        "function outer(a, shadowed, unused) {",
        "  const hidden = 1;",
        "  return function inner(b = 2, ...rest) {",
        "    { const shadowed = 'inner'; debugger; let hidden; }",
        "  };",
        "}",
        "outer(1, 'outer', 3)(undefined, 4);",
      ),
    );
    expect(box.variables(0)).toEqual({
      a: 1,
      b: 2,
      rest: [4],
      shadowed: "inner",
      unused: 3,
      inner: expect.any(Function),
    });
    expect(box.variables(1)).toEqual({ top: 0, old: 1 });
    expect(outline(box.debugger.frames()[0])).toEqual([
      "block shadowed hidden",
      "local b rest inner",
      "closure a shadowed unused hidden",
      "script top",
      "global",
    ]);
  });

  test("data is copied, with what it shares", () => {
    const box = after(`
      class Point { x = 1; #secret = 2; }
      const cycle = { list: [1, , 3, ,] }; cycle.self = cycle;
      const same = cycle, point = new Point(), map = new Map([[cycle, new Set([1n])]]), date = new Date(5);
      const bytes = Uint8Array.of(1), error = new RangeError("x".repeat(500)), odd = { ["__proto__"]: 1 }`);
    const { cycle, same, point, map, date, bytes, error, odd } = box.variables();
    expect(cycle.self).toBe(same);
    expect([cycle.list.length, ...Object.keys(cycle.list)]).toEqual([4, "0", "2"]);
    expect([point, map.get(cycle), date, bytes]).toEqual([{ x: 1 }, new Set([1n]), new Date(5), Uint8Array.of(1)]);
    expect(error).toEqual(new RangeError("x".repeat(500)));
    expect(Object.entries(odd)).toEqual([["__proto__", 1]]);
  });

  test("looking runs no getter and no trap, and handles no rejection", () => {
    const box = after(`
      const spy = () => { console.log("ran"); return "x"; };
      const traps = new Proxy({}, { get: spy });
      const getter = { get a() { return spy(); }, get [Symbol.toStringTag]() { return spy(); }, toJSON: spy };
      const proxy = new Proxy({ a: 1 }, traps), callable = new Proxy(() => {}, traps), child = Object.create(proxy);
      const revoked = Proxy.revocable({}, {}); revoked.revoke();
      const error = Object.defineProperties(new Error(), { message: { get: spy }, name: { get: spy }, stack: { get: spy } });
      const list = Object.defineProperty([], 0, { get: spy, enumerable: true });
      const named = class { static get name() { return spy(); } static get length() { return spy(); } };
      const custom = { [Symbol.for("nodejs.util.inspect.custom")]: spy };
      const generator = (function* () { spy(); })(), weak = new WeakMap(), url = new URL("http://a.example/");
      const rejected = Promise.reject(new Error("unheard")), symbol = Symbol("s"), global = globalThis`);
    const seen = box.variables();
    expect(seen).toMatchObject({ getter: { a: "[Getter]" }, proxy: { a: 1 }, list: ["[Getter]"] });
    expect(seen.rejected).toMatch(/^Promise {\s+<rejected> Error: unheard/);
    expect(box.evaluate("getter")).toMatchObject({ a: "[Getter]" });
    const open = (mirror, depth) => {
      mirror.text();
      mirror.copy();
      const parts = [...mirror.properties(20), ...mirror.items()];
      if (depth > 0) for (const { value } of parts) if (value !== undefined) open(value, depth - 1);
    };
    for (const { value } of box.debugger.frames()[0].scopes()[0].variables) open(value, 1);
    expect(box.output).toEqual([]);
    expect(() => box.advance()).toThrow("unheard");
  });

  test("a small step limit does not keep large values from being seen", () => {
    const big = Array.from({ length: 5000 }, (_, i) => ({ i }));
    expect(after("const all = big", { globals: { big }, limits: { steps: 2000 } }).variables().all).toEqual(big);
  });

  test("a value that is too large to copy does not hide the others", () => {
    const source = "let text = 'x'.repeat(1000); for (let i = 0; i < 14; i++) text += text; const b = 2";
    const box = after(source, { limits: { memory: 2 ** 21 } });
    expect(box.variables()).toEqual({ text: "[Too large to copy]", b: 2 });
    expect(outline(box.debugger.frames()[0])[0]).toBe("local text b");
    expect(box.advance().status).toBe("done");
  });

  test("modules, with, catch and classes", () => {
    const box = stopped(
      "import { a } from './a.js'; export let b = 2; const c = 3;\nclass K { #p = 4; m() { try { throw 5; } catch (e) { debugger; } } } new K().m();",
      { modules: { "a.js": "export const a = 1;" } },
    );
    expect(box.variables()).toMatchObject({ a: 1, b: 2, c: 3, e: 5 });
    expect(box.evaluate("b = this.#p + arguments.length")).toBe(4);
    expect(outline(box.debugger.frames()[0])).toEqual(["block e", "local", "closure K", "module a b c K", "global"]);
    expect(box.debugger.frames()[0].receiver().className).toBe("K");
    expect(box.advance().value.b).toBe(4);
    expect(stopped("(() => { with ({ w: 1 }) debugger; })()").variables()).toEqual({ w: 1 });
  });

  test("a paused or waiting run has them too", () => {
    const box = started(
      "async function f(n) { let i = 0; while (i < 50) i = g(i); await ask(); }\nconst g = (i) => i + 1; await f(7)",
      { globals: { ask: external() } },
    );
    box.advance({ steps: 300 });
    let state;
    do {
      const index = box.frames().findIndex(({ name }) => name === "f");
      expect(box.variables(index).n).toBe(7);
      expect(box.evaluate("i", 0)).toBeTypeOf("number");
      state = box.advance({ steps: 7 });
    } while (state.status === "paused");
    expect(box.variables()).toEqual({ n: 7, i: 50 });
  });
});

describe.each(["interpreter", "compiled"])("objects of libraries, on tier %s", (tier) => {
  test("show their content, also inside other values", () => {
    const box = after(
      `const url = new URL("https://a.test/?b=1"), headers = new Headers({ a: "1" });
      const days = [Temporal.PlainDate.from("2020-01-02")], error = new DOMException("late", "TimeoutError");
      const response = new Response("x", { status: 404 })`,
      { tier },
    );
    expect(box.variables()).toMatchObject({
      url: "URL { href: 'https://a.test/?b=1' }",
      headers: "Headers { a: '1' }",
      days: ["Temporal.PlainDate <2020-01-02>"],
      error: { name: "TimeoutError", message: "late" },
      response: expect.stringContaining("status: 404"),
    });
    const mirror = (text) => box.debugger.evaluate(text, { frame: 0 }).value;
    expect(mirror("days").text()).toBe("[ Temporal.PlainDate <2020-01-02> ]");
    expect([mirror("url").kind, mirror("error").kind]).toEqual(["library", "error"]);
  });

  test("run no code of the script or the host", () => {
    let hostCalls = 0;
    const box = stopped(
      `let count = 0;
      class Link extends URL { get href() { count++; } }
      class Shown extends Headers { [Symbol.for("nodejs.util.inspect.custom")]() { count++; } }
      const link = new Link("http://a.test"), shown = new Shown(), form = new FormData();
      const hosted = Object.defineProperty(new URL("http://a.test"), "href", { get: host });
      Map.groupBy = () => { try { count++; } finally { count++; } };
      debugger;
      count`,
      { tier, globals: { host: () => hostCalls++ } },
    );
    const texts = { link: "Link [URL] {}", shown: "Shown [Headers] {}", form: "FormData {}", hosted: "URL {}" };
    expect(box.variables()).toMatchObject(texts);
    expect([box.advance().value, hostCalls]).toEqual([0, 0]);
  });

  test("run no code that was loaded without debug", () => {
    const plain = new Sandbox({ tier });
    plain.runSync("let count = 0; const link = new (class Link extends URL { get href() { count++ } })('http://a')");
    for (const box of [plain.fork({ debug: true }), Sandbox.restore(plain.snapshot(), { tier, debug: true })])
      expect([box.evaluate("link"), box.evaluate("count")]).toEqual(["Link [URL] {}", 0]);
  });

  test("are left as they were, and so are the steps and the latest match", () => {
    const source = `const response = new Response("x"), request = new Request("http://a.test"), url = new URL("http://a.test");
      const time = Temporal.ZonedDateTime.from("2020-01-01T00:00[Europe/Paris]"), pattern = new URLPattern("http://a/:b");
      /(k)/.exec("k");
      debugger;
      [RegExp.$1, await response.text(), url.searchParams.size, request.signal.aborted]`;
    const [looked, other] = [stopped(source, { tier }), stopped(source, { tier })];
    looked.variables();
    for (const box of [looked, other]) expect(box.advance().value).toEqual(["k", "x", 0, false]);
    expect(looked.steps).toBe(other.steps);
  });
});

test("the copy of an error has its cause and its errors", () => {
  const { error } = after("const error = new AggregateError([new RangeError('a')], 'b', { cause: [1] })").variables();
  expect([error.message, error.cause, error.errors[0].message]).toEqual(["b", [1], "a"]);
});

test("what the object of a with inherits hides outer variables", () => {
  const box = stopped("(function (a) { with ({ __proto__: { a: 2 } }) debugger; })(1)");
  expect([box.variables().a, box.evaluate("a")]).toEqual([2, 2]);
});

describe("evaluate", () => {
  test("in a TypeScript namespace, the members have the names that the code knows them by", () => {
    const source = lines(
      "const rate = 'outer';",
      "namespace Tax { export let rate = 2; }",
      "namespace Tax {",
      "  export namespace Inner {",
      "    export const base = 3;",
      "    export function of(n: number) {",
      "      return [n * rate + base, eval('rate')];",
      "    }",
      "  }",
      "}",
      "[Tax.Inner.of(1), Tax.Inner.of(2)]",
    );
    const first = started(source, { filename: "tax.ts" });
    first.setBreakpoints("tax.ts", [{ line: 7, condition: "n === rate" }]);
    expect(first.advance().reason).toBe("breakpoint");
    const box = Sandbox.restore(first.snapshot());
    expect(box.variables()).toMatchObject({ n: 2, rate: 2, base: 3 });
    expect(box.evaluate("({ rate, base, own: ((rate) => rate)(0) })")).toEqual({ rate: 2, base: 3, own: 0 });
    box.evaluate("rate = 10");
    // As after tsc, the script's own eval does not see members.
    expect(box.advance().value).toEqual([
      [5, "outer"],
      [23, "outer"],
    ]);
  });

  test("an await is refused as the debugger's own limit", () => {
    const box = stopped("async function f() { debugger; } await f()");
    for (const text of ["await f", "1 + await 2", "await (await f()).json()"])
      expect(() => box.evaluate(text)).toThrow("The debugger cannot await");
    expect(box.evaluate("async () => await 1")).toBeTypeOf("function");
  });

  test("an error or a limit in it does not end the run", () => {
    const box = stopped("function f(n) { debugger; return n; }\nf(1)", { limits: { steps: 50_000, memory: 2 ** 21 } });
    expect(() => box.evaluate("n.x.y")).toThrow(ScriptError);
    expect(() => box.evaluate("n +")).toThrow(expect.objectContaining({ kind: "SyntaxError" }));
    expect(() => box.evaluate("f = f; for (;;);")).toThrow(LimitError);
    expect(() => box.evaluate("new ArrayBuffer(2 ** 22)")).toThrow(LimitError);
    expect(() => box.evaluate("(function again() { again(); })()")).toThrow();
    expect(box.evaluate("Promise.reject(n), 2")).toBe(2);
    expect(box.evaluate("f(5)")).toBe(5);
    expect(box.advance()).toEqual({ status: "done", value: 1 });
  });

  test("it can assign in any frame and to arguments, but not to a constant, and declares nothing outside", () => {
    const box = stopped(
      "function f(a) { const c = 1; g(); return [a, arguments[0], typeof v]; }\nfunction g() { debugger; }\nf(1)",
      { eval: false },
    );
    box.evaluate("var v = 2; a = v", 1);
    expect(() => box.evaluate("c = 2", 1)).toThrow(/constant/);
    expect(box.advance().value).toEqual([2, 2, "undefined"]);
  });

  test("in apfl it can store into a value, which leaves the copies of that as they were", () => {
    const box = started("f := { a ->\n  b := a\n  c := a\n  [a b c] }\nf [0]", { filename: "a.apfl" });
    box.setBreakpoints("a.apfl", [{ line: 3 }, { line: 4 }]);
    box.advance();
    box.evaluate("a@0 = 1; fresh = 5");
    box.advance();
    box.evaluate("a@0 = 2");
    expect(() => box.evaluate("fresh")).toThrow(ScriptError);
    expect(box.evaluate("'tag :: b")).toEqual(new Pair("tag", [0]));
    expect(box.advance().value).toEqual([[2], [0], [1]]);
  });

  test("with no run, it works at top level", () => {
    const box = new Sandbox({ debug: true });
    box.runSync("let a = 1");
    expect([box.frames(), box.variables(), box.evaluate("a + 1")]).toEqual([[], {}, 2]);
  });

  test("time does not pass for a run that is stopped", async () => {
    const box = started("debugger; let i = 0; while (i < 2e4) i++;", { limits: { time: 1000, wall: 1000 } });
    await box.advanceAsync();
    expect(() => box.debugger.evaluate("for (;;);", { limits: { time: 1050 } })).toThrow(LimitError);
    expect((await box.advanceAsync()).status).toBe("done");
  });
});

describe("mirrors", () => {
  const { debugger: tool } = new Sandbox({ debug: true });
  const mirror = (text, language) => tool.evaluate(text, { language }).value;
  const properties = (text) =>
    mirror(text)
      .properties()
      .map(({ kind, name }) => `${kind} ${name}`);
  const items = (of, ...range) => of.items(...range).map(({ key, value }) => `${key.text()}=${value.text()}`);

  test.each([
    ["null", { type: "null", value: null }],
    ["2n ** 200n", { type: "bigint", value: 2n ** 200n }],
    ["'ab'.repeat(500)", { type: "string", value: "ab".repeat(500) }],
    ["Symbol()", { type: "symbol" }],
    ["[1, 2]", { type: "object", kind: "array", size: 2, className: "Array" }],
    ["new (class Bag extends Map {})([[1, 2]])", { kind: "map", size: 1, className: "Bag" }],
    ["new Int16Array(3)", { kind: "typedarray", size: 3 }],
    ["new Proxy([], {})", { kind: "proxy" }],
    ["Object.create(null)", { className: "Object" }],
    ["\n (a) => a", { type: "function", definition: { start: { line: 2, column: 2 }, text: "(a) => a" } }],
  ])("%s", (text, expected) => expect(mirror(text)).toMatchObject(expected));

  test("properties", () => {
    expect(properties("new (class { 0 = 0; a = 1; [Symbol('s')] = 2; #p = 3; #m() {} })")).toEqual([
      "property 0",
      "property a",
      "property Symbol(s)",
      "private #p",
      "internal [[Prototype]]",
    ]);
    expect(properties("[1]")).toEqual(["property length", "internal [[Prototype]]"]);
    expect(properties("new Proxy({ a: 1 }, {})")).toEqual(["internal [[Target]]", "internal [[Handler]]"]);
    expect(properties("(function f() {})")).toEqual(expect.arrayContaining(["property name", "property prototype"]));
    expect(properties("Array.prototype")).toContain("property map");
    expect(properties("Promise.resolve(1)")).toContain("internal [[PromiseResult]]");
    const [accessor] = mirror("({ get a() { return 7; } })").properties();
    expect(accessor).toMatchObject({ enumerable: true, get: { type: "function" }, set: undefined });
    expect(tool.call(accessor.get).value.value).toBe(7);
  });

  test("items", () => {
    expect(items(mirror("[1, , 'c', 4]"), 0, 3)).toEqual(["0=1", "2='c'"]);
    expect(items(mirror("new Map([['a', 1], ['b', 2]])"), 1)).toEqual(["'b'=2"]);
    expect(items(mirror("new Set(['x'])"))).toEqual(["0='x'"]);
    expect(items(mirror("['a -> [nil], 2 -> 3]", "apfl"))).toEqual(['"a"=[nil]', "2=3"]);
    expect(items(mirror("[4 5 6]", "apfl"), 1, 1)).toEqual(["1=5"]);
  });

  test("calls take mirrors and host values, and give what is thrown", () => {
    const object = mirror("({ n: 1 })");
    expect(
      tool.call(mirror("(function (a, b) { return this === a && b.x; })"), object, [object, { x: 2 }]).value.value,
    ).toBe(2);
    expect(tool.call(mirror("{ a -> + a 1 }", "apfl"), undefined, [1]).value.value).toBe(2);
    expect(tool.call(object).thrown.className).toBe("TypeError");
    expect(tool.evaluate("1 +").thrown.className).toBe("SyntaxError");
    expect(() => tool.call(mirror("() => { for (;;); }"), null, [], { limits: { steps: 100 } })).toThrow(LimitError);
    expect(() => new Sandbox({ debug: true }).debugger.call(object)).toThrow("another sandbox");
  });

  test("a mirror outlasts the script's hold on its value", () => {
    const box = new Sandbox({ debug: true });
    const { value } = box.debugger.evaluate("({ text: 'abc'.repeat(999).slice(3), list: [new Map([[1, 2]])] })");
    expect(box.usage.memory).toBeGreaterThan(0);
    expect(value.copy()).toEqual({ text: "abc".repeat(998), list: [new Map([[1, 2]])] });
  });
});
