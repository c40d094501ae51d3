/** https://w3c.github.io/hr-time/. The clock is native. Events, marks and measures are a library's. */

import type { Cell } from "../../heap/cell.ts";
import { field, registerCell } from "../../heap/fields.ts";
import { messages } from "../../objects/js/errors/messages/core.ts";
import { makeArray } from "../../objects/js/kinds/array.ts";
import { invokeGuest } from "../../objects/js/kinds/ordinary.ts";
import {
  accessor,
  constructs,
  defineConstructor,
  defineGlobals,
  defineObject,
  link,
  type Members,
  method,
  tag,
  variadic,
} from "../../objects/js/library/library.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import { defineState } from "../../objects/js/realm/realm-state.ts";

class Stopwatch implements Cell {
  mark = 0;
  private latest = 0;

  constructor(readonly origin: number) {}

  /** Never goes back, even if the host's clock does. */
  read(now: number): number {
    this.latest = Math.max(this.latest, now - this.origin);
    return this.latest;
  }

  bytes(): number {
    return 0;
  }

  traceChildren(): void {}
}
registerCell(
  "Stopwatch",
  Stopwatch,
  () => new Stopwatch(0),
  () => ({
    origin: field.number,
    latest: field.number,
  }),
);

const stopwatch = defineState("stopwatch", Stopwatch, ({ runtime }) => new Stopwatch(runtime.host.timerClock()));

/** Milliseconds since the first time that the realm asked. */
export const elapsedTime = (realm: Realm): number => realm.state(stopwatch).read(realm.runtime.host.preciseClock());

const LIBRARY_METHODS = {
  addEventListener: 2,
  removeEventListener: 2,
  dispatchEvent: 1,
  mark: 1,
  measure: 1,
  clearMarks: 0,
  clearMeasures: 0,
  getEntries: 0,
  getEntriesByName: 1,
  getEntriesByType: 1,
  toJSON: 0,
};

defineConstructor("Performance", () => {
  const members: Members = { timeOrigin: accessor((realm) => realm.state(stopwatch).origin) };
  for (const [name, length] of Object.entries(LIBRARY_METHODS)) {
    members[name] = variadic(length, (realm, _receiver, args) =>
      invokeGuest(realm, "callLibraryMethod", undefined, ["events/performance", name, makeArray(realm, args)]),
    );
  }
  const body = constructs((realm) => {
    throw realm.typeError(messages.notConstructor("Performance"));
  });
  return { length: 0, body, prototype: { members } };
});

defineObject("performance", () => ({
  parent: "Performance.prototype",
  members: { now: method(0, elapsedTime), "@@toStringTag": tag("Performance") },
}));

defineGlobals(() => ({ performance: link("performance"), Performance: link("Performance") }));
