// Writes the schema of the current version of the format, which no release has written yet.

import { writeFileSync } from "node:fs";
import { root } from "../../scripts/build/files.mjs";
import { internals } from "../support/internals.mjs";
import { schemaFile, schemaOf } from "./schema.mjs";

writeFileSync(schemaFile(internals.FORMAT_VERSION), `${schemaOf(internals, root).join("\n")}\n`);
