/** Has the host read a short JSON text, which it does several times faster, and turns its result into guest values. */

import { UNSET } from "../../../bytecode/code.ts";
import type { Slot, Value } from "../../../heap/cell.ts";
import { lengthOf } from "../../../heap/host-strings.ts";
import { makeString } from "../../../heap/strings.ts";
import { makeArray } from "../../../objects/js/kinds/array.ts";
import { keyOfText } from "../../../objects/js/model/keys.ts";
import { JsObject, NO_ELEMENTS, OBJECT_BYTES } from "../../../objects/js/model/object.ts";
import { Attribute } from "../../../objects/js/model/property.ts";
import { addOwn } from "../../../objects/js/model/storage.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { CHARACTERS_PER_STEP, STEPS_PER_VALUE } from "./parser.ts";

/** The host cannot be interrupted, and its result is not counted until it is adopted. */
const LONGEST_TEXT = 120_000;

/** Arrays and objects whose members are still the host's, each after the guest object that will hold them. */
type Unfilled = object[];

function adopt(realm: Realm, value: unknown, unfilled: Unfilled): Value {
  if (typeof value === "string") return makeString(realm.meter, value);
  if (typeof value !== "object" || value === null) return value as Value;
  const isList = Array.isArray(value);
  if (!isList) realm.meter.allocate(OBJECT_BYTES);
  const object = isList ? makeArray(realm, value) : new JsObject(realm.objectShape, NO_ELEMENTS);
  unfilled.push(object, value);
  return object;
}

function adoptElements(realm: Realm, elements: unknown[], unfilled: Unfilled): void {
  realm.meter.charge(STEPS_PER_VALUE * elements.length);
  for (let index = 0; index < elements.length; index++) {
    // An indexed load that met arrays of several kinds would make V8 box the doubles of them all; `at` does not.
    const element = elements.at(index);
    if (typeof element !== "number") elements[index] = adopt(realm, element, unfilled);
  }
}

function adoptMembers(realm: Realm, object: JsObject, members: Record<string, unknown>, unfilled: Unfilled): void {
  for (const name in members) {
    // biome-ignore lint/suspicious/noPrototypeBuiltins: only in this form is the test free inside `for…in`
    if (!Object.prototype.hasOwnProperty.call(members, name)) continue;
    realm.meter.charge(STEPS_PER_VALUE);
    addOwn(realm, object, keyOfText(name), adopt(realm, members[name], unfilled), Attribute.Plain);
  }
}

/** UNSET if the text is too long for the host, or is not JSON. */
export function parseByHost(realm: Realm, text: string): Slot {
  if (lengthOf(text) > LONGEST_TEXT) return UNSET;
  realm.meter.charge(STEPS_PER_VALUE + lengthOf(text) / CHARACTERS_PER_STEP);
  let parsed: unknown;
  try {
    parsed = JSON.parse(text);
  } catch {
    return UNSET;
  }
  const unfilled: Unfilled = [];
  const result = adopt(realm, parsed, unfilled);
  while (unfilled.length > 0) {
    const members = unfilled.pop() as Record<string, unknown>;
    const object = unfilled.pop() as JsObject;
    if (Array.isArray(members)) adoptElements(realm, members, unfilled);
    else adoptMembers(realm, object, members, unfilled);
  }
  return result;
}
