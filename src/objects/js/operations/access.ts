/**
 * https://tc39.es/ecma262/#sec-operations-on-objects, for natives. Getters, setters and traps re-enter the machine,
 * so each operation is a step of the native's journal.
 */

import type { Value } from "../../../heap/cell.ts";
import { isString } from "../../../heap/strings.ts";
import { describe, describeKey } from "../errors/describe.ts";
import type { Thrown } from "../errors/errors.ts";
import { messages } from "../errors/messages/core.ts";
import { arrayLength, isArrayObject } from "../kinds/array.ts";
import { box, characterAt, prototypeOfPrimitive } from "../kinds/boxed.ts";
import { executableOf, isCallable } from "../kinds/executable.ts";
import { Indexing, Via } from "../model/behaviour.ts";
import { storeElement } from "../model/elements.ts";
import type { Key } from "../model/keys.ts";
import { addSlot } from "../model/layout.ts";
import { ELEMENT_BYTES, JsObject } from "../model/object.ts";
import { Attribute, type Descriptor, descriptorOf } from "../model/property.ts";
import { ABSENT, addOwn, attributesOf, MAX_ELEMENTS, writeOwn } from "../model/storage.ts";
import { RECALLED, Step } from "../realm/journal.ts";
import type { Realm } from "../realm/realm.ts";
import { toLength } from "./conversions.ts";
import { quickSet } from "./records.ts";

/** Get, or GetV for a primitive. */
export function get(realm: Realm, base: Value, key: Key, via = Via.Native): Value {
  if (via !== Via.Native) return read(realm, base, key, via);
  const { journal } = realm.runtime;
  const at = journal.open(Step.Access);
  return at === RECALLED ? journal.recall() : journal.close(at, read(realm, base, key, via));
}

function read(realm: Realm, base: Value, key: Key, via: Via): Value {
  if (base instanceof JsObject) return base.shape.behaviour.get(realm, base, key, base, via);
  if (base === undefined || base === null) throw realm.typeError(messages.readOfNullish(`${base}`, describeKey(key)));
  if (isString(base)) {
    if (key === "length") return base.length;
    if (typeof key === "number" && key < base.length) return characterAt(realm.meter, base, key);
  }
  const prototype = prototypeOfPrimitive(realm, base);
  return prototype.shape.behaviour.get(realm, prototype, key, base, via);
}

function failedStore(realm: Realm, base: Value, key: Key): Thrown {
  const name = describeKey(key);
  if (!(base instanceof JsObject)) return realm.typeError(messages.cannotCreate(name, describe(base)));
  const isNew = !base.shape.extensible && key !== "length" && attributesOf(base, key) === ABSENT;
  return realm.typeError(isNew ? messages.cannotAdd(name) : messages.cannotAssign(name, describe(base)));
}

/** Set, which throws if the store is refused, except for sloppy code. */
export function set(realm: Realm, base: Value, key: Key, value: Value, via = Via.Native): Value {
  if (base === undefined || base === null) throw realm.typeError(messages.writeOfNullish(`${base}`, describeKey(key)));
  const object = base instanceof JsObject ? base : box(realm, base);
  const outcome =
    via === Via.Native
      ? write(realm, object, key, value, base)
      : object.shape.behaviour.set(realm, object, key, value, base, via);
  if (outcome === false && via !== Via.SloppyCode) throw failedStore(realm, base, key);
  return outcome;
}

function write(realm: Realm, object: JsObject, key: Key, value: Value, receiver: Value): boolean {
  const { journal } = realm.runtime;
  const at = journal.open(Step.Access);
  if (at === RECALLED) return journal.recall();
  const isDone = object === receiver && !journal.isReplaying && quickSet(realm, object, key, value);
  return journal.close(at, isDone || object.shape.behaviour.set(realm, object, key, value, receiver, Via.Native));
}

export function hasProperty(realm: Realm, object: JsObject, key: Key, via = Via.Native): boolean {
  const { behaviour } = object.shape;
  if (via !== Via.Native) return behaviour.hasProperty(realm, object, key, via);
  const { journal } = realm.runtime;
  const at = journal.open(Step.Access);
  return at === RECALLED ? journal.recall() : journal.close(at, behaviour.hasProperty(realm, object, key, via));
}

export function getOwnProperty(realm: Realm, object: JsObject, key: Key): Descriptor | undefined {
  const { journal } = realm.runtime;
  const at = journal.open(Step.Method);
  return at === RECALLED
    ? journal.recall()
    : journal.close(at, object.shape.behaviour.getOwnProperty(realm, object, key));
}

export const hasOwn = (realm: Realm, object: JsObject, key: Key): boolean =>
  object.shape.behaviour.intercepts?.(key)
    ? getOwnProperty(realm, object, key) !== undefined
    : attributesOf(object, key) !== ABSENT;

