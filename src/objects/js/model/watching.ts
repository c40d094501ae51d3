/**
 * Keeps caches right when a prototype changes. A cache for an inherited key holds the Property that the look-up ended
 * at, or an absence marker if it found none. Whatever would change that outcome retires what the cache holds.
 */

import type { Key } from "./keys.ts";
import type { JsObject } from "./object.ts";
import { Attribute, Property, STALE } from "./property.ts";
import type { Dictionary } from "./shape.ts";

const MAX_ABSENCES = 4096;

const dictionaryOf = (prototype: JsObject): Dictionary => prototype.shape.dictionary as Dictionary;

/** Replaces a property that caches may hold by an equal one that they do not. */
export function retire(properties: Dictionary["properties"], key: Key): void {
  const property = properties.get(key);
  if (property?.watched !== true) return;
  properties.set(key, new Property(property.value, property.attributes));
  property.value = STALE;
}

function retireAbsences(dictionary: Dictionary): void {
  for (const absence of dictionary.absences?.values() ?? []) absence.value = STALE;
  dictionary.absences = undefined;
}

/** The marker for a key that is nowhere on the chain that ends in `last`. Its value is undefined until it is retired. */
export function absenceOf(last: JsObject, key: Key): Property {
  const dictionary = dictionaryOf(last);
  if (dictionary.absences?.size === MAX_ABSENCES) retireAbsences(dictionary);
  dictionary.absences ??= new Map();
  let absence = dictionary.absences.get(key);
  if (absence === undefined) {
    absence = new Property(undefined, Attribute.Writable);
    dictionary.absences.set(key, absence);
  }
  return absence;
}

/** Caches give up on longer chains, so nothing beyond this needs retiring. */
export const LONGEST_CACHED_CHAIN = 32;

/** Call it before a dictionary object gains a key, which hides what its prototypes have. */
export function retireHidden(object: JsObject, key: Key): void {
  let holder = object;
  for (let hops = 0; hops <= LONGEST_CACHED_CHAIN; hops++) {
    const { properties, absences } = dictionaryOf(holder);
    if (properties.get(key) !== undefined) {
      retire(properties, key);
      return;
    }
    const { prototype } = holder.shape;
    if (prototype === null) {
      const absence = absences?.get(key);
      if (absence !== undefined) absence.value = STALE;
      absences?.delete(key);
      return;
    }
    holder = prototype;
  }
}

/** Call it before a prototype gets another prototype. Gives the work done. */
export function retireInherited(object: JsObject): number {
  let work = 0;
  retireAbsences(dictionaryOf(object));
  let holder = object.shape.prototype;
  for (let hops = 0; holder !== null && hops <= LONGEST_CACHED_CHAIN; hops++) {
    const dictionary = dictionaryOf(holder);
    for (const key of dictionary.properties.entries().keys()) retire(dictionary.properties, key);
    retireAbsences(dictionary);
    work += dictionary.properties.size;
    holder = holder.shape.prototype;
  }
  return work;
}
