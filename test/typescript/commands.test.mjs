import { expect, test } from "vitest";
import { commandsIn, prints } from "../support/command.mjs";

test("the command runs and compiles TypeScript, by extension or by flag", async () => {
  const { cordon } = commandsIn({
    "main.ts": `import { Size, type Line } from "./sizes.ts"; const line: Line = { size: Size.Large }; console.log(line)`,
    "sizes.ts": "export enum Size { Small, Large } export interface Line { size: Size }",
  });
  expect(await cordon(["main.ts", "--language", "ts", "-lc", "2 as number"])).toEqual(prints("{ size: 1 }\n2\n"));
  await cordon(["compile", "main.ts"]);
  expect(await cordon(["main.cbc"])).toEqual(prints("{ size: 1 }\n"));
});

test("the REPL switches to TypeScript, waits for a declaration's end, and keeps JavaScript's names", async () => {
  const lines = [
    "const n = 2",
    ".language ts",
    "interface A {",
    "  x: number }",
    "const n: A = { x: 3 }",
    ".language js",
    "n.x",
  ];
  expect(await commandsIn().cordon(["--repl", "-s"], { input: lines.join("\n") })).toEqual(prints("3\n"));
});
