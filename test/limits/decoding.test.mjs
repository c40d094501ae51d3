import { expect, test } from "vitest";
import { makeSource, unlimited } from "../../src/bytecode/source.ts";
import { compileScript } from "../../src/javascript/compiler/index.ts";
import { decodedOf, UNDECODED } from "../../src/machine/interpreter/decode.ts";

// Nothing looks at the clock during one call of `decodeBlock`.
test("long straight code is decoded a piece at a time", () => {
  const source = makeSource("[1, { a: 2 }];".repeat(5000), "long.js", "javascript");
  const decoded = decodedOf(compileScript(source, "script", unlimited));
  decoded.decodeBlock(decoded.entry.next);
  const done = decoded.byOffset.filter(({ op }) => op !== UNDECODED).length;
  expect(done).toBeGreaterThan(1);
  expect(done).toBeLessThan(1000);
});
