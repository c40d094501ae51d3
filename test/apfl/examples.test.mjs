import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { outcomeOf } from "./support.mjs";

const example = (name) => readFileSync(new URL(`../../examples/${name}.apfl`, import.meta.url), "utf8");

test("the quine prints its own source", () => {
  const source = example("quine");
  expect(`${outcomeOf(source).output.join("\n")}\n`).toBe(source);
});

test("the Mandelbrot set is symmetric, and covers the real axis from -2 to 1/4", () => {
  const { output } = outcomeOf(example("mandelbrot"));
  expect(output).toEqual(output.toReversed());
  expect(output[14]).toMatch(/^ {3}@{62}[^@]{13}$/);
});
