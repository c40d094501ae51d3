/** Moves an object between shapes and dictionary mode. */

import type { Value } from "../../../heap/cell.ts";
import type { Meter } from "../../../heap/meter.ts";
import { type Behaviour, Indexing } from "./behaviour.ts";
import type { Key } from "./keys.ts";
import {
  clearSlots,
  type JsObject,
  lengthenRest,
  NO_ELEMENTS,
  needsLongerRest,
  readSlot,
  writeSlot,
} from "./object.ts";
import { Attribute, PROPERTY_BYTES } from "./property.ts";
import { type Dictionary, dictionaryShape, Shape } from "./shape.ts";

/** Gives a dictionary object a new shape, which also makes caches miss it. */
export function renewShape(object: JsObject, prototype: JsObject | null, extensible: boolean): void {
  object.shape = new Shape(prototype, object.shape.behaviour, extensible, object.shape.dictionary);
}

export function toDictionary(meter: Meter, object: JsObject): Dictionary {
  const { shape } = object;
  if (shape.dictionary !== undefined) return shape.dictionary;
  object.shape = dictionaryShape(meter, shape.prototype, shape.behaviour);
  const dictionary = object.shape.dictionary as Dictionary;
  const { keys, attributes } = shape.table;
  for (let slot = shape.firstSlot; slot < shape.count; slot++) {
    dictionary.put(keys[slot], readSlot(object, slot), attributes[slot]);
  }
  meter.allocate(shape.count * PROPERTY_BYTES);
  clearSlots(object, shape.firstSlot);
  if (!shape.extensible) renewShape(object, shape.prototype, false);
  return dictionary;
}

/** Moves the indexed properties into the dictionary. A sparse array keeps its length in `s0`; `s1` says if it is writable. */
export function toSparse(meter: Meter, object: JsObject): Dictionary {
  if (object.shape.dictionary?.sparse) return object.shape.dictionary;
  const { elements, shape } = object;
  if (shape.behaviour.indexing === Indexing.Typed) return toDictionary(meter, object);
  meter.charge(elements.length / 8);
  let count = 0;
  for (let index = 0; index < elements.length; index++) if (index in elements) count++;
  meter.reserve(count * PROPERTY_BYTES);
  const dictionary = toDictionary(meter, object);
  for (let index = 0; index < elements.length; index++) {
    if (index in elements) dictionary.put(index, elements.at(index), Attribute.Plain);
  }
  dictionary.indexCount = count;
  dictionary.sparse = true;
  object.elements = NO_ELEMENTS;
  if (shape.behaviour.indexing === Indexing.Array) {
    object.s0 = elements.length;
    object.s1 = true;
  }
  renewShape(object, shape.prototype, shape.extensible);
  return dictionary;
}

/** The empty shape of objects with this prototype. It must have been through `usePrototype`, or come from a snapshot. */
export function emptyShape(meter: Meter, prototype: JsObject | null, behaviour: Behaviour): Shape {
  if (prototype === null) return dictionaryShape(meter, null, behaviour);
  const dictionary = toDictionary(meter, prototype);
  dictionary.heirs ??= new Map();
  let shape = dictionary.heirs.get(behaviour);
  if (shape === undefined) {
    shape = new Shape(prototype, behaviour, true, undefined);
    dictionary.heirs.set(behaviour, shape);
    if (behaviour.name === "ordinary") dictionary.ordinaryHeir = shape;
    meter.allocate(4 * PROPERTY_BYTES);
  }
  return shape;
}

/** Moves an object to `next`, which has one more slot, and fills that. */
export function addSlot(meter: Meter, object: JsObject, next: Shape, value: Value): void {
  const slot = next.count - 1;
  if (needsLongerRest(slot)) meter.allocate(lengthenRest(object, slot));
  writeSlot(object, slot, value);
  object.shape = next;
}

/** A longer record takes too many new shapes to lose a property. */
const MAX_MOVED_SLOTS = 16;

/** Takes a property out of an object that is not a dictionary. False if it should become one, and nothing has changed. */
export function removeSlot(meter: Meter, object: JsObject, removed: number): boolean {
  const { count, table, extensible, isComputed } = object.shape;
  const moved = count - 1 - removed;
  if (!extensible || moved > (isComputed ? 0 : MAX_MOVED_SLOTS)) return false;
  let next: Shape | undefined = object.shape;
  while (next.count > removed) next = next.parent as Shape;
  for (let slot = removed + 1; slot < count && next !== undefined; slot++) {
    next = next.with(meter, table.keys[slot], table.attributes[slot]);
  }
  if (next === undefined) return false;
  for (let slot = removed + 1; slot < count; slot++) writeSlot(object, slot - 1, readSlot(object, slot));
  writeSlot(object, count - 1, undefined);
  object.shape = next;
  return true;
}

/**
 * Gives an object that is not a dictionary the shape with the same keys, this prototype and these attributes.
 * False if there is none, and nothing has changed.
 */
export function reshape(
  meter: Meter,
  object: JsObject,
  prototype: JsObject | null,
  attributesOf: (key: Key, attributes: Attribute) => Attribute,
): boolean {
  if (prototype === null) return false;
  const { shape } = object;
  const { keys, attributes } = shape.table;
  let next: Shape | undefined = emptyShape(meter, prototype, shape.behaviour);
  for (let slot = shape.firstSlot; slot < shape.count && next !== undefined; slot++) {
    next = next.with(meter, keys[slot], attributesOf(keys[slot], attributes[slot]));
  }
  if (next !== undefined) object.shape = shape.extensible ? next : next.closed();
  return next !== undefined;
}
