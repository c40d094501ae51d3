/** A module in one realm, and the realm's table of them. */

import { type Code, UNSET } from "../../bytecode/code.ts";
import { Bytes, blank, type Cell, type Slot, type Tracer, type Value } from "../../heap/cell.ts";
import { Environment, makeEnvironment } from "../../heap/environment.ts";
import { field, registerCell } from "../../heap/fields.ts";
import { JsObject } from "../../objects/js/model/object.ts";
import type { RunScope } from "../../objects/js/realm/host.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import { defineState } from "../../objects/js/realm/realm-state.ts";
import type { IndirectExport, LocalExport, ModuleRecord } from "./module-record.ts";
import { recordFromText, recordToText } from "./stored-record.ts";

/** Stored in snapshots. */
export const enum Status {
  /** It has been asked for, but its text is not known. */
  Wanted = 0,
  Compiled = 1,
  Linked = 2,
  Evaluating = 3,
  EvaluatingAsync = 4,
  Evaluated = 5,
  Failed = 6,
  /** No module has this name: what it means depends on who asks. */
  Redirected = 7,
}

/** What a module's text is taken as. One name can be a module of each type. */
export type ModuleType = "code" | "json" | "text" | "bytes";

/** `asyncOrder` of a module that waits for nothing. */
export const NOT_ASYNC = 0;

const MODULE_BYTES = Bytes.Cell + 30 * Bytes.Word + 2 * Bytes.Array + Bytes.Map + Bytes.MapEntry;
/** The size of a parsed record and its table of exports, for each character of its JSON. */
const RECORD_BYTES_PER_CHARACTER = 4;

/** The record of a module that is not an ES module. */
export const DEFAULT_EXPORT_ONLY: ModuleRecord = {
  awaits: false,
  linkCount: 1,
  requests: [],
  imports: [],
  localExports: [{ exportName: "default", link: 0 }],
  indirectExports: [],
  starExports: [],
};

/** The variable behind an import or export. */
export type Box = Environment;

export const makeBox = (realm: Realm): Box => makeEnvironment(realm.meter, undefined, 1, 0);

/** What a CommonJS or library module has. Its named exports are the properties of its value, known once it has run. */
export class DynamicExports implements Cell {
  mark = 0;
  /** The named exports that have been read. */
  boxes = new Map<string, Box>();
  /** The imports that wait for its value: each a module, and an index into that module's `imports`. */
  importers: Module[] = [];
  entries: number[] = [];

  /** `definition` is the function around a CommonJS text, or the target in a library as a string. */
  constructor(public definition: Value) {}

  bytes(): number {
    const waiting = 2 * (Bytes.Array + this.entries.length * Bytes.Word);
    return Bytes.Cell + Bytes.Map + this.boxes.size * Bytes.MapEntry + waiting;
  }

  traceChildren(tracer: Tracer): void {
    tracer.value(this.definition);
    tracer.values(this.importers);
    for (const box of this.boxes.values()) tracer.value(box);
  }
}
registerCell(
  "DynamicExports",
  DynamicExports,
  () => new DynamicExports(undefined),
  () => ({
    definition: field.value,
    boxes: field.map(field.text, field.cell(Environment)),
    importers: field.list(field.cell(Module)),
    entries: field.list(field.number),
  }),
);

