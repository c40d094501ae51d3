/** What a trap may not claim about its target: https://tc39.es/ecma262/#sec-invariants-of-the-essential-internal-methods */

import { Bytes, type Value } from "../../../heap/cell.ts";
import { isString } from "../../../heap/strings.ts";
import { GuestSymbol } from "../../../heap/symbols.ts";
import { describe, describeKey } from "../errors/describe.ts";
import type { Thrown } from "../errors/errors.ts";
import { proxyMessages } from "../errors/messages/proxy.ts";
import type { Key } from "../model/keys.ts";
import { isObject, type JsObject } from "../model/object.ts";
import { type Descriptor, isAccessorDescriptor } from "../model/property.ts";
import { getOwnProperty, getPrototypeOf, ownKeys } from "../operations/access.ts";
import { toPropertyKey } from "../operations/conversions.ts";
import { toDescriptor } from "../operations/descriptors.ts";
import { isPlainRecord } from "../operations/enumeration.ts";
import { sameValue } from "../operations/equality.ts";
import { listFromArrayLike } from "../operations/list.ts";
import type { Realm } from "../realm/realm.ts";
import { isCompatible } from "./ordinary.ts";

const isExtensible = (realm: Realm, object: JsObject): boolean =>
  realm.runtime.journal.note(object.shape.behaviour.isExtensible(realm, object));

const contradiction = (realm: Realm, trap: string, key: Key): Thrown =>
  realm.typeError(proxyMessages.trapAgainstProperty(trap, describeKey(key)));

export function checkPrototype(realm: Realm, trap: string, target: JsObject, claimed: JsObject | null): true {
  if (isExtensible(realm, target) || getPrototypeOf(realm, target) === claimed) return true;
  throw realm.typeError(proxyMessages.trapAgainstTarget(trap));
}

/** Gives the claim. */
export function checkExtensible(realm: Realm, trap: string, target: JsObject, claimed: boolean): boolean {
  if (isExtensible(realm, target) === claimed) return claimed;
  throw realm.typeError(proxyMessages.trapAgainstTarget(trap));
}

export function checkAbsence(realm: Realm, trap: string, target: JsObject, key: Key): void {
  const actual = getOwnProperty(realm, target, key);
  if (actual !== undefined && !(actual.configurable && isExtensible(realm, target)))
    throw contradiction(realm, trap, key);
}

export function checkValue(realm: Realm, trap: "get" | "set", target: JsObject, key: Key, value: Value): void {
  if (isPlainRecord(target)) return;
  const actual = getOwnProperty(realm, target, key);
  if (actual === undefined || actual.configurable) return;
  const isPossible = isAccessorDescriptor(actual)
    ? actual[trap] !== undefined || (trap === "get" && value === undefined)
    : actual.writable || sameValue(realm.meter, value, actual.value);
  if (!isPossible) throw contradiction(realm, trap, key);
}

/** Whether a descriptor is compatible with the target's property, and fixes no more than the target has. */
function fits(realm: Realm, extensible: boolean, claimed: Descriptor, actual: Descriptor | undefined): boolean {
  if (!isCompatible(realm, extensible, claimed, actual)) return false;
  if (actual === undefined || actual.configurable) return claimed.configurable !== false;
  return !(actual.writable && claimed.writable === false);
}

export function checkDefinition(realm: Realm, target: JsObject, key: Key, claimed: Descriptor): true {
  const actual = getOwnProperty(realm, target, key);
  if (fits(realm, isExtensible(realm, target), claimed, actual)) return true;
  throw contradiction(realm, "defineProperty", key);
}

// https://tc39.es/ecma262/#sec-completepropertydescriptor
function completed(partial: Descriptor): Descriptor {
  const { value, writable = false, get, set, enumerable = false, configurable = false } = partial;
  return isAccessorDescriptor(partial)
    ? { get, set, enumerable, configurable }
    : { value, writable, enumerable, configurable };
}

export function checkedDescriptor(realm: Realm, target: JsObject, key: Key, answer: Value): Descriptor | undefined {
  const trap = "getOwnPropertyDescriptor";
  if (answer === undefined) {
    checkAbsence(realm, trap, target, key);
    return undefined;
  }
  if (!isObject(answer))
    throw realm.typeError(proxyMessages.trapResult(trap, describe(answer), "an object or undefined"));
  const actual = getOwnProperty(realm, target, key);
  const extensible = isExtensible(realm, target);
  const claimed = completed(toDescriptor(realm, answer));
  if (fits(realm, extensible, claimed, actual)) return claimed;
  throw contradiction(realm, trap, key);
}

export function checkedKeys(realm: Realm, target: JsObject, answer: Value): Key[] {
  const names = listFromArrayLike(realm, answer, (name) => {
    if (isString(name) || name instanceof GuestSymbol) return;
    throw realm.typeError(proxyMessages.trapResult("ownKeys", describe(name), "a property key"));
  });
  const claimed = new Set<Key>();
  for (const name of names) {
    realm.meter.charge(2);
    realm.meter.allocate(Bytes.MapEntry);
    const key = toPropertyKey(realm, name);
    if (claimed.has(key)) throw realm.typeError(proxyMessages.trapDuplicateKey(describeKey(key)));
    claimed.add(key);
  }
  const extensible = isExtensible(realm, target);
  const actual = ownKeys(realm, target);
  const fixed = actual.filter((key) => {
    realm.meter.charge(1);
    return getOwnProperty(realm, target, key)?.configurable === false;
  });
  const missing = (extensible ? fixed : actual).find((key) => !claimed.has(key));
  if (missing !== undefined) throw contradiction(realm, "ownKeys", missing);
  if (!extensible && claimed.size > actual.length) throw realm.typeError(proxyMessages.trapAgainstTarget("ownKeys"));
  return [...claimed];
}
