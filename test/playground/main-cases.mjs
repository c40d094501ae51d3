// The main tests of the built playground and the built library, which run in each browser.

import { expect, test } from "vitest";
import { Sandbox } from "../../dist/index.js";
import { eventually } from "./playground-page.mjs";

export function mainCases({ visit, open, reuse, requests }) {
  test("the library gives the same results and steps under a policy without unsafe-eval", async () => {
    const reportAt = async (path) => {
      const { page } = await visit(path);
      await page.waitForSelector("pre");
      return JSON.parse(await page.$eval("pre", (node) => node.textContent));
    };
    const strict = await reportAt("/strict-library/");
    expect(strict).toEqual({
      mayEvaluate: false,
      javascript: { value: 299_995, steps: expect.any(Number) },
      apfl: { value: 332_833_500, steps: expect.any(Number) },
      guestEval: 42,
      pattern: 500,
      hostPromise: 7,
      limit: "steps",
      resumed: 42,
      aborted: "by a timer",
    });
    expect(await reportAt("/library/")).toEqual({ ...strict, mayEvaluate: true });
  });

  test("a first visit runs the first example, also under a policy without unsafe-eval", async () => {
    const playground = await open("/strict-site/");
    expect(await playground.entries("log")).toHaveLength(8);
    expect((await playground.entries("value")).join()).toContain("solutions: 92");
    expect(await playground.steps()).toBeGreaterThan(10_000);
    expect(await playground.text("#memory b")).toMatch(/^[\d.]+ KiB$/);
  });

  test("TypeScript runs, with Node's modules once they are chosen, and they load only then", async () => {
    const playground = await reuse();
    const nodeFiles = () => requests().filter((path) => /\/node-[^/]*\.js$/.test(path));
    const source = `import { join } from "node:path";\nenum Part { Head = "a" }\nconst path: string = join(Part.Head, "b");`;
    expect(await playground.run(source, "TypeScript")).toBe("Failed");
    expect(await playground.entries("error")).toEqual([expect.stringContaining("node:path")]);
    expect(nodeFiles()).toEqual([]);
    await playground.press("node()");
    await playground.press("Run");
    expect(await playground.settled()).toBe("Done");
    expect(nodeFiles()).toHaveLength(1);
    expect(await playground.text("#prompt")).toBe("ts> ");
    expect(await playground.enter(`Buffer.from(join(path as string, Part.Head)).length`)).toBe("5");
  });

  test("an endless loop shows its output and steps as it goes, and stops", async () => {
    const playground = await reuse();
    await playground.start("console.log('before'); for (;;);");
    await eventually(() => playground.entries()).toEqual(["before"]);
    await eventually(() => playground.steps()).toBeGreaterThan((await playground.steps()) + 1e6);
    await playground.press("Stop");
    expect(await playground.settled()).toBe("Stopped");
    expect(await playground.enter("6 * 7")).toBe("42");
  });

  test("the REPL shares the run's variables, and has continuation, completion, history and Ctrl-C", async () => {
    const playground = await reuse();
    const { keyboard } = playground.page;
    await playground.run("const basket = { apples: 3 }");
    await playground.enter("[1,");
    expect(await playground.text("#prompt")).toBe("... ");
    expect(await playground.enter("await 2]")).toBe("[ 1, 2 ]");

    await keyboard.type("basket.ap");
    await eventually(() => playground.texts("[role=option]")).toEqual(["apples"]);
    await keyboard.type("p");
    await playground.keys("Tab");
    await eventually(() => playground.input()).toBe("basket.apples");
    expect(await playground.enter(" + _.length")).toBe("5");
    await playground.keys("ArrowUp");
    expect(await playground.input()).toBe("basket.apples + _.length");
    await playground.keys("ArrowDown");

    await playground.submit("console.log('spinning'); for (;;);");
    await eventually(() => playground.entries("log")).toEqual(["spinning"]);
    await playground.keys("Control+c");
    expect(await playground.settled()).toBe("Stopped");
    await playground.enter(".language apfl");
    expect(await playground.text("#prompt")).toBe("apfl> ");
    expect(await playground.enter("map ++ [1 2]")).toBe("[2 3]");
  });

  test("a paused run can be looked into, stored, and resumed here, in another browser and in Node", async () => {
    const playground = await reuse();
    await playground.start(
      "let rounds = 0, end = Infinity; console.log('started'); while (rounds < end) rounds++; 'over'",
    );
    await eventually(() => playground.entries()).toEqual(["started"]);
    await playground.press("Pause");
    expect(await playground.settled()).toBe("Paused");
    const steps = await playground.steps();
    const bytes = await playground.saveSnapshot();
    const inNode = Sandbox.restore(bytes);
    expect(inNode.usage.steps).toBe(steps);
    expect(await playground.enter("rounds")).toBe(String(inNode.get("rounds")));
    expect(await playground.steps()).toBe(steps);
    inNode.set("end", 0);
    expect(inNode.advance()).toEqual({ status: "done", value: "over" });

    await playground.enter("rounds = -Infinity");
    await playground.press("Resume");
    await eventually(() => playground.steps()).toBeGreaterThan(steps);
    await playground.press("Pause");
    await playground.settled();
    await playground.press("Stop");
    expect(await playground.settled()).toBe("Stopped");
    expect(await playground.enter("rounds > 0")).toBe("true");

    const other = await open();
    await other.setLimit("time", "");
    await other.openSnapshot(bytes);
    await eventually(() => other.entries()).toEqual(["Resumed from the snapshot."]);
    expect(await other.source()).toBe(await playground.source());
    await other.press("Pause");
    expect(await other.settled()).toBe("Paused");
    expect(await other.steps()).toBeGreaterThan(steps);
    expect(await other.enter("rounds > 0")).toBe("true");
  });

  test("a run stops at a breakpoint, shows its frames and variables, steps, and steps back with its output", async () => {
    const playground = await reuse();
    await playground.choose("Example", "Finding a bug");
    await playground.clickLineNumber(9);
    expect(await playground.stopAfter("Run")).toBe("const sorted = numbers.toSorted();");
    expect(await playground.texts("#frames option")).toEqual(["median main.js:9", "(anonymous) main.js:15"]);
    await eventually(() => playground.variables()).toContain("sorted: (no value yet)");
    await playground.stopAfter("Step over");
    await eventually(() => playground.variables()).toContain("sorted: [ 120, 25, 3, 40, 9 ]");
    await playground.stopAfter("Step over");
    expect(await playground.stopAfter("Step over")).toBe("return sorted[middle];");
    expect(await playground.entries()).toHaveLength(2);

    expect(await playground.stopAfter("Step back")).toContain("taking number");
    expect(await playground.entries()).toEqual(["looking at [ 9, 120, 25, 40, 3 ]"]);
    expect(await playground.enter("sorted.sort((a, b) => a - b)")).toBe("[ 3, 9, 25, 40, 120 ]");
    await playground.press("Resume");
    expect(await playground.settled()).toBe("Done");
    expect((await playground.entries()).slice(-2)).toEqual(["taking number 3", "median: 25"]);
  });
}
