import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { commandsIn, prints } from "../support/command.mjs";

const repositoryFile = (path) => readFileSync(new URL(`../../${path}`, import.meta.url), "utf8");

test("an error shows its place, its line, a caret and the trace, and stops the run", async () => {
  const { cordon } = commandsIn({
    "rule.js":
      "function check() {\n\tthrow new RangeError('too big', { cause: new Error('why') });\n}\nprint('before');\ncheck();",
  });
  const heading = "rule.js:2:8: RangeError: too big\n";
  const excerpt = "    \tthrow new RangeError('too big', { cause: new Error('why') });\n    \t      ^\n";
  const trace = "  caused by Error: why\n  at check (rule.js:2:8)\n  at rule.js:5:1\n";
  expect(await cordon(["rule.js", "-e", "print('after')"])).toEqual({
    status: 1,
    stdout: "before\n",
    stderr: heading + excerpt + trace,
  });
  expect((await cordon(["-s", "-i", "rule.js"])).stderr).toBe(heading + trace);
});

test.for([
  ["a syntax error", ["-e", "let = = 1"], /^<command>:1:7: SyntaxError: .*\n {4}let = = 1\n {10}\^\n$/],
  ["a syntax error under -T", ["--language=apfl", "-Tc", "1x"], /^<command>:1:1: syntax-error: /],
  ["an error after wide characters", ["-e", "'漢🙂é' + nowhere"], /nowhere\n {14}\^\n$/],
  [
    "several errors",
    ["-e", "await Promise.any([Promise.reject('a'), (async () => b)()])"],
    /by: a\n {2}caused by ReferenceError: b/,
  ],
  ["a thrown value", ["-e", "throw { code: 404 }"], /^<command>:1:1: Uncaught: \{ code: 404 \}\n/],
  ["an unhandled rejection", ["-e", "Promise.reject(new Error('lost')); 1"], /^<command>:1:16: Error: lost\n/],
  ["a missing module", ["-e", "import './absent.js'"], /^<command>:1:\d+: Error: .*absent\.js/],
  [
    "endless recursion",
    ["--max-depth=500", "-e", "(function f() { f() })()"],
    /RangeError.*\n.*\n.*\n {2}at f .*, \d+ times\n/,
  ],
])("%s has the status 1", async ([, args, report]) => {
  expect(await commandsIn().cordon(args)).toEqual({ status: 1, stdout: "", stderr: expect.stringMatching(report) });
});

test.for([
  ["--max-steps=1e4", "10000 steps"],
  ["--max-time=0.05s", "50 ms"],
  ["--max-memory=2M", "2 MiB"],
])("%s ends an endless loop with the status 3", async ([flag, amount]) => {
  const { status, stderr } = await commandsIn().cordon([flag, "-e", "for (let a; ; ) a = [a]"]);
  expect(status).toBe(3);
  expect(stderr).toMatch(new RegExp(`^<command>:1:\\d+: LimitError: .*${amount}\n`));
});

test.for([
  [["--turbo"], "unknown flag --turbo. Try cordon --help"],
  [["-c"], "-c needs a source text"],
  [["--stats=yes"], "--stats takes no value"],
  [["--tier", "turbo"], '--tier needs one of auto, interpreter, compiled, not "turbo"'],
  [["--max-steps", "-5"], '--max-steps needs a positive number, such as 5000 or 1e6, not "-5"'],
  [["--max-memory", "64X"], '--max-memory needs a size, such as 512K, 64M or 1G, not "64X"'],
  [["absent.js"], "cannot read absent.js: no such file or folder"],
  [["-e", "0", "input.txt"], "cannot read input.txt: no such file or folder. A script's arguments go after --"],
  [["."], "cannot read .: it is a folder"],
])("%j gets one line and the status 2", async ([args, message]) => {
  expect(await commandsIn().cordon(args)).toEqual({ status: 2, stdout: "", stderr: `cordon: ${message}\n` });
});

test("--help and the manual list the same flags, and --version is the package's", async () => {
  const { cordon } = commandsIn();
  const flagsIn = (text) => [...new Set(text.match(/(?<=[ `])--?[a-zA-Z][\w-]*/g))].sort();
  const tableOf = (text, row) => text.match(row).join(" ");
  const manual = repositoryFile("docs/command-line.md");
  expect(flagsIn(tableOf((await cordon(["--help"])).stdout, /^ {2,6}-.*?(?= {2})/gm))).toEqual(
    flagsIn(tableOf(manual, /^\| `-[^|]*/gm)),
  );
  expect(await cordon(["--version"])).toEqual(prints(`${JSON.parse(repositoryFile("package.json")).version}\n`));
});
