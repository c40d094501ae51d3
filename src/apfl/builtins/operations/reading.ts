/** `container@key`. The first lines of each operation are the usual case, and are small enough for the host to inline. */

import type { Value } from "../../../heap/cell.ts";
import type { Meter } from "../../../heap/meter.ts";
import { isString } from "../../../heap/strings.ts";
import { ABSENT, Dict, type FieldCache, lookUp, recordIndex } from "../../../objects/apfl/dict.ts";
import { apflError } from "../../../objects/apfl/errors.ts";
import { itemAt, List, useRope } from "../../../objects/apfl/list.ts";
import { pin, share, unpin } from "../../../objects/apfl/ownership.ts";
import { briefly } from "../../../objects/apfl/repr.ts";
import { characterAt, plainCharacter, pointCount } from "../../../objects/apfl/text.ts";
import type { Thrown } from "../../../objects/js/errors/errors.ts";
import { cached, leaf } from "../../../objects/js/library/library.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { describe } from "../checks.ts";
import { defineHotOperations } from "./shortcuts.ts";

const UNKNOWN_KEYS: readonly Value[] = [];

export const makeFieldCache = (): FieldCache => ({ index: 0, keys: undefined, position: ABSENT, isMixed: false });

/** What a place in the code has indexed, besides windows from their start. */
export interface IndexCache {
  hasMetText: boolean;
  hasMetOthers: boolean;
}

/** Short strings keep nothing else alive. */
export const mayBeCached = (keys: readonly Value[]): boolean => keys.every((key) => typeof key === "string");

/** The index of a key in a record, or ABSENT. */
export function fieldIndex(cache: FieldCache, { keys }: Dict, key: string): number {
  return keys === cache.keys ? cache.index : learnField(cache, keys, key);
}

function learnField(cache: FieldCache, keys: readonly Value[], key: string): number {
  if (cache.keys !== undefined && cache.index < keys.length && keys[cache.index] === key) return cache.index;
  const index = recordIndex(keys, key);
  cache.isMixed ||= index === ABSENT || cache.keys !== undefined;
  if (index === ABSENT) return index;
  cache.index = index;
  cache.keys = cache.keys === undefined && mayBeCached(keys) ? keys : UNKNOWN_KEYS;
  return index;
}

/** The value under a key that is written in the code, or undefined. */
function findField(meter: Meter, cache: FieldCache, dict: Dict, key: string): Value {
  const { entries } = dict;
  if (entries === undefined) {
    const index = fieldIndex(cache, dict, key);
    return index === ABSENT ? undefined : dict.items[index];
  }
  const { table, values, moved, size } = entries;
  cache.isMixed = true;
  if (moved !== undefined || values.start < 0) return lookUp(meter, dict, key);
  if (cache.position === ABSENT || table.keys[cache.position] !== key)
    cache.position = table.find(meter, key, undefined);
  return cache.position === ABSENT || cache.position >= size ? undefined : values.items[values.start + cache.position];
}

/** The place that an index stands for among so many elements, or ABSENT. */
export function positionOf(key: Value, length: number): number {
  if (typeof key !== "number" || (key | 0) !== key || key >= length || key < -length) return ABSENT;
  return key < 0 ? key + length : key | 0;
}

/** The element at an index, or undefined. */
export function findItem(meter: Meter, list: List, key: Value): Value {
  const position = positionOf(key, list.length);
  if (position === ABSENT) return undefined;
  if (list.start < 0) useRope(meter, list);
  return itemAt(list, position);
}

export function noSuchIndex(meter: Meter, kind: string, length: number, key: Value): Thrown {
  return apflError(meter, "key-error", `a ${kind} of length ${length} has no index ${briefly(meter, key)}`);
}

export function readAny(realm: Realm, container: Value, key: Value): Value {
  const found = findAny(realm, container, key);
  if (found === undefined) throw unreadable(realm, container, key);
  return found;
}

export const isLiveObject = (realm: Realm, value: Value): boolean => realm.runtime.host.live.isObject(realm, value);

export const noSuchMember = (meter: Meter, key: Value, use: "read" | "set"): Thrown =>
  apflError(meter, "key-error", `the host's object has no key ${briefly(meter, key)} that can be ${use}`);

function findAny(realm: Realm, container: Value, key: Value): Value {
  const { meter } = realm;
  if (container instanceof Dict) return lookUp(meter, container, key);
  if (container instanceof List) return findItem(meter, container, key);
  if (!isString(container))
    return isLiveObject(realm, container) ? realm.runtime.host.live.read(realm, container, key) : undefined;
  const position = positionOf(key, pointCount(meter, container));
  return position === ABSENT ? undefined : characterAt(meter, container, position);
}

function unreadable(realm: Realm, container: Value, key: Value): Thrown {
  const { meter } = realm;
  if (container instanceof Dict) {
    return apflError(meter, "key-error", `there is no key ${briefly(meter, key)} in ${briefly(meter, container)}`);
  }
  if (container instanceof List) return noSuchIndex(meter, "list", container.length, key);
  if (isString(container)) return noSuchIndex(meter, "string", pointCount(meter, container), key);
  if (isLiveObject(realm, container)) return noSuchMember(meter, key, "read");
  const message = `only a list, a dict or a string has keys: cannot read ${briefly(meter, key)} of`;
  return apflError(meter, "type-error", `${message} ${describe(realm, container)}`);
}

/** Whether a key is an index from the start of a list that is a window. */
export const isDirect = (list: List, key: Value): key is number =>
  typeof key === "number" && key >>> 0 === key && key < list.length && list.start >= 0;

defineHotOperations({
  apflIndex: cached(
    (): IndexCache => ({ hasMetText: false, hasMetOthers: false }),
    (realm, cache: IndexCache, container: Value, key: Value) => {
      if (container instanceof List && isDirect(container, key)) return container.items[container.start + key];
      const character = container instanceof Dict ? undefined : plainCharacter(realm.meter, container, key);
      if (character === undefined) cache.hasMetOthers = true;
      else cache.hasMetText = true;
      return character ?? readAny(realm, container, key);
    },
  ),
  apflField: cached(makeFieldCache, (realm, cache: FieldCache, container: Value, key: string) => {
    const found = container instanceof Dict ? findField(realm.meter, cache, container, key) : undefined;
    return found === undefined ? readAny(realm, container, key) : found;
  }),
  // For patterns: undefined if the key is absent.
  apflFind: (realm, dict: Dict, key: Value) => lookUp(realm.meter, dict, key),
  apflFindField: cached(makeFieldCache, (realm, cache: FieldCache, dict: Dict, key: string) =>
    findField(realm.meter, cache, dict, key),
  ),

  apflShare: leaf((_, value: Value) => share(value)),
  apflPin: leaf((_, value: Value) => pin(value)),
  apflUnpin: leaf((_, pinned: List | Dict | null) => unpin(pinned)),
});
