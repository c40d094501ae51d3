import type { Value } from "../../../heap/cell.ts";
import { makeString } from "../../../heap/strings.ts";
import { intlMessages } from "../../../objects/js/errors/messages/intl.ts";
import type { Members } from "../../../objects/js/library/library.ts";
import { toNumber } from "../../../objects/js/operations/conversions.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { showToLibraries } from "../../../runtime/libraries/globals.ts";
import { currentTime } from "../date/date-data.ts";
import { isTemporal, temporalFunction } from "../temporal.ts";
import { readOptions, requestedLocales } from "./arguments.ts";
import type { Options } from "./host/amend.ts";
import { RESOLVES_ALIASES } from "./host/date-times.ts";
import { isOutsideDatabase } from "./host/time-zones.ts";
import { CALL_STEPS } from "./host-calls.ts";
import {
  defineBoundMethod,
  defineService,
  hostResult,
  hostService,
  rangeBody,
  recipeOf,
  type Service,
  type ServiceBody,
  serviceMethods,
} from "./service.ts";

export type LocaleMethod = "toLocaleString" | "toLocaleDateString" | "toLocaleTimeString";

interface Half {
  readonly style: string;
  readonly usual: readonly string[];
  /** Any of these shows that the script has chosen what to show. */
  readonly choices: readonly string[];
}

const half = (style: string, usual: string[], further: string[]): Half => ({
  style,
  usual,
  choices: [style, ...usual, ...further],
});

const DATE = half("dateStyle", ["year", "month", "day"], ["weekday"]);
const TIME = half("timeStyle", ["hour", "minute", "second"], ["dayPeriod", "fractionalSecondDigits"]);
const HALVES = { toLocaleString: [DATE, TIME], toLocaleDateString: [DATE], toLocaleTimeString: [TIME] };

function addZone(realm: Realm, options: Options): void {
  const given = options.timeZone as string | undefined;
  if (given !== undefined && isOutsideDatabase(given)) throw realm.rangeError(intlMessages.unknownTimeZone(given));
  options.timeZone ??= realm.runtime.host.timeZone;
}

const dateTimeFormat: Service<"DateTimeFormat"> = {
  name: "DateTimeFormat",
  options:
    "localeMatcher calendar numberingSystem hour12? hourCycle timeZone weekday era year month day dayPeriod " +
    "hour minute second fractionalSecondDigits timeZoneName formatMatcher dateStyle timeStyle",
  isCallable: true,
  addDefaults: addZone,
};

/** Gives the host's constructor, which can be cached, the defaults that the method would have. */
function addComponents(realm: Realm, options: Options, method: LocaleMethod): void {
  const halves = HALVES[method];
  const misplaced = HALVES.toLocaleString.find((each) => each.style in options && !halves.includes(each));
  if (misplaced !== undefined) throw realm.typeError(intlMessages.styleDoesNotApply(misplaced.style, method));
  if (halves.some(({ choices }) => choices.some((name) => name in options))) return;
  for (const { usual } of halves) for (const name of usual) options[name] = "numeric";
}

// https://tc39.es/ecma402/#sup-properties-of-the-date-prototype-object
export function formatDateInLocale(
  realm: Realm,
  method: LocaleMethod,
  time: number,
  locales: Value,
  options: Value,
): Value {
  const tags = requestedLocales(realm, locales);
  const given = readOptions(realm, options, dateTimeFormat.options);
  addZone(realm, given);
  addComponents(realm, given, method);
  const recipe = recipeOf("DateTimeFormat", tags, given);
  const host = hostService(realm, "DateTimeFormat", recipe);
  return hostResult(realm, () => host.format(time), 2 * CALL_STEPS);
}

/** A method that leaves Temporal's objects to that library. */
const orTemporal =
  (name: string, body: ServiceBody<"DateTimeFormat">): ServiceBody<"DateTimeFormat"> =>
  (realm, host, first, second, recipe) => {
    const isTemporals = isTemporal(realm, first) || (name.includes("Range") && isTemporal(realm, second));
    if (!isTemporals) return body(realm, host, first, second, recipe);
    const args = [makeString(realm.meter, recipe), name, first, second];
    return realm.runtime.invoke(temporalFunction(realm, "formatWith"), undefined, args);
  };

const formatting = (name: "format" | "formatToParts"): ServiceBody<"DateTimeFormat"> =>
  orTemporal(name, (realm, host, date) => {
    const time = date === undefined ? currentTime(realm) : toNumber(realm, date);
    return hostResult(realm, () => host[name](time));
  });

const formattingRange = (name: string): ServiceBody<"DateTimeFormat"> => orTemporal(name, rangeBody(name, toNumber));

const format = defineBoundMethod(dateTimeFormat, "format", 1, formatting("format"));

const members = (): Members => ({
  format,
  ...serviceMethods(dateTimeFormat, {
    formatToParts: [1, formatting("formatToParts")],
    formatRange: [2, formattingRange("formatRange")],
    formatRangeToParts: [2, formattingRange("formatRangeToParts")],
  }),
});

// https://tc39.es/ecma402/#datetimeformat-objects
defineService(dateTimeFormat, members);

/** Temporal's library compares two names of zones by what `resolvedOptions` gives for them. */
function addZoneForTemporal(realm: Realm, options: Options): void {
  if (options.timeZone !== undefined) options[RESOLVES_ALIASES] = true;
  addZone(realm, options);
}

// The library has a copy of the class that no script can reach.
defineService({ ...dateTimeFormat, intrinsic: "TemporalDateTimeFormat", addDefaults: addZoneForTemporal }, members);
showToLibraries("TemporalDateTimeFormat");
