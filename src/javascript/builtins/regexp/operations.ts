/** What literals and guest-language code need of regular expressions. */

import type { Value } from "../../../heap/cell.ts";
import { type GuestString, textOf } from "../../../heap/strings.ts";
import { describe } from "../../../objects/js/errors/describe.ts";
import { messages } from "../../../objects/js/errors/messages/core.ts";
import { cached, defineOperations } from "../../../objects/js/library/library.ts";
import type { JsObject } from "../../../objects/js/model/object.ts";
import { toGuestString, toLength, toText } from "../../../objects/js/operations/conversions.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { findText } from "../../../regex/match/find-text.ts";
import { nextIndex } from "../../../regex/match/reading.ts";
import { parseFlags } from "../../../regex/syntax/flags.ts";
import { parseTemplate } from "../../../regex/syntax/template.ts";
import { substring, toPosition } from "../string/receiver.ts";
import { addSubstitution } from "../string/replacement.ts";
import { TextBuilder } from "../string/text-builder.ts";
import { execute, Wanted } from "./exec.ts";
import { checkedData, isRegExp, isRegExpObject, type ProgramLink, RegExpData, wrapRegExp } from "./regexp-data.ts";

interface LiteralSite extends ProgramLink {
  flags: number;
}

export function thisRegExp(realm: Realm, receiver: Value, name: string): JsObject {
  if (isRegExpObject(receiver)) return receiver;
  throw realm.typeError(messages.wrongReceiver(`RegExp.prototype.${name}`, describe(receiver)));
}

// https://tc39.es/ecma262/#sec-regexpinitialize
export function dataFrom(realm: Realm, pattern: Value, flags: Value): RegExpData {
  const source = pattern === undefined ? "" : toGuestString(realm, pattern);
  return checkedData(realm, source, flags === undefined ? "" : toText(realm, flags));
}

export function advanceIndex(realm: Realm, string: GuestString, index: Value, unicode: boolean): number {
  return nextIndex(textOf(realm.meter, string), toLength(realm, index), unicode);
}

/** `groups` holds the match and its groups, as strings or undefined. */
function substitute(
  realm: Realm,
  template: GuestString,
  string: GuestString,
  at: number,
  groups: JsObject,
  named: Value,
) {
  const { meter } = realm;
  const texts = groups.elements.map((group) => (group === undefined ? group : toText(realm, group)));
  const parts = parseTemplate(meter, textOf(meter, template), texts.length - 1, named !== undefined);
  const builder = new TextBuilder();
  addSubstitution(realm, builder, parts, textOf(meter, string), at, texts, named);
  return builder.finish(realm);
}

export const regExpOperations = defineOperations({
  /** The compiler has checked the syntax. The pattern is compiled when it is first used. */
  newRegExp: cached(
    (): LiteralSite => ({ entry: undefined, flags: -1 }),
    (realm, site: LiteralSite, source: GuestString, letters: string) => {
      if (site.flags < 0) site.flags = parseFlags(letters);
      return wrapRegExp(realm, new RegExpData(source, site.flags, site));
    },
  ),
  regExpCreate: (realm, pattern: Value, flags: Value) => wrapRegExp(realm, dataFrom(realm, pattern, flags)),
  regExpBuiltinExec: (realm, regexp: Value, string: GuestString) =>
    execute(realm, thisRegExp(realm, regexp, "exec"), string, Wanted.Match),
  isRegExp,
  hasFlagLetter: ({ meter }, flags: GuestString, letter: string) =>
    findText(meter, textOf(meter, flags), letter, 0) >= 0,
  advanceIndex,
  substitute,
  substring,
  toPosition,
});
