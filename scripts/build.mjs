// Builds the package into dist/. With --quick, leaves out the type declarations.

import { parseArgs } from "node:util";
import { bundle } from "./build/bundle.mjs";
import { writeDeclarations } from "./build/declarations.mjs";
import { BuildError } from "./build/files.mjs";
import { generate } from "./build/generate.mjs";

const { values } = parseArgs({ options: { quick: { type: "boolean" } } });

try {
  await generate();
  await bundle();
  if (!values.quick) writeDeclarations();
} catch (error) {
  // esbuild has already printed its own errors.
  if (error instanceof BuildError) console.error(error.message);
  else if (!Array.isArray(error.errors)) throw error;
  process.exitCode = 1;
}
