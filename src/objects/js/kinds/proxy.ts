/**
 * https://tc39.es/ecma262/#sec-proxy-object-internal-methods-and-internal-slots
 *
 * The traps that bytecode sets off are called from proxy.guest.ts, and the others from here, as steps of the native's
 * journal. Both step over proxies without the trap in a loop, so the length of such a chain costs no depth.
 */

import type { Value } from "../../../heap/cell.ts";
import { describe } from "../errors/describe.ts";
import { messages } from "../errors/messages/core.ts";
import { proxyMessages } from "../errors/messages/proxy.ts";
import {
  defineClosure,
  defineOperations,
  leaf,
  type VariadicBody,
  type VariadicConstruct,
} from "../library/library.ts";
import { type Behaviour, Indexing, Via } from "../model/behaviour.ts";
import { makeObject } from "../model/create.ts";
import { type Key, keyToValue } from "../model/keys.ts";
import { isObject, type JsObject } from "../model/object.ts";
import { getMethod, getOwnProperty, getPrototypeOf, ownKeys } from "../operations/access.ts";
import { toPropertyKey } from "../operations/conversions.ts";
import { fromPartialDescriptor } from "../operations/descriptors.ts";
import { quickGet, quickSet } from "../operations/records.ts";
import { RECALLED, Step } from "../realm/journal.ts";
import type { Realm } from "../realm/realm.ts";
import { isCallable, isConstructor } from "./executable.ts";
import { makeBareClosure } from "./function.ts";
import { callLast, defineBehaviour } from "./ordinary.ts";
import { ProxyData, proxyDataOf } from "./proxy-data.ts";
import * as invariants from "./proxy-invariants.ts";

/** Checking a trap's answer asks the target, on the host's stack. So many proxies with traps can be asked at once. */
const MAX_NESTED_TRAPS = 200;
const STEPS_PER_TRAP = 4;

const dataOf = (proxy: JsObject): ProxyData => proxyDataOf(proxy) as ProxyData;

/** `forward` gets the first target that is no proxy if no trap is found; else `trapped` gets a way to call the trap. */
function throughTrap<T>(
  realm: Realm,
  proxy: JsObject,
  name: string,
  forward: (target: JsObject) => T,
  trapped: (target: JsObject, callTrap: (...args: Value[]) => Value) => T,
): T {
  const { runtime } = realm;
  const { journal } = runtime;
  const at = journal.open(Step.Method);
  if (at === RECALLED) return journal.recall();
  if (runtime.nestedTraps >= MAX_NESTED_TRAPS) throw realm.rangeError(messages.tooDeepInNatives());
  runtime.nestedTraps++;
  try {
    let target = proxy;
    for (let data = proxyDataOf(target); data !== undefined; data = proxyDataOf(target)) {
      realm.meter.charge(STEPS_PER_TRAP);
      // The trap may revoke the proxy, or change the handler.
      const handler = journal.note(data.handler) as JsObject;
      target = journal.note(data.target) ?? data.forwardsTo(realm, name);
      const trap = journal.note(quickGet(handler, name) === undefined) ? undefined : getMethod(realm, handler, name);
      if (trap === undefined) continue;
      return journal.close(
        at,
        trapped(target, (...args) => runtime.call(trap, handler, [target, ...args])),
      );
    }
    return journal.close(at, forward(target));
  } finally {
    runtime.nestedTraps--;
  }
}

/**
 * The usual end of a `set` trap: a store to the target with the proxy as the receiver, which comes back to the target
 * unless the handler has a say. False for the general path, which charges the same.
 */
export function quickSetThrough(realm: Realm, target: JsObject, key: Key, value: Value, receiver: Value): boolean {
  const data = proxyDataOf(receiver);
  if (data === undefined || data.target !== target) return false;
  const handler = data.handler as JsObject;
  if (quickGet(handler, "getOwnPropertyDescriptor") !== undefined) return false;
  if (quickGet(handler, "defineProperty") !== undefined || !quickSet(realm, target, key, value)) return false;
  realm.meter.charge(2 * STEPS_PER_TRAP);
  return true;
}

const callGuest = (realm: Realm, via: Via, name: string, args: Value[]): Value =>
  callLast(realm, via, realm.intrinsic(name), undefined, args);

