// A second copy of the engine, with the parts that the package does not export.

import { build } from "esbuild";
import { esbuildOptions } from "../../scripts/build/esbuild-options.mjs";

const contents = `
  export * from "./src/index.ts";
  export { engineBehind } from "./src/sandbox/sandbox.ts";
  export { Op, opcodes, sizeAt } from "./src/bytecode/opcodes.ts";
  export { findFunction } from "./src/sandbox/globals.ts";
  export { CompileCache } from "./src/bytecode/compile-cache.ts";
  export { decodeEmbedded } from "./src/bytecode/stored/code-reader.ts";
  export { FORMAT_VERSION, seal, unseal } from "./src/bytecode/stored/envelope.ts";
  export { guestFunctions } from "./src/generated/guest-functions.ts";
  export { encodeCode } from "./src/bytecode/stored/code-writer.ts";
  export * from "./src/formats/index.ts";
  export { layouts as layoutsOfVersion1 } from "./src/formats/v1/records.ts";
  export { buildFromRecords } from "./src/heap/snapshot/builder.ts";
  export { readRecords } from "./src/heap/snapshot/records.ts";
  export { writeSnapshot } from "./src/heap/snapshot/writer.ts";
  export { symbols } from "./src/heap/symbols.ts";
  export { compileModule, compileScript, parseTree } from "./src/javascript/compiler/index.ts";
  export { Machine } from "./src/machine/machine.ts";
  export { behaviours } from "./src/objects/js/model/behaviour.ts";
  export { closureNatives, guestCode, objectDefinitions, operations } from "./src/objects/js/library/library.ts";
  export { realmStates } from "./src/objects/js/realm/realm-state.ts";
  export { catalogue } from "./src/objects/js/errors/messages/catalogue.ts";
  export { cellKinds, kindOfClass } from "./src/heap/fields.ts";
  export { HeapMarker } from "./src/heap/census.ts";
  export { Halt } from "./src/heap/meter.ts";`;

const { outputFiles } = await build({
  ...esbuildOptions,
  format: "iife",
  globalName: "engine",
  stdin: { contents, resolveDir: esbuildOptions.absWorkingDir },
});

export const internals = new Function(`"use strict"; ${outputFiles[0].text}; return engine`)();
