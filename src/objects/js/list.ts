import { Bytes, type Value } from "../../heap/cell.ts";
import { get, lengthOfArrayLike } from "./access.ts";
import { isDenseArray } from "./array.ts";
import { describe } from "./describe.ts";
import { objectMessages } from "./messages/objects.ts";
import { isObject } from "./object.ts";
import type { Realm } from "./realm.ts";
import { MOST_HOLES } from "./storage.ts";

/** https://tc39.es/ecma262/#sec-createlistfromarraylike. `check` sees each value before the next is read. */
export function listFromArrayLike(realm: Realm, source: Value, check?: (value: Value) => void): Value[] {
  if (!isObject(source)) throw realm.typeError(objectMessages.notArrayLike(describe(source)));
  const length = lengthOfArrayLike(realm, source);
  if (length > MOST_HOLES) throw realm.rangeError(objectMessages.listTooLong(length));
  realm.meter.reserve(length * Bytes.Word);
  const list: Value[] = [];
  for (let index = 0; index < length; index++) {
    let value = isDenseArray(source) ? source.elements.at(index) : undefined;
    if (value === undefined) {
      realm.meter.toil(1);
      value = get(realm, source, index);
    }
    check?.(value);
    list.push(value);
  }
  return list;
}
