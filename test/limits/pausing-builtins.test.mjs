// A run can stop, and be stored, inside the long work of a built-in and inside the code that a built-in calls.

import { blocking, Sandbox } from "cordon";
import { describe, expect, test } from "vitest";

const SLICE = 50_000;
const LONGEST_SLICE = 200_000;
const TIERS = ["interpreter", "compiled"];

/** Backtracks for some 100,000s of steps, since a back-reference keeps it from being linear, and then matches. */
const SLOW = String.raw`(a+)+\1$|(!)`;
const SLOW_TEXT = `"${"a".repeat(17)}!"`;
const SPIN = "const spin = (value) => { for (let i = 0; i < 2e5; i++); return value };";
const number = "{ valueOf: () => spin(2) }";
const text = '{ toString: () => spin("b") }';
const trapped = (trap, target = "{ a: 1 }") =>
  `new Proxy(${target}, { ${trap}: (...args) => spin(Reflect.${trap}(...args)) })`;
const sum = "((list) => list.reduce((sum, each, i) => (sum * 31 + each * i) % 1000003, 0))";

/** What to prepare, and what to run in slices. */
const javascript = [
  ["", `/${SLOW}/.test(${SLOW_TEXT})`],
  ["", `const r = /${SLOW}/gd; [r.exec(${SLOW_TEXT}).indices, r.lastIndex, RegExp.$2]`],
  ["", `${SLOW_TEXT}.repeat(2).match(/${SLOW}/g)`],
  ["", `[...${SLOW_TEXT}.repeat(2).matchAll(/${SLOW}/g)].map((match) => match.index)`],
  ["", `${SLOW_TEXT}.search(/${SLOW}/)`],
  ["", `${SLOW_TEXT}.repeat(2).split(/${SLOW}/)`],
  ["", `${SLOW_TEXT}.repeat(2).replace(/${SLOW}/g, "[$2$$]")`],
  ["", `${SLOW_TEXT}.repeat(2).replace(/${SLOW}/g, (...parts) => parts.join().length)`],
  ["", `class Own extends RegExp {} ${SLOW_TEXT}.replace(new Own(${JSON.stringify(SLOW)}, "g"), "-")`],
  [`s = "a".repeat(4e4) + "!"`, "/^(?=(a+)+!)(a+)+$|(?<=(a*))!/.exec(s).map((group) => group?.length)"],
  [`s = "a".repeat(22e5)`, "/^(.*)b|^(a*)$/.exec(s)[2].length"],
  [`s = "a".repeat(22e5)`, String.raw`[/^(a{1100000})\1$/.test(s), /[bc]/.test(s), /ba/.test(s), /\wb/.test(s)]`],
  [`s = "ab".repeat(15e4)`, "/^(?:a|b|ab)*$/.test(s)"],
  [
    `s = "one two ".repeat(2e4)`,
    String.raw`[s.replace(/\s/g, "$&$&").length, s.match(/o/g).length, s.split(/ /).length]`,
  ],
  [`s = "a,".repeat(22e4)`, `s.split(",").length`],
  [`s = "a".repeat(3e5)`, `s.split("").length`],
  [`s = "a".repeat(4e6)`, `[s.split("b").length, s.replace("b", "c").length]`],
  [
    `s = "a".repeat(3e3), part = "a".repeat(2e3) + "b"`,
    `[s.indexOf(part), (s + "b").includes(part), (part + s).lastIndexOf(part)]`,
  ],
  [`n = (1n << 8000000n) - 1n`, "(((((n + n) >> 3n) - 7n) ^ n) + n + n + n) % 1000003n"],
  [SPIN, "let reads = 0; await new Promise((resolve) => resolve({ get then() { spin(reads++) } })); reads"],
  [`s = "a,".repeat(8e4)`, `s.replaceAll(",", "$&;").slice(-9)`],
  [`list = Array(3e5).fill(1)`, "list.join().length"],
  [
    `s = JSON.stringify(Array.from({ length: 15e3 }, (_, id) => ({ id, tags: ["a\\n", []], z: null })))`,
    "JSON.stringify(JSON.parse(s)) === s",
  ],
  [`s = JSON.stringify(["x".repeat(2e6), "\\n".repeat(1e5)])`, "JSON.stringify(JSON.parse(s)) === s"],
  [`s = "[".repeat(7e4) + "]".repeat(7e4)`, "JSON.parse(s).length"],
  [`s = JSON.stringify(Array(15e3).fill(1.5))`, "JSON.parse(s, (key, value, { source }) => source ?? value).length"],
  [`s = "[" + "1,".repeat(1e5) + "]"`, "try { JSON.parse(s) } catch (error) { error.message }"],
  [`list = [{ toJSON: () => 1 }, ...Array(1e5).fill(2), new Number(3)]`, "JSON.stringify(list, null, 1).length"],
  [`a = new Float64Array(70001).map((_, i) => Math.sin(i) * 99 | 0)`, `${sum}(a.sort())`],
  [`a = new Float16Array(70001).map((_, i) => Math.sin(i) * 99 | 0)`, `${sum}(a.toSorted())`],
  [`a = Array.from({ length: 1e4 }, (_, i) => (i * 7919) % 10007)`, `${sum}(a.sort())`],
  [`n = 7n ** 200000n`, `const s = String(n * n / (n >> 9n)); [s.length, s.slice(-9), BigInt(s) % 1000003n]`],
  [SPIN, `[Math.abs(${number}), Math.max(${number}, 1, ${number}), "abc".indexOf(${text}), String(${text})]`],
  [SPIN, `parseInt({ [Symbol.toPrimitive]: () => spin("11") }, ${number})`],
  [
    SPIN,
    `JSON.stringify([{ toJSON: () => spin(1) }, Object.assign(new Number(1), ${number})], null, Object.assign(new Number(1), ${number}))`,
  ],
  [SPIN, `try { Math.abs({ valueOf() { throw spin(7) } }) } catch (thrown) { thrown }`],
  [
    SPIN,
    `let calls = 0; [Object.assign({ set a(v) { spin(calls++) } }, { z: 1, a: 1 }, { get b() { return spin(calls++) }, c: 2 }), calls]`,
  ],
  [
    SPIN,
    `const o = { a: 1, get b() { o.a = 5; delete o.c; Object.defineProperty(o, "b", { value: 9 }); return spin(2) }, c: 3 }; [{ ...o }, o]`,
  ],
  [
    SPIN,
    `[Object.keys(${trapped("ownKeys")}), Object.entries(${trapped("getOwnPropertyDescriptor")}), ${trapped("getPrototypeOf")} instanceof Array]`,
  ],
  [
    SPIN,
    `const seen = []; for (const key in ${trapped("has", "{ a: 1, b: 2 }")}) seen.push(key); [seen, ...${trapped("get", "[1]")}]`,
  ],
  [
    SPIN,
    `const b = new ArrayBuffer(4, { maxByteLength: 8 }), a = new Uint8Array(b); a.fill({ valueOf: () => spin((b.resize(8), 1)) }); a[5] = ${number}; [...a]`,
  ],
  [SPIN, `const a = [1, 2]; [Reflect.set(a, "length", { valueOf: () => spin(Object.freeze(a) && 0) }), a]`],
  [SPIN, `const a = new Uint8Array(1); [Reflect.set(Object.create(a), 0, ${number}, a), a[0]]`],
  [SPIN, `const d = new Date(0); d.setUTCHours({ valueOf: () => spin(d.setTime(1e12) && 1) })`],
  [SPIN, `const d = new Date(0); structuredClone([d, { get a() { return spin(d.setTime(5)) } }])`],
  [
    SPIN,
    `function outer() { return Math.abs({ valueOf() { const error = new Error(); spin(); throw error } }) } try { outer() } catch (error) { error.stack }`,
  ],
  ["", "Math.max(...Array(2e4).fill({ valueOf() { return 1 } }))"],
  ["", "new Uint8Array(Array(3e4).fill({ valueOf() { return 1 } })).length"],
];

