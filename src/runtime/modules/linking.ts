/**
 * https://tc39.es/ecma262/#sec-source-text-module-record-initialize-environment
 *
 * The names that a CommonJS or library module exports are known only once it has run. An import of one is *late*: it
 * gets a box of its own, which is filled then. If the name is missing, the importer fails when its turn comes.
 */

import { type Code, UNSET } from "../../bytecode/code.ts";
import { Bytes, type Value } from "../../heap/cell.ts";
import { Environment } from "../../heap/environment.ts";
import { Thrown } from "../../objects/js/errors/errors.ts";
import { messages } from "../../objects/js/errors/messages/modules.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import { errorAt } from "./errors.ts";
import { type Box, type DynamicExports, type Module, makeBox } from "./module.ts";
import type { ImportEntry, IndirectExport } from "./module-record.ts";
import { namespaceBox } from "./namespace.ts";
import { AMBIGUOUS, Resolver } from "./resolution.ts";

/** A list stands for the dynamic modules that may yet export it. */
function resolveEntry(
  realm: Realm,
  resolver: Resolver,
  module: Module,
  entry: ImportEntry | IndirectExport,
): Box | Module[] | undefined {
  const { request, importName, offset } = entry;
  const { specifier, phase } = module.record.requests[request];
  const { source } = module.code as Code;
  const exporter = module.dependencies[request];
  const fault = (message: string): Thrown => errorAt(realm, "SyntaxError", message, { source, offset });
  if (phase === "source") throw fault(messages.moduleNoSource(specifier));
  if (importName === null) return namespaceBox(realm, exporter, phase);
  const found = resolver.resolve(exporter, importName);
  if (found === AMBIGUOUS) throw fault(messages.moduleAmbiguousExport(specifier, importName));
  // What TypeScript re-exports may be only a type, of which nothing is left.
  const mayBeType = "exportName" in entry ? source.typescript : entry.mayBeType;
  if (found === undefined && !mayBeType) throw fault(messages.moduleNoExport(specifier, importName));
  return found;
}

/** Points each import at its exporter's box. It can be repeated, so a failure needs no undoing. */
export function bindImports(realm: Realm, modules: Module[]): void {
  const resolver = new Resolver(realm, namespaceBox, false);
  for (const module of modules) {
    const { imports, indirectExports } = module.record;
    realm.meter.charge(imports.length + indirectExports.length);
    for (const entry of indirectExports) if (entry.importName !== null) resolveEntry(realm, resolver, module, entry);
    module.lateImports = undefined;
    for (const [index, entry] of imports.entries()) {
      const found = resolveEntry(realm, resolver, module, entry);
      const box = found instanceof Environment ? found : makeBox(realm);
      if (found === undefined) box.slots[0] = undefined;
      module.links.slots[entry.link] = box;
      if (Array.isArray(found)) awaitExporters(realm, module, index, found);
    }
  }
}

function awaitExporters(realm: Realm, module: Module, index: number, exporters: Module[]): void {
  realm.meter.reserve((1 + 2 * exporters.length) * Bytes.Word);
  module.lateImports ??= [];
  module.lateImports.push(index);
  for (const exporter of exporters) {
    if (exporter.defaultExport !== UNSET) continue;
    const { importers, entries } = exporter.dynamic as DynamicExports;
    importers.push(module);
    entries.push(index);
  }
}

function bindLate(realm: Realm, resolver: Resolver, module: Module, index: number, mayFail: boolean): void {
  const entry = module.record.imports[index];
  const box = module.links.slots[entry.link];
  if (!(box instanceof Environment) || box.slots[0] !== UNSET) return;
  try {
    const found = resolveEntry(realm, resolver, module, entry);
    if (found instanceof Environment) box.slots[0] = found.slots[0];
    else if (found === undefined && mayFail) box.slots[0] = undefined;
  } catch (error) {
    if (mayFail || !(error instanceof Thrown)) throw error;
  }
}

/** Fills those late imports of a module whose exporters have run. Only at the module's turn is a missing one an error. */
export function bindLateImports(realm: Realm, module: Module, isItsTurn: boolean): void {
  if (module.lateImports === undefined) return;
  const resolver = new Resolver(realm, namespaceBox, true);
  for (const index of module.lateImports) bindLate(realm, resolver, module, index, isItsTurn);
}

/** Takes the value of a module that is not an ES module. */
export function setDefaultExport(realm: Realm, module: Module, value: Value): void {
  (module.links.slots[0] as Box).slots[0] = value;
  if (module.dynamic === undefined) return;
  const resolver = new Resolver(realm, namespaceBox, true);
  const entries = module.dynamic.entries.splice(0);
  for (const [i, importer] of module.dynamic.importers.splice(0).entries()) {
    bindLate(realm, resolver, importer, entries[i], false);
  }
}
