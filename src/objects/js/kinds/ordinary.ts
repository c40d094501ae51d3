/** https://tc39.es/ecma262/#sec-ordinary-object-internal-methods-and-internal-slots */

import { UNSET } from "../../../bytecode/code.ts";
import type { Slot, Value } from "../../../heap/cell.ts";
import { type Behaviour, behaviours, Indexing, Via } from "../model/behaviour.ts";
import type { Key } from "../model/keys.ts";
import { JsObject } from "../model/object.ts";
import {
  Accessor,
  Attribute,
  type Descriptor,
  descriptorOf,
  isAccessorDescriptor,
  isDataDescriptor,
} from "../model/property.ts";
import {
  ABSENT,
  addOwn,
  attributesOf,
  changePrototype,
  closeObject,
  orderedKeys,
  ownContent,
  redefineOwn,
  removeOwn,
  writeOwn,
} from "../model/storage.ts";
import { sameValue } from "../operations/equality.ts";
import type { Realm } from "../realm/realm.ts";

/** Walking a prototype chain costs no steps, as caches skip it. It looks at the clock this often. */
const HOPS_PER_LOOK = 64;

const intercepts = (object: JsObject, key: Key): boolean => object.shape.behaviour.intercepts?.(key) === true;

function nextOnChain(realm: Realm, object: JsObject, hops: number): JsObject | null {
  if (hops % HOPS_PER_LOOK === 0) realm.meter.chargeTimeOnly(HOPS_PER_LOOK);
  return object.shape.prototype;
}

/** Calls guest code as the last act of an internal method. */
export function callLast(realm: Realm, via: Via, callee: Value, receiver: Value, args: Value[]): Value {
  const { runtime } = realm;
  return via === Via.Native ? runtime.call(callee, receiver, args, true) : runtime.invoke(callee, receiver, args);
}

/** Ends a native with a guest-language function, which can be paused. See `runtime.invoke`. */
export const invokeGuest = (realm: Realm, name: string, receiver: Value, args: Value[]): Value =>
  realm.runtime.invoke(realm.intrinsic(name), receiver, args);

export function ordinaryGetOwnProperty(_realm: Realm, object: JsObject, key: Key): Descriptor | undefined {
  const content = ownContent(object, key);
  return content === UNSET ? undefined : descriptorOf(content, attributesOf(object, key) as Attribute);
}

/** https://tc39.es/ecma262/#sec-iscompatiblepropertydescriptor */
export function isCompatible(realm: Realm, extensible: boolean, wanted: Descriptor, current?: Descriptor): boolean {
  if (current === undefined) return extensible;
  if (current.configurable) return true;
  if (wanted.configurable || (wanted.enumerable ?? current.enumerable) !== current.enumerable) return false;
  if (isAccessorDescriptor(current)) {
    if (isDataDescriptor(wanted)) return false;
    return (!("get" in wanted) || wanted.get === current.get) && (!("set" in wanted) || wanted.set === current.set);
  }
  if (isAccessorDescriptor(wanted)) return false;
  if (current.writable) return true;
  return !wanted.writable && (!("value" in wanted) || sameValue(realm.meter, wanted.value, current.value));
}

export function ordinaryDefineOwnProperty(realm: Realm, object: JsObject, key: Key, wanted: Descriptor): boolean {
  const current = ordinaryGetOwnProperty(realm, object, key);
  if (!isCompatible(realm, object.shape.extensible, wanted, current)) return false;
  let attributes =
    ((wanted.enumerable ?? current?.enumerable) ? Attribute.Enumerable : Attribute.None) |
    ((wanted.configurable ?? current?.configurable) ? Attribute.Configurable : Attribute.None);
  let content: Value;
  if (isAccessorDescriptor(wanted) || (!isDataDescriptor(wanted) && current && isAccessorDescriptor(current))) {
    content = new Accessor("get" in wanted ? wanted.get : current?.get, "set" in wanted ? wanted.set : current?.set);
    realm.meter.allocate(content.bytes());
    attributes |= Attribute.Accessor;
  } else {
    content = "value" in wanted ? wanted.value : current?.value;
    if (wanted.writable ?? current?.writable) attributes |= Attribute.Writable;
  }
  if (current === undefined) addOwn(realm, object, key, content, attributes);
  else redefineOwn(realm.meter, object, key, content, attributes);
  return true;
}

