/** https://html.spec.whatwg.org/multipage/timers-and-user-prompts.html */

import type { Value } from "../../heap/cell.ts";
import { describe } from "../../objects/js/errors/describe.ts";
import { messages } from "../../objects/js/errors/messages/core.ts";
import { isCallable } from "../../objects/js/kinds/executable.ts";
import { defineGlobals, method, variadic } from "../../objects/js/library/library.ts";
import type { JsObject } from "../../objects/js/model/object.ts";
import { toNumber } from "../../objects/js/operations/conversions.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import { defineServices } from "../../runtime/libraries/services.ts";
import { addTimer, cancelTimer, setTimerRef } from "../../runtime/timers.ts";

export function toCallback(realm: Realm, value: Value): JsObject {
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

defineGlobals(() => ({
  setTimeout: timerStarter(false),
  setInterval: timerStarter(true),
  clearTimeout: timerCanceller(),
  clearInterval: timerCanceller(),
  queueMicrotask: method(1, (realm, _receiver, job) => void realm.runtime.enqueue(toCallback(realm, job), [])),
}));

defineServices(() => ({
  setTimerRef: method(
    2,
    (realm, _receiver, id, keepsRunOpen) => void setTimerRef(realm, toNumber(realm, id), !!keepsRunOpen),
  ),
}));
