/** The typed array constructors, and what their guest-language methods need. */

import type { Value } from "../../../heap/cell.ts";
import { symbols } from "../../../heap/symbols.ts";
import { describe } from "../../../objects/js/errors/describe.ts";
import { binaryMessages } from "../../../objects/js/errors/messages/binary.ts";
import { isDenseArray } from "../../../objects/js/kinds/array.ts";
import { invokeGuest } from "../../../objects/js/kinds/ordinary.ts";
import {
  constant,
  constructs,
  defineConstructor,
  defineGlobals,
  defineOperations,
  link,
} from "../../../objects/js/library/library.ts";
import { isObject, type JsObject } from "../../../objects/js/model/object.ts";
import { ABSENT, attributesOf } from "../../../objects/js/model/storage.ts";
import { getMethod, lengthOfArrayLike, prototypeFromConstructor } from "../../../objects/js/operations/access.ts";
import { toIndex } from "../../../objects/js/operations/conversions.ts";
import { type Assumption, defineAssumption, holds } from "../../../objects/js/realm/pristine.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { requireAttached } from "./array-buffer.ts";
import { BufferData, requireMutable } from "./buffer-data.ts";
import { byteTextMembers, byteTextStatics } from "./byte-text.ts";
import { copyElements, requireSameContent } from "./copying.ts";
import { type ElementKind, kindNamed, typedArrayKinds } from "./element-kinds.ts";
import { allocateView, checkedLength, TRACKING, toElement, typedArrayOf, type View, viewOfBuffer } from "./view.ts";

export function requireTypedArray(realm: Realm, value: Value): View {
  const view = typedArrayOf(value);
  if (view === undefined) throw realm.typeError(binaryMessages.notATypedArray(describe(value)));
  return view;
}

/** https://tc39.es/ecma262/#sec-validatetypedarray */
export function validView(realm: Realm, value: Value, method: string): View {
  const view = requireTypedArray(realm, value);
  checkedLength(realm, view, method);
  return view;
}

/** The same, for a method that writes to it. */
export function writableView(realm: Realm, value: Value, method: string): View {
  const view = validView(realm, value, method);
  requireMutable(realm, view.data, method);
  return view;
}

/** Converts and stores the first `count` values of an array-like, from `offset` on. The native must return at once. */
export function storeValues(
  realm: Realm,
  array: JsObject,
  source: JsObject,
  offset: number,
  count: number,
  result: Value,
): Value {
  const view = array.payload as View;
  for (let i = 0; i < count; i++) {
    const value = isDenseArray(source) ? source.elements.at(i) : undefined;
    if (value === undefined || isObject(value))
      return invokeGuest(realm, "typedStoreRest", undefined, [array, source, offset, i, count, result]);
    realm.meter.charge(1);
    view.put(offset + i, toElement(realm, view.kind, value));
  }
  return result;
}

function fromArrayLike(realm: Realm, kind: ElementKind, source: JsObject, prototype?: JsObject): Value {
  const length = lengthOfArrayLike(realm, source);
  const array = allocateView(realm, kind, length, prototype);
  return storeValues(realm, array, source, 0, length, array);
}

export function fromTypedArray(realm: Realm, kind: ElementKind, source: View, prototype?: JsObject): JsObject {
  const length = checkedLength(realm, source, `new ${kind.name}`);
  requireSameContent(realm, kind, source.kind);
  const array = allocateView(realm, kind, length, prototype);
  // Allocating has paid for a plain copy.
  if (kind === source.kind) (array.payload as View).array.set(source.array);
  else copyElements(realm, source, array.payload as View, 0, length);
  return array;
}

// https://tc39.es/ecma262/#sec-initializetypedarrayfromarraybuffer
function fromBuffer(
  realm: Realm,
  kind: ElementKind,
  buffer: JsObject,
  start: Value,
  count: Value,
  prototype?: JsObject,
): JsObject {
  const { name, size } = kind;
  const offset = toIndex(realm, start, "start offset");
  if (offset % size !== 0) throw realm.rangeError(binaryMessages.misalignedView("start offset", name, size));
  let length = count === undefined ? TRACKING : toIndex(realm, count, "typed array length");
  const { byteLength, isResizable } = requireAttached(realm, buffer.payload as BufferData, `new ${name}`);
  const end = offset + Math.max(length, 0) * size;
  if (end > byteLength) throw realm.rangeError(binaryMessages.viewBeyondBuffer(name, end, byteLength));
  if (length === TRACKING && !isResizable) {
    if (byteLength % size !== 0) throw realm.rangeError(binaryMessages.misalignedView("byte length", name, size));
    length = (byteLength - offset) / size;
  }
  return viewOfBuffer(realm, kind, buffer, offset, length, prototype);
}

const arraysIterateAsUsual = defineAssumption(["Array.prototype", "@@iterator"], ["ArrayIteratorPrototype", "next"]);

