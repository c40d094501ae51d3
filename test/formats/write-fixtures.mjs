// Writes the fixtures of the latest format version. Once a release has written that version, they must never change.

import { writeFileSync } from "node:fs";
import * as cordon from "cordon";
import { Stage, scenariosIn, versionFolders } from "./scenarios.mjs";
import { storedNames } from "./stored-names.mjs";

const folder = versionFolders.at(-1);
for (const scenario of scenariosIn(folder)) {
  const stage = new Stage(cordon, scenario);
  writeFileSync(`${folder}${scenario.filename}.cbc`, stage.compile().toBytes());
  writeFileSync(`${folder}${scenario.filename}.snapshot`, stage.snapshot());
}
writeFileSync(`${folder}names.txt`, `${storedNames.join("\n")}\n`);
