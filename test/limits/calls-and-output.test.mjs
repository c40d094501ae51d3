import { runSync, Sandbox } from "cordon";
import { expect, test } from "vitest";
import { apfl, failureOf } from "../support/outcomes.mjs";

test("limits.calls counts the host calls of each run, and the call past it is not made", async () => {
  let made = 0;
  const box = new Sandbox({ globals: { tool: () => ++made }, limits: { calls: 3 } });
  expect([box.runSync("tool(); tool(); tool()"), box.runSync("tool(); tool(); tool()")]).toEqual([3, 6]);
  const error = await failureOf(() => box.run("for (;;) try {\ntool() } catch {}"));
  expect(error).toMatchObject({ limit: "calls", message: expect.stringContaining("3 calls"), frames: [{ line: 2 }] });
  expect(made).toBe(9);
  expect(() => box.runSync("(tool)", { ...apfl, limits: { calls: 0 } })).toThrow(/0 calls/);
});

test("limits.output counts console text in both languages, whether or not the host listens", () => {
  const lines = [];
  const limits = { output: 10 };
  const source = "for (;;) try { console.log('four') } catch {}";
  const overLimit = expect.objectContaining({ limit: "output" });
  expect(() => runSync(source, { limits, console: (_level, text) => lines.push(text) })).toThrow(overLimit);
  expect(lines).toEqual(["four", "four"]);
  expect(() => runSync(source, { limits })).toThrow(overLimit);
  expect(() => runSync('print "eleven long"', { ...apfl, limits })).toThrow(overLimit);
  expect(runSync("console.log('ten  chars'); 1", { limits })).toBe(1);
});
