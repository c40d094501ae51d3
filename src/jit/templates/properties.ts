/** Access by name and by private name. What the site's cache has seen becomes guards on shapes. */

import {
  getMegamorphic,
  getNamed,
  getPrivate,
  getSuper,
  inheritsQuickly,
  instanceOf,
  setNamed,
  setPrivate,
} from "../../machine/caches/access.ts";
import { ALWAYS, type Cache, entriesOf, Found, STRINGS } from "../../machine/caches/cache.ts";
import { hashOfAccess } from "../../machine/caches/originals.ts";
import { TypeFeedback } from "../../machine/feedback.ts";
import { perform } from "../../machine/semantics/general.ts";
import { Binding } from "../../objects/js/kinds/bound.ts";
import { Indexing } from "../../objects/js/model/behaviour.ts";
import type { Key } from "../../objects/js/model/keys.ts";
import { INLINE_SLOTS, type JsObject, lengthenRest, needsLongerRest } from "../../objects/js/model/object.ts";
import type { Accessor, Property } from "../../objects/js/model/property.ts";
import { type Body, type Case, defineTemplates, type Operand } from "../body.ts";
import { BOOLEAN, type Fact, NUMBER, Type } from "../facts.ts";
import { callKnown } from "./calls.ts";
import { field, hasAnyShape, learnShapes } from "./tests.ts";
import { speculateValue } from "./variables.ts";

const VALUE: Fact = { type: Type.Any & ~Type.Unset };

export const slotOf = (object: Operand, slot: number): string =>
  field(object, slot < INLINE_SLOTS ? `s${slot}` : `rest[${slot - INLINE_SLOTS}]`);

/** The entries that can apply. A known shape rules the others out. */
export function entriesFor(body: Body, base: Operand): Cache[] {
  const entries = entriesOf(body.cache);
  const known = entries.filter(({ shape }) => shape === base.fact.shape);
  return known.length > 0 ? known : entries;
}

/** One case for all the shapes that lead to the same text. */
export function groupCases(
  body: Body,
  base: Operand,
  entries: Cache[],
  caseOf: (entry: Cache) => Case | undefined,
): Case[] {
  const groups = new Map<string, { found: Case; entries: Cache[] }>();
  // A string has no `shape` to load, so it goes first.
  for (const entry of entries.toSorted((a, b) => Number(b.shape === STRINGS) - Number(a.shape === STRINGS))) {
    const found = caseOf(entry);
    if (found === undefined) continue;
    const text = `${found.tests} ${found.action} ${found.value}`;
    if (!groups.has(text)) groups.set(text, { found, entries: [] });
    groups.get(text)?.entries.push(entry);
  }
  return [...groups.values()].map(({ found, entries }) => {
    const shapes = entries.map(({ shape }) => shape);
    return { ...found, tests: [hasAnyShape(body, base, shapes), ...found.tests] };
  });
}

const isCurrent = (body: Body, property: Property): string =>
  property === ALWAYS ? "" : `typeof ${body.constant(property)}.value!=="symbol"`;

const isTypedLength = ({ shape, property }: Cache): boolean =>
  shape.indexing === Indexing.Typed &&
  (property.value as Accessor | undefined)?.getter?.shape.dictionary?.builtin?.name ===
    "TypedArray.prototype.length#get";

export function readCase(body: Body, base: Operand, entry: Cache): Case | undefined {
  const { found, slot, property, shape } = entry;
  if (found === Found.Slot) return { tests: [], value: slotOf(base, slot) };
  if (found === Found.Length) {
    const ofString = `(typeof ${base.text}==="string"?(${base.text}+"").length:${field(base, "length")})`;
    return { tests: [], value: shape === STRINGS ? ofString : field(base, "elements.length") };
  }
  if (found === Found.Property) return { tests: [`typeof(t=${body.constant(property)}.value)!=="symbol"`], value: "t" };
  return isTypedLength(entry)
    ? { tests: [isCurrent(body, property)], value: field(base, "elements.length") }
    : undefined;
}

function storeCase(
  body: Body,
  base: Operand,
  value: Operand,
  { found, slot, property, after }: Cache,
): Case | undefined {
  if (found === Found.Accessor) return undefined;
  const tests = [isCurrent(body, property)];
  if (found === Found.Property) return { tests, action: `${body.constant(property)}.value=${value.text};` };
  const store = `${slotOf(base, slot)}=${value.text};`;
  if (found === Found.Slot) return { tests, action: store };
  const stackBudget = needsLongerRest(slot) ? `m.credit-=${body.constant(lengthenRest)}(${base.text},${slot});` : "";
  return { tests, action: `${stackBudget}${store}${field(base, "shape")}=${body.constant(after)};` };
}

export const withKey = (
  body: Body,
  key: Operand | undefined,
  entry: Cache,
  found: Case | undefined,
): Case | undefined =>
  found && key ? { ...found, tests: [`${body.constant(entry.key)}===${key.text}`, ...found.tests] } : found;

/** The one Property that all entries lead to. */
function sharedProperty(entries: Cache[], found: Found): Property | undefined {
  const property = entries[0]?.property;
  const isShared = entries.every((entry) => entry.found === found && entry.property === property && entry.slot < 0);
  return isShared ? property : undefined;
}

function requireShapes(body: Body, base: Operand, entries: Cache[], ...tests: string[]): Operand {
  const shapes = entries.map(({ shape }) => shape);
  body.require([hasAnyShape(body, base, shapes), ...tests]);
  learnShapes(body, base, shapes);
  return base.variable < 0 ? base : { ...base, fact: body.facts.get(base.variable) };
}

