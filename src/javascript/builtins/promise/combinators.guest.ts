import { type Any, append, call, defineData, inGuest, intrinsic, isObject } from "../../../objects/js/library/guest.ts";
import { abstractOperations } from "../../../objects/js/operations/abstract-operations.ts";
import { helperOperations } from "../iterator/helper.ts";
import { type Capability, newCapability } from "./promise.guest.ts";
import { promiseOperations } from "./promise.ts";

const { isPlainPromise, addReaction, newJoin, allRejectedError } = inGuest(promiseOperations);
const { typeError, describe, objectCreate, requireCallable } = inGuest(abstractOperations);
const { zippedKeys, isZippedKey } = inGuest(helperOperations);

/** Stored in snapshots. call-sites.ts has their names. */
const enum Combinator {
  All,
  AllSettled,
  Any,
  Race,
}

interface Tally {
  readonly combinator: Combinator;
  readonly capability: Capability;
  readonly results: Any[];
  /** The unsettled promises, plus one while the iteration lasts. */
  remaining: number;
}

// https://tc39.es/ecma262/#sec-promise.all
export function promiseAll(this: Any, iterable: Any): Any {
  return combinePromises(this, iterable, Combinator.All);
}

// https://tc39.es/ecma262/#sec-promise.allsettled
export function promiseAllSettled(this: Any, iterable: Any): Any {
  return combinePromises(this, iterable, Combinator.AllSettled);
}

// https://tc39.es/ecma262/#sec-promise.any
export function promiseAny(this: Any, iterable: Any): Any {
  return combinePromises(this, iterable, Combinator.Any);
}

// https://tc39.es/ecma262/#sec-promise.race
export function promiseRace(this: Any, iterable: Any): Any {
  return combinePromises(this, iterable, Combinator.Race);
}

export function combinePromises(maker: Any, iterable: Any, combinator: Combinator): Any {
  const capability = newCapability(maker);
  const tally: Tally = { combinator, capability, results: [], remaining: 1 };
  try {
    const resolve = maker.resolve;
    requireCallable(resolve);
    for (const item of iterable) watchCombined(tally, call(resolve, maker, item), maker === intrinsic("Promise"));
    if (combinator !== Combinator.Race && --tally.remaining === 0) {
      if (combinator === Combinator.Any) throw allRejectedError(tally.results);
      call(capability.resolve, undefined, tally.results);
    }
  } catch (error) {
    call(capability.reject, undefined, error);
  }
  return capability.promise;
}

// https://tc39.es/proposal-await-dictionary/
export function promiseAllKeyed(this: Any, promises: Any): Any {
  return combineKeyedPromises(this, promises, Combinator.All);
}

export function promiseAllSettledKeyed(this: Any, promises: Any): Any {
  return combineKeyedPromises(this, promises, Combinator.AllSettled);
}

export function combineKeyedPromises(maker: Any, promises: Any, combinator: Combinator): Any {
  const { promise, resolve, reject } = newCapability(maker);
  const keys: Any[] = [];
  const resolveWithKeys = (results: Any[]) => {
    const record = objectCreate(null);
    for (let i = 0; i < keys.length; i++) defineData(record, keys[i], results[i]);
    return call(resolve, undefined, record);
  };
  const capability = { promise, resolve: resolveWithKeys, reject };
  const tally: Tally = { combinator, capability, results: [], remaining: 1 };
  try {
    const toPromise = maker.resolve;
    requireCallable(toPromise);
    if (!isObject(promises)) throw typeError("notAnObject", describe(promises));
    const ownKeys = zippedKeys(promises);
    for (let i = 0; i < ownKeys.length; i++) {
      if (!isZippedKey(promises, ownKeys[i])) continue;
      const value = promises[ownKeys[i]];
      append(keys, ownKeys[i]);
      watchCombined(tally, call(toPromise, maker, value), maker === intrinsic("Promise"));
    }
    if (--tally.remaining === 0) resolveWithKeys(tally.results);
  } catch (error) {
    call(reject, undefined, error);
  }
  return promise;
}

/** `cannotThrow` says that the capability's functions are our own. */
export function watchCombined(tally: Tally, promise: Any, cannotThrow: boolean): void {
  const { combinator, capability, results } = tally;
  const index = results.length;
  let onFulfilled = capability.resolve;
  let onRejected = capability.reject;
  if (combinator !== Combinator.Race) {
    const record = combinedRecorder(tally, index);
    append(results, undefined);
    tally.remaining++;
    if (combinator === Combinator.All) onFulfilled = record;
    else if (combinator === Combinator.Any) onRejected = record;
    else {
      onFulfilled = fulfilmentRecorder(record);
      onRejected = rejectionRecorder(record);
    }
  }
  const then = promise.then;
  if (cannotThrow && then === intrinsic("Promise.prototype.then") && isPlainPromise(promise)) {
    addReaction(promise, onFulfilled, onRejected, newJoin(capability.promise, combinator, index));
  } else {
    requireCallable(then);
    call(then, promise, onFulfilled, onRejected);
  }
}

export function combinedRecorder(tally: Tally, index: number): Any {
  return (result: Any) => {
    if (index < 0) return undefined;
    const { capability, results } = tally;
    results[index] = result;
    index = -1;
    if (--tally.remaining !== 0) return undefined;
    return tally.combinator === Combinator.Any
      ? call(capability.reject, undefined, allRejectedError(results))
      : call(capability.resolve, undefined, results);
  };
}

export function fulfilmentRecorder(record: Any): Any {
  return (value: Any) => record({ status: "fulfilled", value });
}

export function rejectionRecorder(record: Any): Any {
  return (reason: Any) => record({ status: "rejected", reason });
}
