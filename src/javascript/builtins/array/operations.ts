/** What the guest-language methods of arrays need of the engine. */

import type { Value } from "../../../heap/cell.ts";
import { symbols } from "../../../heap/symbols.ts";
import { collectionMessages } from "../../../objects/js/errors/messages/collections.ts";
import { messages } from "../../../objects/js/errors/messages/core.ts";
import { isArrayObject, makeArray } from "../../../objects/js/kinds/array.ts";
import { isConstructor } from "../../../objects/js/kinds/executable.ts";
import { defineOperations, leaf, withShortcut } from "../../../objects/js/library/library.ts";
import { defineTemplate, instantiate } from "../../../objects/js/model/create.ts";
import { ELEMENT_BYTES, JsObject } from "../../../objects/js/model/object.ts";
import { Attribute } from "../../../objects/js/model/property.ts";
import { realmOfFunction } from "../../../objects/js/operations/access.ts";
import { toObject } from "../../../objects/js/operations/conversions.ts";
import { areHostPrimitives } from "./join.ts";
import { hasUsualSpecies } from "./plainness.ts";

const iterable = defineTemplate("Object.prototype", [[symbols.iterator, Attribute.Plain]]);

export const arrayOperations = defineOperations({
  /** ToObject, for the receiver of the method with this name. */
  thisArrayLike: withShortcut(
    (site, receiver) => ({ test: `${receiver} instanceof ${site.constant(JsObject)}`, value: receiver }),
    (realm, receiver: Value, name: string) => {
      if (receiver !== undefined && receiver !== null) return toObject(realm, receiver);
      throw realm.typeError(messages.nullishReceiver(`Array.prototype.${name}`));
    },
  ),
  /** The arrays that derive from it are ordinary ones. */
  isUsualArray: leaf((realm, value: Value) => isArrayObject(value) && hasUsualSpecies(realm, value)),
  isForeignArrayConstructor(realm, maker: Value) {
    if (!isConstructor(maker)) return false;
    const home = realmOfFunction(realm, maker);
    return home !== realm && maker === home.intrinsic("Array");
  },
  makeIterable: leaf((realm, open: JsObject) => instantiate(realm, iterable, undefined, open)),
  requireSafeLength(realm, length: number) {
    if (length > Number.MAX_SAFE_INTEGER) throw realm.typeError(collectionMessages.arrayLikeTooLong(length));
  },
  copyList(realm, { elements }: JsObject) {
    realm.meter.reserve(elements.length * ELEMENT_BYTES);
    return makeArray(realm, elements.slice());
  },
  holdsOnlyPrimitives({ meter }, { elements }: JsObject, start = 0, end = elements.length) {
    const part = elements.slice(start, end);
    meter.charge(part.length / 16);
    return areHostPrimitives(part);
  },
  /** Has the host sort a part of a list by its texts. That cannot be interrupted, so the part must be short. */
  sortPrimitives({ meter }, { elements }: JsObject, start: number, end: number) {
    const run = elements.slice(start, end);
    meter.charge(run.length * (32 - Math.clz32(run.length)));
    if (areHostPrimitives(run)) run.sort();
    for (let i = 0; i < run.length; i++) elements[start + i] = run[i];
  },
});
