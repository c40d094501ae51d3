import type { Value } from "../../../heap/cell.ts";
import { messages } from "../../../objects/js/errors/messages/core.ts";
import { ELEMENT_BYTES } from "../../../objects/js/model/object.ts";
import { MAX_ELEMENTS } from "../../../objects/js/model/storage.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";

/** The limit of a `split` that was given none. */
export const MAX_PARTS = 2 ** 32 - 1;

/** Adds to the elements of an array that a native is cutting out of a text. */
export function addPart(realm: Realm, parts: Value[], part: Value): void {
  if (parts.length === MAX_ELEMENTS) throw realm.rangeError(messages.invalidArrayLength());
  realm.meter.allocate(ELEMENT_BYTES);
  realm.meter.charge(1);
  parts.push(part);
}
