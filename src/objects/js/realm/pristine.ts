/** Lets a fast path ask cheaply whether a script has left some built-in properties alone. */

import type { Slot, Value } from "../../../heap/cell.ts";
import { keyOfLabel, sameContent } from "../library/intrinsics.ts";
import type { JsObject } from "../model/object.ts";
import type { Property } from "../model/property.ts";
import type { Dictionary } from "../model/shape.ts";
import { findProperty } from "../model/storage.ts";
import { absenceOf, LONGEST_CACHED_CHAIN } from "../model/watching.ts";
import type { Realm } from "./realm.ts";

export interface Assumption {
  readonly id: number;
  readonly lookups: readonly (readonly [intrinsic: string, label: string])[];
}

/** The properties that the look-ups ended at when the assumption last held, and what they held. */
export interface Evidence {
  readonly properties: Property[];
  readonly contents: Slot[];
}

let assumptionCount = 0;

/**
 * Assumes that each look-up, such as `["Array.prototype", "@@iterator"]`, finds what the built-in that has the key
 * started with, or nothing at all.
 */
export const defineAssumption = (...lookups: Assumption["lookups"]): Assumption => ({ id: assumptionCount++, lookups });

/** The answer depends on the objects alone, never on caches, so step counts may follow it. Never throws. */
export function holds(realm: Realm, assumption: Assumption): boolean {
  const evidence = realm.evidence[assumption.id];
  if (evidence === undefined) return examine(realm, assumption);
  const { properties, contents } = evidence;
  for (let i = 0; i < properties.length; i++) {
    if (properties[i].value !== contents[i]) return examine(realm, assumption);
  }
  return true;
}

function examine(realm: Realm, { id, lookups }: Assumption): boolean {
  realm.evidence[id] = undefined;
  const properties: Property[] = [];
  for (const [intrinsic, label] of lookups) {
    const property = originalProperty(realm.intrinsic(intrinsic), label);
    if (property === undefined) return false;
    property.watched = true;
    properties.push(property);
  }
  realm.evidence[id] = { properties, contents: properties.map(({ value }) => value) };
  return true;
}

function originalProperty(start: JsObject, label: string): Property | undefined {
  const key = keyOfLabel(label);
  let holder = start;
  for (let hops = 0; hops < LONGEST_CACHED_CHAIN; hops++) {
    const dictionary = holder.shape.dictionary as Dictionary;
    if (dictionary.builtin === undefined) return undefined;
    const property = findProperty(dictionary, key);
    const original = dictionary.builtin.originalContent(key);
    if (property !== undefined) return sameContent(property.value as Value, original) ? property : undefined;
    if (original !== undefined) return undefined;
    if (holder.shape.prototype === null) return absenceOf(holder, key);
    holder = holder.shape.prototype;
  }
  return undefined;
}
