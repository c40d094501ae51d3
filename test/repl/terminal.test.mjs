import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { hasTerminal, Key, openTerminal } from "./terminal.mjs";

const COLOUR = new RegExp(`${"\x1b"}\\[[\\d;]+m`);

describe.runIf(hasTerminal)("at a terminal (needs util-linux's script)", () => {
  test("pasted lines take their turns, and an input goes on until it is complete", async () => {
    const terminal = await openTerminal();
    await terminal.type("function twice(n) {\r\treturn n * 2\r}\rtwice(4)\r\nnull.x\r_ + 1\r", "9\njs> ");
    await terminal.type(".language apfl\r[1\r'two]\r", '"two"]\napfl> ');
    await terminal.type(Key.ctrlD);
    expect(await terminal.status).toBe(0);
    expect(terminal.screen().split("\n")).toEqual([
      "Cordon. Type .help for help, and Ctrl-D to leave.",
      "js> function twice(n) {",
      "... \treturn n * 2",
      "... }",
      "js> twice(4)",
      "8",
      "js> null.x",
      "repl:1:6: TypeError: Cannot read properties of null (reading 'x')",
      "    null.x",
      "         ^",
      "js> _ + 1",
      "9",
      "js> .language apfl",
      "apfl> [1",
      "  ... 'two]",
      '[1 "two"]',
      "apfl> ",
      "",
    ]);
  });

  test("Ctrl-C stops a script wherever it spins or waits, and keeps the variables", async () => {
    const terminal = await openTerminal();
    await terminal.type("let kept = 0\r", "0\njs> ");
    const scripts = [
      "for (;;);",
      "try { for (;;); } finally { for (;;); }",
      "for (;;) await 0",
      "setInterval(() => {}, 1e6)",
      "/^(a*)*\\1$/.test('a'.repeat(99) + 'b')",
      "Math.abs({ valueOf() { for (;;); } })",
    ];
    for (const script of scripts) {
      await terminal.type(`print("round", ++kept); ${script}\r`, `round ${scripts.indexOf(script) + 1}\n`);
      await terminal.type(`dropped${Key.ctrlC}`, "Stopped.\njs> ");
    }
    await terminal.type("kept\r", "js> kept\n6\njs> ");
  });

  test("apfl can be stopped too, and can read from the terminal", async () => {
    const terminal = await openTerminal({ command: "apfl" });
    await terminal.type('kept := 7; print "round"; while { true } { 0 }\r', "}\nround\n");
    await terminal.type(Key.ctrlC, "Stopped.\napfl> ");
    await terminal.type('io := import "io"; [kept (io.read-line)]\r', "]\n");
    await terminal.type("typed\n", '[7 "typed"]\napfl> ');
  });

  test("Ctrl-C drops the input, and leaves at the second time on an empty line", async () => {
    const terminal = await openTerminal();
    await terminal.type("[1,\r2,", "... 2,");
    await terminal.type(`${Key.ctrlC}3\r`, "js> 3\n3\njs> ");
    await terminal.type(Key.ctrlC, "or type .exit\njs> ");
    await terminal.type(Key.ctrlC);
    expect(await terminal.status).toBe(0);
  });

  test("Tab completes names, properties and commands, and runs no getter", async () => {
    const terminal = await openTerminal();
    await terminal.type("const order = { lines: [1], limit: 2, get sly() { print('ran') } }\r", "}\njs> ");
    await terminal.type("orde\t", "js> order");
    await terminal.type(".lin\t", "js> order.lines");
    await terminal.type(".findLastI\t", "js> order.lines.findLastIndex");
    await terminal.type(`${Key.ctrlC}order.sly.\t`, "js> order.sly.");
    await terminal.type(`${Key.ctrlC}.la\t`, "js> .language");
    await terminal.type(" a\t", "js> .language apfl");
    await terminal.type("\rmy-box := ['first-key -> 1]\rmy-b\t", "apfl> my-box");
    expect(terminal.screen()).not.toMatch(/^ran$/m);
  });

  test("history is kept between runs", async () => {
    const first = await openTerminal();
    await first.type("6 * 7\r.exit\r");
    expect(await first.status).toBe(0);
    expect(readFileSync(join(first.folder, "history"), "utf8")).toBe("6 * 7\n.exit\n");
    const second = await openTerminal({ folder: first.folder });
    await second.type(`${Key.up}${Key.up}\r`, "js> 6 * 7\n42\njs> ");
  });

  test("a history file that cannot be written is no error", async () => {
    const terminal = await openTerminal({ env: { CORDON_HISTORY: "missing/history" } });
    await terminal.type("1\r", "js> 1\n1\njs> ");
    expect(existsSync(join(terminal.folder, "missing"))).toBe(false);
  });

  test("the line and the value are coloured", async () => {
    const terminal = await openTerminal();
    await terminal.type("new Array('a' + 1)\r", "]\njs> ");
    expect(terminal.output).toContain("\x1b[36mnew\x1b[39m Array(\x1b[32m'a'\x1b[39m + \x1b[33m1\x1b[39m)");
    expect(terminal.output).toContain("[ \x1b[32m'a1'\x1b[39m ]");
  });

  test.for([{ env: { NO_COLOR: "1" } }, { args: "-i" }, { env: { TERM: "dumb" } }])(
    "no colours: %j",
    async (options) => {
      const terminal = await openTerminal(options);
      await terminal.type("null.x\r", "^\njs> ");
      await terminal.type("['a', 1]\r", "[ 'a', 1 ]\njs> ");
      expect(terminal.output).not.toMatch(COLOUR);
    },
  );
});
