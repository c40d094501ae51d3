/** Gets the texts of a module's graph from the host, and compiles them. */

import type { Code } from "../../bytecode/code.ts";
import { SourceError } from "../../bytecode/source.ts";
import { Bytes, blank, type Cell, type Tracer, type Value } from "../../heap/cell.ts";
import { field, registerCell } from "../../heap/fields.ts";
import { isString, textOf } from "../../heap/strings.ts";
import { clip } from "../../objects/js/errors/describe.ts";
import { messages } from "../../objects/js/errors/messages/modules.ts";
import { Registry } from "../../objects/js/library/library.ts";
import { JsObject } from "../../objects/js/model/object.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import { isPromise, markHandled, PromiseState, promiseData } from "../promise.ts";
import { errorAt, type Site } from "./errors.ts";
import { DEFAULT_EXPORT_ONLY, Module, moduleTable, Status } from "./module.ts";
import type { CompiledModule, ModuleRequest } from "./module-record.ts";
import { extensionOf, resolveSpecifier } from "./specifiers.ts";

export const LONGEST_MODULE_NAME = 4096;
const STEPS_PER_REQUEST = 32;

/** Gives an ES module, or a function that, called without arguments, runs the text and returns the default export. */
export type ModuleFormat = (realm: Realm, filename: string, text: string) => CompiledModule | JsObject;

/** Stands for every extension that has no format of its own. */
export const ANY_EXTENSION = "*";

const formats = new Registry<ModuleFormat>("module format");

/** Lets scripts import the files of a language. */
export function defineModuleFormat(extension: string, format: ModuleFormat): void {
  formats.add(extension, format);
}

/** The module that a request means. If the realm has not met it yet, it is Wanted. */
export function requestModule(
  realm: Realm,
  { specifier, attributes }: Omit<ModuleRequest, "offset">,
  referrer: string,
  site?: Site,
): Module {
  realm.meter.charge(STEPS_PER_REQUEST + (specifier.length + referrer.length) / 4);
  if (specifier.length > LONGEST_MODULE_NAME) {
    throw errorAt(realm, "TypeError", messages.moduleNameTooLong(LONGEST_MODULE_NAME), site);
  }
  const name = resolveSpecifier(specifier, referrer);
  const extension = extensionOf(name);
  for (const [key, value] of attributes) {
    if (key !== "type")
      throw errorAt(realm, site ? "SyntaxError" : "TypeError", messages.moduleAttribute(clip(key)), site);
    if (value !== "json") throw errorAt(realm, "TypeError", messages.moduleType(clip(value)), site);
    if (extension === ".js" || extension === ".mjs" || formats.get(extension) !== undefined) {
      throw errorAt(realm, "TypeError", messages.moduleNotJson(name), site);
    }
  }
  const isJson = extension === ".json" || attributes.length > 0;
  const table = realm.state(moduleTable);
  return table.find(name, isJson) ?? table.add(realm, name, isJson);
}

export function defineCompiled(realm: Realm, module: Module, { code, ...record }: CompiledModule): void {
  module.define(realm, record, code, undefined);
}

/** Keeps what the host's loader gave for a Wanted module. */
export function noteAnswer(realm: Realm, module: Module, answer: Value): void {
  module.body = answer;
  realm.state(moduleTable).busy.add(module);
  if (isPromise(answer)) markHandled(realm, answer);
}

/** A breadth-first walk over the modules that are not linked yet, so that the host can load many at once. */
export class Loading implements Cell {
  mark = 0;
  modules: Module[] = [];
  /** For each of the modules, the one that first asked for it. */
  private importers: Module[] = [];
  private cursor = 0;
  private readonly seen = new Set<Module>();

  /** `referrer` names what imports the first module. */
  constructor(private referrer: string) {}

  get current(): Module {
    return this.modules[this.cursor];
  }

