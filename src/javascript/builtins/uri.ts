/** https://tc39.es/ecma262/#sec-uri-handling-functions, and Annex B's `escape` and `unescape`. */

import { textMessages } from "../../objects/js/errors/messages/text.ts";
import { defineGlobals, type Member, method } from "../../objects/js/library/library.ts";
import { toText } from "../../objects/js/operations/conversions.ts";
import { type Conversion, convertText } from "./string/pieces.ts";

/** Of the escapes for one character, `%F0%9F%98%80`. */
const LONGEST_SEQUENCE = 12;

/** Cuts neither inside an escape nor before one that continues a character. Only a malformed text has no such place. */
function cutBetweenSequences(text: string, from: number): number {
  for (let at = from; at < Math.min(from + LONGEST_SEQUENCE, text.length); at++) {
    if (text[at - 1] !== "%" && text[at - 2] !== "%" && !/^%[89ab]/i.test(text.slice(at, at + 2))) return at;
  }
  return Math.min(from + LONGEST_SEQUENCE, text.length);
}

/** Cuts before a percent sign, or after the longest escape, `%u20AC`. */
function cutBetweenEscapes(text: string, from: number): number {
  const next = text.slice(from, from + 5).indexOf("%");
  return Math.min(from + (next < 0 ? 5 : next), text.length);
}

const converter = (convert: (text: string) => string, cutFrom?: Conversion["cutFrom"]): Member =>
  method(1, (realm, _receiver, value) => {
    const text = toText(realm, value);
    try {
      return convertText(realm, text, { charactersPerStep: 1, convert: (piece) => convert(piece), cutFrom });
    } catch (error) {
      throw error instanceof URIError ? realm.error("URIError", textMessages.malformedUri()) : error;
    }
  });

defineGlobals(() => ({
  decodeURI: converter(decodeURI, cutBetweenSequences),
  decodeURIComponent: converter(decodeURIComponent, cutBetweenSequences),
  encodeURI: converter(encodeURI),
  encodeURIComponent: converter(encodeURIComponent),
  escape: converter(escape),
  unescape: converter(unescape, cutBetweenEscapes),
}));
