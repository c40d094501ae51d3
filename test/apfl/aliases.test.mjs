import { Sandbox } from "cordon";
import { expect, test } from "vitest";
import { generate } from "./aliases.mjs";
import { apfl } from "./support.mjs";

const FIRST_SEED = Number(process.env.SEED ?? 1);
const RUNS = Number(process.env.RUNS ?? 100);
const limits = { time: Infinity };

/** The variables are in the top scope, or in registers, or in an environment. */
function forEachProgram(count, check) {
  for (let seed = FIRST_SEED; seed < FIRST_SEED + count; seed++) {
    const { source, expected } = generate(seed, seed % 3 === 2);
    check(seed % 3 === 0 ? source : `({ ${source} })`, (value) => expect(value, `seed ${seed}`).toBe(expected));
  }
}

test.for(["interpreter", "compiled"])("no holder of a value sees another's store, on the tier %s", (tier) => {
  forEachProgram(RUNS, (source, check) => check(new Sandbox({ tier, limits }).runSync(source, apfl)));
});

test("nor once the code is hot", () => {
  forEachProgram(RUNS / 20, (source, check) => {
    new Sandbox({ limits }).runSync(`main := { ${source} }; map main (range 60)`, apfl).forEach(check);
  });
});

test("nor after a snapshot or a fork, while the original goes on", () => {
  forEachProgram(RUNS / 5, (source, check) => {
    let box = new Sandbox({ limits });
    box.start(source, apfl);
    for (let round = 0; ; round++) {
      const { status, value } = box.advance({ steps: 100 * 2 ** round });
      if (status === "done") return check(value);
      const original = box;
      box = round % 2 === 0 ? original.fork() : Sandbox.restore(original.snapshot());
      check(original.advance().value);
    }
  });
});
