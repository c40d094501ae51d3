/** `cordon/durable`: scripts as workflows that outlive any one process, on Redis and BullMQ. */

// biome-ignore-all lint/suspicious/noExplicitAny: what a script gives has no static type

import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { type AbortSignalLike, Program } from "../index.ts";
import { checkCount, refuseUnknown } from "../transport/options.ts";
import { type Packet, packThrown, unpack } from "../transport/values.ts";
import { packToStore } from "./execution.ts";
import { Jobs } from "./jobs.ts";
import type { ListOptions, StartOptions, WorkflowStatus, WorkflowsOptions, WorkOptions } from "./options.ts";
import { STATUSES, type StoredAnswer } from "./store.ts";
import { WorkflowWorker } from "./worker.ts";

export type {
  Effect,
  EffectContext,
  ListOptions,
  StartOptions,
  WorkflowStatus,
  WorkflowsOptions,
  WorkOptions,
} from "./options.ts";

const WEEK = 7 * 24 * 3600 * 1000;
const LONGEST_POLL = 250;

function checkId(id: string): string {
  if (typeof id === "string" && id !== "" && id.isWellFormed()) return id;
  throw new TypeError("The id of a workflow must be a well-formed string that is not empty");
}

const noWorkflow = (id: string): Error => new Error(`There is no workflow with the id ${JSON.stringify(id)}`);

/** Starts, answers and watches workflows. With `work`, this process also runs them. */
export class Workflows {
  readonly #jobs: Jobs;
  readonly #keepFor: number;
  readonly #onError: (error: unknown) => void;
  readonly #workers: WorkflowWorker[] = [];
  #closing: Promise<void> | undefined;

  constructor(options: WorkflowsOptions) {
    const { connection, name = "workflows", keepFor = WEEK, onError = console.error, ...rest } = options ?? {};
    if (!connection || (typeof connection !== "string" && typeof connection !== "object")) {
      throw new TypeError("Workflows needs the option connection: a Redis URL, or BullMQ's connection");
    }
    refuseUnknown("Workflows", rest);
    if (!/^[\w.-]+$/.test(name)) throw new TypeError('The option name may have only letters, digits, "_", "." and "-"');
    if (typeof onError !== "function") throw new TypeError("The option onError must be a function");
    this.#keepFor = checkCount("The option keepFor", keepFor, 0, true);
    this.#onError = onError;
    this.#jobs = new Jobs(connection, name, onError);
  }

  /** Gives `false`, and changes nothing, if there is a workflow with that id. */
  async start(id: string, source: string | Program, options: StartOptions = {}): Promise<boolean> {
    const { input, calls = [], language, filename, mode, sourceMap, ...rest } = options;
    refuseUnknown("start()", rest);
    if (typeof source !== "string" && !(source instanceof Program)) {
      throw new TypeError("The source must be a string or a Program");
    }
    if (!Array.isArray(calls) || calls.some((name) => typeof name !== "string")) {
      throw new TypeError("The option calls must be a list of names");
    }
    const text = typeof source === "string" ? source : source.toBytes();
    const launch = packToStore({ source: text, input, language, filename, mode, sourceMap }, "");
    const instance = randomUUID();
    const isNew = await this.#jobs.store.create(checkId(id), instance, this.#keepFor, calls, launch);
    if (isNew) await this.#jobs.advance(id, instance);
    return isNew;
  }

  /** Answers a call that `status` lists. Gives `false` if it has been answered, or its workflow has ended. */
  async answer(id: string, callId: number, value?: unknown): Promise<boolean> {
    return this.#settle(id, callId, { failed: false, value: packToStore(value, "value") });
  }

  /** Like `answer`, but the call throws. The worker's `errorFields` pick from the fields that hold a primitive. */
  async reject(id: string, callId: number, error: unknown): Promise<boolean> {
    return this.#settle(id, callId, { failed: true, value: packThrown(error, true) });
  }

  async #settle(id: string, callId: number, answer: StoredAnswer): Promise<boolean> {
    const outcome = await this.#jobs.answer(checkId(id), checkCount("The id of a call", callId, 1), answer);
    if (outcome === "no workflow") throw noWorkflow(id);
    if (outcome === "no call")
      throw new Error(`The workflow ${JSON.stringify(id)} has made no call with the id ${callId}`);
    return outcome === "stored";
  }

  /** Undefined if there is no such workflow. */
  async status<T = any>(id: string): Promise<WorkflowStatus<T> | undefined> {
    const record = await this.#jobs.store.read(checkId(id));
    if (record === undefined) return undefined;
    const { status, wakeAt, problem } = record;
    if (status === "done") return { status, value: unpack(record.outcome as Packet) };
    if (status === "failed") return { status, error: unpack(record.outcome as Packet) };
    if (status === "cancelled") return { status };
    const calls = record.calls.map(({ id, name, args }) => ({ id, name, args: unpack(args) }));
    return { status, calls, ...(wakeAt !== undefined && { wakeAt }), ...(problem !== "" && { problem }) };
  }

  /** Waits for the end, and gives the value or throws the error. `signal` ends the wait, and not the workflow. */
  async result<T = any>(id: string, { signal }: { signal?: AbortSignalLike } = {}): Promise<T> {
    for (let pause = 5; ; pause = Math.min(pause * 1.5, LONGEST_POLL)) {
      const state = await unlessAborted(this.status<T>(id), signal);
      if (state === undefined) throw noWorkflow(id);
      if (state.status === "done") return state.value;
      if (state.status === "failed") throw state.error;
      if (state.status === "cancelled") throw new Error(`The workflow ${JSON.stringify(id)} was cancelled`);
      await unlessAborted(sleep(pause), signal);
    }
  }

  /** Ends a workflow where it is. Gives `false` if it has ended before. */
  async cancel(id: string): Promise<boolean> {
    const { exists, wasOpen, wakeAt } = await this.#jobs.store.cancel(checkId(id));
    if (!exists) throw noWorkflow(id);
    await this.#jobs.dropTimer(id, wakeAt);
    return wasOpen;
  }

  /** One page of workflows, in the order of their ids. */
  async list(options: ListOptions = {}): Promise<{ id: string; status: WorkflowStatus["status"] }[]> {
    const { status, after = "", limit = 100, ...rest } = options;
    refuseUnknown("list()", rest);
    if (status !== undefined && !STATUSES.includes(status)) {
      throw new TypeError(`The option status must be one of ${STATUSES.join(", ")}`);
    }
    const found = await this.#jobs.store.list(status, after, checkCount("The option limit", limit, 1));
    return found.map(([id, status]) => ({ id, status }));
  }

  /** Makes this process a worker, until `close`. */
  work(options: WorkOptions = {}): void {
    if (this.#closing !== undefined) throw new Error("These workflows are closed");
    this.#workers.push(new WorkflowWorker(this.#jobs, options, this.#onError));
  }

  /** Stores what this process is running, waits for its effects, and disconnects. */
  close(): Promise<void> {
    this.#closing ??= Promise.all(this.#workers.map((worker) => worker.close())).then(() => this.#jobs.queue.close());
    return this.#closing;
  }
}

function unlessAborted<T>(promise: Promise<T>, signal: AbortSignalLike | undefined): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal?.reason);
    if (signal?.aborted) abort();
    signal?.addEventListener("abort", abort);
    promise.then(resolve, reject).finally(() => signal?.removeEventListener("abort", abort));
  });
}
