import type { Value } from "../../../heap/cell.ts";
import { describe } from "../../../objects/js/errors/describe.ts";
import { messages } from "../../../objects/js/errors/messages/core.ts";
import {
  accessor,
  constructs,
  defineConstructor,
  type Member,
  type Members,
  method,
  tag,
} from "../../../objects/js/library/library.ts";
import { makeObject } from "../../../objects/js/model/create.ts";
import { prototypeFromConstructor } from "../../../objects/js/operations/access.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { LocaleData, localeTagOf, readOptions, toLocaleTag } from "./arguments.ts";
import { informationOf, makeLocale, propertyOf } from "./host/locales.ts";
import { askHost, CALL_STEPS, fromHost } from "./host-calls.ts";

const LOCALE_STEPS = 4 * CALL_STEPS;
const OPTIONS =
  "language script region variants calendar collation firstDayOfWeek hourCycle caseFirst numeric? numberingSystem";
const INFORMATION = ["Calendars", "Collations", "HourCycles", "NumberingSystems", "TextInfo", "TimeZones", "WeekInfo"];

function askLocale<T>(realm: Realm, receiver: Value, member: string, ask: (locale: Intl.Locale) => T): T {
  const localeTag = localeTagOf(receiver);
  if (localeTag !== undefined) return askHost(realm, LOCALE_STEPS, () => ask(new Intl.Locale(localeTag)));
  throw realm.typeError(messages.wrongReceiver(`Intl.Locale.prototype.${member}`, describe(receiver)));
}

const reading =
  (member: string, read: (locale: Intl.Locale) => unknown) =>
  (realm: Realm, receiver: Value): Value =>
    fromHost(realm, askLocale(realm, receiver, member, read));

const deriving = (member: "maximize" | "minimize"): Member =>
  method(0, (realm, receiver) => {
    const derived = askLocale(realm, receiver, member, (locale) => locale[member]().toString());
    return makeObject(realm, realm.intrinsic("Intl.Locale.prototype"), new LocaleData(derived));
  });

function readingMembers(): Members {
  const members: Members = {};
  for (const name of ["baseName", ...OPTIONS.replace("?", "").split(" ")]) {
    members[name] = accessor(reading(name, (locale) => propertyOf(locale, name)));
  }
  for (const subject of INFORMATION) {
    const name = `get${subject}`;
    members[name] = method(
      0,
      reading(name, (locale) => informationOf(locale, subject)),
    );
  }
  return members;
}

// https://tc39.es/ecma402/#locale-objects
defineConstructor("Intl.Locale", () => ({
  length: 1,
  body: constructs((realm, newTarget, locale, options) => {
    const prototype = prototypeFromConstructor(realm, newTarget, "Intl.Locale.prototype");
    const given = toLocaleTag(realm, locale);
    const changes = readOptions(realm, options, OPTIONS);
    const canonical = askHost(realm, LOCALE_STEPS, () => makeLocale(given, changes));
    return makeObject(realm, prototype, new LocaleData(canonical));
  }),
  prototype: {
    members: {
      toString: method(0, reading("toString", String)),
      maximize: deriving("maximize"),
      minimize: deriving("minimize"),
      ...readingMembers(),
      "@@toStringTag": tag("Intl.Locale"),
    },
  },
}));
