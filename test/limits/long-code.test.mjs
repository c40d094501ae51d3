// Long code pays its steps in advance, so the passes over it must look at the clock on their own.

import { Sandbox } from "cordon";
import { expect, test } from "vitest";

const STATEMENTS = 20_000;
const body = "[1, { a: 2 }];".repeat(STATEMENTS);

const signalOf = (isAborted) => ({
  reason: new Error("Enough"),
  get aborted() {
    return isAborted();
  },
  addEventListener() {},
  removeEventListener() {},
});

/** The looks at the signal before the script calls `ready`, and after it, that no step has caused. */
function looksOf(source) {
  const looks = [0];
  const box = new Sandbox({ compileCache: false, globals: { body, ready: () => void looks.push(0) } });
  let steps = 0;
  const signal = signalOf(() => {
    if (box.steps === steps) looks[looks.length - 1]++;
    steps = box.steps;
    return false;
  });
  box.runSync(source, { signal });
  return looks;
}

test.each([
  ["one function of eval", `eval("(() => { ready();" + body + "})")()`],
  ["one expression of Function", `Function("ready(); [" + body.replaceAll(";", ",") + "]")()`],
  ["a source from the host", `(() => { ready(); ${body} })()`],
])("%s looks at the clock while it is compiled, and when it first runs", (_, source) => {
  const [compiling, running] = looksOf(source);
  expect(compiling).toBeGreaterThan(STATEMENTS / 1000);
  expect(running).toBeGreaterThan(STATEMENTS / 2000);
});

test("an abort ends long straight code in the middle, and leaves the sandbox usable", () => {
  const box = new Sandbox({ tier: "interpreter", compileCache: false });
  box.runSync(`var count = 0; function go() { try { ${"count++;".repeat(STATEMENTS)} } finally { count = -count } }`);
  let looks = 0;
  const signal = signalOf(() => ++looks > 5);
  expect(() => box.runSync("go()", { signal })).toThrow(signal.reason);
  expect(box.get("count")).toBeGreaterThan(0);
  expect(box.get("count")).toBeLessThan(STATEMENTS);
  expect(box.runSync("count = 0; go(); count")).toBe(-STATEMENTS);
});
