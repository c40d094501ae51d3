/**
 * The natives behind `require`, which is in javascript/operations/commonjs.guest.ts.
 *
 * A CommonJS module gets its five names as parameters. Scripts share one top level, so for them the names are accessors
 * of the global object, which answer for the file that reads them.
 */

import { Bytes, type Cell, type Tracer, type Value } from "../../heap/cell.ts";
import { field, registerCell } from "../../heap/fields.ts";
import { type GuestString, isString, makeString, ownTextOf, textOf } from "../../heap/strings.ts";
import { describe } from "../../objects/js/errors/describe.ts";
import { captureCallers, type ErrorData, Thrown } from "../../objects/js/errors/errors.ts";
import { messages } from "../../objects/js/errors/messages/modules.ts";
import { makeNativeClosure } from "../../objects/js/kinds/function.ts";
import { defineClosure, defineOperations, guest, leaf } from "../../objects/js/library/library.ts";
import { makeObject } from "../../objects/js/model/create.ts";
import { JsObject } from "../../objects/js/model/object.ts";
import { Accessor, Attribute } from "../../objects/js/model/property.ts";
import { addOwn } from "../../objects/js/model/storage.ts";
import { defineData, hasOwn } from "../../objects/js/operations/access.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import { defineState } from "../../objects/js/realm/realm-state.ts";
import { libraryImport } from "../libraries/modules.ts";
import { defineServices } from "../libraries/services.ts";
import { obstacleToSyncEvaluation } from "./graph.ts";
import { Loading, missingModule, requestModule } from "./loading.ts";
import { type Module, markBusy, moduleTable, Status, targetOf } from "./module.ts";
import { ModuleSource } from "./module-source.ts";
import { requiredNamespace } from "./namespace.ts";
import { fileOf, folderOf, normalizePath, pathOfFileUrl } from "./specifiers.ts";

class CommonJsState implements Cell {
  mark = 0;
  /** `require.cache` */
  cache: JsObject | undefined = undefined;
  /** `require.main` */
  main: JsObject | undefined = undefined;

  bytes(): number {
    return Bytes.Cell + 2 * Bytes.Word;
  }

  traceChildren(tracer: Tracer): void {
    tracer.value(this.cache);
    tracer.value(this.main);
  }
}
registerCell(
  "CommonJs",
  CommonJsState,
  () => new CommonJsState(),
  () => ({ cache: field.optional(field.cell(JsObject)), main: field.optional(field.cell(JsObject)) }),
);

const commonJsState = defineState("commonjs", CommonJsState, () => new CommonJsState());

const NAMES = ["require", "module", "exports", "__dirname", "__filename"];
const EVAL_SUFFIX = /<eval>$/;

const getter = defineClosure("commonjs getter", (realm, _receiver, _args, callee) =>
  realm.runtime.invoke(realm.intrinsic("readCommonJsGlobal"), undefined, [callee.s0]),
);

const setter = defineClosure("commonjs setter", (realm, _receiver, [value], callee) => {
  defineData(realm, realm.global, callee.s0 as string, value, Attribute.Hidden);
  return undefined;
});

export function installCommonJsGlobals(realm: Realm): void {
  for (const name of NAMES) {
    if (hasOwn(realm, realm.global, name)) continue;
    const accessor = new Accessor(makeNativeClosure(realm, getter, name), makeNativeClosure(realm, setter, name, 1));
    addOwn(realm, realm.global, name, accessor, Attribute.Accessor | Attribute.Configurable);
  }
}

function errorWithCode(realm: Realm, kind: string, code: string, message: string): Thrown {
  const thrown = realm.error(kind, message);
  defineData(realm, thrown.value as JsObject, "code", code);
  return thrown;
}

function specifierOf(realm: Realm, specifier: Value): string {
  if (isString(specifier) && specifier.length > 0) return ownTextOf(realm.meter, specifier);
  const code = specifier === "" ? "ERR_INVALID_ARG_VALUE" : "ERR_INVALID_ARG_TYPE";
  throw errorWithCode(realm, "TypeError", code, messages.requireArgument(describe(specifier)));
}

/** The module that a file's code belongs to, unless that code is a script or what a run started with. */
function importedModuleNamed(realm: Realm, name: string): Module | undefined {
  const table = realm.state(moduleTable);
  const module = table.find(normalizePath(name), "code") ?? table.find(name, "code");
  return module === table.entry || module?.status === Status.Redirected ? undefined : module;
}

