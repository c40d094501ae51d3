import type { Value } from "../../../heap/cell.ts";
import { makeString } from "../../../heap/strings.ts";
import { LATEST_TIME, MINUTE } from "../../../javascript/builtins/date/calendar.ts";
import { localToUtc, offsetAt } from "../../../javascript/builtins/date/zone.ts";
import { keysOf, lookUp } from "../../../objects/apfl/dict.ts";
import { makeRecord } from "../../../objects/apfl/dict-edits.ts";
import { apflError } from "../../../objects/apfl/errors.ts";
import { briefly } from "../../../objects/apfl/repr.ts";
import type { Members } from "../../../objects/js/library/library.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { asDict, asNumber, asString, asText, asWhole, unusable } from "../checks.ts";
import { takes } from "../natives.ts";
import { defineModule } from "./standard.ts";
import {
  add,
  between,
  FIRST_PARTS,
  followsCalendar,
  localOf,
  PART_NAMES,
  partsOf,
  startOf,
  toLocal,
  UNITS,
  type Unit,
  weekdayOf,
  wrongPart,
  yeardayOf,
} from "./time-calendar.ts";
import { formatTime, parseTime } from "./time-text.ts";

const CALL_STEPS = 30;
/** `make` passes over the last two, so that it can take what `parts` gives with a change. */
const KEYS: Value[] = [...PART_NAMES, "weekday", "yearday"];
const RANGE = "within 100,000,000 days of 1970";

function asTime(realm: Realm, who: string, value: Value): number {
  const time = Math.floor(asNumber(realm, who, value));
  if (Math.abs(time) <= LATEST_TIME) return time;
  throw unusable(realm, who, `a time in milliseconds ${RANGE}`, value);
}

function inRange({ meter }: Realm, who: string, time: number): number {
  if (Math.abs(time) <= LATEST_TIME) return time + 0;
  throw apflError(meter, "value-error", `the result of \`${who}\` is not ${RANGE}`);
}

function asUnit(realm: Realm, who: string, value: Value): Unit {
  const name = asString(realm, who, value);
  const unit = typeof name === "string" ? UNITS.get(name.replace(/s$/, "")) : undefined;
  if (unit !== undefined) return unit;
  throw unusable(realm, who, `one of the units '${[...UNITS.keys()].join(" '")}`, value);
}

const asPattern = (realm: Realm, who: string, value: Value): string | undefined =>
  value === undefined ? undefined : asText(realm, who, value);

function make(realm: Realm, who: string, value: Value): number {
  const { meter } = realm;
  const dict = asDict(realm, who, value);
  const stranger = keysOf(meter, dict).find((key) => !KEYS.includes(key));
  if (stranger !== undefined) throw unusable(realm, who, `keys among '${PART_NAMES.join(" '")}`, stranger);
  if (lookUp(meter, dict, "year") === undefined) throw unusable(realm, who, "a dict with the key 'year", dict);
  const parts = PART_NAMES.map((name, i) => {
    const part = lookUp(meter, dict, name);
    return part === undefined ? FIRST_PARTS[i] : asWhole(realm, who, part);
  });
  const wrong = wrongPart(parts);
  if (wrong === undefined) return inRange(realm, who, localToUtc(realm, localOf(parts)));
  throw unusable(realm, who, `'${PART_NAMES[wrong.index]} to be ${wrong.least} to ${wrong.most}`, parts[wrong.index]);
}

type Body = (realm: Realm, who: string, first: Value, second: Value, third: Value) => Value;

function member(key: string, least: number, most: number, body: Body): Members {
  const who = `time.${key}`;
  return {
    [key]: takes(who, least, most, (realm, a, b, c) => {
      realm.meter.charge(CALL_STEPS);
      return body(realm, who, a, b, c);
    }),
  };
}

defineModule("time", () => ({
  ...member("now", 0, 0, ({ runtime }) => Math.floor(runtime.host.now())),
  ...member("zone", 0, 0, ({ meter, runtime }) => makeString(meter, runtime.host.timeZone)),
  ...member("offset", 1, 1, (realm, who, time) => offsetAt(realm, asTime(realm, who, time)) / MINUTE),
  ...member("parts", 1, 1, (realm, who, time) => {
    const local = toLocal(realm, asTime(realm, who, time));
    return makeRecord(realm.meter, KEYS, partsOf(local).concat(weekdayOf(local), yeardayOf(local)));
  }),
  ...member("make", 1, 1, make),
  ...member("format", 1, 2, (realm, who, time, pattern) =>
    makeString(realm.meter, formatTime(realm, asTime(realm, who, time), asPattern(realm, who, pattern))),
  ),
  ...member("parse", 1, 2, (realm, who, text, pattern) => {
    const time = parseTime(realm, asText(realm, who, text), asPattern(realm, who, pattern));
    if (time !== undefined) return inRange(realm, who, time);
    const form = pattern === undefined ? '"2024-03-09" or "2024-03-09T14:30:00Z"' : briefly(realm.meter, pattern);
    throw unusable(realm, who, `a time that exists, in the form ${form}`, text);
  }),
  ...member("add", 3, 3, (realm, who, time, count, name) => {
    const unit = asUnit(realm, who, name);
    const amount = (followsCalendar(unit) ? asWhole : asNumber)(realm, who, count);
    return inRange(realm, who, add(realm, asTime(realm, who, time), amount, unit));
  }),
  ...member("between", 3, 3, (realm, who, from, to, unit) =>
    between(realm, asTime(realm, who, from), asTime(realm, who, to), asUnit(realm, who, unit)),
  ),
  ...member("start-of", 2, 2, (realm, who, time, unit) =>
    inRange(realm, who, startOf(realm, asTime(realm, who, time), asUnit(realm, who, unit))),
  ),
}));
