// Large graphs of modules, loaders that wait or fail, and limits. The language's rules are in test/language.

import { run, runSync, Sandbox } from "cordon";
import { expect, test } from "vitest";
import { failureOf, MiB } from "../support/outcomes.mjs";

const LENGTH = 5000;
const limits = { time: Infinity };

/** A loader of the modules "0", "1" and so on. */
const chain = (link, last) => (name) => (Number(name) === LENGTH ? last : link(`"${Number(name) + 1}"`));
const adding = (next) => `import { n as m } from ${next}; export const n = m + 1`;

test.for([
  ["imports", adding, "export const n = 0", LENGTH],
  ["imports that wait for the last", adding, "export const n = await 0", LENGTH],
  ["imports that all wait", (next) => `${adding(next)}; await 0`, "export const n = 0", LENGTH],
  ["imports in a circle", adding, 'import "0"; export const n = await 0', LENGTH],
  ["dynamic imports", (next) => `export const n = (await import(${next})).n + 1`, "export const n = 0", LENGTH],
  ["re-exports", (next) => `export { n } from ${next}`, "export const n = 7", 7],
  ["star exports", (next) => `export * from ${next}`, "export const n = 7", 7],
])("a chain of 5,000 %s takes steps in proportion", ([, link, last, expected]) => {
  const box = new Sandbox({ modules: chain(link, last), limits: { ...limits, steps: 3000 * LENGTH } });
  expect(box.runSync('(await import("0")).n')).toBe(expected);
});

test("a failure at the end of a long chain reaches its start", () => {
  const modules = chain((next) => `import ${next}`, "await 0; throw new RangeError('deep')");
  expect(() => runSync('import "0"', { modules, limits })).toThrow(expect.objectContaining({ kind: "RangeError" }));
});

test("a module that many import is loaded and run once", () => {
  const asked = [];
  const modules = (name) => {
    asked.push(name);
    const next = Number.parseInt(name, 10) + 1;
    return next > 40 ? "export const n = ++globalThis.runs" : `export * from "${next}a"; export * from "${next}b"`;
  };
  expect(runSync('globalThis.runs = 0; await import("0a"); runs', { modules })).toBe(2);
  expect(asked).toHaveLength(81);
});

test.for([
  ["steps", { steps: 1e6 }],
  ["memory", { memory: 2 * MiB }],
])("an endless chain reaches the limit of %s", async ([limit, given]) => {
  const box = new Sandbox({ modules: (name) => `import "${Number(name) + 1}"`, limits: { ...limits, ...given } });
  expect(await failureOf(() => box.runSync('import "0"'))).toMatchObject({ limit });
  expect(box.runSync("1 + 1")).toBe(2);
});

test("a loader that waits is asked for all imports at once, and the order of its answers does not matter", async () => {
  const answers = [];
  const modules = (name) =>
    new Promise((resolve) => {
      answers.unshift(() => resolve(`globalThis.order = [...(globalThis.order ?? []), "${name}"]`));
      if (answers.length === 3) for (const answer of answers) setTimeout(answer);
    });
  const source = 'import "a"; import "b"; import "c"; export const { order } = globalThis';
  expect(await run(source, { modules })).toEqual({ order: ["a", "b", "c"] });
});

test("a module that could not be loaded is asked for again", async () => {
  const answers = [() => undefined, () => Promise.reject(new Error("offline")), () => "export default 1"];
  const box = new Sandbox({ modules: () => answers.shift()() });
  const attempt = () => box.run('import("late").then((module) => module.default, (error) => error.message)');
  expect([await attempt(), await attempt(), await attempt()]).toEqual([expect.stringContaining("late"), "offline", 1]);
});

test("a module that a limit has cut short does not run again", async () => {
  const box = new Sandbox({ modules: { spin: "export let n = 0; for (;;) n++" }, limits: { steps: 1e5 } });
  expect(await failureOf(() => box.runSync('import "spin"'))).toMatchObject({ limit: "steps" });
  expect(await failureOf(() => box.runSync('import "spin"'))).toMatchObject({
    kind: "Error",
    message: expect.stringContaining("spin"),
  });
});

test.for([
  ['import { b } from "a.js"', "SyntaxError", "main.js:1:10"],
  ['\nimport "none.js"', "Error", "main.js:2:8"],
  ['import "broken.js"', "SyntaxError", "broken.js:2:5"],
  ['import "broken.json"', "SyntaxError", "broken.json"],
  ['import "throws.js"', "TypeError", "throws.js:1:6"],
])("%s names the place of its error", async ([source, kind, place]) => {
  const modules = { "a.js": "export let a", "broken.js": "\nvar = 1", "broken.json": "{", "throws.js": "null.x" };
  const error = await failureOf(() => runSync(source, { modules, filename: "main.js" }));
  const places = error.frames.map(({ filename, line, column }) => `${filename}:${line}:${column}`);
  expect(error.kind).toBe(kind);
  expect(places[0] ?? error.message).toContain(place);
});
