import { Bytes, type Cell, type Value } from "../../../heap/cell.ts";
import { field, registerCell } from "../../../heap/fields.ts";
import { defineTemplate, instantiate } from "../../../objects/js/model/create.ts";
import { isObject, type JsObject } from "../../../objects/js/model/object.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { clipTime } from "./calendar.ts";

/** The payload of a Date. */
export class DateData implements Cell {
  mark = 0;

  constructor(public time: number) {}

  get builtinTag(): string {
    return "Date";
  }

  bytes(): number {
    return Bytes.Cell + 3 * Bytes.Word;
  }

  traceChildren(): void {}

  restored(): void {
    this.time = clipTime(this.time);
  }
}
registerCell(
  "Date",
  DateData,
  () => new DateData(NaN),
  () => ({
    time: field.number,
  }),
);

const dateTemplate = defineTemplate("Date.prototype");

export const makeDate = (realm: Realm, time: number): JsObject =>
  instantiate(realm, dateTemplate, new DateData(clipTime(time)));

/** Undefined if the value is no Date. */
export const dateDataOf = (value: Value): DateData | undefined =>
  isObject(value) && value.payload instanceof DateData ? value.payload : undefined;

export const currentTime = (realm: Realm): number => clipTime(realm.runtime.host.now());
