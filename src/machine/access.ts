/**
 * Property access for both tiers, once the first guess has failed: the rest of the site's cache, and the cases that need
 * none. Nothing here throws; what is left goes to `perform`.
 */

import { Op } from "../bytecode/opcodes.ts";
import type { Slot, Value } from "../heap/cell.ts";
import { characterOf, lengthOf } from "../heap/host-strings.ts";
import { type GuestString, LongString, lengthOfString } from "../heap/strings.ts";
import { arrayLength, isArrayObject, isDenseArray, shortenArray } from "../objects/js/array.ts";
import { Indexing } from "../objects/js/behaviour.ts";
import { Binding } from "../objects/js/bound.ts";
import { loadElement, storeElement } from "../objects/js/elements.ts";
import { isIndex, type Key, keyOfText } from "../objects/js/keys.ts";
import { addSlot } from "../objects/js/layout.ts";
import { ELEMENT_BYTES, JsObject, readSlot, writeSlot } from "../objects/js/object.ts";
import { ordinary } from "../objects/js/ordinary.ts";
import { type Accessor, type Property, STALE } from "../objects/js/property.ts";
import { quickGet, quickHas, quickSet, quickSetElement } from "../objects/js/records.ts";
import type { Routine } from "../objects/js/routine.ts";
import type { Shape } from "../objects/js/shape.ts";
import { MOST_ELEMENTS } from "../objects/js/storage.ts";
import { type Cache, Found, hashOfName, type SharedCaches } from "./cache.ts";
import { perform } from "./general.ts";
import { shapeOfBase } from "./lookup.ts";
import { learnElement } from "./properties.ts";
import { Note, type Tuning } from "./tuning.ts";

/** `instanceof` leaves a longer prototype chain to the general path, which looks at the clock. */
const LONGEST_QUICK_CHAIN = 64;
/** The host frames between an instruction and the getter or setter that it calls. */
const ACCESSOR_ROOM = 48;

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

function findShared(shared: SharedCaches, first: Cache, shape: Shape): Cache | undefined {
  const { key } = first;
  if (typeof key !== "string") return undefined;
  first.target ??= hashOfName(key);
  return shared.find(shape, key, first.target as number);
}

/** The data or Accessor that a cache leads to, or STALE. */
function contentOf(cache: Cache, base: Value): Slot {
  if (cache.slot >= 0) return readSlot(base as JsObject, cache.slot);
  if (cache.found !== Found.Length) return cache.property.value;
  return base instanceof JsObject ? base.elements.length : lengthOfString(base as GuestString);
}

/** `operand` is the instruction's second. */
function readCached(
  tuning: Tuning,
  offset: number,
  room: number,
  cache: Cache | undefined,
  base: Value,
  operand: Value,
  receiver: Value,
): Slot {
  const content = cache === undefined ? STALE : contentOf(cache, base);
  if (typeof content === "symbol") return perform(tuning, offset, room, base, operand);
  if ((cache as Cache).found !== Found.Accessor) return content;
  const { getter } = content as Accessor;
  return getter && (getter.payload as Routine).call(room - ACCESSOR_ROOM, getter, receiver);
}

/** Each dictionary has a shape of its own, so a site that meets many gains nothing from caching them. */
const isOneOfManyDictionaries = (tuning: Tuning, offset: number, shape: Shape | undefined): boolean =>
  shape?.dictionary !== undefined &&
  shape.dictionary.heirs === undefined &&
  (tuning.notesAt(offset) & Note.Crowded) !== 0;

export function getNamed(tuning: Tuning, offset: number, room: number, base: Value): Slot {
  const first = tuning.caches[tuning.words[offset + 4]];
  const shape = shapeOfBase(base);
  let cache = findNamed(first, shape);
  if (cache === undefined && first.other !== undefined && shape !== undefined) {
    cache = findShared(tuning.machine.sharedReads, first, shape);
  }
  if (cache === undefined && isOneOfManyDictionaries(tuning, offset, shape)) {
    const value = quickGet(tuning.realm, base as JsObject, tuning.nameAt(offset + 3));
    if (typeof value !== "symbol") return value;
  }
  // No cache describes the length of a frozen or sparse array, or of a queue.
  if (
    cache === undefined &&
    shape?.indexing === Indexing.Exotic &&
    isArrayObject(base) &&
    tuning.nameAt(offset + 3) === "length"
  ) {
    tuning.note(offset, Note.Other);
    return arrayLength(base);
  }
  return readCached(tuning, offset, room, cache, base, undefined, base);
}

