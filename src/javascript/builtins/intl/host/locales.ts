/** https://tc39.es/ecma402/#locale-objects, with the variants and the information that older hosts lack. */

import type { Options } from "./amend.ts";
import { keywordOf, variantsOf, withKeyword, withVariants } from "./tags.ts";

const WEEKDAYS = ["sun", "mon", "tue", "wed", "thu", "fri", "sat", "sun"];

function checked(name: string, value: string | boolean, subtag: string): string {
  if (new RegExp(`^(${subtag})(-(${subtag}))*$`, "i").test(`${value}`)) return `${value}`;
  throw new RangeError(`The option ${name} cannot be ${JSON.stringify(value)}`);
}

/** The canonical tag. */
export function makeLocale(given: string, { variants, firstDayOfWeek: day, ...options }: Options): string {
  let tag = new Intl.Locale(given, options).toString();
  if (variants === undefined && day === undefined) return tag;
  if (variants !== undefined) tag = withVariants(tag, checked("variants", variants, "[a-z\\d]{5,8}|\\d[a-z\\d]{3}"));
  if (day !== undefined) {
    const name = /^[0-7]$/.test(`${day}`) ? WEEKDAYS[+day] : day;
    tag = withKeyword(tag, "fw", checked("firstDayOfWeek", name, "[a-z\\d]{3,8}"));
  }
  return new Intl.Locale(tag).toString();
}

export function propertyOf(locale: Intl.Locale, name: string): unknown {
  if (name === "variants") return variantsOf(locale.toString());
  if (name === "firstDayOfWeek") return keywordOf(locale.toString(), "fw");
  return name === "language" ? (locale.language ?? "und") : Reflect.get(locale, name);
}

/** https://tc39.es/ecma402/#sec-regionpreference */
function inPreferredRegion(locale: Intl.Locale): Intl.Locale {
  const [override, subdivision] = ["rg", "sd"].map(
    (key) => /^[a-z]{2}|^\d{3}/.exec(keywordOf(`${locale}`, key) ?? "")?.[0],
  );
  const region = override ?? locale.region ?? subdivision;
  return region === undefined ? locale : new Intl.Locale(locale, { region });
}

/** `subject` is the name of the method, without "get". */
export function informationOf(given: Intl.Locale, subject: string): unknown {
  const locale = ["Calendars", "HourCycles", "WeekInfo"].includes(subject) ? inPreferredRegion(given) : given;
  // Older hosts have a getter in place of each method.
  const getter = subject[0].toLowerCase() + subject.slice(1);
  const information = Reflect.get(locale, `get${subject}`)?.call(locale) ?? Reflect.get(locale, getter);
  return subject === "WeekInfo" ? { firstDay: information.firstDay, weekend: information.weekend } : information;
}
