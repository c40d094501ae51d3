import type { Value } from "../../heap/cell.ts";
import { isString, wrapText } from "../../heap/strings.ts";
import {
  blankItems,
  copyOf,
  emptyList,
  itemAt,
  List,
  makeList,
  reserveList,
  wrapList,
} from "../../objects/apfl/list.ts";
import { concatenate, sublist, truncate } from "../../objects/apfl/list-edits.ts";
import { share } from "../../objects/apfl/ownership.ts";
import { pointCount, reserveString, substring } from "../../objects/apfl/text.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import { asList, asNumber, asWhole, unusable, wrongType } from "./checks.ts";
import { charactersOf } from "./collections.ts";
import type { FixedBuiltins, VariadicBuiltins } from "./natives.ts";
import { defineHotOperations } from "./operations/shortcuts.ts";
import { sortList } from "./sorting.ts";

const SEQUENCE = "a list or a string";

/** The number of values `start + n × step` before `end`, from the one to three numbers of `for` or `range`. */
function roundsOf(realm: Realm, who: string, first: Value, second?: Value, third?: Value): number {
  const start = second === undefined ? 0 : asNumber(realm, who, first);
  const end = asNumber(realm, who, second === undefined ? first : second);
  const step = third === undefined ? 1 : asNumber(realm, who, third);
  if (step > 0 && (step | 0) === step && (start | 0) === start && (end | 0) === end) {
    return end > start ? Math.ceil((end - start) / step) : 0;
  }
  if (step === 0 || Number.isNaN(step)) throw unusable(realm, who, "a step that goes up or down", step);
  const isBefore = (round: number): boolean => (step > 0 ? start + round * step < end : start + round * step > end);
  if (!isBefore(0)) return 0;
  // Division only estimates the count, as the sums are rounded.
  const estimate = Math.ceil((end - start) / step);
  if (isBefore(estimate - 1) && !isBefore(estimate)) return estimate;
  let [before, after] = [0, Number.MAX_SAFE_INTEGER];
  if (isBefore(after)) return Infinity;
  realm.meter.charge(16);
  while (after - before > 1) {
    const middle = before + Math.floor((after - before) / 2);
    if (isBefore(middle)) before = middle;
    else after = middle;
  }
  return after;
}

function asCount(realm: Realm, who: string, value: Value): number {
  if (asWhole(realm, who, value) >= 0) return value as number;
  throw unusable(realm, who, "a count that is not negative", value);
}

function clampedIndex(realm: Realm, index: Value, length: number): number {
  const whole = index === Infinity || index === -Infinity ? index : asWhole(realm, "slice", index);
  return whole < 0 ? Math.max(length + whole, 0) : Math.min(whole, length) | 0;
}

function slice(realm: Realm, sequence: Value, start: Value, end: Value): Value {
  const { meter } = realm;
  if (!(sequence instanceof List) && !isString(sequence)) throw wrongType(realm, "slice", SEQUENCE, sequence);
  const length = sequence instanceof List ? sequence.length : pointCount(meter, sequence);
  const from = clampedIndex(realm, start, length);
  const to = end === undefined ? length : Math.max(from, clampedIndex(realm, end, length));
  if (!(sequence instanceof List)) return substring(meter, sequence, from, to);
  const part = sublist(meter, sequence, from, to);
  if (4 * part.length >= Math.max(length, sequence.items.length)) return part;
  // A small part must not keep the whole alive.
  reserveList(meter, part.length);
  return wrapList(copyOf(part));
}

function filled(realm: Realm, length: number, valueAt: (index: number) => Value): List {
  reserveList(realm.meter, length);
  const items = blankItems(length);
  for (let i = 0; i < length; i++) items[i] = valueAt(i);
  return wrapList(items);
}

export const lists = {
  range(realm, first, second, third) {
    const rounds = roundsOf(realm, "range", first, second, third);
    const start = second === undefined ? 0 : (first as number);
    const step = (third ?? 1) as number;
    reserveList(realm.meter, rounds);
    const items = blankItems(rounds);
    for (let i = 0; i < rounds; i++) items[i] = start + i * step;
    return wrapList(items);
  },
  slice,
  reverse(realm, sequence) {
    const { meter } = realm;
    if (sequence instanceof List)
      return filled(realm, sequence.length, (i) => itemAt(sequence, sequence.length - 1 - i));
    if (!isString(sequence)) throw wrongType(realm, "reverse", SEQUENCE, sequence);
    reserveString(meter, sequence.length);
    return wrapText(charactersOf(meter, sequence).reverse().join(""));
  },
  sort(realm, value) {
    return sortList(realm, asList(realm, "sort", value), undefined);
  },
  zip(realm, first, second) {
    const [a, b] = [asList(realm, "zip", first), asList(realm, "zip", second)];
    return filled(realm, Math.min(a.length, b.length), (i) => makeList(realm.meter, [itemAt(a, i), itemAt(b, i)]));
  },
  repeat(realm, value, count) {
    const length = asCount(realm, "repeat", count);
    reserveList(realm.meter, length);
    return wrapList(new Array<Value>(length).fill(value));
  },
} satisfies FixedBuiltins;

const apflConcat = (realm: Realm, left: Value, right: Value): List =>
  concatenate(realm.meter, asList(realm, "concat", left), asList(realm, "concat", right));

export const variadicLists = {
  concat: (realm, args) => args.reduce((all, next) => apflConcat(realm, all, next), emptyList(realm.meter)),
} satisfies VariadicBuiltins;

defineHotOperations({
  apflConcat,
  apflRounds: roundsOf,
  apflSortBy: sortList,
  /** Reads the answer of a comparator. */
  apflIsBefore(realm, answer: Value) {
    if (typeof answer === "number") return answer < 0;
    if (typeof answer === "boolean") return answer;
    throw wrongType(realm, "sort-with", "its function to give a bool or a number", answer);
  },
  apflCheckPart(realm, part: Value) {
    if (part instanceof List) return part;
    throw wrongType(realm, "flat-map", "its function to give a list", part);
  },
  /** The arguments of `take` and `drop`. */
  apflCheckCount(realm, who: string, count: Value, sequence: Value) {
    if (typeof count !== "number") throw wrongType(realm, who, "a count first", count);
    if (!(sequence instanceof List) && !isString(sequence)) throw wrongType(realm, who, SEQUENCE, sequence);
    return count === Infinity ? count : asCount(realm, who, count);
  },
  /** `v = slice v 0 end` */
  apflTruncate: (realm, sequence: Value, end: Value) =>
    sequence instanceof List && sequence.owned > 0
      ? truncate(sequence, clampedIndex(realm, end, sequence.length))
      : slice(realm, share(sequence), 0, end),
});
