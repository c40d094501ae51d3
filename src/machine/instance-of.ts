/** The general form of `instanceof`. */

import type { Value } from "../heap/cell.ts";
import { symbols } from "../heap/symbols.ts";
import { ordinaryHasInstance } from "../objects/js/bound.ts";
import { describe } from "../objects/js/describe.ts";
import { messages } from "../objects/js/messages/core.ts";
import { JsObject } from "../objects/js/object.ts";
import { invokeGuest } from "../objects/js/ordinary.ts";
import type { Realm } from "../objects/js/realm.ts";
import { isCallable } from "../objects/js/routine.ts";
import { ownContent } from "../objects/js/storage.ts";
import { Found } from "./cache.ts";
import { lookUpRead } from "./lookup.ts";
import { remember } from "./properties.ts";
import type { Tuning } from "./tuning.ts";

export function usualInstanceOf(realm: Realm, value: Value, maker: Value): Value {
  if (!isCallable(maker)) throw realm.typeError(messages.instanceofNeedsCallable(describe(maker)));
  return ordinaryHasInstance(realm, maker, value);
}

/** Whether it inherits the realm's own `Symbol.hasInstance`. No cache decides this, as the steps follow it. */
function hasUsualMethod(realm: Realm, maker: JsObject): boolean {
  const home = realm.intrinsic("Function.prototype");
  for (let holder: JsObject | null = maker; holder !== home; holder = holder.shape.prototype) {
    if (holder === null || holder.shape.behaviour.intercepts?.(symbols.hasInstance)) return false;
    if (typeof ownContent(holder, symbols.hasInstance) !== "symbol") return false;
    realm.meter.toil(1);
  }
  return true;
}

export function testInstance(tuning: Tuning, offset: number, value: Value, maker: Value): Value {
  const { realm } = tuning;
  if (!(maker instanceof JsObject)) throw realm.typeError(messages.instanceofNeedsCallable(describe(maker)));
  if (!isCallable(maker) || !hasUsualMethod(realm, maker)) {
    remember(tuning, offset, undefined);
    return invokeGuest(realm, "instanceOfByMethod", undefined, [value, maker]);
  }
  const method = lookUpRead(realm, maker, maker.shape, symbols.hasInstance);
  const cache = method && lookUpRead(realm, maker, maker.shape, "prototype");
  if (cache !== undefined) cache.target = method?.property;
  remember(tuning, offset, cache?.found === Found.Accessor ? undefined : cache);
  return ordinaryHasInstance(realm, maker, value);
}