/** For compiled code at a crowded site. What only the site's own chain has is copied to the shared table. */
export function getCrowded(
  tuning: Tuning,
  offset: number,
  room: number,
  base: Value,
  name: string,
  hash: number,
): Slot {
  const shape = typeof base === "object" ? (base as JsObject | null)?.shape : undefined;
  if (shape === undefined) return getNamed(tuning, offset, room, base);
  const shared = tuning.machine.sharedReads;
  const cache = shared.find(shape, name, hash);
  if (cache?.found === Found.Slot) return readSlot(base as JsObject, cache.slot);
  if (cache?.found === Found.Property && typeof cache.property.value !== "symbol") return cache.property.value;
  const own = findNamed(tuning.caches[tuning.words[offset + 4]], shape);
  if (own !== undefined) shared.add(own, hash);
  return getNamed(tuning, offset, room, base);
}

export function getSuper(tuning: Tuning, offset: number, room: number, base: Value, receiver: Value): Slot {
  const cache = findNamed(tuning.caches[tuning.words[offset + 5]], shapeOfBase(base));
  return readCached(tuning, offset, room, cache, base, receiver, receiver);
}

export function getPrivate(tuning: Tuning, offset: number, room: number, base: Value, key: Value): Slot {
  const cache = findIn(tuning.caches[tuning.words[offset + 4]], shapeOfBase(base), key);
  return readCached(tuning, offset, room, cache, base, key, base);
}

/** False if the cache does not allow the store. */
function storeCached(tuning: Tuning, cache: Cache | undefined, object: JsObject, value: Value): boolean {
  if (cache === undefined || cache.property.value === STALE) return false;
  if (cache.found === Found.Slot) writeSlot(object, cache.slot, value);
  else if (cache.found === Found.Addition) addSlot(tuning.realm.meter, object, cache.after, value);
  else if (cache.found === Found.Property) cache.property.value = value;
  else return false;
  return true;
}

/** Also for DefineNamed, whose site never uses the shared table. */
export function setNamed(tuning: Tuning, offset: number, room: number, base: Value, value: Value): Slot {
  if (base instanceof JsObject) {
    const { words } = tuning;
    const first = tuning.caches[words[offset + 4]];
    let cache = findNamed(first, base.shape);
    if (cache === undefined && first.other !== undefined && words[offset] === Op.SetNamed) {
      cache = findShared(tuning.machine.sharedStores, first, base.shape);
    }
    if (storeCached(tuning, cache, base, value)) return undefined;
    const content = cache?.found === Found.Accessor ? contentOf(cache, base) : STALE;
    const setter = typeof content === "symbol" ? undefined : (content as Accessor).setter;
    if (setter !== undefined) return (setter.payload as Routine).call(room - ACCESSOR_ROOM, setter, base, value);
    if (words[offset] === Op.SetNamed && isOneOfManyDictionaries(tuning, offset, base.shape)) {
      if (quickSet(tuning.realm, base, tuning.nameAt(offset + 2), value)) return undefined;
    }
    if (isDenseArray(base) && tuning.nameAt(offset + 2) === "length" && shortenArray(base, value)) {
      tuning.note(offset, Note.Other);
      return undefined;
    }
  }
  return perform(tuning, offset, room, base, value);
}

/** Also for DefinePrivate. */
export function setPrivate(tuning: Tuning, offset: number, room: number, base: Value, key: Value, value: Value): Slot {
  if (base instanceof JsObject) {
    const cache = findIn(tuning.caches[tuning.words[offset + 4]], base.shape, key);
    if (storeCached(tuning, cache, base, value)) return undefined;
  }
  return perform(tuning, offset, room, base, key, value);
}

/** The key, if it is a short string, or an index that cannot be in the object's `elements`. */
function quickKey(key: Value, { indexing }: Shape): Key | undefined {
  if (typeof key === "string") return keyOfText(key);
  return indexing === Indexing.Exotic && typeof key === "number" && isIndex(key) ? key : undefined;
}

