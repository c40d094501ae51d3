import fc from "fast-check";
import { expect, test } from "vitest";
import { program } from "./programs.mjs";
import { outcomeOf } from "./support.mjs";

const runs = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 80) };

test("the tiers agree on result, output, error and steps", () => {
  const property = fc.property(program, (source) => {
    const interpreted = outcomeOf(source, { tier: "interpreter" });
    expect(interpreted.error?.kind).not.toBe("syntax-error");
    expect(outcomeOf(source, { tier: "compiled" })).toEqual(interpreted);
    expect(outcomeOf(source, { tier: "auto" })).toEqual(interpreted);
  });
  fc.assert(property, runs);
});

test("the tiers agree also once the code is hot, and compiled from what it has met", () => {
  const property = fc.property(program, (source) => {
    const repeated = `main := { ${source} }; map { try main identity } (range 100)`;
    expect(outcomeOf(repeated, { tier: "auto" })).toEqual(outcomeOf(repeated, { tier: "interpreter" }));
  });
  fc.assert(property, { ...runs, numRuns: Math.ceil(runs.numRuns / 8) });
});

const INLINED =
  "if cond and or match while for each keach map filter find any all reduce try get len not raise & == + < pipe min merge repeat";
const HIDING = INLINED.replace(/\S+/g, "$& := $&;");

/** Without messages, in which a built-in may be named differently. */
function behaviourOf(source) {
  const { value, output, error } = outcomeOf(source.replace(/\(len \(repr/g, "(len (type"), { tier: "interpreter" });
  const tagsOnly = (text) => text.replace(/(-error" :: )"(\\.|[^"\\])*"/g, "$1");
  return { value: tagsOnly(value ?? ""), output: output.map(tagsOnly), kind: error?.kind };
}

test("a program does the same whether its built-ins are inlined or called, and wherever its variables are kept", () => {
  const property = fc.property(program, (source) => {
    const called = behaviourOf(`${HIDING}\n${source}`);
    expect(behaviourOf(source)).toEqual(called);
    expect(behaviourOf(`({ ${source} })`)).toEqual(called);
  });
  fc.assert(property, runs);
});
