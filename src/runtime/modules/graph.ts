/** Questions about what has yet to run in a linked graph, for `import defer` and for `require` of an ES module. */

import type { Realm } from "../../objects/js/realm/realm.ts";
import { type Module, Status } from "./module.ts";

export const STEPS_PER_VISIT = 4;

/** Whether its whole cycle has run, or failed. */
const hasEnded = (module: Module): boolean => (module.cycleRoot ?? module).status >= Status.Evaluated;

/** Visits the modules that have not ended, depth first. The visitor says whether to go on into the dependencies. */
function walk(realm: Realm, root: Module, visit: (module: Module) => boolean): void {
  const seen = new Set<Module>();
  const work = [root];
  for (let module = work.pop(); module !== undefined; module = work.pop()) {
    realm.meter.charge(STEPS_PER_VISIT);
    if (seen.has(module) || hasEnded(module)) continue;
    seen.add(module);
    if (visit(module)) for (const dependency of module.dependencies.toReversed()) work.push(dependency);
  }
}

/** A module that is running or awaits, if the root needs one: https://tc39.es/proposal-defer-import-eval/#sec-ReadyForSyncExecution */
export function obstacleToSyncEvaluation(realm: Realm, root: Module): Module | undefined {
  let obstacle: Module | undefined;
  walk(realm, root, (module) => {
    if (module.status !== Status.Linked || module.record.awaits) obstacle ??= module;
    return obstacle === undefined;
  });
  return obstacle;
}

/** https://tc39.es/proposal-defer-import-eval/#sec-GatherAsynchronousTransitiveDependencies */
export function asyncDependencies(realm: Realm, root: Module): Module[] {
  const found: Module[] = [];
  walk(realm, root, (module) => {
    if (module.status === Status.Evaluating) return false;
    if (module.record.awaits) found.push(module);
    return !module.record.awaits;
  });
  return found;
}

/** What must run before a module, or undefined if that is just its dependencies. */
export function prerequisitesOf(realm: Realm, { record, dependencies }: Module): Module[] | undefined {
  const isDeferred = (index: number): boolean => record.requests[index].phase === "defer";
  if (!dependencies.some((_, index) => isDeferred(index))) return undefined;
  return [
    ...new Set(dependencies.flatMap((each, index) => (isDeferred(index) ? asyncDependencies(realm, each) : each))),
  ];
}
