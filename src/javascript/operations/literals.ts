/** What object literals, object patterns and tagged templates need beyond instructions. */

import type { Value } from "../../heap/cell.ts";
import { defineOperations } from "../../objects/js/library/library.ts";
import { isObject, type JsObject } from "../../objects/js/model/object.ts";
import { Attribute } from "../../objects/js/model/property.ts";
import { addOwn, changePrototype } from "../../objects/js/model/storage.ts";
import { toObject, toPropertyKey } from "../../objects/js/operations/conversions.ts";
import { copyProperties } from "../../objects/js/operations/enumeration.ts";
import { freeze } from "../../objects/js/operations/integrity.ts";

defineOperations({
  setLiteralPrototype(realm, object: JsObject, prototype: Value) {
    if (prototype === null || isObject(prototype)) changePrototype(realm, object, prototype);
  },
  copyProperties(realm, target: JsObject, source: Value, taken: JsObject | undefined) {
    if (source === undefined || source === null) return target;
    const excluded = taken?.elements.map((key) => toPropertyKey(realm, key));
    copyProperties(realm, target, toObject(realm, source), excluded);
    return target;
  },
  // https://tc39.es/ecma262/#sec-gettemplateobject
  templateObject(realm, cooked: JsObject, raw: JsObject) {
    addOwn(realm, cooked, "raw", freeze(realm, raw), Attribute.None);
    return freeze(realm, cooked);
  },
});
