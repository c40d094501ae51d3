/**
 * Property access for both tiers, once the first guess has failed: the rest of the site's cache, and the cases that need
 * none. Nothing here throws; what is left goes to `perform`.
 */

import { isLibrary } from "../../bytecode/code.ts";
import { Op } from "../../bytecode/opcodes.ts";
import type { Slot, Value } from "../../heap/cell.ts";
import { characterOf, lengthOf } from "../../heap/host-strings.ts";
import { type GuestString, isString, LongString, lengthOfString } from "../../heap/strings.ts";
import { GuestSymbol } from "../../heap/symbols.ts";
import { arrayLength, isArrayObject, isDenseArray, shortenArray } from "../../objects/js/kinds/array.ts";
import { Binding } from "../../objects/js/kinds/bound.ts";
import type { Executable } from "../../objects/js/kinds/executable.ts";
import { ordinary } from "../../objects/js/kinds/ordinary.ts";
import { Indexing } from "../../objects/js/model/behaviour.ts";
import { appendElement, countElements, loadElement, storeElement } from "../../objects/js/model/elements.ts";
import { isIndex, type Key, keyOfNumber, keyOfText } from "../../objects/js/model/keys.ts";
import { addSlot } from "../../objects/js/model/layout.ts";
import { ELEMENT_BYTES, JsObject, readSlot, writeSlot } from "../../objects/js/model/object.ts";
import { type Accessor, type Property, STALE } from "../../objects/js/model/property.ts";
import type { Shape } from "../../objects/js/model/shape.ts";
import { MAX_ELEMENTS } from "../../objects/js/model/storage.ts";
import { quickGet, quickHas, quickSet, quickSetElement } from "../../objects/js/operations/records.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import { type FunctionFeedback, TypeFeedback } from "../feedback.ts";
import { perform } from "../semantics/general.ts";
import { learnElement } from "../semantics/properties.ts";
import { type Cache, Found, type SharedCaches } from "./cache.ts";
import { shapeOfBase } from "./lookup.ts";
import { hashOfAccess } from "./originals.ts";

/** `instanceof` leaves a longer prototype chain to the general path, which looks at the clock. */
const LONGEST_QUICK_CHAIN = 64;
/** The host frames between an instruction and the getter or setter that it calls. */
const ACCESSOR_STACK_COST = 48;

function findIn(first: Cache, shape: Shape | undefined, key: Slot): Cache | undefined {
  let cache: Cache | undefined = first;
  while (cache !== undefined && (cache.shape !== shape || cache.key !== key)) cache = cache.other;
  return cache;
}

function findNamed(first: Cache, shape: Shape | undefined): Cache | undefined {
  let cache: Cache | undefined = first;
  while (cache !== undefined && cache.shape !== shape) cache = cache.other;
  return cache;
}

function findShared(feedback: FunctionFeedback, shared: SharedCaches, first: Cache, shape: Shape): Cache | undefined {
  const { key } = first;
  if (typeof key !== "string") return undefined;
  first.target ??= hashOfAccess(feedback, key);
  return shared.find(shape, key, first.target as number);
}

/** The data or Accessor that a cache leads to, or STALE. */
function contentOf(cache: Cache, base: Value): Slot {
  if (cache.slot >= 0) return readSlot(base as JsObject, cache.slot);
  if (cache.found !== Found.Length) return cache.property.value;
  return base instanceof JsObject ? countElements(base.elements) : lengthOfString(base as GuestString);
}

/** `operand` is the instruction's second. */
function readCached(
  feedback: FunctionFeedback,
  offset: number,
  stackBudget: number,
  cache: Cache | undefined,
  base: Value,
  operand: Value,
  receiver: Value,
): Slot {
  const content = cache === undefined ? STALE : contentOf(cache, base);
  if (typeof content === "symbol") return perform(feedback, offset, stackBudget, base, operand);
  if ((cache as Cache).found !== Found.Accessor) return content;
  const { getter } = content as Accessor;
  return getter && (getter.payload as Executable).call(stackBudget - ACCESSOR_STACK_COST, getter, receiver);
}

