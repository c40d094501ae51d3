/** What the host's loader has given for a module, and how that becomes code. */

import type { Code } from "../../bytecode/code.ts";
import type { Budget } from "../../bytecode/source.ts";
import { Bytes, type Cell } from "../../heap/cell.ts";
import { field, registerCell } from "../../heap/fields.ts";
import type { Meter } from "../../heap/meter.ts";
import { Registry } from "../../objects/js/library/library.ts";
import type { JsObject } from "../../objects/js/model/object.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import type { CompiledModule } from "./module-record.ts";

export type ModuleFormat = "module" | "commonjs" | "json";

/** Code whose value is the function around the text. */
export interface CompiledCommonJs {
  readonly wrapper: Code;
}

export type CompiledSource = CompiledModule | CompiledCommonJs;

/** Shared by all sandboxes that get the same answer from a loader. The key is the format and the name. */
export type CompileCache = Map<string, { compiled: CompiledSource; steps: number; bytes: number }>;

/** One source under ever new names would otherwise fill the host. */
const MAX_CACHED_NAMES = 4;

export const cacheKey = (format: ModuleFormat, filename: string): string => `${format} ${filename}`;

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
  /** No snapshot holds it, and no step count depends on it. */
  cache: CompileCache | undefined = undefined;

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
  compile?(source: ModuleSource, filename: string, format: ModuleFormat, budget: Budget): CompiledSource;
  /** Gives a function that, called without arguments, runs the text and returns the default export. */
  prepare?(realm: Realm, filename: string, source: ModuleSource): JsObject;
}

/** By extension, or by the value of an import attribute, as in "type text". */
export const moduleLanguages = new Registry<ModuleLanguage>("language of modules");

/** Stands for every extension that has no language of its own. */
export const ANY_EXTENSION = "*";

/** Compiles a source, or takes it from its cache at the same price. */
export function compileOnce(
  meter: Meter,
  source: ModuleSource,
  filename: string,
  format: ModuleFormat,
): CompiledSource {
  const { cache, isPrecompiled } = source;
  const key = cacheKey(format, filename);
  const known = cache?.get(key);
  if (known !== undefined) {
    meter.allocate(known.bytes);
    meter.charge(known.steps);
    return known.compiled;
  }
  let bytes = 0;
  const budget: Budget = {
    charge: (steps) => (isPrecompiled ? meter.chargeTimeOnly(steps) : meter.charge(steps)),
    reserve(size) {
      if (isPrecompiled) return;
      bytes += size;
      meter.reserve(size);
    },
  };
  const before = meter.steps;
  const compile = moduleLanguages.find(ANY_EXTENSION).compile as Required<ModuleLanguage>["compile"];
  const compiled = compile(source, filename, format, budget);
  if (cache !== undefined && cache.size >= MAX_CACHED_NAMES) cache.clear();
  cache?.set(key, { compiled, steps: meter.steps - before, bytes });
  return compiled;
}
