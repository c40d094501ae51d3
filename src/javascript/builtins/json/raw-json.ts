import { Bytes, type Cell, type Tracer, type Value } from "../../../heap/cell.ts";
import { field, registerCell } from "../../../heap/fields.ts";
import { type GuestString, textOf } from "../../../heap/strings.ts";
import { describe } from "../../../objects/js/errors/describe.ts";
import { textMessages } from "../../../objects/js/errors/messages/text.ts";
import { makeObject } from "../../../objects/js/model/create.ts";
import type { JsObject } from "../../../objects/js/model/object.ts";
import { Attribute } from "../../../objects/js/model/property.ts";
import { closeObject } from "../../../objects/js/model/storage.ts";
import { defineData } from "../../../objects/js/operations/access.ts";
import { toGuestString } from "../../../objects/js/operations/conversions.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";

export class RawJson implements Cell {
  mark = 0;

  constructor(public text: GuestString) {}

  bytes(): number {
    return Bytes.Cell + Bytes.Word;
  }

  traceChildren(tracer: Tracer): void {
    tracer.value(this.text);
  }
}
registerCell(
  "RawJson",
  RawJson,
  () => new RawJson(""),
  () => ({
    text: field.value,
  }),
);

// https://tc39.es/ecma262/#sec-json.rawjson
export function makeRawJson(realm: Realm, value: Value): JsObject {
  const string = toGuestString(realm, value);
  const text = textOf(realm.meter, string);
  if (/[\t\n\r [{]/.test(text.charAt(0) + text.slice(-1))) {
    throw realm.syntaxError(textMessages.invalidRawJson(describe(string)));
  }
  realm.runtime.call(realm.intrinsic("JSON.parse"), undefined, [string]);
  const raw = makeObject(realm, null, new RawJson(string));
  defineData(realm, raw, "rawJSON", string, Attribute.Enumerable);
  closeObject(realm.meter, raw);
  return raw;
}