export function cachedGetter(first: Cache, object: JsObject): JsObject | undefined {
  const cache = findNamed(first, object.shape);
  const content = cache?.found === Found.Accessor ? contentOf(cache, object) : STALE;
  return typeof content === "symbol" ? undefined : (content as Accessor).getter;
}

/** Each dictionary has a shape of its own, so a site that meets many gains nothing from caching them. */
const isOneOfManyDictionaries = (feedback: FunctionFeedback, offset: number, shape: Shape | undefined): boolean =>
  shape?.dictionary !== undefined &&
  shape.dictionary.heirs === undefined &&
  (feedback.notesAt(offset) & TypeFeedback.Megamorphic) !== 0;

export function getNamed(feedback: FunctionFeedback, offset: number, stackBudget: number, base: Value): Slot {
  const first = feedback.caches[feedback.words[offset + 4]];
  const shape = shapeOfBase(base);
  let cache = findNamed(first, shape);
  if (cache === undefined && first.other !== undefined && shape !== undefined) {
    cache = findShared(feedback, feedback.machine.sharedReads, first, shape);
  }
  if (cache === undefined && isOneOfManyDictionaries(feedback, offset, shape) && !isLibrary(feedback.code.source)) {
    const value = quickGet(base as JsObject, feedback.nameAt(offset + 3));
    if (typeof value !== "symbol") return value;
  }
  // No cache describes the length of a frozen or sparse array, or of a queue.
  if (
    cache === undefined &&
    shape?.indexing === Indexing.Exotic &&
    isArrayObject(base) &&
    feedback.nameAt(offset + 3) === "length"
  ) {
    feedback.note(offset, TypeFeedback.Other);
    return arrayLength(base);
  }
  return readCached(feedback, offset, stackBudget, cache, base, undefined, base);
}

/** For compiled code at a crowded site. What only the site's own chain has is copied to the shared table. */
export function getMegamorphic(
  feedback: FunctionFeedback,
  offset: number,
  stackBudget: number,
  base: Value,
  name: string,
  hash: number,
): Slot {
  const shape = typeof base === "object" ? (base as JsObject | null)?.shape : undefined;
  if (shape === undefined) return getNamed(feedback, offset, stackBudget, base);
  const shared = feedback.machine.sharedReads;
  const cache = shared.find(shape, name, hash);
  if (cache?.found === Found.Slot) return readSlot(base as JsObject, cache.slot);
  if (cache?.found === Found.Property && typeof cache.property.value !== "symbol") return cache.property.value;
  const own = findNamed(feedback.caches[feedback.words[offset + 4]], shape);
  if (own !== undefined) shared.add(own, hash);
  return getNamed(feedback, offset, stackBudget, base);
}

export function getSuper(
  feedback: FunctionFeedback,
  offset: number,
  stackBudget: number,
  base: Value,
  receiver: Value,
): Slot {
  const cache = findNamed(feedback.caches[feedback.words[offset + 5]], shapeOfBase(base));
  return readCached(feedback, offset, stackBudget, cache, base, receiver, receiver);
}

export function getPrivate(
  feedback: FunctionFeedback,
  offset: number,
  stackBudget: number,
  base: Value,
  key: Value,
): Slot {
  const cache = findIn(feedback.caches[feedback.words[offset + 4]], shapeOfBase(base), key);
  return readCached(feedback, offset, stackBudget, cache, base, key, base);
}

/** False if the cache does not allow the store. */
function storeCached(feedback: FunctionFeedback, cache: Cache | undefined, object: JsObject, value: Value): boolean {
  if (cache === undefined || cache.property.value === STALE) return false;
  if (cache.found === Found.Slot) writeSlot(object, cache.slot, value);
  else if (cache.found === Found.Addition) addSlot(feedback.realm.meter, object, cache.after, value);
  else if (cache.found === Found.Property) cache.property.value = value;
  else return false;
  return true;
}

