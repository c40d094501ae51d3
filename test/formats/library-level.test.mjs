// A sandbox from an earlier release has that release's built-ins, and no others.

import { Sandbox } from "cordon";
import { describe, expect, test } from "vitest";
import { readCorpus } from "./corpus.mjs";

const { holding, untouched, outline } = readCorpus(new URL("version-1/built-ins.br", import.meta.url));

describe.each([
  ["restored", (bytes) => Sandbox.restore(bytes)],
  ["stored again", (bytes) => Sandbox.restore(Sandbox.restore(bytes).snapshot())],
  ["forked", (bytes) => Sandbox.restore(bytes).fork()],
])("a sandbox of version 1, %s", (_, open) => {
  test("has the same properties on every built-in, in the same order", () => {
    expect(outline.length).toBeGreaterThan(3000);
    expect(open(untouched).runSync("outline(survey())")).toEqual(outline);
  });

  test("finds each built-in that it holds where it was", () => {
    const changed = `survey()
      .filter((row, i) => Object.keys(row).some((key) => !Object.is(row[key], held[i]?.[key])))
      .map(({ name }) => name)`;
    expect(open(holding).runSync(changed)).toEqual([]);
  });
});

test("a new sandbox has more", () => {
  expect([new Sandbox(), Sandbox.restore(untouched)].map((box) => box.runSync("typeof URL"))).toEqual([
    "function",
    "undefined",
  ]);
});

test("the host can still give such a sandbox a library, unless its global object is frozen", () => {
  const libraries = [{ name: "x", modules: { x: "module.exports = new URL('http://a/').host" }, globals: { x: "x" } }];
  expect(Sandbox.restore(untouched, { libraries }).runSync("x")).toBe("a");
  const frozen = Sandbox.restore(untouched);
  frozen.runSync("Object.freeze(globalThis); 0");
  const again = Sandbox.restore(frozen.snapshot(), { libraries });
  expect(again.runSync("[typeof x, Object.isFrozen(globalThis)]")).toEqual(["undefined", true]);
});

test("copies of it draw their own random numbers, as it had no seed", () => {
  const draw = () => Sandbox.restore(untouched).runSync("Math.random()");
  expect(draw()).not.toBe(draw());
});
