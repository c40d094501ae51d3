/** Times as text, both ways: by a pattern with the directives of C's `strftime`, or else in the form of ISO 8601. */

import { Field, HOUR, MINUTE, SECOND } from "../../../javascript/builtins/date/calendar.ts";
import { localToUtc } from "../../../javascript/builtins/date/zone.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { unusable } from "../checks.ts";
import { FIRST_PARTS, localOf, partsOf, toLocal, weekdayOf, wrongPart, yeardayOf } from "./time-calendar.ts";

/** It keeps a call too short to need a pause. */
const LONGEST_PATTERN = 1000;
const STEPS_PER_CHARACTER = 4;

const MONTHS = "January February March April May June July August September October November December".split(" ");
const WEEKDAYS = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday".split(" ");
const shortened = (names: string[]): string[] => names.map((name) => name.slice(0, 3));

/** The numbers that a text can show: the parts of `Field`, and then these. */
const enum Extra {
  Weekday = 7,
  Yearday,
  ShortYear,
  ShortHour,
  /** 1 before noon, and else 2. */
  Half,
  Offset,
}

/** A number, or the name for it counted from 1. */
interface Directive {
  readonly shows: Field | Extra;
  readonly width?: number;
  readonly names?: readonly string[];
}

const DIRECTIVES: Record<string, Directive | undefined> = {
  Y: { shows: Field.Year, width: 4 },
  y: { shows: Extra.ShortYear, width: 2 },
  m: { shows: Field.Month, width: 2 },
  B: { shows: Field.Month, names: MONTHS },
  b: { shows: Field.Month, names: shortened(MONTHS) },
  d: { shows: Field.Day, width: 2 },
  j: { shows: Extra.Yearday, width: 3 },
  u: { shows: Extra.Weekday, width: 1 },
  A: { shows: Extra.Weekday, names: WEEKDAYS },
  a: { shows: Extra.Weekday, names: shortened(WEEKDAYS) },
  H: { shows: Field.Hour, width: 2 },
  I: { shows: Extra.ShortHour, width: 2 },
  p: { shows: Extra.Half, names: ["AM", "PM"] },
  M: { shows: Field.Minute, width: 2 },
  S: { shows: Field.Second, width: 2 },
  L: { shows: Field.Millisecond, width: 3 },
  z: { shows: Extra.Offset },
};
const SHORTHANDS: Record<string, string | undefined> = { "%F": "%Y-%m-%d", "%T": "%H:%M:%S" };

type Piece = string | (Directive & { readonly isPadded: boolean });

function piecesOf(realm: Realm, who: string, pattern: string): Piece[] {
  if (pattern.length > LONGEST_PATTERN) {
    throw unusable(
      realm,
      who,
      `a pattern of at most ${LONGEST_PATTERN} characters, not ${pattern.length}`,
      pattern.slice(0, 100),
    );
  }
  realm.meter.charge(STEPS_PER_CHARACTER * pattern.length);
  return (pattern.match(/%-?.?|[^%]+/gsu) ?? []).flatMap((text): Piece | Piece[] => {
    if (text[0] !== "%") return text;
    if (text === "%%") return "%";
    const shorthand = SHORTHANDS[text];
    if (shorthand !== undefined) return piecesOf(realm, who, shorthand);
    const directive = DIRECTIVES[text.slice(-1)];
    if (directive !== undefined) return { ...directive, isPadded: text[1] !== "-" };
    throw unusable(realm, who, `one of %${Object.keys(DIRECTIVES).join(" %")} %F %T %% in its pattern`, text);
  });
}

/** By `Field` and `Extra`. */
function numbersOf(local: number, offset: number): number[] {
  const parts = partsOf(local);
  const hour = parts[Field.Hour];
  const shortYear = Math.abs(parts[Field.Year]) % 100;
  return [...parts, weekdayOf(local), yeardayOf(local), shortYear, hour % 12 || 12, hour < 12 ? 1 : 2, offset];
}

const padded = (n: number, width: number): string => (n < 0 ? "-" : "") + `${Math.abs(n)}`.padStart(width, "0");

/** Before railways, offsets had seconds. */
function offsetText(offset: number, separator: string): string {
  const [, , , hours, minutes, seconds] = partsOf(Math.abs(offset));
  const numbers = seconds === 0 ? [hours, minutes] : [hours, minutes, seconds];
  return (offset < 0 ? "-" : "+") + numbers.map((n) => padded(n, 2)).join(separator);
}

