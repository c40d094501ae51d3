/** https://tc39.es/ecma262/#sec-regexpbuiltinexec */

import type { Value } from "../../../heap/cell.ts";
import { type GuestString, lengthOfString, textOf } from "../../../heap/strings.ts";
import { arrayBehaviour, makeArray } from "../../../objects/js/kinds/array.ts";
import { defineTemplate, instantiate, makeObject, type Template } from "../../../objects/js/model/create.ts";
import { ELEMENT_BYTES, isObject, type JsObject } from "../../../objects/js/model/object.ts";
import { Attribute } from "../../../objects/js/model/property.ts";
import { addNamed } from "../../../objects/js/model/storage.ts";
import { get, set } from "../../../objects/js/operations/access.ts";
import { toLength } from "../../../objects/js/operations/conversions.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import type { Program } from "../../../regex/compile/program.ts";
import { forgoTurns, patiently, searchPatiently } from "../../../regex/match/turns.ts";
import { Flag } from "../../../regex/syntax/flags.ts";
import { substring } from "../string/receiver.ts";
import { rememberMatch } from "./legacy.ts";
import { dataOf, hasPlainShape } from "./regexp-data.ts";

const RESULT_KEYS = ["index", "input", "groups"];
const result = defineTemplate("Array.prototype", RESULT_KEYS, arrayBehaviour);
const resultWithIndices = defineTemplate("Array.prototype", [...RESULT_KEYS, "indices"], arrayBehaviour);
const indices = defineTemplate("Array.prototype", ["groups"], arrayBehaviour);

/** On success the spans are in the program's registers. */
export function findMatch(realm: Realm, program: Program, string: GuestString, from: number, sticky: boolean): boolean {
  if (from > lengthOfString(string) || !searchPatiently(realm, program, textOf(realm.meter, string), from, sticky))
    return false;
  rememberMatch(realm, program, string);
  return true;
}

function readLastIndex(realm: Realm, regexp: JsObject): number {
  const value = get(realm, regexp, "lastIndex");
  const index = toLength(realm, value);
  if (isObject(value)) forgoTurns();
  return index;
}

/** Matches from `lastIndex` and updates it. On success it gives the program, whose registers hold the spans. */
export function execute(realm: Realm, regexp: JsObject, string: GuestString): Program | undefined {
  const { s0 } = regexp;
  const isPlain = typeof s0 === "number" && s0 >>> 0 === s0 && hasPlainShape(realm, regexp);
  const lastIndex = isPlain ? s0 >>> 0 : readLastIndex(realm, regexp);
  const data = dataOf(regexp);
  const program = data.program(realm);
  const moves = (data.flags & (Flag.Global | Flag.Sticky)) !== 0;
  const found = findMatch(realm, program, string, moves ? lastIndex : 0, (data.flags & Flag.Sticky) !== 0);
  if (moves) {
    const end = found ? program.registers[1] : 0;
    if (isPlain) regexp.s0 = end;
    else set(realm, regexp, "lastIndex", end);
  }
  return found ? program : undefined;
}

export const groupString = (realm: Realm, { registers }: Program, string: GuestString, group: number): Value =>
  registers[2 * group + 1] < 0 ? undefined : substring(realm, string, registers[2 * group], registers[2 * group + 1]);

/** The `groups` object, given a value for each group by number. */
export function makeGroups(realm: Realm, { names }: Program, values: readonly Value[]): JsObject | undefined {
  if (names.size === 0) return undefined;
  realm.meter.charge(4 * names.size);
  const groups = makeObject(realm, null);
  for (const [name, numbers] of names) {
    const taken = numbers.find((number) => values[number] !== undefined);
    addNamed(realm.meter, groups, name, taken && values[taken], Attribute.Plain);
  }
  return groups;
}

function arrayWith(realm: Realm, template: Template, elements: Value[], s0: Value, s1?: Value, s2?: Value): JsObject {
  const array = instantiate(realm, template, undefined, s0, s1, s2);
  realm.meter.allocate(elements.length * ELEMENT_BYTES);
  array.elements = elements;
  return array;
}

// https://tc39.es/ecma262/#sec-makematchindicesindexpairarray
function makeIndices(realm: Realm, program: Program): JsObject {
  const { registers } = program;
  const pairs: Value[] = [];
  for (let at = 0; at <= 2 * program.groupCount; at += 2) {
    pairs.push(registers[at + 1] < 0 ? undefined : makeArray(realm, [registers[at], registers[at + 1]]));
  }
  return arrayWith(realm, indices, pairs, makeGroups(realm, program, pairs));
}

export function matchOnce(realm: Realm, regexp: JsObject, string: GuestString): JsObject | null {
  const program = execute(realm, regexp, string);
  if (program === undefined) return null;
  realm.meter.charge(1 + program.groupCount);
  const values: Value[] = new Array(program.groupCount + 1);
  for (let group = 0; group < values.length; group++) values[group] = groupString(realm, program, string, group);
  const hasIndices = (dataOf(regexp).flags & Flag.HasIndices) !== 0;
  const groups = makeGroups(realm, program, values);
  const match = arrayWith(realm, hasIndices ? resultWithIndices : result, values, program.registers[0], string, groups);
  if (hasIndices) match.s3 = makeIndices(realm, program);
  return match;
}

const hasMatch = (realm: Realm, regexp: JsObject, string: GuestString): boolean =>
  execute(realm, regexp, string) !== undefined;

/** A native must return the result of these at once. */
export const builtinExec = (realm: Realm, regexp: JsObject, string: GuestString): Value =>
  patiently(realm, matchOnce, regexp, string, undefined);

export const builtinTest = (realm: Realm, regexp: JsObject, string: GuestString): Value =>
  patiently(realm, hasMatch, regexp, string, undefined);
