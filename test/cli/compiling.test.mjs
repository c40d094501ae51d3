import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { Program, runSync } from "cordon";
import { expect, test } from "vitest";
import { commandsIn, prints } from "../support/command.mjs";

test("compiled files of both languages run without their sources, and errors still show the line", async () => {
  const { cordon, apflc, path } = commandsIn({ "a.js": "print(6 * 7)", "b.apfl": "print 'b\n[1]@5" });
  expect(await cordon(["compile", "a.js", "-o", "first.cbc"])).toEqual(prints(""));
  expect(await apflc(["b.apfl"])).toEqual(prints(""));
  for (const name of ["a.js", "b.apfl"]) rmSync(path(name));
  expect(await cordon(["first.cbc", "b.cbc"])).toEqual({
    status: 1,
    stdout: "42\nb\n",
    stderr: expect.stringMatching(/^b\.apfl:2:\d: key-error: .*\n {4}\[1\]@5\n/),
  });
});

test("an output that ends in .js is a module that embeds the bytes", async () => {
  const { apflc, path } = commandsIn({ "rule.apfl": "* n 2", "package.json": '{ "type": "module" }' });
  expect(await apflc(["rule.apfl", "-o", "rule.js"])).toEqual(prints(""));
  const { default: bytes } = await import(pathToFileURL(path("rule.js")));
  expect(runSync(Program.fromBytes(bytes), { globals: { n: 21 } })).toBe(42);
});

test("a failed compile leaves the old output as it was, and a good one replaces it", async () => {
  const { apflc, path } = commandsIn({ "a.apfl": "print (", "a.cbc": "old" });
  expect(await apflc(["a.apfl"])).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^a\.apfl:1:\d: syntax-error/),
  });
  expect(readFileSync(path("a.cbc"), "utf8")).toBe("old");
  writeFileSync(path("a.apfl"), "7");
  await apflc(["a.apfl"]);
  expect(runSync(Program.fromBytes(readFileSync(path("a.cbc"))))).toBe(7);
  expect(readdirSync(path("."))).toEqual(["a.apfl", "a.cbc"]);
});

test.for([
  [["compile"], "needs one file to compile. Try cordon compile --help"],
  [["compile", "a.js", "-o", "./a.js"], "the output would overwrite the source, a.js"],
  [["compile", "a.js", "-o", "absent/a.cbc"], "cannot write absent/a.cbc: no such file or folder"],
  [["text.cbc"], "cannot load text.cbc: The bytes are foreign: they are not a Cordon program"],
])("%j gets one line and the status 2", async ([args, message]) => {
  const { cordon } = commandsIn({ "a.js": "1", "text.cbc": "print(1)" });
  expect(await cordon(args)).toEqual({ status: 2, stdout: "", stderr: `cordon: ${message}\n` });
});
