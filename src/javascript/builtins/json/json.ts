/** https://tc39.es/ecma262/#sec-json-object */

import { UNSET } from "../../../bytecode/code.ts";
import type { Value } from "../../../heap/cell.ts";
import { type GuestString, isString, textOf } from "../../../heap/strings.ts";
import { makeArray } from "../../../objects/js/kinds/array.ts";
import { Boxed } from "../../../objects/js/kinds/boxed.ts";
import { executableOf, isCallable } from "../../../objects/js/kinds/executable.ts";
import { ordinary } from "../../../objects/js/kinds/ordinary.ts";
import { isArray } from "../../../objects/js/kinds/proxy-data.ts";
import {
  defineGlobals,
  defineObject,
  defineOperations,
  leaf,
  link,
  method,
  tag,
} from "../../../objects/js/library/library.ts";
import { Via } from "../../../objects/js/model/behaviour.ts";
import { instantiate } from "../../../objects/js/model/create.ts";
import { type Key, keyOfNumber, keyOfText, keyToValue } from "../../../objects/js/model/keys.ts";
import { isObject, type JsObject } from "../../../objects/js/model/object.ts";
import { Attribute, descriptorOf, PROPERTY_BYTES } from "../../../objects/js/model/property.ts";
import { attributesOf, writeOwn } from "../../../objects/js/model/storage.ts";
import { get, lengthOfArrayLike } from "../../../objects/js/operations/access.ts";
import {
  toGuestString,
  toIntegerOrInfinity,
  toPropertyKey,
  toText,
} from "../../../objects/js/operations/conversions.ts";
import { enumerableKeys } from "../../../objects/js/operations/enumeration.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { parseByHost } from "./host-parser.ts";
import { JsonParser, revive, wrapper } from "./parser.ts";
import { makeRawJson, RawJson } from "./raw-json.ts";
import { JsonWriter } from "./writer.ts";

const LONGEST_GAP = 10;

const primitiveOf = (value: Value): Value =>
  isObject(value) && value.payload instanceof Boxed ? value.payload.value : value;

function allowedKeys(realm: Realm, list: JsObject): Key[] {
  const keys = new Set<Key>();
  for (let index = 0, length = lengthOfArrayLike(realm, list); index < length; index++) {
    realm.meter.charge(2);
    const item = get(realm, list, keyOfNumber(index));
    const primitive = primitiveOf(item);
    if (typeof primitive !== "number" && !isString(primitive)) continue;
    const text = toText(realm, item);
    realm.meter.reserve(PROPERTY_BYTES + text.length);
    keys.add(keyOfText(text));
  }
  return [...keys];
}

function gapOf(realm: Realm, space: Value): string {
  const primitive = primitiveOf(space);
  if (isString(primitive)) return toText(realm, space).slice(0, LONGEST_GAP);
  if (typeof primitive !== "number") return "";
  return " ".repeat(Math.min(Math.max(toIntegerOrInfinity(realm, space), 0), LONGEST_GAP));
}

// https://tc39.es/ecma262/#sec-json.stringify
function stringify(realm: Realm, _receiver: Value, value: Value, replacer: Value, space: Value): Value {
  const replacing = isCallable(replacer) ? replacer : undefined;
  const keys =
    replacing === undefined && isArray(realm, replacer) ? allowedKeys(realm, replacer as JsObject) : undefined;
  const holder = instantiate(realm, wrapper, undefined, value);
  const writer = new JsonWriter(holder, gapOf(realm, space), keys, replacing !== undefined);
  return replacing === undefined ? writer.resume(realm) : writer.startReplacing(realm, replacing);
}

/** Keeping the source of every value for a reviver's third argument costs more than all the rest. */
function mayWantSource(reviver: JsObject): boolean {
  const { code } = executableOf(reviver);
  return code === undefined || code.source.builtin || code.parameterCount > 2 || code.restFrom >= 0;
}

// https://tc39.es/ecma262/#sec-json.parse
function parse(realm: Realm, _receiver: Value, given: Value, reviver: Value): Value {
  const source = toGuestString(realm, given);
  const reviving = isCallable(reviver) ? reviver : undefined;
  const keepsRecords = reviving !== undefined && mayWantSource(reviving);
  const value = keepsRecords ? UNSET : parseByHost(realm, textOf(realm.meter, source));
  return value === UNSET
    ? new JsonParser(source, reviving, keepsRecords).resume(realm)
    : revive(realm, value, reviving);
}

export const jsonOperations = defineOperations({
  jsonHolder: leaf((_realm, writer: JsonWriter) => writer.level.holder),
  jsonKey: (realm, writer: JsonWriter) => keyToValue(realm.meter, writer.level.key),
  /** True if there is another member for guest code. */
  jsonWrite: (realm, writer: JsonWriter, value: Value) => writer.resumeWith(realm, value),
  jsonResult: (realm, writer: JsonWriter) => writer.result(realm),
  /** Undefined for an array. */
  jsonKeysOf: (realm, object: JsObject) =>
    isArray(realm, object) ? undefined : makeArray(realm, enumerableKeys(realm, object)),
  /** Neither a refused deletion nor a refused definition is an error. */
  jsonStoreRevived(realm, holder: JsObject, name: GuestString, value: Value) {
    const key = toPropertyKey(realm, name);
    const { behaviour } = holder.shape;
    if (value === undefined) behaviour.delete(realm, holder, key, Via.Native);
    else if (behaviour === ordinary && attributesOf(holder, key) === Attribute.Plain) writeOwn(holder, key, value);
    else behaviour.defineOwnProperty(realm, holder, key, descriptorOf(value, Attribute.Plain));
  },
});

defineObject("JSON", () => ({
  members: {
    parse: method(2, parse),
    stringify: method(3, stringify),
    rawJSON: method(1, (realm, _receiver, text) => makeRawJson(realm, text)),
    isRawJSON: method(1, (_realm, _receiver, value) => isObject(value) && value.payload instanceof RawJson),
    "@@toStringTag": tag("JSON"),
  },
}));

defineGlobals(() => ({ JSON: link("JSON") }));
