/** https://tc39.es/proposal-shadowrealm/. The methods are in shadow-realm.guest.ts. */

import type { Value } from "../../heap/cell.ts";
import { isString, makeString } from "../../heap/strings.ts";
import { clip, describe } from "../../objects/js/errors/describe.ts";
import { type ErrorData, makeError } from "../../objects/js/errors/errors.ts";
import { messages } from "../../objects/js/errors/messages/core.ts";
import { realmMessages } from "../../objects/js/errors/messages/realms.ts";
import {
  constructs,
  defineConstructor,
  defineGlobals,
  defineOperations,
  guest,
  link,
  tag,
} from "../../objects/js/library/library.ts";
import { makeObject } from "../../objects/js/model/create.ts";
import { isObject, type JsObject } from "../../objects/js/model/object.ts";
import { Attribute } from "../../objects/js/model/property.ts";
import { ownContent } from "../../objects/js/model/storage.ts";
import { defineData, prototypeFromConstructor, realmOfFunction } from "../../objects/js/operations/access.ts";
import { Realm } from "../../objects/js/realm/realm.ts";
import { addRealm } from "../../objects/js/realm/realms.ts";

/** Found without running guest code. */
function messageOf(thrown: Value): string | undefined {
  const message = isObject(thrown) ? ownContent(thrown, "message") : undefined;
  return isString(message) ? clip(message) : undefined;
}

export const shadowRealmOperations = defineOperations({
  innerRealm(realm, receiver: Value, method: string) {
    if (isObject(receiver) && receiver.payload instanceof Realm) return receiver.payload;
    throw realm.typeError(messages.wrongReceiver(`ShadowRealm.prototype.${method}`, describe(receiver)));
  },
  currentRealm: (realm) => realm,
  realmOfFunction,
  intrinsicOf: (_realm, owner: Realm, name: string) => owner.intrinsic(name),
  nameWrapper(realm, wrapper: JsObject, length: number, name: Value) {
    defineData(realm, wrapper, "length", length, Attribute.Configurable);
    defineData(realm, wrapper, "name", name, Attribute.Configurable);
    return wrapper;
  },
  /** This realm's error for what another has thrown. Only a fault in the text given to `parser` keeps its kind. */
  errorFromOtherRealm(realm, thrown: Value, parser: Realm | undefined) {
    const message = messageOf(thrown);
    if (
      parser !== undefined &&
      isObject(thrown) &&
      thrown.shape.prototype === parser.intrinsic("SyntaxError.prototype")
    ) {
      return makeError(realm, "SyntaxError", message ?? "");
    }
    // After several crossings, the first cause would otherwise be cut off.
    if (message?.startsWith(realmMessages.shadowThrew(""))) return makeError(realm, "TypeError", message);
    const what = message === undefined ? describe(thrown) : `${describe(thrown).replace(/^#<|>$/g, "")}: ${message}`;
    return makeError(realm, "TypeError", realmMessages.shadowThrew(what));
  },
  /** The name of the script in which an error was made. */
  fileOfError(realm, error: JsObject) {
    const code = (error.payload as ErrorData).trace?.codes.find(({ source }) => !source.builtin);
    return makeString(realm.meter, code?.source.filename ?? "");
  },
});

defineConstructor("ShadowRealm", () => ({
  length: 0,
  body: constructs((realm, newTarget) =>
    makeObject(realm, prototypeFromConstructor(realm, newTarget, "ShadowRealm.prototype"), addRealm(realm)),
  ),
  prototype: {
    members: {
      evaluate: guest(1, "shadowRealmEvaluate"),
      importValue: guest(2, "shadowRealmImportValue"),
      "@@toStringTag": tag("ShadowRealm"),
    },
  },
}));

defineGlobals(() => ({ ShadowRealm: link("ShadowRealm") }));
