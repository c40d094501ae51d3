/**
 * https://tc39.es/ecma262/#sec-moduleevaluation, with the recursion turned into a cell. This file only decides whose
 * turn it is. The bodies are run by modules.guest.ts, so that a run can be paused inside one.
 */

import { Bytes, blank, type Cell, type Tracer, type Value } from "../../heap/cell.ts";
import { field, registerCell } from "../../heap/fields.ts";
import { makeError, Thrown } from "../../objects/js/errors/errors.ts";
import { messages } from "../../objects/js/errors/messages/modules.ts";
import type { JsObject } from "../../objects/js/model/object.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import { onRunEnd } from "../../objects/js/realm/realm-state.ts";
import { dropReactions, fulfillPromise, markHandled, newPromise, rejectPromise } from "../promise.ts";
import { prerequisitesOf, STEPS_PER_VISIT } from "./graph.ts";
import { bindLateImports } from "./linking.ts";
import { isBusyInThisRun, Module, markBusy, moduleTable, NOT_ASYNC, Status } from "./module.ts";

function conclude(realm: Realm, module: Module, status: Status.Evaluated | Status.Failed, error?: Value): void {
  const { promise } = module;
  module.status = status;
  module.error = error;
  module.asyncOrder = NOT_ASYNC;
  module.body = undefined;
  module.promise = undefined;
  realm.state(moduleTable).busy.delete(module);
  if (promise === undefined) return;
  if (status === Status.Failed) rejectPromise(realm, promise, error);
  else fulfillPromise(realm, promise, undefined);
}

/** Tarjan's walk, which finishes the modules of a cycle together. */
export class Evaluation implements Cell {
  mark = 0;
  /** From the root to the module being visited. */
  private path: Module[] = [];
  /** The visited modules whose cycle is still open. */
  private open: Module[] = [];

  constructor(private root: Module) {}

  /** The next module whose body should run, or undefined at the end. */
  next(realm: Realm): Module | undefined {
    if (this.root.status === Status.Linked) this.enter(realm, this.root);
    for (let module = this.path.at(-1); module !== undefined; module = this.path.at(-1)) {
      realm.meter.charge(STEPS_PER_VISIT);
      const { cursor } = module;
      const dependencies = module.prerequisites ?? module.dependencies;
      if (cursor > dependencies.length) this.leave(realm, module);
      else if (cursor === dependencies.length) {
        bindLateImports(realm, module, true);
        module.cursor++;
        if (module.pendingDependencies > 0 || module.record.awaits)
          module.asyncOrder = ++realm.state(moduleTable).counter;
        if (module.pendingDependencies === 0) return module;
      } else if (dependencies[cursor].status === Status.Linked) this.enter(realm, dependencies[cursor]);
      else this.passDependency(module, dependencies[module.cursor++]);
    }
    return undefined;
  }

  fail(realm: Realm, error: Value): void {
    for (const module of this.open) conclude(realm, module, Status.Failed, error);
  }

  private enter(realm: Realm, module: Module): void {
    const table = realm.state(moduleTable);
    module.status = Status.Evaluating;
    module.index = module.ancestorIndex = ++table.counter;
    markBusy(realm, module);
    this.path.push(module);
    this.open.push(module);
    module.prerequisites = prerequisitesOf(realm, module);
    bindLateImports(realm, module, false);
  }

  private passDependency(module: Module, dependency: Module): void {
    let awaited = dependency;
    if (dependency.status === Status.Evaluating) {
      // `require` and apfl can start a walk in the middle of another, whose modules are then left alone.
      if (dependency.index < this.root.index) return;
      module.ancestorIndex = Math.min(module.ancestorIndex, dependency.ancestorIndex);
    } else if (dependency.status !== Status.Failed) awaited = dependency.cycleRoot ?? dependency;
    if (awaited.status === Status.Failed) throw new Thrown(awaited.error);
    if (awaited.asyncOrder === NOT_ASYNC) return;
    module.pendingDependencies++;
    awaited.asyncParents.push(module);
  }

  private leave(realm: Realm, module: Module): void {
    this.path.pop();
    if (module.ancestorIndex !== module.index) return;
    for (const member of this.open.splice(this.open.lastIndexOf(module))) {
      member.cycleRoot = module;
      if (member.asyncOrder === NOT_ASYNC) conclude(realm, member, Status.Evaluated);
      else member.status = Status.EvaluatingAsync;
    }
  }

  bytes(): number {
    return Bytes.Cell + 2 * Bytes.Array + (this.path.length + this.open.length) * Bytes.Word;
  }

  traceChildren(tracer: Tracer): void {
    tracer.value(this.root);
    tracer.values(this.path);
    tracer.values(this.open);
  }
}
registerCell(
  "ModuleEvaluation",
  Evaluation,
  () => new Evaluation(blank),
  () => ({
    root: field.cell(Module),
    path: field.list(field.cell(Module)),
    open: field.list(field.cell(Module)),
  }),
);

/** After a walk: throws if the module failed, and gives a promise if it has not finished yet. */
export function outcomeOf(realm: Realm, module: Module): JsObject | undefined {
  const root = module.status === Status.Failed ? module : (module.cycleRoot ?? module);
  if (root.status === Status.Failed) throw new Thrown(root.error);
  if (root.status !== Status.EvaluatingAsync) return undefined;
  if (root.promise === undefined) {
    root.promise = newPromise(realm);
    markHandled(realm, root.promise);
  }
  return root.promise;
}

/** Ends a module that ran late because of an `await`. False if it has failed meanwhile. */
export function completeAsync(realm: Realm, module: Module): boolean {
  if (module.status >= Status.Evaluated) return false;
  conclude(realm, module, Status.Evaluated);
  return true;
}

/** https://tc39.es/ecma262/#sec-gather-available-ancestors, in the order in which they run. */
export function availableAncestors(realm: Realm, finished: Module): Module[] {
  const available: Module[] = [];
  const work = [finished];
  for (let module = work.pop(); module !== undefined; module = work.pop()) {
    realm.meter.charge(STEPS_PER_VISIT * module.asyncParents.length);
    for (const parent of module.asyncParents) {
      if (parent.status === Status.Failed || parent.cycleRoot?.status === Status.Failed) continue;
      if (--parent.pendingDependencies !== 0) continue;
      available.push(parent);
      if (!parent.record.awaits) work.push(parent);
    }
  }
  return available.sort((left, right) => left.asyncOrder - right.asyncOrder);
}

/** https://tc39.es/ecma262/#sec-async-module-execution-rejected */
export function failAsync(realm: Realm, failed: Module, error: Value, isCharged = true): void {
  const work = [failed];
  for (let module = work.pop(); module !== undefined; module = work.pop()) {
    if (isCharged) realm.meter.charge(STEPS_PER_VISIT);
    if (module.status >= Status.Evaluated) continue;
    conclude(realm, module, Status.Failed, error);
    for (let i = module.asyncParents.length - 1; i >= 0; i--) work.push(module.asyncParents[i]);
  }
}

// The modules that a run leaves half done fail, and those half loaded start again.
onRunEnd(moduleTable, (realm, { busy }) => {
  const { scope } = realm.runtime.host;
  const left = [...busy].filter((module) => isBusyInThisRun(realm, module));
  // Only other runs that wait for them hear of it.
  for (const { promise } of left) if (promise) dropReactions(promise, (waiter) => waiter === scope || !waiter?.isOpen);
  for (const module of left) {
    module.body = undefined;
    if (module.status === Status.Wanted) busy.delete(module);
    else failAsync(realm, module, makeError(realm, "Error", messages.moduleAbandoned(module.name)), false);
  }
});
