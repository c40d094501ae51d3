/**
 * The form of an object in a snapshot or fork: keys and values, not slots. What objects of one shape have in common is
 * stored once, as a list of keys, and real shapes are made from that again. A built-in is stored by its realm and name,
 * with only the properties that a script has changed.
 *
 * An object can be built only after its prototypes. Until then it is a *draft*: its shape is a StoredShape, `s0` has a
 * function's state or a sparse array's length, `s1` whether that length is fixed, and `rest` the values of its properties.
 * Where a fork has put the values straight into their slots, the StoredShape says so.
 */

import { unknownName } from "../../../bytecode/stored/format-error.ts";
import { blank, type Cell, type Value } from "../../../heap/cell.ts";
import { type FieldCopier, type FieldWriter, field, registerCell } from "../../../heap/fields.ts";
import { Meter } from "../../../heap/meter.ts";
import { GuestSymbol } from "../../../heap/symbols.ts";
import { Executable } from "../kinds/executable.ts";
import { becomeBuiltin } from "../library/intrinsics.ts";
import { Realm } from "../realm/realm.ts";
import { behaviours, Indexing } from "./behaviour.ts";
import { isIndex, type Key } from "./keys.ts";
import { emptyShape, renewShape, toDictionary } from "./layout.ts";
import {
  clearSlots,
  INLINE_SLOTS,
  JsObject,
  lengthenRest,
  NO_ELEMENTS,
  needsLongerRest,
  readSlot,
  writeSlot,
} from "./object.ts";
import { Accessor, Attribute, type Property } from "./property.ts";
import { type Dictionary, Shape } from "./shape.ts";
import { addNamed } from "./storage.ts";

/** What a Shape is loaded as. It lasts only while a heap is being built. */
class StoredShape implements Cell {
  mark = 0;
  /** Of the built-in if there is a realm, or else of the behaviour. */
  name = "";
  realm: Realm | undefined = undefined;
  prototype: JsObject | undefined = undefined;
  isExtensible = true;
  isSparse = false;
  isDictionary = false;
  /** The keys of a built-in's table that have been deleted. */
  removed: Key[] = blank;
  keys: Key[] = blank;
  attributes: Attribute[] = blank;
  /** The shape of the first object that was built from it, if others can share that. */
  built: Shape | undefined = undefined;
  /** Unless it is -1, its drafts have their values in the slots from this one on. */
  firstSlot = -1;
  /** An object of this shape is waiting for its prototypes to be built. */
  isQueued = false;

  bytes(): number {
    return 0;
  }

  traceChildren(): void {}
}

/** The properties of a dictionary that are stored. */
function storedProperties({ properties, builtin }: Dictionary): ReadonlyMap<Key, Property> {
  const all = properties.entries();
  if (builtin === undefined || all.size === 0) return all;
  let changed: Map<Key, Property> | undefined;
  for (const [key, property] of all) {
    if (!builtin.isOriginal(key, property)) changed = (changed ?? new Map<Key, Property>()).set(key, property);
  }
  return changed ?? NO_PROPERTIES;
}

const NO_PROPERTIES = new Map<Key, Property>();

function keysOf({ dictionary, table, firstSlot, count }: Shape): Key[] {
  return dictionary === undefined ? table.keys.slice(firstSlot, count) : [...storedProperties(dictionary).keys()];
}

function attributesOf({ dictionary, table, firstSlot, count }: Shape): Attribute[] {
  if (dictionary === undefined) return table.attributes.slice(firstSlot, count);
  return [...storedProperties(dictionary).values()].map(({ attributes }) => attributes);
}

function valuesOf(object: JsObject): Value[] {
  const { dictionary, firstSlot, count } = object.shape;
  const values: Value[] = [];
  if (dictionary === undefined) for (let slot = firstSlot; slot < count; slot++) values.push(readSlot(object, slot));
  else for (const { value } of storedProperties(dictionary).values()) values.push(value as Value);
  return values;
}

const isSparseArray = ({ behaviour, indexing }: Shape): boolean =>
  behaviour.indexing === Indexing.Array && indexing !== Indexing.Array;

const isDraft = (object: JsObject): boolean => !(object.shape instanceof Shape);

const storedShapeOf = (draft: JsObject): StoredShape => draft.shape as Cell as StoredShape;