  add(realm: Realm, module: Module, importer = module): void {
    if (module.status >= Status.Linked || this.seen.has(module)) return;
    realm.meter.allocate(Bytes.MapEntry + 2 * Bytes.Word);
    this.seen.add(module);
    this.modules.push(module);
    this.importers.push(importer);
    this.ask(realm, this.modules.length - 1);
  }

  /** Goes on to the next module that needs its text, and gives it. Undefined when all have been compiled. */
  advance(realm: Realm): Module | undefined {
    for (; this.cursor < this.modules.length; this.cursor++) {
      const { current } = this;
      if (current.status === Status.Wanted) {
        this.ask(realm, this.cursor);
        return current;
      }
      if (current.status === Status.Compiled) this.addDependencies(realm, current);
    }
    return undefined;
  }

  /** Compiles the current module, unless another walk has done so meanwhile. A JSON module is left to the caller. */
  receive(realm: Realm, text: Value): boolean {
    const module = this.current;
    if (module.status !== Status.Wanted) return false;
    if (!isString(text)) {
      const message = messages.moduleMissing(module.name, this.referrerAt(this.cursor));
      throw errorAt(realm, "Error", message, this.siteAt(this.cursor));
    }
    if (module.isJson) return true;
    try {
      compileText(realm, module, textOf(realm.meter, text));
    } catch (error) {
      throw error instanceof SourceError ? errorAt(realm, "SyntaxError", error.message, error) : error;
    }
    realm.state(moduleTable).busy.delete(module);
    return false;
  }

  /** After a failure, lets a later import ask the host afresh. Answers that are still on their way are kept. */
  fail(realm: Realm): void {
    const table = realm.state(moduleTable);
    for (const module of this.modules) {
      const { status, body } = module;
      if (status !== Status.Wanted || (isPromise(body) && promiseData(body).state === PromiseState.Pending)) continue;
      module.body = undefined;
      table.busy.delete(module);
      if (module === this.modules[0] && this.modules.length === 1 && !isPromise(body)) table.forget(module);
    }
  }

  private addDependencies(realm: Realm, module: Module): void {
    const { requests } = module.record;
    realm.meter.charge(requests.length);
    module.dependencies = requests.map((request) =>
      requestModule(realm, request, module.name, { source: (module.code as Code).source, offset: request.offset }),
    );
    for (const dependency of module.dependencies) this.add(realm, dependency, module);
  }

  private ask(realm: Realm, index: number): void {
    const module = this.modules[index];
    if (module.status !== Status.Wanted || realm.state(moduleTable).busy.has(module)) return;
    noteAnswer(realm, module, realm.runtime.host.loadModule(module.name, this.referrerAt(index)));
  }

  private referrerAt(index: number): string {
    return index === 0 ? this.referrer : this.importers[index].name;
  }

  private siteAt(index: number): Site | undefined {
    const { code, record, dependencies } = this.importers[index];
    const request = record.requests[dependencies.indexOf(this.modules[index])];
    return code && request && { source: code.source, offset: request.offset };
  }

  bytes(): number {
    return Bytes.Cell + Bytes.Map + 2 * Bytes.Array + this.modules.length * (Bytes.MapEntry + 2 * Bytes.Word);
  }

  traceChildren(tracer: Tracer): void {
    tracer.values(this.modules);
    tracer.values(this.importers);
  }

  restored(): void {
    for (const module of this.modules) this.seen.add(module);
  }
}
registerCell(
  "ModuleLoading",
  Loading,
  () => new Loading(blank),
  () => ({
    referrer: field.text,
    modules: field.list(field.cell(Module)),
    importers: field.list(field.cell(Module)),
    cursor: field.number,
  }),
);

function compileText(realm: Realm, module: Module, text: string): void {
  const format = formats.get(extensionOf(module.name)) ?? formats.find(ANY_EXTENSION);
  const body = format(realm, module.name, text);
  if (body instanceof JsObject) module.define(realm, DEFAULT_EXPORT_ONLY, undefined, body);
  else defineCompiled(realm, module, body);
}