export const commonJsOperations = defineOperations({
  requestRequired(realm, specifier: Value, referrer: GuestString) {
    const request = { specifier: specifierOf(realm, specifier), attributes: [] };
    return requestModule(realm, request, textOf(realm.meter, referrer), "require");
  },
  newRequiring: (realm, referrer: GuestString) => new Loading(ownTextOf(realm.meter, referrer), "require"),
  waitForModule: (realm, loading: Loading) => loading.askAndWait(realm),
  targetOfRequest: leaf((_realm, standIn: Module) => targetOf(standIn)),

  /** For `require.resolve`, which neither compiles nor keeps what the host gives. */
  askForRealName(realm, standIn: Module, referrer: GuestString) {
    const wanted = targetOf(standIn);
    const table = realm.state(moduleTable);
    if (wanted.status === Status.Wanted && !table.busy.has(wanted)) table.forget(wanted);
    if (wanted.status !== Status.Wanted) return "";
    return realm.runtime.host.loadModule(standIn.name, textOf(realm.meter, referrer), "require", true);
  },
  realNameFrom(realm, standIn: Module, referrer: GuestString, answer: Value) {
    const { name } = standIn;
    const module = targetOf(standIn);
    const isMissing = answer === undefined;
    if (isMissing && libraryImport(realm, name) === undefined) {
      throw missingModule(realm, name, textOf(realm.meter, referrer), "require");
    }
    const real = (answer instanceof ModuleSource && answer.filename) || module.name;
    return makeString(realm.meter, isMissing || isString(module.dynamic?.definition) ? name : fileOf(real));
  },

  /** Undefined unless it is a CommonJS or library module. */
  dynamicDefinition(_realm, module: Module) {
    if (module.dynamic !== undefined && module.status === Status.Failed) throw new Thrown(module.error);
    return module.dynamic?.definition;
  },
  /** A module that a limit cuts short must not be found half done in the cache. */
  markRunning: leaf((realm, module: Module, isRunning: boolean) => {
    if (isRunning) markBusy(realm, module);
    else if (module.status !== Status.Evaluating) realm.state(moduleTable).busy.delete(module);
  }),
  checkRequirable(realm, module: Module) {
    const obstacle = obstacleToSyncEvaluation(realm, module);
    if (obstacle === undefined) return;
    const isAsync = obstacle.record.awaits || obstacle.status === Status.EvaluatingAsync;
    throw isAsync
      ? errorWithCode(realm, "Error", "ERR_REQUIRE_ASYNC_MODULE", messages.requireAsync(module.name, obstacle.name))
      : errorWithCode(realm, "Error", "ERR_REQUIRE_CYCLE_MODULE", messages.requireCycle(module.name, obstacle.name));
  },
  requiredValue: (realm, module: Module) =>
    module.code === undefined ? (module.defaultExport as Value) : requiredNamespace(realm, module),

  requireCache(realm) {
    const state = realm.state(commonJsState);
    state.cache ??= makeObject(realm, null);
    return state.cache;
  },
  mainModule: leaf((realm) => realm.state(commonJsState).main),
  setMainModule: leaf((realm, main: JsObject) => {
    realm.state(commonJsState).main = main;
  }),
  fileOfModule: ({ meter }, name: GuestString) => makeString(meter, fileOf(textOf(meter, name))),
  folderOfFile: ({ meter }, file: GuestString) => makeString(meter, folderOf(textOf(meter, file))),
  referrerOfPath(realm, path: GuestString) {
    const text = textOf(realm.meter, path);
    return makeString(realm.meter, pathOfFileUrl(text) ?? text);
  },

  captureReader: captureCallers,
  /** The name of the file that is reading one of the five globals, or undefined if that file does not get the global. */
  readerOf(realm, { trace }: ErrorData, global: string) {
    const name = trace?.codes[0]?.source.filename.replace(EVAL_SUFFIX, "");
    if (!name) return undefined;
    const module = importedModuleNamed(realm, name);
    // Bundled code takes `module` or `exports` as a sign that it is CommonJS.
    const isRefused =
      module !== undefined && (module.dynamic !== undefined || global === "module" || global === "exports");
    return isRefused ? undefined : makeString(realm.meter, name);
  },
  isImportedModule: (realm, name: GuestString) => importedModuleNamed(realm, textOf(realm.meter, name)) !== undefined,
});

defineServices(() => ({ createRequire: guest(1, "createRequire") }));
