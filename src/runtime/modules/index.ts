/** ES modules, for the sandbox and for apfl. */

import type { Value } from "../../heap/cell.ts";
import { makeString } from "../../heap/strings.ts";
import { makeNativeClosure } from "../../objects/js/kinds/function.ts";
import { defineClosure } from "../../objects/js/library/library.ts";
import type { JsObject } from "../../objects/js/model/object.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import { newPromise } from "../promise.ts";
import { defineCompiled, requestModule } from "./loading.ts";
import { moduleTable } from "./module.ts";
import type { CompiledModule } from "./module-record.ts";
import { normalizePath } from "./specifiers.ts";
import "./operations.ts";

export { installCommonJsGlobals } from "./commonjs.ts";

export { moduleLanguages } from "./module-source.ts";
export { isNamespace } from "./namespace.ts";

function startModule(realm: Realm, module: Value, referrer: string, isImport: boolean): JsObject {
  const promise = newPromise(realm);
  realm.runtime.enqueue(realm.intrinsic("settleWithNamespace"), [
    promise,
    module,
    isImport,
    makeString(realm.meter, referrer),
  ]);
  return promise;
}

const runner = defineClosure("module runner", (realm, _receiver, _args, callee) =>
  startModule(realm, callee.s0, "", false),
);

/** A function that runs the module under its filename, and gives a promise of its namespace. */
export function moduleRunner(realm: Realm, compiled: CompiledModule): JsObject {
  const table = realm.state(moduleTable);
  const module = table.add(realm, normalizePath(compiled.code.source.filename), "code");
  table.entry = module;
  defineCompiled(realm, module, compiled);
  return makeNativeClosure(realm, runner, module);
}

/** A promise of the namespace of a module. */
export const importFrom = (realm: Realm, specifier: string, referrer: string): JsObject =>
  startModule(realm, requestModule(realm, { specifier, attributes: [] }, referrer), referrer, true);
