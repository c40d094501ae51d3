import type { Value } from "../../../heap/cell.ts";
import { binaryMessages } from "../../../objects/js/errors/messages/binary.ts";
import { Yields } from "../../../objects/js/kinds/builtin-iterator.ts";
import {
  accessor,
  constructs,
  defineConstructor,
  defineOperations,
  guest,
  link,
  type Member,
  type Members,
  method,
  species,
  variadic,
} from "../../../objects/js/library/library.ts";
import type { JsObject } from "../../../objects/js/model/object.ts";
import { lengthOfArrayLike } from "../../../objects/js/operations/access.ts";
import { toIntegerOrInfinity, toObject, toRelativeIndex, toText } from "../../../objects/js/operations/conversions.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { makeArrayIterator } from "../array/iterator.ts";
import { TextBuilder } from "../string/text-builder.ts";
import { requireMutable } from "./buffer-data.ts";
import {
  chargeBytes,
  copyElements,
  findElement,
  findLastElement,
  inPieces,
  requireSameContent,
  reverseElements,
} from "./copying.ts";
import { Content } from "./element-kinds.ts";
import { sortElements } from "./sorting.ts";
import {
  fromTypedArray,
  requireTypedArray,
  speciesCreate,
  storeValues,
  validView,
  writableView,
} from "./typed-array.ts";
import {
  allocateView,
  checkedLength,
  fromElement,
  notedLength,
  TRACKING,
  toElement,
  typedArrayOf,
  type View,
} from "./view.ts";

const getter = (read: (view: View) => Value): Member =>
  accessor((realm, receiver) => read(requireTypedArray(realm, receiver)));

const iterating = (name: string, yields: Yields): Member =>
  method(0, (realm, receiver) => {
    validView(realm, receiver, name);
    return makeArrayIterator(realm, receiver as JsObject, yields);
  });

function at(realm: Realm, receiver: Value, position: Value): Value {
  const view = validView(realm, receiver, "at");
  const length = notedLength(realm, view);
  const relative = toIntegerOrInfinity(realm, position);
  const index = relative < 0 ? length + relative : relative;
  return index >= 0 && index < Math.min(length, view.length) ? fromElement(realm.meter, view.at(index)) : undefined;
}

function copyWithin(realm: Realm, receiver: Value, target: Value, from: Value, to: Value): Value {
  const view = writableView(realm, receiver, "copyWithin");
  const length = notedLength(realm, view);
  const destination = toRelativeIndex(realm, target, length, 0);
  const start = toRelativeIndex(realm, from, length, 0);
  const count = Math.min(toRelativeIndex(realm, to, length, length) - start, length - destination);
  if (count <= 0) return receiver;
  checkedLength(realm, view, "copyWithin");
  chargeBytes(realm, count * view.kind.size);
  view.array.copyWithin(destination, start, start + count);
  return receiver;
}

function fill(realm: Realm, receiver: Value, value: Value, from: Value, to: Value): Value {
  const view = writableView(realm, receiver, "fill");
  const length = notedLength(realm, view);
  const element = toElement(realm, view.kind, value);
  const start = toRelativeIndex(realm, from, length, 0);
  const end = Math.min(toRelativeIndex(realm, to, length, length), checkedLength(realm, view, "fill"));
  const stored = view.encode(element);
  inPieces(realm, view, end - start, (first, last) => view.array.fill(stored, start + first, start + last));
  return receiver;
}

/** Whether a value is of the type that the view holds, so that searching for it makes sense. */
const couldHold = (view: View, value: Value): value is number =>
  typeof value === (view.kind.content === Content.BigInt ? "bigint" : "number");

