// All that release 5fdd69d stored for the corpus must run on as it did there. See docs/formats.md.

import { describe, test } from "vitest";
import { readCorpus } from "./corpus.mjs";
import { resumeStop, runProgram } from "./resume-corpus.mjs";

const { files, scripts } = readCorpus(new URL("version-1/corpus.br", import.meta.url));

/** What has been migrated must also survive being stored again, and being forked. */
const routes = [(box) => box, (box, host) => host.restore(box.snapshot()), (box) => box.fork()];

describe.each(["interpreter", "compiled"])("version 1 on tier %s", (tier) => {
  for (const script of scripts) {
    test(script.path, () => {
      runProgram(files, script, tier);
      for (const index of script.stops.keys()) resumeStop(files, script, index, tier, routes[index % routes.length]);
    });
  }
});
