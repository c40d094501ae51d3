import type { Value } from "../../../heap/cell.ts";
import { isString, makeString, textOf } from "../../../heap/strings.ts";
import { describe } from "../../../objects/js/errors/describe.ts";
import { messages } from "../../../objects/js/errors/messages/core.ts";
import { numberMessages } from "../../../objects/js/errors/messages/numbers.ts";
import {
  constructsVariadic,
  defineConstructor,
  defineGlobals,
  guest,
  link,
  type Member,
  type Members,
  method,
  variadic,
} from "../../../objects/js/library/library.ts";
import { makeObject } from "../../../objects/js/model/create.ts";
import { Attribute } from "../../../objects/js/model/property.ts";
import { prototypeFromConstructor } from "../../../objects/js/operations/access.ts";
import { toNumber, toPrimitive, toText } from "../../../objects/js/operations/conversions.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { formatDateInLocale, type LocaleMethod } from "../intl/date-time-format.ts";
import { temporalFunction } from "../temporal.ts";
import { clipTime, Field, fieldOf, fieldsOf, fullYear, MINUTE, timeOfFields, weekDay } from "./calendar.ts";
import { currentTime, DateData, dateDataOf, makeDate } from "./date-data.ts";
import { dateText, dateTimeText, FORMAT_STEPS, isoText, timeText, utcText } from "./format.ts";
import { parseDate } from "./parse.ts";
import { localToUtc, offsetAt } from "./zone.ts";

const FIELD_NAMES = ["FullYear", "Month", "Date", "Hours", "Minutes", "Seconds", "Milliseconds"];
const CALENDAR_STEPS = 2;

function thisDate(realm: Realm, receiver: Value, name: string): DateData {
  const date = dateDataOf(receiver);
  if (date === undefined) throw realm.typeError(messages.wrongReceiver(`Date.prototype.${name}`, describe(receiver)));
  return date;
}

// https://tc39.es/proposal-temporal/#sec-date.prototype.totemporalinstant
function toTemporalInstant(realm: Realm, receiver: Value): Value {
  const { time } = thisDate(realm, receiver, "toTemporalInstant");
  return realm.runtime.invoke(temporalFunction(realm, "instantAt"), undefined, [time]);
}

function timeOfArguments(realm: Realm, args: Value[]): number {
  const fields = [NaN, 0, 1, 0, 0, 0, 0];
  for (let i = 0; i < Math.min(args.length, Field.Count); i++) fields[i] = toNumber(realm, args[i]);
  fields[Field.Year] = fullYear(fields[Field.Year]);
  realm.meter.charge(CALENDAR_STEPS);
  return timeOfFields(fields);
}

function initialTime(realm: Realm, args: Value[]): number {
  if (args.length === 0) return currentTime(realm);
  if (args.length > 1) return clipTime(localToUtc(realm, timeOfArguments(realm, args)));
  if (typeof args[0] === "number") return clipTime(args[0]);
  const value = dateDataOf(args[0])?.time ?? toPrimitive(realm, args[0], "default");
  return isString(value) ? parseDate(realm, textOf(realm.meter, value)) : clipTime(toNumber(realm, value));
}

/** A method that only reads the time, and gives `ifInvalid` for an invalid date. */
const reader = (name: string, ifInvalid: Value, read: (realm: Realm, time: number) => Value): Member =>
  method(0, (realm, receiver) => {
    const { time } = thisDate(realm, receiver, name);
    return Number.isNaN(time) ? ifInvalid : read(realm, time);
  });

const getter = (name: string, isLocal: boolean, pick: (time: number) => number): Member =>
  reader(name, NaN, (realm, time) => {
    realm.meter.charge(CALENDAR_STEPS);
    return pick(isLocal ? time + offsetAt(realm, time) : time);
  });

function formatted(realm: Realm, text: string): Value {
  realm.meter.charge(FORMAT_STEPS);
  return makeString(realm.meter, text);
}

const formatter = (name: string, format: (realm: Realm, time: number) => string): Member =>
  reader(name, "Invalid Date", (realm, time) => formatted(realm, format(realm, time)));

const localeFormatter = (name: LocaleMethod): Member =>
  method(0, (realm, receiver, locales, options) => {
    const time = realm.runtime.journal.note(thisDate(realm, receiver, name).time);
    return Number.isNaN(time) ? "Invalid Date" : formatDateInLocale(realm, name, time, locales, options);
  });

