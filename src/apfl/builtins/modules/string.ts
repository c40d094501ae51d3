import { Bytes, type Value } from "../../../heap/cell.ts";
import { lengthOf, sliceOf } from "../../../heap/host-strings.ts";
import type { Meter } from "../../../heap/meter.ts";
import { type GuestString, isWide, MAX_STRING, makeSlice, makeString, wrapText } from "../../../heap/strings.ts";
import { itemsOf, makeList, reserveList, wrapList } from "../../../objects/apfl/list.ts";
import { numberText } from "../../../objects/apfl/repr.ts";
import { checkTextLength, countPoints, offsetOf, reserveString } from "../../../objects/apfl/text.ts";
import { TextBuilder } from "../../../objects/apfl/text-builder.ts";
import type { Member } from "../../../objects/js/library/library.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { hasTextAt } from "../../../regex/match/find-text.ts";
import { nextIndex, splitsPair } from "../../../regex/match/reading.ts";
import { asList, asNumber, asString, asText, unusable } from "../checks.ts";
import { charactersOf, findPart } from "../collections.ts";
import { takes } from "../natives.ts";
import { defineModule } from "./standard.ts";

const MAX_DIGITS = 100;
/** Changing case makes a text at most so many times as long. */
const CASE_GROWTH = 3;

/** Calls `visit` with each piece of the text between the separators, which are not empty. */
function forEachPiece(meter: Meter, text: string, separator: string, visit: (piece: string, isLast: boolean) => void) {
  for (let from = 0; ; ) {
    meter.charge(2);
    const at = findPart(meter, text, separator, from);
    visit(sliceOf(text, from, at < 0 ? lengthOf(text) : at), at < 0);
    if (at < 0) return;
    from = at + lengthOf(separator);
  }
}

/** Adds a part of a text to a list of unknown length. */
export function addPiece(meter: Meter, pieces: Value[], piece: string | undefined): void {
  meter.allocate(Bytes.Word);
  pieces.push(piece === undefined ? null : makeSlice(meter, piece));
}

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
  split: takes("string.split", 2, 2, (realm, s, between) => {
    const { meter } = realm;
    const text = asText(realm, "string.split", s);
    const separator = asText(realm, "string.split", between);
    if (separator === "") return wrapList(charactersOf(meter, asString(realm, "string.split", s)));
    const pieces: Value[] = [];
    forEachPiece(meter, text, separator, (piece) => addPiece(meter, pieces, piece));
    return makeList(meter, pieces);
  }),
  ...onText("lines", 1, 1, ({ meter }, text) => {
    const lines: Value[] = [];
    forEachPiece(meter, text, "\n", (line, isLast) => {
      if (!isLast || line !== "") addPiece(meter, lines, !isLast && line.endsWith("\r") ? line.slice(0, -1) : line);
    });
    return makeList(meter, lines);
  }),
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
  ...onText("replace", 3, 3, (realm, text, who, second, third) => {
    const [old, replacement] = [asText(realm, who, second), asText(realm, who, third)];
    const result = new TextBuilder(realm.meter);
    const add = (piece: string, isLast: boolean): void => {
      result.add(piece);
      if (!isLast) result.add(replacement);
    };
    if (old !== "") forEachPiece(realm.meter, text, old, add);
    else {
      add("", false);
      for (let at = 0; at < text.length; at = nextIndex(text, at, true)) {
        add(text.slice(at, nextIndex(text, at, true)), false);
      }
    }
    return result.finish();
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
