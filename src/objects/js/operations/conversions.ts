/**
 * https://tc39.es/ecma262/#sec-type-conversion, for natives. An object is converted by re-entering the machine.
 * ToBoolean is the host's own: every cell is true.
 */

import {
  bigIntOf,
  bitsOf,
  type GuestBigInt,
  isBigInt,
  LargeBigInt,
  MAX_BIGINT_BITS,
  makeBigInt,
} from "../../../heap/bigints.ts";
import type { Slot, Value } from "../../../heap/cell.ts";
import {
  type GuestString,
  isString,
  LongString,
  makeSlice,
  makeString,
  ownTextOf,
  textOf,
} from "../../../heap/strings.ts";
import { GuestSymbol } from "../../../heap/symbols.ts";
import { describe } from "../errors/describe.ts";
import { messages } from "../errors/messages/core.ts";
import { box } from "../kinds/boxed.ts";
import { type Key, keyOfNumber, keyOfText } from "../model/keys.ts";
import { JsObject } from "../model/object.ts";
import type { Realm } from "../realm/realm.ts";

/** The host's tables hash a longer key by its length alone, so a look-up may compare it with every other. */
const LONGEST_HASHED_KEY = 16_383;

export function typeOf(value: Slot): string {
  if (typeof value !== "object" || value === null) return typeof value;
  if (value instanceof JsObject) return value.shape.behaviour.callable ? "function" : "object";
  if (value instanceof LongString) return "string";
  if (value instanceof GuestSymbol) return "symbol";
  return value instanceof LargeBigInt ? "bigint" : "object";
}

/** The payload of an object that often stands for a number, as a Date does. */
export interface Numeric {
  /** What ToPrimitive gives for the hint "number". Undefined if a script has changed the methods that it would call. */
  originalNumber(realm: Realm, object: JsObject): number | undefined;
}

/** ToPrimitive with the hint "number", if that needs no guest code. Otherwise the value itself. */
export const quickPrimitive = (realm: Realm, value: Value): Value =>
  value instanceof JsObject
    ? ((value.payload as Partial<Numeric> | undefined)?.originalNumber?.(realm, value) ?? value)
    : value;

export function toPrimitive(realm: Realm, value: Value, hint: "default" | "number" | "string"): Value {
  if (!(value instanceof JsObject)) return value;
  const known = hint === "number" ? realm.runtime.journal.note(quickPrimitive(realm, value)) : value;
  if (known !== value) return known;
  return realm.runtime.call(realm.intrinsic("objectToPrimitive"), undefined, [value, hint]);
}

export function toNumber(realm: Realm, value: Value): number {
  return typeof value === "number" ? value : otherToNumber(realm, value);
}

function otherToNumber(realm: Realm, value: Value): number {
  if (value instanceof JsObject) return toNumber(realm, toPrimitive(realm, value, "number"));
  if (value instanceof LongString) {
    realm.meter.chargeText(value.length);
    return Number(value.text(realm.meter));
  }
  if (typeof value === "bigint" || (typeof value === "object" && value !== null)) {
    throw realm.typeError(messages.cannotConvert(isBigInt(value) ? "a BigInt value" : describe(value), "number"));
  }
  return Number(value);
}

export function toNumeric(realm: Realm, value: Value): number | GuestBigInt {
  const primitive = toPrimitive(realm, value, "number");
  return isBigInt(primitive) ? primitive : toNumber(realm, primitive);
}

export const toIntegerOrInfinity = (realm: Realm, value: Value): number => Math.trunc(toNumber(realm, value)) || 0;

export const toLength = (realm: Realm, value: Value): number =>
  Math.min(Math.max(toIntegerOrInfinity(realm, value), 0), Number.MAX_SAFE_INTEGER);

/** `what` names the argument in the error. */
export function toIndex(realm: Realm, value: Value, what: string): number {
  const index = toIntegerOrInfinity(realm, value);
  if (index < 0 || index > Number.MAX_SAFE_INTEGER) throw realm.rangeError(messages.invalidIndex(what, index));
  return index;
}

/** An argument such as those of `slice`: negative counts from the end, and the result lies within the length. */
export function toRelativeIndex(realm: Realm, value: Value, length: number, ifUndefined: number): number {
  if (value === undefined) return ifUndefined;
  const index = toIntegerOrInfinity(realm, value);
  return index < 0 ? Math.max(length + index, 0) : Math.min(index, length);
}

/** Between a BigInt and its digits, the host converts so many bits in some milliseconds. It cannot be interrupted. */
const MAX_BITS_AT_ONCE = 2 ** 17;
const isPowerOfTwo = (radix: number): boolean => (radix & (radix - 1)) === 0;

