import { MINUTE } from "../../date/calendar.ts";
import { amendResolved, construct, type Options } from "./amend.ts";
import { isOutsideDatabase, minutesOfZone, spellingOf, zoneOfMinutes } from "./time-zones.ts";

/** A time at which India was at +05:30, and the Marquesas Islands at -09:30. */
const SAMPLE_TIME = Date.UTC(2020, 0);

/** Not an option of the standard's: with it, `resolvedOptions` gives the zone of which the name is an alias. */
export const RESOLVES_ALIASES = "resolvesAliases";

export function makeDateTimeFormat(locales: string[], given: Options): Intl.DateTimeFormat {
  const options = withHourCycle(locales, given);
  const name = given.timeZone as string;
  const minutes = minutesOfZone(name);
  if (minutes !== undefined) return atOffset(locales, options, minutes);
  const formatter = construct(Intl.DateTimeFormat, locales, options);
  if (given[RESOLVES_ALIASES] || isOutsideDatabase(name)) return formatter;
  return amendResolved(formatter, (resolved) => ({
    ...resolved,
    timeZone: spellingOf(name, resolved.timeZone as string),
  }));
}

/** For `hour12`, older hosts choose the cycles that show midnight as 24:00 and noon as 0:00. */
function withHourCycle(locales: string[], given: Options): Options {
  const { hour12, ...options } = given;
  if (hour12 === undefined) return given;
  const { locale } = new Intl.DateTimeFormat(locales, { ...given, timeZone: "UTC" }).resolvedOptions();
  return { ...options, hourCycle: !hour12 ? "h23" : /^ja\b/.test(locale) ? "h11" : "h12" };
}

const zoneNameIn = (formatter: Intl.DateTimeFormat): string | undefined =>
  formatter.formatToParts(SAMPLE_TIME).find(({ type }) => type === "timeZoneName")?.value;

/** The locale's text for an offset, such as "GMT+3": that of a zone with half an hour, with other numbers. */
function nameOfOffset(locale: string, numberingSystem: string, minutes: number, isLong: boolean): string {
  const timeZone = minutes >= 0 ? "Asia/Kolkata" : "Pacific/Marquesas";
  const timeZoneName = isLong ? "longOffset" : "shortOffset";
  const sample = zoneNameIn(new Intl.DateTimeFormat(locale, { numberingSystem, timeZone, timeZoneName })) as string;
  if (minutes === 0) return /\p{L}+/u.exec(sample)?.[0] ?? sample;
  const digits = (value: number, minimumIntegerDigits: number): string =>
    new Intl.NumberFormat(locale, { numberingSystem, minimumIntegerDigits }).format(value);
  const size = Math.abs(minutes);
  return sample.replace(/(\p{Nd}+)(\P{Nd}+)\p{Nd}+/u, (_, hours: string, separator: string) => {
    const rest = isLong || size % 60 !== 0 ? separator + digits(size % 60, 2) : "";
    return digits(Math.floor(size / 60), [...hours].length) + rest;
  });
}

/** Older hosts have no such zones. This formats a shifted time in UTC, and replaces the name of that zone. */
function atOffset(locales: string[], options: Options, minutes: number): Intl.DateTimeFormat {
  const inUtc = construct(Intl.DateTimeFormat, locales, { ...options, timeZone: "UTC" });
  const resolved = inUtc.resolvedOptions();
  const utcName = zoneNameIn(inUtc);
  const isLong = resolved.timeZoneName?.startsWith("long") || resolved.timeStyle === "full";
  const name = utcName && nameOfOffset(resolved.locale, resolved.numberingSystem, minutes, isLong);
  const inText = (text: string): string => (name ? text.replaceAll(utcName as string, name) : text);
  const inParts = (parts: Intl.DateTimeFormatPart[]): object[] =>
    parts.map((part) => (part.type === "timeZoneName" ? { ...part, value: name } : part));
  const shifted = (time: number): number => Math.trunc(time) + minutes * MINUTE;
  return {
    resolvedOptions: () => ({ ...resolved, timeZone: zoneOfMinutes(minutes) }),
    format: (time: number) => inText(inUtc.format(shifted(time))),
    formatToParts: (time: number) => inParts(inUtc.formatToParts(shifted(time))),
    formatRange: (from: number, to: number) => inText(inUtc.formatRange(shifted(from), shifted(to))),
    formatRangeToParts: (from: number, to: number) => inParts(inUtc.formatRangeToParts(shifted(from), shifted(to))),
  } as Intl.DateTimeFormat;
}
