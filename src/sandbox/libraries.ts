/** What libraries need of the host: their code, their data and random bytes. See src/runtime/libraries/modules.ts. */

import type { Code } from "../bytecode/code.ts";
import { placeOf, SourceError } from "../bytecode/source.ts";
import { fromBase64 } from "../bytecode/stored/base64.ts";
import { ByteReader } from "../bytecode/stored/byte-reader.ts";
import { CodeReader } from "../bytecode/stored/code-reader.ts";
import { damaged } from "../bytecode/stored/format-error.ts";
import { verify } from "../bytecode/verifier.ts";
import { requireNames } from "../formats/binding.ts";
import { loadInflate } from "../generated/inflate.ts";
import type { Value } from "../heap/cell.ts";
import { isString, makeString, textOf } from "../heap/strings.ts";
import { requireMutable } from "../javascript/builtins/binary/buffer-data.ts";
import { typedArrayOf } from "../javascript/builtins/binary/view.ts";
import { compileLibraryModule } from "../javascript/compiler/library-module.ts";
import { clip, describe } from "../objects/js/errors/describe.ts";
import { messages } from "../objects/js/errors/messages/libraries.ts";
import { makeFunction } from "../objects/js/kinds/function.ts";
import { defineOperations, method } from "../objects/js/library/library.ts";
import type { JsObject } from "../objects/js/model/object.ts";
import type { Realm } from "../objects/js/realm/realm.ts";
import type { Library, LibraryModule } from "../runtime/libraries/library.ts";
import {
  currentLibraries,
  givenLibraries,
  libraryExport,
  libraryState,
  libraryWith,
  splitTarget,
} from "../runtime/libraries/modules.ts";
import { defineServices } from "../runtime/libraries/services.ts";
import { nextRandom } from "../runtime/random.ts";
import type { Engine } from "./engine.ts";
import { engineOf } from "./state/context.ts";

const STEPS_PER_MODULE = 32;
const STEPS_PER_DRAW = 32;
const MAX_MODULE_BYTES = 2 ** 24;
/** What one call of the host's `getRandomValues` may fill. */
const RANDOM_CHUNK = 65_536;

/** By a library's `modules`, and then by id. */
const decoded = new WeakMap<Library["modules"], Map<string, Code>>();
let inflate: ReturnType<typeof loadInflate> | undefined;

/** The bytes are the length of the bytecode, and then the bytecode as deflate has it. */
function unpack(base64: string): Uint8Array {
  const bytes = fromBase64(base64);
  const length = new DataView(bytes.buffer).getUint32(0);
  if (length > MAX_MODULE_BYTES) throw damaged("a library's module is too large");
  inflate ??= loadInflate();
  return inflate(bytes.subarray(4), { out: new Uint8Array(length) });
}

const storedForm = (module: LibraryModule | undefined): string | undefined =>
  typeof module === "object" ? module.bytecode : module;

function checkStoredCode(code: Code): void {
  verify(code);
  requireNames(code);
}

function codeOf(realm: Realm, pinned: Library, id: string): Code {
  const module = pinned.modules[id];
  const current = currentLibraries(realm).find(({ name }) => name === pinned.name);
  // Otherwise it has come in a snapshot, and is not trusted.
  const isCurrent = current !== undefined && storedForm(current.modules[id]) === storedForm(module);
  const { modules } = isCurrent ? current : pinned;
  const codes = decoded.get(modules) ?? new Map<string, Code>();
  decoded.set(modules, codes);
  let code = codes.get(id);
  if (code === undefined) {
    const bytes = typeof module === "string" ? compileLibraryModule(id, module) : unpack(module.bytecode);
    code = new CodeReader(new ByteReader(bytes), isCurrent ? undefined : checkStoredCode).read();
    codes.set(id, code);
  }
  return code;
}

function usableCodeOf(realm: Realm, library: Library, id: string): Code {
  try {
    return codeOf(realm, library, id);
  } catch (error) {
    if (!(error instanceof SourceError)) throw realm.error("Error", messages.libraryDamaged(id));
    throw realm.syntaxError(messages.librarySyntax(id, placeOf(error.source, error.offset).line, error.message));
  }
}

function textFor(realm: Realm, service: string, value: Value): string {
  if (!isString(value)) throw realm.typeError(messages.serviceArgument(service, "a string", describe(value)));
  return textOf(realm.meter, value);
}

