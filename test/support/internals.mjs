// A second copy of the engine, with the parts that the package does not export.

import { build } from "esbuild";
import { esbuildOptions } from "../../scripts/build/esbuild-options.mjs";

const contents = `
  export * from "./src/index.ts";
  export { engineBehind } from "./src/sandbox/sandbox.ts";
  export { cellKinds } from "./src/heap/cell.ts";
  export { Census } from "./src/heap/census.ts";
  export { Halt } from "./src/heap/meter.ts";`;

const { outputFiles } = await build({
  ...esbuildOptions,
  format: "iife",
  globalName: "engine",
  stdin: { contents, resolveDir: esbuildOptions.absWorkingDir },
});

export const internals = new Function(`"use strict"; ${outputFiles[0].text}; return engine`)();
