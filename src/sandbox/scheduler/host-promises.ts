/**
 * Host promises that the guest knows of. Their outcomes queue up until a run can copy them in under its limits.
 *
 * A host promise can outlive a sandbox by far, and nothing takes a listener off it. So a listener holds only a relay:
 * that of a call is cut when its run ends, and that of the adopted promises is weak unless a run waits for one.
 */

import type { Cell, Tracer, Value } from "../../heap/cell.ts";
import type { JsObject } from "../../objects/js/model/object.ts";
import {
  dropReactions,
  markHandled,
  newPromise,
  rejectPromise,
  resolvePromise,
  scopesWaitingFor,
  thrownValue,
} from "../../runtime/promise.ts";
import type { Engine } from "../engine.ts";
import { Queue } from "../state/queue.ts";
import { type Arrival, type PendingCall, type Relay, type Run, RunMode, type Scope } from "../state/run.ts";
import { answerWith } from "./pending-calls.ts";

/** Apart from its callers, so that the listeners capture nothing else. */
function listen(promise: PromiseLike<unknown>, relay: Relay): void {
  Promise.resolve(promise).then(
    (value) => relay.take?.(false, value),
    (reason) => relay.take?.(true, reason),
  );
}

/** Leads to the adopted promises of a sandbox. */
class Anchor {
  strong: HostPromises | undefined;
  readonly weak: WeakRef<HostPromises> | undefined;

  constructor(target: HostPromises) {
    if (typeof WeakRef === "function") this.weak = new WeakRef(target);
    else this.strong = target;
  }

  relay(id: number): Relay {
    return { take: (failed, outcome) => (this.strong ?? this.weak?.deref())?.arrive(id, failed, outcome) };
  }
}

/** Never added to. Most sandboxes adopt no promise, and an empty Map is not small. */
const NONE_ADOPTED = new Map<number, JsObject>();

export class HostPromises implements Cell {
  mark = 0;
  /** The guest's side of the pending promises that were passed as values. They outlast a run, unlike calls. */
  adopted = NONE_ADOPTED;
  private lastId = 0;
  private anchor: Anchor | undefined = undefined;
  /** Outcomes of adopted promises that no run in progress waits for. Any run takes them in. */
  private readonly unclaimed = new Queue<Arrival>();

  constructor(private readonly engine: Engine) {}

  expect(promise: PromiseLike<unknown>, call: PendingCall, toGuest?: (value: unknown) => Value): void {
    const { engine } = this;
    const { run } = engine;
    const waits = run.needWaits();
    const { language, name } = call;
    const relay: Relay = {
      take(failed, outcome) {
        const copy = (): Value => {
          if (failed) throw engine.guestError(outcome, language, call.site);
          return toGuest === undefined ? engine.resultToGuest(outcome, language, name) : toGuest(outcome);
        };
        const deliver = (): void => {
          if (relay.take === undefined) return;
          waits.inFlight--;
          call.relay = undefined;
          answerWith(engine, call, copy);
        };
        waits.arrived.add({ deliver, outlastsRun: false });
        run.wake();
      },
    };
    waits.inFlight++;
    call.relay = relay;
    listen(promise, relay);
  }

  adopt(promise: PromiseLike<unknown>): JsObject {
    const { realm } = this.engine;
    const follower = newPromise(realm);
    // A script is not to blame for ignoring what it was given.
    markHandled(realm, follower);
    if (this.adopted === NONE_ADOPTED) this.adopted = new Map();
    this.adopted.set(++this.lastId, follower);
    this.anchor ??= new Anchor(this);
    listen(promise, this.anchor.relay(this.lastId));
    return follower;
  }

  arrive(id: number, failed: boolean, outcome: unknown): void {
    const { engine } = this;
    const { realm } = engine;
    const follower = this.adopted.get(id);
    if (follower === undefined) return;
    const deliver = (): void => {
      this.adopted.delete(id);
      engine.border.releaseSettled(follower);
      try {
        if (failed) throw engine.guestError(outcome, "javascript");
        resolvePromise(realm, follower, engine.resultToGuest(outcome, "javascript", "promise"));
      } catch (error) {
        rejectPromise(realm, follower, thrownValue(error));
      }
      // It also waits for what ended runs left waiting.
      if (engine.scheduler.runInProgress !== engine.run) engine.scheduler.runInProgress?.wake();
    };
    const arrival = { deliver, outlastsRun: true };
    const run = (scopesWaitingFor(follower).find((scope) => scope?.isOpen) as Scope | undefined)?.run;
    if (run === undefined) this.offer(arrival);
    else {
      run.needWaits().arrived.add(arrival);
      run.wake();
    }
  }

  private offer(arrival: Arrival): void {
    const { scheduler } = this.engine;
    this.unclaimed.add(arrival);
    (scheduler.runInProgress ?? scheduler.background.values().next().value)?.wake();
    // The latest run to execute has put no reaction on its own promise yet.
    scheduler.run?.wake();
  }

  /** Takes in one outcome. False if there is none. */
  deliver(run: Run): boolean {
    const arrival = this.unclaimed.take() ?? run.waits?.arrived.take();
    if (arrival !== undefined) this.engine.machine.guarded(arrival.deliver);
    return arrival !== undefined;
  }

  /** Whether the run has a reason to wait for an adopted promise. One that nothing reacts to is none. */
  areAwaitedBy(run: Run): boolean {
    if (this.adopted.size === 0) return false;
    const inherits = !run.scope.isBackground && run === (this.engine.scheduler.runInProgress ?? run);
    for (const promise of this.adopted.values()) {
      const scopes = scopesWaitingFor(promise);
      if (promise === run.promise || scopes.some((scope) => scope === run.scope || (inherits && !scope?.isOpen))) {
        if (run.mode === RunMode.Async) (this.anchor as Anchor).strong = this;
        return true;
      }
    }
    return false;
  }

  /** Keeps the code of a failed run from going on when an adopted promise settles. */
  dropReactions({ scope }: Run): void {
    for (const promise of this.adopted.values()) dropReactions(promise, (each) => each === scope || !each?.isOpen);
  }

  /** Passes on what a run that has ended did not take in. */
  release({ waits }: Run): void {
    const { anchor } = this;
    if (anchor === undefined) return;
    for (const arrival of waits?.arrived.toArray() ?? []) if (arrival.outlastsRun) this.offer(arrival);
    const { foreground, background } = this.engine.scheduler;
    if (anchor.weak !== undefined && foreground.size + background.size === 0) anchor.strong = undefined;
  }

  dispose(): void {
    this.adopted = NONE_ADOPTED;
    while (this.unclaimed.size > 0) this.unclaimed.take();
    if (this.anchor !== undefined) this.anchor.strong = undefined;
  }

  bytes(): number {
    return 0;
  }

  traceChildren(tracer: Tracer): void {
    for (const promise of this.adopted.values()) tracer.value(promise);
  }
}
