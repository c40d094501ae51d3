// Tells whether dist/ is a full build of the sources as they are now.

import { createHash } from "node:crypto";
import { exists, filesUnder, read, write } from "./files.mjs";

const RECORD = "dist/.sources";

export function hashOfSources() {
  const files = [
    ...[".ts", ".apfl", ".json"].flatMap((ending) => filesUnder("src", ending)),
    ...filesUnder("scripts", ".mjs"),
  ];
  const hash = createHash("sha256");
  for (const file of [...files, "package-lock.json", "tsconfig.json"]) {
    if (!file.startsWith("src/generated/")) hash.update(`${file}\0${read(file)}\0`);
  }
  return hash.digest("hex");
}

/** With "", dist/ counts as out of date. */
export const recordBuild = (hash) => write(RECORD, hash);

export const isBuilt = () => exists("src/generated") && exists(RECORD) && read(RECORD) === hashOfSources();
