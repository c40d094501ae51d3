/** Makes the host's formatter behind each of Intl's services. */

import { amend, amendResolved, construct, inOrder, type Options, oneOf } from "./amend.ts";
import { makeDateTimeFormat } from "./date-times.ts";
import { DurationFormat } from "./durations.ts";

const DIGITS =
  "minimumIntegerDigits minimumFractionDigits maximumFractionDigits minimumSignificantDigits maximumSignificantDigits";
const ROUNDING = "roundingIncrement roundingMode roundingPriority trailingZeroDisplay";
const PLURAL_CATEGORIES = ["zero", "one", "two", "few", "many", "other"];

/** A currency's usual number of decimals applies only to the standard notation. */
function withCurrencyDigits(options: Options): Options {
  const { style, notation = "standard" } = options;
  const choosesDigits = Object.keys(options).some((name) => /(Fraction|Significant)Digits|^rounding[IP]/.test(name));
  if (style !== "currency" || notation === "standard" || choosesDigits) return options;
  const compact = { maximumFractionDigits: "0", maximumSignificantDigits: "2", roundingPriority: "morePrecision" };
  return { ...options, minimumFractionDigits: "0", maximumFractionDigits: "3", ...(notation === "compact" && compact) };
}

function makeNumberFormat(locales: string[], options: Options): Intl.NumberFormat {
  const order = `locale numberingSystem style currency currencyDisplay currencySign unit unitDisplay ${DIGITS} useGrouping notation compactDisplay signDisplay ${ROUNDING}`;
  const formatter = construct(Intl.NumberFormat, locales, withCurrencyDigits(options));
  return amendResolved(formatter, (resolved) => inOrder(resolved, order));
}

function makePluralRules(locales: string[], options: Options): Intl.PluralRules {
  const notation = oneOf(options, "notation", ["standard", "scientific", "engineering", "compact"]) ?? "standard";
  const compactDisplay = oneOf(options, "compactDisplay", ["short", "long"]) ?? "short";
  return amendResolved(new Intl.PluralRules(locales, options), (resolved) => {
    const pluralCategories = PLURAL_CATEGORIES.filter((name) => (resolved.pluralCategories as string[]).includes(name));
    const whole = { ...resolved, notation, ...(notation === "compact" && { compactDisplay }), pluralCategories };
    return inOrder(whole, `locale type notation compactDisplay ${DIGITS} pluralCategories ${ROUNDING}`);
  });
}

/** https://tc39.es/ecma402/#sec-canonicalcodefordisplaynames. The host checks the other types. */
const CODES: Record<string, RegExp | undefined> = {
  language: /^([a-z]{2,3}|[a-z]{5,8})(-[a-z]{4})?(-[a-z]{2}|-\d{3})?(-[a-z\d]{5,8}|-\d[a-z\d]{3})*$/i,
  region: /^([a-z]{2}|\d{3})$/i,
};

function makeDisplayNames(locales: string[], options: Options): Intl.DisplayNames {
  const names = new Intl.DisplayNames(locales, options as never);
  const nameOf = names.of.bind(names);
  return amend(names, {
    of(code: string) {
      if (CODES[options.type as string]?.test(code) === false) {
        throw new RangeError(`${JSON.stringify(code)} is not the code of a ${options.type}`);
      }
      return nameOf(options.type === "language" ? Intl.getCanonicalLocales(code)[0] : code);
    },
  });
}

export const formatters = {
  Collator: (locales, options) => construct(Intl.Collator, locales, options),
  DateTimeFormat: makeDateTimeFormat,
  DisplayNames: makeDisplayNames,
  DurationFormat: (locales, options) => new DurationFormat(locales, options),
  ListFormat: (locales, options) => new Intl.ListFormat(locales, options),
  NumberFormat: makeNumberFormat,
  PluralRules: makePluralRules,
  RelativeTimeFormat: (locales, options) => construct(Intl.RelativeTimeFormat, locales, options),
  Segmenter: (locales, options) => new Intl.Segmenter(locales, options),
} satisfies Record<string, (locales: string[], options: Options) => object>;

export type ServiceName = keyof typeof formatters;

export const supportedLocales = (name: ServiceName, locales: string[], options: Options): string[] =>
  Intl[(name === "DurationFormat" ? "NumberFormat" : name) as "Collator"].supportedLocalesOf(locales, options);
