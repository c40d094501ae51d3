/** `require`, and the objects around it: https://nodejs.org/api/modules.html */

import { type Any, append, call, defineData, inGuest, toText } from "../../objects/js/library/guest.ts";
import { abstractOperations } from "../../objects/js/operations/abstract-operations.ts";
import { commonJsOperations } from "../../runtime/modules/commonjs.ts";
import { moduleOperations } from "../../runtime/modules/operations.ts";
import { evaluateModule, linkModules, receiveModule } from "./modules.guest.ts";

declare function loadLibraryExport(target: string): Any;
const { objectCreate } = inGuest(abstractOperations);
const { addToLoading, nextToLoad, failLoading, moduleName } = inGuest(moduleOperations);
const { requestRequired, newRequiring, waitForModule, targetOfRequest, askForRealName, realNameFrom } =
  inGuest(commonJsOperations);
const { dynamicDefinition, markRunning, checkRequirable, requiredValue } = inGuest(commonJsOperations);
const { requireCache, mainModule, setMainModule, fileOfModule, folderOfFile, referrerOfPath } =
  inGuest(commonJsOperations);
const { captureReader, readerOf, isImportedModule } = inGuest(commonJsOperations);

export function requireModule(specifier: Any, referrer: string, parent: Any): Any {
  const request = requestRequired(specifier, referrer);
  const loading = newRequiring(referrer);
  try {
    addToLoading(loading, request);
    for (let module = nextToLoad(loading); module !== undefined; module = nextToLoad(loading)) {
      receiveModule(loading, module, waitForModule(loading));
    }
  } catch (error) {
    failLoading(loading);
    throw error;
  }
  linkModules(loading);
  const module = targetOfRequest(request);
  if (dynamicDefinition(module) !== undefined) return runDynamicModule(module, parent);
  checkRequirable(module);
  evaluateModule(module);
  return requiredValue(module);
}

/** Gives the exports of a CommonJS or library module, and runs it first if need be. */
export function runDynamicModule(module: Any, parent: Any): Any {
  const definition = dynamicDefinition(module);
  if (typeof definition === "string") return loadLibraryExport(definition);
  const cache = requireCache();
  const name = moduleName(module);
  const filename = fileOfModule(name);
  if (cache[filename] !== undefined) return cache[filename].exports;
  const record = makeModuleObject(name, parent);
  defineData(cache, filename, record);
  let hasEnded = false;
  markRunning(module, true);
  try {
    call(definition(), record.exports, record.exports, record.require, record, filename, record.path);
    hasEnded = true;
  } finally {
    markRunning(module, false);
    if (!hasEnded) delete cache[filename];
  }
  record.loaded = true;
  return record.exports;
}

export function makeModuleObject(name: string, parent: Any): Any {
  const filename = fileOfModule(name);
  const path = folderOfFile(filename);
  const record = { id: filename, path, exports: {}, filename, loaded: false, children: [], paths: [], parent };
  defineData(record, "require", makeRequire(name, record));
  if (parent !== undefined && parent !== null) append(parent.children, record);
  return record;
}

export function makeRequire(referrer: string, parent: Any): Any {
  function require(id: Any): Any {
    return requireModule(id, referrer, parent);
  }
  function resolve(id: Any): string {
    const request = requestRequired(id, referrer);
    return realNameFrom(request, referrer, askForRealName(request, referrer));
  }
  defineData(require, "resolve", resolve);
  // Not undefined, or `require.main === module` would hold in every ES module.
  defineData(require, "main", mainModule() ?? null);
  defineData(require, "extensions", objectCreate(null));
  defineData(require, "cache", requireCache());
  return require;
}

export function createRequire(path: Any): Any {
  return makeRequire(referrerOfPath(toText(path)), undefined);
}

export function readCommonJsGlobal(global: string): Any {
  const name = readerOf(captureReader(), global);
  if (name === undefined) return undefined;
  const filename = fileOfModule(name);
  if (global === "__filename") return filename;
  if (global === "__dirname") return folderOfFile(filename);
  if (isImportedModule(name)) return makeRequire(name, undefined);
  const cache = requireCache();
  if (cache[filename] === undefined) {
    const record = makeModuleObject(name, null);
    record.id = ".";
    record.require.main = record;
    defineData(cache, filename, record);
  }
  const main = cache[filename];
  setMainModule(main);
  return global === "module" ? main : main[global];
}
