/** The internal slots of a RegExp, how one is made, and how a fast path knows that no script has meddled with it. */

import { Bytes, type Cell, type Tracer, type Value } from "../../../heap/cell.ts";
import { field, registerCell } from "../../../heap/fields.ts";
import { type GuestString, textOf } from "../../../heap/strings.ts";
import { symbols } from "../../../heap/symbols.ts";
import { defineTemplate, instantiate, makeObject, shapeOf } from "../../../objects/js/model/create.ts";
import { isObject, type JsObject } from "../../../objects/js/model/object.ts";
import { Attribute } from "../../../objects/js/model/property.ts";
import { defineData, get } from "../../../objects/js/operations/access.ts";
import { type Assumption, defineAssumption, holds } from "../../../objects/js/realm/pristine.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { chargeCompiling, checkPattern, findEntry } from "../../../regex/compile/cache.ts";
import type { CacheEntry, Program } from "../../../regex/compile/program.ts";
import { parseFlags } from "../../../regex/syntax/flags.ts";
import { describeBadFlags } from "../../../regex/syntax/syntax.ts";

/** Shared by the objects of one literal, so that only the first to be used looks its program up. */
export interface ProgramLink {
  entry: CacheEntry | undefined;
}

/** It never changes: `compile` gives the object another. */
export class RegExpData implements Cell {
  mark = 0;

  constructor(
    /** Flat, so that compiling it again after an eviction costs no steps. */
    public source: GuestString,
    public flags: number,
    readonly link: ProgramLink,
  ) {}

  get builtinTag(): string {
    return "RegExp";
  }

  /** For use at once. */
  program(realm: Realm): Program {
    return this.link.entry?.program ?? this.compile(realm);
  }

  private compile(realm: Realm): Program {
    const entry = findEntry(realm.meter, textOf(realm.meter, this.source), this.flags);
    if (typeof entry === "string") throw realm.syntaxError(entry);
    this.link.entry = entry;
    return entry.program as Program;
  }

  bytes(): number {
    return Bytes.Cell + 7 * Bytes.Word;
  }

  traceChildren(tracer: Tracer): void {
    tracer.value(this.source);
  }
}
registerCell(
  "RegExp",
  RegExpData,
  () => new RegExpData("", 0, { entry: undefined }),
  () => ({
    source: field.value,
    flags: field.number,
  }),
);

/** In the order of the flags' bits. */
export const FLAG_NAMES = [
  "hasIndices",
  "global",
  "ignoreCase",
  "multiline",
  "dotAll",
  "unicode",
  "unicodeSets",
  "sticky",
] as const;

export const isRegExpObject = (value: Value): value is JsObject & { payload: RegExpData } =>
  isObject(value) && value.payload instanceof RegExpData;

export const dataOf = (regexp: JsObject): RegExpData => regexp.payload as RegExpData;

// https://tc39.es/ecma262/#sec-isregexp
export function isRegExp(realm: Realm, value: Value): boolean {
  if (!isObject(value)) return false;
  const matcher = get(realm, value, symbols.match);
  return matcher === undefined ? isRegExpObject(value) : Boolean(matcher);
}

/** Throws a SyntaxError for a bad pattern or bad flags. */
export function checkedData(realm: Realm, source: GuestString, letters: string): RegExpData {
  const flags = parseFlags(letters);
  if (flags < 0) throw realm.syntaxError(describeBadFlags(letters));
  const text = textOf(realm.meter, source);
  chargeCompiling(realm.meter, text);
  const entry = checkPattern(realm.meter, text, flags);
  if (typeof entry === "string") throw realm.syntaxError(entry);
  return new RegExpData(source, flags, { entry });
}

const regExpTemplate = defineTemplate("RegExp.prototype", [["lastIndex", Attribute.Writable]]);

export function wrapRegExp(realm: Realm, data: RegExpData, prototype?: JsObject): JsObject {
  if (prototype === undefined || prototype === shapeOf(realm, regExpTemplate).prototype) {
    return instantiate(realm, regExpTemplate, data, 0);
  }
  const regexp = makeObject(realm, prototype, data);
  defineData(realm, regexp, "lastIndex", 0, Attribute.Writable);
  return regexp;
}

export const makeRegExp = (realm: Realm, source: GuestString, flags: string): JsObject =>
  wrapRegExp(realm, checkedData(realm, source, flags));

/** Whether `lastIndex` is the only own property, writable and in `s0`, and the prototype is the realm's own. */
export const hasPlainShape = (realm: Realm, regexp: JsObject): boolean =>
  regexp.shape === shapeOf(realm, regExpTemplate);

const onPrototype = (...labels: string[]): Assumption["lookups"] => labels.map((label) => ["RegExp.prototype", label]);
const withFlags = (...labels: string[]): Assumption["lookups"] => onPrototype("flags", ...FLAG_NAMES, ...labels);

/** What each method would look up. */
export const untouchedFor = {
  exec: defineAssumption(...onPrototype("exec")),
  flags: defineAssumption(...withFlags()),
  match: defineAssumption(...withFlags("exec", "@@match")),
  matchAll: defineAssumption(...withFlags("@@matchAll", "@@match", "constructor"), ["RegExp", "@@species"]),
  replace: defineAssumption(...withFlags("exec", "@@replace")),
  replaceAll: defineAssumption(...withFlags("exec", "@@replace", "@@match")),
  search: defineAssumption(...onPrototype("exec", "@@search")),
  split: defineAssumption(...withFlags("exec", "@@split", "@@match", "constructor"), ["RegExp", "@@species"]),
};

/** Whether a method can work on the value's slots directly, since nothing that it would look up runs a script's code. */
export const isUntouched = (realm: Realm, value: Value, assumption: Assumption): boolean =>
  isRegExpObject(value) && hasPlainShape(realm, value) && typeof value.s0 === "number" && holds(realm, assumption);
