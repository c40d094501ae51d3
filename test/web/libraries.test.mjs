// The mechanism of libraries: lazy globals, private modules, host data, limits and snapshots.

import { readFileSync } from "node:fs";
import { LimitError, runSync, Sandbox } from "cordon";
import { describe, expect, test } from "vitest";
import { failureOf, TIERS } from "../support/outcomes.mjs";
import { commentsIn } from "../support/script-cases.mjs";

const money = {
  name: "money",
  modules: {
    "money/rates": `module.exports = require("cordon:library").hostData("money", "rates") ?? { EUR: 1 };`,
    "money/money": `
      console.log("loading");
      class Money {
        #cents;
        constructor(cents) { this.#cents = cents }
        in(currency) { return this.#cents * require("money/rates")[currency] }
        fail() { throw new RangeError("no") }
        each(visit) { return visit(this.#cents) }
      }
      let made = 0;
      exports.Money = Money;
      exports.count = (more) => (made += more);`,
  },
  globals: { Money: "money/money#Money", moneyTools: "money/money" },
};

function sandboxWith(options) {
  const output = [];
  return { output, box: new Sandbox({ libraries: [money], console: (_, text) => output.push(text), ...options }) };
}

const libraryOf = (source, others) => ({ name: "one", modules: { one: source, ...others }, globals: { one: "one" } });

describe("a lazy global", () => {
  test("loads its module once, when it is first read", () => {
    const { box, output } = sandboxWith();
    box.runSync(`Object.keys(globalThis); Reflect.ownKeys(globalThis); for (const _ in globalThis);
      "Money" in globalThis; Object.hasOwn(globalThis, "Money"); ({ ...globalThis }); JSON.stringify(globalThis)`);
    expect(output).toEqual([]);
    expect(box.runSync(`[new Money(3).in("EUR"), moneyTools.Money === Money]`)).toEqual([3, true]);
    expect(output).toEqual(["loading"]);
  });

  describe.each(["Money", "URL"])("%s", (name) => {
    const run = (source) => sandboxWith().box.runSync(source.replaceAll("NAME", name));
    const ATTRIBUTES = `const { value, ...attributes } = Object.getOwnPropertyDescriptor(globalThis, "NAME");`;

    test("is a data property", () => {
      expect(run(`${ATTRIBUTES} [value === NAME, attributes]`)).toEqual([
        true,
        { writable: true, enumerable: false, configurable: true },
      ]);
      expect(run(`globalThis.__lookupGetter__("NAME") ?? globalThis.__lookupSetter__("NAME")`)).toBeUndefined();
      expect(run("new Proxy(globalThis, {}).NAME.name")).toBe(name);
    });

    test.each([
      "NAME = 1; NAME",
      "var NAME = 1; NAME",
      "let NAME = 1; NAME",
      "function NAME() { return 1 } NAME()",
      `Object.defineProperty(globalThis, "NAME", { get: () => 1 }); NAME`,
      `delete globalThis.NAME; typeof NAME === "undefined" ? 1 : 0`,
      `const heir = Object.create(globalThis); heir.NAME = 1; typeof NAME === "function" && heir.NAME`,
    ])("gives way to %s", (source) => {
      expect(run(source)).toBe(1);
    });

    test("loses to the host's", () => {
      expect(sandboxWith({ globals: { [name]: 1 } }).box.runSync(name)).toBe(1);
    });

    test("can be frozen before it has loaded", () => {
      const frozen = "Object.freeze(globalThis); NAME = 1;";
      expect(run(`${frozen} [Object.isFrozen(globalThis), NAME.name]`)).toEqual([true, name]);
      expect(run(`${frozen} Reflect.defineProperty(globalThis, "NAME", { value: 1 })`)).toBe(false);
      expect(run(`${frozen} ${ATTRIBUTES} attributes`)).toEqual({
        writable: false,
        enumerable: false,
        configurable: false,
      });
    });
  });

  test("of a library replaces a default one, and a later library wins", () => {
    const named = (name) => ({
      name,
      modules: { [name]: `module.exports = "${name}"` },
      globals: { URL: name, setTimeout: name },
    });
    expect(runSync("[URL, setTimeout]", { libraries: [named("first"), named("second")] })).toEqual([
      "second",
      "second",
    ]);
  });

  test("leaves no mark on a sandbox that does not read it", () => {
    const box = new Sandbox();
    box.runSync("Object.freeze(globalThis); 0");
    expect(Buffer.from(box.snapshot()).includes("bytecode")).toBe(false);
  });
});

