/**
 * match, search and split for a RegExp that `isUntouched`. A native must return their results at once.
 * regexp.guest.ts has the general forms.
 */

import type { Value } from "../../../heap/cell.ts";
import { type GuestString, lengthOfString, textOf } from "../../../heap/strings.ts";
import { makeArray } from "../../../objects/js/kinds/array.ts";
import type { JsObject } from "../../../objects/js/model/object.ts";
import { toNumber } from "../../../objects/js/operations/conversions.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import type { Program } from "../../../regex/compile/program.ts";
import { nextIndex } from "../../../regex/match/reading.ts";
import { patiently } from "../../../regex/match/turns.ts";
import { Flag } from "../../../regex/syntax/flags.ts";
import { addPart, MAX_PARTS } from "../string/parts.ts";
import { substring } from "../string/receiver.ts";
import { findMatch, groupString, matchOnce } from "./exec.ts";
import { dataOf } from "./regexp-data.ts";

/** Finds the match after the one in the program's registers, as the methods for the `g` flag do. */
export function findNextMatch(realm: Realm, program: Program, string: GuestString, sticky: boolean): boolean {
  const end = program.registers[1];
  const from = end > program.registers[0] ? end : nextIndex(textOf(realm.meter, string), end, program.unicode);
  return findMatch(realm, program, string, from, sticky);
}

function matches(realm: Realm, regexp: JsObject, string: GuestString): JsObject | null {
  const data = dataOf(regexp);
  if ((data.flags & Flag.Global) === 0) return matchOnce(realm, regexp, string);
  const sticky = (data.flags & Flag.Sticky) !== 0;
  const program = data.program(realm);
  regexp.s0 = 0;
  if (!findMatch(realm, program, string, 0, sticky)) return null;
  const texts: Value[] = [];
  do addPart(realm, texts, groupString(realm, program, string, 0));
  while (findNextMatch(realm, program, string, sticky));
  return makeArray(realm, texts);
}

function firstIndex(realm: Realm, regexp: JsObject, string: GuestString): number {
  const data = dataOf(regexp);
  const program = data.program(realm);
  return findMatch(realm, program, string, 0, (data.flags & Flag.Sticky) !== 0) ? program.registers[0] : -1;
}

function pieces(realm: Realm, regexp: JsObject, string: GuestString, limit: Value): JsObject {
  const most = limit === undefined ? MAX_PARTS : toNumber(realm, limit) >>> 0;
  const program = dataOf(regexp).program(realm);
  const { registers } = program;
  const parts: Value[] = [];
  if (string === "") return makeArray(realm, most === 0 || findMatch(realm, program, "", 0, true) ? parts : [""]);
  let copied = 0;
  for (let from = 0; parts.length < most && from < lengthOfString(string); ) {
    if (!findMatch(realm, program, string, from, false) || registers[0] === lengthOfString(string)) break;
    if (registers[1] === copied) {
      from = nextIndex(textOf(realm.meter, string), from, program.unicode);
      continue;
    }
    addPart(realm, parts, substring(realm, string, copied, registers[0]));
    for (let group = 1; group <= program.groupCount && parts.length < most; group++) {
      addPart(realm, parts, groupString(realm, program, string, group));
    }
    copied = registers[1];
    from = copied;
  }
  if (parts.length < most) addPart(realm, parts, substring(realm, string, copied, lengthOfString(string)));
  return makeArray(realm, parts);
}

export const matchUntouched = (realm: Realm, regexp: JsObject, string: GuestString): Value =>
  patiently(realm, matches, regexp, string, undefined);

export const searchUntouched = (realm: Realm, regexp: JsObject, string: GuestString): Value =>
  patiently(realm, firstIndex, regexp, string, undefined);

/** `limit` is a primitive. */
export const splitUntouched = (realm: Realm, regexp: JsObject, string: GuestString, limit: Value): Value =>
  patiently(realm, pieces, regexp, string, limit);
