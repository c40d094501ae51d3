import { type Any, call, inGuest } from "../../../objects/js/library/guest.ts";
import { abstractOperations } from "../../../objects/js/operations/abstract-operations.ts";
import { weakMapOperations } from "./weak-map.ts";

const { requireCallable } = inGuest(abstractOperations);
const { weakMapGet, weakMapSet, weakMapLacks } = inGuest(weakMapOperations);

// https://tc39.es/ecma262/#sec-weakmap.prototype.getorinsertcomputed
export function weakMapGetOrInsertComputed(this: Any, key: Any, callback: Any): Any {
  const isNew = weakMapLacks(this, key, "WeakMap.prototype.getOrInsertComputed");
  requireCallable(callback);
  if (isNew) weakMapSet(this, key, call(callback, undefined, key));
  return weakMapGet(this, key);
}
