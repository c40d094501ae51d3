/** The steps of `import`, whose course is in globals.apfl. */

import type { Value } from "../../../heap/cell.ts";
import { type GuestString, makeString, textOf } from "../../../heap/strings.ts";
import { lookUp } from "../../../objects/apfl/dict.ts";
import { storeEntry } from "../../../objects/apfl/dict-edits.ts";
import { equal } from "../../../objects/apfl/equality.ts";
import { apflError } from "../../../objects/apfl/errors.ts";
import { type List, makeList } from "../../../objects/apfl/list.ts";
import { PairCell } from "../../../objects/apfl/pair.ts";
import { briefly } from "../../../objects/apfl/repr.ts";
import { captureCallers, type ErrorData, Thrown } from "../../../objects/js/errors/errors.ts";
import { makeNativeClosure } from "../../../objects/js/kinds/function.ts";
import { defineClosure, defineOperations } from "../../../objects/js/library/library.ts";
import { isObject } from "../../../objects/js/model/object.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { onRunEnd } from "../../../objects/js/realm/realm-state.ts";
import { importFrom, moduleLanguages } from "../../../runtime/modules/index.ts";
import { extensionOf, normalizePath, resolveSpecifier } from "../../../runtime/modules/specifiers.ts";
import { newPromise, rejectPromise } from "../../../runtime/promise.ts";
import { asFunction } from "../checks.ts";
import { loadBlock, UNNAMED_SOURCE } from "../code.ts";
import { type Modules, modulesOf, modulesState } from "./cache.ts";
import { JsonParser } from "./json-parse.ts";
import { isFallback, standardModule } from "./standard.ts";

/** A longer name is not offered to the host. */
const LONGEST_PATH = 4096;
const PATH_STEPS = 50;
const LONGEST_NAME_SHOWN = 200;

const isJavaScript = (path: string): boolean => /^\.[cm]?[jt]s$/.test(extensionOf(path));

/** Runs can overlap, and only a run's own imports can make a circle. */
const isOfThisRun = ({ runtime }: Realm, { scopes }: Modules, index: number): boolean =>
  (scopes[index] ?? runtime.host.scope) === runtime.host.scope;

// The imports that a limit or an abort has cut short would otherwise look like circles.
onRunEnd(modulesState, (realm, modules) => {
  const others = [...modules.loading.keys()].filter((index) => !isOfThisRun(realm, modules, index));
  modules.loading = others.map((index) => modules.loading[index]);
  modules.scopes = others.map((index) => modules.scopes[index]);
});

/** Where the host may have the module. */
function pathsOf({ runtime }: Realm, name: string, referrer: string): string[] {
  const { system } = runtime.host;
  if (name.length > LONGEST_PATH) return [];
  if (system !== undefined) return [system.findModule(name, referrer) ?? []].flat();
  const path = resolveSpecifier(name, referrer);
  return isJavaScript(path) || [".apfl", ".json"].includes(extensionOf(path)) ? [path] : [path, `${path}.apfl`];
}

/** The text of a module, or nil. */
function fetchText(realm: Realm, path: string, referrer: string): Value {
  const { host } = realm.runtime;
  let text: Value;
  try {
    text = host.loadText(path, referrer);
  } catch (error) {
    if (!(error instanceof Thrown)) throw error;
    const failure = newPromise(realm);
    rejectPromise(realm, failure, error.value);
    text = failure;
  }
  return isObject(text) ? host.awaitInApfl(text, "import-error") : (text ?? null);
}

function apflRunApfl(realm: Realm, path: GuestString, text: GuestString): Value {
  const { meter, runtime } = realm;
  return runtime.invoke(loadBlock(realm, textOf(meter, path), textOf(meter, text)), undefined, []);
}

const nameOf = ({ meter }: Realm, key: Value): string =>
  briefly(meter, key instanceof PairCell ? key.right : key, LONGEST_NAME_SHOWN);

function keepModule(realm: Realm, key: Value, module: Value): void {
  const modules = modulesOf(realm);
  modules.loaded = storeEntry(realm.meter, modules.loaded, key, module);
}

