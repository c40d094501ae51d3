/** https://tc39.es/ecma262/#sec-regexp-regular-expression-objects */

import type { Value } from "../../../heap/cell.ts";
import { type GuestString, isString, textOf } from "../../../heap/strings.ts";
import { describe } from "../../../objects/js/errors/describe.ts";
import { messages } from "../../../objects/js/errors/messages/core.ts";
import { textMessages } from "../../../objects/js/errors/messages/text.ts";
import { isCallable } from "../../../objects/js/kinds/executable.ts";
import { invokeGuest } from "../../../objects/js/kinds/ordinary.ts";
import {
  accessor,
  constructs,
  defineConstructor,
  defineGlobals,
  guest,
  link,
  type Member,
  method,
  species,
} from "../../../objects/js/library/library.ts";
import { isObject, type JsObject } from "../../../objects/js/model/object.ts";
import { get, prototypeFromConstructor, set } from "../../../objects/js/operations/access.ts";
import { toGuestString } from "../../../objects/js/operations/conversions.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { flagLetters } from "../../../regex/syntax/flags.ts";
import { escapedSource, escapeText } from "./escape.ts";
import { execute, Wanted } from "./exec.ts";
import { legacyStatics } from "./legacy.ts";
import { matchUntouched, searchUntouched, splitUntouched } from "./matching.ts";
import { dataFrom, thisRegExp } from "./operations.ts";
import {
  dataOf,
  FLAG_NAMES,
  isRegExp,
  isRegExpObject,
  isUntouched,
  type RegExpData,
  untouchedFor,
  wrapRegExp,
} from "./regexp-data.ts";
import { replaceUntouched } from "./replace.ts";

// https://tc39.es/ecma262/#sec-regexp-pattern-flags
function construct(realm: Realm, newTarget: JsObject | undefined, pattern: Value, flags: Value): Value {
  const looksLikeOne = isRegExp(realm, pattern);
  const target = newTarget ?? realm.intrinsic("RegExp");
  if (newTarget === undefined && looksLikeOne && flags === undefined && get(realm, pattern, "constructor") === target) {
    return pattern;
  }
  const model = isRegExpObject(pattern) ? realm.runtime.journal.note(pattern.payload) : undefined;
  const source = model?.source ?? (looksLikeOne ? get(realm, pattern, "source") : pattern);
  const letters = flags === undefined && looksLikeOne && model === undefined ? get(realm, pattern, "flags") : flags;
  const prototype = prototypeFromConstructor(realm, target, "RegExp.prototype");
  const isCopy = model !== undefined && (letters === undefined || letters === flagLetters(model.flags));
  return wrapRegExp(realm, isCopy ? model : dataFrom(realm, source, letters), prototype);
}

function thisObject(realm: Realm, receiver: Value, name: string): JsObject {
  if (isObject(receiver)) return receiver;
  throw realm.typeError(messages.wrongReceiver(`RegExp.prototype.${name}`, describe(receiver)));
}

/** A getter of the slots, which also works on the prototype itself. */
const slotGetter = (name: string, read: (realm: Realm, data: RegExpData) => Value, ofPrototype?: string): Member =>
  accessor((realm, receiver) =>
    !isRegExpObject(receiver) && receiver === realm.intrinsic("RegExp.prototype")
      ? ofPrototype
      : read(realm, dataOf(thisRegExp(realm, receiver, name))),
  );

// https://tc39.es/ecma262/#sec-get-regexp.prototype.flags
function readFlags(realm: Realm, receiver: Value): string {
  const regexp = thisObject(realm, receiver, "flags");
  if (isUntouched(realm, regexp, untouchedFor.flags)) return flagLetters(dataOf(regexp).flags);
  return flagLetters(
    FLAG_NAMES.reduce((flags, name, bit) => (get(realm, regexp, name) ? flags | (1 << bit) : flags), 0),
  );
}

/** Gives the result if it can be had without guest-language code, and else undefined. */
type Shortcut = (realm: Realm, regexp: JsObject, string: GuestString, extra: Value) => Value;

