import { external, Sandbox } from "cordon";
import { node } from "cordon/node";
import { describe, expect, test } from "vitest";
import { started } from "./support.mjs";

const FAIL =
  "function fail(n) { const local = n; throw new Error('no'); }\nasync function later(n) { await 0; fail(n); }\n";

/** The value of `local` at each stop, and how the run ends. It goes on from a snapshot each time. */
function outcome(which, source, options = {}) {
  const { filename, mode, ...restoring } = options;
  let box = started(source, options);
  box.stopOnErrors(which);
  const seen = [];
  try {
    for (let state = box.advance(); state.status !== "done"; state = box.advance()) {
      if (state.status === "waiting") box.resolve(state.calls[0].id);
      else {
        box = Sandbox.restore(box.snapshot(), restoring);
        seen.push(box.variables().local ?? box.debugger.stop.thrown.text().split("\n")[0]);
      }
    }
    return [...seen, "done"];
  } catch (error) {
    return [...seen, error.kind ?? error];
  }
}

describe.each(["interpreter", "compiled"])("on tier %s", (tier) => {
  const globals = { ask: external(), call: (callback) => callback() };

  test.each([
    ["fail(1)"],
    ["try { fail(1); } finally { 0; }"],
    ["for (const x of [1].values()) fail(x);"],
    ["[1].map(fail)"],
    ["+{ valueOf() { fail(1); } }"],
    ["[...(function* () { fail(1); })()]"],
    ["call(() => fail(1))"],
    ["await later(1)"],
    ["later(1); 0"],
    ["(async () => fail(1))(); 0"],
    ["(async () => { await later(1); })(); 0"],
    ["await Promise.all([later(1)])"],
    ["Promise.resolve(1).then(fail).then(() => {}).finally(() => {}); 0"],
    ["new Promise(() => fail(1))"],
    ["for await (const x of (async function* () { fail(1); })());"],
    ["export {}; fail(1)"],
    ["export {}; await later(1)"],
  ])("uncaught, so one stop either way: %s", (source) => {
    for (const which of ["uncaught", "all"]) {
      const [first, ...rest] = outcome(which, FAIL + source, { tier, globals });
      expect([first, rest.at(-1)]).toEqual([1, "Error"]);
      expect(rest).toHaveLength(1);
    }
    expect(outcome("none", FAIL + source, { tier, globals })).toEqual(["Error"]);
  });

  test.each([
    ["try { fail(1); } catch {}"],
    ["try { try { fail(1); } finally { 0; } } catch {}"],
    ["try { for (const x of [1].values()) [x].map(fail); } catch {}"],
    ["try { +{ valueOf() { fail(1); } }; } catch {}"],
    ["try { await later(1); } catch {}"],
    ["(async () => fail(1))().catch(() => {})"],
    ["await Promise.allSettled([later(1)])"],
    ["const p = later(1); await ask(); await p.catch(() => {});"],
  ])("caught: %s", (source) => {
    expect(outcome("uncaught", FAIL + source, { tier, globals })).toEqual(["done"]);
    expect(outcome("all", FAIL + source, { tier, globals })).toEqual([1, "done"]);
  });
});

test("an exception that nothing can catch stops at once, before any finally", () => {
  const box = started("function f(n) { try {\nn.x.y; } finally { console.log('cleaned'); } }\nf(1)");
  box.stopOnErrors("uncaught");
  expect(box.advance()).toEqual({ status: "stopped", reason: "exception" });
  expect(box.debugger.stop).toMatchObject({ uncaught: true, thrown: { className: "TypeError" } });
  expect([box.frames().map(({ line }) => line), box.evaluate("n"), box.output]).toEqual([[2, 3], 1, []]);
  expect(() => box.advance()).toThrow(/reading 'y'/);
  expect(box.output).toEqual(["cleaned"]);
});

test("a stop leaves the error's frames as they are", () => {
  const source = "function f() {\n  throw 1;\n}\ntry { f(); } finally { 0; }";
  const framesOf = (which) => {
    const box = started(source);
    box.stopOnErrors(which);
    try {
      for (;;) box.advance();
    } catch ({ frames }) {
      return frames.map(({ line }) => line);
    }
  };
  expect([framesOf("all"), framesOf("none")]).toEqual([
    [2, 4],
    [2, 4],
  ]);
});

test("each throw statement stops, also with the same value", () => {
  const source = "for (let i = 0; i < 2; i++) try { try { throw 7; } catch (e) { throw e; } } catch {}";
  expect(outcome("all", source)).toEqual(["7", "7", "7", "7", "done"]);
});

test("a rejection that nothing has thrown stops where its error was made", () => {
  const box = started("\nPromise.reject(new Error('no')); 0");
  box.stopOnErrors("uncaught");
  expect(box.advance().reason).toBe("exception");
  expect(box.frames()).toMatchObject([{ line: 2 }]);
  expect(() => box.advance()).toThrow("no");
});

test("many unhandled rejections stop once each", () => {
  const source = `${FAIL}for (let i = 0; i < 70; i++) Promise.reject(i); 0`;
  expect(outcome("uncaught", source, { onUnhandledRejection() {} })).toHaveLength(71);
});

test("with node(), and with errors that its modules keep to themselves", () => {
  const libraries = [node()];
  expect(outcome("uncaught", `${FAIL}later(1); 0`, { libraries })).toEqual([1, "Error"]);
  expect(outcome("uncaught", `${FAIL}require("assert").throws(() => fail(1))`, { libraries })).toEqual(["done"]);
  expect(outcome("all", "require('fs').existsSync('/none'); URL.canParse('x')", { libraries })).toEqual(["done"]);
});

test("apfl", () => {
  const define = "fail := { local -> raise 'oops :: 'no; nil }\n";
  const options = { filename: "a.apfl" };
  const caught = `${define}try { fail 1 } { 'oops:_ -> nil }`;
  expect(outcome("uncaught", caught, options)).toEqual(["done"]);
  expect(outcome("all", caught, options)).toEqual([1, "done"]);
  for (const which of ["uncaught", "all"])
    expect(outcome(which, `${define}try { fail 1 } { 'other:_ -> nil }`, options)).toEqual([1, "oops"]);
});
