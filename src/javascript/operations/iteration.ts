/** Tells compiled code when it may leave parts of the iteration protocol out. */

import type { Value } from "../../heap/cell.ts";
import { isDenseArray } from "../../objects/js/kinds/array.ts";
import { isBuiltinStep, stepBuiltinIterator, Yields } from "../../objects/js/kinds/builtin-iterator.ts";
import { defineOperations, leaf } from "../../objects/js/library/library.ts";
import { ELEMENT_BYTES, type JsObject } from "../../objects/js/model/object.ts";
import { MAX_ELEMENTS } from "../../objects/js/model/storage.ts";
import { defineAssumption, holds } from "../../objects/js/realm/pristine.ts";
import { makeArrayIterator } from "../builtins/array/iterator.ts";
import {
  inheritsArrayIterator,
  isPlainArray,
  iteratedElements,
  originalStepping,
} from "../builtins/array/plainness.ts";
import { drainCollection, MAX_AT_ONCE } from "../builtins/collections/bulk.ts";
import { isGenerator } from "../builtins/coroutines/generator.ts";
import { Stepping } from "../compiler/emit/intrinsics.ts";

/** Fewer elements are appended faster one by one. */
const SHORTEST_COPY = 8;

const CLOSING = ["ArrayIteratorPrototype", "return"] as const;
const nothingToClose = defineAssumption(CLOSING);
const originalIteration = defineAssumption(...originalStepping.lookups, CLOSING);

export const iterationOperations = defineOperations({
  iteratesByIndex: leaf((realm, value: Value) => inheritsArrayIterator(realm, value) && holds(realm, originalStepping)),
  unpacksByIndex: leaf((realm, value: Value) => isPlainArray(realm, value) && holds(realm, originalIteration)),
  literalsUnpackPlainly: leaf((realm) => holds(realm, originalIteration)),
  steppingOf: leaf((realm, iterator: Value, next: Value) => {
    if (isBuiltinStep(iterator, next)) return Stepping.Builtin;
    return isGenerator(iterator) && next === realm.intrinsic("GeneratorPrototype.next")
      ? Stepping.Generator
      : Stepping.Protocol;
  }),
  stepBuiltinIterator,
  /** The iterator that an index loop stands for, or undefined if closing it would do nothing. */
  iteratorToClose: leaf((realm, array: JsObject, index: number) =>
    holds(realm, nothingToClose) ? undefined : makeArrayIterator(realm, array, Yields.Values, index),
  ),
  /** Appends what a loop over an array, a Map or a Set would get. False if the protocol must do it. */
  appendPlainArray(realm, list: JsObject, source: Value) {
    if (!isDenseArray(list) || list.elements.length > MAX_ELEMENTS - MAX_AT_ONCE) return false;
    const elements = iteratedElements(realm, source) ?? drainCollection(realm, source);
    if (elements === undefined) return false;
    if (list.elements.length + elements.length > MAX_ELEMENTS) return false;
    realm.meter.reserve(elements.length * ELEMENT_BYTES);
    // The host's copies would keep holes.
    if (elements.length < SHORTEST_COPY || elements.length < list.elements.length || elements.includes(undefined)) {
      for (let i = 0; i < elements.length; i++) list.elements.push(elements.at(i));
    } else list.elements = list.elements.length === 0 ? elements.slice() : list.elements.concat(elements);
    return true;
  },
});