export function formatTime(realm: Realm, time: number, pattern: string | undefined): string {
  const local = toLocal(realm, time);
  const numbers = numbersOf(local, local - time);
  const write = (piece: Piece): string => {
    if (typeof piece === "string") return piece;
    const { shows, names, width = 0, isPadded } = piece;
    if (shows === Extra.Offset) return offsetText(numbers[shows], "");
    return names?.[numbers[shows] - 1] ?? padded(numbers[shows], isPadded ? width : 0);
  };
  const fill = (text: string): string => piecesOf(realm, "time.format", text).map(write).join("");
  if (pattern !== undefined) return fill(pattern);
  const year = numbers[Field.Year];
  const yearText = year < 0 ? padded(year, 6) : year > 9999 ? `+${padded(year, 6)}` : padded(year, 4);
  const rest = fill(numbers[Field.Millisecond] === 0 ? "-%m-%dT%T" : "-%m-%dT%T.%L");
  return yearText + rest + (local === time ? "Z" : offsetText(local - time, ":"));
}

/** The numbers that a text has given, by `Field` and `Extra`. */
type Reading = (number | undefined)[];

const OFFSET = /^(?:Z|([-+])([01]\d|2[0-3])(?::?([0-5]\d)(?::?([0-5]\d))?)?)/i;
const ISO = /^(\d{4}|[-+]\d{6})-(\d\d)(?:-(\d\d)(?:[T ](\d\d):(\d\d)(?::(\d\d)(?:[.,](\d{1,3})\d{0,6})?)?(.+)?)?)?$/i;

function readOffset(text: string): [value: number, length: number] | undefined {
  const match = OFFSET.exec(text);
  if (match === null) return undefined;
  const [whole, sign, hours = 0, minutes = 0, seconds = 0] = match;
  const size = +hours * HOUR + +minutes * MINUTE + +seconds * SECOND;
  return [sign === "-" ? -size : size, whole.length];
}

function readIso(text: string): Reading | undefined {
  const match = ISO.exec(text);
  if (match === null) return undefined;
  const reading: Reading = match.slice(1, 7).map((digits) => (digits === undefined ? undefined : +digits));
  reading[Field.Millisecond] = +(match[7] ?? "").padEnd(3, "0");
  if (match[8] === undefined) return reading;
  const [offset, length] = readOffset(match[8]) ?? [];
  reading[Extra.Offset] = offset;
  return length === match[8].length ? reading : undefined;
}

/** At the start of the text. Zeros may be left out, except in a year. */
function readDirective(
  { shows, names, width = 0 }: Directive,
  text: string,
): [value: number, length: number] | undefined {
  if (shows === Extra.Offset) return readOffset(text);
  if (names !== undefined) {
    const index = names.findIndex((name) => text.slice(0, name.length).toLowerCase() === name.toLowerCase());
    return index < 0 ? undefined : [index + 1, names[index].length];
  }
  const digits = /^\d+/.exec(text.slice(0, width))?.[0];
  if (digits === undefined || ((shows === Field.Year || shows === Extra.ShortYear) && digits.length < width))
    return undefined;
  return [shows === Field.Millisecond ? +digits.padEnd(width, "0") : +digits, digits.length];
}

function readPieces(pieces: readonly Piece[], text: string): Reading | undefined {
  const reading: Reading = [];
  let rest = text;
  for (const piece of pieces) {
    if (typeof piece === "string") {
      if (!rest.startsWith(piece)) return undefined;
      rest = rest.slice(piece.length);
    } else {
      const [value, length] = readDirective(piece, rest) ?? [];
      if (value === undefined || (reading[piece.shows] ?? value) !== value) return undefined;
      reading[piece.shows] = value;
      rest = rest.slice(length);
    }
  }
  return rest === "" ? reading : undefined;
}

/** As in POSIX, two digits are a year from 1969 to 2068. */
const CENTURY_TURN = 69;

/** Undefined unless the calendar has such a time, and all that the text says of it is true. */
function timeOfReading(realm: Realm, reading: Reading): number | undefined {
  const [, yearday, shortYear, shortHour, half = 1, offset] = reading.slice(Extra.Weekday);
  if (shortYear !== undefined) reading[Field.Year] ??= shortYear + (shortYear < CENTURY_TURN ? 2000 : 1900);
  if (shortHour !== undefined) reading[Field.Hour] ??= (shortHour % 12) + 12 * (half - 1);
  const parts = FIRST_PARTS.map((first, i) => reading[i] ?? first);
  if (wrongPart(parts) !== undefined) return undefined;
  const local = localOf(yearday === undefined ? parts : parts.with(Field.Month, 1).with(Field.Day, yearday));
  if (numbersOf(local, offset ?? 0).some((n, i) => (reading[i] ?? n) !== n)) return undefined;
  return offset === undefined ? localToUtc(realm, local) : local - offset;
}

/** Undefined if the text is no such time. The result may be out of range. */
export function parseTime(realm: Realm, text: string, pattern: string | undefined): number | undefined {
  realm.meter.chargeText(text.length);
  const reading = pattern === undefined ? readIso(text) : readPieces(piecesOf(realm, "time.parse", pattern), text);
  return reading && timeOfReading(realm, reading);
}