/** https://tc39.es/ecma262/#sec-cyclic-module-records */
export class Module implements Cell {
  mark = 0;
  status = Status.Wanted;
  record = DEFAULT_EXPORT_ONLY;
  exports = new Map<string, LocalExport | IndirectExport>();
  /** Only an ES module has it. */
  code: Code | undefined = undefined;
  /** While Wanted, what the host answered. Then the frame of an ES module, or a function that gives the default export. */
  body: Value = undefined;
  dynamic: DynamicExports | undefined = undefined;
  /** While Wanted, the key of the request that the host was asked. */
  askedAs = "";
  /** Set in the stand-in that `import()` and `require` hold while they load: the module that their request means. */
  target: Module | undefined = undefined;
  /** One for each request of the record, once they have been asked for. */
  dependencies: Module[] = [];
  links: Environment = new Environment(undefined, []);
  /** The indices of its imports that a dynamic module may still provide. */
  lateImports: number[] | undefined = undefined;
  namespace: Box | undefined = undefined;
  deferredNamespace: Box | undefined = undefined;
  requiredNamespace: Box | undefined = undefined;
  meta: JsObject | undefined = undefined;
  error: Value = undefined;

  // The state of its evaluation.
  /** What must run before it, if `import defer` makes that differ from its dependencies. */
  prerequisites: Module[] | undefined = undefined;
  promise: JsObject | undefined = undefined;
  cycleRoot: Module | undefined = undefined;
  asyncParents: Module[] = [];
  asyncOrder = NOT_ASYNC;
  pendingDependencies = 0;
  /** Its number in the realm's depth-first order, and the least number that it reaches. */
  index = 0;
  ancestorIndex = 0;
  /** How many dependencies have been visited. One more than there are, once its own turn has come. */
  cursor = 0;

  recordText = "";
  /** While it is busy, the run that made it so. No snapshot holds it, since a snapshot has one run at most. */
  scope: RunScope | undefined = undefined;

  constructor(
    public name: string,
    public type: ModuleType,
  ) {}

  /** UNSET until a module that is not an ES module has run. */
  get defaultExport(): Slot {
    return (this.links.slots[0] as Box).slots[0];
  }

  /** Takes what the compiler made, and gives each local export its box. */
  define(realm: Realm, record: ModuleRecord, code: Code | undefined, body: Value): void {
    const recordText = recordToText(record);
    realm.meter.reserve(recordText.length * RECORD_BYTES_PER_CHARACTER + record.linkCount * Bytes.Word);
    const links = makeEnvironment(realm.meter, undefined, record.linkCount, 0);
    for (const { link } of record.localExports) if (links.slots[link] === UNSET) links.slots[link] = makeBox(realm);
    this.recordText = recordText;
    this.useRecord(record);
    this.links = links;
    this.code = code;
    this.body = body;
    this.askedAs = "";
    this.status = Status.Compiled;
    realm.state(moduleTable).busy.delete(this);
  }

  private useRecord(record: ModuleRecord): void {
    this.record = record;
    for (const entry of [...record.localExports, ...record.indirectExports]) this.exports.set(entry.exportName, entry);
  }

  bytes(): number {
    const lists = this.dependencies.length + this.asyncParents.length;
    const rareLists = (this.lateImports?.length ?? 0) + (this.prerequisites?.length ?? 0);
    const texts = this.name.length + this.askedAs.length + this.recordText.length * RECORD_BYTES_PER_CHARACTER;
    return MODULE_BYTES + (lists + rareLists) * Bytes.Word + texts;
  }

  traceChildren(tracer: Tracer): void {
    if (this.code !== undefined) tracer.code(this.code);
    tracer.values([this.body, this.dynamic, this.target, this.links, this.namespace, this.deferredNamespace]);
    tracer.values([this.requiredNamespace, this.meta, this.error, this.promise, this.cycleRoot]);
    tracer.values(this.dependencies);
    tracer.values(this.asyncParents);
  }

