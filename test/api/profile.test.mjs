import { Sandbox } from "cordon";
import { expect, test } from "vitest";
import { apfl, TIERS } from "../support/outcomes.mjs";
import { cases, runCase } from "../support/script-cases.mjs";

/** The share of the samples that each path of calls has, such as "order/Array.prototype.sort". */
function shares({ nodes, samples }) {
  const found = {};
  const visit = ({ callFrame, hitCount, children }, callers) => {
    const path = [...callers, callFrame.functionName].filter((name) => name !== "" && name !== "(root)");
    found[path.join("/")] = (found[path.join("/")] ?? 0) + hitCount / samples.length;
    for (const id of children) visit(nodes[id - 1], path);
  };
  visit(nodes[0], []);
  return found;
}

function profileOf(source, options, settings) {
  const box = new Sandbox({ profile: true, ...settings });
  box.runSync(source, options);
  return box.profile();
}

const SPIN = "function spin(n) { for (let i = 0; i < n; i++); }\n";
const SHARED = `${SPIN}function light() { spin(1e4) }\n  function heavy() { spin(3e4) }\nfor (let i = 0; i < 10; i++) light(), heavy();`;

test("a profile is a well-formed tree whose time is the steps", () => {
  const box = new Sandbox({ profile: true });
  box.runSync(SHARED, { filename: "work.js" });
  const { nodes, samples, timeDeltas, startTime, endTime } = JSON.parse(JSON.stringify(box.profile()));
  expect(nodes[0].callFrame.functionName).toBe("(root)");
  expect(nodes.flatMap(({ children }) => children).sort()).toEqual(
    nodes
      .slice(1)
      .map(({ id }) => id)
      .sort(),
  );
  for (const { id, hitCount } of nodes) expect(samples.filter((each) => each === id).length).toBe(hitCount);
  expect(timeDeltas.length).toBe(samples.length);
  expect(endTime - startTime).toBe(box.steps);
  expect(timeDeltas.reduce((a, b) => a + b) / box.steps).toBeCloseTo(1, 2);
  const named = (name) => nodes.find(({ callFrame }) => callFrame.functionName === name);
  expect(named("heavy").callFrame).toMatchObject({ url: "work.js", lineNumber: 2, columnNumber: 2 });
  expect(named("spin").positionTicks).toEqual([{ line: 1, ticks: named("spin").hitCount }]);
});

test("functions get their share of the steps, in all three languages", () => {
  const inApfl = `spin := { n -> i := 0; while { < i n } { i = ++ i }; i }
    light := { -> [(spin 1e4)] }; heavy := { -> [(spin 3e4)] }
    each (range 10) { _ -> (light); (heavy) }`;
  for (const profile of [
    profileOf(SHARED),
    profileOf(SHARED.replace("(n)", "(n: number): void"), { language: "typescript" }),
    profileOf(inApfl, apfl),
  ]) {
    expect(shares(profile)["light/spin"]).toBeCloseTo(0.25, 1);
    expect(shares(profile)["heavy/spin"]).toBeCloseTo(0.75, 1);
  }
});

test.each(TIERS)("the built-in that is working is named (%s)", (tier) => {
  const heaviest = (source, options) =>
    Object.entries(shares(profileOf(source, options, { tier, globals: { take() {} } }))).sort(
      (a, b) => b[1] - a[1],
    )[0][0];
  const often = (call) =>
    `const list = Array(500).fill(1.5); (function f() { for (let i = 0; i < 200; i++) ${call} })()`;
  expect(heaviest(often("JSON.stringify(list)"))).toBe("f/JSON.stringify");
  expect(heaviest(often("JSON.stringify.call(0, list)"))).toBe("f/JSON.stringify");
  expect(heaviest(often("list.every(Boolean)"))).toBe("f/Array.prototype.every");
  expect(heaviest(often("new Float64Array(1e5)"))).toBe("f/Float64Array");
  expect(heaviest("void Temporal")).toBe("(loading a library)");
  expect(heaviest(often("take(list)"))).toBe("f/take");
  expect(heaviest(often("new URL('http://a/b')"))).toBe("f/URL");
  expect(heaviest('l := range 500; f := { -> [(join "," l)] }; each l { _ -> (f) }', apfl)).toBe("f/join");
});

