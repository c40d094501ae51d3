// What a script hangs on the wrapper of something that the host keeps, and then drops.

import { opaque, Sandbox } from "cordon";
import { expect, test } from "vitest";
import { apfl, MiB } from "../support/outcomes.mjs";

const COUNT = 20;
/** Of 800 KB each, at most five fit. */
const limits = { memory: 4 * MiB };
const DATA = "new Array(1e5).fill(0)";

const ways = {
  "a property": [`f.data = ${DATA}`, "'data' in f"],
  "an element": [`f[0] = ${DATA}`, "0 in f"],
  "its name": [`Object.defineProperty(f, "name", { value: ${DATA} })`, "Array.isArray(f.name)"],
  "its prototype": [`Object.setPrototypeOf(f, ${DATA})`, "0 in f"],
  "a private field": ["new Stamp(f)", "Stamp.has(f)"],
};

const STAMP = `class Stamp extends function (f) { return f } { #data = ${DATA}; static has(f) { return #data in f } }`;

/** How many of the values still have their data when the script gets them again. */
function survivors(box, [hang, has]) {
  box.runSync(`${STAMP}; for (let i = 0; i < ${COUNT}; i++) { const [f] = get(i); ${hang} }`);
  expect(box.usage.memory).toBeLessThan(MiB);
  return box.runSync(
    `let count = 0; for (let i = 0; i < ${COUNT}; i++) { const [f] = get(i); if (${has}) count++ } count`,
  );
}

function keeping(make) {
  const kept = Array.from({ length: COUNT }, make);
  return new Sandbox({ limits, globals: { get: (i) => [kept[i]] } });
}

test.for(Object.keys(ways))("data in %s of a host function is kept only within the limit", (way) => {
  const count = survivors(
    keeping(() => () => {}),
    ways[way],
  );
  expect(count).toBeGreaterThan(0);
  expect(count).toBeLessThanOrEqual(5);
});

test("so is data on a function of apfl", () => {
  const box = new Sandbox({ limits });
  box.runSync(`all := map { i -> { -> i } } (range ${COUNT}); pick := { i -> [all@i] }`, apfl);
  box.set("get", box.get("pick"));
  expect(survivors(box, ways["a property"])).toBeLessThanOrEqual(5);
});

test("so is data on globals that the script deletes, also in a fork", () => {
  const globals = Object.fromEntries(Array.from({ length: COUNT }, (_, i) => [`f${i}`, () => i]));
  const box = new Sandbox({ limits, globals: { ...globals, get: (i) => [globals[`f${i}`]] } }).fork();
  box.runSync(`for (let i = 0; i < ${COUNT}; i++) { globalThis["f" + i].data = ${DATA}; delete globalThis["f" + i] }`);
  expect(survivors(box, ["", "'data' in f"])).toBeLessThanOrEqual(5);
});

test("a promise that the host keeps crosses anew, unless the script has kept it too", async () => {
  const box = keeping(() => Promise.resolve({ n: 1 }));
  await box.run("var kept = get(0)[0]; await kept");
  for (let i = 1; i < COUNT; i++) await box.run(`{ const [p] = get(${i}); p.data = (await p).data = ${DATA}; 0 }`);
  expect(box.usage.memory).toBeLessThan(MiB);
  expect(await box.run("const [p] = get(1); ['data' in p, await p, get(0)[0] === kept]")).toEqual([
    false,
    { n: 1 },
    true,
  ]);
});

test.for([
  ["a token", () => opaque({})],
  ["an iterable", async function* () {}],
])("%s takes no data", ([, make]) => {
  const box = keeping(make);
  expect(() => box.runSync(`${STAMP}; new Stamp(get(0)[0])`)).toThrow("Cannot add #data to a token");
  expect(box.runSync("[Reflect.set(get(1)[0], 'data', 1), Reflect.setPrototypeOf(get(1)[0], {})]")).toEqual([
    false,
    false,
  ]);
});

test("a wrapper that only a callback of the host holds keeps its identity", () => {
  const box = keeping(() => () => {});
  const isSame = box.runSync("{ const [f] = get(0); () => f === get(0)[0] }");
  expect(box.usage.memory).toBeLessThan(MiB);
  expect(isSame()).toBe(true);
});
