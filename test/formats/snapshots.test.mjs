import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { compile, external, FormatError, Program, runSync, Sandbox } from "cordon";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { program as randomApfl } from "../apfl/programs.mjs";
import { randomProgram } from "../compiler/random-program.mjs";
import { runNode } from "../support/command.mjs";
import { internals } from "../support/internals.mjs";
import { runCase } from "../support/script-cases.mjs";
import { SlicedSandbox, SteppedSandbox } from "../support/sliced-sandbox.mjs";
import { temporaryFolder } from "../support/temporary-folder.mjs";

function started(source, options) {
  const box = new Sandbox({ tier: options?.tier, limits: { time: Infinity }, globals: { ask: external() } });
  box.start(source, { language: options?.language });
  return box;
}

const HOT_PROGRAMS = {
  javascript: `
    class Point { constructor(x) { this.x = x } get double() { return 2 * this.x } }
    function* points(count) { for (let i = 0; i < count; i++) yield new Point((i * 7919) % count) }
    const sorted = [...points(2000)].sort((a, b) => a.double - b.double);
    sorted.reduce((sum, { x }, i) => sum + x * i, 0)`,
  apfl: `
    fib := { n -> if (< n 2) { n } { + (fib (- n 1)) (fib (- n 2)) } }
    sum (map fib (range 18))`,
};

describe.each([
  ["interpreter", "compiled"],
  ["compiled", "interpreter"],
])("a snapshot from tier %s resumes on tier %s in another process", (from, to) => {
  test.each(Object.keys(HOT_PROGRAMS))("in %s", async (language) => {
    const straight = started(HOT_PROGRAMS[language], { language, tier: to });
    const expected = { ...straight.advance(), steps: straight.usage.steps };
    const box = started(HOT_PROGRAMS[language], { language, tier: from });
    expect(box.advance({ steps: expected.steps >> 1 }).status).toBe("paused");
    const file = join(temporaryFolder(), "snapshot");
    writeFileSync(file, box.snapshot());
    const { stdout } = await runNode([fileURLToPath(new URL("resume.mjs", import.meta.url)), file, to]);
    expect(JSON.parse(stdout)).toEqual(expected);
  });
});

/** SEED and RUNS widen the search. */
const search = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 6) };

test.each([
  ["random.js", fc.array(fc.noBias(fc.nat(9999)), { maxLength: 600, size: "max" }).map(randomProgram)],
  ["random.apfl", randomApfl],
])("%s does the same in slices as in one piece", { timeout: 600_000 }, async (path, sources) => {
  const property = fc.asyncProperty(sources, async (source) => {
    const straight = await runCase({ path, source }, SteppedSandbox, { tier: "interpreter" });
    expect(await runCase({ path, source }, SlicedSandbox, { tier: "compiled" })).toEqual(straight);
  });
  await fc.assert(property, search);
});

test.each([
  ["javascript", `const items = [1, 2].map((n) => ({ n })); JSON.stringify([items, await ask("go on?")])`],
  ["apfl", `items := map { n -> ["n" -> n] } [1 2]; [items (ask "go on?")]`],
])("the snapshot of a small script in %s is under 10 KB", (language, source) => {
  const box = started(source, { language });
  expect(box.advance().status).toBe("waiting");
  expect(box.snapshot().length).toBeLessThan(10_000);
});

describe("a snapshot is about the size of the live data", () => {
  test.each([
    [
      "a long key of many objects",
      `var key = "k".repeat(1e5), rows = Array.from({ length: 500 }, () => ({ [key]: 1 }))`,
    ],
    ["prefixes of one string", `var s = "", rows = []; for (let i = 0; i < 1e4; i++) rows.push((s += "x"))`],
    ["slices of one string", `var s = "ab".repeat(5e4), rows = Array.from({ length: 500 }, (_, i) => s.slice(i))`],
    ["a small slice of a dead string", `var rows = ["ab".repeat(5e5).slice(9, 999)]`],
    [
      "views of one buffer",
      `var b = new ArrayBuffer(1e5), rows = Array.from({ length: 500 }, () => new Uint8Array(b))`,
    ],
    [
      "a long name of many functions",
      `var key = "k".repeat(1e5), rows = Array.from({ length: 50 }, () => ({ [key]() {} }))`,
    ],
  ])("with %s", (_, source) => {
    const box = new Sandbox();
    box.runSync(`${source}; 0`);
    const bytes = box.snapshot();
    expect(bytes.length).toBeLessThan(box.usage.memory + 2000);
    expect(Sandbox.restore(bytes).runSync("rows.length")).toBe(box.runSync("rows.length"));
  });
});

