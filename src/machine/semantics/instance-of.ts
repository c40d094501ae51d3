/** The general form of `instanceof`. */

import type { Value } from "../../heap/cell.ts";
import { symbols } from "../../heap/symbols.ts";
import { describe } from "../../objects/js/errors/describe.ts";
import { messages } from "../../objects/js/errors/messages/core.ts";
import { ordinaryHasInstance } from "../../objects/js/kinds/bound.ts";
import { isCallable } from "../../objects/js/kinds/executable.ts";
import { invokeGuest } from "../../objects/js/kinds/ordinary.ts";
import { JsObject } from "../../objects/js/model/object.ts";
import { ownContent } from "../../objects/js/model/storage.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import { Found } from "../caches/cache.ts";
import { lookUpRead } from "../caches/lookup.ts";
import type { FunctionFeedback } from "../feedback.ts";
import { remember } from "./properties.ts";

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
    realm.meter.chargeTimeOnly(1);
  }
  return true;
}

export function testInstance(feedback: FunctionFeedback, offset: number, value: Value, maker: Value): Value {
  const { realm } = feedback;
  if (!(maker instanceof JsObject)) throw realm.typeError(messages.instanceofNeedsCallable(describe(maker)));
  if (!isCallable(maker) || !hasUsualMethod(realm, maker)) {
    remember(feedback, offset, undefined);
    return invokeGuest(realm, "instanceOfByMethod", undefined, [value, maker]);
  }
  const method = lookUpRead(realm, maker, maker.shape, symbols.hasInstance);
  const cache = method && lookUpRead(realm, maker, maker.shape, "prototype");
  if (cache !== undefined) cache.target = method?.property;
  remember(feedback, offset, cache?.found === Found.Accessor ? undefined : cache);
  return ordinaryHasInstance(realm, maker, value);
}
