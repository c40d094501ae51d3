/**
 * The methods of String.prototype that take a pattern. Plain text and untouched regular expressions are handled here;
 * any other object goes through patterns.guest.ts, because its methods may be a script's.
 */

import type { Value } from "../../../heap/cell.ts";
import { characterOf, lengthOf, sliceOf } from "../../../heap/host-strings.ts";
import { type GuestString, isString, textOf } from "../../../heap/strings.ts";
import { makeArray } from "../../../objects/js/kinds/array.ts";
import { isCallable } from "../../../objects/js/kinds/executable.ts";
import { invokeGuest } from "../../../objects/js/kinds/ordinary.ts";
import { defineOperations, type Member, type Members, method } from "../../../objects/js/library/library.ts";
import { isObject, type JsObject } from "../../../objects/js/model/object.ts";
import { toGuestString, toNumber, toText } from "../../../objects/js/operations/conversions.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { findText } from "../../../regex/match/find-text.ts";
import { Flag } from "../../../regex/syntax/flags.ts";
import { parseTemplate } from "../../../regex/syntax/template.ts";
import { matchAllUntouched } from "../regexp/iterator.ts";
import { matchUntouched, searchUntouched, splitUntouched } from "../regexp/matching.ts";
import { dataOf, isUntouched, untouchedFor } from "../regexp/regexp-data.ts";
import { replaceUntouched } from "../regexp/replace.ts";
import { addPart, MAX_PARTS } from "./parts.ts";
import { requireReceiver, substring } from "./receiver.ts";
import { addSubstitution, Replacement } from "./replacement.ts";
import { TextBuilder } from "./text-builder.ts";

/** https://tc39.es/ecma262/#sec-string.prototype.replaceall, from where the pattern is known to be plain text. */
function replaceText(realm: Realm, receiver: Value, search: Value, replacer: Value, all: boolean): Value {
  const { meter } = realm;
  const string = toGuestString(realm, receiver);
  const part = toText(realm, search);
  const template = isCallable(replacer) ? undefined : parseTemplate(meter, toText(realm, replacer), 0, false);
  const text = textOf(meter, string);
  let at = findText(meter, text, part, 0);
  if (at < 0) return string;
  const builder = new TextBuilder();
  const calls = template === undefined ? new Replacement(string, undefined, builder) : undefined;
  let copied = 0;
  while (at >= 0) {
    meter.charge(2);
    calls?.note(realm, [at, at + lengthOf(part)], 0);
    if (template !== undefined) {
      builder.add(realm, sliceOf(text, copied, at));
      addSubstitution(realm, builder, template, text, at, [part], undefined);
    }
    copied = at + lengthOf(part);
    const from = part === "" ? at + 1 : copied;
    at = all && from <= lengthOf(text) ? findText(meter, text, part, from) : -1;
  }
  if (calls !== undefined) return calls.run(realm, replacer);
  return builder.finishWithRest(realm, string, copied);
}

/** https://tc39.es/ecma262/#sec-string.prototype.split, from the same point. */
function splitText(realm: Realm, receiver: Value, separator: Value, limit: Value): JsObject {
  const string = toGuestString(realm, receiver);
  const most = limit === undefined ? MAX_PARTS : toNumber(realm, limit) >>> 0;
  const part = toText(realm, separator);
  if (separator === undefined) return makeArray(realm, most === 0 ? [] : [string]);
  const text = textOf(realm.meter, string);
  const parts: Value[] = [];
  if (part === "") {
    for (let index = 0; index < Math.min(lengthOf(text), most); index++)
      addPart(realm, parts, characterOf(text, index));
    return makeArray(realm, parts);
  }
  for (let start = 0; parts.length < most; ) {
    const end = findText(realm.meter, text, part, start);
    addPart(realm, parts, substring(realm, string, start, end < 0 ? lengthOf(text) : end));
    if (end < 0) break;
    start = end + lengthOf(part);
  }
  return makeArray(realm, parts);
}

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