/** Like `ownContent`, through the behaviour. */
function exoticContent(realm: Realm, object: JsObject, key: Key): Slot {
  const found = object.shape.behaviour.getOwnProperty(realm, object, key);
  if (found === undefined) return UNSET;
  return isAccessorDescriptor(found) ? new Accessor(found.get, found.set) : found.value;
}

export function ordinaryHasProperty(realm: Realm, object: JsObject, key: Key, via: Via): boolean {
  for (let holder: JsObject | null = object, hops = 1; holder !== null; holder = nextOnChain(realm, holder, hops++)) {
    if (intercepts(holder, key)) {
      const { hasProperty } = holder.shape.behaviour;
      if (holder !== object && hasProperty !== ordinaryHasProperty) return hasProperty(realm, holder, key, via);
      if (exoticContent(realm, holder, key) !== UNSET) return true;
    } else if (attributesOf(holder, key) !== ABSENT) return true;
  }
  return false;
}

export function ordinaryGet(realm: Realm, object: JsObject, key: Key, receiver: Value, via: Via): Value {
  for (let holder: JsObject | null = object, hops = 1; holder !== null; holder = nextOnChain(realm, holder, hops++)) {
    let content: Slot;
    if (intercepts(holder, key)) {
      const { get } = holder.shape.behaviour;
      if (holder !== object && get !== ordinaryGet) return get(realm, holder, key, receiver, via);
      content = exoticContent(realm, holder, key);
    } else content = ownContent(holder, key);
    if (typeof content === "symbol") continue;
    if (!(content instanceof Accessor)) return content;
    return content.getter === undefined ? undefined : callLast(realm, via, content.getter, receiver, []);
  }
  return undefined;
}

function callSetter(realm: Realm, setter: JsObject | undefined, value: Value, receiver: Value, via: Via): boolean {
  if (setter === undefined) return false;
  if (via === Via.Reflect || via === Via.Native)
    return callLast(realm, via, realm.intrinsic("callSetter"), undefined, [setter, receiver, value]) as boolean;
  const result = callLast(realm, via, setter, receiver, [value]);
  // The machine's signal to unwind is a host symbol, and must get back to it.
  return typeof result === "symbol" ? result : true;
}

export function ordinarySet(
  realm: Realm,
  object: JsObject,
  key: Key,
  value: Value,
  receiver: Value,
  via: Via,
): boolean {
  // By now the chain may have changed, so a replay skips the walk.
  if (realm.runtime.journal.isReplaying) return finishSet(realm, undefined, key, value, receiver, via);
  for (let holder: JsObject | null = object, hops = 1; holder !== null; holder = nextOnChain(realm, holder, hops++)) {
    if (intercepts(holder, key)) {
      const { set, getOwnProperty } = holder.shape.behaviour;
      if (holder !== object && set !== ordinarySet) return finishSet(realm, holder, key, value, receiver, via);
      const found = getOwnProperty(realm, holder, key);
      if (found === undefined) continue;
      if (isAccessorDescriptor(found)) return callSetter(realm, found.set, value, receiver, via);
      if (!found.writable) return false;
      break;
    }
    const attributes = attributesOf(holder, key);
    if (attributes === ABSENT) continue;
    if (attributes & Attribute.Accessor) {
      return callSetter(realm, (ownContent(holder, key) as Accessor).setter, value, receiver, via);
    }
    if ((attributes & Attribute.Writable) === 0) return false;
    if (holder !== receiver) break;
    writeOwn(holder, key, value);
    return true;
  }
  if (receiver !== object || intercepts(object, key)) return finishSet(realm, undefined, key, value, receiver, via);
  return addPlain(realm, object, key, value);
}

