/** What `advance` gives. */

import type { StopReason } from "./debugging.ts";

/** A call of an `external` function. Answer it with `resolve` or `reject`. */
export interface ExternalCall {
  /** Never used again in this sandbox, nor in one restored from it. */
  readonly id: number;
  /** The function's path in `globals`, such as `"bank.approve"`. */
  readonly name: string;
  // biome-ignore lint/suspicious/noExplicitAny: a script can pass anything
  readonly args: any[];
}

export type RunState<T = unknown> =
  | { readonly status: "done"; readonly value: T }
  | { readonly status: "paused" }
  /** Only with the option `debug`. */
  | { readonly status: "stopped"; readonly reason: StopReason }
  | {
      readonly status: "waiting";
      /** All the unanswered calls, oldest first. */
      readonly calls: readonly ExternalCall[];
      /** The `now` at which the next timer is due, if there is one. */
      readonly wakeAt?: number;
    };
