// Builds the package into dist/. With --quick, for debugging and profiling, it is not minified and has no types.

import { parseArgs } from "node:util";
import { bundle } from "./build/bundle.mjs";
import { writeDeclarations } from "./build/declarations.mjs";
import { BuildError } from "./build/files.mjs";
import { hashOfSources, recordBuild } from "./build/freshness.mjs";
import { generate } from "./build/generate.mjs";

const { values } = parseArgs({ options: { quick: { type: "boolean" } } });

try {
  const sources = hashOfSources();
  recordBuild("");
  await generate();
  await bundle(values.quick);
  if (!values.quick) {
    writeDeclarations();
    recordBuild(sources);
  }
} catch (error) {
  // esbuild has already printed its own errors.
  if (error instanceof BuildError) console.error(error.message);
  else if (!Array.isArray(error.errors)) throw error;
  process.exitCode = 1;
}
