/** The methods of String.prototype that take a pattern, for patterns that may bring methods of their own. */

import { type Any, call, callList, inGuest, isObject, symbol, toText } from "../../../objects/js/library/guest.ts";
import { getMethod } from "../../../objects/js/operations/abstract-operations.guest.ts";
import { abstractOperations } from "../../../objects/js/operations/abstract-operations.ts";
import { regExpOperations } from "../regexp/operations.ts";
import { patternOperations } from "./patterns.ts";
import { replacementOperations } from "./replacement.ts";

const { typeError } = inGuest(abstractOperations);
const { isRegExp, regExpCreate, hasFlagLetter } = inGuest(regExpOperations);
const { replaceText, splitText } = inGuest(patternOperations);
const { nextReplacerArguments, addReplacement, finishReplacement } = inGuest(replacementOperations);

export function requireGlobalPattern(pattern: Any, name: string): void {
  if (!isRegExp(pattern)) return;
  const flags = pattern.flags;
  if (flags === undefined || flags === null) throw typeError("nullishToObject");
  if (!hasFlagLetter(toText(flags), "g")) throw typeError("needsGlobalRegExp", name);
}

export function matchThrough(key: Any, receiver: Any, pattern: Any, flags: Any): Any {
  const matcher = isObject(pattern) ? getMethod(pattern, key) : undefined;
  if (matcher !== undefined) return call(matcher, pattern, receiver);
  const string = toText(receiver);
  return regExpCreate(pattern, flags)[key](string);
}

// https://tc39.es/ecma262/#sec-string.prototype.match
export function stringMatch(receiver: Any, pattern: Any): Any {
  return matchThrough(symbol("match"), receiver, pattern, undefined);
}

// https://tc39.es/ecma262/#sec-string.prototype.matchall
export function stringMatchAll(receiver: Any, pattern: Any): Any {
  requireGlobalPattern(pattern, "String.prototype.matchAll");
  return matchThrough(symbol("matchAll"), receiver, pattern, "g");
}

// https://tc39.es/ecma262/#sec-string.prototype.search
export function stringSearch(receiver: Any, pattern: Any): Any {
  return matchThrough(symbol("search"), receiver, pattern, undefined);
}

// https://tc39.es/ecma262/#sec-string.prototype.replace
export function stringReplace(receiver: Any, pattern: Any, replacement: Any, all: boolean): Any {
  if (all) requireGlobalPattern(pattern, "String.prototype.replaceAll");
  const replacer = getMethod(pattern, symbol("replace"));
  if (replacer !== undefined) return call(replacer, pattern, receiver, replacement);
  return replaceText(toText(receiver), toText(pattern), replacement, all);
}

// https://tc39.es/ecma262/#sec-string.prototype.split
export function stringSplit(receiver: Any, separator: Any, limit: Any): Any {
  const splitter = getMethod(separator, symbol("split"));
  if (splitter !== undefined) return call(splitter, separator, receiver, limit);
  return splitText(receiver, separator, limit);
}

/** Calls the replacer for each match of a Replacement. */
export function replaceByCalls(replacement: Any, replacer: Any): Any {
  for (let args = nextReplacerArguments(replacement); args !== undefined; args = nextReplacerArguments(replacement)) {
    addReplacement(replacement, toText(callList(replacer, undefined, args)));
  }
  return finishReplacement(replacement);
}
