/**
 * Instances of a library's classes, which cross as the other side's own kind. One side packs the instance into values
 * that cross anyway, and the other unpacks the copy. The guest's half is code of the library, so it is metered, and what
 * it gives is not trusted.
 */

import type { Value } from "../../heap/cell.ts";
import { Halt } from "../../heap/meter.ts";
import { Thrown } from "../../objects/js/errors/errors.ts";
import type { JsObject } from "../../objects/js/model/object.ts";
import { get } from "../../objects/js/operations/access.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import type { Crossing } from "../../runtime/libraries/library.ts";
import { givenLibraries, libraryExport } from "../../runtime/libraries/modules.ts";
import { errorLike } from "./guest-errors.ts";
import { webCrossings } from "./web-classes.ts";

/** A Request holds a signal, whose reason may be anything. */
export const MAX_NESTED_CLASSES = 8;

/** Those of the libraries that the host has given. */
export const givenCrossings = (realm: Realm): Crossing[] =>
  givenLibraries(realm).flatMap(({ crossings = {} }) => Object.values(crossings));

/** The tag stands in for `instanceof`, which would make Node load the class, and miss those of npm's polyfills. */
export const webCrossingOf = (value: object): Crossing | undefined =>
  webCrossings.get(Object.prototype.toString.call(value).slice("[object ".length, -1));

/** By the tag that `defineInterface` has given a guest's class. */
export function outwardCrossing(realm: Realm, tag: string): Crossing | undefined {
  const library = givenLibraries(realm).find(({ crossings = {} }) => Object.hasOwn(crossings, tag));
  const crossing = library?.crossings?.[tag] ?? webCrossings.get(tag);
  return crossing?.unpack && crossing;
}

export function callGuestHalf(realm: Realm, { target }: Crossing, name: "pack" | "unpack", value: Value): Value {
  realm.runtime.journal.forgo();
  const half = libraryExport(realm, target) as JsObject;
  return realm.runtime.call(get(realm, half, name), half, [value]);
}

/** What the host's class refuses is an error of the script. */
export function unpackForHost(realm: Realm, crossing: Crossing, data: unknown): unknown {
  try {
    return crossing.unpack?.(data);
  } catch (error) {
    throw error instanceof Halt || error instanceof Thrown ? error : new Thrown(errorLike(realm, error));
  }
}
