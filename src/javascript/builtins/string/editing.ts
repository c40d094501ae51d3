/** The methods of String.prototype that cut and lengthen. */

import type { Value } from "../../../heap/cell.ts";
import { lengthOf } from "../../../heap/host-strings.ts";
import { concat, type GuestString, lengthOfString, MAX_STRING, textOf, wrapText } from "../../../heap/strings.ts";
import { messages } from "../../../objects/js/errors/messages/core.ts";
import { textMessages } from "../../../objects/js/errors/messages/text.ts";
import { link, type Member, type Members, method, variadic } from "../../../objects/js/library/library.ts";
import {
  toGuestString,
  toIntegerOrInfinity,
  toLength,
  toRelativeIndex,
  toText,
} from "../../../objects/js/operations/conversions.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { contains, SPACES } from "../../../regex/sets/ranges.ts";
import { substring, thisString, thisText, toPosition, unitAt } from "./receiver.ts";
import { reserveString } from "./text-builder.ts";

function join(realm: Realm, left: GuestString, right: GuestString): GuestString {
  if (left.length + right.length > MAX_STRING) throw realm.rangeError(messages.invalidStringLength());
  return concat(realm.meter, left, right);
}

// https://tc39.es/ecma262/#sec-stringpaddingbuiltinsimpl
const padder = (name: "padStart" | "padEnd"): Member =>
  method(1, (realm, receiver, maxLength, fill) => {
    const string = thisString(realm, receiver, name);
    const length = toLength(realm, maxLength);
    if (length <= lengthOfString(string)) return string;
    const filler = fill === undefined ? " " : toText(realm, fill);
    if (filler === "") return string;
    reserveString(realm, length);
    const text = textOf(realm.meter, string);
    return wrapText(name === "padStart" ? text.padStart(length, filler) : text.padEnd(length, filler));
  });

function isSpaceAt(realm: Realm, string: GuestString, index: number): boolean {
  const unit = unitAt(realm, string, index);
  if (unit > 0x20 && unit < 0x80) return false;
  if ((index & 7) === 7) realm.meter.charge(1);
  return unit === 0x20 || contains(SPACES, unit);
}

// https://tc39.es/ecma262/#sec-trimstring
function trim(realm: Realm, receiver: Value, name: "trim" | "trimStart" | "trimEnd"): GuestString {
  const string = thisString(realm, receiver, name);
  let start = 0;
  let end = lengthOfString(string);
  if (name !== "trimEnd") while (start < end && isSpaceAt(realm, string, start)) start++;
  if (name !== "trimStart") while (start < end && isSpaceAt(realm, string, end - 1)) end--;
  return substring(realm, string, start, end);
}

export const editingMethods = (): Members => ({
  // https://tc39.es/ecma262/#sec-string.prototype.concat
  concat: variadic(1, (realm, receiver, args) => {
    let string = thisString(realm, receiver, "concat");
    realm.meter.charge(args.length);
    for (const arg of args) string = join(realm, string, toGuestString(realm, arg));
    return string;
  }),

  padEnd: padder("padEnd"),
  padStart: padder("padStart"),

  // https://tc39.es/ecma262/#sec-string.prototype.repeat
  repeat: method(1, (realm, receiver, count) => {
    const text = thisText(realm, receiver, "repeat");
    const times = toIntegerOrInfinity(realm, count);
    if (times < 0 || times === Infinity) throw realm.rangeError(textMessages.invalidRepeatCount(times));
    reserveString(realm, lengthOf(text) * times);
    return wrapText(text.repeat(times));
  }),

  // https://tc39.es/ecma262/#sec-string.prototype.slice
  slice: method(2, (realm, receiver, from, to) => {
    const string = thisString(realm, receiver, "slice");
    const length = lengthOfString(string);
    const start = toRelativeIndex(realm, from, length, 0);
    return substring(realm, string, start, toRelativeIndex(realm, to, length, length));
  }),

  // https://tc39.es/ecma262/#sec-string.prototype.substr
  substr: method(2, (realm, receiver, from, count) => {
    const string = thisString(realm, receiver, "substr");
    const start = toRelativeIndex(realm, from, lengthOfString(string), 0);
    const rest = lengthOfString(string) - start;
    return substring(realm, string, start, start + toPosition(realm, count, rest, rest));
  }),

  // https://tc39.es/ecma262/#sec-string.prototype.substring
  substring: method(2, (realm, receiver, from, to) => {
    const string = thisString(realm, receiver, "substring");
    const start = toPosition(realm, from, lengthOfString(string), 0);
    const end = toPosition(realm, to, lengthOfString(string), lengthOfString(string));
    return substring(realm, string, Math.min(start, end), Math.max(start, end));
  }),

  trim: method(0, (realm, receiver) => trim(realm, receiver, "trim")),
  trimStart: method(0, (realm, receiver) => trim(realm, receiver, "trimStart")),
  trimEnd: method(0, (realm, receiver) => trim(realm, receiver, "trimEnd")),
  trimLeft: link("String.prototype.trimStart"),
  trimRight: link("String.prototype.trimEnd"),
});
