/**
 * The calendar of the `time` module. A time is a whole number of milliseconds since 1970 began in UTC. A *local* time
 * is the same count for what the clocks of the sandbox's zone show, so the calendar's arithmetic applies to it directly.
 */

import {
  DAY,
  Field,
  fieldsOf,
  HOUR,
  MINUTE,
  SECOND,
  timeOfFields,
  weekDay,
} from "../../../javascript/builtins/date/calendar.ts";
import { localToUtc, offsetAt } from "../../../javascript/builtins/date/zone.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";

/** In the order of `Field`. Months and days count from 1. */
export const PART_NAMES = ["year", "month", "day", "hour", "minute", "second", "millisecond"];
export const FIRST_PARTS: readonly number[] = [1970, 1, 1, 0, 0, 0, 0];

export const toLocal = (realm: Realm, time: number): number => time + offsetAt(realm, time);

export const partsOf = (local: number): number[] => fieldsOf(local).map((n, i) => (i === Field.Month ? n + 1 : n));

/** A part beyond its range carries over to the next. */
export const localOf = (parts: readonly number[]): number =>
  timeOfFields(parts.map((n, i) => (i === Field.Month ? n - 1 : n)));

/** From 1 for Monday. */
export const weekdayOf = (local: number): number => weekDay(local) || 7;

export const yeardayOf = (local: number): number =>
  1 + Math.floor((local - localOf(FIRST_PARTS.with(Field.Year, fieldsOf(local)[Field.Year]))) / DAY);

function daysInMonth(year: number, month: number): number {
  return (localOf([year, month + 1, 1, 0, 0, 0, 0]) - localOf([year, month, 1, 0, 0, 0, 0])) / DAY;
}

/** The first part that the calendar does not have, with its range. */
export function wrongPart(parts: readonly number[]): { index: number; least: number; most: number } | undefined {
  const highest = [Infinity, 12, daysInMonth(parts[Field.Year], parts[Field.Month]), 23, 59, 59, 999];
  const index = parts.findIndex((n, i) => i !== Field.Year && (n < FIRST_PARTS[i] || n > highest[i]));
  return index < 0 ? undefined : { index, least: FIRST_PARTS[index], most: highest[index] };
}

export interface Unit {
  /** The smallest part that it keeps. */
  readonly field: Field;
  /** For months and years, the average. */
  readonly length: number;
  readonly months?: number;
}

const YEAR = 365.2425 * DAY;
const WEEK = 7 * DAY;

export const UNITS: ReadonlyMap<string, Unit> = new Map([
  ["year", { field: Field.Year, length: YEAR, months: 12 }],
  ["month", { field: Field.Month, length: YEAR / 12, months: 1 }],
  ["week", { field: Field.Day, length: WEEK }],
  ["day", { field: Field.Day, length: DAY }],
  ["hour", { field: Field.Hour, length: HOUR }],
  ["minute", { field: Field.Minute, length: MINUTE }],
  ["second", { field: Field.Second, length: SECOND }],
  ["millisecond", { field: Field.Millisecond, length: 1 }],
]);

/** Such a unit keeps the time of day, so its length varies. */
export const followsCalendar = ({ field }: Unit): boolean => field <= Field.Day;

/** The result may be out of range, or NaN. */
export function add(realm: Realm, time: number, count: number, unit: Unit): number {
  if (count === 0 || !followsCalendar(unit)) return time + Math.round(count * unit.length);
  const local = toLocal(realm, time);
  if (unit.months === undefined) return localToUtc(realm, local + count * unit.length);
  const parts = partsOf(local);
  parts[Field.Month] += count * unit.months;
  parts[Field.Day] = Math.min(parts[Field.Day], daysInMonth(parts[Field.Year], parts[Field.Month]));
  return localToUtc(realm, localOf(parts));
}

/** The most whole units that can be added to `from` without passing `to`. */
export function between(realm: Realm, from: number, to: number, unit: Unit): number {
  let count = Math.trunc((to - from) / unit.length);
  if (followsCalendar(unit)) {
    // The estimate is off by one at most.
    const direction = Math.sign(to - from);
    count += direction;
    while (count !== 0 && direction * (add(realm, from, count, unit) - to) > 0) count -= direction;
  }
  return count + 0;
}

export function startOf(realm: Realm, time: number, unit: Unit): number {
  const local = toLocal(realm, time);
  const start = localOf(partsOf(local).map((n, i) => (i <= unit.field ? n : FIRST_PARTS[i])));
  // An hour that the clocks repeat has two starts.
  if (!followsCalendar(unit)) return time - (local - start);
  return localToUtc(realm, unit.length === WEEK ? start - (weekdayOf(local) - 1) * DAY : start);
}
