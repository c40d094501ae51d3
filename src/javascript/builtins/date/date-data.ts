import { Bytes, type Cell, type Value } from "../../../heap/cell.ts";
import { field, registerCell } from "../../../heap/fields.ts";
import { defineTemplate, instantiate, shapeOf } from "../../../objects/js/model/create.ts";
import { isObject, type JsObject } from "../../../objects/js/model/object.ts";
import type { Numeric } from "../../../objects/js/operations/conversions.ts";
import { defineAssumption, holds } from "../../../objects/js/realm/pristine.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { clipTime } from "./calendar.ts";

const originalConversion = defineAssumption(["Date.prototype", "@@toPrimitive"], ["Date.prototype", "valueOf"]);

/** The payload of a Date. */
export class DateData implements Cell, Numeric {
  mark = 0;

  constructor(public time: number) {}

  get builtinTag(): string {
    return "Date";
  }

  originalNumber(realm: Realm, date: JsObject): number | undefined {
    return isPlainDate(realm, date) && holds(realm, originalConversion) ? this.time : undefined;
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

/** Whether a Date gets all its methods from the realm's `Date.prototype`. */
export const isPlainDate = (realm: Realm, { shape }: JsObject): boolean =>
  shape.prototype === shapeOf(realm, dateTemplate).prototype &&
  (shape.dictionary?.properties.size ?? shape.count) === 0;

/** Undefined if the value is no Date. */
export const dateDataOf = (value: Value): DateData | undefined =>
  isObject(value) && value.payload instanceof DateData ? value.payload : undefined;

export const currentTime = (realm: Realm): number => clipTime(realm.runtime.host.now());
