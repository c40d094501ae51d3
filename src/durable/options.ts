/** The options and results of `cordon/durable`. They name no type of BullMQ's, so that they check without it. */

// biome-ignore-all lint/suspicious/noExplicitAny: what a script gives has no static type

import type { ExternalCall, SandboxOptions, SourceOptions } from "../index.ts";

export interface WorkflowsOptions {
  /** A Redis URL, or anything that BullMQ takes as its `connection`. */
  connection: string | object;
  /** Keeps sets of workflows apart on one Redis. `"workflows"` by default. */
  name?: string;
  /** For how many milliseconds the record of a workflow stays after its end. Seven days by default. */
  keepFor?: number;
  /** Gets the errors that are survived: of the connection, of effects, of jobs. By default they go to `console.error`. */
  onError?: (error: unknown) => void;
}

export interface StartOptions extends Pick<SourceOptions, "language" | "filename" | "mode" | "sourceMap"> {
  /** The script's global `input`. */
  input?: unknown;
  /** The names of functions whose calls wait for `answer`. */
  calls?: readonly string[];
}

export interface EffectContext {
  /** The same on every attempt at this call, and never that of another call. */
  readonly key: string;
  readonly workflow: string;
  /** Counts the attempts that threw, from 1. */
  readonly attempt: number;
}

export type Effect = (context: EffectContext, ...args: any[]) => unknown;

export interface WorkOptions extends Omit<SandboxOptions, "globals" | "now" | "onError"> {
  /** The functions that scripts call and workers perform. */
  effects?: Readonly<Record<string, Effect>>;
  /** After so many throws of an effect, the script gets the error. Unlimited by default. */
  attempts?: number;
  /** How many jobs it does at once. 32 by default. */
  concurrency?: number;
  /** Milliseconds of computing after which a workflow is stored. 1,000 by default. */
  slice?: number;
  /** Milliseconds of silence after which its jobs go to other workers. 30,000 by default. */
  lockDuration?: number;
}

export type WorkflowStatus<T = any> =
  | {
      readonly status: "running" | "waiting";
      /** The unanswered calls, oldest first, those of effects too. */
      readonly calls: readonly ExternalCall[];
      /** When its next timer is due, if it waits for one. */
      readonly wakeAt?: number;
      /** The latest error that holds it up, while a worker keeps trying. */
      readonly problem?: string;
    }
  | { readonly status: "done"; readonly value: T }
  | { readonly status: "failed"; readonly error: Error }
  | { readonly status: "cancelled" };

export interface ListOptions {
  status?: WorkflowStatus["status"];
  /** The last id of the page before. */
  after?: string;
  /** 100 by default. */
  limit?: number;
}