const IMPORTS = "re := import 're\nstring := import 'string\njson := import 'json\n";
const pattern = JSON.stringify(SLOW);
const apfl = [
  ["", `re.match ${pattern} ${SLOW_TEXT}`],
  ["", `[(re.match-all ${pattern} ${SLOW_TEXT}) (re.split ${pattern} ${SLOW_TEXT})]`],
  ["", `[(re.replace ${pattern} ${SLOW_TEXT} "<$2>") (re.replace ${pattern} ${SLOW_TEXT} { _ -> "-" })]`],
  [
    `s := string.repeat "a," 110000`,
    `[(len (string.split s ",")) (len (string.split s "")) (len (string.replace s "," "--"))]`,
  ],
  [`s := json.stringify (repeat ["a" -> [1 "b"]] 15000)`, "== s (json.stringify (json.parse s))"],
  [
    `l := map { i -> mod (* i 7919) 10007 } (range 20000)`,
    "[(slice (sort l) 100 104) (slice (sort-by { x -> - x } l) 100 104)]",
  ],
  [
    `l := map { i -> mod (* i 7919) 1009 } (range 8000)`,
    "map len [(sort-with > l) (group-by is-odd l) (unique l) (flat-map { x -> [x x] } l)]",
  ],
];

function prepared(language, setup, tier) {
  const box = new Sandbox({ tier });
  box.runSync((language === "apfl" ? IMPORTS : "") + setup, { language });
  return box;
}