test("code that a native or the host calls back keeps its callers", () => {
  const source = `${SPIN}const o = { valueOf() { spin(1e5); return 1 } };
    (function outer() { Math.max(o, 1); back(function inner() { spin(1e5) }) })()`;
  const found = shares(profileOf(source, {}, { globals: { back: (f) => f() } }));
  expect(found["outer/valueOf/spin"]).toBeCloseTo(0.5, 1);
  expect(found["outer/inner/spin"]).toBeCloseTo(0.5, 1);
});

test("pauses, also inside a built-in, change nothing in a profile", () => {
  const source = `${SHARED}; (function f() { JSON.parse("[" + "1,".repeat(1e5) + "1]").length })()`;
  const box = new Sandbox({ profile: true });
  box.start(source);
  while (box.advance({ steps: 5000 }).status === "paused");
  expect(box.profile()).toEqual(profileOf(source));
});

test("the language's scripts have one profile on every tier, and the same outcome as without", async () => {
  for (const script of cases.filter((_, i) => i % 25 === 0)) {
    const profiles = [];
    class Profiled extends Sandbox {
      run(...args) {
        return super.run(...args).finally(() => profiles.push(this.profile()));
      }
    }
    const fixed = { seed: 1, now: () => 0 };
    const outcome = await runCase(script, Sandbox, fixed);
    for (const tier of ["interpreter", "compiled"]) {
      expect.soft(await runCase(script, Profiled, { ...fixed, tier, profile: true }), script.path).toEqual(outcome);
    }
    expect.soft(shares(profiles[1]), script.path).toEqual(shares(profiles[0]));
  }
});

test("a profile stays small, however long the run and however many its stacks", () => {
  const long = profileOf(`${SPIN}spin(1e7)`);
  expect(long.samples.length).toBeGreaterThan(8000);
  expect(long.samples.length).toBeLessThan(16_385);
  const bushy = profileOf(`function a(n) { n && (Math.random() < 0.5 ? a : b)(n - 1) }
    function b(n) { n && (Math.random() < 0.5 ? a : b)(n - 1) }
    for (let i = 0; i < 2000; i++) a(100)`);
  expect(bushy.nodes.length).toBeLessThan(60_000);
  expect(bushy.nodes.some(({ callFrame }) => callFrame.functionName === "(too many call paths)")).toBe(true);
});

test("a profile spans runs, and leaves out steps that a limit refused", () => {
  const box = new Sandbox({ profile: true, limits: { steps: 50_000 } });
  expect(() => box.runSync("(function greedy() { 'x'.repeat(1e8).indexOf('y') })()")).toThrow("limit");
  box.runSync(`${SPIN}spin(5000)`);
  const { startTime, endTime } = box.profile();
  expect(endTime - startTime).toBe(50_000 + box.steps);
  expect(shares(box.profile()).spin).toBeCloseTo(box.steps / (50_000 + box.steps), 1);
});

test("profiling can start late, and end", () => {
  const box = new Sandbox({ tier: "compiled" });
  box.runSync("const list = Array(500).fill(1.5); function f() { JSON.stringify(list) }; f(); f()");
  expect(() => box.profile()).toThrow("profile needs a sandbox with the option profile: true");
  box.profiling = true;
  box.callSync("f");
  expect(shares(box.profile())["f/JSON.stringify"]).toBeGreaterThan(0.9);
  box.profiling = false;
  expect(box.profiling).toBe(false);
  expect(() => box.profile()).toThrow("profile: true");
});
