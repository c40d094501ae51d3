/** https://tc39.es/ecma262/#sec-enumerate-object-properties. The keys are listed first, and deleted ones skipped later. */

import { Bytes, type Cell, type Tracer, type Value } from "../../heap/cell.ts";
import { field, registerCell } from "../../heap/fields.ts";
import { type GuestString, textOf } from "../../heap/strings.ts";
import { ordinary } from "../../objects/js/kinds/ordinary.ts";
import { defineOperations } from "../../objects/js/library/library.ts";
import { type Key, keyOfText, keyToValue } from "../../objects/js/model/keys.ts";
import { JsObject } from "../../objects/js/model/object.ts";
import { Attribute } from "../../objects/js/model/property.ts";
import type { Dictionary, Shape } from "../../objects/js/model/shape.ts";
import { ABSENT, attributesOf, chargeKeys } from "../../objects/js/model/storage.ts";
import { getPrototypeOf, hasProperty, ownKeys } from "../../objects/js/operations/access.ts";
import { toObject } from "../../objects/js/operations/conversions.ts";
import { enumerableKeys, isEnumerable } from "../../objects/js/operations/enumeration.ts";
import { quickHas } from "../../objects/js/operations/records.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";

class Enumeration implements Cell {
  mark = 0;
  index = 0;
  /** While the object has this shape, and its dictionary if any has had no more removals, it has the first `ownCount` keys. */
  shape: Shape | undefined = undefined;
  ownCount = 0;
  removals = 0;

  constructor(
    public object: JsObject | undefined,
    public keys: Value[],
  ) {}

  bytes(): number {
    return Bytes.Cell + Bytes.Array + (6 + this.keys.length) * Bytes.Word;
  }

  traceChildren(tracer: Tracer): void {
    tracer.value(this.object);
    tracer.values(this.keys);
  }
}
registerCell(
  "Enumeration",
  Enumeration,
  () => new Enumeration(undefined, []),
  () => ({
    object: field.optional(field.cell(JsObject)),
    keys: field.values,
    index: field.number,
  }),
);

/** Each inherited key is looked up in all the objects before its holder, so a longer chain takes the general way. */
const LONGEST_QUICK_CHAIN = 8;
const NO_KEYS: string[] = [];

function isHidden(object: JsObject, holder: JsObject, key: Key): boolean {
  for (let heir = object; heir !== holder; heir = heir.shape.prototype as JsObject) {
    if (attributesOf(heir, key) !== ABSENT) return true;
  }
  return false;
}

/**
 * The keys that the object inherits, if its prototypes keep them as names in their own storage. It runs no guest code,
 * and does not make the properties of built-ins. Undefined if `keysOfChain` must list them.
 */
function inheritedKeys({ meter }: Realm, object: JsObject): string[] | undefined {
  const { behaviour, prototype } = object.shape;
  if (behaviour.getPrototypeOf !== ordinary.getPrototypeOf) return undefined;
  let isIntercepted = behaviour.intercepts !== undefined;
  let names = NO_KEYS;
  for (let holder = prototype, hops = 0; holder !== null; holder = holder.shape.prototype) {
    const { properties, builtin, indexCount, mayEnumerate } = holder.shape.dictionary as Dictionary;
    const { intercepts } = holder.shape.behaviour;
    if (++hops > LONGEST_QUICK_CHAIN || holder.elements.length > 0 || indexCount > 0) return undefined;
    if (builtin === undefined ? intercepts !== undefined : builtin.hasEnumerable) return undefined;
    isIntercepted ||= intercepts !== undefined;
    if (!mayEnumerate) continue;
    meter.chargeTimeOnly(properties.size);
    for (const [key, { attributes }] of properties.entries()) {
      if (typeof key !== "string" || (attributes & Attribute.Enumerable) === 0) continue;
      // A built-in's own properties are stored in the order of their first touch.
      if (isIntercepted || builtin?.owns(key)) return undefined;
      if (names === NO_KEYS) names = [];
      if (!isHidden(object, holder, key)) names.push(key);
    }
  }
  chargeKeys(meter, names.length);
  return names;
}

function keysOfChain(realm: Realm, object: JsObject): Value[] {
  const names: Value[] = [];
  const seen = new Set<Key>();
  for (let holder: JsObject | null = object; holder !== null; holder = getPrototypeOf(realm, holder)) {
    const keys = ownKeys(realm, holder);
    realm.meter.charge(1 + keys.length);
    realm.meter.reserve(keys.length * Bytes.MapEntry);
    for (const key of keys) {
      if (typeof key === "object" || seen.has(key)) continue;
      seen.add(key);
      if (isEnumerable(realm, holder, key)) names.push(keyToValue(realm.meter, key));
    }
  }
  return names;
}

const isStillThere = (realm: Realm, object: JsObject, key: Key): boolean =>
  (!realm.runtime.journal.isReplaying && quickHas(object, key)) || hasProperty(realm, object, key);

defineOperations({
  enumerate(realm, subject: Value) {
    const state = new Enumeration(undefined, []);
    realm.meter.allocate(state.bytes());
    if (subject === undefined || subject === null) return state;
    const object = toObject(realm, subject);
    const { shape } = object;
    const inherited = realm.runtime.journal.isReplaying ? undefined : inheritedKeys(realm, object);
    state.object = object;
    state.keys = inherited === undefined ? keysOfChain(realm, object) : enumerableKeys(realm, object);
    if (inherited !== undefined && shape.behaviour === ordinary && object.elements.length === 0) {
      state.shape = shape;
      state.ownCount = state.keys.length;
    }
    if (inherited !== undefined) for (const key of inherited) state.keys.push(keyToValue(realm.meter, key));
    state.removals = shape.dictionary?.removals ?? 0;
    return state;
  },
  nextEnumerated(realm, state: Enumeration) {
    const { object, keys } = state;
    // The state changes last, since a trap may have this replayed.
    for (let { index } = state; object !== undefined && index < keys.length; index++) {
      const name = keys[index] as GuestString;
      const { shape } = object;
      const isIntact =
        index < state.ownCount && shape === state.shape && (shape.dictionary?.removals ?? 0) === state.removals;
      if (isIntact || isStillThere(realm, object, keyOfText(textOf(realm.meter, name)))) {
        state.index = index + 1;
        return name;
      }
      realm.meter.charge(1);
    }
    return undefined;
  },
});
