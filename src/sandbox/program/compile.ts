/** Source text of either language, compiled and ready for any sandbox. */

import { compileInput, isBound as isBoundIn } from "../../apfl/index.ts";
import type { Code, Source, SourceLanguage } from "../../bytecode/code.ts";
import { withMarksIf } from "../../bytecode/marks.ts";
import { type Budget, isTypeScriptFile, makeSource, unlimited } from "../../bytecode/source.ts";
import { type CompiledModule, compileModule, compileScript } from "../../javascript/compiler/index.ts";
import { makeFunction } from "../../objects/js/kinds/function.ts";
import type { JsObject } from "../../objects/js/model/object.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import { moduleRunner } from "../../runtime/modules/index.ts";
import { extensionOf } from "../../runtime/modules/specifiers.ts";
import type { SourceOptions } from "../types/options.ts";
import { withSourceMap } from "./source-map-option.ts";

export type Compiled = {
  readonly wasStored?: true;
  /** As it was asked for, so that a later release can compile a stored program again. */
  readonly mode?: SourceOptions["mode"];
} & (
  | { readonly kind: "script"; readonly code: Code }
  | { readonly kind: "module"; readonly code: Code; readonly module: CompiledModule }
  /** `kept` lists the built-ins that the code takes for granted. */
  | { readonly kind: "apfl"; readonly code: Code; readonly kept: readonly string[] }
);

const UNNAMED = "<script>";

export const languageOf = ({ filename = "", language }: SourceOptions): SourceLanguage =>
  language ?? (extensionOf(filename) === ".apfl" ? "apfl" : isTypeScriptFile(filename) ? "typescript" : "javascript");

export const sourceOf = (text: string, options: SourceOptions, budget = unlimited): Source =>
  withSourceMap(makeSource(text, options.filename ?? UNNAMED, languageOf(options)), options.sourceMap, budget);

export const boundIn =
  (realm: Realm) =>
  (name: string): boolean =>
    isBoundIn(realm, name);

/** Throws SourceError. apfl is compiled for the names that `isBound` says are bound just now. */
export function compileSource(
  source: Source,
  mode: SourceOptions["mode"],
  budget: Budget,
  isBound?: (name: string) => boolean,
): Compiled {
  if (source.language === "apfl") return { kind: "apfl", ...compileInput(source, budget, isBound) };
  const code = mode === "module" ? undefined : compileScript(source, mode ?? "auto", budget);
  if (code !== undefined) return { kind: "script", mode, code };
  const module = compileModule(source, budget);
  return { kind: "module", mode, code: module.code, module };
}

/** A program's code has no marks, so the debugger needs it compiled again. As it is a program, that costs no steps. */
export function withMarks(realm: Realm, { code, kind, mode }: Compiled): Compiled {
  return compileSource(withMarksIf(true, code.source), kind === "module" ? kind : mode, unlimited, boundIn(realm));
}

/** Compiles the source of a run, or takes it from the process's cache at the same price. */
export function compileFor(realm: Realm, text: string, options: SourceOptions): Compiled {
  const isDebugged = realm.runtime.host.debugger !== undefined;
  const compile = (own: string, budget: Budget, isBound: (name: string) => boolean): Compiled =>
    compileSource(withMarksIf(isDebugged, sourceOf(own, options, budget)), options.mode, budget, isBound);
  const isBound = boundIn(realm);
  // A map of the host's is large, and may be an object that changes.
  if (options.sourceMap && options.sourceMap !== true) return compile(text, realm.meter, isBound);
  const settings = [
    "run",
    options.filename ?? UNNAMED,
    languageOf(options),
    options.mode ?? "auto",
    !!options.sourceMap,
    isDebugged,
  ];
  const compiled = realm.runtime.host.compileCache.compile({ text, settings, isBound }, realm.meter, compile);
  // The code may be a copy.
  return compiled.kind === "module" ? { ...compiled, module: { ...compiled.module, code: compiled.code } } : compiled;
}

/** The function that runs the code in a realm. */
export function entryOf(realm: Realm, compiled: Compiled): JsObject {
  if (compiled.kind === "module") return moduleRunner(realm, compiled.module);
  const isBound = boundIn(realm);
  const isStale = compiled.kind === "apfl" && compiled.kept.some(isBound);
  const fitting = isStale ? compileSource(compiled.code.source, undefined, realm.meter, isBound) : compiled;
  return makeFunction(realm, fitting.code);
}
