/** The abstract operations that guest-language built-ins of every family share. */

import type { Value } from "../../heap/cell.ts";
import { isString, makeString } from "../../heap/strings.ts";
import { hasOwn, lengthOfArrayLike, prototypeFromConstructor } from "./access.ts";
import { makeArrayOfLength } from "./array.ts";
import { Indexing } from "./behaviour.ts";
import { toIntegerOrInfinity, toLength, toObject, toPropertyKey, toRelativeIndex } from "./conversions.ts";
import { makeObject } from "./create.ts";
import { clip, describe } from "./describe.ts";
import { sameValue, sameValueZero } from "./equality.ts";
import { makeError } from "./errors.ts";
import { defineOperations, leaf, withShortcut } from "./library.ts";
import { catalogue } from "./messages/catalogue.ts";
import type { JsObject } from "./object.ts";
import { isArray } from "./proxy-data.ts";
import type { Realm } from "./realm.ts";
import { isConstructor } from "./routine.ts";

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
  prototypeFromConstructor,
  isArray,
  makeArrayOfLength,
  hasOwn: (realm, object: JsObject, key: Value) => hasOwn(realm, object, toPropertyKey(realm, key)),
  isConstructor: leaf((_realm, value: Value) => isConstructor(value)),
  objectCreate: leaf((realm, prototype: JsObject | null) => makeObject(realm, prototype)),
  sameValue: (realm, left: Value, right: Value) => sameValue(realm.meter, left, right),
  sameValueZero: (realm, left: Value, right: Value) => sameValueZero(realm.meter, left, right),
});
