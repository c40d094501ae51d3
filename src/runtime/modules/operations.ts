/** What modules.guest.ts and compiled modules call. */

import type { Value } from "../../heap/cell.ts";
import { type GuestString, isString, makeString, ownTextOf, textOf } from "../../heap/strings.ts";
import { describe, describeKey } from "../../objects/js/errors/describe.ts";
import { messages as coreMessages } from "../../objects/js/errors/messages/core.ts";
import { messages } from "../../objects/js/errors/messages/modules.ts";
import { makeArray } from "../../objects/js/kinds/array.ts";
import { makeFunction } from "../../objects/js/kinds/function.ts";
import { defineOperations, leaf } from "../../objects/js/library/library.ts";
import { makeObject } from "../../objects/js/model/create.ts";
import { isObject } from "../../objects/js/model/object.ts";
import { Attribute } from "../../objects/js/model/property.ts";
import { addOwn } from "../../objects/js/model/storage.ts";
import { get, getOwnProperty, ownKeys } from "../../objects/js/operations/access.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import { usesCommonJs } from "../libraries/modules.ts";
import { fulfillPromise } from "../promise.ts";
import { availableAncestors, completeAsync, Evaluation, failAsync, outcomeOf } from "./evaluation.ts";
import { asyncDependencies } from "./graph.ts";
import { bindImports, setDefaultExport } from "./linking.ts";
import { Loading, requestModule } from "./loading.ts";
import { DEFAULT_EXPORT_ONLY, type Module, moduleTable, Status, targetOf } from "./module.ts";
import type { Phase } from "./module-record.ts";
import { namespaceBox } from "./namespace.ts";
import { fileOf, fileUrlOf, folderOf } from "./specifiers.ts";

/** Reads the second argument of `import()`. */
function attributesIn(realm: Realm, options: Value): [string, string][] {
  if (options === undefined) return [];
  if (!isObject(options)) throw realm.typeError(coreMessages.notAnObject(describe(options)));
  const table = get(realm, options, "with");
  if (table === undefined) return [];
  if (!isObject(table)) throw realm.typeError(coreMessages.notAnObject(describe(table)));
  const entries = ownKeys(realm, table).flatMap((key) =>
    typeof key !== "object" && getOwnProperty(realm, table, key)?.enumerable
      ? [{ key, value: get(realm, table, key) }]
      : [],
  );
  return entries.map(({ key, value }) => {
    if (!isString(value)) throw realm.typeError(messages.moduleAttributeValue(describeKey(key), describe(value)));
    return [`${key}`, textOf(realm.meter, value)];
  });
}

/** With CommonJS on, it is as in Node, where packages take `url` for a `file:` URL. */
function metaProperties(realm: Realm, module: Module): Record<string, string | boolean> {
  if (!usesCommonJs(realm)) return { filename: module.name, url: module.name };
  const filename = fileOf(module.name);
  const main = module === realm.state(moduleTable).entry;
  return { dirname: folderOf(filename), filename, main, url: fileUrlOf(filename) };
}

export const moduleOperations = defineOperations({
  requestModule(realm, specifier: GuestString, options: Value, referrer: GuestString) {
    const request = { specifier: ownTextOf(realm.meter, specifier), attributes: attributesIn(realm, options) };
    return requestModule(realm, request, textOf(realm.meter, referrer));
  },
  importMeta(realm, module: Module) {
    if (module.meta === undefined) {
      module.meta = makeObject(realm, null);
      for (const [key, value] of Object.entries(metaProperties(realm, module))) {
        const content = typeof value === "string" ? makeString(realm.meter, value) : value;
        addOwn(realm, module.meta, key, content, Attribute.Plain);
      }
    }
    return module.meta;
  },
  moduleName: (realm, module: Module) => makeString(realm.meter, module.name),
  moduleNamespace: (realm, module: Module, phase: Phase | undefined = undefined) =>
    namespaceBox(realm, targetOf(module), phase).slots[0] as Value,
  asyncDependencies: (realm, module: Module) => makeArray(realm, asyncDependencies(realm, targetOf(module))),
  moduleBody: leaf((_realm, module: Module) => module.body),
  moduleAwaits: leaf((_realm, module: Module) => module.record.awaits),
  moduleIsJavaScript: leaf((_realm, module: Module) => module.code !== undefined),
  moduleHasEnded: leaf((_realm, module: Module) => module.status >= Status.Evaluated),
  setDefaultExport,

  newLoading: (realm, referrer: GuestString) => new Loading(textOf(realm.meter, referrer)),
  addToLoading: (realm, loading: Loading, module: Module) => loading.addRoot(realm, module),
  nextToLoad: (realm, loading: Loading) => loading.advance(realm),
  receiveModuleText: (realm, loading: Loading, text: Value) => loading.receive(realm, text),
  receiveJsonModule(realm, module: Module, value: Value) {
    module.define(realm, DEFAULT_EXPORT_ONLY, undefined, undefined);
    setDefaultExport(realm, module, value);
  },
  failLoading: leaf((realm, loading: Loading) => loading.fail(realm)),

  /** Gives the modules that still need their hoisted functions. */
  bindModules(realm, { seen }: Loading) {
    const unlinked = [...seen].filter(({ status }) => status === Status.Compiled);
    bindImports(realm, unlinked);
    return makeArray(
      realm,
      unlinked.filter(({ code }) => code !== undefined),
    );
  },
  moduleFunction: (realm, { code }: Module) => code && makeFunction(realm, code),
  moduleLinks: leaf((_realm, module: Module) => module.links),
  setModuleBody: leaf((_realm, module: Module, frame: Value) => {
    module.body = frame;
  }),
  markLinked: leaf((_realm, { seen }: Loading) => {
    for (const module of seen) if (module.status === Status.Compiled) module.status = Status.Linked;
  }),

  newEvaluation: leaf((_realm, root: Module) => new Evaluation(targetOf(root))),
  nextToEvaluate: (realm, evaluation: Evaluation) => evaluation.next(realm),
  failEvaluation: leaf((realm, evaluation: Evaluation, error: Value) => evaluation.fail(realm, error)),
  moduleOutcome: (realm, module: Module) => outcomeOf(realm, targetOf(module)),
  completeAsyncModule: leaf(completeAsync),
  availableModules: (realm, module: Module) => makeArray(realm, availableAncestors(realm, module)),
  failAsyncModule: failAsync,
  fulfillPromise: leaf(fulfillPromise),
});
