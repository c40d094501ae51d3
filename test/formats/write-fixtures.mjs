// Adds the fixtures that the latest format version lacks. --replace is only for a version that no release has written.

import { existsSync, writeFileSync } from "node:fs";
import { parseArgs } from "node:util";
import * as cordon from "cordon";
import { Stage, scenariosIn, versionFolders } from "./scenarios.mjs";

const { values } = parseArgs({ options: { replace: { type: "boolean" } } });
const folder = versionFolders.at(-1);
const isKept = (name) => !values.replace && existsSync(folder + name);

for (const scenario of scenariosIn(folder)) {
  const stage = new Stage(cordon, scenario);
  const contents = {
    [`${scenario.filename}.cbc`]: stage.compile().toBytes(),
    [`${scenario.filename}.snapshot`]: stage.snapshot(),
  };
  for (const [name, bytes] of Object.entries(contents)) if (!isKept(name)) writeFileSync(folder + name, bytes);
}
