// What earlier releases stored must load, and run to the same result. See docs/formats.md.

import { readFileSync } from "node:fs";
import { basename } from "node:path";
import * as cordon from "cordon";
import { describe, expect, test } from "vitest";
import { internals } from "../support/internals.mjs";
import { Stage, scenariosIn, versionFolders } from "./scenarios.mjs";
import { storedNames } from "./stored-names.mjs";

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

  test("no name that its bytes can refer to has gone", () => {
    const names = readFileSync(`${folder}names.txt`, "utf8").trim().split("\n");
    const present = new Set(storedNames);
    expect(names.filter((name) => !present.has(name))).toEqual([]);
  });
});

test("the fixtures hold every kind of cell", () => {
  const { cellKinds, Machine, readSnapshot } = internals;
  const cells = versionFolders
    .flatMap(scenariosIn)
    .flatMap((each) => readSnapshot(stored(each, ".snapshot"), Machine, () => {}).cells);
  const types = new Set(cells.map((cell) => cell.constructor));
  expect(cellKinds.filter(({ type }) => !types.has(type)).map(({ name }) => name)).toEqual([]);
});
