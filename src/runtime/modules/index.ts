/** ES modules, for the sandbox and for apfl. */

import type { Value } from "../../heap/cell.ts";
import { makeNativeClosure } from "../../objects/js/kinds/function.ts";
import { defineClosure } from "../../objects/js/library/library.ts";
import type { JsObject } from "../../objects/js/model/object.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import { newPromise } from "../promise.ts";
import { defineCompiled, noteAnswer, requestModule } from "./loading.ts";
import { moduleTable, Status } from "./module.ts";
import type { CompiledModule } from "./module-record.ts";
import { normalizePath } from "./specifiers.ts";
import "./operations.ts";

export { abandonModules } from "./evaluation.ts";
export { defineModuleFormat } from "./loading.ts";
export { isNamespace } from "./namespace.ts";

function startModule(realm: Realm, module: Value, isImport: boolean): JsObject {
  const promise = newPromise(realm);
  realm.runtime.enqueue(realm.intrinsic("settleWithNamespace"), [promise, module, isImport]);
  return promise;
}

const runner = defineClosure("module runner", (realm, _receiver, _args, callee) =>
  startModule(realm, callee.s0, false),
);

/** A function that runs the module under its filename, and gives a promise of its namespace. */
export function moduleRunner(realm: Realm, compiled: CompiledModule): JsObject {
  const module = realm.state(moduleTable).add(realm, normalizePath(compiled.code.source.filename), false);
  defineCompiled(realm, module, compiled);
  return makeNativeClosure(realm, runner, module);
}

/** A promise of the namespace of a module. `answer` is what `host.loadModule` gave for it. */
export function importFrom(realm: Realm, specifier: string, referrer: string, answer?: Value): JsObject {
  const module = requestModule(realm, { specifier, attributes: [] }, referrer);
  if (module.status === Status.Wanted) {
    noteAnswer(realm, module, answer ?? realm.runtime.host.loadModule(module.name, referrer));
  }
  return startModule(realm, module, true);
}
