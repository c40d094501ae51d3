import fc from "fast-check";
import { Meter } from "../../src/heap/meter.ts";
import { compilePattern, linearProgramOf } from "../../src/regex/compile/cache.ts";
import { generate } from "../../src/regex/match/generator.ts";
import { Memo } from "../../src/regex/match/memo.ts";
import { Scan } from "../../src/regex/match/scan.ts";
import { search } from "../../src/regex/match/search.ts";
import { parseFlags } from "../../src/regex/syntax/flags.ts";

export function meterWith(limits = {}) {
  const meter = Object.assign(new Meter(), limits);
  meter.settle(0);
  return meter;
}

export const compile = (source, flags = "") => compilePattern(meterWith(), source, parseFlags(flags));

/** Makes searches use the linear program from the start. */
export const linearScan = (program, text) =>
  Object.assign(new Scan(), { memo: new Memo(text.length), stamp: linearProgramOf(meterWith(), program).stamp });

/**
 * The spans of the first match's groups, or null, and the steps that one tier takes to find them. With `stops` it stops
 * wherever it can, and goes on with the other tier.
 */
export function match(program, text, options = {}) {
  const { from = 0, sticky = false, generated = false, linear = false, stops = false, meter = meterWith() } = options;
  if (generated || stops) program.generated ??= generate(program);
  if (stops) meter.pauseAt = 0;
  const searcher = { meter, mayGenerateCode: generated };
  let found = search(searcher, program, text, from, sticky, linear ? linearScan(program, text) : undefined);
  while (found instanceof Scan) {
    options.onStop?.(found);
    if (stops) searcher.mayGenerateCode = !searcher.mayGenerateCode;
    found = search(searcher, program, text, from, sticky, found);
  }
  const spanOf = (_, group) => {
    const [start, end] = program.registers.subarray(2 * group);
    return end < 0 ? undefined : [start, end];
  };
  return { spans: found ? Array.from({ length: program.groupCount + 1 }, spanOf) : null, steps: meter.steps };
}

/** The texts of the first match's groups, or null. */
export function groups(source, flags, text) {
  return match(compile(source, flags), text).spans?.map((span) => span && text.slice(...span)) ?? null;
}

export const joined = (item, maxLength) => fc.array(item, { maxLength, size: "max" }).map((items) => items.join(""));

const quantifiers = ["", "", "", "", "*", "+", "?", "*?", "+?", "??", "{2}", "{0,2}", "{1,3}?", "{2,}", "{0}"];

/** Generates patterns, with groups nested to this depth and one more. */
export function patterns(atoms, depth) {
  const simple = fc.constantFrom(...atoms);
  const inner = depth === 0 ? simple : patterns(atoms, depth - 1);
  const wrapped = (...openings) =>
    fc.tuple(fc.constantFrom(...openings), inner).map(([open, body]) => `${open}${body})`);
  const repeated = (atom) => fc.tuple(atom, fc.constantFrom(...quantifiers)).map((parts) => parts.join(""));
  const term = fc.oneof(
    { weight: 6, arbitrary: repeated(simple) },
    { weight: 4, arbitrary: repeated(wrapped("(", "(", "(?:")) },
    { weight: 1, arbitrary: wrapped("(?=", "(?!", "(?<=", "(?<!") },
    { weight: 1, arbitrary: fc.constantFrom("^", "$", "\\b", "\\B") },
  );
  return fc.array(joined(term, 3), { minLength: 1, maxLength: 2 }).map((options) => options.join("|"));
}