/** Also for DefineNamed, whose site never uses the shared table. */
export function setNamed(
  feedback: FunctionFeedback,
  offset: number,
  stackBudget: number,
  base: Value,
  value: Value,
): Slot {
  if (base instanceof JsObject) {
    const { words } = feedback;
    const first = feedback.caches[words[offset + 4]];
    let cache = findNamed(first, base.shape);
    if (cache === undefined && first.other !== undefined && words[offset] === Op.SetNamed) {
      cache = findShared(feedback, feedback.machine.sharedStores, first, base.shape);
    }
    if (storeCached(feedback, cache, base, value)) return undefined;
    const content = cache?.found === Found.Accessor ? contentOf(cache, base) : STALE;
    const setter = typeof content === "symbol" ? undefined : (content as Accessor).setter;
    if (setter !== undefined)
      return (setter.payload as Executable).call(stackBudget - ACCESSOR_STACK_COST, setter, base, value);
    if (words[offset] === Op.SetNamed && isOneOfManyDictionaries(feedback, offset, base.shape)) {
      if (quickSet(feedback.realm, base, feedback.nameAt(offset + 2), value)) return undefined;
    }
    if (isDenseArray(base) && feedback.nameAt(offset + 2) === "length" && shortenArray(base, value)) {
      feedback.note(offset, TypeFeedback.Other);
      return undefined;
    }
  }
  return perform(feedback, offset, stackBudget, base, value);
}

/** Also for DefinePrivate. */
export function setPrivate(
  feedback: FunctionFeedback,
  offset: number,
  stackBudget: number,
  base: Value,
  key: Value,
  value: Value,
): Slot {
  if (base instanceof JsObject) {
    const cache = findIn(feedback.caches[feedback.words[offset + 4]], base.shape, key);
    if (storeCached(feedback, cache, base, value)) return undefined;
  }
  return perform(feedback, offset, stackBudget, base, key, value);
}

/** The key, if it is a short string, or a number that cannot be in the object's `elements`. */
function quickKey(key: Value, { indexing }: Shape): Key | undefined {
  if (typeof key === "string") return keyOfText(key);
  return typeof key === "number" && (indexing === Indexing.Exotic || !isIndex(key)) ? keyOfNumber(key) : undefined;
}

function stringsInheritNoIndex(realm: Realm): boolean {
  const { shape, elements } = realm.intrinsic("String.prototype");
  return !realm.runtime.indexedPrototypes && elements.length === 0 && shape.dictionary?.indexCount === 0;
}

export function getKeyed(
  feedback: FunctionFeedback,
  offset: number,
  stackBudget: number,
  base: Value,
  key: Value,
): Slot {
  if (base instanceof JsObject) {
    const { shape } = base;
    if (typeof key === "number") {
      if (shape.indexing !== Indexing.Exotic) {
        learnElement(feedback, offset, base);
        const element = loadElement(base.elements, key);
        if (element !== undefined) return element;
        feedback.note(offset, TypeFeedback.Outside);
        if (shape.indexing === Indexing.Typed) return undefined;
        if (key >>> 0 === key && key < MAX_ELEMENTS && !feedback.machine.indexedPrototypes) return undefined;
      }
    }
    const name = quickKey(key, shape);
    if (name !== undefined) {
      feedback.note(offset, TypeFeedback.Other);
      const value = quickGet(base, name);
      if (typeof value !== "symbol") return value;
    }
  } else if (typeof key === "number" && key >>> 0 === key) {
    const text = base instanceof LongString ? base.flat : base;
    if (typeof text === "string" && key < lengthOf(text)) {
      feedback.note(offset, TypeFeedback.Text);
      return characterOf(text, key);
    }
    // Parsers look past the end of their text.
    if (isString(base) && isIndex(key) && key >= lengthOfString(base) && stringsInheritNoIndex(feedback.realm)) {
      feedback.note(offset, TypeFeedback.Text);
      return undefined;
    }
  }
  if (typeof key !== "object") return perform(feedback, offset, stackBudget, base, key);
  if (key instanceof GuestSymbol && base instanceof JsObject && feedback.notesAt(offset) & TypeFeedback.Megamorphic) {
    const value = quickGet(base, key);
    if (typeof value !== "symbol") return value;
  }
  return getPrivate(feedback, offset, stackBudget, base, key);
}

/** Stores at a hole or at the end of a dense array. False if the general path must. */
function fillElement(feedback: FunctionFeedback, { shape, elements }: JsObject, index: number, value: Value): boolean {
  if (shape.indexing !== Indexing.Array || index >>> 0 !== index || index >= MAX_ELEMENTS) return false;
  const length = countElements(elements);
  if (index < length) storeElement(elements, index, value);
  else if (index === length) {
    feedback.realm.meter.credit -= ELEMENT_BYTES;
    appendElement(elements, value);
  }
  return index <= length;
}