/** Replaces the fields from `first` on. `time` was read before the arguments were converted, which may have set it. */
function setFields(
  realm: Realm,
  date: DateData,
  time: number,
  isLocal: boolean,
  first: Field,
  values: number[],
): number {
  if (Number.isNaN(time) && first !== Field.Year) return NaN;
  realm.meter.charge(2 * CALENDAR_STEPS);
  const fields = fieldsOf(Number.isNaN(time) ? 0 : time + (isLocal ? offsetAt(realm, time) : 0));
  for (let i = 0; i < values.length; i++) fields[first + i] = values[i];
  const changed = timeOfFields(fields);
  date.time = clipTime(isLocal ? localToUtc(realm, changed) : changed);
  return date.time;
}

function setter(name: string, isLocal: boolean, first: Field): Member {
  const count = (first < Field.Hour ? Field.Hour : Field.Count) - first;
  return variadic(count, (realm, receiver, args) => {
    const date = thisDate(realm, receiver, name);
    const time = realm.runtime.journal.note(date.time);
    const values = [toNumber(realm, args[0])];
    for (let i = 1; i < count && i < args.length; i++) values.push(toNumber(realm, args[i]));
    return setFields(realm, date, time, isLocal, first, values);
  });
}

function fieldMembers(infix: "" | "UTC"): Members {
  const isLocal = infix === "";
  const members: Members = { [`get${infix}Day`]: getter(`get${infix}Day`, isLocal, weekDay) };
  FIELD_NAMES.forEach((fieldName, field) => {
    const name = infix + fieldName;
    members[`get${name}`] = getter(`get${name}`, isLocal, (time) => fieldOf(time, field));
    members[`set${name}`] = setter(`set${name}`, isLocal, field);
  });
  return members;
}

// https://tc39.es/ecma262/#sec-date-objects
defineConstructor("Date", () => ({
  length: 7,
  body: constructsVariadic(
    (realm, newTarget, args, callee) => {
      if (newTarget === callee) return makeDate(realm, initialTime(realm, args));
      const date = new DateData(realm.runtime.journal.note(initialTime(realm, args)));
      return makeObject(realm, prototypeFromConstructor(realm, newTarget, "Date.prototype"), date);
    },
    (realm) => {
      const time = currentTime(realm);
      return Number.isNaN(time) ? "Invalid Date" : formatted(realm, dateTimeText(realm, time));
    },
  ),
  members: {
    now: method(0, currentTime),
    parse: method(1, (realm, _receiver, text) => parseDate(realm, toText(realm, text))),
    UTC: variadic(7, (realm, _receiver, args) => clipTime(timeOfArguments(realm, args))),
  },
  prototype: {
    members: {
      toString: formatter("toString", dateTimeText),
      toDateString: formatter("toDateString", dateText),
      toTimeString: formatter("toTimeString", timeText),
      toISOString: method(0, (realm, receiver) => {
        const { time } = thisDate(realm, receiver, "toISOString");
        if (Number.isNaN(time)) throw realm.rangeError(numberMessages.invalidTime());
        return formatted(realm, isoText(time));
      }),
      toUTCString: formatter("toUTCString", (_realm, time) => utcText(time)),
      toGMTString: link("Date.prototype.toUTCString"),
      ...fieldMembers(""),
      ...fieldMembers("UTC"),
      getTime: reader("getTime", NaN, (_realm, time) => time),
      setTime: method(1, (realm, receiver, time) => {
        const date = thisDate(realm, receiver, "setTime");
        date.time = clipTime(toNumber(realm, time));
        return date.time;
      }),
      getTimezoneOffset: reader("getTimezoneOffset", NaN, (realm, time) => (0 - offsetAt(realm, time)) / MINUTE),
      valueOf: reader("valueOf", NaN, (_realm, time) => time),
      getYear: getter("getYear", true, (time) => fieldOf(time, Field.Year) - 1900),
      setYear: method(1, (realm, receiver, year) => {
        const date = thisDate(realm, receiver, "setYear");
        const time = realm.runtime.journal.note(date.time);
        return setFields(realm, date, time, true, Field.Year, [fullYear(toNumber(realm, year))]);
      }),
      toLocaleString: localeFormatter("toLocaleString"),
      toLocaleDateString: localeFormatter("toLocaleDateString"),
      toLocaleTimeString: localeFormatter("toLocaleTimeString"),
      toTemporalInstant: method(0, toTemporalInstant),
      toJSON: guest(1, "dateToJson"),
      "@@toPrimitive": guest(1, "dateToPrimitive", Attribute.Configurable),
    },
  },
}));

defineGlobals(() => ({ Date: link("Date") }));
