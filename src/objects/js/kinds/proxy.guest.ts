/** The traps in which a run can pause. See proxy.ts. */

import { type Any, call, callList, constructList, inGuest, isObject } from "../library/guest.ts";
import { abstractOperations } from "../operations/abstract-operations.ts";
import { proxyOperations } from "./proxy.ts";

const { typeError, describe, requireCallable } = inGuest(abstractOperations);
const {
  isProxy,
  proxyHandler,
  proxyTarget,
  getWithReceiver,
  setWithReceiver,
  tryDelete,
  checkTrappedValue,
  checkTrappedAbsence,
} = inGuest(proxyOperations);

export function proxyGet(proxy: Any, key: Any, receiver: Any): Any {
  let target = proxy;
  do {
    const handler = proxyHandler(target);
    target = proxyTarget(target, "get");
    const trap = handler.get;
    if (trap === undefined || trap === null) continue;
    requireCallable(trap);
    const value = call(trap, handler, target, key, receiver);
    checkTrappedValue("get", target, key, value);
    return value;
  } while (isProxy(target));
  return getWithReceiver(target, key, receiver);
}

export function proxySet(proxy: Any, key: Any, value: Any, receiver: Any): boolean {
  let target = proxy;
  do {
    const handler = proxyHandler(target);
    target = proxyTarget(target, "set");
    const trap = handler.set;
    if (trap === undefined || trap === null) continue;
    requireCallable(trap);
    if (!call(trap, handler, target, key, value, receiver)) return false;
    checkTrappedValue("set", target, key, value);
    return true;
  } while (isProxy(target));
  return setWithReceiver(target, key, value, receiver);
}

export function proxyHas(proxy: Any, key: Any): boolean {
  let target = proxy;
  do {
    const handler = proxyHandler(target);
    target = proxyTarget(target, "has");
    const trap = handler.has;
    if (trap === undefined || trap === null) continue;
    requireCallable(trap);
    if (call(trap, handler, target, key)) return true;
    checkTrappedAbsence("has", target, key);
    return false;
  } while (isProxy(target));
  return key in target;
}

export function proxyDelete(proxy: Any, key: Any): boolean {
  let target = proxy;
  do {
    const handler = proxyHandler(target);
    target = proxyTarget(target, "deleteProperty");
    const trap = handler.deleteProperty;
    if (trap === undefined || trap === null) continue;
    requireCallable(trap);
    if (!call(trap, handler, target, key)) return false;
    checkTrappedAbsence("deleteProperty", target, key);
    return true;
  } while (isProxy(target));
  return tryDelete(target, key);
}

export function proxyApply(proxy: Any, receiver: Any, ...args: Any[]): Any {
  let target = proxy;
  do {
    const handler = proxyHandler(target);
    target = proxyTarget(target, "apply");
    const trap = handler.apply;
    if (trap === undefined || trap === null) continue;
    requireCallable(trap);
    return call(trap, handler, target, receiver, args);
  } while (isProxy(target));
  return callList(target, receiver, args);
}

export function proxyConstruct(proxy: Any, newTarget: Any, ...args: Any[]): Any {
  let target = proxy;
  do {
    const handler = proxyHandler(target);
    target = proxyTarget(target, "construct");
    const trap = handler.construct;
    if (trap === undefined || trap === null) continue;
    requireCallable(trap);
    const made = call(trap, handler, target, args, newTarget);
    if (!isObject(made)) throw typeError("trapResult", "construct", describe(made), "an object");
    return made;
  } while (isProxy(target));
  return constructList(target, newTarget, args);
}

export function proxySetOrThrow(proxy: Any, key: Any, value: Any, receiver: Any): boolean {
  if (!proxySet(proxy, key, value, receiver)) throw typeError("trapRefused", "set", key);
  return true;
}

export function proxyDeleteOrThrow(proxy: Any, key: Any): boolean {
  if (!proxyDelete(proxy, key)) throw typeError("trapRefused", "deleteProperty", key);
  return true;
}
