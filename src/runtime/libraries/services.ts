/** The module "cordon:library": natives that only library code can load. Each checks and charges like any built-in. */

import type { Value } from "../../heap/cell.ts";
import { isString, textOf } from "../../heap/strings.ts";
import { symbols } from "../../heap/symbols.ts";
import { describe } from "../../objects/js/errors/describe.ts";
import { messages } from "../../objects/js/errors/messages/libraries.ts";
import { isCallable } from "../../objects/js/kinds/executable.ts";
import { defineObject, link, type Members, method } from "../../objects/js/library/library.ts";
import type { Key } from "../../objects/js/model/keys.ts";
import { isObject, type JsObject } from "../../objects/js/model/object.ts";
import { Attribute } from "../../objects/js/model/property.ts";
import { attributesOf, ownContent, redefineOwn, storedKeys } from "../../objects/js/model/storage.ts";
import { defineData } from "../../objects/js/operations/access.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import { libraryState } from "./modules.ts";

const parts: (() => Members)[] = [];

/** Declare them for library code in a file `*.services.ts` under src/libraries. */
export function defineServices(members: () => Members): void {
  parts.push(members);
}

defineObject("LibraryServices", () => ({ parent: null, members: Object.assign({}, ...parts.map((part) => part())) }));

const NOT_MEMBERS: readonly Key[] = ["constructor", "prototype", "length", "name"];

function makeMembersEnumerable(realm: Realm, object: JsObject, others: readonly Key[]): void {
  const keys = storedKeys(object);
  realm.meter.charge(keys.length);
  for (const key of keys) {
    const attributes = attributesOf(object, key);
    if (typeof key !== "string" || others.includes(key) || (attributes & Attribute.Configurable) === 0) continue;
    redefineOwn(realm.meter, object, key, ownContent(object, key) as Value, attributes | Attribute.Enumerable);
  }
}

// https://webidl.spec.whatwg.org/#es-interfaces
function defineInterface(realm: Realm, _receiver: Value, maker: Value, given: Value): Value {
  const prototype = isCallable(maker) ? ownContent(maker, "prototype") : undefined;
  const tag = isObject(prototype) ? (given ?? ownContent(maker as JsObject, "name")) : undefined;
  if (!isString(tag)) throw realm.typeError(messages.serviceArgument("defineInterface", "a class", describe(maker)));
  makeMembersEnumerable(realm, maker as JsObject, NOT_MEMBERS);
  makeMembersEnumerable(realm, prototype as JsObject, ["constructor"]);
  defineData(realm, prototype as JsObject, symbols.toStringTag, tag, Attribute.Configurable);
  realm.state(libraryState).interfaces.set(textOf(realm.meter, tag), prototype as JsObject);
  return maker;
}

/** The tag of the nearest prototype that has gone through `defineInterface`. It runs no guest code. */
export function interfaceOf(realm: Realm, object: JsObject): string | undefined {
  const interfaces = realm.stateIfAny(libraryState)?.interfaces;
  if (interfaces === undefined || interfaces.size === 0) return undefined;
  for (let holder = object.shape.prototype; holder !== null; holder = holder.shape.prototype) {
    realm.meter.chargeTimeOnly(1);
    const tag = ownContent(holder, symbols.toStringTag);
    if (typeof tag === "string" && interfaces.get(tag) === holder) return tag;
  }
  return undefined;
}

defineServices(() => ({
  load: link("loadLibraryModule"),
  defineInterface: method(2, defineInterface),
  interfaceName: method(1, (realm, _receiver, value) => (isObject(value) ? interfaceOf(realm, value) : undefined)),
}));
