/** The methods of String.prototype that need the host's Unicode data. */

import { type GuestString, SHORT_STRING, textOf } from "../../../heap/strings.ts";
import { describe } from "../../../objects/js/errors/describe.ts";
import { textMessages } from "../../../objects/js/errors/messages/text.ts";
import { type Members, method } from "../../../objects/js/library/library.ts";
import { toText } from "../../../objects/js/operations/conversions.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { nextIndex, splitsPair } from "../../../regex/match/reading.ts";
import { type Conversion, convertText } from "./pieces.ts";
import { thisString, thisText } from "./receiver.ts";

/** The host sorts each run of combining marks in quadratic time. Unicode's stream-safe format allows 30. */
export const MAX_COMBINING_RUN = 1024;
/** Characters in a row that could all combine with the one before them, Hangul vowels and finals included. */
export const MAX_UNBROKEN_RUN = 2 ** 18;

const patterns = new Map<string, RegExp>();

/** Made on first use, because the host takes a while over Unicode properties even to parse a literal. */
function hostPattern(source: string, flags: string): RegExp {
  const pattern = patterns.get(source) ?? new RegExp(source, flags);
  patterns.set(source, pattern);
  return pattern;
}

const upperCasing: Conversion = { charactersPerStep: 8, convert: (piece) => piece.toUpperCase() };
const lowerCasing: Conversion = { charactersPerStep: 8, convert: (piece) => piece.toLowerCase() };

/** A letter if the nearest character on that side of the cut that counts for a final sigma is one. */
function sigmaContext({ meter }: Realm, text: string, cut: number, step: 1 | -1): string {
  for (let at = step < 0 ? cut - 1 : cut; at >= 0 && at < text.length; at += step) {
    meter.charge(2);
    if (splitsPair(text, at)) continue;
    const character = text.slice(at, nextIndex(text, at, true));
    if (hostPattern("\\p{Case_Ignorable}", "u").test(character)) continue;
    return hostPattern("\\p{Cased}", "u").test(character) ? "a" : "";
  }
  return "";
}

export const toUpperCase = (realm: Realm, text: string): GuestString => convertText(realm, text, upperCasing);

export function toLowerCase(realm: Realm, text: string): GuestString {
  if (text.length <= SHORT_STRING) return convertText(realm, text, lowerCasing);
  return convertText(realm, text, {
    ...lowerCasing,
    convert(piece, start) {
      if (!piece.includes("Σ")) return piece.toLowerCase();
      const before = sigmaContext(realm, text, start, -1);
      const after = sigmaContext(realm, text, start + piece.length, 1);
      const lower = (before + piece + after).toLowerCase();
      return lower.slice(before.length, lower.length - after.length);
    },
  });
}

/** Charges for the runs of combining marks in a text that the host is about to normalise. */
export function chargeMarks(realm: Realm, text: string): void {
  if (text.length <= 32 || !/[^\0-\u02ff]/.test(text)) return;
  for (const [run] of text.matchAll(hostPattern(`[\\p{M}\\uff9e\\uff9f]{16,${MAX_COMBINING_RUN + 1}}`, "gu"))) {
    if (run.length > MAX_COMBINING_RUN) throw realm.rangeError(textMessages.tooManyMarks(MAX_COMBINING_RUN));
    realm.meter.charge(run.length ** 2 / 16);
  }
}

function normalize(realm: Realm, text: string, form: string): GuestString {
  return convertText(realm, text, {
    charactersPerStep: 1,
    convert(piece) {
      chargeMarks(realm, piece);
      return piece.normalize(form);
    },
    cutFrom(_text, at) {
      const from = nextIndex(text, at - 1, true);
      const starter = hostPattern("[^\\p{M}\\u1160-\\u11ff\\u3131-\\u318e\\uff9e-\\uffdc\\u{16d67}\\u{16d68}]", "u");
      const found = text.slice(from, from + MAX_UNBROKEN_RUN + 2).search(starter);
      if (found >= 0 && found <= MAX_UNBROKEN_RUN) return from + found;
      if (text.length - from <= MAX_UNBROKEN_RUN) return text.length;
      throw realm.rangeError(textMessages.tooManyMarks(MAX_UNBROKEN_RUN));
    },
  });
}

function isWellFormed(realm: Realm, string: GuestString): boolean {
  realm.meter.chargeText(string.length);
  return textOf(realm.meter, string).isWellFormed();
}

const repairing: Conversion = { charactersPerStep: 8, convert: (piece) => piece.toWellFormed() };

export const unicodeMethods = (): Members => ({
  // https://tc39.es/ecma262/#sec-string.prototype.iswellformed
  isWellFormed: method(0, (realm, receiver) => isWellFormed(realm, thisString(realm, receiver, "isWellFormed"))),

  // https://tc39.es/ecma262/#sec-string.prototype.normalize
  normalize: method(0, (realm, receiver, given) => {
    const text = thisText(realm, receiver, "normalize");
    const form = given === undefined ? "NFC" : toText(realm, given);
    if (!/^NFK?[CD]$/.test(form)) throw realm.rangeError(textMessages.invalidNormalForm(describe(form)));
    return normalize(realm, text, form);
  }),

  // https://tc39.es/ecma262/#sec-string.prototype.tolowercase
  toLowerCase: method(0, (realm, receiver) => toLowerCase(realm, thisText(realm, receiver, "toLowerCase"))),
  toUpperCase: method(0, (realm, receiver) => toUpperCase(realm, thisText(realm, receiver, "toUpperCase"))),

  // https://tc39.es/ecma262/#sec-string.prototype.towellformed
  toWellFormed: method(0, (realm, receiver) =>
    convertText(realm, thisText(realm, receiver, "toWellFormed"), repairing),
  ),
});
