/** https://tc39.es/ecma262/#sec-module-namespace-exotic-objects */

import { UNSET } from "../../bytecode/code.ts";
import { Bytes, blank, type Cell, type Slot, type Tracer, type Value } from "../../heap/cell.ts";
import { Environment } from "../../heap/environment.ts";
import { field, registerCell } from "../../heap/fields.ts";
import { symbols } from "../../heap/symbols.ts";
import { describeKey } from "../../objects/js/errors/describe.ts";
import { Thrown } from "../../objects/js/errors/errors.ts";
import { messages as coreMessages } from "../../objects/js/errors/messages/core.ts";
import { messages } from "../../objects/js/errors/messages/modules.ts";
import { defineBehaviour, ordinary } from "../../objects/js/kinds/ordinary.ts";
import { Indexing } from "../../objects/js/model/behaviour.ts";
import { makeObject } from "../../objects/js/model/create.ts";
import { type Key, keyOfText } from "../../objects/js/model/keys.ts";
import { JsObject } from "../../objects/js/model/object.ts";
import { Attribute, type Descriptor, descriptorOf, isAccessorDescriptor } from "../../objects/js/model/property.ts";
import { addOwn, closeObject, ownContent } from "../../objects/js/model/storage.ts";
import { sameValue } from "../../objects/js/operations/equality.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import { obstacleToSyncEvaluation } from "./graph.ts";
import { type Box, Module, makeBox, Status } from "./module.ts";
import type { Phase } from "./module-record.ts";
import { Resolver } from "./resolution.ts";

class NamespaceData implements Cell {
  mark = 0;
  /** Made at the first touch, so that namespaces which export each other need no recursion. */
  boxes: Map<Key, Box> | undefined = undefined;

  constructor(
    public module: Module,
    /** It is from `import defer`: the first look at it runs the module. */
    public isDeferred = false,
  ) {}

  bytes(): number {
    return Bytes.Cell + Bytes.Map + (this.boxes?.size ?? 0) * Bytes.MapEntry;
  }

  traceChildren(tracer: Tracer): void {
    tracer.value(this.module);
    if (this.boxes !== undefined) for (const box of this.boxes.values()) tracer.value(box);
  }
}
registerCell(
  "Namespace",
  NamespaceData,
  () => new NamespaceData(blank),
  () => ({
    module: field.cell(Module),
    isDeferred: field.boolean,
    boxes: field.optional(field.map(field.value, field.cell(Environment))),
  }),
);

export const isNamespace = (value: Slot): value is JsObject =>
  value instanceof JsObject && value.payload instanceof NamespaceData;

/** Undefined for a name that is ambiguous, or whose getter in a CommonJS module throws. */
function boxOf(resolver: Resolver, module: Module, name: string): Box | undefined {
  try {
    const found = resolver.resolve(module, name);
    return found instanceof Environment ? found : undefined;
  } catch (error) {
    if (error instanceof Thrown) return undefined;
    throw error;
  }
}

/** The variables of a namespace, in the order of their names. One that is not initialised yet holds UNSET. */
export function boxesOf(realm: Realm, namespace: JsObject): Map<Key, Box> {
  const data = namespace.payload as NamespaceData;
  if (data.boxes !== undefined) return data.boxes;
  const resolver = new Resolver(realm, namespaceBox, true);
  const { names, isComplete } = resolver.exportedNames(data.module);
  const boxes = new Map<Key, Box>();
  for (const name of names) {
    const box = isHidden(data, name) ? undefined : boxOf(resolver, data.module, name);
    if (box !== undefined) boxes.set(keyOfText(name), box);
  }
  realm.meter.allocate(boxes.size * Bytes.MapEntry);
  if (isComplete) data.boxes = boxes;
  return boxes;
}

/** Awaiting a deferred namespace must not run its module. */
const isHidden = (data: NamespaceData, key: Key): boolean => data.isDeferred && key === "then";

const isName = (namespace: JsObject, key: Key): boolean =>
  typeof key !== "object" && !isHidden(namespace.payload as NamespaceData, key);

