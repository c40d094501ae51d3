/** What the border needs of the scheduler, which is above it. */

import type { Value } from "../../heap/cell.ts";
import type { JsObject } from "../../objects/js/model/object.ts";
import type { RunScope } from "../../objects/js/realm/host.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import type { Engine } from "../engine.ts";
import type { Language, RunLimits, Until } from "../types/options.ts";
import type { PendingCall, Run } from "./run.ts";

export interface Callee {
  readonly value: Value;
  readonly language: Language;
  readonly receiver?: Value;
}

export interface RunControl {
  /** There is one whenever guest code runs or values cross. */
  readonly run: Run;
  /** What to keep with a guest function that is handed out now, for `callGuest`. Undefined if no run hands it out. */
  readonly lender: RunScope | undefined;
  /** The engine is on the host's stack: whoever asks is inside a host function. */
  readonly isExecuting: boolean;

  /** Calls a host function for a script of this language. Its time is not the script's. */
  callOut(hostFunction: (...args: never[]) => unknown, receiver: unknown, args: unknown[], language: Language): unknown;
  /** Calls one of the options. What it throws is none of the script's business, and ends the run. */
  callOption(option: () => void): void;
  /** Counts a call of the host against `limits.calls`. */
  countHostCall(): void;
  /** Throws the limit that was reached in a call from the host, if one was. */
  passHalt(): void;

  /** Throws into the script unless it can wait here. */
  requireBlocking(name: string, language: Language): void;
  /**
   * What a native returns to wait for the answer to a call: a promise, or if it `blocks`, the machine's signal to stop.
   * apfl always stops. The host answers by hand if the call has an id.
   */
  suspend(call: PendingCall, blocks: boolean): Value;
  /** Makes a host promise answer the call, unless the run has ended by then. `toGuest` replaces the usual copy. */
  expect(promise: PromiseLike<unknown>, call: PendingCall, toGuest?: (value: unknown) => Value): void;
  /** Gives a guest promise that follows the host's. */
  adopt(promise: PromiseLike<unknown>): JsObject;
  /** Stops the run at its next safepoint until the promise has settled. False if this run cannot wait. */
  holdFor(promise: Promise<unknown>): boolean;

  /**
   * Calls a guest function at once, and gives a copy of its result, or a promise if it must wait. The call is a part of
   * the run that handed the function out, its `lender`, if that is still in progress, and otherwise a run of its own.
   */
  callGuest(callee: Callee, args: unknown[], lender?: RunScope, until?: Until): unknown;
  /**
   * Does work that may run guest code, such as copying. Inside a host function it is a part of the current run.
   * Anywhere else it has limits of its own, and leaves `usage` and the runs in progress as they were.
   */
  withOwnBudget<T>(language: Language, work: () => T, limits?: RunLimits): T;
  /** Tells the host of an error that no caller waits for. */
  reportError(error: unknown): void;
}

export const disposedError = (): Error => new Error("The sandbox has been disposed of");

export const engineOf = (realm: Realm): Engine => (realm.runtime.host as unknown as { engine: Engine }).engine;
