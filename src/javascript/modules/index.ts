/** ES modules, for the sandbox and for apfl. */

import type { Value } from "../../heap/cell.ts";
import { makeString } from "../../heap/strings.ts";
import { makeNativeClosure } from "../../objects/js/function.ts";
import { defineClosure } from "../../objects/js/library.ts";
import type { JsObject } from "../../objects/js/object.ts";
import type { Realm } from "../../objects/js/realm.ts";
import { newPromise } from "../builtins/promise/state.ts";
import type { CompiledModule } from "../compiler/module-record.ts";
import { defineCompiled } from "./loading.ts";
import { moduleTable } from "./module.ts";
import { normalizePath } from "./specifiers.ts";
import "./operations.ts";

export { abandonModules } from "./evaluation.ts";
export { defineModuleFormat } from "./loading.ts";
export { isNamespace } from "./namespace.ts";

function startModule(realm: Realm, moduleOrSpecifier: Value, referrer: string): JsObject {
  const promise = newPromise(realm);
  const args = [promise, moduleOrSpecifier, makeString(realm.meter, referrer)];
  realm.runtime.enqueue(realm.intrinsic("settleWithNamespace"), args);
  return promise;
}

const runner = defineClosure("module runner", (realm, _receiver, _args, callee) => startModule(realm, callee.s0, ""));

/** A function that runs the module under its filename, and gives a promise of its namespace. */
export function moduleRunner(realm: Realm, compiled: CompiledModule): JsObject {
  const module = realm.state(moduleTable).add(realm, normalizePath(compiled.code.source.filename), false);
  defineCompiled(realm, module, compiled);
  return makeNativeClosure(realm, runner, module);
}

/** A promise of the namespace of the module that the file `referrer` means by the specifier. */
export const importFrom = (realm: Realm, specifier: string, referrer: string): JsObject =>
  startModule(realm, makeString(realm.meter, specifier), referrer);
