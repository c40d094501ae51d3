/**
 * The form of an object in a snapshot: keys and values, not shapes and slots. A built-in is stored by its realm and
 * name, with only what a script has changed.
 */

import { unknownName } from "../../../bytecode/stored/format-error.ts";
import { blank, type Cell, type Value, type Visitor } from "../../../heap/cell.ts";
import { Meter } from "../../../heap/meter.ts";
import { GuestSymbol } from "../../../heap/symbols.ts";
import { Executable } from "../kinds/executable.ts";
import { becomeBuiltin } from "../library/intrinsics.ts";
import { Realm } from "../realm/realm.ts";
import { type Behaviour, behaviours, Indexing } from "./behaviour.ts";
import { isIndex, type Key } from "./keys.ts";
import { emptyShape, renewShape, toDictionary } from "./layout.ts";
import { JsObject, NO_ELEMENTS, storedForm } from "./object.ts";
import { Accessor, Attribute } from "./property.ts";
import { addNamed, attributesOf, ownContent, storedKeys } from "./storage.ts";

const enum Flag {
  Extensible = 1,
  Builtin = 2,
  Sparse = 4,
  HasElements = 8,
  FixedLength = 16,
}

const enum KeyForm {
  Text,
  Value,
}

/** An object's fields, between reading them and the moment when the cells that they refer to are filled too. */
interface Draft {
  flags: number;
  prototype: JsObject | null;
  /** Of the built-in, or else of the behaviour. */
  name: string;
  realm: Realm | undefined;
  /** A function's state, or a sparse array's length. */
  state: Value;
  payload: Cell | undefined;
  elements: Value[];
  removed: Key[];
  keys: Key[];
  contents: Value[];
  attributes: Attribute[];
  /** It is waiting for its prototypes to be built. */
  isQueued: boolean;
}

/** Restoring is not charged: a census follows it. */
const scratchMeter = new Meter();

const blankDraft = (): Draft => ({
  flags: 0,
  prototype: null,
  name: "",
  realm: undefined,
  state: undefined,
  payload: undefined,
  elements: NO_ELEMENTS,
  removed: [],
  keys: [],
  contents: [],
  attributes: [],
  isQueued: false,
});

function draftOf(object: JsObject): Draft {
  const { prototype, behaviour, extensible, dictionary, indexing } = object.shape;
  const builtin = dictionary?.builtin;
  const isSparseArray = behaviour.indexing === Indexing.Array && indexing !== Indexing.Array;
  const keys =
    dictionary === undefined || builtin === undefined
      ? storedKeys(object)
      : [...dictionary.properties.entries()]
          .filter(([key, property]) => !builtin.isOriginal(key, property))
          .map(([key]) => key);
  return {
    flags:
      (extensible ? Flag.Extensible : 0) |
      (builtin ? Flag.Builtin : 0) |
      (dictionary?.sparse ? Flag.Sparse : 0) |
      (object.elements !== NO_ELEMENTS && indexing !== Indexing.Typed ? Flag.HasElements : 0) |
      (isSparseArray && object.s1 === false ? Flag.FixedLength : 0),
    prototype,
    name: builtin?.name ?? behaviour.name,
    realm: builtin?.realm,
    state: behaviour.callable || isSparseArray ? object.s0 : undefined,
    payload: object.payload,
    elements: object.elements,
    removed: [...(builtin?.removed ?? [])],
    keys,
    contents: keys.map((key) => ownContent(object, key) as Value),
    attributes: keys.map((key) => attributesOf(object, key) as Attribute),
    isQueued: false,
  };
}

function keyField(visit: Visitor, key: Key): Key {
  if (visit.number(typeof key === "string" ? KeyForm.Text : KeyForm.Value) === KeyForm.Text) {
    return visit.text(key as string);
  }
  const other = visit.value(key);
  if (other instanceof GuestSymbol || (typeof other === "number" && isIndex(other))) return other;
  throw new Error("A property key is neither a string, an index nor a symbol");
}