// A Shape is read by the getters, and a StoredShape takes its place for the setters.
registerCell(
  "Shape",
  Shape,
  () => new StoredShape() as Cell as Shape,
  () => ({
    name: field.converted(field.text, ({ dictionary, behaviour }) => dictionary?.builtin?.name ?? behaviour.name),
    realm: field.converted(field.optional(field.cell(Realm)), ({ dictionary }) => dictionary?.builtin?.realm),
    prototype: field.converted(field.optional(field.cell(JsObject)), ({ prototype }) => prototype ?? undefined),
    isExtensible: field.converted(field.boolean, ({ extensible }) => extensible),
    isSparse: field.converted(field.boolean, ({ dictionary }) => dictionary?.sparse === true),
    isDictionary: field.converted(field.boolean, ({ dictionary }) => dictionary !== undefined),
    removed: field.converted(field.values, ({ dictionary }) => [...(dictionary?.builtin?.removed ?? [])]),
    keys: field.converted(field.values, keysOf),
    attributes: field.converted(field.list(field.number), attributesOf),
  }),
  { copy: copyBuiltinShape },
);

/** Most shapes of a heap are those of built-ins. A fork looks for their changed properties once, not for each field. */
function copyBuiltinShape(copier: FieldCopier, { dictionary, prototype, extensible }: Shape, copy: Cell): boolean {
  if (dictionary?.builtin === undefined) return false;
  const { name, realm, removed } = dictionary.builtin;
  const stored = copy as StoredShape;
  stored.name = name;
  stored.realm = copier.value(realm);
  stored.prototype = copier.value(prototype ?? undefined);
  stored.isExtensible = extensible;
  stored.isSparse = dictionary.sparse;
  stored.isDictionary = true;
  stored.removed = removed === undefined ? [] : [...removed].map((key) => copier.value(key));
  stored.keys = [];
  stored.attributes = [];
  for (const [key, { attributes }] of storedProperties(dictionary)) {
    stored.keys.push(copier.value(key));
    stored.attributes.push(attributes);
  }
  return true;
}

registerCell(
  "Object",
  JsObject,
  () => new JsObject(blank, NO_ELEMENTS),
  () => ({
    shape: field.computed(
      field.cell<Shape | StoredShape>(StoredShape),
      ({ shape }) => shape,
      (object, shape) => {
        object.shape = shape as Shape;
      },
    ),
    state: field.computed(
      field.value,
      ({ shape, s0 }) => (shape.behaviour.callable || isSparseArray(shape) ? s0 : undefined),
      (object, state) => {
        object.s0 = state as Value;
      },
    ),
    isLengthFixed: field.computed(
      field.boolean,
      ({ shape, s1 }) => s1 === false && isSparseArray(shape),
      (object, isFixed) => {
        object.s1 = isFixed;
      },
    ),
    payload: field.computed(
      field.value,
      ({ shape, payload }) => (shape.dictionary?.builtin === undefined ? payload : undefined),
      (object, payload) => {
        object.payload = payload as Cell | undefined;
      },
    ),
    elements: field.computed(
      field.optional(field.values),
      ({ shape, elements }) => (elements === NO_ELEMENTS || shape.indexing === Indexing.Typed ? undefined : elements),
      (object, elements) => {
        if (elements !== undefined) object.elements = elements as Value[];
      },
    ),
    values: field.computed(field.values, valuesOf, (object, values) => {
      object.rest = values as Value[];
    }),
  }),
  { finish: finishObject, copy: copyInSlots, write: writeSlots },
);

/** Most of a heap is objects with shared shapes. A snapshot takes their values straight from the slots. */
function writeSlots(writer: FieldWriter, object: JsObject): boolean {
  const { shape, elements } = object;
  if (shape.dictionary !== undefined || isSparseArray(shape)) return false;
  const { count, firstSlot } = shape;
  writer.value(shape);
  writer.value(firstSlot > 0 ? object.s0 : undefined);
  writer.value(false);
  writer.value(object.payload);
  if (elements === NO_ELEMENTS || shape.indexing === Indexing.Typed) writer.value(undefined);
  else writer.values(elements);
  writer.list(count - firstSlot);
  for (let slot = firstSlot; slot < count; slot++) writer.value(readSlot(object, slot));
  return true;
}

/** A fork likewise puts them straight into the slots of the copy. */
function copyInSlots(copier: FieldCopier, object: JsObject, copy: JsObject): boolean {
  const { shape, elements } = object;
  if (shape.dictionary !== undefined || shape.behaviour.restored !== undefined || isSparseArray(shape)) return false;
  const { count, firstSlot } = shape;
  copy.shape = copier.value(shape);
  storedShapeOf(copy).firstSlot = firstSlot;
  if (firstSlot > 0) copy.s0 = copier.value(object.s0);
  copy.payload = copier.value(object.payload);
  if (elements !== NO_ELEMENTS && shape.indexing !== Indexing.Typed)
    copy.elements = field.values.copy(copier, elements) as Value[];
  if (firstSlot === 0 && count > 0) copy.s0 = copier.value(object.s0);
  if (count > 1) copy.s1 = copier.value(object.s1);
  if (count > 2) copy.s2 = copier.value(object.s2);
  if (count > 3) copy.s3 = copier.value(object.s3);
  for (let slot = INLINE_SLOTS; slot < count; slot++) {
    if (needsLongerRest(slot)) lengthenRest(copy, slot);
    writeSlot(copy, slot, copier.value(readSlot(object, slot)));
  }
  return true;
}

