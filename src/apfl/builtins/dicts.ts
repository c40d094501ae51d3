import type { Value } from "../../heap/cell.ts";
import { Dict, keysOf, lookUp, valuesOf } from "../../objects/apfl/dict.ts";
import { emptyDict, makeDict, removeEntry, storeEntry } from "../../objects/apfl/dict-edits.ts";
import { itemsOf, List, reserveList, wrapList } from "../../objects/apfl/list.ts";
import { share } from "../../objects/apfl/ownership.ts";
import { makePair, PairCell } from "../../objects/apfl/pair.ts";
import { defineOperations } from "../../objects/js/library/library.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import { asDict, asList, wrongType } from "./checks.ts";
import { keyList, valueList } from "./collections.ts";
import type { FixedBuiltins, VariadicBuiltins } from "./natives.ts";
import { findItem, isLiveObject } from "./operations/reading.ts";

export function find(realm: Realm, who: string, container: Value, key: Value): Value {
  if (container instanceof Dict) return lookUp(realm.meter, container, key);
  if (container instanceof List) return findItem(realm.meter, container, key);
  if (isLiveObject(realm, container)) return realm.runtime.host.live.read(realm, container, key);
  throw wrongType(realm, who, "a dict or a list", container);
}

const without = (realm: Realm, dict: Value, key: Value): Dict =>
  removeEntry(realm.meter, asDict(realm, "without", dict), key);

export const dicts = {
  keys: (realm, dict) => keyList(realm.meter, asDict(realm, "keys", dict)),
  values: (realm, dict) => valueList(realm.meter, asDict(realm, "values", dict)),
  entries(realm, value) {
    const { meter } = realm;
    const dict = asDict(realm, "entries", value);
    const values = valuesOf(meter, dict);
    reserveList(meter, values.length);
    return wrapList(
      keysOf(meter, dict).map((key, i) => {
        meter.charge(1);
        return makePair(meter, key, values[i]);
      }),
    );
  },
  "from-entries"(realm, list) {
    const pairs = itemsOf(realm.meter, asList(realm, "from-entries", list)).map((item) => {
      if (item instanceof PairCell) return item;
      throw wrongType(realm, "from-entries", "each element to be a pair", item);
    });
    const keys = pairs.map((pair) => pair.left);
    const values = pairs.map((pair) => pair.right);
    return makeDict(realm.meter, keys, values);
  },
  "has-key": (realm, container, key) =>
    container instanceof Dict || !isLiveObject(realm, container)
      ? find(realm, "has-key", container, key) !== undefined
      : realm.runtime.host.live.has(realm, container, key),
  get(realm, container, key, fallback = null) {
    const found = find(realm, "get", container, key);
    return found === undefined ? fallback : found;
  },
  without,
} satisfies FixedBuiltins;

/** The result may be owned. */
function addEntries({ meter }: Realm, target: Dict, source: Dict): Dict {
  const keys = keysOf(meter, source);
  const values = valuesOf(meter, source);
  meter.charge(2 * keys.length);
  let merged = target;
  for (let i = 0; i < keys.length; i++) merged = storeEntry(meter, merged, keys[i], values[i]);
  return merged;
}

export const variadicDicts = {
  merge(realm, args) {
    const [first = emptyDict(realm.meter), ...others] = args.map((arg) => asDict(realm, "merge", arg));
    return share(others.reduce((merged, dict) => addEntries(realm, merged, dict), first));
  },
} satisfies VariadicBuiltins;

defineOperations({
  apflMerge: (realm, left: Value, right: Value) =>
    share(addEntries(realm, asDict(realm, "merge", left), asDict(realm, "merge", right))),
  /** `v = without v key`, where the dict may be owned. */
  apflRemove: without,
});
