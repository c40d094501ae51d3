/** The BullMQ jobs of workflows. A job's id says what it is for, so adding it again while it exists does nothing. */

import { type ConnectionOptions, Queue } from "bullmq";
import { type Progress, Store, type StoredAnswer } from "./store.ts";

export type JobData =
  | { readonly kind: "advance"; readonly id: string; readonly turn: string }
  | { readonly kind: "effect"; readonly id: string; readonly call: number }
  | { readonly kind: "timer"; readonly id: string; readonly wakeAt: number };

/** A job that is given up would strand its workflow, so none is. */
const JOB_OPTIONS = {
  attempts: 2 ** 31 - 1,
  backoff: { type: "custom" },
  removeOnComplete: true,
  removeOnFail: true,
  stackTraceLimit: 1,
};

/** BullMQ takes no colon in an id. */
const idOf = ({ kind, id, ...detail }: JobData): string => `${kind}/${encodeURIComponent(id)}/${Object.values(detail)}`;

export class Jobs {
  readonly queue: Queue<JobData>;
  readonly store: Store;
  readonly place: { connection: ConnectionOptions; prefix: string };

  constructor(connection: string | object, name: string, onError: (error: unknown) => void) {
    // With these, commands wait for Redis to come back, however long that takes.
    const patient = { maxRetriesPerRequest: null, retryStrategy: (tries: number) => Math.min(tries * 100, 2000) };
    const given = typeof connection === "string" ? { url: connection } : connection;
    const isClient = "connect" in given;
    this.place = {
      connection: (isClient ? given : { ...patient, ...given }) as ConnectionOptions,
      prefix: `cordon:{${name}}`,
    };
    this.queue = new Queue<JobData>("jobs", { ...this.place, defaultJobOptions: JOB_OPTIONS });
    this.queue.on("error", onError);
    this.store = new Store(this.queue.getBackend().client, `${this.place.prefix}:`);
  }

  async #add(jobs: JobData[]): Promise<void> {
    const delayOf = (data: JobData): number =>
      data.kind === "timer" ? Math.max(Math.ceil(data.wakeAt - Date.now()), 0) : 0;
    await Promise.all(jobs.map((data) => this.queue.add(data.kind, data, { jobId: idOf(data), delay: delayOf(data) })));
  }

  async advance(id: string, turn: string | undefined): Promise<void> {
    if (turn) await this.#add([{ kind: "advance", id, turn }]);
  }

  /** Adds the jobs that a workflow needs, but for that of `ownTurn`. */
  async schedule(id: string, { status, turn, wakeAt, calls }: Progress, ownTurn?: string): Promise<void> {
    const jobs: JobData[] = calls
      .filter((call) => call.isEffect)
      .map((call) => ({ kind: "effect", id, call: call.id }));
    if (status === "running" && turn !== ownTurn) jobs.push({ kind: "advance", id, turn });
    if (status === "waiting" && wakeAt !== undefined) jobs.push({ kind: "timer", id, wakeAt });
    await this.#add(jobs);
  }

  async dropTimer(id: string, wakeAt: number | undefined): Promise<void> {
    if (wakeAt !== undefined) await this.queue.remove(idOf({ kind: "timer", id, wakeAt }));
  }

  async answer(id: string, call: number, answer: StoredAnswer): Promise<Awaited<ReturnType<Store["answer"]>>[0]> {
    const [outcome, turn] = await this.store.answer(id, call, answer);
    await this.advance(id, turn);
    return outcome;
  }
}