/** That is worse than linear, unless the radix is a power of two. */
const chargeDigits = ({ meter }: Realm, bits: number, radix: number): void =>
  meter.charge(isPowerOfTwo(radix) ? bits / 256 : (bits / 64) ** 1.5);

/** https://tc39.es/ecma262/#sec-numeric-types-bigint-tostring */
export function bigIntToString(realm: Realm, value: GuestBigInt, radix: number): GuestString {
  if (bitsOf(value) > MAX_BITS_AT_ONCE && !isPowerOfTwo(radix))
    return realm.runtime.call(realm.intrinsic("bigIntToDigits"), undefined, [value, radix]) as GuestString;
  chargeDigits(realm, bitsOf(value), radix);
  return makeString(realm.meter, bigIntOf(value).toString(radix));
}

/** https://tc39.es/ecma262/#sec-stringtobigint */
export function parseBigInt(realm: Realm, value: GuestString): GuestBigInt | undefined {
  let text = textOf(realm.meter, value);
  if (4 * text.length <= MAX_BITS_AT_ONCE) chargeDigits(realm, 4 * text.length, 10);
  else {
    realm.meter.charge(text.length / 64);
    text = text.trim();
    if (!/^0[box]/i.test(text)) return parseLongDecimal(realm, text);
    if (text.length > MAX_BIGINT_BITS + "0b".length) throw realm.rangeError(messages.bigIntTooLarge());
  }
  let parsed: bigint;
  try {
    parsed = BigInt(text);
  } catch {
    return undefined;
  }
  return checkedBigInt(realm, parsed);
}

function parseLongDecimal(realm: Realm, text: string): GuestBigInt | undefined {
  const unsigned = text[0] === "-" || text[0] === "+" ? text.slice(1) : text;
  if (/\D/.test(unsigned) || (unsigned === "" && text !== "")) return undefined;
  const first = unsigned.search(/[^0]/);
  if (first < 0) return 0n;
  if ((unsigned.length - first - 1) * Math.log2(10) > MAX_BIGINT_BITS)
    throw realm.rangeError(messages.bigIntTooLarge());
  const args = [makeSlice(realm.meter, unsigned.slice(first)), text[0] === "-"];
  return realm.runtime.call(realm.intrinsic("bigIntFromDigits"), undefined, args) as GuestBigInt;
}

/** `makeBigInt`, or a RangeError beyond the size limit. */
export function checkedBigInt(realm: Realm, value: bigint, expectedBits?: number): GuestBigInt {
  const result = makeBigInt(realm.meter, value, expectedBits);
  if (typeof result !== "bigint" && result.bits > MAX_BIGINT_BITS) throw realm.rangeError(messages.bigIntTooLarge());
  return result;
}

export function toBigInt(realm: Realm, value: Value): GuestBigInt {
  const primitive = toPrimitive(realm, value, "number");
  if (isBigInt(primitive)) return primitive;
  if (typeof primitive === "boolean") return primitive ? 1n : 0n;
  const parsed = isString(primitive) ? parseBigInt(realm, primitive) : undefined;
  if (parsed !== undefined) return parsed;
  throw realm.error(
    isString(primitive) ? "SyntaxError" : "TypeError",
    messages.cannotConvert(describe(primitive), "BigInt"),
  );
}

/** ToString, as a guest value. */
export function toGuestString(realm: Realm, value: Value): GuestString {
  if (typeof value === "string" || value instanceof LongString) return value;
  if (typeof value !== "object" || value === null) return makeString(realm.meter, `${value}`);
  if (value instanceof JsObject) return toGuestString(realm, toPrimitive(realm, value, "string"));
  if (!(value instanceof LargeBigInt)) throw realm.typeError(messages.cannotConvert(describe(value), "string"));
  return bigIntToString(realm, value, 10);
}

/** ToString, as a host string of any length. */
export const toText = (realm: Realm, value: Value): string =>
  typeof value === "string" ? value : textOf(realm.meter, toGuestString(realm, value));

export function toPropertyKey(realm: Realm, value: Value): Key {
  if (typeof value === "string") return keyOfText(value);
  if (typeof value === "number") return keyOfNumber(value);
  if (value instanceof GuestSymbol) return value;
  if (value instanceof JsObject) return toPropertyKey(realm, toPrimitive(realm, value, "string"));
  const text = value instanceof LongString ? ownTextOf(realm.meter, value) : toText(realm, value);
  realm.meter.chargeText(text.length);
  if (text.length > LONGEST_HASHED_KEY) realm.meter.checkClock();
  return keyOfText(text);
}

export function toObject(realm: Realm, value: Value): JsObject {
  if (value instanceof JsObject) return value;
  if (value === undefined || value === null) throw realm.typeError(messages.nullishToObject());
  return box(realm, value);
}
