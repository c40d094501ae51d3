import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { prints, runNode } from "../support/command.mjs";

const path = (name) => fileURLToPath(new URL(name, import.meta.url));

test("the types accept the right uses of the border in types.ts, and refuse the wrong ones", async () => {
  expect(await runNode([path("../../node_modules/typescript/bin/tsc"), "-p", path("tsconfig.json")])).toEqual(
    prints(""),
  );
});
