/** The methods of String.prototype that follow a locale's rules. */

import { makeString } from "../../../heap/strings.ts";
import { type Member, type Members, method } from "../../../objects/js/library/library.ts";
import { toText } from "../../../objects/js/operations/conversions.ts";
import { localeList } from "../intl/arguments.ts";
import { compareInLocale } from "../intl/compare.ts";
import { askHost, CALL_STEPS, LONGEST_INTL_TEXT, requireAtMost } from "../intl/host-calls.ts";
import { thisText } from "./receiver.ts";
import { chargeMarks, toLowerCase, toUpperCase } from "./unicode.ts";

const localeCaser = (name: "toLocaleLowerCase" | "toLocaleUpperCase"): Member =>
  method(0, (realm, receiver, locales) => {
    const text = thisText(realm, receiver, name);
    const [locale] = locales === undefined ? [] : localeList(realm, locales);
    if (locale === undefined) {
      return name === "toLocaleLowerCase" ? toLowerCase(realm, text) : toUpperCase(realm, text);
    }
    // A locale's rules may look at any context, so the host gets the whole text in one call.
    requireAtMost(realm, text.length, LONGEST_INTL_TEXT, "characters in a text");
    chargeMarks(realm, text);
    const converted = askHost(realm, CALL_STEPS + text.length / 2, () => text[name](locale));
    return makeString(realm.meter, converted);
  });

export const localeMethods = (): Members => ({
  // https://tc39.es/ecma402/#sup-String.prototype.localeCompare
  localeCompare: method(1, (realm, receiver, that, locales, options) => {
    const left = thisText(realm, receiver, "localeCompare");
    return compareInLocale(realm, left, toText(realm, that), locales, options);
  }),

  // https://tc39.es/ecma402/#sup-string.prototype.tolocalelowercase
  toLocaleLowerCase: localeCaser("toLocaleLowerCase"),
  toLocaleUpperCase: localeCaser("toLocaleUpperCase"),
});