function storedFields(object: JsObject, visit: Visitor): void {
  const draft = visit.purpose === "read" ? blankDraft() : draftOf(object);
  draft.flags = visit.number(draft.flags);
  draft.name = visit.text(draft.name);
  draft.prototype = visit.optional(draft.prototype ?? undefined, JsObject) ?? null;
  draft.state = visit.value(draft.state);
  if (draft.flags & Flag.Builtin) {
    draft.realm = visit.cell(draft.realm as Realm, Realm);
    const { removed } = draft;
    for (let i = 0, count = visit.number(removed.length); i < count; i++) removed[i] = keyField(visit, removed[i]);
  } else draft.payload = visit.value(draft.payload);
  if (draft.flags & Flag.HasElements) draft.elements = visit.values(draft.elements);
  const { keys, contents, attributes } = draft;
  for (let i = 0, count = visit.number(keys.length); i < count; i++) {
    keys[i] = keyField(visit, keys[i]);
    attributes[i] = visit.number(attributes[i]);
    contents[i] = visit.value(contents[i]);
  }
  if (visit.purpose !== "read") return;
  draft.realm?.intrinsics.set(draft.name, object);
  // Until it has a shape, the object has no other use for its payload.
  object.payload = draft as unknown as Cell;
}

const draftIn = (object: JsObject): Draft => object.payload as unknown as Draft;

/** Gives an object that was read, and its prototypes, their shapes. Other cells may call it from their `restored`. */
export function finishObject(object: JsObject): void {
  if (object.shape !== blank) return;
  const chain: JsObject[] = [];
  for (let next: JsObject | null = object; next !== null && next.shape === blank; next = draftIn(next).prototype) {
    if (draftIn(next).isQueued) throw new Error("A prototype chain is a circle");
    draftIn(next).isQueued = true;
    chain.push(next);
  }
  for (const link of chain.reverse()) build(link, draftIn(link));
}

function build(object: JsObject, draft: Draft): void {
  const { flags, prototype, realm } = draft;
  if (realm === undefined) {
    const behaviour: Behaviour | undefined = behaviours.get(draft.name);
    if (behaviour === undefined) throw unknownName("kind of object", draft.name);
    if (behaviour.callable !== draft.payload instanceof Executable) throw new Error("A function has no code");
    object.shape = emptyShape(scratchMeter, prototype, behaviour);
    object.payload = draft.payload;
  } else {
    realm.meter ??= realm.runtime.meter;
    becomeBuiltin(realm, draft.name, object, prototype);
  }
  object.elements = draft.elements;
  if (flags & Flag.Sparse) toDictionary(scratchMeter, object).sparse = true;
  if (object.shape.behaviour.callable) object.s0 = draft.state;
  else if (object.shape.behaviour.indexing === Indexing.Array) restoreLength(object, draft);
  addProperties(object, draft);
  const extensible = (flags & Flag.Extensible) !== 0;
  if (object.shape.dictionary !== undefined) renewShape(object, prototype, extensible);
  else if (!extensible) object.shape = object.shape.closed();
  object.shape.behaviour.restored?.(object);
}

function restoreLength(array: JsObject, { flags, state }: Draft): void {
  if (flags & Flag.Sparse) {
    array.s0 = Number(state) >>> 0;
    array.s1 = (flags & Flag.FixedLength) === 0;
  } else if (array.elements === NO_ELEMENTS) array.elements = [];
}

function addProperties(object: JsObject, { removed, keys, contents, attributes }: Draft): void {
  const builtin = object.shape.dictionary?.builtin;
  for (const key of removed) builtin?.noteRemoved(key);
  keys.forEach((key, i) => {
    if (contents[i] instanceof Accessor !== ((attributes[i] & Attribute.Accessor) !== 0)) {
      throw new Error("A property's attributes do not fit its value");
    }
    if (typeof key === "number") toDictionary(scratchMeter, object).indexCount++;
    if (builtin?.owns(key)) object.shape.dictionary?.put(key, contents[i], attributes[i]);
    else addNamed(scratchMeter, object, key, contents[i], attributes[i]);
  });
}

storedForm.fields = storedFields;
storedForm.finish = finishObject;