/** A method whose general form is the guest function (regexp, string, extra). */
const protocol = (length: number, name: string, guestName: string, shortcut?: Shortcut): Member =>
  method(length, (realm, receiver, subject, extra) => {
    const regexp = thisObject(realm, receiver, name);
    const string = toGuestString(realm, subject);
    const result = shortcut?.(realm, regexp, string, extra);
    return result !== undefined ? result : invokeGuest(realm, guestName, undefined, [regexp, string, extra]);
  });

// https://tc39.es/ecma262/#sec-regexp.prototype.compile
function compile(realm: Realm, receiver: Value, pattern: Value, flags: Value): JsObject {
  const regexp = thisRegExp(realm, receiver, "compile");
  // https://github.com/tc39/proposal-regexp-legacy-features: not for a subclass or another realm.
  if (realm.runtime.journal.note(regexp.shape.prototype !== realm.intrinsic("RegExp.prototype"))) {
    throw realm.typeError(messages.wrongReceiver("RegExp.prototype.compile", describe(receiver)));
  }
  if (isRegExpObject(pattern) && flags !== undefined) throw realm.typeError(textMessages.flagsWithRegExp());
  regexp.payload = isRegExpObject(pattern) ? pattern.payload : dataFrom(realm, pattern, flags);
  set(realm, regexp, "lastIndex", 0);
  return regexp;
}

defineConstructor("RegExp", () => ({
  length: 2,
  body: constructs(construct, (realm, _receiver, pattern, flags) => construct(realm, undefined, pattern, flags)),
  members: {
    escape: method(1, (realm, _receiver, string) => {
      if (!isString(string)) throw realm.typeError(textMessages.needsString("RegExp.escape", describe(string)));
      return escapeText(realm, textOf(realm.meter, string));
    }),
    ...legacyStatics(),
    "@@species": species(),
  },
  prototype: {
    members: {
      exec: method(1, (realm, receiver, subject) =>
        execute(realm, thisRegExp(realm, receiver, "exec"), toGuestString(realm, subject), Wanted.Match),
      ),
      test: method(1, (realm, receiver, subject) => {
        const regexp = thisObject(realm, receiver, "test");
        const string = toGuestString(realm, subject);
        if (isUntouched(realm, regexp, untouchedFor.exec)) return execute(realm, regexp, string, Wanted.Verdict);
        return invokeGuest(realm, "regExpTest", undefined, [regexp, string]);
      }),
      ...Object.fromEntries(
        FLAG_NAMES.map((name, bit) => [name, slotGetter(name, (_realm, { flags }) => (flags & (1 << bit)) !== 0)]),
      ),
      flags: accessor(readFlags),
      source: slotGetter("source", escapedSource, "(?:)"),
      compile: method(2, compile),
      toString: guest(0, "regExpToString"),
      "@@match": protocol(1, "[Symbol.match]", "regExpMatch", (realm, regexp, string) =>
        isUntouched(realm, regexp, untouchedFor.match) ? matchUntouched(realm, regexp, string) : undefined,
      ),
      "@@matchAll": protocol(1, "[Symbol.matchAll]", "regExpMatchAll"),
      "@@replace": method(2, (realm, receiver, subject, replacement) => {
        const regexp = thisObject(realm, receiver, "[Symbol.replace]");
        const string = toGuestString(realm, subject);
        const given = isCallable(replacement) ? replacement : toGuestString(realm, replacement);
        if (isUntouched(realm, regexp, untouchedFor.replace)) return replaceUntouched(realm, regexp, string, given);
        return invokeGuest(realm, "regExpReplace", undefined, [regexp, string, given]);
      }),
      "@@search": protocol(1, "[Symbol.search]", "regExpSearch", (realm, regexp, string) =>
        isUntouched(realm, regexp, untouchedFor.search) ? searchUntouched(realm, regexp, string) : undefined,
      ),
      "@@split": protocol(2, "[Symbol.split]", "regExpSplit", (realm, regexp, string, limit) =>
        !isObject(limit) && isUntouched(realm, regexp, untouchedFor.split)
          ? splitUntouched(realm, regexp, string, limit)
          : undefined,
      ),
    },
  },
}));

defineGlobals(() => ({ RegExp: link("RegExp") }));
