import type { Value } from "../../heap/cell.ts";
import { describe } from "../../objects/js/errors/describe.ts";
import { objectMessages } from "../../objects/js/errors/messages/objects.ts";
import { makeArray } from "../../objects/js/kinds/array.ts";
import {
  constructs,
  defineConstructor,
  defineGlobals,
  guest,
  link,
  type Member,
  method,
  variadic,
} from "../../objects/js/library/library.ts";
import { makeObject } from "../../objects/js/model/create.ts";
import { type Key, keyToValue } from "../../objects/js/model/keys.ts";
import { isObject, type JsObject, readSlot } from "../../objects/js/model/object.ts";
import type { Descriptor } from "../../objects/js/model/property.ts";
import type { Dictionary } from "../../objects/js/model/shape.ts";
import { chargeKeys } from "../../objects/js/model/storage.ts";
import {
  defineData,
  definePropertyOrThrow,
  getOwnProperty,
  hasOwn,
  ownKeys,
  prototypeFromConstructor,
  set,
} from "../../objects/js/operations/access.ts";
import { toObject, toPropertyKey } from "../../objects/js/operations/conversions.ts";
import { fromDescriptor, toDescriptor } from "../../objects/js/operations/descriptors.ts";
import {
  cloneInto,
  enumerableKeys,
  forEachEnumerable,
  isPlainRecord,
  Walk,
  walkEnumerable,
} from "../../objects/js/operations/enumeration.ts";
import { sameValue } from "../../objects/js/operations/equality.ts";
import { hasIntegrity, Integrity, preventExtensions, setIntegrity } from "../../objects/js/operations/integrity.ts";
import { quickSet } from "../../objects/js/operations/records.ts";
import { RECALLED, Step } from "../../objects/js/realm/journal.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import { objectPrototype, requireCoercible, setPrototypeOrThrow } from "./object-prototype.ts";

/** `name` is the built-in that needs an object. */
export function requireObjectFor(realm: Realm, value: Value, name: string): JsObject {
  if (isObject(value)) return value;
  throw realm.typeError(objectMessages.calledOnNonObject(name, describe(value)));
}

export function requirePrototype(realm: Realm, value: Value): JsObject | null {
  if (value === null || isObject(value)) return value;
  throw realm.typeError(objectMessages.invalidPrototype(describe(value)));
}

export function keysToArray(realm: Realm, keys: Key[]): JsObject {
  const values = keys.map((key) => {
    realm.meter.charge(1);
    return keyToValue(realm.meter, key);
  });
  return makeArray(realm, values);
}

const asObject = (realm: Realm, value: Value): JsObject =>
  value === undefined || value === null ? makeObject(realm) : toObject(realm, value);

// https://tc39.es/ecma262/#sec-objectdefineproperties
function defineProperties(realm: Realm, object: JsObject, properties: Value): JsObject {
  const wanted: [Key, Descriptor][] = [];
  walkEnumerable(realm, toObject(realm, properties), Walk.NamesAndSymbols, (key, value) => {
    wanted.push([key, toDescriptor(realm, value)]);
  });
  for (const [key, descriptor] of wanted) {
    realm.meter.charge(1);
    definePropertyOrThrow(realm, object, key, descriptor);
  }
  return object;
}

/** Whether `Object.prototype` has no say in storing the keys of this record. */
const storesAreDefinitions = ({ objectPrototype }: Realm, { shape }: JsObject): boolean =>
  !(objectPrototype.shape.dictionary as Dictionary).mayRefuse && shape.slotOf("__proto__") < 0;

/**
 * Assigns from the sources as long as that runs no guest code, and gives the index of the first that is left. Some of its
 * properties may have been assigned, which does no harm when they are assigned again.
 */
function assignPlainly(realm: Realm, target: JsObject, args: Value[]): number {
  for (let i = 1; i < args.length; i++) {
    const source = args[i];
    if (source === undefined || source === null) continue;
    if (!isObject(source) || !isPlainRecord(source)) return i;
    const { count, table } = source.shape;
    if (!(target.shape.count === 0 && storesAreDefinitions(realm, source) && cloneInto(realm, target, source))) {
      for (let slot = 0; slot < count; slot++)
        if (!quickSet(realm, target, table.keys[slot], readSlot(source, slot))) return i;
    }
    realm.meter.charge(1);
    chargeKeys(realm.meter, count);
  }
  return args.length;
}

function assign(realm: Realm, _receiver: Value, args: Value[]): JsObject {
  const { journal } = realm.runtime;
  const target = journal.note(toObject(realm, args[0]));
  const at = journal.open(Step.Method);
  let next = at === RECALLED ? journal.recall<number>() : journal.close(at, assignPlainly(realm, target, args));
  for (; next < args.length; next++) {
    if (args[next] === undefined || args[next] === null) continue;
    realm.meter.charge(1);
    walkEnumerable(realm, toObject(realm, args[next]), Walk.NamesAndSymbols, (key, value) =>
      set(realm, target, key, value),
    );
  }
  return target;
}