const internalMethods: Partial<Behaviour> = {
  indexing: Indexing.Exotic,
  intercepts: () => true,
  getPrototypeOf: (realm, proxy) =>
    throughTrap(
      realm,
      proxy,
      "getPrototypeOf",
      (target) => getPrototypeOf(realm, target),
      (target, trap) => {
        const prototype = trap();
        if (prototype !== null && !isObject(prototype)) {
          throw realm.typeError(proxyMessages.trapResult("getPrototypeOf", describe(prototype), "an object or null"));
        }
        invariants.checkPrototype(realm, "getPrototypeOf", target, prototype);
        return prototype;
      },
    ),
  setPrototypeOf: (realm, proxy, prototype) =>
    throughTrap(
      realm,
      proxy,
      "setPrototypeOf",
      (target) => target.shape.behaviour.setPrototypeOf(realm, target, prototype),
      (target, trap) =>
        Boolean(trap(prototype)) && invariants.checkPrototype(realm, "setPrototypeOf", target, prototype),
    ),
  isExtensible: (realm, proxy) =>
    throughTrap(
      realm,
      proxy,
      "isExtensible",
      (target) => target.shape.behaviour.isExtensible(realm, target),
      (target, trap) => invariants.checkExtensible(realm, "isExtensible", target, Boolean(trap())),
    ),
  preventExtensions: (realm, proxy) =>
    throughTrap(
      realm,
      proxy,
      "preventExtensions",
      (target) => target.shape.behaviour.preventExtensions(realm, target),
      (target, trap) => Boolean(trap()) && !invariants.checkExtensible(realm, "preventExtensions", target, false),
    ),
  getOwnProperty: (realm, proxy, key) =>
    throughTrap(
      realm,
      proxy,
      "getOwnPropertyDescriptor",
      (target) => getOwnProperty(realm, target, key),
      (target, trap) => invariants.checkedDescriptor(realm, target, key, trap(keyToValue(realm.meter, key))),
    ),
  defineOwnProperty: (realm, proxy, key, wanted) =>
    throughTrap(
      realm,
      proxy,
      "defineProperty",
      (target) => target.shape.behaviour.defineOwnProperty(realm, target, key, wanted),
      (target, trap) =>
        Boolean(trap(keyToValue(realm.meter, key), fromPartialDescriptor(realm, wanted))) &&
        invariants.checkDefinition(realm, target, key, wanted),
    ),
  ownKeys: (realm, proxy): Key[] =>
    throughTrap(
      realm,
      proxy,
      "ownKeys",
      (target) => ownKeys(realm, target),
      (target, trap) => invariants.checkedKeys(realm, target, trap()),
    ),
  hasProperty: (realm, proxy, key, via) =>
    callGuest(realm, via, "proxyHas", [proxy, keyToValue(realm.meter, key)]) as boolean,
  get: (realm, proxy, key, receiver, via) =>
    callGuest(realm, via, "proxyGet", [proxy, keyToValue(realm.meter, key), receiver]),
  set(realm, proxy, key, value, receiver, via) {
    const args = [proxy, keyToValue(realm.meter, key), value, receiver];
    return callGuest(realm, via, via === Via.StrictCode ? "proxySetOrThrow" : "proxySet", args) as boolean;
  },
  delete(realm, proxy, key, via) {
    const args = [proxy, keyToValue(realm.meter, key)];
    return callGuest(realm, via, via === Via.StrictCode ? "proxyDeleteOrThrow" : "proxyDelete", args) as boolean;
  },
};

const proxyBehaviour = defineBehaviour("proxy", internalMethods);
const callableProxyBehaviour = defineBehaviour("callableProxy", { ...internalMethods, callable: true });

// A proxy has no realm: its errors and the array of arguments belong to its caller's.
const callProxy: VariadicBody = (realm, receiver, args, proxy) =>
  realm.runtime.invokeForCaller("proxyApply", [proxy, receiver, ...args]);

const constructProxy: VariadicConstruct = (realm, newTarget, args, proxy) =>
  realm.runtime.invokeForCaller("proxyConstruct", [proxy, newTarget, ...args]);

const proxyFunction = defineClosure("proxyFunction", callProxy);
const proxyConstructor = defineClosure("proxyConstructor", callProxy, constructProxy);

// https://tc39.es/ecma262/#sec-proxycreate
export function makeProxy(realm: Realm, target: Value, handler: Value): JsObject {
  if (!isObject(target) || !isObject(handler)) throw realm.typeError(proxyMessages.proxyNeedsObjects());
  const data = new ProxyData(target, handler);
  if (!isCallable(target)) return makeObject(realm, null, data, proxyBehaviour);
  realm.meter.allocate(data.bytes());
  return makeBareClosure(
    realm,
    isConstructor(target) ? proxyConstructor : proxyFunction,
    data,
    null,
    callableProxyBehaviour,
  );
}

export const proxyOperations = defineOperations({
  isProxy: leaf((_realm, value: Value) => proxyDataOf(value) !== undefined),
  proxyHandler: leaf((_realm, proxy: JsObject) => dataOf(proxy).handler),
  /** Throws if the proxy is revoked. */
  proxyTarget: (realm, proxy: JsObject, trap: string) => dataOf(proxy).forwardsTo(realm, trap),
  getWithReceiver: (realm, object: JsObject, key: Value, receiver: Value) =>
    object.shape.behaviour.get(realm, object, toPropertyKey(realm, key), receiver, Via.Reflect),
  setWithReceiver: (realm, object: JsObject, key: Value, value: Value, receiver: Value) =>
    object.shape.behaviour.set(realm, object, toPropertyKey(realm, key), value, receiver, Via.Reflect),
  tryDelete: (realm, object: JsObject, key: Value) =>
    object.shape.behaviour.delete(realm, object, toPropertyKey(realm, key), Via.Reflect),
  checkTrappedValue: (realm, trap: "get" | "set", target: JsObject, key: Value, value: Value) =>
    invariants.checkValue(realm, trap, target, toPropertyKey(realm, key), value),
  checkTrappedAbsence: (realm, trap: string, target: JsObject, key: Value) =>
    invariants.checkAbsence(realm, trap, target, toPropertyKey(realm, key)),
});
