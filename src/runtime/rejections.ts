/** https://tc39.es/ecma262/#sec-host-promise-rejection-tracker */

import { Bytes, type Cell, type Tracer } from "../heap/cell.ts";
import { field, registerCell } from "../heap/fields.ts";
import { JsObject } from "../objects/js/model/object.ts";
import type { Realm } from "../objects/js/realm/realm.ts";
import { defineState } from "../objects/js/realm/realm-state.ts";

class Rejections implements Cell {
  mark = 0;
  promises = new Set<JsObject>();

  bytes(): number {
    return this.promises.size * Bytes.MapEntry;
  }

  traceChildren(tracer: Tracer): void {
    for (const promise of this.promises) tracer.value(promise);
  }
}
registerCell(
  "Rejections",
  Rejections,
  () => new Rejections(),
  () => ({
    promises: field.set(field.cell(JsObject)),
  }),
);

const rejections = defineState("rejections", Rejections, () => new Rejections());

export function noteUnhandled(realm: Realm, promise: JsObject): void {
  realm.meter.allocate(Bytes.MapEntry);
  realm.runtime.realm.state(rejections).promises.add(promise);
}

export function noteHandled(realm: Realm, promise: JsObject): void {
  realm.runtime.realm.stateIfAny(rejections)?.promises.delete(promise);
}

/** Gives the sandbox's rejected promises that have no handler, oldest first, and forgets them. */
export function takeUnhandledRejections(realm: Realm): JsObject[] {
  const state = realm.runtime.realm.stateIfAny(rejections);
  if (state === undefined || state.promises.size === 0) return [];
  const promises = [...state.promises];
  state.promises.clear();
  return promises;
}
