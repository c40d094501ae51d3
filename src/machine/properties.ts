/** The general form of the instructions that read and write properties. Each also teaches its site's cache. */

import { UNSET } from "../bytecode/code.ts";
import { Op, opcodeOf } from "../bytecode/opcodes.ts";
import type { Slot, Value } from "../heap/cell.ts";
import { isString } from "../heap/strings.ts";
import { GuestSymbol, isPrivateSymbol } from "../heap/symbols.ts";
import { defineData, deleteProperty, get, hasProperty, set } from "../objects/js/access.ts";
import { Indexing, Via } from "../objects/js/behaviour.ts";
import { toObject, toPropertyKey } from "../objects/js/conversions.ts";
import { describe, describeKey } from "../objects/js/describe.ts";
import type { Key } from "../objects/js/keys.ts";
import { messages } from "../objects/js/messages/core.ts";
import { JsObject } from "../objects/js/object.ts";
import { invokeGuest } from "../objects/js/ordinary.ts";
import { Attribute } from "../objects/js/property.ts";
import type { Realm } from "../objects/js/realm.ts";
import type { Shape } from "../objects/js/shape.ts";
import { ABSENT, addNamed, attributesOf, ownContent, writeOwn } from "../objects/js/storage.ts";
import { Cache, chain, EMPTY, entriesOf, Found, hashOfName, LONGEST_CHAIN, NUMBERS, STRINGS } from "./cache.ts";
import { lookUpDefinition, lookUpPrivate, lookUpRead, lookUpStore, shapeOfBase } from "./lookup.ts";
import { Note, type Tuning } from "./tuning.ts";

/** The site is an instruction's last fixed operand. */
export const siteAt = ({ words }: Tuning, offset: number): number =>
  words[offset + opcodeOf[words[offset]].operands.length];

const viaOf = ({ code }: Tuning): Via => (code.strict ? Via.StrictCode : Via.SloppyCode);

/** Adds to a site's chain. False if the site is crowded, so that the shared table should have it. */
export function remember(tuning: Tuning, offset: number, cache: Cache | undefined): boolean {
  if (cache === undefined) {
    tuning.note(offset, Note.Other);
    return true;
  }
  const site = siteAt(tuning, offset);
  const first = tuning.caches[site];
  const entries =
    first === EMPTY ? [] : entriesOf(first).filter((old) => old.shape !== cache.shape || old.key !== cache.key);
  // The shared table is for all realms, so it cannot hold what primitives inherit.
  const isPrimitive = cache.shape === STRINGS || cache.shape === NUMBERS;
  if (entries.length < (isPrimitive ? 2 : 1) * LONGEST_CHAIN) entries.push(cache);
  else tuning.note(offset, Note.Crowded);
  tuning.caches[site] = chain(entries);
  return isPrimitive || (tuning.notesAt(offset) & Note.Crowded) === 0;
}

export function readNamed(tuning: Tuning, offset: number, base: Value): Value {
  const name = tuning.nameAt(offset + 3);
  const shape = shapeOfBase(base);
  const cache = shape && lookUpRead(tuning.realm, base, shape, name);
  if (!remember(tuning, offset, cache)) tuning.machine.sharedReads.add(cache as Cache, hashOfName(name));
  return get(tuning.realm, base, name, viaOf(tuning));
}

export function readSuper(tuning: Tuning, offset: number, base: Value, receiver: Value): Value {
  const name = tuning.nameAt(offset + 3);
  if (!(base instanceof JsObject)) return get(tuning.realm, base, name);
  remember(tuning, offset, lookUpRead(tuning.realm, base, base.shape, name));
  return base.shape.behaviour.get(tuning.realm, base, name, receiver, Via.StrictCode);
}

export function storeNamed(tuning: Tuning, offset: number, base: Value, value: Value): Value {
  const name = tuning.nameAt(offset + 2);
  const cache = base instanceof JsObject ? lookUpStore(tuning.realm, base.shape, name) : undefined;
  if (!remember(tuning, offset, cache)) tuning.machine.sharedStores.add(cache as Cache, hashOfName(name));
  return set(tuning.realm, base, name, value, viaOf(tuning));
}

export function defineNamed(tuning: Tuning, offset: number, object: JsObject, value: Value): void {
  const name = tuning.nameAt(offset + 2);
  if ((tuning.notesAt(offset) & Note.Crowded) === 0)
    remember(tuning, offset, lookUpDefinition(tuning.realm, object.shape, name));
  defineData(tuning.realm, object, name, value);
}

