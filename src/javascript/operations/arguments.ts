/** https://tc39.es/ecma262/#sec-arguments-exotic-objects */

import { UNSET } from "../../bytecode/code.ts";
import { Bytes, blank, type Cell, type Slot, type Tracer, type Value } from "../../heap/cell.ts";
import { Environment } from "../../heap/environment.ts";
import { field, registerCell } from "../../heap/fields.ts";
import { symbols } from "../../heap/symbols.ts";
import { isArrayObject, makeArray } from "../../objects/js/kinds/array.ts";
import {
  defineBehaviour,
  ordinary,
  ordinaryDefineOwnProperty,
  ordinaryDelete,
  ordinaryGet,
  ordinaryGetOwnProperty,
} from "../../objects/js/kinds/ordinary.ts";
import { defineOperations, leaf } from "../../objects/js/library/library.ts";
import { type Behaviour, Indexing } from "../../objects/js/model/behaviour.ts";
import { defineTemplate, instantiate, type Template } from "../../objects/js/model/create.ts";
import type { Key } from "../../objects/js/model/keys.ts";
import { ELEMENT_BYTES, isObject, type JsObject } from "../../objects/js/model/object.ts";
import { Accessor, Attribute, isAccessorDescriptor } from "../../objects/js/model/property.ts";
import { ownContent } from "../../objects/js/model/storage.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";

/** The payload of an arguments object that is tied to nothing. */
class Unmapped implements Cell {
  mark = 0;

  get builtinTag(): "Arguments" {
    return "Arguments";
  }

  bytes(): number {
    return Bytes.Cell;
  }

  traceChildren(): void {}
}
registerCell("UnmappedArguments", Unmapped, () => new Unmapped());

/** Ties the first elements of an arguments object to the first slots of an environment. */
class ParameterMap implements Cell {
  mark = 0;

  constructor(
    public environment: Environment,
    /** For each parameter, 1 while it is tied. */
    public tied: number[],
  ) {}

  get builtinTag(): "Arguments" {
    return "Arguments";
  }

  has(key: Key): key is number {
    return typeof key === "number" && key < this.tied.length && this.tied[key] === 1;
  }

  bytes(): number {
    return Bytes.Cell + Bytes.Array + (2 + this.tied.length) * Bytes.Word;
  }

  traceChildren(tracer: Tracer): void {
    tracer.value(this.environment);
  }
}
registerCell(
  "ParameterMap",
  ParameterMap,
  () => new ParameterMap(blank, []),
  () => ({
    environment: field.cell(Environment),
    tied: field.list(field.number),
  }),
);

const mapOf = (object: JsObject): ParameterMap => object.payload as ParameterMap;

const mapped = defineBehaviour("mappedArguments", {
  indexing: Indexing.Exotic,
  intercepts: (key) => typeof key === "number",
  getOwnProperty(realm, object, key) {
    const descriptor = ordinaryGetOwnProperty(realm, object, key);
    const map = mapOf(object);
    if (descriptor !== undefined && map.has(key)) descriptor.value = map.environment.slots[key] as Value;
    return descriptor;
  },
  get(realm, object, key, receiver, via) {
    const map = mapOf(object);
    return map.has(key) ? (map.environment.slots[key] as Value) : ordinaryGet(realm, object, key, receiver, via);
  },
  defineOwnProperty(realm, object, key, wanted) {
    const map = mapOf(object);
    if (!map.has(key)) return ordinaryDefineOwnProperty(realm, object, key, wanted);
    const { slots } = map.environment;
    const isAccessor = isAccessorDescriptor(wanted);
    if (!ordinaryDefineOwnProperty(realm, object, key, isAccessor ? wanted : { value: slots[key] as Value, ...wanted }))
      return false;
    if ("value" in wanted) slots[key] = wanted.value;
    if (isAccessor || wanted.writable === false) map.tied[key] = 0;
    return true;
  },
  delete(realm, object, key) {
    const deleted = ordinaryDelete(realm, object, key);
    const map = mapOf(object);
    if (deleted && map.has(key)) map.tied[key] = 0;
    return deleted;
  },
});

function argumentsTemplate(callee: Attribute, behaviour: Behaviour): Template {
  const keys = [
    ["length", Attribute.Hidden],
    ["callee", callee],
    [symbols.iterator, Attribute.Hidden],
  ] as const;
  return defineTemplate("Object.prototype", keys, behaviour);
}

const strictTemplate = argumentsTemplate(Attribute.Accessor, ordinary);
const sloppyTemplate = argumentsTemplate(Attribute.Hidden, ordinary);
const mappedTemplate = argumentsTemplate(Attribute.Hidden, mapped);

/** It takes over the list's elements. */
function makeArguments(
  realm: Realm,
  template: Template,
  { elements }: JsObject,
  callee: Value,
  payload: Cell = new Unmapped(),
): JsObject {
  const object = instantiate(
    realm,
    template,
    payload,
    elements.length,
    callee,
    realm.intrinsic("Array.prototype.values"),
  );
  object.elements = elements;
  return object;
}

defineOperations({
  argumentsObject: leaf((realm, list: JsObject, callee: JsObject | undefined) => {
    if (!isArrayObject(list)) return list;
    if (callee !== undefined) return makeArguments(realm, sloppyTemplate, list, callee);
    const thrower = realm.intrinsic("ThrowTypeError");
    return makeArguments(realm, strictTemplate, list, new Accessor(thrower, thrower));
  }),
  mappedArguments: leaf((realm, list: JsObject, callee: JsObject, environment: Environment, count: number) => {
    const tied = new Array<number>(Math.min(count, list.elements.length)).fill(1);
    return makeArguments(realm, mappedTemplate, list, callee, new ParameterMap(environment, tied));
  }),
  argumentAt: leaf((_realm, { shape, elements }: JsObject, key: Slot) =>
    shape.indexing === Indexing.Array && typeof key === "number" && key >>> 0 === key && key < elements.length
      ? elements[key]
      : UNSET,
  ),
  canForwardArguments: leaf(
    (realm, method: Value, list: JsObject) =>
      isArrayObject(list) && method === realm.intrinsic("Function.prototype.apply"),
  ),
  sliceList: leaf((realm, list: JsObject, start: number) => makeArray(realm, list.elements.slice(start))),
});

export const isArguments = ({ payload }: JsObject): boolean =>
  payload instanceof Unmapped || payload instanceof ParameterMap;

/** A new list of the elements of an arguments object. Undefined for any other value, or if reading them might run code. */
export function elementsOfArguments({ meter, runtime }: Realm, object: Value): Value[] | undefined {
  if (!isObject(object) || !isArguments(object) || runtime.journal.isReplaying) return undefined;
  const { elements, payload } = object;
  if (ownContent(object, "length") !== elements.length) return undefined;
  meter.reserve(elements.length * ELEMENT_BYTES);
  const list = elements.slice();
  for (let i = 0; i < list.length; i++) {
    if (list[i] === undefined && !(i in list)) return undefined;
    if (payload instanceof ParameterMap && payload.has(i)) list[i] = payload.environment.slots[i] as Value;
  }
  return list;
}