/** Neither iterating over it nor converting its values runs guest code. */
function isArrayOfPrimitives(realm: Realm, source: JsObject): boolean {
  if (!isDenseArray(source) || source.shape.prototype !== realm.arrayShape.prototype) return false;
  if (attributesOf(source, symbols.iterator) !== ABSENT || !holds(realm, arraysIterateAsUsual)) return false;
  realm.meter.charge(source.elements.length / 8);
  return source.elements.findIndex((value) => typeof value === "object" || value === undefined) < 0;
}

// https://tc39.es/ecma262/#sec-typedarray
function construct(
  realm: Realm,
  kind: ElementKind,
  newTarget: JsObject,
  source: Value,
  start: Value,
  count: Value,
): Value {
  const length = isObject(source) ? 0 : toIndex(realm, source, "typed array length");
  const prototype = prototypeFromConstructor(realm, newTarget, kind.prototypeName);
  if (!isObject(source)) return allocateView(realm, kind, length, prototype);
  if (source.payload instanceof BufferData) return fromBuffer(realm, kind, source, start, count, prototype);
  const view = typedArrayOf(source);
  if (view !== undefined) return fromTypedArray(realm, kind, view, prototype);
  const isPlain = realm.runtime.journal.note(isArrayOfPrimitives(realm, source));
  const iterate = isPlain ? undefined : getMethod(realm, source, symbols.iterator);
  if (iterate === undefined) return fromArrayLike(realm, kind, source, prototype);
  const args = [kind.name, source, iterate, prototype];
  return realm.runtime.invoke(realm.intrinsic("typedArrayOfIterable"), undefined, args);
}

/** https://tc39.es/ecma262/#sec-typedarraycreatefromctor */
function constructChecked(realm: Realm, maker: Value, args: Value[], method: string): JsObject {
  const result = realm.runtime.construct(maker, args);
  const [wanted] = args;
  // Only `subarray` gives a buffer instead of a length, and only it does not fill the result.
  const { length } = (typeof wanted === "number" ? writableView : validView)(realm, result, method);
  if (typeof wanted === "number" && length < wanted) {
    throw realm.typeError(binaryMessages.constructedTooShort(method, wanted));
  }
  return result as JsObject;
}

const usualSpecies = new Map<ElementKind, Assumption>();

function hasUsualSpecies(realm: Realm, exemplar: JsObject, kind: ElementKind): boolean {
  let assumption = usualSpecies.get(kind);
  if (assumption === undefined) {
    assumption = defineAssumption([kind.prototypeName, "constructor"], [kind.name, "@@species"]);
    usualSpecies.set(kind, assumption);
  }
  const isPlain = exemplar.shape.prototype === realm.intrinsic(kind.prototypeName);
  return isPlain && attributesOf(exemplar, "constructor") === ABSENT && holds(realm, assumption);
}

/** https://tc39.es/ecma262/#typedarray-species-create. The arguments are a length, or a buffer and its range. */
export function speciesCreate(realm: Realm, exemplar: JsObject, args: Value[], method: string): JsObject {
  const { kind } = exemplar.payload as View;
  const [first, start, count] = args;
  if (realm.runtime.journal.note(hasUsualSpecies(realm, exemplar, kind))) {
    return isObject(first) ? fromBuffer(realm, kind, first, start, count) : allocateView(realm, kind, first as number);
  }
  const species = realm.intrinsic("speciesConstructor");
  const maker = realm.runtime.call(species, undefined, [exemplar, realm.intrinsic(kind.name)]);
  const result = constructChecked(realm, maker, args, method);
  requireSameContent(realm, kind, (result.payload as View).kind);
  return result;
}

export const typedArrayOperations = defineOperations({
  typedLength: (realm, array: Value, method: string) => validView(realm, array, method).length,
  typedRequireWritable: (realm, array: Value, method: string) => void writableView(realm, array, method),
  typedSpeciesCreate: (realm, exemplar: JsObject, length: number, method: string) =>
    speciesCreate(realm, exemplar, [length], method),
  typedConstruct: (realm, maker: Value, length: number, method: string) =>
    constructChecked(realm, maker, [length], method),
  typedFromList: (realm, name: string, list: JsObject, prototype: JsObject) =>
    fromArrayLike(realm, kindNamed(name), list, prototype),
  typedCopy(realm, array: Value, method: string) {
    const view = validView(realm, array, method);
    return fromTypedArray(realm, view.kind, view);
  },
});

// https://tc39.es/ecma262/#sec-typedarray-constructors
for (const kind of typedArrayKinds) {
  defineConstructor(kind.name, () => {
    const size = { BYTES_PER_ELEMENT: constant(kind.size) };
    const isBytes = kind.name === "Uint8Array";
    return {
      length: 3,
      parent: "TypedArray",
      body: constructs((realm, newTarget, source, start, count) =>
        construct(realm, kind, newTarget, source, start, count),
      ),
      members: isBytes ? { ...size, ...byteTextStatics() } : size,
      prototype: { parent: "TypedArray.prototype", members: isBytes ? { ...size, ...byteTextMembers() } : size },
    };
  });
}

defineGlobals(() => Object.fromEntries(typedArrayKinds.map(({ name }) => [name, link(name)])));
