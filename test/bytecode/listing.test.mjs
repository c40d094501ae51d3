import { expect, test } from "vitest";
import { listing } from "../../src/bytecode/listing.ts";
import { sampleCode } from "./sample-code.mjs";

test("a listing shows lines, offsets, operands, handlers and nested functions", () => {
  expect(`\n${listing(sampleCode())}\n`).toMatchInlineSnapshot(`
    "
    #0 outer (sample.js:1:1) strict function, parameters: 1, registers: 6
        1     @0  Enter                3
              @2  NewEnvironment       r3, r3, 2, 1
              @7  Closure              r5, r3, #1 inner
        2    @11  Loop                 1
             @14  GetNamed             r4, r4, "next"
             @19  JumpIfTrue           r4, @11
             @22  NewArray             r5, (null, true, -0, 1.5, -7n, unset)
             @31  NewObject            r5, ("a", r5, "b", r4)
             @39  Return               r5
             @41  Rethrow              r5
      catch from @11 to @22: r5, @41

    #1 inner (sample.js:1:1) strict function, parameters: 1, registers: 5
        1     @0  Enter                1
              @2  Return               undefined
    "
  `);
});
