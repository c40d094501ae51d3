/**
 * The host's AbortSignals that a sandbox follows. A signal may outlive any number of sandboxes, and a sandbox any number
 * of signals, so neither keeps the other alive: a signal has one listener, which knows its sandboxes weakly.
 */

import type { Engine } from "../engine.ts";
import { LimitError, ScriptError } from "../types/errors.ts";
import { plumbing } from "../types/markers.ts";
import { Refusal } from "./guest-errors.ts";

type Abort = (reason: unknown) => unknown;

class Followers {
  private refs: { deref(): HostSignals | undefined }[] = [];
  private pruneAt = 16;

  constructor(signal: AbortSignal) {
    const tell = (): void => {
      for (const ref of this.refs.splice(0)) ref.deref()?.abort(signal);
    };
    signal.addEventListener("abort", tell, { once: true });
  }

  add(follower: HostSignals): void {
    if (
      this.refs.push(typeof WeakRef === "function" ? new WeakRef(follower) : { deref: () => follower }) < this.pruneAt
    )
      return;
    this.refs = this.refs.filter((ref) => ref.deref() !== undefined);
    this.pruneAt = 2 * this.refs.length + 16;
  }
}

const followersOf = new WeakMap<AbortSignal, Followers>();

export class HostSignals {
  /** The guest function that aborts the copy of each. */
  private readonly followed = new WeakMap<AbortSignal, Abort>();
  /** Those among the globals that have not aborted yet. Any run may be waiting for one. */
  readonly globals = new Set<AbortSignal>();

  constructor(private readonly engine: Engine) {}

  /** The data for the guest's half. One that has crossed before is known by its `abort`. */
  pack(signal: AbortSignal, isGlobal: boolean): object {
    if (isGlobal && !signal.aborted) this.globals.add(signal);
    const follow = (abort: Abort): void => {
      this.followed.set(signal, abort);
      const followers = followersOf.get(signal) ?? new Followers(signal);
      followersOf.set(signal, followers);
      followers.add(this);
    };
    const abort = this.followed.get(signal);
    if (abort !== undefined) return { abort };
    return signal.aborted
      ? { reason: signal.reason }
      : { follow: plumbing("an AbortSignal", follow, { isTied: true }) };
  }

  abort(signal: AbortSignal): void {
    const { scheduler } = this.engine;
    const report = (error: unknown): void => {
      if (error instanceof ScriptError || error instanceof LimitError) scheduler.reportError(error);
    };
    const abort = this.followed.get(signal) as Abort;
    this.globals.delete(signal);
    (async () => {
      try {
        await abort(signal.reason);
      } catch (error) {
        // A reason that cannot cross must not keep the abort from the script.
        if (!(error instanceof Refusal)) throw error;
        await abort(undefined);
      }
    })().catch(report);
  }
}
