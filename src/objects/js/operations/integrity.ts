/** Sealing and freezing. */

import type { Value } from "../../../heap/cell.ts";
import { isPrivateSymbol } from "../../../heap/symbols.ts";
import { describe } from "../errors/describe.ts";
import { objectMessages } from "../errors/messages/objects.ts";
import { arrayBehaviour } from "../kinds/array.ts";
import { ordinary } from "../kinds/ordinary.ts";
import type { Key } from "../model/keys.ts";
import { reshape } from "../model/layout.ts";
import type { JsObject } from "../model/object.ts";
import { type Attribute, isAccessorDescriptor, STALE } from "../model/property.ts";
import type { Realm } from "../realm/realm.ts";
import { definePropertyOrThrow, getOwnProperty, ownKeys } from "./access.ts";

/** Each is the attributes that it takes away: Configurable, and then Writable too. */
export const enum Integrity {
  Sealed = 4,
  Frozen = 5,
}

const STEPS_PER_KEY = 4;

export function preventExtensions(realm: Realm, object: JsObject): void {
  if (object.shape.behaviour.preventExtensions(realm, object)) return;
  throw realm.typeError(objectMessages.cannotPreventExtensions(describe(object)));
}

/** Changes all attributes in one move, so that a record goes on sharing a shape. False for an unusual object. */
function restrictAll(realm: Realm, object: JsObject, level: Integrity): boolean {
  const { dictionary, behaviour, prototype } = object.shape;
  if ((behaviour !== ordinary && behaviour !== arrayBehaviour) || dictionary?.builtin !== undefined) return false;
  const restricted = (key: Key, old: Attribute): Attribute => (isPrivateSymbol(key) ? old : old & ~level);
  if (dictionary === undefined) return reshape(realm.meter, object, prototype, restricted);
  dictionary.properties.entries().forEach((property, key) => {
    dictionary.put(key, property.value as Value, restricted(key, property.attributes));
    property.value = STALE;
  });
  if (behaviour === arrayBehaviour && level === Integrity.Frozen) object.s1 = false;
  return true;
}

// https://tc39.es/ecma262/#sec-setintegritylevel
export function setIntegrity(realm: Realm, object: JsObject, level: Integrity): JsObject {
  preventExtensions(realm, object);
  const keys = ownKeys(realm, object);
  realm.meter.charge(keys.length * STEPS_PER_KEY);
  if (restrictAll(realm, object, level)) return object;
  for (const key of keys) {
    realm.meter.chargeTimeOnly(STEPS_PER_KEY);
    if (level === Integrity.Sealed) {
      definePropertyOrThrow(realm, object, key, { configurable: false });
      continue;
    }
    const current = getOwnProperty(realm, object, key);
    if (current === undefined) continue;
    const wanted = isAccessorDescriptor(current) ? { configurable: false } : { configurable: false, writable: false };
    definePropertyOrThrow(realm, object, key, wanted);
  }
  return object;
}

export const freeze = (realm: Realm, object: JsObject): JsObject => setIntegrity(realm, object, Integrity.Frozen);

// https://tc39.es/ecma262/#sec-testintegritylevel
export function hasIntegrity(realm: Realm, object: JsObject, level: Integrity): boolean {
  if (object.shape.behaviour.isExtensible(realm, object)) return false;
  return ownKeys(realm, object).every((key) => {
    realm.meter.charge(1);
    const current = getOwnProperty(realm, object, key);
    return !(current?.configurable || (level === Integrity.Frozen && current?.writable));
  });
}
