// What earlier releases stored must load, and run to the same result. See docs/formats.md.

import { basename } from "node:path";
import * as cordon from "cordon";
import { describe, expect, test } from "vitest";
import { Stage, scenariosIn, storedFor, versionFolders } from "./scenarios.mjs";

describe.each(
  versionFolders.filter((folder) => scenariosIn(folder).length > 0).map((folder) => [basename(folder), folder]),
)("%s", (_name, folder) => {
  describe.each(["interpreter", "compiled"])("on tier %s", (tier) => {
    for (const scenario of scenariosIn(folder)) {
      test(`the program of ${scenario.filename} runs`, () => {
        const stage = new Stage(cordon, scenario, { tier });
        expect(stage.finish(stage.start(cordon.Program.fromBytes(storedFor(scenario, ".cbc"))))).toBe(true);
        expect(stage.output).toEqual(scenario.output);
      });

      test(`the snapshot of ${scenario.filename} resumes`, () => {
        const stage = new Stage(cordon, scenario, { tier });
        // Prints what comes before the stop.
        stage.snapshot();
        expect(stage.finish(stage.restore(storedFor(scenario, ".snapshot")))).toBe(true);
        expect(stage.output).toEqual(scenario.output);
      });
    }
  });
});
