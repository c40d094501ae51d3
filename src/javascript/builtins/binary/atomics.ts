/** A sandbox is one agent, so nothing can come between a read and a write, and nobody could end a blocking wait. */

import { bigIntOf } from "../../../heap/bigints.ts";
import type { Value } from "../../../heap/cell.ts";
import { describe } from "../../../objects/js/errors/describe.ts";
import { binaryMessages } from "../../../objects/js/errors/messages/binary.ts";
import { makeArray } from "../../../objects/js/kinds/array.ts";
import {
  defineGlobals,
  defineObject,
  defineOperations,
  guest,
  link,
  type Member,
  method,
  tag,
} from "../../../objects/js/library/library.ts";
import type { JsObject } from "../../../objects/js/model/object.ts";
import { toBigInt, toIndex, toIntegerOrInfinity, toNumber } from "../../../objects/js/operations/conversions.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { Content } from "./element-kinds.ts";
import { validView, writableView } from "./typed-array.ts";
import { checkedLength, fromElement, notedLength, toElement, type View } from "./view.ts";

/** The host's Atomics, which takes any integer array and the matching type of value. */
type HostOperation = (array: unknown, index: number, ...operands: (number | bigint)[]) => number | bigint;

function integerView(realm: Realm, array: Value, writes: boolean): View {
  const view = (writes ? writableView : validView)(realm, array, "an atomic operation");
  if (/^Float|Clamped/.test(view.kind.name)) throw realm.typeError(binaryMessages.notForAtomics(describe(array)));
  return view;
}

function waitableView(realm: Realm, array: Value): View {
  const view = validView(realm, array, "an atomic operation");
  if (view.kind.name === "Int32Array" || view.kind.name === "BigInt64Array") return view;
  throw realm.typeError(binaryMessages.notForWaiting(describe(array)));
}

function requireIndex(realm: Realm, index: number, length: number): number {
  if (index >= length) throw realm.rangeError(binaryMessages.outsideTypedArray(index));
  return index;
}

function indexIn(realm: Realm, view: View, position: Value): number {
  const length = notedLength(realm, view);
  return requireIndex(realm, toIndex(realm, position, "atomic access index"), length);
}

/** Converting the operands may have shrunk the buffer. */
const stillIn = (realm: Realm, view: View, index: number): number =>
  requireIndex(realm, index, checkedLength(realm, view, "an atomic operation"));

const operation = (name: keyof Atomics, operandCount: number): Member =>
  method(2 + operandCount, (realm, _receiver, array, position, first, second) => {
    const view = integerView(realm, array, operandCount > 0);
    const index = indexIn(realm, view, position);
    const operands = [first, second].slice(0, operandCount).map((value) => toElement(realm, view.kind, value));
    stillIn(realm, view, index);
    return fromElement(realm.meter, (Atomics[name] as HostOperation)(view.array, index, ...operands));
  });

function store(realm: Realm, _receiver: Value, array: Value, position: Value, value: Value): Value {
  const view = integerView(realm, array, true);
  const index = indexIn(realm, view, position);
  const integer = view.kind.content === Content.BigInt ? toBigInt(realm, value) : toIntegerOrInfinity(realm, value);
  view.put(stillIn(realm, view, index), typeof integer === "number" ? integer : bigIntOf(integer));
  return integer;
}

const placeOf = (view: View, index: number): number => view.byteOffset + index * view.kind.size;

/** https://tc39.es/ecma262/#sec-dowait, as far as the arguments: the byte's place, the timeout, and if the value matches. */
function prepareWait(realm: Realm, array: Value, position: Value, value: Value, timeout: Value): JsObject {
  const view = waitableView(realm, array);
  if (!view.data?.isShared) throw realm.typeError(binaryMessages.waitNeedsSharing());
  const index = indexIn(realm, view, position);
  const element = toElement(realm, view.kind, value);
  const expected = typeof element === "bigint" ? BigInt.asIntN(64, element) : element | 0;
  const delay = toNumber(realm, timeout);
  const milliseconds = Number.isNaN(delay) ? Infinity : Math.max(delay, 0);
  return makeArray(realm, [placeOf(view, index), milliseconds, view.at(index) === expected]);
}

export const atomicsOperations = defineOperations({
  prepareWait,
  placeToNotify(realm, array: Value, position: Value) {
    const view = waitableView(realm, array);
    return placeOf(view, indexIn(realm, view, position));
  },
  /** Undefined unless the array is on a shared buffer. */
  waitersOf(realm, array: JsObject) {
    const { data } = array.payload as View;
    if (data?.isShared) data.waiters ??= makeArray(realm, []);
    return data?.waiters;
  },
});

// https://tc39.es/ecma262/#sec-atomics-object
defineObject("Atomics", () => ({
  members: {
    load: operation("load", 0),
    store: method(3, store),
    add: operation("add", 1),
    sub: operation("sub", 1),
    and: operation("and", 1),
    or: operation("or", 1),
    xor: operation("xor", 1),
    exchange: operation("exchange", 1),
    compareExchange: operation("compareExchange", 2),
    isLockFree: method(1, (realm, _receiver, size) => [1, 2, 4, 8].includes(toIntegerOrInfinity(realm, size))),
    wait: method(4, (realm, _receiver, array, position, value, timeout) => {
      prepareWait(realm, array, position, value, timeout);
      throw realm.typeError(binaryMessages.cannotWait());
    }),
    waitAsync: guest(4, "atomicsWaitAsync"),
    notify: guest(3, "atomicsNotify"),
    pause: method(0, (realm, _receiver, rounds) => {
      if (rounds === undefined || Number.isInteger(rounds)) return undefined;
      throw realm.typeError(binaryMessages.invalidPause(describe(rounds)));
    }),
    "@@toStringTag": tag("Atomics"),
  },
}));

defineGlobals(() => ({ Atomics: link("Atomics") }));
