/** https://tc39.es/ecma262/#sec-enumerate-object-properties. The keys are listed first, and deleted ones skipped later. */

import { Bytes, type Cell, type Tracer, type Value } from "../../heap/cell.ts";
import { field, registerCell } from "../../heap/fields.ts";
import { type GuestString, textOf } from "../../heap/strings.ts";
import { ordinary } from "../../objects/js/kinds/ordinary.ts";
import { defineOperations } from "../../objects/js/library/library.ts";
import { type Key, keyOfText, keyToValue } from "../../objects/js/model/keys.ts";
import { JsObject } from "../../objects/js/model/object.ts";
import { Attribute } from "../../objects/js/model/property.ts";
import type { Shape } from "../../objects/js/model/shape.ts";
import { getPrototypeOf, hasProperty, ownKeys } from "../../objects/js/operations/access.ts";
import { toObject } from "../../objects/js/operations/conversions.ts";
import { enumerableKeys, isEnumerable } from "../../objects/js/operations/enumeration.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";

class Enumeration implements Cell {
  mark = 0;
  index = 0;
  /** While the object has this shape, and its dictionary if any has had no more removals, it has all the keys. */
  shape: Shape | undefined = undefined;
  removals = 0;

  constructor(
    public object: JsObject | undefined,
    public keys: Value[],
  ) {}

  bytes(): number {
    return Bytes.Cell + Bytes.Array + (4 + this.keys.length) * Bytes.Word;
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

/** The built-ins that most chains end in. They start with nothing enumerable, so what is still unmade can be ignored. */
const isUsualAncestor = (name: string): boolean =>
  name === "Object.prototype" || name === "Array.prototype" || name === "Function.prototype";

function inheritsNoKeys(realm: Realm, object: JsObject): boolean {
  if (object.shape.behaviour.getPrototypeOf !== ordinary.getPrototypeOf) return false;
  for (let holder = object.shape.prototype; holder !== null; holder = holder.shape.prototype) {
    const { dictionary, behaviour } = holder.shape;
    if (dictionary === undefined || holder.elements.length > 0) return false;
    if (dictionary.builtin === undefined ? behaviour !== ordinary : !isUsualAncestor(dictionary.builtin.name))
      return false;
    realm.meter.chargeTimeOnly(1);
    if (!dictionary.mayEnumerate) continue;
    realm.meter.chargeTimeOnly(dictionary.properties.size);
    for (const { attributes } of dictionary.properties.entries().values())
      if (attributes & Attribute.Enumerable) return false;
  }
  return true;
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

defineOperations({
  enumerate(realm, subject: Value) {
    const state = new Enumeration(undefined, []);
    realm.meter.allocate(state.bytes());
    if (subject === undefined || subject === null) return state;
    const object = toObject(realm, subject);
    const { shape } = object;
    const ownOnly = !realm.runtime.journal.isReplaying && inheritsNoKeys(realm, object);
    state.object = object;
    state.keys = ownOnly ? enumerableKeys(realm, object) : keysOfChain(realm, object);
    if (ownOnly && shape.behaviour === ordinary && object.elements.length === 0) state.shape = shape;
    state.removals = shape.dictionary?.removals ?? 0;
    return state;
  },
  nextEnumerated(realm, state: Enumeration) {
    const { object, keys } = state;
    // The state changes last, since a trap may have this replayed.
    for (let { index } = state; object !== undefined && index < keys.length; index++) {
      const name = keys[index] as GuestString;
      const { shape } = object;
      const isIntact = shape === state.shape && (shape.dictionary?.removals ?? 0) === state.removals;
      if (isIntact || hasProperty(realm, object, keyOfText(textOf(realm.meter, name)))) {
        state.index = index + 1;
        return name;
      }
      realm.meter.charge(1);
    }
    return undefined;
  },
});
