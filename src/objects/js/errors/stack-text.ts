/** The text of an error's `stack`, in V8's format. Making it runs no guest code. */

import { isString, textOf } from "../../../heap/strings.ts";
import type { JsObject } from "../model/object.ts";
import { ownContent } from "../model/storage.ts";
import type { Realm } from "../realm/realm.ts";
import { callSitesOf, callSiteText } from "./call-sites.ts";
import type { ErrorData, Trace } from "./errors.ts";

const STEPS_PER_FRAME = 8;
/** Keeps the whole text below the longest string. */
const LONGEST_PART = 2 ** 26;

/** A line for each frame, each after a line end. */
export function traceText(trace: Trace | undefined, limit = Infinity): string {
  return callSitesOf(trace, limit)
    .map((site) => `\n    at ${callSiteText(site)}`)
    .join("");
}

function inheritedText(realm: Realm, object: JsObject, key: string, fallback: string): string {
  for (let holder: JsObject | null = object; holder !== null; holder = holder.shape.prototype) {
    realm.meter.charge(1);
    const content = ownContent(holder, key);
    if (typeof content === "symbol") continue;
    return isString(content) ? textOf(realm.meter, content).slice(0, LONGEST_PART) : fallback;
  }
  return fallback;
}

/** Without `data`, the object must be an error. */
export function stackText(realm: Realm, error: JsObject, data = error.payload as ErrorData): string {
  const name = inheritedText(realm, error, "name", "Error");
  const message = inheritedText(realm, error, "message", "");
  realm.meter.charge(Math.min(data.trace?.codes.length ?? 0, data.limit) * STEPS_PER_FRAME);
  return (name && message ? `${name}: ${message}` : name + message) + traceText(data.trace, data.limit);
}