const noSuchModule = (realm: Realm, name: GuestString): Thrown =>
  apflError(realm.meter, "import-error", `there is no module ${nameOf(realm, name)}`);

const constantLoader = defineClosure("apfl loader", (_realm, _receiver, _args, callee) => callee.s0);

defineOperations({
  apflIsLoaded: (realm, key: Value) => lookUp(realm.meter, modulesOf(realm).loaded, key) !== undefined,
  apflLoaded: (realm, key: Value) => lookUp(realm.meter, modulesOf(realm).loaded, key),
  apflKeepModule: keepModule,
  apflBeginLoading(realm, key: Value) {
    const modules = modulesOf(realm);
    const loading = modules.loading.filter((_, index) => isOfThisRun(realm, modules, index));
    realm.meter.charge(loading.length);
    if (loading.some((other) => equal(realm.meter, key, other))) {
      const importer = nameOf(realm, loading.at(-1));
      throw apflError(realm.meter, "import-error", `${importer} imports ${nameOf(realm, key)} in a circle`);
    }
    modules.scopes[modules.loading.push(key) - 1] = realm.runtime.host.scope;
  },
  apflEndLoading(realm) {
    const modules = modulesOf(realm);
    const index = modules.loading.findLastIndex((_, each) => isOfThisRun(realm, modules, each));
    modules.scopes.splice(index, 1);
    return modules.loading.splice(index, 1)[0];
  },

  apflCaptureTrace: captureCallers,
  /** The file that the innermost call is written in. */
  apflReferrer({ meter }, { trace }: ErrorData) {
    const caller = trace?.codes.find(({ source }) => source.filename !== UNNAMED_SOURCE);
    return makeString(meter, caller?.source.filename ?? "");
  },

  apflStandardLoader(realm, name: GuestString) {
    const module = isFallback(name) ? undefined : standardModule(realm, name);
    return module === undefined ? null : makeNativeClosure(realm, constantLoader, module);
  },
  /** It is remembered for one referrer, as another may have a file of that name beside it. */
  apflFallback(realm, name: GuestString, referrer: GuestString) {
    const module = standardModule(realm, name);
    if (module === undefined) throw noSuchModule(realm, name);
    keepModule(realm, makeList(realm.meter, [name, referrer]), module);
    return module;
  },
  apflPaths(realm, name: GuestString, referrer: GuestString): List {
    const { meter } = realm;
    meter.charge(PATH_STEPS + referrer.length + name.length);
    const from = textOf(meter, referrer);
    // A script called time.apfl does not mean itself by `import 'time`.
    const paths = pathsOf(realm, textOf(meter, name), from).filter(
      (path) => !isFallback(name) || path !== normalizePath(from),
    );
    return makeList(
      meter,
      paths.map((path) => makeString(meter, path)),
    );
  },
  apflFetch: (realm, path: GuestString, referrer: GuestString) =>
    fetchText(realm, textOf(realm.meter, path), textOf(realm.meter, referrer)),
  apflSearchers: (realm) => modulesOf(realm).searchers,
  apflCheckLoader(realm, name: GuestString, loader: Value) {
    if (loader === null) throw noSuchModule(realm, name);
    return asFunction(realm, "import", loader);
  },

  apflRunApfl,
  apflRunModule(realm, path: GuestString, text: GuestString, referrer: GuestString) {
    const { meter, runtime } = realm;
    const filename = textOf(meter, path);
    if (extensionOf(filename) === ".json") return new JsonParser(text).resume(realm);
    if (!isJavaScript(filename)) return apflRunApfl(realm, path, text);
    return runtime.host.awaitInApfl(importFrom(realm, filename, textOf(meter, referrer)), "import-error");
  },
  apflToJavaScript: ({ runtime }, value: Value) => runtime.host.toJavaScript(value),
});

const exporter = defineClosure("apfl module", (realm, _receiver, _args, callee) =>
  realm.runtime.invoke(realm.intrinsic("apflExport"), undefined, (callee.s0 as List).items.slice()),
);

moduleLanguages.add(".apfl", {
  prepare(realm, filename, { text }) {
    const args = [filename, text].map((part) => makeString(realm.meter, part));
    return makeNativeClosure(realm, exporter, makeList(realm.meter, args));
  },
});
