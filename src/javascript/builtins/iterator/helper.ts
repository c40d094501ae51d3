/** The objects that the lazy helpers and `Iterator.from` give. */

import { Bytes, type Cell, type Tracer, type Value } from "../../../heap/cell.ts";
import { field, registerCell } from "../../../heap/fields.ts";
import { describe } from "../../../objects/js/errors/describe.ts";
import { messages } from "../../../objects/js/errors/messages/core.ts";
import { makeArray } from "../../../objects/js/kinds/array.ts";
import { defineObject, defineOperations, guest, leaf, tag } from "../../../objects/js/library/library.ts";
import { defineTemplate, instantiate } from "../../../objects/js/model/create.ts";
import { keyToValue } from "../../../objects/js/model/keys.ts";
import { JsObject } from "../../../objects/js/model/object.ts";
import { getOwnProperty, ownKeys } from "../../../objects/js/operations/access.ts";
import { toPropertyKey } from "../../../objects/js/operations/conversions.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";

/** A payload that keeps a record of guest-language code out of a script's sight, and says what kind of object has it. */
class IteratorRecord implements Cell {
  mark = 0;

  constructor(
    public record: Value,
    public isHelper: boolean,
  ) {}

  bytes(): number {
    return Bytes.Cell + 2 * Bytes.Word;
  }

  traceChildren(tracer: Tracer): void {
    tracer.value(this.record);
  }
}
registerCell(
  "IteratorRecord",
  IteratorRecord,
  () => new IteratorRecord(undefined, false),
  () => ({
    record: field.value,
    isHelper: field.boolean,
  }),
);

const helper = defineTemplate("IteratorHelperPrototype");
const wrapper = defineTemplate("WrapForValidIteratorPrototype");

function recordOf(realm: Realm, value: Value, isHelper: boolean, method: string): Value {
  const payload = value instanceof JsObject ? value.payload : undefined;
  if (payload instanceof IteratorRecord && payload.isHelper === isHelper) return payload.record;
  throw realm.typeError(
    messages.wrongReceiver(`${isHelper ? "Iterator Helper" : "Iterator"}.${method}`, describe(value)),
  );
}

export const helperOperations = defineOperations({
  newHelperObject: leaf((realm, record: Value) => instantiate(realm, helper, new IteratorRecord(record, true))),
  newWrapperObject: leaf((realm, record: Value) => instantiate(realm, wrapper, new IteratorRecord(record, false))),
  helperRecord: (realm, value: Value, method: string) => recordOf(realm, value, true, method),
  wrapperRecord: (realm, value: Value, method: string) => recordOf(realm, value, false, method),
  zippedKeys: (realm, object: JsObject) =>
    makeArray(
      realm,
      ownKeys(realm, object).map((key) => keyToValue(realm.meter, key)),
    ),
  isZippedKey: (realm, object: JsObject, key: Value) =>
    getOwnProperty(realm, object, toPropertyKey(realm, key))?.enumerable === true,
});

// https://tc39.es/ecma262/#sec-iterator-helper-objects
defineObject("IteratorHelperPrototype", () => ({
  parent: "Iterator.prototype",
  members: {
    next: guest(0, "helperNext"),
    return: guest(0, "helperReturn"),
    "@@toStringTag": tag("Iterator Helper"),
  },
}));

// https://tc39.es/ecma262/#sec-%wrapforvaliditeratorprototype%-object
defineObject("WrapForValidIteratorPrototype", () => ({
  parent: "Iterator.prototype",
  members: { next: guest(0, "wrapperNext"), return: guest(0, "wrapperReturn") },
}));
