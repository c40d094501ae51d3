// The built playground, and the built library, in a real browser. They share one file so as to share one Chromium.

import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { external, Sandbox } from "../../dist/index.js";
import { chromiumPath, launch, serve } from "./browser.mjs";
import { eventually, PATIENCE, PlaygroundPage } from "./playground-page.mjs";

const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));

if (chromiumPath === undefined) {
  process.stderr.write("Skipping the browser tests: found no chromium. Install it, or set CHROMIUM to its path.\n");
}

describe.skipIf(chromiumPath === undefined)("in Chromium", () => {
  let site;
  let server;
  let browser;
  let usual;
  const uncaught = [];

  beforeAll(async () => {
    site = mkdtempSync(join(tmpdir(), "cordon-"));
    const vite = [
      pathOf("../../node_modules/vite/bin/vite.js"),
      "--config",
      pathOf("../../playground/vite.config.mjs"),
    ];
    execFileSync(process.execPath, [...vite, "build", "--outDir", site], { stdio: "pipe" });
    const library = pathOf("library-page");
    server = await serve({ site, "strict-site": site, library, "strict-library": library, dist: pathOf("../../dist") });
    browser = await launch();
  });

  afterAll(async () => {
    await browser?.close();
    server?.close();
    rmSync(site, { recursive: true, force: true });
  });

  afterEach(async () => {
    for (const context of browser.contexts()) if (context !== usual?.page.context()) await context.close();
    // No script is left spinning.
    await usual?.page.keyboard.press("Control+.");
    expect(uncaught.splice(0)).toEqual([]);
  });

  /** In a profile of its own. */
  async function visit(path, options) {
    const context = await browser.newContext(options);
    context.setDefaultTimeout(PATIENCE);
    context.on("weberror", (failure) => uncaught.push(failure.error().message));
    const page = await context.newPage();
    await page.goto(new URL(path, server.origin).href);
    return page;
  }

  async function open(path = "/site/", options = {}) {
    const playground = new PlaygroundPage(await visit(path, options));
    await playground.settled();
    return playground;
  }

  /** Opening a page is what takes the time, so most tests take turns on one. It has no time limit. */
  async function reuse() {
    usual ??= await open();
    await usual.reset();
    return usual;
  }

  test("the library gives the same results and steps under a policy without unsafe-eval", async () => {
    const reportAt = async (path) => JSON.parse(await (await visit(path)).locator("pre").textContent());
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

  test("every example does what it says", async () => {
    const playground = await reuse();
    await playground.setLimit("Memory", 16);
    const expected = {
      "Eight queens": ["Done", "Q · · · · · · ·"],
      "Promises and timers": ["Done", "rice: ready"],
      "Pause and snapshot": ["Running", "3 takes 8 terms"],
      "Hitting the limits": ["Failed", "memory limit of 16 MiB"],
      "No way out": ["Done", "Still inside: true"],
      "An error's trace": ["Failed", "at label (main.js:"],
      "Types, enums and decorators": ["Done", "total was called"],
      Patterns: ["Done", "area: 19\n[1 2 3 5 7 8 9]"],
      Mandelbrot: ["Done", "@@@@@@@@"],
      "Tail calls": ["Done", "500000500000\ntrue"],
      "Raising errors": ["Failed", "two is a string\nmatch-error"],
      Quine: ["Done", "# A program that prints itself."],
    };
    expect(await playground.page.locator("#example optgroup option").allTextContents()).toEqual(Object.keys(expected));
    for (const [title, [status, output]] of Object.entries(expected)) {
      await playground.page.getByLabel("Example").selectOption(title);
      await playground.page.keyboard.press("Control+Enter");
      if (status !== "Running") await playground.settled();
      else await eventually(() => playground.text("#entries")).toContain(output);
      expect([title, (await playground.entries()).join("\n")]).toEqual([title, expect.stringContaining(output)]);
      expect([title, await playground.text("#status")]).toEqual([title, status]);
    }
  });

  test("both languages are coloured, and a draft survives a reload", async () => {
    const playground = await reuse();
    const coloured = (style) => eventually(() => playground.editor.locator(`.syntax-${style}`).allTextContents());
    await playground.write('let a = "b" // c');
    await coloured("string").toEqual(['"b"']);
    await coloured("comment").toEqual(["// c"]);
    await playground.write(`n2=-1; print 'a "b \\{+ 2 n2} #" # c`, "apfl");
    await playground.page.reload();
    await coloured("number").toEqual(["-1", "2"]);
    await coloured("string").toEqual(["'a", '"b ', ' #"']);
    await coloured("function").toEqual(["print", "+"]);
    await coloured("comment").toEqual(["# c"]);
  });

  test("whatever a script prints, returns or throws is text", async () => {
    const playground = await reuse();
    const markup = "<img src=x onerror=alert(1)><b>&amp;</b>";
    await playground.run(`const m = "${markup}"; console.log(m); console.error(m); m`);
    expect(await playground.entries()).toEqual([markup, markup, `'${markup}'`]);
    expect(await playground.enter(`({ "${markup}"() { throw new Error(m) } })[m]()`)).toContain(`at ${markup}`);
    expect(await playground.page.locator("#output :is(img, b)").count()).toBe(0);
  });

  test("errors are marked in the editor", async () => {
    const playground = await reuse();
    const marked = () => playground.editor.locator(".cm-lintRange-error").allTextContents();
    await playground.write("let a = 1;\nlet b = a wrong;");
    await eventually(marked).toEqual(["wrong"]);
    expect(await playground.run("const f = () => '😀' + missing;\nf();")).toBe("Failed");
    await eventually(marked).toEqual(["missing"]);
    await playground.press("main.js:2:1");
    await playground.page.keyboard.insertText("// ");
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
    await playground.setLimit("Depth", 50);
    expect(await failureOf("const f = (n) => n && 1 + f(n - 1); f(100)")).toContain("RangeError");
    await playground.setLimit("Time", 0.05);
    expect(await failureOf("for (;;);")).toContain("time limit of 50 ms");
    await playground.setLimit("Time", "");
    await playground.setLimit("Step", 5000);
    expect(await playground.enter("for (;;);")).toContain("limit of 5000 steps");
    expect(await failureOf("for (;;);")).toContain("limit of 5000 steps");
    expect(await playground.steps()).toBeGreaterThanOrEqual(5000);
    await playground.setLimit("Memory", -1);
    expect(await failureOf("1")).toContain("limit of 5000 steps");
    expect(await playground.page.locator(":focus:invalid").getAttribute("name")).toBe("memory");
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

  test("an endless loop shows its output and steps as it goes, and stops", async () => {
    const playground = await reuse();
    await playground.start("console.log('before'); for (;;);");
    await eventually(() => playground.entries()).toEqual(["before"]);
    await eventually(() => playground.steps()).toBeGreaterThan((await playground.steps()) + 1e6);
    await playground.press("Stop");
    expect(await playground.settled()).toBe("Stopped");
    expect(await playground.enter("6 * 7")).toBe("42");
  });

  test("a script that cannot be interrupted leaves the views working, and is stopped by force", async () => {
    const playground = await reuse();
    const endlessInspect = "console.log({ [Symbol.for('nodejs.util.inspect.custom')]() { for (;;); } })";
    await playground.start(`console.log('a'); console.log('b'); ${endlessInspect}`);
    await eventually(() => playground.entries()).toEqual(["a", "b"]);
    await playground.page.getByRole("tab", { name: "Tokens" }).click();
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
    await playground.page.keyboard.press("Control+.");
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

  test("the REPL shares the run's variables, and has continuation, completion, history and Ctrl-C", async () => {
    const playground = await reuse();
    const { keyboard } = playground.page;
    await playground.run("const basket = { apples: 3 }");
    await playground.enter("[1,");
    expect(await playground.text("#prompt")).toBe("... ");
    expect(await playground.enter("await 2]")).toBe("[ 1, 2 ]");

    await keyboard.type("basket.ap");
    await playground.page.getByRole("option", { name: "apples" }).waitFor();
    await keyboard.type("p");
    await keyboard.press("Tab");
    await eventually(() => playground.repl.textContent()).toBe("basket.apples");
    expect(await playground.enter(" + _.length")).toBe("5");
    await keyboard.press("ArrowUp");
    expect(await playground.repl.textContent()).toBe("basket.apples + _.length");
    await keyboard.press("ArrowDown");

    await playground.submit("console.log('spinning'); for (;;);");
    await eventually(() => playground.entries("log")).toEqual(["spinning"]);
    await keyboard.press("Control+c");
    expect(await playground.settled()).toBe("Stopped");
    await playground.enter(".language apfl");
    expect(await playground.text("#prompt")).toBe("apfl> ");
    expect(await playground.enter("map ++ [1 2]")).toBe("[2 3]");
  });

  test("the views show tokens, tree and bytecode of both languages, and follow the editor", async () => {
    const playground = await reuse();
    const view = async (name) => {
      await playground.page.getByRole("tab", { name }).click();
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
    await other.setLimit("Time", "");
    await other.openSnapshot(bytes);
    await eventually(() => other.entries()).toEqual(["Resumed from the snapshot."]);
    expect(await other.source()).toBe(await playground.source());
    await other.press("Pause");
    expect(await other.settled()).toBe("Paused");
    expect(await other.steps()).toBeGreaterThan(steps);
    expect(await other.enter("rounds > 0")).toBe("true");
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
    await playground.page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
    const source = 'print "größe 😀 +/=&#"';
    await playground.write(source, "apfl");
    await playground.press("Share");
    await eventually(() => playground.entries("note")).toEqual([expect.stringContaining("copied")]);
    const link = await playground.page.evaluate(() => navigator.clipboard.readText());

    const other = await open(link);
    await eventually(() => other.source()).toBe(source);
    expect(await other.text("#status")).toBe("Ready");
    await other.press("Run");
    await eventually(() => other.entries()).toEqual(["größe 😀 +/=&#"]);
    await other.page.goto(link.slice(0, -8));
    await eventually(() => other.entries("error")).toEqual([expect.stringContaining("damaged or cut short")]);
  });

  test("the keyboard reaches every control, and nothing traps it", async () => {
    const { page } = await open();
    const focused = () =>
      page.evaluate(() => document.activeElement.getAttribute("aria-label") ?? document.activeElement.textContent);
    const stops = [];
    while (stops.at(-1) !== "Depth limit" && stops.length < 30) {
      if (stops.at(-1) === "Program") await page.keyboard.press("Escape");
      await page.keyboard.press("Tab");
      stops.push(await focused());
    }
    expect(stops.join(", ")).toBe(
      "Language, Example, Run, Pause, Stop, Save snapshot, Open snapshot, Share, Program, Console, Clear, Output, REPL, " +
        "Step limit, Memory limit in MiB, Time limit in seconds, Depth limit",
    );
    await page.getByRole("tab", { name: "Console" }).press("ArrowLeft");
    expect(await page.getByRole("tab", { selected: true }).textContent()).toBe("Bytecode");
    await page.keyboard.press("Tab");
    expect(await focused()).toBe("View of the program");
  });

  test("on a narrow phone in dark mode, all of it fits and is light on dark", async () => {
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
  });
});
