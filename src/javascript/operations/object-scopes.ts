/** Names that are properties: those of a `with` object, and the variables that eval adds to a function. */

import type { Value } from "../../heap/cell.ts";
import { type GuestString, textOf } from "../../heap/strings.ts";
import { symbols } from "../../heap/symbols.ts";
import { clip } from "../../objects/js/errors/describe.ts";
import { messages } from "../../objects/js/errors/messages/core.ts";
import { defineOperations, leaf } from "../../objects/js/library/library.ts";
import { Via } from "../../objects/js/model/behaviour.ts";
import { makeObject } from "../../objects/js/model/create.ts";
import { isObject, type JsObject } from "../../objects/js/model/object.ts";
import { defineData, get, hasOwn, hasProperty, set } from "../../objects/js/operations/access.ts";
import { toObject } from "../../objects/js/operations/conversions.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";

const STEPS_PER_LOOKUP = 2;

/** Code may have deleted the property since it was found. */
function isStillThere(realm: Realm, object: JsObject, name: string, isStrict: boolean): boolean {
  const exists = hasProperty(realm, object, name);
  if (!exists && isStrict) throw realm.referenceError(messages.notDefined(clip(name)));
  return exists;
}

// https://tc39.es/ecma262/#sec-object-environment-records
defineOperations({
  withObject: toObject,
  hasBinding(realm, object: JsObject, guestName: GuestString) {
    realm.meter.charge(STEPS_PER_LOOKUP);
    const name = textOf(realm.meter, guestName);
    if (!hasProperty(realm, object, name)) return false;
    const unscopables = get(realm, object, symbols.unscopables);
    return !isObject(unscopables) || !get(realm, unscopables, name);
  },
  getBinding(realm, object: JsObject, guestName: GuestString, isStrict: boolean) {
    const name = textOf(realm.meter, guestName);
    return isStillThere(realm, object, name, isStrict) ? get(realm, object, name, Via.StrictCode) : undefined;
  },
  setBinding(realm, object: JsObject, guestName: GuestString, value: Value, isStrict: boolean) {
    const name = textOf(realm.meter, guestName);
    isStillThere(realm, object, name, isStrict);
    return set(realm, object, name, value, isStrict ? Via.StrictCode : Via.SloppyCode);
  },
  newEvalVariables: leaf((realm) => makeObject(realm, null)),
  declareEvalVariable(realm, variables: JsObject, guestName: GuestString) {
    const name = textOf(realm.meter, guestName);
    if (!hasOwn(realm, variables, name)) defineData(realm, variables, name, undefined);
  },
});
