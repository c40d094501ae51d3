/** Host promises that the guest knows of. Their outcomes queue up here until a run can copy them in under its limits. */

import type { Cell, Tracer, Value } from "../../heap/cell.ts";
import type { JsObject } from "../../objects/js/model/object.ts";
import {
  markHandled,
  newPromise,
  promiseData,
  rejectPromise,
  resolvePromise,
  thrownValue,
} from "../../runtime/promise.ts";
import type { Engine } from "../engine.ts";
import { Queue } from "../state/queue.ts";
import type { PendingCall } from "../state/run.ts";
import type { Language } from "../types/options.ts";
import { answerWith } from "./pending-calls.ts";

export class HostPromiseQueue implements Cell {
  mark = 0;
  /** The guest's side of the pending promises that were passed as values. They outlast a run, unlike calls. */
  readonly adopted = new Set<JsObject>();
  private readonly queue = new Queue<() => void>();

  constructor(private readonly engine: Engine) {}

  /** Whether the current run has a reason to wait for the host. A promise that nothing reacts to is none. */
  get areAwaited(): boolean {
    const { waits, promise } = this.engine.run;
    if (waits !== undefined && waits.inFlight > 0) return true;
    if (this.adopted.size === 0) return false;
    for (const each of this.adopted) if (each === promise || promiseData(each).reactions !== undefined) return true;
    return false;
  }

  /** Makes the promise of a host call answer `pending`, unless the run has ended by then. */
  expect(promise: PromiseLike<unknown>, pending: PendingCall): void {
    const { engine } = this;
    const waits = engine.run.needWaits();
    waits.inFlight++;
    const isWanted = (): boolean => engine.state.run?.waits === waits;
    const take = (outcome: () => Value): void => {
      waits.inFlight--;
      answerWith(engine, pending, outcome);
    };
    this.listen(promise, pending.language, pending.name, take, isWanted);
  }

  /** Gives a guest promise that follows the host's. */
  adopt(promise: PromiseLike<unknown>): JsObject {
    const { realm } = this.engine;
    const follower = newPromise(realm);
    // A script is not to blame for ignoring what it was given.
    markHandled(realm, follower);
    this.adopted.add(follower);
    this.listen(promise, "javascript", "promise", (outcome) => {
      this.adopted.delete(follower);
      this.engine.border.releaseSettled(follower);
      try {
        resolvePromise(realm, follower, outcome());
      } catch (error) {
        rejectPromise(realm, follower, thrownValue(error));
      }
    });
    return follower;
  }

  /** Takes in one outcome. False if there is none. */
  deliver(): boolean {
    const delivery = this.queue.take();
    if (delivery !== undefined) this.engine.machine.guarded(delivery);
    return delivery !== undefined;
  }

  /** Keeps the code of a failed run from going on when an adopted promise settles. */
  dropReactions(): void {
    for (const promise of this.adopted) promiseData(promise).reactions = undefined;
  }

  private listen(
    promise: PromiseLike<unknown>,
    language: Language,
    name: string,
    take: (outcome: () => Value) => void,
    isWanted = () => true,
  ): void {
    const { engine } = this;
    const arrive = (outcome: () => Value): void => {
      if (!isWanted()) return;
      this.queue.add(() => isWanted() && take(outcome));
      engine.state.run?.wake?.();
    };
    Promise.resolve(promise).then(
      (value) => arrive(() => engine.resultToGuest(value, language, name)),
      (error) =>
        arrive(() => {
          throw engine.guestError(error, language);
        }),
    );
  }

  bytes(): number {
    return 0;
  }

  traceChildren(tracer: Tracer): void {
    for (const promise of this.adopted) tracer.value(promise);
  }
}