function includes(realm: Realm, receiver: Value, wanted: Value, from: Value): boolean {
  const view = validView(realm, receiver, "includes");
  const length = notedLength(realm, view);
  if (length === 0) return false;
  const start = toRelativeIndex(realm, from, length, 0);
  // Elements that were lost while `from` was converted read as undefined.
  if (wanted === undefined) return Math.max(start, view.length) < length;
  return couldHold(view, wanted) && findElement(realm, view, wanted, start, Math.min(length, view.length)) >= 0;
}

function indexOf(realm: Realm, receiver: Value, wanted: Value, from: Value): number {
  const view = validView(realm, receiver, "indexOf");
  const length = notedLength(realm, view);
  if (length === 0) return -1;
  const start = toRelativeIndex(realm, from, length, 0);
  if (!couldHold(view, wanted) || Number.isNaN(wanted)) return -1;
  return findElement(realm, view, wanted, start, Math.min(length, view.length));
}

function lastIndexOf(realm: Realm, receiver: Value, args: Value[]): number {
  const view = validView(realm, receiver, "lastIndexOf");
  const length = notedLength(realm, view);
  if (length === 0) return -1;
  const [wanted] = args;
  const from = args.length > 1 ? toIntegerOrInfinity(realm, args[1]) : length;
  const end = Math.min((from < 0 ? length + from : from) + 1, length, view.length);
  return couldHold(view, wanted) ? findLastElement(realm, view, wanted, end) : -1;
}

function join(realm: Realm, receiver: Value, between: Value): Value {
  const view = validView(realm, receiver, "join");
  const length = notedLength(realm, view);
  const separator = between === undefined ? "," : toText(realm, between);
  const builder = new TextBuilder();
  for (let index = 0; index < length; index++) {
    realm.meter.charge(2);
    if (index > 0) builder.add(realm, separator);
    if (index < view.length) builder.add(realm, `${view.at(index)}`);
  }
  return builder.finish(realm);
}

function reverse(realm: Realm, receiver: Value): Value {
  reverseElements(realm, writableView(realm, receiver, "reverse"));
  return receiver;
}

function toReversed(realm: Realm, receiver: Value): Value {
  const view = validView(realm, receiver, "toReversed");
  return reverse(realm, fromTypedArray(realm, view.kind, view));
}

function set(realm: Realm, receiver: Value, source: Value, position: Value): Value {
  const target = requireTypedArray(realm, receiver);
  requireMutable(realm, target.data, "set");
  const offset = toIntegerOrInfinity(realm, position);
  if (offset < 0) throw realm.rangeError(binaryMessages.outsideTypedArray(offset));
  const length = realm.runtime.journal.note(checkedLength(realm, target, "set"));
  const view = typedArrayOf(source);
  const object = toObject(realm, source);
  const count = view === undefined ? lengthOfArrayLike(realm, object) : checkedLength(realm, view, "set");
  if (offset + count > length) throw realm.rangeError(binaryMessages.sourceTooLong(offset));
  if (view === undefined) return storeValues(realm, receiver as JsObject, object, offset, count, undefined);
  requireSameContent(realm, view.kind, target.kind);
  copyElements(realm, view, target, offset, count);
  return undefined;
}

function slice(realm: Realm, receiver: Value, from: Value, to: Value): Value {
  const view = validView(realm, receiver, "slice");
  const length = notedLength(realm, view);
  const start = toRelativeIndex(realm, from, length, 0);
  const end = toRelativeIndex(realm, to, length, length);
  const result = speciesCreate(realm, receiver as JsObject, [Math.max(end - start, 0)], "slice");
  if (end <= start) return result;
  const target = result.payload as View;
  const count = Math.max(Math.min(end, checkedLength(realm, view, "slice")) - start, 0);
  if (target.kind === view.kind && (target.data === undefined || target.data !== view.data)) {
    chargeBytes(realm, count * view.kind.size);
    target.array.set(view.array.subarray(start, start + count));
    return result;
  }
  // The standard copies from front to back, which shows if a species put both on one buffer.
  inPieces(realm, view, count, (first, last) => {
    for (let i = first; i < last; i++) target.put(i, view.at(start + i));
  });
  return result;
}