describe("a slice ends soon, and its snapshot goes on to the same result and steps on either tier", () => {
  const cases = [...javascript.map((each) => ["javascript", ...each]), ...apfl.map((each) => ["apfl", ...each])];
  test.each(cases.map(([language, setup, source]) => ({ language, setup, source })))(
    "$source",
    ({ language, setup, source }) => {
      const whole = prepared(language, setup, "interpreter");
      const value = whole.runSync(source, { language });
      expect(whole.usage.steps).toBeGreaterThan(LONGEST_SLICE);

      let box = prepared(language, setup, "compiled");
      box.start(source, { language });
      for (let slice = 0; ; slice++) {
        const before = box.usage.steps;
        const state = box.advance({ steps: SLICE });
        expect(box.usage.steps - before).toBeLessThanOrEqual(LONGEST_SLICE);
        if (state.status === "done") {
          expect([state.value, box.usage.steps]).toEqual([value, whole.usage.steps]);
          break;
        }
        // Some are stored, since that takes long for a large heap.
        if ((slice & (slice + 1)) === 0 || slice === 2)
          box = Sandbox.restore(box.snapshot(), { tier: TIERS[slice % 2] });
      }
    },
  );
});

describe.each(TIERS)("on tier %s", (tier) => {
  test("conversions nest as deep as other calls", () => {
    const box = new Sandbox({ tier });
    box.runSync("const nest = (depth) => ({ toString: () => (depth === 0 ? '' : String(nest(depth - 1)) + '.') })");
    expect(box.runSync("String(nest(1000)).length")).toBe(1000);
    expect(box.runSync("try { String(nest(Infinity)) } catch (error) { error.name }")).toBe("RangeError");
  });

  test("a blocking call works in conversions that are nested", async () => {
    const globals = { ask: blocking(async (value) => value), refuse: blocking(() => Promise.reject(new Error("no"))) };
    const source = `
      const inner = { valueOf: () => ask(-3) };
      const results = [];
      for (let i = 0; i < 50; i++) results[0] = "x".repeat({ valueOf: () => Math.abs(inner) + ask(1) });
      try { isNaN({ valueOf: refuse }) } catch (error) { results.push(error.message) }
      results`;
    expect(await new Sandbox({ tier, globals }).run(source)).toEqual(["xxxx", "no"]);
  });

  test("an abort reaches a conversion that never ends", async () => {
    const signal = AbortSignal.timeout(20);
    const run = new Sandbox({ tier }).run("Math.abs({ valueOf() { for (;;); } })", { signal });
    expect(await run.catch((error) => error)).toBe(signal.reason);
  });
});
