/**
 * https://tc39.es/proposal-temporal/, by the package temporal-polyfill. It takes the time from `Date.now`, and time zones
 * and lunar calendars from `Intl`, so it follows the sandbox's options.
 *
 * library.json gives it constructors of Intl that no script can replace. The `process` there only keeps it from adding a
 * property for debuggers to each object.
 */

import { Intl as Formats, Temporal, toTemporalInstant } from "temporal-polyfill/full/implementation";
import { registerInterface } from "./temporal.services.ts";

export { Temporal };

const MAX_FORMATTERS = 16;

const { Duration, Instant, PlainDate, PlainDateTime, PlainMonthDay, PlainTime, PlainYearMonth, ZonedDateTime } =
  Temporal;

for (const { prototype } of [
  Duration,
  Instant,
  PlainDate,
  PlainDateTime,
  PlainMonthDay,
  PlainTime,
  PlainYearMonth,
  ZonedDateTime,
]) {
  const { toJSON, [Symbol.toStringTag]: tag } = prototype;
  const { inspect } = {
    inspect(this: object, _depth: number, { stylize }: { stylize(text: string, style: string): string }) {
      try {
        return `${tag} <${stylize(Reflect.apply(toJSON, this, []), "date")}>`;
      } catch {
        // It only inherits from the class.
        return this;
      }
    },
  };
  const property = { value: inspect, writable: true, configurable: true };
  Object.defineProperty(prototype, Symbol.for("nodejs.util.inspect.custom"), property);
  registerInterface(prototype);
}

/** For `Date.prototype.toTemporalInstant`. */
export const instantAt = (time: number): unknown => Reflect.apply(toTemporalInstant, new Date(time), []);

const toDuration = Duration.from;
const fieldGetters = "years months weeks days hours minutes seconds milliseconds microseconds nanoseconds"
  .split(" ")
  .map((unit) => Object.getOwnPropertyDescriptor(Duration.prototype, unit)?.get as () => number);

/** For `Intl.DurationFormat`: the ten fields of whatever stands for a duration. */
export function durationFields(value: string): number[] {
  const duration = toDuration(value);
  const fields = [0, 0, 0, 0, 0, 0, 0, 0, 0, 0];
  for (let i = 0; i < fields.length; i++) fields[i] = Reflect.apply(fieldGetters[i], duration, []);
  return fields;
}

const formatters = new Map<string, object>();

/** For `Intl.DateTimeFormat`: calls a method with Temporal's objects. The recipe has the locales and options as JSON. */
export function formatWith(recipe: string, method: string, first: unknown, second: unknown): unknown {
  let formatter = formatters.get(recipe);
  if (formatter === undefined) {
    const { locales, options } = JSON.parse(recipe);
    formatter = new Formats.DateTimeFormat(locales, Object.setPrototypeOf(options, null));
    if (formatters.size >= MAX_FORMATTERS) formatters.clear();
    formatters.set(recipe, formatter);
  }
  return Reflect.apply(Reflect.get(formatter, method), formatter, [first, second]);
}
