/** Follows re-exports to the variable behind a name. Chains can be long, so these are searches with a work list. */

import type { Realm } from "../../objects/js/realm/realm.ts";
import type { Box, Module } from "./module.ts";
import type { IndirectExport } from "./module-record.ts";

const STEPS_PER_VISIT = 8;

export const AMBIGUOUS = "ambiguous";

/** Where re-exports have been found to lead, so that each link of a chain need not follow the rest again. */
export type Shortcuts = Map<IndirectExport, Box>;

/** https://tc39.es/ecma262/#sec-resolveexport. Two resolutions are the same if their boxes are. */
export function resolveExport(
  realm: Realm,
  start: Module,
  exportName: string,
  namespaceBox: (realm: Realm, module: Module) => Box,
  shortcuts: Shortcuts = new Map(),
): Box | typeof AMBIGUOUS | undefined {
  const visited = new Map<Module, Set<string>>();
  const work: [Module, string][] = [[start, exportName]];
  /** The re-exports before the first `export *`, which all lead where the start does. */
  const chain: IndirectExport[] = [];
  let hasBranched = false;
  let found: Box | undefined;
  for (let next = work.pop(); next !== undefined; next = work.pop()) {
    const [module, name] = next;
    realm.meter.charge(STEPS_PER_VISIT + name.length / 16);
    const names = visited.get(module) ?? new Set();
    if (names.has(name)) continue;
    visited.set(module, names.add(name));
    const entry = module.exports.get(name);
    if (entry === undefined) {
      hasBranched = true;
      if (name !== "default")
        for (const star of module.record.starExports) work.push([module.dependencies[star], name]);
    } else if ("request" in entry && entry.importName !== null && !shortcuts.has(entry)) {
      if (!hasBranched) chain.push(entry);
      work.push([module.dependencies[entry.request], entry.importName]);
    } else {
      const box =
        "link" in entry
          ? (module.links.slots[entry.link] as Box)
          : (shortcuts.get(entry) ?? namespaceBox(realm, module.dependencies[entry.request]));
      if (found !== undefined && found !== box) return AMBIGUOUS;
      found = box;
    }
  }
  if (found !== undefined) for (const entry of chain) shortcuts.set(entry, found);
  return found;
}

/** https://tc39.es/ecma262/#sec-getexportednames, sorted. */
export function exportedNames(realm: Realm, start: Module): string[] {
  const names = new Set<string>();
  const modules = new Set([start]);
  for (const module of modules) {
    realm.meter.charge(STEPS_PER_VISIT * (1 + module.exports.size + module.record.starExports.length));
    for (const name of module.exports.keys()) if (name !== "default" || module === start) names.add(name);
    for (const star of module.record.starExports) modules.add(module.dependencies[star]);
  }
  return [...names].sort();
}
