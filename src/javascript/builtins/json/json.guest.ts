import { type Any, call, inGuest, isCallable, isObject, toText } from "../../../objects/js/library/guest.ts";
import { abstractOperations } from "../../../objects/js/operations/abstract-operations.ts";
import { jsonOperations } from "./json.ts";

const { sameValue, lengthOfArrayLike } = inGuest(abstractOperations);
const { jsonHolder, jsonKey, jsonWrite, jsonResult, jsonKeysOf, jsonStoreRevived } = inGuest(jsonOperations);

/** Finds the value of each member at which a JsonWriter stops. */
export function jsonWriteOn(writer: Any, replacer: Any): Any {
  let value: Any;
  do {
    const holder = jsonHolder(writer);
    const key = jsonKey(writer);
    value = holder[key];
    if (isObject(value) || typeof value === "bigint") {
      const toJSON = value.toJSON;
      if (isCallable(toJSON)) value = call(toJSON, value, key);
    }
    if (replacer !== undefined) value = call(replacer, holder, key, value);
  } while (jsonWrite(writer, value));
  return jsonResult(writer);
}

/** https://tc39.es/ecma262/#sec-internalizejsonproperty. JsonParser makes the records. */
export function jsonRevive(holder: Any, name: string, reviver: Any, record: Any): Any {
  const value = holder[name];
  const detail = record !== undefined && sameValue(record[0], value) ? record[1] : undefined;
  if (!isObject(value)) return call(reviver, holder, name, value, detail === undefined ? {} : { source: detail });
  const keys = jsonKeysOf(value);
  const count = keys === undefined ? lengthOfArrayLike(value) : keys.length;
  for (let i = 0; i < count; i++) {
    const key = keys === undefined ? toText(i) : keys[i];
    jsonStoreRevived(value, key, jsonRevive(value, key, reviver, detail?.[key]));
  }
  return call(reviver, holder, name, value, {});
}
