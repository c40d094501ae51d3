/** What the host's loader has given for a module, and how that becomes code. */

import type { Code, Source } from "../../bytecode/code.ts";
import type { PinnedEntries } from "../../bytecode/compile-cache.ts";
import { withMarksIf } from "../../bytecode/marks.ts";
import { type Budget, isTypeScriptFile, makeSource } from "../../bytecode/source.ts";
import { Bytes, type Cell } from "../../heap/cell.ts";
import { field, registerCell } from "../../heap/fields.ts";
import { copyOf } from "../../heap/host-strings.ts";
import { Registry } from "../../objects/js/library/library.ts";
import type { JsObject } from "../../objects/js/model/object.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import type { CompiledModule } from "./module-record.ts";

export type ModuleFormat = "module" | "commonjs" | "json";

/** For CommonJS, there is only code, whose value is the function around the text. */
export type CompiledSource = CompiledModule | { readonly code: Code };

export class ModuleSource implements Cell {
  mark = 0;
  /** "" if the host has left them to the request's name. */
  filename = "";
  format: ModuleFormat | "" = "";
  isTypeScript = false;
  /** It came as a Program, so the script does not pay for compiling it. */
  isPrecompiled = false;
  /** The content, if it came as bytes. */
  binary: Uint8Array | undefined = undefined;
  // No snapshot holds these two, and no step count depends on them.
  /** The code of the Program, if that is a module. */
  precompiled: CompiledModule | undefined = undefined;
  /** Shared by all sandboxes that get the same answer from a loader. */
  pinned: PinnedEntries | undefined = undefined;

  constructor(public text: string) {}

  bytes(): number {
    return Bytes.Cell + 8 * Bytes.Word + this.filename.length + this.text.length + (this.binary?.length ?? 0);
  }

  traceChildren(): void {}
}
registerCell(
  "ModuleSource",
  ModuleSource,
  () => new ModuleSource(""),
  () => ({
    filename: field.text,
    format: field.text,
    isTypeScript: field.boolean,
    isPrecompiled: field.boolean,
    text: field.text,
    binary: field.optional(field.binary),
  }),
);

/** How the languages, which are above this layer, turn a source into a module. */
export interface ModuleLanguage {
  /** Text with ES module syntax is an ES module also if the format is "commonjs". */
  compile?(source: Source, format: ModuleFormat, budget: Budget): CompiledSource;
  /** Gives a function that, called without arguments, runs the text and returns the default export. */
  prepare?(realm: Realm, filename: string, source: ModuleSource): JsObject;
}

/** By extension, or by the value of an import attribute, as in "type text". */
export const moduleLanguages = new Registry<ModuleLanguage>("language of modules");

/** Stands for every extension that has no language of its own. */
export const ANY_EXTENSION = "*";

/** Compiles a source, or takes it from a cache at the same price. */
export function compileOnce(
  realm: Realm,
  source: ModuleSource,
  filename: string,
  format: ModuleFormat,
): CompiledSource {
  const { text, isTypeScript, precompiled, pinned } = source;
  const { meter, runtime } = realm;
  const isDebugged = runtime.host.debugger !== undefined;
  const program = precompiled?.code.source.filename === filename ? precompiled : undefined;
  if (program !== undefined && !isDebugged) return program;
  const chargeTimeOnly = (amount: number): void => meter.chargeTimeOnly(amount);
  const budget: Budget = source.isPrecompiled ? { charge: chargeTimeOnly, reserve() {}, chargeTimeOnly } : meter;
  const compile = moduleLanguages.find(ANY_EXTENSION).compile as Required<ModuleLanguage>["compile"];
  if (program !== undefined) return compile(withMarksIf(true, program.code.source), format, budget);
  const request = { text, settings: [format, filename, isTypeScript, isDebugged], pinned };
  const typescript = isTypeScript || isTypeScriptFile(filename);
  return runtime.host.compileCache.compile(request, budget, (own, recorder) => {
    const plain = makeSource(own, copyOf(filename), typescript ? "typescript" : "javascript");
    return compile(withMarksIf(isDebugged, plain), format, recorder);
  });
}
