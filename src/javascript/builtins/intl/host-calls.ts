/** The way to the host's Intl. Only primitives go in; results and errors are copied on the way out. */

import type { Value } from "../../../heap/cell.ts";
import { makeString } from "../../../heap/strings.ts";
import { intlMessages } from "../../../objects/js/errors/messages/intl.ts";
import { makeArray } from "../../../objects/js/kinds/array.ts";
import { makeObject } from "../../../objects/js/model/create.ts";
import { defineData } from "../../../objects/js/operations/access.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";

/** An ordinary call takes the host a microsecond or two. */
export const CALL_STEPS = 50;
/** The host gets through so many characters in some milliseconds, and cannot be interrupted. */
export const LONGEST_INTL_TEXT = 2 ** 20;
const LONGEST_MESSAGE = 200;

/** `work` must not run guest code or use the meter. */
export function askHost<T>(realm: Realm, steps: number, work: () => T): T {
  realm.meter.charge(steps);
  try {
    return work();
  } catch (error) {
    const message = String((error as Error).message).slice(0, LONGEST_MESSAGE);
    throw error instanceof RangeError ? realm.rangeError(message) : realm.typeError(message);
  }
}

/** Copies a result of the host, which is a primitive, or a shallow array or record of them. */
export function fromHost(realm: Realm, result: unknown): Value {
  if (typeof result === "string") return makeString(realm.meter, result);
  if (typeof result === "number" || typeof result === "boolean") return result;
  if (typeof result !== "object" || result === null) return undefined;
  const entries = Object.entries(result);
  realm.meter.charge(8 * entries.length);
  if (Array.isArray(result))
    return makeArray(
      realm,
      result.map((item) => fromHost(realm, item)),
    );
  const record = makeObject(realm);
  for (const [key, value] of entries) defineData(realm, record, key, fromHost(realm, value));
  return record;
}

export function requireAtMost(realm: Realm, count: number, most: number, what: string): void {
  if (count > most) throw realm.rangeError(intlMessages.tooLargeForIntl(what, most));
}