export function ownKeys(realm: Realm, object: JsObject): Key[] {
  const { journal } = realm.runtime;
  const at = journal.open(Step.Method);
  return at === RECALLED ? journal.recall() : journal.close(at, object.shape.behaviour.ownKeys(realm, object));
}

export function getPrototypeOf(realm: Realm, object: JsObject): JsObject | null {
  const { journal } = realm.runtime;
  const at = journal.open(Step.Method);
  return at === RECALLED ? journal.recall() : journal.close(at, object.shape.behaviour.getPrototypeOf(realm, object));
}

export function definePropertyOrThrow(realm: Realm, object: JsObject, key: Key, descriptor: Descriptor): void {
  if (object.shape.behaviour.defineOwnProperty(realm, object, key, descriptor)) return;
  const isNew = !object.shape.extensible && key !== "length" && attributesOf(object, key) === ABSENT;
  throw realm.typeError(isNew ? messages.cannotAdd(describeKey(key)) : messages.cannotDefine(describeKey(key)));
}

/** CreateDataPropertyOrThrow, with any attributes. */
export function defineData(realm: Realm, object: JsObject, key: Key, value: Value, attributes = Attribute.Plain): void {
  const { behaviour, extensible, indexing } = object.shape;
  if (typeof key === "number" && indexing === Indexing.Array && attributes === Attribute.Plain) {
    const { elements } = object;
    if (key <= elements.length && key < MAX_ELEMENTS) {
      if (key === elements.length) realm.meter.allocate(ELEMENT_BYTES);
      storeElement(elements, key, value);
      return;
    }
  }
  const expected = behaviour.intercepts === undefined ? object.shape.expected(key, attributes) : undefined;
  if (expected !== undefined) {
    addSlot(realm.meter, object, expected, value);
    return;
  }
  const isOpen = typeof key === "number" ? indexing === Indexing.Ordinary : extensible;
  if (isOpen && !behaviour.intercepts?.(key) && attributesOf(object, key) === ABSENT) {
    if (typeof key !== "number" || attributes === Attribute.Plain) {
      addOwn(realm, object, key, value, attributes);
      return;
    }
  }
  if (
    behaviour.intercepts === undefined &&
    attributesOf(object, key) === attributes &&
    attributes === Attribute.Plain
  ) {
    writeOwn(object, key, value);
  } else definePropertyOrThrow(realm, object, key, descriptorOf(value, attributes));
}

/** Throws if the property stays, except for sloppy code. */
export function deleteProperty(realm: Realm, object: JsObject, key: Key, via = Via.Native): boolean {
  const outcome = object.shape.behaviour.delete(realm, object, key, via);
  if (outcome === false && via !== Via.SloppyCode) {
    throw realm.typeError(messages.cannotDelete(describeKey(key), describe(object)));
  }
  return outcome;
}

export function getMethod(realm: Realm, base: Value, key: Key): JsObject | undefined {
  const method = get(realm, base, key);
  if (method === undefined || method === null) return undefined;
  if (!isCallable(method)) throw realm.typeError(messages.notCallable(describe(method)));
  return method;
}

export const lengthOfArrayLike = (realm: Realm, object: JsObject): number =>
  isArrayObject(object)
    ? realm.runtime.journal.note(arrayLength(object))
    : toLength(realm, get(realm, object, "length"));

/** The state of a function that stands for another, as bound functions and proxies do. */
export interface Forwarder {
  /** Throws for a revoked proxy. */
  forwardsTo(realm: Realm): JsObject;
}

// https://tc39.es/ecma262/#sec-getfunctionrealm
export function realmOfFunction(realm: Realm, start: JsObject): Realm {
  let callee = start;
  for (;;) {
    const state = callee.s0 as Partial<Forwarder> | undefined;
    if (state?.forwardsTo === undefined) return executableOf(callee).realm;
    realm.meter.charge(1);
    callee = state.forwardsTo(realm);
  }
}

// https://tc39.es/ecma262/#sec-getprototypefromconstructor
export function prototypeFromConstructor(realm: Realm, newTarget: JsObject, intrinsic: string): JsObject {
  const builtin = newTarget.shape.dictionary?.builtin;
  if (builtin?.fixedPrototype !== undefined) return builtin.fixedPrototype;
  // Whether it is known already must not show in the journal.
  const isFixed = builtin?.owns("prototype") === true;
  const prototype = isFixed ? read(realm, newTarget, "prototype", Via.Native) : get(realm, newTarget, "prototype");
  if (isFixed) builtin.fixedPrototype = prototype as JsObject;
  return prototype instanceof JsObject ? prototype : realmOfFunction(realm, newTarget).intrinsic(intrinsic);
}
