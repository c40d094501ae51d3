/**
 * Gets the sources of a module's graph from the host, and compiles them.
 *
 * A request first means a Wanted module under the requested name. If the host answers with another name, that module
 * becomes Redirected, and from then on each request for the name is put to the host with its own referrer, since
 * "lodash" may be another file for each package. Whoever holds a Redirected module therefore requests it again.
 */

import type { Code } from "../../bytecode/code.ts";
import { SourceError } from "../../bytecode/source.ts";
import { Bytes, blank, type Cell, type Tracer, type Value } from "../../heap/cell.ts";
import { field, registerCell } from "../../heap/fields.ts";
import { isString, makeString, ownTextOf } from "../../heap/strings.ts";
import { clip } from "../../objects/js/errors/describe.ts";
import type { Thrown } from "../../objects/js/errors/errors.ts";
import { HOW_TO_GET_NODE } from "../../objects/js/errors/messages/core.ts";
import { messages } from "../../objects/js/errors/messages/modules.ts";
import { makeFunction, makeNativeClosure } from "../../objects/js/kinds/function.ts";
import { defineClosure } from "../../objects/js/library/library.ts";
import type { JsObject } from "../../objects/js/model/object.ts";
import { defineData } from "../../objects/js/operations/access.ts";
import type { RequestKind } from "../../objects/js/realm/host.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import { libraryImport, usesCommonJs } from "../libraries/modules.ts";
import { isPromise, markHandled, PromiseState, promiseData } from "../promise.ts";
import { errorAt, type Site } from "./errors.ts";
import {
  DEFAULT_EXPORT_ONLY,
  DynamicExports,
  isBusyInThisRun,
  Module,
  type ModuleType,
  markBusy,
  moduleTable,
  Status,
} from "./module.ts";
import type { CompiledModule, ModuleRequest } from "./module-record.ts";
import { compileOnce, type ModuleFormat, ModuleSource, moduleLanguages } from "./module-source.ts";
import { extensionOf, normalizePath, resolveSpecifier } from "./specifiers.ts";

export const MAX_MODULE_NAME = 4096;
const STEPS_PER_REQUEST = 32;
const ATTRIBUTE_TYPES = ["json", "text", "bytes"];
const FORMATS: Record<string, ModuleFormat> = {
  ".mjs": "module",
  ".mts": "module",
  ".cjs": "commonjs",
  ".cts": "commonjs",
  ".json": "json",
};

const typeOfName = (name: string): ModuleType => (extensionOf(name) === ".json" ? "json" : "code");

const isNamedAsCode = (name: string): boolean =>
  /^\.[cm]?[jt]s$/.test(extensionOf(name)) || moduleLanguages.get(extensionOf(name)) !== undefined;

const requestKey = (name: string, type: ModuleType, kind: RequestKind, referrer: string): string =>
  `${type[0]}${kind[0]}${referrer.length} ${referrer}${name}`;

/** The module that a name means to a referrer. If the realm has not met it yet, it is Wanted. */
function lookUp(realm: Realm, name: string, type: ModuleType, kind: RequestKind, referrer: string): Module {
  realm.meter.charge(STEPS_PER_REQUEST + (name.length + referrer.length) / 4);
  const table = realm.state(moduleTable);
  const named = table.find(name, type) ?? table.add(realm, name, type);
  if (named.status !== Status.Redirected) return named;
  const key = requestKey(name, type, kind, referrer);
  const resolved = table.resolutions.get(key);
  // A loader need not know a module by its real name, so one that has lost its text is asked for as it was at first.
  const hasLostText = resolved?.status === Status.Wanted && resolved.name !== name && !table.busy.has(resolved);
  if (resolved !== undefined && resolved.status !== Status.Redirected && !hasLostText) return resolved;
  const wanted = new Module(name, type);
  realm.meter.reserve(wanted.bytes());
  table.resolve(realm, key, wanted);
  return wanted;
}

type Request = Pick<ModuleRequest, "specifier" | "attributes">;

