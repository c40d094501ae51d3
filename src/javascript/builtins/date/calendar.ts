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

const daysBeforeYear = (year: number): number =>
  365 * year + Math.floor(year / 4) - Math.floor(year / 100) + Math.floor(year / 400);

const daysBeforeMonth = (monthFromMarch: number): number => Math.floor((153 * monthFromMarch + 2) / 5);

export const weekDay = (time: number): number => modulo(Math.floor(time / DAY) + 4, 7);

/** Scripts tend to read several fields of one date. */
const latest = { time: 0, fields: [1970, 0, 1, 0, 0, 0, 0] };

/** By `Field`, for a finite time. */
export function fieldsOf(time: number): readonly number[] {
  if (time !== latest.time) {
    latest.time = time;
    latest.fields = computeFields(time);
  }
  return latest.fields;
}

function computeFields(time: number): number[] {
  // As integers, these keep the host from dividing fractions.
  const inDay = modulo(time, DAY) | 0;
  const days = ((time - inDay) / DAY + DAYS_TO_1970) | 0;
  let year = Math.floor((400 * days) / DAYS_PER_ERA) + 1;
  while (daysBeforeYear(year) > days) year--;
  const dayInYear = days - daysBeforeYear(year);
  const month = Math.floor((5 * dayInYear + 2) / 153);
  return [
    month < 10 ? year : year + 1,
    (month + 2) % 12,
    dayInYear - daysBeforeMonth(month) + 1,
    Math.floor(inDay / HOUR),
    Math.floor(inDay / MINUTE) % 60,
    Math.floor(inDay / SECOND) % 60,
    inDay % SECOND,
  ];
}

/** The fields may be any numbers. The order of the sums is the standard's, which shows in how they round. */
export function timeOfFields(fields: number[]): number {
  const whole = (field: Field): number => Math.trunc(fields[field]);
  const month = whole(Field.Month);
  const yearFromMarch = whole(Field.Year) + Math.floor((month - 2) / 12);
  if (Math.abs(yearFromMarch) > FARTHEST_YEAR) return NaN;
  const days =
    daysBeforeYear(yearFromMarch) + daysBeforeMonth(modulo(month - 2, 12)) - DAYS_TO_1970 + whole(Field.Day) - 1;
  const clock = whole(Field.Hour) * HOUR + whole(Field.Minute) * MINUTE + whole(Field.Second) * SECOND;
  return days * DAY + (clock + whole(Field.Millisecond));
}

export const clipTime = (time: number): number => (Math.abs(time) <= LATEST_TIME ? Math.trunc(time) + 0 : NaN);

/** Two-digit years are those of the twentieth century. */
export function fullYear(year: number): number {
  const whole = Math.trunc(year);
  return whole >= 0 && whole <= 99 ? 1900 + whole : year;
}
