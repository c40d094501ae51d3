import { setTimeout as sleep } from "node:timers/promises";
import { LimitError, Sandbox } from "cordon";
import { expect, test } from "vitest";
import { lineOf, where } from "./support.mjs";

function attached(listener, options) {
  const box = new Sandbox({ debug: true, ...options });
  return [box, box.debugger.attach(listener)];
}

const SOURCE = "function f(n) {\n  debugger;\n  return n;\n}\nf(1)";

test("a listener takes the stops of every kind of run", async () => {
  const seen = [];
  const [box, detach] = attached({
    stopped({ reason, canWait }) {
      seen.push(`${reason} ${lineOf(box)} ${canWait}`);
      if (reason !== "debugger") return undefined;
      box.evaluate("n += f(10)");
      return "over";
    },
  });
  expect([box.runSync(SOURCE), await box.call("f", 2), box.callSync("f", 3)]).toEqual([11, 12, 13]);
  box.start("f(4)");
  expect(box.advance()).toEqual({ status: "done", value: 14 });
  expect(seen).toEqual([false, true, false, false].flatMap((wait) => [`debugger 2 ${wait}`, `step 3 ${wait}`]));
  expect(() => box.debugger.attach({})).toThrow("attached already");
  detach();
  expect(box.runSync("f(5)")).toBe(5);
});

test("it can stop in code that a host function has called", async () => {
  const seen = [];
  const stopped = ({ canWait }) => void seen.push(canWait, where(box), box.variables());
  const [box] = attached({ stopped }, { globals: { call: (callback) => callback(1) } });
  await box.run("call(function inner(n) { debugger; })");
  expect(seen).toMatchObject([false, "inner:1", { n: 1 }]);
});

test("an async run waits for a promise of the step, with its clocks still and other runs held", async () => {
  const seen = [];
  const stopped = async ({ reason }) => {
    await sleep(reason === "debugger" ? 1100 : 0);
    seen.push(where(box), box.variables().n, box.debugger.stop.reason, box.get("other"), box.callSync("f", 0));
    return reason === "debugger" ? "over" : undefined;
  };
  const [box] = attached({ stopped }, { limits: { wall: 1000, time: 1000 }, globals: { other: 0 } });
  expect(await Promise.all([box.run(SOURCE), box.run("++other")])).toEqual([1, 1]);
  expect(seen).toEqual(["f:2 < :5", 1, "debugger", 0, 0, "f:3 < :5", 1, "step", 0, 0]);
  expect(box.debugger.stop).toBeUndefined();
});

test("the wall limit goes on after the stop", async () => {
  const [box] = attached({ stopped: () => sleep(1) }, { limits: { wall: 50 } });
  await expect(box.run("debugger; await new Promise((done) => setTimeout(done, 1e6))")).rejects.toThrow(LimitError);
});

test("a signal, dispose or the listener's failure ends a run that waits for it", async () => {
  const never = { stopped: () => new Promise(() => {}) };
  const [box, detach] = attached(never);
  await expect(box.run(SOURCE, { signal: AbortSignal.timeout(20) })).rejects.toThrow(/timeout/i);
  detach();
  box.debugger.attach({ stopped: () => Promise.reject(new Error("gone")) });
  await expect(box.run(SOURCE)).rejects.toThrow("gone");
  expect(() => attached(never)[0].runSync(SOURCE)).toThrow("What the listener's stopped gives must be");
  const [other] = attached(never);
  const run = other.run(SOURCE);
  other.dispose();
  await expect(run).rejects.toThrow(/disposed/);
});

test("work in the background stops too", async () => {
  const seen = [];
  const stopped = async () => {
    await sleep(1);
    seen.push(box.variables());
  };
  const [box] = attached({ stopped });
  await box.run("setTimeout((n) => { debugger; }, 1, 5)", { until: "value" });
  await expect.poll(() => seen, { timeout: 10_000 }).toEqual([{ n: 5 }]);
});

test("it hears of each source before that runs, and can set breakpoints in it", () => {
  const seen = [];
  const [box] = attached(
    {
      loaded(source) {
        seen.push(source.filename);
        if (source.text === "2") box.setBreakpoints(source, source.places());
      },
      stopped: () => void seen.push(box.debugger.frames()[0].source.text),
    },
    { modules: { "a.ts": "export const a: number = 1" } },
  );
  box.runSync("import './a.ts'; (0, eval)('1'); (0, eval)('2'); new URL('http://a.example/')", { filename: "main.js" });
  expect(seen).toEqual(["main.js", "a.ts", "<eval>", "<eval>", "2"]);
  expect(box.debugger.sources().map(({ language }) => language)).toEqual([
    "javascript",
    "typescript",
    "javascript",
    "javascript",
  ]);
});

test("pause stops a run that has not begun, or one that spins", () => {
  const seen = [];
  const [box] = attached({
    poll: () => box.debugger.pause(),
    stopped({ reason }) {
      seen.push(`${reason} ${lineOf(box)}`);
      if (seen.length > 1) box.evaluate("spins = false");
    },
  });
  box.debugger.pause();
  box.runSync("let spins = true;\nwhile (spins);");
  expect(seen).toEqual(["pause 1", "pause 2"]);
});

test("it hears of console calls, with their values and places", () => {
  const seen = [];
  const logged = (method, args, [{ line }]) => seen.push([method, line, ...args.map((arg) => arg.copy())]);
  const [box] = attached({ logged });
  box.runSync("const a = { n: 1 };\nconsole.warn('%o', a); a.n++;\nconsole.count()");
  box.runSync("\nprint 1 2", { language: "apfl" });
  box.debugger.evaluate("console.log(3)");
  expect(seen).toEqual([
    ["warn", 2, "%o", { n: 1 }],
    ["count", 3, "default: 1"],
    ["log", 2, "1 2"],
    ["log", 1, 3],
  ]);
  box.runSync("Array(3000).fill().forEach(console.log)");
  expect(seen.length).toBe(3004);
});
