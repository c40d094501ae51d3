/** Looks at objects without running guest code: no getter and no trap. */

import { UNSET } from "../../bytecode/code.ts";
import type { Slot, Value } from "../../heap/cell.ts";
import { isString } from "../../heap/strings.ts";
import { isPrivateSymbol } from "../../heap/symbols.ts";
import { clip } from "../../objects/js/errors/describe.ts";
import { isArrayObject } from "../../objects/js/kinds/array.ts";
import { isCallable } from "../../objects/js/kinds/executable.ts";
import { proxyDataOf } from "../../objects/js/kinds/proxy-data.ts";
import type { Key } from "../../objects/js/model/keys.ts";
import { isObject, type JsObject } from "../../objects/js/model/object.ts";
import { Attribute } from "../../objects/js/model/property.ts";
import { attributesOf, orderedKeys, ownContent, storedKeys } from "../../objects/js/model/storage.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import { boxesOf, isNamespace } from "../../runtime/modules/namespace.ts";

/** What a chain of proxies ends at. It is a proxy only if that has been revoked. */
export function behindProxies(realm: Realm, start: JsObject): JsObject {
  let object = start;
  for (let target = proxyDataOf(object)?.target; target !== undefined; target = proxyDataOf(object)?.target) {
    realm.meter.charge(1);
    object = target;
  }
  return object;
}

/** The value or Accessor of an own property, or UNSET. */
export function peekOwn(realm: Realm, object: JsObject, key: Key): Slot {
  if (isNamespace(object) && typeof key !== "object") {
    const box = boxesOf(realm, object).get(key);
    return box === undefined ? UNSET : box.slots[0];
  }
  const { behaviour } = object.shape;
  if (!behaviour.intercepts?.(key) || proxyDataOf(object) !== undefined) return ownContent(object, key);
  const descriptor = behaviour.getOwnProperty(realm, object, key);
  return descriptor !== undefined && "value" in descriptor ? descriptor.value : ownContent(object, key);
}

/** The value or Accessor that the object has or inherits. */
export function peek(realm: Realm, object: JsObject, key: Key): Value {
  for (let holder: JsObject | null = object; holder !== null; holder = holder.shape.prototype) {
    realm.meter.charge(1);
    const content = peekOwn(realm, holder, key);
    if (content !== UNSET) return content;
  }
  return undefined;
}

/** The start of a property that is a string, or "". */
export function peekText(realm: Realm, object: JsObject, key: Key): string {
  const content = peek(realm, object, key);
  return isString(content) ? clip(content) : "";
}

/** The own enumerable keys. */
export function shownKeys(realm: Realm, object: JsObject, withIndices: boolean): Key[] {
  if (isNamespace(object)) return [...boxesOf(realm, object).keys()];
  const keys = withIndices ? orderedKeys(realm.meter, object) : storedKeys(object);
  realm.meter.charge(keys.length);
  const isShown = (key: Key): boolean =>
    (withIndices || typeof key !== "number") &&
    !isPrivateSymbol(key) &&
    (attributesOf(object, key) & Attribute.Enumerable) !== 0;
  return keys.filter(isShown);
}

/** The own keys that are not enumerable. */
export function hiddenKeysOf(realm: Realm, object: JsObject): Key[] {
  if (isNamespace(object)) return [];
  const keys = storedKeys(object);
  realm.meter.charge(keys.length);
  const hidden = keys.filter((key) => !isPrivateSymbol(key) && !(attributesOf(object, key) & Attribute.Enumerable));
  return isArrayObject(object) && !hidden.includes("length") ? ["length", ...hidden] : hidden;
}

/** The name of the nearest class that the object is an instance of. Undefined if it has no prototype. */
export function classNameOf(realm: Realm, object: JsObject): string | undefined {
  const chain = new Set<Slot>();
  for (let holder = object.shape.prototype; holder !== null; holder = holder.shape.prototype) {
    realm.meter.charge(2);
    chain.add(holder);
  }
  for (const holder of chain) {
    const maker = ownContent(holder as JsObject, "constructor");
    if (!isCallable(maker)) continue;
    const name = peekText(realm, maker, "name");
    const prototype = ownContent(maker, "prototype");
    if (name !== "" && isObject(prototype) && chain.has(prototype)) return name;
  }
  return chain.size === 0 ? undefined : "Object <[Object: null prototype]>";
}
