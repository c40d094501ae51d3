/** Asks the option `modules` for a module, and checks what it gives. */

import type { PinnedEntries } from "../bytecode/compile-cache.ts";
import type { Value } from "../heap/cell.ts";
import { copyOf } from "../heap/host-strings.ts";
import { MAX_STRING, makeString } from "../heap/strings.ts";
import type { RequestKind } from "../objects/js/realm/host.ts";
import { libraryImport } from "../runtime/libraries/modules.ts";
import { MAX_MODULE_NAME } from "../runtime/modules/loading.ts";
import { ModuleSource } from "../runtime/modules/module-source.ts";
import type { Engine } from "./engine.ts";
import { isHostPromise, ownText } from "./marshal/host-kind.ts";
import { compiledOf, Program } from "./program/program.ts";
import { PendingCall } from "./state/run.ts";
import type { LoadedModule } from "./types/options.ts";
import { wrongValue } from "./types/validation.ts";

const STEPS_PER_MODULE = 32;
const FORMATS = ["module", "commonjs", "json"];

/** By the Program or the object that a loader gave, so that compiled code lives as long as the host keeps that. */
const pins = new WeakMap<object, { readonly text: string; readonly entries: PinnedEntries }>();

function pinnedBy(owner: object, text: string): PinnedEntries {
  if (pins.get(owner)?.text !== text) pins.set(owner, { text, entries: new Map() });
  return pins.get(owner)?.entries as PinnedEntries;
}

const isContent = (value: unknown): value is LoadedModule["source"] =>
  typeof value === "string" || value instanceof Program || value instanceof Uint8Array;

function checked(answer: unknown, specifier: string): LoadedModule | undefined {
  if (answer === undefined || answer === null) return undefined;
  const loaded = (isContent(answer) ? { source: answer } : answer) as LoadedModule;
  const { source, filename, format } = loaded;
  if (!isContent(source)) {
    const found = typeof answer === "object" && "source" in answer ? source : answer;
    throw wrongValue(`The source of the module ${specifier}`, "a string, a Program or undefined", found);
  }
  if (filename !== undefined && (typeof filename !== "string" || !filename || filename.length > MAX_MODULE_NAME)) {
    throw wrongValue(`The filename of the module ${specifier}`, `1 to ${MAX_MODULE_NAME} characters`, filename);
  }
  if (format !== undefined && !FORMATS.includes(format)) {
    throw wrongValue(`The format of the module ${specifier}`, '"module", "commonjs" or "json"', format);
  }
  if (!(source instanceof Program) && source.length > MAX_STRING) {
    throw new TypeError(`The source of the module ${specifier} has over ${MAX_STRING} characters`);
  }
  return loaded;
}

function textOf({ source }: LoadedModule): string {
  if (source instanceof Program) return compiledOf(source).code.source.text;
  return typeof source === "string" ? source : new TextDecoder().decode(source);
}

function toGuest(engine: Engine, loaded: LoadedModule, foundAs: string | undefined): ModuleSource {
  const { source, filename = foundAs ?? "", format = "" } = loaded;
  const result = new ModuleSource(textOf(loaded));
  result.filename = copyOf(filename);
  result.format = format;
  result.pinned = pinnedBy(source instanceof Program ? source : loaded, result.text);
  if (source instanceof Uint8Array) result.binary = new Uint8Array(source);
  if (source instanceof Program) {
    const compiled = compiledOf(source);
    result.isPrecompiled = true;
    result.isTypeScript = compiled.code.source.typescript === true;
    if (compiled.kind === "module") {
      engine.hasStoredParts ||= compiled.wasStored === true;
      result.precompiled = compiled.module;
    }
  }
  engine.meter.reserve(result.bytes());
  return result;
}

/** A key may also be written as an import at the top would be, with "./" in front. */
const entryOf = (record: Readonly<Record<string, unknown>>, name: string): unknown =>
  record[Object.hasOwn(record, name) ? name : `./${name}`];

/** The names to try in a record that lacks this one. */
function otherNames(name: string, kind: RequestKind): string[] {
  // CommonJS shows a script's folder as the root.
  const stems = new Set([name.replace(/^\.\//, ""), name.replace(/^\.?\//, "")]);
  const endings = kind === "require" ? [".js", ".ts", ".json"] : [".js", ".ts"];
  return [...stems].flatMap((stem) => {
    const isFolder = stem === "" || stem.endsWith("/");
    const files = isFolder ? [] : [stem, stem.replace(/\.([cm]?)js$/, ".$1ts"), ...endings.map((end) => stem + end)];
    return [...files, ...endings.map((end) => `${stem}${isFolder ? "" : "/"}index${end}`)];
  });
}

function load(
  engine: Engine,
  name: string,
  referrer: string,
  kind: RequestKind,
  triesOthers: boolean,
  blocks: boolean,
  convert: (loaded: LoadedModule, foundAs: string | undefined) => Value,
): Value {
  const { scheduler, settings } = engine;
  const { modules = {} } = settings;
  engine.meter.charge(STEPS_PER_MODULE);
  let foundAs: string | undefined;
  const ask = (): unknown => {
    if (typeof modules === "function") return modules(ownText(name), referrer, { kind });
    if (triesOthers && entryOf(modules, name) === undefined) {
      foundAs = otherNames(name, kind).find((other) => entryOf(modules, other) !== undefined);
    }
    return entryOf(modules, foundAs ?? name);
  };
  const askAndCheck = (): unknown => {
    const answer = ask();
    return isHostPromise(answer) ? Promise.resolve(answer).then((late) => checked(late, name)) : checked(answer, name);
  };
  const take = (loaded: unknown): Value =>
    loaded === undefined ? undefined : convert(loaded as LoadedModule, foundAs);
  const answer = scheduler.callOut(askAndCheck, undefined, [], "javascript");
  if (!isHostPromise(answer)) return take(answer);
  const call = new PendingCall("javascript", "modules");
  if (blocks) scheduler.requireBlocking(`the module ${name}`, "javascript");
  scheduler.expect(answer, call, take);
  return scheduler.suspend(call, blocks);
}

/** See `Host.loadModule`. */
export function loadModule(engine: Engine, name: string, referrer: string, kind: RequestKind, blocks: boolean): Value {
  // A file util.js must not hide the library's "util".
  const triesOthers = libraryImport(engine.realm, name) === undefined;
  return load(engine, name, referrer, kind, triesOthers, blocks, (loaded, foundAs) => toGuest(engine, loaded, foundAs));
}

/** See `Host.loadText`. */
export const loadText = (engine: Engine, name: string, referrer: string): Value =>
  load(engine, name, referrer, "import", false, false, (loaded) => makeString(engine.meter, copyOf(textOf(loaded))));
