/** https://tc39.es/ecma262/#sec-string-objects */

import type { Value } from "../../../heap/cell.ts";
import { concat, type GuestString, isString } from "../../../heap/strings.ts";
import { GuestSymbol } from "../../../heap/symbols.ts";
import { describe } from "../../../objects/js/errors/describe.ts";
import { messages } from "../../../objects/js/errors/messages/core.ts";
import { textMessages } from "../../../objects/js/errors/messages/text.ts";
import { Boxed, box, stringBehaviour } from "../../../objects/js/kinds/boxed.ts";
import {
  constructsVariadic,
  defineConstructor,
  defineGlobals,
  link,
  method,
  variadic,
} from "../../../objects/js/library/library.ts";
import { keyOfNumber } from "../../../objects/js/model/keys.ts";
import { isObject } from "../../../objects/js/model/object.ts";
import { get, lengthOfArrayLike, prototypeFromConstructor } from "../../../objects/js/operations/access.ts";
import { toGuestString, toNumber, toObject, toText } from "../../../objects/js/operations/conversions.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { editingMethods } from "./editing.ts";
import { htmlMethods } from "./html.ts";
import { makeStringIterator } from "./iterator.ts";
import { localeMethods } from "./locale.ts";
import { patternMethods } from "./patterns.ts";
import { readingMethods } from "./reading.ts";
import { thisString } from "./receiver.ts";
import { TextBuilder } from "./text-builder.ts";
import { unicodeMethods } from "./unicode.ts";

const CODES_AT_ONCE = 4096;

function thisStringValue(realm: Realm, receiver: Value, name: string): GuestString {
  const value = isObject(receiver) && receiver.payload instanceof Boxed ? receiver.payload.value : receiver;
  if (isString(value)) return value;
  throw realm.typeError(messages.wrongReceiver(`String.prototype.${name}`, describe(receiver)));
}

function convert(realm: Realm, _receiver: Value, args: Value[]): GuestString {
  const value = args.length === 0 ? "" : args[0];
  if (!(value instanceof GuestSymbol)) return toGuestString(realm, value);
  return concat(realm.meter, concat(realm.meter, "Symbol(", value.description ?? ""), ")");
}

const toUnit = (realm: Realm, value: Value): number => toNumber(realm, value) & 0xffff;

function toCodePoint(realm: Realm, value: Value): number {
  const point = toNumber(realm, value);
  if (Number.isInteger(point) && point >= 0 && point <= 0x10ffff) return point;
  throw realm.rangeError(textMessages.invalidCodePoint(point));
}

function fromCodes(realm: Realm, args: Value[], toCode: typeof toUnit, spell: typeof String.fromCharCode): GuestString {
  const builder = new TextBuilder();
  for (let start = 0; start < args.length; start += CODES_AT_ONCE) {
    const codes: number[] = new Array(Math.min(args.length - start, CODES_AT_ONCE));
    realm.meter.charge(codes.length);
    for (let i = 0; i < codes.length; i++) codes[i] = toCode(realm, args.at(start + i));
    builder.add(realm, spell.apply(null, codes));
  }
  return builder.finish(realm);
}

// https://tc39.es/ecma262/#sec-string.raw
function raw(realm: Realm, _receiver: Value, args: Value[]): GuestString {
  const literals = toObject(realm, get(realm, toObject(realm, args[0]), "raw"));
  const count = lengthOfArrayLike(realm, literals);
  const builder = new TextBuilder();
  for (let index = 0; index < count; index++) {
    realm.meter.charge(2);
    if (index > 0 && index < args.length) builder.add(realm, toText(realm, args[index]));
    builder.add(realm, toText(realm, get(realm, literals, keyOfNumber(index))));
  }
  return builder.finish(realm);
}

defineConstructor("String", () => ({
  length: 1,
  body: constructsVariadic((realm, newTarget, args) => {
    const string = args.length === 0 ? "" : toGuestString(realm, args[0]);
    return box(realm, string, prototypeFromConstructor(realm, newTarget, "String.prototype"));
  }, convert),
  members: {
    fromCharCode: variadic(1, (realm, _receiver, args) =>
      args.length === 1
        ? String.fromCharCode(toUnit(realm, args[0]))
        : fromCodes(realm, args, toUnit, String.fromCharCode),
    ),
    fromCodePoint: variadic(1, (realm, _receiver, args) =>
      args.length === 1
        ? String.fromCodePoint(toCodePoint(realm, args[0]))
        : fromCodes(realm, args, toCodePoint, String.fromCodePoint),
    ),
    raw: variadic(1, raw),
  },
  prototype: {
    behaviour: stringBehaviour,
    payload: () => new Boxed(""),
    members: {
      ...readingMethods(),
      ...editingMethods(),
      ...patternMethods(),
      ...unicodeMethods(),
      ...localeMethods(),
      ...htmlMethods(),
      toString: method(0, (realm, receiver) => thisStringValue(realm, receiver, "toString")),
      valueOf: method(0, (realm, receiver) => thisStringValue(realm, receiver, "valueOf")),
      "@@iterator": method(0, (realm, receiver) =>
        makeStringIterator(realm, thisString(realm, receiver, "[Symbol.iterator]")),
      ),
    },
  },
}));

defineGlobals(() => ({ String: link("String") }));
