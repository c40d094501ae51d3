/** https://html.spec.whatwg.org/multipage/timers-and-user-prompts.html, and `performance.now`. */

import type { Cell, Value } from "../../heap/cell.ts";
import { field, registerCell } from "../../heap/fields.ts";
import { describe } from "../../objects/js/errors/describe.ts";
import { messages } from "../../objects/js/errors/messages/core.ts";
import { isCallable } from "../../objects/js/kinds/executable.ts";
import { defineGlobals, defineObject, link, method, tag, variadic } from "../../objects/js/library/library.ts";
import type { JsObject } from "../../objects/js/model/object.ts";
import { toNumber } from "../../objects/js/operations/conversions.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import { defineState } from "../../objects/js/realm/realm-state.ts";
import { addTimer, cancelTimer } from "../../runtime/timers.ts";

class Stopwatch implements Cell {
  mark = 0;
  private latest = 0;

  constructor(private origin: number) {}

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

const stopwatch = defineState("stopwatch", Stopwatch, (realm) => new Stopwatch(realm.runtime.host.timerClock()));

/** Milliseconds since the first time that the realm asked. */
export const elapsedTime = (realm: Realm): number => realm.state(stopwatch).read(realm.runtime.host.timerClock());

function toCallback(realm: Realm, value: Value): JsObject {
  if (!isCallable(value)) throw realm.typeError(messages.notCallable(describe(value)));
  return value;
}

/** Unlike a browser's, a delay does not wrap at 2**31: a stored run may well sleep for a month. */
const timerStarter = (repeats: boolean) =>
  variadic(1, (realm, _receiver, args) => {
    const callback = toCallback(realm, args[0]);
    const delay = Math.trunc(toNumber(realm, args[1]));
    return addTimer(realm, callback, args.slice(2), delay > 0 && delay < Infinity ? delay : 0, repeats);
  });

const timerCanceller = () => method(0, (realm, _receiver, id) => void cancelTimer(realm, toNumber(realm, id)));

defineObject("performance", () => ({
  members: { now: method(0, elapsedTime), "@@toStringTag": tag("Performance") },
}));

defineGlobals(() => ({
  setTimeout: timerStarter(false),
  setInterval: timerStarter(true),
  clearTimeout: timerCanceller(),
  clearInterval: timerCanceller(),
  queueMicrotask: method(1, (realm, _receiver, job) => void realm.runtime.enqueue(toCallback(realm, job), [])),
  performance: link("performance"),
}));
