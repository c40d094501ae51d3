import type { Value } from "../../heap/cell.ts";
import { describe } from "../../objects/js/errors/describe.ts";
import { messages } from "../../objects/js/errors/messages/core.ts";
import { Boxed, box } from "../../objects/js/kinds/boxed.ts";
import { constructs, defineConstructor, defineGlobals, link, method } from "../../objects/js/library/library.ts";
import { isObject } from "../../objects/js/model/object.ts";
import { prototypeFromConstructor } from "../../objects/js/operations/access.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";

function thisBoolean(realm: Realm, receiver: Value, name: string): boolean {
  const value = isObject(receiver) && receiver.payload instanceof Boxed ? receiver.payload.value : receiver;
  if (typeof value === "boolean") return value;
  throw realm.typeError(messages.wrongReceiver(`Boolean.prototype.${name}`, describe(receiver)));
}

// https://tc39.es/ecma262/#sec-boolean-objects
defineConstructor("Boolean", () => ({
  length: 1,
  body: constructs(
    (realm, newTarget, value) =>
      box(realm, Boolean(value), prototypeFromConstructor(realm, newTarget, "Boolean.prototype")),
    (_realm, _receiver, value) => Boolean(value),
  ),
  prototype: {
    payload: () => new Boxed(false),
    members: {
      toString: method(0, (realm, receiver) => `${thisBoolean(realm, receiver, "toString")}`),
      valueOf: method(0, (realm, receiver) => thisBoolean(realm, receiver, "valueOf")),
    },
  },
}));

defineGlobals(() => ({ Boolean: link("Boolean") }));
