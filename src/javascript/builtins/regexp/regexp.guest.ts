/** The methods of RegExp.prototype in full, for receivers whose `exec`, flags or species may be a script's. */

import {
  type Any,
  append,
  call,
  callList,
  construct,
  inGuest,
  intrinsic,
  isCallable,
  isObject,
  toNumber,
  toText,
} from "../../../objects/js/library/guest.ts";
import { speciesConstructor } from "../../../objects/js/operations/abstract-operations.guest.ts";
import { abstractOperations } from "../../../objects/js/operations/abstract-operations.ts";
import { matchIteratorOperations } from "./iterator.ts";
import { regExpOperations } from "./operations.ts";

const { typeError, describe, toLength, toObject, lengthOfArrayLike, sameValue } = inGuest(abstractOperations);
const { regExpBuiltinExec, hasFlagLetter, advanceIndex, substitute, substring, toPosition } = inGuest(regExpOperations);
const { makeMatchIterator, yieldMatch } = inGuest(matchIteratorOperations);

// https://tc39.es/ecma262/#sec-regexpexec
export function regExpExec(regexp: Any, string: string): Any {
  const exec = regexp.exec;
  if (!isCallable(exec)) return regExpBuiltinExec(regexp, string);
  const result = call(exec, regexp, string);
  if (result !== null && !isObject(result)) throw typeError("badExecResult", describe(result));
  return result;
}

export function readsCodePoints(flags: string): boolean {
  return hasFlagLetter(flags, "u") || hasFlagLetter(flags, "v");
}

/** Gives the text of the match. */
export function stepPastEmptyMatch(regexp: Any, match: Any, string: string, unicode: boolean): string {
  const matched = toText(match[0]);
  if (matched === "") regexp.lastIndex = advanceIndex(string, regexp.lastIndex, unicode);
  return matched;
}

// https://tc39.es/ecma262/#sec-regexp.prototype.test
export function regExpTest(regexp: Any, string: string): boolean {
  return regExpExec(regexp, string) !== null;
}

// https://tc39.es/ecma262/#sec-regexp.prototype-%symbol.match%
export function regExpMatch(regexp: Any, string: string): Any {
  const flags = toText(regexp.flags);
  if (!hasFlagLetter(flags, "g")) return regExpExec(regexp, string);
  const unicode = readsCodePoints(flags);
  const matches: string[] = [];
  regexp.lastIndex = 0;
  for (let match = regExpExec(regexp, string); match !== null; match = regExpExec(regexp, string)) {
    append(matches, stepPastEmptyMatch(regexp, match, string, unicode));
  }
  return matches.length === 0 ? null : matches;
}

// https://tc39.es/ecma262/#sec-regexp-prototype-%symbol.matchall%
export function regExpMatchAll(regexp: Any, string: string): Any {
  const species = speciesConstructor(regexp, intrinsic("RegExp"));
  const flags = toText(regexp.flags);
  const matcher = construct(species, species, regexp, flags);
  matcher.lastIndex = toLength(regexp.lastIndex);
  return makeMatchIterator(matcher, string, hasFlagLetter(flags, "g"), readsCodePoints(flags));
}

// https://tc39.es/ecma262/#sec-%regexpstringiteratorprototype%.next
export function matchIteratorNext(iteration: Any, regexp: Any, string: string, global: boolean, unicode: boolean): Any {
  const match = regExpExec(regexp, string);
  if (match !== null && global) stepPastEmptyMatch(regexp, match, string, unicode);
  return yieldMatch(iteration, match);
}

// https://tc39.es/ecma262/#sec-regexp.prototype-%symbol.replace%
export function regExpReplace(regexp: Any, string: string, replacement: Any): string {
  const flags = toText(regexp.flags);
  const global = hasFlagLetter(flags, "g");
  const matches: Any[] = [];
  if (global) regexp.lastIndex = 0;
  for (let match = regExpExec(regexp, string); match !== null; match = regExpExec(regexp, string)) {
    append(matches, match);
    if (!global) break;
    stepPastEmptyMatch(regexp, match, string, readsCodePoints(flags));
  }
  let result = "";
  let copied = 0;
  for (let i = 0; i < matches.length; i++) {
    const match = matches[i];
    const count = lengthOfArrayLike(match);
    const matched = toText(match[0]);
    const position = toPosition(match.index, string.length, 0);
    const groups = [matched];
    for (let group = 1; group < count; group++) {
      const captured = match[group];
      append(groups, captured === undefined ? captured : toText(captured));
    }
    const text = replacementOfMatch(replacement, string, position, groups, match.groups);
    if (position < copied) continue;
    result += substring(string, copied, position) + text;
    copied = position + matched.length;
  }
  return result + substring(string, copied, string.length);
}

export function replacementOfMatch(
  replacement: Any,
  string: string,
  position: number,
  groups: Any[],
  named: Any,
): string {
  if (!isCallable(replacement)) {
    return substitute(replacement, string, position, groups, named === undefined ? named : toObject(named));
  }
  append(groups, position);
  append(groups, string);
  if (named !== undefined) append(groups, named);
  return toText(callList(replacement, undefined, groups));
}

// https://tc39.es/ecma262/#sec-regexp.prototype-%symbol.search%
export function regExpSearch(regexp: Any, string: string): Any {
  const lastIndex = regexp.lastIndex;
  if (!sameValue(lastIndex, 0)) regexp.lastIndex = 0;
  const match = regExpExec(regexp, string);
  if (!sameValue(regexp.lastIndex, lastIndex)) regexp.lastIndex = lastIndex;
  return match === null ? -1 : match.index;
}

// https://tc39.es/ecma262/#sec-regexp.prototype-%symbol.split%
export function regExpSplit(regexp: Any, string: string, limit: Any): Any[] {
  const species = speciesConstructor(regexp, intrinsic("RegExp"));
  const flags = toText(regexp.flags);
  const unicode = readsCodePoints(flags);
  const splitter = construct(species, species, regexp, hasFlagLetter(flags, "y") ? flags : `${flags}y`);
  const most = (limit === undefined ? -1 : toNumber(limit)) >>> 0;
  const parts: Any[] = [];
  if (most === 0) return parts;
  if (string === "") return regExpExec(splitter, string) === null ? [string] : parts;
  let copied = 0;
  for (let at = 0; at < string.length; ) {
    splitter.lastIndex = at;
    const match = regExpExec(splitter, string);
    const end = match === null ? copied : toPosition(splitter.lastIndex, string.length, 0);
    if (end === copied) {
      at = advanceIndex(string, at, unicode);
      continue;
    }
    append(parts, substring(string, copied, at));
    if (parts.length === most) return parts;
    for (let group = 1, count = lengthOfArrayLike(match); group < count; group++) {
      append(parts, match[group]);
      if (parts.length === most) return parts;
    }
    copied = end;
    at = end;
  }
  append(parts, substring(string, copied, string.length));
  return parts;
}

// https://tc39.es/ecma262/#sec-regexp.prototype.tostring
export function regExpToString(this: Any): string {
  if (!isObject(this)) throw typeError("wrongReceiver", "RegExp.prototype.toString", describe(this));
  return `/${this.source}/${this.flags}`;
}
