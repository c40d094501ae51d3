/** What lists, dicts and strings have in common. */

import type { Value } from "../../heap/cell.ts";
import { lengthOf, unitOf } from "../../heap/host-strings.ts";
import type { Meter } from "../../heap/meter.ts";
import { type GuestString, isString, textOf } from "../../heap/strings.ts";
import { Dict, keysOf, sizeOf, valuesOf } from "../../objects/apfl/dict.ts";
import { makeDict, withValues } from "../../objects/apfl/dict-edits.ts";
import { equal } from "../../objects/apfl/equality.ts";
import { blankItems, itemAt, itemsOf, List, makeList, reserveList, wrapList } from "../../objects/apfl/list.ts";
import { FIRST_SURROGATE, pointCount } from "../../objects/apfl/text.ts";
import { isTrue } from "../../objects/apfl/types.ts";
import { leaf } from "../../objects/js/library/library.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import { findText } from "../../regex/match/find-text.ts";
import { splitsPair } from "../../regex/match/reading.ts";
import { addAll } from "./arithmetic.ts";
import { asText, wrongType } from "./checks.ts";
import type { FixedBuiltins } from "./natives.ts";
import { defineHotOperations } from "./operations/shortcuts.ts";

const COLLECTION = "a list, a dict or a string";
/** The host keeps one string for each character below this. */
const SHARED_CHARACTERS = 0x100;
const CHARACTER_BYTES = 24;

export function charactersOf(meter: Meter, value: GuestString): Value[] {
  const count = pointCount(meter, value);
  reserveList(meter, count);
  const text = textOf(meter, value);
  const characters = blankItems(count);
  for (let i = 0, at = 0; i < count; i++) {
    const code = text.codePointAt(at) as number;
    if (i % 2 === 0) meter.charge(1);
    if (code >= SHARED_CHARACTERS) meter.allocate(CHARACTER_BYTES);
    characters[i] = code > 0xffff ? text.slice(at, at + 2) : text[at];
    at += code > 0xffff ? 2 : 1;
  }
  return characters;
}

/** The offset of `part` as a run of whole code points, or -1. */
export function findPart(meter: Meter, text: string, part: string, from: number): number {
  let at = findText(meter, text, part, from);
  if (lengthOf(part) === 1 && unitOf(part, 0) < FIRST_SURROGATE) return at;
  while (at >= 0 && (splitsPair(text, at) || splitsPair(text, at + part.length))) {
    meter.charge(1);
    at = findText(meter, text, part, at + 1);
  }
  return at;
}

export function valueList(meter: Meter, dict: Dict): List {
  const { entries } = dict;
  const isWhole = entries !== undefined && entries.size === entries.values.length && dict.owned === 0;
  return isWhole ? entries.values : makeList(meter, valuesOf(meter, dict).slice());
}

export const keyList = (meter: Meter, dict: Dict): List => makeList(meter, keysOf(meter, dict).slice());

function elementsOf(realm: Realm, who: string, collection: Value): List {
  if (collection instanceof List) return collection;
  if (collection instanceof Dict) return valueList(realm.meter, collection);
  if (isString(collection)) return wrapList(charactersOf(realm.meter, collection));
  throw wrongType(realm, who, COLLECTION, collection);
}

export const collections = {
  len(realm, collection) {
    if (collection instanceof List) return collection.length;
    if (isString(collection)) return pointCount(realm.meter, collection);
    if (collection instanceof Dict) return sizeOf(collection);
    throw wrongType(realm, "len", COLLECTION, collection);
  },
  contains(realm, collection, value) {
    const { meter } = realm;
    if (isString(collection))
      return findPart(meter, textOf(meter, collection), asText(realm, "contains", value), 0) >= 0;
    const list = elementsOf(realm, "contains", collection);
    for (let i = 0; i < list.length; i++) {
      if (i % 4 === 3) meter.charge(1);
      if (equal(meter, itemAt(list, i), value)) return true;
    }
    return false;
  },
  sum: (realm, collection) => addAll(realm, "sum", itemsOf(realm.meter, elementsOf(realm, "sum", collection))),
} satisfies FixedBuiltins;

/** The values whose verdicts are true, in an array with no spare capacity. */
function selected(values: readonly Value[], verdicts: readonly Value[]): Value[] {
  let count = 0;
  for (let i = 0; i < verdicts.length; i++) if (isTrue(verdicts[i])) count++;
  const kept = blankItems(count);
  for (let i = 0, at = 0; at < count; i++) if (isTrue(verdicts[i])) kept[at++] = values[i];
  return kept;
}

// The steps of `each`, `map` and their kin, whose loops are bytecode.
defineHotOperations({
  /** For `each`, the elements of a host's iterable are its iterator. For the others it is read to its end first. */
  apflElements(realm, who: string, collection: Value) {
    const isPlain = collection instanceof List || collection instanceof Dict || isString(collection);
    const iterator = isPlain ? undefined : realm.runtime.host.live.open(realm, collection);
    if (iterator === undefined) return elementsOf(realm, who, collection);
    return who === "each" ? iterator : realm.runtime.invoke(realm.intrinsic("apflReadAll"), undefined, [iterator]);
  },
  apflNextItem: (realm, iterator: Value) => realm.runtime.host.live.next(realm, iterator),
  apflCloseItems: (realm, source: Value) =>
    source instanceof List ? null : realm.runtime.host.live.close(realm, source),
  apflKeys: ({ meter }, collection: Value) => (collection instanceof Dict ? keyList(meter, collection) : null),
  apflKeyAt: leaf((_, keys: List | null, index: number) => (keys === null ? index : itemAt(keys, index))),
  apflBlankList({ meter }, length: number) {
    reserveList(meter, length);
    return wrapList(blankItems(length));
  },
  apflFill: leaf((_, list: List, index: number, value: Value) => {
    list.items[index] = value;
  }),
  apflMapped: ({ meter }, collection: Value, results: List) =>
    collection instanceof Dict ? withValues(meter, collection, results.items) : results,
  apflFiltered({ meter }, collection: Value, elements: List, { items: verdicts }: List) {
    const values = selected(itemsOf(meter, elements), verdicts);
    if (!(collection instanceof Dict)) return makeList(meter, values);
    return makeDict(meter, selected(keysOf(meter, collection), verdicts), values);
  },
});
