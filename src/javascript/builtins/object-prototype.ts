import { UNSET } from "../../bytecode/code.ts";
import type { Value } from "../../heap/cell.ts";
import { isString, MAX_STRING, makeString, textOf } from "../../heap/strings.ts";
import { symbols } from "../../heap/symbols.ts";
import { describe } from "../../objects/js/errors/describe.ts";
import { ErrorData } from "../../objects/js/errors/errors.ts";
import { messages } from "../../objects/js/errors/messages/core.ts";
import { objectMessages } from "../../objects/js/errors/messages/objects.ts";
import { inheritsFrom } from "../../objects/js/kinds/bound.ts";
import { Boxed, prototypeOfPrimitive } from "../../objects/js/kinds/boxed.ts";
import { defineBehaviour } from "../../objects/js/kinds/ordinary.ts";
import { isArray } from "../../objects/js/kinds/proxy-data.ts";
import { accessor, type Member, method, type ObjectDefinition } from "../../objects/js/library/library.ts";
import { isObject, type JsObject } from "../../objects/js/model/object.ts";
import {
  definePropertyOrThrow,
  get,
  getOwnProperty,
  getPrototypeOf,
  hasOwn,
} from "../../objects/js/operations/access.ts";
import { toObject, toPropertyKey } from "../../objects/js/operations/conversions.ts";
import { requireAccessorHalf } from "../../objects/js/operations/descriptors.ts";
import { isEnumerable } from "../../objects/js/operations/enumeration.ts";
import { quickGet } from "../../objects/js/operations/records.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";

/** A payload whose objects `Object.prototype.toString` knows by an internal slot. */
export interface Tagged {
  readonly builtinTag: "Arguments" | "Date" | "RegExp";
}

// https://tc39.es/ecma262/#sec-immutable-prototype-exotic-objects
const immutablePrototype = defineBehaviour("immutablePrototype", {
  setPrototypeOf: (_realm, object, prototype) => prototype === object.shape.prototype,
});

export function requireCoercible(realm: Realm, value: Value, name: string): void {
  if (value === undefined || value === null) throw realm.typeError(messages.nullishReceiver(name));
}

export function setPrototypeOrThrow(realm: Realm, object: JsObject, prototype: JsObject | null): void {
  if (object.shape.behaviour.setPrototypeOf(realm, object, prototype)) return;
  throw realm.typeError(objectMessages.prototypeRefused(describe(object)));
}

const TAGGED_TEXTS = { Arguments: "[object Arguments]", Date: "[object Date]", RegExp: "[object RegExp]" };

function primitiveText(value: Value): string {
  if (isString(value)) return "[object String]";
  if (typeof value === "number") return "[object Number]";
  return typeof value === "boolean" ? "[object Boolean]" : "[object Object]";
}

function builtinText(realm: Realm, object: JsObject): string {
  const { payload, shape } = object;
  if (isArray(realm, object)) return "[object Array]";
  if (payload === undefined) return "[object Object]";
  if (shape.behaviour.callable) return "[object Function]";
  if (payload instanceof ErrorData) return "[object Error]";
  if (payload instanceof Boxed) return primitiveText(payload.value);
  const { builtinTag } = payload as Partial<Tagged>;
  return builtinTag === undefined ? "[object Object]" : TAGGED_TEXTS[builtinTag];
}

// https://tc39.es/ecma262/#sec-object.prototype.tostring
function objectToText(realm: Realm, receiver: Value): Value {
  if (receiver === undefined) return "[object Undefined]";
  if (receiver === null) return "[object Null]";
  const builtin = isObject(receiver) ? builtinText(realm, receiver) : primitiveText(receiver);
  const holder = isObject(receiver) ? receiver : prototypeOfPrimitive(realm, receiver);
  let tag = realm.runtime.journal.isReplaying ? UNSET : quickGet(holder, symbols.toStringTag);
  if (tag === UNSET) tag = get(realm, toObject(realm, receiver), symbols.toStringTag);
  if (!isString(tag)) return builtin;
  if (tag.length + builtin.length > MAX_STRING) throw realm.rangeError(messages.invalidStringLength());
  return makeString(realm.meter, `[object ${textOf(realm.meter, tag)}]`);
}

const definesHalf = (half: "get" | "set"): Member =>
  method(2, (realm, receiver, key, value) => {
    const object = toObject(realm, receiver);
    const content = requireAccessorHalf(realm, half === "get" ? "Getter" : "Setter", value);
    const descriptor = { [half]: content, enumerable: true, configurable: true };
    definePropertyOrThrow(realm, object, toPropertyKey(realm, key), descriptor);
    return undefined;
  });

const looksUpHalf = (half: "get" | "set"): Member =>
  method(1, (realm, receiver, name) => {
    const object = toObject(realm, receiver);
    const key = toPropertyKey(realm, name);
    for (let holder: JsObject | null = object; holder !== null; holder = getPrototypeOf(realm, holder)) {
      realm.meter.charge(1);
      const descriptor = getOwnProperty(realm, holder, key);
      if (descriptor !== undefined) return descriptor[half];
    }
    return undefined;
  });

// https://tc39.es/ecma262/#sec-properties-of-the-object-prototype-object
export const objectPrototype = (): ObjectDefinition => ({
  parent: null,
  behaviour: immutablePrototype,
  members: {
    __defineGetter__: definesHalf("get"),
    __defineSetter__: definesHalf("set"),
    hasOwnProperty: method(1, (realm, receiver, name) => {
      const key = toPropertyKey(realm, name);
      return hasOwn(realm, toObject(realm, receiver), key);
    }),
    __lookupGetter__: looksUpHalf("get"),
    __lookupSetter__: looksUpHalf("set"),
    isPrototypeOf: method(
      1,
      (realm, receiver, value) => isObject(value) && inheritsFrom(realm, value, toObject(realm, receiver)),
    ),
    propertyIsEnumerable: method(1, (realm, receiver, name) => {
      const key = toPropertyKey(realm, name);
      return isEnumerable(realm, toObject(realm, receiver), key);
    }),
    toString: method(0, objectToText),
    valueOf: method(0, toObject),
    ["__proto__"]: accessor(
      (realm, receiver) => getPrototypeOf(realm, toObject(realm, receiver)),
      (realm, receiver, value) => {
        requireCoercible(realm, receiver, "set Object.prototype.__proto__");
        if (isObject(receiver) && (value === null || isObject(value))) setPrototypeOrThrow(realm, receiver, value);
        return undefined;
      },
    ),
    toLocaleString: method(0, (realm, receiver) =>
      realm.runtime.invoke(get(realm, receiver, "toString"), receiver, []),
    ),
  },
});
