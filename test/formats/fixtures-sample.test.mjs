// Two snapshots of each script of the corpus: quick enough for every change. corpus.slow.test.mjs resumes them all.

import { test } from "vitest";
import { readCorpus } from "./corpus.mjs";
import { resumeStop } from "./resume-corpus.mjs";

const { files, scripts } = readCorpus(new URL("version-1/sample.br", import.meta.url));

for (const script of scripts) {
  test(`version 1: ${script.path}`, () => {
    for (const index of script.stops.keys()) resumeStop(files, script, index, "interpreter");
  });
}
