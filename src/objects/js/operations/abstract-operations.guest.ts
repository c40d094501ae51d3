import { type Any, call, defineData, inGuest, isCallable, isObject, symbol } from "../library/guest.ts";
import { abstractOperations } from "./abstract-operations.ts";

const { typeError, describe, isConstructor, hasOwn, requireCallable } = inGuest(abstractOperations);

// https://tc39.es/ecma262/#sec-getmethod
export function getMethod(base: Any, key: Any): Any {
  const method = base[key];
  if (method === undefined || method === null) return undefined;
  requireCallable(method);
  return method;
}

// https://tc39.es/ecma262/#sec-toprimitive
export function objectToPrimitive(object: Any, hint: string): Any {
  const exotic = object[symbol("toPrimitive")];
  if (exotic === undefined || exotic === null) return ordinaryToPrimitive(object, hint);
  if (!isCallable(exotic)) throw typeError("notCallable", describe(exotic));
  const result = call(exotic, object, hint);
  if (isObject(result)) throw typeError("noPrimitive");
  return result;
}

// https://tc39.es/ecma262/#sec-ordinarytoprimitive
export function ordinaryToPrimitive(object: Any, hint: string): Any {
  for (let round = 0; round < 2; round++) {
    const method = (hint === "string") === (round === 0) ? object.toString : object.valueOf;
    if (!isCallable(method)) continue;
    const result = call(method, object);
    if (!isObject(result)) return result;
  }
  throw typeError("noPrimitive");
}

// https://tc39.es/ecma262/#sec-speciesconstructor
export function speciesConstructor(object: Any, fallback: Any): Any {
  const maker = object.constructor;
  if (maker === undefined) return fallback;
  if (!isObject(maker)) throw typeError("notAnObject", describe(maker));
  const species = maker[symbol("species")];
  if (species === undefined || species === null) return fallback;
  if (!isConstructor(species)) throw typeError("notConstructor", describe(species));
  return species;
}

export function callSetter(setter: Any, receiver: Any, value: Any): boolean {
  call(setter, receiver, value);
  return true;
}

// https://tc39.es/ecma262/#sec-SetterThatIgnoresPrototypeProperties
export function setIgnoringPrototype(receiver: Any, home: Any, key: Any, value: Any): void {
  if (!isObject(receiver)) throw typeError("notAnObject", describe(receiver));
  if (receiver === home) throw typeError("cannotAssign", key, home);
  if (hasOwn(receiver, key)) receiver[key] = value;
  else defineData(receiver, key, value);
}

export function smaller(left: number, right: number): number {
  if (left < right) return left;
  return right;
}

export function isInstanceOfTarget(value: Any, target: Any): boolean {
  return value instanceof target;
}
