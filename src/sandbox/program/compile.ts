/** Source text of either language, compiled and ready for any sandbox. */

import { compileInput, isBound } from "../../apfl/index.ts";
import type { Code, Source, SourceLanguage } from "../../bytecode/code.ts";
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

export const languageOf = ({ filename = "", language }: SourceOptions): SourceLanguage =>
  language ?? (extensionOf(filename) === ".apfl" ? "apfl" : isTypeScriptFile(filename) ? "typescript" : "javascript");

export const sourceOf = (text: string, options: SourceOptions, budget = unlimited): Source =>
  withSourceMap(makeSource(text, options.filename ?? "<script>", languageOf(options)), options.sourceMap, budget);

/** Throws SourceError. With `realm`, apfl is compiled for the names that it binds just now. */
export function compileSource(source: Source, mode: SourceOptions["mode"], budget: Budget, realm?: Realm): Compiled {
  if (source.language === "apfl") {
    return { kind: "apfl", ...compileInput(source, budget, (name) => realm !== undefined && isBound(realm, name)) };
  }
  const code = mode === "module" ? undefined : compileScript(source, mode ?? "auto", budget);
  if (code !== undefined) return { kind: "script", mode, code };
  const module = compileModule(source, budget);
  return { kind: "module", mode, code: module.code, module };
}

/** The function that runs the code in a realm. */
export function entryOf(realm: Realm, compiled: Compiled): JsObject {
  if (compiled.kind === "module") return moduleRunner(realm, compiled.module);
  const isStale = compiled.kind === "apfl" && compiled.kept.some((name) => isBound(realm, name));
  return makeFunction(
    realm,
    (isStale ? compileSource(compiled.code.source, undefined, realm.meter, realm) : compiled).code,
  );
}
