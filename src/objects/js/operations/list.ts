import { Bytes, type Value } from "../../../heap/cell.ts";
import { describe } from "../errors/describe.ts";
import { objectMessages } from "../errors/messages/objects.ts";
import { isDenseArray } from "../kinds/array.ts";
import { Indexing } from "../model/behaviour.ts";
import { isObject, type JsObject } from "../model/object.ts";
import { MAX_HOLES } from "../model/storage.ts";
import { RECALLED, Step } from "../realm/journal.ts";
import type { Realm } from "../realm/realm.ts";
import { get, lengthOfArrayLike } from "./access.ts";

/**
 * https://tc39.es/ecma262/#sec-createlistfromarraylike. `check` sees each value before the next is read. A native that
 * runs guest code afterwards must give one.
 */
export function listFromArrayLike(realm: Realm, source: Value, check?: (value: Value) => void): Value[] {
  if (!isObject(source)) throw realm.typeError(objectMessages.notArrayLike(describe(source)));
  const length = lengthOfArrayLike(realm, source);
  if (length > MAX_HOLES) throw realm.rangeError(objectMessages.listTooLong(length));
  realm.meter.reserve(length * Bytes.Word);
  const { journal } = realm.runtime;
  const maySkipJournal = check === undefined && !journal.isReplaying;
  if (maySkipJournal && source.shape.indexing === Indexing.Typed) {
    const numbers: Value[] = [];
    for (let index = 0; index < length; index++) numbers.push(source.elements[index]);
    return numbers;
  }
  if (maySkipJournal && isDenseArray(source)) {
    // Without a hole no guest code runs, and the journal can be spared.
    if (!source.elements.includes(undefined)) return source.elements.slice();
  }
  const list: Value[] = [];
  for (let index = 0; index < length; index++) {
    const at = journal.open(Step.Method);
    const value = at === RECALLED ? journal.recall<Value>() : journal.close(at, elementOf(realm, source, index));
    check?.(value);
    list.push(value);
  }
  return list;
}

function elementOf(realm: Realm, source: JsObject, index: number): Value {
  const value = isDenseArray(source) && !realm.runtime.journal.isReplaying ? source.elements.at(index) : undefined;
  if (value !== undefined) return value;
  realm.meter.chargeTimeOnly(1);
  return get(realm, source, index);
}