/** Building is not charged: the heap is counted afterwards. */
const scratchMeter = new Meter();

/** Gives an object that was read, and its prototypes, their shapes. Other cells may call it from their `restored`. */
export function finishObject(object: JsObject): void {
  if (!isDraft(object)) return;
  const { built, firstSlot } = storedShapeOf(object);
  if (built === undefined) buildWithPrototypes(object);
  else if (firstSlot < 0) build(object);
  else object.shape = built;
}

function buildWithPrototypes(object: JsObject): void {
  const chain: JsObject[] = [];
  for (let next: JsObject | undefined = object; next !== undefined && isDraft(next); ) {
    const stored = storedShapeOf(next);
    if (stored.isQueued) throw new Error("A prototype chain is a circle");
    stored.isQueued = true;
    chain.push(next);
    next = stored.prototype;
  }
  for (const link of chain.reverse()) build(link);
}

function build(object: JsObject): void {
  const stored = storedShapeOf(object);
  const { attributes, built, firstSlot } = stored;
  const { s0: state, s1: isLengthFixed } = object;
  const values = firstSlot < 0 ? object.rest : attributes.map((_, i) => readSlot(object, firstSlot + i));
  clearSlots(object, 0);
  stored.isQueued = false;
  if (values.length !== attributes.length) throw new Error("An object's values do not fit its keys");
  for (let i = 0; i < values.length; i++) {
    if (values[i] instanceof Accessor !== ((attributes[i] & Attribute.Accessor) !== 0)) {
      throw new Error("A property's attributes do not fit its value");
    }
  }
  if (built === undefined) makeShape(object, stored, values);
  else fillSlots(object, built, values);
  const { behaviour } = object.shape;
  if (behaviour.callable !== object.payload instanceof Executable) throw new Error("A function has no code");
  if (behaviour.callable) object.s0 = state;
  else if (behaviour.indexing === Indexing.Array) restoreLength(object, stored, state, isLengthFixed === true);
  behaviour.restored?.(object);
}

function fillSlots(object: JsObject, shape: Shape, values: Value[]): void {
  object.shape = shape;
  for (let i = 0, slot = shape.firstSlot; i < values.length; i++, slot++) {
    if (needsLongerRest(slot)) lengthenRest(object, slot);
    writeSlot(object, slot, values[i]);
  }
}

function makeShape(object: JsObject, stored: StoredShape, values: Value[]): void {
  const { name, realm, prototype = null, keys, attributes, isExtensible } = stored;
  if (realm === undefined) {
    const behaviour = behaviours.get(name);
    if (behaviour === undefined) throw unknownName("kind of object", name);
    object.shape = emptyShape(scratchMeter, prototype, behaviour);
  } else {
    realm.meter ??= realm.runtime.meter;
    becomeBuiltin(realm, name, object, prototype);
  }
  if (stored.isDictionary || stored.isSparse) toDictionary(scratchMeter, object).sparse ||= stored.isSparse;
  const builtin = object.shape.dictionary?.builtin;
  for (const key of stored.removed) builtin?.noteRemoved(checked(key));
  for (let i = 0; i < values.length; i++) {
    const key = checked(keys[i]);
    if (typeof key === "number") toDictionary(scratchMeter, object).indexCount++;
    if (builtin?.owns(key)) object.shape.dictionary?.put(key, values[i], attributes[i]);
    else addNamed(scratchMeter, object, key, values[i], attributes[i]);
  }
  if (object.shape.dictionary !== undefined) {
    if (!isExtensible || stored.isSparse) renewShape(object, prototype, isExtensible);
    return;
  }
  if (!isExtensible) object.shape = object.shape.closed();
  stored.built = object.shape;
}

function checked(key: unknown): Key {
  if (typeof key === "string" || key instanceof GuestSymbol || (typeof key === "number" && isIndex(key))) return key;
  throw new Error("A property key is neither a string, an index nor a symbol");
}

function restoreLength(array: JsObject, shape: StoredShape, state: Value, isLengthFixed: boolean): void {
  if (shape.isSparse) {
    array.s0 = Number(state) >>> 0;
    array.s1 = !isLengthFixed;
  } else if (array.elements === NO_ELEMENTS) array.elements = [];
}
