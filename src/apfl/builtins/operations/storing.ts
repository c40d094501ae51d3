/** `variable@key@key = value`. Entering finds the container at a key, and storing gives the changed container. */

import type { Value } from "../../../heap/cell.ts";
import { ABSENT, Dict, type FieldCache, lookUp, NOTHING } from "../../../objects/apfl/dict.ts";
import { emptyDict, growRecord, storeEntry } from "../../../objects/apfl/dict-edits.ts";
import { apflError } from "../../../objects/apfl/errors.ts";
import { itemAt, List } from "../../../objects/apfl/list.ts";
import { storeItem, storeLast } from "../../../objects/apfl/list-edits.ts";
import { adopt, share } from "../../../objects/apfl/ownership.ts";
import { briefly } from "../../../objects/apfl/repr.ts";
import { cached, leaf } from "../../../objects/js/library/library.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { describe } from "../checks.ts";
import {
  fieldIndex,
  isDirect,
  isLiveObject,
  makeFieldCache,
  mayBeCached,
  noSuchIndex,
  noSuchMember,
  positionOf,
  readAny,
} from "./reading.ts";
import { defineHotOperations } from "./shortcuts.ts";

/** The position of an element that exists. Anything else that is not a dict cannot be stored into. */
function existing(realm: Realm, container: Value, key: Value): number {
  const { meter } = realm;
  if (!(container instanceof List)) {
    const message = `a path goes only through lists and dicts: cannot set ${briefly(meter, key)} of`;
    throw apflError(meter, "type-error", `${message} ${describe(realm, container)}`);
  }
  const position = positionOf(key, container.length);
  if (position === ABSENT) throw noSuchIndex(meter, "list", container.length, key);
  return position;
}

function enterAny(realm: Realm, container: Value, key: Value): Value {
  if ((container instanceof List || container instanceof Dict) && container.owned < 0) share(container);
  if (!(container instanceof Dict)) {
    const isLive = !(container instanceof List) && isLiveObject(realm, container);
    return isLive ? readAny(realm, container, key) : itemAt(container as List, existing(realm, container, key));
  }
  const found = lookUp(realm.meter, container, key);
  return found === undefined ? emptyDict(realm.meter) : found;
}

export function storeAny(realm: Realm, container: Value, key: Value, value: Value): Value {
  if (container instanceof Dict) return storeEntry(realm.meter, container, key, value);
  if (!(container instanceof List) && isLiveObject(realm, container)) return storeMember(realm, container, key, value);
  return storeItem(realm.meter, container as List, existing(realm, container, key), value);
}

function storeMember(realm: Realm, object: Value, key: Value, value: Value): Value {
  const { live } = realm.runtime.host;
  // A path that goes on through another live object has changed that one in place.
  const isInPlace = (): boolean => isLiveObject(realm, value) && live.read(realm, object, key) === value;
  if (!live.write(realm, object, key, value) && !isInPlace()) throw noSuchMember(realm.meter, key, "set");
  return object;
}

/** The keys of a record before and after this place added one, so that the records that it grows share theirs. */
interface StoreCache extends FieldCache {
  before: Value[] | undefined;
  after: Value[];
}

function storeField(realm: Realm, cache: StoreCache, container: Value, key: string, value: Value): Value {
  if (!(container instanceof Dict) || container.entries !== undefined || container.owned < 0)
    return storeAny(realm, container, key, value);
  const { keys } = container;
  if (keys === cache.before) return growRecord(realm.meter, container, cache.after, value);
  const index = fieldIndex(cache, container, key);
  if (index >= 0 && container.owned > 0) {
    container.items[index] = value;
    return container;
  }
  const changed = storeEntry(realm.meter, container, key, value);
  if (index === ABSENT && changed.entries === undefined && cache.before === undefined && mayBeCached(keys)) {
    cache.before = keys;
    cache.after = changed.keys;
  }
  return changed;
}

defineHotOperations({
  apflEnterIndex: (realm, container: Value, key: Value) =>
    container instanceof List && container.owned > 0 && isDirect(container, key)
      ? container.items[key]
      : enterAny(realm, container, key),
  apflEnterField: cached(makeFieldCache, (realm, cache: FieldCache, container: Value, key: string) => {
    if (container instanceof Dict && container.owned > 0) {
      const index = fieldIndex(cache, container, key);
      if (index >= 0) return container.items[index];
    }
    return enterAny(realm, container, key);
  }),
  apflStoreIndex(realm, container: Value, key: Value, value: Value) {
    if (container instanceof List && container.owned > 0 && isDirect(container, key)) {
      if (container.owned < container.length) container.owned++;
      container.items[key] = value;
      return container;
    }
    return storeAny(realm, container, key, value);
  },
  apflStoreField: cached(
    (): StoreCache => Object.assign(makeFieldCache(), { before: undefined, after: NOTHING }),
    storeField,
  ),
  apflOwn: leaf((_, value: Value) => (value instanceof List ? adopt(value) : value)),
  apflStoreLast: (realm, list: List, value: Value) => storeLast(realm.meter, list, value),
});
