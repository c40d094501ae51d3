// What the playground must not lose: a user's program, limits, run, input, output and place.

import { expect, test } from "vitest";
import { Sandbox } from "../../dist/index.js";
import { eventually } from "./playground-page.mjs";
import { describeIn, usualBrowser } from "./suite.mjs";

const ownPrograms = async (playground) => {
  await playground.page.focus("#example");
  return (await playground.texts("#example [label^=Your] option")).map((title) => title.split(" (")[0]);
};

describeIn(usualBrowser, ({ open, reuse }) => {
  test("after a reload there is nothing to undo", async () => {
    const playground = await reuse();
    await playground.write("let mine = 1");
    await playground.reload();
    await playground.focusEditor();
    await playground.keys("Control+z");
    expect(await playground.source()).toBe("let mine = 1");
    await playground.reload();
    expect(await playground.source()).toBe("let mine = 1");
  });

  test("an example, even an edited one, leaves your program in the menu, and Undo never mixes two up", async () => {
    const playground = await open();
    await playground.write("mine := 1", "apfl");
    await playground.choose("Example", "No way out");
    await eventually(() => playground.entries("note")).toEqual([expect.stringContaining("Your programs")]);
    await playground.reload();
    await playground.focusEditor();
    await playground.insert("// second\n");
    expect(await ownPrograms(playground)).toEqual(["// second", "mine := 1"]);

    await playground.choose("Example", "mine := 1");
    expect([await playground.source(), await playground.value("#language")]).toEqual(["mine := 1", "apfl"]);
    await playground.focusEditor();
    await playground.keys("Control+z");
    expect(await playground.value("#language")).toBe("javascript");
    await playground.insert("// third\n");
    expect((await ownPrograms(playground)).sort()).toEqual([
      expect.stringMatching(/^\/\/ (second|third)/),
      "mine := 1",
    ]);

    await playground.focusEditor();
    await playground.keys("Control+a", "Backspace");
    expect(await ownPrograms(playground)).toEqual(["mine := 1"]);
  });

  test("another tab overwrites nothing, whether it has a link or the same program", async () => {
    const first = await open();
    await first.write("theirs");
    await first.press("Share");
    await eventually(() => first.page.evaluate(() => location.hash)).not.toBe("");
    const link = await first.page.evaluate(() => location.href);
    await first.write("mine");

    const second = await open(link, { profile: first.profile });
    await eventually(() => second.source()).toBe("theirs");
    await second.focusEditor();
    await second.keys("End", " ");
    await second.choose("Example", "mine");
    await second.write("mine, changed in the second tab");
    await first.page.bringToFront();
    await eventually(() => ownPrograms(first)).toContain("mine, changed in the second tab");
    await first.write("mine, changed in the first tab");
    await first.reload();
    expect(await first.source()).toBe("mine, changed in the first tab");
    expect(await ownPrograms(first)).toEqual([
      "mine, changed in the first tab",
      "mine, changed in the second tab",
      "theirs ",
    ]);
  });

  test("a browser that cannot keep the program says so", async () => {
    const playground = await open();
    await playground.page.evaluate(() => {
      for (let size = 2 ** 23; size >= 1; size /= 2) {
        try {
          localStorage.setItem(`filler ${size}`, "x".repeat(size));
        } catch {}
      }
    });
    await playground.write("let mine = 'longer than the room that is left'");
    await eventually(() => playground.entries("warning")).toEqual([expect.stringContaining("storage is full")]);
  });

  test("limits outlast a reload, and a snapshot raises those that its run needs", async () => {
    const playground = await open();
    await playground.setLimit("time", 60);
    await playground.reload();
    expect(await playground.value("[name=time]")).toBe("60");

    const box = new Sandbox({ limits: { time: 90_000, steps: 1e6 } });
    box.start("let n = 0; while (n < 20000) n++; n");
    box.advance({ steps: 10_000 });
    await playground.setLimit("steps", 5000);
    await playground.openSnapshot(box.snapshot());
    await eventually(() => playground.entries()).toEqual([
      "These limits were raised to the snapshot's: steps, time.",
      "Resumed from the snapshot.",
      "20000",
    ]);
    expect(await playground.value("[name=time]")).toBe("90");
    await playground.reload();
    expect([await playground.value("[name=steps]"), await playground.value("[name=time]")]).toEqual(["5000", "60"]);
  });

  test("a stored run that has used more time than the page allows still finishes", async () => {
    const playground = await reuse();
    await playground.setLimit("time", 600);
    await playground.run(`const spin = (ms) => { for (const end = Date.now() + ms; Date.now() < end; ); };
spin(300); debugger; spin(20); "finished"`);
    const bytes = await playground.saveSnapshot();
    await playground.setLimit("time", 0.1);
    await playground.reload();
    await playground.openSnapshot(bytes);
    await playground.stopAfter("Resume");
    expect((await playground.entries()).at(-1)).toBe("'finished'");
  });

  test("a limit below what a paused run has used is refused, and the run stays", async () => {
    const playground = await reuse();
    await playground.start("let rounds = 0; for (;;) rounds++");
    await eventually(() => playground.steps()).toBeGreaterThan(100_000);
    await playground.press("Pause");
    await playground.settled();
    await playground.setLimit("steps", 1000);
    expect(await playground.enter("rounds > 0")).toBe("true");
    await playground.press("Resume");
    expect(await playground.settled()).toBe("Paused");
    expect(await playground.entries("error")).toEqual([expect.stringMatching(/already used [\d,]+ steps/)]);
  });

  test("a file that is no snapshot is refused by name, and the run goes on", async () => {
    const playground = await reuse();
    await playground.start("let rounds = 0; console.log('started'); for (;;) rounds++");
    await playground.openSnapshot("This is a letter.", "letter.txt");
    await eventually(() => playground.entries()).toEqual([
      "started",
      expect.stringMatching(/^letter\.txt was not opened.*not a Cordon snapshot/),
    ]);
    expect(await playground.text("#status")).toBe("Running");
    await eventually(() => playground.steps()).toBeGreaterThan(await playground.steps());
    await playground.press("Stop");
    await playground.settled();
    expect(await playground.enter("rounds > 0")).toBe("true");
  });

  test("the last value and an unfinished input outlast a change of limits", async () => {
    const playground = await reuse();
    await playground.run("");
    await playground.enter("5");
    await playground.setLimit("memory", 64);
    await playground.enter("6");
    expect(await playground.enter("_")).toBe("6");
    await playground.enter("[_,");
    await playground.setLimit("memory", 32);
    expect(await playground.enter("7]")).toBe("[ 6, 7 ]");
    await playground.enter("_ = 'mine'");
    await playground.setLimit("memory", 16);
    await playground.enter("8");
    expect(await playground.enter("_")).toBe("'mine'");
  });

  test("Tab completes after any operand that needs no running, and keeps the focus", async () => {
    const playground = await reuse();
    await playground.run("const list = [[1]], byName = { 'a b': new Map() }, key = 'a b'");
    await playground.focusPrompt();
    for (const [typed, completed] of [
      ["list.len", "gth"],
      ["list[0].jo", "in"],
      ['"abc".toU', "pperCase"],
      ["if (1 + byName[key]?.si", "ze"],
      ["[...list[0].len", "gth"],
      ["key[0].len", "gth"],
      ["/a.b/.te", "st"],
      ["new Date().getFu", "llYear"],
      ["list.pop().len", ""],
      ["nothing", ""],
    ]) {
      await playground.insert(typed);
      await playground.keys("Tab");
      await eventually(() => playground.input()).toBe(typed + completed);
      expect(await playground.focused()).toBe("REPL");
      await playground.keys("Control+c");
    }
    await playground.insert("list");
    await playground.keys("Escape", "Tab");
    expect(await playground.focused()).toBe("Step limit");
    await playground.focusPrompt();
    await playground.keys("Control+c");
  });

  test("Enter takes an offer that has been chosen, and else the input", async () => {
    const playground = await reuse();
    await playground.run("const list = [1], listing = 2");
    await playground.focusPrompt();
    await playground.page.keyboard.type("list.fla");
    await eventually(() => playground.texts("[role=option]")).toEqual(["flat", "flatMap"]);
    await playground.keys("ArrowDown", "ArrowDown", "Enter");
    expect([await playground.input(), await playground.entries()]).toEqual(["list.flatMap", []]);
    await playground.keys("Control+c");
    await playground.page.keyboard.type("list");
    await eventually(() => playground.texts("[role=option]")).toEqual(["listing"]);
    await playground.keys("Enter");
    await eventually(() => playground.entries("value")).toEqual(["[ 1 ]"]);
  });

  test("at the memory limit the gauge shows the peak", async () => {
    const playground = await reuse();
    await playground.setLimit("memory", 8);
    await playground.run("(() => { for (const all = []; ; ) all.push(Array(1000).fill(0)) })()");
    expect(await playground.text("#memory b")).toMatch(/^(over )?(8|9|1\d)(\.\d+)? MiB$/);
    await playground.run("export const all = []; for (;;) all.push(Array(1000).fill(0))");
    expect(await playground.entries()).toEqual([expect.stringContaining("memory limit of 8 MiB")]);
    await playground.run("new ArrayBuffer(1e9)");
    expect(await playground.text("#memory b")).toBe("over 8 MiB");
  });

  test("Esc and Tab leave the editor, also when Esc closes something", async () => {
    const playground = await reuse();
    await playground.write("let b = a wrong;");
    await eventually(() => playground.texts(".cm-lintRange-error")).toEqual(["wrong"]);
    for (const first of ["F8", "Control+a"]) {
      await playground.focusEditor();
      await playground.keys(first, "Escape", "Tab");
      expect([await playground.focused(), await playground.source()]).toEqual(["Step back", "let b = a wrong;"]);
    }
  });

  test.each(["start", "submit"])("all that was printed before a hang is shown, after %s", async (how) => {
    const playground = await reuse();
    const hang = "console.log({ [Symbol.for('nodejs.util.inspect.custom')]() { for (;;); } })";
    await playground[how](`for (let i = 1; i <= 50; i++) console.log(i); ${hang}`);
    await eventually(() => playground.entries("log")).toContain("1");
    await playground.press("Stop");
    await playground.settled();
    expect(await playground.entries("log")).toEqual(Array.from({ length: 50 }, (_, i) => `${i + 1}`));
  });

  test("an error's link follows edits, and says when its line is gone", async () => {
    const playground = await reuse();
    await playground.run("let a = 1;\nlet b = a + missing;\nlet c;");
    await playground.keys("Control+Home", "Enter", "Enter", "ArrowDown", " ");
    await playground.press("main.js:2:13");
    await playground.insert("HERE_");
    expect(await playground.source()).toBe("\n\nlet a = 1;\n let b = a + HERE_missing;\nlet c;");
    await playground.keys("Control+Shift+K");
    await playground.press("main.js:2:13");
    await eventually(() => playground.entries("note")).toEqual(["That line is no longer in the editor."]);
  });

  test("the example that goes on for hours hardly uses its time", async () => {
    const playground = await reuse();
    await playground.choose("Example", "Pause and snapshot");
    await playground.press("Run");
    await eventually(() => playground.entries("log")).toContain("5 takes 6 terms to reach 1");
    // Steps stand for time here, as they do not depend on the machine.
    expect(await playground.steps()).toBeLessThan(10_000);
    expect(await playground.text("#status")).toBe("Running");
  });

  test(".help lists the commands that work, and no others", async () => {
    const playground = await reuse();
    expect((await playground.enter(".help")).match(/^\.\w+/gm)).toEqual([".break", ".help", ".language"]);
    expect(await playground.enter(".load a.js")).toContain("There is no command .load");
  });

  test("a module leaves its variables to the prompt, also if it fails or is paused", async () => {
    const playground = await reuse();
    await playground.run("let count = 1; export function add() { return ++count }");
    expect(await playground.entries()).toEqual(["[Module: null prototype] { add: [Function: add] }"]);
    expect(await playground.enter("[add(), count]")).toBe("[ 2, 2 ]");
    await playground.run("export const early = 3; throw 1; const late = 4");
    expect(await playground.enter("[early, typeof late]")).toBe("[ 3, 'undefined' ]");

    const source = "export {}; let rounds = 0; console.log('started'); for (;;) rounds++";
    await playground.start(source);
    await eventually(() => playground.entries()).toEqual(["started"]);
    await playground.press("Pause");
    await playground.settled();
    expect(await playground.enter("rounds > 0")).toBe("true");
    const bytes = await playground.saveSnapshot();
    await playground.choose("Example", "Quine");
    await playground.openSnapshot(bytes);
    await eventually(() => playground.source()).toBe(source);
  });

  test("a link and a snapshot carry the choice of node()", async () => {
    const playground = await reuse();
    await playground.press("node()");
    await playground.run("const size = () => Buffer.byteLength('é')");
    const bytes = await playground.saveSnapshot();
    await playground.press("Share");
    await eventually(() => playground.page.evaluate(() => location.hash)).toContain("node");
    const other = await open(await playground.page.evaluate(() => location.href));
    const hasNode = () => other.page.$eval("#node", (box) => box.checked);
    await eventually(hasNode).toBe(true);
    expect(await other.enter("typeof process")).toBe("'object'");
    await other.choose("Example", "Eight queens");
    await other.openSnapshot(bytes);
    await eventually(() => other.entries()).toEqual([expect.stringContaining("held no run")]);
    expect([await hasNode(), await other.enter("size()")]).toEqual([true, "2"]);
  });
});
