/**
 * The methods of String.prototype that take a pattern. Plain text and untouched regular expressions are handled here;
 * any other object goes through patterns.guest.ts, because its methods may be a script's.
 */

import type { Value } from "../../../heap/cell.ts";
import { type GuestString, isString } from "../../../heap/strings.ts";
import { isCallable } from "../../../objects/js/kinds/executable.ts";
import { invokeGuest } from "../../../objects/js/kinds/ordinary.ts";
import { defineOperations, type Member, type Members, method } from "../../../objects/js/library/library.ts";
import { isObject, type JsObject } from "../../../objects/js/model/object.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { Flag } from "../../../regex/syntax/flags.ts";
import { matchAllUntouched } from "../regexp/iterator.ts";
import { matchUntouched, searchUntouched, splitUntouched } from "../regexp/matching.ts";
import { dataOf, isUntouched, untouchedFor } from "../regexp/regexp-data.ts";
import { replaceUntouched } from "../regexp/replace.ts";
import { replaceText, splitText } from "./plain-text.ts";
import { requireReceiver } from "./receiver.ts";

export const patternOperations = defineOperations({ replaceText, splitText });

function inGuestCode(realm: Realm, guestName: string, name: string, receiver: Value, args: Value[]): Value {
  requireReceiver(realm, receiver, name);
  return invokeGuest(realm, guestName, undefined, [receiver, ...args]);
}

const isGlobal = (regexp: JsObject): boolean => (dataOf(regexp).flags & Flag.Global) !== 0;

function replacer(name: "replace" | "replaceAll"): Member {
  const all = name === "replaceAll";
  return method(2, (realm, receiver, pattern, replacement) => {
    requireReceiver(realm, receiver, name);
    if (!isObject(pattern)) return replaceText(realm, receiver, pattern, replacement, all);
    const isPlain = isString(receiver) && (isString(replacement) || isCallable(replacement));
    if (isPlain && isUntouched(realm, pattern, untouchedFor[name])) {
      if (!all || isGlobal(pattern)) return replaceUntouched(realm, pattern, receiver, replacement);
    }
    return inGuestCode(realm, "stringReplace", name, receiver, [pattern, replacement, all]);
  });
}

const matcher = (
  name: "match" | "search",
  guestName: string,
  direct: (realm: Realm, regexp: JsObject, string: GuestString) => Value,
): Member =>
  method(1, (realm, receiver, pattern) =>
    isString(receiver) && isUntouched(realm, pattern, untouchedFor[name])
      ? direct(realm, pattern as JsObject, receiver)
      : inGuestCode(realm, guestName, name, receiver, [pattern]),
  );

export const patternMethods = (): Members => ({
  match: matcher("match", "stringMatch", matchUntouched),
  matchAll: method(1, (realm, receiver, pattern) =>
    isString(receiver) && isUntouched(realm, pattern, untouchedFor.matchAll) && isGlobal(pattern as JsObject)
      ? matchAllUntouched(realm, pattern as JsObject, receiver)
      : inGuestCode(realm, "stringMatchAll", "matchAll", receiver, [pattern]),
  ),
  replace: replacer("replace"),
  replaceAll: replacer("replaceAll"),
  search: matcher("search", "stringSearch", searchUntouched),
  split: method(2, (realm, receiver, separator, limit) => {
    requireReceiver(realm, receiver, "split");
    if (!isObject(separator)) return splitText(realm, receiver, separator, limit);
    if (isString(receiver) && !isObject(limit) && isUntouched(realm, separator, untouchedFor.split)) {
      return splitUntouched(realm, separator, receiver, limit);
    }
    return inGuestCode(realm, "stringSplit", "split", receiver, [separator, limit]);
  }),
});
