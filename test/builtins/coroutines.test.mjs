// Generators, iterator helpers and promises under limits.

import { Sandbox } from "cordon";
import { describe, expect, test } from "vitest";
import { failureOf, MiB } from "../support/outcomes.mjs";

describe.for(["interpreter", "compiled"])("tier %s", (tier) => {
  const sandbox = (limits) => new Sandbox({ tier, limits: { time: Infinity, ...limits } });

  test.for([
    "(function* () { for (;;); })()",
    "(function* () { yield* (function* () { for (;;); })() })()",
    "(async function* () { for (;;); })()",
    "(async function* () { await 0; for (;;); })()",
  ])("a limit closes %s", async (generator) => {
    const box = sandbox({ steps: 1e5 });
    expect(await failureOf(() => box.runSync(`var it = ${generator}; it.next()`))).toMatchObject({ limit: "steps" });
    expect(box.runSync("it.next()")).toEqual({ value: undefined, done: true });
  });

  test.for([
    "for (;;) await 0",
    "queueMicrotask(function again() { queueMicrotask(again) })",
    "await { then(resolve) { resolve(this) } }",
    "for await (const _ of (async function* () { for (;;) yield })());",
    "Promise.all((function* () { for (;;) yield })())",
    "Array.fromAsync({ length: 2 ** 32 - 1 })",
    "Iterator.from({ next: Object }).drop(Infinity).next()",
    "Iterator.from({ next: Object }).toArray()",
    "Iterator.zip((function* () { for (;;) yield [] })())",
  ])("a limit ends %s", async (source) => {
    const box = sandbox({ steps: 3e5, memory: 4 * MiB });
    expect(await failureOf(() => box.runSync(source))).toMatchObject({ name: "LimitError" });
    expect(box.runSync("await 2")).toBe(2);
  });

  test.for([
    "function* down(n) { yield* n === 0 ? [7] : down(n - 1) }; down(DEPTH).next().value",
    "let it = [7].values(); for (let i = 0; i < DEPTH; i++) it = it.map((x) => x); it.next().value",
    "const down = async (n) => (n === 0 ? 7 : await down(n - 1)); down(DEPTH)",
    "async function* down(n) { yield* n === 0 ? [7] : down(n - 1) }; (await down(DEPTH).next()).value",
  ])("the host's stack does not bound %s", async (source) => {
    const deep = source.replace("DEPTH", 10_000);
    expect(sandbox().runSync(deep)).toBe(7);
    expect(await failureOf(() => sandbox({ depth: 500 }).runSync(deep))).toMatchObject({ kind: "RangeError" });
  });

  test("an async loop keeps nothing of its earlier rounds", () => {
    const source = `
      async function* count(n) { for (let i = 0; i < n; i++) yield await Promise.all([i]) }
      let last; for await ([last] of count(20_000)); last
    `;
    expect(sandbox({ memory: MiB / 2 }).runSync(source)).toBe(19_999);
  });
});