/** Leaves the store to an exotic object on the chain, if one was met, and else to the receiver. */
function finishSet(
  realm: Realm,
  met: JsObject | undefined,
  key: Key,
  value: Value,
  receiver: Value,
  via: Via,
): boolean {
  const exotic = realm.runtime.journal.note(met);
  if (exotic === undefined) return setOnReceiver(realm, key, value, receiver);
  return exotic.shape.behaviour.set(realm, exotic, key, value, receiver, via);
}

function addPlain(realm: Realm, object: JsObject, key: Key, value: Value): boolean {
  const { behaviour, extensible } = object.shape;
  if (typeof key === "number" && behaviour.indexing === Indexing.Array) {
    return behaviour.defineOwnProperty(realm, object, key, descriptorOf(value, Attribute.Plain));
  }
  if (extensible) addOwn(realm, object, key, value, Attribute.Plain);
  return extensible;
}

/** The end of OrdinarySet, once the chain has allowed the store. */
export function setOnReceiver(realm: Realm, key: Key, value: Value, receiver: Value): boolean {
  if (!(receiver instanceof JsObject)) return false;
  const { getOwnProperty, defineOwnProperty } = receiver.shape.behaviour;
  const existing = realm.runtime.journal.note(getOwnProperty(realm, receiver, key));
  if (existing === undefined) return defineOwnProperty(realm, receiver, key, descriptorOf(value, Attribute.Plain));
  return existing.writable === true && defineOwnProperty(realm, receiver, key, { value });
}

export function ordinaryDelete(realm: Realm, object: JsObject, key: Key): boolean {
  if (intercepts(object, key)) {
    if (object.shape.behaviour.getOwnProperty(realm, object, key)?.configurable === false) return false;
  }
  const attributes = attributesOf(object, key);
  if (attributes === ABSENT) return true;
  if ((attributes & Attribute.Configurable) === 0) return false;
  removeOwn(realm.meter, object, key);
  return true;
}

const ordinaryGetPrototypeOf = (_realm: Realm, object: JsObject): JsObject | null => object.shape.prototype;

function ordinarySetPrototypeOf(realm: Realm, object: JsObject, prototype: JsObject | null): boolean {
  if (prototype === object.shape.prototype) return true;
  if (!object.shape.extensible) return false;
  for (let ancestor = prototype; ancestor !== null; ancestor = ancestor.shape.prototype) {
    if (ancestor === object) return false;
    if (ancestor.shape.behaviour.getPrototypeOf !== ordinaryGetPrototypeOf) break;
    realm.meter.charge(1);
  }
  changePrototype(realm, object, prototype);
  return true;
}

/** Registers a behaviour. What is not given is ordinary. */
export function defineBehaviour(name: string, own: Partial<Omit<Behaviour, "name">>): Behaviour {
  const behaviour: Behaviour = {
    name,
    callable: false,
    indexing: Indexing.Ordinary,
    intercepts: undefined,
    getPrototypeOf: ordinaryGetPrototypeOf,
    setPrototypeOf: ordinarySetPrototypeOf,
    isExtensible: (_realm, object) => object.shape.extensible,
    preventExtensions(realm, object) {
      closeObject(realm.meter, object);
      return true;
    },
    getOwnProperty: ordinaryGetOwnProperty,
    defineOwnProperty: ordinaryDefineOwnProperty,
    hasProperty: ordinaryHasProperty,
    get: ordinaryGet,
    set: ordinarySet,
    delete: ordinaryDelete,
    ownKeys: (realm, object) => orderedKeys(realm.meter, object),
    restored: undefined,
    ...own,
  };
  behaviours.set(name, behaviour);
  return behaviour;
}

export const ordinary = defineBehaviour("ordinary", {});
export const functionBehaviour = defineBehaviour("function", { callable: true });
