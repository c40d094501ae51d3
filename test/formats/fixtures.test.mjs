// What earlier releases stored must load, and run to the same result. See docs/formats.md.

import { readFileSync } from "node:fs";
import { basename } from "node:path";
import * as cordon from "cordon";
import { describe, expect, test } from "vitest";
import { Stage, scenariosIn, versionFolders } from "./scenarios.mjs";

const stored = ({ folder, filename }, ending) => readFileSync(folder + filename + ending);

describe.each(versionFolders.map((folder) => [basename(folder), folder]))("%s", (_name, folder) => {
  describe.each(["interpreter", "compiled"])("on tier %s", (tier) => {
    for (const scenario of scenariosIn(folder)) {
      test(`the program of ${scenario.filename} runs`, () => {
        const stage = new Stage(cordon, scenario, { tier });
        expect(stage.finish(stage.start(cordon.Program.fromBytes(stored(scenario, ".cbc"))))).toBe(true);
        expect(stage.output).toEqual(scenario.output);
      });

      test(`the snapshot of ${scenario.filename} resumes`, () => {
        const stage = new Stage(cordon, scenario, { tier });
        // Prints what comes before the stop.
        stage.snapshot();
        expect(stage.finish(stage.restore(stored(scenario, ".snapshot")))).toBe(true);
        expect(stage.output).toEqual(scenario.output);
      });
    }
  });
});
