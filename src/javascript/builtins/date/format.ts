/** The texts of a finite time value. Where the standard leaves a choice, they are V8's. */

import type { Realm } from "../../../objects/js/realm/realm.ts";
import { Field, fieldsOf, MINUTE, weekDay } from "./calendar.ts";
import { offsetAt, zoneNameAt } from "./zone.ts";

const ZEROS = ["", "0", "00", "000", "0000", "00000"];
const WEEK_DAYS = ["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"];
export const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

function padded(value: number, width = 2): string {
  if (value < 0) return `-${padded(-value, width)}`;
  const digits = `${value}`;
  return digits.length >= width ? digits : ZEROS[width - digits.length] + digits;
}

const clockText = (fields: readonly number[]): string =>
  `${padded(fields[Field.Hour])}:${padded(fields[Field.Minute])}:${padded(fields[Field.Second])}`;

export function dateText(realm: Realm, time: number): string {
  const local = time + offsetAt(realm, time);
  const [year, month, day] = fieldsOf(local);
  return `${WEEK_DAYS[weekDay(local)]} ${MONTHS[month]} ${padded(day)} ${padded(year, 4)}`;
}

export function timeText(realm: Realm, time: number): string {
  const offset = offsetAt(realm, time);
  const minutes = Math.floor(Math.abs(offset) / MINUTE);
  const zone = `GMT${offset < 0 ? "-" : "+"}${padded(Math.floor(minutes / 60))}${padded(minutes % 60)}`;
  return `${clockText(fieldsOf(time + offset))} ${zone} (${zoneNameAt(realm, time)})`;
}

export const dateTimeText = (realm: Realm, time: number): string => `${dateText(realm, time)} ${timeText(realm, time)}`;

export function utcText(time: number): string {
  const fields = fieldsOf(time);
  const [year, month, day] = fields;
  return `${WEEK_DAYS[weekDay(time)]}, ${padded(day)} ${MONTHS[month]} ${padded(year, 4)} ${clockText(fields)} GMT`;
}

export function isoText(time: number): string {
  const fields = fieldsOf(time);
  const [year, month, day] = fields;
  const yearText = year > 9999 ? `+${padded(year, 6)}` : padded(year, year < 0 ? 6 : 4);
  return `${yearText}-${padded(month + 1)}-${padded(day)}T${clockText(fields)}.${padded(fields[Field.Millisecond], 3)}Z`;
}
