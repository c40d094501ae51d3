/**
 * https://tc39.es/ecma262/#sec-array-objects. Each method is written once for any array-like object, in the guest
 * language. Those that do not call back also have a native for dense arrays, in dense.ts.
 */

import type { Value } from "../../../heap/cell.ts";
import { arrayBehaviour, makeArray, makeArrayOfLength } from "../../../objects/js/kinds/array.ts";
import { Yields } from "../../../objects/js/kinds/builtin-iterator.ts";
import { isArray } from "../../../objects/js/kinds/proxy-data.ts";
import {
  constant,
  constructsVariadic,
  defineConstructor,
  defineGlobals,
  defineObject,
  guest,
  link,
  type Member,
  method,
  species,
  variadic,
} from "../../../objects/js/library/library.ts";
import type { JsObject } from "../../../objects/js/model/object.ts";
import { Attribute } from "../../../objects/js/model/property.ts";
import { changePrototype } from "../../../objects/js/model/storage.ts";
import { prototypeFromConstructor } from "../../../objects/js/operations/access.ts";
import { toObject } from "../../../objects/js/operations/conversions.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import * as dense from "./dense.ts";
import { makeArrayIterator } from "./iterator.ts";
import { join } from "./join.ts";

const UNSCOPABLES =
  "at copyWithin entries fill find findIndex findLast findLastIndex flat flatMap includes keys toReversed toSorted toSpliced values";

const arrayOfArguments = (realm: Realm, args: Value[]): JsObject =>
  args.length === 1 && typeof args[0] === "number" ? makeArrayOfLength(realm, args[0]) : makeArray(realm, args);

function constructArray(realm: Realm, newTarget: JsObject, args: Value[], callee: JsObject): JsObject {
  if (newTarget === callee) return arrayOfArguments(realm, args);
  const prototype = prototypeFromConstructor(realm, newTarget, "Array.prototype");
  const array = arrayOfArguments(realm, args);
  changePrototype(realm, array, prototype);
  return array;
}

const iterates = (yields: Yields): Member =>
  method(0, (realm, receiver) => makeArrayIterator(realm, toObject(realm, receiver), yields));

defineConstructor("Array", () => ({
  length: 1,
  body: constructsVariadic(constructArray, (realm, _receiver, args) => arrayOfArguments(realm, args)),
  members: {
    isArray: method(1, (realm, _receiver, value) => isArray(realm, value)),
    from: guest(1, "arrayFrom"),
    fromAsync: guest(1, "arrayFromAsync"),
    of: guest(0, "arrayOf"),
    "@@species": species(),
  },
  prototype: {
    behaviour: arrayBehaviour,
    members: {
      at: method(1, dense.at),
      concat: variadic(1, dense.concat),
      copyWithin: guest(2, "arrayCopyWithin"),
      fill: method(1, dense.fill),
      find: guest(1, "arrayFind"),
      findIndex: guest(1, "arrayFindIndex"),
      findLast: guest(1, "arrayFindLast"),
      findLastIndex: guest(1, "arrayFindLastIndex"),
      lastIndexOf: guest(1, "arrayLastIndexOf"),
      pop: method(0, dense.pop),
      push: variadic(1, dense.push),
      reverse: method(0, dense.reverse),
      shift: method(0, dense.shift),
      unshift: variadic(1, dense.unshift),
      slice: method(2, dense.slice),
      sort: guest(1, "arraySort"),
      splice: variadic(2, dense.splice),
      includes: method(1, dense.includes),
      indexOf: method(1, dense.indexOf),
      join: method(1, join),
      keys: iterates(Yields.Keys),
      entries: iterates(Yields.Entries),
      values: iterates(Yields.Values),
      forEach: guest(1, "arrayForEach"),
      filter: guest(1, "arrayFilter"),
      flat: guest(0, "arrayFlat"),
      flatMap: guest(1, "arrayFlatMap"),
      map: guest(1, "arrayMap"),
      every: guest(1, "arrayEvery"),
      some: guest(1, "arraySome"),
      reduce: guest(1, "arrayReduce"),
      reduceRight: guest(1, "arrayReduceRight"),
      toReversed: guest(0, "arrayToReversed"),
      toSorted: guest(1, "arrayToSorted"),
      toSpliced: guest(2, "arrayToSpliced"),
      with: guest(2, "arrayWith"),
      toLocaleString: guest(0, "arrayToLocaleText"),
      toString: guest(0, "arrayToText"),
      "@@iterator": link("Array.prototype.values"),
      "@@unscopables": link("ArrayUnscopables", Attribute.Configurable),
    },
  },
}));

defineObject("ArrayUnscopables", () => ({
  parent: null,
  members: Object.fromEntries(UNSCOPABLES.split(" ").map((name) => [name, constant(true, Attribute.Plain)])),
}));

defineGlobals(() => ({ Array: link("Array") }));