function subarray(realm: Realm, receiver: Value, from: Value, to: Value): Value {
  const view = requireTypedArray(realm, receiver);
  const length = notedLength(realm, view);
  const start = toRelativeIndex(realm, from, length, 0);
  const args: Value[] = [view.bufferObject(), view.byteOffset + start * view.kind.size];
  if (view.givenLength !== TRACKING || to !== undefined) {
    args.push(Math.max(toRelativeIndex(realm, to, length, length) - start, 0));
  }
  return speciesCreate(realm, receiver as JsObject, args, "subarray");
}

function withElement(realm: Realm, receiver: Value, position: Value, value: Value): Value {
  const view = validView(realm, receiver, "with");
  const { kind } = view;
  const length = notedLength(realm, view);
  const relative = toIntegerOrInfinity(realm, position);
  const index = relative < 0 ? length + relative : relative;
  const element = toElement(realm, kind, value);
  if (!(index >= 0 && index < view.length)) throw realm.rangeError(binaryMessages.outsideTypedArray(relative));
  const result = allocateView(realm, kind, length);
  const copy = result.payload as View;
  copyElements(realm, view, copy, 0, Math.min(length, view.length));
  // Elements that were lost while the value was converted read as undefined.
  if (view.length < length) copy.array.fill(copy.encode(toElement(realm, kind, undefined)), view.length);
  copy.put(index, element);
  return result;
}

export const typedSortOperations = defineOperations({
  typedSortByValue: (realm, array: JsObject) => sortElements(realm, array.payload as View),
});

const prototypeMembers = (): Members => ({
  buffer: getter((view) => view.bufferObject()),
  byteLength: getter((view) => view.array.byteLength),
  byteOffset: getter((view) => (view.isOutOfBounds ? 0 : view.byteOffset)),
  length: getter((view) => view.length),
  entries: iterating("entries", Yields.Entries),
  keys: iterating("keys", Yields.Keys),
  values: iterating("values", Yields.Values),
  at: method(1, at),
  copyWithin: method(2, copyWithin),
  every: guest(1, "typedEvery"),
  fill: method(1, fill),
  filter: guest(1, "typedFilter"),
  find: guest(1, "typedFind"),
  findIndex: guest(1, "typedFindIndex"),
  findLast: guest(1, "typedFindLast"),
  findLastIndex: guest(1, "typedFindLastIndex"),
  forEach: guest(1, "typedForEach"),
  includes: method(1, includes),
  indexOf: method(1, indexOf),
  join: method(1, join),
  lastIndexOf: variadic(1, lastIndexOf),
  map: guest(1, "typedMap"),
  reduce: guest(1, "typedReduce"),
  reduceRight: guest(1, "typedReduceRight"),
  reverse: method(0, reverse),
  set: method(1, set),
  slice: method(2, slice),
  some: guest(1, "typedSome"),
  sort: guest(1, "typedSort"),
  subarray: method(2, subarray),
  toLocaleString: guest(0, "typedToLocaleString"),
  toReversed: method(0, toReversed),
  toSorted: guest(1, "typedToSorted"),
  toString: link("Array.prototype.toString"),
  with: method(2, withElement),
  "@@iterator": link("TypedArray.prototype.values"),
  "@@toStringTag": accessor((_realm, receiver) => typedArrayOf(receiver)?.kind.name),
});

function refuse(realm: Realm): never {
  throw realm.typeError(binaryMessages.abstractTypedArray());
}

// https://tc39.es/ecma262/#sec-%typedarray%-intrinsic-object
defineConstructor("TypedArray", () => ({
  length: 0,
  body: constructs(refuse, refuse),
  members: {
    from: guest(1, "typedFrom"),
    of: guest(0, "typedOf"),
    "@@species": species(),
  },
  prototype: { members: prototypeMembers() },
}));
