// Running programs in the playground: examples, errors, limits, output, views, snapshots and links.

import { expect, test } from "vitest";
import { external, Sandbox } from "../../dist/index.js";
import { chromium } from "./browser.mjs";
import { eventually } from "./playground-page.mjs";
import { describeIn, usualBrowser } from "./suite.mjs";

describeIn(usualBrowser, ({ open, reuse }) => {
  test("every example does what it says", async () => {
    const playground = await reuse();
    await playground.setLimit("memory", 16);
    const expected = {
      "Eight queens": ["Done", "Q · · · · · · ·"],
      "Promises and timers": ["Done", "rice: ready"],
      "Finding a bug": ["Done", "median: 3"],
      "Pause and snapshot": ["Running", "3 takes 8 terms"],
      "Hitting the limits": ["Failed", "memory limit of 16 MiB"],
      "No way out": ["Done", "Still inside: true"],
      "An error's trace": ["Failed", "at label (main.js:"],
      "Node's modules": ["Done", "ZG9uZQ=="],
      "Types, enums and decorators": ["Done", "total was called"],
      Patterns: ["Done", "area: 19\n[1 2 3 5 7 8 9]"],
      Mandelbrot: ["Done", "@@@@@@@@"],
      "Tail calls": ["Done", "500000500000\ntrue"],
      "Raising errors": ["Failed", "two is a string\nmatch-error"],
      Quine: ["Done", "# A program that prints itself."],
    };
    expect(await playground.texts("#example optgroup:not([label^=Your]) option")).toEqual(Object.keys(expected));
    for (const [title, [status, output]] of Object.entries(expected)) {
      await playground.choose("Example", title);
      await playground.keys("Control+Enter");
      if (status !== "Running") await playground.settled();
      else await eventually(() => playground.text("#entries")).toContain(output);
      expect([title, (await playground.entries()).join("\n")]).toEqual([title, expect.stringContaining(output)]);
      expect([title, await playground.text("#status")]).toEqual([title, status]);
    }
  });

  test("both languages are coloured, and a draft survives a reload", async () => {
    const playground = await reuse();
    const coloured = (style) => eventually(() => playground.texts(`#editor .syntax-${style}`));
    await playground.write('let a = "b" // c');
    await coloured("string").toEqual(['"b"']);
    await coloured("comment").toEqual(["// c"]);
    await playground.write(`n2=-1; print 'a "b \\{+ 2 n2} #" # c`, "apfl");
    await playground.page.reload();
    await coloured("number").toEqual(["-1", "2"]);
    await coloured("string").toEqual(["'a", '"b ', ' #"']);
    await coloured("function").toEqual(["print", "+"]);
    await coloured("comment").toEqual(["# c"]);
    await playground.write(`f '"\\{1} ""a""\n# b" 2`, "apfl");
    await coloured("string").toEqual([`'"\\{1} ""a""`, '# b"']);
    await coloured("number").toEqual(["2"]);
  });

  test("whatever a script prints, returns or throws is text", async () => {
    const playground = await reuse();
    const markup = "<img src=x onerror=alert(1)><b>&amp;</b>";
    await playground.run(`const m = "${markup}"; console.log(m); console.error(m); m`);
    expect(await playground.entries()).toEqual([markup, markup, `'${markup}'`]);
    expect(await playground.enter(`({ "${markup}"() { throw new Error(m) } })[m]()`)).toContain(`at ${markup}`);
    expect(await playground.texts("#output :is(img, b)")).toEqual([]);
  });

  test("errors are marked in the editor", async () => {
    const playground = await reuse();
    const marked = () => playground.texts("#editor .cm-lintRange-error");
    await playground.write("let a = 1;\nlet b = a wrong;");
    await eventually(marked).toEqual(["wrong"]);
    expect(await playground.run("const f = () => '😀' + missing;\nf();")).toBe("Failed");
    await eventually(marked).toEqual(["missing"]);
    await playground.press("main.js:2:1");
    await playground.insert("// ");
    expect(await playground.source()).toMatch(/\n\/\/ f\(\);$/);
    await eventually(marked).toEqual([]);
    await playground.run("print 1\nprint unknown-name", "apfl");
    await eventually(marked).toEqual(["unknown-name"]);
  });

  test("each limit ends a run, and a wrong one starts none", async () => {
    const playground = await reuse();
    const failureOf = async (source) => {
      await playground.run(source);
      return (await playground.entries("error")).join();
    };
    await playground.setLimit("depth", 50);
    expect(await failureOf("const f = (n) => n && 1 + f(n - 1); f(100)")).toContain("RangeError");
    await playground.setLimit("time", 0.05);
    expect(await failureOf("for (;;);")).toContain("time limit of 50 ms");
    await playground.setLimit("time", "");
    await playground.setLimit("steps", 5000);
    expect(await playground.enter("for (;;);")).toContain("limit of 5000 steps");
    expect(await failureOf("for (;;);")).toContain("limit of 5000 steps");
    expect(await playground.steps()).toBeGreaterThanOrEqual(5000);
    await playground.setLimit("memory", -1);
    expect(await failureOf("1")).toContain("limit of 5000 steps");
    expect(await playground.focused()).toBe("Memory limit in MiB");
  });

  test("on a worker's small stack, deep recursion works and too much of it can be caught", async () => {
    const playground = await reuse();
    await playground.run(`const count = (n) => n && 1 + count(n - 1);
const attempt = (f) => { try { return f() } catch (error) { return error.name } };
const looped = { valueOf: () => Math.abs(looped) };
[() => count(90000), () => count(Infinity), () => +looped, () => eval("(".repeat(1e5))].map(attempt).join()`);
    expect(await playground.entries()).toEqual([
      expect.stringMatching(/^'90000,RangeError,RangeError,(Range|Syntax)Error'$/),
    ]);
  });

  test("a script that cannot be interrupted leaves the views working, and is stopped by force", async () => {
    const playground = await reuse();
    const endlessInspect = "console.log({ [Symbol.for('nodejs.util.inspect.custom')]() { for (;;); } })";
    await playground.start(`console.log('a'); console.log('b'); ${endlessInspect}`);
    await eventually(() => playground.entries()).toEqual(["a", "b"]);
    await playground.press("Tokens");
    await eventually(() => playground.text("#view")).toContain("console");
    await playground.press("Stop");
    expect(await playground.settled()).toBe("Stopped");
    expect(await playground.entries("note")).toEqual([expect.stringContaining("could not be interrupted")]);
    expect(await playground.run("6 * 7")).toBe("Done");
    expect(await playground.entries()).toEqual(["42"]);
  });

  test("of a flood of output, the end is kept and the rest is counted", async () => {
    const playground = await reuse();
    const dropped = async () => Number((await playground.text("#dropped")).replace(/\D/g, ""));
    await playground.start("for (let i = 0; ; i++) console.log(i)");
    await eventually(dropped).toBeGreaterThan(10_000);
    await playground.keys("Control+.");
    await playground.settled();
    const lines = (await playground.entries("log")).map(Number);
    const first = await dropped();
    expect(lines.length).toBeLessThan(2500);
    expect(lines).toEqual(lines.map((_, i) => first + i));

    await playground.run(String.raw`for (const text of ["x", "\n"]) console.log(text.repeat(1e6));
console.log("a" + "\u0301".repeat(19_000) + "b")`);
    expect(await playground.entries()).toEqual([
      `${"x".repeat(20_000)}… 980,000 more characters`,
      `${"\n".repeat(999)}… 999,001 more characters`,
      `a${"\u0301".repeat(30)}…b`,
    ]);
  });

  test("the views show tokens, tree and bytecode of both languages, and follow the editor", async () => {
    const playground = await reuse();
    const view = async (name) => {
      await playground.press(name);
      return { shows: (text) => eventually(() => playground.text("#view")).toMatch(text) };
    };
    await playground.write("f(a * 2)");
    await (await view("Tokens")).shows(/1:5 +punctuator +\*/);
    await (await view("Tree")).shows("arguments: BinaryExpression *");
    await (await view("Bytecode")).shows(/Multiply +r\d+, r\d+, 2/);
    await playground.write("f (+ a 3)", "apfl");
    await eventually(() => playground.text("#view")).toContain("main.apfl:1:1");
    await (await view("Tokens")).shows(/1:8 +number +3/);
    await (await view("Tree")).shows(/call +name \+ +name a/);
    await playground.write("f (", "apfl");
    await eventually(() => playground.text("#view")).toContain("never closed");
  });

  test("a snapshot from Node resumes, and one that cannot says why", async () => {
    const playground = await reuse();
    await playground.run("const kept = 92");
    const lastEntry = () => eventually(async () => (await playground.entries()).at(-1));
    const box = new Sandbox({ globals: { ask: external() } });
    box.start("total := 0; for 10000 { i -> total = + total i }; [total]", { language: "apfl" });
    expect(box.advance({ steps: 1000 }).status).toBe("paused");
    const bytes = box.snapshot();

    await playground.openSnapshot(bytes.subarray(0, 100));
    await lastEntry().toContain("truncated");
    await playground.openSnapshot(Buffer.from("This is a letter."));
    await lastEntry().toContain("not a Cordon snapshot");
    expect(await playground.enter("kept")).toBe("92");
    await playground.openSnapshot(bytes);
    await lastEntry().toBe("[49995000]");

    box.cancel();
    box.start("await ask()");
    await playground.openSnapshot(box.snapshot());
    await lastEntry().toContain("waits for ask()");
  });

  test("a link carries the program to another browser, where it waits for Run", async () => {
    const playground = await reuse();
    const source = 'print "größe 😀 +/=&#"';
    await playground.write(source, "apfl");
    await playground.press("Share");
    await eventually(() => playground.entries("note")).toEqual([expect.stringContaining("A link to this program")]);
    const link = await playground.page.evaluate(() => location.href);

    const other = await open(link);
    await eventually(() => other.source()).toBe(source);
    expect(await other.text("#status")).toBe("Ready");
    await other.press("Run");
    await eventually(() => other.entries()).toEqual(["größe 😀 +/=&#"]);
    await other.page.goto(link.slice(0, -8));
    await eventually(() => other.entries("error")).toEqual([expect.stringContaining("damaged or cut short")]);
  });

  test("the keyboard reaches every control, and nothing traps it", async () => {
    const playground = await open();
    const stops = [];
    while (stops.at(-1) !== "Depth limit" && stops.length < 40) {
      if (stops.at(-1) === "Program") await playground.keys("Escape");
      await playground.keys("Tab");
      stops.push(await playground.focused());
    }
    expect(stops.join(", ")).toBe(
      "Language, Example, Run, Debug, Pause, Stop, Save snapshot, Open snapshot, Share, node(), Program, " +
        "Step back, Step over, Step into, Step out, Breakpoint…, Stop on errors, Console, Clear, Output, REPL, " +
        "Step limit, Memory limit in MiB, Time limit in seconds, Depth limit",
    );
    await playground.page.focus("#console-tab");
    await playground.keys("ArrowLeft");
    expect(await playground.text("[role=tab][aria-selected=true]")).toBe("Bytecode");
    await playground.keys("Tab");
    expect(await playground.focused()).toBe("View of the program");
  });

  // Only Chromium is set up to pass for a phone.
  test.runIf(usualBrowser === chromium)(
    "on a narrow phone in dark mode, all of it fits and is light on dark",
    async () => {
      const phone = { viewport: { width: 320, height: 640 }, hasTouch: true, colorScheme: "dark" };
      const playground = await open("/site/", phone);
      await playground.run(`console.log("wide ".repeat(100)); throw Error("${"x".repeat(200)}")`);
      const { width, outside, text, background } = await playground.page.evaluate(() => ({
        width: document.documentElement.scrollWidth,
        outside: [...document.querySelectorAll("button, select, input")]
          .filter((control) => control.getBoundingClientRect().right > innerWidth)
          .map((control) => control.outerHTML),
        text: getComputedStyle(document.querySelector(".cm-content")).color,
        background: getComputedStyle(document.querySelector("section")).backgroundColor,
      }));
      const channels = (colour) => colour.match(/\d+/g).map(Number);
      expect({ width, outside }).toEqual({ width: 320, outside: [] });
      expect(Math.min(...channels(text))).toBeGreaterThan(200);
      expect(Math.max(...channels(background))).toBeLessThan(50);
    },
  );
});
