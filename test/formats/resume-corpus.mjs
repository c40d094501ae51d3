import * as cordon from "cordon";
import { expect } from "vitest";
import { CorpusHost } from "./corpus.mjs";
import { corrections } from "./version-1/corrections.mjs";

const corrected = (line) => corrections.get(line) ?? line;

/** A line that a later release has corrected may be either: what was worked out before the stop is still the old one. */
function expectOutcome(actual, released, label) {
  const lines = released.map((line, i) => (actual[i] === line ? line : corrected(line)));
  expect(actual, label).toEqual(lines);
}

export function runProgram(files, { path, program, output, end }, tier) {
  const host = new CorpusHost(cordon, files, { tier });
  const ending = host.finish(host.start(cordon.Program.fromBytes(program)));
  expectOutcome([...host.output, ending], [...output, end], `the program of ${path}`);
}

/** `through` may put another sandbox in the place of the restored one. */
export function resumeStop(files, { path, output, end, stops }, index, tier, through = (box) => box) {
  const { snapshot, clock, printed } = stops[index];
  const host = new CorpusHost(cordon, files, { tier }, clock);
  const ending = host.finish(through(host.restore(snapshot), host));
  expectOutcome([...host.output, ending], [...output.slice(printed), end], `stop ${index} of ${path}, tier ${tier}`);
}
