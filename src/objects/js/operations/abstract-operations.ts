/** The abstract operations that guest-language built-ins of every family share. */

import type { Value } from "../../../heap/cell.ts";
import { isString, makeString } from "../../../heap/strings.ts";
import { clip, describe } from "../errors/describe.ts";
import { makeError } from "../errors/errors.ts";
import { catalogue } from "../errors/messages/catalogue.ts";
import { messages } from "../errors/messages/core.ts";
import { makeArrayOfLength } from "../kinds/array.ts";
import { isCallable, isConstructor } from "../kinds/executable.ts";
import { isArray } from "../kinds/proxy-data.ts";
import { defineOperations, leaf, withShortcut } from "../library/library.ts";
import { Indexing } from "../model/behaviour.ts";
import { makeObject } from "../model/create.ts";
import { JsObject } from "../model/object.ts";
import type { Realm } from "../realm/realm.ts";
import { hasOwn, lengthOfArrayLike, prototypeFromConstructor } from "./access.ts";
import { toIntegerOrInfinity, toLength, toObject, toPropertyKey, toRelativeIndex } from "./conversions.ts";
import { sameValue, sameValueZero } from "./equality.ts";

/** Makes an error from a message of the catalogue. Pass a value through `describe` to have a string quoted. */
const errorMaker =
  (kind: string) =>
  (realm: Realm, name: string, ...args: Value[]): JsObject => {
    const parts = args.map((arg) => (typeof arg === "number" ? arg : isString(arg) ? clip(arg) : describe(arg)));
    return makeError(realm, kind, catalogue.find(name)(...parts));
  };

export const abstractOperations = defineOperations({
  typeError: errorMaker("TypeError"),
  rangeError: errorMaker("RangeError"),
  referenceError: errorMaker("ReferenceError"),
  syntaxError: errorMaker("SyntaxError"),
  describe: (realm, value: Value) => makeString(realm.meter, describe(value)),
  toObject,
  toLength,
  toIntegerOrInfinity,
  toRelativeIndex,
  lengthOfArrayLike: withShortcut(
    (_site, object) => ({
      test: `${object}.shape.indexing===${Indexing.Array}`,
      value: `${object}.elements.length`,
      type: "number",
    }),
    lengthOfArrayLike,
  ),
  requireCallable: withShortcut(
    (site, value) => ({
      test: `(x=${value}) instanceof ${site.constant(JsObject)}&&x.shape.behaviour.callable`,
      value: "void 0",
    }),
    (realm, value: Value) => {
      if (!isCallable(value)) throw realm.typeError(messages.notCallable(describe(value)));
    },
  ),
  prototypeFromConstructor,
  isArray,
  makeArrayOfLength,
  hasOwn: (realm, object: JsObject, key: Value) => hasOwn(realm, object, toPropertyKey(realm, key)),
  isConstructor: leaf((_realm, value: Value) => isConstructor(value)),
  objectCreate: leaf((realm, prototype: JsObject | null) => makeObject(realm, prototype)),
  sameValue: (realm, left: Value, right: Value) => sameValue(realm.meter, left, right),
  sameValueZero: (realm, left: Value, right: Value) => sameValueZero(realm.meter, left, right),
});