describe.each(["interpreter", "compiled"])("on tier %s, a pause that comes with a failure can be stored", (tier) => {
  const outcomeOf = (source, limits) => {
    const options = { tier, limits: { ...limits, time: Infinity } };
    const box = new Sandbox(options);
    box.start(source);
    try {
      for (;;) {
        const state = box.advance({ steps: 1 });
        if (state.status === "done") return state.value;
        Sandbox.restore(box.snapshot(), options);
      }
    } catch (error) {
      return error.limit ?? error;
    }
  };

  test("too much depth, which is found when a pause leaves the built-ins that have called back", () => {
    const source = `
      const spin = () => { for (let i = 0; i < 100; i++); };
      const dive = () => Math.abs({ valueOf: () => (spin(), dive()) });
      let name;
      try { dive() } catch (error) { name = error.name }
      name`;
    expect(outcomeOf(source, { depth: 20 })).toBe("RangeError");
  });

  test("too much memory, which the census at a pause finds", () => {
    const source = `let kept; for (;;) kept = [${"{}, ".repeat(200)}kept]`;
    expect(outcomeOf(source, { memory: 200_000 })).toBe("memory");
  });
});

test("data that is nested 200,000 deep is stored and restored", () => {
  const box = new Sandbox({ limits: { time: Infinity } });
  box.runSync("var list = null; for (let i = 0; i < 2e5; i++) list = i % 2 ? [list] : { 0: list }; 0");
  const depth = "let depth = 0; for (; list; list = list[0]) depth++; depth";
  expect(Sandbox.restore(box.snapshot()).runSync(depth)).toBe(200_000);
});

describe("bytes that are intact but not for this release", () => {
  /** Replaces a text by another of the same length, and makes the checksum right. */
  function withText(kind, bytes, before, after) {
    const body = Buffer.from(internals.unseal(kind, bytes).body);
    body.write(after, body.indexOf(before));
    return internals.seal(kind, body);
  }

  test("a program that needs an unknown built-in is refused before it runs", () => {
    const bytes = withText("program", compile("function* f() {}").toBytes(), "newGenerator", "newGenerated");
    expect(() => Program.fromBytes(bytes)).toThrow(/newer.*built-in "newGenerated"/);
  });

  test.each([
    ["JobQueue", "JobStack", "kind of cell"],
    ["nextCallId", "nextCellId", "field"],
    ["Array.prototype", "Tuple.prototype", "built-in"],
  ])("so is a snapshot where %s has become %s", (before, after, what) => {
    const bytes = withText("snapshot", new Sandbox().snapshot(), before, after);
    expect(() => Sandbox.restore(bytes)).toThrow(new RegExp(`newer.*${what} "[\\w.]*${after}"`));
  });
});

test.each(["interpreter", "compiled"])("on tier %s, damaged code cannot add to what sandboxes share", (tier) => {
  const body = Buffer.from(internals.unseal("program", compile("[, 'leak']").toBytes()).body);
  const [newArray, coerceThis] = [internals.Op.NewArray, internals.Op.CoerceThis].map((op) => 2 * op);
  const at = body.findIndex((byte, i) => byte === newArray && body[i + 2] === 0);
  // The array's register gets the global object instead.
  body[at] = coerceThis;
  const program = Program.fromBytes(internals.seal("program", body));
  expect(() => runSync(program, { tier })).toThrow(FormatError);
  expect(runSync("({})[0]")).toBeUndefined();
});

test("restoring clears no weak reference, and does not put off the census that does", () => {
  let box = new Sandbox({ limits: { memory: 2 ** 22 } });
  box.runSync("var weak = new WeakRef({}); 0");
  const isAlive = [];
  for (let round = 0; round < 8; round++) {
    box = Sandbox.restore(box.snapshot());
    isAlive.push(box.runSync("weak.deref() !== undefined"));
    box.runSync("new ArrayBuffer(2 ** 20); 0");
  }
  expect(isAlive.slice(0, 3)).toEqual([true, true, true]);
  expect(isAlive.at(-1)).toBe(false);
});
