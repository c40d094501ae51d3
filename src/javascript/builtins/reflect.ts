import type { Value } from "../../heap/cell.ts";
import { describe } from "../../objects/js/errors/describe.ts";
import { messages } from "../../objects/js/errors/messages/core.ts";
import { isCallable, isConstructor } from "../../objects/js/kinds/executable.ts";
import { quickSetThrough } from "../../objects/js/kinds/proxy.ts";
import {
  defineGlobals,
  defineObject,
  link,
  type Members,
  method,
  tag,
  variadic,
} from "../../objects/js/library/library.ts";
import { Via } from "../../objects/js/model/behaviour.ts";
import type { JsObject } from "../../objects/js/model/object.ts";
import { getOwnProperty, getPrototypeOf, hasProperty, ownKeys } from "../../objects/js/operations/access.ts";
import { toPropertyKey } from "../../objects/js/operations/conversions.ts";
import { fromDescriptor, toDescriptor } from "../../objects/js/operations/descriptors.ts";
import { listFromArrayLike } from "../../objects/js/operations/list.ts";
import { quickGet } from "../../objects/js/operations/records.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import { keysToArray, requireObjectFor, requirePrototype } from "./object.ts";

/** A method whose first argument must be an object. `body` gets all the arguments. */
const reflects = (
  name: string,
  length: number,
  body: (realm: Realm, target: JsObject, args: Value[]) => Value,
): Members => {
  const fullName = `Reflect.${name}`;
  return {
    [name]: variadic(length, (realm, _receiver, args) => body(realm, requireObjectFor(realm, args[0], fullName), args)),
  };
};

function construct(realm: Realm, _receiver: Value, args: Value[]): Value {
  const [target, list] = args;
  const newTarget = args.length > 2 ? args[2] : target;
  for (const maker of [target, newTarget]) {
    if (!isConstructor(maker)) throw realm.typeError(messages.notConstructor(describe(maker)));
  }
  return realm.runtime.invokeConstruct(target, listFromArrayLike(realm, list), newTarget);
}

// https://tc39.es/ecma262/#sec-reflect-object
defineObject("Reflect", () => ({
  members: {
    ...reflects("defineProperty", 3, (realm, target, [, key, descriptor]) =>
      target.shape.behaviour.defineOwnProperty(
        realm,
        target,
        toPropertyKey(realm, key),
        toDescriptor(realm, descriptor),
      ),
    ),
    ...reflects("deleteProperty", 2, (realm, target, [, key]) =>
      target.shape.behaviour.delete(realm, target, toPropertyKey(realm, key), Via.Reflect),
    ),
    apply: method(3, (realm, _receiver, target, self, list) => {
      if (!isCallable(target)) throw realm.typeError(messages.notCallable(describe(target)));
      return realm.runtime.invoke(target, self, listFromArrayLike(realm, list));
    }),
    construct: variadic(2, construct),
    ...reflects("get", 2, (realm, target, args) => {
      const key = toPropertyKey(realm, args[1]);
      const value = quickGet(target, key);
      if (typeof value !== "symbol") return value;
      return target.shape.behaviour.get(realm, target, key, args.length > 2 ? args[2] : target, Via.Reflect);
    }),
    ...reflects("getOwnPropertyDescriptor", 2, (realm, target, [, key]) =>
      fromDescriptor(realm, getOwnProperty(realm, target, toPropertyKey(realm, key))),
    ),
    ...reflects("getPrototypeOf", 1, getPrototypeOf),
    ...reflects("has", 2, (realm, target, [, key]) =>
      hasProperty(realm, target, toPropertyKey(realm, key), Via.Reflect),
    ),
    ...reflects("isExtensible", 1, (realm, target) => target.shape.behaviour.isExtensible(realm, target)),
    ...reflects("ownKeys", 1, (realm, target) => keysToArray(realm, ownKeys(realm, target))),
    ...reflects("preventExtensions", 1, (realm, target) => target.shape.behaviour.preventExtensions(realm, target)),
    ...reflects("set", 3, (realm, target, args) => {
      const receiver = args.length > 3 ? args[3] : target;
      const key = toPropertyKey(realm, args[1]);
      if (quickSetThrough(realm, target, key, args[2], receiver)) return true;
      return target.shape.behaviour.set(realm, target, key, args[2], receiver, Via.Reflect);
    }),
    ...reflects("setPrototypeOf", 2, (realm, target, [, prototype]) =>
      target.shape.behaviour.setPrototypeOf(realm, target, requirePrototype(realm, prototype)),
    ),
    "@@toStringTag": tag("Reflect"),
  },
}));

defineGlobals(() => ({ Reflect: link("Reflect") }));