describe("library code", () => {
  test("prints as native code, and is in no trace", async () => {
    const { box } = sandboxWith();
    expect(box.runSync("String(Money.prototype.fail)")).toBe("function fail() { [native code] }");
    const source = "function inner() { new Money(1).fail() } function outer() { new Money(1).each(inner) } outer()";
    const { frames } = await failureOf(() => box.runSync(source));
    expect(frames.map(({ name }) => name)).toEqual(["inner", "outer", ""]);
  });

  test("sees the original globals, and the host's", () => {
    const libraries = [libraryOf(`module.exports = [new Map().size, new URL("a:b").href, shared]`)];
    const source = "let Map = 1; delete globalThis.URL; one";
    expect(runSync(source, { libraries, globals: { shared: 2 } })).toEqual([0, "a:b", 2]);
  });

  test("of the web loads after a script has replaced the globals and their functions", async () => {
    const source = `
      const [global, names] = [globalThis, "Object Array Promise Reflect Symbol Map Error TypeError JSON Math".split(" ")];
      Object.defineProperty = Object.keys = Array.isArray = Reflect.apply = JSON.parse = undefined;
      for (const name of [...names, "TextDecoder", "TextEncoder", "URL", "ReadableStream"]) global[name] = undefined;
      await new Response(new Request("http://a/../b", { method: "POST", body: "[1]" }).body).json()`;
    expect(await new Sandbox().run(source)).toEqual([1]);
  });

  test.each(TIERS)("gets the original methods of built-ins, and the script its own: %s", (tier) => {
    // More shapes than one site caches, so that the table which all sites share comes into it.
    const describeAll = "(list) => list.map((each) => each.toString()).join()";
    const source = `
      const objects = [..."abcdefgh"].map((key) => ({ [key]: 1 })).concat({ toString: () => "own" }, "text", [[1]]);
      const [mine, theirs, outcomes] = [${describeAll}, one, new Set()];
      for (let round = 0; round < 2000; round++) {
        if (round === 1000) Object.prototype.toString = String.prototype.toString = Array.prototype.toString = () => "mine";
        outcomes.add("script: " + mine(objects)).add("library: " + theirs(objects));
      }
      delete Array.prototype.map;
      [...outcomes.add("library: " + theirs(objects))]`;
    const original = `${"[object Object],".repeat(8)}own,text,1`;
    expect(runSync(source, { tier, libraries: [libraryOf(`module.exports = ${describeAll}`)] })).toEqual([
      `script: ${original}`,
      `library: ${original}`,
      `script: ${"mine,".repeat(8)}own,mine,mine`,
    ]);
  });

  test("of the web works after a script has deleted the methods of built-ins", async () => {
    const source = `
      for (const { prototype } of [Array, String, Function, Object, Object.getPrototypeOf(Int8Array)]) {
        for (const name of Object.getOwnPropertyNames(prototype)) {
          if (typeof Object.getOwnPropertyDescriptor(prototype, name).value === "function") delete prototype[name];
        }
      }
      const url = new URL("../b?x=1", "http://a/c/d");
      url.searchParams.append("y", "é");
      const { byteLength } = await crypto.subtle.digest("SHA-1", await new Response(new Response("a").body).bytes());
      [url.href, byteLength]`;
    expect(await new Sandbox().run(source)).toEqual(["http://a/b?x=1&y=%C3%A9", 20]);
  });

  test("of the web loads after a script has frozen the built-ins", async () => {
    const source = `
      for (const name of "Object Function Array Error TypeError Promise Map Set RegExp Symbol Uint8Array".split(" ")) {
        Object.freeze(Object.freeze(globalThis[name]).prototype);
      }
      const key = await crypto.subtle.generateKey({ name: "HMAC", hash: "SHA-1" }, false, ["sign"]);
      const stream = new Blob([await crypto.subtle.sign("HMAC", key, new Uint8Array(1))]).stream();
      const pipe = stream.pipeThrough(new CompressionStream("gzip")).pipeThrough(new DecompressionStream("gzip"));
      const { length } = await new Response(pipe).bytes();
      [length, new URLPattern("http://a/:b").test("http://a/c"), AbortSignal.abort().reason.name, [...new Headers({ a: 1 })]]`;
    expect(await new Sandbox().run(source)).toEqual([20, true, "AbortError", [["a", "1"]]]);
  });

  test("can be imported, after the host's modules", async () => {
    const libraries = [{ ...money, imports: { money: "money/money", taken: "money/money" } }];
    const source = `import all, { Money } from "money"; import taken from "taken"; export default [all.Money === Money, taken]`;
    const { box } = sandboxWith({ libraries, modules: { taken: "export default 1" } });
    expect((await box.run(source)).default).toEqual([true, 1]);
  });

  test("may require in a circle", () => {
    const libraries = [
      libraryOf(`exports.a = 1; exports.b = require("two").b`, { two: `exports.b = require("one").a + 1` }),
    ];
    expect(runSync("one", { libraries })).toEqual({ a: 1, b: 2 });
  });

  test("is closed to scripts, as the services are", async () => {
    for (const id of ["money/rates", "cordon:library", "url/url"]) {
      const { message } = await failureOf(() => sandboxWith().box.run(`await import("${id}")`));
      expect(message).toContain(`Cannot find module '${id}'`);
    }
  });

  test.each([
    ["\nlet x = ;", "SyntaxError", "in the library module 'one', line 2"],
    [{ bytecode: "AAAAQAECAw==" }, "Error", "The bytecode of the library module 'one' is damaged"],
    [`require("two")`, "Error", "No library has the module 'two'"],
    ["require(1)", "TypeError", "require needs a string, not 1"],
    [`require("cordon:library").fillRandom([])`, "TypeError", "fillRandom needs a typed array"],
    [`require("cordon:library").defineInterface({})`, "TypeError", "defineInterface needs a class"],
  ])("%j fails with a message", async (source, kind, message) => {
    const error = await failureOf(() => runSync("one", { libraries: [libraryOf(source)] }));
    expect([error.kind, error.message]).toEqual([kind, expect.stringContaining(message)]);
  });

  test("that lacks a global's export says so", () => {
    const libraries = [{ ...libraryOf(""), globals: { one: "one#absent" } }];
    expect(() => runSync("one", { libraries })).toThrow("The library module 'one' has not exported 'absent'");
  });

  test("gets the data of its own sandbox", () => {
    const inDollars = (USD) =>
      runSync(`new Money(2).in("USD")`, { libraries: [{ ...money, data: { rates: { USD } } }] });
    expect([inDollars(3), inDollars(5)]).toEqual([6, 10]);
  });

  test("answers the host, also while a run is paused", () => {
    const { box } = sandboxWith();
    expect(box.callLibrary("money/money#count", 2)).toBe(2);
    box.start("moneyTools.count(1); for (let i = 0; i < 1e4; i++); moneyTools.count(0)");
    expect(box.advance({ steps: 2000 }).status).toBe("paused");
    expect(box.callLibrary("money/money#count", 4)).toBe(7);
    expect(box.advance().value).toBe(7);
  });
});

