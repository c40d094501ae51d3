import { type Any, append, inGuest, intrinsic } from "../../../objects/js/library/guest.ts";
import { abstractOperations } from "../../../objects/js/operations/abstract-operations.ts";
import { newCapability } from "../promise/promise.guest.ts";
import { atomicsOperations } from "./atomics.ts";

const { toIntegerOrInfinity } = inGuest(abstractOperations);
const { prepareWait, placeToNotify, waitersOf } = inGuest(atomicsOperations);

interface Waiter {
  readonly place: number;
  readonly resolve: (outcome: string) => void;
  timer: Any;
}

// https://tc39.es/ecma262/#sec-atomics.waitasync
export function atomicsWaitAsync(array: Any, position: Any, value: Any, timeout: Any): Any {
  const { 0: place, 1: milliseconds, 2: matches } = prepareWait(array, position, value, timeout);
  if (!matches) return { async: false, value: "not-equal" };
  if (milliseconds === 0) return { async: false, value: "timed-out" };
  const { promise, resolve } = newCapability(intrinsic("Promise"));
  const waiters: Waiter[] = waitersOf(array);
  const waiter: Waiter = { place, resolve, timer: undefined };
  if (milliseconds < Infinity) {
    const timeOut = (): number => wakeWaiters(waiters, (other) => other === waiter, 1, "timed-out");
    waiter.timer = intrinsic("globalThis.setTimeout")(timeOut, milliseconds);
  }
  append(waiters, waiter);
  return { async: true, value: promise };
}

// https://tc39.es/ecma262/#sec-atomics.notify
export function atomicsNotify(array: Any, position: Any, count: Any): number {
  const place = placeToNotify(array, position);
  const most = count === undefined ? Infinity : toIntegerOrInfinity(count);
  const waiters: Waiter[] | undefined = waitersOf(array);
  return waiters === undefined ? 0 : wakeWaiters(waiters, (waiter) => waiter.place === place, most, "ok");
}

export function wakeWaiters(
  waiters: Waiter[],
  isMeant: (waiter: Waiter) => boolean,
  most: number,
  outcome: string,
): number {
  let woken = 0;
  for (let i = 0; i < waiters.length; i++) {
    const waiter = waiters[i];
    if (woken < most && isMeant(waiter)) {
      woken++;
      intrinsic("globalThis.clearTimeout")(waiter.timer);
      waiter.resolve(outcome);
    } else waiters[i - woken] = waiter;
  }
  waiters.length -= woken;
  return woken;
}
