/** Literals and spreads. */

import type { Value } from "../../../heap/cell.ts";
import { interned } from "../../../heap/host-strings.ts";
import { makeDict, makeRecord } from "../../../objects/apfl/dict-edits.ts";
import { arrayBytes, copyOf, LIST_BYTES, List, makeList, NO_ITEMS, wrapList } from "../../../objects/apfl/list.ts";
import { append, concatenate, prepend } from "../../../objects/apfl/list-edits.ts";
import { makePair } from "../../../objects/apfl/pair.ts";
import { makeArray } from "../../../objects/js/kinds/array.ts";
import { cached, leaf } from "../../../objects/js/library/library.ts";
import { storeElement } from "../../../objects/js/model/elements.ts";
import type { JsObject } from "../../../objects/js/model/object.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { wrongType } from "../checks.ts";
import { defineHotOperations } from "./shortcuts.ts";

/** The keys that the records of one literal share. */
export interface RecordCache {
  keys: string[] | undefined;
}

/** Compiled code makes a literal of numbers unboxed, and would box them all if it also met one that is not. */
function asCompiled({ runtime }: Realm, items: Value[]): Value[] {
  if (!runtime.mayGenerateCode || !items.every((item) => typeof item === "number")) return items;
  const numbers = NO_ITEMS.slice();
  for (let i = 0; i < items.length; i++) storeElement(numbers, i, items[i]);
  return numbers.slice();
}

function spread(realm: Realm, value: Value): List {
  if (value instanceof List) return value;
  throw wrongType(realm, "~", "a list", value);
}

defineHotOperations({
  apflList: leaf((realm, ...items: Value[]) => {
    realm.meter.allocate(LIST_BYTES + arrayBytes(items.length));
    return wrapList(asCompiled(realm, items));
  }),
  apflListOfArray: ({ meter }, array: JsObject) => makeList(meter, array.elements),
  apflSpread: spread,
  apflPrepend: (realm, value: Value, list: Value) => prepend(realm.meter, value, spread(realm, list)),
  apflAppend: (realm, list: List, value: Value) => append(realm.meter, list, value),
  apflConcatenate: (realm, left: Value, right: Value) =>
    concatenate(realm.meter, spread(realm, left), spread(realm, right)),
  apflArguments(realm, list: List) {
    realm.meter.reserve(arrayBytes(list.length));
    return makeArray(realm, copyOf(list));
  },

  apflRecord: cached(
    (): RecordCache => ({ keys: undefined }),
    leaf((realm, cache: RecordCache, json: string, ...items: Value[]) => {
      cache.keys ??= (JSON.parse(json) as string[]).map(interned);
      return makeRecord(realm.meter, cache.keys, asCompiled(realm, items));
    }),
  ),
  apflDict({ meter }, { items }: List) {
    const keys = items.filter((_, i) => i % 2 === 0);
    const values = items.filter((_, i) => i % 2 === 1);
    return makeDict(meter, keys, values);
  },

  apflPair: leaf(({ meter }, left: Value, right: Value) => makePair(meter, left, right)),
  apflPairs: ({ meter }, { items }: List) => items.reduceRight((right, left) => makePair(meter, left, right)),
});