export function setKeyed(
  feedback: FunctionFeedback,
  offset: number,
  stackBudget: number,
  base: Value,
  key: Value,
  value: Value,
): Slot {
  if (base instanceof JsObject) {
    const { shape, elements } = base;
    if (typeof key === "number" && shape.indexing !== Indexing.Exotic) {
      learnElement(feedback, offset, base);
      if (shape.indexing === Indexing.Typed) {
        if (typeof value === "number") {
          elements[key] = value;
          return undefined;
        }
      } else if (loadElement(elements, key) !== undefined) {
        storeElement(elements, key, value);
        return undefined;
      } else if (!feedback.machine.indexedPrototypes && fillElement(feedback, base, key, value)) {
        feedback.note(offset, TypeFeedback.Outside);
        return undefined;
      }
    }
    feedback.note(offset, TypeFeedback.Other);
    if (typeof key === "number" && quickSetElement(feedback.realm, base, key, value)) return undefined;
    const name = quickKey(key, shape);
    if (name !== undefined && quickSet(feedback.realm, base, name, value)) return undefined;
  } else feedback.note(offset, TypeFeedback.Other);
  return perform(feedback, offset, stackBudget, base, key, value);
}

export function defineKeyed(
  feedback: FunctionFeedback,
  offset: number,
  stackBudget: number,
  base: Value,
  key: Value,
  value: Value,
): Slot {
  if (typeof key === "number" && fillElement(feedback, base as JsObject, key, value)) return undefined;
  feedback.note(offset, TypeFeedback.Other);
  return perform(feedback, offset, stackBudget, base, key, value);
}

export function hasKeyed(
  feedback: FunctionFeedback,
  offset: number,
  stackBudget: number,
  key: Value,
  base: Value,
): Slot {
  if (typeof key === "number" && base instanceof JsObject && base.shape.indexing <= Indexing.Array && isIndex(key)) {
    const isThere = loadElement(base.elements, key) !== undefined;
    if (!isThere || base.shape.indexing !== Indexing.Array) feedback.note(offset, TypeFeedback.Other);
    if (isThere || !feedback.machine.indexedPrototypes) return isThere || key in base.elements;
  }
  feedback.note(offset, TypeFeedback.Other);
  const name = base instanceof JsObject ? quickKey(key, base.shape) : undefined;
  const isThere = name === undefined ? undefined : quickHas(base as JsObject, name);
  return isThere ?? perform(feedback, offset, stackBudget, key, base);
}

/** Undefined if the chain is long, or has a proxy on it. */
export function inheritsQuickly(value: Value, prototype: Slot): boolean | undefined {
  if (!(prototype instanceof JsObject)) return undefined;
  if (!(value instanceof JsObject)) return false;
  for (let { shape } = value, hops = 0; hops < LONGEST_QUICK_CHAIN; hops++) {
    if (shape.behaviour.getPrototypeOf !== ordinary.getPrototypeOf) break;
    if (shape.prototype === prototype) return true;
    if (shape.prototype === null) return false;
    shape = shape.prototype.shape;
  }
  return undefined;
}

/** The cache leads to the constructor's `prototype`. Its target is the usual `Symbol.hasInstance`. */
export function instanceOf(
  feedback: FunctionFeedback,
  offset: number,
  stackBudget: number,
  value: Value,
  maker: Value,
): Slot {
  const cache = findNamed(feedback.caches[feedback.words[offset + 4]], shapeOfBase(maker));
  const isUsual =
    cache !== undefined && (cache.target as Property).value !== STALE && !((maker as JsObject).s0 instanceof Binding);
  return (
    (isUsual ? inheritsQuickly(value, contentOf(cache, maker)) : undefined) ??
    perform(feedback, offset, stackBudget, value, maker)
  );
}

export function readPrototype(cache: Cache, maker: JsObject): Slot {
  const found = findNamed(cache, maker.shape);
  return found === undefined ? STALE : contentOf(found, maker);
}
