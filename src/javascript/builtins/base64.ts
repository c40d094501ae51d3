/** https://html.spec.whatwg.org/multipage/webappapis.html#atob */

import { type GuestString, textOf } from "../../heap/strings.ts";
import { textMessages } from "../../objects/js/errors/messages/text.ts";
import { defineGlobals, type Member, variadic } from "../../objects/js/library/library.ts";
import { toText } from "../../objects/js/operations/conversions.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import { domException } from "./dom-exception.ts";
import { convertText } from "./string/pieces.ts";

const invalidCharacter = (realm: Realm, message: string) => domException(realm, "InvalidCharacterError", message);

const encode = (realm: Realm, text: string): GuestString =>
  convertText(realm, text, {
    charactersPerStep: 4,
    cutFrom: (_text, at) => at - (at % 3),
    convert(piece) {
      if (/[^\0-\xff]/.test(piece)) throw invalidCharacter(realm, textMessages.notLatin1());
      return btoa(piece);
    },
  });

function decode(realm: Realm, spaced: string): GuestString {
  const bare = convertText(realm, spaced, {
    charactersPerStep: 2,
    convert: (piece) => piece.replace(/[\t\n\f\r ]/g, ""),
  });
  const padded = textOf(realm.meter, bare);
  const padding = padded.length % 4 !== 0 ? 0 : padded.endsWith("==") ? 2 : padded.endsWith("=") ? 1 : 0;
  return convertText(realm, padded.slice(0, padded.length - padding), {
    charactersPerStep: 4,
    cutFrom: (_text, at) => at - (at % 4),
    convert(piece) {
      if (piece.length % 4 === 1 || /[^A-Za-z\d+/]/.test(piece))
        throw invalidCharacter(realm, textMessages.notBase64());
      return atob(piece);
    },
  });
}

const converter = (name: string, convert: (realm: Realm, text: string) => GuestString): Member =>
  variadic(1, (realm, _receiver, args) => {
    if (args.length === 0) throw realm.typeError(textMessages.missingArgument(name));
    return convert(realm, toText(realm, args[0]));
  });

defineGlobals(() => ({ atob: converter("atob", decode), btoa: converter("btoa", encode) }));
