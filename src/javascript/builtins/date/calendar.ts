/** Time values and their calendar fields: https://tc39.es/ecma262/#sec-overview-of-date-objects-and-definitions-of-abstract-operations */

export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;
export const LATEST_TIME = 1e8 * DAY;

/** The calendar repeats after an era of 400 years. */
const DAYS_PER_ERA = 146_097;
/** From 1 March of the year 0. Counting years from March puts the leap day last. */
const DAYS_TO_1970 = 719_468;
/** So many before the year 0 reach back beyond any time value. */
const EARLIER_ERAS = 700;
/** Far beyond any time value, and small enough for exact arithmetic. */
const FARTHEST_YEAR = 1e9;

export const enum Field {
  Year,
  Month,
  Day,
  Hour,
  Minute,
  Second,
  Millisecond,
  Count,
}

const modulo = (value: number, divisor: number): number => value - Math.floor(value / divisor) * divisor;

const daysBeforeMonth = (monthFromMarch: number): number => ((153 * monthFromMarch + 2) / 5) | 0;

/** For the years 0 to 400 of an era. */
const daysBeforeYear = (year: number): number => 365 * year + (year >> 2) - ((year / 100) | 0) + ((year / 400) | 0);

const dayOf = (time: number): number => Math.floor(time / DAY) | 0;

export const weekDay = (time: number): number => (((dayOf(time) + 4) % 7) + 7) % 7;

/** Scripts tend to read several fields of one date. `days` counts from 1970. */
const latest = { days: 0, year: 1970, month: 0, day: 1 };

/** It works in integers that are not negative, which the host divides quickly. */
function dateOf(days: number): typeof latest {
  if (days === latest.days) return latest;
  const shifted = days + DAYS_TO_1970 + EARLIER_ERAS * DAYS_PER_ERA;
  const dayInEra = shifted % DAYS_PER_ERA;
  let year = (((400 * dayInEra) / DAYS_PER_ERA) | 0) + 1;
  while (daysBeforeYear(year) > dayInEra) year--;
  const dayInYear = dayInEra - daysBeforeYear(year);
  const month = ((5 * dayInYear + 2) / 153) | 0;
  latest.days = days;
  latest.year = 400 * (((shifted / DAYS_PER_ERA) | 0) - EARLIER_ERAS) + (month < 10 ? year : year + 1);
  latest.month = (month + 2) % 12;
  latest.day = dayInYear - daysBeforeMonth(month) + 1;
  return latest;
}

/** For a time within a day of the valid ones. */
export function fieldOf(time: number, field: Field): number {
  const days = dayOf(time);
  if (field < Field.Hour) {
    const { year, month, day } = dateOf(days);
    return field === Field.Year ? year : field === Field.Month ? month : day;
  }
  const inDay = (time - days * DAY) | 0;
  if (field === Field.Hour) return (inDay / HOUR) | 0;
  return field === Field.Millisecond ? inDay % SECOND : ((inDay / (field === Field.Minute ? MINUTE : SECOND)) | 0) % 60;
}

/** All of them by `Field`, in a new list. */
export function fieldsOf(time: number): number[] {
  const days = dayOf(time);
  const { year, month, day } = dateOf(days);
  const inDay = (time - days * DAY) | 0;
  return [
    year,
    month,
    day,
    (inDay / HOUR) | 0,
    ((inDay / MINUTE) | 0) % 60,
    ((inDay / SECOND) | 0) % 60,
    inDay % SECOND,
  ];
}

/** The fields may be any numbers. The order of the sums is the standard's, which shows in how they round. */
export function timeOfFields(fields: number[]): number {
  const { floor, trunc } = Math;
  const month = trunc(fields[Field.Month]);
  const yearFromMarch = trunc(fields[Field.Year]) + floor((month - 2) / 12);
  if (!(Math.abs(yearFromMarch) <= FARTHEST_YEAR)) return NaN;
  const era = floor(yearFromMarch / 400);
  const dayInEra = daysBeforeYear(yearFromMarch - 400 * era) + daysBeforeMonth(modulo(month - 2, 12));
  const days = era * DAYS_PER_ERA + dayInEra - DAYS_TO_1970 + trunc(fields[Field.Day]) - 1;
  const clock =
    trunc(fields[Field.Hour]) * HOUR + trunc(fields[Field.Minute]) * MINUTE + trunc(fields[Field.Second]) * SECOND;
  return days * DAY + (clock + trunc(fields[Field.Millisecond]));
}

export const clipTime = (time: number): number => (Math.abs(time) <= LATEST_TIME ? Math.trunc(time) + 0 : NaN);

/** Two-digit years are those of the twentieth century. */
export function fullYear(year: number): number {
  const whole = Math.trunc(year);
  return whole >= 0 && whole <= 99 ? 1900 + whole : year;
}
