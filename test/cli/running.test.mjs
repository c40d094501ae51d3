import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { commandsIn, prints } from "../support/command.mjs";

test("files and texts run in order in one sandbox, each in its language", async () => {
  const { cordon } = commandsIn({ "a.js": "let n = 1; print('a')", "b.APFL": "print 'b", "c.mjs": "print(this, n)" });
  const outcome = await cordon(["a.js", "-e", "n++", "b.APFL", "c.mjs", "-l", "-c", "({ n })"]);
  expect(outcome).toEqual(prints("a\nb\nundefined 2\n{ n: 2 }\n"));
});

test("with no file, standard input is the script", async () => {
  const { cordon, apfl } = commandsIn();
  expect(await cordon(["-l"], { input: "await Promise.resolve('late')" })).toEqual(prints("late\n"));
  expect(await apfl(["-l"], { input: '[1 "a"]' })).toEqual(prints('[1 "a"]\n'));
});

test("a source may start with a minus, and --language holds where no extension says", async () => {
  const { cordon } = commandsIn({ script: "print (+ 1 2)" });
  expect(await cordon(["--language", "apfl", "script", "-lc", "- 5 7"])).toEqual(prints("3\n-2\n"));
});

test("a promise that a script only ends with is not waited for, but timers are", async () => {
  const { cordon } = commandsIn();
  expect(await cordon(["-e", "setTimeout(print, 5, 'timer'); new Promise(() => {})"])).toEqual(prints("timer\n"));
});

test("JavaScript gets load, loadJSON, gc, scriptArgs and exit", async () => {
  const { cordon } = commandsIn({
    "lib.js": "let twice = (n) => 2 * n; 'loaded'",
    "data.json": '\ufeff{ "n": 21 }',
    "main.js": `
      print(load("lib.js"), twice(loadJSON("data.json").n), gc() > 0, scriptArgs.join("|"), Symbol("s"));
      try { load("absent.js") } catch (error) { print(error.message) }
      console.error("to stderr");
      try { exit(7) } finally { print("unreached") }`,
  });
  expect(await cordon(["main.js", "-e", "print('unreached')", "--", "-x", "a b"])).toEqual({
    status: 7,
    stdout: "loaded 42 true -x|a b Symbol(s)\ncannot read absent.js: no such file or folder\n",
    stderr: "to stderr\n",
  });
});

test("modules come from files beside the importer, in either language, and run once", async () => {
  const { cordon } = commandsIn({
    "app/main.js": `
      import { next } from "./lib/count.js";
      import viaApfl from "./lib/via.apfl";
      import settings from "../settings.json";
      print(next(), viaApfl.later(), settings.size)`,
    "app/lib/count.js": "let n = 0; export const next = () => ++n",
    "app/lib/via.apfl": `count := import "./count.js"\n['later -> { (count.next) }]`,
    "settings.json": '{ "size": 3 }',
  });
  expect(await cordon(["app/main.js"])).toEqual(prints("1 2 3\n"));
});

test("apfl gets io", async () => {
  const { apfl } = commandsIn({
    "main.apfl": `io := import 'io
      print io.args (io.read-line) (io.read-line) (repr (io.read-all)) (io.read-line) (io.env "COLOUR") (io.env "toString")
      io.write-file "out.txt" "größe"
      io.write (io.read-file "out.txt") 1 "\\n"
      try { io.read-file "." } { 'io-error:message -> print message }
      io.exit 9`,
  });
  expect(await apfl(["main.apfl", "--", "x"], { input: "one\r\ntwo\nthe\nrest", env: { COLOUR: "red" } })).toEqual({
    status: 9,
    stdout: '["x"] one two "the\\nrest" nil red nil\ngröße1\ncannot read .: it is a folder\n',
    stderr: "",
  });
});

test("--sandbox grants nothing but output", async () => {
  const { cordon } = commandsIn({
    "secret.js": "export default 1",
    "a.js": `console.log(typeof load, typeof loadJSON, typeof exit, typeof scriptArgs, await import("./secret.js").catch(() => "none"))`,
    "b.apfl": `print (try { import 'io } { tag :: _ -> tag }) (try { import "./secret.js" } { tag :: _ -> tag })`,
  });
  expect(await cordon(["--sandbox", "a.js", "b.apfl"])).toEqual(
    prints("undefined undefined undefined undefined none\nimport-error import-error\n"),
  );
});

test("-m makes a module, and --use-test262-global provides $262", async () => {
  const { cordon } = commandsIn();
  const source = "print(this, $262.evalScript('1 + 1'), $262.createRealm().global.Array === Array)";
  expect(await cordon(["-m", "--use-test262-global", "-e", source])).toEqual(prints("undefined 2 false\n"));
});

test("--seed repeats the random numbers, the zone is the machine's, and --stats reports", async () => {
  const { cordon } = commandsIn();
  const args = ["--seed", "5", "--stats", "-e", "print(new Date(0).getHours(), Math.random())"];
  const [first, second] = await Promise.all(
    ["-b", "-g"].map((flag) => cordon([flag, ...args], { env: { TZ: "Asia/Tokyo" } })),
  );
  expect(first.stdout).toMatch(/^9 0\.\d+\n$/);
  expect(second.stdout).toBe(first.stdout);
  expect(first.stderr).toMatch(/^steps: [1-9]\d*\nmemory: [\d.]+ \w+\ntime: [\d.]+ ms\n$/);
});

test("-T and -P print and stop, and -A and -d print and run", async () => {
  const { cordon } = commandsIn({ "a.js": "print(6 * 7)", "b.apfl": "print (* 6 9)" });
  const stopped = await cordon(["-T", "-P", "a.js", "b.apfl"]);
  expect(stopped.stdout).toMatch(/1:1 +name +print.*CallExpression.*1:8 +name +\*.*call/s);
  expect(stopped.stdout).not.toMatch(/^(42|54)$/m);
  expect((await cordon(["-Ad", "a.js"])).stdout).toMatch(/CallExpression.*Return.*\n42\n$/s);
});

test("--repl goes on after the files, and an error does not end it", async () => {
  const { cordon } = commandsIn({ "a.js": "let n = 20" });
  const { status, stdout, stderr } = await cordon(["a.js", "--repl"], { input: "n + 1\nnowhere\nprint(_ * 2)\n" });
  expect([status, stdout]).toEqual([0, "21\n42\n"]);
  expect(stderr).toContain("ReferenceError: nowhere");
});

test("a closed pipe ends an endless script quietly", async () => {
  const { cordon } = commandsIn();
  const { status, stderr } = await cordon(["-e", "for (;;) print('y')"], {
    onOutput: (child) => child.stdout.destroy(),
  });
  expect([status, stderr]).toEqual([0, ""]);
});

test("output appears while a script spins", async () => {
  const { cordon } = commandsIn();
  const outcome = await cordon(["-e", "print('early'); for (;;) {}"], { onOutput: (child) => child.kill() });
  expect(outcome.stdout).toBe("early\n");
});

test("the spreadsheet example computes its invoice, and reports a cycle", async () => {
  const { cordon } = commandsIn();
  const example = fileURLToPath(new URL("../../examples/spreadsheet.js", import.meta.url));
  expect((await cordon([example, "--", "B2=10"])).stdout).toMatch(/^Tea +10 +4\.50 +45\.00$.*^Total +117\.60$/ms);
  expect((await cordon([example, "--", "C4==D6"])).stdout).toMatch(/^Cups .* 18\.00\nKettle +1 +#CYCLE +#CYCLE$/m);
});
