import { type GuestString, textOf } from "../../../heap/strings.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { convertText } from "../string/pieces.ts";
import type { RegExpData } from "./regexp-data.ts";

const CONTROL_ESCAPES: Record<string, string> = { "\t": "t", "\n": "n", "\v": "v", "\f": "f", "\r": "r" };
const SYNTAX_CHARACTERS = "^$\\.*+?()[]{}|/";

/** A slash after exactly one backslash, as in the source of a literal, stays as it is. */
const MAY_NEED_ESCAPE = /[\n\r\u2028\u2029]|(?:^|[^\\]|\\\\)\//;

/** What follows the backslash that stands for a character. */
function escapeOf(character: string): string {
  const digits = character.charCodeAt(0).toString(16);
  return CONTROL_ESCAPES[character] ?? (digits.length <= 2 ? `x${digits}` : `u${digits}`);
}

// https://tc39.es/ecma262/#sec-regexp.escape
export const escapeText = (realm: Realm, text: string): GuestString =>
  convertText(realm, text, {
    charactersPerStep: 0.5,
    convert: (piece, start) =>
      piece.replace(/^[\dA-Za-z]|[$()*+./?[-^{-}]|[\s!-#%-',\-:->@`~\ud800-\udfff]/gu, (found) => {
        if (start > 0 && /\w/.test(found)) return found;
        return `\\${SYNTAX_CHARACTERS.includes(found) ? found : escapeOf(found)}`;
      }),
  });

// https://tc39.es/ecma262/#sec-escaperegexppattern
export function escapedSource(realm: Realm, { source }: RegExpData): GuestString {
  const text = textOf(realm.meter, source);
  realm.meter.chargeText(text.length);
  if (!MAY_NEED_ESCAPE.test(text)) return text === "" ? "(?:)" : source;
  let inClass = false;
  let escaped = false;
  const convertCharacter = (character: string): string => {
    const backslash = escaped ? "" : "\\";
    if (!escaped && (character === "[" || character === "]")) inClass = character === "[";
    escaped = !escaped && character === "\\";
    if ("\n\r\u2028\u2029".includes(character)) return backslash + escapeOf(character);
    return character === "/" && !inClass ? backslash + character : character;
  };
  return convertText(realm, text, {
    charactersPerStep: 1,
    convert: (piece) => Array.from(piece, convertCharacter).join(""),
  });
}
