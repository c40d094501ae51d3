/** https://tc39.es/ecma262/#sec-source-text-module-record-initialize-environment */

import type { Code } from "../../bytecode/code.ts";
import { messages } from "../../objects/js/errors/messages/modules.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import { errorAt } from "./errors.ts";
import type { Box, Module } from "./module.ts";
import type { ImportEntry, IndirectExport } from "./module-record.ts";
import { namespaceBox } from "./namespace.ts";
import { AMBIGUOUS, resolveExport, type Shortcuts } from "./resolution.ts";

function resolveEntry(
  realm: Realm,
  module: Module,
  { request, importName, offset }: ImportEntry | IndirectExport,
  shortcuts: Shortcuts,
): Box {
  const exporter = module.dependencies[request];
  if (importName === null) return namespaceBox(realm, exporter);
  const box = resolveExport(realm, exporter, importName, namespaceBox, shortcuts);
  if (box !== undefined && box !== AMBIGUOUS) return box;
  const message = box === undefined ? messages.moduleNoExport : messages.moduleAmbiguousExport;
  const site = { source: (module.code as Code).source, offset };
  throw errorAt(realm, "SyntaxError", message(module.record.requests[request].specifier, importName), site);
}

/** Points each import at its exporter's box. It can be repeated, so a failure needs no undoing. */
export function bindImports(realm: Realm, modules: Module[]): void {
  const shortcuts: Shortcuts = new Map();
  for (const module of modules) {
    const { imports, indirectExports } = module.record;
    realm.meter.charge(imports.length + indirectExports.length);
    for (const entry of indirectExports) if (entry.importName !== null) resolveEntry(realm, module, entry, shortcuts);
    for (const entry of imports) module.links.slots[entry.link] = resolveEntry(realm, module, entry, shortcuts);
  }
}
