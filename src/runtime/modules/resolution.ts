/** Follows re-exports to the variable behind a name. Chains can be long, so these are searches with a work list. */

import { UNSET } from "../../bytecode/code.ts";
import { Bytes, type Value } from "../../heap/cell.ts";
import { isCallable } from "../../objects/js/kinds/executable.ts";
import { keyOfText } from "../../objects/js/model/keys.ts";
import { isObject } from "../../objects/js/model/object.ts";
import { get, hasOwn, ownKeys } from "../../objects/js/operations/access.ts";
import { isEnumerable } from "../../objects/js/operations/enumeration.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import { type Box, type DynamicExports, type Module, makeBox } from "./module.ts";
import type { IndirectExport, Phase } from "./module-record.ts";

const STEPS_PER_VISIT = 8;

export const AMBIGUOUS = "ambiguous";

/** A list stands for the dynamic modules that may yet export the name. */
export type Resolution = Box | typeof AMBIGUOUS | Module[] | undefined;

/** What a module's `export *` lines reach, however deep. */
interface StarIndex {
  readonly providers: Map<string, Module[]>;
  readonly dynamic: Module[];
}

const hasRun = (module: Module): boolean => module.defaultExport !== UNSET;

/** It remembers what it finds, so that resolving all names of a graph takes time in proportion to the graph. */
export class Resolver {
  /** Where re-exports lead, so that each link of a chain need not follow the rest again. */
  private readonly shortcuts = new Map<IndirectExport, Box>();
  private readonly starIndexes = new Map<Module, StarIndex>();

  /** Reading the value of a dynamic module can run a getter, which linking must not do. */
  constructor(
    private readonly realm: Realm,
    private readonly namespaceBox: (realm: Realm, module: Module, phase?: Phase) => Box,
    private readonly readsValues: boolean,
  ) {}

  /** https://tc39.es/ecma262/#sec-resolveexport. Two resolutions are the same if their boxes are. */
  resolve(module: Module, name: string): Resolution {
    const found = this.search(module, name, true);
    // The index does not know which modules hide the exports of those behind them.
    return found === AMBIGUOUS ? this.search(module, name, false) : found;
  }

  /** https://tc39.es/ecma262/#sec-getexportednames, sorted, and whether a dynamic module has yet to add to them. */
  exportedNames(module: Module): { names: string[]; isComplete: boolean } {
    const { providers, dynamic } = this.starIndexOf(module);
    const sources = module.dynamic ? [module] : dynamic;
    const names = new Set([...module.exports.keys(), ...providers.keys()]);
    for (const source of sources) for (const name of this.dynamicNames(source)) if (name !== "default") names.add(name);
    this.realm.meter.charge(STEPS_PER_VISIT * names.size);
    return { names: [...names].sort(), isComplete: sources.every(hasRun) };
  }

  private search(start: Module, exportName: string, usesIndex: boolean): Resolution {
    const { realm, shortcuts } = this;
    const visited = new Map<Module, Set<string>>();
    /** With a box, the search goes on only to see whether the name behind it is a value. */
    const work: [Module, string, Box?][] = [[start, exportName]];
    /** The re-exports before the first `export *`, which all lead where the start does. */
    const chain: IndirectExport[] = [];
    const undecided: Module[] = [];
    let hasBranched = false;
    let found: Box | undefined;
    for (let next = work.pop(); next !== undefined; next = work.pop()) {
      const [module, name, pending] = next;
      realm.meter.charge(STEPS_PER_VISIT + name.length / 16);
      const names = visited.get(module) ?? new Set();
      if (names.has(name)) continue;
      visited.set(module, names.add(name));
      const entry = module.exports.get(name);
      let box: Box | undefined;
      if (module.dynamic !== undefined && entry === undefined) {
        if (pending !== undefined) box = pending;
        else if (this.readsValues && hasRun(module)) box = this.dynamicBox(module, name);
        else undecided.push(module);
      } else if (entry === undefined) {
        hasBranched = true;
        if (name !== "default")
          for (const star of this.starsFor(module, name, usesIndex)) work.push([star, name, pending]);
      } else if ("link" in entry) {
        const own = module.links.slots[entry.link] as Box;
        if (entry.onlyWith === undefined) box = own;
        else {
          const { request, importName } = module.record.imports[entry.onlyWith];
          work.push([module.dependencies[request], importName as string, pending ?? own]);
        }
      } else if (entry.importName === null) {
        box = this.namespaceBox(realm, module.dependencies[entry.request], module.record.requests[entry.request].phase);
      } else if (shortcuts.has(entry)) box = shortcuts.get(entry);
      else {
        if (!hasBranched && pending === undefined) chain.push(entry);
        work.push([module.dependencies[entry.request], entry.importName, pending]);
      }
      if (box !== undefined) box = pending ?? box;
      if (box !== undefined && found !== undefined && found !== box) return AMBIGUOUS;
      found = box ?? found;
    }
    if (found !== undefined) for (const entry of chain) shortcuts.set(entry, found);
    return found ?? (undecided.length > 0 ? undecided : undefined);
  }

  private starsFor(module: Module, name: string, usesIndex: boolean): Module[] {
    const { starExports } = module.record;
    // A chain of single `export *` lines would be indexed again from each of its links.
    if (!usesIndex || starExports.length < 2) return starExports.map((star) => module.dependencies[star]);
    const { providers, dynamic } = this.starIndexOf(module);
    return [...(providers.get(name) ?? []), ...dynamic];
  }

  private starIndexOf(start: Module): StarIndex {
    let index = this.starIndexes.get(start);
    if (index !== undefined) return index;
    index = { providers: new Map(), dynamic: [] };
    const modules = new Set([start]);
    for (const module of modules) {
      const { exports, record } = module;
      this.realm.meter.charge(STEPS_PER_VISIT * (1 + record.starExports.length));
      for (const star of record.starExports) modules.add(module.dependencies[star]);
      if (module === start) continue;
      if (module.dynamic !== undefined) index.dynamic.push(module);
      this.realm.meter.reserve(exports.size * (Bytes.MapEntry + Bytes.Array));
      for (const name of exports.keys()) {
        if (index.providers.has(name)) index.providers.get(name)?.push(module);
        else if (name !== "default") index.providers.set(name, [module]);
      }
    }
    this.starIndexes.set(start, index);
    return index;
  }

  /** A property is read once, as in Node: a later change to it does not reach importers. */
  private dynamicBox(module: Module, name: string): Box | undefined {
    const { realm } = this;
    const { boxes } = module.dynamic as DynamicExports;
    const exports = module.defaultExport as Value;
    // Linking and evaluation cannot be replayed after a pause in a getter.
    realm.runtime.journal.forgo();
    if (!boxes.has(name) && isObject(exports) && hasOwn(realm, exports, keyOfText(name))) {
      const box = makeBox(realm);
      box.slots[0] = get(realm, exports, keyOfText(name));
      realm.meter.allocate(Bytes.MapEntry);
      boxes.set(name, box);
    }
    return boxes.get(name);
  }

  private dynamicNames(module: Module): string[] {
    const exports = module.defaultExport;
    if (!isObject(exports)) return [];
    this.realm.runtime.journal.forgo();
    return ownKeys(this.realm, exports)
      .filter((key) => typeof key === "string")
      .filter((key) => isEnumerable(this.realm, exports, key) || !(isCallable(exports) || key === "length"));
  }
}
