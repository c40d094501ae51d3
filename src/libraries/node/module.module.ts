/** https://nodejs.org/api/module.html */

import { load } from "../services.ts";
import { BUILTIN_TARGETS } from "./builtin-table.ts";
import { createRequire } from "./engine.services.ts";
import { checkString, unsupported, withMissing } from "./errors.module.ts";
import type { Any } from "./types.ts";

function targetOf(name: string): string | undefined {
  const known = [name, `${name}`.replace(/^node:/, "")].find((each) => Object.hasOwn(BUILTIN_TARGETS, each));
  return known && BUILTIN_TARGETS[known];
}

function Module(): never {
  throw unsupported("module.Module");
}

const members = {
  Module,
  createRequire,
  builtinModules: Object.keys(BUILTIN_TARGETS).sort(),
  isBuiltin: (name: string): boolean => targetOf(name) !== undefined,
  /** For `process.getBuiltinModule`. */
  _loadBuiltin(name: string): unknown {
    checkString("id", name);
    const [id, member] = targetOf(name)?.split("#") ?? [];
    return id === undefined ? undefined : member === undefined ? load(id) : load<Any>(id)[member];
  },
};

export default withMissing(
  "module",
  Object.assign(Module, members),
  "SourceMap _load _nodeModulePaths _resolveFilename enableCompileCache? findPackageJSON? findSourceMap " +
    "flushCompileCache? getCompileCacheDir? register registerHooks? runMain stripTypeScriptTypes? syncBuiltinESMExports " +
    "wrap _cache. _extensions. constants. globalPaths.",
);