function nameOf(realm: Realm, specifier: string, referrer: string, site?: Site): string {
  if (specifier.length > MAX_MODULE_NAME) {
    throw errorAt(realm, "TypeError", messages.moduleNameTooLong(MAX_MODULE_NAME), site);
  }
  const name = resolveSpecifier(specifier, referrer);
  // "./util" is a file, also where a library has "util".
  return name !== specifier && libraryImport(realm, name) !== undefined ? `./${name}` : name;
}

function typeOf(realm: Realm, name: string, { attributes }: Request, site?: Site): ModuleType {
  for (const [key, value] of attributes) {
    if (key !== "type") {
      throw errorAt(realm, site ? "SyntaxError" : "TypeError", messages.moduleAttribute(clip(key)), site);
    }
    if (!ATTRIBUTE_TYPES.includes(value)) throw errorAt(realm, "TypeError", messages.moduleType(clip(value)), site);
    if (value === "json" && isNamedAsCode(name)) throw errorAt(realm, "TypeError", messages.moduleNotJson(name), site);
  }
  return (attributes[0]?.[1] as ModuleType | undefined) ?? typeOfName(name);
}

/** A stand-in for what `import()` or `require` asks for. Loading gives it its `target`. */
export function requestModule(realm: Realm, request: Request, referrer: string, kind: RequestKind = "import"): Module {
  let name = nameOf(realm, request.specifier, referrer);
  if (kind === "require" && name.startsWith("/")) name = normalizePath(name);
  // To `require`, "./lib/" and ".." are folders, even if there is a lib.js.
  if (kind === "require" && /(^|\/)\.{0,2}$/.test(request.specifier) && !name.endsWith("/")) name = `${name || "."}/`;
  const standIn = new Module(name, typeOf(realm, name, request));
  realm.meter.allocate(standIn.bytes());
  standIn.status = Status.Redirected;
  standIn.target = lookUp(realm, name, standIn.type, kind, referrer);
  return standIn;
}

export function defineCompiled(realm: Realm, module: Module, { code, ...record }: CompiledModule): void {
  module.define(realm, record, code, undefined);
}

/** Keeps what the host's loader gave for a Wanted module. */
function noteAnswer(realm: Realm, module: Module, answer: Value): void {
  module.body = answer;
  markBusy(realm, module);
  if (isPromise(answer)) markHandled(realm, answer);
}

const dynamicBody = defineClosure("dynamic module", (realm, _receiver, _args, callee) =>
  realm.runtime.invoke(realm.intrinsic("runDynamicModule"), undefined, [callee.s0, undefined]),
);

function defineDynamic(realm: Realm, module: Module, definition: Value): void {
  module.dynamic = new DynamicExports(definition);
  realm.meter.allocate(module.dynamic.bytes());
  module.define(realm, DEFAULT_EXPORT_ONLY, undefined, makeNativeClosure(realm, dynamicBody, module));
}

/** With the prefix, or one of the usual ones that no file of a script's is likely to be named after. */
const NODE_MODULES =
  /^(?:node:|(?:assert|buffer|child_process|crypto|events|fs|os|path|readline|stream|url|util|zlib)(?:$|\/(?:promises|strict)$))/;

export function missingModule(realm: Realm, name: string, referrer: string, kind: RequestKind, site?: Site): Thrown {
  const hint = NODE_MODULES.test(name) && !usesCommonJs(realm) ? `. ${HOW_TO_GET_NODE}` : "";
  const thrown = errorAt(realm, "Error", messages.moduleMissing(name, referrer) + hint, site);
  // Packages tell a missing optional dependency by it.
  const code = kind === "require" ? "MODULE_NOT_FOUND" : usesCommonJs(realm) ? "ERR_MODULE_NOT_FOUND" : undefined;
  if (code !== undefined) defineData(realm, thrown.value as JsObject, "code", code);
  return thrown;
}

/** A breadth-first walk over the modules that are not linked yet, so that the host can load many at once. */
export class Loading implements Cell {
  mark = 0;
  /** The queue. A module comes again after those of its dependencies that were Wanted, in case they were Redirected. */
  modules: Module[] = [];
  /** For each of the modules, the one that asked for it. The root has itself. */
  importers: Module[] = [];
  cursor = 0;
  standIn: Module | undefined = undefined;
  /** The modules of the graph, each once. */
  readonly seen = new Set<Module>();

