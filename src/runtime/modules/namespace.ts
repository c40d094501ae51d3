/** https://tc39.es/ecma262/#sec-module-namespace-exotic-objects */

import { UNSET } from "../../bytecode/code.ts";
import { Bytes, blank, type Cell, type Slot, type Tracer, type Value } from "../../heap/cell.ts";
import { Environment } from "../../heap/environment.ts";
import { field, registerCell } from "../../heap/fields.ts";
import { symbols } from "../../heap/symbols.ts";
import { describeKey } from "../../objects/js/errors/describe.ts";
import { messages } from "../../objects/js/errors/messages/core.ts";
import { defineBehaviour, ordinary } from "../../objects/js/kinds/ordinary.ts";
import { Indexing } from "../../objects/js/model/behaviour.ts";
import { makeObject } from "../../objects/js/model/create.ts";
import { type Key, keyOfText } from "../../objects/js/model/keys.ts";
import { JsObject } from "../../objects/js/model/object.ts";
import { Attribute, type Descriptor, descriptorOf, isAccessorDescriptor } from "../../objects/js/model/property.ts";
import { addOwn, closeObject } from "../../objects/js/model/storage.ts";
import { sameValue } from "../../objects/js/operations/equality.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import { type Box, Module, makeBox } from "./module.ts";
import { AMBIGUOUS, exportedNames, resolveExport } from "./resolution.ts";

class NamespaceData implements Cell {
  mark = 0;
  /** Made at the first touch, so that namespaces which export each other need no recursion. */
  boxes: Map<Key, Box> | undefined = undefined;

  constructor(public module: Module) {}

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
    boxes: field.optional(field.map(field.value, field.cell(Environment))),
  }),
);

export const isNamespace = (value: Slot): value is JsObject =>
  value instanceof JsObject && value.payload instanceof NamespaceData;

/** The variables of a namespace, in the order of their names. One that is not initialised yet holds UNSET. */
export function boxesOf(realm: Realm, namespace: JsObject): Map<Key, Box> {
  const data = namespace.payload as NamespaceData;
  if (data.boxes === undefined) {
    const boxes = new Map<Key, Box>();
    for (const name of exportedNames(realm, data.module)) {
      const box = resolveExport(realm, data.module, name, namespaceBox);
      if (box !== undefined && box !== AMBIGUOUS) boxes.set(keyOfText(name), box);
    }
    realm.meter.allocate(boxes.size * Bytes.MapEntry);
    data.boxes = boxes;
  }
  return data.boxes;
}

const isName = (key: Key): boolean => typeof key !== "object";

function exportedValue(realm: Realm, box: Box, key: Key): Value {
  const value = box.slots[0];
  if (value === UNSET) throw realm.referenceError(messages.uninitialised(describeKey(key)));
  return value;
}

function getOwnProperty(realm: Realm, namespace: JsObject, key: Key): Descriptor | undefined {
  if (!isName(key)) return ordinary.getOwnProperty(realm, namespace, key);
  const box = boxesOf(realm, namespace).get(key);
  return box && descriptorOf(exportedValue(realm, box, key), Attribute.Writable | Attribute.Enumerable);
}

const namespaceBehaviour = defineBehaviour("module namespace", {
  indexing: Indexing.Exotic,
  intercepts: () => true,
  getOwnProperty,
  defineOwnProperty(realm, namespace, key, wanted) {
    if (!isName(key)) return ordinary.defineOwnProperty(realm, namespace, key, wanted);
    const current = getOwnProperty(realm, namespace, key);
    if (current === undefined || wanted.configurable || isAccessorDescriptor(wanted)) return false;
    if (wanted.enumerable === false || wanted.writable === false) return false;
    return !("value" in wanted) || sameValue(realm.meter, wanted.value, current.value);
  },
  hasProperty: (realm, namespace, key) => key === symbols.toStringTag || boxesOf(realm, namespace).has(key),
  get(realm, namespace, key) {
    const box = boxesOf(realm, namespace).get(key);
    if (box !== undefined) return exportedValue(realm, box, key);
    return key === symbols.toStringTag ? "Module" : undefined;
  },
  set: () => false,
  delete: (realm, namespace, key) => key !== symbols.toStringTag && !boxesOf(realm, namespace).has(key),
  ownKeys(realm, namespace) {
    const boxes = boxesOf(realm, namespace);
    realm.meter.charge(boxes.size);
    return [...boxes.keys(), symbols.toStringTag];
  },
});

/** The box that holds a module's namespace object. */
export function namespaceBox(realm: Realm, module: Module): Box {
  if (module.namespace === undefined) {
    const namespace = makeObject(realm, null, new NamespaceData(module), namespaceBehaviour);
    addOwn(realm, namespace, symbols.toStringTag, "Module", Attribute.None);
    closeObject(realm.meter, namespace);
    module.namespace = makeBox(realm);
    module.namespace.slots[0] = namespace;
  }
  return module.namespace;
}
