import type { Value } from "../../../heap/cell.ts";
import type { Meter } from "../../../heap/meter.ts";
import { type GuestString, isWide, MAX_STRING, makeSlice, makeString, wrapText } from "../../../heap/strings.ts";
import { itemsOf, reserveList, wrapList } from "../../../objects/apfl/list.ts";
import { numberText } from "../../../objects/apfl/repr.ts";
import { checkTextLength, countPoints, offsetOf, reserveString } from "../../../objects/apfl/text.ts";
import { TextBuilder } from "../../../objects/apfl/text-builder.ts";
import type { Member } from "../../../objects/js/library/library.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { hasTextAt } from "../../../regex/match/find-text.ts";
import { nextIndex, splitsPair } from "../../../regex/match/reading.ts";
import { asList, asNumber, asString, asText, unusable } from "../checks.ts";
import { findPart } from "../collections.ts";
import { takes } from "../natives.ts";
import { Cut, cutText } from "./pieces.ts";
import { defineModule } from "./standard.ts";

const MAX_DIGITS = 100;
/** Changing case makes a text at most so many times as long. */
const CASE_GROWTH = 3;

function padding(realm: Realm, who: string, text: string, width: Value, fill: Value = " "): string {
  const { meter } = realm;
  meter.chargeText(text.length);
  const missing = Math.trunc(asNumber(realm, who, width)) - countPoints(text);
  const unit = asText(realm, who, fill);
  if (!(missing > 0) || unit === "") return "";
  meter.chargeText(unit.length);
  const points = countPoints(unit);
  const whole = Math.floor(missing / points);
  checkTextLength(meter, text.length + whole * unit.length);
  const rest = unit.slice(0, offsetOf(meter, wrapText(unit), missing % points));
  reserveString(meter, text.length + whole * unit.length + rest.length);
  return unit.repeat(whole) + rest;
}

function changeCase(meter: Meter, text: string, change: (text: string) => string): GuestString {
  meter.charge(2 + text.length / 8);
  if (text.length > MAX_STRING / CASE_GROWTH && isWide(text)) checkTextLength(meter, CASE_GROWTH * text.length);
  const changed = change(text);
  checkTextLength(meter, changed.length);
  return makeString(meter, changed);
}

type OnText = (realm: Realm, text: string, who: string, second: Value, third: Value) => Value;

/** A member whose first argument is a string. */
function onText(key: string, least: number, most: number, body: OnText): Record<string, Member> {
  const who = `string.${key}`;
  return { [key]: takes(who, least, most, (realm, s, b, c) => body(realm, asText(realm, who, s), who, b, c)) };
}

defineModule("string", () => ({
  split: takes("string.split", 2, 2, (realm, s, between) =>
    cutText(realm, Cut.Split, asString(realm, "string.split", s), asString(realm, "string.split", between)),
  ),
  lines: takes("string.lines", 1, 1, (realm, s) => cutText(realm, Cut.Lines, asString(realm, "string.lines", s), "\n")),
  ...onText("trim", 1, 1, ({ meter }, text) => {
    meter.chargeText(text.length);
    return makeSlice(meter, text.trim());
  }),
  ...onText("upper", 1, 1, ({ meter }, text) => changeCase(meter, text, (s) => s.toUpperCase())),
  ...onText("lower", 1, 1, ({ meter }, text) => changeCase(meter, text, (s) => s.toLowerCase())),
  ...onText("starts-with", 2, 2, (realm, text, who, start) => {
    const part = asText(realm, who, start);
    return hasTextAt(realm.meter, text, part, 0) && !splitsPair(text, part.length);
  }),
  ...onText("ends-with", 2, 2, (realm, text, who, end) => {
    const part = asText(realm, who, end);
    const at = text.length - part.length;
    return at >= 0 && hasTextAt(realm.meter, text, part, at) && !splitsPair(text, at);
  }),
  ...onText("index-of", 2, 2, (realm, text, who, part) => {
    const at = findPart(realm.meter, text, asText(realm, who, part), 0);
    return at < 0 ? null : countPoints(text.slice(0, at));
  }),
  replace: takes("string.replace", 3, 3, (realm, ...args) => {
    const [text, old, replacement] = args.slice(0, 3).map((arg) => asString(realm, "string.replace", arg));
    return cutText(realm, Cut.Replace, text, old, replacement);
  }),
  ...onText("repeat", 2, 2, (realm, text, who, count) => {
    const times = Math.trunc(asNumber(realm, who, count)) || 0;
    if (times < 0 || times === Infinity) throw unusable(realm, who, "a finite count that is not negative", count);
    reserveString(realm.meter, text.length * times);
    return text === "" ? "" : wrapText(text.repeat(times));
  }),
  ...onText("pad-start", 2, 3, (realm, text, who, width, fill) =>
    wrapText(padding(realm, who, text, width, fill) + text),
  ),
  ...onText("pad-end", 2, 3, (realm, text, who, width, fill) =>
    wrapText(text + padding(realm, who, text, width, fill)),
  ),
  ...onText("codes", 1, 1, ({ meter }, text) => {
    const count = countPoints(text);
    reserveList(meter, count);
    const codes = new Array<Value>(count);
    for (let i = 0, at = 0; i < count; i++, at = nextIndex(text, at, true)) codes[i] = text.codePointAt(at);
    return wrapList(codes);
  }),
  "from-codes": takes("string.from-codes", 1, 1, (realm, list) => {
    const who = "string.from-codes";
    const text = new TextBuilder(realm.meter);
    for (const item of itemsOf(realm.meter, asList(realm, who, list))) {
      const code = asNumber(realm, who, item);
      if (!Number.isInteger(code) || code < 0 || code > 0x10ffff) throw unusable(realm, who, "a code point", code);
      text.add(String.fromCodePoint(code));
    }
    return text.finish();
  }),
  fixed: takes("string.fixed", 2, 2, (realm, value, places) => {
    const who = "string.fixed";
    const number = asNumber(realm, who, value);
    const digits = Math.trunc(asNumber(realm, who, places)) || 0;
    if (digits < 0 || digits > MAX_DIGITS) throw unusable(realm, who, `0 to ${MAX_DIGITS} digits`, places);
    realm.meter.charge(8 + digits);
    return makeString(realm.meter, Number.isFinite(number) ? number.toFixed(digits) : numberText(number));
  }),
}));
