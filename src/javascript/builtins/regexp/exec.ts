/** https://tc39.es/ecma262/#sec-regexpbuiltinexec */

import { Bytes, blank, type Cell, type Tracer, type Value } from "../../../heap/cell.ts";
import { field, registerCell } from "../../../heap/fields.ts";
import { type GuestString, lengthOfString, textOf } from "../../../heap/strings.ts";
import { arrayBehaviour, makeArray } from "../../../objects/js/kinds/array.ts";
import { defineTemplate, instantiate, makeObject, type Template } from "../../../objects/js/model/create.ts";
import { ELEMENT_BYTES, JsObject } from "../../../objects/js/model/object.ts";
import { Attribute } from "../../../objects/js/model/property.ts";
import { addNamed } from "../../../objects/js/model/storage.ts";
import { get, set } from "../../../objects/js/operations/access.ts";
import { toLength } from "../../../objects/js/operations/conversions.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import type { Task } from "../../../objects/js/realm/runtime.ts";
import type { Program } from "../../../regex/compile/program.ts";
import { Scan } from "../../../regex/match/scan.ts";
import { search } from "../../../regex/match/search.ts";
import { Flag } from "../../../regex/syntax/flags.ts";
import { substring } from "../string/receiver.ts";
import { rememberMatch } from "./legacy.ts";
import { dataOf, hasPlainShape, RegExpData } from "./regexp-data.ts";

const RESULT_KEYS = ["index", "input", "groups"];
const result = defineTemplate("Array.prototype", RESULT_KEYS, arrayBehaviour);
const resultWithIndices = defineTemplate("Array.prototype", [...RESULT_KEYS, "indices"], arrayBehaviour);
const indices = defineTemplate("Array.prototype", ["groups"], arrayBehaviour);

/** Takes the result of `exec` on its way to the script. */
export interface MatchConsumer extends Cell {
  consume(realm: Realm, regexp: JsObject, match: JsObject | null): Value;
}

/** Stored in snapshots. */
export const enum Wanted {
  Verdict,
  Match,
  /** Of a search from the start, which leaves `lastIndex` alone. */
  Index,
}

/** A native must return the result at once. */
export function execute(realm: Realm, regexp: JsObject, string: GuestString, wanted: Wanted | MatchConsumer): Value {
  const { s0 } = regexp;
  const isPlain = typeof s0 === "number" && s0 >>> 0 === s0 && hasPlainShape(realm, regexp);
  const lastIndex =
    isPlain && !realm.runtime.journal.isReplaying ? s0 >>> 0 : toLength(realm, get(realm, regexp, "lastIndex"));
  const data = dataOf(regexp);
  return executeFrom(realm, regexp, data, string, moves(data, wanted) ? lastIndex : 0, wanted, undefined);
}

const moves = ({ flags }: RegExpData, wanted: Wanted | MatchConsumer): boolean =>
  (flags & (Flag.Global | Flag.Sticky)) !== 0 && wanted !== Wanted.Index;

function executeFrom(
  realm: Realm,
  regexp: JsObject,
  data: RegExpData,
  string: GuestString,
  from: number,
  wanted: Wanted | MatchConsumer,
  scan: Scan | undefined,
): Value {
  const { runtime, meter } = realm;
  const program = data.program(realm);
  const sticky = (data.flags & Flag.Sticky) !== 0;
  const found = from <= lengthOfString(string) && search(runtime, program, textOf(meter, string), from, sticky, scan);
  if (typeof found !== "boolean")
    return runtime.suspend(realm, new Execution(regexp, data, string, from, wanted, found));
  if (found) rememberMatch(realm, program, string);
  if (moves(data, wanted)) setLastIndex(realm, regexp, found ? program.registers[1] : 0);
  if (wanted === Wanted.Verdict) return found;
  if (wanted === Wanted.Index) return found ? program.registers[0] : -1;
  const match = found ? makeMatch(realm, data, program, string) : null;
  return wanted === Wanted.Match ? match : wanted.consume(realm, regexp, match);
}

export function setLastIndex(realm: Realm, regexp: JsObject, index: number): void {
  if (hasPlainShape(realm, regexp)) regexp.s0 = index;
  else set(realm, regexp, "lastIndex", index);
}

/** A single search that has stopped. */
class Execution implements Task {
  mark = 0;

  constructor(
    private regexp: JsObject,
    private data: RegExpData,
    private string: GuestString,
    private from: number,
    private wanted: Wanted | MatchConsumer,
    private scan: Scan,
  ) {}

  resume(realm: Realm): Value {
    return executeFrom(realm, this.regexp, this.data, this.string, this.from, this.wanted, this.scan);
  }

  bytes(): number {
    return Bytes.Cell + 6 * Bytes.Word;
  }

  traceChildren(tracer: Tracer): void {
    tracer.values([this.regexp, this.data, this.string, this.wanted, this.scan]);
  }
}
registerCell(
  "RegExpExecution",
  Execution,
  () => new Execution(blank, blank, "", 0, Wanted.Verdict, blank),
  () => ({
    regexp: field.cell(JsObject),
    data: field.cell(RegExpData),
    string: field.value,
    from: field.number,
    wanted: field.value,
    scan: field.cell(Scan),
  }),
);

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

function makeMatch(realm: Realm, { flags }: RegExpData, program: Program, string: GuestString): JsObject {
  realm.meter.charge(1 + program.groupCount);
  const values: Value[] = new Array(program.groupCount + 1);
  for (let group = 0; group < values.length; group++) values[group] = groupString(realm, program, string, group);
  const hasIndices = (flags & Flag.HasIndices) !== 0;
  const groups = makeGroups(realm, program, values);
  const match = arrayWith(realm, hasIndices ? resultWithIndices : result, values, program.registers[0], string, groups);
  if (hasIndices) match.s3 = makeIndices(realm, program);
  return match;
}
