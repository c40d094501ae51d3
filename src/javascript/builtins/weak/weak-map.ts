import type { Value } from "../../../heap/cell.ts";
import {
  defineConstructor,
  defineGlobals,
  defineOperations,
  guest,
  link,
  method,
  tag,
} from "../../../objects/js/library/library.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { constructsCollection } from "../collections/operations.ts";
import { requireWeakTarget, thisPayload } from "./targets.ts";
import { WeakMapData } from "./weak-table.ts";

const AS_KEY = "as weak map key";

function weakMapSet(realm: Realm, receiver: Value, key: Value, value: Value): Value {
  const table = thisPayload(realm, receiver, WeakMapData, "WeakMap.prototype.set");
  table.set(realm, requireWeakTarget(realm, key, AS_KEY), value);
  return receiver;
}

const weakMapGet = (realm: Realm, receiver: Value, key: Value): Value =>
  thisPayload(realm, receiver, WeakMapData, "WeakMap.prototype.get").get(key);

/** Checks the receiver and the key for the method of that name. */
const weakMapLacks = (realm: Realm, receiver: Value, key: Value, name: string): boolean =>
  !thisPayload(realm, receiver, WeakMapData, name).has(requireWeakTarget(realm, key, AS_KEY));

export const weakMapOperations = defineOperations({ weakMapGet, weakMapSet, weakMapLacks });

// https://tc39.es/ecma262/#sec-weakmap-objects
defineConstructor("WeakMap", () => ({
  length: 0,
  body: constructsCollection("WeakMap", () => new WeakMapData(), "addEntries"),
  prototype: {
    members: {
      delete: method(1, (realm, receiver, key) =>
        thisPayload(realm, receiver, WeakMapData, "WeakMap.prototype.delete").delete(key),
      ),
      get: method(1, weakMapGet),
      set: method(2, weakMapSet),
      has: method(1, (realm, receiver, key) =>
        thisPayload(realm, receiver, WeakMapData, "WeakMap.prototype.has").has(key),
      ),
      getOrInsert: method(2, (realm, receiver, key, value) => {
        if (weakMapLacks(realm, receiver, key, "WeakMap.prototype.getOrInsert"))
          weakMapSet(realm, receiver, key, value);
        return weakMapGet(realm, receiver, key);
      }),
      getOrInsertComputed: guest(2, "weakMapGetOrInsertComputed"),
      "@@toStringTag": tag("WeakMap"),
    },
  },
}));

defineGlobals(() => ({ WeakMap: link("WeakMap") }));
