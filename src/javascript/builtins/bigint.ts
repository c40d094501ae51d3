import { bigIntOf, bitsOf, type GuestBigInt, isBigInt, MAX_BIGINT_BITS, makeBigInt } from "../../heap/bigints.ts";
import type { Value } from "../../heap/cell.ts";
import { describe } from "../../objects/js/errors/describe.ts";
import { messages } from "../../objects/js/errors/messages/core.ts";
import { numberMessages } from "../../objects/js/errors/messages/numbers.ts";
import { Boxed } from "../../objects/js/kinds/boxed.ts";
import {
  constructs,
  defineConstructor,
  defineGlobals,
  link,
  type Member,
  method,
  tag,
} from "../../objects/js/library/library.ts";
import { isObject } from "../../objects/js/model/object.ts";
import { bigIntToString, toBigInt, toIndex, toPrimitive } from "../../objects/js/operations/conversions.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import { formatNumberInLocale } from "./intl/number-format.ts";
import { toRadix } from "./number.ts";

function thisBigInt(realm: Realm, receiver: Value, name: string): GuestBigInt {
  const value = isObject(receiver) && receiver.payload instanceof Boxed ? receiver.payload.value : receiver;
  if (isBigInt(value)) return value;
  throw realm.typeError(messages.wrongReceiver(`BigInt.prototype.${name}`, describe(receiver)));
}

function convert(realm: Realm, _receiver: Value, value: Value): GuestBigInt {
  const primitive = toPrimitive(realm, value, "number");
  if (typeof primitive !== "number") return toBigInt(realm, primitive);
  if (!Number.isInteger(primitive)) throw realm.rangeError(numberMessages.notAnIntegerForBigInt(primitive));
  return makeBigInt(realm.meter, BigInt(primitive));
}

const truncation = (name: "asIntN" | "asUintN"): Member =>
  method(2, (realm, _receiver, width, given) => {
    const bits = toIndex(realm, width, "number of bits");
    const value = toBigInt(realm, given);
    const grows = name === "asUintN" && bigIntOf(value) < 0n;
    if (!grows && bits > bitsOf(value)) return value;
    if (bits > MAX_BIGINT_BITS) throw realm.rangeError(messages.bigIntTooLarge());
    realm.meter.charge(bits / 512);
    return makeBigInt(realm.meter, BigInt[name](bits, bigIntOf(value)));
  });

// https://tc39.es/ecma262/#sec-bigint-objects
defineConstructor("BigInt", () => ({
  length: 1,
  body: constructs((realm) => {
    throw realm.typeError(messages.notConstructor("BigInt"));
  }, convert),
  members: { asUintN: truncation("asUintN"), asIntN: truncation("asIntN") },
  prototype: {
    members: {
      toLocaleString: method(0, (realm, receiver, locales, options) =>
        formatNumberInLocale(realm, thisBigInt(realm, receiver, "toLocaleString"), locales, options),
      ),
      toString: method(0, (realm, receiver, radix) => {
        const value = thisBigInt(realm, receiver, "toString");
        return bigIntToString(realm, value, toRadix(realm, radix));
      }),
      valueOf: method(0, (realm, receiver) => thisBigInt(realm, receiver, "valueOf")),
      "@@toStringTag": tag("BigInt"),
    },
  },
}));

defineGlobals(() => ({ BigInt: link("BigInt") }));