export function getKeyed(tuning: Tuning, offset: number, room: number, base: Value, key: Value): Slot {
  if (base instanceof JsObject) {
    const { shape } = base;
    if (typeof key === "number") {
      if (shape.indexing !== Indexing.Exotic) {
        learnElement(tuning, offset, base);
        const element = shape.indexing === Indexing.Typed ? base.elements[key] : loadElement(base.elements, key);
        if (element !== undefined) return element;
        tuning.note(offset, Note.Outside);
        if (shape.indexing === Indexing.Typed) return undefined;
        if (key >>> 0 === key && key < MOST_ELEMENTS && !tuning.machine.indexedPrototypes) return undefined;
      }
    }
    const name = quickKey(key, shape);
    if (name !== undefined) {
      tuning.note(offset, Note.Other);
      const value = quickGet(tuning.realm, base, name);
      if (typeof value !== "symbol") return value;
    }
  } else if (typeof key === "number" && key >>> 0 === key) {
    const text = base instanceof LongString ? base.flatStart : base;
    if (typeof text === "string" && key < lengthOf(text)) {
      tuning.note(offset, Note.Text);
      return characterOf(text, key);
    }
  }
  return typeof key === "object"
    ? getPrivate(tuning, offset, room, base, key)
    : perform(tuning, offset, room, base, key);
}

/** Stores at a hole or at the end of a dense array. False if the general path must. */
function fillElement(tuning: Tuning, { shape, elements }: JsObject, index: number, value: Value): boolean {
  if (shape.indexing !== Indexing.Array || index >>> 0 !== index || index > elements.length || index >= MOST_ELEMENTS) {
    return false;
  }
  if (index === elements.length) tuning.realm.meter.credit -= ELEMENT_BYTES;
  storeElement(elements, index, value);
  return true;
}

export function setKeyed(tuning: Tuning, offset: number, room: number, base: Value, key: Value, value: Value): Slot {
  if (base instanceof JsObject) {
    const { shape, elements } = base;
    if (typeof key === "number" && shape.indexing !== Indexing.Exotic) {
      learnElement(tuning, offset, base);
      if (shape.indexing === Indexing.Typed) {
        if (typeof value === "number") {
          elements[key] = value;
          return undefined;
        }
      } else if (loadElement(elements, key) !== undefined) {
        storeElement(elements, key, value);
        return undefined;
      } else if (!tuning.machine.indexedPrototypes && fillElement(tuning, base, key, value)) {
        tuning.note(offset, Note.Outside);
        return undefined;
      }
    }
    tuning.note(offset, Note.Other);
    if (typeof key === "number" && quickSetElement(tuning.realm, base, key, value)) return undefined;
    const name = quickKey(key, shape);
    if (name !== undefined && quickSet(tuning.realm, base, name, value)) return undefined;
  } else tuning.note(offset, Note.Other);
  return perform(tuning, offset, room, base, key, value);
}

export function defineKeyed(tuning: Tuning, offset: number, room: number, base: Value, key: Value, value: Value): Slot {
  if (typeof key === "number" && fillElement(tuning, base as JsObject, key, value)) return undefined;
  tuning.note(offset, Note.Other);
  return perform(tuning, offset, room, base, key, value);
}

export function hasKeyed(tuning: Tuning, offset: number, room: number, key: Value, base: Value): Slot {
  if (typeof key === "number" && base instanceof JsObject && base.shape.indexing <= Indexing.Array && isIndex(key)) {
    const isThere = loadElement(base.elements, key) !== undefined;
    if (!isThere || base.shape.indexing !== Indexing.Array) tuning.note(offset, Note.Other);
    if (isThere || !tuning.machine.indexedPrototypes) return isThere || key in base.elements;
  }
  tuning.note(offset, Note.Other);
  const name = base instanceof JsObject ? quickKey(key, base.shape) : undefined;
  const isThere = name === undefined ? undefined : quickHas(tuning.realm, base as JsObject, name);
  return isThere ?? perform(tuning, offset, room, key, base);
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
export function instanceOf(tuning: Tuning, offset: number, room: number, value: Value, maker: Value): Slot {
  const cache = findNamed(tuning.caches[tuning.words[offset + 4]], shapeOfBase(maker));
  const isUsual =
    cache !== undefined && (cache.target as Property).value !== STALE && !((maker as JsObject).s0 instanceof Binding);
  return (
    (isUsual ? inheritsQuickly(value, contentOf(cache, maker)) : undefined) ??
    perform(tuning, offset, room, value, maker)
  );
}

export function readPrototype(cache: Cache, maker: JsObject): Slot {
  const found = findNamed(cache, maker.shape);
  return found === undefined ? STALE : contentOf(found, maker);
}
