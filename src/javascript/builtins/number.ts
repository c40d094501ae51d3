import type { Value } from "../../heap/cell.ts";
import { makeString, startOf, textOf } from "../../heap/strings.ts";
import { describe } from "../../objects/js/errors/describe.ts";
import { messages } from "../../objects/js/errors/messages/core.ts";
import { numberMessages } from "../../objects/js/errors/messages/numbers.ts";
import { Boxed, box } from "../../objects/js/kinds/boxed.ts";
import {
  constant,
  constructsVariadic,
  defineConstructor,
  defineGlobals,
  link,
  type Member,
  method,
} from "../../objects/js/library/library.ts";
import { isObject } from "../../objects/js/model/object.ts";
import { prototypeFromConstructor } from "../../objects/js/operations/access.ts";
import { toGuestString, toIntegerOrInfinity, toNumber, toNumeric } from "../../objects/js/operations/conversions.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import { formatNumberInLocale } from "./intl/number-format.ts";

const MAX_DIGITS = 100;
/** The host's search for the digits of a fraction. */
const FORMAT_STEPS = 8;

function thisNumber(realm: Realm, receiver: Value, name: string): number {
  const value = isObject(receiver) && receiver.payload instanceof Boxed ? receiver.payload.value : receiver;
  if (typeof value === "number") return value;
  throw realm.typeError(messages.wrongReceiver(`Number.prototype.${name}`, describe(receiver)));
}

function numberFrom(realm: Realm, args: Value[]): number {
  if (args.length === 0) return 0;
  const numeric = toNumeric(realm, args[0]);
  return Number(typeof numeric === "object" ? numeric.value : numeric);
}

export function toRadix(realm: Realm, value: Value): number {
  const radix = value === undefined ? 10 : toIntegerOrInfinity(realm, value);
  if (radix < 2 || radix > 36) throw realm.rangeError(numberMessages.radixOutOfRange());
  return radix;
}

function digitsMethod(name: "toExponential" | "toFixed" | "toPrecision", least: number): Member {
  return method(1, (realm, receiver, count) => {
    const value = thisNumber(realm, receiver, name);
    const digits = count === undefined ? undefined : toIntegerOrInfinity(realm, count);
    const isChecked = digits !== undefined && (name === "toFixed" || Number.isFinite(value));
    if (isChecked && (digits < least || digits > MAX_DIGITS)) {
      throw realm.rangeError(numberMessages.digitsOutOfRange(name, least, MAX_DIGITS));
    }
    realm.meter.charge(FORMAT_STEPS + (isChecked ? digits : 0));
    return makeString(realm.meter, value[name](digits));
  });
}

// https://tc39.es/ecma262/#sec-number-objects
defineConstructor("Number", () => ({
  length: 1,
  body: constructsVariadic(
    (realm, newTarget, args) =>
      box(realm, numberFrom(realm, args), prototypeFromConstructor(realm, newTarget, "Number.prototype")),
    (realm, _receiver, args) => numberFrom(realm, args),
  ),
  members: {
    isFinite: method(1, (_realm, _receiver, value) => Number.isFinite(value)),
    isInteger: method(1, (_realm, _receiver, value) => Number.isInteger(value)),
    isNaN: method(1, (_realm, _receiver, value) => Number.isNaN(value)),
    isSafeInteger: method(1, (_realm, _receiver, value) => Number.isSafeInteger(value)),
    parseFloat: link("globalThis.parseFloat"),
    parseInt: link("globalThis.parseInt"),
    MAX_VALUE: constant(Number.MAX_VALUE),
    MIN_VALUE: constant(Number.MIN_VALUE),
    NaN: constant(NaN),
    NEGATIVE_INFINITY: constant(-Infinity),
    POSITIVE_INFINITY: constant(Infinity),
    MAX_SAFE_INTEGER: constant(Number.MAX_SAFE_INTEGER),
    MIN_SAFE_INTEGER: constant(Number.MIN_SAFE_INTEGER),
    EPSILON: constant(Number.EPSILON),
  },
  prototype: {
    payload: () => new Boxed(0),
    members: {
      toExponential: digitsMethod("toExponential", 0),
      toFixed: digitsMethod("toFixed", 0),
      toLocaleString: method(0, (realm, receiver, locales, options) =>
        formatNumberInLocale(realm, thisNumber(realm, receiver, "toLocaleString"), locales, options),
      ),
      toPrecision: digitsMethod("toPrecision", 1),
      toString: method(1, (realm, receiver, radix) => {
        const text = thisNumber(realm, receiver, "toString").toString(toRadix(realm, radix));
        realm.meter.charge(text.length / 2);
        return makeString(realm.meter, text);
      }),
      valueOf: method(0, (realm, receiver) => thisNumber(realm, receiver, "valueOf")),
    },
  },
}));

/** Takes at least all that `parseInt` or `parseFloat` would. */
const AROUND_NUMBER = /^\s*[+-]?[\w.]*[+-]?\d*/;

function textToParse(realm: Realm, value: Value): string {
  const string = toGuestString(realm, value);
  const start = startOf(realm.meter, string);
  const isCutOff = typeof string !== "string" && AROUND_NUMBER.exec(start)?.[0] === start;
  const text = isCutOff ? textOf(realm.meter, string) : start;
  realm.meter.chargeText(text.length);
  return text;
}

// https://tc39.es/ecma262/#sec-function-properties-of-the-global-object
defineGlobals(() => ({
  Number: link("Number"),
  isFinite: method(1, (realm, _receiver, value) => Number.isFinite(toNumber(realm, value))),
  isNaN: method(1, (realm, _receiver, value) => Number.isNaN(toNumber(realm, value))),
  parseFloat: method(1, (realm, _receiver, value) => Number.parseFloat(textToParse(realm, value))),
  parseInt: method(2, (realm, _receiver, value, radix) =>
    Number.parseInt(textToParse(realm, value), toNumber(realm, radix)),
  ),
}));