test.each([
  [{}, "The option libraries must be an array"],
  [[{ modules: {} }], "libraries[0].name must be a string"],
  [[{ name: "a", modules: { b: 1 } }], 'libraries[0].modules["b"] must be a string of JavaScript'],
  [[{ name: "a", modules: {}, global: {} }], "Unknown option libraries[0].global"],
  [[money, money], 'two libraries named "money"'],
])("the option refuses %j", (libraries, message) => {
  expect(() => new Sandbox({ libraries })).toThrow(message);
});

const FIRST_USE = `new Request(new URL("https://a.example/b?c=d")).signal.aborted`;

test("a first use takes the same steps in every sandbox and on every tier", () => {
  const steps = [...TIERS, ...TIERS].map((tier) => {
    const box = new Sandbox({ tier });
    box.runSync(FIRST_USE);
    return box.steps;
  });
  expect(new Set(steps).size).toBe(1);
});

test.each(["interpreter", "compiled"])(
  "a limit in the middle of a load leaves the sandbox usable: %s",
  async (tier) => {
    const whole = new Sandbox();
    whole.runSync(FIRST_USE);
    for (let steps = 100; steps < whole.steps - 200; steps += 173) {
      const box = new Sandbox({ tier });
      expect(await failureOf(() => box.runSync(FIRST_USE, { limits: { steps } }))).toBeInstanceOf(LimitError);
      expect(box.runSync(FIRST_USE)).toBe(false);
    }
  },
);

describe("a snapshot", () => {
  test("names a library that restore is not given", () => {
    expect(() => Sandbox.restore(sandboxWith().box.snapshot())).toThrow('The snapshot needs the library "money"');
  });

  const newer = { ...money, modules: { "money/money": "exports.Money = 'newer'", "money/rates": "exports.EUR = 100" } };

  test("keeps the version of a library that it has used, also for modules that had not loaded", () => {
    const { box } = sandboxWith();
    box.runSync("const price = new Money(2)");
    const again = Sandbox.restore(Sandbox.restore(box.snapshot(), { libraries: [newer] }).snapshot(), {
      libraries: [newer],
    });
    expect(again.runSync(`[price.in("EUR"), moneyTools.Money === Money]`)).toEqual([2, true]);
  });

  test("takes the newer version of one that it has not used", () => {
    expect(Sandbox.restore(sandboxWith().box.snapshot(), { libraries: [newer] }).runSync("Money")).toBe("newer");
  });

  test("holds none of the host's data that no module has asked for", () => {
    const { box } = sandboxWith({ libraries: [{ ...money, data: { rates: "confidential" } }] });
    box.runSync("Money.name");
    expect(Buffer.from(box.snapshot()).includes("confidential")).toBe(false);
  });

  test("gains the globals of a further library, where a script has not taken their names", () => {
    const box = new Sandbox();
    box.runSync("var moneyTools = 1");
    expect(Sandbox.restore(box.snapshot(), { libraries: [money] }).runSync("[Money.name, moneyTools]")).toEqual([
      "Money",
      1,
    ]);
  });
});

// test/language/javascript/web takes the same objects through snapshots.
test.each(["url", "events", "streams", "fetch", "crypto"])("forks in the middle of web/%s.js go on alike", (name) => {
  const source = readFileSync(new URL(`../language/javascript/web/${name}.js`, import.meta.url), "utf8");
  const output = [];
  let box = new Sandbox({ console: (_, text) => output.push(...text.split("\n")), now: () => 0 });
  box.start(source);
  for (let steps = 50; box.advance({ steps }).status !== "done"; steps = Math.ceil(steps * 1.3)) box = box.fork();
  expect(output).toEqual(commentsIn(".js", source, "expect"));
});
