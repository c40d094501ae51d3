/** https://tc39.es/ecma262/#sec-string-iterator-objects */

import { UNSET } from "../../../bytecode/code.ts";
import { Bytes, type Slot, type Tracer } from "../../../heap/cell.ts";
import { field, registerCell } from "../../../heap/fields.ts";
import { type GuestString, lengthOfString } from "../../../heap/strings.ts";
import { type BuiltinIterator, defineIteratorPrototype } from "../../../objects/js/kinds/builtin-iterator.ts";
import { defineTemplate, instantiate } from "../../../objects/js/model/create.ts";
import type { JsObject } from "../../../objects/js/model/object.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { codePointAt } from "./reading.ts";

class StringIteration implements BuiltinIterator {
  mark = 0;
  readonly nextName = "StringIteratorPrototype.next";
  private index = 0;

  constructor(private string: GuestString) {}

  step(realm: Realm): Slot {
    if (this.index >= lengthOfString(this.string)) return UNSET;
    const point = codePointAt(realm, this.string, this.index);
    this.index += point > 0xffff ? 2 : 1;
    return point > 0xffff ? String.fromCodePoint(point) : String.fromCharCode(point);
  }

  bytes(): number {
    return Bytes.Cell + 3 * Bytes.Word;
  }

  traceChildren(tracer: Tracer): void {
    tracer.value(this.string);
  }

  restored(): void {
    this.index >>>= 0;
  }
}
registerCell(
  "StringIteration",
  StringIteration,
  () => new StringIteration(""),
  () => ({
    string: field.value,
    index: field.number,
  }),
);

const stringIterator = defineTemplate("StringIteratorPrototype");

export const makeStringIterator = (realm: Realm, string: GuestString): JsObject =>
  instantiate(realm, stringIterator, new StringIteration(string));

defineIteratorPrototype("String");
