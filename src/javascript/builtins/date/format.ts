/** The texts of a finite time value. Where the standard leaves a choice, they are V8's. */

import type { Realm } from "../../../objects/js/realm/realm.ts";
import { Field, fieldsOf, MINUTE, weekDay } from "./calendar.ts";
import { offsetAt, zoneNameAt } from "./zone.ts";

const enum Char {
  Minus = 0x2d,
  Dot = 0x2e,
  Zero = 0x30,
  Colon = 0x3a,
  T = 0x54,
  Z = 0x5a,
}

export const FORMAT_STEPS = 16;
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

const digit = (value: number, unit: number): number => Char.Zero + (((value / unit) | 0) % 10);

/** It is made in one piece, since joining its parts and then flattening them takes several times as long. */
export function isoText(time: number): string {
  const [year, month, day, hour, minute, second, millisecond] = fieldsOf(time);
  const size = Math.abs(year);
  // biome-ignore format: a line for each field
  const text = String.fromCharCode(
    digit(size, 1000), digit(size, 100), digit(size, 10), digit(size, 1), Char.Minus,
    digit(month + 1, 10), digit(month + 1, 1), Char.Minus,
    digit(day, 10), digit(day, 1), Char.T,
    digit(hour, 10), digit(hour, 1), Char.Colon,
    digit(minute, 10), digit(minute, 1), Char.Colon,
    digit(second, 10), digit(second, 1), Char.Dot,
    digit(millisecond, 100), digit(millisecond, 10), digit(millisecond, 1), Char.Z,
  );
  return year >= 0 && year <= 9999 ? text : (year < 0 ? "-" : "+") + padded(Math.floor(size / 10_000)) + text;
}
