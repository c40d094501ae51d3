/** The general form of the instructions that read and write properties. Each also teaches its site's cache. */

import { isLibrary, UNSET } from "../../bytecode/code.ts";
import { Op, opcodeOf } from "../../bytecode/opcodes.ts";
import type { Slot, Value } from "../../heap/cell.ts";
import { isString } from "../../heap/strings.ts";
import { GuestSymbol, isPrivateSymbol } from "../../heap/symbols.ts";
import { describe, describeKey } from "../../objects/js/errors/describe.ts";
import { messages } from "../../objects/js/errors/messages/core.ts";
import { isLiveWrapper, isTokenWrapper } from "../../objects/js/kinds/live.ts";
import { invokeGuest } from "../../objects/js/kinds/ordinary.ts";
import { Indexing, Via } from "../../objects/js/model/behaviour.ts";
import type { Key } from "../../objects/js/model/keys.ts";
import { JsObject } from "../../objects/js/model/object.ts";
import { Attribute } from "../../objects/js/model/property.ts";
import type { Shape } from "../../objects/js/model/shape.ts";
import { ABSENT, addNamed, attributesOf, ownContent, writeOwn } from "../../objects/js/model/storage.ts";
import { defineData, deleteProperty, get, hasProperty, set } from "../../objects/js/operations/access.ts";
import { toObject, toPropertyKey } from "../../objects/js/operations/conversions.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import { Cache, chain, EMPTY, entriesOf, Found, LONGEST_CHAIN, NUMBERS, STRINGS } from "../caches/cache.ts";
import { lookUpDefinition, lookUpPrivate, lookUpRead, lookUpStore, shapeOfBase } from "../caches/lookup.ts";
import { hashOfAccess, originalCache, originalMethod } from "../caches/originals.ts";
import { typedStoreFor } from "../caches/typed-stores.ts";
import { type FunctionFeedback, TypeFeedback } from "../feedback.ts";

/** The site is an instruction's last fixed operand. */
export const siteAt = ({ words }: FunctionFeedback, offset: number): number =>
  words[offset + opcodeOf[words[offset]].operands.length];

const viaOf = ({ code }: FunctionFeedback): Via => (code.strict ? Via.StrictCode : Via.SloppyCode);

/** Adds to a site's chain. False if the site is crowded, so that the shared table should have it. */
export function remember(feedback: FunctionFeedback, offset: number, cache: Cache | undefined): boolean {
  if (cache === undefined) {
    feedback.note(offset, TypeFeedback.Other);
    return true;
  }
  const site = siteAt(feedback, offset);
  const first = feedback.caches[site];
  const entries =
    first === EMPTY ? [] : entriesOf(first).filter((old) => old.shape !== cache.shape || old.key !== cache.key);
  // The shared table is for all realms, so it cannot hold what primitives inherit.
  const isPrimitive = cache.shape === STRINGS || cache.shape === NUMBERS;
  if (entries.length < (isPrimitive ? 2 : 1) * LONGEST_CHAIN) entries.push(cache);
  else feedback.note(offset, TypeFeedback.Megamorphic);
  feedback.caches[site] = chain(entries);
  return isPrimitive || (feedback.notesAt(offset) & TypeFeedback.Megamorphic) === 0;
}

export function readNamed(feedback: FunctionFeedback, offset: number, base: Value): Value {
  const name = feedback.nameAt(offset + 3);
  const shape = shapeOfBase(base);
  const original = isLibrary(feedback.code.source) ? originalMethod(feedback.realm, base, name) : undefined;
  const cache = original
    ? originalCache(shape, name, original)
    : shape && lookUpRead(feedback.realm, base, shape, name);
  if (!remember(feedback, offset, cache))
    feedback.machine.sharedReads.add(cache as Cache, hashOfAccess(feedback, name));
  return original ?? get(feedback.realm, base, name, viaOf(feedback));
}

export function readSuper(feedback: FunctionFeedback, offset: number, base: Value, receiver: Value): Value {
  const name = feedback.nameAt(offset + 3);
  if (!(base instanceof JsObject)) return get(feedback.realm, base, name);
  remember(feedback, offset, lookUpRead(feedback.realm, base, base.shape, name));
  return base.shape.behaviour.get(feedback.realm, base, name, receiver, Via.StrictCode);
}