  /** `referrer` names what asks for the root. For `require`, the host is asked for one module at a time. */
  constructor(
    public referrer: string,
    public kind: RequestKind = "import",
  ) {}

  get current(): Module {
    return this.modules[this.cursor];
  }

  addRoot(realm: Realm, root: Module): void {
    if (root.target !== undefined) this.standIn = root;
    this.add(realm, root.target ?? root);
  }

  /** Goes on to the next module that needs its text, and gives it. Undefined when all have been compiled. */
  advance(realm: Realm): Module | undefined {
    do {
      for (; this.cursor < this.modules.length; this.cursor++) {
        const { current } = this;
        if (current.status === Status.Wanted) {
          this.askAhead(realm, this.cursor);
          return current;
        }
        if (current.status === Status.Compiled) this.addDependencies(realm, current);
      }
    } while (this.followRoot(realm));
    return undefined;
  }

  /** For `require`: the host's answer for the current module. A native must return it at once, as the run may block. */
  askAndWait(realm: Realm): Value {
    const { current } = this;
    const hasAnswer = isBusyInThisRun(realm, current) && !isPromise(current.body);
    return hasAnswer ? current.body : this.ask(realm, this.cursor, true);
  }

  /** Takes the answer for the current module, unless another walk has done so. True if it is JSON for the caller to parse. */
  receive(realm: Realm, answer: Value): boolean {
    const module = this.current;
    if (module.status !== Status.Wanted) return false;
    const isNamed = realm.state(moduleTable).find(module.name, module.type) === module;
    if (!isString(answer)) {
      if (answer instanceof ModuleSource) this.takeSource(realm, answer);
      else this.takeFromLibrary(realm);
    } else if (module.type === "json" && isNamed) return true;
    else this.takeSource(realm, new ModuleSource(ownTextOf(realm.meter, answer)));
    return false;
  }

  /** After a failure, lets a later import ask the host afresh. Answers that are still on their way are kept. */
  fail(realm: Realm): void {
    const table = realm.state(moduleTable);
    for (const module of this.seen) {
      const { status, body } = module;
      if (status !== Status.Wanted || (isPromise(body) && promiseData(body).state === PromiseState.Pending)) continue;
      module.body = undefined;
      table.busy.delete(module);
      if (this.seen.size === 1 && !isPromise(body)) table.forget(module);
    }
  }

  private add(realm: Realm, module: Module, importer = module): void {
    if (module.status >= Status.Linked || this.seen.has(module)) return;
    this.seen.add(module);
    this.enqueue(realm, module, importer);
    this.askAhead(realm, this.modules.length - 1);
  }

  private enqueue(realm: Realm, module: Module, importer: Module): void {
    realm.meter.allocate(Bytes.MapEntry + 2 * Bytes.Word);
    this.modules.push(module);
    this.importers.push(importer);
  }

  private followRoot(realm: Realm): boolean {
    const { standIn } = this;
    if (standIn?.target?.status !== Status.Redirected) return false;
    standIn.target = lookUp(realm, standIn.name, standIn.type, this.kind, this.referrer);
    this.add(realm, standIn.target);
    return true;
  }

  private addDependencies(realm: Realm, module: Module): void {
    const { record, dependencies } = module;
    realm.meter.charge(record.requests.length);
    module.dependencies = record.requests.map((request, index) => {
      const known: Module | undefined = dependencies[index];
      if (known !== undefined && known.status !== Status.Wanted && known.status !== Status.Redirected) return known;
      const site = { source: (module.code as Code).source, offset: request.offset };
      const name = nameOf(realm, request.specifier, module.name, site);
      return lookUp(realm, name, typeOf(realm, name, request, site), "import", module.name);
    });
    for (const dependency of module.dependencies) this.add(realm, dependency, module);
    if (module.dependencies.some(({ status }) => status === Status.Wanted)) this.enqueue(realm, module, module);
  }

  private askAhead(realm: Realm, index: number): void {
    const module = this.modules[index];
    // Another run's answer would never come if that run ended first.
    if (this.kind === "require" || module.status !== Status.Wanted || isBusyInThisRun(realm, module)) return;
    noteAnswer(realm, module, this.ask(realm, index, false));
  }

