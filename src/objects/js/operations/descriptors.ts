/** Property descriptors as scripts see them. */

import { UNSET } from "../../../bytecode/code.ts";
import type { Slot, Value } from "../../../heap/cell.ts";
import { describe } from "../errors/describe.ts";
import { objectMessages } from "../errors/messages/objects.ts";
import { isCallable } from "../kinds/executable.ts";
import { defineTemplate, instantiate, makeObject } from "../model/create.ts";
import { isObject, type JsObject, readSlot } from "../model/object.ts";
import { Attribute, type Descriptor, isAccessorDescriptor, isDataDescriptor } from "../model/property.ts";
import { addOwn } from "../model/storage.ts";
import { RECALLED, Step } from "../realm/journal.ts";
import { defineAssumption, holds } from "../realm/pristine.ts";
import type { Realm } from "../realm/realm.ts";
import { get, hasProperty } from "./access.ts";
import { isPlainRecord } from "./enumeration.ts";

const FIELDS = ["value", "writable", "get", "set", "enumerable", "configurable"] as const;
const noFieldIsInherited = defineAssumption(...FIELDS.map((name) => ["Object.prototype", name] as const));
const dataDescriptor = defineTemplate("Object.prototype", ["value", "writable", "enumerable", "configurable"]);
const accessorDescriptor = defineTemplate("Object.prototype", ["get", "set", "enumerable", "configurable"]);

export function requireAccessorHalf(realm: Realm, half: "Getter" | "Setter", value: Value): JsObject {
  if (isCallable(value)) return value;
  throw realm.typeError(objectMessages.accessorNotCallable(half, describe(value)));
}

const optionalHalf = (realm: Realm, half: "Getter" | "Setter", value: Value): JsObject | undefined =>
  value === undefined ? undefined : requireAccessorHalf(realm, half, value);

// https://tc39.es/ecma262/#sec-topropertydescriptor
export function toDescriptor(realm: Realm, source: Value): Descriptor {
  if (!isObject(source)) throw realm.typeError(objectMessages.descriptorNotObject(describe(source)));
  realm.meter.charge(FIELDS.length);
  const { journal } = realm.runtime;
  const at = journal.open(Step.Method);
  if (at === RECALLED) return journal.recall();
  const isLiteral =
    isPlainRecord(source) &&
    source.shape.count <= FIELDS.length &&
    source.shape.prototype === realm.objectPrototype &&
    holds(realm, noFieldIsInherited);
  const descriptor = isLiteral && !journal.isReplaying ? readLiteral(realm, source) : readFields(realm, source);
  if (isAccessorDescriptor(descriptor) && isDataDescriptor(descriptor)) {
    throw realm.typeError(objectMessages.mixedDescriptor());
  }
  return journal.close(at, descriptor);
}

function readFields(realm: Realm, source: JsObject): Descriptor {
  const descriptor: Descriptor = {};
  if (hasProperty(realm, source, "enumerable")) descriptor.enumerable = Boolean(get(realm, source, "enumerable"));
  if (hasProperty(realm, source, "configurable")) descriptor.configurable = Boolean(get(realm, source, "configurable"));
  if (hasProperty(realm, source, "value")) descriptor.value = get(realm, source, "value");
  if (hasProperty(realm, source, "writable")) descriptor.writable = Boolean(get(realm, source, "writable"));
  if (hasProperty(realm, source, "get")) descriptor.get = optionalHalf(realm, "Getter", get(realm, source, "get"));
  if (hasProperty(realm, source, "set")) descriptor.set = optionalHalf(realm, "Setter", get(realm, source, "set"));
  return descriptor;
}

/** The same for a plain record that inherits no field. */
function readLiteral(realm: Realm, source: JsObject): Descriptor {
  const descriptor: Descriptor = {};
  const { count, table } = source.shape;
  let getter: Slot = UNSET;
  let setter: Slot = UNSET;
  for (let slot = 0; slot < count; slot++) {
    const key = table.keys[slot];
    const value = readSlot(source, slot);
    if (key === "value") descriptor.value = value;
    else if (key === "enumerable") descriptor.enumerable = Boolean(value);
    else if (key === "configurable") descriptor.configurable = Boolean(value);
    else if (key === "writable") descriptor.writable = Boolean(value);
    else if (key === "get") getter = value;
    else if (key === "set") setter = value;
  }
  if (getter !== UNSET) descriptor.get = optionalHalf(realm, "Getter", getter);
  if (setter !== UNSET) descriptor.set = optionalHalf(realm, "Setter", setter);
  return descriptor;
}

/** https://tc39.es/ecma262/#sec-frompropertydescriptor, for what `getOwnProperty` gave. */
export function fromDescriptor(realm: Realm, descriptor: Descriptor | undefined): JsObject | undefined {
  if (descriptor === undefined) return undefined;
  const { enumerable, configurable } = descriptor;
  return isAccessorDescriptor(descriptor)
    ? instantiate(realm, accessorDescriptor, undefined, descriptor.get, descriptor.set, enumerable, configurable)
    : instantiate(realm, dataDescriptor, undefined, descriptor.value, descriptor.writable, enumerable, configurable);
}

/** The same, for a descriptor that may lack fields. */
export function fromPartialDescriptor(realm: Realm, descriptor: Descriptor): JsObject {
  const object = makeObject(realm);
  for (const field of FIELDS) if (field in descriptor) addOwn(realm, object, field, descriptor[field], Attribute.Plain);
  return object;
}
