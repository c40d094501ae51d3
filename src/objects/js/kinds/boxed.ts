/** The objects that wrap primitives. */

import { isBigInt } from "../../../heap/bigints.ts";
import { Bytes, type Cell, type Tracer, type Value } from "../../../heap/cell.ts";
import { field, registerCell } from "../../../heap/fields.ts";
import { characterOf } from "../../../heap/host-strings.ts";
import type { Meter } from "../../../heap/meter.ts";
import { type GuestString, isString } from "../../../heap/strings.ts";
import { Indexing } from "../model/behaviour.ts";
import { makeObject } from "../model/create.ts";
import type { Key } from "../model/keys.ts";
import type { JsObject } from "../model/object.ts";
import { Attribute, type Descriptor, descriptorOf } from "../model/property.ts";
import { orderedKeys } from "../model/storage.ts";
import type { Realm } from "../realm/realm.ts";
import { keysWithLength } from "./array.ts";
import {
  defineBehaviour,
  isCompatible,
  ordinary,
  ordinaryDefineOwnProperty,
  ordinaryGetOwnProperty,
} from "./ordinary.ts";

/** The payload of a Boolean, Number, String, Symbol or BigInt object. */
export class Boxed implements Cell {
  mark = 0;

  constructor(public value: Value) {}

  bytes(): number {
    return Bytes.Cell + Bytes.Word;
  }

  traceChildren(tracer: Tracer): void {
    tracer.value(this.value);
  }
}
registerCell(
  "Boxed",
  Boxed,
  () => new Boxed(undefined),
  () => ({
    value: field.value,
  }),
);

/** The index must be in range. */
export const characterAt = (meter: Meter, text: GuestString, index: number): string =>
  typeof text === "string" ? characterOf(text, index) : String.fromCharCode(text.codeAt(meter, index));

const textIn = (object: JsObject): GuestString => (object.payload as Boxed).value as GuestString;

function stringProperty(realm: Realm, object: JsObject, key: Key): Descriptor | undefined {
  const text = textIn(object);
  if (key === "length") return descriptorOf(text.length, Attribute.None);
  if (typeof key !== "number" || key >= text.length) return undefined;
  return descriptorOf(characterAt(realm.meter, text, key), Attribute.Enumerable);
}

// https://tc39.es/ecma262/#sec-string-exotic-objects
export const stringBehaviour = defineBehaviour("string", {
  indexing: Indexing.Exotic,
  intercepts: (key) => key === "length" || typeof key === "number",
  getOwnProperty: (realm, object, key) =>
    stringProperty(realm, object, key) ?? ordinaryGetOwnProperty(realm, object, key),
  defineOwnProperty(realm, object, key, wanted) {
    const fixed = stringProperty(realm, object, key);
    return fixed ? isCompatible(realm, true, wanted, fixed) : ordinaryDefineOwnProperty(realm, object, key, wanted);
  },
  ownKeys(realm, object) {
    const { length } = textIn(object);
    realm.meter.reserve(length * Bytes.Word);
    const indices: Key[] = Array.from({ length }, (_, index) => index);
    return indices.concat(keysWithLength(orderedKeys(realm.meter, object)));
  },
});

/** For any primitive but null and undefined. */
export function prototypeOfPrimitive(realm: Realm, value: Value): JsObject {
  if (isString(value)) return realm.intrinsic("String.prototype");
  if (typeof value === "number") return realm.intrinsic("Number.prototype");
  if (typeof value === "boolean") return realm.intrinsic("Boolean.prototype");
  return realm.intrinsic(isBigInt(value) ? "BigInt.prototype" : "Symbol.prototype");
}

export function box(realm: Realm, value: Value, prototype = prototypeOfPrimitive(realm, value)): JsObject {
  return makeObject(realm, prototype, new Boxed(value), isString(value) ? stringBehaviour : ordinary);
}