  private ask(realm: Realm, index: number, blocks: boolean): Value {
    const module = this.modules[index];
    const [kind, referrer] = this.askerAt(index);
    module.askedAs = requestKey(module.name, module.type, kind, referrer);
    return realm.runtime.host.loadModule(module.name, referrer, kind, blocks);
  }

  /** The module that has the real name, which the current one's request now means. */
  private settleOn(realm: Realm, name: string, type: ModuleType): Module {
    const table = realm.state(moduleTable);
    const wanted = this.current;
    let real = table.find(name, type);
    if (real === wanted) return real;
    if (real === undefined || real.status === Status.Redirected) real = table.add(realm, name, type);
    table.resolve(realm, wanted.askedAs, real);
    table.busy.delete(wanted);
    wanted.status = Status.Redirected;
    wanted.body = undefined;
    return real;
  }

  private takeFromLibrary(realm: Realm): void {
    const { name, type } = this.current;
    const target = type === "code" ? libraryImport(realm, name) : undefined;
    const [kind, referrer] = this.askerAt(this.cursor);
    if (target === undefined) throw missingModule(realm, name, referrer, kind, this.siteAt(this.cursor));
    const module = this.settleOn(realm, `library:${target}`, type);
    if (module.status === Status.Wanted) defineDynamic(realm, module, makeString(realm.meter, target));
  }

  private takeSource(realm: Realm, source: ModuleSource): void {
    const wanted = this.current;
    const name = source.filename || wanted.name;
    const mayBeCommonJs = usesCommonJs(realm) || this.askerAt(this.cursor)[0] === "require";
    const format = source.format || (FORMATS[extensionOf(name)] ?? (mayBeCommonJs ? "commonjs" : "module"));
    const hasAttribute = wanted.type !== typeOfName(wanted.name);
    if (hasAttribute && wanted.type === "json" && format !== "json" && (source.format || isNamedAsCode(name))) {
      throw errorAt(realm, "TypeError", messages.moduleNotJson(name), this.siteAt(this.cursor));
    }
    const type = hasAttribute ? wanted.type : format === "json" ? "json" : "code";
    const known = realm.state(moduleTable).find(name, type);
    const isNew = known === undefined || known.status === Status.Wanted || known.status === Status.Redirected;
    // Compiling may fail, and must then leave the request as it was.
    const define = isNew ? definerOf(realm, source, name, type, format) : undefined;
    const module = this.settleOn(realm, name, type);
    define?.(module);
  }

  private askerAt(index: number): [kind: RequestKind, referrer: string] {
    const importer = this.importers[index];
    return importer === this.modules[index] ? [this.kind, this.referrer] : ["import", importer.name];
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
    tracer.value(this.standIn);
    tracer.values(this.modules);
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
    kind: field.text,
    modules: field.list(field.cell(Module)),
    importers: field.list(field.cell(Module)),
    cursor: field.number,
    standIn: field.optional(field.cell(Module)),
  }),
);

/** Compiles a source, and gives what makes a module of the result. */
function definerOf(
  realm: Realm,
  source: ModuleSource,
  name: string,
  type: ModuleType,
  format: ModuleFormat,
): (module: Module) => void {
  const { meter } = realm;
  // It stays Wanted, with an answer that guest code parses.
  if (type === "json") return (module) => noteAnswer(realm, module, makeString(meter, source.text));
  const language = type !== "code" ? `type ${type}` : source.format ? "" : extensionOf(name);
  const body = moduleLanguages.get(language)?.prepare?.(realm, name, source);
  if (body !== undefined) return (module) => module.define(realm, DEFAULT_EXPORT_ONLY, undefined, body);
  try {
    const compiled = compileOnce(realm, source, name, format);
    if ("requests" in compiled) return (module) => defineCompiled(realm, module, compiled);
    return (module) => defineDynamic(realm, module, makeFunction(realm, compiled.code));
  } catch (error) {
    throw error instanceof SourceError ? errorAt(realm, "SyntaxError", error.message, error) : error;
  }
}