  restored(): void {
    if (this.recordText !== "") this.useRecord(recordFromText(this.recordText));
  }
}
registerCell(
  "Module",
  Module,
  () => new Module(blank, "code"),
  () => ({
    name: field.text,
    type: field.text,
    status: field.number,
    recordText: field.text,
    code: field.optional(field.code),
    body: field.value,
    dynamic: field.optional(field.cell(DynamicExports)),
    askedAs: field.text,
    target: field.optional(field.cell(Module)),
    dependencies: field.list(field.cell(Module)),
    links: field.cell(Environment),
    lateImports: field.optional(field.list(field.number)),
    namespace: field.optional(field.cell(Environment)),
    deferredNamespace: field.optional(field.cell(Environment)),
    requiredNamespace: field.optional(field.cell(Environment)),
    meta: field.optional(field.cell(JsObject)),
    error: field.value,
    prerequisites: field.optional(field.list(field.cell(Module))),
    promise: field.optional(field.cell(JsObject)),
    cycleRoot: field.optional(field.cell(Module)),
    asyncParents: field.list(field.cell(Module)),
    asyncOrder: field.number,
    pendingDependencies: field.number,
    index: field.number,
    ancestorIndex: field.number,
    cursor: field.number,
  }),
);

/** The module behind a stand-in. */
export const targetOf = (module: Module): Module => module.target ?? module;

const keyOf = (name: string, type: ModuleType): string => type[0] + name;

export class ModuleTable implements Cell {
  mark = 0;
  /** Numbers the depth-first visits and the starts of asynchronous evaluations. */
  counter = 0;
  /** The modules that wait for the host or are running. */
  busy = new Set<Module>();
  /** What each request for a Redirected name means, by the request's key. */
  resolutions = new Map<string, Module>();
  /** The module that the latest run of a module started with. */
  entry: Module | undefined = undefined;
  readonly byName = new Map<string, Module>();
  private keyBytes = 0;

  find(name: string, type: ModuleType): Module | undefined {
    return this.byName.get(keyOf(name, type));
  }

  /** Takes the place of any module with that name. */
  add(realm: Realm, name: string, type: ModuleType): Module {
    const module = new Module(name, type);
    realm.meter.reserve(module.bytes());
    this.byName.set(keyOf(name, type), module);
    return module;
  }

  resolve(realm: Realm, key: string, module: Module): void {
    if (!this.resolutions.has(key)) {
      realm.meter.reserve(Bytes.MapEntry + key.length);
      this.keyBytes += key.length;
    }
    this.resolutions.set(key, module);
  }

  /** Forgets a module that could not be loaded, so that asking for missing ones leaves nothing behind. */
  forget(module: Module): void {
    const { name, type, askedAs } = module;
    if (this.find(name, type) === module) this.byName.delete(keyOf(name, type));
    if (this.resolutions.get(askedAs) === module && this.resolutions.delete(askedAs)) this.keyBytes -= askedAs.length;
  }

  bytes(): number {
    return (this.busy.size + this.resolutions.size) * Bytes.MapEntry + this.keyBytes;
  }

  traceChildren(tracer: Tracer): void {
    tracer.value(this.entry);
    for (const modules of [this.byName, this.resolutions, this.busy]) {
      for (const module of modules.values()) tracer.value(module);
    }
  }

  restored(): void {
    for (const key of this.resolutions.keys()) this.keyBytes += key.length;
  }
}
registerCell(
  "ModuleTable",
  ModuleTable,
  () => new ModuleTable(),
  () => ({
    counter: field.number,
    modules: field.late(
      field.list(field.cell(Module)),
      (table) => [...table.byName.values()],
      (table, modules) => {
        for (const module of modules) table.byName.set(keyOf(module.name, module.type), module);
      },
    ),
    busy: field.set(field.cell(Module)),
    resolutions: field.map(field.text, field.cell(Module)),
    entry: field.optional(field.cell(Module)),
  }),
);

export const moduleTable = defineState("modules", ModuleTable, () => new ModuleTable());

export function markBusy(realm: Realm, module: Module): void {
  module.scope = realm.runtime.host.scope;
  realm.state(moduleTable).busy.add(module);
}

export const isBusyInThisRun = (realm: Realm, module: Module): boolean =>
  realm.state(moduleTable).busy.has(module) && (module.scope ?? realm.runtime.host.scope) === realm.runtime.host.scope;