function entries(realm: Realm, _receiver: Value, source: Value): JsObject {
  const list: Value[] = [];
  forEachEnumerable(realm, toObject(realm, source), Walk.Names, (key, value) => {
    realm.meter.charge(1);
    list.push(makeArray(realm, [keyToValue(realm.meter, key), value]));
  });
  return makeArray(realm, list);
}

function values(realm: Realm, _receiver: Value, source: Value): JsObject {
  const list: Value[] = [];
  forEachEnumerable(realm, toObject(realm, source), Walk.Names, (_key, value) => void list.push(value));
  return makeArray(realm, list);
}

function getOwnPropertyDescriptors(realm: Realm, _receiver: Value, source: Value): JsObject {
  const object = toObject(realm, source);
  const result = makeObject(realm);
  for (const key of ownKeys(realm, object)) {
    realm.meter.charge(4);
    const descriptor = fromDescriptor(realm, getOwnProperty(realm, object, key));
    if (descriptor !== undefined) defineData(realm, result, key, descriptor);
  }
  return result;
}

const listsKeys = (areSymbols: boolean): Member =>
  method(1, (realm, _receiver, source) => {
    const keys = ownKeys(realm, toObject(realm, source)).filter((key) => (typeof key === "object") === areSymbols);
    return keysToArray(realm, keys);
  });

const setsIntegrity = (level: Integrity): Member =>
  method(1, (realm, _receiver, value) => (isObject(value) ? setIntegrity(realm, value, level) : value));

const testsIntegrity = (level: Integrity): Member =>
  method(1, (realm, _receiver, value) => !isObject(value) || hasIntegrity(realm, value, level));

// https://tc39.es/ecma262/#sec-object-constructor
defineConstructor("Object", () => ({
  length: 1,
  body: constructs(
    (realm, newTarget, value) =>
      newTarget === realm.intrinsic("Object")
        ? asObject(realm, value)
        : makeObject(realm, prototypeFromConstructor(realm, newTarget, "Object.prototype")),
    (realm, _receiver, value) => asObject(realm, value),
  ),
  members: {
    assign: variadic(2, assign),
    getOwnPropertyDescriptor: method(2, (realm, _receiver, object, key) =>
      fromDescriptor(realm, getOwnProperty(realm, toObject(realm, object), toPropertyKey(realm, key))),
    ),
    getOwnPropertyDescriptors: method(1, getOwnPropertyDescriptors),
    getOwnPropertyNames: listsKeys(false),
    getOwnPropertySymbols: listsKeys(true),
    hasOwn: method(2, (realm, _receiver, object, key) =>
      hasOwn(realm, toObject(realm, object), toPropertyKey(realm, key)),
    ),
    is: method(2, (realm, _receiver, left, right) => sameValue(realm.meter, left, right)),
    preventExtensions: method(1, (realm, _receiver, value) => {
      if (isObject(value)) preventExtensions(realm, value);
      return value;
    }),
    seal: setsIntegrity(Integrity.Sealed),
    create: method(2, (realm, _receiver, prototype, properties) => {
      const object = makeObject(realm, requirePrototype(realm, prototype));
      return properties === undefined ? object : defineProperties(realm, object, properties);
    }),
    defineProperties: method(2, (realm, _receiver, object, properties) =>
      defineProperties(realm, requireObjectFor(realm, object, "Object.defineProperties"), properties),
    ),
    defineProperty: method(3, (realm, _receiver, target, key, descriptor) => {
      const object = requireObjectFor(realm, target, "Object.defineProperty");
      definePropertyOrThrow(realm, object, toPropertyKey(realm, key), toDescriptor(realm, descriptor));
      return object;
    }),
    freeze: setsIntegrity(Integrity.Frozen),
    getPrototypeOf: method(1, (realm, _receiver, value) => {
      // Nothing follows that could call guest code, so the journal is spared.
      const object = toObject(realm, value);
      return object.shape.behaviour.getPrototypeOf(realm, object);
    }),
    setPrototypeOf: method(2, (realm, _receiver, value, wanted) => {
      requireCoercible(realm, value, "Object.setPrototypeOf");
      const prototype = requirePrototype(realm, wanted);
      if (isObject(value)) setPrototypeOrThrow(realm, value, prototype);
      return value;
    }),
    isExtensible: method(
      1,
      (realm, _receiver, value) => isObject(value) && value.shape.behaviour.isExtensible(realm, value),
    ),
    isFrozen: testsIntegrity(Integrity.Frozen),
    isSealed: testsIntegrity(Integrity.Sealed),
    keys: method(1, (realm, _receiver, source) => makeArray(realm, enumerableKeys(realm, toObject(realm, source)))),
    entries: method(1, entries),
    fromEntries: guest(1, "objectFromEntries"),
    values: method(1, values),
    groupBy: guest(2, "objectGroupBy"),
  },
  prototype: objectPrototype(),
}));

defineGlobals(() => ({ Object: link("Object") }));
