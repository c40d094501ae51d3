/** Loads the modules of libraries. It is guest code, so a run can pause in the middle of a load. */

import { type Any, call, callList, inGuest, intrinsic } from "../objects/js/library/guest.ts";
import { libraryGlobalOperations } from "../runtime/libraries/globals.ts";
import { libraryOperations } from "./libraries.ts";

const { settleLibraryGlobal } = inGuest(libraryGlobalOperations);
const {
  checkLibraryExport,
  finishLibraryModule,
  isLibraryModuleLoaded,
  libraryModuleExports,
  libraryModuleId,
  libraryModuleRecord,
  libraryModuleScript,
  libraryExportName,
} = inGuest(libraryOperations);

/** The `require` of library code. */
export function loadLibraryModule(id: Any): Any {
  if (id === "cordon:library") return intrinsic("LibraryServices");
  if (isLibraryModuleLoaded(id)) return libraryModuleExports(id);
  const record = libraryModuleRecord(id, { module: { exports: {} }, loader: undefined });
  if (isLibraryLoaderRunning(record.loader)) return record.module.exports;
  record.loader = runLibraryModule(libraryModuleScript(id), record.module);
  call(intrinsic("GeneratorPrototype.next"), record.loader);
  return finishLibraryModule(id, record.module.exports);
}

/**
 * A generator only so that its state tells a cycle of modules from a load that was given up. No `finally` runs when a
 * limit strikes, but the generators on the stack are closed.
 */
// biome-ignore lint/correctness/useYield: see above
export function* runLibraryModule(script: Any, module: Any): Any {
  call(script(), module.exports, intrinsic("loadLibraryModule"), module, module.exports);
}

export function isLibraryLoaderRunning(loader: Any): boolean {
  if (loader === undefined) return false;
  try {
    call(intrinsic("GeneratorPrototype.return"), loader);
    return false;
  } catch {
    return true;
  }
}

export function loadLibraryExport(target: Any): Any {
  const exports = loadLibraryModule(libraryModuleId(target));
  const name = libraryExportName(target);
  return name === undefined ? exports : checkLibraryExport(target, exports?.[name]);
}

/** For a built-in whose work a library does. */
export function callLibraryMethod(target: Any, name: Any, args: Any[]): Any {
  const holder = loadLibraryExport(target);
  return callList(holder[name], holder, args);
}

export function loadLibraryGlobal(holder: Any, getter: Any, name: Any, target: Any): Any {
  const value = loadLibraryExport(target);
  // A module that is still loading may yet replace its exports.
  if (isLibraryModuleLoaded(libraryModuleId(target))) settleLibraryGlobal(holder, getter, name, value);
  return value;
}
