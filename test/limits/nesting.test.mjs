// Data nested 100,000 deep, at the border. The parsers, JSON and equality have tests of their own.

import { Pair, runSync, Sandbox } from "cordon";
import { expect, test } from "vitest";
import { apfl, failureOf } from "../support/outcomes.mjs";

const DEPTH = 100_000;
const limits = { time: Infinity };

const containers = {
  arrays: [(inner) => [inner], (outer) => outer[0]],
  objects: [(inner) => ({ inner }), (outer) => outer.inner],
  maps: [(inner) => new Map([[1, inner]]), (outer) => outer.get(1)],
  pairs: [(inner) => new Pair(1, inner), (outer) => outer.right],
};

function nest(wrap, core) {
  let value = core;
  for (let level = 0; level < DEPTH; level++) value = wrap(value);
  return value;
}

test.for(Object.entries(containers))("deep %s cross in and out of both languages", ([, [wrap, unwrap]]) => {
  const box = new Sandbox({ globals: { deep: nest(wrap, "core") }, limits });
  expect([box.runSync("deep"), box.runSync("deep", apfl)].map((copy) => nest(unwrap, copy))).toEqual(["core", "core"]);
});

test("deep data crosses between the languages, and through a snapshot", () => {
  const box = new Sandbox({ modules: { "wrap.apfl": "{ inner -> [inner] }" }, limits });
  box.runSync(
    `var deep = "core"; for (let i = 1; i < ${DEPTH}; i++) deep = [deep]; deep = (await import("wrap.apfl")).default(deep); 0`,
  );
  expect(nest((outer) => outer[0], Sandbox.restore(box.snapshot()).get("deep"))).toBe("core");
});

test("a refusal deep inside has a short message", async () => {
  const { message } = await failureOf(() => new Sandbox({ globals: { deep: nest((inner) => [inner], Symbol()) } }));
  expect(message).toMatch(/^globals\.deep(\[0\])+…(\[0\])+ is a symbol/);
  expect(message.length).toBeLessThan(300);
});

test("deep data can be thrown and printed", async () => {
  const lines = [];
  const source = `let deep; for (let i = 0; i < ${DEPTH}; i++) deep = [deep]; console.log(deep); throw deep`;
  const { message } = await failureOf(() => runSync(source, { limits, console: (_level, text) => lines.push(text) }));
  expect([message, ...lines]).toEqual(["[ [ [ [Array] ] ] ]", "[ [ [ [Array] ] ] ]"]);
});

test("a value that never ends reaches a limit while it is copied", () => {
  const source = "const endless = () => ({ get next() { return endless() } }); endless()";
  expect(() => runSync(source, { limits: { memory: 2 ** 22 } })).toThrow(expect.objectContaining({ limit: "memory" }));
});
