/** A module in one realm, and the realm's table of them. */

import { type Code, UNSET } from "../../bytecode/code.ts";
import { Bytes, blank, type Cell, type Tracer, type Value } from "../../heap/cell.ts";
import { Environment, makeEnvironment } from "../../heap/environment.ts";
import { field, registerCell } from "../../heap/fields.ts";
import { JsObject } from "../../objects/js/model/object.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import { defineState } from "../../objects/js/realm/realm-state.ts";
import type { IndirectExport, LocalExport, ModuleRecord } from "./module-record.ts";
import { recordFromText, recordToText } from "./stored-record.ts";

/** Stored in snapshots. */
export const enum Status {
  /** It has been asked for, but its text is not known. */
  Wanted,
  Compiled,
  Linked,
  Evaluating,
  EvaluatingAsync,
  Evaluated,
  Failed,
}

/** `asyncOrder` of a module that waits for nothing. */
export const NOT_ASYNC = 0;

const MODULE_BYTES = Bytes.Cell + 24 * Bytes.Word + 2 * Bytes.Array + Bytes.Map + Bytes.MapEntry;
/** The size of a parsed record and its table of exports, for each character of its JSON. */
const RECORD_BYTES_PER_CHARACTER = 4;

/** The record of a JSON or apfl module. */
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

/** https://tc39.es/ecma262/#sec-cyclic-module-records */
export class Module implements Cell {
  mark = 0;
  status = Status.Wanted;
  record = DEFAULT_EXPORT_ONLY;
  exports = new Map<string, LocalExport | IndirectExport>();
  /** Only JavaScript has it. */
  code: Code | undefined = undefined;
  /** While Wanted, what the host answered. Then the frame of JavaScript, or a function that gives the default export. */
  body: Value = undefined;
  /** One for each request of the record, once they have been asked for. */
  dependencies: Module[] = [];
  links: Environment = new Environment(undefined, []);
  namespace: Box | undefined = undefined;
  meta: JsObject | undefined = undefined;
  error: Value = undefined;

  // The state of its evaluation.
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

  private recordText = "";

  constructor(
    public name: string,
    public isJson: boolean,
  ) {}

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
    this.status = Status.Compiled;
  }

  private useRecord(record: ModuleRecord): void {
    this.record = record;
    for (const entry of [...record.localExports, ...record.indirectExports]) this.exports.set(entry.exportName, entry);
  }

  bytes(): number {
    const references = this.dependencies.length + this.asyncParents.length;
    const texts = this.name.length + this.recordText.length * RECORD_BYTES_PER_CHARACTER;
    return MODULE_BYTES + references * Bytes.Word + texts;
  }

  traceChildren(tracer: Tracer): void {
    if (this.code !== undefined) tracer.code(this.code);
    tracer.value(this.body);
    tracer.value(this.links);
    tracer.value(this.namespace);
    tracer.value(this.meta);
    tracer.value(this.error);
    tracer.value(this.promise);
    tracer.value(this.cycleRoot);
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
  () => new Module(blank, false),
  () => ({
    name: field.text,
    isJson: field.boolean,
    status: field.number,
    recordText: field.text,
    code: field.optional(field.code),
    body: field.value,
    dependencies: field.list(field.cell(Module)),
    links: field.cell(Environment),
    namespace: field.optional(field.cell(Environment)),
    meta: field.optional(field.cell(JsObject)),
    error: field.value,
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

const keyOf = (name: string, isJson: boolean): string => (isJson ? "j" : "m") + name;

export class ModuleTable implements Cell {
  mark = 0;
  /** Numbers the depth-first visits and the starts of asynchronous evaluations. */
  counter = 0;
  /** The modules that wait for the host or are being evaluated. */
  busy = new Set<Module>();
  readonly byName = new Map<string, Module>();

  find(name: string, isJson: boolean): Module | undefined {
    return this.byName.get(keyOf(name, isJson));
  }

  /** Takes the place of any module with that name. */
  add(realm: Realm, name: string, isJson: boolean): Module {
    const module = new Module(name, isJson);
    realm.meter.reserve(module.bytes());
    this.byName.set(keyOf(name, isJson), module);
    return module;
  }

  /** Forgets a module that could not be loaded, so that asking for missing ones leaves nothing behind. */
  forget(module: Module): void {
    if (this.find(module.name, module.isJson) === module) this.byName.delete(keyOf(module.name, module.isJson));
  }

  bytes(): number {
    return this.busy.size * Bytes.MapEntry;
  }

  traceChildren(tracer: Tracer): void {
    for (const module of this.byName.values()) tracer.value(module);
    for (const module of this.busy) tracer.value(module);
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
      ({ byName }) => [...byName.values()],
      ({ byName }, modules) => {
        for (const module of modules) byName.set(keyOf(module.name, module.isJson), module);
      },
    ),
    busy: field.set(field.cell(Module)),
  }),
);

export const moduleTable = defineState("modules", ModuleTable, () => new ModuleTable());
