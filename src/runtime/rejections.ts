/** https://tc39.es/ecma262/#sec-host-promise-rejection-tracker */

import { Bytes, type Cell, type Tracer } from "../heap/cell.ts";
import { field, registerCell } from "../heap/fields.ts";
import { JsObject } from "../objects/js/model/object.ts";
import type { RunScope } from "../objects/js/realm/host.ts";
import type { Realm } from "../objects/js/realm/realm.ts";
import { defineState, onRunEnd } from "../objects/js/realm/realm-state.ts";
import { runHooksOf } from "./run-hooks.ts";

class Rejections implements Cell {
  mark = 0;
  /** With the run that rejected each, which a snapshot does not keep. */
  promises = new Map<JsObject, RunScope | undefined>();

  bytes(): number {
    return this.promises.size * Bytes.MapEntry;
  }

  traceChildren(tracer: Tracer): void {
    for (const promise of this.promises.keys()) tracer.value(promise);
  }
}
registerCell(
  "Rejections",
  Rejections,
  () => new Rejections(),
  () => ({
    promises: field.computed(
      field.list(field.cell(JsObject)),
      ({ promises }) => [...promises.keys()],
      ({ promises }, list) => {
        for (const promise of list) promises.set(promise, undefined);
      },
    ),
  }),
);

const rejections = defineState("rejections", Rejections, () => new Rejections());

export function noteUnhandled(realm: Realm, promise: JsObject): void {
  realm.meter.allocate(Bytes.MapEntry);
  realm.runtime.realm.state(rejections).promises.set(promise, realm.runtime.host.scope);
  const hook = runHooksOf(realm.runtime.realm)?.rejection;
  if (hook !== undefined) realm.runtime.enqueue(hook, []);
}

export function noteHandled(realm: Realm, promise: JsObject): void {
  realm.runtime.realm.stateIfAny(rejections)?.promises.delete(promise);
}

/** The current run's rejected promises that have no handler, oldest first. */
export function unhandledRejections(realm: Realm): JsObject[] {
  const state = realm.runtime.realm.stateIfAny(rejections);
  if (state === undefined || state.promises.size === 0) return [];
  const { scope } = realm.runtime.host;
  return [...state.promises.keys()].filter((promise) => (state.promises.get(promise) ?? scope) === scope);
}

/** Gives them, and forgets them. */
export function takeUnhandledRejections(realm: Realm): JsObject[] {
  const taken = unhandledRejections(realm);
  for (const promise of taken) noteHandled(realm, promise);
  return taken;
}

onRunEnd(rejections, takeUnhandledRejections);
