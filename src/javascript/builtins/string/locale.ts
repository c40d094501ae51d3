/** The methods of String.prototype that follow a locale's rules. */

import { makeString } from "../../../heap/strings.ts";
import { toText } from "../../../objects/js/conversions.ts";
import { type Member, type Members, method } from "../../../objects/js/library.ts";
import { textMessages } from "../../../objects/js/messages/text.ts";
import type { Realm } from "../../../objects/js/realm.ts";
import { localeList } from "../intl/arguments.ts";
import { compareInLocale } from "../intl/compare.ts";
import { thisText } from "./receiver.ts";
import { chargeMarks, toLowerCase, toUpperCase } from "./unicode.ts";

/** A locale's rules may look at any context, so the host gets the whole text in one call. */
export const MAX_LOCALE_TEXT = 2 ** 20;

function chargeForLocale(realm: Realm, text: string): void {
  if (text.length > MAX_LOCALE_TEXT) throw realm.rangeError(textMessages.tooLongForLocale(MAX_LOCALE_TEXT));
  realm.meter.charge(text.length / 2);
  chargeMarks(realm, text);
}

const localeCaser = (name: "toLocaleLowerCase" | "toLocaleUpperCase"): Member =>
  method(0, (realm, receiver, locales) => {
    const text = thisText(realm, receiver, name);
    const [locale] = locales === undefined ? [] : localeList(realm, locales);
    if (locale === undefined) {
      return name === "toLocaleLowerCase" ? toLowerCase(realm, text) : toUpperCase(realm, text);
    }
    chargeForLocale(realm, text);
    return makeString(realm.meter, text[name](locale));
  });

export const localeMethods = (): Members => ({
  // https://tc39.es/ecma402/#sup-String.prototype.localeCompare
  localeCompare: method(1, (realm, receiver, that, locales, options) => {
    const left = thisText(realm, receiver, "localeCompare");
    const right = toText(realm, that);
    chargeForLocale(realm, left);
    chargeForLocale(realm, right);
    return compareInLocale(realm, left, right, locales, options);
  }),

  // https://tc39.es/ecma402/#sup-string.prototype.tolocalelowercase
  toLocaleLowerCase: localeCaser("toLocaleLowerCase"),
  toLocaleUpperCase: localeCaser("toLocaleUpperCase"),
});