const idIn = (realm: Realm, id: Value): string => textFor(realm, "require", id);

function libraryOf(realm: Realm, id: string): Library {
  const library = libraryWith(realm, "modules", id);
  if (library === undefined) throw realm.error("Error", messages.libraryModuleMissing(clip(id)));
  return library;
}

export const libraryOperations = defineOperations({
  isLibraryModuleLoaded: (realm, id: Value) => realm.state(libraryState).loaded.has(idIn(realm, id)),
  libraryModuleExports: (realm, id: Value) => realm.state(libraryState).loaded.get(idIn(realm, id)),
  /** That of an earlier attempt, since other modules may hold its exports, or else `fresh`. */
  libraryModuleRecord(realm, given: Value, fresh: JsObject) {
    const id = idIn(realm, given);
    const library = libraryOf(realm, id);
    const { started, pinned } = realm.state(libraryState);
    pinned.set(library.name, library);
    if (!started.has(id)) started.set(id, fresh);
    return started.get(id);
  },
  libraryModuleScript(realm, given: Value) {
    const id = idIn(realm, given);
    realm.meter.charge(STEPS_PER_MODULE);
    return makeFunction(realm, usableCodeOf(realm, libraryOf(realm, id), id));
  },
  finishLibraryModule(realm, given: Value, exports: Value) {
    const id = idIn(realm, given);
    const { started, loaded } = realm.state(libraryState);
    started.delete(id);
    loaded.set(id, exports);
    return exports;
  },
  libraryModuleId: (realm, target: Value) => makeString(realm.meter, splitTarget(idIn(realm, target))[0]),
  libraryExportName(realm, target: Value) {
    const [, name] = splitTarget(idIn(realm, target));
    return name === undefined ? undefined : makeString(realm.meter, name);
  },
  checkLibraryExport(realm, target: Value, value: Value) {
    if (value !== undefined) return value;
    const [id, name = ""] = splitTarget(idIn(realm, target));
    throw realm.typeError(messages.libraryExportMissing(id, name));
  },
});

function hostData(realm: Realm, _receiver: Value, library: Value, field: Value): Value {
  const [name, key] = [textFor(realm, "hostData", library), textFor(realm, "hostData", field)];
  const data = givenLibraries(realm).find((each) => each.name === name)?.data ?? {};
  return Object.hasOwn(data, key) ? engineOf(realm).resultToGuest(data[key], "javascript", "hostData") : undefined;
}

/** Secure bytes come straight from the host, so the sandbox has no state from which they could be predicted. */
function fillRandom(realm: Realm, _receiver: Value, array: Value): Value {
  const bytes = typedArrayOf(array)?.content();
  if (bytes === undefined)
    throw realm.typeError(messages.serviceArgument("fillRandom", "a typed array", describe(array)));
  requireMutable(realm, typedArrayOf(array)?.data, "getRandomValues");
  const { isSeeded } = engineOf(realm).state;
  for (let start = 0; start < bytes.length; start += RANDOM_CHUNK) {
    const chunk = bytes.subarray(start, start + RANDOM_CHUNK);
    realm.meter.charge(STEPS_PER_DRAW + chunk.length);
    if (isSeeded) for (let i = 0; i < chunk.length; i++) chunk[i] = nextRandom(realm) * 256;
    else crypto.getRandomValues(chunk);
  }
  return array;
}

defineServices(() => ({ hostData: method(2, hostData), fillRandom: method(1, fillRandom) }));

/** Calls a function of a library for the host, whatever the sandbox is doing. */
export function callLibrary(engine: Engine, target: string, args: unknown[]): unknown {
  const { realm, border } = engine;
  return engine.scheduler.withOwnBudget("javascript", () => {
    const callee = libraryExport(realm, target);
    const result = realm.runtime.call(callee, undefined, border.argumentsToGuest(args, "javascript"));
    return border.resultToHost(result, "javascript");
  });
}

/** For the option `convert`: copies what a library's function makes of a run's value. */
export const converterOf =
  (target: string) =>
  ({ realm, border, run }: Engine, value: Value): unknown => {
    const given = run.language === "apfl" ? border.argumentsAcross([value], "apfl", "javascript") : [value];
    return border.resultToHost(realm.runtime.call(libraryExport(realm, target), undefined, given), "javascript");
  };
