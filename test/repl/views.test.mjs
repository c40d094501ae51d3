import { expect, test } from "vitest";
import { commandsIn, prints } from "../support/command.mjs";

const view = (flag, source) => commandsIn({ "a.js": source }).cordon([flag, "a.js"]);

test("JavaScript's tokens tell a pattern from a division, and take a line each", async () => {
  expect(await view("-T", "a / /b/;\n`c\n`")).toEqual(
    prints(`1:1     name        a
1:3     punctuator  /
1:5     regexp      /b/
1:8     punctuator  ;
2:1     punctuator  \`
2:2     template    c\\n
3:1     punctuator  \`
`),
  );
});

test("JavaScript's tree names fields, flags, holes and literals", async () => {
  expect(await view("-P", "export default async (a) => [, a?.[1n]]")).toEqual(
    prints(`Program module
  body: ExportDefaultDeclaration
    declaration: ArrowFunctionExpression expression async
      params: Identifier a
      body: ArrayExpression
        elements: hole
        elements: ChainExpression
          expression: MemberExpression computed optional
            object: Identifier a
            property: Literal 1n
`),
  );
});

test("the tree of a long chain needs no deep stack, and its size is linear", async () => {
  const { status, stdout } = await view("-P", `a${"+a".repeat(20_000)}`);
  expect(status).toBe(0);
  expect(stdout).toContain("(20002) left: Identifier a\n");
  expect(stdout.length).toBeLessThan(40_000 * 200);
});