/** The cache for an index, if the object keeps its indexed properties in `elements`. */
function elementCache({ shape }: JsObject): Cache | undefined {
  if (shape.indexing === Indexing.Exotic) return undefined;
  return new Cache(shape.indexing === Indexing.Typed ? Found.TypedElement : Found.Element, shape);
}

export function learnElement(tuning: Tuning, offset: number, object: JsObject): void {
  if ((tuning.notesAt(offset) & Note.Crowded) !== 0) return;
  for (let cache: Cache | undefined = tuning.caches[siteAt(tuning, offset)]; cache !== undefined; cache = cache.other) {
    if (cache.shape === object.shape && cache.key === undefined) return;
  }
  remember(tuning, offset, elementCache(object));
}

export function readKeyed(tuning: Tuning, offset: number, base: Value, key: Value): Value {
  const { realm } = tuning;
  if (key instanceof GuestSymbol && (tuning.notesAt(offset) & Note.Crowded) === 0) {
    const shape = shapeOfBase(base);
    remember(tuning, offset, shape && lookUpRead(realm, base, shape, key));
  } else tuning.note(offset, isString(base) && typeof key === "number" ? Note.Text : Note.Other);
  return accessKeyed(realm, Op.GetKeyed, base, key, undefined, tuning.code.strict);
}

/** All that takes a key: an object among the keys is converted by guest code, which comes back here. */
export function accessKeyed(
  realm: Realm,
  op: number,
  base: Value,
  given: Value,
  value: Value,
  isStrict: boolean,
): Value {
  if (base === undefined || base === null || (op === Op.In && !(base instanceof JsObject))) {
    const shown =
      typeof given === "object" && given !== null && !isString(given)
        ? describe(given)
        : describeKey(toPropertyKey(realm, given));
    if (op === Op.In) throw realm.typeError(messages.inNeedsObject(shown, describe(base)));
    if (op === Op.Delete) throw realm.typeError(messages.nullishToObject());
    throw realm.typeError((op === Op.GetKeyed ? messages.readOfNullish : messages.writeOfNullish)(`${base}`, shown));
  }
  if (given instanceof JsObject)
    return invokeGuest(realm, "accessByObject", undefined, [op, base, given, value, isStrict]);
  const key = toPropertyKey(realm, given);
  const via = isStrict ? Via.StrictCode : Via.SloppyCode;
  switch (op) {
    case Op.GetKeyed:
      return get(realm, base, key, via);
    case Op.SetKeyed:
      return set(realm, base, key, value, via);
    case Op.DefineKeyed:
      defineData(realm, base as JsObject, key, value);
      return undefined;
    case Op.In:
      if (isPrivateSymbol(given)) return attributesOf(base as JsObject, key) !== ABSENT;
      return hasProperty(realm, base as JsObject, key, via);
    default:
      return deleteProperty(realm, toObject(realm, base), key, via);
  }
}

export function readPrivate(tuning: Tuning, offset: number, base: Value, key: Key): Value {
  const content: Slot = base instanceof JsObject ? ownContent(base, key) : UNSET;
  if (content === UNSET) throw tuning.realm.typeError(messages.noSuchPrivate(describeKey(key)));
  if ((tuning.notesAt(offset) & Note.Crowded) === 0)
    remember(tuning, offset, lookUpPrivate((base as JsObject).shape, key));
  return content;
}

export function storePrivate(tuning: Tuning, offset: number, base: Value, key: Key, value: Value): void {
  readPrivate(tuning, offset, base, key);
  writeOwn(base as JsObject, key, value);
}

export function definePrivate(tuning: Tuning, offset: number, object: JsObject, key: Key, value: Value): void {
  const { realm } = tuning;
  if (attributesOf(object, key) !== ABSENT) throw realm.typeError(messages.privateTwice(describeKey(key)));
  if ((tuning.notesAt(offset) & Note.Crowded) === 0)
    remember(tuning, offset, lookUpDefinition(realm, object.shape, key));
  addNamed(realm.meter, object, key, value, Attribute.Plain);
}

/** The shape of the objects that a NewObject instruction makes. */
export function literalShape(tuning: Tuning, offset: number): Shape {
  const { words, caches, realm } = tuning;
  if (caches[words[offset + 2]] === EMPTY) {
    let shape = realm.objectShape;
    for (let at = offset + 4; at < offset + 4 + words[offset + 3]; at += 2) {
      const name = tuning.nameAt(at);
      shape = shape.with(realm.meter, name, Attribute.Plain) ?? shape.branch(realm.meter, name, Attribute.Plain);
    }
    caches[words[offset + 2]] = new Cache(Found.Target, shape);
  }
  return caches[words[offset + 2]].shape;
}
