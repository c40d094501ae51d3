/** The methods of String.prototype that read characters and look for plain text. */

import type { Value } from "../../../heap/cell.ts";
import { lengthOf } from "../../../heap/host-strings.ts";
import { type GuestString, lengthOfString, textOf } from "../../../heap/strings.ts";
import { textMessages } from "../../../objects/js/errors/messages/text.ts";
import { characterAt } from "../../../objects/js/kinds/boxed.ts";
import { type Members, method } from "../../../objects/js/library/library.ts";
import { toGuestString, toIntegerOrInfinity, toNumber } from "../../../objects/js/operations/conversions.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { findText, hasTextAt } from "../../../regex/match/find-text.ts";
import { isLead, isTrail, pointOfPair } from "../../../regex/match/reading.ts";
import { isRegExp } from "../regexp/regexp-data.ts";
import { Sought, searchText } from "./plain-text.ts";
import { textBetween, thisString, toPosition, unitAt } from "./receiver.ts";

/** The index must be in range. */
export function codePointAt(realm: Realm, string: GuestString, index: number): number {
  const lead = unitAt(realm, string, index);
  const trail = isLead(lead) && index + 1 < lengthOfString(string) ? unitAt(realm, string, index + 1) : 0;
  return isTrail(trail) ? pointOfPair(lead, trail) : lead;
}

function plainPart(realm: Realm, value: Value, name: string): GuestString {
  if (typeof value === "string") return value;
  if (isRegExp(realm, value)) throw realm.typeError(textMessages.regExpArgument(`String.prototype.${name}`));
  return toGuestString(realm, value);
}

function hasPartAt(realm: Realm, string: GuestString, given: GuestString, start: number): boolean {
  const part = textOf(realm.meter, given);
  const end = start + lengthOf(part);
  if (start < 0 || end > lengthOfString(string)) return false;
  if (typeof string === "string") return hasTextAt(realm.meter, string, part, start);
  return hasTextAt(realm.meter, textBetween(realm, string, start, end), part, 0);
}

export const readingMethods = (): Members => ({
  // https://tc39.es/ecma262/#sec-string.prototype.at
  at: method(1, (realm, receiver, position) => {
    const string = thisString(realm, receiver, "at");
    const relative = toIntegerOrInfinity(realm, position);
    const index = relative < 0 ? lengthOfString(string) + relative : relative;
    return index >= 0 && index < lengthOfString(string) ? characterAt(realm.meter, string, index) : undefined;
  }),

  // https://tc39.es/ecma262/#sec-string.prototype.charat
  charAt: method(1, (realm, receiver, position) => {
    const string = thisString(realm, receiver, "charAt");
    const index = toIntegerOrInfinity(realm, position);
    return index >= 0 && index < lengthOfString(string) ? characterAt(realm.meter, string, index) : "";
  }),

  // https://tc39.es/ecma262/#sec-string.prototype.charcodeat
  // The jit inlines it, so it must charge nothing for a short or flat string.
  charCodeAt: method(1, (realm, receiver, position) => {
    const string = thisString(realm, receiver, "charCodeAt");
    const index = toIntegerOrInfinity(realm, position);
    return index >= 0 && index < lengthOfString(string) ? unitAt(realm, string, index) : NaN;
  }),

  // https://tc39.es/ecma262/#sec-string.prototype.codepointat
  codePointAt: method(1, (realm, receiver, position) => {
    const string = thisString(realm, receiver, "codePointAt");
    const index = toIntegerOrInfinity(realm, position);
    return index >= 0 && index < lengthOfString(string) ? codePointAt(realm, string, index) : undefined;
  }),

  // https://tc39.es/ecma262/#sec-string.prototype.endswith
  endsWith: method(1, (realm, receiver, search, end) => {
    const string = thisString(realm, receiver, "endsWith");
    const part = plainPart(realm, search, "endsWith");
    return hasPartAt(
      realm,
      string,
      part,
      toPosition(realm, end, lengthOfString(string), lengthOfString(string)) - lengthOfString(part),
    );
  }),

  // https://tc39.es/ecma262/#sec-string.prototype.includes
  includes: method(1, (realm, receiver, search, from) => {
    const string = thisString(realm, receiver, "includes");
    const part = plainPart(realm, search, "includes");
    const start = toPosition(realm, from, lengthOfString(string), 0);
    if (typeof string === "string" && typeof part === "string") return findText(realm.meter, string, part, start) >= 0;
    return searchText(realm, string, part, start, Sought.Presence);
  }),

  // https://tc39.es/ecma262/#sec-string.prototype.indexof
  indexOf: method(1, (realm, receiver, search, from) => {
    const string = thisString(realm, receiver, "indexOf");
    const part = toGuestString(realm, search);
    const start = toPosition(realm, from, lengthOfString(string), 0);
    if (typeof string === "string" && typeof part === "string") return findText(realm.meter, string, part, start);
    return searchText(realm, string, part, start, Sought.FirstIndex);
  }),

  // https://tc39.es/ecma262/#sec-string.prototype.lastindexof
  lastIndexOf: method(1, (realm, receiver, search, from) => {
    const string = thisString(realm, receiver, "lastIndexOf");
    const part = toGuestString(realm, search);
    const position = toNumber(realm, from);
    const last = toPosition(
      realm,
      Number.isNaN(position) ? undefined : position,
      lengthOfString(string),
      lengthOfString(string),
    );
    return searchText(realm, string, part, last, Sought.LastIndex);
  }),

  // https://tc39.es/ecma262/#sec-string.prototype.startswith
  startsWith: method(1, (realm, receiver, search, start) => {
    const string = thisString(realm, receiver, "startsWith");
    const part = plainPart(realm, search, "startsWith");
    return hasPartAt(realm, string, part, toPosition(realm, start, lengthOfString(string), 0));
  }),
});
