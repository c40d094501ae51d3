import { Meter } from "../../src/heap/meter.ts";
import { compilePattern } from "../../src/regex/compile/cache.ts";
import { generate } from "../../src/regex/match/generator.ts";
import { search } from "../../src/regex/match/search.ts";
import { parseFlags } from "../../src/regex/syntax/flags.ts";

export function meterWith(limits = {}) {
  const meter = Object.assign(new Meter(), limits);
  meter.settle(0);
  return meter;
}

export const compile = (source, flags = "") => compilePattern(meterWith(), source, parseFlags(flags));

/** The spans of the first match's groups, or null, and the steps that one tier takes to find them. */
export function match(program, text, { from = 0, sticky = false, generated = false, meter = meterWith() } = {}) {
  if (generated) program.generated ??= generate(program);
  const found = search({ meter, mayGenerateCode: generated }, program, text, from, sticky);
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