export function storeNamed(feedback: FunctionFeedback, offset: number, base: Value, value: Value): Value {
  const name = feedback.nameAt(offset + 2);
  const cache = base instanceof JsObject ? lookUpStore(feedback.realm, base.shape, name) : undefined;
  if (!remember(feedback, offset, cache))
    feedback.machine.sharedStores.add(cache as Cache, hashOfAccess(feedback, name));
  return set(feedback.realm, base, name, value, viaOf(feedback));
}

export function defineNamed(feedback: FunctionFeedback, offset: number, object: JsObject, value: Value): void {
  const name = feedback.nameAt(offset + 2);
  if ((feedback.notesAt(offset) & TypeFeedback.Megamorphic) === 0)
    remember(feedback, offset, lookUpDefinition(feedback.realm, object.shape, name));
  defineData(feedback.realm, object, name, value);
}

/** The cache for an index, if the object keeps its indexed properties in `elements`. */
function elementCache({ shape, elements }: JsObject): Cache | undefined {
  if (shape.indexing === Indexing.Exotic) return undefined;
  if (shape.indexing !== Indexing.Typed) return new Cache(Found.Element, shape);
  const cache = new Cache(Found.TypedElement, shape);
  cache.target = typedStoreFor(elements);
  return cache;
}

export function learnElement(feedback: FunctionFeedback, offset: number, object: JsObject): void {
  if ((feedback.notesAt(offset) & TypeFeedback.Megamorphic) !== 0) return;
  for (
    let cache: Cache | undefined = feedback.caches[siteAt(feedback, offset)];
    cache !== undefined;
    cache = cache.other
  ) {
    if (cache.shape === object.shape && cache.key === undefined) return;
  }
  remember(feedback, offset, elementCache(object));
}

export function readKeyed(feedback: FunctionFeedback, offset: number, base: Value, key: Value): Value {
  const { realm } = feedback;
  if (key instanceof GuestSymbol && (feedback.notesAt(offset) & TypeFeedback.Megamorphic) === 0) {
    const shape = shapeOfBase(base);
    remember(feedback, offset, shape && lookUpRead(realm, base, shape, key));
  } else feedback.note(offset, isString(base) && typeof key === "number" ? TypeFeedback.Text : TypeFeedback.Other);
  return accessKeyed(realm, Op.GetKeyed, base, key, undefined, feedback.code.strict);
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

export function readPrivate(feedback: FunctionFeedback, offset: number, base: Value, key: Key): Value {
  const content: Slot = base instanceof JsObject ? ownContent(base, key) : UNSET;
  if (content === UNSET) throw feedback.realm.typeError(messages.noSuchPrivate(describeKey(key)));
  if ((feedback.notesAt(offset) & TypeFeedback.Megamorphic) === 0)
    remember(feedback, offset, lookUpPrivate((base as JsObject).shape, key));
  return content;
}

export function storePrivate(feedback: FunctionFeedback, offset: number, base: Value, key: Key, value: Value): void {
  readPrivate(feedback, offset, base, key);
  writeOwn(base as JsObject, key, value);
}

export function definePrivate(
  feedback: FunctionFeedback,
  offset: number,
  object: JsObject,
  key: Key,
  value: Value,
): void {
  const { realm } = feedback;
  if (attributesOf(object, key) !== ABSENT) throw realm.typeError(messages.privateTwice(describeKey(key)));
  if (!object.shape.extensible) {
    // The host would keep the value alive where no census looks.
    if (isLiveWrapper(object)) throw realm.typeError(messages.privateOnLive(describeKey(key)));
    if (isTokenWrapper(object)) throw realm.typeError(messages.privateOnToken(describeKey(key)));
  } else if ((feedback.notesAt(offset) & TypeFeedback.Megamorphic) === 0) {
    remember(feedback, offset, lookUpDefinition(realm, object.shape, key));
  }
  addNamed(realm.meter, object, key, value, Attribute.Plain);
}

/** The shape of the objects that a NewObject instruction makes. */
export function literalShape(feedback: FunctionFeedback, offset: number): Shape {
  const { words, caches, realm } = feedback;
  if (caches[words[offset + 2]] === EMPTY) {
    let shape = realm.objectShape;
    for (let at = offset + 4; at < offset + 4 + words[offset + 3]; at += 2) {
      const name = feedback.nameAt(at);
      shape = shape.with(realm.meter, name, Attribute.Plain) ?? shape.branch(realm.meter, name, Attribute.Plain);
    }
    caches[words[offset + 2]] = new Cache(Found.Target, shape);
  }
  return caches[words[offset + 2]].shape;
}
