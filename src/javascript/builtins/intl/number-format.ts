/** Intl's services for numbers: NumberFormat, PluralRules and RelativeTimeFormat. */

import { bigIntOf, bitsOf, isBigInt } from "../../../heap/bigints.ts";
import type { Value } from "../../../heap/cell.ts";
import { isString } from "../../../heap/strings.ts";
import { toNumber, toPrimitive, toText } from "../../../objects/js/operations/conversions.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { toName } from "./arguments.ts";
import { requireAtMost } from "./host-calls.ts";
import {
  defineBoundMethod,
  defineService,
  hostResult,
  hostService,
  rangeBody,
  readRecipe,
  type Service,
  type ServiceBody,
  serviceMethods,
} from "./service.ts";

const MAX_DIGITS = 10_000;
const BITS_PER_DIGIT = Math.log2(10);

const DIGIT_OPTIONS =
  "minimumIntegerDigits minimumFractionDigits maximumFractionDigits minimumSignificantDigits " +
  "maximumSignificantDigits roundingIncrement roundingMode roundingPriority trailingZeroDisplay";

const numberFormat: Service<"NumberFormat"> = {
  name: "NumberFormat",
  options:
    "localeMatcher numberingSystem style currency currencyDisplay currencySign unit unitDisplay notation " +
    `${DIGIT_OPTIONS} compactDisplay useGrouping signDisplay`,
  isCallable: true,
};

/** https://tc39.es/ecma402/#sec-tointlmathematicalvalue. It is typed as a number, which every host method accepts. */
function toMathematicalValue(realm: Realm, value: Value): number {
  const primitive = toPrimitive(realm, value, "number");
  if (!isBigInt(primitive) && !isString(primitive)) return toNumber(realm, primitive);
  const digits = isString(primitive) ? primitive.length : bitsOf(primitive) / BITS_PER_DIGIT;
  requireAtMost(realm, digits, MAX_DIGITS, "digits in a number");
  realm.meter.charge(digits);
  if (isBigInt(primitive)) return bigIntOf(primitive) as never;
  // An exponent beyond those of numbers could make the host write any amount of digits.
  const nearest = toNumber(realm, primitive);
  return nearest === 0 || !Number.isFinite(nearest) ? nearest : (toText(realm, primitive) as never);
}

const formatting =
  (name: "format" | "formatToParts"): ServiceBody<"NumberFormat"> =>
  (realm, host, given) => {
    const value = toMathematicalValue(realm, given);
    return hostResult(realm, () => host[name](value));
  };

/** `toLocaleString` of a number or BigInt. */
export function formatNumberInLocale(realm: Realm, value: Value, locales: Value, options: Value): Value {
  const host = hostService(realm, "NumberFormat", readRecipe(realm, numberFormat, locales, options));
  return formatting("format")(realm, host, value, undefined, "");
}

const format = defineBoundMethod(numberFormat, "format", 1, formatting("format"));

// https://tc39.es/ecma402/#numberformat-objects
defineService(numberFormat, () => ({
  format,
  ...serviceMethods(numberFormat, {
    formatToParts: [1, formatting("formatToParts")],
    formatRange: [2, rangeBody("formatRange", toMathematicalValue)],
    formatRangeToParts: [2, rangeBody("formatRangeToParts", toMathematicalValue)],
  }),
}));

const pluralRules: Service<"PluralRules"> = {
  name: "PluralRules",
  options: `localeMatcher type notation compactDisplay ${DIGIT_OPTIONS}`,
};

const select: ServiceBody<"PluralRules"> = (realm, host, given) => {
  const value = toNumber(realm, given);
  return hostResult(realm, () => host.select(value));
};

// https://tc39.es/ecma402/#pluralrules-objects
defineService(pluralRules, () =>
  serviceMethods(pluralRules, { select: [1, select], selectRange: [2, rangeBody("selectRange", toNumber)] }),
);

const relativeTimeFormat: Service<"RelativeTimeFormat"> = {
  name: "RelativeTimeFormat",
  options: "localeMatcher numberingSystem style numeric",
};

const formattingRelative =
  (name: "format" | "formatToParts"): ServiceBody<"RelativeTimeFormat"> =>
  (realm, host, amount, unitName) => {
    const value = toNumber(realm, amount);
    const unit = toName(realm, unitName) as Intl.RelativeTimeFormatUnit;
    return hostResult(realm, () => host[name](value, unit));
  };

// https://tc39.es/ecma402/#relativetimeformat-objects
defineService(relativeTimeFormat, () =>
  serviceMethods(relativeTimeFormat, {
    format: [2, formattingRelative("format")],
    formatToParts: [2, formattingRelative("formatToParts")],
  }),
);
