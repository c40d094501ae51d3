// Breakpoints, steps, frames, variables and stepping back in the playground.

import { expect, test } from "vitest";
import { Sandbox } from "../../dist/index.js";
import { eventually } from "./playground-page.mjs";
import { describeIn, usualBrowser } from "./suite.mjs";

const DOUBLING = {
  JavaScript: `function double(n) {
  let twice = n * 2;
  return twice;
}
for (const item of [1, 2, 3]) {
  console.log(double(item));
}`,
  TypeScript: `function double<T extends number>(n: T): number {
  let twice: number = n * 2;
  return twice;
}
for (const item of [1, 2, 3] as const) {
  console.log(double(item));
}`,
  apfl: `double := { n ->
    twice := * n 2
    twice
}
each [1 2 3] { item ->
    print (double item)
}`,
};

async function setCondition(playground, line, condition) {
  await playground.clickLineNumber(line, "right");
  await playground.page.keyboard.type(condition);
  await playground.keys("Enter");
}

describeIn(usualBrowser, ({ open, reuse }) => {
  test.each([
    ["JavaScript", "n === 2", "twice = n + 40"],
    ["TypeScript", "(n as number) === 2", "twice = n! + 40"],
    ["apfl", "== n 2", "twice = + n 40"],
  ])("%s: a condition, steps, frames, assignment and stepping back", async (language, condition, assignment) => {
    const playground = await reuse();
    const lines = DOUBLING[language].split("\n").map((line) => line.trim());
    await playground.write(DOUBLING[language], language);
    await setCondition(playground, 6, condition.replace("n", "item"));
    expect(await playground.stopAfter("Run")).toBe(lines[5]);
    expect(await playground.entries()).toEqual(["2"]);
    expect(await playground.stopAfter("Step into")).toBe(lines[1]);
    expect(await playground.stopAfter("Step over")).toBe(lines[2]);
    await eventually(() => playground.variables()).toEqual(expect.arrayContaining(["n: 2", "twice: 4"]));

    await playground.page.focus("#frames");
    await playground.keys("ArrowDown");
    await eventually(() => playground.variables()).toContain("item: 2");
    expect([await playground.stopLine(), await playground.enter("item")]).toEqual([lines[5], "2"]);
    await playground.page.focus("#frames");
    await playground.keys("ArrowUp");
    await playground.enter(assignment);
    await eventually(() => playground.variables()).toContain("twice: 42");
    await playground.stopAfter("Resume");
    expect(await playground.entries("log")).toEqual(["2", "42", "6"]);

    expect(await playground.stopAfter("Step back")).toBe(lines[2]);
    expect(await playground.stopAfter("Step back")).toBe(lines[1]);
    expect(await playground.entries()).toEqual(["2"]);
    await playground.stopAfter("Resume");
    expect(await playground.entries()).toEqual(["2", "4", "6"]);
  });

  test("breakpoints follow edits, Undo and a reload", async () => {
    const playground = await reuse();
    await playground.write("let a = 1;\nlet b = 2;\nlet c = 3;\nlet d = 4;");
    await playground.clickLineNumber(2);
    await playground.clickLineNumber(3);
    await playground.focusEditor();
    const after = async (...keys) => {
      await playground.keys(...keys);
      return playground.breakpoints();
    };
    expect(await after("Control+Home", "ArrowDown", "Enter")).toEqual([3, 4]);
    expect(await after("End", "Enter")).toEqual([3, 5]);
    expect(await after("ArrowDown", "ArrowDown", "Alt+ArrowUp")).toEqual([3, 6]);
    expect(await after("ArrowUp", "ArrowUp", "Control+Shift+K")).toEqual([5]);
    expect(await after("Control+z")).toEqual([3, 6]);
    await playground.reload();
    expect(await playground.breakpoints()).toEqual([3, 6]);
    await playground.choose("Example", "Quine");
    expect(await playground.breakpoints()).toEqual([]);
    await playground.focusEditor();
    expect(await after("Control+z")).toEqual([3, 6]);
  });

  test("during a run, the place and new breakpoints go by the lines as they are now", async () => {
    const playground = await reuse();
    await playground.write("let a = 1;\nlet b = 2;\nlet c = 3;\nlet d = 4;");
    expect(await playground.stopAfter("Debug")).toBe("let a = 1;");
    await playground.focusEditor();
    await playground.keys("Control+Home", "Enter", "Enter");
    expect(await playground.stopLine()).toBe("let a = 1;");
    await playground.clickLineNumber(5);
    expect(await playground.stopAfter("Resume")).toBe("let c = 3;");
  });

  test("a running loop takes a new breakpoint, and Pause stops it at a statement", async () => {
    const playground = await reuse();
    await playground.write("let rounds = 0;\nfor (;;) {\n  rounds++;\n}");
    await playground.stopAfter("Debug");
    await playground.press("Resume");
    await eventually(() => playground.steps()).toBeGreaterThan(100_000);
    expect(await playground.stopAfter("Pause")).toMatch(/rounds\+\+|for/);
    await eventually(() => playground.variables()).toContainEqual(expect.stringMatching(/^rounds: \d{4,}/));
    await playground.press("Resume");
    await playground.clickLineNumber(3);
    await eventually(() => playground.text("#reason")).toBe("Paused at a breakpoint, on line 3");
  });

  test("a run that is not debugged shows its frames, and says how to get more", async () => {
    const playground = await reuse();
    await playground.start("function spin() {\n  for (;;);\n}\nspin();");
    await eventually(() => playground.steps()).toBeGreaterThan(100_000);
    expect(await playground.stopAfter("Pause")).toBe("for (;;);");
    await eventually(() => playground.text("#no-variables")).toContain("start the run with Debug");
    expect(await playground.isOn("over")).toBe(false);
    await playground.clickLineNumber(2);
    await eventually(() => playground.entries("note")).toEqual([expect.stringContaining("not being debugged")]);
  });

  test("it stops on a debugger statement, steps over an await, and stops on the errors that are chosen", async () => {
    const playground = await reuse();
    await playground.write(`debugger;
await new Promise((wake) => setTimeout(wake, 20));
try { JSON.parse("{") } catch {}
const fail = (order) => order.customer.name;
fail({ id: 7 });`);
    expect(await playground.stopAfter("Run")).toBe("debugger;");
    await playground.stopAfter("Step over");
    expect(await playground.stopAfter("Step over")).toContain("JSON.parse");
    await playground.choose("Stop on errors", "Stop on all errors");
    await playground.stopAfter("Resume");
    expect(await playground.text("#reason")).toMatch(/^Paused at an error, on line 3: SyntaxError/);

    await playground.stopAfter("Step back");
    await playground.choose("Stop on errors", "Stop on uncaught errors");
    expect(await playground.stopAfter("Resume")).toContain("order.customer.name");
    await eventually(() => playground.variables()).toContain("order: { id: 7 }");
    await playground.press("Resume");
    expect(await playground.settled()).toBe("Failed");
    await playground.stopAfter("Step back");
    expect([await playground.text("#status"), await playground.entries()]).toEqual(["Paused", []]);
  });

  test("a condition that cannot be read is reported", async () => {
    const playground = await reuse();
    await playground.write("let a = 1;\nlet b = 2;");
    await setCondition(playground, 2, "a >");
    await playground.stopAfter("Run");
    expect(await playground.entries()).toEqual([expect.stringContaining("condition a > will never stop")]);
  });

  test("an apfl error stops the run too", async () => {
    const playground = await reuse();
    await playground.choose("Example", "Raising errors");
    await playground.choose("Stop on errors", "Stop on uncaught errors");
    await playground.stopAfter("Run");
    expect(await playground.text("#reason")).toMatch(/^Paused at an error, on line \d+: match-error: no clause/);
  });

  test("the keyboard alone sets a breakpoint, steps and opens variables, and looking runs no getter", async () => {
    const playground = await reuse();
    await playground.write(`function look(box) {
  box.list.push("<b>");
  return box;
}
look({ list: Array(150).fill(0), get sly() { console.log("ran") } });`);
    const after = async (...keys) => {
      await playground.keys(...keys);
      await playground.settled();
      return playground.stopLine();
    };
    await playground.keys("Control+Home", "ArrowDown", "F9", "Shift+F9");
    await playground.page.keyboard.type("box.list");
    await playground.keys("Enter");
    expect(await after("Control+Shift+Enter")).toContain("look({");
    expect(await after("Control+Backslash")).toContain("push");
    expect(await after("F10")).toBe("return box;");
    expect(await after("Shift+F10")).toContain("push");
    expect(await after("F11")).toBe("return box;");

    await eventually(() => playground.variables()).toContainEqual(expect.stringMatching(/^box: /));
    await playground.keys("Escape", ...Array(8).fill("Tab"));
    expect(await playground.focused()).toBe("Variables");
    await playground.keys("Home", "ArrowDown", "ArrowRight");
    await eventually(() => playground.variables()).toContain("sly: (getter or setter)");
    await playground.keys("ArrowDown", "Enter");
    await eventually(() => playground.variables()).toContain("More…");
    await playground.page.click("#variables > :nth-child(104)");
    await eventually(() => playground.variables()).toContain("150: '<b>'");
    expect([await playground.entries(), await playground.texts("#variables b")]).toEqual([[], []]);
    await playground.keys("Shift+F11");
    expect(await playground.settled()).toBe("Done");
  });

  test("in a frame the prompt completes its variables, and no input loses the run", async () => {
    const playground = await reuse();
    await playground.run("(function (basket) {\n  debugger;\n  return basket.apples;\n})({ apples: 3 })");
    await playground.focusPrompt();
    for (const [typed, completed] of [
      ["bask", "basket"],
      [".app", "basket.apples"],
    ]) {
      await playground.insert(typed);
      await playground.keys("Tab");
      await eventually(() => playground.input()).toBe(completed);
    }
    expect(await playground.enter("++")).toBe("3");
    expect(await playground.enter("{ a: 1, b: basket.apples }")).toBe("{ a: 1, b: 4 }");
    expect(await playground.enter("missing")).toBe("ReferenceError: missing is not defined");
    expect(await playground.enter("1 1")).toContain("SyntaxError");
    expect(await playground.enter("for (;;);")).toContain("time limit");
    await playground.stopAfter("Resume");
    expect((await playground.entries()).at(-1)).toBe("4");
  });

  test("after stepping back, the run draws the same random numbers", async () => {
    const playground = await reuse();
    await playground.write("console.log(Math.random())");
    await playground.stopAfter("Debug");
    await playground.stopAfter("Resume");
    const first = await playground.entries();
    await playground.stopAfter("Step back");
    await playground.stopAfter("Resume");
    expect([first.length, await playground.entries()]).toEqual([1, first]);
  });

  test("only so many stops are kept as fit into 256 MiB", async () => {
    const playground = await reuse();
    await playground.run(
      "const big = new Uint8Array(100 * 2 ** 20);\ndebugger;\nbig[0] = 1;\nbig[0] = 2;\nbig[0] = 3;",
    );
    for (let step = 0; step < 3; step++) await playground.stopAfter("Step over");
    await playground.stopAfter("Step back");
    expect(await playground.stopAfter("Step back")).toBe("big[0] = 1;");
    expect([await playground.enter("big[0]"), await playground.isOn("back")]).toEqual(["0", false]);
  });

  test("a stopped run is saved, and opens at its stop in another browser and in Node", async () => {
    const playground = await reuse();
    await playground.write(DOUBLING.TypeScript, "TypeScript");
    await setCondition(playground, 3, "n > 1");
    await playground.stopAfter("Run");
    const bytes = await playground.saveSnapshot();
    expect(Sandbox.restore(bytes).variables(0)).toMatchObject({ n: 2, twice: 4 });

    const other = await open();
    await other.openSnapshot(bytes);
    await eventually(() => other.variables()).toContain("twice: 4");
    expect([await other.source(), await other.breakpoints()]).toEqual([DOUBLING.TypeScript, [3]]);
    expect(await other.stopLine()).toBe("return twice;");
    await other.stopAfter("Resume");
    await eventually(() => other.variables()).toContain("twice: 6");
    expect(await other.entries("log")).toEqual(["4"]);
  });
});