/** Calls the inherited getter or setter that the site has met. */
function callAccessor(
  body: Body,
  base: Operand,
  entries: Cache[],
  half: "getter" | "setter",
  args: Operand[],
): boolean {
  const property = sharedProperty(entries, Found.Accessor);
  const callee: JsObject | undefined = (property?.value as Accessor | undefined)?.[half];
  if (property === undefined || callee === undefined || !body.maySpeculate() || entries.some(isTypedLength))
    return false;
  const receiver = requireShapes(body, base, entries, isCurrent(body, property));
  callKnown(body, body.literal(callee), receiver, args);
  return true;
}

/** Makes the guards fall back on the general path if some entries have no case. */
function chooseAmong(body: Body, entries: Cache[], caseOf: (entry: Cache) => Case | undefined): void {
  if (entries.some((entry) => caseOf(entry) === undefined)) body.feedback.note(body.offset, TypeFeedback.Other);
}

/** Reads the one Property that the site has met: inherited, or in a dictionary. */
function readInherited(body: Body, base: Operand, entries: Cache[]): boolean {
  const property = body.maySpeculate() ? sharedProperty(entries, Found.Property) : undefined;
  if (property === undefined) return false;
  // An object's own property is retired when it goes, whatever else becomes of the object.
  const isOwn = base.fact.object?.shape.dictionary?.properties.get(entries[0].key as Key) === property;
  if (!isOwn) requireShapes(body, base, entries);
  if (speculateValue(body, property)) return true;
  body.require([`typeof(t=${body.constant(property)}.value)!=="symbol"`]);
  body.set("t", VALUE);
  return true;
}

function readSuper(body: Body): void {
  if (body.leftOutAsCold()) return;
  const base = body.read(2);
  if (!readInherited(body, base, entriesFor(body, base))) body.call(body.slow(getSuper, base, body.read(4))(), VALUE);
}

function read(body: Body, key?: Operand): void {
  if (body.leftOutAsCold()) return;
  const base = body.read(2);
  const entries = entriesFor(body, base);
  if (key === undefined && body.notes & TypeFeedback.Megamorphic && base.fact.shape === undefined) {
    const name = body.feedback.nameAt(body.offset + 3);
    body.call(
      body.slow(getMegamorphic, base, body.literal(name), body.literal(hashOfAccess(body.feedback, name)))(),
      VALUE,
    );
    return;
  }
  if (key === undefined && callAccessor(body, base, entries, "getter", [])) return;
  if (key === undefined && readInherited(body, base, entries)) return;
  const caseOf = (entry: Cache): Case | undefined => withKey(body, key, entry, readCase(body, base, entry));
  chooseAmong(body, entries, caseOf);
  body.choose({
    cases: groupCases(body, base, entries, caseOf),
    general: key === undefined ? body.slow(getNamed, base) : body.slow(getPrivate, base, key),
    result: entries.every(({ found }) => found === Found.Length || found === Found.Accessor) ? NUMBER : VALUE,
    learn: () =>
      learnShapes(
        body,
        base,
        entries.map(({ shape }) => shape),
      ),
  });
}

function store(body: Body, key?: Operand): void {
  if (body.leftOutAsCold()) return;
  const [base, value] = [body.read(1), body.read(3)];
  const entries = entriesFor(body, base);
  if (key === undefined && callAccessor(body, base, entries, "setter", [value])) return;
  const caseOf = (entry: Cache): Case | undefined => withKey(body, key, entry, storeCase(body, base, value, entry));
  chooseAmong(body, entries, caseOf);
  body.choose({
    cases: groupCases(body, base, entries, caseOf),
    general: key === undefined ? body.slow(setNamed, base, value) : body.slow(setPrivate, base, key, value),
    learn() {
      for (const { found, shape } of entries) if (found === Found.Addition) body.facts.forgetShapes(shape);
      learnShapes(
        body,
        base,
        entries.map(({ found, shape, after }) => (found === Found.Addition ? after : shape)),
      );
    },
  });
}

function testInstance(body: Body): void {
  const [value, maker] = [body.read(2), body.read(3)];
  const caseOf = ({ slot, property, target }: Cache): Case => {
    const prototype = slot < 0 ? `${body.constant(property)}.value` : slotOf(maker, slot);
    const known = maker.fact.object;
    const isUnbound =
      known && !(known.s0 instanceof Binding) ? "" : `!(${field(maker, "s0")} instanceof ${body.constant(Binding)})`;
    const answer = `(t=${body.constant(inheritsQuickly)}(${value.text},${prototype}))!==void 0`;
    return { tests: [isCurrent(body, target as Property), isUnbound, answer], value: "t" };
  };
  const cases = groupCases(body, maker, entriesOf(body.cache), caseOf);
  body.choose({ cases, general: body.slow(instanceOf, value, maker), result: BOOLEAN, anyResult: BOOLEAN });
}

defineTemplates({
  GetNamed: (body) => read(body),
  GetSuper: readSuper,
  GetPrivate: (body) => read(body, body.read(3)),
  SetNamed: (body) => store(body),
  DefineNamed: (body) => store(body),
  SetPrivate: (body) => store(body, body.read(2)),
  DefinePrivate: (body) => store(body, body.read(2)),
  Delete: (body) => body.call(body.slow(perform, body.read(2), body.read(3))(), BOOLEAN),
  InstanceOf: testInstance,
});