/** https://tc39.es/proposal-defer-import-eval/#sec-GetModuleExportsList */
function exportsOf(realm: Realm, namespace: JsObject): Map<Key, Box> {
  const { module, isDeferred } = namespace.payload as NamespaceData;
  if (isDeferred && (module.cycleRoot ?? module).status !== Status.Evaluated) {
    const obstacle = obstacleToSyncEvaluation(realm, module);
    if (obstacle !== undefined) throw realm.typeError(messages.moduleNotReady(module.name, obstacle.name));
    realm.runtime.journal.forgo();
    realm.runtime.call(realm.intrinsic("evaluateModule"), undefined, [module]);
  }
  return boxesOf(realm, namespace);
}

function exportedValue(realm: Realm, box: Box, key: Key): Value {
  const value = box.slots[0];
  if (value === UNSET) throw realm.referenceError(coreMessages.uninitialised(describeKey(key)));
  return value;
}

function getOwnProperty(realm: Realm, namespace: JsObject, key: Key): Descriptor | undefined {
  if (!isName(namespace, key)) return ordinary.getOwnProperty(realm, namespace, key);
  const box = exportsOf(realm, namespace).get(key);
  return box && descriptorOf(exportedValue(realm, box, key), Attribute.Writable | Attribute.Enumerable);
}

const namespaceBehaviour = defineBehaviour("module namespace", {
  indexing: Indexing.Exotic,
  intercepts: () => true,
  getOwnProperty,
  defineOwnProperty(realm, namespace, key, wanted) {
    if (!isName(namespace, key)) return ordinary.defineOwnProperty(realm, namespace, key, wanted);
    const current = getOwnProperty(realm, namespace, key);
    if (current === undefined || wanted.configurable || isAccessorDescriptor(wanted)) return false;
    if (wanted.enumerable === false || wanted.writable === false) return false;
    return !("value" in wanted) || sameValue(realm.meter, wanted.value, current.value);
  },
  hasProperty: (realm, namespace, key) =>
    isName(namespace, key) ? exportsOf(realm, namespace).has(key) : key === symbols.toStringTag,
  get(realm, namespace, key) {
    if (!isName(namespace, key)) return key === symbols.toStringTag ? (ownContent(namespace, key) as Value) : undefined;
    const box = exportsOf(realm, namespace).get(key);
    return box && exportedValue(realm, box, key);
  },
  set: () => false,
  delete: (realm, namespace, key) =>
    isName(namespace, key) ? !exportsOf(realm, namespace).has(key) : key !== symbols.toStringTag,
  ownKeys(realm, namespace) {
    const boxes = exportsOf(realm, namespace);
    realm.meter.charge(boxes.size);
    return [...boxes.keys(), symbols.toStringTag];
  },
});

function makeNamespace(realm: Realm, data: NamespaceData): Box {
  const namespace = makeObject(realm, null, data, namespaceBehaviour);
  addOwn(realm, namespace, symbols.toStringTag, data.isDeferred ? "Deferred Module" : "Module", Attribute.None);
  closeObject(realm.meter, namespace);
  const box = makeBox(realm);
  box.slots[0] = namespace;
  return box;
}

/** The box that holds a module's namespace object. */
export function namespaceBox(realm: Realm, module: Module, phase?: Phase): Box {
  const slot = phase === "defer" ? "deferredNamespace" : "namespace";
  module[slot] ??= makeNamespace(realm, new NamespaceData(module, phase === "defer"));
  return module[slot];
}

/** What `require` gives for an ES module: https://nodejs.org/api/modules.html#loading-ecmascript-modules-using-require */
export function requiredNamespace(realm: Realm, module: Module): Value {
  const namespace = namespaceBox(realm, module).slots[0] as JsObject;
  const boxes = boxesOf(realm, namespace);
  const chosen = boxes.get("module.exports");
  if (chosen !== undefined) return exportedValue(realm, chosen, "module.exports");
  if (!boxes.has("default") || boxes.has("__esModule")) return namespace;
  if (module.requiredNamespace === undefined) {
    // Transpiled code finds the default export by this mark.
    const mark = makeBox(realm);
    mark.slots[0] = true;
    const data = new NamespaceData(module);
    data.boxes = new Map([...boxes, ["__esModule", mark] as const].sort(([a], [b]) => (`${a}` < `${b}` ? -1 : 1)));
    realm.meter.reserve(data.bytes());
    module.requiredNamespace = makeNamespace(realm, data);
  }
  return module.requiredNamespace.slots[0] as Value;
}
